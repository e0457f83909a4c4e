"""Censoring schemes and right truncation, against closed forms and published estimates."""

import json
import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, stats

import lawsmith
from lawsmith import DataError, InputError

# Nelson's (1982) insulating fluid at 34 kV, as Viveros and Balakrishnan (1994) censored it.
FLUID = np.array([0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35])
REMOVED = np.array([0, 0, 3, 0, 3, 0, 0, 5])


def least(criterion, start):
    options = {"xatol": 1e-9, "fatol": 1e-12}
    return np.exp(
        optimize.minimize(
            lambda z: criterion(*np.exp(z)), np.log(start), method="Nelder-Mead", options=options
        ).x
    )


def test_nelsons_progressive_sample_gives_the_published_estimates(command, tmp_path):
    rows = "".join(f"{time},{removed}\r\n" for time, removed in zip(FLUID, REMOVED, strict=True))
    (tmp_path / "fluid.csv").write_text(f"minutes,Removed\r\n{rows}", encoding="utf-8-sig")
    found = json.loads(command("fit", "weibull", "--data", "fluid.csv", "--json").stdout)
    params = found["fits"][0]["params"]
    assert (found["n"], found["data"]["scheme"]) == (19, "progressive(0,0,3,0,3,0,0,5)")
    # They fit the extreme-value law to the logarithms: location 2.222 and scale 1.026.
    assert (math.log(params["scale"]), 1 / params["shape"]) == approx((2.222, 1.026), abs=5e-4)


@pytest.mark.parametrize(
    ("options", "time_on_test"),
    [
        ({"removed": REMOVED}, FLUID @ (1 + REMOVED)),
        ({"censoring": "progressive(0*2,3,0,3,0,0,5)", "units": 19}, FLUID @ (1 + REMOVED)),
        ({"censoring": "progressive(c(rep(0, 7), 11))"}, FLUID.sum() + 11 * 7.35),
        ({"censoring": "type2(r=8)", "units": 19}, FLUID.sum() + 11 * 7.35),
        ({"censoring": "Type-I(T=9)", "units": 19}, FLUID.sum() + 11 * 9),
        ({"censoring": "hybrid(8,9)", "units": 19}, FLUID.sum() + 11 * 7.35),
        ({"censoring": "hybrid(10,9)", "units": 19}, FLUID.sum() + 11 * 9),
        ({"censoring": "type2(8)", "units": 10**9}, FLUID.sum() + (10**9 - 8) * 7.35),
    ],
)
def test_the_exponential_rate_is_failures_over_time_on_test(options, time_on_test):
    fit = lawsmith.fit("exponential", FLUID, **options)
    assert fit.params["rate"] == approx(8 / time_on_test, rel=1e-8)
    assert fit.loglik == approx(8 * math.log(8 / time_on_test) - 8)


def test_a_life_table_with_counts_and_removals():
    table = {"time": [1, 2, 3, 4], "count": [2, 0, 3, 1], "removed": [1, 4, 0, 2]}
    assert lawsmith.fit("exponential", table).params["rate"] == approx(6 / (3 + 8 + 9 + 12))


def rate_under_hybrid(n, m, end):
    """E of 1 / (the estimated rate) at rate 1, given a failure. With d < m failures they are independent and
    truncated at the end; with m, the earlier ones are truncated at the m-th."""

    def truncated_mean(t):
        return 1 - t / math.expm1(t)

    p = -math.expm1(-end)
    fewer = sum(stats.binom.pmf(d, n, p) * (truncated_mean(end) + (n - d) * end / d) for d in range(1, m))

    def at_mth(t):
        density = stats.beta.pdf(-math.expm1(-t), m, n - m + 1) * math.exp(-t)
        return density * ((m - 1) * truncated_mean(t) + (n - m + 1) * t) / m

    return (fewer + integrate.quad(at_mth, 0, end)[0]) / (1 - (1 - p) ** n)


