"""`read`: a file that rebuilds what was understood."""

import ast
from pathlib import Path

import pytest
import sympy as sp

import lawsmith
from lawsmith import InputError, param, total, x
from lawsmith.derivations.laws.symbols import Param
from lawsmith.lookup import find_target
from lawsmith.reports.views.manuscripts.python_code import Namespace, Speller
from lawsmith.verification.running.cache import key_of

a, b, k = param("a"), param("b", -1, 1), sp.Symbol("k", integer=True, nonnegative=True)
LINDLEY = lawsmith.model("lindley")
ODD_TEXT = "\nopen('ran', 'w')\r'''\"\"\"\\\x0c\x00\u2028 coding: utf-7"


@pytest.mark.parametrize("text", ["", ODD_TEXT], ids=["plain", "odd"])
def test_the_file_has_the_same_claims(paper, text):
    path = paper(text=text)
    source = lawsmith.read(path, "paper.py").source
    for ours, theirs in zip(find_target(path).claims, find_target("paper.py").claims, strict=True):
        assert key_of(ours) == key_of(theirs) is not None
        assert (ours.id, ours.title, ours.reading) == (theirs.id, theirs.title, theirs.reading)
    assert not Path("ran").exists()
    assert "coding" not in "".join(source.split("\n")[:2])
    assert all(line.isprintable() for line in source.split("\n"))


def test_the_file_can_be_proofread_and_used(paper, run):
    path = paper()
    status, source = run("read", path)
    assert status == 0
    for expected in (
        "# paper.tex:28 (4)\n",
        r"# \frac{(4)}",
        "E.moment(r)",
        "sp.gamma(r + 1)",
        "Assumed: a > 0",
    ):
        assert expected in source
    assert "# paper.tex:40 (7): it is a matrix" in source
    assert source.count("LEE.sf") == 1
    assert "4 laws, 8 claims, 1 skipped display" in run("read", path, "--out", "paper.py")[1]
    assert Path("paper.py").read_text() == source
    assert lawsmith.model("paper.py").key == lawsmith.model(path).key
    assert [v.verdict for v in lawsmith.verify("paper.py")] == [v.verdict for v in lawsmith.verify(path)]


def test_a_manuscript_with_no_claims_gives_a_file(paper):
    ast.parse(lawsmith.read(paper(keep=lambda id: False)).source)


def test_only_our_own_unedited_file_is_replaced(paper):
    path, out = paper(), Path("paper.py")
    lawsmith.read(path, out)
    ours = lawsmith.read(path, out).source
    first, _, rest = ours.split("\n", 2)
    for text in (f"{ours}# mine\n", f"{first}\n{rest}", "mine = 1\n"):
        out.write_text(text)
        with pytest.raises(InputError, match=r"was edited|did not write"):
            lawsmith.read(path, out)
        assert out.read_text() == text
    with pytest.raises(InputError, match=r"must end in \.py"):
        lawsmith.read(path, path)
    with pytest.raises(InputError, match="is no manuscript"):
        lawsmith.read(out)


@pytest.mark.parametrize(
    "expr",
    [
        sp.Mul(2, a + 1, b + 1),
        sp.Mul(-1, a + 1, b + 1) / 3,
        sp.Mul(2, a + b, evaluate=False),
        1 / (a + 1) / 2 / b - sp.Rational(1, 2),
        (-1) ** k * (-a) ** -k * (a**b) ** x / sp.sqrt(2),
        sp.Pow(9, sp.Pow(9, 9, evaluate=False), evaluate=False),
        sp.Integer(7) ** 9000 * a,
        sp.Piecewise((1, (x > 0) & (x <= a)), (sp.oo, sp.Eq(a, 1)), (0, True)),
        sp.Limit(sp.sin(x) / x, x, 0, "-"),
        sp.Product(sp.Sum(a**k / sp.factorial(k), (k, 0, sp.oo)), (sp.Symbol("j"), 1, 3)),
        sp.hyper([a], [], x) * sp.Function("h'")(x) * sp.EulerGamma,
        sp.Contains(a, sp.S.Integers),
        total(sp.log(x) * lawsmith.rank) * lawsmith.n,
        param("lambda")
        * param("sp")
        * param("x")
        * param("a", 1)
        * a
        * sp.Symbol("1 = 2; #")
        * sp.Symbol("ª"),
        param("c", lower=-a, integer=False, typical=(1, 2), latex=r"\bar c") * param("m", integer=True),
        Param("q", sp.S.Zero, sp.S.One, False, (0.0, 1.0), r"\mathscr q"),
        lawsmith.Baseline("B", sf=sp.exp(-x - x**a), params=[a]).quantile,
        LINDLEY.quantile + LINDLEY.mode + LINDLEY.fix({LINDLEY.params[0]: 1}).mean,
    ],
    ids=lambda expr: type(expr).__name__,
)
def test_code_rebuilds_the_expression(expr):
    names = Namespace([])
    text = Speller(names).code(expr).text
    imports = [f"from {module} import {', '.join(each)}" for module, each in names.imports.items()]
    variables = {"sp": sp}
    exec("\n".join([*imports, *names.declarations, f"made = {text}"]), variables)
    assert variables["made"] == expr
