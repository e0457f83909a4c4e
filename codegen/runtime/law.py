"""The functions of a law, from its formulas: domains, the ends of the support, and quantiles."""

from __future__ import annotations

from typing import Any

import numpy as np

from lawsmith.codegen.runtime.elementary import log

#: Points that are worked on at once, so that their intermediate results stay in the processor's cache.
BLOCK = 8192
#: Positions beyond this stand for no double.
POSITION_RANGE = 760.0
#: Here a defective law's tails have their limits.
FARTHEST = 1e300
#: Newton's method squares an error this small, so one more step leaves only rounding.
LAST_STEP = 1e-8
#: A tail whose logarithm is below this is so far out that the terms of the density may overflow.
FAR_TAIL = -1e100
#: Beyond this cumulative hazard, the hazard must agree this closely with a slope that is known to the third.
FAR_HAZARD = 1e3
HAZARD_ERROR = 3e-13
SLOPE_ERROR = 1e-9
#: A closed quantile must return the log odds within this, plus a share of them for their own rounding.
ODDS_ERROR = 1e-13
ODDS_SHARE = 1e-14
#: Towards an end of the support, a logarithm that moves by less than this between far depths has a limit.
LIMIT_TREND = 1e-7
#: If the nearer depths agree with it this closely, theirs is taken, since it has less rounding.
LIMIT_AGREEMENT = 1e-8


class Place:
    """A point x, with its distances from the ends of the support and their logarithms."""

    x: Any
    above: Any
    below: Any
    log_above: Any
    log_below: Any


def floats(values: Any) -> list[Any]:
    return [np.asarray(value, dtype=float) for value in values]


def picked(mask: Any, arrays: Any) -> list[Any]:
    """The chosen entries of each array; one that holds a single number keeps just that."""
    return [a.reshape(1) if a.size == 1 else np.broadcast_to(a, mask.shape)[mask] for a in arrays]


def in_blocks(function: Any, arrays: Any) -> Any:
    """An elementwise function of broadcast arrays."""
    arrays = floats(arrays)
    shape = np.broadcast_shapes(*(array.shape for array in arrays))
    result = np.empty(shape)
    with np.errstate(all="ignore"):
        if result.size > BLOCK:
            flat = [a.reshape(1) if a.size == 1 else np.broadcast_to(a, shape).reshape(-1) for a in arrays]
            for start in range(0, result.size, BLOCK):
                part = slice(start, start + BLOCK)
                result.reshape(-1)[part] = function(*(a if a.size == 1 else a[part] for a in flat))
        elif result.size:
            result[...] = function(*arrays)
    return result[()]


