import json

import numpy as np
import pytest
from scipy import optimize, stats

import lawsmith
from lawsmith.common.errors import DataError
from lawsmith.fitting.regression import regress
from lawsmith.fitting.samples import Sample
from lawsmith.reports.views.output import dumps


def weibull_data(n=300, seed=1):
    rng = np.random.default_rng(seed)
    age, arm = rng.normal(60, 10, n), rng.choice(["control", "drug"], n)
    times = np.exp(4 - 0.03 * age + 0.5 * (arm == "drug")) * rng.weibull(1.5, n)
    return times, {"age": age, "arm": arm}, rng


def censored():
    times, covariates, rng = weibull_data()
    limit = rng.uniform(0, 40, len(times))
    return Sample.of(np.minimum(times, limit), times <= limit, covariates=covariates)


def numerical_errors(function, at):
    steps = np.diag(1e-4 * np.maximum(np.abs(at), 0.01))
    hessian = [
        [
            (function(at + a + b) - function(at + a - b) - function(at - a + b) + function(at - a - b))
            / (4 * a.sum() * b.sum())
            for a in steps
        ]
        for b in steps
    ]
    return np.sqrt(np.diag(np.linalg.inv(hessian)))


def test_lognormal_regression_is_least_squares(law):
    times, covariates, _ = weibull_data()
    found = regress(law("lognormal"), Sample.of(times, covariates=covariates), "mu ~ age + arm")
    matrix = np.c_[np.ones(300), covariates["age"], covariates["arm"] == "drug"]
    coefficients, (squares,), *_ = np.linalg.lstsq(matrix, np.log(times))
    sigma = np.sqrt(squares / 300)
    assert found.fit.theta == pytest.approx([*coefficients, sigma], rel=1e-8)
    errors = sigma * np.sqrt([*np.diag(np.linalg.inv(matrix.T @ matrix)), 1 / 600])
    assert list(found.fit.se.values()) == pytest.approx(errors, rel=1e-7)
    assert found.residuals.quantile == pytest.approx(
        (np.log(times) - matrix @ coefficients) / sigma, abs=1e-7
    )
    assert found.test.statistic == pytest.approx(300 * np.log(np.log(times).var() / sigma**2))
    assert found.test.df == 2
    assert found.at({"age": 50, "arm": "drug"})["mu"] == pytest.approx([coefficients @ [1, 50, 1]])


def test_every_kind_of_censoring_agrees_with_scipy(law):
    times, covariates, rng = weibull_data()
    kind = rng.integers(4, size=300)
    lower = np.select([kind == 1, kind == 2, kind == 3], [0.7 * times, -np.inf, 0.8 * times], times)
    upper = np.select([kind == 1, kind > 1], [np.inf, 1.3 * times], times)
    entry = np.where(rng.random(300) < 0.4, 0.3 * times, 0.0)
    drug = covariates["arm"] == "drug"
    names = ["shape:intercept", "shape:arm[drug]", "scale:intercept", "scale:age"]

    def minus_loglik(b):
        each = stats.weibull_min(np.exp(b[0] + b[1] * drug), scale=np.exp(b[2] + b[3] * covariates["age"]))
        chance = np.where(kind == 0, each.pdf(times), each.sf(np.maximum(lower, entry)) - each.sf(upper))
        return -np.log(chance / each.sf(entry)).sum()

    sample = Sample.between(lower, upper, entry=entry, covariates=covariates)
    fit = regress(law("weibull"), sample, ["scale ~ age", "shape ~ arm"]).fit
    best = optimize.minimize(minus_loglik, [0.4, 0, 4, -0.03], method="Nelder-Mead", tol=1e-9)
    assert fit.loglik == pytest.approx(-best.fun, abs=1e-6)
    assert [fit.params[name] for name in names] == pytest.approx(best.x, abs=1e-4)
    assert [fit.se[name] for name in names] == pytest.approx(numerical_errors(minus_loglik, best.x), rel=2e-3)


