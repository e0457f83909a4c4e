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

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.numerics.plain import ball, whole
from lawsmith.verification.reference.outcomes import Ball, Diverges, NoValue, Unknown
from lawsmith.verification.reference.sums.collapse import TURN, Duty, Limit, Need, Plan
from lawsmith.verification.reference.sums.factor_sizes import OUTWARD, PRECISION, Indices, Site, Span, is_zero
from lawsmith.verification.reference.sums.growth import algebraic_words
from lawsmith.verification.reference.sums.products import Product, indices_in

#: Exponents are linear in the outer indices, so the corners of their range decide. A prime keeps a
#: rational multiple of the far index off the whole numbers.
_CORNERS = (0, 1, 2, 1_000_003)
_MOST_TUPLES = 400
#: Beyond this value of s, the weight has taken on its final power.
_SETTLED = 1e7
#: The circle is tried at this many places, so a ratio must stay clear of 1 by a margin.
_TURNS, _MARGIN = 12, 0.8
_UNCLEAR = "the convergence of a collapsed sum cannot be told"


@dataclass(frozen=True)
class _Excess:
    """Terms that do not add up: they behave like `factor * (sign * exp(rate))**k * k**power`."""

    rate: float
    power: float
    sign: int
    factor: Ball = 1
    #: Factors can be added only if they were read at the same place of the same integral.
    basis: object = None

    @property
    def words(self) -> str:
        if self.rate > 700:
            return "grow without bound"
        return f"grow like {math.exp(self.rate):.4g}^k" if self.rate else algebraic_words(self.power)


class _Level(NamedTuple):
    """The weight's density in s, times exp(order * s), at one place."""

    place: float
    s: Ball
    height: Ball
    sign: int


def standing(plan: Plan, site: Site) -> Diverges | Unknown | None:
    """None if the plan is right at the point; `Diverges` if the printed sum diverges there."""
    try:
        with ctx.workprec(PRECISION):
            if not all(_is_met(need, site) for need in plan.needs):
                return Unknown("an integral representation does not hold here")
            for duty in plan.duties:
                if duty.crossed and not _is_uniform(duty, site):
                    return Unknown("the order of two sums cannot be changed here")
                for at in _breaches(duty, site):
                    return _divergence(duty, at, plan, site)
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


def _corners(index: Expr, first: int, last: int | None) -> list[int]:
    if last is None:
        return [first + step for step in _CORNERS]
    return sorted({first, first + 1, last})


def _moving(product: Product, span: Limit | None) -> list[Expr]:
    factors = product.powers.items() if span else ()
    return [part for pair in factors if span and any(p.has(span[0]) for p in pair) for part in pair]


def _is_met(need: Need, site: Site) -> bool:
    for quantity in need.positive:
        if not quantity.is_positive:
            for at in site.tuples(_relevant(need.outer, [quantity]), _corners, {}):
                if isinstance(value := site.value(quantity, at), acb) or not value > 0:
                    return False
    if need.given is None or need.span is None:
        return True
    span = site.span(need.span)
    for at in site.tuples(_relevant(need.outer, _moving(need.given, need.span)), _corners, {}):
        for end in (-1, 1):
            place, (height, _) = next(span.farthest(need.given, at, end), (0.0, (arb(0), 0)))
            if not height + math.log(1 + abs(place)) < -30:
                return False
    return True


def _is_uniform(duty: Duty, centre: Site) -> bool:
    """Whether the series converges all round the circle of the sum that was taken before it."""
    z = duty.shape.z
    for step in range(_TURNS):
        site = Site(centre.point.moved({TURN: acb(arb(2 * step) / _TURNS).exp_pi_i()}), centre.sums)
        for at in site.tuples(_relevant(duty.outer, [z]), _corners, {}):
            if duty.span and z.has(duty.span[0]):
                span = site.span(duty.span)
                sizes = [span.size(z, at, end * place) for end in (-1, 1) for place in OUTWARD[:8]]
                heights = [size[0] if size else arb("inf") for size in sizes]
            else:
                heights = [ball(abs(site.value(z, at))).upper().log()]
            bound = 20 if duty.shape.a is None else math.log(_MARGIN)
            if not all(height < bound for height in heights):
                return False
    return True


