import json
import subprocess
import sys
from pathlib import Path

import pytest
import sympy as sp
from sympy import Sum, binomial, exp, gamma, log, oo

import lawsmith
from lawsmith import Claim, Equation, n, param, total, u, x

M = lawsmith.model("exponentiated(exponential)")
a, rate = M.params
r = param("r")
k = sp.Symbol("k", integer=True, nonnegative=True)
base = 1 - exp(-rate * x)
PDF = a * rate * exp(-rate * x) * base ** (a - 1)
WRONG_PDF = a * rate * exp(-rate * x) * base**a
NAMES = {symbol.name: symbol for symbol in (a, rate, r, k, x, u, n)} | {"total": total}


def verdicts(*claims):
    return lawsmith.verify(list(claims), jobs=1).claims


def moment(coefficient=binomial(a - 1, k), start=0):  # noqa: B008
    return a * gamma(r + 1) / rate**r * Sum((-1) ** k * coefficient / (k + 1) ** (r + 1), (k, start, oo))


@pytest.mark.parametrize(
    ("true", "printed", "right"),
    [
        (M.pdf, WRONG_PDF, PDF),
        (M.pdf, PDF / rate, PDF),
        (M.pdf, 2 * PDF, PDF),
        (M.cdf, (1 + exp(-rate * x)) ** a, base**a),
        (M.cdf, base**rate, base**a),
        (M.quantile, log(1 - u ** (1 / a)) / rate, -log(1 - u ** (1 / a)) / rate),
        (M.score(a), n / a - total(log(base)), n / a + total(log(base))),
        (M.moment(r), moment(binomial(k, a - 1)), moment()),
        (M.moment(r), moment(start=1), moment()),
        (M.moment(r), moment() * rate**r, moment()),
    ],
)
def test_one_slip_is_corrected(true, printed, right):
    (verdict,) = verdicts(Claim("c", M, true, printed))
    assert verdict.verdict == "refuted"
    assert sp.parse_expr(verdict.correction.sympy, NAMES) == right


def test_an_equation_is_corrected_up_to_a_factor():
    (verdict,) = verdicts(Equation("e", M, M.score(a), 1 / a - total(log(base)) / n, a))
    assert "sign" in verdict.edit


def test_a_formula_beyond_mending_gets_the_derived_one():
    W = lawsmith.model("weibull")
    shape, scale = W.params
    (verdict,) = verdicts(Claim("c", W, W.moment(r), sp.sin(shape) + log(1 + scale * r)))
    assert verdict.correction is None
    derived = sp.parse_expr(verdict.derived.sympy, {"shape": shape, "scale": scale, "r": r})
    assert float(derived.subs({shape: 2, scale: 3, r: 4})) == pytest.approx(3**4 * 2)


def test_an_error_that_is_carried_along_names_its_origin():
    wrong_loglik = n * log(a * rate) - rate * total(x) + a * total(log(base))
    found = verdicts(
        Claim("pdf", M, M.pdf, WRONG_PDF),
        Claim("hazard", M, M.hazard, WRONG_PDF / (1 - base**a)),
        Claim("reversed", M, M.reversed_hazard, a * rate * exp(-rate * x)),
        Claim("loglik", M, M.loglik, wrong_loglik),
        Claim("score", M, M.score(rate), n / rate - total(x) + a * total(x * exp(-rate * x) / base)),
        Claim("own slip", M, M.sf, 1 - base ** (a + 2)),
    )
    assert [verdict.inherits for verdict in found] == [None, "pdf", "pdf", "pdf", "loglik", None]


def test_a_part_of_the_mutation_benchmark():
    script = Path(__file__).parents[3] / "benchmarks" / "mutation"
    arguments = ["--claims", "16", "--mutants", "48", "--seed", "1", "--json"]
    done = subprocess.run([sys.executable, script, *arguments], capture_output=True, text=True, check=True)
    counts = json.loads(done.stdout)
    true = counts.pop("true")
    assert true.get("proved", 0) + true.get("confirmed", 0) == 16
    assert sum(kind.get("refuted", 0) + kind.get("conditional", 0) for kind in counts.values()) == 48
    assert sum(kind.get("corrected", 0) for kind in counts.values()) > 24
