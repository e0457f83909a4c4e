"""Whether the steps of a plan are allowed at a point, and whether a step that is not means divergence.

A binomial series in z converges for |z| < 1. Under an integral sign, |z| may tend to 1 at an end of the
range. With s = -log(1 - |z|) and a weight of about exp(-q s) ds, the terms of the series then behave like
k**(order - 1 - q). They come to keep their sign, or to alternate, so this power decides convergence, and
the theorems of Tonelli and Abel then allow the exchange of sum and integral.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import NamedTuple

import sympy as sp
from flint import acb, arb, ctx

from lawsmith.common.messages import Symbol
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.numerics.plain import ball, whole
from lawsmith.verification.reference.outcomes import Ball, Diverges, NoValue, Unknown, unknown
from lawsmith.verification.reference.sums import growth
from lawsmith.verification.reference.sums.collapse import PHASE, Assumption, ConvergenceCheck, Limit, SumPlan
from lawsmith.verification.reference.sums.factor_sizes import OUTWARD, PRECISION, PointValues, RangeSizes
from lawsmith.verification.reference.sums.growth import Indices
from lawsmith.verification.reference.sums.hypergeometric import StandardForm
from lawsmith.verification.reference.sums.products import Factors, indices_in

#: Exponents are linear in the outer indices, so the corners of their range decide. A prime keeps a
#: rational multiple of the far index off the whole numbers.
_CORNERS = (0, 1, 2, 1_000_003)
#: The most values of the outer indices that are searched for a divergence, and for the end of an outer sum.
_MOST_TUPLES, _LONGEST_SUM = 400, 40
#: An integrand whose mass beyond the last place has a logarithm below this is taken to have an integral.
_NEGLIGIBLE = -30
#: A logarithm of |z| that is this near 0 cannot be told from it, and one this far shows that |z| is not 1.
_LEVEL, _AWAY = 1e-6, 0.5
#: Divergent parts can cancel if their rates and powers are this close, and do if their sum is this small.
_SAME_RATE, _SAME_POWER, _CANCELLED = 1e-2, 1e-4, 1e-3
#: Values of s: the least that can be tested, one that shows |z| tends to 1, a large one, and one beyond
#: which the weight has taken on its final power.
_LEAST_S, _AT_EDGE, _LARGE_S, _SETTLED = 15, 20, 50, 1e7
#: How far inside the border a power of log k must lie to converge, and may lie and still diverge.
_CLEARLY_INSIDE, _ON_BORDER = -0.05, -1e-3
#: The circle is tried at this many places, so a ratio must stay clear of 1 by a margin.
_PHASES, _MARGIN = 12, 0.8
#: Places: within the first |z| must be readable, and within the last 1 - |z|; beyond the second lies a tail.
_BODY, _TAIL, _NEAR_TAIL = 3, 12, 20
#: A height that stands for any above 0, one beyond which z is not followed, and one too large for `exp`.
_JUST_ABOVE, _RUNAWAY, _HUGE = 1e-9, 1e9, 1e15
#: A peak of |z| is climbed if it stands out by the first height and is above the second, in so many steps.
_PEAK, _LOW_PEAK, _CLIMBS = 1e-8, -3, 24
#: A slope has settled if it changes by less than this share of its distance from the border.
_SAME_SLOPE = 0.1
#: The logarithm of the largest |z| of an exponential series that is taken as bounded.
_BOUNDED = 20
_UNCLEAR = "the convergence of a collapsed sum cannot be told"
#: Places on the way to an end of the range, each with its s.
_Approach = list[tuple[float, Ball]]


@dataclass(frozen=True)
class _DivergentTerms:
    """Terms that do not add up: they behave like `factor * (sign * exp(rate))**k * k**power`."""

    rate: float
    power: float
    sign: int
    factor: Ball = 1
    #: Factors can be added only if they were read at the same place of the same integral.
    basis: object = None

    @property
    def words(self) -> str:
        if self.rate > growth.LARGEST_LOG:
            return growth.UNBOUNDED
        if self.rate:
            return growth.geometric_words(math.exp(self.rate))
        return growth.algebraic_words(self.power)


class _EdgeDensity(NamedTuple):
    """The weight's density in s, times exp(order * s), at one place."""

    place: float
    s: Ball
    height: Ball
    sign: int


def objection(plan: SumPlan, here: PointValues) -> Diverges | Unknown | None:
    """None if the plan is right at the point; `Diverges` if the printed sum diverges there."""
    try:
        with ctx.workprec(PRECISION):
            if not all(_is_met(assumption, here) for assumption in plan.assumptions):
                return Unknown("an integral representation does not hold here")
            for check in plan.checks:
                if check.crossed and not _is_uniform(check, here):
                    return Unknown("the order of two sums cannot be changed here")
                if (at := _first_failure(check, here)) is not None:
                    return _divergence(check, at, plan, here)
    except NoValue:
        return Unknown(_UNCLEAR)
    return None


