"""The seven estimators, each as a sum of terms to minimise.

All are scaled like a negative log-likelihood, so that one set of tolerances serves: a change of 1 matters,
and one of 1e-6 does not.
"""

from dataclasses import dataclass, replace

import numpy as np

from lawsmith.common.errors import DataError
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
_ALIASES = {
    "ml": "mle",
    "lse": "ols",
    "olse": "ols",
    "wlse": "wls",
    "cme": "cvm",
    "cvme": "cvm",
    "ade": "ad",
    "pc": "pce",
    "percentile": "pce",
    "percentiles": "pce",
    "mpse": "mps",
    "msp": "mps",
}


def method_named(name: str) -> str:
    """The key in `METHODS` for a name in any letter case, or for a usual abbreviation of it."""
    key = str(name).strip().lower()
    key = _ALIASES.get(key, key)
    if key not in METHODS:
        raise DataError(f"unknown method {name!r}; choose from {', '.join(METHODS)}")
    return key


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

    def thinned(self, size: int) -> "Criterion":
        return replace(self, terms=tuple(term.thinned(size) for term in self.terms))


def criterion_for(law: Law, sample: Sample, method: str) -> Criterion:
    if method == "mle":
        return likelihood(law, sample)
    if not sample.complete:
        raise DataError(f"method {method} needs a complete sample; with censoring or truncation use mle")
    return ordered_criterion(law, np.sort(sample.x), method)


def likelihood(law: Law, sample: Sample, counts: Floats | None = None) -> Criterion:
    """Minus the log-likelihood. `counts`, (R, n), says how often each of R resamples holds each unit."""
    lower, left = sample.lower, sample.is_left
    terms = []

    def add(kind: Kind, chosen: Mask, x: Floats, other: Floats | None = None, sign: float = 1.0) -> None:
        if not chosen.any():
            return
        x, other = x[chosen], None if other is None else other[chosen]
        if counts is not None:
            terms.append(Term(kind, x, sign * counts[:, chosen], other))
        elif other is not None:
            pairs, repeats = np.unique(x + 1j * other, return_counts=True)
            terms.append(Term(kind, pairs.real.copy(), sign * repeats.astype(float), pairs.imag.copy()))
        else:
            values, repeats = np.unique(x, return_counts=True)
            terms.append(
                Term(
                    kind, values, None if sign > 0 and len(values) == len(x) else sign * repeats.astype(float)
                )
            )

    if sample.entry is not None:
        lower, left = np.where(left, sample.entry, lower), left & ~sample.is_truncated
        add("logsf", sample.is_truncated, sample.entry, sign=-1.0)
    add("logpdf", sample.is_exact, lower)
    add("logsf", sample.is_right, lower)
    add("logcdf", left, sample.upper)
    add("interval", ~(sample.is_exact | sample.is_right | left), lower, sample.upper)
    return Criterion(law, tuple(terms))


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
    """The weight of each squared distance between a fitted and an empirical probability."""
    level = np.arange(1.0, n + 1) / (n + 1)
    return 1 / (level * (1 - level)) if method in ("wls", "ad") else np.full(n, 6.0)
