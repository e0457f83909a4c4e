"""The displayed formulas of the five works, cut from the scanned text without the reader's help."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

_MATH = re.compile(r"\$\$((?:(?!\n\s*\n).)+?)\$\$|\$([^$\n]+)\$", re.DOTALL)
_PAIRS = {"(": ")", "[": "]", "{": "}", r"\{": r"\}"}
_ENVIRONMENT = re.compile(r"\\(?:begin|end)\{(?:aligned|split|gathered)\}")
#: A row that starts with a derivative or a function, and an equals sign, is a formula of its own.
_NEXT_FORMULA = re.compile(r"\\\\[\s&]*(?=(?:\\frac\{\\partial[^=]{3,70}?\}|[a-z]\(t\))[\s&]*=)")


@dataclass(frozen=True)
class Snippet:
    """A stretch of mathematics, from line `first` to line `last`."""

    first: int
    last: int
    text: str
    displayed: bool


@dataclass(frozen=True)
class Display:
    snippet: Snippet
    #: The claims that point at it.
    ids: tuple[str, ...]


def snippets(folder: Path) -> list[Snippet]:
    text = (folder / "source.txt").read_text(encoding="utf-8")
    found: list[Snippet] = []
    line, start, end = 1, 0, 0
    for match in _MATH.finditer(text):
        line += text.count("\n", start, match.start())
        snippet = Snippet(line, line + match[0].count("\n"), (match[1] or match[2]).strip(), bool(match[1]))
        if found and not text[end : match.start()].strip() and _continues(found[-1], snippet):
            before = found.pop()
            snippet = Snippet(before.first, snippet.last, rf"{before.text} \\ {snippet.text}", True)
        found.append(snippet)
        start, end = match.span()
    return found


def _continues(before: Snippet, after: Snippet) -> bool:
    """The scan sets each line of some formulas as a display of its own."""
    opening = re.match(r"[\s&]*([-+=]|\\times)", _ENVIRONMENT.sub("", after.text))
    ended = re.search(r"(= *0[.,]?|\\tag\{.*\}|\(\d+\.\d+\))\s*$", before.text)
    return before.displayed and after.displayed and (_breaks_off(before.text) or bool(opening and not ended))


def _breaks_off(text: str) -> bool:
    return bool(re.search(r"(?:[-+=]|\\times)[\s,.&\\]*$", _ENVIRONMENT.sub("", text)))


def displays(folder: Path, math: list[Snippet]) -> Iterator[Display]:
    with (folder / "claims.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    for snippet in math:
        ids = tuple(row["id"] for row in rows if snippet.first <= int(row["line"]) <= snippet.last)
        if snippet.displayed and ids:
            yield Display(snippet, ids)


def is_matrix(text: str) -> bool:
    return "bmatrix" in text


def is_damaged(text: str) -> bool:
    """Whether its brackets fail to pair up, or it breaks off after an operator."""
    if _breaks_off(text):
        return True
    expected = []
    for sign in re.findall(r"\\\\|\\?[{}]|[()\[\]]", re.sub(r"\\in\s*[(\[][^()\[\]]*[)\]]", "", text)):
        if sign in _PAIRS:
            expected.append(_PAIRS[sign])
        elif sign in _PAIRS.values() and (not expected or expected.pop() != sign):
            return True
    return bool(expected)


def formulas(text: str) -> list[str]:
    """The formulas of a display, which may stack several scores or entries of a Hessian."""
    return _NEXT_FORMULA.split(text)