class Law:
    """`bounded` says which ends of the support are always finite. `quantile` may be None.

    `margins` gives what must be positive for the parameters. A `defective` law may have mass at infinity.
    """

    def __init__(
        self,
        domains: Any,
        bounded: Any,
        ends: Any,
        formulas: Any,
        quantile: Any,
        margins: Any = None,
        defective: bool = False,
    ) -> None:
        self.domains, self.bounded, self.ends, self.quantile = domains, bounded, ends, quantile
        self.log_density, self.log_tails, self.log_hazard = formulas
        self.margins, self.defective = margins, defective

    def allows(self, params: Any) -> Any:
        allowed = True
        for value, (low, high) in zip(params, self.domains, strict=True):
            allowed = allowed & (low < value) & (value < high)
        for margin in self.margins(*params) if self.margins else ():
            allowed = allowed & (margin > 0)
        return allowed

    def is_inside(self, kind: str, x: Any, low: Any, high: Any) -> Any:
        """Where the formula of this kind holds."""
        return (x > low) & (x < high)

    def support(self, params: Any) -> Any:
        params = floats(params)
        with np.errstate(all="ignore"):
            low, high = (np.where(self.allows(params), end, np.nan)[()] for end in self.ends(*params))
        return low, high

    def place(self, x: Any, params: Any) -> Place:
        at, (low, high) = Place(), self.ends(*params)
        at.x = x
        if self.bounded[0]:
            at.above = x - low
            at.log_above = log(at.above)
        if self.bounded[1]:
            at.below = high - x
            at.log_below = log(at.below)
        return at

    def formula(self, kind: str, at: Place, params: Any) -> Any:
        if kind in ("logcdf", "logsf"):
            return self.log_tails(at, *params)[kind == "logsf"]
        return (self.log_density if kind == "logpdf" else self.log_hazard)(at, *params)

    def log_value(self, kind: str, x: Any, *params: Any) -> Any:
        """logpdf, logcdf, logsf or loghazard anywhere."""
        low, high = self.ends(*params)
        x = np.minimum(x, FARTHEST) if self.defective and kind in ("logcdf", "logsf") else x
        value = self.formula(kind, self.place(x, params), params)
        if kind == "loghazard":
            value = self.far_hazard(value, x, params)
        inside, allowed = (x > low) & (x < high), self.allows(params)
        if np.all(inside & allowed & np.isfinite(value)):
            return value
        before, after = {"logcdf": (-np.inf, 0), "logsf": (0, -np.inf)}.get(kind, (-np.inf, -np.inf))
        value = np.where(inside & allowed, value, np.where(x <= low, before, after))
        if kind in ("logpdf", "loghazard"):
            if (lost := ~np.isfinite(value) & inside & allowed).any():
                # Terms overflow only where a tail is far below the smallest double.
                point, *rest = picked(lost, [x, *params])
                below, above = self.log_tails(self.place(point, rest), *rest)
                far = np.where(above < FAR_TAIL, -np.inf if kind == "logpdf" else np.inf, value[lost])
                value[lost] = np.where(below < FAR_TAIL, -np.inf, far)
            for side, end in enumerate((low, high)):
                if self.bounded[side] and (edge := np.broadcast_to(x == end, value.shape)).any():
                    value[edge] = self.limit(kind, side, *picked(edge, [x, *params]))
        return np.where(allowed & (x == x), value, np.nan)

    def far_hazard(self, value: Any, x: Any, params: Any) -> Any:
        """Far out, the formula may be a difference of two huge logarithms.

        It is replaced where it differs from the cumulative hazard's slope, by Richardson's extrapolation.
        """
        total = -self.formula("logsf", self.place(x, params), params)
        value, total, _ = map(np.array, np.broadcast_arrays(value, total, x))
        if not (far := (total > FAR_HAZARD) & (total < np.inf)).any():
            return value
        x, *params = picked(far, [x, *params])
        low, high = self.ends(*params)
        room = np.minimum(np.minimum(x - low, high - x), np.maximum(abs(x), 1e-300))

        def slope(step: Any) -> Any:
            after, before = (self.formula("logsf", self.place(x + s, params), params) for s in (step, -step))
            return np.log(after / before) / (2 * step)

        # Powers of two, so that the steps are exact.
        step = 2 ** np.floor(np.log2(np.minimum(room, 1 / slope(2 ** np.floor(np.log2(room) - 24))) / 4))
        best: Any = np.inf
        error: Any = np.inf
        row: list[Any] = []
        for level in range(7):
            above, row = row, [slope(step / 2**level)]
            for k, earlier in enumerate(above, 1):
                row.append(row[-1] + (row[-1] - earlier) / (4**k - 1))
                change = np.maximum(abs(row[-1] - row[-2]), abs(row[-1] - earlier)) / row[-1]
                better = (change < error) & (change >= 0)
                best, error = np.where(better, row[-1], best), np.where(better, change, error)
        found = np.log(total[far]) + np.log(best)
        wrong = (error < SLOPE_ERROR) & ~(abs(value[far] - found) < 10 * error + HAZARD_ERROR)
        value[far] = np.where(wrong, found, value[far])
        return value

    def limit(self, kind: str, side: int, x: Any, *params: Any) -> Any:
        """The limit at a finite end, seen by taking the logarithm of the distance far below any double's."""
        at, seen = self.place(x, params), []
        for depth in (-800.0, -1600.0, -1e6, -2e6):
            setattr(at, "log_below" if side else "log_above", np.float64(depth))
            seen.append(self.formula(kind, at, params))
        trend = seen[3] - seen[2]
        far = np.where(abs(trend) < LIMIT_TREND, seen[2], np.where(trend > 0, np.inf, -np.inf))
        return np.where(abs(seen[0] - seen[2]) + abs(seen[1] - far) < LIMIT_AGREEMENT, seen[0], far)

    def logarithm(self, kind: str, x: Any, params: Any) -> Any:
        return in_blocks(lambda *arrays: self.log_value(kind, *arrays), [x, *params])

    def natural(self, kind: str, x: Any, params: Any) -> Any:
        return in_blocks(lambda *arrays: np.exp(self.log_value(kind, *arrays)), [x, *params])

    def inverse(self, level: Any, params: Any, upper: bool) -> Any:
        """The x at which the cdf, or with `upper` the survival function, equals `level`."""

        def block(u: Any, *params: Any) -> Any:
            log_cdf, log_sf = (np.log1p(-u), np.log(u)) if upper else (np.log(u), np.log1p(-u))
            low, high = self.ends(*params)
            odds = np.where(self.allows(params), log_cdf - log_sf, np.nan)
            x: Any = np.nan
            if self.defective:
                odds = np.where(log_cdf > self.log_value("logcdf", FARTHEST, *params), np.inf, odds)
            todo = np.isfinite(odds)
            if self.quantile:
                # A closed form stands only where the cdf bears it out, since it may cancel in a tail.
                x = self.quantile(-log_sf, np.log(-log_sf), *params)
                below, above = self.log_tails(self.place(x, params), *params)
                todo = todo & ~(abs(below - above - odds) < ODDS_ERROR + ODDS_SHARE * abs(odds))
            x = np.where(todo, np.nan, x)
            if todo.any():
                goal, *rest = picked(todo, [odds, *params])
                x[todo] = self.solve(np.broadcast_to(goal, todo.sum()), rest)
            x = np.where(odds == -np.inf, low, np.where(odds == np.inf, high, np.clip(x, low, high)))
            return np.where(np.isnan(odds), np.nan, x)

        return in_blocks(block, [level, *params])

    def along(self, s: Any, params: Any) -> Any:
        """The place at position s of a scale on which the support is the whole line, and log(dx/ds)."""
        at, (low, high) = Place(), self.ends(*params)
        if all(self.bounded):
            width = high - low
            at.log_above, at.log_below = (np.log(width) - np.logaddexp(0, side) for side in (-s, s))
            at.above, at.below = np.exp(at.log_above), np.exp(at.log_below)
            at.x = np.where(s < 0, low + at.above, high - at.below)
            return at, at.log_above + at.log_below - np.log(width)
        if self.bounded[0]:
            at.above, at.log_above, at.x = np.exp(s), s, low + np.exp(s)
            return at, s
        if self.bounded[1]:
            at.below, at.log_below, at.x = np.exp(-s), -s, high - np.exp(-s)
            return at, -s
        at.x = np.sinh(s)
        return at, np.logaddexp(s, -s) - np.log(2)

    def solve(self, goal: Any, params: Any) -> Any:
        """The x whose log odds are `goal`, by Newton's method inside a bracket.

        The inverse sinh of the log odds is close to linear in the position, however light the tail is.
        """
        found, left, given = np.zeros(goal.size), np.arange(goal.size), params
        s, low, high, last = (
            np.full(left.size, start) for start in (0.0, -POSITION_RANGE, POSITION_RANGE, 3000.0)
        )
        # Bisection alone would need about 60 steps.
        for _ in range(200):
            if not left.size:
                break
            (at, stretch), ends = self.along(s, given), self.ends(*given)
            log_cdf, log_sf = self.log_tails(at, *given)
            here = log_cdf - log_sf
            slope = np.exp(self.log_density(at, *given) + stretch - log_cdf - log_sf)
            here = np.where(np.isnan(here), np.sign(s) * np.inf, here)
            here = np.where(at.x < ends[0], -np.inf, np.where(at.x > ends[1], np.inf, here))
            low, high = np.where(here < goal, s, low), np.where(here < goal, high, s)
            gap = goal - here
            bent = (np.arcsinh(goal) - np.arcsinh(here)) * np.hypot(1, here)
            step = (
                np.where((abs(gap) < 1) | (abs(bent) < abs(gap)) & (abs(here) < abs(goal)), gap, bent) / slope
            )
            close = (abs(gap) < LAST_STEP) & (abs(step) < LAST_STEP)
            safe = close | (s + step > low) & (s + step < high) & (abs(step) < 0.75 * last)
            step = np.where(safe, step, np.sinh((np.arcsinh(low) + np.arcsinh(high)) / 2) - s)
            s, last = s + step, np.where(safe, np.maximum(abs(step), last / 2), high - low)
            found[left] = s
            going = ~close & (abs(step) > 4e-16 * abs(s))
            left, s, low, high, last, goal = (a[going] for a in (left, s, low, high, last, goal))
            given = picked(going, given)
        return self.along(found, params)[0].x

    def draw(self, params: Any, size: Any, rng: Any) -> Any:
        shape = np.broadcast_shapes(*map(np.shape, params)) if size is None else size
        # Levels are midpoints, so that no draw falls on an end of the support.
        levels = (np.random.default_rng(rng).integers(0, 2**52, size=shape) + 0.5) / 2**52
        return self.inverse(
            levels, [np.broadcast_to(p, np.shape(levels)) if np.ndim(p) else p for p in params], False
        )


def aliased(**names: str) -> Any:
    """Let a function also take keywords that cannot be the names of its arguments."""

    def decorate(function: Any) -> Any:
        def call(*args: Any, **keywords: Any) -> Any:
            return function(*args, **{names.get(key, key): value for key, value in keywords.items()})

        call.__name__ = call.__qualname__ = function.__name__
        call.__doc__ = function.__doc__
        call.__dict__["__wrapped__"] = function
        return call

    return decorate
