"""Verdicts on claims, from high-precision reference values.

Start with `stages`, which shows a claim's whole way to its verdict, and `verdicts`, which is what comes out.
"""
