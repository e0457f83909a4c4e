"""Nasiru (2018): exponentiated generalised T-X and power series families."""

CITATION = (
    "Nasiru, S. (2018). A New Generalization of Transformed-Transformer Family of Distributions. PhD thesis,"
    " Pan African University Institute for Basic Sciences, Technology and Innovation."
)
