"""Runs of numbers in plain text.

>>> [run.values for run in runs_in("in days: 1,5; 2; 0,25 e 7,1.")]
[(1.5, 2.0, 0.25, 7.1)]
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lawsmith.derivations.manuscript.numbers.text import NUMBER

_TOKEN = re.compile(r"(?<![\w.^/-])-?\.?\d(?:\d|[.,](?=\.?\d)|,-(?=\d)|e[-+]?(?=\d))*")
_NUMBER = re.compile(NUMBER)
_GAP = re.compile(r"(\^?[+*])?[ ,;]*(?:(?:and|et|e|y) +)?")
#: A slip of punctuation, dots, or a count in brackets. It does not end a run that is under way.
_ODD_GAP = re.compile(r"[ ,;.()/x×-]{1,12}")
_UNDER_WAY = 3
_CUT_SHORT = re.compile(r"[ ,;]*(?:\.\.\.|etc)")
CENSORED = "Some values may be censored, and all were taken as observed."
_IRREGULAR = "The list of data is irregular, and each number in it was taken as one observation."


@dataclass(frozen=True)
class NumberRun:
    start: int
    end: int
    values: tuple[float, ...]
    doubt: str


def runs_in(text: str) -> Iterator[NumberRun]:
    tokens: list[str] = []
    start, end, doubt = 0, 0, ""
    for token in _TOKEN.finditer(text):
        gap = _GAP.fullmatch(text, end, token.start())
        if tokens and gap:
            doubt = CENSORED if gap[1] else doubt
        elif len(tokens) >= _UNDER_WAY and _ODD_GAP.fullmatch(text, end, token.start()):
            doubt = doubt or _IRREGULAR
        else:
            if tokens:
                yield _run(text, start, end, tokens, doubt)
            tokens, start, doubt = [], token.start(), ""
        tokens.append(token[0])
        end = token.end()
    if tokens:
        yield _run(text, start, end, tokens, doubt)


def _run(text: str, start: int, end: int, tokens: Sequence[str], doubt: str) -> NumberRun:
    if text[end : end + 2].lstrip("^")[:1] in ("+", "*"):
        doubt = CENSORED
    elif _CUT_SHORT.match(text, end):
        doubt = "The list of data breaks off, and was taken as complete."
    pieces, about_commas = _split(tokens)
    values = tuple(float(piece) for piece in pieces if _NUMBER.fullmatch(piece))
    return NumberRun(start, end, values, doubt or about_commas or _IRREGULAR * (len(values) < len(pieces)))


def _split(tokens: Sequence[str]) -> tuple[list[str], str]:
    """A comma between digits is a decimal mark or a separator, as the whole run suggests."""
    pieces = [piece for token in tokens for piece in token.split(",")]
    pairs = [token for token in tokens if token.count(",") == 1 and token.count(".") < 2]
    if not pairs or any(token.count(",") > 1 for token in tokens):
        return pieces, ""
    if any("." in token for token in tokens) or 3 * len(pairs) < len(tokens):
        return pieces, "A comma between digits in the data was taken to separate two values."
    grouped = all(re.fullmatch(r"[1-9]\d{0,2},\d{3}", token) for token in pairs)
    doubt = "The commas in the data were taken as decimal marks." if grouped else ""
    return [token.replace(",", ".") for token in tokens], doubt
