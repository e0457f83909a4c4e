"""Abonongo (undated): series systems and power series of the generalised power Weibull."""

CITATION = (
    "Abonongo, A. I. L. (undated). New Lifetime Statistical Distributions for Systems Connected in Series."
    " PhD thesis, University for Development Studies."
)
