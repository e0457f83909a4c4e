"""Naming the classical law that a fit at a boundary has turned into.

Each classical law makes some function of its cdf or density linear in a few functions of x, as on
probability paper. The fitted law is tried on each paper, over the range of the data.
"""

import numpy as np
from scipy.special import gammaln, ndtri_exp

from lawsmith.common.generated_modules import is_discrete
from lawsmith.fitting.objective.laws import Law, finite_mass
from lawsmith.fitting.samples import Floats, Sample

#: A paper is straight if so many points over the range of the data all lie this close to a line.
_POINTS, _TOLERANCE = 24, 2e-4


def shows_a_law(sample: Sample) -> bool:
    """Whether a fit is tied down across the data, as it is not by censored times alone."""
    return bool(sample.is_exact.any() or len(np.unique(sample.x[sample.is_interval])) > 1)


def limiting_law(law: Law, theta: Floats, low: float, high: float) -> str | None:
    """The simplest classical law that agrees with `law` at `theta` from `low` to `high`, if another does."""
    found = next((name for name, bend in bends(law, theta, low, high).items() if bend < _TOLERANCE), None)
    return None if found is None or found.casefold() == law.NAME.casefold().replace("_", " ") else found


def bends(law: Law, theta: Floats, low: float, high: float) -> dict[str, float]:
    """How far the law is from a straight line on each classical law's paper, the simplest first."""
    if not low < high or finite_mass(law, list(theta)) < 1 - _TOLERANCE:
        return {}
    if is_discrete(law):
        return _of_counts(law, theta, low, high)
    x = (np.geomspace if low > 0 else np.linspace)(low, high, _POINTS)
    with np.errstate(all="ignore"):
        logcdf, logsf, logpdf = (getattr(law, name)(x, *theta) for name in ("logcdf", "logsf", "logpdf"))
        log, score = np.log(x), ndtri_exp(logcdf)
        papers: dict[str, tuple[Floats, list[Floats]]] = {
            "exponential": (np.log(-logsf) - log, []),
            "inverse exponential": (np.log(-logcdf) + log, []),
            "Rayleigh": (np.log(-logsf) - 2 * log, []),
            "uniform": (logpdf, []),
            "shifted exponential": (logpdf - logsf, []),
            "Pareto": (logpdf - logsf + log, []),
            "power function": (logpdf - logcdf + log, []),
            "Weibull": (np.log(-logsf), [log]),
            "Frechet": (np.log(-logcdf), [log]),
            "log-logistic": (logcdf - logsf, [log]),
            "lognormal": (score, [log]),
            "normal": (score, [x]),
            "logistic": (logcdf - logsf, [x]),
            "Gumbel": (np.log(-logcdf), [x]),
            "smallest extreme value": (np.log(-logsf), [x]),
            "Gompertz": (logpdf - logsf, [x]),
            "generalised Pareto": (np.exp(logsf - logpdf - np.median(logsf - logpdf)), [x]),
            "gamma": (logpdf, [log, x]),
            "inverse gamma": (logpdf, [log, 1 / x]),
        }
        return {name: _bend(*paper) for name, paper in papers.items()}


def _of_counts(law: Law, theta: Floats, low: float, high: float) -> dict[str, float]:
    x = np.unique(np.linspace(low, max(high, low + 3), _POINTS).round())
    with np.errstate(all="ignore"):
        logpmf = law.logpdf(x, *theta)
        ratio = (x + 1) * np.exp(law.logpdf(x + 1, *theta) - logpmf)
        papers = {
            "geometric": logpmf,
            "Poisson": logpmf + gammaln(x + 1),
            "negative binomial": ratio / ratio[0],
        }
        # These laws start at 0.
        return {name: _bend(y, [x]) for name, y in papers.items() if law.support(*theta)[0] == 0}


def _bend(y: Floats, regressors: list[Floats]) -> float:
    design = np.column_stack([np.ones_like(y), *((r - r.mean()) / r.std() for r in regressors)])
    if not (np.isfinite(design).all() and np.isfinite(y).all()):
        return np.inf
    return float(np.abs(design @ np.linalg.lstsq(design, y)[0] - y).max())
