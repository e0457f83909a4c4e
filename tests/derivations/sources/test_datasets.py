"""The shipped data sets have their published sizes, and keep their credits."""

import math

import pytest

from lawsmith.derivations import catalogue
from lawsmith.derivations.sources.tables import records

#: None marks data that a work used and we do not have.
SIZES = {
    "ocloo": {
        "glass_fibres": 63,
        "turbochargers": 40,
        "milk_production": 107,
        "ghana_unemployment": 31,
        "bladder_cancer": 128,
        "tax_revenue": 100,
        "minneapolis_precipitation": 30,
        "kevlar_epoxy": 101,
        "body_fat_arms": 298,
        "ghana_temperature": None,
        "diabetes": None,
    },
    "sandow": {
        "analgesic": 20,
        "roofing": 72,
        "dialysis": 38,
        "bank": 100,
        "skinfolds": 202,
        "height": 126,
        "kevlar": 76,
        "aircon": 30,
        "bearings": 24,
        "aluminum": 101,
        "treatment": 30,
    },
    "abonongo": {"kevlar": 101, "windshield_failure": 85, "aircon": 30, "windshield_service": 63},
    "ogunde": {"ball_bearings_ogunde": 23, "kiama_blowhole": 64},
    "nasiru": {
        "yarn": 100,
        "yarn_284": 100,
        "appliances": 36,
        "aircraft": 30,
        "aircraft_29": 29,
        "precipitation": 30,
        "aluminum": 101,
        "kevlar": 101,
    },
}
RECONSTRUCTED = {
    "ocloo": {"glass_fibres", "ghana_unemployment", "tax_revenue", "kevlar_epoxy"},
    "sandow": {"bank", "bearings"},
    "abonongo": {"kevlar", "windshield_failure", "windshield_service"},
    "ogunde": {"ball_bearings_ogunde"},
    "nasiru": {"yarn_284", "aircraft_29"},
}

each_work = pytest.mark.parametrize("work", catalogue.SOURCES)


def lifetimes(data):
    return [float(row["x"]) for row in records(data.path)]


@each_work
def test_sizes(work):
    sizes = {name: data.path and len(lifetimes(data)) for name, data in catalogue.datasets(work).items()}
    assert sizes == SIZES[work]


@each_work
def test_lifetimes_are_positive(work):
    for data in catalogue.datasets(work).values():
        assert data.path is None or all(0 < value < math.inf for value in lifetimes(data)), data.name


@each_work
def test_credits_and_reconstructions_are_recorded(work):
    datasets = catalogue.datasets(work)
    assert [name for name, data in datasets.items() if not (data.credit and data.description)] == []
    assert {name for name, data in datasets.items() if data.reconstructed} == RECONSTRUCTED[work]


@pytest.mark.parametrize(
    ("work", "name", "printed"),
    [
        ("abonongo", "kevlar", 1.025),
        ("abonongo", "windshield_failure", 2.563),
        ("abonongo", "windshield_service", 2.091),
        ("ogunde", "ball_bearings_ogunde", 73.85),
    ],
)
def test_reconstructed_data_have_the_mean_that_the_work_prints(work, name, printed):
    values = lifetimes(catalogue.datasets(work)[name])
    assert sum(values) / len(values) == pytest.approx(printed, rel=3e-4)
