"""What fitting needs from a generated module, and what can be learnt by probing one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from numbers import Real
from types import ModuleType
from typing import Any

import numpy as np
from scipy.special import ndtri_exp

from lawsmith.common.errors import DataError
from lawsmith.common.generated_modules import is_defective, is_discrete
from lawsmith.fitting.samples import Floats, Indices, Mask

Law = ModuleType
"""A generated module."""

Jet = tuple[Floats, ...]
"""A value, its gradient and its Hessian, cut to the order that was asked for."""

#: A family is probed at this many generic parameter rows, each at these quantiles of its own.
_PROBE_POINTS = 32
_PROBE_LEVELS = np.array([0.01, 0.04, 0.1, 0.2, 0.32, 0.44, 0.56, 0.68, 0.8, 0.9, 0.96, 0.99])
#: Below these, a scaled Jacobian's singular value and a parameter's whole effect are rounding error.
DEGENERATE, _NO_EFFECT = 1e-10, 1e-13
#: A parameter with more than this share of a flat direction moves along it.
_MOVES = 1e-5
#: The ends of the support are also probed at values up to this size, whatever is typical.
_WIDE = 10


def spread(count: int, dimensions: int) -> Floats:
    """Low-discrepancy points in the unit cube, by the additive recurrence of the generalised golden ratio.

    scipy's Sobol points would do as well, but importing scipy.stats takes longer than most fits.
    """
    ratio = 2.0
    for _ in range(40):  # a fixed point, reached to rounding
        ratio = (1 + ratio) ** (1 / (dimensions + 1))
    steps = ratio ** -np.arange(1.0, dimensions + 1)
    return np.asarray((0.5 + np.outer(np.arange(1, count + 1), steps)) % 1)


def has_corners(law: Law) -> bool:
    return getattr(law, "CORNERS", False)


def finite_mass(law: Law, params: Sequence[Any]) -> Any:
    """The share of units that ever fail."""
    return law.cdf(np.inf, *params) if is_defective(law) else 1.0


def normal_scores(logcdf: Floats, logsf: Floats) -> Floats:
    """From the smaller tail, which keeps its digits."""
    return np.asarray(np.where(logcdf < logsf, 1, -1) * ndtri_exp(np.minimum(logcdf, logsf)))


def checked_values(law: Law, values: Mapping[str, float], what: str) -> dict[str, float]:
    """`values` as floats in the law's order; an unknown name or a value outside its domain is refused."""
    for name, value in values.items():
        if name not in law.PARAMS:
            known = ", ".join(law.PARAMS) or "none"
            raise DataError(f"{what}: {law.NAME} has no parameter {name!r}; its parameters are {known}")
        if not isinstance(value, Real) and not hasattr(value, "__float__"):
            raise DataError(f"{what}: {name} must be a number, not {value!r}")
        low, high = law.DOMAINS[law.PARAMS.index(name)]
        if not low < float(value) < high:
            raise DataError(
                f"{what}: {name} = {float(value):g} is outside its domain ({low:g}, {high:g}) in {law.NAME}"
            )
    found = {name: float(values[name]) for name in law.PARAMS if name in values}
    if hasattr(law, "margins"):
        with np.errstate(all="ignore"):
            gaps = law.margins(*(found.get(name, np.nan) for name in law.PARAMS))
        if any(gap <= 0 for gap in gaps):
            shown = ", ".join(f"{name} = {value:g}" for name, value in found.items())
            raise DataError(f"{what}: {shown} breaks a bound that one parameter of {law.NAME} sets another")
    return found


def vector(law: Law, values: Mapping[str, float], what: str = "parameters") -> Floats:
    """A value for every parameter, in the law's order."""
    checked = checked_values(law, values, what)
    if missing := [name for name in law.PARAMS if name not in checked]:
        raise DataError(f"{what}: {law.NAME} also needs a value for {', '.join(missing)}")
    return np.array(list(checked.values()))


def columns(theta: Floats) -> list[Floats]:
    """The parameters of a batch (B, k), each shaped to broadcast against observations (n,) or (B, n)."""
    return [theta[:, j, None] for j in range(theta.shape[1])]


