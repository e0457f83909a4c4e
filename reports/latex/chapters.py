"""The numbers of a model's chapter: quantiles and moments at a few parameter values, and its charts."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import sympy as sp
from flint import arb, ctx

from lawsmith.common.errors import InputError
from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.claims import Claim
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.properties import Derivation, Formula
from lawsmith.derivations.tails import moment_existence
from lawsmith.fitting.objective.laws import Law
from lawsmith.reports.figures.claims import Illustration, has_series, in_two_digits, partial_sums
from lawsmith.reports.views.derived import DerivedChapter
from lawsmith.verification.reference.evaluator import evaluate
from lawsmith.verification.reference.outcomes import Diverges, Point, Value
from lawsmith.verification.sampling.points import Space

LEVELS = (0.01, 0.1, 0.25, 0.5, 0.75, 0.9, 0.99)
ORDERS = (1, 2, 3, 4)
#: So many typical points are tabulated, and a moment that takes longer than this is left out.
_POINTS, _SECONDS_A_MOMENT = 4, 1.5
#: A value is shown only if this many digits are known.
_ASKED, _KNOWN = 14, 6
#: Far more precision than the raw moments have, so that combining them adds no error.
_BITS = 128


@dataclass(frozen=True)
class Column:
    """The law at one point. A moment that diverges is infinite; any other that was not found is nan."""

    point: Mapping[str, float]
    quantiles: tuple[float, ...]
    moments: tuple[float, ...]
    variance: float
    skewness: float
    kurtosis: float


@dataclass(frozen=True, eq=False)
class Chapter:
    derived: DerivedChapter
    law: Law
    columns: tuple[Column, ...]
    #: A derived series, with its partial sums.
    series: tuple[Formula, Illustration] | None


def chapter_of(
    derived: DerivedChapter, law: Law, points: Sequence[Mapping[str, float]], seed: int
) -> Chapter:
    """Without `points`, a few typical ones are tabulated."""
    model = derived.derivation.model
    columns = tuple(column_at(model, law, point) for point in points or _typical(model, seed))
    return Chapter(derived, law, columns, _series(derived.derivation, seed))


def _typical(model: Model, seed: int) -> list[dict[str, float]]:
    """Points in two digits; if there are any at which the kurtosis exists, those."""
    found: list[dict[str, float]] = []
    for where in (moment_existence(model, ORDERS[-1]).finite, sp.true):
        with suppress(InputError):
            space = Space(model.params, model, where, seed)
            for point in space.typical(_POINTS) if where != sp.false else ():
                short = in_two_digits(space, point, model.params)
                values = {s.name: float(short.values[s]) for s in model.params}
                found += [] if values in found else [values]
    return sorted(found[:_POINTS], key=lambda point: list(point.values()))


def column_at(model: Model, law: Law, values: Mapping[str, float]) -> Column:
    point = Point({s: Fraction(repr(values[s.name])) for s in model.params})
    m1, m2, m3, m4 = raw = [_moment(model, order, point) for order in ORDERS]
    with ctx.workprec(_BITS):
        variance = m2 - m1**2
        skewness = (m3 - 3 * m1 * m2 + 2 * m1**3) / variance.sqrt() ** 3
        kurtosis = (m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4) / variance**2
    quantiles = law.ppf(np.array(LEVELS), *(values[name] for name in law.PARAMS))
    spread = math.inf if m1.is_finite() and _float(m2) == math.inf else _float(variance)
    moments = tuple(map(_float, raw))
    return Column(values, tuple(map(float, quantiles)), moments, spread, _float(skewness), _float(kurtosis))


def _moment(model: Model, order: int, point: Point) -> arb:
    with suppress(OutOfTime):
        found = within(_SECONDS_A_MOMENT, evaluate, model.moment(order), point, _ASKED)
        if isinstance(found, Value) and isinstance(found.ball, arb):
            return found.ball
        if isinstance(found, Diverges) and found.sign:
            return arb(found.sign * math.inf)
    return arb(math.nan)


def _float(ball: arb) -> float:
    if not ball.is_finite():
        return float(ball.mid()) if ball.rad() == 0 else math.nan
    if ball.contains(0):
        return 0.0 if ball.rad() < 10.0**-_KNOWN else math.nan
    return float(ball) if Value(ball).digits >= _KNOWN else math.nan


def _series(derivation: Derivation, seed: int) -> tuple[Formula, Illustration] | None:
    """The series of the mean or, failing that, of the density."""
    for name in ("moment", "mixture"):
        formula = derivation.formulas.get(name)
        if formula is None or formula.kind != "series":
            continue
        given = formula.at(sp.S.One) if name == "moment" else formula
        if given.condition != sp.false:
            claim = Claim(name, derivation.model, given.true, given.expr, given.condition)
            if has_series(claim) and (drawn := partial_sums(claim, None, seed)):
                return formula, drawn
    return None
