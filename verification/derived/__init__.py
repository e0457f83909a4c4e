"""The check that every derived formula passes before it is shown.

`checks` compares one formula with the reference, and `fallbacks` puts a definition where that fails.
"""
