"""What the labels around each number of a table say: its quantity, and the values of the parameters."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from lawsmith.derivations.manuscript.numbers.grids import TextTable
from lawsmith.derivations.manuscript.numbers.quantities import heading_of
from lawsmith.derivations.manuscript.numbers.text import LETTER, NUMBER, letter, letters, result

#: These head a column of probabilities, of orders or of sample sizes, unless they are parameters.
ARGUMENTS = frozenset("upqrknτ")
_VALUE = rf"{NUMBER}(?:/[1-9]\d{{0,8}})?"
_VALUES = rf"{_VALUE}(?: ?[,;] ?{_VALUE}){{1,11}}"
_LIST = rf"\( ?({LETTER}(?: ?[,;] ?{LETTER}){{1,11}}) ?\)"
#: A letter that is given a list of values, or an expression, has no one value.
_ASSIGNED = re.compile(
    rf"(?<![\w/^*+-])((?:{LETTER} ?= ?){{1,9}})({_VALUE})(?![\d/^√π]|\.\d|(?:[,;]| and| or) ?-?\.?\d)"
)
_ASSIGNED_LIST = re.compile(rf"{_LIST} ?= ?\( ?({_VALUES}) ?\)")
_TUPLE = re.compile(rf"\(? ?({_VALUES}) ?\)?")
_SET_NAME = r"(?:(?:[Ss]et|[Cc]ase|[Cc]aso|S) ?_?(\d|[IVX]{1,4})|([IVX]{1,4}))"
_NEUTRAL = re.compile(
    r"[-↓→ ]*|(?:parame|moment|measure|statisti|estat|estad|medida|mesure|quanti|quarti|cuanti|propert|val)"
    r"[\w ]*",
    re.I,
)


@dataclass(frozen=True)
class Labels:
    #: By letter.
    values: Mapping[str, float] = field(default_factory=dict)
    #: A key of `quantities`, with its order or probability if the heading gives one.
    quantity: tuple[str, float | None] | None = None
    #: Values that are listed without their letters.
    unnamed: tuple[float, ...] = ()
    #: Labels that mean nothing to us, but may name a law.
    unknown: tuple[str, ...] = ()

    def __or__(self, other: Labels) -> Labels:
        values, unnamed = {**self.values, **other.values}, other.unnamed or self.unnamed
        return Labels(values, other.quantity or self.quantity, unnamed, (*self.unknown, *other.unknown)[-3:])


@dataclass(frozen=True)
class LabelledNumber:
    row: int
    printed: str
    labels: Labels
    doubt: str = ""


def _value(text: str) -> float:
    top, _, bottom = text.partition("/")
    return float(top) / float(bottom or 1)


def _values(text: str) -> tuple[float, ...]:
    return tuple(map(_value, re.split("[,;]", text)))


def assigned(text: str) -> dict[str, float]:
    """The letters to which the text gives one value, and no other."""
    pairs = [
        (name, _value(value))
        for names, value in _ASSIGNED.findall(text)
        for name in re.sub("[ _]", "", names).split("=")[:-1]
    ]
    for names, values in _ASSIGNED_LIST.findall(text):
        if len(letters(names)) == len(_values(values)):
            pairs += zip(letters(names), _values(values), strict=True)
    found = dict(pairs)
    several = {name for name, value in pairs if found[name] != value}
    return {name: value for name, value in found.items() if name not in several}


def letter_lists(text: str) -> list[tuple[str, ...]]:
    return [letters(found) for found in re.findall(_LIST, text)]


def _named_sets(text: str) -> dict[str, Labels]:
    """The sets of values that the text names, as in `I: a = 1, b = 2; II: ...`."""
    pieces = re.split(rf"\b{_SET_NAME} ?[:=]", text)
    found = {}
    for first, second, said in zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True):
        listed = _TUPLE.match(said.strip())
        found[first or second] = Labels(assigned(said), unnamed=_values(listed[1]) if listed else ())
    return found


class LabelReader:
    """It goes down the rows once, and keeps for each column what its headings have said so far."""

    def __init__(self, table: TextTable, parameters: Collection[str]) -> None:
        self._table, self._letters = table, {*parameters, *ARGUMENTS}
        self._sets = _named_sets(f"{table.before} {table.caption}")
        width = len(table.cells[0])
        self._above = [Labels()] * width
        #: The letters whose values a column lists, and the label that its blank cells repeat.
        self._keys: list[tuple[str, ...]] = [()] * width
        self._carried: list[Labels | None] = [None] * width
        self._section = Labels()
        #: Columns whose first cell is blank. A label there may stand in the middle of its rows.
        self._late: set[int] = set()
        self._headed: set[int] = set()

    def numbers(self) -> list[LabelledNumber]:
        found: list[LabelledNumber] = []
        for i, row in enumerate(self._table.cells):
            if self._is_row_of_values(row):
                continue
            if any(result(cell) and not key for cell, key in zip(row, self._keys, strict=True)):
                found += self._body(i, row)
                self._headed = set()
            else:
                self._heading(row)
        if any(self._carried[j] for j in self._late):
            doubt = "A label was taken to hold for the blank cells below it, not for those above."
            return [replace(number, doubt=doubt) for number in found]
        return found

    def _key(self, cell: str) -> tuple[str, ...]:
        cell = cell.strip("↓→ ")
        names = letters(cell) or (letter(cell) or "",)
        return names if set(names) <= self._letters else ()

    def _labels(self, cell: str, key: tuple[str, ...] = ()) -> Labels:
        if listed := _TUPLE.fullmatch(cell):
            values = _values(listed[1])
            return (
                Labels(dict(zip(key, values, strict=True)))
                if len(key) == len(values)
                else Labels(unnamed=values)
            )
        if len(key) == 1 and re.fullmatch(f"{_VALUE} ?%?", cell):
            return Labels({key[0]: _value(cell.rstrip("% ")) / (100 if "%" in cell else 1)})
        if values_given := assigned(cell):
            return Labels(values_given)
        if (name := re.fullmatch(_SET_NAME, cell)) and (name[1] or name[2]) in self._sets:
            return self._sets[name[1] or name[2]]
        if quantity := heading_of(cell):
            return Labels(quantity=quantity)
        return Labels() if _NEUTRAL.fullmatch(cell) else Labels(unknown=(cell,))

    def _is_row_of_values(self, row: Sequence[str]) -> bool:
        """Take in a row such as `α | 0.5 | 1 | 2`, which gives each column a value."""
        first = next((j for j, cell in enumerate(row) if re.fullmatch(_VALUE, cell)), 0)
        if not first:
            return False
        corner = [self._key(part) for part in row[first - 1].split("/")]
        spanning = self._keys[first] if all(key == self._keys[first] for key in self._keys[first:]) else ()
        if spanning and first in self._headed:
            self._keys[:first] = [self._key(cell) or self._keys[j] for j, cell in enumerate(row[:first])]
            key = spanning
        elif all(corner) and len(corner) <= 2:
            key = corner[-1]
            self._keys[:first] = [*map(self._key, row[: first - 1]), corner[0] if len(corner) == 2 else ()]
        else:
            return False
        given = Labels()
        for j in range(first, len(row)):
            given = self._labels(row[j], key) if row[j] else given
            self._above[j], self._keys[j] = self._above[j] | given, ()
        return True

    def _heading(self, row: Sequence[str]) -> None:
        if not any(row[1:]) and not self._key(row[0]):
            labels = self._labels(row[0])
            self._section = replace(self._section, unknown=()) | labels
            return
        last, own = "", set()
        for j, cell in enumerate(row):
            if cell:
                own.add(j)
            elif j in self._headed or not last:
                continue
            last = cell or last
            self._keys[j] = self._key(last)
            labels = Labels() if self._keys[j] else self._labels(last)
            # Under "Mean", a heading such as "Approximate" makes it another quantity.
            kept = None if labels.unknown else self._above[j].quantity
            unknown = () if labels.quantity else self._above[j].unknown
            self._above[j] = replace(self._above[j], quantity=kept, unknown=unknown) | labels
        self._headed |= own

    def _body(self, i: int, row: Sequence[str]) -> Iterator[LabelledNumber]:
        left, started = Labels(), False
        for j, cell in enumerate(row):
            number = None if self._keys[j] else result(cell)
            if number:
                self._carried[j], started = None, True
                yield LabelledNumber(i, number, self._section | self._above[j] | left)
            elif cell:
                labels = self._labels(cell, self._keys[j])
                # After the first number, an odd cell is a missing value and no label.
                if started and not self._keys[j] and not (labels.values or labels.quantity):
                    continue
                if labels.unknown:
                    left = replace(left, quantity=None)
                self._carried[j] = labels
                left |= labels
            elif carried := self._carried[j]:
                left |= carried
            elif not started:
                self._late.add(j)
