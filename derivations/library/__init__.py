"""Baselines and generators from the literature."""