def test_weibull_agrees_with_lifelines(law):
    lifelines, pandas = pytest.importorskip("lifelines"), pytest.importorskip("pandas")
    sample = censored()
    frame = pandas.DataFrame(
        {
            "t": sample.x,
            "seen": sample.event,
            "age": sample.covariates["age"],
            "drug": sample.covariates["arm"] == "drug",
        }
    )
    theirs = lifelines.WeibullAFTFitter().fit(frame, "t", "seen")
    fit = regress(law("weibull"), sample, "scale ~ age + arm").fit
    assert fit.loglik == pytest.approx(theirs.log_likelihood_, abs=1e-5)
    for ours, name in (("intercept", "Intercept"), ("age", "age"), ("arm[drug]", "drug")):
        assert fit.params[f"scale:{ours}"] == pytest.approx(theirs.params_["lambda_", name], rel=1e-3)
        assert fit.se[f"scale:{ours}"] == pytest.approx(theirs.standard_errors_["lambda_", name], rel=1e-3)


def test_units_do_not_matter(law):
    sample = censored()
    moved = Sample.of(sample.x * 1e9, sample.event, covariates={"age": sample.covariates["age"] * 1e-6 + 2})
    first, second = (regress(law("weibull"), each, "scale ~ age") for each in (sample, moved))
    assert second.wald["scale:age"].z == pytest.approx(first.wald["scale:age"].z, rel=1e-6)
    assert second.fit.params["shape"] == pytest.approx(first.fit.params["shape"], rel=1e-7)


def test_residuals_of_censored_times(law):
    sample = censored()
    residuals = regress(law("weibull"), sample, "scale ~ age + arm").residuals
    # The score equation of the intercept.
    assert residuals.cox_snell.sum() == pytest.approx(sample.event.sum())
    assert np.isinf(residuals.cox_snell_upper[~sample.event]).all()
    assert stats.kstest(residuals.quantile, "norm").pvalue > 0.05
    assert residuals.distances is None


def test_ocloos_three_log_links_recover_the_truth(law):
    rng, hmgom = np.random.default_rng(3), law("HMGOM")
    z = rng.uniform(-1, 1, 6000)
    true = {"alpha": (-1.5, 0.4), "f": (0.0, 0.3), "g": (-0.3, -0.5)}
    params = {name: np.exp(a + b * z) for name, (a, b) in true.items()}
    times = hmgom.ppf(rng.random(len(z)), rho=0.2, **params)
    fit = regress(hmgom, Sample.of(times, covariates={"z": z}), "alpha + f + g ~ z").fit
    assert fit.status == "interior"
    assert fit.loglik > hmgom.logpdf(times, rho=0.2, **params).sum()
    rho = 0.2
    # (1 / alpha, 1 - rho, alpha * g) gives the same law.
    if fit.params["alpha:intercept"] > 0:
        rho, true = 0.8, {**true, "alpha": (1.5, -0.4), "g": (-1.8, -0.1)}
    expected = {
        f"{name}:{term}": pair[i] for name, pair in true.items() for i, term in enumerate(("intercept", "z"))
    }
    for name, value in {**expected, "rho": rho}.items():
        assert abs(fit.params[name] - value) < 3.5 * fit.se[name]


def test_ocloos_body_fat_regression_reaches_the_printed_likelihood():
    report = lawsmith.fit("LHMBRXII", data="ocloo:body_fat_arms", regress="mu ~ age + bmi + sex")
    assert report.loglik >= 456.840
    assert report.params["mu:sex"] == pytest.approx(-0.1714, abs=0.006)
    (record,) = json.loads(dumps(report.to_json()))["fits"]
    assert record.keys() >= {"model", "method", "status", "params", "se", "loglik", "aic", "bic", "warnings"}
    assert record["aic"] == pytest.approx(16 - 2 * report.loglik)
    assert "mu:bmi" in report.text()


