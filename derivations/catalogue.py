"""The built-in models, generators, claims and data sets, by name. Each module loads when first asked for."""

from __future__ import annotations

import difflib
import importlib
import pkgutil
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from types import ModuleType
from typing import Any, TypeVar

from lawsmith.common.errors import InputError
from lawsmith.common.messages import Message
from lawsmith.derivations.claims import Statement
from lawsmith.derivations.claims.printed import Dataset
from lawsmith.derivations.laws import constructions
from lawsmith.derivations.laws.definitions import Generator
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import x
from lawsmith.derivations.laws.validation import trusted

T = TypeVar("T")

SOURCES = ("ocloo", "sandow", "abonongo", "ogunde", "nasiru")
#: Data sets that belong to no audited work are named as classic:horse_kicks.
CLASSIC = "classic"
#: The formulas of a composition can double in size with each generator.
_DEEPEST = 12
#: For an unknown name: how many near ones are suggested, how near they are, and the most that are listed.
_SUGGESTED, _SIMILARITY, _MOST_LISTED = 3, 0.7, 30
#: The kind of a suggestion that names something close to what was typed.
NEAR = "near"


def _load(name: str) -> ModuleType:
    # The tests check every built-in definition, so users need not wait for that.
    with trusted():
        return importlib.import_module(f"lawsmith.derivations.{name}")


def baselines() -> dict[str, Model]:
    return _models_in("baselines") | _models_in("built")


def _models_in(module: str) -> dict[str, Model]:
    return {m.name: m for m in vars(_load(f"library.{module}")).values() if isinstance(m, Model)}


def generators() -> dict[str, Generator]:
    return {m.name: m for m in vars(_load("library.generators")).values() if isinstance(m, Generator)}


def proposed(source: str | None = None) -> dict[str, Model]:
    """The models that one work proposes, or that all five do."""
    keys = SOURCES if source is None else [_source(source)]
    return {m.name: m for key in keys for m in _load(f"sources.{key}.models").PROPOSED}


def competitors(source: str) -> dict[str, Model]:
    """The other models that a work names, sub-models included."""
    return {m.name: m for m in _load(f"sources.{_source(source)}.competitors").COMPETITORS}


def datasets(source: str) -> dict[str, Dataset]:
    """Those of a work, or the `classic` ones."""
    home = "library" if _plain(source) == CLASSIC else f"sources.{_source(source)}"
    return {data.name: data for data in _load(f"{home}.datasets").DATASETS}


def citation(source: str) -> str:
    return str(_load(f"sources.{_source(source)}").CITATION)


def claims_of(source: str) -> list[Statement]:
    """A work's claims, file by file."""
    package = f"sources.{_source(source)}.claims"
    files = sorted(found.name for found in pkgutil.iter_modules(_load(package).__path__))
    return [_marked(claim) for file in files for claim in getattr(_load(f"{package}.{file}"), "claims", ())]


def _marked(claim: Statement) -> Statement:
    """A work's labels have their mathematics between dollar signs. Those that have any become messages."""
    for label in ("id", "title", "reading", "repair"):
        if "$" in (text := getattr(claim, label)):
            object.__setattr__(claim, label, Message(text.replace("{", "{{").replace("}", "}}")))
    for part in getattr(claim, "parts", ()):
        _marked(part)
    return claim


@dataclass(frozen=True)
class Listed:
    """A work's claim by its labels alone."""

    source: str
    id: str
    topic: str
    title: str
    reading: str

    def claim(self) -> Statement:
        return next(claim for claim in claims_of(self.source) if claim.id == self.id)


