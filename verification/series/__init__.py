"""Claims that hold infinite sums: `closed_forms` removes what sums it can, and `judging` compares the rest.

The value of one sum at one point comes from `reference.sums`.
"""
