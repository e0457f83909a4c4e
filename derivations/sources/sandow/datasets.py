"""The eleven data sets of Appendix B."""

from functools import partial

from lawsmith.derivations.sources.tables import shipped

_shipped = partial(shipped, __file__)

DATASETS = [
    _shipped(
        "analgesic",
        "Minutes to relief for 20 patients given an analgesic",
        "Gross and Clark (1975), via Oguntunde et al. (2017)",
    ),
    _shipped(
        "roofing",
        "Coating weights of 72 iron sheets, as listed; Table 13 follows if 45.5 is replaced by 45.3",
        "Rao and Mbwambo (2019)",
    ),
    _shipped(
        "dialysis",
        "Times to a catheter infection for 38 dialysis patients, 12 of them right-censored",
        "McGilchrist and Aisbett (1991), via Lawless (2003)",
    ),
    _shipped(
        "bank",
        "Minutes waited by 100 customers of a bank",
        "Ghitany, Atieh and Nadarajah (2008), via Oguntunde et al. (2017)",
        "The appendix shows the air-conditioning values in this place. These come from public copies of the"
        " classic set, and reproduce the printed range, variance and competitors' log-likelihoods.",
    ),
    _shipped(
        "skinfolds",
        "Sums of skin folds of 202 athletes at the Australian Institute of Sport",
        "Telford and Cunningham (1991), via Alzaatreh et al. (2016)",
    ),
    _shipped(
        "height",
        "Heights of 126 students in inches, as listed; Table 16 suggests slightly different values",
        "Cruz-Medina (2001)",
    ),
    _shipped(
        "kevlar",
        "Fatigue lives of 76 Kevlar 373/epoxy strands, as listed; the printed skewness and kurtosis follow if"
        " 1.7630 is replaced by 1.7930",
        "Barlow, Toland and Freeman (1984), via Oguntunde (2017)",
    ),
    _shipped(
        "aircon",
        "30 times between failures of an aircraft's air conditioning",
        "Proschan (1963), via Nasiru (2018)",
    ),
    _shipped(
        "bearings",
        "Millions of revolutions endured by 24 ball bearings",
        "Lieblein and Zelen (1956), via Ghosh (2013)",
        "The scan keeps only fragments. 23 values come from public copies of the classic set; the 24th, a"
        " second 54.12, is inferred from the mean and variance in Table 19.",
    ),
    _shipped(
        "aluminum",
        "Fatigue lives of 101 coupons of 6061-T6 aluminium",
        "Birnbaum and Saunders (1969), via Jamal (2017)",
    ),
    _shipped(
        "treatment",
        "Survival times of 30 patients on a new treatment, 24 of them right-censored",
        "Peat and Barton (2005)",
    ),
]
