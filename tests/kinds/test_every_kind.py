"""What a law of each kind must pass, alone and under a generator.

The slower commands meet a seeded part of the kinds by default, and all of them under `--whole`.
"""

import pickle
import random
import shutil
import subprocess

import numpy as np
import pytest
from laws_of_each_kind import KINDS, law_of, under_generator
from numpy.testing import assert_allclose
from scipy import integrate

import lawsmith
from lawsmith import adapters
from lawsmith.codegen.modules import module_for, source_of
from lawsmith.verification.numeric.generated_code import TOLERANCES, module_errors

TILT = 0.6


def pytest_generate_tests(metafunc):
    if "kind" in metafunc.fixturenames:
        metafunc.parametrize("kind", KINDS)
    if "some_kind" in metafunc.fixturenames:
        few = random.Random(metafunc.function.__name__).sample(sorted(KINDS), 5)
        metafunc.parametrize("some_kind", KINDS if metafunc.config.getoption("--whole") else few)


def expected(kind, tilted=False):
    """The parameter values, and the density and cdf at the kind's places."""
    known = KINDS[kind]
    pdf, cdf = (np.array([f(at) for at in known.places]) for f in (known.density, known.cdf))
    if not tilted:
        return known.values, pdf, cdf

    def tilt(level):
        return level / (TILT + (1 - TILT) * level)

    if law_of(kind).is_discrete:
        pdf = tilt(cdf) - tilt(cdf - pdf)
    else:
        pdf = pdf * TILT / (TILT + (1 - TILT) * cdf) ** 2
    return {**known.values, "tilt": TILT}, pdf, tilt(cdf)


def vector(model, values):
    return [float(values[symbol.name]) for symbol in model.params]


def drawn(kind, size):
    """A sample at evenly spaced levels. Units that never fail are censored beyond the last that does."""
    model = law_of(kind)
    times = module_for(model).ppf((np.arange(size) + 0.5) / size, *vector(model, KINDS[kind].values))
    event = np.isfinite(times)
    return np.where(event, times, 1.5 * times[event].max()), event


@pytest.mark.parametrize("tilted", [False, True], ids=["alone", "under a generator"])
def test_formulas_and_numpy_code_give_the_known_law(kind, tilted):
    model, places = (under_generator if tilted else law_of)(kind), np.array(KINDS[kind].places)
    values, pdf, cdf = expected(kind, tilted)
    for formula, true in ((model.pdf, pdf), (model.cdf, cdf), (model.sf, 1 - cdf)):
        at = {**values, "x": KINDS[kind].places[1]}
        assert float(lawsmith.evaluate(formula, at, digits=12)) == pytest.approx(true[1], rel=1e-9)
    law, theta = module_for(model), vector(model, values)
    at_risk = 1 - cdf + (pdf if model.is_discrete else 0)
    for name, true in {"pdf": pdf, "cdf": cdf, "sf": 1 - cdf, "hazard": pdf / at_risk}.items():
        assert_allclose(getattr(law, name)(places, *theta), true, rtol=1e-9, err_msg=name)
    assert_allclose(law.ppf(cdf - (pdf / 2 if model.is_discrete else 0), *theta), places, rtol=1e-8)


def test_far_tails_and_derivatives_of_the_numpy_code(some_kind):
    model = law_of(some_kind)
    errors = module_errors(model, module_for(model), (1e-200, 0.3))
    assert errors
    assert [error for error in errors if error.size > TOLERANCES.get(error.quantity, 1e-12)] == []