def _relevant(limits: Sequence[Limit], parts: Iterable[Expr]) -> list[Limit]:
    """The limits of the indices in `parts`, and of those that bound them."""
    wanted = set().union(*map(indices_in, parts))
    kept = []
    for limit in limits:
        if limit[0] in wanted:
            kept.append(limit)
            wanted |= indices_in(limit[1]) | indices_in(limit[2])
    return kept


def _at_corners(limits: Sequence[Limit], parts: Iterable[Expr], here: PointValues) -> Iterator[Indices]:
    def corners(index: Expr, first: int, last: int | None) -> list[int]:
        return [first + step for step in _CORNERS] if last is None else sorted({first, first + 1, last})

    return here.tuples(_relevant(limits, parts), corners, {})


def _moving(product: Factors, span: Limit | None) -> list[Expr]:
    """The bases and exponents of the factors that hold the variable of integration."""
    moving = (pair for pair in product.powers.items() if span and any(p.has(span[0]) for p in pair))
    return [part for pair in moving for part in pair]


def _is_met(assumption: Assumption, here: PointValues) -> bool:
    for quantity in assumption.positive:
        if not quantity.is_positive:
            for at in _at_corners(assumption.outer, [quantity], here):
                if isinstance(value := here.value(quantity, at), acb) or not value > 0:
                    return False
    if assumption.given is None or assumption.span is None:
        return True
    span = here.span(assumption.span)
    for at in _at_corners(assumption.outer, _moving(assumption.given, assumption.span), here):
        for end in (-1, 1):
            place, (height, _) = next(span.farthest(assumption.given, at, end), (0.0, (arb(0), 0)))
            if not height + math.log(1 + abs(place)) < _NEGLIGIBLE:
                return False
    return True


def _is_uniform(check: ConvergenceCheck, centre: PointValues) -> bool:
    """Whether the series converges all round the circle of the sum that was taken before it."""
    z = check.shape.z
    for step in range(_PHASES):
        here = PointValues(centre.point.moved({PHASE: acb(arb(2 * step) / _PHASES).exp_pi_i()}), centre.sums)
        for at in _at_corners(check.outer, [z], here):
            if check.span and z.has(check.span[0]):
                span = here.span(check.span)
                sizes = [span.size(z, at, end * place) for end in (-1, 1) for place in OUTWARD[:8]]
                heights = [size[0] if size else arb("inf") for size in sizes]
            else:
                heights = [ball(abs(here.value(z, at))).upper().log()]
            bound = _BOUNDED if check.shape.a is None else math.log(_MARGIN)
            if not all(height < bound for height in heights):
                return False
    return True


def _first_failure(check: ConvergenceCheck, here: PointValues) -> Indices | None:
    """Values of the outer indices at which the series fails its test, if there are any."""
    shape = check.shape
    parts = [shape.z, *([] if shape.a is None else [shape.a]), *_moving(shape.weight, check.span)]
    variable, excused = check.span and check.span[0], False
    for at in _at_corners(check.outer, parts, here):
        if _divergent_terms(check, at, here):
            if not here.is_zero(shape.weight, at, variable):
                return at
            excused = True
    if not excused:
        return None
    # The weight is zero at a failing corner, so an outer sum ends by itself: try each of its terms.
    if len(limits := _relevant(check.outer, parts)) >= 3:
        raise unknown(_UNCLEAR)
    for at in here.tuples(limits, lambda index, first, last: range(first, first + _LONGEST_SUM + 1), {}):
        if not here.is_zero(shape.weight, at, variable):
            if _divergent_terms(check, at, here):
                return at
            if max(at.values(), default=0) >= _LONGEST_SUM:
                raise unknown(_UNCLEAR)
    return None


def _divergent_terms(check: ConvergenceCheck, at: Indices, here: PointValues) -> _DivergentTerms | None:
    """How the series diverges at these outer indices, if it does and its weight is not zero."""
    shape = check.shape
    span = here.span(check.span) if check.span and shape.z.has(check.span[0]) else None
    if shape.a is None:
        return _exponential(shape.z, shape.weight, span, at) if span else None
    if check.span and shape.a.has(check.span[0]):
        raise unknown(_UNCLEAR)
    if (count := whole(here.value(shape.a, at))) is not None and count <= 0:
        return None
    order = acb(here.value(shape.order, at)).real
    if span:
        return _under_integral(check, order, span, at)
    z = here.value(shape.z, at)
    if abs(z) < 1:
        return None
    sign = 0 if isinstance(z, acb) else 1 if z > 0 else -1
    if abs(z) > 1:
        return _DivergentTerms(max(float(ball(abs(z)).log()), 1e-300), float(order) - 1, sign)
    # On the circle the terms are like k**(order - 1), and need only tend to zero if they alternate.
    bound = int(sign == -1)
    if abs(z) == 1 and order < bound:
        return None
    if abs(z) == 1 and order >= bound:
        return _DivergentTerms(0.0, float(order) - 1, sign)
    raise unknown(_UNCLEAR)


