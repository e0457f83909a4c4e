"""The seven estimators, each as a sum of terms to minimise.

All are scaled like a negative log-likelihood, so that one set of tolerances serves: a change of 1 matters,
and one of 1e-6 does not.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lawsmith.common.errors import DataError
from lawsmith.common.generated_modules import is_discrete
from lawsmith.fitting.objective.laws import Jet, Law
from lawsmith.fitting.objective.terms import Kind, Term
from lawsmith.fitting.samples import Floats, Indices, Mask, Sample

METHODS = {
    "mle": "maximum likelihood",
    "ols": "ordinary least squares",
    "wls": "weighted least squares",
    "cvm": "Cramer-von Mises distance",
    "ad": "Anderson-Darling distance",
    "pce": "percentiles",
    "mps": "maximum product of spacings",
}
#: What papers also call them.
_ALIASES = {
    "mle": ("ml",),
    "ols": ("lse", "olse"),
    "wls": ("wlse",),
    "cvm": ("cme", "cvme"),
    "ad": ("ade",),
    "pce": ("pc", "percentile", "percentiles"),
    "mps": ("mpse", "msp"),
}


def method_named(name: str) -> str:
    """The key in `METHODS` for a name in any letter case, or for a usual abbreviation of it."""
    for key in METHODS:
        if str(name).strip().lower() in (key, *_ALIASES.get(key, ())):
            return key
    raise DataError(f"unknown method {name!r}; choose from {', '.join(METHODS)}")


@dataclass(frozen=True, eq=False)
class Criterion:
    law: Law
    terms: tuple[Term, ...]

    @property
    def size(self) -> int:
        return sum(term.size for term in self.terms)

    def __call__(self, theta: Floats, rows: Indices | None = None, order: int = 2) -> Jet:
        rows = np.arange(len(theta)) if rows is None else rows
        with np.errstate(all="ignore"):
            jets = [term(self.law, theta, rows, order) for term in self.terms]
            return tuple(sum(parts[1:], parts[0]) for parts in zip(*jets, strict=True))


def criterion_for(law: Law, sample: Sample, method: str) -> Criterion:
    check_method(sample, method)
    return likelihood(law, sample) if method == "mle" else ordered_criterion(law, np.sort(sample.x), method)


def as_taken(sample: Sample, method: str) -> Sample:
    """The likelihood weights a row by its count. The other methods rank each unit."""
    check_method(sample, method)
    return sample if method == "mle" else sample.repeated(f"method {method}")


def check_method(sample: Sample, method: str) -> None:
    if method != "mle" and not sample.complete:
        raise DataError(f"method {method} needs a complete sample; with censoring or truncation use mle")


def check_for_law(law: Law, method: str) -> None:
    if method != "mle" and is_discrete(law):
        raise DataError(f"method {method} needs a continuous law, and {law.NAME} is discrete; use mle")


def contributions(sample: Sample, weights: Floats | None = None) -> Iterator[Term]:
    """Minus the log-likelihood of any sample, as a term for each kind of observation that it holds.

    `weights` replaces the sample's counts: (n,), or (R, n) for R resamples.
    """
    weights = sample.weights if weights is None else weights
    entry = sample.lower if sample.entry is None else sample.entry
    # A unit that entered after its lower bound failed between its entry and its upper bound.
    late = entry > sample.lower
    kinds: tuple[tuple[Kind, Mask, Floats, Floats | None, int], ...] = (
        ("logsf", sample.is_truncated, entry, None, -1),
        ("logpdf", sample.is_exact, sample.lower, None, 1),
        ("logsf", sample.is_right, sample.lower, None, 1),
        ("logcdf", sample.is_left & ~late, sample.upper, None, 1),
        ("interval", sample.is_interval | late, np.where(late, entry, sample.lower), sample.upper, 1),
    )
    for kind, chosen, x, upper, sign in kinds:
        if (index := np.flatnonzero(chosen)).size:
            other = None if upper is None else upper[index]
            yield Term(kind, x[index], sign * weights[..., index], other, index)


def likelihood(law: Law, sample: Sample, weights: Floats | None = None) -> Criterion:
    """The contributions where all units share their parameters, so that tied ones are computed once."""
    return Criterion(law, tuple(term.pooled() for term in contributions(sample, weights)))


def ordered_criterion(law: Law, x: Floats, method: str) -> Criterion:
    """The criterion for complete samples, (n,) or (R, n), sorted along the last axis."""
    n = x.shape[-1]
    rank = np.arange(1.0, n + 1)
    terms: tuple[Term, ...]
    if method == "mle":
        terms = (Term("logpdf", x),)
    elif method == "ad":
        weights = (2 * rank - 1) / n
        terms = Term("logcdf", x, weights), Term("logsf", x, weights[::-1].copy())
    elif method == "mps":
        terms = Term("logcdf", x[..., :1]), Term("logsf", x[..., -1:])
        if n > 1:
            terms += (Term("interval", x[..., :-1], other=x[..., 1:]),)
    elif method == "pce":
        variance = x.var(axis=-1, keepdims=True)
        weights = np.broadcast_to(1 / np.where(variance > 0, variance, 1.0), x.shape)
        terms = (Term("quantile", x, weights, rank / (n + 1)),)
    else:
        levels = (rank - 0.5) / n if method == "cvm" else rank / (n + 1)
        terms = (Term("probability", x, distance_weights(n, method), levels),)
    return Criterion(law, terms)


def distance_weights(n: int, method: str) -> Floats:
    """The weight of each squared distance between a fitted and an empirical probability.

    That is the inverse of its variance u (1 - u), or of that variance's mean over u, 1 / 6.
    """
    level = np.arange(1.0, n + 1) / (n + 1)
    return 1 / (level * (1 - level)) if method in ("wls", "ad") else np.full(n, 6.0)
