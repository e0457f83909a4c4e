"""A model as R's d, p, q, r and h functions. Start with `printer`."""

from lawsmith.common.moved import released_names

__getattr__ = released_names(__name__)
