"""Judges of printed numbers: tables of values, data summaries, fits and simulations."""
