"""The quantities of a law that tables list, each with its usual meanings."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.manuscript.numbers.headings import descriptive_key
from lawsmith.derivations.manuscript.numbers.text import squeezed

HIGHEST_ORDER = 12
_OF_SAMPLES = ("n", "min", "max", "range")
_LEVELS = {"q1": 0.25, "q3": 0.75}
_WITH_ARGUMENT = {
    "moment": re.compile(r"[μm]'([1-9r])|[μm]([1-9r])'|e[xyt]([1-9r])"),
    "either_moment": re.compile(r"[μm]([1-9r])"),
    "quantile": re.compile(r"(?:q|x|var)(0?\.\d{1,9}|[upq])|(\d\d?(?:\.\d{1,9})?)%"),
}
_IN_CAPTIONS = {
    "quantile": r"[qc]uantil|quantis|percenti|value.at.risk",
    "moment": "moment",
    "mean": r"\bmeans?\b|\bmedias?\b|moyenne",
    "median": "median",
    "variance": "varian[cz]",
    "skewness": "skewness|ass?imetria|asymetrie",
    "kurtosis": "kurtosis|curtos|aplatissement",
    "dispersion": "dispers",
    "renyi": "renyi",
    "tsallis": "tsallis",
    "shannon": "shannon",
}
#: These need an order or a probability.
NEED_ARGUMENT = frozenset({*_WITH_ARGUMENT, "renyi", "tsallis"})


@dataclass(frozen=True)
class QuantityMeaning:
    name: str
    #: What a model calls the quantity, and how the printed one follows from it.
    attribute: str
    then: Callable[[Expr], Expr] = lambda value: value


_BOWLEY = QuantityMeaning("Bowley's skewness", "bowley_skewness")
_MOORS = QuantityMeaning("Moors' kurtosis", "moors_kurtosis")
_MOMENT = QuantityMeaning("moment", "moment")


def _in_each_base(name: str, attribute: str) -> tuple[QuantityMeaning, ...]:
    return (
        QuantityMeaning(name, attribute),
        QuantityMeaning(f"{name} in bits", attribute, lambda value: value / sp.log(2)),
        QuantityMeaning(f"{name} to base 10", attribute, lambda value: value / sp.log(10)),
    )


_MEANINGS: dict[str, tuple[QuantityMeaning, ...]] = {
    **{key: (QuantityMeaning(key, key),) for key in ("mean", "median", "variance", "dispersion")},
    "moment": (_MOMENT,),
    "either_moment": (_MOMENT, QuantityMeaning("central moment", "central_moment")),
    "quantile": (QuantityMeaning("quantile", "quantile_at"),),
    "sd": (QuantityMeaning("sd", "variance", sp.sqrt),),
    "cv": (
        QuantityMeaning("cv", "variance", sp.sqrt),
        QuantityMeaning("cv_percent", "variance", lambda value: 100 * sp.sqrt(value)),
    ),
    "skewness": (
        QuantityMeaning("skewness", "skewness"),
        QuantityMeaning("squared skewness", "skewness", lambda value: value**2),
    ),
    "kurtosis": (
        QuantityMeaning("kurtosis", "kurtosis"),
        QuantityMeaning("excess kurtosis", "kurtosis", lambda value: value - 3),
    ),
    "bowley_skewness": (_BOWLEY,),
    "moors_kurtosis": (_MOORS,),
    "shannon": _in_each_base("entropy", "shannon"),
    "renyi": _in_each_base("Renyi entropy", "renyi"),
    "tsallis": (QuantityMeaning("Tsallis entropy", "tsallis"),),
    "gini": (QuantityMeaning("Gini index", "gini"),),
}


def meanings_of(key: str, by_quantiles: bool) -> tuple[QuantityMeaning, ...]:
    """The likeliest first. Those of `cv` are still to be divided by the mean."""
    further = {"skewness": (_BOWLEY,), "kurtosis": (_MOORS,)}.get(key, ()) if by_quantiles else ()
    return (*_MEANINGS[key], *further)


def heading_of(text: str) -> tuple[str, float | None] | None:
    """A quantity, with its order or probability if the heading has one."""
    if (key := descriptive_key(text)) and key not in _OF_SAMPLES:
        return ("quantile", _LEVELS[key]) if key in _LEVELS else (key, None)
    for key, pattern in _WITH_ARGUMENT.items():
        if found := pattern.fullmatch(".".join(map(squeezed, text.split(".")))):
            argument = "".join(filter(None, found.groups()))
            return key, None if argument.isalpha() else float(argument + ("e-2" if "%" in text else ""))
    return None


def in_caption(caption: str) -> str | None:
    """The quantity of a table whose headings name none, if its caption names just one."""
    keys = [key for key, pattern in _IN_CAPTIONS.items() if re.search(pattern, caption, re.I)]
    if keys == ["moment"] and re.search("central|centra[id]|centre", caption, re.I):
        return "either_moment"
    return keys[0] if len(keys) == 1 else None
