"""A model's chapter of properties: each formula with its named parts and its conditions.

Start with `derive` in `chapter`, which lists the sections. Each section's formulas come from one file.
"""

from lawsmith.derivations.properties.chapter import Derivation, claim_of, derive
from lawsmith.derivations.properties.formulas import Formula
from lawsmith.derivations.properties.matching import lookup

__all__ = ["Derivation", "Formula", "claim_of", "derive", "lookup"]