def _breaches(duty: Duty, site: Site) -> Iterator[Indices]:
    """Values of the outer indices at which the series fails its test."""
    shape = duty.shape
    parts = [shape.z, *([] if shape.a is None else [shape.a]), *_moving(shape.weight, duty.span)]
    limits = _relevant(duty.outer, parts)
    excused = False
    for at in site.tuples(limits, _corners, {}):
        if _excess(duty, at, site):
            if not is_zero(site, shape.weight, at, duty.span and duty.span[0]):
                yield at
            excused = True
    if excused:
        # An outer sum ends by itself, so its last terms are no corners.
        def steps(index: Expr, first: int, last: int | None) -> range:
            return range(first, first + 41)

        for at in site.tuples(limits, steps, {}) if len(limits) < 3 else ():
            if not is_zero(site, shape.weight, at, duty.span and duty.span[0]):
                if _excess(duty, at, site):
                    yield at
                if max(at.values(), default=0) >= 40:
                    raise NoValue(Unknown(_UNCLEAR))
        if len(limits) >= 3:
            raise NoValue(Unknown(_UNCLEAR))


def _excess(duty: Duty, at: Indices, site: Site) -> _Excess | None:
    """How the series diverges at these outer indices, if it does and its weight is not zero."""
    shape = duty.shape
    span = site.span(duty.span) if duty.span and shape.z.has(duty.span[0]) else None
    if shape.a is None:
        return _exponential(shape.z, shape.weight, span, at) if span else None
    if duty.span and shape.a.has(duty.span[0]):
        raise NoValue(Unknown(_UNCLEAR))
    if (count := whole(site.value(shape.a, at))) is not None and count <= 0:
        return None
    order = acb(site.value(shape.order, at)).real
    if span:
        return _under_integral(duty, order, span, at)
    z = site.value(shape.z, at)
    if abs(z) < 1:
        return None
    sign = 0 if isinstance(z, acb) else 1 if z > 0 else -1
    if abs(z) > 1:
        return _Excess(max(float(ball(abs(z)).log()), 1e-300), float(order) - 1, sign)
    bound = int(sign == -1)
    if abs(z) == 1 and order < bound:
        return None
    if abs(z) == 1 and order >= bound:
        return _Excess(0.0, float(order) - 1, sign)
    raise NoValue(Unknown(_UNCLEAR))


def _exponential(z: Expr, weight: Product, span: Span, at: Indices) -> _Excess | None:
    """The exponential series may be integrated term by term if the weight outweighs exp|z|."""
    for end in (-1, 1):
        for place, (height, sign) in span.farthest(weight, at, end):
            if (size := span.size(z, at, place)) is None:
                continue
            lead = size[0] - (-height).log() if height < 0 else size[0] - 20
            if lead < -1e-6 or size[0] == arb.neg_inf() or height == arb.neg_inf():
                break
            if lead > 1e-6 and height < 0 and sign and abs(place) > 12:
                return _Excess(min(float(lead), 1e300), 0.0, size[1], arb(sign), (span, z, place))
            raise NoValue(Unknown(_UNCLEAR))
        else:
            raise NoValue(Unknown(_UNCLEAR))
    return None


