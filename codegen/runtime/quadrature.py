"""Integrals of exp(f(s)) from either end of the real line, in log form, for arrays and jets.

Points that share their parameters are sorted, and the gaps between them are integrated once and accumulated.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from lawsmith.codegen.runtime.elementary import NEGLIGIBLE, UNDERFLOW, exp, log, log1mexp, logaddexp
from lawsmith.codegen.runtime.jets import Jet, choose, plain

#: A panel is exact once halving it moves its logarithm by less than this, plus rounding noise.
PANEL_TOLERANCE = 1e-12
PANEL_NOISE = 1e-14
#: Within these log odds a closed form that cancels loses about two digits at most.
CLOSED_ODDS = 5
#: Two logarithms that differ by less than this share leave their difference too few digits.
SLIGHT_GAP = 0.02


def mapped(function: Any, number: Any) -> Any:
    """A function of the last axis, applied to an array or to each part of a jet."""
    if not isinstance(number, Jet):
        return function(number)
    parts = number.value, number.gradient, number.hessian
    return Jet(*(None if part is None else function(part) for part in parts))


def taken(number: Any, where: Any) -> Any:
    def take(part: Any) -> Any:
        part = np.atleast_1d(part)
        return part[..., where] if part.shape[-1] > 1 else part

    return mapped(take, number)


def panel_logs(f: Any, left: Any, right: Any, owner: Any, params: Any) -> Any:
    """The log of the integral over each panel, by the Gauss rule of eight points."""
    nodes, weights = np.polynomial.legendre.leggauss(8)
    half = (right - left) / 2
    s = (left[:, None] + half[:, None] * (1 + nodes)).ravel()
    heights = f(s, *(taken(p, owner.repeat(8)) for p in params)) + np.zeros(s.size)
    top = np.fmax.reduce(plain(heights).reshape(-1, 8), axis=1, initial=-1e308)
    heights = choose(plain(heights) - top.repeat(8) > -UNDERFLOW, heights, -np.inf)
    sums = mapped(lambda part: part.reshape(*part.shape[:-1], -1, 8) @ weights, exp(heights - top.repeat(8)))
    return choose(plain(sums) > 0, log(sums) + (top + np.log(half)), -np.inf)


def running(logs: Any, owner: Any, side: int) -> Any:
    """Running log sums over each owner's panels, from the left (side 1) or from the right (side -1)."""
    places, stride = np.arange(owner.size), 1
    while True:
        before = np.clip(places - side * stride, 0, owner.size - 1)
        joined = (owner[before] == owner) & (abs(before - places) == stride)
        if not joined.any():
            return logs
        logs, stride = logaddexp(logs, choose(joined, taken(logs, before), -np.inf)), 2 * stride


def refined(f: Any, left: Any, right: Any, owner: Any, params: Any, bound: Any) -> Any:
    """Panels halved until each is exact, or negligible. `bound` gives the sums that a panel goes into."""
    logs, unsure = panel_logs(f, left, right, owner, params), np.ones(left.size, dtype=bool)
    # Rounding noise in an integrand would keep ever more panels rough.
    most = 3 * left.size
    # A double cannot be halved more often.
    for _ in range(60):
        unsure &= (logs > bound(logs, left, right, owner) - NEGLIGIBLE) & (
            right - left > PANEL_NOISE * abs(left)
        )
        if not 0 < unsure.sum() <= most:
            break
        low, high, whose = left[unsure], right[unsure], owner[unsure]
        middle = (low + high) / 2
        edges = np.stack([low, middle], axis=1).ravel(), np.stack([middle, high], axis=1).ravel()
        halves = panel_logs(f, *edges, whose.repeat(2), params)
        error = abs(np.logaddexp(halves[::2], halves[1::2]) - logs[unsure])
        rough = error > PANEL_TOLERANCE + PANEL_NOISE * abs(logs[unsure])
        counts = 1 + unsure
        left, right, owner, logs, new = (a.repeat(counts) for a in (left, right, owner, logs, unsure))
        left[new], right[new], logs[new] = *edges, halves
        unsure = new.copy()
        unsure[new] = rough.repeat(2)
    return left, right, owner


