"""Predictions against closed forms, and their intervals against R."""

import math
import shutil
import subprocess

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

import lawsmith
from lawsmith import InputError

Z = stats.norm.ppf(0.975)


def numbers(prediction):
    return prediction.estimate, prediction.lower, prediction.upper


@pytest.mark.parametrize(
    ("model", "values", "law"),
    [
        ("weibull", "shape=0.3,scale=2e6", stats.weibull_min(0.3, scale=2e6)),
        ("weibull", "shape=40,scale=3", stats.weibull_min(40, scale=3)),
        ("lomax", "shape=2.05,scale=3", stats.lomax(2.05, scale=3)),
        ("lomax", "shape=1.01,scale=3", stats.lomax(1.01, scale=3)),
        ("lognormal", "mu=1,sigma=2", stats.lognorm(2, scale=math.e)),
        ("gumbel", "location=-4,scale=2", stats.gumbel_r(-4, 2)),
        ("beta", "p=0.4,q=0.7", stats.beta(0.4, 0.7)),
        ("negative_binomial", "size=2.5,p=0.1", stats.nbinom(2.5, 0.1)),
        ("poisson", "lam=5000", stats.poisson(5000)),
    ],
)
def test_means_and_variances(model, values, law):
    found = lawsmith.fit(model, [law.median()], fix=values, predict=["mean", "variance"]).predictions
    assert (found["mean"].estimate, found["variance"].estimate) == approx(law.stats(), rel=2e-6)


def test_lives_that_are_left_or_limited():
    def predicted(model, values, *asked):
        return [
            each.estimate for each in lawsmith.fit(model, [1], fix=values, predict=asked).predictions.values()
        ]

    assert predicted("lomax", "shape=3,scale=2", "mrl(0,1000)", "rmst(6)") == approx([1, 501, 1 - 1 / 16])
    assert predicted("lomax", "shape=1,scale=2", "mean", "mrl(3)", "rmst(6)") == approx(
        [np.inf, np.inf, 2 * math.log(4)]
    )
    assert predicted("geometric", "p=0.2", "mrl(3, 3.25)", "rmst(2)") == approx([5, 4.75, 0.8 + 0.64])
    cured = predicted("cure(exponential)", "p=0.3,rate=2", "mean", "rmst(5)")
    assert cured == approx([np.inf, 1.5 + 0.35 * -math.expm1(-10)], rel=1e-5)
    apart = "p=0.3,shape=9,scale=1,shape_2=9,scale_2=100"
    assert predicted("mixture(weibull, weibull)", apart, "mean") == approx(
        [70.3 * math.gamma(10 / 9)], rel=1e-4
    )


def test_delta_intervals_of_the_exponential_are_those_of_its_rate(times):
    found = lawsmith.fit(
        "exponential", times, predict=["sf(20)", "cdf(0.01)", "hazard(1)", "mean"]
    ).predictions
    rates = np.exp(np.array([0, -Z, Z]) / math.sqrt(60)) / times.mean()
    assert numbers(found["hazard(1)"]) == approx(rates)
    assert numbers(found["cdf(0.01)"]) == approx(-np.expm1(-0.01 * rates))
    assert numbers(found["sf(20)"]) == approx(np.exp(-20 * rates[[0, 2, 1]]))
    assert numbers(found["mean"]) == approx(1 / rates[[0, 2, 1]])


def test_redundant_parameters_still_predict(redundant, times):
    found, simpler = (
        numbers(lawsmith.fit(model, times, predict="sf(2)").predictions["sf(2)"])
        for model in (redundant, "exponentiated(exponential)")
    )
    assert found == approx(simpler, rel=1e-4)


def test_a_boundary_fit_says_why_it_has_no_interval(times):
    found = lawsmith.fit("lomax", times, predict="sf(2)").predictions["sf(2)"]
    assert found.estimate == approx(math.exp(-2 / times.mean()), rel=1e-4)
    assert math.isnan(found.lower) and "bootstrap" in found.note


def test_bootstrap_intervals(times):
    found = lawsmith.fit(
        "exponential", times, predict="mean", intervals="bootstrap", bootstrap=3999
    ).predictions
    expected = stats.bootstrap([times], np.mean, method="percentile", rng=1).confidence_interval
    assert numbers(found["mean"]) == approx((times.mean(), *expected), rel=0.01)


