"""The claims that a manuscript's tables make with numbers: on its data, its laws' values and their fits.

Start with `claims`. `grids` turns tables into plain `text`, `samples` finds the data and `pairing` gives each
table its own. `descriptive`, `values` and `fits` make the claims. What they guess is a claim's doubt.
"""

from lawsmith.derivations.manuscript.numbers.claims import number_claims

__all__ = ["number_claims"]
