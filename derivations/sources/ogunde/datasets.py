"""The two data sets of section 6. The paper prints neither."""

from functools import partial

from lawsmith.derivations.sources.tables import shipped

_shipped = partial(shipped, __file__)

BEARINGS = _shipped(
    "ball_bearings_ogunde",
    description="Millions of revolutions that 23 ball bearings lasted",
    credit="Lieblein and Zelen (1956), by way of Lawless (2003)",
    reconstructed=(
        "A variant of the classic sample, with a second 105.84 in place of 68.64. That change gives the"
        " summary in Table 6.1 of Ogunde et al. (2024); use this file only to compare with that paper."
    ),
)
KIAMA = _shipped(
    "kiama_blowhole",
    description="64 waits, in seconds, between eruptions of the Kiama Blowhole on 12 July 1998",
    credit="Jim Irish, University of Technology, Sydney; published in OzDASL",
)

DATASETS = [BEARINGS, KIAMA]