@pytest.mark.parametrize(
    ("model", "mean", "sd"),
    [
        ("inverse_gaussian", lambda m, k: m, lambda m, k: np.sqrt(m**3 / k)),
        ("negative_binomial", lambda r, p: r * (1 - p) / p, lambda r, p: np.sqrt(r * (1 - p)) / p),
        ("pareto", lambda a, s: np.where(a > 1, a * s / (a - 1), np.inf), None),
    ],
)
def test_moments_at_every_draw(model, mean, sd):
    data = [3, 4, 4, 5, 6, 8, 8, 11, 15, 23] * (4 if model == "inverse_gaussian" else 1)
    report = lawsmith.fit(model, data, method="bayes", chains=8, draws=500, predict="mean, sd")
    draws = report.posterior.draws.reshape(-1, 2).T
    for found, truth in zip(report.predictions.values(), filter(None, (mean, sd)), strict=False):
        ordered = np.sort(truth(*draws))
        assert (found.lower, found.upper) == approx(ordered[[99, 3900]], rel=1e-5)
        assert found.estimate == approx(ordered[1999] if found.note else ordered.mean(), rel=1e-3)


def test_draws_whose_support_has_ended_have_an_infinite_hazard():
    data = stats.genpareto(-0.4).rvs(30, random_state=1)
    report = lawsmith.fit("generalised_pareto", data, method="bayes", predict="hazard(t=2.06), mrl(2.06)")
    shape, scale = report.posterior.draws.reshape(-1, 2).T
    hazard, left = report.predictions.values()
    assert (
        hazard.estimate == approx(1 / np.median(scale + 2.06 * shape), rel=1e-2) and "median" in hazard.note
    )
    assert (hazard.upper, left.lower) == (np.inf, 0)


def test_stress_and_strength(times):
    stress = np.random.default_rng(1).exponential(0.5, 25)
    found = lawsmith.fit("exponential", times, stress=stress).predictions["stress_strength"]
    odds = times.mean() / stress.mean() * np.exp(np.array([0, -Z, Z]) * math.sqrt(1 / 60 + 1 / 25))
    assert numbers(found) == approx(odds / (1 + odds), rel=1e-4)
    table = {"x": [*times, *stress], "kind": ["strength"] * 60 + ["stress"] * 25}
    asked = "stress_strength(kind=strength > kind=stress)"
    grouped = lawsmith.fit("exponential", table, regress="rate ~ kind", predict=asked).predictions[asked]
    assert numbers(grouped) == approx(odds / (1 + odds), rel=1e-4)
    report = lawsmith.fit("weibull", times, stress=stress)
    first, second = (
        stats.weibull_min(r.params["shape"], scale=r.params["scale"]) for r in (report, report.stress)
    )
    expected = integrate.quad(lambda t: first.pdf(t) * second.cdf(t), 0, np.inf)[0]
    assert report.predictions["stress_strength"].estimate == approx(expected, rel=1e-4)


def test_a_count_is_not_below_an_equal_one():
    found = lawsmith.fit("poisson", [3, 5, 4, 4], stress=[2, 4, 3]).predictions["stress_strength"]
    assert found.estimate == approx(stats.skellam(4, 3).sf(0))


@pytest.fixture(scope="module")
def trial(tmp_path_factory):
    rng, path = np.random.default_rng(3), tmp_path_factory.mktemp("trial") / "trial.csv"
    age, arm = rng.uniform(40, 80, 300), rng.choice(["a", "b"], 300)
    life, end = rng.weibull(1.5, 300) * np.exp(5 - 0.03 * age + 0.4 * (arm == "b")), rng.uniform(0, 90, 300)
    rows = zip(np.minimum(life, end), 1 * (life < end), age, arm, strict=True)
    path.write_text("time,event,age,arm\n" + "".join(",".join(map(str, row)) + "\n" for row in rows))
    return path


def from_r(package, trial, code):
    if (
        not shutil.which("Rscript")
        or subprocess.run(["Rscript", "-e", f"library({package})"], capture_output=True).returncode
    ):
        pytest.skip(f"R's {package} is not installed")
    start = f'library({package}); d <- read.csv("{trial.as_posix()}"); at <- data.frame(age = 60, arm = "b")'
    done = subprocess.run(
        ["Rscript", "-"], input=f"{start}\n{code}\n", capture_output=True, text=True, check=True
    )
    return np.array([line.split() for line in done.stdout.splitlines()], dtype=float)


