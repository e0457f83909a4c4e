"""Reports in LaTeX: a document, and a fragment for each section, table and figure.

Start with `report`, which calls on `models`, `applications` and `errata` to fill a `document` from templates.
`wording` sets messages, `breaking` formulas and `tables` tables; `escaping` makes all other text safe.
"""
