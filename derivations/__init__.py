"""The mathematics, declared in sympy."""
