"""Judges of the claims that are no plain equalities."""
