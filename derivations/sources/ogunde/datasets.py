"""The two data sets of section 6. The paper prints neither."""

from pathlib import Path

from lawsmith.derivations.claims.printed import Dataset

_DATA = Path(__file__).parent / "data"

BEARINGS = Dataset(
    "ball_bearings_ogunde",
    _DATA / "ball_bearings_ogunde.csv",
    description="Millions of revolutions that 23 ball bearings lasted",
    credit="Lieblein and Zelen (1956), by way of Lawless (2003)",
    reconstructed=(
        "A variant of the classic sample, with a second 105.84 in place of 68.64. That change gives the"
        " summary in Table 6.1 of Ogunde et al. (2024); use this file only to compare with that paper."
    ),
)
KIAMA = Dataset(
    "kiama_blowhole",
    _DATA / "kiama_blowhole.csv",
    description="64 waits, in seconds, between eruptions of the Kiama Blowhole on 12 July 1998",
    credit="Jim Irish, University of Technology, Sydney; published in OzDASL",
)

DATASETS = [BEARINGS, KIAMA]
