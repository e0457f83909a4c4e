"""Tests of fit, for the terminal and for Jupyter."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from lawsmith.fitting.inference.comparison import Assessment
from lawsmith.fitting.inference.frequencies import LEAST_EXPECTED, ChiSquare, CountCell
from lawsmith.reports.views.sections import Section, figure

DISTANCES = {"ks": "KS", "w": "W", "a": "A", "w_star": "W*", "a_star": "A*"}
_MOST_CELLS = 30
CENSORED_DISTANCES = (
    "The distances are those of the Kaplan-Meier curve, up to the last time, with each time taken on the"
    " probability scale and given any truncation."
)
POOLING = (
    f"Cells are pooled until each expects {LEAST_EXPECTED:g}. Each estimated parameter takes one degree of"
    " freedom."
)


def distance_section(assessments: list[Assessment], complete: bool) -> Section:
    refits = [assessment.bootstrap.replicates for assessment in assessments if assessment.bootstrap]
    shown = list(DISTANCES) if complete else ["ks", "w", "a"]
    tested = ["ks", *shown[-2:]] if refits else []
    header = ["model", *map(DISTANCES.__getitem__, shown), *["KS p naive"] * complete]
    header += [f"{DISTANCES[key]} p bootstrap" for key in tested]
    if complete:
        remedy = f"the bootstrap refits {refits[0]} samples" if refits else "--bootstrap 999 allows for it"
        notes = [
            "W and A are the plain Cramer-von Mises and Anderson-Darling; W* and A* are Chen-Balakrishnan.",
            f"The naive p-value ignores that parameters were estimated, and is too large; {remedy}.",
            "It is from the exact law of KS; R's ks.test takes the asymptotic one for n >= 100 or with ties.",
        ]
    else:
        refitted = f"The bootstrap refits {refits[0]} samples under the same scheme." if refits else ""
        notes = [CENSORED_DISTANCES, refitted or "--bootstrap 999 gives their p-values."]
    rows = []
    for assessment in assessments:
        if assessment.distances:
            test, name = assessment.bootstrap, assessment.fit.label
            p_values = [assessment.ks_p_naive] * complete + [
                test.p_values[k] if test else math.nan for k in tested
            ]
            distances = (figure(getattr(assessment.distances, key), ".4f") for key in shown)
            rows.append([name, *distances, *(figure(p, ".3g") for p in p_values)])
            if test and test.unusable:
                notes.append(f"{name}: {test.unusable} refits failed or were unbounded, and are left out.")
    return Section("Distance from the data", header, rows, notes)


def frequency_rows(tests: Sequence[ChiSquare]) -> list[tuple[CountCell, list[float]]]:
    """The cells of the first test with what each test expects there. A long table is shown pooled."""
    if len(tests[0].cells) > _MOST_CELLS:
        cells = tests[0].pooled
    else:
        cells = max((test.cells for test in tests), key=len)

    def expected(test: ChiSquare, cell: CountCell) -> float:
        return sum(each.expected for each in test.cells if cell.low <= each.low and each.high <= cell.high)

    return [(cell, [expected(test, cell) for test in tests]) for cell in cells]


def frequency_sections(assessments: list[Assessment]) -> Iterator[Section]:
    tests = [test for assessment in assessments if (test := assessment.chi_square)]
    rows = [
        [c.label, f"{c.observed:.0f}", *(figure(v, ".2f") for v in row)] for c, row in frequency_rows(tests)
    ]
    yield Section(
        "Observed and expected counts", ["x", "observed", *(a.fit.label for a in assessments)], rows
    )
    refitted, rows = any(assessment.bootstrap for assessment in assessments), []
    for assessment, test in zip(assessments, tests, strict=True):
        drawn = assessment.bootstrap.p_values.values() if assessment.bootstrap else [math.nan] * refitted
        p_values = [test.p_value, *drawn]
        numbers = [str(len(test.pooled)), figure(test.statistic, ".3f"), str(test.df)]
        rows.append([assessment.fit.label, *numbers, *(figure(p, ".3g") for p in p_values)])
    header = ["model", "cells", "chi-square", "df", "p", *["p bootstrap"] * refitted]
    yield Section("Pearson's chi-square", header, rows, [POOLING])
