"""Expressions as text and as LaTeX. Start with `display`.

`typesetting` has the rules of the LaTeX, and `letters` keeps the symbols of a model apart.
"""
