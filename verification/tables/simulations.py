"""Monte Carlo tables and trends, rerun and judged within Monte Carlo error.

Where some fits have no interior optimum, or a few outliers carry a mean, a printed mean depends on where its
author's optimiser stopped. It can then be shown to be too small, but never too large.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from math import hypot, inf, isnan, sqrt
from statistics import NormalDist

import numpy as np

from lawsmith.codegen.modules import module_for
from lawsmith.common.messages import Digits, Message, Statistic, joined
from lawsmith.derivations.claims.printed import Design, Measure, SimulationTable, SimulationTrend
from lawsmith.fitting.samples import Floats
from lawsmith.fitting.simulation import studies
from lawsmith.fitting.simulation.designs import StudyDesign
from lawsmith.verification.tables.checks import Check, Reported, Result, of, verdict_of
from lawsmith.verification.tables.numerals import TINY, Bounds, numeral
from lawsmith.verification.verdicts import Verdict

#: The chance that a right table is refuted, over all its cells.
_LEVEL = 1e-3
#: A mean is taken as normal if no one replicate makes more than this share of its variance.
_DOMINANT = 0.25
#: A measure's floor caps the errors at this quantile, and allows this many times the usual margin.
_CAP, _FLOOR_MARGIN = 0.95, 1.5
#: With fewer interior fits than this, nothing is judged.
_FEWEST_FITS = 20
#: A fall by this many Monte Carlo errors confirms a trend; a refutation needs the stricter `_LEVEL`.
_CLEAR_FALL = 2
_REDUNDANT = "the parameter is redundant, so its estimates depend on the optimiser"


@dataclass(frozen=True)
class _Rerun:
    """One parameter's estimates at one sample size, by one method."""

    performance: studies.Performance
    #: The errors of the fits with an interior optimum, and of those at a boundary.
    interior: Floats
    boundary: Floats
    replicates: int

    def measure(self, name: str) -> studies.Measure:
        found: studies.Measure = getattr(self.performance, name)
        return found

    def has_normal_mean(self, name: Measure) -> bool:
        terms = self.interior**2 if name in ("mse", "rmse") else self.interior
        squares = (terms - terms.mean()) ** 2
        return len(terms) == self.replicates and bool(squares.max() <= _DOMINANT * squares.sum())

    def floor(self, name: Measure, z: float) -> float:
        """The least measure, wherever an optimiser stops: large errors are capped, failures are 0."""
        cap = np.quantile(np.abs(self.interior), _CAP)
        sizes = np.minimum(np.abs(np.concatenate([self.interior, self.boundary])), cap)
        terms = np.pad(sizes, (0, self.replicates - len(sizes))) ** (1 if name == "absolute_bias" else 2)
        least = max(float(terms.mean() - z * sqrt(2 / self.replicates) * terms.std()), 0.0)
        return sqrt(least) if name == "rmse" else least


_RERUNS: dict[tuple[object, ...], dict[str, _Rerun]] = {}


def _rerun(design: Design, method: str, n: int, seed: int) -> dict[str, _Rerun]:
    key = (design.model.key, tuple(design.true.items()), design.replicates, method, n, seed)
    if key not in _RERUNS:
        plan = StudyDesign(design.true, [n], design.replicates, [method], seed)
        (cell,) = studies.run_study(module_for(design.model), plan).cells
        fits = cell.replicates
        _RERUNS[key] = {}
        for j, (name, performance) in enumerate(cell.performance.items()):
            errors = fits.estimates[:, j] - design.true[name]
            parts = errors[fits.having("interior")], errors[fits.having("boundary")]
            _RERUNS[key][name] = _Rerun(performance, *parts, design.replicates)
    return _RERUNS[key]


def _critical(comparisons: int) -> float:
    return -NormalDist().inv_cdf(_LEVEL / (2 * max(comparisons, 1)))


def _label(design: Design, method: str) -> Message:
    values = joined((Digits(f"{value:g}") for value in design.true.values()), ", ")
    return Message("{model}({values}), {method}", model=design.model.name, values=values, method=method)


def _unusable(rerun: _Rerun) -> str:
    if len(rerun.interior) < _FEWEST_FITS:
        return "too few fits have an interior optimum"
    return _REDUNDANT if isnan(rerun.performance.mean.value) else ""


def judge_simulation_table(claim: SimulationTable, seed: int) -> Verdict:
    z = _critical(sum(len(values) for design in claim.designs for values in design.printed.values()))
    checks = []
    for design in claim.designs:
        for (method, n, measure), values in design.printed.items():
            reruns = _rerun(design, method, n, seed)
            place = Message("{label}, $n = {n}$", label=_label(design, method), n=n)
            for name, text in values.items():
                entry = Reported(place, of(Statistic(measure), name), numeral(text), {**design.true, "n": n})
                checks.append(_cell(entry, reruns[name], measure, z))
    holds = Message("a rerun gives each of the {n} values within Monte Carlo error", n=len(checks))
    return verdict_of(checks, "simulation", holds)


