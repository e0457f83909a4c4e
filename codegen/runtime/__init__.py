"""Numerical routines that know no model. Each generated module gets a copy of those that it uses.

Start with `law`. Only numpy and scipy may be used here.
"""
