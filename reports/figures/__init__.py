"""Figures: the numbers of each chart, and one place that draws them."""
