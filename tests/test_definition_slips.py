"""A slip in a definition file gets its line and the remedy."""

import pytest

import lawsmith
from lawsmith import InputError

HEAD = """import sympy as sp, numpy as np, math
import lawsmith
from lawsmith import *
from scipy.special import gammainc
from scipy.stats import norm
a, gamma, E = param("a"), param("gamma"), lawsmith.model("exponential")
"""


@pytest.mark.parametrize(
    ("line", "remedy"),
    [
        ('M = Baseline("m", cdf=1 - sp.exp(-a*{x + x**2}))', "round brackets only"),
        ('M = Baseline("m", cdf=[1 - sp.exp(-x)]**a)', "round brackets only"),
        ('M = Baseline("m", cdf=1 - sp.exp(-a*[x + x**2]))', "round brackets only"),
        ('M = Baseline("m", cdf=1 - sp.exp[-x])', "write round brackets"),
        ("mean = E.mean()", "write E.mean$"),
        ("density = E.pdf(2)", r"E.pdf.subs\(x, 2\)"),
        ("f = sp.exp(-x)/gamma(a)", r"write sp.gamma\("),
        ('M = Generator("g", cdf=G(x)**a, params=[a])(E)', "write G alone"),
        ('M = Generator("g", cdf=G**a, params=[a])', "apply it to a baseline"),
        ("f = sp.exp(-a(x))", r"as in a\*\("),
        ("f = 2(1 - x)", r"as in 2\*\("),
        ("f = sp.exp(-2x)", r"a product needs \*"),
        ("f = sp.exp(-a x)", r"a product needs \*"),
        ('lambda = param("lambda")', "call it lam"),
        ("f = np.where(x > 0, x, 0)", "sp.Piecewise"),
        ("f = x if x < 1 else 1", "sp.Piecewise"),
        ("f = gammainc(a, x)", "sp.lowergamma"),
        ("f = norm.cdf(sp.log(x))", "sp.erfc"),
        ("f = pnorm(x)", "sp.erfc"),
        ("f = math.exp(-x)", "write sp.exp"),
        ("f = exp(-x)", "write sp.exp"),
        ("f = sp.exp(-x^a)", r"written \*\*"),
        ("f = 1 − x", "plain signs"),
        ("f = e**(-a*x)", r"sp.exp\(z\)"),
        ("f = sp.e**x", r"sp.exp\(z\)"),
        ("f = sp.exp(-a*t)", "the variable is called x"),
        ("f = sp.exp(-0,5*x)", "with a point"),
        ("F(x) = 1 - sp.exp(-x)", "without"),
        ("% the law", "starts with #"),
        ("my.law = E", "has no point"),
        ("library(lawsmith)", "from lawsmith import"),
        ("M = t_x(weibull)", r'lawsmith.model\("weibull"\)'),
        ('c, d = param("c", "d")', "one parameter"),
        ('M = Baseline("m", CDF=1 - sp.exp(-x))', "small letters"),
        ('M = Baseline("m", cdf="1 - e^{-x}")', "without quotes"),
        ("f <- x", "assign with ="),
        ("f = theta*x", r'theta = param\("theta"\)'),
        ('title = "Fréchet"'.encode("cp1252"), "save it with the encoding UTF-8"),
    ],
)
def test_slips(tmp_path, line, remedy):
    (tmp_path / "law.py").write_bytes(HEAD.encode() + (line if isinstance(line, bytes) else line.encode()))
    with pytest.raises(InputError, match=f"law.py, line 7: .*{remedy}"):
        lawsmith.model(tmp_path / "law.py")


def test_a_comment_in_another_encoding_does_no_harm(tmp_path):
    (tmp_path / "law.py").write_bytes("# Fréchet\n".encode("cp1252") + HEAD.encode())
    assert lawsmith.model(tmp_path / "law.py").name == "exponential"
