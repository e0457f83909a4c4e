"""What every fit minimises: a criterion as a function of unconstrained coordinates z.

    z -> design matrix, if there are covariates -> links -> parameters -> the criterion's terms

Without a design all units share their parameters. The module's summed kernels then do the work, on data that
are standardised where the family allows it.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from lawsmith.common.errors import DataError
from lawsmith.common.generated_modules import is_discrete
from lawsmith.fitting.objective.criteria import (
    BY_MOMENTS,
    Criterion,
    check_for_law,
    contributions,
    criterion_for,
)
from lawsmith.fitting.objective.laws import Jet, ParametricFamily, columns
from lawsmith.fitting.objective.links import Links
from lawsmith.fitting.objective.predictors import DesignMatrix
from lawsmith.fitting.objective.units import Units, units_for
from lawsmith.fitting.samples import Floats, Indices, Mask, Sample

#: A parameter for the data as given must stay within the range of floating point.
SMALLEST, LARGEST = 1e-300, 1e300
#: How many distinct times stand for a sample, and how many of them are its outermost at each end.
_LANDMARKS, _OUTERMOST = 200, 5
#: Units with covariates cannot be merged, so a subsample keeps at least this many failures and survivors.
_LEAST_SUBSAMPLE = 600


@dataclass(frozen=True, eq=False)
class Objective:
    """Get one from `objective_for`, and add covariates by `with_design`. `newton.minimise` calls it."""

    family: ParametricFamily
    criterion: Criterion
    links: Links
    box: Floats
    units: Units
    sample: Sample
    """The standardised data."""
    design: DesignMatrix | None = None

    def __call__(self, z: Floats, rows: Indices | None = None, order: int = 2) -> Jet:
        if self.design:
            with np.errstate(all="ignore"):
                return self.design.summed(self.criterion.terms, z, order)
        free, slope, bend = self.links.forward(z)
        value, *derivatives = self.criterion(self.family.complete(free), rows, order)
        if self.units.unit != 1 or self.units.origin != 0:
            value = np.where(self._representable(free), value, np.inf)
        if order == 0:
            return (value,)
        index = self.family.free
        gradient = derivatives[0][:, index] if self.family.fixed else derivatives[0]
        if order == 1:
            return value, gradient * slope
        hessian = derivatives[1][:, index[:, None], index] if self.family.fixed else derivatives[1]
        hessian = hessian * slope[:, :, None] * slope[:, None, :]
        np.einsum("bii->bi", hessian)[...] += gradient * bend
        return value, gradient * slope, hessian

    def with_design(self, design: DesignMatrix, sample: Sample, weights: Floats | None = None) -> "Objective":
        """The likelihood of `sample`, in its own unit, when each observation has a row of `design`."""
        criterion = Criterion(self.family.law, tuple(contributions(sample, weights)))
        box = design.limits()[1]
        return replace(self, criterion=criterion, box=box, units=Units(), sample=sample, design=design)

    @property
    def names(self) -> tuple[str, ...]:
        """Of the values that are estimated."""
        return (self.design or self.family).names

    @property
    def redundancy(self) -> tuple[int, Mask]:
        return (self.design or self.family).redundancy

    @property
    def flat(self) -> int:
        return self.redundancy[0]

    @property
    def intercepts(self) -> Indices:
        """For each free parameter, the coordinate that moves it alike in all units."""
        return self.design.intercepts if self.design else np.arange(len(self.names))

    def value(self, z: Floats) -> Floats:
        with np.errstate(all="ignore"):
            value = self(z, order=0)[0]
        return np.where(np.isfinite(value), value, np.inf)

    def arguments(self, z: Floats, index: Any = np.s_[:]) -> list[Floats]:
        """What the law's functions take, for the standardised observations at `index`."""
        if self.design:
            return self.design.arguments([p.forward(z)[0] for p in self.design.rows(index).predictors])
        return columns(self.family.complete(self.links.forward(z)[0]))

    def parameters(self, z: Floats) -> Floats:
        """The values of `names`, for the data as given."""
        return self.design.values(z) if self.design else self.units.to_data(self.links.forward(z)[0])

    def jacobian(self, z: Floats) -> Floats:
        return self.design.jacobian(z) if self.design else self.units.jacobian(*self.links.forward(z)[:2])

    def coordinates(self, free: Floats) -> Floats:
        """The points at which every unit has the free parameters `free`."""
        with np.errstate(all="ignore"):
            return self.design.level(free) if self.design else self.links.inverse(self.units.from_data(free))

    def coordinates_of(self, values: Floats) -> Floats:
        """The inverse of `parameters`."""
        return self.design.coordinates(values) if self.design else self.coordinates(values)

    def thinned(self, size: int) -> "Objective":
        """A cheap approximation, on about `size` weighted points of each kind."""
        if self.design:
            share = _subsample(self.sample, max(size, _LEAST_SUBSAMPLE))
            kept = (term.take(share[term.index] > 0) for term in self.criterion.terms)
            terms = [replace(t, weights=share[t.index] * np.asarray(t.weights)) for t in kept if t.size]
        else:
            terms = [term.thinned(size, is_discrete(self.family.law)) for term in self.criterion.terms]
        return replace(self, criterion=Criterion(self.family.law, tuple(terms)))

    @cached_property
    def landmarks(self) -> Floats:
        """Distinct times that span the sample; the outermost are all among them."""
        times, few = np.unique(self.sample.x), _OUTERMOST
        if len(times) > _LANDMARKS:
            inner = np.linspace(few, len(times) - few - 1, _LANDMARKS - 2 * few).astype(np.intp)
            times = np.concatenate([times[:few], times[inner], times[-few:]])
        return times

    def _representable(self, free: Floats) -> Mask:
        size = np.abs(self.units.to_data(free))
        return np.asarray(((size < LARGEST) & ((size > SMALLEST) | self._may_vanish)).all(axis=1))

    @cached_property
    def _may_vanish(self) -> Mask:
        return np.asarray((self.family.domains != 0).all(axis=1))