def log_integrals(f: Any, s: Any, params: Any, sides: Any) -> Any:
    """The log of the integral of exp(f) below s (side 1) or above it (side -1), for each of `sides`."""
    ends, *columns = np.broadcast_arrays(*(np.atleast_1d(plain(a)) for a in (s, *params)))
    shape, jets = ends.shape, any(isinstance(a, Jet) for a in (s, *params))
    table = np.stack([np.zeros(shape), *columns], axis=-1).reshape(ends.size, -1)
    _, first, group = np.unique(np.nan_to_num(table), axis=0, return_index=True, return_inverse=True)
    group, points = group.ravel(), np.clip(np.nan_to_num(ends.ravel()), -1e9, 1e9)
    values = [column.ravel()[first] for column in columns]
    least, most = np.full(first.size, np.inf), np.full(first.size, -np.inf)
    np.minimum.at(least, group, points)
    np.maximum.at(most, group, points)
    # Panels widen geometrically beyond the points, and are narrow where the mass usually lies.
    steps, body = 4.0 ** np.arange(-2, 22), np.sinh(np.arange(-14, 15) / 2)
    extra = np.hstack([least[:, None] - steps, most[:, None] + steps, np.tile(body, (first.size, 1))])
    # Complex numbers sort by their real part first, which keeps each group's edges together.
    edges = np.unique(np.append(group + 1j * points, np.arange(first.size)[:, None] + 1j * extra))
    same = edges.real[:-1] == edges.real[1:]

    def bound(logs: Any, left: Any, right: Any, owner: Any) -> Any:
        lowest = np.full(logs.size, np.inf)
        for side in sides:
            sums, keys = running(logs, owner, side), side * (owner + 1j * (right if side > 0 else left))
            marks = np.sort(side * (group + 1j * points))
            ahead = marks[np.minimum(np.searchsorted(marks, keys), marks.size - 1)]
            used = (ahead.real == keys.real) & (ahead.imag >= keys.imag)
            at = np.minimum(np.searchsorted(keys[::side], ahead), keys.size - 1)
            lowest = np.where(used, np.minimum(lowest, sums[::side][at]), lowest)
        return lowest

    panels = edges.imag[:-1][same], edges.imag[1:][same], edges.real[1:][same].astype(int)
    left, right, owner = refined(f, *panels, values, bound)
    given = [taken(p, first) for p in params] if jets else values
    logs, results = panel_logs(f, left, right, owner, given), []
    for side in sides:
        at = np.searchsorted(owner + 1j * (right if side > 0 else left), group + 1j * points)
        result = taken(running(logs, owner, side), at)
        if isinstance(s, Jet):
            # The midpoint rule over the end's own motion is exact to second order.
            motion = s - plain(s)
            result = result + log(1 + side * motion * exp(f(motion * 0.5 + plain(s), *params) - result))
        results.append(result if jets else np.where(np.isnan(ends), np.nan, result.reshape(shape)))
    return results


def log_lower_integral(f: Any, s: Any, *params: Any) -> Any:
    return log_integrals(f, s, params, [1])[0]


def log_upper_integral(f: Any, s: Any, *params: Any) -> Any:
    return log_integrals(f, s, params, [-1])[0]


def log_whole_integral(f: Any, s: Any, *params: Any) -> Any:
    return logaddexp(*log_integrals(f, s, params, [1, -1]))


def log_integral_odds(f: Any, s: Any, *params: Any) -> Any:
    below, above = log_integrals(f, s, params, [1, -1])
    return below - above


def log_mended_odds(f: Any, s: Any, log_cdf: Any, log_sf: Any, *params: Any) -> Any:
    """The log odds from a closed form that cancels, or in a tail from the integral of the density."""
    odds = log_cdf - log_sf + np.zeros(np.broadcast(*map(plain, (s, log_cdf, *params))).shape)
    lost = ~(abs(plain(odds)) < CLOSED_ODDS) & np.isfinite(plain(s))
    if not lost.any():
        return odds
    some = [
        taken(a, lost) if isinstance(a, Jet) else np.broadcast_to(a, lost.shape)[lost] for a in (s, *params)
    ]
    places = np.maximum(np.cumsum(lost) - 1, 0).reshape(lost.shape)
    below, above = log_integrals(f, some[0], some[1:], [1, -1])
    lower = plain(below) < plain(above)
    tail = choose(lower, below, above)
    mended = taken((tail - log(1 - exp(tail))) * np.where(lower, 1, -1), places)
    # The closed form is still right in absolute terms, so it can veto a failed quadrature.
    moved = abs(np.exp(-abs(plain(mended))) - np.exp(-abs(plain(odds))))
    return choose(lost & ~np.isnan(plain(mended)) & ~(moved > 10 * PANEL_TOLERANCE), mended, odds)


