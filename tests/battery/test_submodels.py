import numpy as np
import pytest
from scipy import stats

import lawsmith
from lawsmith.codegen.modules import module_for
from lawsmith.derivations import catalogue
from lawsmith.derivations.laws.probing import points

XS = np.array([0.2, 0.9, 2.5])
NAMED = [(name, label) for name, model in catalogue.proposed().items() for label in model.submodels]


def cdf(model, at):
    return [float(lawsmith.evaluate(model.cdf, {**at, "x": each}, digits=15)) for each in XS]


@pytest.mark.parametrize(("name", "label"), NAMED)
def test_a_named_submodel_is_the_limit_of_the_generated_model(name, label):
    model = lawsmith.model(name)
    submodel = model.submodel(label)
    (point,) = points(model.params, 1)
    at = {symbol.name: value for symbol, value in point.items()}
    # A restriction may lie on the edge of the domain, where generated code gives nan.
    near = at | {key: float(value) + 1e-12 for key, value in model.submodels[label].items()}
    own = {symbol.name: at[symbol.name] for symbol in submodel.params}
    np.testing.assert_allclose(module_for(model).cdf(XS, **near), cdf(submodel, own), rtol=1e-8)


@pytest.mark.parametrize(
    ("name", "label", "at", "classical"),
    [
        ("HMGOM", "GOM", {"f": 0.5, "g": 0.3}, stats.gompertz(0.6, scale=2)),
        ("HMFR", "FR", {"d": 1.5, "g": 2}, stats.invweibull(1.5, scale=2)),
        ("HMBRXII", "BRXII", {"d": 1.5, "w": 2}, stats.burr12(1.5, 2)),
        ("HEF", "F", {"alpha": 4, "rho": 2, "lam": 3}, stats.invweibull(2, scale=2)),
        ("NHGPW", "W", {"lam": 0.25, "gamma": 2}, stats.weibull_min(2, scale=2)),
        ("EGED", "DD", {"alpha": 4, "beta": 3, "theta": 2}, stats.burr(2, 3, scale=2)),
        ("EGED", "FD", {"alpha": 4, "theta": 2}, stats.fisk(2, scale=2)),
        ("NEGMIR", "IE", {"alpha": 1.5}, stats.invweibull(1, scale=1.5)),
    ],
)
def test_submodels_are_the_classical_laws(name, label, at, classical):
    submodel = lawsmith.model(name).submodel(label)
    own = {symbol.name: at.get(symbol.name, 0.5) for symbol in submodel.params}
    np.testing.assert_allclose(cdf(submodel, own), classical.cdf(XS), rtol=1e-12)


@pytest.mark.parametrize(
    ("name", "at", "classical"),
    [
        ("exponential", [2], stats.expon(scale=0.5)),
        ("weibull", [1.5, 2], stats.weibull_min(1.5, scale=2)),
        ("rayleigh", [2], stats.rayleigh(scale=2)),
        ("gamma", [1.5, 2], stats.gamma(1.5, scale=2)),
        ("lognormal", [0, 2], stats.lognorm(2)),
        ("log_logistic", [1.5, 2], stats.fisk(1.5, scale=2)),
        ("lomax", [1.5, 2], stats.lomax(1.5, scale=2)),
        ("pareto", [1.5, 0.125], stats.pareto(1.5, scale=0.125)),
        ("half_logistic", [2], stats.halflogistic(scale=0.5)),
        ("half_normal", [2], stats.halfnorm(scale=2)),
        ("normal", [-1, 2], stats.norm(-1, 2)),
        ("logistic", [-1, 2], stats.logistic(-1, 2)),
        ("gumbel", [-1, 2], stats.gumbel_r(-1, 2)),
        ("exponentiated(weibull)", [3, 1.5, 2], stats.exponweib(3, 1.5, scale=2)),
    ],
)
def test_library_laws_agree_with_scipy(name, at, classical):
    np.testing.assert_allclose(
        module_for(lawsmith.model(name)).logpdf(XS, *at), classical.logpdf(XS), rtol=1e-12
    )
