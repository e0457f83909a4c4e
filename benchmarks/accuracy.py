"""Generated code and plain lambdify against high precision, from cdf = 1e-300 to sf = 1e-300.

    python benchmarks/accuracy.py [--draws 2] [--extreme] [MODEL ...]

By default: the 21 proposed models, and every library generator over a Weibull law, at seeded parameters.
With --extreme, one parameter at a time is 1e-12 from an end of its domain, 100 or 1e12.
verification/numeric/generated_code.py defines the errors. The score and Hessian of logpdf, logcdf and logsf
all count for lawsmith; lambdify is given those of logpdf, and the quantile where that has a closed form.
"""

from __future__ import annotations

import argparse
import math
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import sympy as sp

import lawsmith
from lawsmith import Model, u, x
from lawsmith.codegen.modules import module_for
from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations import catalogue
from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.probing import points
from lawsmith.derivations.numerics.inverse import Inverse
from lawsmith.verification.numeric.generated_code import (
    KINDS,
    TOLERANCES,
    Probe,
    Truth,
    errors_at,
    probes,
    truths,
)

LEVELS = (0.3, 1e-4, 1e-16, 1e-80, 1e-300)
EXTREME_LEVELS = (0.3, 1e-100)
SECONDS_A_POINT = 1.0


def parameter_sets(model: Model, draws: int, extreme: bool) -> Iterator[list[float]]:
    seeded = [list(point.values()) for point in points(model.params, draws, spread=2.0, seed=len(model.name))]
    if not extreme:
        yield from seeded
        return
    for j, symbol in enumerate(model.params):
        low, high = float(symbol.lower), float(symbol.upper)
        values = [low + 1e-12] if math.isfinite(low) else [-1e12, 1e-12]
        for value in values + ([high - 1e-12] if math.isfinite(high) else [100.0, 1e12]):
            yield [*seeded[0][:j], value, *seeded[0][j + 1 :]]


class Plain:
    """What `sympy.lambdify` makes of a model. What it cannot print or run counts as nan."""

    def __init__(self, model: Model) -> None:
        score = [differentiate(model.logpdf, p) for p in model.params]
        hessian = [differentiate(entry, p) for entry in score for p in model.params]
        formulas = {"logpdf": [model.logpdf], "logcdf": [sp.log(model.cdf)], "logsf": [sp.log(model.sf)]}
        self.functions = {name: self._made(x, model, exprs) for name, exprs in formulas.items()}
        self.functions.update(score=self._made(x, model, score), hessian=self._made(x, model, hessian))
        self.quantile = None if model.quantile.has(Inverse) else self._made(u, model, [model.quantile])

    @staticmethod
    def _made(variable: Any, model: Model, exprs: list[Any]) -> Callable[..., Any]:
        function = None
        with suppress(NotImplementedError):
            function = sp.lambdify([variable, *model.params], exprs, ["scipy", "numpy"], docstring_limit=0)

        def run(*values: float) -> Any:
            with warnings.catch_warnings(action="ignore"), suppress(NameError, TypeError, ArithmeticError):
                return np.real(np.array(function(*np.array(values))))
            return np.full(len(exprs), np.nan)

        return run

    def errors(self, probe: Probe, true: dict[str, Truth]) -> Iterator[tuple[str, float]]:
        found = {name: function(probe.x, *probe.params) for name, function in self.functions.items()}
        yield from ((kind, true[kind].value_error(found[kind][0])) for kind in KINDS)
        yield "score", true["logpdf"].score_error(found["score"])
        yield "hessian", true["logpdf"].hessian_error(found["hessian"].reshape(len(probe.params), -1))
        if self.quantile and probe.reached:
            point = self.quantile(1 - probe.level if probe.upper else probe.level, *probe.params)[0]
            tail = true["logsf" if probe.upper else "logcdf"]
            # To first order, the tail at lambdify's x.
            moved = tail.value + tail.gradient[-1] * (point - probe.x) / tail.units[-1]
            yield "ppf", replace(tail, value=moved).quantile_error(probe)


def main(models: list[Model], draws: int, extreme: bool) -> None:
    ours: dict[str, list[tuple[float, str, Probe]]] = defaultdict(list)
    theirs: dict[str, list[float]] = defaultdict(list)
    unreached = 0
    for model in models:
        module, plain = module_for(model), Plain(model)
        for params in parameter_sets(model, draws, extreme):
            for probe in probes(module, params, EXTREME_LEVELS if extreme else LEVELS):
                true = None
                with suppress(OutOfTime):
                    true = within(SECONDS_A_POINT, truths, model, module, probe)
                if math.isnan(probe.x):
                    ours["ppf"].append((math.inf, model.name, probe))
                elif true is None:
                    unreached += 1
                else:
                    errors = list(errors_at(module, probe, true))
                    for name in TOLERANCES:
                        ours[name].append(
                            (max(e.size for e in errors if e.quantity == name), model.name, probe)
                        )
                    with np.errstate(all="ignore"):
                        for name, size in plain.errors(probe, true):
                            theirs[name].append(size)
    print(f"{len(models)} models; high precision gave no value at {unreached} further points.\n")
    print("| Quantity | Tolerance | lawsmith within | Largest error | lambdify within | lambdify nan, inf |")
    print("|---|" + "---:|" * 5)
    for name, tolerance in TOLERANCES.items():
        sizes, rival = np.array([size for size, _, _ in ours[name]]), np.array(theirs[name])
        shares = [f"{(found <= tolerance).sum()} of {found.size}" for found in (sizes, rival)]
        cells = name, f"{tolerance:g}", shares[0], f"{sizes.max():.1e}", shares[1], np.isinf(rival).sum()
        print("| " + " | ".join(map(str, cells)) + " |")
    print()
    for name, tolerance in TOLERANCES.items():
        for size, label, probe in ours[name]:
            if size > tolerance:
                print(f"- {label}, {name}: {size:.1e} at x = {probe.x!r}, parameters {probe.params}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("models", nargs="*")
    parser.add_argument("--draws", type=int, default=2, help="parameter points a model")
    parser.add_argument(
        "--extreme", action="store_true", help="extreme parameters; by default the 21 models only"
    )
    options = parser.parse_args()
    chosen = [lawsmith.model(name) for name in options.models] or list(catalogue.proposed().values())
    if not (options.models or options.extreme):
        chosen += [generator(lawsmith.model("weibull")) for generator in catalogue.generators().values()]
    main(chosen, options.draws, options.extreme)