def test_a_group_without_failures_is_a_boundary(law):
    sample = censored()
    event = sample.event & (sample.covariates["arm"] == "control")
    fit = regress(
        law("weibull"), Sample.of(sample.x, event, covariates=sample.covariates), "scale ~ age + arm"
    ).fit
    assert (fit.status, fit.runaway) == ("boundary", {"scale:arm[drug]": np.inf})
    assert np.isnan(list(fit.se.values())).all()


def test_a_perfect_fit_is_unbounded(law):
    z = np.arange(8.0)
    assert (
        regress(law("weibull"), Sample.of(np.exp(z / 3), covariates={"z": z}), "scale ~ z").fit.status
        == "unbounded"
    )


def test_a_threshold_that_moves_is_a_linear_programme(law):
    rng = np.random.default_rng(2)
    z = rng.normal(size=200)
    times = np.exp(z) * (1 + rng.pareto(2, 200))
    fit = regress(law("pareto"), Sample.of(times, covariates={"z": z}), "scale ~ z").fit
    matrix = np.c_[np.ones(200), z]
    best = optimize.linprog(-matrix.sum(axis=0), matrix, np.log(times), bounds=(None, None)).x
    assert fit.status == "boundary"
    assert fit.theta == pytest.approx([1 / (np.log(times) - matrix @ best).mean(), *best], abs=1e-4)


def test_a_common_threshold_stops_at_the_smallest_time(law):
    rng = np.random.default_rng(4)
    arm = rng.choice(["a", "b"], 100)
    times = 1 + rng.pareto(np.where(arm == "a", 2, 5))
    fit = regress(law("pareto"), Sample.of(times, covariates={"arm": arm}), "shape ~ arm").fit
    first, second = (-np.log(np.log(times[arm == level] / times.min()).mean()) for level in "ab")
    assert (fit.status, fit.runaway) == ("boundary", {"scale": times.min()})
    assert fit.theta == pytest.approx([first, second - first, times.min()], rel=1e-6)


def test_a_large_truncated_sample_is_raced_on_a_subsample_and_fitted_whole(law):
    rng = np.random.default_rng(5)
    arm, entry = rng.choice(["a", "b"], 20_000), rng.random(20_000)
    exposure = rng.exponential(np.where(arm == "a", 1, 3))
    seen, exposure = exposure < 2, np.minimum(exposure, 2)
    sample = Sample.of(entry + exposure, seen, entry=entry, covariates={"arm": arm})
    fit = regress(law("exponential"), sample, "rate ~ arm").fit
    first, second = (np.log(seen[arm == level].sum() / exposure[arm == level].sum()) for level in "ab")
    assert fit.theta == pytest.approx([first, second - first], rel=1e-7)
    assert fit.se["rate:intercept"] == pytest.approx(seen[arm == "a"].sum() ** -0.5)


def test_redundant_parameters_leave_the_slopes_their_errors(law):
    times, covariates, _ = weibull_data()
    sample = Sample.of(times, covariates=covariates)
    doubled = regress(law("kumaraswamy(exponential)"), sample, "b ~ age", fixed={"a": 1}).fit
    plain = regress(law("exponential"), sample, "rate ~ age").fit
    assert set(doubled.redundant) == {"b:intercept", "rate"}
    assert np.isnan(doubled.se["rate"])
    assert doubled.se["b:age"] == pytest.approx(plain.se["rate:age"], rel=1e-5)


@pytest.mark.parametrize(
    ("formulas", "fixed", "message"),
    [
        ("x ~ age", None, "the left side must be one of"),
        ("shape ~ age", {"shape": 1}, "is fixed"),
        (["shape ~ age", "shape ~ arm"], None, "two formulas"),
    ],
)
def test_refusals(law, formulas, fixed, message):
    with pytest.raises(DataError, match=message):
        regress(law("weibull"), censored(), formulas, fixed=fixed)
