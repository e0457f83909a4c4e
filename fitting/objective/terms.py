"""Sums over observations, with their exact gradients and Hessians, for a batch of parameter rows.

Every estimator minimises a sum of such terms. An array of data is either (n,), shared by the batch,
or (R, n), from which `rows` picks a replicate for each parameter row.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from lawsmith.common.generated_modules import is_discrete
from lawsmith.fitting.objective.laws import Jet, Law, columns
from lawsmith.fitting.samples import Floats, Indices, Mask

Kind = Literal["logpdf", "logcdf", "logsf", "interval", "cdf", "probability", "quantile", "moments"]

#: Points in one call that holds a Hessian for each of them, which bounds its memory.
BLOCK = 8192
#: Above this log F rounds toward 0, where log S still tells the two ends of an interval apart.
_UPPER_TAIL = -1e-4
#: An interval this narrow for its place, with this log share of the nearer tail, loses its digits as a
#: difference of two probabilities. The midpoint rule is then exact to rounding.
_NARROW, _SLIGHT = 1e-5, -14
#: A log probability below this is that of an impossible event, and its derivatives are not numbers.
_IMPOSSIBLE = -1e100
#: The relative step of a central difference, near the cube root of the precision.
_STEP = 1e-5


@dataclass(frozen=True, eq=False)
class Term:
    """The sum of `weights` times one of these, over `x`:

    logpdf, logcdf, logsf    minus that function
    interval                 -log P(x < X <= other); the density where the two are equal
    cdf                      F(x) - other
    probability              (F(x) - other)^2
    quantile                 (Q(other) - x)^2
    """

    kind: Kind
    x: Floats
    weights: Floats | None = None
    other: Floats | None = None
    #: The observation behind each point, which picks its row of a design matrix. None once points are merged.
    index: Indices | None = None

    @property
    def size(self) -> int:
        return int(self.x.shape[-1])

    def __call__(self, law: Law, theta: Floats, rows: Indices, order: int) -> Jet:
        x = _pick(self.x, rows)
        weights = None if self.weights is None else _pick(self.weights, rows)
        if self.other is None:
            return tuple(-part for part in law.summed(self.kind, x, theta, weights, order=order))
        shape = len(theta), self.size
        arrays = [x, _pick(self.other, rows), np.ones(1) if weights is None else weights]
        x, other, weights = (np.broadcast_to(array, shape) for array in arrays)
        total = tuple(np.zeros((len(theta), *[theta.shape[1]] * degree)) for degree in range(order + 1))
        height = max(BLOCK // self.size, 1)
        for top in range(0, len(theta), height):
            for left in range(0, self.size, BLOCK):
                batch, block = slice(top, top + height), np.s_[top : top + height, left : left + BLOCK]
                jet = _POINTWISE[self.kind](law, x[block], other[block], columns(theta[batch]), order)
                for whole, part in zip(total, jet, strict=True):
                    whole[batch] += np.einsum("...bn,bn->b...", part, weights[block])
        return total

    def logliks(self, law: Law, params: list[Floats], order: int) -> Jet:
        """Each point's log-likelihood, without its weight, where each has parameters (B, n) of its own."""
        if self.other is None:
            return tuple(law.derivatives(self.kind, self.x, *params, order=order))
        lower, upper, _ = np.broadcast_arrays(self.x, self.other, max(params, key=len))
        return _log_probability(law, lower, upper, params, order)

    def take(self, kept: Mask | slice) -> "Term":
        arrays: list[Any] = [None if a is None else a[kept] for a in (self.weights, self.other, self.index)]
        return Term(self.kind, self.x[kept], *arrays)

    def pooled(self) -> "Term":
        """The same sum with each distinct point once, under the total of its weights."""
        if self.weights is None or self.weights.ndim == 2:
            return self
        keys, first = self.x if self.other is None else self.x + 1j * self.other, self.weights[0]
        points, repeats = np.unique(keys, return_counts=True)
        equal = (self.weights == first).all()
        totals: Any = first * repeats if equal else np.bincount(np.searchsorted(points, keys), self.weights)
        if self.other is None:  # the kernels are faster without weights
            return Term(self.kind, points, None if (totals == 1).all() else totals)
        return Term(self.kind, points.real.copy(), totals, points.imag.copy())

    def thinned(self, size: int, whole: bool = False) -> "Term":
        """About `size` weighted points that stand for all; the extremes, which matter most, stay single."""
        n = self.size
        if n <= size:
            return self
        order = np.argsort(self.x, kind="stable")
        tail = np.geomspace(1, n / 2, size // 6)  # a sixth of the points for each tail
        cuts = np.concatenate([np.linspace(0, n, size - 2 * len(tail)), tail, n - tail])
        edges = np.unique(np.round(cuts).astype(np.intp))
        weights = np.ones(n) if self.weights is None else self.weights[order]
        totals = np.add.reduceat(weights, edges[:-1])

        def merge(values: Floats) -> Floats:
            if self.kind == "interval" or whole:
                return values[order[(edges[:-1] + edges[1:]) // 2]]
            return np.asarray(np.add.reduceat(weights * values[order], edges[:-1]) / totals)

        other = None if self.other is None else merge(self.other)
        return Term(self.kind, merge(self.x), totals, other)


def _log_probability(law: Law, lower: Floats, upper: Floats, params: list[Floats], order: int) -> Jet:
    """log P(lower < X <= upper) for each observation, laid out as the module's `derivatives` is."""
    jet = _difference(law, "logcdf", upper, lower, params, order)
    start = law.logcdf(lower, *params)
    if (late := start > _UPPER_TAIL).any():
        ends = _at(late, [lower, upper, *params])
        _overwrite(jet, late, _difference(law, "logsf", ends[0], ends[1], ends[2:], order))
    share = jet[0] - np.minimum(start, np.log(-np.expm1(start)))
    close = upper - lower <= _NARROW * np.maximum(abs(lower), abs(upper))
    if not is_discrete(law) and (narrow := close & ~(share > _SLIGHT) & np.isfinite(upper - lower)).any():
        low, high, *rest = _at(narrow, [lower, upper, *params])
        value, *derivatives = law.derivatives("logpdf", low + (high - low) / 2, *rest, order=order)
        _overwrite(jet, narrow, (value + np.log(np.where(high > low, high - low, 1.0)), *derivatives))
    return jet


def _pick(array: Floats, rows: Indices) -> Floats:
    return array[rows] if array.ndim == 2 else array


def _at(mask: Mask, arrays: list[Floats]) -> list[Floats]:
    return [np.broadcast_to(array, mask.shape)[mask] for array in arrays]


def _overwrite(jet: Jet, mask: Mask, parts: Jet) -> None:
    for whole, part in zip(jet, parts, strict=True):
        whole[..., mask] = part


def _outer(a: Floats, b: Floats) -> Floats:
    return a[:, None] * b[None]


def _relative(law: Law, kind: str, x: Floats, params: list[Floats], order: int) -> Jet:
    """log P, then the derivatives of P divided by P; these are 0 where P is."""
    value, *derivatives = law.derivatives(kind, x, *params, order=order)
    if order == 2:
        derivatives[1] = derivatives[1] + _outer(derivatives[0], derivatives[0])
    if (nothing := value < _IMPOSSIBLE).any():
        derivatives = [np.where(nothing, 0.0, part) for part in derivatives]
    return (value, *derivatives)


def _difference(law: Law, kind: str, more: Floats, less: Floats, params: list[Floats], order: int) -> Jet:
    big, small = _relative(law, kind, more, params, order), _relative(law, kind, less, params, order)
    gap = small[0] - big[0]
    rest = -np.expm1(gap)
    value = np.where(big[0] == -np.inf, -np.inf, big[0] + np.log(rest))
    ratio = np.exp(gap)
    parts = [(a - ratio * b) / rest for a, b in zip(big[1:], small[1:], strict=True)]
    if order == 2:
        parts[1] -= _outer(parts[0], parts[0])
    return (value, *parts)


def _interval(law: Law, lower: Floats, upper: Floats, params: list[Floats], order: int) -> Jet:
    return tuple(-part for part in _log_probability(law, lower, upper, params, order))


def _squared(residual: Floats, *derivatives: Floats) -> Jet:
    parts = [2 * residual * part for part in derivatives]
    if len(parts) == 2:
        parts[1] += 2 * _outer(derivatives[0], derivatives[0])
    return (residual**2, *parts)


def _cdf(law: Law, x: Floats, level: Floats, params: list[Floats], order: int) -> Jet:
    value, *derivatives = _relative(law, "logcdf", x, params, order)
    cdf = np.exp(value)
    return cdf - level, *(cdf * part for part in derivatives)


def _probability(law: Law, x: Floats, level: Floats, params: list[Floats], order: int) -> Jet:
    return _squared(*_cdf(law, x, level, params, order))


def _quantile(law: Law, x: Floats, level: Floats, params: list[Floats], order: int) -> Jet:
    """The quantile's derivatives follow from differentiating F(Q(u)) = u."""
    q = law.ppf(level, *params)
    if order == 0:
        return _squared(q - x)
    _, *cdf = _relative(law, "logcdf", q, params, order)
    logpdf, score = law.derivatives("logpdf", q, *params, order=1)
    reach = level * np.exp(-logpdf)
    first = -reach * cdf[0]
    if order == 1:
        return _squared(q - x, first)
    # Modules have no derivative in x. This one difference enters the Hessian only, not the estimate.
    step = _STEP * np.minimum(reach * np.minimum(1, 1 / level - 1), np.where(q == 0, np.inf, abs(q)))
    slope = (law.logpdf(q + step, *params) - law.logpdf(q - step, *params)) / (2 * step)
    mixed = _outer(score, first)
    second = -reach * cdf[1] - mixed - np.swapaxes(mixed, 0, 1) - slope * _outer(first, first)
    return _squared(q - x, first, second)


_POINTWISE: dict[str, Callable[[Law, Floats, Floats, list[Floats], int], Jet]] = {
    "interval": _interval,
    "cdf": _cdf,
    "probability": _probability,
    "quantile": _quantile,
}
