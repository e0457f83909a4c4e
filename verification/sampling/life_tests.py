"""The counts and times that go with a sample under a scheme of censoring or truncation."""

from __future__ import annotations

import random
from collections.abc import Callable, Collection, Mapping
from fractions import Fraction

from lawsmith.derivations.laws.symbols import (
    TIMES,
    Expr,
    constant,
    end_time,
    failures,
    last_failure,
    n,
    removed,
    stop_time,
    truncation_time,
    x,
)
from lawsmith.verification.reference.outcomes import Point

#: A stopping or a truncation time lies so far beyond its observation, in log odds of the cdf.
_LATER = (0.3, 1.5)
#: The most units that are withdrawn at one failure, and that outlast a test.
_MOST_REMOVED, _MOST_LEFT = 4, 9


def with_scheme(
    point: Point,
    symbols: Collection[Expr],
    levels: Mapping[Fraction, float],
    at: Callable[[float], Fraction | None],
    rng: random.Random,
) -> Point | None:
    """The point with values for the scheme's `symbols`. `at` gives the time at a level of the cdf."""
    rows, values = [dict(row) for row in point.sample], dict(point.values)
    size, last = len(rows), rows[-1][x]

    def after(time: Fraction) -> Fraction | None:
        return at(levels[time] + rng.uniform(*_LATER))

    if (stop := after(last)) is None:
        return None
    for row in rows if truncation_time in symbols else ():
        if (limit := after(row[x])) is None:
            return None
        row[truncation_time] = limit
    # Too many wrong formulas would hold if as many units were left as had failed, or if all R_i were alike.
    left = rng.choice([k for k in range(2, _MOST_LEFT + 1) if k != size])
    if removed in symbols:
        counts = [*rng.sample(range(2, _MOST_REMOVED + 1), 2), *(rng.randint(0, 2) for _ in rows[2:])]
        counts = rng.sample(counts[:size], size)
        rows, left = [{**row, removed: Fraction(k)} for row, k in zip(rows, counts, strict=True)], sum(counts)
    found = {failures: Fraction(size), last_failure: last, stop_time: stop, constant: Fraction(0)}
    found[end_time] = rng.choice([last, stop])
    values |= {symbol: value for symbol, value in found.items() if symbol in symbols}
    return Point(values | {n: Fraction(size + left * (failures in symbols))}, tuple(rows))


def retimed(point: Point, change: Callable[[Fraction], Fraction]) -> Point:
    """The point with each time changed, and equal times alike. The sample is sorted again."""
    parts = (point.values, *point.sample)
    old = [*(row[x] for row in point.sample), *(part[s] for part in parts for s in TIMES if s in part)]
    new = {time: change(time) for time in dict.fromkeys(old)}
    rows = [{s: new[v] if s in (x, *TIMES) else v for s, v in row.items()} for row in point.sample]
    places = sorted(row[x] for row in rows)
    values = {s: new[v] if s in TIMES else v for s, v in point.values.items()}
    return Point(values, tuple({**row, x: place} for row, place in zip(rows, places, strict=True)))


def inconsistency(point: Point) -> str | None:
    """Why no life test could give this point."""
    values, rows = point.values, point.sample
    if not rows:
        return None
    size, last = len(rows), rows[-1][x]
    if values.get(failures, size) != size:
        return f"failures is {values[failures]}, but the sample has {size} values"
    if values.get(last_failure, last) != last:
        return "last_failure must be the largest value of the sample"
    if failures in values and values.get(n, size) < size:
        return f"n is {values[n]}, but {size} units have failed"
    if removed in rows[0]:
        if any(row[removed] < 0 or row[removed].denominator != 1 for row in rows):
            return "the list under 'removed' may hold only 0, 1, 2, ..."
        if failures in values and values.get(n) != (whole := size + sum(row[removed] for row in rows)):
            return f"n is {values.get(n)}, but the failures and the removals make {whole}"
    for symbol in (stop_time, end_time):
        if values.get(symbol, last) < last:
            return f"{symbol} lies before the last value of the sample"
    if {stop_time, end_time} <= values.keys() and values[end_time] not in (last, values[stop_time]):
        return "end_time must be stop_time or the last failure"
    if any(row.get(truncation_time, row[x]) < row[x] for row in rows):
        return "a value of the sample lies beyond its truncation_time"
    return None
