"""Laws on the whole numbers: their functions, and sums of exp(f(k)) in log form for arrays and jets."""

from __future__ import annotations

from typing import Any

import numpy as np

from lawsmith.codegen.runtime.elementary import NEGLIGIBLE, exp, log, log1mexp, log1pexp, logaddexp
from lawsmith.codegen.runtime.jets import choose, plain
from lawsmith.codegen.runtime.law import FARTHEST, Law, Place, in_blocks, picked
from lawsmith.codegen.runtime.quadrature import distinct_rows, log_whole_integral, mapped, patched, taken

#: Terms are added in runs of up to this length, and so many runs at most; the rest is an integral.
RUN = 256
MOST_RUNS = 16
#: Terms change slowly if their logarithm has less than this slope, and less than its square as its bend.
SLOW = 0.01
#: Gregory's weights: with them, the first terms are what a sum has more than its integral.
GREGORY = np.array([84161, -55688, 66109, -57024, 31523, -9976, 1375]) / 120960
#: A level counts as reached within this share, so that the quantile of cdf(k) is k.
LEVEL_SLACK = 2e-15


class Lattice(Law):
    def is_inside(self, kind: str, x: Any, low: Any, high: Any) -> Any:
        k = np.floor(x)
        return (k >= low) & np.isfinite(x) & ((k == x) & (k <= high) if kind == "logpdf" else k < high)

    def place(self, x: Any, params: Any) -> Place:
        low, high = map(plain, self.ends(*params))
        return super().place(np.clip(np.floor(np.nan_to_num(x, posinf=0, neginf=0)), low, high), params)

    def log_value(self, kind: str, x: Any, *params: Any) -> Any:
        if kind == "loghazard":
            mass, rest = (self.log_value(each, x, *params) for each in ("logpdf", "logsf"))
            return np.where(mass == -np.inf, mass, -np.logaddexp(0, rest - mass))
        low, high = self.ends(*params)
        x = np.minimum(x, FARTHEST) if self.defective and kind != "logpdf" else x
        value = self.formula(kind, self.place(x, params), params)
        before, after = {"logcdf": (-np.inf, 0), "logsf": (0, -np.inf)}.get(kind, (-np.inf, -np.inf))
        value = np.where(
            self.is_inside(kind, x, low, high), value, np.where(x < np.maximum(low, -FARTHEST), before, after)
        )
        return np.where(self.allows(params) & (x == x), value, np.nan)

    def inverse(self, level: Any, params: Any, upper: bool) -> Any:
        """The least whole number at which the level is reached: by steps that grow, and then by bisection."""

        def block(u: Any, *params: Any) -> Any:
            low, high = self.ends(*params)
            valid = self.allows(params) & (u >= 0) & (u <= 1)
            short, enough, u = (np.array(a) for a in np.broadcast_arrays(low - 1.0, high, u + 0 * valid))
            going, step = np.array(valid & (u > 0) & (u < 1)), 1.0
            while going.any():
                a, b, goal = short[going], enough[going], np.log(u[going])
                ahead, middle = np.where(a > -np.inf, a + step, 0), np.floor(a / 2 + b / 2)
                k = np.where(b == np.inf, ahead, np.where(a > -np.inf, middle, b - step))
                rest = picked(going, params)
                once, back = np.unique(k, return_inverse=True) if all(p.size == 1 for p in rest) else (k, ...)
                tail = self.log_value("logsf" if upper else "logcdf", once, *rest)[back]
                reached = ~((tail - goal if upper else goal - tail) > LEVEL_SLACK * (1 - goal))
                between = (a < k) & (k < b)
                short[going], enough[going] = np.where(reached, a, k), np.where(reached & between, k, b)
                going[going] = between & (enough[going] - short[going] > 1)
                step *= 2 if step < 2**40 else 2**20
            return np.where(valid, np.where(u == upper, low, enough), np.nan)

        return in_blocks(block, [level, *params])


def log_terms(f: Any, k: Any, weights: Any, params: Any) -> Any:
    """The log of the weighted sum of each row of terms at `k`, and the logs of the terms."""
    rows, width = k.shape
    terms = f(k.ravel(), *(taken(p, np.arange(rows).repeat(width)) for p in params)) + np.zeros(k.size)
    terms = choose((weights != 0).ravel() & (plain(terms) > -np.inf), terms, -np.inf)
    top = np.maximum(plain(terms).reshape(k.shape).max(axis=1), -1e308)
    shares = choose(plain(terms) > -np.inf, exp(terms - top.repeat(width)), 0.0) * weights.ravel()
    sums = mapped(lambda part: part.reshape(*part.shape[:-1], *k.shape).sum(axis=-1), shares)
    return choose(plain(sums) > 0, log(sums) + top, -np.inf), plain(terms).reshape(k.shape)


