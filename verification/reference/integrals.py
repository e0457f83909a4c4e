"""Definite integrals: cut at kinks and poles, check that each piece exists, find its mass, integrate."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

import sympy as sp
from flint import arb, ctx, fmpq

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.numerics.ladder import Ladder
from lawsmith.derivations.numerics.plain import ZERO, Number, Operations, Pole
from lawsmith.derivations.numerics.programs import Values
from lawsmith.verification.reference import features
from lawsmith.verification.reference.context import Compiler, Context, in_order
from lawsmith.verification.reference.landscape import Landscape, Peak, grid
from lawsmith.verification.reference.outcomes import Ball, Diverges, NoValue, Undefined, Unknown
from lawsmith.verification.reference.quadrature import integrate, widened
from lawsmith.verification.reference.roots import T, mapping, refined

_CENTRE, _SPREAD = sp.Dummy("centre", real=True), sp.Dummy("spread", positive=True)


class IntegralNode:
    def __init__(self, node: Expr, compile: Compiler) -> None:
        *inner, outer = node.limits
        if len(outer) != 3:
            raise NoValue(Undefined(f"the integral over {outer[0]} has no limits"))
        self.body = sp.Integral(node.function, *inner) if inner else node.function
        self.variable, self._low, self._high = outer
        self.compile = compile
        self.symbols: Sequence[Expr] = in_order(node.free_symbols)
        self.bumps = features.bumps(self.body, self.variable)
        self.waves = features.waves(self.body, self.variable)
        self.nested = features.is_costly(self.body, self.variable)
        self._roots, self._switches = features.breaks(self.body, self.variable)

    def __call__(self, operations: Operations, context: Context, values: Values) -> Number:
        with ctx.workprec(context.precision):
            low, high = (self._number(end, values, context) for end in (self._low, self._high))
            if low == high or self._low == self._high:
                return ZERO
            backward = bool(low > high)
            ends = (self._high, self._low) if backward else (self._low, self._high)
            values = dict(values)
            cuts = self._cuts(*ends, values, context)
            total, failures = arb(0), []
            for a, b in pairwise([ends[0], *cuts, ends[1]]):
                try:
                    total += _Piece(self, a, b, values, context).integral()
                except NoValue as failure:
                    failures.append(failure.outcome)
            if infinite := [failure for failure in failures if isinstance(failure, Diverges)]:
                agreed = len(infinite) == len(failures) and len({failure.sign for failure in infinite}) == 1
                raise NoValue(Diverges(infinite[0].reason, agreed * infinite[0].sign * (-1) ** backward))
            if failures:
                raise NoValue(failures[0])
            return -total if backward else total

    def _number(self, expr: Expr, values: Values, context: Context) -> Ball:
        if expr in (sp.oo, -sp.oo):
            return arb(float(expr))
        found = Ladder(self.compile(expr), values, context.inner(), ctx.prec).value(bits=context.bits)
        if not isinstance(found, arb):
            raise NoValue(Undefined("a limit of the integral is not real"))
        if not found.is_finite():
            raise NoValue(Unknown("a limit of the integral cannot be evaluated"))
        return found

    def _cuts(self, low: Expr, high: Expr, values: dict[Expr, Number], context: Context) -> list[Expr]:
        """The inner points at which the integrand is not smooth. Those found by search join `values`."""
        first, last = self._number(low, values, context), self._number(high, values, context)
        places = []
        for root in (*self._roots, *([sp.S.Zero] if low.is_infinite and high.is_infinite else [])):
            try:
                places.append((self._number(root, values, context), root))
            except (Pole, NoValue):
                continue
        for switch in self._switches:
            for place in self._crossings(switch, low, high, values, context):
                name = features.cut_symbol(len(places))
                values[name] = place.mid().fmpq()
                places.append((place, name))
        kept: list[tuple[Ball, Expr]] = []
        for place, name in places:
            if first < place < last and not any(place.overlaps(other) for other, _ in kept):
                kept.append((place, name))
        return [name for _, name in sorted(kept, key=lambda pair: pair[0].mid())]

    def _crossings(
        self, switch: Expr, low: Expr, high: Expr, values: Values, context: Context
    ) -> Iterator[Ball]:
        ends, place, _ = mapping(low, high)
        definitions = (*ends, (self.variable, place))
        function, position = (
            Ladder(self.compile(expr, (T,), definitions), values, context.inner(), ctx.prec)
            for expr in (switch, self.variable)
        )
        steps = sorted({*grid(far=False), *(k / 8 + 0.0205078125 for k in range(-32, 33))})
        signs = [(t, found[1]) for t in steps if (found := function.size(arb(t))) and found[1]]
        for (a, left), (b, right) in pairwise(signs):
            if left != right:
                root = refined(lambda t: function.value(t, bits=24), arb(a), arb(b), ctx.prec - 40)
                if (found := position.value(root, bits=context.bits)).is_finite():
                    yield found


class _Piece:
    """The integral over a range, finite at one end at least, inside which the integrand is smooth."""

    def __init__(self, node: IntegralNode, low: Expr, high: Expr, values: Values, context: Context) -> None:
        self._node, self._low, self._high = node, low, high
        self._values, self._context = values, context
        ends, place, self._slope = mapping(low, high)
        self._definitions = (*ends, (node.variable, place))
        self._depth = context.digits * math.log(10) + 6

    def _ladder(self, expr: Expr, values: Values | None = None) -> Ladder:
        program = self._node.compile(expr, (T,), self._definitions)
        return Ladder(program, values or self._values, self._context.inner(), ctx.prec, 3 * ctx.prec)

    def _weighted(self, expr: Expr, values: Values | None = None) -> Ladder:
        return self._ladder(sp.Mul(expr, self._slope, evaluate=False), values)

    def integral(self) -> Ball:
        node = self._node
        wild = {end: self._wild(end) for end in (-1, 1)}
        if wild[-1] or wild[1]:
            return self._oscillating(wild)
        integrand = self._weighted(node.body)
        land = Landscape(lambda t: _size(integrand, t), far=not node.nested)
        self._require_finite(land, (-1, 1))
        return self._sum(integrand, land)

    def _require_finite(self, land: Landscape, ends: Sequence[int]) -> None:
        failures = []
        for end in ends:
            try:
                land.require_finite_mass(end, self._name(end))
            except NoValue as failure:
                failures.append(failure.outcome)
        infinite = [failure for failure in failures if isinstance(failure, Diverges)]
        if len({failure.sign for failure in infinite}) > 1:
            raise NoValue(Diverges(infinite[0].reason))
        if failures:
            raise NoValue((infinite or failures)[0])

    def _name(self, end: int) -> str:
        limit = self._high if end > 0 else self._low
        if limit.is_infinite:
            return "infinity" if end > 0 else "minus infinity"
        return str(limit) if limit.is_Rational else "a singular point" if limit.is_Dummy else "an end point"

    @cached_property
    def _landmarks(self) -> list[Peak]:
        """Narrow peaks of single terms, which the other terms can hide from the grid."""
        found = []
        for term in self._node.bumps:
            ladder = self._ladder(term)
            try:
                found += Landscape(lambda t, f=ladder: _size(f, t), far=False).peaks()  # type: ignore[misc]
            except NoValue:
                continue
        return [peak for peak in found if peak.width < 0.25]

    def _peaks(self, land: Landscape) -> list[Peak]:
        peaks = land.peaks()
        for mark in self._landmarks:
            height = land.height(mark.place)
            seen = any(abs(p.place - mark.place) < mark.width and p.width < 4 * mark.width for p in peaks)
            if height is not None and height.is_finite() and not seen:
                peaks.append(Peak(mark.place, mark.width, height))
        return peaks

    def _sum(self, integrand: Ladder, land: Landscape) -> Ball:
        peaks = self._peaks(land)
        if not peaks:
            if all(height == arb.neg_inf() for _, height in land.readable()):
                return arb(0)
            raise NoValue(Unknown("the mass of the integrand was not found"))
        edges = land.edges(peaks, self._depth)
        top = max(peak.mass for peak in peaks)
        negligible = (top - self._depth - math.log(edges[-1] - edges[0])).exp().mid()
        bits = self._context.bits + 4
        area = integrate(
            lambda t: integrand.value(t, bits=bits, negligible=negligible), edges, self._context.digits
        )
        return widened(area, (top - self._depth + 2).exp())

    def _wild(self, end: int) -> list[features.Wave]:
        """The factors that oscillate without end towards this end of the range."""
        found = []
        for wave in self._node.waves:
            phase = self._ladder(wave.phase)
            near, far = _size(phase, end * 2.0**10), _size(phase, end * 2.0**14)
            if near is None or far is None or far[0] > near[0] + 1:
                found.append(wave)
        return found

    def _oscillating(self, wild: dict[int, list[features.Wave]]) -> Ball:
        """Existence and mass are read off the envelope. A slow tail is cut off by a smooth window."""
        node = self._node
        waves = list(dict.fromkeys(wild[-1] + wild[1]))
        envelope = features.envelope(node.body, waves)
        integrand, outline, phase = (
            self._weighted(node.body),
            self._weighted(envelope),
            self._ladder(waves[0].phase),
        )

        def size(t: float) -> tuple[Ball, int] | None:
            turned = _size(phase, t)
            return _size(integrand if turned is not None and turned[0] < 0 else outline, t)

        land = Landscape(size, far=not node.nested)
        end = 1 if self._high.is_infinite else -1
        steady = (self._high if end > 0 else self._low).is_infinite and all(
            wave.rate is not None for wave in waves
        )
        self._require_finite(land, [e for e in (-1, 1) if not wild[e]])
        try:
            self._require_finite(land, [e for e in (-1, 1) if wild[e]])
            peaks = self._peaks(land)
            reach = land.edges(peaks, self._depth)[-1 if end > 0 else 0] * end if peaks else 0.0
        except NoValue:
            if not steady:
                raise NoValue(
                    Unknown("the integrand oscillates and its envelope has no finite integral")
                ) from None
            peaks, reach = land.peaks(), math.inf
        if not steady:
            return self._sum(integrand, land)
        amplitudes = [height - end * t for t, height in land.tail(end)]
        if all(later >= earlier - 1e-6 for earlier, later in pairwise(amplitudes)) and math.isinf(reach):
            raise NoValue(Diverges(f"the integral oscillates without settling at {self._name(end)}"))
        rates = [abs(self._ladder(wave.rate).value(ZERO, bits=30)).mid() for wave in waves]
        rate = float(min(rate for rate in rates if rate > 0))
        spread = 2 * math.sqrt(self._depth) / rate
        centre = 1.05 * math.sqrt(self._depth) * spread
        narrow = [end * p.place for p in peaks if end * p.place + math.log(p.width) < math.log(2 * spread)]
        centre += 2 * math.exp(max(narrow, default=-math.inf))
        if reach < math.log(4 * centre):
            return self._sum(integrand, land)
        first, second = (self._windowed(envelope, phase, end, centre * k, spread) for k in (1.0, 1.29))
        return widened(first, abs(first - second).upper() * 10**6) if not first.overlaps(second) else first

    def _windowed(self, envelope: Expr, phase: Ladder, end: int, centre: float, spread: float) -> Ball:
        """An erfc window changes the integral of a smooth wave by about exp(-(rate*spread)^2/4)."""
        window = sp.erfc((sp.exp(end * T) - _CENTRE) / _SPREAD) / 2
        values = {
            **self._values,
            _CENTRE: fmpq(*centre.as_integer_ratio()),
            _SPREAD: fmpq(*spread.as_integer_ratio()),
        }
        integrand, outline = (self._weighted(part * window, values) for part in (self._node.body, envelope))

        def size(t: float) -> tuple[Ball, int] | None:
            turned = _size(phase, t)
            return _size(integrand if turned is not None and turned[0] < 0 else outline, t)

        return self._sum(integrand, Landscape(size, far=not self._node.nested))


def _size(function: Ladder, t: float | Ball) -> tuple[Ball, int] | None:
    try:
        return function.size(t)
    except NoValue as failure:
        if isinstance(failure.outcome, Unknown) or abs(t) > 8:
            return None
        raise
