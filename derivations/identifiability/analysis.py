"""The identifiability of a model, put together from ranks and from points that give the same law."""

from __future__ import annotations

import random
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain, combinations, compress, islice

import numpy as np
import sympy as sp

from lawsmith.common.messages import Math, Message, Symbol, joined, named
from lawsmith.derivations.identifiability import candidates, naming
from lawsmith.derivations.identifiability.jacobian import BITS, Imprecise, LawOnGrid, dependencies
from lawsmith.derivations.identifiability.twins import SAME_LAW, twins
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.probing import Point, drawn
from lawsmith.derivations.laws.roots.mixtures import LABEL_SWITCHING, exchanges
from lawsmith.derivations.laws.symbols import Expr, Param
from lawsmith.derivations.numerics.balls import NoClosedForm, precise
from lawsmith.derivations.numerics.floats import Array
from lawsmith.derivations.printing.display import as_math, latex

#: The rank is taken at two points, lest one be special. More are tried where the density is imprecise.
_GENERIC_POINTS, _MOST_TRIED, _MOST_DRAWS = 2, 8, 400
#: Generic values avoid these, and whole numbers start above them if they may.
_SPECIAL = (0, 1, 2)
#: Generic values keep this distance, shared out among them, from each other and from the special ones.
#: A parameter with a narrower typical range than `_NARROW` has no room for that.
_CLEARANCE, _NARROW = 0.4, 0.5
#: Smaller entries of a flat direction are the error of the Jacobian's differences.
_NOISE = 1e-20
#: The most that a redundant parameter is moved to show a second point with the same law.
_SHIFT = 0.25


@dataclass(frozen=True)
class Twins:
    """Two parameter points that give the same law."""

    first: Mapping[str, float]
    second: Mapping[str, float]


@dataclass(frozen=True)
class Singularity:
    """Special values, or a case of the formula, at which the rank is lower than elsewhere."""

    condition: Expr
    rank: int
    #: The parameters that can then not be told apart, or drop out.
    involved: tuple[Param, ...]
    twins: Twins | None


@dataclass(frozen=True)
class Identifiability:
    """`identifiable` speaks of generic parameter values, and is None where it could not be worked out."""

    identifiable: bool | None
    rank: int | None
    reason: str
    #: The combinations through which alone the redundant parameters act.
    combinations: tuple[Expr, ...] = ()
    #: Maps that leave the law unchanged; the parameters that one does not list stay as they are.
    symmetries: tuple[Mapping[Param, Expr], ...] = ()
    twins: Twins | None = None
    singularities: tuple[Singularity, ...] = ()


@dataclass(frozen=True)
class _Local:
    """What the Jacobian shows at one point."""

    law: LawOnGrid
    point: Point
    #: Parameters that depend on earlier ones; fixing them removes the redundancy.
    redundant: tuple[Param, ...]
    #: One row for each redundant parameter: a direction in which the law does not change.
    flat: Array

    @classmethod
    def at(cls, model: Model, point: Point) -> _Local:
        params, law = _continuous(model), LawOnGrid.at(model, point)
        dependent, directions = dependencies(law.jacobian(point, params))
        flat = np.array([[float(entry) for entry in row] for row in directions])
        flat = flat.reshape(len(directions), len(params))
        flat[np.abs(flat) < _NOISE] = 0
        return cls(law, point, tuple(params[i] for i in dependent), flat)

    @property
    def involved(self) -> tuple[Param, ...]:
        return tuple(compress(_continuous(self.law.model), np.count_nonzero(self.flat, axis=0)))

    def others(self, along_flat: bool) -> list[Point]:
        """Points with the same law: further along a flat direction, or with the redundant parameters held."""
        start = dict(self.point)
        if along_flat:
            moved = self.redundant[0]
            here = float(start[moved])
            start[moved] = round((here + min(float(moved.upper), here + 2 * _SHIFT)) / 2, 4)
        free = self.involved if along_flat else _continuous(self.law.model)
        moving = [s for s in free if s not in self.redundant]
        return twins(self.law, self.point, start, moving) if moving or along_flat else []

    def pair(self, others: Sequence[Point]) -> Twins | None:
        points = [{s.name: float(value) for s, value in point.items()} for point in (self.point, *others[:1])]
        return Twins(*points) if others else None


