"""Values with their gradients and Hessians, for each observation or summed over a sample."""

from __future__ import annotations

from typing import Any

import numpy as np

from lawsmith.codegen.runtime.jets import Jet, plain
from lawsmith.codegen.runtime.law import BLOCK, Law, floats, picked

ONES = np.ones(BLOCK)
#: A product of six such values is still a double.
KERNEL_RANGE = 1e-50, 1e50


def keep_heap() -> None:
    """Freeing one large array tells glibc not to return the kernels' temporaries to the system each time."""
    np.empty(256 * BLOCK)


def out_of_range(watched: Any) -> Any:
    """Where a kernel has met numbers whose products may overflow or underflow."""
    extreme: Any = False
    for value in watched:
        extreme = extreme | np.logical_not((value > KERNEL_RANGE[0]) & (value < KERNEL_RANGE[1]))
    return extreme


def row_dot(a: Any, b: Any) -> Any:
    return np.vecdot(a, b)[..., None]


class Likelihood:
    """Runs the direct kernels, and the log-space formulas at points where a kernel leaves the range."""

    def __init__(self, law: Law, kernels: Any) -> None:
        self.law, self.kernels, self.k = law, kernels, len(law.domains)
        k = self.k
        keep_heap()
        #: A kernel lists the value, the gradient and the upper triangle of the Hessian.
        self.lengths = 1, 1 + k, 1 + k + k * (k + 1) // 2
        self.triangle = np.triu_indices(k)
        self.square = np.zeros((k, k), dtype=int)
        self.square[self.triangle] = self.square.T[self.triangle] = np.arange(1 + k, self.lengths[2])

    def require(self, kind: str, order: int) -> None:
        if kind not in self.kernels or order not in (0, 1, 2):
            raise ValueError(
                f"kind must be logpdf, logcdf or logsf and order 0, 1 or 2, not {kind!r}, {order!r}"
            )

    def in_log_space(self, kind: str, order: int, x: Any, *params: Any) -> Any:
        """The list of a kernel, as rows, from the log-space formulas."""
        k, law = self.k, self.law
        rows = np.zeros((self.lengths[order], np.broadcast(x, *params).size))
        low, high = law.ends(*params)
        regular = law.is_inside(kind, x, low, high) & law.allows(params)
        flat = np.zeros((k, k, 1)) if order == 2 else None
        jets = [
            Jet(p, unit[:, None], flat) if order else p for p, unit in zip(params, np.eye(k), strict=True)
        ]
        jet = law.formula(kind, law.place(x, jets), jets)
        rows[0] = plain(jet)
        if not np.all(regular & (rows[0] == rows[0])):
            rows[0] = law.log_value(kind, x, *params)
        if isinstance(jet, Jet):
            rows[1 : 1 + k] = jet.gradient
            if order == 2:
                rows[1 + k :] = jet.hessian[self.triangle]
            lost = ~np.isfinite(rows[1:]) & ((rows[0] == 0) | np.isinf(rows[0]) | ~regular)
            rows[1:][lost | (~regular & (np.isinf(rows[0]) | (kind != "logpdf")))] = 0
        rows[1:, np.isnan(rows[0])] = np.nan
        return rows

    def pointwise(self, kind: str, order: int, x: Any, params: Any) -> Any:
        shape = np.broadcast(x, *params).shape
        rows, kernel = np.empty((self.lengths[order], *shape)), self.kernels[kind]
        extreme: Any = True
        faults: dict[str, int] = {}
        if kernel:
            with np.errstate(all="call", call=faults.__setitem__):
                low, high = self.law.ends(*params)
                parts, watched = kernel(x, *params, order, 1.0, np.asarray, np.multiply)
            for i, part in enumerate(parts):
                rows[i] = part
            extreme = ~((x > low) & (x < high) & self.law.allows(params))
            if faults:
                extreme = extreme | out_of_range(watched) | ~np.isfinite(rows).all(axis=0)
        if np.any(extreme):
            chosen = np.flatnonzero(mask := np.broadcast_to(extreme, shape))
            arrays = picked(mask, [x, *params])
            with np.errstate(all="ignore"):
                for start in range(0, chosen.size, BLOCK // 4):
                    part = slice(start, start + BLOCK // 4)
                    some = (a if a.size == 1 else a[part] for a in arrays)
                    rows.reshape(len(rows), -1)[:, chosen[part]] = self.in_log_space(kind, order, *some)
        return rows

    def derivatives(self, kind: str, x: Any, params: Any, order: int) -> Any:
        self.require(kind, order)
        x, *params = floats([x, *params])
        rows = self.pointwise(kind, order, x, params)
        return (rows[0], rows[1 : 1 + self.k], rows[self.square] if order == 2 else None)[: order + 1]

    def point_by_point(self, kind: str, order: int, x: Any, params: Any, weights: Any) -> Any:
        """Sums over the last axis, point by point."""
        rows = self.pointwise(kind, order, x, params)
        with np.errstate(all="ignore"):
            return (rows if weights is None else np.where(weights == 0, 0, rows * weights)).sum(axis=-1)

    def single(self, kind: str, order: int, x: Any, params: Any) -> Any:
        """The sums for one parameter point and at most a block of observations."""
        kernel, law = self.kernels[kind], self.law
        if kernel and x.size and law.allows(params):
            try:
                with np.errstate(all="raise"):
                    low, high = law.ends(*params)
                    if x[x.argmin()] > low and x[x.argmax()] < high:
                        parts, _ = kernel(x, *params, order, x.size, ONES[: x.size].dot, np.ndarray.dot)
                        return np.array(parts, dtype=float)
            except FloatingPointError:
                pass
        return self.point_by_point(kind, order, x, floats(params), None)

    def batch(self, kind: str, order: int, x: Any, theta: Any, weights: Any) -> Any:
        """The sums, as columns, for some parameter rows."""
        kernel, params = self.kernels[kind], list(theta.T[:, :, None])
        sums, extreme = np.empty((self.lengths[order], len(theta), 1)), np.ones((len(theta), 1), dtype=bool)
        faults: dict[str, int] = {}
        if kernel:
            each = ONES[: x.shape[-1]] if weights is None else weights
            dot = row_dot if weights is None else lambda a, b: row_dot(a * each, b)
            count = x.shape[-1] if weights is None else each.sum(axis=-1, keepdims=True)
            with np.errstate(all="call", call=faults.__setitem__):
                low, high = self.law.ends(*params)
                parts, watched = kernel(x, *params, order, count, lambda a: row_dot(a, each), dot)
            for i, part in enumerate(parts):
                sums[i] = part
            extreme &= ~((x > low) & (x < high)).all(axis=-1, keepdims=True) | np.logical_not(
                self.law.allows(params)
            )
            if faults:
                extreme |= np.atleast_1d(out_of_range(watched)).any(axis=-1, keepdims=True)
                extreme |= ~np.isfinite(sums).all(axis=0)
        if (rows := np.flatnonzero(extreme)).size:
            x, weights = (a if a is None or a.ndim == 1 else a[rows] for a in (x, weights))
            x = np.broadcast_to(x, (rows.size, x.shape[-1]))
            sums[:, rows, 0] = self.point_by_point(kind, order, x, [p[rows] for p in params], weights)
        return sums[:, :, 0]

    def summed(self, kind: str, x: Any, theta: Any, weights: Any, order: int) -> Any:
        self.require(kind, order)
        x, theta = floats([x, theta])
        weights = None if weights is None else np.asarray(weights, dtype=float)
        shapes = [(x.shape[-1],), (len(theta), x.shape[-1])] if x.ndim and theta.ndim == 2 else []
        if (
            x.shape not in shapes
            or theta.shape[1] != self.k
            or (weights is not None and weights.shape not in shapes)
        ):
            raise ValueError(f"theta must have the shape (B, {self.k}), and x and weights (n,) or (B, n)")
        sums, n = np.zeros((self.lengths[order], len(theta))), x.shape[-1]
        height = max(BLOCK // max(n, 1), 1)
        with np.errstate(all="ignore"):
            for top in range(0, len(theta), height):
                rows = slice(top, top + height)
                for start in range(0, n, BLOCK):
                    part = slice(start, start + BLOCK)
                    xs = x[part] if x.ndim == 1 else x[rows, part]
                    ws = weights if weights is None or weights.ndim == 1 else weights[rows]
                    ws = None if ws is None else ws[..., part]
                    if ws is None and len(theta[rows]) == 1:
                        sums[:, top] += self.single(kind, order, xs.reshape(-1), tuple(theta[top]))
                    else:
                        sums[:, rows] += self.batch(kind, order, xs, theta[rows], ws)
        sums = sums.T
        return (sums[:, 0], sums[:, 1 : 1 + self.k], sums[:, self.square] if order == 2 else None)[
            : order + 1
        ]

    def sample(self, x: Any, params: Any, event: Any, order: int) -> Any:
        """The log-likelihood of a sample on the last axis of x, and its derivatives."""
        x, params = np.atleast_1d(x), [np.float64(value) for value in params]
        if x.ndim > 1 or any(value.ndim for value in params):
            return self.samples(x, params, event, order)
        if event is None and x.size <= BLOCK:
            sums = self.single("logpdf", order, x.astype(float, copy=False), params)
        else:
            sums = np.zeros(self.lengths[order])
            with np.errstate(all="ignore"):
                for start in range(0, x.size, BLOCK):
                    part = x[start : start + BLOCK].astype(float, copy=False)
                    if event is not None:
                        event = np.broadcast_to(event, x.shape)
                        seen = self.seen(event[start : start + BLOCK])
                        part, censored = part[seen], part[~seen]
                        sums += self.single("logsf", order, censored, params) if censored.size else 0
                    sums += self.single("logpdf", order, part, params) if part.size else 0
            sums[0] += 0 if self.law.allows(params) else np.nan
        return sums[0], sums[1 : 1 + self.k], sums[self.square] if order == 2 else None

    def samples(self, x: Any, params: Any, event: Any, order: int) -> Any:
        x, *params = floats([x, *params])
        seen = None if event is None else self.seen(np.asarray(event))
        sums = self.point_by_point("logpdf", order, x, params, seen)
        if seen is not None:
            sums = sums + self.point_by_point("logsf", order, x, params, ~seen)
        sums = np.moveaxis(sums, 0, -1)
        return sums[..., 0][()], sums[..., 1 : 1 + self.k], sums[..., self.square] if order == 2 else None

    @staticmethod
    def seen(event: Any) -> Any:
        if not np.all((event == 0) | (event == 1)):
            raise ValueError("event must be 1 where a lifetime was seen and 0 where it is right-censored")
        return event == 1