def _under_integral(duty: Duty, order: Ball, span: Span, at: Indices) -> _Excess | None:
    z, weight = duty.shape.z, duty.shape.weight
    heights: dict[float, float] = {}
    edges = []
    for end in (-1, 1):
        close: list[tuple[float, Ball]] = []
        sign = 0
        for place in (end * t for t in OUTWARD):
            if (size := span.size(z, at, place)) is None:
                if abs(place) < 3:
                    raise NoValue(Unknown(_UNCLEAR))
                break
            heights[place], sign = float(size[0]), size[1]
            if abs(heights[place]) > 0.5:
                close = []
            elif gap := span.size(_gap(z, sign), at, place):
                heights[place] = max(heights[place], 1e-9) if gap[1] < 0 else min(heights[place], 0.0)
                close.append((place, -gap[0]))
            elif abs(place) < 20:
                raise NoValue(Unknown(_UNCLEAR))
            if abs(heights[place]) > 1e9 or (
                len(close) > 1 and close[-1][1] > _SETTLED and close[-2][1] > 50
            ):
                break
        if len(close) > 1 and close[-1][1] > max(close[-2][1] + 1, 20):
            edges.append((sign, close))
    place, top = _summit(heights, z, span, at)
    if top > 0:
        density, size = span.density(weight, at, place), span.size(z, at, place)
        if density is None or size is None or weight.expr.has(sp.sin, sp.cos):
            raise NoValue(Unknown(_UNCLEAR))
        return _Excess(top, float(order) - 1, size[1], _number(*density), (span, z, place))
    found = [_at_edge(z, weight, order, span, at, *edge) for edge in edges if duty.exchanged]
    return max(filter(None, found), key=lambda excess: excess.power, default=None)


def _gap(z: Expr, sign: int) -> Expr:
    return 1 - sign * z if sign else 1 - sp.Abs(z, evaluate=False)


def _number(height: Ball, sign: int) -> Ball:
    return sign * height.exp() if abs(height) < 1e15 else arb(sign)


def _summit(heights: dict[float, float], z: Expr, span: Span, at: Indices) -> tuple[float, float]:
    """The highest |z|, climbing any peak that lies between the places tried."""
    places = sorted(heights)
    for a, b, c in zip(places, places[1:], places[2:], strict=False):
        if heights[b] > max(heights[a], heights[c]) + 1e-8 and -3 < heights[b] <= 0:
            for _ in range(24):
                trial = (a + b) / 2 if b - a > c - b else (b + c) / 2
                size = span.size(z, at, trial)
                heights[trial] = float(size[0]) if size else -math.inf
                if heights[trial] > heights[b]:
                    a, b, c = (a, trial, b) if trial < b else (b, trial, c)
                else:
                    a, c = (trial, c) if trial < b else (a, trial)
            if abs(heights[b]) < 1e-6:
                raise NoValue(Unknown(_UNCLEAR))
    return max(heights.items(), key=lambda item: item[1])


def _at_edge(
    z: Expr, weight: Product, order: Ball, span: Span, at: Indices, sign: int, close: list[tuple[float, Ball]]
) -> _Excess | None:
    """The test at an end where |z| tends to 1, from the weight's density in s at the farthest places."""
    seen: list[_Level] = []
    for place, s in reversed(close):
        beside = place * (1 + 2.0**-16)
        density, gap = span.density(weight, at, place), span.size(_gap(z, sign), at, beside)
        if density is not None and density[0] == arb.neg_inf():
            return None
        if density is not None and gap is not None:
            height = density[0] - abs((-gap[0] - s) / (beside - place)).log() + order * s
            seen.append(_Level(place, s, height, density[1]))
        if len(seen) == 3 or (len(seen) == 2 and seen[0].s > _SETTLED):
            break
    if len(seen) < 2 or not seen[0].s > 15:
        raise NoValue(Unknown(_UNCLEAR))
    far, near, alternates = seen[0], seen[1], int(sign == -1)
    # On the border a power of log k decides; off it, this measure is huge and has the right sign.
    log_power = (far.height - near.height - alternates * (far.s - near.s)) / (far.s / near.s).log()
    margin = log_power + 1 - alternates
    if margin < -0.05:
        return None
    slope, *before = (float((a.height - b.height) / (a.s - b.s)) for a, b in pairwise(seen))
    settled = far.s > _SETTLED or any(abs(b - slope) < 0.1 * abs(slope - alternates) + 1e-6 for b in before)
    steady = sign and far.sign == near.sign != 0 and not weight.expr.has(sp.sin, sp.cos)
    if not (margin > -1e-3 and settled and steady):
        raise NoValue(Unknown(_UNCLEAR))
    q = order - slope
    factor = _number(far.height, far.sign) * (q.gamma() if q > 0 else 1)
    return _Excess(0.0, slope - 1, sign, factor, (span, z, far.place))


