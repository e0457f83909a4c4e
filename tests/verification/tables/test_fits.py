"""Fit tables written from scipy's fits: right ones hold at any rounding, and a planted slip is found."""

from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from scipy import optimize, stats

from lawsmith.derivations.catalogue import model
from lawsmith.derivations.claims.printed import Covariance, Dataset, FitRow, FitTable, LikelihoodRatios
from lawsmith.derivations.laws.symbols import covariate, param
from lawsmith.verification.tables.fits import judge_fit_table
from lawsmith.verification.tables.inference import judge_covariance, judge_likelihood_ratios

WEIBULL, EXPONENTIAL, LOGNORMAL = map(model, ("weibull", "exponential", "lognormal"))
X = np.round(3 * np.random.default_rng(5).weibull(1.8, 60), 3)
Z = np.round(np.log(X) + np.random.default_rng(6).normal(size=60), 2)
EVERY = ["maximum", "errors", "wald", "loglik", "criteria", "distances"]


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    path = tmp_path_factory.mktemp("data") / "times.csv"
    np.savetxt(path, np.c_[X, Z], fmt="%.3f", delimiter=",", header="x,z", comments="")
    return Dataset("times", path)


def weibull_truth():
    shape = optimize.brentq(lambda k: 1 / k + np.log(X).mean() - X**k @ np.log(X) / (X**k).sum(), 0.5, 9)
    scale = (X**shape).mean() ** (1 / shape)
    t, logs = (X / scale) ** shape, np.log(X / scale)
    mixed = -shape / scale * t @ logs
    information = [[60 / shape**2 + t @ logs**2, mixed], [mixed, 60 * (shape / scale) ** 2]]
    return {"shape": shape, "scale": scale}, np.linalg.inv(information), stats.weibull_min(shape, scale=scale)


def printed_row(of, data, estimates, errors, law, decimals=4):
    loglik, k, ks = law.logpdf(X).sum(), len(estimates), stats.kstest(X, law.cdf)
    statistics = {
        "loglik": loglik,
        "aic": 2 * k - 2 * loglik,
        "bic": k * np.log(60) - 2 * loglik,
        "ks": ks.statistic,
        "ks_p": ks.pvalue,
        "W": stats.cramervonmises(X, law.cdf).statistic,
    }
    z = {name: estimates[name] / error for name, error in zip(estimates, errors, strict=True)}

    def text(values, places=4):
        return {name: f"{value:.{places}f}" for name, value in values.items()}

    p = {name: 2 * stats.norm.sf(abs(value)) for name, value in z.items()}
    return FitRow(
        of,
        data,
        text(estimates, decimals),
        text(dict(zip(estimates, errors, strict=True))),
        text(statistics),
        text(z),
        text(p),
    )


def weibull_row(data, decimals=4):
    estimates, covariance, law = weibull_truth()
    return printed_row(WEIBULL, data, estimates, np.sqrt(np.diag(covariance)), law, decimals)


def exponential_row(data):
    rate = 1 / X.mean()
    return printed_row(EXPONENTIAL, data, {"rate": rate}, [rate / np.sqrt(60)], stats.expon(scale=X.mean()))


def judged(rows, checks, ranked_by=("aic",)):
    return judge_fit_table(FitTable("t", rows[0].model, rows, checks, ranked_by), 0)


@pytest.mark.parametrize("decimals", [0, 1, 2, 4, 7])
def test_a_right_table_holds_however_its_estimates_are_rounded(data, decimals):
    found = judged([weibull_row(data, decimals), exponential_row(data)], [*EVERY, "ranking"], ("aic", "ks"))
    assert found.verdict == "confirmed", found.reason


@pytest.mark.parametrize(
    ("check", "column", "key", "factor"),
    [
        ("maximum", "estimates", "shape", 1.1),
        ("errors", "errors", "scale", 1.2),
        ("wald", "z", "shape", 1.01),
        ("loglik", "statistics", "loglik", 0.9999),
        ("criteria", "statistics", "bic", 1.0001),
        ("distances", "statistics", "ks", 1.02),
        ("distances", "statistics", "ks_p", 0.8),
    ],
)
def test_a_slip_is_refuted(data, check, column, key, factor):
    row = weibull_row(data)
    cells = getattr(row, column)
    found = judged([replace(row, **{column: {**cells, key: f"{float(cells[key]) * factor:.4f}"}})], [check])
    assert found.verdict == "refuted"
    assert [line[4] for line in found.table.rows].count("differs") == 1
    if check == "maximum":
        assert found.witness.point == pytest.approx(weibull_truth()[0], rel=1e-6)


