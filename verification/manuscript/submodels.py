"""Laws that a text makes without defining them anew: a family over a baseline, and a special case."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence

import sympy as sp

from lawsmith.derivations.latex_reader.names import names_in
from lawsmith.derivations.laws.symbols import Expr, G, Param
from lawsmith.derivations.manuscript.blocks import Position
from lawsmith.derivations.manuscript.known_laws import KnownLaw
from lawsmith.derivations.manuscript.letters import parameter, symbol_name
from lawsmith.derivations.manuscript.notation import Abbreviations
from lawsmith.derivations.manuscript.ranges import Ranges, StatedValue, plain_symbol
from lawsmith.derivations.manuscript.records import FoundLaw
from lawsmith.derivations.manuscript.relations import Relation
from lawsmith.derivations.manuscript.words import folded

#: So many of the latest sentences that set values are looked at.
SETTINGS = 3
_SPECIAL = re.compile(r"special (case|model)|particular|sub-?model|reduces? to|se reduce|reduz")


def composed(family: FoundLaw, base: FoundLaw, at: Position) -> FoundLaw:
    both = [*family.params, *base.params]
    names = [symbol.name for symbol in both]
    if len({*names}) == len(names):
        return FoundLaw("", at, tuple(both), base.support, outer=family, inner=base)
    # A letter that both have is one parameter, in the domain that both allow.
    params: dict[str, Param] = {}
    for symbol in both:
        other = params.get(symbol.name, symbol)
        params[symbol.name] = symbol.between(max(symbol.lower, other.lower), min(symbol.upper, other.upper))
    cdf = family.subject.cdf.xreplace({G: base.subject.cdf}).xreplace({s: params[s.name] for s in both})
    return FoundLaw("", at, tuple(params.values()), base.support, "cdf", cdf)


def with_values(law: FoundLaw, values: Mapping[Param, Expr], at: Position) -> FoundLaw:
    new = {s for value in values.values() for s in value.free_symbols} - {*law.params}
    params = (*(s for s in law.params if s not in values), *sorted(new, key=str))
    support = (law.support[0].xreplace(values), law.support[1].xreplace(values)) if law.support else None
    return FoundLaw("", at, params, support, inner=law, fixed=values)


def special_values(
    law: KnownLaw, relation: Relation, ranges: Ranges, abbreviations: Abbreviations
) -> Iterator[dict[Param, Expr]]:
    """The values of each sentence that sets some; those of the whole passage; and those left unsaid."""
    groups = ranges.settings(relation)
    passage = [
        s for group in groups[::-1] for s in group if s.relation.around.passage == relation.around.passage
    ]
    yield from filter(None, (_values(law, group, relation) for group in [*groups[:SETTINGS], passage]))
    if _SPECIAL.search(folded(f"{' '.join(relation.around.headings[-2:])} {relation.around.lead}")):
        # The parameters that the last side lacks may be 1.
        last = {*map(symbol_name, abbreviations.letters(relation.sides[-1].tokens, relation))}
        lacking = [symbol for symbol in law.found.params if symbol.name not in last]
        if 0 < len(lacking) < len(law.params) and all(s.lower < 1 <= s.upper for s in lacking):
            yield dict.fromkeys(lacking, sp.S.One)


def _values(law: KnownLaw, group: Sequence[StatedValue], relation: Relation) -> dict[Param, Expr]:
    """A formula that still prints a letter is not of the case in which that is fixed, unless it says so."""
    values: dict[Param, Expr] = {}
    printed = {symbol_name(name.key) for name in names_in(relation.tokens)}
    for stated in group:
        is_gone, there = stated.name not in printed, stated.relation
        if stated.name in law.params and (is_gone or there.around.sentence == relation.around.sentence):
            value = _value(law, stated, is_fresh=is_gone and relation.index - there.index < 6)
            values |= {} if value is None else {law.params[stated.name]: value}
    return {} if sp.Tuple(*values.values()).free_symbols & values.keys() else values


def _value(law: KnownLaw, stated: StatedValue, is_fresh: bool) -> Expr | None:
    symbol, others = law.params[stated.name], {s.name for s in stated.value.free_symbols}
    if stated.name in others:
        return None
    keys = {symbol_name(name.key): name.key for name in names_in(stated.relation.tokens)}
    known = {plain_symbol(name): law.params.get(name) or parameter(keys.get(name, name)) for name in others}
    value = stated.value.xreplace(known)
    for new in value.free_symbols - {*law.found.params}:
        if (shift := value - new).is_comparable:
            # The new parameter takes the values that keep the old one in its domain.
            value = new.between(symbol.lower - shift, symbol.upper - shift) + shift
        elif not ((value * new).is_number or (value / new).is_number or is_fresh):
            return None
    return value if not value.is_number or symbol.lower <= value <= symbol.upper else None