def _subsample(sample: Sample, size: int) -> Floats:
    """For each row, how many it stands for among `size` failures and `size` survivors; 0 if left out."""
    if sample.size <= 2 * size:
        return np.ones(sample.size)
    order, share = np.random.default_rng(0).permutation(sample.size), np.zeros(sample.size)
    # A row of many units stands for no other.
    heavy = sample.weights > sample.n / size
    for alive in (False, True):
        group = order[(sample.is_right[order] == alive) & ~heavy[order]]
        share[group[:size]] = max(len(group) / size, 1)
    return np.where(heavy, 1.0, share)


def objective_for(
    family: ParametricFamily, sample: Sample, method: str, standardise: bool = True
) -> Objective:
    """The objective of fitting `sample`, which has been through `admitted`."""
    units = units_for(family, sample.x) if standardise else Units()
    sample = units.standardised(sample)
    # Moments are matched whether or not the support then holds the data.
    low, high = family.domains.T if method in BY_MOMENTS else data_domains(family, sample)
    start, end = family.thresholds
    if (empty := np.flatnonzero(low >= high)).size:
        name = family.names[empty[0]]
        sample.refuse(
            (sample.upper <= low[empty[0]]) if empty[0] == start else (sample.lower >= high[empty[0]]),
            f"no value of {name} puts this inside the support of {family.law.NAME}",
        )
        raise DataError(f"the domain of {name} in {family.law.NAME} is empty")
    links = Links(low, high)
    grain = np.zeros(len(low))
    if units.shift is not None:
        grain[[j for j in (start, end) if j is not None]] = 1 + abs(units.origin / units.unit)
    check_for_law(family.law, method)
    criterion = criterion_for(family.law, sample, method, family.rank)
    return Objective(family, criterion, links, links.box(grain), units, sample)


def data_domains(family: ParametricFamily, sample: Sample) -> Floats:
    """The ends (2, k) of the domains. A parameter that is an end of the support cannot pass the data."""
    domains = family.domains.T.copy()
    start, end = family.thresholds
    if start is not None:
        domains[1, start] = min(domains[1, start], sample.upper.min())
    if end is not None:
        domains[0, end] = max(domains[0, end], sample.lower.max())
    return domains


def _require_counts(sample: Sample, name: str) -> None:
    for values in (sample.lower, sample.upper, *sample.window):
        broken = values != np.floor(values)
        sample.refuse(
            broken, f"{values[broken.argmax()]:.15g} is not a whole number, and {name} is a discrete law"
        )


def admitted(family: ParametricFamily, sample: Sample) -> Sample:
    """The units that carry information, with every bound at or beyond an end of the support made open.

    An observation that the law cannot produce is refused.
    """
    law = family.law
    low, high = family.fixed_support
    outside = f"outside the support ({low:g}, {high:g}) of {law.NAME}"
    exact, whole = sample.is_exact, is_discrete(law)
    if whole:
        _require_counts(sample, law.NAME)
        outside = f"not among the values of {law.NAME}, which run from {low:g} to {high:g}"
    # A count above `start` may be the first of the support.
    start = low - 1 if whole else low
    for beyond, times in (
        (np.where(exact, sample.upper < low, sample.upper <= start), sample.upper),
        (np.where(exact, sample.lower > high, sample.lower >= high), sample.lower),
        (sample.is_right & (sample.lower < start), sample.lower),
    ):
        first = times[np.argmax(beyond)]
        sign = (
            "; if a minus marks a censored time, give --event sign"
            if first < 0 == low and exact.all()
            else ""
        )
        sample.refuse(beyond, f"{first:g} is {outside}{sign}")
    for edge, side in () if whole else ((low, "left"), (high, "right")):
        touching = exact & (sample.lower == edge)
        if touching.any() and not np.isfinite(law.logpdf(edge, *family.complete(family.probes[0]).T)).all():
            sample.refuse(
                touching,
                f"{edge:g} is the edge of the support of {law.NAME}, where its density is 0 or infinite; "
                f"if it stands for a value beyond a detection limit, use {side} censoring "
                "(columns lower and upper)",
            )
    if sample.complete:
        return sample
    lower = np.where(~exact & (sample.lower <= start), -np.inf, sample.lower)
    upper = np.where(~exact & (sample.upper >= high), np.inf, sample.upper)
    entry = None if sample.entry is None else np.where(sample.entry <= start, -np.inf, sample.entry)
    telling = np.isfinite(lower) | np.isfinite(upper)
    if not telling.any():
        raise DataError(f"every interval covers the whole support of {law.NAME}, so the data say nothing")
    ends = sample.truncated_at
    ends = None if ends is None else np.where(ends >= high, np.inf, ends)[telling]
    entry = None if entry is None else entry[telling]
    kept = sample.take(telling)
    return replace(kept, lower=lower[telling], upper=upper[telling], entry=entry, truncated_at=ends)
