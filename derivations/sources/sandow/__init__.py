"""Sandow (2021): the T-inverse exponential{Y} family."""

CITATION = (
    "Sandow, A. (2021). T-Inverse Exponential {Y} Family of Distributions. PhD thesis, University for"
    " Development Studies, Tamale."
)
