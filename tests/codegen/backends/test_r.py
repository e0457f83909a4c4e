"""The R target, run by Rscript."""

import shutil
import subprocess

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose, assert_array_equal

import lawsmith
from lawsmith import Baseline, G, Generator, param, x
from lawsmith.codegen.modules import source_of
from lawsmith.derivations.laws.validation import trusted

pytestmark = pytest.mark.skipif(shutil.which("Rscript") is None, reason="needs R")


@pytest.fixture
def in_r(tmp_path):
    """The numbers that some R expressions give, once the model is loaded under the name m."""

    def run(model, *expressions):
        (tmp_path / "m.R").write_text(source_of(lawsmith.model(model).named("m"), "r"), encoding="utf-8")
        shown = (f'cat(sprintf("%.17g", as.numeric({e})), "\\n")' for e in expressions)
        (tmp_path / "run.R").write_text("\n".join(['options(warn = 2); source("m.R")', *shown]))
        done = subprocess.run(["Rscript", "run.R"], cwd=tmp_path, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return [np.array(line.replace("NA", "nan").split(), dtype=float) for line in done.stdout.splitlines()]

    return run


def vector(values):
    return ", ".join(repr(float(value)) for value in values)


with trusted():
    a = param("a")
    OWN = [
        Baseline("steep", hazard=a * sp.exp(x**2), params=[a]),
        Baseline("pieces", sf=sp.Piecewise((sp.exp(-x), x < a), (sp.exp(a - 2 * x), True)), params=[a]),
        Baseline("lambert", sf=sp.exp(-a * sp.LambertW(x) ** 2), params=[a]),
        Generator("cancelling", cdf=G**a * (1 - a * sp.log(G)), params=[a])(lawsmith.model("exponential")),
    ]


@pytest.mark.parametrize(
    "spec", ["EGED", "HMGOM", "GPLD", "LHMBRXII", "gamma(lognormal)", "sine(beta)", *OWN], ids=str
)
def test_r_agrees_with_numpy(in_r, law, spec):
    module = law(spec)
    params = [0.6 * low + 0.4 * high for low, high in module.TYPICAL]
    points = np.append(module.ppf([1e-60, 0.3], *params), module.isf(1e-9, *params))
    given = f"c({vector(points)}), {vector(params)}"
    found = in_r(
        spec,
        f"dm({given}, log = TRUE)",
        f"pm({given}, log.p = TRUE)",
        f"pm({given}, lower.tail = FALSE, log.p = TRUE)",
        f"hm({given})",
        f"qm(c(1e-60, 0.3), {vector(params)})",
    )
    expected = [getattr(module, name)(points, *params) for name in ("logpdf", "logcdf", "logsf", "hazard")]
    assert_allclose(found[:4], expected, rtol=1e-10)
    assert_allclose(found[4], points[:2], rtol=1e-10)


def test_conventions_are_those_of_the_weibull_law_of_r(in_r):
    calls = [
        "d{}(c(-1, 0, 0, 0, 2, NA), c(2, 0.5, 1), 3)",
        "p{}(c(-Inf, 0, 1, Inf), 2, 3, lower.tail = FALSE)",
        "q{}(c(0, 0.2, 1), 2, 3)",
        "q{}(c(-5000, -1e-30), 2, 3, lower.tail = FALSE, log.p = TRUE)",
        "length(d{}(numeric(0), 2, 3))",
        "dim(p{}(matrix(1:6, 2), 2, 3))",
        "suppressWarnings(c(d{0}(1, -2, 3), q{0}(2, 2, 3)))",
        "tryCatch(d{}(1, -2, 3), warning = function(w) 7)",
        "length(r{}(c(5, 5, 5), 2, 3))",
    ]
    found = in_r("weibull", *(call.format(name) for call in calls for name in ("m_law", "weibull")))
    for ours, theirs in zip(found[::2], found[1::2], strict=True):
        assert_allclose(ours, theirs, rtol=1e-13)


def test_awkward_names_stay_names(in_r):
    symbols = [param(name) for name in ("function", "log", "c", "_a", "β", "p")]
    with trusted():
        odd = Baseline("odd", sf=sp.exp(-sum(symbols) * x), params=symbols, reference="one\nstop('two')")
    assert_array_equal(in_r(odd, "pm(2, 1, 1, 1, 1, 1, p_ = 1, lower.tail = FALSE, log.p = TRUE)"), [[-12]])


def test_a_fit_by_fitdistrplus(in_r, law):
    if not in_r("exponential", 'requireNamespace("fitdistrplus", quietly = TRUE)')[0][0]:
        pytest.skip("needs the R package fitdistrplus")
    name = "exponentiated(exponential)"
    data = law(name).rvs(2.5, 0.5, size=200, rng=1)
    call = 'fitdistrplus::fitdist(data, "m", start = list(a = 1, rate = 1), control = list(reltol = 1e-14))'
    rows = ",\n".join(map(vector, data.reshape(20, 10)))
    (estimate,) = in_r(name, f"{{data <- c({rows}); suppressWarnings({call})$estimate}}")
    assert_allclose(law(name).score(data, *estimate), 0, atol=1e-2)


def run_r(folder, model, code):
    (folder / "law.R").write_text(source_of(model, "r"), encoding="utf-8")
    (folder / "run.R").write_text(f'options(warn = 2); source("law.R")\n{code}', encoding="utf-8")
    done = subprocess.run(["Rscript", "run.R"], cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


@pytest.mark.parametrize("name", ["gamma", "weibull", "beta", "M", "OW", "F"])
def test_base_r_is_not_masked(tmp_path, name):
    attached = "unlist(lapply(search()[-1], ls, all.names = TRUE))"
    masked = f'cat(sum(ls(all.names = TRUE) %in% {attached}), "")'
    stem = name.lower()
    found = run_r(
        tmp_path,
        lawsmith.model("exponential").named(name),
        f"{masked}; cat(d{stem}_law(0, 2), h{stem}(1, 3))",
    )
    assert found == ["0", "2", "3"]


def test_names_with_accents_and_greek_letters(tmp_path):
    alpha = param("α")
    law = Baseline("Fréchet", cdf=sp.exp(-(x**-alpha)), params=[alpha])
    calls = (
        "pfrechet(2, alpha = 1), pfrechet(2, 1), pfru00e9chet(2, u03b1 = 1), pfrechet(qfrechet(0.5, 2), 2)^-1"
    )
    assert [*map(float, run_r(tmp_path, law, f"cat({calls})"))] == pytest.approx(
        [np.exp(-0.5)] * 3 + [2], rel=1e-6
    )


def test_the_hazard_in_a_far_tail(in_r):
    assert_allclose(in_r("normal", "hm(c(1e4, 1e8), 0, 1)")[0], [1e4 + 1e-4, 1e8], rtol=1e-12)


def test_a_closed_quantile_that_cancels_in_a_tail_serves_in_the_body(in_r):
    theta = param("theta")
    cdf = sp.log(1 + theta * (1 - (1 - G) ** 2) ** a) / sp.log(1 + theta)
    law = Generator("F", cdf=cdf, params=[a, theta])(lawsmith.model("exponential"))
    levels = np.array([1e-200, 0.3, 0.9])
    right = -np.log1p(-((np.expm1(levels * np.log(3)) / 2) ** 0.5)) / 2
    closed, found = in_r(law, "is.function(.m_law$closed_quantile)", f"qm({f'c({vector(levels)})'}, 2, 2, 1)")
    assert closed == 1
    assert_allclose(found, right, rtol=1e-12)
