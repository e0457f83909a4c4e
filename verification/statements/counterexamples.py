"""The search for a point at which a profile is negative."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.laws.symbols import x
from lawsmith.derivations.numerics.floats import Array
from lawsmith.derivations.numerics.places import placed
from lawsmith.verification.reference.evaluator import holds
from lawsmith.verification.reference.features import is_closed
from lawsmith.verification.reference.outcomes import Point
from lawsmith.verification.statements.doubles import FARTHEST
from lawsmith.verification.statements.profiles import AFTER, CELLS, FINE_CELLS, Profile, across
from lawsmith.verification.statements.search import FEWEST_ROWS, Rows, affordable, decimal, descents, short
from lawsmith.verification.statements.traces import SURE_DIGITS, ProfileTrace, certain_sign, spread

#: A witness is written with the first of these numbers of digits at which it still fails.
_DIGITS = (1, 2, 3, 4, 6, 9, 12, 17)
#: So many rows that fail in doubles go to the reference, in one batch and in all.
_TRIES_A_BATCH, _MOST_TRIES = 2, 10
#: A place that fails by this share of the row's worst is a good enough witness, if it lies nearer the body.
_VISIBLE = 0.1
#: So many rows are looked at in balls where doubles have lost the sign; fewer if each takes integrals.
_TRACED, _TRACED_COSTLY = 24, 2
#: Special functions can be slow there, so the rows that this time does not reach are left to the sampling.
_SECONDS_IN_BALLS = 4.0
#: The digits that are asked for where `1 - cdf` cancels many.
_TAIL_DIGITS = 15


@dataclass(frozen=True)
class Failure:
    """A point at which the reference found the profile negative. At a jump it also has a value of `AFTER`."""

    point: Point

    @property
    def is_jump(self) -> bool:
        return AFTER in self.point.values


def is_searchable(profile: Profile) -> bool:
    """Whether values are cheap enough for a search, and x is free to move."""
    return affordable(profile.cost) >= FEWEST_ROWS and not profile.fixes_x


def counterexample(profile: Profile) -> Failure | None:
    domain, tries = profile.domain, _MOST_TRIES

    def measure(rows: Rows) -> tuple[Array, Array]:
        scan = profile.scan(rows, CELLS if domain.symbols else 10 * FINE_CELLS)
        scores = [scan.least(), scan.least(in_body=True), scan.dips.min(axis=1)]
        return scores[0], np.stack(scores if profile.varies else scores[:1], axis=1)

    batches = []
    for rows, least in descents(domain, measure, affordable(profile.cost)):
        batches.append((rows, least))
        # The most ordinary row that fails, then the one that fails most clearly.
        failing = np.flatnonzero(least < 0)
        for i in [*failing[:1], *failing[least[failing].argsort()]][: min(_TRIES_A_BATCH, tries)]:
            tries -= 1
            if found := next(
                filter(None, (failure_at(profile, p) for p in _shortened(profile, rows[i]))), None
            ):
                return found
    if not batches or not (profile.varies or is_closed(profile.expr)):
        return None
    rows, least = (np.concatenate(each) for each in zip(*batches, strict=True))
    chosen = spread(list(rows[domain.oddness(rows).argsort()]), _TRACED)
    chosen += spread(list(rows[np.isnan(least)]), _TRACED if profile.varies else 10 * _TRACED)
    points = filter(None, map(domain.point, chosen))
    if is_closed(profile.expr):
        failures = filter(None, (_beyond_doubles(profile, point) for point in points))
    else:
        failures = filter(None, _with_integrals(profile, list(islice(points, _TRACED_COSTLY))))
    try:
        return within(_SECONDS_IN_BALLS, lambda: next(failures, None))
    except OutOfTime:
        return None


def _shortened(profile: Profile, row: Array) -> Iterator[Point]:
    """The row in the fewest digits that still fail in doubles, and then as it is."""
    rows = np.array([short(row, digits) for digits in _DIGITS])
    rows = rows[profile.domain.admitted(rows)]
    failing = rows[profile.scan(rows).least() < 0] if len(rows) else rows
    return filter(None, map(profile.domain.point, [*failing[:1], row]))


def failure_at(profile: Profile, point: Point) -> Failure | None:
    """A certain failure at these values of the parameters, if doubles show where to look."""
    if not profile.varies:
        return Failure(point) if certain_sign(profile.expr, point) == -1 else None
    scan = profile.scan(profile.domain.row(point)[None], FINE_CELLS if is_closed(profile.expr) else CELLS)
    positions, margins, jumps = scan.positions[0], scan.margins[0], scan.jumps[0]
    failing = np.flatnonzero(margins < 0)
    if not len(failing):
        if not is_closed(profile.expr):
            minima = ProfileTrace(profile, point).blurred_minima()
        else:
            minima = ProfileTrace(profile, point).minima() if profile.overflows(point, scan) else iter(())
        return next(filter(None, (_certified(profile, point, position) for position in minima)), None)
    worst = failing[margins[failing].argmin()]
    visible = failing[margins[failing] <= _VISIBLE * margins[worst]]
    central = visible[np.abs(positions[visible] - scan.body[0].mean()).argmin()]
    places = (_certified(profile, point, positions[i], jumps[i]) for i in dict.fromkeys((central, worst)))
    return next(filter(None, places), None)


def _certified(
    profile: Profile, point: Point, position: float, jump: bool = False, working: int = SURE_DIGITS + 1
) -> Failure | None:
    low, high = (
        float(end.item()) for end in profile.ends({s: np.array(float(v)) for s, v in point.values.items()})
    )
    if jump:
        before, after = (decimal(float(placed(np.array(side), low, high))) for side in across(position))
        trials, expr = [point.moved({x: before, AFTER: after})], profile.change
    else:
        at = placed(np.array(position), low, high)
        digits = _DIGITS if is_closed(profile.expr) else _DIGITS[2::5]
        places = dict.fromkeys(float(short(at, each)) for each in digits)
        inside = (decimal(v // 1 if profile.whole else v) for v in places if low < v < high)
        trials, expr = [point.moved({x: v}) for v in dict.fromkeys(inside)], profile.expr
    failing = (
        each for each in trials if holds(profile.stated, each) and certain_sign(expr, each, working) == -1
    )
    return next(map(Failure, failing), None)


def _with_integrals(profile: Profile, points: list[Point]) -> Iterator[Failure | None]:
    for point in points[:1]:
        trace = ProfileTrace(profile, point)
        yield from (_certified(profile, point, at, working=_TAIL_DIGITS) for at in trace.far_by_mass())
        yield from (_certified(profile, point, at) for at in trace.minima_by_mass())
    yield from (failure_at(profile, point) for point in points)


def _beyond_doubles(profile: Profile, point: Point) -> Failure | None:
    if not profile.varies:
        return failure_at(profile, point)
    marks = [m for m in ProfileTrace(profile, point).marks if m.sign == -1 and abs(m.position) <= FARTHEST]
    nearest = sorted(marks, key=lambda mark: abs(mark.position))[:_TRIES_A_BATCH]
    certain = (_certified(profile, point, m.position, m.jump) for m in nearest)
    return next(filter(None, certain), None) or failure_at(profile, point)