def model(name: str) -> Model:
    """A model of the catalogue: `HMFR`, `weibull`, `ocloo:KWGO`, `kumaraswamy(weibull)` or `series(a, b)`."""
    if not isinstance(name, str):
        raise InputError(f"a model's name must be text, not {name!r}")
    if name.count("(") > _DEEPEST:
        raise InputError(f"a composition may nest {_DEEPEST} deep at most")
    text = name.strip()
    if call := re.fullmatch(r"([^(),]+)\((.*)\)", text):
        return _composed(call[1].strip(), call[2])
    if re.search(r"[(),]", text):
        raise InputError(f"cannot read the model {name!r}: write a composition as generator(model)")
    if ":" in text:
        source, _, label = text.partition(":")
        return pick(label, {**competitors(source), **proposed(source)}, f"model in {source}")
    known = _models_in("baselines")
    if _plain(text) not in map(_plain, known):
        known = baselines()
    # Each work's models take a tenth of a second to build, so stop at the one that has the name.
    for source in SOURCES:
        if _plain(text) not in map(_plain, known):
            known |= proposed(source)
    if _plain(text) not in map(_plain, known) and _plain(text) in map(_plain, generators()):
        raise InputError(f"{text} is a generator; apply it to a model, as in '{text}(weibull)'")
    return pick(text, known, "model")


#: What a composition may apply to one model, beside the generators; and to several.
_OF_ONE: dict[str, Callable[[Model], Model]] = {
    "discretise": constructions.discretise,
    "mixed_poisson": constructions.mixed_poisson,
    "zero_inflated": constructions.zero_inflated,
    "zero_truncated": lambda law: law.truncate(0, name=f"zero_truncated_{law.name}"),
    "cure": constructions.cure,
    "inverse": lambda law: law.transform(1 / x, name=f"inverse_{law.name}"),
    "unit": lambda law: law.transform(x / (1 + x), name=f"unit_{law.name}"),
    "length_biased": lambda law: law.weighted(x, name=f"length_biased_{law.name}"),
}
_OF_SEVERAL: dict[str, Callable[..., Model]] = {
    "series": constructions.series_system,
    "parallel": constructions.parallel_system,
    "series_system": constructions.series_system,
    "parallel_system": constructions.parallel_system,
    "mixture": lambda *parts: constructions.mixture(parts),
}


def _composed(outer: str, inside: str) -> Model:
    known: dict[str, Callable[..., Any]] = {**generators(), **_OF_ONE, **_OF_SEVERAL}
    build = pick(outer, known, "generator")
    commas = (i for i, letter in enumerate(inside) if letter == ",")
    cuts = [-1, *(i for i in commas if inside[:i].count("(") == inside[:i].count(")")), len(inside)]
    parts = [inside[start + 1 : end] for start, end in pairwise(cuts)]
    if build not in _OF_SEVERAL.values():
        parts = [inside]
    elif not 2 <= len(parts) <= (_DEEPEST if build is _OF_SEVERAL["mixture"] else 2):
        raise InputError(f"{outer}() takes two models, as in '{outer}(weibull, lomax)'")
    built: Model = build(*map(model, parts))
    return built


def _source(name: str) -> str:
    return pick(name, {key: key for key in SOURCES}, "source")


def _plain(name: str) -> str:
    """A name without what people spell differently: case, separators, accents, -ized."""
    return re.sub(r"[\s_\-]", "", name.casefold()).replace("é", "e").replace("ize", "ise")


def pick(name: str, known: Mapping[str, T], what: str) -> T:
    """The entry with this name, or an error that suggests the nearest."""
    if name in known:
        return known[name]
    for key, entry in known.items():
        if _plain(key) == _plain(name):
            return entry
    raise InputError(f"there is no {what} called {name!r}; {suggestion(name, known)}")


def suggestion(name: str, known: Iterable[str]) -> str:
    spelled = {_plain(key): key for key in known}
    if near := difflib.get_close_matches(_plain(name), spelled, n=_SUGGESTED, cutoff=_SIMILARITY):
        return Message("did you mean {names}?", NEAR, names=" or ".join(spelled[key] for key in near))
    if len(spelled) > _MOST_LISTED:
        examples = ", ".join(list(spelled.values())[:_SUGGESTED])
        return f"there are {len(spelled)} to choose from, such as {examples}"
    return f"the choices are {', '.join(spelled.values())}" if spelled else "there are none"
