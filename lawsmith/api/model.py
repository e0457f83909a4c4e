"""`lawsmith.model`."""

from __future__ import annotations

from lawsmith.derivations.laws.models import Model
from lawsmith.lookup import ModelSpec, find_model


def model(name: ModelSpec) -> Model:
    """A model by name: `HMFR`, `weibull`, `ocloo:KWGO`, `kumaraswamy(weibull)` or `file.py:NAME`."""
    return find_model(name)
