"""The design of a Monte Carlo study, and the batches into which it divides."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from numbers import Integral

import numpy as np

from lawsmith.common.errors import DataError
from lawsmith.common.generated_modules import is_discrete
from lawsmith.fitting.inference.batches import Replicates, batch_sizes, draw, fit_drawn
from lawsmith.fitting.inference.bayes.replicates import fit_posteriors, study_prior
from lawsmith.fitting.inference.bayes.results import Sampling
from lawsmith.fitting.inference.estimation import MOST_EFFORT
from lawsmith.fitting.inference.intervals import critical_value
from lawsmith.fitting.inference.resampling import drawn_under
from lawsmith.fitting.objective.criteria import BAYES, ON_LIKELIHOOD, check_for_law, method_named
from lawsmith.fitting.objective.laws import Law, checked_values, family_of, finite_mass, vector
from lawsmith.fitting.samples import Floats, Indices, Mask, SampleBatch
from lawsmith.fitting.schemes import CensoringScheme

#: Every replicate is kept in memory, and a sample is fitted whole.
MOST_REPLICATES = LARGEST_SIZE = 10_000_000
#: A law can be sampled if its quantiles at these levels are finite and distinct.
_TRIAL_LEVELS = np.array([0.1, 0.5, 0.9, 0.99])
#: Under a cure fraction, follow-up ends when this share of the units that can fail have done so.
FOLLOWED = 0.999
#: numpy mixes a seed into 128 bits, so a longer one would add nothing.
_LARGEST_SEED = 2**128
_ALL = slice(None)
#: The most observations and replicates in a batch of posteriors. Stored studies depend on both.
_BAYES_POINTS, _BAYES_REPLICATES = 10_000, 100
#: The methods that take censored samples.
_FOR_CENSORED = (*ON_LIKELIHOOD, "mps")
#: A study of fewer points takes about a minute, with a search as so many descents; and a pilot's points.
_LONG, _SEARCH, _PILOT_POINTS = 5e7, 1000, 50_000
#: A pilot of posteriors is smaller by this factor.
_BAYES_PILOT = 50


@dataclass(frozen=True)
class Batch:
    """The unit of work, of checkpoints and of random streams."""

    n: int
    index: int
    count: int
    method: str
    #: Posteriors are slow, so they take the stream's samples in parts, each from this one on.
    first: int = 0


@dataclass(frozen=True)
class StudyDesign:
    true: Mapping[str, float]
    sizes: Sequence[int]
    replicates: int = 1000
    methods: Sequence[str] = ("mle",)
    seed: int = 0
    fixed: Sequence[str] = ()
    """Parameters that are taken as known, at their true values."""
    censoring: float = 0.0
    """The expected share of right-censored units; the censoring hazard is proportional to the law's."""
    effort: float = 0.0
    """0 descends from the true values alone; more searches each sample as `fit_law` does."""
    level: float = 0.95
    scheme: CensoringScheme | None = None
    """How the test ends, in place of `censoring`."""
    sampling: Sampling | None = None
    """For method bayes."""

    @property
    def free(self) -> Floats:
        """The true values of the parameters that are estimated."""
        return np.array([value for name, value in self.true.items() if name not in self.fixed])

    @property
    def known(self) -> dict[str, float]:
        return {name: self.true[name] for name in self.fixed}

    @property
    def batches(self) -> list[Batch]:
        return [
            Batch(n, index, min(size, count - first), method, first)
            for n in self.sizes
            for method in self.methods
            for index, count in enumerate(batch_sizes(self.replicates, n))
            for size in [min(max(_BAYES_POINTS // n, 1), _BAYES_REPLICATES) if method == BAYES else count]
            for first in range(0, count, size)
        ]


def checked(law: Law, design: StudyDesign) -> StudyDesign:
    """The design in its normal form, or a `DataError`."""
    true = dict(zip(law.PARAMS, map(float, vector(law, design.true, "true values")), strict=True))
    fixed = checked_values(law, {name: true.get(name, np.nan) for name in design.fixed}, "fixed parameters")
    family = family_of(law, fixed)
    methods = tuple(dict.fromkeys(map(method_named, design.methods)))
    if not (family.names and methods and len(design.sizes)):
        raise DataError("a study needs a free parameter, a method and a sample size")
    sizes = tuple(
        dict.fromkeys(_whole(n, "a sample size", max(family.rank, 2), LARGEST_SIZE) for n in design.sizes)
    )
    replicates = _whole(design.replicates, "the number of replicates", 1, MOST_REPLICATES)
    if not 0 <= design.censoring < 1:
        raise DataError(f"the censored share must be at least 0 and below 1, not {design.censoring:g}")
    for_complete = [method for method in methods if method not in _FOR_CENSORED]
    if (design.censoring or design.scheme) and for_complete:
        raise DataError(
            f"a study with censoring can use only method mle, mps or bayes, and not {for_complete[0]}"
        )
    if design.scheme:
        _check_scheme(law, design, design.scheme, sizes, list(true.values()))
    if not 0 <= design.effort <= MOST_EFFORT:
        raise DataError(f"effort must be between 0 and {MOST_EFFORT}, not {design.effort:g}")
    critical_value(design.level)
    mass = finite_mass(law, list(true.values()))
    for method in methods:
        check_for_law(law, method)
    if mass < 1 and for_complete:
        raise DataError(
            "units that never fail are censored, so a study of this law can use only method mle, mps or bayes"
        )
    quantiles = draw(family, np.array([true[name] for name in family.names]), _TRIAL_LEVELS * mass)
    distinct = np.diff(quantiles) > 0
    if not (np.isfinite(quantiles).all() and (distinct.any() if is_discrete(law) else distinct.all())):
        raise DataError(
            f"{law.NAME} cannot be sampled at these values: its quantiles are not finite and distinct"
        )
    seed = _whole(design.seed, "the seed", 0, _LARGEST_SEED)
    sampling = (design.sampling or Sampling()) if BAYES in methods else None
    design = replace(design, true=true, sizes=sizes, replicates=replicates, methods=methods, seed=seed)
    design = replace(design, fixed=tuple(fixed), sampling=sampling)
    if sampling:
        study_prior(family, design.free, sampling)
    return design


def _check_scheme(
    law: Law, design: StudyDesign, scheme: CensoringScheme, sizes: Sequence[int], true: list[float]
) -> None:
    if design.censoring:
        raise DataError("a study takes a censored share or a scheme, not both")
    for n in sizes:
        scheme.check_size(n)
    if is_discrete(law) and (scheme.counts_failures or scheme.end % 1):
        raise DataError(
            f"{law.NAME} is discrete, and its failures tie; use type1(T) or truncated(T), with T whole"
        )
    if scheme.time is not None and not law.cdf(scheme.time, *true) > 0:
        raise DataError(f"at the true values no unit fails by {scheme.time:g}, when {scheme} ends")


def run_batch(law: Law, design: StudyDesign, batch: Batch, rows: Indices | slice = _ALL) -> Replicates:
    family, (x, event) = family_of(law, design.known), samples_of(law, design, batch, rows)
    scheme = design.scheme
    samples = SampleBatch(
        x, event, truncated_at=np.full(batch.n, scheme.end) if scheme and scheme.truncated else None
    )
    if batch.method != BAYES:
        return fit_drawn(family, design.free, samples, batch.method, design.effort)
    rng = np.random.default_rng(
        np.random.SeedSequence(design.seed, spawn_key=(batch.n, batch.index, 2, batch.first))
    )
    return fit_posteriors(family, design.free, samples, design.sampling or Sampling(), design.level, rng)


def expected_seconds(law: Law, design: StudyDesign) -> float | None:
    """The CPU time of a long study, from a few small fits of each kind. None for one that is surely short."""
    costs = (_SEARCH if method == BAYES else 1 + _SEARCH * design.effort for method in design.methods)
    if design.replicates * sum(design.sizes) * sum(costs) < _LONG:
        return None
    total = 0.0
    for n, method in product(design.sizes, design.methods):
        size = n if design.scheme else min(n, _PILOT_POINTS)
        count = 1 if design.effort else batch_sizes(max(_PILOT_POINTS // size, 1), size)[0]
        count = max(count // _BAYES_PILOT, 1) if method == BAYES else count
        began = time.process_time()
        run_batch(law, design, Batch(size, 0, count, method))
        total += (
            (time.process_time() - began) * design.replicates / count * (1 if design.effort else n / size)
        )
    return total


def samples_of(
    law: Law, design: StudyDesign, batch: Batch, rows: Indices | slice = _ALL
) -> tuple[Floats, Mask | None]:
    """The sorted times (R, n) and, under censoring, which of them are events.

    The stream depends on the seed, the size and the batch's number, so methods share their samples.
    """
    times, censor = np.random.SeedSequence(design.seed, spawn_key=(batch.n, batch.index)).spawn(2)
    shape, true = (batch.first + batch.count, batch.n), vector(law, design.true)
    uniform, event = np.random.default_rng(times).random(shape)[batch.first :][rows], None
    if design.scheme:
        drawn = drawn_under(law, true, design.scheme, uniform)
        x, event = drawn.x, drawn.event
    else:
        levels = np.sort(uniform, axis=1)
        if design.censoring:
            # Under proportional hazards the observed time and its kind are independent (Koziol and Green).
            levels = -np.expm1((1 - design.censoring) * np.log1p(-levels))
            event = np.random.default_rng(censor).random(shape)[batch.first :][rows] >= design.censoring
        x = draw(family_of(law), true, levels)
    if event is not None and design.censoring and is_discrete(law):
        # The value at which a unit is censored is one that it has reached, and not passed.
        x = np.where(event, x, x - 1)
    if (mass := finite_mass(law, list(true))) < 1 and not (design.scheme and design.scheme.time is not None):
        end = draw(family_of(law), true, np.array(FOLLOWED * mass))
        x, event = np.minimum(x, end), (x <= end) & (True if event is None else event)
    return x, event


def _whole(value: float, what: str, least: int, most: int) -> int:
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if not (whole and least <= value <= most):
        upper = f"to {most:,}" if most < _LARGEST_SEED else "upward"
        raise DataError(f"{what} must be a whole number from {least} {upper}, not {value!r}")
    return int(value)