@pytest.mark.parametrize(
    ("scheme", "n", "mean_life"),
    [
        ("type2(5)", 12, 1.0),
        ("type2(0.5)", 10, 1.0),
        ("progressive(0,0,3,0,5)", 13, 1.0),
        ("progressive(8,0*4)", 13, 1.0),
        ("type1(0.3)", 10, rate_under_hybrid(10, 10, 0.3)),
        ("hybrid(4,0.5)", 10, rate_under_hybrid(10, 4, 0.5)),
    ],
)
def test_the_bias_of_the_exponential_under_each_scheme(scheme, n, mean_life):
    cell = lawsmith.simulate("exponential", "rate=1", n, 20_000, censoring=scheme, jobs=1, resume=False)[n]
    lives = 1 / cell.replicates.estimates[cell.replicates.attained, 0]
    assert lives.mean() == approx(mean_life, abs=4 * lives.std() / math.sqrt(len(lives)))
    if mean_life == 1:  # five failures: the rate's estimate is inverse gamma, with bias 1 / (m - 1)
        bias = cell.performance["rate"].bias
        assert bias.value == approx(1 / 4, abs=4 * bias.mc_error)
        assert stats.kstest(5 * lives, stats.gamma(5).cdf).pvalue > 1e-3
    else:
        none = math.exp(-n * float(scheme.strip(")").replace("(", ",").split(",")[-1]))
        assert 1 - cell.replicates.attained.mean() == approx(none, abs=4 * math.sqrt(none / 20_000))


def test_the_bias_of_the_exponential_under_right_truncation():
    """The estimate is a function of the mean, so Cox and Snell's bias is k3 / (2 n k2^2)."""
    _, variance, skewness = stats.truncexpon(4).stats("mvs")
    study = lawsmith.simulate(
        "exponential", "rate=1", 60, 20_000, censoring="truncated(4)", jobs=1, resume=False
    )
    bias = study[60].performance["rate"].bias
    assert bias.value == approx(skewness / (2 * 60 * math.sqrt(variance)), abs=4 * bias.mc_error)


def test_a_progressive_scheme_sets_the_size_unless_one_is_given(command):
    study = ["simulate", "exponential", "--true", "rate=1", "--replicates", "20"]
    study += ["--censoring", "progressive(0,0,3,0,5)"]
    assert json.loads(command(*study, "--json").stdout)["sizes"] == [13]
    assert (
        "5 failures and 8 removals make 13 units" in command(*study, "--sizes", "25,50,100", status=2).stderr
    )


def test_both_truncations_with_censoring(times):
    place = np.arange(len(times))
    entry, end = np.where(place % 2, times / 3, 0.0), np.where(place % 3, times + 2, np.inf)
    seen = place % 5 > 0

    def minus_loglik(shape, scale):
        law = stats.weibull_min(shape, scale=scale)
        each = np.where(seen, law.pdf(times), law.sf(times) - law.sf(end))
        return -np.log(each / (law.sf(entry) - law.sf(end))).sum()

    fit = lawsmith.fit("weibull", times, event=seen, entry=entry, truncated_at=end)
    assert list(fit.params.values()) == approx(least(minus_loglik, (1.5, 3)), rel=1e-6)
    assert fit.loglik == approx(-minus_loglik(*fit.params.values()))


def test_spacings_under_progressive_censoring():
    def criterion(shape, scale):
        cdf = stats.weibull_min.cdf(FLUID, shape, scale=scale)
        return -np.log(np.diff([0, *cdf, 1])).sum() - REMOVED @ np.log1p(-cdf)

    fit = lawsmith.fit("weibull", FLUID, removed=REMOVED, method="mps")
    assert list(fit.params.values()) == approx(least(criterion, (1, 9)), rel=1e-6)


def test_spacings_of_a_truncated_law(times):
    def criterion(shape, scale):
        cdf = stats.weibull_min.cdf([0, *np.sort(times[times < 4]), 4], shape, scale=scale)
        return -np.log(np.diff(cdf) / cdf[-1]).sum()

    fit = lawsmith.fit("weibull", times[times < 4], censoring="truncated(4)", method="mps")
    assert list(fit.params.values()) == approx(least(criterion, (1.5, 3)), rel=1e-6)


@pytest.mark.parametrize(
    "censoring", ["type1(3)", "hybrid(12,3)", "progressive(4,0*10,4)", "truncated(5)", 0.3]
)
@pytest.mark.parametrize("method", ["mle", "mps"])
def test_a_batch_gives_the_fits_of_its_samples(censoring, method):
    options = {"censoring": censoring, "methods": method, "jobs": 1, "resume": False}
    together, alone = (
        lawsmith.simulate("weibull", "shape=2,scale=3", 20, 4, effort=effort, **options)[20].replicates
        for effort in (0, 0.1)
    )
    assert together.estimates == approx(alone.estimates, rel=1e-5)
    assert together.se == approx(alone.se, rel=1e-2)


