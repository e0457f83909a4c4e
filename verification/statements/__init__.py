"""Judges of the claims that are no plain equalities, each kind in a file of its own.

`proofs` is the shortest, and shows how a judge hands an equality back to the verifier.
"""
