"""Tables of descriptive statistics."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import lru_cache

import numpy as np

from lawsmith.derivations.claims.printed import Summary
from lawsmith.derivations.manuscript.numbers.grids import Cells, TextTable
from lawsmith.derivations.manuscript.numbers.headings import descriptive_key
from lawsmith.derivations.manuscript.numbers.pairing import DataFinder
from lawsmith.derivations.manuscript.numbers.placing import doubts, whole
from lawsmith.derivations.manuscript.numbers.samples import MOST_SAMPLES, PrintedSample
from lawsmith.derivations.manuscript.numbers.text import result, value_of
from lawsmith.derivations.manuscript.records import NO_LAW, PlacedClaim

_NAMES = {"n": "size", "min": "minimum", "max": "maximum", "q1": "lower quartile", "q3": "upper quartile"}
_NAMES |= {"sd": "standard deviation", "cv": "coefficient of variation"}
_NAMES |= {key: key for key in ("range", "mean", "median", "variance", "skewness", "kurtosis")}
_CAPTION = re.compile(r"descri|summary|resum|explorat", re.I)
#: A statistic within this share of the sample's own shows that the table is about that sample.
_CLOSE = 0.01

#: By the distance of a number from its heading: the statistic, and the number with its row and column.
_Series = dict[int, dict[str, tuple[str, int, int]]]


def descriptive_claims(table: TextTable, finder: DataFinder) -> Iterator[PlacedClaim]:
    across, down = _series(table.cells), _series(table.columns)
    turned = _breadth(down) > _breadth(across)
    cells, series = (table.columns, down) if turned else (table.cells, across)
    if _breadth(series) < 2:
        return
    parts: defaultdict[int, list[Summary]] = defaultdict(list)
    agreeing, chosen = [], []
    for entries in series.values():
        printed = {key: entry[0] for key, entry in entries.items()}
        _, first, column = next(iter(entries.values()))
        label = " ".join(row[column] for row in cells[:first])
        sample, doubt, agrees = _sample_for(printed, table, label, finder)
        agreeing.append(sample if agrees else None)
        if sample and (agrees or _CAPTION.search(table.caption)):
            chosen.append((entries, sample, doubt, agrees))
    for entries, sample, doubt, _ in chosen:
        # Two columns for one sample hold, say, its statistics and a fitted law's.
        if sum(other is sample and agrees for _, other, _, agrees in chosen) > 1:
            doubt = doubts([doubt, "Several series of the table were taken to be about one sample."])
        rows: defaultdict[int, dict[str, str]] = defaultdict(dict)
        for key, (text, i, j) in entries.items():
            rows[j if turned else i][_as_percent(key, text, sample)] = text
        for row, statistics in rows.items():
            label = f"{sample.data.name}, series {len(parts[row]) + 1}"
            parts[row].append(Summary(label, NO_LAW.subject, sample.data, statistics, doubt=doubt))
    if len(agreeing) == 1 and (chosen or _CAPTION.search(table.caption)):
        finder.note_summary(table, agreeing[0])
    for row, own in sorted(parts.items()):
        keys = [key.removesuffix("_percent") for key in own[0].statistics]
        title = f"the {_NAMES[keys[0]]} of the data" if len(keys) == 1 else "descriptive statistics"
        claim = whole(f"{table.id}.row{row + 1}", own, "data", title, doubts(part.doubt for part in own))
        yield PlacedClaim(claim, table.rows[row].at, None, table.number, table.printed(row))


def _series(cells: Cells) -> _Series:
    found: _Series = {}
    for i, row in enumerate(cells):
        key, start = None, 0
        for j, cell in enumerate(row):
            if (number := result(cell)) and key:
                found.setdefault(j - start, {}).setdefault(key, (number, i, j))
            elif cell.strip("-") and not number:
                key, start = descriptive_key(cell), j
                key = key if key in _NAMES else None
    return found


def _breadth(series: _Series) -> int:
    return max(map(len, series.values()), default=0)


@lru_cache(maxsize=MOST_SAMPLES)
def _landmarks(sample: PrintedSample) -> dict[str, float]:
    """The statistics that have one definition, or nearly so."""
    x = np.array(sample.values)
    with np.errstate(all="ignore"):
        found = {"min": x.min(), "max": x.max(), "range": np.ptp(x), "mean": x.mean(), "median": np.median(x)}
        return {key: float(value) for key, value in (found | {"sd": x.std(ddof=1)}).items()}


def _agreement(printed: Mapping[str, str], sample: PrintedSample) -> int:
    own = _landmarks(sample)
    return sum(_is_close(text, own[key]) for key, text in printed.items() if key in own)


def _is_close(text: str, value: float) -> bool:
    unit = 10.0 ** int(Decimal(text.lstrip("<>")).as_tuple().exponent)
    return abs(value_of(text) - value) <= max(unit, _CLOSE * abs(value))


def _sample_for(
    printed: Mapping[str, str], table: TextTable, label: str, finder: DataFinder
) -> tuple[PrintedSample | None, str, bool]:
    """The sample, any doubt, and whether the numbers bear the choice out."""
    match = finder.match(table, label)
    if not finder.samples:
        return None, "", False
    best = max(finder.samples, key=lambda each: (_agreement(printed, each), each is match.sample))
    agreeing, compared = _agreement(printed, best), len(printed.keys() & _landmarks(best).keys())
    expected = best is match.sample and not match.doubt
    agrees = agreeing > 0 and (2 * agreeing >= compared if expected else agreeing > max(1, compared / 2))
    sample = best if agrees else match.sample
    if sample is None:
        return None, "", False
    count, found = len(sample.values), [table.doubt, sample.doubt]
    if "n" in printed and value_of(printed["n"]) != count:
        found.append(f"The table speaks of {printed['n']} observations, and the {count} printed were used.")
        agrees = False
    elif not agrees:
        found.append(match.doubt or f"The table was taken to be about the {count} values printed near it.")
    return sample, doubts(found), agrees


def _as_percent(key: str, text: str, sample: PrintedSample) -> str:
    """The two forms of the coefficient of variation are a factor of 100 apart."""
    own = _landmarks(sample)
    return "cv_percent" if key == "cv" and abs(value_of(text) * own["mean"]) > 10 * own["sd"] else key
