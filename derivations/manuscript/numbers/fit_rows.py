"""What a table of fits prints for each model, before any law or data set is chosen."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from lawsmith.derivations.manuscript.numbers.grids import Cells, TextTable
from lawsmith.derivations.manuscript.numbers.headings import fit_key
from lawsmith.derivations.manuscript.numbers.pairing import rank_in
from lawsmith.derivations.manuscript.numbers.text import LETTER, RESULT, letter, letters, result

#: A number, with any letter before it and any number in brackets after it.
_ENTRY = re.compile(
    rf"(?:({LETTER}) ?= ?)?({RESULT})(?: ?[(\[] ?({RESULT}) ?[)\]]| ?± ?({RESULT}))?\*?[ ,;]*"
)
_BRACKETED = re.compile(rf"[(\[] ?({RESULT}) ?[)\]]")
_WITH_BRACKETS = re.compile(r"([^()]+?) ?\(([^()]*)\)")
_OTHER_METHOD = re.compile(
    r"(?:[ow]?lss?|cvm|cm|r?t?ad|mps|pc|mom|mm|lm)(?:es?)?|.*(?:bayes|least.squares|moments|spacing|percentile).*",
    re.I,
)
_LIKELIHOOD_METHOD = re.compile(r"ml|maximum.likelihood|maxima verossimilhanca", re.I)
_NO_STATISTIC = ("estimate", "error", "parameter", "model")
#: Beside a column of errors, these letters head the Wald tests.
_OF_TESTS = ("z", "Z", "t", "p")
#: The head of a column of estimates is its letter after this mark.
_OF = "="


@dataclass(eq=False)
class PrintedFit:
    #: The model's name, and the letters that follow it in brackets.
    label: str
    listed: tuple[str, ...]
    #: What the row, or a row above it, says of the data and of a method other than maximum likelihood.
    data: str
    method: str
    #: The row and column of its first number.
    start: tuple[int, int]
    #: By letter, or by a count from "#0" on where no letter is printed.
    estimates: dict[str, str] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)
    statistics: dict[str, str] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)


def fits_in(table: TextTable, parameters: Collection[str]) -> tuple[list[PrintedFit], bool]:
    """The fits, and whether the models stand in columns."""
    across, down = (_FitReader(cells, parameters).fits() for cells in (table.cells, table.columns))

    def is_name(label: str) -> bool:
        """Read the wrong way, a table has headings in the place of its models' names."""
        return label not in parameters and (not label.islower() if len(label) == 1 else not fit_key(label))

    def size(fits: Sequence[PrintedFit]) -> int:
        return sum(len(fit.estimates) + len(fit.statistics) for fit in fits if is_name(fit.label))

    return (down, True) if size(down) > size(across) else (across, False)


def _entries(cell: str) -> list[re.Match[str]]:
    """Empty unless the cell holds nothing but numbers."""
    found: list[re.Match[str]] = []
    while entry := _ENTRY.match(cell, found[-1].end() if found else 0):
        found.append(entry)
    return found if found and found[-1].end() == len(cell) else []


