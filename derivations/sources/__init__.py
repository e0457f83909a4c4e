"""The audited works, one folder each, with their models, data and claims as printed.

Start with the `models` of a work and then any file of its `claims`. `writing` and `tables` are the
shorthand that the works share.
"""
