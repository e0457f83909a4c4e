"""A new user's way through the commands, with the mistakes that one makes."""

import json
import runpy

import numpy as np
import pytest


def test_from_a_starter_file_to_a_report(command, tmp_path):
    command("new", "family.py")
    derived = json.loads(command("derive", "family.py:MyModel", "--json").stdout)
    assert (derived["format"], derived["params"]) == (1, ["a", "b", "lam"])
    assert {"sympy", "latex", "condition"} <= derived["formulas"]["pdf"].keys()
    assert derived["identifiability"]["identifiable"]

    claims = json.loads(command("verify", "family.py", "--strict", "--json").stdout)["claims"]
    assert [claim["verdict"] for claim in claims] == ["proved"] * 3

    command("generate", "family.py:MyModel", "--out", "out")
    law = runpy.run_path(str(tmp_path / "out" / "mymodel.py"))
    assert law["sf"](1.0, 2, 3, 0.5) == pytest.approx((1 - (1 - np.exp(-0.5)) ** 2) ** 3)

    sample = law["rvs"](2, 0.7, 0.5, size=300, rng=np.random.default_rng(1))
    np.savetxt(tmp_path / "data.csv", sample, header="x", comments="")
    (fit,) = json.loads(command("fit", "family.py:MyModel", "--data", "data.csv", "--json").stdout)["fits"]
    assert fit["loglik"] >= law["loglik"](sample, 2, 0.7, 0.5)

    design = ["--true", "a=2,b=0.7,lam=0.5", "--sizes", "40", "--replicates", "10"]
    assert "rmse" in command("simulate", "family.py:MyModel", *design).stdout.lower()

    command("report", "family.py", "--out", "report", "--data", "data.csv")
    assert r"\begin{document}" in (tmp_path / "report" / "report.tex").read_text(encoding="utf-8")


def test_one_changed_exponent_is_refuted_with_a_witness(command, tmp_path):
    command("new", "family.py")
    path = tmp_path / "family.py"
    path.write_text(path.read_text().replace("(1 - base**a) ** b)", "(1 - base**a) ** (b + 1))"))
    done = command("verify", "family.py", "--only", "survival", "--strict", "--json", status=1)
    (claim,) = json.loads(done.stdout)["claims"]
    at = claim["witness"]["point"]
    inner = 1 - (1 - np.exp(-at["lam"] * at["x"])) ** at["a"]
    assert claim["verdict"] == "refuted"
    assert claim["witness"]["true"] == pytest.approx(inner ** at["b"])
    assert claim["witness"]["claimed"] == pytest.approx(inner ** (at["b"] + 1))
    assert claim["correction"]


@pytest.mark.parametrize(
    ("files", "arguments", "words"),
    [
        ({}, ["derive", "wiebull"], ["wiebull", "did you mean weibull"]),
        ({}, ["verify", "missing.py"], ["missing.py"]),
        ({}, ["verify", "ogunda"], ["did you mean ogunde"]),
        ({"f.py": "x = 1\ny = (2 +\n"}, ["verify", "f.py"], ["f.py, line 2"]),
        ({"f.py": "from lawsmith import x\n\nx ^ 2\n"}, ["verify", "f.py"], ["line 3", "**"]),
        ({"f.py": "x = 1\n"}, ["verify", "f.py"], ["no claims"]),
        ({"f.py": "x = 1\n"}, ["new", "f.py"], ["already exists"]),
        (
            {"d.csv": "a,b\n1,2\n3,4\n"},
            ["fit", "weibull", "--data", "d.csv", "--column", "t"],
            ["d.csv", "a, b"],
        ),
    ],
)
def test_a_mistake_gets_one_line(command, tmp_path, files, arguments, words):
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    done = command(*arguments, status=2)
    (line,) = done.stderr.splitlines()
    assert all(word in line.replace("'", "") for word in words), line
    assert done.stdout == ""
    assert {name: (tmp_path / name).read_text() for name in files} == files
