"""Distributions in sympy: how one is defined, and what follows from its definition alone.

Start with `definitions`, where a `Baseline` or a `Generator` is made, and `models`, which has the density,
quantile function and likelihood. `symbols` has x, G and `param`; `quantities` has moments and their kin.
"""