def _cell(entry: Reported, rerun: _Rerun, measure: Measure, z: float) -> Check:
    if cause := _unusable(rerun):
        return entry.unsettled(cause)
    ours, printed = rerun.measure(measure), entry.printed
    # The printed value has as large a Monte Carlo error as ours.
    reach = z * sqrt(2) * ours.mc_error
    shown = Message("${value:.4g} ± {error:.2g}$", value=ours.value, error=ours.mc_error)
    gap = printed.span.gap(Bounds(ours.value - reach, ours.value + reach))
    size = gap / max(abs(ours.value), abs(printed.value), TINY)
    if rerun.has_normal_mean(measure):
        # Means of skewed terms have longer tails than the normal law.
        result: Result = "agrees" if gap == 0 else "differs" if gap > reach / 2 else "open"
        remark = "at the edge of Monte Carlo error" if result == "open" else ""
        return entry.found(result, shown, remark, size)
    floor = -inf if measure in ("mean", "bias") else rerun.floor(measure, _FLOOR_MARGIN * z)
    if printed.span.high < floor:
        remark = Message("at least {floor:.4g}, however outliers are treated", floor=floor)
        return entry.found("differs", shown, remark, 1 - printed.value / floor)
    lost = rerun.replicates - len(rerun.interior)
    cause = Message("{lost} of {n} fits have no interior optimum", lost=lost, n=rerun.replicates)
    return entry.found("open" if gap else "agrees", shown, cause if lost else "a few outliers carry the mean")


def judge_simulation_trend(claim: SimulationTrend, seed: int) -> Verdict:
    pairs = sum(len(d.methods) * len(d.true) * len(d.sizes) ** 2 for d in claim.designs)
    z = _critical(pairs * len(claim.falling))
    checks = []
    for design in claim.designs:
        for method, name, measure in product(design.methods, design.true, claim.falling):
            series = [_rerun(design, method, n, seed)[name] for n in sorted(set(design.sizes))]
            result, remark = _falls(series, measure, z)
            shown = joined((Digits(f"{rerun.measure(measure).value:.3g}") for rerun in series), ", ")
            row, quantity = _label(design, method), of(Statistic(measure), name)
            checks.append(Check(row, quantity, "falls", shown, result, remark, design.true))
    if claim.best:
        checks += _least(claim, claim.best, seed, z)
    least = f", and {claim.best} has the least overall" if claim.best else ""
    return verdict_of(checks, "simulation", f"in a rerun the errors fall as the sample grows{least}")


def _exceeds(first: _Rerun, second: _Rerun, measure: str, z: float) -> bool:
    a, b = first.measure(measure), second.measure(measure)
    return a.value - b.value > z * hypot(a.mc_error, b.mc_error)


def _clearly_exceeds(first: _Rerun, second: _Rerun, measure: str, z: float) -> bool:
    """The medians must agree, since a mean leaves out the fits that ran off."""
    return _exceeds(first, second, measure, z) and _exceeds(first, second, "median_absolute_error", z / 2)


def _falls(series: Sequence[_Rerun], measure: Measure, z: float) -> tuple[Result, str]:
    if cause := next(filter(None, map(_unusable, series)), ""):
        return "open", cause
    first, last = series[0], series[-1]
    if measure in ("mean", "bias"):
        a, b = first.measure("bias"), last.measure("bias")
        change = (abs(a.value) - abs(b.value)) / hypot(a.mc_error, b.mc_error)
        if change < -z:
            return "differs", "it rises"
        return ("agrees", "") if change > _CLEAR_FALL else ("open", "no clear change")
    if any(_clearly_exceeds(later, earlier, measure, z) for earlier, later in combinations(series, 2)):
        return "differs", "it rises beyond Monte Carlo error"
    lower = last.measure(measure).value < first.measure(measure).value
    fallen = (measure, "median_absolute_error") if lower else (measure,)
    if any(_exceeds(first, last, each, _CLEAR_FALL) for each in fallen):
        return "agrees", ""
    return "open", "no clear change"


def _least(claim: SimulationTrend, best: str, seed: int, z: float) -> Iterator[Check]:
    """A method is best if it beats each other one in most cells, and not if one clearly beats it in most."""
    for rival in dict.fromkeys(m for design in claim.designs for m in design.methods if m != best):
        pairs = [
            (_rerun(design, best, n, seed)[name], _rerun(design, rival, n, seed)[name], measure)
            for design in claim.designs
            if rival in design.methods
            for n, name, measure in product(design.sizes, design.true, claim.falling)
        ]
        usable = [(a, b, measure) for a, b, measure in pairs if not (_unusable(a) or _unusable(b))]
        wins = sum(abs(a.measure(measure).value) < abs(b.measure(measure).value) for a, b, measure in usable)
        losses = sum(_clearly_exceeds(a, b, measure, z) for a, b, measure in usable)
        half = len(pairs) / 2
        result: Result = "agrees" if wins > half else "differs" if losses > half else "open"
        shown = Message("less in {a} and clearly more in {b} of {n} cells", a=wins, b=losses, n=len(pairs))
        yield Check(best, f"errors against {rival}", "less", shown, result, point=claim.designs[0].true)
