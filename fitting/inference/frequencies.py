"""Observed and expected frequencies under a discrete law, and Pearson's chi-square test on pooled cells."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from lawsmith.fitting.inference.results import Fit
from lawsmith.fitting.objective.laws import Law
from lawsmith.fitting.samples import Floats, Sample

#: Neighbours are pooled until each cell expects this many.
LEAST_EXPECTED = 5.0
#: Up to this many values each have a cell, seen or not. Beyond it, cells end at the seen values.
_MOST_VALUES = 60


@dataclass(frozen=True)
class CountCell:
    """The whole numbers from `low` to `high`, either of which may be infinite."""

    low: float
    high: float
    observed: float
    expected: float

    @property
    def label(self) -> str:
        if self.high == np.inf or self.low == -np.inf:
            return f">= {self.low:.0f}" if self.high == np.inf else f"<= {self.high:.0f}"
        return f"{self.low:.0f}" if self.low == self.high else f"{self.low:.0f}-{self.high:.0f}"


@dataclass(frozen=True)
class ChiSquare:
    """The cells cover the support, so the expected counts add up to the sample size."""

    cells: tuple[CountCell, ...]
    pooled: tuple[CountCell, ...]
    statistic: float
    df: int
    #: nan if no degree of freedom is left.
    p_value: float


def chi_square(law: Law, sample: Sample, fit: Fit) -> ChiSquare | None:
    """None if the observations fall into classes that overlap, as under censoring."""
    if (edges := _edges(law, sample, fit.theta)) is None:
        return None
    observed = np.bincount(
        np.searchsorted(edges, sample.upper.clip(None, edges[-1])) - 1, sample.weights, len(edges) - 1
    )
    expected = sample.n * shares(law, edges, list(fit.theta))
    cells = [
        CountCell(*map(float, row)) for row in zip(edges[:-1] + 1, edges[1:], observed, expected, strict=True)
    ]
    pooled = _pooled(cells)
    statistic = float(pearson(*np.array([(cell.observed, cell.expected) for cell in pooled]).T))
    df = len(pooled) - 1 - fit.rank
    return ChiSquare(
        tuple(cells), tuple(pooled), statistic, max(df, 0), float(chdtrc(df, statistic)) if df > 0 else np.nan
    )


def pearson(observed: Floats, expected: Floats) -> Floats:
    with np.errstate(all="ignore"):
        return np.asarray(((observed - expected) ** 2 / expected).sum(axis=-1))


def shares(law: Law, edges: Floats, params: list[Floats]) -> Floats:
    """The probability above each edge and up to the next, by the tail that keeps its digits."""
    below, above = law.cdf(edges, *params), law.sf(edges, *params) * (edges < np.inf)
    return np.asarray(np.where(below[..., 1:] < 0.5, np.diff(below), -np.diff(above)))


def _edges(law: Law, sample: Sample, theta: Floats) -> Floats | None:
    """Each cell lies above one edge and up to the next."""
    low, high = map(float, law.support(*theta))
    lower = np.maximum(np.where(sample.is_exact, sample.lower - 1, sample.lower), low - 1)
    upper = np.minimum(sample.upper, high)
    edges = np.unique(np.concatenate([lower, upper]))
    if (sample.is_truncated | sample.is_right_truncated).any() or (
        np.diff(np.searchsorted(edges, [lower, upper]), axis=0) != 1
    ).any():
        return None
    seen = edges[np.isfinite(edges)]
    if seen[-1] - (first := low - 1 if np.isfinite(low) else seen[0]) <= _MOST_VALUES:
        every = np.arange(first, seen[-1])
        inside = (every[:, None] > lower[~sample.is_exact]) & (every[:, None] < upper[~sample.is_exact])
        edges = np.union1d(edges, every[~inside.any(axis=1)])
    else:
        edges = np.unique(upper)
        edges = np.append(edges[0] - 1, edges)
    # The outer cells take in the tails.
    return np.concatenate([[low - 1], edges[1:-1], [high]])


def _pooled(cells: list[CountCell]) -> list[CountCell]:
    """From the upper end down; a small remainder joins its neighbour."""

    def joined(first: CountCell, second: CountCell) -> CountCell:
        return CountCell(
            first.low, second.high, first.observed + second.observed, first.expected + second.expected
        )

    found = [cells[-1]]
    for cell in cells[-2::-1]:
        found += [joined(cell, found.pop()) if found[-1].expected < LEAST_EXPECTED else cell]
    if found[1:] and found[-1].expected < LEAST_EXPECTED:
        found.append(joined(found.pop(), found.pop()))
    return found[::-1]
