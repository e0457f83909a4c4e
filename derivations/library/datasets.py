"""Counts and proportions on which papers on discrete and unit laws compare their models."""

from pathlib import Path

from lawsmith.derivations.claims.printed import Dataset


def _shipped(name: str, description: str, credit: str) -> Dataset:
    return Dataset(name, Path(__file__).with_name("data") / f"{name}.csv", description, credit)


DATASETS = [
    _shipped(
        "horse_kicks",
        "Deaths by horse kick in ten Prussian army corps, in each of 20 years",
        "von Bortkiewicz (1898)",
    ),
    _shipped(
        "shell_accidents",
        "Accidents in five weeks to each of 647 women who made high-explosive shells",
        "Greenwood and Yule (1920)",
    ),
    _shipped(
        "flood_levels",
        "The highest flood of the Susquehanna at Harrisburg in 20 periods of four years, in 1e6 ft^3/s",
        "Dumonceaux and Antle (1973)",
    ),
]
