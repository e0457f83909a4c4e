"""Generated code against high precision.

The truth is the model's cdf and density as balls, and its derivatives are differences with a step of 2^-90,
so nothing is shared with the generator. An error is relative, and is divided by the condition number where
that exceeds 1: no code can undo the rounding of its inputs.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations_with_replacement
from types import ModuleType
from typing import Any

import numpy as np
from flint import arb, ctx

from lawsmith.common.generated_modules import is_defective, is_discrete
from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.probing import points
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.verification.reference.evaluator import evaluate, real_part
from lawsmith.verification.reference.features import is_closed
from lawsmith.verification.reference.outcomes import Point

KINDS = ("logpdf", "logcdf", "logsf")
#: The error that each quantity is meant to stay within.
TOLERANCES = {**dict.fromkeys((*KINDS, "ppf"), 1e-12), "score": 1e-9, "hessian": 1e-9}
#: Second differences with this step lose 54 digits, which leaves more than a double holds.
_STEP, _DIGITS = Fraction(1, 2**90), 80
#: Without closed forms no differences are taken, so a double's digits will do.
_ROUGH_DIGITS = 16
#: Just above the doubles that lose digits by underflow.
_SMALLEST = 1e-305
#: Beyond this, neighbouring whole numbers have tails that doubles do not tell apart.
_LARGEST_WHOLE = 1e9
#: The CPU time for checking one module.
_SECONDS = 8.0


@dataclass(frozen=True)
class Probe:
    """A point at which the lower or upper tail should hold the probability `level`."""

    params: tuple[float, ...]
    x: float
    level: float
    upper: bool
    #: False if the quantile lies beyond the doubles, and x is the last of them.
    reached: bool


@dataclass(frozen=True)
class Truth:
    """A function's value, gradient and Hessian in (params, x), each variable in a unit of its own."""

    value: float
    gradient: Any
    hessian: Any
    units: Any
    #: The size of each variable in its unit.
    sizes: Any
    #: How fast the Hessian changes with log x.
    drift: float = 0.0

    @property
    def sensitivity(self) -> Any:
        return abs(self.gradient) * self.sizes

    def value_error(self, found: float) -> float:
        return _ratio(found - self.value, max(abs(self.value), self.sensitivity.sum()))

    def score_error(self, found: Any) -> float:
        """The largest error of an entry, against the largest entry."""
        true = self.gradient[:-1]
        scale = np.maximum(abs(true), abs(self.hessian[:-1]) @ self.sizes).max(initial=0)
        return _ratio(abs(found * self.units[:-1] - true).max(initial=0), scale)

    def hessian_error(self, found: Any) -> float:
        true, units = self.hessian[:-1, :-1], self.units[:-1]
        scale = max(abs(true).max(initial=0), abs(self.gradient[:-1]).max(initial=0), self.drift)
        return _ratio(abs(found * units * units[:, None] - true).max(initial=0), scale)

    def quantile_error(self, probe: Probe) -> float:
        """The relative error of x, if this is the logarithm of the probe's tail."""
        gap = self.value - math.log(probe.level)
        if not probe.reached:
            gap = min(gap, 0)
        return _ratio(gap, max(self.sensitivity[-1], 1 + self.sensitivity[:-1].sum()))


@dataclass(frozen=True)
class Error:
    quantity: str
    size: float
    probe: Probe


def _ratio(error: float, scale: float) -> float:
    return math.inf if math.isnan(error) else float(abs(error) / max(scale, _SMALLEST))


def probes(module: ModuleType, params: Sequence[float], levels: Sequence[float]) -> Iterator[Probe]:
    """The quantiles at each level from both sides, as far as x is a double."""
    low, high = map(float, module.support(*params))
    if is_discrete(module):
        sides = ((False, module.ppf), (True, module.isf))
        found = (
            (float(inverse(level, *params)), level, upper) for upper, inverse in sides for level in levels
        )
        yield from (Probe(tuple(params), *each, True) for each in found if not abs(each[0]) > _LARGEST_WHOLE)
        return
    first = max(low + max(_SMALLEST, 1e-13 * abs(low)) if math.isfinite(low) else low, -1 / _SMALLEST)
    last = min(high - max(_SMALLEST, 1e-13 * abs(high)) if math.isfinite(high) else high, 1 / _SMALLEST)
    for upper, inverse in ((False, module.ppf), (True, module.isf)):
        for level in sorted(levels, reverse=True):
            point = float(inverse(level, *params))
            if point == math.inf and is_defective(module):
                continue
            held = min(max(point, first), last)
            if held == point or math.isnan(point) or (held == last) == upper:
                yield Probe(tuple(params), held, level, upper, held == point)
            if held == (last if upper else first):
                break


def truths(model: Model, module: ModuleType, probe: Probe) -> dict[str, Truth] | None:
    """logpdf, logcdf and logsf at a probe; None if high precision cannot reach them.

    The condition number of a Hessian costs as much again, so it is found only where it could matter.
    """
    ends = module.support(*probe.params)
    true = _truths(model, probe, ends)
    errors = errors_at(module, probe, true) if true else ()
    if true and any(e.quantity == "hessian" and e.size > TOLERANCES["hessian"] for e in errors):
        beside = replace(probe, x=math.nextafter(probe.x, math.inf))
        for kind, other in (_truths(model, beside, ends) or {}).items():
            change = abs(other.hessian - true[kind].hessian)[:-1, :-1].max()
            true[kind] = replace(true[kind], drift=change * abs(probe.x) / (beside.x - probe.x))
    return true


