"""The search for an objective's best point, with or without covariates.

Start at `multistart.explore`: it races the `starts` by `newton`'s method, slides along any `barriers`, and
asks `diagnosis` what each end is. `profiles` follows the likelihood outward from an estimate.
"""

from lawsmith.common.moved import released_names

__getattr__ = released_names(__name__)
