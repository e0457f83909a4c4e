"""The six data sets that the thesis prints, and two variants that reproduce its fits more closely."""

from functools import partial

from lawsmith.derivations.sources.tables import shipped

_shipped = partial(shipped, __file__)

yarn = _shipped(
    "yarn",
    "Cycles until 100 lengths of yarn broke under 2.3% strain",
    "Quesenberry and Kent (1982); as in Nasiru (2018), Table 4.3",
)
yarn_284 = _shipped(
    "yarn_284",
    yarn.description,
    yarn.credit,
    "The 80th value is 284, not the printed 289. The printed log-likelihoods agree better with 284.",
)
appliances = _shipped(
    "appliances",
    "Lifetimes of 36 appliances on an automatic test",
    "Lawless (1982); as in Nasiru (2018), Table 4.7",
)
aircraft = _shipped(
    "aircraft",
    "30 times between failures of the air conditioning of one aircraft",
    "Proschan (1963), through Linhart and Zucchini (1986); as in Nasiru (2018), Table 5.3",
)
aircraft_29 = _shipped(
    "aircraft_29",
    "The first 29 of the air conditioning failure times",
    aircraft.credit,
    "The last value, 95, is dropped. The printed log-likelihoods and BIC then follow from the estimates.",
)
precipitation = _shipped(
    "precipitation",
    "Inches of March precipitation at Minneapolis/St Paul in 30 years",
    "Hinkley (1977); as in Nasiru (2018), Table 5.7",
)
aluminum = _shipped(
    "aluminum",
    "Fatigue lives of 101 coupons of 6061-T6 aluminium",
    "Birnbaum and Saunders (1969); as in Nasiru (2018), Table 6.3",
)
kevlar = _shipped(
    "kevlar",
    "Hours until 101 Kevlar 49/epoxy strands broke at 90% stress",
    "Barlow, Toland and Freeman (1984); as in Nasiru (2018), Table 7.4",
)

DATASETS = [yarn, yarn_284, appliances, aircraft, aircraft_29, precipitation, aluminum, kevlar]
