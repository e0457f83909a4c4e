"""A series' partial sums against the truth, and a map of where a claim holds.

Both evaluate the claim afresh, so each has a bound on its points and on its time.
"""

from __future__ import annotations

import math
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.claims import Claim
from lawsmith.derivations.latex_reader.plain import read_condition
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.reports.figures.charts import Chart, Layer, Panel, Style, symbol
from lawsmith.verification.numeric.comparison import compare
from lawsmith.verification.reference.evaluator import as_float, evaluate, holds
from lawsmith.verification.reference.features import is_infinite_series
from lawsmith.verification.reference.outcomes import Point
from lawsmith.verification.reference.sums.summation import Summation
from lawsmith.verification.sampling.axes import value_at
from lawsmith.verification.sampling.points import Space
from lawsmith.verification.verdicts import Verdict

#: CPU seconds for one figure.
_SECONDS = 1.5
#: Partial sums stop at this many terms or at this index, and fewer than so many make no figure.
_MOST_TERMS, _LAST_INDEX, _FEWEST_SUMS = 2500, 30, 4
#: Errors are drawn down to this many digits; a mark on a map needs only so many, of those asked.
_DIGITS, _AGREEING, _ASKED = 14, 6, 8
#: A small allowance of work for each sum, since a figure evaluates many.
_BRIEF = Summation(6e3)
#: A map is shaded on the fine grid, and the claim is evaluated on the coarse one.
_FINE, _COARSE = 70, 6
#: How far each grid reaches beyond the witness and the boundary, on the unconstrained scale.
_REACH = {_FINE: 1.6, _COARSE: 0.87 * 1.6}


@dataclass(frozen=True, eq=False)
class Illustration:
    """A chart, and the values that are the same all over it."""

    chart: Chart
    point: Mapping[str, float | list[float]]


def has_series(claim: Claim) -> bool:
    return any(map(is_infinite_series, claim.rhs.atoms(sp.Sum)))


def partial_sums(claim: Claim, verdict: Verdict | None, seed: int) -> Illustration | None:
    """At the verdict's witness, or else at a typical point. Every infinite sum stops at the same index."""
    sums: list[float] = []
    found: list[tuple[Space, Point, float]] = []

    def work() -> None:
        space = Space((claim.lhs, claim.rhs), claim.model, claim.where, seed)
        point = _start(space, verdict)
        if point is None or not math.isfinite(true := _real(claim.lhs, point)):
            return
        found.append((space, point, true))
        last = sp.Dummy("last", integer=True)
        cut, folds = _truncated(claim.rhs, last), _folds(claim.rhs)
        for index in range(min(_LAST_INDEX + 1, max(int(_MOST_TERMS ** (1 / folds)), _FEWEST_SUMS))):
            sums.append(_real(cut, point.moved({last: Fraction(index)})))

    with suppress(OutOfTime, InputError):
        within(_SECONDS, work)
    values = np.array(sums)
    if np.isfinite(values).sum() < _FEWEST_SUMS:
        return None
    (space, point, true), index = found[0], np.arange(len(values))
    error = np.maximum(np.abs(values - true) / (abs(true) or 1), 10.0**-_DIGITS)
    ticks = range(0, len(values), 1 if len(values) < 9 else 2 if len(values) < 16 else 5)
    layers = [Layer("reference", index[[0, -1]], [true, true], "true value")]
    layers.append(Layer("marked", index, values, "partial sum"))
    errors, label = [Layer("marked", index, error)], "last index $N$"
    chart = [Panel(label, "value", layers, xticks=ticks)]
    chart.append(Panel(label, "relative error", errors, yscale="log", xticks=ticks))
    return Illustration(chart, space.named(point))


def _start(space: Space, verdict: Verdict | None) -> Point | None:
    typical = next(iter(space.typical(1)), None)
    if typical is None or space.sampled:
        return None
    if verdict is None or verdict.witness is None:
        return in_two_digits(space, typical, space.movable)
    given = verdict.witness.point
    return space.moved(
        typical, {s: Fraction(v) for s in space.movable if isinstance(v := given.get(s.name), int | float)}
    )


def in_two_digits(space: Space, point: Point, symbols: Iterable[Expr]) -> Point:
    """The point with these values rounded, unless that takes it out of the space."""
    return space.moved(point, {s: Fraction(f"{float(point.values[s]):.2g}") for s in symbols}) or point


def _real(expr: Expr, point: Point) -> float:
    return as_float(expr, point, _DIGITS + 1, _BRIEF)


def _truncated(expr: Expr, last: Expr) -> Expr:
    def cut(node: Expr) -> Expr:
        return sp.Sum(node.function, *((i, a, last if b == sp.oo else b) for i, a, b in node.limits))

    return expr.replace(lambda node: isinstance(node, sp.Sum), cut)