def _continuous(model: Model) -> list[Param]:
    return [symbol for symbol in model.params if not symbol.integer]


def _generic(model: Model) -> Iterator[Point]:
    """Typical points, away from the values and the ties at which something special happens."""
    rng = random.Random(0)
    for _ in range(_MOST_DRAWS):
        point = drawn(model.params, rng)
        whole = (symbol for symbol in model.params if symbol.integer)
        for value, symbol in enumerate(whole, start=max(_SPECIAL) + 1):
            if point[symbol] in _SPECIAL and candidates.allows(symbol, float(value)):
                point[symbol] = float(value)
        values = [point[symbol] for symbol in _continuous(model) if np.ptp(symbol.typical) > _NARROW]
        if all(abs(a - b) > _CLEARANCE / (1 + len(values)) for a, b in combinations([*_SPECIAL, *values], 2)):
            yield point


@lru_cache(maxsize=256)
def identify(model: Model, special_values: bool = True) -> Identifiability:
    """The model's identifiability. Without `special_values`, only real parameters move, at generic values."""
    size = len(_continuous(model))
    if size == 0 and not (model.params and special_values):
        return Identifiability(True, 0, "it has no continuous parameters")
    try:
        locals_ = _resolved(model)
    except NoClosedForm:
        return Identifiability(None, None, "not worked out, since the density has no closed form")
    if not locals_:
        return Identifiability(
            None, None, "not worked out, since the density could not be evaluated precisely"
        )
    rank = size - len(locals_[0].redundant)
    findings: list[str] = []
    invariants: list[Expr] = []
    pair = None
    if rank < size:
        involved = locals_[0].involved
        columns = [_continuous(model).index(symbol) for symbol in involved]
        fixed = [symbol for symbol in model.params if symbol not in involved]
        invariants = naming.invariants(
            involved, [(local.point, local.flat[:, columns]) for local in locals_], fixed
        )
        findings.append(_redundancy(involved, invariants, rank, size))
        pair = locals_[0].pair(locals_[0].others(along_flat=True))
    symmetries, distant = _symmetries(model, locals_)
    if switched := _switched(model, locals_[0]):
        findings.append(f"the components of the mixture can be exchanged ({LABEL_SWITCHING})")
        distant = distant or switched
    findings += map(_invariance, symmetries)
    if special_values and not (findings or distant):
        distant = _whole_twins(model, locals_[0])
    if distant and not symmetries:
        first, second = _values(distant.first), _values(distant.second)
        findings.append(Message("the points ({a}) and ({b}) give the same law", a=first, b=second))
    identifiable = not findings
    if identifiable:
        said = "full rank {rank} at generic values, and a search found no second point with the same law"
        findings.append(Message(said, rank=rank))
    singular = _singularities(model, locals_[0], rank) if special_values else ()
    reason = joined([*findings, *map(_fall_in_rank, singular)])
    return Identifiability(
        identifiable, rank, reason, tuple(invariants), tuple(symmetries), pair or distant, singular
    )


def _resolved(model: Model) -> list[_Local]:
    """The analysis at a few generic points of the highest rank."""
    found: list[_Local] = []
    for point in islice(_generic(model), _MOST_TRIED):
        with suppress(Imprecise):
            found.append(_Local.at(model, point))
        if len(found) == _GENERIC_POINTS:
            break
    return [local for local in found if len(local.redundant) == min(len(other.redundant) for other in found)]


def _symmetries(model: Model, locals_: Sequence[_Local]) -> tuple[list[dict[Param, Expr]], Twins | None]:
    for local in locals_:
        if others := local.others(along_flat=False):
            maps = (naming.mapping(model.params, local.point, twin) for twin in others)
            return [m for m in maps if m and all(_preserves(m, each) for each in locals_)], local.pair(others)
    return [], None


