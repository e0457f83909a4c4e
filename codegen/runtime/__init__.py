"""Numerical routines that know no model. Each generated module gets a copy of those that it uses."""