@pytest.mark.parametrize(
    ("model", "parameter", "in_r"),
    [
        ("weibull", "scale", "weibull"),
        ("lognormal", "mu", "lognormal"),
        ("log_logistic", "scale", "loglogistic"),
    ],
)
def test_quantiles_are_those_of_survreg(trial, model, parameter, in_r):
    code = f"""fit <- survreg(Surv(time, event) ~ age + arm, d, dist = "{in_r}")
    for (p in c(0.1, 0.5)) {{ q <- predict(fit, at, type = "uquantile", p = p, se.fit = TRUE)
    cat(exp(c(q$fit) + c(0, -1, 1) * qnorm(0.975) * c(q$se.fit)), "\\n") }}"""
    found = lawsmith.fit(
        model, trial, regress=f"{parameter} ~ age + arm", predict="quantile(0.1, 0.5, age=60, arm=b)"
    )
    assert np.array(list(map(numbers, found.predictions.values()))) == approx(
        from_r("survival", trial, code), rel=1e-5
    )


@pytest.mark.parametrize(
    ("model", "parameter", "in_r"),
    [("weibull", "scale", "weibull"), ("gamma", "scale", "gamma"), ("generalised_gamma", "mu", "gengamma")],
)
def test_predictions_are_those_of_flexsurv(trial, model, parameter, in_r):
    """Its intervals are percentiles of normal draws, and so agree with ours to first order."""
    code = f"""set.seed(1); tight <- list(reltol = 1e-14, ndeps = rep(1e-6, 4 + ("{in_r}" == "gengamma")))
    fit <- flexsurvreg(Surv(time, event) ~ age + arm, data = d, dist = "{in_r}", control = tight)
    for (type in c("survival", "hazard", "rmst", "mean")) {{
    found <- summary(fit, at, type = type, t = if (type != "mean") 20, B = 4000)[[1]]
    cat(unlist(found[c("est", "lcl", "ucl")]), "\\n") }}"""
    expected = from_r("flexsurv", trial, code)
    asked = [f"{start}age=60, arm=b)" for start in ("sf(20, ", "hazard(20, ", "rmst(20, ", "mean(")]
    found = lawsmith.fit(model, trial, regress=f"{parameter} ~ age + arm", predict=asked).predictions
    ours = np.array(list(map(numbers, found.values())))
    assert ours[:, 0] == approx(expected[:, 0], rel=1e-5)
    assert (abs(ours - expected)[:, 1:] < 0.1 * np.diff(expected[:, 1:])).all()


def test_a_regression_has_bootstrap_intervals_near_its_delta_intervals(trial):
    options = {"regress": "scale ~ age + arm", "predict": "sf(20, age=60, arm=b)"}
    delta, drawn = (
        lawsmith.fit("weibull", trial, **options, **more)
        for more in ({}, {"intervals": "bootstrap", "bootstrap": 299})
    )
    assert numbers(*drawn.predictions.values()) == approx(numbers(*delta.predictions.values()), abs=0.025)
    bounds = [each.best.assessment.intervals.bounds["scale:age"] for each in (drawn, delta)]
    assert bounds[0] == approx(bounds[1], abs=0.003)


@pytest.mark.parametrize(
    ("asked", "regress", "message"),
    [
        ("sf", (), "takes a time"),
        ("mean(3)", (), "takes no value"),
        ("quantile(90)", (), "between 0 and 1"),
        ("sf(5", (), "cannot read the prediction"),
        ("sf(__import__('os'))", (), "must be a finite number"),
        ("survivl(5)", (), "survival"),
        ("sf(5, age=3)", (), "there is no --regress"),
        ("stress_strength", (), "--stress FILE"),
        ("sf(5, age=3)", "scale ~ age + arm", "needs a value for arm"),
        ("sf(5, age=old, arm=a)", "scale ~ age + arm", "age must be a finite number"),
        ("sf(5, arm=c)", "scale ~ arm", "no level 'c'"),
    ],
)
def test_a_question_that_has_no_answer_is_refused(trial, asked, regress, message):
    with pytest.raises(InputError, match=message):
        lawsmith.fit("weibull", trial, regress=regress, predict=asked)