def _folds(expr: Expr) -> int:
    """How many infinite sums are nested."""
    own = sum(limit[2] == sp.oo for limit in expr.limits) if isinstance(expr, sp.Sum) else 0
    return own + max((_folds(arg) for arg in expr.args if arg.has(sp.Sum)), default=0)


def region_map(claim: Claim, verdict: Verdict, seed: int) -> Illustration | None:
    """A plane through the witness: the verdict's region, and the claim's outcome at the points of a grid."""
    try:
        space = Space((claim.lhs, claim.rhs), claim.model, claim.where, seed)
        region = read_condition(verdict.region.sympy if verdict.region else "", claim.model, space.symbols)
        base = within(_SECONDS, _start, space, verdict)
    except (InputError, OutOfTime):
        return None
    names = {s.name for s in region.free_symbols}
    ranked = sorted(space.movable, key=lambda s: (s.name not in names, space.is_integer(s), s != x))
    if base is None or len(ranked) < 2:
        return None
    pair = ranked[:2]
    region = region.xreplace({s: t for s in region.free_symbols for t in ranked if s.name == t.name})
    gaps = [relation.lhs - relation.rhs for relation in region.atoms(sp.Rel)]
    fine, coarse = ([_values(space, base, s, gaps, count) for s in pair] for count in (_FINE, _COARSE))
    inside = sp.And(region, claim.where)
    shade = [
        [bool(holds(inside, base.moved(dict(zip(pair, (a, b), strict=True))))) for a in fine[0]]
        for b in fine[1]
    ]
    if min(map(len, fine)) < 2 or not np.any(shade):
        return None
    xs, ys = (np.array(values, dtype=float) for values in fine)
    layers = [Layer("area", xs, ys, "stated region", z=np.array(shade, dtype=float))]
    layers += _outcomes(claim, space, base, pair, coarse)
    layers.append(Layer("star", [float(base.values[pair[0]])], [float(base.values[pair[1]])], "witness"))
    scales = [
        "log" if not space.is_integer(s) and space.ends(s, base) == (0, math.inf) else "linear" for s in pair
    ]
    panel = Panel(symbol(pair[0]), symbol(pair[1]), layers, "", scales[0], scales[1])
    others = {name: v for name, v in space.named(base).items() if name not in (s.name for s in pair)}
    return Illustration([panel], others)


def _values(space: Space, base: Point, moving: Expr, gaps: list[Expr], count: int) -> list[Fraction]:
    """Values of one symbol that span the witness and the nearest boundary."""
    here = space.position(base, moving)
    crossings = (space.crossing(base, gap, moving) for gap in gaps if gap.has(moving))
    edge = min((c for c in crossings if c is not None), key=lambda c: abs(c - here), default=here)
    if space.is_integer(moving):
        least, most = space.axes[moving].wholes if moving in space.axes else space.ends(moving, base)
        wholes = range(int(max(min(here, edge) - 3, least)), int(min(max(here, edge) + 3, most)) + 1)
        return [Fraction(whole) for whole in wholes[:: -(-len(wholes) // count)]]
    places = np.linspace(min(here, edge) - _REACH[count], max(here, edge) + _REACH[count], count)
    return [value for place in places if (value := value_at(place, *space.ends(moving, base))) is not None]


def _outcomes(
    claim: Claim, space: Space, base: Point, pair: list[Expr], grid: list[list[Fraction]]
) -> list[Layer]:
    def status(point: Point) -> str:
        true, claimed = (evaluate(side, point, _ASKED, _BRIEF) for side in (claim.lhs, claim.rhs))
        return compare(point, true, claimed, need=_AGREEING).status

    marks: dict[Style, tuple[list[float], list[float]]] = {"dots": ([], []), "crosses": ([], [])}
    cells = [(i, j) for i in range(len(grid[0])) for j in range(len(grid[1]))]
    deadline = time.process_time() + _SECONDS
    # A checkerboard first, so that the points still cover the map if time runs out.
    for i, j in sorted(cells, key=lambda cell: (sum(cell) % 2, cell[0] % 2)):
        point = space.moved(base, {pair[0]: grid[0][i], pair[1]: grid[1][j]})
        if point is not None and time.process_time() < deadline:
            with suppress(OutOfTime):
                if (found := within(_SECONDS / 4, status, point)) != "unknown":
                    xs, ys = marks["dots" if found == "agree" else "crosses"]
                    xs.append(float(grid[0][i]))
                    ys.append(float(grid[1][j]))
    labels: dict[Style, str] = {"dots": "sides agree", "crosses": "fails"}
    return [Layer(style, xs, ys, labels[style]) for style, (xs, ys) in marks.items() if xs]
