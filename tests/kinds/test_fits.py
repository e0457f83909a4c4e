"""Fits of the newer kinds of law, against scipy, R and plain likelihoods written out here."""

import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from laws_of_each_kind import any_gompertz, quadratic_hazard
from numpy.testing import assert_allclose
from scipy import optimize, special, stats

import lawsmith
from lawsmith import DataError, InputError, model

ACCIDENTS = np.repeat(np.arange(6), [447, 132, 42, 21, 3, 2])


def rng():
    return np.random.default_rng(3)


def maximum(loglik, start):
    found = optimize.minimize(
        lambda z: -loglik(z), start, method="Nelder-Mead", tol=1e-11, options={"maxiter": 9000}
    )
    return -found.fun


@pytest.mark.parametrize("shape", [-0.3, 0.0, 0.4])
def test_extreme_value_laws_pass_through_a_shape_of_zero(shape):
    data = stats.genpareto(shape, scale=2).rvs(200, random_state=1)
    theirs = stats.genpareto.fit(data, floc=0)
    assert lawsmith.fit("generalised_pareto", data=data).loglik == pytest.approx(
        stats.genpareto.logpdf(data, *theirs).sum(), abs=1e-5
    )
    data = stats.genextreme(-shape, 10, 2).rvs(200, random_state=1)
    theirs, ours = stats.genextreme.fit(data, -shape, loc=10, scale=2), lawsmith.fit("gev", data=data)
    assert_allclose([-ours.params["shape"], ours.params["location"], ours.params["scale"]], theirs, atol=1e-3)


def test_a_defective_law_fits_a_plateau():
    times, event = [1, 1.5, 2, 3, 5, 9, 30, 30, 30, 30], [1] * 6 + [0] * 4
    found = lawsmith.fit(any_gompertz(), data=times, event=event)
    assert found.loglik == pytest.approx(-20.595785, abs=1e-6)
    assert f"{np.exp(found.params['rate'] / found.params['shape']):.3f}"[:4] in str(found)


def test_a_threshold_is_called_irregular_and_spacings_are_offered():
    data = stats.weibull_min(0.8, 5, 2).rvs(100, random_state=2)
    assert "mps" in " ".join(lawsmith.fit("weibull3", data=data).warnings)
    spaced = lawsmith.fit("weibull3", data=data, method="mps")
    assert spaced.status == "interior" and spaced.params["location"] == pytest.approx(5, abs=0.05)


def test_a_threshold_at_the_data_is_no_limiting_law():
    assert lawsmith.fit("pareto", data=stats.pareto(2).rvs(50, random_state=1)).best.limit is None


def test_a_fit_keeps_a_bound_that_one_parameter_sets_another():
    found = lawsmith.fit(quadratic_hazard(), data=stats.gamma(6).rvs(100, random_state=1))
    assert found.status == "boundary"
    assert 0 < found.params["alpha"] + found.params["theta"] < 1e-4


@pytest.mark.parametrize("size", [100, 101])
def test_a_maximum_at_a_corner_is_found(size):
    data = rng().laplace(size=size)
    found = lawsmith.fit("laplace", data=data)
    assert found.status == "interior" and "corner" in found.warnings[0]
    assert found.loglik == pytest.approx(stats.laplace.logpdf(data, *stats.laplace.fit(data)).sum(), abs=1e-7)


def test_a_mixture_is_fitted_as_by_em_and_not_at_a_spike():
    data = np.concatenate([stats.norm.ppf(np.arange(1, 61) / 61), rng().normal(4, 0.7, 40), [6.5, 6.5001]])
    share, means, spreads = np.array([0.5, 0.5]), np.array([0.0, 4.0]), np.ones(2)
    for _ in range(2000):
        parts = share * stats.norm.pdf(data[:, None], means, spreads)
        weights = parts / parts.sum(axis=1, keepdims=True)
        share, means = weights.mean(axis=0), data @ weights / weights.sum(axis=0)
        spreads = np.sqrt((weights * (data[:, None] - means) ** 2).sum(axis=0) / weights.sum(axis=0))
    found = lawsmith.fit("mixture(normal, normal)", data=data)
    assert found.loglik == pytest.approx(np.log(parts.sum(axis=1)).sum(), abs=1e-5)


def test_expected_counts_and_the_pooled_chi_square():
    found = lawsmith.fit("poisson", data="classic:shell_accidents")
    law = stats.poisson(ACCIDENTS.mean())
    expected = 647 * np.append(law.pmf([0, 1, 2]), law.sf(2))
    test = stats.chisquare([447, 132, 42, 26], expected, ddof=1)
    ours = found.to_json()["fits"][0]["chi_square"]
    assert (ours["statistic"], ours["df"], ours["p_value"]) == pytest.approx((test.statistic, 2, test.pvalue))
    assert found.loglik == pytest.approx(law.logpmf(ACCIDENTS).sum())


