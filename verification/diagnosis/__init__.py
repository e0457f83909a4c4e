"""What went wrong in a refuted formula, and what the right one is. Nothing here changes a verdict's outcome.

Start with `remedies`, which asks `corrections` for one of the `edits` that makes the formula right.
`inheritance` tells whether the error was only taken over from an earlier formula.
"""
