"""The series C of a power series distribution stands for any such series, and is tried as one of them."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import partial

import sympy as sp

from lawsmith.derivations.latex_reader import functions
from lawsmith.derivations.latex_reader.tokens import spelling, texts_in
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.manuscript.known_laws import SERIES_NOTE
from lawsmith.derivations.manuscript.letter_parser import LetterParser, Mention
from lawsmith.derivations.manuscript.notation import Abbreviation

SPOKEN_OF = re.compile(r"power.series (\(\w+\) )?(distrib|class|famil)|series? de potencias")


def generic_term(
    parser: LetterParser, mention: Mention, defined: Sequence[Abbreviation]
) -> Callable[[], Expr] | None:
    """C, one of its derivatives, or its coefficient a_n; unless the formula's "where" gives a special one."""
    name, known = mention.name, parser.knowledge.abbreviations
    indices = {*parser.scope.bound, parser.variable}
    is_coefficient = name.stem == "a" and name.sub is not None and bool(texts_in([name.sub]) & indices)
    is_function = name.key.rstrip("'") == "C" and len(mention.arguments or ()) == 1
    special = any(
        known.explains(each, parser.at) and r"\sum" not in spelling(each.bodies[0]) for each in defined
    )
    fits = parser.knowledge.has_power_series and (is_coefficient or is_function) and not special
    return partial(_value, parser, mention) if fits else None


def _value(parser: LetterParser, mention: Mention) -> Expr:
    name, cursor = mention.name, mention.cursor
    parser.notes.append(SERIES_NOTE)
    if name.sub:
        return parser.to_power(1 / sp.factorial(parser.inside(name.sub) - 1), name.power, cursor)
    z = parser.inside(cursor.take())
    if name.power and spelling([name.power]) == "-1":
        return parser.raised(sp.LambertW(z), cursor)
    return functions.powered(parser, name, (z + len(name.marks)) * sp.exp(z), cursor)
