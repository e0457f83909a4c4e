"""Choosing among the readings of a manuscript's formulas. Start with `understanding`."""
