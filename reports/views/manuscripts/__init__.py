"""What was made of a manuscript, as text.

Start with `audits`, which shows verdicts by file and line, in the author's letters (`notation`).
`definition_files` writes what was understood as Python, with the expressions of `python_code`.
"""
