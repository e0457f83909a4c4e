"""Adaptive Gauss-Legendre quadrature on given panels, in ball arithmetic."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from operator import mul

from flint import acb, arb, ctx

from lawsmith.verification.reference.outcomes import Ball, unknown

#: After this many halvings, an area is given only if its error is below this share, and with a margin.
_MOST_SPLITS, _USABLE, _MARGIN = 160, 1e-12, 1000
#: A coefficient below this many radii of the area, for each node, is only rounding error.
_NOISE = 8


@dataclass(frozen=True)
class _Panel:
    low: Ball
    high: Ball
    area: Ball
    #: The integral of the absolute value, which sets the scale of the errors.
    bulk: Ball
    error: Ball


@lru_cache(maxsize=64)
def _rule(order: int, precision: int) -> tuple[list[Ball], list[Ball], list[list[Ball]]]:
    """Nodes, weights, and the rows that give two middle and the two last Legendre coefficients."""
    with ctx.workprec(precision):
        pairs = [arb.legendre_p_root(order, k, weight=True) for k in range(order)]
        nodes, weights = [node.mid() for node, _ in pairs], [weight for _, weight in pairs]
    with ctx.workprec(precision + 4 * order):
        degrees = (order // 2 - 1, order // 2, order - 2, order - 1)
        rows = [[(w * node.mid().legendre_p(k) * (2 * k + 1)).mid() for node, w in pairs] for k in degrees]
    return nodes, weights, rows


def _panel(function: Callable[[Ball], Ball], low: Ball, high: Ball, order: int) -> _Panel:
    nodes, weights, rows = _rule(order, ctx.prec)
    centre, half = (low + high) / 2, (high - low) / 2
    values = [function((centre + half * node).mid()) for node in nodes]
    area = half * sum(map(mul, weights, values))
    if not area.is_finite():
        raise unknown("the integrand cannot be evaluated everywhere in its range")
    sizes = [abs((half * sum(map(mul, row, values))).mid()).mid() for row in rows]
    middle, last = max(sizes[:2]), max(sizes[2:])
    # The error is the coefficient of degree 2n. Those seen fell by last/middle over n/2 degrees, and are
    # trusted to keep that pace for three quarters of the way.
    error = last * (last / middle) ** 1.5 * 4 if 0 < last < middle else last * 4
    bulk = abs(half) * sum(map(mul, weights, map(abs, values)))
    return _Panel(low, high, area, bulk.mid(), error.mid() if last > _NOISE * order * area.rad() else arb(0))


def integrate(function: Callable[[Ball], Ball], edges: Sequence[float | Ball], digits: int) -> Ball:
    """The integral from the first edge to the last, to `digits` of the integral of the absolute value."""
    order = min(4 * math.ceil((digits + 4) / 4), 96)
    panels = [_panel(function, arb(low), arb(high), order) for low, high in pairwise(edges)]
    share = arb(10) ** -digits
    for _ in range(_MOST_SPLITS):
        bulk, error = sum(panel.bulk for panel in panels), sum(panel.error for panel in panels)
        if not error > share * bulk:
            return widened(sum(panel.area for panel in panels), error + share * bulk / 8)
        worst = panels.pop(max(range(len(panels)), key=lambda i: panels[i].error))
        middle = ((worst.low + worst.high) / 2).mid()
        panels += [_panel(function, worst.low, middle, order), _panel(function, middle, worst.high, order)]
    if error < bulk * _USABLE:
        return widened(sum(panel.area for panel in panels), _MARGIN * error)
    raise unknown("the quadrature does not converge")


def widened(value: Ball, error: Ball) -> Ball:
    spread = arb(0, abs(error).upper())
    return value + (acb(spread, spread) if isinstance(value, acb) else spread)
