"""A letter that nothing defines is mostly our own oversight. Here are the two cases in which it is not."""

from __future__ import annotations

import re
from collections.abc import Mapping

import sympy as sp

from lawsmith.derivations.latex_reader.tokens import texts_in
from lawsmith.derivations.laws.symbols import Expr, Param, x
from lawsmith.derivations.manuscript.letter_parser import STRAY_X
from lawsmith.derivations.manuscript.relations import Relation
from lawsmith.verification.manuscript.progress import Progress
from lawsmith.verification.manuscript.readings import LinkReading


def is_misprint(progress: Progress, reading: LinkReading, strays: set[Expr]) -> bool:
    """If so, the letters become free symbols of the reading, which the verifier takes as unbound."""
    relation = reading.parser.relation
    if not reading.parser.topic:
        return False
    if reading.printed.has(sp.Sum) and all(_is_index(s.name, relation, progress) for s in strays):
        _release(reading, {s: sp.Symbol(s.name, integer=True, nonnegative=True) for s in strays})
        return True
    letter, *others = strays
    if others or (meant := _meant(progress, reading, letter)) is None:
        return False
    spelt = {value: key for key, value in reading.parser.letters.items()}
    wrong, right = spelt.get(letter, letter), spelt.get(meant, meant)
    reading.parser.notes.append(f"nothing defines {wrong}; the formula holds with {right} in its place")
    if isinstance(letter, Param):
        _release(reading, {letter: sp.Symbol(letter.name, positive=True)})
    return True


def _meant(progress: Progress, reading: LinkReading, letter: Expr) -> Expr | None:
    """Another letter of the formula, with which in the place of this one it is true."""
    true, printed = reading.true, reading.printed
    is_variable = letter == STRAY_X and reading.parser.relation.maths.display
    for symbol in sorted(true.free_symbols & {*printed.free_symbols, *[x] * is_variable}, key=str):
        mended = printed.xreplace({letter: symbol})
        if progress.screening.sides(true, mended, reading.model, reading.where) == "agree":
            return symbol
    return None


def _is_index(letter: str, relation: Relation, progress: Progress) -> bool:
    """Whether the passage sums over a letter that the left side does not hold."""
    if letter not in ("i", "j", "k", "l", "m") or letter in texts_in(relation.sides[0].tokens):
        return False
    near = progress.relations[max(relation.index - 12, 0) : relation.index + 6]
    sides = (side for each in near if each.around.section == relation.around.section for side in each.sides)
    return any(re.search(rf"\\sum_([a-z],)*{letter}[,=]", side.spelt) for side in sides)


def _release(reading: LinkReading, letters: Mapping[Expr, Expr]) -> None:
    reading.printed = reading.printed.xreplace(letters)
    reading.where = sp.And(*(part for part in sp.And.make_args(reading.where) if not part.has(*letters)))
