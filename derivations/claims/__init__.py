"""What a work says, as printed. A claim never holds a verdict.

Start with `records`, which has equalities, proofs and claims made of other claims. `statements` has
equations, inequalities and shapes, and `printed` has tables of numbers.
"""

from lawsmith.derivations.claims.records import (
    AllOf,
    AnyReading,
    Claim,
    Compound,
    Family,
    Proof,
    Statement,
    Subject,
    Unspecified,
    for_each,
)

__all__ = [
    "AllOf",
    "AnyReading",
    "Claim",
    "Compound",
    "Family",
    "Proof",
    "Statement",
    "Subject",
    "Unspecified",
    "for_each",
]