def _divergence(duty: Duty, breach: Indices, plan: Plan, site: Site) -> Diverges | Unknown:
    """The printed sum diverges if, at some outer indices, its worst parts do not cancel."""
    outer = duty.outer[duty.passed :]
    parts = [other for other in plan.duties if other.index == duty.index]
    if duty.index in plan.sealed or any(not p.decisive or p.outer[p.passed :] != outer for p in parts):
        return Unknown(_UNCLEAR)

    def nearby(index: Expr, first: int, last: int | None) -> Sequence[int]:
        return [*([breach[index]] if index in breach else []), first, first + 1, first + 2]

    def every(index: Expr, first: int, last: int | None) -> range:
        if last is None or last - first > _MOST_TUPLES:
            raise NoValue(Unknown(_UNCLEAR))
        return range(first, last + 1)

    # Small indices come first, since a reader checks them more easily. The first tuples hold the breach.
    tuples = list(islice(site.tuples(outer, nearby, {}), 8 * _MOST_TUPLES))
    for at in sorted(tuples, key=lambda at: sum(at.values()))[:_MOST_TUPLES] + tuples[:8]:
        found = []
        for part in parts:
            for full in site.tuples(part.outer[: part.passed], every, at):
                if (excess := _excess(part, full, site)) and (weight := _weight(part, full, site)) != 0:
                    found.append((excess, excess.factor * weight))
        if worst := _uncancelled(found):
            place = ", ".join(f"{limit[0].name} = {at[limit[0]]}" for limit in reversed(outer))
            where = f" at {place}" if place else ""
            return Diverges(f"the sum over {duty.index.name} diverges{where}: its terms {worst.words}")
    return Unknown(_UNCLEAR)


def _weight(duty: Duty, at: Indices, site: Site) -> Ball:
    """The constant in front of the terms' law."""
    shape, variable = duty.shape, duty.span and duty.span[0]
    if is_zero(site, shape.weight, at, variable):
        return 0
    fixed = Product({b: e for b, e in shape.weight.powers.items() if variable not in (b**e).free_symbols})
    lead = shape.coefficients[-1] if shape.a is None else shape.coefficients[-1] / sp.gamma(shape.a)
    if variable in lead.free_symbols:
        raise NoValue(Unknown(_UNCLEAR))
    return site.value(fixed.expr, at) * site.value(lead, at)


def _uncancelled(found: Sequence[tuple[_Excess, Ball]]) -> _Excess | None:
    if not found:
        return None
    worst = max((excess for excess, _ in found), key=lambda excess: (round(excess.rate, 9), excess.power))
    rivals = [pair for pair in found if pair[0].rate >= worst.rate * (1 - 1e-2)]
    if not worst.rate or len({excess.basis for excess, _ in rivals}) == 1:
        rivals = [pair for pair in rivals if abs(pair[0].power - worst.power) < 1e-4]
    factors = [ball(factor) for _, factor in rivals]
    if len({excess.basis for excess, _ in rivals}) == 1:
        return worst if abs(sum(factors)) > 1e-3 * max(abs(factor).mid() for factor in factors) else None
    real = not any(isinstance(factor, acb) for factor in factors)
    return worst if real and (all(f > 0 for f in factors) or all(f < 0 for f in factors)) else None
