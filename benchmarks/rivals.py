"""The other fitters of the fitting benchmarks, each given the model's textbook log-likelihood.

Each starts once, with every coordinate 0 on the unconstrained scale: 1 for a positive parameter.
"""

from __future__ import annotations

import shutil
import subprocess
import tempfile
import time
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import sympy as sp

from lawsmith import Model, x
from lawsmith.fitting.objective.links import Links
from lawsmith.fitting.samples import Floats, Sample

#: The estimates, nan if the fitter gave up, and its CPU time in seconds.
Attempt = tuple[Floats, float]


def links_of(model: Model) -> Links:
    return Links(*np.array([[float(p.lower), float(p.upper)] for p in model.params]).T)


def has_r(package: str = "stats") -> bool:
    probe = ["Rscript", "-e", f"library({package})"]
    return shutil.which("Rscript") is not None and subprocess.run(probe, capture_output=True).returncode == 0


def run_r(script: str) -> list[Floats]:
    """The numbers on each line that the script prints."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "rival.R"
        path.write_text(f"options(warn = -1)\n{script}")
        output = subprocess.run(["Rscript", path], capture_output=True, text=True, check=True).stdout
    return [np.array(line.replace("NA", "nan").split(), dtype=float) for line in output.splitlines()]


def r_vector(values: Floats) -> str:
    return f"c({', '.join(map(repr, map(float, values)))})"


def r_function(model: Model, expr: sp.Expr, linked: bool = True) -> str:
    """An R function of (z, x), with each repeated part computed once."""
    lines, names = [], {}
    for j, p in enumerate(model.params, start=1):
        z, names[p] = sp.Symbol(f"z[{j}]"), sp.Symbol(f"p{j}")
        if p.lower.is_finite and p.upper.is_finite:
            value = p.lower + (p.upper - p.lower) / (1 + sp.exp(-z))
        else:
            value = p.lower + sp.exp(z) if p.lower.is_finite else p.upper - sp.exp(-z)
        lines.append(f"p{j} <- {sp.rcode(value if linked else z)}")
    parts, (result,) = sp.cse(expr.xreplace(names), symbols=sp.numbered_symbols("t"))
    lines += [f"{name} <- {sp.rcode(part)}" for name, part in parts]
    return f"function(z, x) {{\n{chr(10).join(lines)}\n{sp.rcode(result)}\n}}"


def by_bbmle(pairs: Sequence[tuple[Model, Sample]]) -> list[Attempt]:
    script = ["suppressMessages(library(bbmle))"]
    for model, sample in pairs:
        k = len(model.params)
        script.append(f"""
logpdf <- {r_function(model, model.logpdf)}
logsf <- {r_function(model, model.logarithm(model.sf))}
seen <- {r_vector(sample.x[sample.event])}
alive <- {r_vector(sample.x[~sample.event])}
minus <- function(z) -sum(logpdf(z, seen)) - (if (length(alive)) sum(logsf(z, alive)) else 0)
parnames(minus) <- paste0("z", 1:{k})
start <- setNames(rep(0, {k}), parnames(minus))
spent <- system.time(z <- tryCatch(coef(mle2(minus, start, vecpar = TRUE)), error = function(e) start + NA),
                     gcFirst = FALSE)
cat(sprintf("%.17g", c(z, spent[1] + spent[2])), "\\n")""")
    lines = run_r("\n".join(script))
    return [
        (links_of(m).forward(line[None, :-1])[0][0], line[-1])
        for (m, _), line in zip(pairs, lines, strict=True)
    ]


def by_lifelines(model: Model, sample: Sample) -> Attempt:
    import autograd.numpy as anp
    from lifelines.fitters import ParametricUnivariateFitter

    modules = [{"exp": anp.exp, "log": anp.log, "sqrt": anp.sqrt}]
    cumulative = sp.lambdify([x, *model.params], model.cumulative_hazard, modules, cse=True, dummify=True)

    class Fitter(ParametricUnivariateFitter):
        _fitted_parameter_names = tuple(f"p{j}_" for j in range(len(model.params)))
        _bounds = tuple(
            tuple(float(e) if e.is_finite else None for e in (p.lower, p.upper)) for p in model.params
        )

        def _cumulative_hazard(self, params: Floats, times: Floats) -> Floats:
            return cumulative(times, *params)

    def attempt(start: Floats) -> Floats:
        return Fitter().fit(sample.x, sample.event, initial_point=start)._fitted_parameters_

    return _timed(model, attempt)


def by_scipy(model: Model, sample: Sample) -> Attempt:
    from scipy import stats

    logpdf, logsf = (
        sp.lambdify([x, *model.params], expr, "numpy", cse=True, dummify=True)
        for expr in (model.logpdf, model.logarithm(model.sf))
    )
    links = links_of(model)

    class Law(stats.rv_continuous):
        def _logpdf(self, times: Floats, *params: Floats) -> Floats:
            return logpdf(times, *params)

        def _logsf(self, times: Floats, *params: Floats) -> Floats:
            return logsf(times, *params)

        def _cdf(self, times: Floats, *params: Floats) -> Floats:
            return -np.expm1(logsf(times, *params))

        def _argcheck(self, *params: Floats) -> Floats:
            theta = np.stack(np.broadcast_arrays(*params), axis=-1)
            return np.asarray(((theta > links.low) & (theta < links.high)).all(axis=-1))

    law = Law(a=0, shapes=", ".join(f"p{j}" for j in range(len(model.params))))
    data = stats.CensoredData.right_censored(sample.x, ~sample.event)
    return _timed(model, lambda start: np.array(law.fit(data, *start, loc=0, scale=1, floc=0, fscale=1)[:-2]))


def _timed(model: Model, attempt: Callable[[Floats], Floats]) -> Attempt:
    start = links_of(model).forward(np.zeros((1, len(model.params))))[0][0]
    began = time.process_time()
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        try:
            found = attempt(start)
        except (ValueError, RuntimeError, ArithmeticError):
            found = np.full(len(start), np.nan)
    return found, time.process_time() - began