def _truths(model: Model, probe: Probe, ends: Sequence[float]) -> dict[str, Truth] | None:
    symbols, values = (*model.params, x), (*probe.params, probe.x)
    bounds = [*((float(p.lower), float(p.upper)) for p in model.params), ends]
    gaps = [min(value - low, high - value) for value, (low, high) in zip(values, bounds, strict=True)]
    units = np.array([gap if gap < math.inf else max(abs(v), 1) for gap, v in zip(gaps, values, strict=True)])
    closed, count = is_closed(model.cdf) and is_closed(model.pdf), len(symbols)
    if model.is_discrete:
        units[-1] = 0  # a whole number has no rounding error, and no slope

    def logs(*moved: int) -> list[Any]:
        steps = (_STEP * Fraction(units[i]) * moved.count(i) for i in range(count))
        point = {s: Fraction(v) + step for s, v, step in zip(symbols, values, steps, strict=True)}
        digits = _DIGITS if closed else _ROUGH_DIGITS
        density, tail = (_ball(e, point, digits) for e in (model.pdf, model.sf if upper else model.cdf))
        tails = [tail.log(), (-tail).log1p()]
        return [density.log(), *(tails[::-1] if upper else tails)]

    gradient, hessian = np.zeros((3, count)), np.zeros((3, count, count))
    with ctx.workprec(400), np.errstate(all="ignore"):
        try:
            upper = _ball(model.cdf, dict(zip(symbols, map(Fraction, values), strict=True)), 5) > 0.5
            centre, step = logs(), arb(float(_STEP))
            moved = [logs(i) for i in range(count * closed)]
            for i, j in combinations_with_replacement(range(count * closed), 2):
                for kind, far in enumerate(logs(i, j)):
                    gradient[kind, i] = float((moved[i][kind] - centre[kind]) / step)
                    bend = (far - moved[i][kind] - moved[j][kind] + centre[kind]) / step**2
                    hessian[kind, i, j] = hessian[kind, j, i] = float(bend)
        except ArithmeticError:
            return None
        sizes = np.abs(values) / np.where(units > 0, units, np.inf)
        return {
            kind: Truth(float(centre[i]), gradient[i], hessian[i], units, sizes)
            for i, kind in enumerate(KINDS)
        }


def _ball(expr: Expr, point: Mapping[Expr, Fraction], digits: int) -> Any:
    if not (found := real_part(evaluate(expr, Point(point), digits), digits - 2)) > 0:
        raise ArithmeticError
    return found


def _step_error(log_tail: float, log_mass: float, probe: Probe) -> float:
    """How far the level lies outside the step that the tail takes at a whole x."""
    share = math.exp(min(log_mass - log_tail, 700))
    other = math.log1p(share) if probe.upper else math.log1p(-share) if share < 1 else -math.inf
    gap, (low, high) = math.log(probe.level) - log_tail, sorted((0.0, other))
    return max(low - gap, gap - high, 0.0) / max(abs(log_tail), 1)


def errors_at(module: ModuleType, probe: Probe, true: Mapping[str, Truth]) -> Iterator[Error]:
    """Each kind is tried through its public function and through the kernels that fits use."""
    tail = true["logsf" if probe.upper else "logcdf"]
    if is_discrete(module):
        yield Error("ppf", _step_error(tail.value, true["logpdf"].value, probe), probe)
    else:
        yield Error("ppf", tail.quantile_error(probe), probe)
    for kind, truth in true.items():
        yield Error(kind, truth.value_error(getattr(module, kind)(probe.x, *probe.params)), probe)
        single = module.derivatives(kind, probe.x, *probe.params)
        summed = [part[0] for part in module.summed(kind, [probe.x], [probe.params])]
        yield Error(kind, max(truth.value_error(jet[0]) for jet in (single, summed)), probe)
        if truth.gradient.any():
            with np.errstate(all="ignore"):
                score = max(truth.score_error(jet[1]) for jet in (single, summed))
                hessian = max(truth.hessian_error(jet[2]) for jet in (single, summed))
            yield from (Error("score", score, probe), Error("hessian", hessian, probe))


def module_errors(
    model: Model,
    module: ModuleType,
    levels: Sequence[float],
    draws: int = 1,
    overrun: Callable[[], None] = lambda: None,
) -> list[Error]:
    """The errors at seeded parameters, in a fixed CPU time. `overrun` is called if points were left out."""
    found: list[Error] = []

    def gather() -> None:
        for level in levels:
            for point in points(model.params, draws, seed=5):
                params = list(point.values())
                for probe in probes(module, params, [level]):
                    if math.isnan(probe.x):
                        found.append(Error("ppf", math.inf, probe))
                    elif true := truths(model, module, probe):
                        found.extend(errors_at(module, probe, true))

    try:
        within(_SECONDS, gather)
    except OutOfTime:
        overrun()
    return found
