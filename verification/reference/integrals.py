"""Definite integrals: check that each smooth piece exists, find its mass, integrate."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, partial
from itertools import islice, pairwise

import sympy as sp
from flint import arb, ctx

from lawsmith.common.messages import Digits, Message, Symbol
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.numerics.adaptive import Adaptive
from lawsmith.derivations.numerics.plain import ZERO, Number, Operations, Pole
from lawsmith.derivations.numerics.programs import Values
from lawsmith.verification.reference import features, transitions
from lawsmith.verification.reference.context import Compiler, Context, in_order
from lawsmith.verification.reference.mass import LEVEL, LogIntegrand, Mode, common_sign, size_at
from lawsmith.verification.reference.outcomes import Ball, Diverges, NoValue, Size, Undefined, unknown
from lawsmith.verification.reference.pieces import SmoothPieces
from lawsmith.verification.reference.quadrature import integrate, widened
from lawsmith.verification.reference.roots import MappedRange, T

_CENTRE, _SPREAD = sp.Dummy("centre", real=True), sp.Dummy("spread", positive=True)
#: Only this near t = 0 does a part without a value, such as an inner integral, speak for the whole integral.
_BODY = 8
#: A mode that is narrower than this in t may fall between the points of the grid.
_NARROW = 0.25
#: The quadrature resolves a feature in a panel that is this many times as wide.
_RESOLVING = 8
#: A phase grows without end if it grows between the two outermost of these places at which it can be read.
_PHASE_PLACES = (2.0**14, 2.0**10, 32.0, 8.0, 4.0, 2.0)


class IntegralNode:
    def __init__(self, node: Expr, compile: Compiler) -> None:
        *inner, outer = node.limits
        if len(outer) != 3:
            raise NoValue(Undefined(Message("the integral over {t} has no limits", t=Symbol(str(outer[0])))))
        self.body = sp.Integral(node.function, *inner) if inner else node.function
        self.variable, low, high = outer
        self.compile = compile
        self.symbols: Sequence[Expr] = in_order(node.free_symbols)
        self.bumps = features.bumps(self.body, self.variable)
        self.transitions = transitions.transitions(self.body, self.variable)
        self.waves = features.waves(self.body, self.variable)
        self.nested = features.is_costly(self.body, self.variable)
        self.range = SmoothPieces(self.body, self.variable, low, high, compile)

    def __call__(self, operations: Operations, context: Context, values: Values) -> Number:
        with ctx.workprec(context.precision):
            values = dict(values)
            ends, backward = self.range.pieces(values, context)
            if not ends:
                return ZERO
            total, failures = arb(0), []
            for a, b in pairwise(ends):
                try:
                    total += _Subinterval(self, a, b, values, context).integral()
                except NoValue as failure:
                    failures.append(failure.outcome)
            if infinite := [failure for failure in failures if isinstance(failure, Diverges)]:
                sign = common_sign({getattr(failure, "sign", 0) for failure in failures})
                raise NoValue(Diverges(infinite[0].reason, -sign if backward else sign))
            if failures:
                raise NoValue(failures[0])
            return -total if backward else total

    def peaks(self, values: Values, context: Context) -> list[Ball]:
        """The places at which the integrand has a mode or changes quickly."""
        values = dict(values)
        ends = self.range.pieces(values, context)[0]
        return [x for a, b in pairwise(ends) for x in _Subinterval(self, a, b, values, context).peaks()]


class _Subinterval:
    """The integral over a range, finite at one end at least, inside which the integrand is smooth."""

    def __init__(self, node: IntegralNode, low: Expr, high: Expr, values: Values, context: Context) -> None:
        self._node, self._low, self._high = node, low, high
        self._values, self._context = values, context
        mapped = MappedRange((node.variable, low, high), node.compile, values, context)
        self._function, self._weighted = mapped.function, mapped.integrand
        #: How far below its top, in logarithms, the integrand stops mattering.
        self._depth = context.digits * math.log(10) + 6

    def integral(self) -> Ball:
        endless = {end: self._endless_waves(end) for end in (-1, 1)}
        if endless[-1] or endless[1]:
            return self._oscillating(endless)
        integrand = self._weighted(self._node.body)
        logs = LogIntegrand(partial(_size, integrand), far=not self._node.nested)
        self._require_finite(logs, (-1, 1))
        return self._sum(integrand, logs)

    def peaks(self) -> list[Ball]:
        logs = LogIntegrand(partial(_size, self._weighted(self._node.body)), far=not self._node.nested)
        position = self._function(self._node.variable)
        return [position.value(mode.place, bits=self._context.bits) for mode in self._modes(logs)]

    def _require_finite(self, logs: LogIntegrand, ends: Sequence[int]) -> None:
        failures = []
        for end in ends:
            try:
                logs.require_finite_mass(end, self._name(end))
            except NoValue as failure:
                failures.append(failure.outcome)
        if infinite := [failure for failure in failures if isinstance(failure, Diverges)]:
            raise NoValue(Diverges(infinite[0].reason, common_sign({failure.sign for failure in infinite})))
        if failures:
            raise NoValue(failures[0])

    def _name(self, end: int) -> str:
        limit = self._high if end > 0 else self._low
        if limit.is_infinite:
            return "infinity" if end > 0 else "minus infinity"
        if limit.is_Rational:
            return Message("{limit}", limit=Digits(str(limit)))
        return "a singular point" if limit.is_Dummy else "an end point"

    @cached_property
    def _narrow_features(self) -> list[tuple[float, float]]:
        """Places and widths that the grid may miss: sharp transitions, and the modes of single terms."""
        found = []
        for term in self._node.bumps:
            size = partial(_size, self._function(term))
            with suppress(NoValue):
                found += [(mode.place, mode.width) for mode in LogIntegrand(size, far=False).modes()]
        with suppress(NoValue, Pole):
            found += transitions.located(self._node.transitions, self._function)
        return [(place, width) for place, width in found if width < _NARROW]

    def _modes(self, logs: LogIntegrand) -> list[Mode]:
        modes = logs.modes()
        for place, width in self._narrow_features:
            height = logs.height(place)
            # Panels widen with their distance from a mode, so one that is near and not much wider will do.
            seen = any(max(mode.width, abs(mode.place - place)) < _RESOLVING * width for mode in modes)
            if height is not None and height.is_finite() and not seen:
                modes.append(Mode(place, width, height))
        return modes

    def _sum(self, integrand: Adaptive, logs: LogIntegrand) -> Ball:
        modes = self._modes(logs)
        if not modes:
            if all(height == arb.neg_inf() for _, height in logs.readable()):
                return arb(0)
            raise unknown("the mass of the integrand was not found")
        edges = logs.edges(modes, self._depth)
        top = max(mode.mass for mode in modes)
        negligible = (top - self._depth - math.log(edges[-1] - edges[0])).exp().mid()
        value = partial(integrand.value, bits=self._context.bits + 4, negligible=negligible)
        return widened(integrate(value, edges, self._context.digits), (top - self._depth + 2).exp())

    def _endless_waves(self, end: int) -> list[features.Wave]:
        """The factors that oscillate without end towards this end of the range."""
        found = []
        for wave in self._node.waves:
            phase = self._function(wave.phase)
            sizes = list(islice(filter(None, (_size(phase, end * t) for t in _PHASE_PLACES)), 2))
            if len(sizes) < 2 or sizes[0][0] > sizes[1][0] + 1:
                found.append(wave)
        return found

    def _oscillating(self, endless: dict[int, list[features.Wave]]) -> Ball:
        """Existence and mass are read off the envelope. A slow tail is cut off by a smooth window."""
        waves = list(dict.fromkeys(endless[-1] + endless[1]))
        envelope = features.envelope(self._node.body, waves)
        integrand, phase = self._weighted(self._node.body), self._function(waves[0].phase)
        logs = self._outlined(integrand, self._weighted(envelope), phase)
        end = 1 if self._high.is_infinite else -1
        unbounded = self._low.is_infinite or self._high.is_infinite
        steady = unbounded and all(wave.rate is not None for wave in waves)
        self._require_finite(logs, [e for e in (-1, 1) if not endless[e]])
        try:
            self._require_finite(logs, [e for e in (-1, 1) if endless[e]])
            modes = self._modes(logs)
            reach = logs.edges(modes, self._depth)[-1 if end > 0 else 0] * end if modes else 0.0
        except NoValue:
            if not steady:
                raise unknown("the integrand oscillates and its envelope has no finite integral") from None
            modes, reach = logs.modes(), math.inf
        if not steady:
            return self._sum(integrand, logs)
        amplitudes = [height - end * t for t, height in logs.tail(end)]
        if all(later >= earlier - LEVEL for earlier, later in pairwise(amplitudes)) and math.isinf(reach):
            reason = Message("the integral oscillates without settling at {place}", place=self._name(end))
            raise NoValue(Diverges(reason))
        rates = [abs(self._function(wave.rate).value(ZERO, bits=30)).mid() for wave in waves]
        rate = float(min(rate for rate in rates if rate > 0))
        spread = 2 * math.sqrt(self._depth) / rate
        centre = 1.05 * math.sqrt(self._depth) * spread
        narrow = [end * p.place for p in modes if end * p.place + math.log(p.width) < math.log(2 * spread)]
        centre += 2 * math.exp(max(narrow, default=-math.inf))
        if reach < math.log(4 * centre):
            return self._sum(integrand, logs)
        # Two windows that disagree show that the estimate of their error was wrong.
        first, second = (self._windowed(envelope, phase, end, centre * k, spread) for k in (1.0, 1.29))
        return widened(first, abs(first - second).upper() * 10**6) if not first.overlaps(second) else first

    def _windowed(self, envelope: Expr, phase: Adaptive, end: int, centre: float, spread: float) -> Ball:
        """An erfc window changes the integral of a smooth wave by about exp(-(rate*spread)^2/4)."""
        window = sp.erfc((sp.exp(end * T) - _CENTRE) / _SPREAD) / 2
        values = {**self._values, _CENTRE: Fraction(centre), _SPREAD: Fraction(spread)}
        integrand, outline = (self._weighted(part * window, values) for part in (self._node.body, envelope))
        return self._sum(integrand, self._outlined(integrand, outline, phase))

    def _outlined(self, integrand: Adaptive, outline: Adaptive, phase: Adaptive) -> LogIntegrand:
        """The integrand's own size while its phase is below 1, and that of its envelope from there on."""

        def size(t: float) -> Size | None:
            turned = _size(phase, t)
            return _size(integrand if turned is not None and turned[0] < 0 else outline, t)

        return LogIntegrand(size, far=not self._node.nested)


def _size(function: Adaptive, t: float | Ball) -> Size | None:
    return size_at(function, t, _BODY)
