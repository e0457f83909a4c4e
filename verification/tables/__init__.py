"""Judges of printed numbers: tables of values, data summaries, fits and simulations.

A printed number stands for all that rounds or truncates to it (`numerals`). Each is compared in one check,
and the checks make the verdict (`checks`). Start with `values`; `fits` judges fits, through `rows`.
"""
