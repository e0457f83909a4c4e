"""Series for densities and their integrals, by rules that look only at the form of an expression.

`substitutions` carries the support to (0, 1), `products` writes the integrand as a product of powers, `rules`
expands one factor at a time, and `series` chooses among the results. Start with `mixtures`, then `integrals`.
"""
