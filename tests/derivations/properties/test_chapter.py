import json
import shutil
import subprocess

import mpmath
import pytest
import sympy as sp

import lawsmith
from lawsmith import Baseline, G, Generator, param, x
from lawsmith.derivations.laws.symbols import Total
from lawsmith.derivations.printing import display
from lawsmith.derivations.properties import derive, lookup


def test_the_command_prints_named_parts_and_conditions(command):
    printed = command("derive", "hef").stdout
    for piece in ("where G = exp(-alpha/x**rho)", "if zeta < 2", "finite exactly if r < rho", "unimodal"):
        assert piece in printed


def test_json_formulas_stand_alone(command):
    document = json.loads(command("derive", "exponentiated_generalised(exponential)", "--json").stdout)
    assert document["params"] == ["a", "b", "rate"]
    assert (document["identifiability"]["identifiable"], document["identifiability"]["rank"]) == (False, 2)
    names = {name: sp.Symbol(name) for name in ("a", "b", "rate", "x", "u")}
    a, b, rate, at, level = names.values()
    read = {k: sp.parse_expr(document["formulas"][k]["sympy"], names) for k in ("pdf", "quantile")}
    point = {a: 1.3, b: 0.7, rate: 2.1, at: 0.4, level: 0.3}
    cdf = (1 - sp.exp(-a * rate * at)) ** b
    assert float(read["pdf"].subs(point)) == pytest.approx(float(cdf.diff(at).subs(point)))
    assert float(cdf.subs(at, read["quantile"]).subs(point)) == pytest.approx(0.3)


def test_an_unknown_model_is_bad_input(command):
    assert "did you mean weibull" in command("derive", "wiebull", status=2).stderr


def test_verification_of_a_whole_chapter():
    chapter = lawsmith.derive("lomax", verify=True, jobs=1)
    assert {"moment", "renyi", "gini", "quantile", "hessian[shape,scale]"} <= {v.id for v in chapter.audit}
    assert chapter.audit.holds
    assert "Verdict: " in chapter.text()
    assert len(chapter.to_json()["claims"]) == len(chapter.audit)


@pytest.mark.parametrize("name", ["EGED", "LLIEW", "NHGPW", "beta(weibull)"])
def test_score_and_hessian_against_finite_differences(name, truncated):
    model = lawsmith.model(name)
    formulas = derive(model).formulas
    point = {p.name: 0.6 + 0.07 * i for i, p in enumerate(model.params)} | {"x": 0.9, "n": 1}
    first, last = model.params[-2].name, model.params[-1].name

    def of_one(key):
        expr = formulas[key].expr
        return truncated(expr.xreplace({node: node.term for node in expr.atoms(Total)}), point)

    def logpdf(**moved):
        return mpmath.log(
            truncated(model.cdf.diff(x), point | {k: point[k] + d for k, d in moved.items()}).real
        )

    h = 1e-4
    corners = sum(i * j * logpdf(**{first: i * h, last: j * h}) for i in (1, -1) for j in (1, -1))
    assert of_one("loglik") == pytest.approx(logpdf())
    assert of_one(f"score[{last}]") == pytest.approx(
        (logpdf(**{last: h}) - logpdf(**{last: -h})) / (2 * h), 1e-5
    )
    assert of_one(f"hessian[{first},{last}]") == pytest.approx(corners / (4 * h * h), 1e-4)


def test_named_parts_keep_every_formula_short():
    for formula in derive(lawsmith.model("EGED")).formulas.values():
        pieces = [formula.short, *(part.value for part in formula.parts if not part.see)]
        assert max(len(display.text(piece)) for piece in pieces) < 420, formula.name


def test_letters_avoid_the_parameters_and_names_stay_text(truncated):
    S, r, gamma, A = map(param, ("S", "r", "gamma", "A"))
    base = Baseline("b", sf=sp.exp(-S * x**gamma), params=[S, gamma])
    model = Generator("g", cdf=(1 - (1 - G) ** A) ** r, params=[A, r])(base, name=r"<b>$\input{x}")
    chapter = lawsmith.derive(model)
    letters = {part.name.name for f in chapter.formulas.values() for part in f.parts}
    assert not (letters | {str(chapter["moment"].arguments[0])}) & {"S", "r", "gamma", "A"}
    assert "<b>$" not in chapter._repr_html_()
    assert all(line.startswith("%") for line in chapter.latex().splitlines() if "input" in line)
    assert "gamma(" not in chapter.to_json()["formulas"]["moment"]["sympy"]


@pytest.mark.skipif(shutil.which("pdflatex") is None, reason="needs pdflatex")
def test_the_latex_compiles(tmp_path):
    body = "\n".join(lawsmith.derive(name).latex() for name in ("HMGOM", "gamma(lomax)"))
    source = (
        f"\\documentclass{{article}}\\usepackage{{amsmath}}\\begin{{document}}\n{body}\n\\end{{document}}"
    )
    (tmp_path / "chapter.tex").write_text(source)
    done = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "chapter.tex"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stdout[-1500:]


def test_lookup_finds_a_formula_at_the_callers_arguments():
    model, order = lawsmith.model("lomax"), param("order")
    shape, scale = model.params
    (second,) = lookup(model, model.moment(2))
    assert second.condition == (shape > 2)
    assert second.expr.subs({shape: 5, scale: 3}).evalf() == pytest.approx(2 * 9 / (4 * 3))
    assert lookup(model, model.renyi(order))[0].expr.has(order)
    assert lookup(model, model.score(scale))[0].name == "score[scale]"
    assert lookup(model, model.pdf + 1) == ()


def test_lookup_gives_each_region_and_says_what_does_not_exist():
    harris, heavy = lawsmith.model("HEF"), lawsmith.model("LLIEW")
    assert [f.name for f in lookup(harris, harris.mean)] == ["moment", "moment#2"]
    assert [f.condition for f in lookup(heavy, heavy.mean)] == [sp.false]
