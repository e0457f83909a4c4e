"""Infinite sums at one point: whether they converge, and what they are worth.

Start with `summation`. It first tries a plan (`planning`, `collapse`) that replaces known series by their
closed forms, which `convergence_checks` must allow at the point. What is left is added up term by term
(`iterated`), once `growth` has found that it converges.
"""
