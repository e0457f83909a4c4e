"""A second quadrature, which shares no search and no rule with the first.

The range is halved by the law's probability, and not by the integrand's peaks. Each piece gets the
double-exponential rule, and is halved again unless the same nodes also give the piece's probability.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count, pairwise
from typing import TypeAlias

import sympy as sp
from flint import arb, ctx

from lawsmith.derivations.laws.quantities import Quantities
from lawsmith.derivations.laws.supports import cases_of
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.numerics.adaptive import Adaptive
from lawsmith.derivations.numerics.plain import NAN, Number
from lawsmith.verification.reference.context import Context
from lawsmith.verification.reference.features import is_closed
from lawsmith.verification.reference.integrals import IntegralNode
from lawsmith.verification.reference.outcomes import Ball, NoValue, unknown
from lawsmith.verification.reference.quadrature import widened
from lawsmith.verification.reference.roots import OFFSET, MappedRange

#: An end of a piece: an expression of the integral's own, or a number at which a piece was halved.
_End: TypeAlias = Expr | Ball
_NAMES = (sp.Dummy("from", real=True), sp.Dummy("to", real=True))
#: The step is halved from 1/2 at least and at most this often, and the nodes run at least and at most so far.
_HALVINGS, _REACH = (2, 6), (4.0, 14.0)
#: The pieces that may be tried in all, and the steps and the farthest place in the search for a median.
_MOST_PIECES, _MEDIAN_STEPS, _FARTHEST = 48, 90, 700.0


@dataclass(frozen=True)
class _Piece:
    low: _End
    high: _End


class TanhSinh:
    def __init__(
        self, node: IntegralNode, values: Mapping[Expr, Number], context: Context, law: Quantities | None
    ) -> None:
        self._node, self._values, self._context = node, dict(values), context
        self._law = law if law is not None and is_closed(law.pdf) else None
        self._share = arb(10) ** -context.digits
        #: An error that does not matter beside the pieces that are done.
        self._negligible = arb(0)

    def integral(self, cuts: Sequence[Ball] = ()) -> Ball:
        """Raises `NoValue` if the rule does not converge. `cuts` are further places at which to cut."""
        with ctx.workprec(self._context.precision):
            ends, backward = self._node.range.pieces(self._values, self._context)
            if self._law is not None and ends and not self._is_within_support(self._law, ends):
                self._law = None
            pending = []
            for low, high in pairwise(ends):
                inner = sorted({cut.mid() for cut in cuts if self._number(low) < cut < self._number(high)})
                pending += [_Piece(*pair) for pair in pairwise([low, *inner, high])]
            if self._law is not None and pending:
                # The likeliest piece comes first, so that a negligible one can be known as such.
                pending.sort(key=lambda piece: self._mass(piece).mid())
                pending += self._halves(pending.pop())
            total = arb(0)
            for _ in range(_MOST_PIECES + len(pending)):
                if not pending:
                    return -total if backward else total
                piece = pending.pop()
                if (area := self._area(piece)) is None:
                    pending += self._halves(piece)
                else:
                    total += area
                    self._negligible += self._share * abs(area).mid()
        raise unknown("the second quadrature does not converge")

    def _number(self, end: _End) -> Ball:
        return self._node.range.number(end, self._values, self._context) if isinstance(end, sp.Expr) else end

    def _support(self, law: Quantities) -> tuple[Ball, Ball]:
        cases = cases_of(law.support)
        place = self._number(sp.Piecewise(*((i, when) for i, (when, _) in enumerate(cases[:-1])), (-1, True)))
        low, high = map(self._number, cases[int(float(place))][1])
        return low, high

    def _is_within_support(self, law: Quantities, ends: Sequence[Expr]) -> bool:
        low, high = self._support(law)
        return not (self._number(ends[0]) < low or self._number(ends[-1]) > high)

    def _function(self, expr: Expr, variable: Expr, piece: _Piece, weighted: bool = False) -> Adaptive:
        pairs = list(zip(_NAMES, (piece.low, piece.high), strict=True))
        low, high = (end if isinstance(end, sp.Expr) else name for name, end in pairs)
        values = self._values | {name: end.fmpq() for name, end in pairs if not isinstance(end, sp.Expr)}
        mapped = MappedRange((variable, low, high), self._node.compile, values, self._context)
        return mapped.integrand(expr) if weighted else mapped.function(expr)

    def _probability(self, law: Quantities, end: _End) -> Ball:
        at = self._number(end)
        for level, bound in zip((sp.S.Zero, law.mass), self._support(law), strict=True):
            if at == bound or (at.is_finite() and bound.is_finite() and at.overlaps(bound)):
                return self._number(level)
        cdf = Adaptive(self._node.compile(law.cdf, (x,)), self._values, self._context.inner(), ctx.prec)
        return cdf.value(at, bits=self._context.bits)

    def _mass(self, piece: _Piece) -> Ball:
        assert self._law is not None
        return self._probability(self._law, piece.high) - self._probability(self._law, piece.low)

    def _median(self, piece: _Piece) -> float:
        """A place that leaves a quarter or more of the piece's probability on each side."""
        if self._law is None or not is_closed(self._law.cdf):
            return OFFSET
        first, last = (self._probability(self._law, end) for end in (piece.low, piece.high))
        cdf, below, above, t = self._function(self._law.cdf, x, piece), -math.inf, math.inf, OFFSET
        for _ in range(_MEDIAN_STEPS):
            share = (cdf.value(t, bits=self._context.bits) - first) / (last - first)
            if not abs(share - 0.5) > 0.25 or abs(t) > _FARTHEST:
                break
            below, above = (t, above) if share < 0.5 else (below, t)
            step = (abs(t) + 1) * (1 if share < 0.5 else -1)
            t = (below + above) / 2 if math.isfinite(above - below) else t + step
        return t

    def _halves(self, piece: _Piece) -> list[_Piece]:
        middle = self._function(x, x, piece).value(self._median(piece), bits=self._context.bits).mid()
        if not self._number(piece.low) < middle < self._number(piece.high):
            raise unknown("the second quadrature cannot halve its range")
        return [_Piece(piece.low, middle), _Piece(middle, piece.high)]

    def _area(self, piece: _Piece) -> Ball | None:
        centre = self._median(piece)
        integrand = self._function(self._node.body, self._node.variable, piece, True)
        found = self._rule(integrand, centre, self._negligible)
        if found is None or self._law is None:
            return found and found[0]
        wanted = self._mass(piece)
        error = self._share * (1 if self._negligible > 0 and wanted < self._share else wanted)
        mass = self._rule(self._function(self._law.pdf, x, piece, True), centre, error, found[1])
        return found[0] if mass and mass[0].overlaps(wanted) else None

    def _rule(
        self, function: Adaptive, centre: float, error: Ball, halvings: int = 0
    ) -> tuple[Ball, int] | None:
        """The sum, and how often the step was halved: `halvings` times, or else until it converged."""

        def term(s: float) -> Ball:
            t = (centre + arb(s).sinh()).mid()
            try:
                return (
                    function.value(t, bits=self._context.bits + 8, negligible=error / 2**30) * arb(s).cosh()
                )
            except NoValue:
                return NAN

        terms, reaches = [term(0.0)], []
        for side in (-1, 1):
            for k in count(1):
                value, last = term(side * k / 2), terms[-1 if k > 1 else 0]
                floor = (self._share * sum(map(abs, terms)) + error) / 1000
                faded = not abs(last) > floor and not abs(value) > floor
                if faded and (k / 2 >= _REACH[0] or not value.is_finite()):
                    reaches.append((k - 1) / 2)
                    break
                if k / 2 > _REACH[1] or not value.is_finite():
                    return None
                terms.append(value)
        total: Ball = sum(terms) / 2
        for level in range(1, (halvings or _HALVINGS[1]) + 1):
            step, before = 0.5 ** (level + 1), total
            terms += [term(k * step - reaches[0]) for k in range(1, int(sum(reaches) / step), 2)]
            total, bulk = sum(terms) * step, sum(map(abs, terms)) * step
            if not total.is_finite():
                return None
            settled = not abs(total - before) > self._share * bulk + error and level >= max(
                _HALVINGS[0], halvings
            )
            if settled or level == halvings:
                return widened(total, self._share * bulk + error), level
        return None
