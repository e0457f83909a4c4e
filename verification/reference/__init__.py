"""The value of any expression at an exact point, computed from the definitions alone.

Start with `evaluator`, and `outcomes` for what it can answer. `nodes` sends integrals, limits, inverses and
sums to their own modules.
"""
