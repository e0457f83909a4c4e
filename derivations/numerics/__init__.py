"""Rigorous arithmetic for sympy expressions: compiled programs, run on Arb balls."""
