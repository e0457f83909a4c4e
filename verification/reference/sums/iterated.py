"""Sums taken term by term, the inner ones first, each inner sum remembered by the indices it depends on."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache

import sympy as sp
from flint import acb, arb, ctx

from lawsmith.common.messages import Symbol, joined
from lawsmith.derivations.laws.symbols import Expr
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
    unknown,
)
from lawsmith.verification.reference.precision import function_at
from lawsmith.verification.reference.sums import growth, late_changes, products, waves
from lawsmith.verification.reference.sums.acceleration import condensed_value, series_value
from lawsmith.verification.reference.sums.collapse import depth_of
from lawsmith.verification.reference.sums.growth import ROUNDING, Growth, Indices, Term

#: How far beyond its start each index is tried when looking for an inner sum that diverges.
_SCREENED = (0, 1, 2, 7, 60)
#: Where a sum of sums is sampled for factorial growth.
_SAMPLED = (3, 6, 12, 24, 48, 96)
#: What a term with an integral, or with a special function, takes from the budget. A plain one takes 1.
_INTEGRAL_COST, _SPECIAL_COST = 300, 5
#: Cancellation is met by doubling the precision, in at most this many passes.
_PASSES = 5
#: A slope with a longer denominator than this is a drawn value, and not a fraction in the formula.
_PRINTED_DENOMINATOR = 12
#: Roughly the most terms of one sum, if they must be watched, fall like a power of k, or fall faster.
_MOST_WATCHED, _MOST_SLOW, _MOST_FAST = 700, 2000, 10**6
#: A ball around zero is zero, as far as can be told, if it is this many bits narrower than the goal.
_VANISHING_BITS = 100
#: The latest turn that the samples lie clear of, and that is reached by adding terms one by one.
_TURN_SAMPLED, _TURN_ADDED = 16, 10**4
#: Terms that fall faster than this power of k are not condensed.
_STEEP_POWER = -12
#: A ratio above this may hide from the probes, and a turn this near a whole number may be a pole.
_NEARLY_ONE, _NEARLY_WHOLE = 0.99, 1e-6


class Budget:
    """A count of the terms that may still be evaluated. Counting, unlike timing, is reproducible."""

    def __init__(self, terms: float) -> None:
        self.left = terms

    def spend(self, cost: float) -> None:
        # Arithmetic slows down with the precision.
        self.left -= cost * (1 + (ctx.prec / 800) ** 1.5)
        if self.left < 0:
            raise unknown("the series needs more terms than the budget allows")


def iterated(expr: Expr, point: Point, digits: int, budget: Budget, sums: SumRule, head: int = 0) -> Outcome:
    """The value of an expression whose sums run over `SumIndex` symbols, to `digits` if the budget allows.

    Each sum adds its first `head` terms as they are, and is truncated or accelerated only beyond them.
    """
    goal = int(digits * BITS_PER_DIGIT) + 8
    best: Value | None = None
    growths: dict[object, Growth | int | None] = {}
    try:
        for attempt in range(_PASSES):
            run = _Run(point, goal, goal << attempt, budget, growths, sums, head)
            with ctx.workprec(3 * run.bits + 64):
                summand = _Summand(expr, (), run)
                if attempt == 0:
                    summand.inspect(_SingleSum.screen, {})
                value = Value(summand({}))
            if not value.ball.is_finite():
                continue
            stalled = best is not None and not 4 * value.ball.rad() < best.ball.rad()
            best = value if best is None or value.ball.rad() < best.ball.rad() else best
            vanishes = best.digits == 0 and best.ball.rad() < arb(2) ** (-goal - _VANISHING_BITS)
            if best.digits >= digits or stalled or vanishes:
                break
    except NoValue as stop:
        if best is None or not isinstance(stop.outcome, Unknown):
            return stop.outcome
    return best or Unknown("the terms of the series cannot be evaluated precisely enough")


def screened(expr: Expr, point: Point, terms: float, sums: SumRule) -> Diverges | Undefined | None:
    """A pole among the first terms, or an inner sum that diverges, if a quick look finds one."""
    for look in (_SingleSum.screen, _SingleSum.sample):
        try:
            with ctx.workprec(160):
                _Summand(expr, (), _Run(point, 16, 16, Budget(terms), {}, sums)).inspect(look, {})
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
    head: int = 0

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
        opened = products.is_arithmetic(node) and node.has(sp.Sum)
        return node.func(*map(replaced, node.args)) if opened else node

    factors = sp.Mul.make_args(expr)
    weight = sp.Mul(*(factor for factor in factors if not factor.has(sp.Sum)))
    return weight, sp.Mul(*(replaced(factor) for factor in factors if factor.has(sp.Sum))), holders


class _Summand:
    """An expression in some indices. Where its plain factors vanish, its sums are not looked at."""

    def __init__(self, expr: Expr, indices: tuple[Expr, ...], run: _Run) -> None:
        weight, rest, holders = _taken_apart(expr)
        self.run, self.indices = run, indices
        self.factors, self.plain = sp.Mul.make_args(weight), run.staged(weight, indices)
        self.sums = {holder: _SingleSum(node, indices, run) for node, holder in holders.items()}
        self.rest = None if rest == 1 else run.function(rest, (*indices, *self.sums))

    def weight(self, at: Indices) -> Ball:
        try:
            return self.plain(at)
        except NoValue as stop:
            if not (isinstance(stop.outcome, Undefined) and at):
                raise
            reason = joined([stop.outcome.reason, growth.indices_words(at)], " in the term with ")
            raise NoValue(Undefined(reason)) from None

    def require_no_pole(self, at: Indices, dense: bool) -> None:
        """Raise `NoValue` if this term has a pole, unless another factor is zero: that is a coincidence."""
        try:
            self.weight(at)
        except NoValue as stop:
            for factor in self.factors:
                with suppress(NoValue):
                    if self.run.function(factor, self.indices)(at).contains(0):
                        return
            if dense and isinstance(stop.outcome, Undefined):
                note = "some term has such a pole for a dense set of parameter values"
                raise NoValue(Undefined(joined([stop.outcome.reason, note]))) from None
            raise

    def __call__(self, at: Indices) -> Ball:
        weight = self.weight(at)
        if self.rest is None or weight.is_zero():
            return weight
        return weight * self.rest({**at, **{holder: inner(at) for holder, inner in self.sums.items()}})

    def inspect(self, look: Callable[[_SingleSum, Indices], None], at: Indices) -> None:
        if self.sums and not self.weight(at).is_zero():
            for inner in self.sums.values():
                look(inner, at)


class _SingleSum:
    """One summation sign."""

    def __init__(self, node: Expr, outer: tuple[Expr, ...], run: _Run) -> None:
        self.node, self.run = node, run
        self.index, low, high = node.limits[-1]
        self.name = Symbol(self.index.name)
        self.body = sp.Sum(node.function, *node.limits[:-1]) if len(node.limits) > 1 else node.function
        self.outer = tuple(index for index in outer if index in node.free_symbols)
        self.summand = _Summand(self.body, (*self.outer, self.index), run)
        self.low = run.function(sp.ceiling(low), self.outer)
        self.high = None if high is sp.oo else run.function(sp.floor(high), self.outer)
        self.kind = products.regularity(self.body, self.index)
        self.integrates = self.body.has(sp.Integral) and not self.body.has(sp.Sum)
        self.cost = _INTEGRAL_COST if self.integrates else _SPECIAL_COST if self.kind == "special" else 1
        self.bits = run.bits if outer else (run.goal + run.bits) // 2
        self.lines = [
            (run.function(slope, self.outer), run.function(start, self.outer))
            for slope, start in (products.zero_lines(self.body, self.index) if self.high is None else ())
        ]
        gaps = late_changes.switches_in(self.body, self.index) if self.high is None else ()
        self.switches = [run.function(gap, self.summand.indices) for gap in gaps]
        self.spectra = waves.spectra(self.body, self.index) if self.high is None else {}
        self.values: dict[tuple[int, ...], Ball] = {}
        self.screened: set[tuple[int, ...]] = set()

    def __call__(self, at: Indices) -> Ball:
        key = tuple(at[index] for index in self.outer)
        if key not in self.values:
            self.values[key] = self._value(dict(zip(self.outer, key, strict=True)))
        return self.values[key]

    def screen(self, at: Indices) -> None:
        """Raise `NoValue` if a term has a pole or a sum diverges, at a fraction of the cost of summing."""
        at = {index: at[index] for index in self.outer}
        if (key := tuple(at.values())) in self.screened:
            return
        self.screened.add(key)
        low = _whole(self.low(at))
        law = self._law(at, low, poles=False)
        steps = [s for s in _SCREENED if not isinstance(law, int) or s < law]
        for step in steps[:2]:
            self.summand.weight({**at, self.index: low + step})
        for step in [*steps, law - 1] if isinstance(law, int) and law > 0 else steps:
            self.run.budget.spend(1)
            self.summand.inspect(_SingleSum.screen, {**at, self.index: low + step})

    def sample(self, at: Indices) -> None:
        """Raise `NoValue` if a sum whose terms are single series grows like a power of k!."""
        at = {index: at[index] for index in self.outer}
        low, depth = _whole(self.low(at)), depth_of(self.body)
        count = 2 if self.high is None else min(2, _whole(self.high(at)) - low + 1)
        if self.high is None and depth == 1 and max(self._turns(at, low), default=0) < _TURN_SAMPLED:
            term = self._term(at, low)
            probes = [growth.probe(k, term(k), term(k + 1)) for k in _SAMPLED]
            laws = [growth.fitted_growth(probes[:-1]), growth.fitted_growth(probes)]
            rising = all(p.ratio and abs(p.ratio) > 1 for p in probes[-2:])
            if rising and all(law.factorial for law in laws):
                raise NoValue(growth.divergence(self.name, at, laws[-1].words))
        elif depth > 1:
            for step in range(count):
                self.summand.inspect(_SingleSum.sample, {**at, self.index: low + step})

    def _term(self, at: Indices, low: int) -> Term:
        def term(k: int) -> Ball:
            self.run.budget.spend(self.cost)
            value = self.summand({**at, self.index: low + k})
            if k == 0 and not self.summand.sums and not value.is_finite() and self.run.bits > self.run.goal:
                # Special functions that fail at twice the precision can take minutes at eight times.
                raise unknown("the terms of the series cannot be evaluated")
            return value

        return term

    def _value(self, at: Indices) -> Ball:
        low = _whole(self.low(at))
        law, term, name = self._law(at, low, poles=True), self._term(at, low), self.name
        if isinstance(law, int):
            return sum(map(term, range(law)), arb(0))
        turn = max((math.ceil(place) + 1 for place in self._turns(at, low)), default=0)
        switch, reach = self._last_switch(at, low), self.run.head
        if self.spectra:
            return self._of_waves(at, low, turn, max(reach, switch))
        if law is None:
            # Terms that are watched must all follow one law.
            head, turn = sum(map(term, range(switch)), arb(0)), max(0, turn - switch)
            most = _MOST_WATCHED + 2 * min(turn, 1000)
            return head + series_value(lambda k: term(switch + k), self.bits, None, most, name, turn, reach)
        reach = max(reach, switch, self._last_hump(term, law))
        # Slowly falling terms of one sign may hold logarithms, which mislead extrapolation.
        slow = _STEEP_POWER < law.power < -1 + ROUNDING
        plain = self.kind == "elementary" and turn < _TURN_ADDED
        if plain and ((law.sign == 1 and slow) or growth.is_long(law, self.bits)):
            first = max(turn, reach)
            head = sum(map(term, range(first)), arb(0))
            found = head + condensed_value(lambda k: term(first + k), self.bits, name)
            if slow or found.rel_accuracy_bits() > self.bits / 2:
                return found
        most = _MOST_SLOW + 4 * self.bits + 3 * max(turn, reach) if law.power > -math.inf else _MOST_FAST
        return series_value(term, self.bits, law, most, name, turn, reach)

    def _last_switch(self, at: Indices, low: int) -> int:
        def along(gap: Callable[[Indices], Ball]) -> Term:
            return lambda k: gap({**at, self.index: low + k})

        found = max((late_changes.last_switch(along(gap)) for gap in self.switches), default=0)
        if found > _TURN_ADDED:
            raise unknown("the terms of the sum over {k} change their law too late", k=self.name)
        return found

    def _last_hump(self, term: Term, law: Growth) -> int:
        """Looked for in an outermost sum only, and not among slow terms whose size keeps wavering."""
        steady = self.kind == "elementary" and (law.sign or law.power == -math.inf)
        rivals = steady and not self.outer and late_changes.has_rival_parts(self.body, self.index)
        return late_changes.last_hump(term, self.bits) if rivals else 0

    def _amplitude(self, expr: Expr, at: Indices, low: int) -> Term:
        value = self.run.function(expr, self.summand.indices)

        @cache
        def term(k: int, precision: int) -> Ball:
            self.run.budget.spend(self.cost)
            return value({**at, self.index: low + k})

        return lambda k: term(k, ctx.prec)

    def _wave_law(self, amplitude: Expr, at: Indices, low: int) -> Growth:
        key = (self.node, amplitude, *at.values())
        if not isinstance(law := self.run.growths.get(key), Growth):
            law = self.run.growths[key] = waves.wave_growth(self._amplitude(amplitude, at, low))
        if law.converges:
            return law
        # Waves on several amplitudes may cancel, and a sine may vanish at every whole number.
        alone = len(self.spectra) == 1 and not self._term(at, low)(_SAMPLED[-1] + 1).contains(0)
        if law.converges is False and alone and (law.power == -math.inf or not self._may_fade(at)):
            raise NoValue(growth.divergence(self.name, at, law.words))
        raise unknown("it is not clear whether the sum over {k} converges", k=self.name)

    def _of_waves(self, at: Indices, low: int, turn: int, reach: int) -> Ball:
        total = acb(0)
        for amplitude, spectrum in self.spectra.items():
            term = self._amplitude(amplitude, at, low)
            for frequency, coefficient in spectrum.items():
                if frequency == 0:
                    part = self._without_waves(amplitude, at)
                else:
                    pace = self.run.function(frequency, self.outer)(at)
                    law = self._wave_law(amplitude, at, low)
                    part = waves.wave_value(term, law, pace, self.bits, self.name, turn, reach)
                    part *= acb(0, pace * low).exp()
                total += self.run.function(coefficient, self.outer)(at) * part
        is_real = not self.body.has(sp.I) and total.imag.contains(0)
        return total.real if is_real else total

    def _without_waves(self, amplitude: Expr, at: Indices) -> Ball:
        try:
            return _SingleSum(sp.Sum(amplitude, self.node.limits[-1]), self.outer, self.run)(at)
        except NoValue:
            if len(self.spectra) == 1:
                raise
            raise unknown("it is not clear whether the sum over {k} converges", k=self.name) from None

    def _law(self, at: Indices, low: int, poles: bool) -> Growth | int | None:
        """The number of terms if the sum ends; else how it converges, or None if that must be watched."""
        if self.high is not None:
            return max(0, _whole(self.high(at)) - low + 1)
        key = (self.node, *at.values())
        if key not in self.run.growths:
            self.run.growths[key] = self._examined(at, low)
        law = self.run.growths[key]
        if poles and not isinstance(law, int):
            for k, dense in self._possible_poles(at, low):
                self.summand.require_no_pole({**at, self.index: low + k}, dense)
        return law

    def _examined(self, at: Indices, low: int) -> Growth | int | None:
        def weight(k: int) -> Ball:
            return self.summand.weight({**at, self.index: low + k})

        if not self.integrates:
            last = int(max([*self._turns(at, low), self._last_switch(at, low) - 1, 0]))
            settled = late_changes.comes_to_one_case(self.body, self.index)
            if settled and all(weight(last + k).is_zero() for k in (1, 2, 3, 1001)):
                return last + 1
        if self.kind == "composite":
            return None
        weight(0)
        if self.spectra:
            waving = (part for part, spectrum in self.spectra.items() if any(f != 0 for f in spectrum))
            laws = [self._wave_law(amplitude, at, low) for amplitude in waving]
            return laws[0]
        term = self._term(at, low)
        law = growth.near_growth(term) if self.kind == "special" else growth.far_growth(term)
        unclear = law.premature if self.kind == "special" else law.converges is None
        if unclear or (law.converges is False and law.power > -math.inf and self._may_fade(at)):
            raise unknown("it is not clear whether the sum over {k} converges", k=self.name)
        if law.converges is False:
            raise NoValue(growth.divergence(self.name, at, law.words))
        return law if law.converges else None

    def _may_fade(self, at: Indices) -> bool:
        """Whether a ratio so near 1 that no probe shows it may yet overcome a power of k."""
        # So may exp(-k**b), which for a small b passes for a power as far as the probes go.
        exponents = sp.Tuple(*(node.exp for node in self.body.atoms(sp.Pow, sp.exp)))
        powers = (node.exp for node in exponents.atoms(sp.Pow) if node.base.has(self.index))
        if any(not power.is_Number or 0 < power < 1 for power in powers):
            return True
        for product in products.distributed(products.Factors.of(self.body), self.index):
            ratio = products.stirling_law(product, self.index)[0]
            if not (ratio.has(sp.I) and sp.Abs(ratio) == 1):
                size = abs(self.run.function(ratio, self.outer)(at))
                if size > _NEARLY_ONE and not size >= 1:
                    return True
        return False

    def _slopes(self, at: Indices, low: int) -> Iterator[tuple[float, float]]:
        for slope_of, start_of in self.lines:
            slope, start = complex(acb(slope_of(at))), complex(acb(start_of(at)))
            if slope.real and not slope.imag and not start.imag and math.isfinite(start.real / slope.real):
                yield slope.real, start.real + low * slope.real

    def _turns(self, at: Indices, low: int) -> list[float]:
        """Where an argument of a gamma function, or a denominator, passes through zero."""
        return [
            ROUNDING - start / slope for slope, start in self._slopes(at, low) if start / slope < ROUNDING
        ]

    def _possible_poles(self, at: Indices, low: int) -> Iterator[tuple[int, bool]]:
        """Terms that may have a pole, however far out, and whether any rational slope would give one."""
        yield from ((round(k), False) for k in self._turns(at, low) if abs(k - round(k)) < _NEARLY_WHOLE)
        for slope, start in self._slopes(at, low):
            step, first = (Fraction(value).limit_denominator(10**6) for value in (slope, start))
            if slope < 0 and step.denominator > 1 and step.denominator % first.denominator == 0:
                period = step.denominator
                k = int(-first * period) * pow(step.numerator, -1, period) % period
                k += period * max(0, math.ceil((-start / slope - k) / period))
                yield k, period > _PRINTED_DENOMINATOR


def _whole(value: Ball) -> int:
    whole = value.unique_fmpz() if value.is_finite() else None
    if whole is None:
        raise unknown("a limit of summation cannot be told from a whole number")
    return int(whole)
