"""A fit is never below a law that it nests or tends to. The simpler law's maximum comes from scipy."""

import random

import numpy as np
import pytest
import sympy as sp
from scipy import stats

import lawsmith
from lawsmith import Baseline, G, Generator, param, x
from lawsmith.codegen.neutral import identity
from lawsmith.derivations import catalogue
from lawsmith.fitting.inference.goodness import loglik_at

RIVALS = {
    "exponential": stats.expon,
    "weibull": stats.weibull_min,
    "lognormal": stats.lognorm,
    "frechet": stats.invweibull,
    "log_logistic": stats.fisk,
}
WITHIN = {
    **dict.fromkeys(
        ["weibull", "gamma", "lomax", "gompertz", "linear_failure_rate", "nadarajah_haghighi"], "exponential"
    ),
    **dict.fromkeys(["generalised_power_weibull", "modified_weibull"], "weibull"),
    "dagum": "log_logistic",
}
WITHIN |= {
    f"{name}(weibull)": "weibull"
    for name, generator in catalogue.generators().items()
    if identity(generator(lawsmith.model("weibull")).stack[0])
}
SHORT = [1, 1.1, 1.2, 1.4, 1.7, 2.2, 3, 5, 12, 90]


def samples(seed):
    rng = np.random.default_rng(seed)
    yield rng.pareto(0.3, 25) + 0.01
    yield rng.weibull(1.5, 6) * 1e6
    yield np.exp(rng.normal(0, 4, 12)) * 1e-5


def best(name, times):
    unit = np.exp(np.log(times).mean())
    scaled, rival = np.asarray(times) / unit, RIVALS[name]
    return rival.logpdf(scaled, *rival.fit(scaled, floc=0)).sum() - len(times) * np.log(unit)


def test_over_the_catalogue(request):
    names = (
        sorted(WITHIN) if request.config.getoption("--whole") else random.Random(0).sample(sorted(WITHIN), 7)
    )
    for seed, name in enumerate(names):
        for times in samples(seed):
            fit = lawsmith.fit(name, data=times).best
            assert fit.status != "failed" and fit.loglik > best(WITHIN[name], times) - 1e-3, (name, seed, fit)


@pytest.mark.parametrize("times", [[1, 1, 2, 3, 5, 8, 13, 50, 400, 40000], [1, 2, 4, 8, 100, 100000]])
def test_an_outlier_does_not_hide_the_exponential_limit(times):
    fit = lawsmith.fit("gompertz", data=times).best
    assert (fit.limit, fit.loglik) == ("exponential", pytest.approx(best("exponential", times)))


@pytest.mark.parametrize(
    ("name", "limit"), [("gamma(weibull)", "lognormal"), ("exponentiated(weibull)", "Frechet")]
)
def test_a_limit_beyond_floating_point_is_named(name, limit):
    report = lawsmith.fit(name, data=SHORT)
    fit = report.best
    assert (fit.limit, fit.loglik) == (limit, pytest.approx(best(limit.lower(), SHORT)))
    assert fit.reached == pytest.approx(loglik_at(report.candidates[0].module, report.sample, fit.params))


def test_a_ridge_that_ends_in_rounding_error_is_kept():
    """Champernowne's law tends to sf = e/(exp(b x) - 1 + e), whose maximum is found here by scipy."""
    from scipy.optimize import minimize

    a, c, m = map(param, "acm")
    top, times = (x + c) ** a - c**a, np.array([2.0, 5, 6, 7, 8, 9])
    law = Baseline("champ", cdf=top / (top + (m + c) ** a - c**a), params=[a, m, c])

    def minus_loglik(z):
        b, e = np.exp(z)
        return -(np.log(b * e) + b * times - 2 * np.log(np.expm1(b * times) + e)).sum()

    assert lawsmith.fit(law, data=times).loglik == pytest.approx(
        -minimize(minus_loglik, [0, 3]).fun, abs=1e-4
    )


def test_a_sub_model_that_is_a_limit_can_be_tested():
    theta, times = param("theta"), next(samples(1))
    law = Generator("L", cdf=sp.log(1 + theta * G) / sp.log(1 + theta), params=[theta])(
        lawsmith.model("weibull")
    )
    for report in (
        lawsmith.fit(law, data=times, test="theta=0"),
        lawsmith.fit("poisson_minimum(weibull)", data=times, submodels=True),
    ):
        (test,) = report.candidates[0].assessment.tests
        assert test.loglik == pytest.approx(best("weibull", times)) and "edge" in test.caution


def test_a_limit_of_two_powers_that_each_run_off():
    """As lam goes to 0, the Harris survival function tends to S**(1/zeta)."""
    limit = lawsmith.model("harris(exponential)").fix(lam=0)
    assert float(lawsmith.evaluate(limit.sf, {"zeta": 4, "rate": 3, "x": 2})) == pytest.approx(np.exp(-1.5))


def test_a_further_generator_never_lowers_the_maximum(request):
    names = ["kumaraswamy", "marshall_olkin", "exponentiated", "harris", "kumaraswamy", "transmuted"]
    whole, spec, found = request.config.getoption("--whole"), "weibull", []
    for name in names if whole else names[:3]:
        spec = f"{name}({spec})"
        found.append(lawsmith.fit(spec, data="ocloo:bladder_cancer").loglik)
    assert min(np.diff(found)) > -1e-3 and found[-1] > (-405.963 if whole else -409.5)


def test_an_interval_may_start_before_its_unit_entered():
    data = {"lower": [0, 3, 4, 0, 8], "upper": [2, 3, 4, 5, 8], "entry": [0.5, 0.5, 0.5, 1, 1]}
    report = lawsmith.fit("weibull", data=data)
    law = stats.weibull_min(report.params["shape"], scale=report.params["scale"])
    chances = [law.cdf(2) - law.cdf(0.5), *law.pdf([3, 4, 8]), law.cdf(5) - law.cdf(1)]
    assert report.loglik == pytest.approx(np.log(chances).sum() - law.logsf(data["entry"]).sum())
    assert report.loglik == pytest.approx(-8.656196)


def test_a_limit_is_found_from_grouped_data():
    ends = [0, 10, 50, 200, 1000, np.inf]
    data = {"lower": ends[:-1], "upper": ends[1:], "count": [5000, 9000, 7000, 3000, 900]}
    report = lawsmith.fit("gamma(weibull)", "lognormal", data=data)
    assert report[0].limit == "lognormal" and report[0].loglik == pytest.approx(report[1].loglik)