def patched(base: Any, where: Any, function: Any, *arrays: Any) -> Any:
    """`base`, with a function of the arrays in its place where that is asked for."""
    if not np.any(where):
        return base
    where = np.broadcast_to(where, np.broadcast(where, *map(plain, (base, *arrays))).shape)
    some = [taken(a, where) if isinstance(a, Jet) else np.broadcast_to(a, where.shape)[where] for a in arrays]
    places = np.maximum(np.cumsum(where) - 1, 0)
    found = taken(function(*some), places)
    return choose(
        where, found if isinstance(found, Jet) or found.size == 1 else found.reshape(where.shape), base
    )


def log_between(f: Any, start: Any, log_width: Any, log_room: Any, *more: Any) -> Any:
    """The log probability of an interval. `more` is logcdf and logsf at each end, and the parameters.

    It is a difference in the nearer tail; or, where that would lose digits, the integral of the density
    exp(f), which has no singularity within exp(log_room).
    """
    (first_cdf, first_sf, last_cdf, last_sf), params = more[:4], more[4:]
    lower = plain(last_cdf) < plain(first_sf)
    large, small = choose(lower, last_cdf, first_sf), choose(lower, first_cdf, last_sf)
    gap = choose(plain(small) > -np.inf, small - large, -np.inf)
    size = np.maximum(abs(plain(large)), 1)
    narrow = (plain(gap) > -np.minimum(size * SLIGHT_GAP, 1)) & (
        plain(log_width) < plain(log_room) - np.log(2)
    )

    def by_gauss(start: Any, log_width: Any, *params: Any) -> Any:
        nodes, weights = np.polynomial.legendre.leggauss(8)
        width, total = exp(log_width), -np.inf
        for node, weight in zip(nodes, weights, strict=True):
            total = logaddexp(f(start + width * ((1 + node) / 2), *params) + np.log(weight / 2), total)
        return total + log_width

    difference = large + log1mexp(gap)
    found = patched(difference, narrow, by_gauss, start, log_width, *params)
    # The difference is still right as a share of its tail, so it can veto an integral across a kink.
    moved = abs(np.exp(plain(found) - plain(large)) + np.expm1(plain(gap)))
    return choose(moved > 10 * PANEL_TOLERANCE * size, difference, found)


def distinct_rows(*arrays: Any) -> Any:
    """The arrays with each combination of values once, and a function that spreads a result out again."""
    columns = np.broadcast_arrays(*(np.asarray(plain(a), dtype=float) for a in arrays))
    table = np.nan_to_num(np.stack(columns, axis=-1).reshape(-1, len(arrays)))
    _, first, group = np.unique(table, axis=0, return_index=True, return_inverse=True)
    some = [
        taken(a, first) if isinstance(a, Jet) else c.ravel()[first]
        for a, c in zip(arrays, columns, strict=True)
    ]

    def spread(found: Any) -> Any:
        if isinstance(found, Jet):
            return taken(found, group.ravel())
        return np.broadcast_to(found, first.shape)[group.ravel()].reshape(columns[0].shape)

    return some, spread


def log_root(f: Any, start: Any, *params: Any) -> Any:
    """The s at which the increasing f is 0."""
    (s, *params), spread = distinct_rows(start, *params)
    values = [plain(p) for p in params]
    for step in UNDERFLOW / 2.0 ** np.arange(2, 64):
        excess = f(s, *values)
        s = s - step * np.sign(np.where(np.isnan(excess), s, excess))
    slope = (f(s + 1e-5, *values) - f(s - 1e-5, *values)) / 2e-5
    s = np.where((slope > 0) & (abs(f(s, *values)) < 1e-6 * slope), s, np.nan)
    # Each step of Newton's method makes one more order of derivatives right.
    for _ in range(3 * any(isinstance(p, Jet) for p in params)):
        s = s - f(s, *params) / slope
    return spread(s)
