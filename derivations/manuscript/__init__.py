"""From a manuscript's files to candidate readings of its formulas. Nothing here runs the text, or judges it.

`sources` turns files into the `blocks` of a document. `relations` cuts its mathematics into chains and
conditions; `notation` and `ranges` collect what it says of its letters. `meanings` reads one side of a
relation under one law, `drafts` reads a formula as a new law, and `numbers` reads data and tables.
`verification.manuscript` chooses among the readings, and makes the `records`.
"""
