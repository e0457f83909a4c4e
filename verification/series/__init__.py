"""Infinite sums: whether they converge, what they are worth, and verdicts on claims that hold them."""
