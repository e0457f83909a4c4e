"""Standard errors at regular maxima, for a batch of fits."""

import numpy as np

from lawsmith.fitting.objective.criteria import distance_weights
from lawsmith.fitting.objective.moments import MomentTerm
from lawsmith.fitting.objective.objectives import Objective
from lawsmith.fitting.samples import Floats, Indices
from lawsmith.fitting.search.newton import inverse_curvature

#: Beyond this many observations the sums of a covariance are integrals, for which these points do.
_MOST_POINTS = 20_000


def covariances(objective: Objective, method: str, z: Floats, hessian: Floats, rows: Indices) -> Floats:
    """The covariance (B, k, k) of the coordinates. `rows` are the fits' places in a batch of samples.

    Likelihood and spacings are efficient, so the inverse Hessian serves. For a distance it does not. The
    percentile estimator hangs on the extreme observations and need not be asymptotically normal: it has none.
    """
    if method in ("mle", "mps"):
        return inverse_curvature(hessian, objective.flat)
    if method == "pce":
        return np.full(hessian.shape, np.nan)
    term, family = objective.criterion.terms[0], objective.family
    if not isinstance(term, MomentTerm):
        return _of_distance(objective, method, z, term.x[rows] if term.x.ndim == 2 else term.x)
    free, slope, _ = objective.links.forward(z)
    with np.errstate(all="ignore"):
        middle = term.variability(family.law, family.complete(free), rows)[
            :, family.free[:, None], family.free
        ]
    outer = inverse_curvature(hessian, objective.flat) * slope[:, None, :]
    return np.asarray(outer @ middle @ np.swapaxes(outer, 1, 2))


def _of_distance(objective: Objective, method: str, z: Floats, x: Floats) -> Floats:
    n = x.shape[-1]
    if n > _MOST_POINTS:
        fewer = x[..., np.linspace(0, n - 1, _MOST_POINTS + 2).astype(np.intp)[1:-1]]
        return np.asarray(_of_distance(objective, method, z, fewer) * ((_MOST_POINTS + 2) / (n + 2)))
    family = objective.family
    with np.errstate(all="ignore"):
        logcdf, gradient = family.law.derivatives("logcdf", x, *objective.arguments(z), order=1)
        slopes = np.moveaxis(np.exp(logcdf) * gradient[family.free], 0, 1)
        slopes = np.nan_to_num(slopes * objective.links.forward(z)[1][:, :, None])
        pulls = slopes * distance_weights(n, method)
        # The estimate is linear in the uniform order statistics, whose covariance is that of running sums
        # of n + 1 exchangeable spacings.
        sums = np.cumsum(np.pad(pulls[..., ::-1], ((0, 0), (0, 0), (1, 0))), axis=-1)
        sums -= sums.mean(axis=-1, keepdims=True)
        curvature, axes = np.linalg.eigh(pulls @ np.swapaxes(slopes, 1, 2))
        kept = axes[:, :, objective.flat :]
        effects = (kept / curvature[:, None, objective.flat :]) @ np.swapaxes(kept, 1, 2) @ sums
        return np.asarray(effects @ np.swapaxes(effects, 1, 2) / ((n + 1) * (n + 2)))


def covariance_root(objective: Objective, z: Floats, covariance: Floats) -> Floats | None:
    """Of the parameters at one point, from the covariance (k, k) of the coordinates."""
    if not np.isfinite(covariance).all():
        return None
    variances, axes = np.linalg.eigh(covariance)
    with np.errstate(all="ignore"):
        return np.asarray(
            objective.jacobian(z[None])[0] @ (axes * np.sqrt(np.abs(variances)))[:, objective.flat :]
        )


def standard_errors(objective: Objective, z: Floats, covariance: Floats) -> tuple[Floats, Floats]:
    """The errors (B, k) and correlations (B, k, k) of the parameters; nan for a redundant one.

    A covariance would not do, since it underflows where a parameter is near 1e-200.
    """
    with np.errstate(all="ignore"):
        jacobian = objective.jacobian(z)
        size = np.abs(jacobian).max(axis=2, keepdims=True)
        scaled = (jacobian / size) @ covariance @ np.swapaxes(jacobian / size, 1, 2)
        spread = np.where(objective.redundancy[1], np.nan, np.sqrt(np.einsum("bii->bi", scaled)))
        return spread * size[:, :, 0], scaled / spread[:, :, None] / spread[:, None, :]