def _switched(model: Model, local: _Local) -> Twins | None:
    """Two points with one law, at which two components of the same family have changed places."""
    for exchange, weights in exchanges(model):
        start = {symbol: local.point[exchange.get(symbol, symbol)] for symbol in model.params}
        if others := twins(local.law, local.point, start, weights):
            return local.pair(others)
    return None


def _preserves(symmetry: Mapping[Param, Expr], local: _Local) -> bool:
    image = {**local.point, **{s: precise(form, local.point, BITS).mid() for s, form in symmetry.items()}}
    try:
        both = zip(local.law.values(local.point), local.law.values(image), strict=True)
        return all(abs(first - second) < SAME_LAW for first, second in both)
    except Imprecise:
        return False


def _whole_twins(model: Model, local: _Local) -> Twins | None:
    """Two points with one law that differ in a whole number."""
    for first, second in islice(candidates.like_wholes(local.law, local.point), _MOST_TRIED):
        if others := twins(local.law, first, second, ()):
            return replace(local, point=first).pair(others)
    if moving := [symbol for symbol in _continuous(model) if symbol not in local.redundant]:
        for start in candidates.other_wholes(model, local.point):
            if others := twins(local.law, local.point, start, moving):
                return local.pair(others)
    return None


def _singularities(model: Model, local: _Local, rank: int) -> tuple[Singularity, ...]:
    found: list[Singularity] = []
    ties = candidates.restrictions(model)
    special = ((sp.And(*(sp.Eq(s, value) for s, value in values.items())), values) for values in ties)
    for condition, values in chain(candidates.cases(model), special):
        if any(earlier.condition.xreplace(values) is sp.true for earlier in found):
            continue
        # A value such as 11/5 is no double, and the rank falls only at the value itself.
        point = local.point | {s: precise(value, local.point, 2 * BITS).mid() for s, value in values.items()}
        if not all(candidates.allows(symbol, float(point[symbol])) for symbol in values):
            continue
        with suppress(Imprecise):
            there = _Local.at(model, point)
            if (lower := len(_continuous(model)) - len(there.redundant)) < rank:
                shown = any(earlier.twins for earlier in found)
                pair = None if shown else there.pair(there.others(along_flat=True))
                found.append(Singularity(condition, lower, there.involved, pair))
    return tuple(found)


def _values(point: Mapping[str, float]) -> Message:
    pairs = (Message("${name} = {value:.6g}$", name=Symbol(k), value=v) for k, v in point.items())
    return joined(pairs, ", ")


def _redundancy(involved: Sequence[Param], invariants: Sequence[Expr], rank: int, size: int) -> Message:
    names = named(involved)
    if len(involved) == size - rank:
        why = Message("the law does not depend on {names}", names=names)
    elif len(invariants) == len(involved) - (size - rank):
        forms = joined(map(as_math, invariants), " and ")
        why = Message("{names} act only through {forms}", names=names, forms=forms)
    else:
        why = Message("{names} cannot be told apart", names=names)
    return Message("rank {rank} of {size}: {why}", rank=rank, size=size, why=why)


def _invariance(symmetry: Mapping[Param, Expr]) -> Message:
    maps = (Math(f"{s} -> {image}", rf"{s.tex} \to {latex(image)}") for s, image in symmetry.items())
    return Message("the law is unchanged under {maps}", maps=joined(maps, ", "))


def _fall_in_rank(special: Singularity) -> Message:
    relations = sp.And.make_args(special.condition)
    equalities = [Math(f"{r.lhs} {r.rel_op.replace('==', '=')} {r.rhs}", latex(r)) for r in relations]
    return Message(
        "at {where} the rank falls to {rank} ({names})",
        where=joined(sorted(equalities, key=lambda equality: equality.text), ", "),
        rank=special.rank,
        names=named(special.involved),
    )
