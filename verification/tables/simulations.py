"""Monte Carlo tables and trends, rerun and judged within Monte Carlo error.

Where some fits have no interior optimum, or a few outliers carry a mean, a printed mean depends on where its
author's optimiser stopped. It can then be shown to be too small, but never too large.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from math import hypot, isnan, sqrt
from statistics import NormalDist

import numpy as np

from lawsmith.codegen.modules import module_for
from lawsmith.derivations.claims.printed import Design, Measure, SimulationTable, SimulationTrend
from lawsmith.fitting.samples import Floats
from lawsmith.fitting.simulation import studies
from lawsmith.fitting.simulation.designs import StudyDesign
from lawsmith.verification.tables.checks import Check, Reported, Result, verdict_of
from lawsmith.verification.tables.numerals import Bounds, numeral
from lawsmith.verification.verdicts import Verdict

#: The chance that a right table is refuted, over all its cells.
_LEVEL = 1e-3
# A mean is taken as normal if no one replicate makes more than this share of its variance.
_DOMINANT = 0.25
_REDUNDANT = "the parameter is redundant, so its estimates depend on the optimiser"
_NO_FITS = "too few fits have an interior optimum"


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
        cap = np.quantile(np.abs(self.interior), 0.95)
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


def _label(design: Design) -> str:
    return f"{design.model.name}({', '.join(f'{value:g}' for value in design.true.values())})"


def _unusable(rerun: _Rerun) -> str:
    return _NO_FITS if len(rerun.interior) < 20 else _REDUNDANT if isnan(rerun.performance.mean.value) else ""


def judge_simulation_table(claim: SimulationTable, seed: int) -> Verdict:
    z = _critical(sum(len(values) for design in claim.designs for values in design.printed.values()))
    checks = []
    for design in claim.designs:
        for (method, n, measure), values in design.printed.items():
            reruns = _rerun(design, method, n, seed)
            for name, text in values.items():
                place = f"{_label(design)}, {method}, n = {n}"
                entry = Reported(place, f"{measure} of {name}", numeral(text), {**design.true, "n": n})
                checks.append(_cell(entry, reruns[name], measure, z))
    return verdict_of(
        checks, "simulation", f"a rerun gives each of the {len(checks)} values within Monte Carlo error"
    )


def _cell(entry: Reported, rerun: _Rerun, measure: Measure, z: float) -> Check:
    if cause := _unusable(rerun):
        return entry.found("open", "", cause)
    ours, printed = rerun.measure(measure), entry.printed
    # The printed value has as large a Monte Carlo error as ours.
    reach, shown = z * sqrt(2) * ours.mc_error, f"{ours.value:.4g} ± {ours.mc_error:.2g}"
    gap = printed.span.gap(Bounds(ours.value - reach, ours.value + reach))
    size = gap / max(abs(ours.value), abs(printed.value), 1e-300)
    if rerun.has_normal_mean(measure):
        # Means of skewed terms have longer tails than the normal law.
        result: Result = "agrees" if gap == 0 else "differs" if gap > reach / 2 else "open"
        return entry.found(result, shown, "at the edge of Monte Carlo error" * (result == "open"), size)
    if measure not in ("mean", "bias") and printed.span.high < (floor := rerun.floor(measure, 1.5 * z)):
        return entry.found(
            "differs", shown, f"at least {floor:.4g}, however outliers are treated", 1 - printed.value / floor
        )
    lost = rerun.replicates - len(rerun.interior)
    cause = (
        f"{lost} of {rerun.replicates} fits have no interior optimum"
        if lost
        else "a few outliers carry the mean"
    )
    return entry.found("agrees" if gap == 0 else "open", shown, cause)


def judge_simulation_trend(claim: SimulationTrend, seed: int) -> Verdict:
    z = _critical(
        sum(len(d.methods) * len(d.true) * len(d.sizes) ** 2 * len(claim.falling) for d in claim.designs)
    )
    checks = []
    for design in claim.designs:
        for method, name, measure in product(design.methods, design.true, claim.falling):
            series = {n: _rerun(design, method, n, seed)[name] for n in sorted(design.sizes)}
            result, remark = _falls(list(series.values()), measure, z)
            shown = ", ".join(f"{rerun.measure(measure).value:.3g}" for rerun in series.values())
            row = f"{_label(design)}, {method}"
            checks.append(Check(row, f"{measure} of {name}", "falls", shown, result, remark, design.true))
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
        return (
            ("agrees", "")
            if change > 2
            else ("differs", "it rises")
            if change < -z
            else ("open", "no clear change")
        )
    if any(_clearly_exceeds(later, earlier, measure, z) for earlier, later in combinations(series, 2)):
        return "differs", "it rises beyond Monte Carlo error"
    lower = last.measure(measure).value < first.measure(measure).value
    if _exceeds(first, last, measure, 2) or (lower and _exceeds(first, last, "median_absolute_error", 2)):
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
        result: Result = (
            "agrees" if 2 * wins > len(pairs) else "differs" if 2 * losses > len(pairs) else "open"
        )
        shown = f"less in {wins} and clearly more in {losses} of {len(pairs)} cells"
        yield Check(best, f"errors against {rival}", "less", shown, result, point=claim.designs[0].true)