def test_the_last_class_of_a_frequency_table_is_open(tmp_path):
    (file := tmp_path / "table.csv").write_text("claims,frequency\n0,70\n1,40\n2-3,25\n4+,5\n")

    def loglik(z):
        cdf = stats.poisson.cdf([0, 1, 3, np.inf], np.exp(z[0]))
        return np.log(np.diff(cdf, prepend=0)) @ [70, 40, 25, 5]

    assert lawsmith.fit("poisson", data=file).loglik == pytest.approx(maximum(loglik, [0]))


@pytest.mark.parametrize("text", ["count,frequency\n0,6\n1,3\n2,1\n", "frequency,count\n6,0\n3,1\n1,2\n"])
def test_a_column_called_count_may_hold_the_values(tmp_path, text):
    (file := tmp_path / "table.csv").write_text(text)
    assert lawsmith.fit("poisson", data=file).params["lam"] == pytest.approx(0.5)


def test_what_a_discrete_law_cannot_take_is_refused(tmp_path):
    (file := tmp_path / "counts.csv").write_text("visits\n1\n0\n2.5\n3\n")
    with pytest.raises(DataError, match=r"row 4.*2\.5 is not a whole number"):
        lawsmith.fit("poisson", data=file)
    with pytest.raises(InputError, match="discretise"):
        lawsmith.fit("poisson", "weibull", data=[1, 2, 3])
    with pytest.raises(DataError, match="use mle"):
        lawsmith.fit("poisson", data=[1, 2, 3], method="mps")


def test_covariates_on_a_cure_fraction():
    random = rng()
    dose = random.normal(size=300)
    times = np.where(random.random(300) < special.expit(dose - 0.5), np.inf, random.weibull(1.5, 300))
    frame = pd.DataFrame({"time": np.minimum(times, 4), "status": 1 * (times < 4), "dose": dose})

    def loglik(z):
        cured, law = special.expit(z[0] + z[1] * dose), stats.weibull_min(np.exp(z[2]), scale=np.exp(z[3]))
        t = frame.time
        return np.log(np.where(frame.status, (1 - cured) * law.pdf(t), cured + (1 - cured) * law.sf(t))).sum()

    found = lawsmith.fit("cure(weibull)", data=frame, column="time", event="status", regress="p ~ dose")
    assert found.loglik == pytest.approx(maximum(loglik, np.zeros(4)), abs=1e-6)


def test_median_and_mean_regression_on_unit_laws():
    random = rng()
    dose = random.normal(size=200)
    centre = special.expit(0.3 + 0.6 * dose)
    frame = pd.DataFrame({"y": random.beta(8 * centre, 8 * (1 - centre)), "dose": dose})

    def of_median(z):
        median, shape, t = special.expit(z[0] + z[1] * dose), np.exp(z[2]), -np.log(frame.y)
        scale = -np.log(median) / np.log(2) ** (1 / shape)
        return (stats.weibull_min.logpdf(t, shape, scale=scale) + t).sum()

    def of_mean(z):
        theta, y = 1 / special.expit(z[0] + z[1] * dose) - 1, frame.y
        return (np.log(theta**2 / (1 + theta) / (1 - y) ** 3) - theta * y / (1 - y)).sum()

    for law, loglik in (
        (model("unit_weibull").by_quantile("alpha", "mu", 0.5), of_median),
        (model("unit_lindley").by_mean("theta", "mu"), of_mean),
    ):
        found = lawsmith.fit(law, data=frame, column="y", regress="mu ~ dose")
        assert found.loglik == pytest.approx(maximum(loglik, np.zeros(len(law.params) + 1)), abs=1e-6)


@pytest.mark.skipif(shutil.which("Rscript") is None, reason="needs R")
def test_counts_are_fitted_as_by_glm_and_fitdistr(tmp_path):
    random = rng()
    frame = pd.DataFrame({"dose": random.normal(size=150), "arm": random.choice(["a", "b", "c"], 150)})
    frame["y"] = random.negative_binomial(2, 2 / (2 + np.exp(0.5 + 0.4 * frame.dose)))
    frame.to_csv(tmp_path / "d.csv", index=False)
    code = """d <- read.csv("d.csv"); g <- glm(y ~ dose + arm, poisson, d, epsilon = 1e-12)
    nb <- MASS::glm.nb(y ~ dose + arm, d); alone <- MASS::fitdistr(d$y, "negative binomial")
    cat(sprintf("%.12g", c(logLik(g), logLik(nb), logLik(alone), sqrt(vcov(g)["dose", "dose"]))))"""
    (tmp_path / "run.R").write_text(code)
    done = subprocess.run(["Rscript", "run.R"], cwd=tmp_path, capture_output=True, text=True, check=True)
    plain = lawsmith.fit("poisson", data=frame, column="y", regress="lam ~ dose + arm")
    spread = lawsmith.fit(
        model("negative_binomial").by_mean("p", "mu"), data=frame, column="y", regress="mu ~ dose + arm"
    )
    alone = lawsmith.fit("negative_binomial", data=frame.y)
    error = next(value for name, value in plain.se.items() if "dose" in name)
    assert_allclose(
        [plain.loglik, spread.loglik, alone.loglik, error], np.array(done.stdout.split(), float), rtol=1e-6
    )