def test_a_ranking_that_rests_on_a_poorly_fitted_rival(data):
    poor = printed_row(WEIBULL, data, {"shape": 0.6, "scale": 1.0}, [1, 1], stats.weibull_min(0.6))
    found = judged([exponential_row(data), poor], ["ranking"])
    assert [line[4] for line in found.table.rows] == ["agrees", "differs"]
    assert found.witness.true == "2"


def test_without_the_data_only_arithmetic_is_judged(data):
    row = replace(weibull_row(data), data=Dataset("pumps", None))
    assert judged([row], ["wald"]).verdict == "confirmed"
    found = judged([row], EVERY)
    assert found.verdict == "undecided"
    assert "pumps is not available" in found.reason


def test_redundant_parameters_have_no_errors(data):
    doubled = model("kumaraswamy(exponential)").fix(a=1)
    row = FitRow(doubled, data, {"b": "2.000", "rate": f"{0.5 / X.mean():.4f}"}, {"b": "0.31"})
    assert judged([row], ["maximum"]).verdict == "confirmed"
    assert "redundant" in judged([row], ["errors"]).reason


def test_a_regression_row(data):
    matrix = np.c_[np.ones(60), Z]
    (b0, b1), (squares,), *_ = np.linalg.lstsq(matrix, np.log(X))
    sigma = np.sqrt(squares / 60)
    errors = sigma * np.sqrt([*np.diag(np.linalg.inv(matrix.T @ matrix)), 1 / 120])
    law = stats.lognorm(sigma, scale=np.exp(b0 + b1 * Z))
    row = printed_row(LOGNORMAL, data, {"b0": b0, "b1": b1, "sigma": sigma}, errors, law)
    ks = stats.kstest(law.cdf(X), "uniform").statistic
    link = param("b0", lower=-sp.oo) + param("b1", lower=-sp.oo) * covariate("z")
    row = replace(row, links={"mu": link}, statistics={"loglik": row.statistics["loglik"], "ks": f"{ks:.4f}"})
    assert judged([row], EVERY).verdict == "confirmed"
    assert (
        judged([replace(row, estimates={**row.estimates, "b1": "0.0100"})], ["maximum"]).verdict == "refuted"
    )


def test_a_covariance_matrix_in_any_order(data):
    row, matrix = weibull_row(data), weibull_truth()[1]

    def verdict(values, order=None):
        printed = [[f"{value:.4e}" for value in line] for line in values]
        return judge_covariance(Covariance("c", WEIBULL, row, printed, order), 0).verdict

    assert verdict(matrix, ["shape", "scale"]) == verdict(matrix[::-1, ::-1]) == "confirmed"
    assert verdict(-matrix) == verdict(matrix * [[1, -1], [-1, 1]]) == verdict(2 * matrix) == "refuted"
    assert verdict(1.04 * matrix) == "undecided"


def test_likelihood_ratios(data):
    full, sub = weibull_row(data), exponential_row(data)
    statistic = 2 * (float(full.statistics["loglik"]) - float(sub.statistics["loglik"]))

    def verdict(value, df):
        test = sub, f"{value:.2f}", f"{stats.chi2.sf(value, df):.2e}"
        return judge_likelihood_ratios(LikelihoodRatios("r", WEIBULL, full, [test]), 0).verdict

    assert verdict(statistic, 1) == "confirmed"
    assert verdict(statistic, 2) == verdict(statistic / 2, 1) == "refuted"


def test_no_recomputed_number_is_called_claimed(data):
    row = FitRow(WEIBULL, data, {"shape": "1.00000000", "scale": "3.00000000"})
    found = judged([row], ["maximum"])
    assert found.witness.claimed == found.table.rows[0][2] == "at the printed estimates"
    assert float(found.witness.true) == pytest.approx(weibull_truth()[2].logpdf(X).sum(), abs=1e-4)
    assert f"the estimates give {stats.expon(scale=3).logpdf(X).sum():.4f}" in found.reason


@pytest.mark.parametrize(
    ("variance", "verdict"), [("4.000e-6", "confirmed"), ("1.000e-6", "refuted"), ("-4.000e-6", "refuted")]
)
def test_an_interval_may_follow_from_the_printed_variance(data, variance, verdict):
    intervals = {"rate": ("0.00608", "0.01392")}
    row = FitRow(EXPONENTIAL, data, {"rate": "0.01000"}, {"rate": "0.000"}, intervals=intervals)
    assert judged([replace(row, variances={"rate": variance})], ["wald"]).verdict == verdict
