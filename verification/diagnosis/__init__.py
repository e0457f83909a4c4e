"""What went wrong in a refuted formula, and what the right one is. Nothing here changes a verdict's outcome.

Start with `remedies`, which asks `corrections` for a verified repair. The `candidates` for one are `edits`
that undo `slips` or borrow `true_parts`, alone or in `combinations`, screened by their `rough_values`.
`inheritance` tells whether the error was only taken over from an earlier formula.
"""
