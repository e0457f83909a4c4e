"""Which moments, entropies and generating functions are finite, from the tails of the density.

Start with `existence`. It takes the order of a tail from `asymptotic_series`, for each of the `cases` of the
parameters.
"""

from lawsmith.derivations.tails.existence import (
    Existence,
    Tail,
    end_existence,
    entropy_existence,
    integral_existence,
    mgf_existence,
    moment_existence,
    shannon_existence,
    tails,
    weight_existence,
)

__all__ = [
    "Existence",
    "Tail",
    "end_existence",
    "entropy_existence",
    "integral_existence",
    "mgf_existence",
    "moment_existence",
    "shannon_existence",
    "tails",
    "weight_existence",
]
