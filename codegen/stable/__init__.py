"""From sympy expressions to products of factors that lose nothing to cancellation.

Start with `products` for the form, and `laws` for its use. `from_sympy` has a rule for each function.
"""