@pytest.mark.skipif(shutil.which("Rscript") is None, reason="needs R")
@pytest.mark.parametrize("tilted", [False, True], ids=["alone", "under a generator"])
def test_r_code_gives_the_known_law(kind, tilted, tmp_path):
    model, places = (under_generator if tilted else law_of)(kind), KINDS[kind].places
    values, pdf, cdf = expected(kind, tilted)
    levels = cdf - (pdf / 2 if model.is_discrete else 0)

    def call(name, first, more=""):
        given = ", ".join(
            [f"c({', '.join(map(repr, map(float, first)))})", *map(repr, vector(model, values))]
        )
        return f'cat(sprintf("%.17g", {name}own({given}{more})), "\\n")'

    calls = [
        call("d", places),
        call("p", places),
        call("p", places, ", lower.tail = FALSE"),
        call("q", levels),
    ]
    code = [source_of(model.named("own"), "r"), "options(warn = 2)", *calls, call("r", [1, 1, 1])]
    (tmp_path / "run.R").write_text("\n".join(code), encoding="utf-8")
    done = subprocess.run(["Rscript", "run.R"], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    *found, draws = (np.array(line.split(), dtype=float) for line in done.stdout.splitlines())
    assert_allclose(found, [pdf, cdf, 1 - cdf, places], rtol=1e-8)
    assert not np.isnan(draws).any()


def test_scipy_adapters(kind):
    model, known = law_of(kind), KINDS[kind]
    values, _, cdf = expected(kind)
    classic = (adapters.rv_discrete if model.is_discrete else adapters.rv_continuous)(model)
    frozen = pickle.loads(pickle.dumps(classic(*vector(model, values))))
    made = adapters.make_distribution(model)
    names = [symbol.name + "_" * (symbol.name == "mean") for symbol in model.params]
    new = made(**dict(zip(names, vector(model, values), strict=True)))
    low, high = frozen.support()
    if model.is_defective:
        mean = np.inf
    elif model.is_discrete:
        mean = sum(
            k * known.density(k)
            for k in range(int(low), int(min(high, 120 if kind != "Yule-Simon" else 40_000)) + 1)
        )
    else:
        cuts = [low, *known.places, high]
        mean = sum(integrate.quad(lambda t: t * known.density(t), *cuts[i : i + 2])[0] for i in range(4))
    for adapter in (frozen, new):
        assert_allclose(adapter.cdf(known.places), cdf, rtol=1e-9)
        assert adapter.mean() == pytest.approx(mean, rel=1e-6)


def test_a_fit_finds_the_law_of_its_sample(kind):
    model, known = law_of(kind), KINDS[kind]
    times, event = drawn(kind, 301)
    found = lawsmith.fit(model, data=times, event=None if event.all() else event)
    values, counts = np.unique(times[event], return_counts=True)
    at_truth = counts @ np.log([known.density(each) for each in values])
    at_truth += sum(np.log(1 - known.cdf(each)) for each in times[~event][:1]) * (~event).sum()
    assert found.status == "interior"
    assert at_truth - 1e-8 <= found.loglik < at_truth + 1
    assert_allclose(module_for(model).cdf(known.places, **found.params), expected(kind)[2], atol=0.01)


@pytest.mark.parametrize("name", ["zero-inflated", "beta-binomial", "defective", "falling unit"])
def test_a_chapter_is_derived(name):
    formulas = lawsmith.derive(law_of(name)).to_json()["formulas"]
    assert {"cdf", "sf", "hazard", "quantile", "loglik"} <= formulas.keys()


def test_a_study_is_centred_on_the_truth(some_kind):
    values = KINDS[some_kind].values
    study = lawsmith.simulate(law_of(some_kind), values, [2000], 12, jobs=1, resume=False).to_json()
    (result,) = study["results"]
    assert result["interior"] >= 10
    for name, value in values.items():
        assert abs(result["params"][name]["median_bias"]) < 0.25 * max(abs(value), 1)


def test_a_report_is_written(some_kind, tmp_path):
    times, event = drawn(some_kind, 80)
    pdf = bool(shutil.which("pdflatex"))
    given = {"data": times, "event": None if event.all() else event, "true": KINDS[some_kind].values}
    lawsmith.report(law_of(some_kind), tmp_path / "out", pdf=pdf, sizes=[50], replicates=10, jobs=1, **given)
    assert (tmp_path / "out" / ("report.pdf" if pdf else "report.tex")).exists()
    assert len(list((tmp_path / "out" / "figures").glob("*.pdf"))) >= 2
