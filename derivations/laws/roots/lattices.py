"""Laws on the whole numbers: one given by its mass, and the whole part of a continuous one."""

from __future__ import annotations

import math
from dataclasses import dataclass

import sympy as sp
from flint import arb

from lawsmith.common.errors import InputError
from lawsmith.derivations.laws.calculus import summed_over_x
from lawsmith.derivations.laws.lattice_sums import closed_tails
from lawsmith.derivations.laws.parts import C, Part, Root
from lawsmith.derivations.laws.probing import Point, ends, numeral, rough
from lawsmith.derivations.laws.supports import Support, extended
from lawsmith.derivations.laws.symbols import Expr, Param, x
from lawsmith.derivations.laws.validation import refuse_fault, trial_points, where
from lawsmith.derivations.numerics.balls import Ball

#: So many masses are added up at most, and the sum is taken as complete once its rest seems below this.
_MOST_TERMS, _REST = 300, 1e-10
#: A total further than this from 1 differs from it. So much of an estimated rest may be off.
_APART, _SLACK = 1e-8, 0.2
_FIRST_VALUES = (*range(8), 10, 15, 20, 30, 50, 100, 300, 1000)


@dataclass(frozen=True)
class Discretised(Root[C]):
    @property
    def quantile(self) -> Expr:
        return super().quantile if self.defective else sp.ceiling(self.parts[0].quantile) - 1

    @property
    def mass(self) -> Expr:
        return self.parts[0].mass


def by_mass(name: str, pmf: Expr, params: tuple[Param, ...], support: Support) -> Root[Part]:
    if not (support[0].is_integer and (support[1].is_integer or support[1] == sp.oo)):
        wanted = "must run from a whole number to another, or to oo"
        if support[0] == -sp.oo:
            wanted += "; for a law on all the integers, apply discretise() to a continuous one"
        elif sp.Tuple(*support).free_symbols:
            wanted += "; a parameter there needs integer=True"
        raise InputError(f"the support of {name}, a discrete law, {wanted}")
    refuse_fault(name, _fault, pmf, params, support)
    return Root(name, "pmf", *tails_of_mass(pmf, support), params, support, pmf, discrete=True)


def tails_of_mass(pmf: Expr, support: Support) -> tuple[Expr, Expr]:
    """The cdf and the survival function."""
    if (found := closed_tails(pmf, support)) and found.whole == 1:
        return found.tails()
    cdf = summed_over_x(pmf, support[0], x)
    return cdf, 1 - cdf


def discretised(name: str, part: Part) -> Discretised[Part]:
    if part.is_discrete:
        raise InputError(f"{part.name} is discrete already")
    if not all(end.is_number for end in part.support):
        raise InputError(f"the support of {part.name} moves with a parameter; fix that before discretising")
    low, high = sp.floor(part.support[0]), sp.ceiling(part.support[1]) - 1
    if low == high:
        raise InputError(f"the whole part of {part.name} is always {low}; stretch it first, by transform()")

    def tail(formula: Expr, before: int, after: int) -> Expr:
        """Valid at the ends too, where the formula may have no value."""
        own = zip(part.support, (before, after), (low, high + 1), strict=True)
        first, last = (
            end if end.is_infinite or (end == edge and formula.xreplace({x: end}) == value) else sp.nan
            for end, value, edge in own
        )
        return extended(formula, part.support, (first, last), before, after)

    sf, cdf = tail(part.sf, 1, 0), tail(part.cdf, 0, 1)
    step = sf if sp.count_ops(sf) <= sp.count_ops(cdf) else -cdf
    mass = sp.piecewise_fold(step - step.xreplace({x: x + 1}))
    below, above = (
        formula.xreplace({x: x + 1}) for formula in ((part.cdf, part.sf) if high == sp.oo else (cdf, sf))
    )
    if high == sp.oo and step.has(sp.Piecewise):
        later = (part.sf if step == sf else -part.cdf).xreplace({x: x + 1})
        mass = sp.Piecewise((below, x <= low), (later.xreplace({x: x - 1}) - later, True))
    kind = {"discrete": True, "defective": part.is_defective}
    return Discretised(name, "pmf", below, above, part.params, (low, high), mass, (part,), **kind)


def first_values(support: Support, point: Point) -> list[Point]:
    low, high = map(float, ends(support, point))
    start = int(low) if math.isfinite(low) else min(-4, int(high) - 8) if math.isfinite(high) else -4
    return [{x: start + step, **point} for step in _FIRST_VALUES if start + step <= high]


def _fault(pmf: Expr, params: tuple[Param, ...], support: Support) -> str | None:
    constants = [node for node in pmf.atoms(sp.Sum, sp.Integral) if x not in node.free_symbols]
    for point in trial_points(params):
        low, high = map(float, ends(support, point))
        if low > high:
            return f"its support, from {support[0]} to {support[1]}, is empty{where(point)}"
        known = {node: _constant(node, point) for node in constants}
        if None in known.values() or (mass := pmf.xreplace(known)).has(sp.Sum, sp.Integral):
            continue
        for at in first_values(support, point):
            value = rough(mass, at)
            if value < 0 or (not value.is_finite() and at[x] < low + 8):
                shown = f"{numeral(value)}, below 0," if value < 0 else "not a real number"
                return f"its mass is {shown}{where(at)}"
        total, rest = _total(mass, x, point, int(low), high)
        # A tail that looks like a power may yet fall faster, so the rest can only show a total to be short.
        if total > 1 + _APART or total + (1 + _SLACK) * rest < 1 - _APART:
            sum_ = f"more than {numeral(total)}" if total > 1 and rest > _APART else numeral(total + rest)
            return f"its masses add up to {sum_}, not 1{',' * bool(point)}{where(point)}"
    return None


def _constant(node: Expr, point: Point) -> Expr | None:
    """A normalising sum, if its first terms settle it."""
    index, low, high = node.limits[0]
    if not isinstance(node, sp.Sum) or node.limits[1:]:
        return None
    first, last = map(float, ends((low, high), point))
    total, rest = _total(node.function, index, point, int(first), last) if math.isfinite(first) else (0, 1)
    return sp.Rational(float(total)) if rest < _REST * total else None


def _total(term: Expr, index: Expr, point: Point, low: int, high: float) -> tuple[Ball, Ball]:
    """The sum of the first terms, and an estimate of the rest that is infinite where there is none."""
    total, values = arb(0), []
    for k in range(low, int(min(high, low + _MOST_TERMS)) + 1):
        values.append(rough(term, {**point, index: k}))
        total += values[-1]
        falling = len(values) > 8 and 0 < values[-1] < 0.9 * values[-2] < 0.81 * values[-3]
        if k == high or (falling and values[-1] < _REST * total / 10 and not abs(total - 1) > _APART):
            return total, arb(0)
    # The last terms, taken as a power of k. Where they fall faster, this is too large, and negligible.
    last, middle = values[-1], values[len(values) // 2]
    power = (middle / last).log() / math.log(2) if last > 0 else arb(math.inf)
    if not last > 0 or (power > 2 and last * len(values) < _REST * total):
        return total, arb(0)
    steady = abs((values[len(values) // 4] / middle).log() / math.log(2) / power - 1) < _SLACK / 4
    return total, last * len(values) / (power - 1) if power > 1.5 and steady else arb(math.inf)
