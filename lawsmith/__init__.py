"""Derive, verify, generate and fit lifetime distributions from one sympy definition.

Names load when first used, so that importing a generated module or asking for help loads no sympy.
"""

from __future__ import annotations

import importlib
import os
from typing import Any

from lawsmith.common import moved

__version__ = "0.1.0"

# Run from a checkout, this folder shadows the installed package, whose other folders lie beside it.
_checkout = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
if not os.path.isdir(os.path.join(_checkout, "lawsmith", "derivations")):
    __path__.append(_checkout)

moved.install()

_PUBLIC = {
    "derivations.laws.symbols": "x G g u n rank event mirrored total param covariate"
    " failures last_failure stop_time end_time removed truncation_time constant over_failures",
    "derivations.laws.definitions": "Baseline Generator",
    "derivations.laws.constructions": "t_x t_r_y power_series log_location_scale"
    " series_system parallel_system mixture cure discretise mixed_poisson zero_inflated",
    "derivations.laws.copulas": "clayton",
    "derivations.laws.models": "Model",
    "common.errors": "InputError DataError",
    "derivations.claims": "Claim Proof AllOf AnyReading Unspecified for_each",
    "derivations.claims.statements": "Equation Inequality Shape Ordering Identifiable",
    "derivations.claims.printed": "Table Cell Dataset Summary TTTShape FitRow FitTable Covariance"
    " LikelihoodRatios Design SimulationTable SimulationTrend",
    "api.model": "model",
    "api.derive": "derive",
    "api.evaluate": "evaluate",
    "api.verify": "verify",
    "api.read": "read",
    "api.check": "check",
    "api.generate": "generate",
    "api.fit": "fit",
    "api.simulate": "simulate",
    "api.report": "report",
}
_HOMES = {name: module for module, names in _PUBLIC.items() for name in names.split()}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'lawsmith' has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(f"lawsmith.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