class _FitReader:
    def __init__(self, cells: Cells, parameters: Collection[str]) -> None:
        self._cells, self._parameters = cells, parameters
        self._heads = [""] * len(cells[0])
        self._found: list[PrintedFit] = []
        self._label = self._data = self._method = ""
        self._current: PrintedFit | None = None
        #: The letter of the latest estimate, whose error may follow.
        self._last = ""

    def fits(self) -> list[PrintedFit]:
        for i, row in enumerate(self._cells):
            numeric = [bool(_entries(cell) or _BRACKETED.fullmatch(cell)) for cell in row]
            if any(numeric):
                self._body(i, row, numeric.index(True))
            else:
                self._heading(row)
        found = [fit for fit in self._found if fit.estimates or fit.statistics]
        if found and not found[0].label and any(fit.label for fit in found):
            for fit in found:
                fit.doubts.append("A model's name was taken to stand in the first of its rows.")
        return found

    def _head(self, cell: str, previous: str) -> str:
        name, key = letter(cell), fit_key(cell)
        if previous == "ks" and (key == "ks_p" or name == "p"):
            return "ks_p"
        if name in _OF_TESTS and name not in self._parameters and "error" in self._heads:
            return "?"
        if name and (name in self._parameters or not key):
            return "ks?" if name in ("D", "K") and name not in self._parameters else _OF + name
        if key == "ks_p":
            # A p-value elsewhere may belong to any test.
            return key if re.search("k-?s", cell, re.I) else "?"
        if not key and (parts := _WITH_BRACKETS.fullmatch(cell)):
            first, second = self._head(parts[1], ""), fit_key(parts[2])
            return first if second == "error" else "?"
        return "ks+p" if key is None and re.match(r"k-?s ?\(p", cell, re.I) else key or "?"

    def _heading(self, row: Sequence[str]) -> None:
        if not any(cell.strip("-() ") for cell in row[1:]):
            self._labelled(row[:1])
            return
        previous = ""
        for j, cell in enumerate(row):
            if re.fullmatch(r"k-?s ?\(p[\w -]*\)", cell, re.I):
                self._heads[j] = previous = "ks+p"
            elif cell:
                head = self._head(cell, previous)
                # Under "KS" may stand "Statistic" and "p-value".
                kept = cell.lower().startswith("stat") and self._heads[j]
                self._heads[j] = previous = kept or head
            elif previous == "estimate" and not self._heads[j]:
                self._heads[j] = previous
        if row[0] and self._heads[0] == "?" and self._heads[1].startswith(_OF) and not letter(row[0]):
            # The letters may be printed beside the name of each model.
            self._labelled(row[:1])

    def _labelled(self, cells: Sequence[str]) -> tuple[str, bool]:
        """Take in the labels of a row. Return the letter among them, and whether the row holds errors."""
        name, of_errors = "", False
        for j, cell in enumerate(cells):
            key = fit_key(cell)
            if not cell.strip("-") or key in ("model", "parameter"):
                continue
            if key == "error":
                of_errors = True
            elif (own := letter(cell)) and "estimate" in self._heads and self._holds_letters(j, own):
                name = own
            elif rank_in(cell) or re.search(r"\b(?:data|dados|datos|donnees)", cell, re.I):
                self._data, self._current = cell, None
            elif key == "estimate" or _LIKELIHOOD_METHOD.fullmatch(cell):
                self._current = None if self._method else self._current
                self._method = ""
            elif self._heads[j] != "model" and _OTHER_METHOD.fullmatch(cell):
                self._method, self._current = cell, None
            elif j and self._heads[j] != "model" and "model" in self._heads:
                continue
            elif cell != self._label or "estimate" not in self._heads:
                self._label, self._current = cell, None
        return name, of_errors

    def _holds_letters(self, j: int, name: str) -> bool:
        return self._heads[j] != "model" and (
            j > 0 or self._heads[j] == "parameter" or name in self._parameters
        )

    def _body(self, i: int, row: Sequence[str], first: int) -> None:
        name, of_errors = self._labelled(row[:first])
        if self._current is None:
            parts = _WITH_BRACKETS.fullmatch(self._label)
            listed = (letters(parts[2]) or tuple(filter(None, [letter(parts[2].strip())]))) if parts else ()
            label = parts[1] if parts and listed else self._label
            self._current = PrintedFit(label, listed, self._data, self._method, (i, first))
            self._found.append(self._current)
        fit, unlettered = self._current, 0
        for j in range(first, len(row)):
            head = self._heads[j]
            own = head[1:] if head.startswith(_OF) else name if head == "estimate" else ""
            bracketed = _BRACKETED.fullmatch(row[j])
            entries = _entries(row[j])
            if head == "estimate" and not own and (bracketed or entries) and not (entries and entries[0][1]):
                own = f"#{unlettered}" if any(key[0] == "#" for key in fit.estimates) or entries else ""
                unlettered += max(len(entries), 1)
            if bracketed or (len(entries) == 1 and (of_errors or head == "error")):
                error = result(bracketed[1] if bracketed else entries[0][2]) or ""
                if own or head in ("", "error", "estimate", "parameter"):
                    fit.errors.setdefault(own or self._last, error)
                elif head == "ks+p":
                    fit.statistics.setdefault("ks_p", error)
            elif own or (entries and entries[0][1]):
                for count, entry in enumerate(entries):
                    key = f"#{int(own[1:]) + count}" if own.startswith("#") else own
                    self._estimate(fit, letter(entry[1] or "") or key, entry)
            elif len(entries) == 1 and head not in ("", "?", *_NO_STATISTIC):
                self._statistic(fit, head, entries[0])
            elif entries:
                self._last = ""

    def _estimate(self, fit: PrintedFit, name: str, entry: re.Match[str]) -> None:
        if name in fit.estimates:
            fit.doubts.append("Of two numbers for one parameter, the first was taken as its estimate.")
            self._last = ""
            return
        fit.estimates[name], self._last = result(entry[2]) or "", name
        if error := entry[3] or entry[4]:
            fit.errors[name] = result(error) or ""

    def _statistic(self, fit: PrintedFit, head: str, entry: re.Match[str]) -> None:
        key, self._last = "ks" if head in ("ks+p", "ks?") else head, ""
        if head == "ks?":
            fit.doubts.append("The column D or K was taken as the Kolmogorov-Smirnov distance.")
        if fit.statistics.setdefault(key, result(entry[2]) or "") != result(entry[2]):
            fit.doubts.append("Of two numbers for one statistic, the first was taken.")
        if head == "ks+p" and entry[3]:
            fit.statistics.setdefault("ks_p", result(entry[3]) or "")
