"""How a family's parameters change with the unit and the origin of the data.

Most families are closed under x -> c x, and some under x -> x + c. Where that is so, the search runs on
standardised data and its result is carried back, so it is the same search whatever the unit. It is also
a faster one: in `lam * x**gamma` with x near 1e9, the likelihood is a thin curved ridge.

The rule is read off the generated module. Under x -> exp(t) x the cdf changes at the rate -x f(x), which
must be a combination of its derivatives in the parameters. A linear fit finds the combination among

    theta_j -> theta_j * exp(t * m_j) + t * a_j,    m_j and a_j linear in 1, theta_i and 1 / theta_i,

and a finite change of unit then tests it. A family that fails the test is searched as it stands.
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lawsmith.common.generated_modules import is_discrete
from lawsmith.fitting.objective.laws import ParametricFamily, columns
from lawsmith.fitting.samples import Floats, Mask, Sample, SampleBatch

#: A complex step takes no difference, so it can be far below the square root of the precision.
_STEP = 1e-12
#: The linear fit ignores singular values below this share, and drops coefficients below this size.
_RANK, _NEGLIGIBLE = 1e-11, 1e-5
#: Rates are nearly always small fractions, so one that equals so many twelfths is made exact.
_DENOMINATOR = 12
#: What counts as equal, for those rates and for the cdf under these two arbitrary changes of unit or origin.
_EQUAL, _CHANGES = 1e-9, (-1.3, 2.1)


@dataclass(frozen=True, eq=False)
class Flow:
    """The coefficients, (2k + 1, k), of the rates m and a."""

    multiplies: Floats
    adds: Floats

    @property
    def depends(self) -> Mask:
        """Which features (rows) enter the rates of which parameters (columns)."""
        return np.asarray((self.multiplies != 0) | (self.adds != 0))

    def __call__(self, theta: NDArray[Any], t: Floats | float) -> NDArray[Any]:
        features = _features(theta)
        return np.asarray(theta * np.exp(t * (features @ self.multiplies)) + t * (features @ self.adds))


@dataclass(frozen=True, eq=False)
class Units:
    """Data are `origin + unit * y`, where y is standardised."""

    origin: float = 0.0
    unit: float = 1.0
    shift: Flow | None = None
    stretch: Flow | None = None

    @property
    def entangles(self) -> bool:
        """Whether some parameter for the data depends on several of the standardised ones."""
        return any(flow.depends[1:].any() for flow in (self.shift, self.stretch) if flow)

    def standardise(self, x: Floats) -> Floats:
        return (x - self.origin) / self.unit

    def standardised(self, sample: Sample) -> Sample:
        lower = self.standardise(sample.lower)
        upper = lower if sample.upper is sample.lower else self.standardise(sample.upper)
        return replace(sample, lower=lower, upper=upper, **self._window(sample))

    def standardised_batch(self, batch: SampleBatch) -> SampleBatch:
        return replace(batch, x=self.standardise(batch.x), **self._window(batch))

    def _window(self, of: Sample | SampleBatch) -> dict[str, Any]:
        ends = {"entry": of.entry, "truncated_at": of.truncated_at}
        return {name: self.standardise(times) for name, times in ends.items() if times is not None}

    def to_data(self, theta: NDArray[Any]) -> NDArray[Any]:
        """Parameters for the data, from those for the standardised data."""
        if self.stretch is not None:
            theta = self.stretch(theta, np.log(self.unit))
        return theta if self.shift is None else self.shift(theta, self.origin)

    def from_data(self, theta: Floats) -> Floats:
        if self.shift is not None:
            theta = self.shift(theta, -self.origin)
        return theta if self.stretch is None else self.stretch(theta, -np.log(self.unit))

    def log_slopes(self, theta: Floats) -> Floats:
        """The log of the derivative of each parameter for the data in its own standardised value."""
        logs = np.zeros(theta.shape)
        for flow, t in ((self.stretch, np.log(self.unit)), (self.shift, self.origin)):
            if flow is not None:
                logs, theta = logs + t * (_features(theta) @ flow.multiplies), flow(theta, t)
        return logs

    def jacobian(self, theta: Floats, slope: Floats) -> Floats:
        """The derivatives (B, k, k) of `to_data` in z, where d theta / dz is `slope`; by a complex step."""
        moved = theta[:, None, :] + 1j * _STEP * slope[:, None, :] * np.eye(theta.shape[1])
        return np.asarray(np.swapaxes(self.to_data(moved).imag, 1, 2) / _STEP)


def units_for(family: ParametricFamily, x: Floats) -> Units:
    """The standardisation of `x` that the family allows."""
    shift, stretch = _flows(family)
    origin = 0.0 if shift is None else float(np.median(x))
    distances = np.abs(x - origin)
    distances = distances[distances > 0]
    unit = float(np.median(distances)) if distances.size else abs(origin) or 1.0
    return Units(origin, 1.0 if stretch is None else unit, shift, stretch)


@lru_cache(maxsize=256)
def _flows(family: ParametricFamily) -> tuple[Flow | None, Flow | None]:
    if is_discrete(family.law):
        return None, None
    with np.errstate(all="ignore"):
        unbounded = np.isinf(family.fixed_support).all()
        return _find(family, stretching=False) if unbounded else None, _find(family, stretching=True)


def _features(theta: NDArray[Any]) -> NDArray[Any]:
    inverse = 1 / np.where(theta == 0, 1, theta)
    return np.concatenate([np.ones_like(theta[..., :1]), theta, inverse], axis=-1)


def _find(family: ParametricFamily, stretching: bool) -> Flow | None:
    points, x = family.probes
    law, k = family.law, len(family.free)
    theta = columns(family.complete(points))
    target = -(law.pdf(x, *theta) * (x if stretching else 1)).ravel()

    # A parameter may be scaled only if that keeps it in its domain, and shifted only if it is real.
    others = ~np.vstack([np.zeros(k, dtype=bool), np.eye(k, dtype=bool), np.eye(k, dtype=bool)])
    scalable = (np.isinf(family.domains) | (family.domains == 0)).all(axis=1)
    allowed = np.array([others & scalable, others & np.isinf(family.domains).all(axis=1)])
    terms = _features(points)[:, None, :, None] * family.sensitivities[:, :, None, :]
    design = np.stack([terms * points[:, None, None, :], terms], axis=2).reshape(len(target), -1)
    if not (allowed.any() and np.isfinite(design).all() and np.isfinite(target).all()):
        return None

    used = allowed.ravel()
    coefficients = np.zeros(used.size)
    for _ in range(2):  # the second fit, on the few terms that matter, is exact to rounding
        solution = np.linalg.lstsq(design[:, used], target, rcond=_RANK)[0]
        coefficients[:] = 0
        coefficients[used] = solution
        used = np.abs(coefficients) > _NEGLIGIBLE
    simple = np.round(coefficients * _DENOMINATOR) / _DENOMINATOR
    coefficients = np.where(np.abs(coefficients - simple) < _EQUAL, simple, coefficients)
    flow = Flow(*coefficients.reshape(allowed.shape))

    for t in _CHANGES:
        moved = law.cdf(x * np.exp(t) if stretching else x + t, *columns(family.complete(flow(points, t))))
        if not np.abs(moved - law.cdf(x, *theta)).max() < _EQUAL:
            return None
    return flow
