"""Rows among and below the data that are not observations: totals, means, sources and legends."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from lawsmith.fitting.reading import vocabulary
from lawsmith.fitting.reading.cells import is_number, is_word, readings
from lawsmith.fitting.reading.requests import DataRequest, bare, folded, shown
from lawsmith.fitting.samples import Floats

Row = tuple[int, list[str]]
"""A row's number in its file, and its cells."""

#: So many words are a sentence, and no damaged value.
_SENTENCE = 4
#: More lines of words and numbers than this, and than there are others, are the rows of a table.
_MOST_REMARKS = 4
#: Among this many values, a last one that is the sum or the mean of the others is no chance.
_MANY, _FEW, _ROUNDING = 8, 5, 1e-6


def _label(cell: str) -> str:
    """The words that open a cell, as `mean` in `Mean (h) = 6.07`."""
    return bare(re.split(r"[:=]|\s[-+]?\.?\d", cell.strip(" (\t"))[0].strip())


def _summarises(label: str) -> bool:
    first, _, rest = label.partition(" ")
    of_times = (
        vocabulary.TIME.fullmatch(rest) or rest in ("value", "x") or rest.startswith(("of ", "±", "+/-"))
    )
    return bool(vocabulary.SUMMARY.fullmatch(first if of_times else label))


def is_remark(text: str) -> bool:
    """Whether a line below the data comments on them."""
    words, label = re.findall(r"[^\W\d_]{2,}", text), _label(text)
    opens = (words and vocabulary.REMARK.fullmatch(folded(words[0]))) or text.lstrip()[:1] in "*∗+†‡(["
    summary = _summarises(label) or vocabulary.SHORT_SUMMARY.fullmatch(label)
    return bool(summary or (words and opens) or len(words) >= _SENTENCE or re.match(r"\[\d+ rows", text))


def among_data(lines: Sequence[str]) -> list[int]:
    """The places of the lines that are surely data, among those that hold a number."""
    plain = [i for i, line in enumerate(lines) if not _is_prose(line)]
    if len(lines) - len(plain) > max(len(plain), _MOST_REMARKS) or not plain:
        plain = list(range(len(lines)))
    # A title may hold numbers too, so the first third is passed over.
    return plain[len(plain) // 3 :]


def _is_prose(line: str) -> bool:
    words, numbers = re.findall(r"[^\W\d_]{2,}", line), re.findall(r"\d[\d.]*", line)
    return bool(words) and line.lstrip()[0].isalpha() and is_remark(line) and len(numbers) <= len(words) + 1


def without_footer(rows: list[Row], numeric: Sequence[int], before: int, request: DataRequest) -> list[Row]:
    """The last rows of a table, less its footer. `before` observations came earlier."""
    filled = [row for row in rows if any(map(str.strip, row[1]))]
    end = len(filled)
    while end > 1:
        number, cells = filled[end - 1]
        detached = number > filled[end - 2][0] + 1
        if _is_footer(cells, filled[: end - 1], numeric, before, detached or end < len(filled)):
            end -= 1
        elif end > 2 and _only_cell(cells, is_number) and _only_cell(filled[end - 2][1], _names_summary):
            end -= 2
        else:
            break
    for number, cells in filled[end:]:
        request.skip(number, " ".join(filter(str.strip, cells)))
    return [row for row in rows if end == len(filled) or row[0] < filled[end][0]]


def _only_cell(cells: list[str], test: Callable[[str], bool]) -> bool:
    filled = list(filter(str.strip, cells))
    return len(filled) == 1 and test(filled[0])


def _names_summary(cell: str) -> bool:
    label = _label(cell)
    return not re.search(r"\d", cell) and (
        _summarises(label) or bool(vocabulary.SHORT_SUMMARY.fullmatch(label))
    )


def _is_footer(
    cells: list[str], above: list[Row], numeric: Sequence[int], before: int, set_off: bool
) -> bool:
    words = [(j, cell) for j, cell in enumerate(cells) if cell.strip() and not is_number(cell)]
    if not words:
        return False
    first = next(j for j, cell in enumerate(cells) if cell.strip())
    has_values = any(j < len(cells) and is_number(cells[j]) for j in numeric)
    misplaced = words[0][0] == first and (
        first in numeric or not has_values or len(cells) != len(above[-1][1])
    )
    if misplaced and (is_remark(" ".join(cells)) or (set_off and not has_values and is_word(cells[first]))):
        return True
    for j, cell in words:
        # The level of a factor occurs in other rows too.
        if any(other[j : j + 1] == [cell] for _, other in above):
            continue
        size = before + sum(not any(_summarises(_label(c)) for c in other) for _, other in above)
        is_size = _label(cell) == "n" and any(readings(other).get(".") == size for other in cells)
        short = vocabulary.SHORT_SUMMARY.fullmatch(_label(cell))
        after_summary = any(_summarises(_label(other)) for other in above[-1][1])
        # Labels such as U1, U2, U3 show that Q1 is none of them.
        others = (other[j] for _, other in above if j < len(other))
        stems = {re.sub(r"\d+", "0", c) for c in others if not vocabulary.SHORT_SUMMARY.fullmatch(_label(c))}
        odd = len(stems) == 1 and len(above) >= _FEW and re.sub(r"\d+", "0", cell) not in stems
        odd = odd and "0" in min(stems)
        if _summarises(_label(cell)) or is_size or (short and (after_summary or odd or j in numeric)):
            return True
    return False


def subtotals(columns: Sequence[list[str]]) -> list[int]:
    """The places of the rows that total a group."""
    found: set[int] = set()
    for column in columns:
        if "total" in "".join(column).lower():
            labels = {cell for cell in set(column) if re.fullmatch(r"(.* |sub-?)?total:?", folded(cell))}
            places = [i for i, cell in enumerate(column) if cell in labels]
            # A level such as "total" (of an operation) is as common as the others.
            if _FEW * len(places) <= len(column) and 1 not in np.diff(places):
                found.update(places)
    return sorted(found)


def ends_in_summary(times: Floats, row: int, request: DataRequest) -> bool:
    """Whether the last value is a total or a mean that has no label. In doubt it stays, with a remark."""
    last, others = times[-1], times[:-1]
    if len(others) < _FEW or not last or np.isnan(times).any() or others.min() == others.max():
        return False
    digits = len(f"{abs(last):.10g}".replace(".", "").strip("0"))
    if abs(others.sum() / last - 1) < _ROUNDING**1.5:
        if len(others) < _MANY or last < 3 * others.max():
            request.note(
                "the last value, {last:g}, is the sum of the others; remove it if it is a total", last=last
            )
            return False
        name = "sum"
    elif abs(others.mean() / last - 1) < _ROUNDING and digits > max(len(f"{v:.10g}") for v in others[:200]):
        name = "mean"
    else:
        return False
    said = "row {row} was skipped: its value, {last}, is the {name} of the others"
    request.note(said, row=row, last=shown(f"{last:g}"), name=name)
    return True
