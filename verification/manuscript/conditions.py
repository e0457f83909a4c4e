"""Where a formula is claimed: the ranges beside it, less those that contradict a nearer one."""

from __future__ import annotations

import sympy as sp

from lawsmith.derivations.latex_reader.reading import beyond_domain
from lawsmith.derivations.laws.symbols import Expr, Param, x
from lawsmith.derivations.manuscript.known_laws import ALGEBRA
from lawsmith.derivations.manuscript.letter_parser import LetterParser
from lawsmith.derivations.manuscript.letters import symbol_name
from lawsmith.derivations.manuscript.ranges import Ranges, plain_symbol
from lawsmith.verification.reference.features import is_infinite_series


def claimed_where(sides: Expr, parser: LetterParser, ranges: Ranges, hinted: Expr) -> Expr:
    law, relation, free = parser.law, parser.relation, sides.free_symbols
    symbols = {plain_symbol(name): value for name, value in law.params.items()}
    symbols |= {plain_symbol(symbol_name(key)): value for key, value in parser.letters.items()}
    stated = [hinted, *(each.condition for each in ranges.beside(relation))]
    for plain, symbol in symbols.items():
        if symbol in parser.free or (symbol == x and law is ALGEBRA):
            earlier = ranges.of_letter(plain.name, relation)
            stated += [e.condition for e in earlier if e.relation.around.section == relation.around.section]
    if any(map(is_infinite_series, sides.atoms(sp.Sum))):
        # The range in which a passage expands a law is said once, before its first series.
        stated += [each.condition for name in law.params for each in ranges.latest(name, relation)]
    kept = list(sp.And.make_args(law.excluded)) if law.excluded.free_symbols <= free else []
    for written in (part for condition in stated for part in sp.And.make_args(condition)):
        if written.free_symbols <= symbols.keys():
            part = written.xreplace(symbols)
            fits = part.free_symbols & free and part.free_symbols <= free | {*law.found.params}
            if fits and not isinstance(part, sp.Or) and _is_possible(sp.And(*kept, part)):
                kept.append(part)
    where = sp.And(*kept, *(sp.Eq(symbol, sp.floor(symbol)) for symbol in _counts(sides)))
    return where if law is ALGEBRA else beyond_domain(where, law.found.subject)


def _counts(sides: Expr) -> set[Param]:
    """A sum up to a letter has a meaning only where that is whole."""
    ends = sp.Tuple(*(limit[1:] for loop in sides.atoms(sp.Sum, sp.Product) for limit in loop.limits))
    letters = ends.free_symbols & sides.free_symbols
    return {s for s in letters if isinstance(s, Param) and not s.integer and s.upper > 1}


def _is_possible(condition: Expr) -> bool:
    """Whether the numerical bounds on each symbol leave it some room."""
    for symbol in condition.free_symbols:
        low, high = (symbol.lower, symbol.upper) if isinstance(symbol, Param) else (-sp.oo, sp.oo)
        for part in sp.And.make_args(condition):
            if part.is_Relational and part.rel_op not in ("==", "!="):
                low = max(low, part.lts) if part.gts == symbol and part.lts.is_comparable else low
                high = min(high, part.gts) if part.lts == symbol and part.gts.is_comparable else high
        if not low < high:
            return False
    return bool(condition != sp.false)
