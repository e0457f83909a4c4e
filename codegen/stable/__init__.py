"""From sympy expressions to products of factors that lose nothing to cancellation."""
