"""One likelihood serves every kind of observation, with weights, and with or without covariates."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import lawsmith
from lawsmith.codegen.modules import module_for
from lawsmith.fitting.objective.criteria import likelihood
from lawsmith.fitting.objective.laws import family_of
from lawsmith.fitting.objective.objectives import objective_for
from lawsmith.fitting.regression.designs import design_for
from lawsmith.fitting.regression.estimation import design_matrix
from lawsmith.fitting.regression.formulas import parse
from lawsmith.fitting.samples import Sample


@pytest.fixture(scope="module")
def weibull():
    return module_for(lawsmith.model("weibull"))


def every_kind(n=60):
    """Exact, right-, left- and interval-censored times, with ties, and a third of them truncated."""
    rng = np.random.default_rng(5)
    times, kind = np.round(3 * rng.weibull(1.7, n), 1) + 0.1, np.arange(n) % 4
    lower = np.choose(kind, [times, 0.8 * times, -np.inf, 0.9 * times])
    upper = np.choose(kind, [times, np.inf, 1.3 * times, 1.2 * times])
    entry = np.where(np.arange(n) % 3 == 0, 0.5 * times, -np.inf)
    covariates = {"age": rng.normal(size=n), "arm": rng.choice(["a", "b", "c"], n)}
    return Sample.between(lower, upper, entry=entry, covariates=covariates), rng.integers(1, 6, n)


def with_formulas(law, sample, formulas):
    common = objective_for(family_of(law), sample, "mle")
    designs = {formula.parameter: design_for(formula, sample) for formula in parse(formulas) if formula.terms}
    return common, design_matrix(common, sample, designs)


def by_scipy(sample, shape, scale):
    law = stats.weibull_min(shape, scale=scale)
    between = law.sf(np.maximum(sample.lower, sample.entry)) - law.sf(sample.upper)
    return np.log(np.where(sample.is_exact, law.pdf(sample.x), between) / law.sf(sample.entry))


def assert_same(first, second):
    assert len(first) == len(second) == 3
    for ours, theirs in zip(first, second, strict=True):
        assert ours == approx(theirs, rel=1e-11, abs=1e-9)


@pytest.mark.parametrize("equal", [False, True])
def test_a_weight_is_so_many_repeated_rows(weibull, equal):
    sample, counts = every_kind()
    counts = np.full(sample.n, 3) if equal else counts
    theta = np.array([[1.5, 3.0], [0.8, 2.0]])
    weighted = likelihood(weibull, sample, counts.astype(float))(theta)
    assert_same(weighted, likelihood(weibull, sample.take(np.repeat(np.arange(sample.n), counts)))(theta))
    assert -weighted[0][0] == approx(counts @ by_scipy(sample, 1.5, 3.0))


@pytest.mark.parametrize("formulas", ["scale ~ age + arm", ["scale ~ age", "shape ~ arm"]])
def test_a_weight_is_so_many_repeated_rows_of_a_design(weibull, formulas):
    sample, counts = every_kind()
    common, design = with_formulas(weibull, sample, formulas)
    z = np.random.default_rng(1).normal(0, 0.2, (3, len(design.names)))
    objective, repeats = (
        common.with_design(design, sample, counts.astype(float)),
        np.repeat(range(60), counts),
    )
    assert_same(objective(z), common.with_design(design.rows(repeats), sample.take(repeats))(z))
    assert -objective.value(z) == approx(by_scipy(sample, *objective.arguments(z)) @ counts)


def test_a_design_of_intercepts_is_the_plain_likelihood(weibull):
    sample, _ = every_kind()
    common, design = with_formulas(weibull, sample, "scale ~ 1")
    z = np.array([[0.3, -0.2], [-0.1, 0.4]])
    value, *derivatives = common(z)
    in_own_unit = value + sample.is_exact.sum() * np.log(common.units.unit)
    assert_same(common.with_design(design, sample)(z), (in_own_unit, *derivatives))


def test_derivatives_through_a_design_agree_with_differences_across_blocks(weibull):
    sample, _ = every_kind(36_000)
    common, design = with_formulas(weibull, sample, ["scale ~ age", "shape ~ arm"])
    objective, z, step = common.with_design(design, sample), np.full((1, 5), 0.1), 1e-5 * np.eye(5)
    (value,), (gradient,), (hessian,) = objective(z)
    above, below = objective(z + step), objective(z - step)
    assert -value == approx(by_scipy(sample, *objective.arguments(z)).sum())
    assert gradient == approx((above[0] - below[0]) / 2e-5, rel=1e-5)
    assert hessian == approx((above[1] - below[1]) / 2e-5, rel=1e-5)
