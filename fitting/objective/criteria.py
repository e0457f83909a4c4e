"""The estimators, each as a sum of terms to minimise.

All are scaled like a negative log-likelihood, so that one set of tolerances serves: a change of 1 matters,
and one of 1e-6 does not.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from lawsmith.common.errors import DataError
from lawsmith.common.generated_modules import is_defective, is_discrete
from lawsmith.fitting.objective.laws import Jet, Law
from lawsmith.fitting.objective.moments import MomentTerm
from lawsmith.fitting.objective.terms import Kind, Term
from lawsmith.fitting.samples import Floats, Indices, Mask, Sample, SampleBatch

METHODS = {
    "mle": "maximum likelihood",
    "ols": "ordinary least squares",
    "wls": "weighted least squares",
    "cvm": "Cramer-von Mises distance",
    "ad": "Anderson-Darling distance",
    "pce": "percentiles",
    "mps": "maximum product of spacings",
    "rad": "right-tail Anderson-Darling distance",
    "lad": "left-tail Anderson-Darling distance",
    "mom": "moments",
    "lmom": "L-moments",
}
#: A posterior is drawn from, and not minimised.
BAYES = "bayes"
METHOD_NAMES = METHODS | {BAYES: "Bayesian estimation"}
#: These take any sample and any law, and weight a row by its count.
ON_LIKELIHOOD = ("mle", BAYES)
BY_MOMENTS = ("mom", "lmom")
#: What papers also call them.
_ALIASES = {
    "mle": ("ml",),
    "ols": ("lse", "olse"),
    "wls": ("wlse",),
    "cvm": ("cme", "cvme"),
    "ad": ("ade",),
    "pce": ("pc", "percentile", "percentiles"),
    "mps": ("mpse", "msp"),
    "rad": ("rade", "rtad", "rtade", "adr"),
    "lad": ("lade", "ltad", "ltade", "adl"),
    "mom": ("me", "mme"),
    "lmom": ("lme", "lm"),
    BAYES: ("bayesian", "mcmc"),
}


def method_named(name: str) -> str:
    """The key in `METHOD_NAMES` for a name in any letter case, or for a usual abbreviation of it."""
    for key in METHOD_NAMES:
        if str(name).strip().lower() in (key, *_ALIASES.get(key, ())):
            return key
    raise DataError(f"unknown method {name!r}; choose from {', '.join(METHOD_NAMES)}")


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


def criterion_for(law: Law, sample: Sample, method: str, rank: int = 0) -> Criterion:
    """`rank` is the number of moments to match, if not one for each parameter."""
    check_method(sample, method)
    if method in ON_LIKELIHOOD:
        return likelihood(law, sample)
    if sample.complete:
        return ordered_criterion(law, np.sort(sample.x), method, rank)
    failures = np.sort(sample.lower[sample.is_exact])
    entry, end = sample.window
    others = (term.pooled() for term in contributions(sample) if term.kind != "logpdf")
    return Criterion(law, (*_spacings(failures, entry.min(), end.max()), *others))


def batch_criterion(law: Law, batch: SampleBatch, method: str, rank: int) -> Criterion:
    """The criterion of each sample in a batch. A complete one is sorted."""
    if batch.complete:
        return ordered_criterion(law, batch.x, method, rank)
    x, failed = batch.x, batch.failed
    entry, end = batch.sample(0).window
    terms = [term.pooled() for term in _truncations(entry, end, np.ones(x.shape[1]))]
    if method in ON_LIKELIHOOD:
        terms.append(Term("logpdf", x, failed.astype(float)))
    else:
        # Each row's failures come first, and the last of them fills the row.
        seen = np.arange(x.shape[1]) < failed.sum(axis=1, keepdims=True)
        times = np.where(
            seen, np.sort(np.where(failed, x, np.inf)), np.where(failed, x, -np.inf).max(1)[:, None]
        )
        terms += _spacings(times, entry.min(), end.max(), seen[:, 1:].astype(float))
    if batch.event is not None and batch.truncated_at is None:
        terms.append(Term("logsf", x, (~failed).astype(float)))
    elif batch.event is not None:
        terms.append(Term("interval", x, (~failed).astype(float), end))
    return Criterion(law, tuple(terms))


def as_taken(sample: Sample, method: str) -> Sample:
    """The likelihood weights a row by its count. The other methods rank each unit."""
    check_method(sample, method)
    return sample if method in ON_LIKELIHOOD else sample.repeated(f"method {method}")


def check_method(sample: Sample, method: str) -> None:
    if method in ON_LIKELIHOOD or sample.complete:
        return
    spaced = sample.is_exact.any() and not sample.is_untimed.any()
    if method != "mps":
        others = "mle, mps or bayes" if spaced else "mle or bayes"
        raise DataError(f"method {method} needs a complete sample; with censoring or truncation use {others}")
    if not spaced:
        raise DataError("method mps needs failures at known times, and others only right-censored; use mle")


def check_for_law(law: Law, method: str) -> None:
    if method not in (*ON_LIKELIHOOD, *BY_MOMENTS) and is_discrete(law):
        raise DataError(f"method {method} needs a continuous law, and {law.NAME} is discrete; use mle")
    if method in BY_MOMENTS and is_defective(law):
        raise DataError(f"some units of {law.NAME} never fail, so it has no moments to match; use mle")


def contributions(sample: Sample, weights: Floats | None = None) -> Iterator[Term]:
    """Minus the log-likelihood of any sample, as a term for each kind of observation that it holds.

    `weights` replaces the sample's counts: (n,), or (R, n) for R resamples.
    """
    weights = sample.weights if weights is None else weights
    entry, end = sample.window
    yield from _truncations(entry, end, weights)
    yield from _terms("logpdf", sample.is_exact, weights, sample.lower)
    # A censored unit failed within its window, whatever its bounds say.
    lower, upper = np.maximum(sample.lower, entry), np.minimum(sample.upper, end)
    yield from _probabilities(lower, upper, ~sample.is_exact, weights)


def _truncations(entry: Floats, end: Floats, weights: Floats) -> Iterator[Term]:
    return _probabilities(entry, end, (entry > -np.inf) | (end < np.inf), -weights)


def _probabilities(lower: Floats, upper: Floats, chosen: Mask, weights: Floats) -> Iterator[Term]:
    """Minus the log probability of each chosen interval, by one tail where it has an open end."""
    below, above = lower == -np.inf, upper == np.inf
    yield from _terms("logsf", chosen & above, weights, lower)
    yield from _terms("logcdf", chosen & below, weights, upper)
    yield from _terms("interval", chosen & ~below & ~above, weights, lower, upper)


def _terms(
    kind: Kind, chosen: Mask, weights: Floats, x: Floats, other: Floats | None = None
) -> Iterator[Term]:
    if (index := np.flatnonzero(chosen)).size:
        yield Term(kind, x[index], weights[..., index], None if other is None else other[index], index)


def likelihood(law: Law, sample: Sample, weights: Floats | None = None) -> Criterion:
    """The contributions where all units share their parameters, so that tied ones are computed once."""
    return Criterion(law, tuple(term.pooled() for term in contributions(sample, weights)))


def _spacings(
    x: Floats, start: float = -np.inf, end: float = np.inf, weights: Floats | None = None
) -> list[Term]:
    """The spacings of sorted failures, from `start` to `end`. `weights` are those of the inner ones.

    Censored units add their survival, as in Ng, Luo, Hu and Duan (2012). There is one spacing more than
    there are failures, so a truncated sample has one more normaliser.
    """
    first, last, ends = x[..., :1], x[..., -1:], np.array([[start], [end]])
    terms = [
        Term("logcdf", first)
        if start == -np.inf
        else Term("interval", np.full_like(first, start), other=first),
        Term("logsf", last) if end == np.inf else Term("interval", last, other=ends[1]),
    ]
    if x.shape[-1] > 1:
        terms.append(Term("interval", x[..., :-1], weights, x[..., 1:]))
    return [*terms, *_truncations(ends[0], ends[1], np.ones(1))]


def ordered_criterion(law: Law, x: Floats, method: str, rank: int = 0) -> Criterion:
    """The criterion for complete samples, (n,) or (R, n), sorted along the last axis."""
    n = x.shape[-1]
    place = np.arange(1.0, n + 1)
    terms: Sequence[Term]
    if method in ON_LIKELIHOOD:
        terms = (Term("logpdf", x),)
    elif method in BY_MOMENTS:
        terms = (MomentTerm.of(x, rank or len(law.PARAMS), linear=method == "lmom"),)
    elif method in ("ad", "rad", "lad"):
        weights = (2 * place - 1) / n
        left, right = Term("logcdf", x, weights), Term("logsf", x, weights[::-1].copy())
        mean = Term("cdf", x, np.full(n, -2.0 if method == "rad" else 2.0), np.full(n, 0.5))
        terms = {"ad": (left, right), "rad": (right, mean), "lad": (left, mean)}[method]
    elif method == "mps":
        terms = _spacings(x)
    elif method == "pce":
        variance = x.var(axis=-1, keepdims=True)
        weights = np.broadcast_to(1 / np.where(variance > 0, variance, 1.0), x.shape)
        terms = (Term("quantile", x, weights, place / (n + 1)),)
    else:
        levels = (place - 0.5) / n if method == "cvm" else place / (n + 1)
        terms = (Term("probability", x, distance_weights(n, method), levels),)
    return Criterion(law, tuple(terms))


def distance_weights(n: int, method: str) -> Floats:
    """The weight of each squared distance between a fitted and an empirical probability.

    That is the inverse of its variance u (1 - u), of one factor of it, or of its mean over u, 1 / 6.
    """
    u = np.arange(1.0, n + 1) / (n + 1)
    variances = {"wls": u * (1 - u), "ad": u * (1 - u), "rad": 1 - u, "lad": u}
    return 1 / variances[method] if method in variances else np.full(n, 6.0)
