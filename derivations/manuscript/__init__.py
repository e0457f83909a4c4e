"""From a manuscript's files to candidate readings of its formulas. Nothing here runs the text, or judges it.

`sources` turns files into the `blocks` of a document. `relations` cuts its mathematics into chains and
conditions, `notation` collects what it defines, and `meanings` reads one side of a relation in a `context`.
`verification.manuscript` chooses among the readings, and makes the `records`.
"""