def test_distances_under_type_ii_are_those_of_pettitt_and_stephens():
    found = lawsmith.fit("weibull", FLUID, censoring="type2(8)", units=19)
    z = stats.weibull_min.cdf(FLUID, found.params["shape"], scale=found.params["scale"])
    i, r, n = np.arange(1, 9), 8, 19
    w = ((z - (2 * i - 1) / (2 * n)) ** 2).sum() + r / (12 * n**2) + n / 3 * (z[-1] - r / n) ** 3
    a = -((2 * i - 1) * np.log(z / (1 - z))).sum() / n - 2 * np.log1p(-z).sum()
    a -= ((r - n) ** 2 * np.log1p(-z[-1]) - r**2 * np.log(z[-1]) + n**2 * z[-1]) / n
    ks = max((i / n - z).max(), (z - (i - 1) / n).max())
    distances = found.candidates[0].assessment.distances
    assert (distances.ks, distances.w, distances.a) == approx((ks, w, a))


def observed(kind, x, rng):
    """As a laboratory would record the lifetimes `x`."""
    if kind == "progressive":
        alive, failures, removed = list(x), [], [1] * (len(x) // 2)
        for _ in removed:
            failures.append(alive.pop(int(np.argmin(alive))))
            alive.pop(rng.integers(len(alive)))
        return {"data": failures, "removed": removed}
    if kind == "truncated":
        end = rng.uniform(1, 4, len(x))
        return {"data": x[x < end], "truncated_at": end[x < end]}
    end = {"type1": 1.3, "type2": np.quantile(x, 0.7, method="lower"), "random": rng.uniform(0, 4, len(x))}[
        kind
    ]
    return {"data": np.minimum(x, end), "event": x <= end}


@pytest.mark.parametrize("kind", ["type1", "type2", "random", "progressive", "truncated"])
def test_bootstrap_p_values_are_uniform_under_the_law_and_small_under_another(kind):
    rng = np.random.default_rng(4)

    def p_value(x):
        fit = lawsmith.fit("exponential", bootstrap=99, seed=int(rng.integers(99)), **observed(kind, x, rng))
        return fit.candidates[0].assessment.bootstrap.p_values["w"]

    assert stats.kstest([p_value(rng.exponential(size=30)) for _ in range(60)], "uniform").pvalue > 0.005
    assert p_value(rng.weibull(3, 80)) <= 0.02


def test_bootstrap_intervals_run_the_scheme_again():
    fit = lawsmith.fit("exponential", FLUID, removed=REMOVED, intervals="bootstrap", bootstrap=9999)
    expected = fit.params["rate"] * 8 / stats.gamma(8).ppf([0.975, 0.025])
    assert fit.candidates[0].assessment.intervals.bounds["rate"] == approx(expected, rel=0.04)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (FLUID[::-1], {"removed": REMOVED}, "observation 2.*must be in the order of time"),
        (FLUID, {"removed": -REMOVED}, "no count of units"),
        (FLUID, {"removed": REMOVED / 2}, "no count of units"),
        (FLUID, {"removed": REMOVED, "units": 20}, "8 failures and 11 removals make 19 units, and n is 20"),
        (FLUID, {"removed": REMOVED, "censoring": "progressive(11,0*7)"}, "column of removals gives"),
        (FLUID, {"censoring": "progressive(0,0,3)"}, "removals at 3 failures, and the data have 8"),
        (FLUID, {"censoring": "type2(8)"}, "give --units"),
        (FLUID, {"censoring": "type2(9)", "units": 19}, "ends at failure 9, and the data have 8"),
        (FLUID, {"censoring": "type2(8)", "units": 7}, "n is only 7"),
        (FLUID, {"censoring": "type1(7)", "units": 19}, "observation 8: the time is after the end"),
        (FLUID, {"censoring": "type1(8)", "event": FLUID < 7}, "every survivor is censored at 8"),
        (FLUID, {"censoring": "truncated(7)"}, "observation 8.*right-truncated"),
        (FLUID, {"censoring": "type3(7)"}, "censoring scheme"),
        (FLUID, {"censoring": "hybrid(7)"}, r"write hybrid\(m,T\)"),
        (FLUID, {"censoring": "progressive(0*99999999999)"}, "units at most"),
        (FLUID, {"units": 19}, "needs the scheme"),
        (FLUID, {"removed": REMOVED, "method": "ad"}, "use mle, mps or bayes"),
        ({"x": FLUID, "R": REMOVED}, {}, "--removed R"),
        (["<1", 2, 3, 5], {"bootstrap": 99}, "exact or right-censored"),
    ],
)
def test_a_scheme_that_does_not_add_up_is_refused(data, options, message):
    with pytest.raises((DataError, InputError), match=message):
        lawsmith.fit("weibull", data=data, **options)