def log_run(f: Any, first: Any, last: Any, *params: Any, runs: int = MOST_RUNS) -> Any:
    """The log of the sum of exp(f) from `first` to `last`, which may lie on either side. Arrays are flat."""
    side, length = np.where(last < first, -1, 1), abs(last - first) + 1
    steps = np.arange(int(np.clip(np.nan_to_num(length).max(), 3, RUN if runs < MOST_RUNS else RUN / 4)))
    k = first[:, None] + side[:, None] * np.minimum(steps, length[:, None] - 1)
    total, terms = log_terms(f, k, steps < length[:, None], params)
    change, bend = terms[:, -1] - terms[:, -2], np.diff(terms[:, -3:], 2)[:, 0]
    left = (length > steps.size) & ~((change < -SLOW) & (terms[:, -1] < plain(total) - NEGLIGIBLE))
    left &= np.isfinite(change) | (plain(total) == -np.inf) & (runs > 1)
    slow = (abs(change) < SLOW) & (abs(bend) < SLOW**2) & (runs < MOST_RUNS)
    by_integral = left & (slow | (runs <= 1)) & (length > 4 * RUN)
    onward = first + side * steps.size, last, *params
    rest = patched(-np.inf, by_integral, lambda *some: log_slow_run(f, *some), *onward)
    rest = patched(rest, left & ~by_integral, lambda *some: log_run(f, *some, runs=runs - 1), *onward)
    return logaddexp(total, rest)


def log_slow_run(f: Any, first: Any, last: Any, *params: Any) -> Any:
    """The same for terms that change slowly, as they do but for the last run before a finite end."""
    side, finite, steps = np.where(last < first, -1.0, 1.0), np.isfinite(last), np.arange(GREGORY.size)
    end = np.where(finite, last - side * RUN, first)

    def mapped_term(s: Any, first: Any, side: Any, width: Any, *params: Any) -> Any:
        squeeze = np.where(width > 0, log1pexp(s), 0)
        size = np.where(width > 0, np.log(width), 0) + s - squeeze
        return choose(
            size < np.log(FARTHEST), f(first + side * np.exp(size), *params) + (size - squeeze), -np.inf
        )

    integral = log_whole_integral(mapped_term, np.zeros(first.size), first, side, abs(end - first), *params)
    ways = [(first, side, steps), (end, -side, steps), (end + side, side, np.arange(RUN))]
    k = np.hstack([start[:, None] + way[:, None] * offsets for start, way, offsets in ways])
    weights = np.concatenate([GREGORY, GREGORY, np.ones(RUN)]) * (
        finite[:, None] | (np.arange(k.shape[1]) < steps.size)
    )
    return logaddexp(integral, log_terms(f, k, weights, params)[0])


def whole_numbers(*numbers: Any) -> Any:
    """They may come through their logarithms, and so be off by a rounding."""
    return [np.round(plain(number)) for number in numbers]


def log_lattice_sum(f: Any, low: Any, high: Any, *params: Any) -> Any:
    some, spread = distinct_rows(*whole_numbers(low, high), *params)
    return spread(log_run(f, *some))


def log_lattice_odds(f: Any, k: Any, low: Any, high: Any, *params: Any) -> Any:
    """The log odds of the law with the masses exp(f). The smaller tail is summed, away from k."""
    (k, low, high, *rest), spread = distinct_rows(*whole_numbers(k, low, high), *params)
    values = [plain(p) for p in rest]
    upper = (k - low > RUN) & ~(f(k + 1, *values) > f(k, *values))

    def tail(upper: Any, k: Any, low: Any, high: Any, *params: Any) -> Any:
        return log_run(f, np.where(upper, np.minimum(k + 1, high), k), np.where(upper, high, low), *params)

    near = tail(upper, k, low, high, *rest)
    larger = plain(near) > -0.05
    near = patched(near, larger, tail, ~upper, k, low, high, *rest)
    return spread(choose(k < high, (near - log1mexp(near)) * np.where(upper ^ larger, -1, 1), np.inf))
