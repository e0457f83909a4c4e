"""Tables of a law's moments, quantiles and the like, by the values of its parameters."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby

import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.derivations.claims import AnyReading, Statement
from lawsmith.derivations.claims.printed import Cell, Table
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.manuscript.numbers.grids import TextTable
from lawsmith.derivations.manuscript.numbers.headings import descriptive_key
from lawsmith.derivations.manuscript.numbers.names import LawIndex, borrowed, letters_of, model_of
from lawsmith.derivations.manuscript.numbers.placing import doubts, whole
from lawsmith.derivations.manuscript.numbers.quantities import (
    HIGHEST_ORDER,
    NEED_ARGUMENT,
    QuantityMeaning,
    in_caption,
    meanings_of,
)
from lawsmith.derivations.manuscript.numbers.settings import (
    LabelledNumber,
    LabelReader,
    assigned,
    letter_lists,
)
from lawsmith.derivations.manuscript.numbers.text import letter, letters
from lawsmith.derivations.manuscript.records import Call, FoundLaw, PlacedClaim

#: Each number is an integral to be judged. The rows after so many numbers of one table are not read.
MOST_NUMBERS = 1000
_OF_SOMETHING_ELSE = re.compile(
    r"order statistic|estatisticas? de ordem|record|residual|approximat|aproxima|estimat|estimad|fitted"
    r"|empiric|posterior|sampl(?:e|ing)|\b(?:t?l|lq)-moment|cumulative|relative"
    r"|(?:incomplete|conditional|weighted|factorial|inverse|negative) moment|momentos (?:incomp|fa|cond)",
    re.I,
)
_BY_QUANTILES = re.compile(r"bowley|galton|moors|[qc]ua[nr]ti[ls]|octile", re.I)
_OF_MOMENTS = ("mean", "variance", "sd", "moment", "either_moment")
_TOPICS = {"quantile": "quantile", "median": "quantile"} | dict.fromkeys(
    ("shannon", "renyi", "tsallis"), "entropy"
)


@dataclass(frozen=True)
class _TableValue:
    row: int
    printed: str
    law: FoundLaw
    key: str
    argument: Expr
    at: Mapping[str, float]
    doubt: str


def value_claims(table: TextTable, index: LawIndex) -> Iterator[PlacedClaim]:
    reader = _ValueReader(table, index)
    found = [value for number in reader.numbers[:MOST_NUMBERS] if (value := reader.value(number))]
    keys = {value.key for value in found}
    by_quantiles = bool(_BY_QUANTILES.search(f"{table.before} {table.words}"))
    by_quantiles = by_quantiles or "quantile" in keys or keys.isdisjoint(_OF_MOMENTS)
    unread = reader.numbers[MOST_NUMBERS].row if len(reader.numbers) > MOST_NUMBERS else None
    for row, values in groupby(found, lambda value: value.row):
        if row != unread and (claim := _row_claim(table, row, list(values), by_quantiles)):
            yield claim


class _ValueReader:
    def __init__(self, table: TextTable, index: LawIndex) -> None:
        self.table, self.index = table, index
        self.quantity, self.named = in_caption(table.caption), index.mentioned(table.caption)
        self.in_caption, self.in_prose = assigned(table.caption), assigned(table.before)
        # The order of an entropy may have any letter.
        heads = [name for row in table.cells[:2] for cell in row if (name := letter(cell))]
        orders = heads if re.search("renyi|tsallis", table.words, re.I) else []
        self.numbers = LabelReader(table, {*index.letters, *orders}).numbers()
        in_cells = [found for row in table.cells for cell in row if (found := letters(cell))]
        self.lists = [*in_cells, *letter_lists(table.words), *reversed(letter_lists(table.before))]
        other = _OF_SOMETHING_ELSE.search(table.caption)
        said = f"The values were taken as the law's own, though the caption says '{other and other[0]}'."
        self.doubt = doubts([table.doubt, said if other else ""])
        acronyms = re.findall(r"\b(?![IVX]+\b)[A-Z][a-z-]{0,3}[A-Z][\w-]*", table.caption)
        self.strange = [word for word in acronyms if not descriptive_key(word)] if not self.named else []

    def value(self, number: LabelledNumber) -> _TableValue | None:
        labels, found = number.labels, [self.doubt, number.doubt]
        named = [law for label in labels.unknown for law in self.index.labelled(label)]
        unknown = [label for label in labels.unknown if not self.index.labelled(label)]
        key, argument = labels.quantity or (None if unknown else self.quantity, None)
        own = dict(labels.values)
        order = next((names for names in self.lists if len(names) == len(labels.unnamed)), ())
        own |= dict(zip(order, labels.unnamed, strict=False))
        unnamed = () if order else labels.unnamed
        given = self.in_caption | own
        law, doubt = self._law(named or self.named, given, len(unnamed))
        if key is None or law is None or not (given or unnamed):
            return None
        found += [doubt, borrowed(law)]
        names = letters_of(law)
        absent = [name for name in names if name not in given]
        if unnamed:
            given |= dict(zip(absent, unnamed, strict=True))
            found.append(f"The listed values were taken as those of {', '.join(absent)}, in this order.")
        elif absent:
            given |= {name: self.in_prose[name] for name in absent}
            found.append(f"The value of {', '.join(absent)} was taken from the text before the table.")
        spare = {name: value for name, value in given.items() if name not in names}
        if key in NEED_ARGUMENT and argument is None and len(spare) == 1 and "n" not in spare:
            argument = spare.popitem()[1]
        if "n" in spare or not _is_sound(key, argument):
            return None
        found += [f"The value of {name} was taken to play no part." for name in spare]
        found += [f"The label '{label}' was taken to play no part." for label in unknown]
        exact = None if argument is None else sp.Rational(*_ratio(argument))
        at = {name: given[name] for name in names}
        return _TableValue(number.row, number.printed, law, key, exact, at, doubts(found))

    def _law(
        self, named: Sequence[FoundLaw], given: Mapping[str, float], unnamed: int
    ) -> tuple[FoundLaw | None, str]:
        def absent(law: FoundLaw) -> set[str]:
            return set(letters_of(law)) - given.keys()

        used = {law: len(given.keys() & set(letters_of(law))) for law in self.index.laws}
        # A caption may name the baseline of the law whose parameters the table lists.
        named = [law for law in named if used[law] == max(used.values())]
        able = [
            law
            for law in named or self.index.laws
            if (len(absent(law)) == unnamed if unnamed else absent(law) <= self.in_prose.keys())
        ]
        if not able:
            return None, ""
        most = max(used[law] for law in able)
        able = [law for law in able if used[law] == most]
        law = self.index.main if self.index.main in able else able[0]
        assert law is not None
        rivals = [other for other in able if other is not law and other.printed]
        sure = len(able) == 1 if named else law is self.index.main and not rivals
        # A caption that names a law which we do not know may be about another with the same letters.
        sure = sure and bool(named or not self.strange or not (law.aliases or law.outer))
        return law, "" if sure else f"The table was taken to be about {law.name}, which has its letters."


def _ratio(value: float) -> tuple[int, int]:
    return round(value * 10**12), 10**12


def _is_sound(key: str, argument: float | None) -> bool:
    if argument is None:
        return key not in NEED_ARGUMENT
    if key == "quantile":
        return 1e-9 < argument < 1
    return 0 < argument <= HIGHEST_ORDER and (key in ("renyi", "tsallis") or argument.is_integer())


@lru_cache(maxsize=512)
def _quantity(law: FoundLaw, key: str, meaning: QuantityMeaning, argument: Expr) -> tuple[Expr, list[Call]]:
    calls = [Call(law, meaning.attribute, None if argument is None else (argument,))]
    if meaning.attribute == "central_moment" and argument == 1:
        # A table of central moments starts with the mean.
        calls = [Call(law, "mean")]
    value = meaning.then(calls[0].value)
    if key == "cv":
        calls.append(Call(law, "mean"))
        value /= calls[1].value
    return value, calls


def _row_claim(
    table: TextTable, row: int, values: Sequence[_TableValue], by_quantiles: bool
) -> PlacedClaim | None:
    """The cells of one meaning make one part. Each heading of several meanings makes another."""
    groups: dict[tuple[FoundLaw, str], list[_TableValue]] = {}
    for value in values:
        several = len(meanings_of(value.key, by_quantiles)) > 1
        groups.setdefault((value.law, value.key if several else ""), []).append(value)
    parts: list[Statement] = []
    calls: list[Call] = []
    for (law, key), own in groups.items():
        if not (made := model_of(law)):
            continue
        model, names = made
        doubt, readings = doubts(value.doubt for value in own), []
        for choice in range(len(meanings_of(own[0].key, by_quantiles))):
            cells = []
            for value in own:
                meaning = meanings_of(value.key, by_quantiles)[choice]
                try:
                    quantity, used = _quantity(law, value.key, meaning, value.argument)
                except InputError:
                    return None
                calls += used
                label = meaning.name + ("" if value.argument is None else f" {float(value.argument):g}")
                at = {names[name]: number for name, number in value.at.items()}
                cells.append(Cell(label, quantity, at, value.printed))
            readings.append(Table(meaning.name if key else law.name, model, cells, doubt=doubt))
        parts.append(AnyReading(readings[0].id, model, readings, doubt=doubt) if key else readings[0])
    if not parts:
        return None
    listed = ", ".join(dict.fromkeys(meanings_of(value.key, False)[0].name for value in values))
    topic, doubt = _TOPICS.get(values[0].key, "moment"), doubts(part.doubt for part in parts)
    claim = whole(f"{table.id}.row{row + 1}", parts, topic, f"printed values: {listed}", doubt)
    at_row, distinct = table.rows[row].at, tuple(dict.fromkeys(calls))
    return PlacedClaim(claim, at_row, calls[0].law, table.number, table.printed(row), distinct)
