"""Series for densities and their integrals, by rules that look only at the form of an expression."""
