"""Baselines and generators from the literature.

To add one, assign it to a name in `baselines` or `generators`. The catalogue finds it there.
"""
