"""The data sets that a manuscript prints: in its text, in tables and in program listings."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, groupby, pairwise
from math import isqrt

from lawsmith.derivations.claims.printed import Dataset
from lawsmith.derivations.manuscript.blocks import Block, Heading, Listing, PrintedTable
from lawsmith.derivations.manuscript.numbers.grids import NEARBY, Cells, TextTable
from lawsmith.derivations.manuscript.numbers.runs import CENSORED, runs_in
from lawsmith.derivations.manuscript.numbers.text import NUMBER

#: A shorter run is more often a list of sample sizes or of citations. A longer one is not read.
FEWEST_VALUES, MOST_VALUES = 8, 20_000
#: Later samples are not read.
MOST_SAMPLES = 100
#: The characters before a run that must speak of data, and those that may say that it is something else.
_INTRODUCTION, _LEAD = 600, 80

_DATA = re.compile(
    r"data|dados|datos|donnees|observ|sample|amostra|muestra|echantillon|times|tempos|tiempos|temps|values"
    r"|valores|valeurs|measure|record|strength",
    re.I,
)
_NO_DATA = re.compile(
    r"covarian|matri[xzc]|hessian|sample sizes|tamanhos|tamanos|tailles|(?:\bn ?=|\^-1 ?=|\[) ?$", re.I
)
_RESULTS = re.compile(r"moment|quantil|cuantil|estima|covarian|matri[xzc]|critical", re.I)
_VECTOR = re.compile(r"(?<![\w.])c\(([^()]*)\)")
_FREQUENCY = re.compile(r"^(?:obs|freq|frec|effectif|counts?$|[fno]_?[ixk]?$)|observ", re.I)
_NOT_COUNTED = re.compile(r"expect|esperad|attendu|cumul|relativ|fitted", re.I)
_CLASS = re.compile(r"(>=? ?)?(\d{1,6})( ?\+| or more)?")
_STATED_SIZE = re.compile(r"\bn ?= ?(\d{1,6})\b|(?<![\w.,/-])(\d{1,6}) [a-z]{3}", re.I)


@dataclass(frozen=True, eq=False)
class PrintedSample:
    #: The index of the block in which it starts.
    place: int
    data: Dataset
    #: The text that introduces it.
    words: str
    #: Why these may not be the values that the author used.
    doubt: str = ""

    @property
    def values(self) -> tuple[float, ...]:
        return self.data.values or ()


#: A place, values, the text that introduces them, and any doubt.
_Found = tuple[int, tuple[float, ...], str, str]


def samples_in(
    blocks: Sequence[Block], texts: Sequence[str], tables: Sequence[TextTable]
) -> list[PrintedSample]:
    found = [*_in_text(blocks, texts), *(each for table in tables for each in _in_table(table))]
    samples: dict[tuple[float, ...], PrintedSample] = {}
    for place, values, words, doubt in sorted(found, key=lambda each: each[0]):
        if not FEWEST_VALUES <= len(values) <= MOST_VALUES or len(samples) == MOST_SAMPLES:
            continue
        key = tuple(sorted(values))
        if known := samples.get(key):
            samples[key] = replace(known, words=f"{words} {known.words}"[-2 * NEARBY :])
        else:
            # The name has no line in it, so that an edit elsewhere leaves cached verdicts valid.
            data = Dataset(f"sample {len(samples) + 1}", None, f"{len(values)} printed values", values=values)
            samples[key] = PrintedSample(place, data, words, doubt or _miscounted(len(values), words))
    return list(samples.values())


def _in_text(blocks: Sequence[Block], texts: Sequence[str]) -> Iterator[_Found]:
    def kind(place: int) -> type | None:
        block = blocks[place]
        return type(block) if isinstance(block, Heading | PrintedTable | Listing) else None

    words = ""
    for which, group in groupby(range(len(blocks)), kind):
        places = list(group)
        if which is None:
            text = " ".join(texts[place] for place in places)
            starts, end = [0, *accumulate(len(texts[place]) + 1 for place in places)], 0
            for run in runs_in(text):
                if len(run.values) < FEWEST_VALUES:
                    continue
                # Of two lists with few words between them, the second is introduced as the first was.
                follows = end > 0 and not words and run.start - end < _LEAD
                words, end = f"{words} {text[end : run.start]}"[-NEARBY:], run.end
                said = follows or _DATA.search(words[-_INTRODUCTION:])
                if said and not _NO_DATA.search(words[-_LEAD:]) and _looks_observed(run.values):
                    yield places[bisect_right(starts, run.start) - 1], run.values, words, run.doubt
                    words = ""
            words = f"{words} {text[end:]}"[-NEARBY:]
        elif which is Listing:
            yield from (found for place in places for found in _in_listing(blocks[place], place, words))
        else:
            words = texts[places[-1]][-NEARBY:]


def _in_listing(block: Block, place: int, words: str) -> Iterator[_Found]:
    assert isinstance(block, Listing)
    text = re.sub("#.*", "", block.text)
    vectors = []
    for found in _VECTOR.finditer(text):
        items = [item.strip().lower().removesuffix("l") for item in found[1].split(",")]
        if len(items) >= FEWEST_VALUES and all(re.fullmatch(NUMBER, item) for item in items):
            vectors.append((found, tuple(map(float, items))))
    # A vector of two values beside the times says which were seen.
    flags = {len(values) for _, values in vectors if len(set(values)) <= 2}
    for found, values in vectors:
        lead = text[max(found.start() - _LEAD, 0) : found.start()].rpartition("\n")[2].strip()
        after = text[found.end() : found.end() + _LEAD].lstrip(" ")[:1]
        name = re.fullmatch(r"([\w.]*) *(?:<-|=)?", lead)
        doubt = CENSORED if len(values) in flags else ""
        if not name or after not in "\n;":
            doubt = "The listing computes with these values, and they were taken as they stand."
        if _looks_observed(values) and not (name and name[1].lower() in ("n", "ns", "sizes")):
            yield place, values, f"{words} {name[1] if name else ''}", doubt


def _in_table(table: TextTable) -> Iterator[_Found]:
    words = f"{table.before[-_INTRODUCTION:]} {table.caption}"
    for cells in (table.cells, table.columns):
        if counted := _frequencies(cells):
            yield table.place, counted[0], words, counted[1]
            return
    # A title may span the first row.
    titled = sum(map(bool, table.cells[0])) == 1 and re.search("[A-Za-z]{3}", "".join(table.cells[0]))
    text = "; ".join(cell for row in table.cells[1 if titled else 0 :] for cell in row if cell.strip("-"))
    run = next(runs_in(text), None)
    if not run or run.start or text[run.end :].strip(" ,;.^+*") or _RESULTS.search(table.caption):
        return
    if _looks_observed(run.values):
        lines = [line for line in (table.cells[0], table.columns[0]) if len(line) > 3]
        numbered = any(list(line) == [str(i + 1) for i in range(len(line))] for line in lines)
        doubt = "Every number in the table of data was taken as an observation." if numbered else ""
        yield table.place, run.values, words, run.doubt or table.doubt or doubt


def _frequencies(cells: Cells) -> tuple[tuple[float, ...], str] | None:
    """The observations, if the first column has whole values and one other has their counts."""
    body = [(found, row) for row in cells if (found := _CLASS.fullmatch(row[0]))]
    top = next((i for i, row in enumerate(cells) if _CLASS.fullmatch(row[0])), 0)
    if len(body) < 3 or not top:
        return None
    heads = [" ".join(row[j] for row in cells[:top]).strip() for j in range(len(cells[0]))]
    counted = [
        j
        for j, head in enumerate(heads)
        if j and _FREQUENCY.search(head) and not _NOT_COUNTED.search(head)
        if all(re.fullmatch(r"\d{1,6}", row[j]) for _, row in body)
    ]
    classes = [int(found[2]) for found, _ in body]
    if len(counted) != 1 or any(a >= b for a, b in pairwise(classes)):
        return None
    counts = [int(row[counted[0]]) for _, row in body]
    if sum(counts) > MOST_VALUES:
        return None
    doubt = ""
    if any(found[1] or found[3] for (found, _), count in zip(body, counts, strict=True) if count):
        doubt = "The open class of the frequency table was taken as its lowest value."
    elif any(re.search(r"\d", row[0]) and row[counted[0]].isdigit() for row in cells[top + len(body) :]):
        doubt = "A class of the frequency table that spans several values was left out."
    elif classes[0] == 1 and heads[0].lower().strip(". ") in ("i", "no", "index", "unit", "item"):
        return None
    return tuple(float(c) for c, count in zip(classes, counts, strict=True) for _ in range(count)), doubt


def _looks_observed(values: Sequence[float]) -> bool:
    """False for even steps, for flags and for a symmetric matrix."""
    side = isqrt(len(values))
    if side**2 == len(values) and all(
        values[i * side + j] == values[j * side + i] for i in range(side) for j in range(i)
    ):
        return False
    return len(set(values)) > 2 and len({round(b - a, 9) for a, b in pairwise(values)}) > 1


def _miscounted(count: int, words: str) -> str:
    found = _STATED_SIZE.findall(words[-_INTRODUCTION:])
    # A number before a noun is a size only if it is near the count.
    stated = [int(n or other) for n, other in found if n or count / 2 <= int(other) <= 2 * count]
    if not stated or count in stated:
        return ""
    return f"The text speaks of {stated[-1]} observations, and the {count} that it prints were used."
