"""The data sets. The thesis prints no observations, so each file comes from a public copy that
reproduces the printed range, skewness, kurtosis or log-likelihood. None is censored."""

from functools import partial

from lawsmith.derivations.claims.printed import Dataset
from lawsmith.derivations.sources.tables import shipped

_shipped = partial(shipped, __file__)

DATASETS = [
    _shipped(
        "glass_fibres",
        "Strengths of 63 glass fibres, each 1.5 cm long.",
        "Smith and Naylor (1987), measured at the UK National Physical Laboratory",
        "The largest value is 2.24. The thesis quotes 2.40, but its statistics follow from 2.24.",
    ),
    _shipped(
        "turbochargers",
        "Times to failure of 40 turbochargers, in thousands of hours.",
        "Xu, Xie, Tang and Ho (2003)",
    ),
    _shipped(
        "milk_production",
        "Milk yields of 107 Sindi cows, rescaled to the unit interval.",
        "Brito (2009); Cordeiro and Brito (2012); copy from the R package DataSetsUni",
    ),
    _shipped(
        "ghana_unemployment",
        "Ghana's yearly unemployment rate in per cent, 1991 to 2021 (31 values).",
        "World Bank, from modelled estimates of the International Labour Organization",
        "Rounded to two decimals, which reproduces the printed skewness and kurtosis.",
    ),
    _shipped(
        "bladder_cancer",
        "Months of remission of 128 patients with bladder cancer.",
        "Lee and Wang (2003); copy from the R package DataSetsUni",
    ),
    _shipped(
        "tax_revenue",
        "The 100 values that the thesis calls tax revenues.",
        "Nichols and Padgett (2006); copy from the R package DataSetsUni",
        "Matched by the printed statistics: these are Nichols and Padgett's breaking stresses of carbon"
        " fibres with 2.68 in place of one 3.68, and not the 59 Egyptian monthly tax revenues.",
    ),
    _shipped(
        "minneapolis_precipitation",
        "Precipitation in Minneapolis and St Paul in 30 Marches, in inches.",
        "Hinkley (1977)",
    ),
    _shipped(
        "kevlar_epoxy",
        "Hours to rupture of 101 Kevlar 49/epoxy strands under 90% stress.",
        "Barlow, Toland and Freeman (1984); copy from the R package DataSetsUni",
        "The copy's values are divided by 100 to match the printed range.",
    ),
    _shipped(
        "body_fat_arms",
        "Proportion of fat in the arms of 298 people, with age in years, bmi, and sex (0 female, 1 male).",
        "Petterle, Bonat, Scarpin, Jonasson and Borba (2020); copy from the R package unitregTMB",
    ),
    Dataset(
        "ghana_temperature",
        None,
        "Yearly maximum temperatures at one place in northern Ghana, 1970 to 2020 (51 values).",
        "Global Climate Monitor",
    ),
    Dataset(
        "diabetes",
        None,
        "Survival times of 40 men with diabetes, and the duration of the disease in years.",
        "Lee and Wang (2003)",
    ),
]
