import pytest
import sympy as sp

import lawsmith
from lawsmith import Baseline, G, Generator, param, x
from lawsmith.derivations import tails
from lawsmith.derivations.properties import derive

r, q, t = param("r"), param("q"), param("t", lower=-sp.oo)


def state(existence, values, holds):
    finite, infinite = holds(existence.finite, values), holds(existence.infinite, values)
    assert not (finite and infinite)
    return "finite" if finite else "infinite" if infinite else "unknown"


def test_the_condition_is_the_inequality_that_a_paper_would_print():
    model = lawsmith.model("EGED")
    found = tails.moment_existence(model, r)
    assert found.finite == (r < model["theta"] * model["d"] * model["lam"])
    assert found.complete


@pytest.mark.parametrize(
    ("name", "question", "argument", "values", "expected"),
    [
        ("lomax", "moment", r, {"shape": 0.5, "r": 1}, "infinite"),
        ("lomax", "moment", r, {"shape": 1, "r": 1}, "infinite"),
        ("lomax", "moment", r, {"shape": 1.5, "r": 1}, "finite"),
        # The survival function is S/rho far out if alpha < 1, and S**alpha/(1 - rho) otherwise.
        ("HMFR", "moment", r, {"alpha": 0.5, "d": 2, "r": 1.5}, "finite"),
        ("HMFR", "moment", r, {"alpha": 0.5, "d": 2, "r": 2.5}, "infinite"),
        ("HMFR", "moment", r, {"alpha": 2, "d": 2, "r": 3.5}, "finite"),
        ("LLIEW", "moment", r, {"r": 0.01}, "infinite"),
        ("sine(frechet)", "moment", r, {"shape": 1, "r": 1.5}, "finite"),
        ("beta(lomax)", "moment", r, {"b": 0.5, "shape": 3, "r": 2}, "infinite"),
        (
            "kumaraswamy_odd_log_logistic(lomax)",
            "moment",
            r,
            {"b": 2, "d": 1.5, "shape": 1, "r": 2.9},
            "finite",
        ),
        ("gamma(lognormal)", "moment", r, {"r": 50}, "finite"),
        ("weibull", "entropy", q, {"shape": 0.5, "q": 2}, "infinite"),
        ("weibull", "entropy", q, {"shape": 0.5, "q": 1.9}, "finite"),
        ("lomax", "entropy", q, {"shape": 1, "q": 0.5}, "infinite"),
        ("weibull", "mgf", t, {"shape": 0.9, "scale": 1, "t": 0.01}, "infinite"),
        ("weibull", "mgf", t, {"shape": 1, "scale": 2, "t": 0.4}, "finite"),
        ("weibull", "mgf", t, {"shape": 1, "scale": 2, "t": 0.5}, "infinite"),
        ("lognormal", "mgf", t, {"t": 0.01}, "infinite"),
        ("logistic", "mgf", t, {"scale": 2, "t": -0.6}, "infinite"),
        ("gompertz", "mgf", t, {"t": 100}, "finite"),
        # Only the leading term of the exponent is carried, and it cancels here.
        ("GPGD", "mgf", t, {"gamma": 0.5, "theta": 2, "lam": 1, "t": 1}, "unknown"),
    ],
)
def test_known_thresholds(name, question, argument, values, expected, holds):
    existence = getattr(tails, f"{question}_existence")(lawsmith.model(name), argument)
    assert state(existence, values, holds) == expected


def test_a_logarithmic_tail_can_have_infinite_shannon_entropy(holds):
    a = param("a")
    slow = Baseline("slow", sf=(1 + sp.log(1 + x)) ** -a, params=[a])
    found = tails.shannon_existence(slow)
    assert [state(found, {"a": value}, holds) for value in (0.5, 1, 2)] == ["infinite", "infinite", "finite"]


def test_a_generator_that_no_library_holds(holds):
    a = param("a")
    arctangent = Generator("arctangent", cdf=2 / sp.pi * sp.atan((G / (1 - G)) ** a), params=[a])
    found = tails.moment_existence(arctangent(lawsmith.model("lomax")), r)
    assert state(found, {"a": 2, "shape": 1.5, "r": 2.9}, holds) == "finite"
    assert state(found, {"a": 2, "shape": 1.5, "r": 3}, holds) == "infinite"


def test_an_oscillating_integrand_is_unknown():
    y = sp.Symbol("y", real=True)
    found = tails.integral_existence(sp.Integral(sp.sin(y) / y, (y, 1, sp.oo)))
    assert (found.finite, found.infinite, found.complete) == (sp.false, sp.false, False)


def test_a_negative_order_is_not_called_finite_on_the_real_line():
    assert tails.moment_existence(lawsmith.model("normal"), -2).finite == sp.false


def test_a_law_in_pieces_with_one_heavy_tail():
    cdf = sp.Piecewise((1 / (2 - 2 * x), x < 0), (1 - sp.exp(-x) / 2, True))
    formulas = derive(Baseline("lopsided", cdf=cdf, support=(-sp.oo, sp.oo))).formulas
    conditions = [formulas[name].condition for name in ("mean", "mean_inactivity_time", "mean_residual_life")]
    assert conditions == [sp.false, sp.false, sp.true]
