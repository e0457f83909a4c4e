"""Laws that are built of other laws: one file for each kind, with its `Root` and the function that makes it.

That function also refuses what gives no distribution. Users reach them through `constructions` and `Model`.
"""
