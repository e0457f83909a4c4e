"""Values of sympy expressions: rigorous ones in Arb balls, and rough ones in doubles.

Start with `balls.precise`. `functions` has one record for each function that a formula may hold.
"""
