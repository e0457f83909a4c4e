"""The four data sets. Where the appendix and the thesis's results disagree, the files follow the results."""

from functools import partial

from lawsmith.derivations.sources.tables import shipped

_shipped = partial(shipped, __file__)
_MURTHY = "Murthy, Xie and Jiang (2004)"

KEVLAR = _shipped(
    "kevlar",
    description="Hours that 101 Kevlar 49/epoxy strands lasted at 90% stress",
    credit="Barlow, Toland and Freeman (1984)",
    reconstructed="Table 6.1 lists 92 values. The other nine come from Table 7.4 of Nasiru (2018).",
)
WINDSHIELD_FAILURE = _shipped(
    "windshield_failure",
    description="85 failure times of aircraft windshields, in thousands of hours",
    credit=_MURTHY,
    reconstructed=(
        "The classic sample has 84 values; Table 6.2 splits its 2.823 into 2.82 and 3, and the thesis's"
        " results need that split. Four entries (1.506, 1.914, 2.625, 2.646) follow the classic sample."
    ),
)
AIRCON = _shipped(
    "aircon",
    description="30 intervals, in hours, between failures of an aircraft's air conditioning",
    credit="Usually credited to Proschan (1963)",
)
WINDSHIELD_SERVICE = _shipped(
    "windshield_service",
    description="63 service times of aircraft windshields, in thousands of hours, treated as failures",
    credit=_MURTHY,
    reconstructed=(
        "Table 6.4 lists 62 values. Following the classic sample, 2.3 is dropped and 1.249 and 2.464 are"
        " added. The printed 1.52 and 3.692 stay, where the classic sample has 1.152 and 3.695."
    ),
)

DATASETS = [KEVLAR, WINDSHIELD_FAILURE, AIRCON, WINDSHIELD_SERVICE]