def _exponential(z: Expr, weight: Factors, span: RangeSizes, at: Indices) -> _DivergentTerms | None:
    """The exponential series may be integrated term by term if the weight outweighs exp|z|."""
    for end in (-1, 1):
        for place, (height, sign) in span.farthest(weight, at, end):
            if (size := span.size(z, at, place)) is None:
                continue
            lead = size[0] - (-height).log() if height < 0 else size[0] - _BOUNDED
            if lead < -_LEVEL or size[0] == arb.neg_inf() or height == arb.neg_inf():
                break
            if lead > _LEVEL and height < 0 and sign and abs(place) > _TAIL:
                return _DivergentTerms(min(float(lead), 1e300), 0.0, size[1], arb(sign), (span, z, place))
            raise unknown(_UNCLEAR)
        else:
            raise unknown(_UNCLEAR)
    return None


def _under_integral(
    check: ConvergenceCheck, order: Ball, span: RangeSizes, at: Indices
) -> _DivergentTerms | None:
    """It diverges if |z| passes 1 in the range. Where |z| tends to 1 at an end, `_at_edge` decides."""
    z, weight = check.shape.z, check.shape.weight
    heights: dict[float, float] = {}
    edges = []
    for end in (-1, 1):
        close: _Approach = []
        sign = 0
        for place in (end * t for t in OUTWARD):
            if (size := span.size(z, at, place)) is None:
                if abs(place) < _BODY:
                    raise unknown(_UNCLEAR)
                break
            heights[place], sign = float(size[0]), size[1]
            if abs(heights[place]) > _AWAY:
                close = []
            elif gap := span.size(_gap(z, sign), at, place):
                heights[place] = max(heights[place], _JUST_ABOVE) if gap[1] < 0 else min(heights[place], 0.0)
                close.append((place, -gap[0]))
            elif abs(place) < _NEAR_TAIL:
                raise unknown(_UNCLEAR)
            settled = len(close) > 1 and close[-1][1] > _SETTLED and close[-2][1] > _LARGE_S
            if settled or abs(heights[place]) > _RUNAWAY:
                break
        if len(close) > 1 and close[-1][1] > max(close[-2][1] + 1, _AT_EDGE):
            edges.append((sign, close))
    place, top = _highest(heights, z, span, at)
    if top > 0:
        density, size = span.density(weight, at, place), span.size(z, at, place)
        if density is None or size is None or weight.expr.has(sp.sin, sp.cos):
            raise unknown(_UNCLEAR)
        return _DivergentTerms(top, float(order) - 1, size[1], _number(*density), (span, z, place))
    found = [_at_edge(check.shape, order, span, at, *edge) for edge in edges if check.exchanged]
    return max(filter(None, found), key=lambda terms: terms.power, default=None)


def _gap(z: Expr, sign: int) -> Expr:
    return 1 - sign * z if sign else 1 - sp.Abs(z, evaluate=False)


def _number(height: Ball, sign: int) -> Ball:
    return sign * height.exp() if abs(height) < _HUGE else arb(sign)


def _highest(heights: dict[float, float], z: Expr, span: RangeSizes, at: Indices) -> tuple[float, float]:
    """The highest |z|, climbing any peak that lies between the places tried."""
    places = sorted(heights)
    for a, b, c in zip(places, places[1:], places[2:], strict=False):
        if heights[b] > max(heights[a], heights[c]) + _PEAK and _LOW_PEAK < heights[b] <= 0:
            for _ in range(_CLIMBS):
                trial = (a + b) / 2 if b - a > c - b else (b + c) / 2
                size = span.size(z, at, trial)
                heights[trial] = float(size[0]) if size else -math.inf
                if heights[trial] > heights[b]:
                    a, b, c = (a, trial, b) if trial < b else (b, trial, c)
                else:
                    a, c = (trial, c) if trial < b else (a, trial)
            if abs(heights[b]) < _LEVEL:
                raise unknown(_UNCLEAR)
    return max(heights.items(), key=lambda item: item[1])


