import json
from pathlib import Path

import pytest

import lawsmith
from lawsmith.derivations import catalogue

PROPOSED = """HMGOM HMFR HMBRXII LHMBRXII LLIEW GIEL WIEL NHGPW GPGD GPPD GPBD GPLD HEF
EGED NEGMIR EGHLBX EGHLF EGPIE EGBIE EGGIE EGLIE""".split()  # noqa: SIM905


def test_the_proposed_models_are_composed_from_parts():
    assert list(catalogue.proposed()) == PROPOSED
    assert all(M.stack or M.root.parts for M in catalogue.proposed().values())


@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("hmfr", "alpha rho d g"),
        ("Weibull", "shape scale"),
        ("log-logistic", "shape scale"),
        ("kumaraswamy(weibull)", "a b shape scale"),
        (" exponentiated ( kumaraswamy(Fréchet) ) ", "a a_2 b shape scale"),
        ("series(exponential, lomax)", "rate shape scale"),
    ],
)
def test_names_are_found_however_they_are_spelt(name, params):
    assert [p.name for p in lawsmith.model(name).params] == params.split()


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("wiebull", "did you mean weibull"),
        ("harris", "is a generator"),
        ("harris(weibull", "composition"),
        ("__import__('os')", "no generator"),
        ("oclo:KWGO", "did you mean ocloo"),
        ("exponentiated(" * 50 + "weibull" + ")" * 50, "deep"),
    ],
)
def test_a_wrong_name_gets_advice(name, advice):
    with pytest.raises(lawsmith.InputError, match=advice):
        lawsmith.model(name)


def test_the_listing_has_every_model(command):
    assert json.loads(command("list", "--json").stdout)["format"] == 1
    listed = command("list").stdout
    assert all(name in listed for name in [*PROPOSED, *catalogue.baselines(), *catalogue.generators()])


def test_the_manual_lists_the_catalogue():
    page = (Path(__file__).parents[2] / "docs" / "catalogue.md").read_text(encoding="utf-8")
    data = [
        f"{key}:{d.name}" for key in catalogue.SOURCES for d in catalogue.datasets(key).values() if d.path
    ]
    assert [
        name for name in [*catalogue.baselines(), *catalogue.generators(), *data] if f"`{name}`" not in page
    ] == []
