"""Results as people see them. Nothing here decides a verdict or fits a model.

`views` shows each result in the terminal, JSON and Jupyter, `figures` holds the charts, and `latex` makes a
document of both. Start with `views/sections.py`, or with `latex/report.py`.
"""