def _at_edge(
    shape: StandardForm, order: Ball, span: RangeSizes, at: Indices, sign: int, close: _Approach
) -> _DivergentTerms | None:
    """The test at an end where |z| tends to 1, from the weight's density in s at the farthest places."""
    z, weight = shape.z, shape.weight
    seen: list[_EdgeDensity] = []
    for place, s in reversed(close):
        beside = place * (1 + 2.0**-16)
        density, gap = span.density(weight, at, place), span.size(_gap(z, sign), at, beside)
        if density is not None and density[0] == arb.neg_inf():
            return None
        if density is not None and gap is not None:
            height = density[0] - abs((-gap[0] - s) / (beside - place)).log() + order * s
            seen.append(_EdgeDensity(place, s, height, density[1]))
        if len(seen) == 3 or (len(seen) == 2 and seen[0].s > _SETTLED):
            break
    if len(seen) < 2 or not seen[0].s > _LEAST_S:
        raise unknown(_UNCLEAR)
    far, near, alternates = seen[0], seen[1], int(sign == -1)
    # On the border a power of log k decides; off it, this measure is huge and has the right sign.
    log_power = (far.height - near.height - alternates * (far.s - near.s)) / (far.s / near.s).log()
    margin = log_power + 1 - alternates
    if margin < _CLEARLY_INSIDE:
        return None
    slope, *before = (float((a.height - b.height) / (a.s - b.s)) for a, b in pairwise(seen))
    tolerance = _SAME_SLOPE * abs(slope - alternates) + _LEVEL
    settled = far.s > _SETTLED or any(abs(b - slope) < tolerance for b in before)
    steady = sign and far.sign == near.sign != 0 and not weight.expr.has(sp.sin, sp.cos)
    if not (margin > _ON_BORDER and settled and steady):
        raise unknown(_UNCLEAR)
    q = order - slope
    factor = _number(far.height, far.sign) * (q.gamma() if q > 0 else 1)
    return _DivergentTerms(0.0, slope - 1, sign, factor, (span, z, far.place))


def _divergence(
    check: ConvergenceCheck, failure: Indices, plan: SumPlan, here: PointValues
) -> Diverges | Unknown:
    """The printed sum diverges if, at some outer indices, its worst parts do not cancel."""
    outer = check.outer[check.passed :]
    parts = [other for other in plan.checks if other.index == check.index]
    if check.index in plan.remaining or any(not p.decisive or p.outer[p.passed :] != outer for p in parts):
        return Unknown(_UNCLEAR)

    def nearby(index: Expr, first: int, last: int | None) -> Sequence[int]:
        return [*([failure[index]] if index in failure else []), first, first + 1, first + 2]

    def every(index: Expr, first: int, last: int | None) -> range:
        if last is None or last - first > _MOST_TUPLES:
            raise unknown(_UNCLEAR)
        return range(first, last + 1)

    # Small indices come first, since a reader checks them more easily. The first tuples hold the failure.
    tuples = list(islice(here.tuples(outer, nearby, {}), 8 * _MOST_TUPLES))
    for at in sorted(tuples, key=lambda at: sum(at.values()))[:_MOST_TUPLES] + tuples[:8]:
        found = []
        for part in parts:
            for full in here.tuples(part.outer[: part.passed], every, at):
                terms = _divergent_terms(part, full, here)
                if terms and (weight := _weight(part, full, here)) != 0:
                    found.append((terms, terms.factor * weight))
        if worst := _uncancelled(found):
            return growth.divergence(Symbol(check.index.name), at, worst.words)
    return Unknown(_UNCLEAR)


def _weight(check: ConvergenceCheck, at: Indices, here: PointValues) -> Ball:
    """The constant in front of the terms' law."""
    shape, variable = check.shape, check.span and check.span[0]
    if here.is_zero(shape.weight, at, variable):
        return 0
    fixed = Factors({b: e for b, e in shape.weight.powers.items() if variable not in (b**e).free_symbols})
    lead = shape.coefficients[-1] if shape.a is None else shape.coefficients[-1] / sp.gamma(shape.a)
    if variable in lead.free_symbols:
        raise unknown(_UNCLEAR)
    return here.value(fixed.expr, at) * here.value(lead, at)


def _uncancelled(found: Sequence[tuple[_DivergentTerms, Ball]]) -> _DivergentTerms | None:
    """The fastest of the divergent parts, each given with its factor, unless its equals may cancel it."""
    if not found:
        return None
    worst = max((terms for terms, _ in found), key=lambda terms: (round(terms.rate, 9), terms.power))
    rivals = [pair for pair in found if pair[0].rate >= worst.rate * (1 - _SAME_RATE)]
    if not worst.rate or len({terms.basis for terms, _ in rivals}) == 1:
        rivals = [pair for pair in rivals if abs(pair[0].power - worst.power) < _SAME_POWER]
    factors = [ball(factor) for _, factor in rivals]
    if len({terms.basis for terms, _ in rivals}) == 1:
        return worst if abs(sum(factors)) > _CANCELLED * max(abs(f).mid() for f in factors) else None
    real = not any(isinstance(factor, acb) for factor in factors)
    return worst if real and (all(f > 0 for f in factors) or all(f < 0 for f in factors)) else None
