"""Sums taken term by term, the inner ones first, each inner sum remembered by the indices it depends on."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

import sympy as sp
from flint import acb, arb, ctx

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.numerics.functions import CHEAP, having
from lawsmith.verification.reference.context import SumRule
from lawsmith.verification.reference.outcomes import (
    BITS_PER_DIGIT,
    Ball,
    Diverges,
    NoValue,
    Outcome,
    Point,
    Undefined,
    Unknown,
    Value,
)
from lawsmith.verification.reference.precision import function_at
from lawsmith.verification.reference.sums.acceleration import condensed_value, series_value
from lawsmith.verification.reference.sums.collapse import depth_of
from lawsmith.verification.reference.sums.growth import (
    FACTORIAL,
    Growth,
    Term,
    far_growth,
    fitted_growth,
    near_growth,
    probe,
)
from lawsmith.verification.reference.sums.products import (
    Product,
    distributed,
    in_gammas,
    linear,
    stirling_law,
)

Indices: TypeAlias = Mapping[Expr, int]

_ELEMENTARY = having(CHEAP)
#: How far beyond its start each index is tried when looking for an inner sum that diverges.
_SCOUTED = (0, 1, 2, 7, 60)
#: Where a sum of sums is sampled for factorial growth.
_SAMPLED = (3, 6, 12, 24, 48, 96)
_INTEGRAL_COST, _SPECIAL_COST = 300, 5


class Budget:
    """A count of the terms that may still be evaluated. Counting, unlike timing, is reproducible."""

    def __init__(self, terms: float) -> None:
        self.left = terms

    def spend(self, cost: float) -> None:
        self.left -= cost * (1 + (ctx.prec / 800) ** 1.5)
        if self.left < 0:
            raise NoValue(Unknown("the series needs more terms than the budget allows"))


def iterated(expr: Expr, point: Point, digits: int, budget: Budget, sums: SumRule) -> Outcome:
    """The value of an expression whose sums run over `Index` symbols, to `digits` if the budget allows."""
    goal = int(digits * BITS_PER_DIGIT) + 8
    best: Value | None = None
    growths: dict[object, Growth | int | None] = {}
    try:
        for attempt in range(5):
            run = _Run(point, goal, goal << attempt, budget, growths, sums)
            with ctx.workprec(3 * run.bits + 64):
                formula = _Formula(expr, (), run)
                if attempt == 0:
                    formula.scout({})
                value = Value(formula({}))
            if not value.ball.is_finite():
                continue
            stalled = best is not None and not 4 * value.ball.rad() < best.ball.rad()
            best = value if best is None or value.ball.rad() < best.ball.rad() else best
            vanishes = best.digits == 0 and best.ball.rad() < arb(2) ** (-goal - 100)
            if best.digits >= digits or stalled or vanishes:
                break
    except NoValue as stop:
        if best is None or not isinstance(stop.outcome, Unknown):
            return stop.outcome
    return best or Unknown("the terms of the series cannot be evaluated precisely enough")


def scouted(expr: Expr, point: Point, terms: float, sums: SumRule) -> Diverges | Undefined | None:
    """A pole among the first terms, or an inner sum that diverges, if a quick look finds one."""
    for look in (_Formula.scout, _Formula.sample):
        try:
            with ctx.workprec(160):
                look(_Formula(expr, (), _Run(point, 16, 16, Budget(terms), {}, sums)), {})
        except NoValue as stop:
            if not isinstance(stop.outcome, Unknown):
                return stop.outcome
    return None


@dataclass(frozen=True)
class _Run:
    """One pass at one precision. Outer sums aim at `goal` bits; inner ones, whose errors grow, at `bits`."""

    point: Point
    goal: int
    bits: int
    budget: Budget
    growths: dict[object, Growth | int | None]
    sums: SumRule

    def function(self, expr: Expr, variables: tuple[Expr, ...]) -> Callable[[Mapping[Expr, Ball]], Ball]:
        used = tuple(v for v in variables if v in expr.free_symbols)
        bound = function_at(expr, used, self.point, int(self.bits / BITS_PER_DIGIT), self.sums)
        return lambda values: bound(*[values[v] for v in used])

    def staged(self, expr: Expr, indices: tuple[Expr, ...]) -> Callable[[Indices], Ball]:
        """Like `function`, but what is free of the last index is computed once for each inner sum."""
        outer = [index for index in indices[:-1] if index in expr.free_symbols]
        if not outer:
            return self.function(expr, indices)
        digits, precision = int(self.bits / BITS_PER_DIGIT), ctx.prec

        @lru_cache(maxsize=2)
        def bound(*values: int) -> Callable[..., Ball]:
            point = self.point.moved(dict(zip(outer, map(Fraction, values), strict=True)))
            with ctx.workprec(precision):
                return function_at(expr, indices[-1:], point, digits, self.sums)

        return lambda at: bound(*[at[index] for index in outer])(at[indices[-1]])


@lru_cache(maxsize=1024)
def _taken_apart(expr: Expr) -> tuple[Expr, Expr, dict[Expr, Expr]]:
    """(the factors without sums, the others with a symbol for each sum, those symbols by sum)."""
    holders: dict[Expr, Expr] = {}

    def replaced(node: Expr) -> Expr:
        if isinstance(node, sp.Sum):
            return holders.setdefault(node, sp.Dummy())
        if (node.is_Add or node.is_Mul or node.is_Pow or isinstance(node, sp.exp | sp.log)) and node.has(
            sp.Sum
        ):
            return node.func(*map(replaced, node.args))
        return node

    factors = sp.Mul.make_args(expr)
    weight = sp.Mul(*(factor for factor in factors if not factor.has(sp.Sum)))
    return weight, sp.Mul(*(replaced(factor) for factor in factors if factor.has(sp.Sum))), holders


class _Formula:
    """An expression in some indices. Where its plain factors vanish, its sums are not looked at."""

    def __init__(self, expr: Expr, indices: tuple[Expr, ...], run: _Run) -> None:
        weight, rest, holders = _taken_apart(expr)
        self.run, self.indices = run, indices
        self.factors, self.plain = sp.Mul.make_args(weight), run.staged(weight, indices)
        self.levels = {holder: _Level(node, indices, run) for node, holder in holders.items()}
        self.rest = None if rest == 1 else run.function(rest, (*indices, *self.levels))

    def weight(self, at: Indices) -> Ball:
        try:
            return self.plain(at)
        except NoValue as stop:
            if not (isinstance(stop.outcome, Undefined) and at):
                raise
            raise NoValue(Undefined(f"{stop.outcome.reason} in the term with {_place(at)}")) from None

    def require_no_pole(self, at: Indices, dense: bool) -> None:
        """For a term far out. A pole that meets a zero is an accident of a rational point."""
        try:
            self.weight(at)
        except NoValue as stop:
            for factor in self.factors:
                with suppress(NoValue):
                    if self.run.function(factor, self.indices)(at).contains(0):
                        return
            if dense and isinstance(stop.outcome, Undefined):
                note = "some term has such a pole for a dense set of parameter values"
                raise NoValue(Undefined(f"{stop.outcome.reason}; {note}")) from None
            raise

    def __call__(self, at: Indices) -> Ball:
        weight = self.weight(at)
        if self.rest is None or weight.is_zero():
            return weight
        return weight * self.rest({**at, **{holder: level(at) for holder, level in self.levels.items()}})

    def scout(self, at: Indices) -> None:
        """Raise `NoValue` if a term has a pole or a sum diverges, at a fraction of the cost of summing."""
        if self.levels and not self.weight(at).is_zero():
            for level in self.levels.values():
                level.scout(at)

    def sample(self, at: Indices) -> None:
        if self.levels and not self.weight(at).is_zero():
            for level in self.levels.values():
                level.sample(at)


class _Level:
    """One summation sign."""

    def __init__(self, node: Expr, outer: tuple[Expr, ...], run: _Run) -> None:
        self.node, self.run = node, run
        self.index, low, high = node.limits[-1]
        self.body = sp.Sum(node.function, *node.limits[:-1]) if len(node.limits) > 1 else node.function
        self.outer = tuple(index for index in outer if index in node.free_symbols)
        self.formula = _Formula(self.body, (*self.outer, self.index), run)
        self.low = run.function(sp.ceiling(low), self.outer)
        self.high = None if high is sp.oo else run.function(sp.floor(high), self.outer)
        self.kind = _kind(self.body, self.index)
        self.integrates = self.body.has(sp.Integral) and not self.body.has(sp.Sum)
        self.cost = _INTEGRAL_COST if self.integrates else _SPECIAL_COST if self.kind == "special" else 1
        self.bits = run.bits if outer else (run.goal + run.bits) // 2
        self.lines = [
            (run.function(slope, self.outer), run.function(start, self.outer))
            for slope, start in (_lines(self.body, self.index) if self.high is None else ())
        ]
        self.values: dict[tuple[int, ...], Ball] = {}
        self.scouted: set[tuple[int, ...]] = set()

    def __call__(self, at: Indices) -> Ball:
        key = tuple(at[index] for index in self.outer)
        if key not in self.values:
            self.values[key] = self._value(dict(zip(self.outer, key, strict=True)))
        return self.values[key]

    def scout(self, at: Indices) -> None:
        at = {index: at[index] for index in self.outer}
        if (key := tuple(at.values())) in self.scouted:
            return
        self.scouted.add(key)
        low = _whole(self.low(at))
        law = self._law(at, low, poles=False)
        steps = [s for s in _SCOUTED if not isinstance(law, int) or s < law]
        for step in steps[:2]:
            self.formula.weight({**at, self.index: low + step})
        for step in [*steps, law - 1] if isinstance(law, int) and law > 0 else steps:
            self.run.budget.spend(1)
            self.formula.scout({**at, self.index: low + step})

    def sample(self, at: Indices) -> None:
        """Raise `NoValue` if a sum whose terms are single series grows like a power of k!."""
        at = {index: at[index] for index in self.outer}
        low, depth = _whole(self.low(at)), depth_of(self.body)
        count = 2 if self.high is None else min(2, _whole(self.high(at)) - low + 1)
        if self.high is None and depth == 1 and max(self._turns(at, low), default=0) < 16:
            term = self._term(at, low)
            probes = [probe(k, term(k), term(k + 1)) for k in _SAMPLED]
            laws = [fitted_growth(probes[:-1]), fitted_growth(probes)]
            rising = all(p.ratio and abs(p.ratio) > 1 for p in probes[-2:])
            if rising and all(law.converges is False and law.words == FACTORIAL for law in laws):
                raise self._divergence(at, laws[-1])
        elif depth > 1:
            for step in range(count):
                self.formula.sample({**at, self.index: low + step})

    def _divergence(self, at: Indices, growth: Growth) -> NoValue:
        place = f" at {_place(at)}" if at else ""
        return NoValue(Diverges(f"the sum over {self.index.name} diverges{place}: its terms {growth.words}"))

    def _term(self, at: Indices, low: int) -> Term:
        def term(k: int) -> Ball:
            self.run.budget.spend(self.cost)
            value = self.formula({**at, self.index: low + k})
            if k == 0 and not self.formula.levels and not value.is_finite() and self.run.bits > self.run.goal:
                # Special functions that fail at twice the precision can take minutes at eight times.
                raise NoValue(Unknown("the terms of the series cannot be evaluated"))
            return value

        return term

    def _value(self, at: Indices) -> Ball:
        low = _whole(self.low(at))
        law, term, name = self._law(at, low, poles=True), self._term(at, low), self.index.name
        if isinstance(law, int):
            return sum(map(term, range(law)), arb(0))
        turn = max((math.ceil(place) + 1 for place in self._turns(at, low)), default=0)
        if law is None:
            return series_value(term, self.bits, None, 700 + 2 * min(turn, 1000), name, turn)
        if self.kind == "elementary" and law.sign == 1 and -12 < law.power < -1 + 1e-9 and turn < 10**4:
            head = sum(map(term, range(turn)), arb(0))
            return head + condensed_value(lambda k: term(turn + k), self.bits, name)
        most = 2000 + 4 * self.bits + 3 * turn if law.power > -math.inf else 10**6
        return series_value(term, self.bits, law, most, name, turn)

    def _law(self, at: Indices, low: int, poles: bool) -> Growth | int | None:
        """The number of terms if the sum ends; else how it converges, or None if that must be watched."""
        if self.high is not None:
            return max(0, _whole(self.high(at)) - low + 1)
        key = (self.node, *at.values())
        if key not in self.run.growths:
            self.run.growths[key] = self._examined(at, low)
        law = self.run.growths[key]
        if poles and not isinstance(law, int):
            for k, dense in self._suspects(at, low):
                self.formula.require_no_pole({**at, self.index: low + k}, dense)
        return law

    def _examined(self, at: Indices, low: int) -> Growth | int | None:
        def weight(k: int) -> Ball:
            return self.formula.weight({**at, self.index: low + k})

        if not self.integrates:
            last = int(max(self._turns(at, low), default=0))
            if not self.body.has(sp.Piecewise) and all(weight(last + k).is_zero() for k in (1, 2, 3, 1001)):
                return last + 1
        if self.kind == "composite":
            return None
        weight(0)
        term = self._term(at, low)
        growth = near_growth(term) if self.kind == "special" else far_growth(term)
        unclear = growth.foreseen if self.kind == "special" else growth.converges is None
        if unclear or (growth.converges is False and growth.power > -math.inf and self._may_fade(at)):
            raise NoValue(Unknown(f"it is not clear whether the sum over {self.index.name} converges"))
        if growth.converges is False:
            raise self._divergence(at, growth)
        return growth if growth.converges else None

    def _may_fade(self, at: Indices) -> bool:
        """Whether a ratio so near 1 that no probe feels it may yet overcome a power of k."""
        for product in distributed(Product.of(self.body), self.index):
            ratio = stirling_law(product, self.index)[0]
            if not (ratio.has(sp.I) and sp.Abs(ratio) == 1):
                size = abs(self.run.function(ratio, self.outer)(at))
                if size > 0.99 and not size >= 1:
                    return True
        return False

    def _slopes(self, at: Indices, low: int) -> Iterator[tuple[float, float]]:
        for slope_of, start_of in self.lines:
            slope, start = complex(acb(slope_of(at))), complex(acb(start_of(at)))
            if slope.real and not slope.imag and not start.imag and math.isfinite(start.real / slope.real):
                yield slope.real, start.real + low * slope.real

    def _turns(self, at: Indices, low: int) -> list[float]:
        """Where an argument of a gamma function, or a denominator, passes through zero."""
        return [1e-9 - start / slope for slope, start in self._slopes(at, low) if start / slope < 1e-9]

    def _suspects(self, at: Indices, low: int) -> Iterator[tuple[int, bool]]:
        """Terms that may have a pole, however far out, and whether any rational slope would give one."""
        yield from ((round(k), False) for k in self._turns(at, low) if abs(k - round(k)) < 1e-6)
        for slope, start in self._slopes(at, low):
            step, first = (Fraction(value).limit_denominator(10**6) for value in (slope, start))
            if slope < 0 and step.denominator > 1 and step.denominator % first.denominator == 0:
                period = step.denominator
                k = int(-first * period) * pow(step.numerator, -1, period) % period
                yield k + period * max(0, math.ceil((-start / slope - k) / period)), period > 12


def _place(at: Indices) -> str:
    return ", ".join(f"{index.name} = {value}" for index, value in at.items())


def _whole(value: Ball) -> int:
    whole = value.unique_fmpz() if value.is_finite() else None
    if whole is None:
        raise NoValue(Unknown("a limit of summation cannot be told from a whole number"))
    return int(whole)


def _moving(expr: Expr, index: Expr) -> Iterator[Expr]:
    """The parts of `expr` that hold `index`, leaving aside what is inside sums and integrals."""
    if index in expr.free_symbols:
        yield expr
        if not isinstance(expr, sp.Sum | sp.Integral):
            for arg in expr.args:
                yield from _moving(arg, index)


@lru_cache(maxsize=1024)
def _kind(body: Expr, index: Expr) -> str:
    """How far out a term can be followed, and how regular it is there."""
    parts = list(_moving(body, index))
    if any(isinstance(part, sp.Sum | sp.Integral) for part in parts) or body.has(sp.Piecewise):
        return "composite"
    if any(isinstance(part, sp.Function) and not isinstance(part, _ELEMENTARY) for part in parts):
        return "special"
    for base, exponent in Product.of(body).powers.items():
        if index not in base.free_symbols:
            regular = linear(exponent, index) is not None
        else:
            pairs = in_gammas(base)
            smooth = all(linear(a, index) for a, _ in pairs) if pairs else base.is_polynomial(index)
            regular = bool(smooth) and index not in exponent.free_symbols
        if not regular:
            return "elementary"
    return "hypergeometric"


@lru_cache(maxsize=1024)
def _lines(body: Expr, index: Expr) -> list[tuple[Expr, Expr]]:
    """(slope, start) of each linear quantity at whose zeros the term may vanish or have a pole."""
    quantities: list[Expr] = []
    for part in _moving(body, index):
        if pairs := in_gammas(part):
            quantities += [argument for argument, _ in pairs]
        elif isinstance(part, sp.log) or (part.is_Pow and not part.exp.is_nonnegative):
            base = part.args[0]
            curved = linear(base, index) is None and base.is_polynomial(index)
            quantities += (
                [f.as_base_exp()[0] for f in sp.Mul.make_args(sp.factor(base))] if curved else [base]
            )
    lines = (linear(quantity, index) for quantity in dict.fromkeys(quantities))
    return [line for line in lines if line and line[0] != 0 and not line[1].has(sp.Sum)]