@dataclass(frozen=True, eq=False)
class ParametricFamily:
    """A law with some of its parameters held at given values. Get one from `family_of`."""

    law: Law
    fixed: Mapping[str, float]

    @cached_property
    def free(self) -> Indices:
        return np.flatnonzero([name not in self.fixed for name in self.law.PARAMS])

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(self.law.PARAMS[j] for j in self.free)

    @cached_property
    def domains(self) -> Floats:
        return np.array(self.law.DOMAINS, dtype=float).reshape(-1, 2)[self.free]

    @cached_property
    def typical(self) -> Floats:
        return np.array(self.law.TYPICAL, dtype=float).reshape(-1, 2)[self.free]

    def complete(self, free: Floats) -> Floats:
        """Rows of free parameters, with the fixed ones put in their places."""
        if not self.fixed:
            return free
        theta = np.tile([self.fixed.get(name, np.nan) for name in self.law.PARAMS], (len(free), 1))
        theta[:, self.free] = free
        return theta

    def support(self, free: Floats) -> Floats:
        """The two ends of the support for each row, as an array (2, B)."""
        ends = self.law.support(*self.complete(free).T)
        return np.array([np.broadcast_to(end, len(free)) for end in ends], dtype=float)

    @cached_property
    def probes(self) -> tuple[Floats, Floats]:
        """Generic parameter rows (B, k), and for each some of its own quantiles (B, m)."""
        low, high = self.typical.T
        points = low + (high - low) * spread(_PROBE_POINTS, len(self.free))
        with np.errstate(all="ignore"):
            theta = columns(self.complete(points))
            if is_discrete(self.law):
                # Quantiles would coincide, and so hide parameters.
                first, last = self.law.support(*theta)
                first = first if np.isfinite(first).all() else self.law.ppf(_PROBE_LEVELS[0], *theta)
                x = np.minimum(first + np.arange(len(_PROBE_LEVELS)), last)
            else:
                x = self.law.ppf(_PROBE_LEVELS * finite_mass(self.law, theta), *theta)
            x = np.broadcast_to(x, (len(points), len(_PROBE_LEVELS)))
            usable = np.isfinite(self.law.logpdf(x, *theta)).all(axis=1)
        # Without usable quantiles, the probes serve for the support only.
        return (points[usable], x[usable]) if usable.any() else (points, np.full(x.shape, np.nan))

    @cached_property
    def sensitivities(self) -> Floats:
        """The gradient of the cdf at the probes, (B, m, k); for a discrete law, that of the log mass."""
        (points, x), whole = self.probes, is_discrete(self.law)
        with np.errstate(all="ignore"):
            theta = columns(self.complete(points))
            value, gradient = self.law.derivatives("logpdf" if whole else "logcdf", x, *theta, order=1)
            return np.asarray(np.moveaxis((1 if whole else np.exp(value)) * gradient[self.free], 0, -1))

    @cached_property
    def redundancy(self) -> tuple[int, Mask]:
        """How many directions leave the law unchanged, and which parameters move along them.

        The information matrix of grouped data has the rank of the cdf's Jacobian. Its greatest rank over
        generic points is the family's own, whatever the data are.
        """
        k = len(self.free)
        jacobians = self.sensitivities[np.isfinite(self.sensitivities).all(axis=(1, 2))]
        if not 0 < k <= len(_PROBE_LEVELS) or len(jacobians) == 0:
            return 0, np.zeros(k, dtype=bool)
        lengths = np.linalg.norm(jacobians, axis=1, keepdims=True)
        idle = lengths <= _NO_EFFECT * lengths.max(axis=2, keepdims=True)
        _, singular, axes = np.linalg.svd(jacobians / np.where(idle, np.inf, lengths))
        flat = int((singular.max(axis=0) < DEGENERATE).sum())
        clearest = np.argmax(singular[:, max(k - flat - 1, 0)])
        return flat, np.linalg.norm(axes[clearest, k - flat :], axis=0) > _MOVES

    @property
    def rank(self) -> int:
        """The number of parameters that data can determine."""
        return len(self.free) - self.redundancy[0]

    @cached_property
    def fixed_support(self) -> tuple[float, float]:
        """The ends of the support, with -inf or +inf for an end that moves with the free parameters."""
        low, high = self.support(self.probes[0])
        moves = self.moving_ends
        return -np.inf if moves[0] else float(low[0]), np.inf if moves[1] else float(high[0])

    @cached_property
    def moving_ends(self) -> tuple[bool, bool]:
        # Typical values may all give one end where others do not, as a generalised Pareto shape does.
        low, high = self.domains.T
        wide = np.clip(2 * _WIDE * spread(_PROBE_POINTS, len(self.free)) - _WIDE, low, high)
        points = self.probes[0]
        wide = np.where((wide > low) & (wide < high), wide, points[0])
        with np.errstate(all="ignore"):
            ends = self.support(np.vstack([points, wide]))
        lower, upper = (len(np.unique(end[~np.isnan(end)])) > 1 for end in ends)
        return lower, upper

    @cached_property
    def thresholds(self) -> tuple[int | None, int | None]:
        """For each end of the support, the free parameter that is that end, if there is one."""
        points = self.probes[0]
        lower, upper = (np.flatnonzero((points == end[:, None]).all(axis=0)) for end in self.support(points))
        return int(lower[0]) if lower.size else None, int(upper[0]) if upper.size else None


def family_of(law: Law, fixed: Mapping[str, float] | None = None) -> ParametricFamily:
    return _family(law, tuple(checked_values(law, fixed or {}, "fixed parameters").items()))


@lru_cache(maxsize=256)
def _family(law: Law, fixed: tuple[tuple[str, float], ...]) -> ParametricFamily:
    return ParametricFamily(law, dict(fixed))
