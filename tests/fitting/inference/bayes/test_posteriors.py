"""Posteriors against conjugate answers and grids, within their Monte Carlo error."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, special, stats

import lawsmith
from lawsmith import DataError, InputError

GAMMA = "rate ~ gamma(shape=2, scale=0.5)"


def agrees(marginal, mean, sd):
    return marginal.mean == approx(mean, abs=4 * marginal.mcse) and marginal.sd == approx(sd, rel=0.06)


def on_grid(log_density, *axes):
    """The mean and the standard deviation along each axis."""
    points = np.meshgrid(*axes, indexing="ij")
    logs = log_density(*points) + sum(np.log(np.gradient(p, axis=i)) for i, p in enumerate(points))
    weights = special.softmax(logs)
    return [
        ((weights * p).sum(), math.sqrt((weights * p**2).sum() - (weights * p).sum() ** 2)) for p in points
    ]


def test_every_summary_of_a_conjugate_posterior(times):
    x, seen = times[:12], np.arange(12) % 4 > 0
    options = {"loss": ["linex(-3)", "entropy(2)"], "predict": ["sf(5)", "mean"], "draws": 1000}
    report = lawsmith.fit("exponential", x, event=seen, method="bayes", prior=GAMMA, **options)
    a, b = 2 + 9, 2 + x.sum()
    law, posterior = stats.gamma(a, scale=1 / b), report.posterior
    rate = posterior["rate"]
    assert (report.status, report.warnings) == ("interior", ())
    assert agrees(rate, law.mean(), law.std()) and rate.median == approx(law.median(), rel=0.01)
    first = optimize.minimize_scalar(lambda u: np.diff(law.ppf([u, u + 0.95]))[0], bounds=(0, 0.05)).x
    assert rate.hpd == approx(law.ppf([first, first + 0.95]), abs=0.1 * law.std())
    losses = {"linex(-3)": -a / 3 * math.log1p(-3 / b), "entropy(2)": math.sqrt((a - 1) * (a - 2)) / b}
    assert rate.losses == approx(losses, rel=0.01)
    sf, mean = report.predictions.values()
    assert (sf.estimate, sf.lower, sf.upper) == approx(
        [(b / (b + 5)) ** a, *np.exp(-5 * law.ppf([0.975, 0.025]))], rel=0.05
    )
    assert mean.estimate == approx(b / (a - 1), rel=0.02)
    # Each unit's log-likelihood is d log(rate) - x rate, whose moments are those of the gamma law.
    lppd = (seen * np.log(a / (b + x)) + a * np.log(b / (b + x))).sum()
    p_waic = (seen * special.polygamma(1, a) + x**2 * a / b**2 - 2 * seen * x / b).sum()
    assert (posterior.waic, posterior.p_waic) == approx((-2 * (lppd - p_waic), p_waic), abs=0.1)
    p_dic = 2 * 9 * (math.log(a) - special.digamma(a))
    assert posterior.dic == approx(-2 * (9 * math.log(a / b) - a / b * x.sum()) + 2 * p_dic, abs=0.2)


@pytest.mark.parametrize(
    ("model", "data", "options", "law"),
    [
        ("poisson", [3, 0, 2, 5], {"prior": "lam ~ gamma(shape=3, rate=2)"}, stats.gamma(13, scale=1 / 6)),
        ("geometric", [3, 0, 2, 5], {"prior": {"p": "beta(2, 3)"}}, stats.beta(6, 13)),
        (
            "inverse_exponential",
            [1, 2, 4],
            {"prior": "scale ~ exponential(1)"},
            stats.gamma(4, scale=1 / 2.75),
        ),
        (
            "weibull",
            [1, 2, 4],
            {"prior": "scale ~ inverse_gamma(4, 2)", "fix": "shape=1"},
            stats.invgamma(7, scale=9),
        ),
        ("geometric", [3, 0, 2, 5], {}, stats.beta(5, 11)),
        (
            "normal",
            [1e6 + 1, 1e6 + 5],
            {"prior": "mu ~ normal(1e6, 4)", "fix": "sigma=2"},
            stats.norm(1e6 + 8 / 3, 4 / 3),
        ),
        (
            "pareto",
            [3, 4, 9, 5],
            {"prior": "scale ~ uniform(0, 10)", "fix": "shape=2"},
            stats.powerlaw(9, scale=3),
        ),
        ("exponential", [1, 2, 4], {"prior": GAMMA, "removed": [2, 0, 3]}, stats.gamma(5, scale=1 / 23)),
    ],
)
def test_other_conjugate_posteriors(model, data, options, law):
    (marginal,) = lawsmith.fit(model, data, method="bayes", **options).posterior.marginals.values()
    assert agrees(marginal, law.mean(), law.std())


def test_a_censored_weibull_with_one_default_prior(times):
    x, seen = 1000 * np.minimum(times[:15], 4), times[:15] < 4
    found = lawsmith.fit("weibull", x, event=seen, method="bayes", prior="shape ~ uniform(0.5, 2)").posterior

    def log_density(shape, scale):
        law = stats.weibull_min(shape[..., None], scale=scale[..., None])
        return np.where(seen, law.logpdf(x), law.logsf(x)).sum(-1) + stats.lognorm.logpdf(
            scale, 2, 0, np.median(x)
        )

    assert found.priors["scale"] == f"scale ~ lognormal(mu={math.log(np.median(x)):.6g}, sigma=2)"
    expected = on_grid(log_density, np.linspace(0.5025, 1.9975, 300), np.geomspace(500, 5e4, 300))
    assert all(agrees(m, *e) for m, e in zip(found.marginals.values(), expected, strict=True))


@pytest.mark.parametrize("given", [True, False])
def test_a_parameter_that_a_change_of_unit_ties_to_another(given, times):
    x, unit = 5 * times[:20], 5 * np.median(times[:20])
    priors = ["shape ~ gamma(shape=3, scale=0.5)", *["rate ~ exponential(rate=0.05)"] * given]
    found = lawsmith.fit("inverse_weibull", x, method="bayes", prior=priors, draws=600).posterior

    def log_density(rate, shape):
        loglik = stats.invweibull.logpdf(x, shape[..., None], scale=(rate ** (1 / shape))[..., None]).sum(-1)
        prior = stats.expon.logpdf(rate, scale=20) if given else stats.lognorm.logpdf(rate, 2, 0, unit**shape)
        return loglik + prior + stats.gamma.logpdf(shape, 3, scale=0.5)

    expected = on_grid(log_density, np.geomspace(0.5, 5000, 400), np.linspace(0.2, 3.5, 300))
    assert [m.mean for m in found.marginals.values()] == approx([mean for mean, _ in expected], rel=0.02)
    assert agrees(found["shape"], *expected[1])


def test_two_modes_get_their_weights():
    x = np.array([-3.2, -2.9, -3.1, 2.8, 3.1, 3.0])
    options = {"fix": "p=0.5,sigma=0.5,sigma_2=0.5", "prior": ["mu ~ normal(1, 3)", "mu_2 ~ normal(0, 3)"]}
    found = lawsmith.fit("mixture(normal, normal)", x, method="bayes", **options).posterior

    def log_density(first, second):
        parts = (stats.norm.logpdf(x, mu[..., None], 0.5) for mu in (first, second))
        return np.logaddexp(*parts).sum(-1) + stats.norm.logpdf(first, 1, 3) + stats.norm.logpdf(second, 0, 3)

    expected = on_grid(log_density, *[np.linspace(-6, 6, 400)] * 2)
    assert all(agrees(m, *e) for m, e in zip(found.marginals.values(), expected, strict=True))
    assert math.isnan(found.dic)


@pytest.mark.parametrize("given", [True, False])
def test_a_regression(given, times):
    x, dose = times[:16], np.tile([10.0, 30, 50, 70], 4)
    priors = ["rate:intercept ~ normal(0, 1)", "rate:dose ~ logistic(0.01, 0.02)"] if given else []
    options = {"regress": "rate ~ dose", "method": "bayes", "prior": priors, "predict": "hazard(1, dose=40)"}
    report = lawsmith.fit("exponential", {"x": x, "dose": dose}, **options)

    def log_density(intercept, slope):
        eta = intercept[..., None] + slope[..., None] * dose
        loglik = (eta - np.exp(eta) * x).sum(-1)
        if given:
            return loglik + stats.norm.logpdf(intercept) + stats.logistic.logpdf(slope, 0.01, 0.02)
        at_mean = stats.norm.logpdf(intercept + 40 * slope, -math.log(np.median(x)), 2)
        return loglik + at_mean + stats.norm.logpdf(slope, 0, 2.5 / dose.std())

    expected = on_grid(log_density, np.linspace(-5, 2, 300), np.linspace(-0.08, 0.08, 300))
    assert all(agrees(m, *e) for m, e in zip(report.posterior.marginals.values(), expected, strict=True))
    draws = report.posterior.chains
    hazard = np.exp(draws["rate:intercept"] + 40 * draws["rate:dose"]).mean()
    assert report.predictions["hazard(1, dose=40)"].estimate == approx(hazard)


@pytest.mark.parametrize(
    ("model", "power"), [("weibull", [0, 1]), ("gompertz", [-1, -1]), ("gumbel", [1, 1])]
)
def test_default_priors_follow_the_unit(model, power, times):
    first, second = (lawsmith.fit(model, unit * times, method="bayes").posterior for unit in (1, 1e6))
    for own, other, p in zip(first.marginals.values(), second.marginals.values(), power, strict=True):
        assert other.median == approx(own.median * 1e6**p, abs=0.1 * other.sd)


def test_a_law_with_no_scale_is_not_pulled_from_large_data(times):
    fits = lawsmith.fit("lindley", 1e6 * times, method="mle,bayes").fits
    assert fits[1].params["theta"] == approx(fits[0].params["theta"], rel=0.02) and not fits[1].warnings


def test_a_short_run_is_flagged_first(times):
    report = lawsmith.fit("weibull", times, method="bayes", chains=2, draws=20, predict="sf(1)")
    assert report.status == "unmixed" and report.text().startswith(
        "WARNING, weibull: the chains have not mixed"
    )
    assert report.posterior.draws.shape == (2, 20, 2) and report.to_json()["fits"][0]["rank"] is None
    assert math.isnan(report.predictions["sf(1)"].estimate)


def test_what_only_the_prior_determines_is_flagged_first(redundant, times):
    report = lawsmith.fit(redundant, times, method="bayes")
    assert report.status == "prior"
    assert report.text().startswith(
        "WARNING, redundant: only the prior determines a combination of a and lam"
    )
    # No unit of the second group is at risk for long enough to say anything.
    table = {"x": [*times, 1e-9, 1e-9], "event": [1] * 60 + [0] * 2, "lot": ["a"] * 60 + ["b"] * 2}
    options = {"regress": "rate ~ lot", "prior": "rate:lot[b] ~ normal(0, 1)"}
    assert (
        "only the prior determines rate:lot[b]:"
        in lawsmith.fit("exponential", table, method="bayes", **options).warnings[0]
    )


def test_a_prior_far_from_the_data_is_named_and_a_default_one_is_flagged(times):
    report = lawsmith.fit("exponential", times, method="bayes", prior="rate ~ lognormal(3, 0.3)")
    assert report.status == "interior" and "rate lies farthest out in its prior" in report.warnings[0]
    assert not lawsmith.fit(
        "exponential", times, method="bayes", prior="rate ~ gamma(shape=1e-4, rate=1e-4)"
    ).warnings
    assert lawsmith.fit("gompertz", 100 + times[:20], method="bayes").status == "prior"


def test_no_failures_no_maximum_and_switching_labels_are_flagged(times):
    assert (
        "only the prior bounds shape and scale"
        in lawsmith.fit("lomax", times, method="bayes").posterior.flags[0]
    )
    assert lawsmith.fit("weibull", [5, 6, 7], event=[0, 0, 0], method="bayes").status == "prior"
    report = lawsmith.fit("mixture(normal, normal)", [*times[:30], *(20 + times[30:])], method="bayes")
    assert report.status == "prior" and "average over them" in report.posterior.flags[0]


def test_an_estimate_that_a_few_draws_would_decide_is_left_out(times):
    losses = lawsmith.fit("weibull", 1e4 * times, method="bayes").posterior["scale"].losses
    assert math.isnan(losses["linex(1)"]) and losses["entropy(1)"] > 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"prior": "shape ~ normal(1, 0.1)"},
            r"support \(-inf, inf\), which is not within the domain \(0, inf\)",
        ),
        ({"prior": "shape ~ uniform(-1, 3)", "method": "mle,bayes"}, "not within the domain"),
        ({"prior": "shape ~ uniform(3, 1)"}, "must be in order"),
        ({"prior": "shape ~ gamma(2, 3)"}, "name the parameters"),
        ({"prior": "shape ~ gamma(shape=2)"}, "one value for each of shape, scale"),
        ({"prior": "shape ~ gamma(shape=-2, scale=1)"}, "the prior of shape.*outside its domain"),
        ({"prior": "shape ~ gama(shape=2, scale=1)"}, "gamma"),
        ({"prior": "shape ~ poisson(3)"}, "needs a density"),
        ({"prior": "shape = 2"}, "cannot read the prior"),
        ({"prior": GAMMA}, "no such parameter"),
        ({"prior": "shape ~ exponential(1)", "fix": "shape=2"}, "estimates only scale"),
        ({"prior": ["shape ~ exponential(1)"] * 2}, "two priors"),
        ({"prior": "shape ~ exponential(1)", "method": "mle"}, "the method must be bayes"),
        ({"draws": 3}, "draws"),
        ({"draws": 10**7, "chains": 10**4}, "at most"),
        ({"loss": "linex(0)"}, "must not be 0"),
        ({"bootstrap": 99}, "do not apply to method bayes"),
    ],
)
def test_what_is_no_prior_or_no_run_is_refused(options, message, times):
    with pytest.raises((InputError, DataError), match=message):
        lawsmith.fit("weibull", times, **{"method": "bayes", **options})
