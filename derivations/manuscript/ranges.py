"""What the text says of its letters: ranges such as `0 < p < 1`, and settings such as `a = 1`."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import sympy as sp

from lawsmith.derivations.latex_reader import conditions
from lawsmith.derivations.latex_reader.errors import Unreadable
from lawsmith.derivations.latex_reader.names import as_name, take_name
from lawsmith.derivations.latex_reader.parser import Parser
from lawsmith.derivations.latex_reader.reading import guarded
from lawsmith.derivations.latex_reader.scope import Scope
from lawsmith.derivations.latex_reader.tokens import Cursor, Token, Tokens, refusal, split
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.manuscript.letters import arguments_of, symbol_name
from lawsmith.derivations.manuscript.records import NO_LAW
from lawsmith.derivations.manuscript.relations import Relation

#: What is said of a formula stands within so many relations of it.
_REACH = 14


class _PlainParser(Parser):
    """Each letter is a real symbol of its name."""

    def named(self, cursor: Cursor) -> Expr:
        name = take_name(cursor)
        if cursor.at("(") and name.stem in "FfGgSEPhQ":
            raise refusal("this is a function, and no letter", name.token)
        constants = {"e": sp.E, r"\pi": sp.pi}
        value = constants.get(name.key) or plain_symbol(symbol_name(name.key))
        return self.to_power(value, name.power, cursor)


def plain_symbol(name: str) -> Expr:
    return sp.Symbol(name, real=True)


@dataclass(frozen=True)
class StatedRange:
    relation: Relation
    #: In plain symbols.
    condition: Expr


@dataclass(frozen=True)
class StatedValue:
    relation: Relation
    name: str
    value: Expr


def _plain(tokens: Tokens) -> Expr:
    return guarded(
        "", "the value", lambda whole: _PlainParser(Scope(NO_LAW.subject, ())).whole(tokens, whole)
    )


def condition_of(relation: Relation) -> Expr | None:
    clauses = relation.clauses
    if len(clauses) > 1 and clauses[0][0].is_number and as_name(clauses[0][2:]):
        # In `0 < a, b < 1` both bounds hold for each.
        names = [clauses[0][2:], *clauses[1:-1], split(clauses[-1], "<", r"\le")[0]]
        clauses = [[*clauses[0][:2], *name, *clauses[-1][len(names[-1]) :]] for name in names]
    parser = _PlainParser(Scope(NO_LAW.subject, ()))
    with suppress(Unreadable):
        found = guarded("", "the condition", lambda _: conditions.conjunction(parser, clauses))
        if found == sp.true and len(relation.clauses[-1]) > 2:
            return _whole_line(relation.clauses)
        return found if found.free_symbols else None
    return None


def _whole_line(clauses: Sequence[Tokens]) -> Expr | None:
    """sympy drops a condition that every real number meets, but it says that a letter may be negative."""
    parts = (part for clause in clauses for part in split(clause, r"\in", "<") if part)
    names = [name for part in parts if (name := as_name(part)) and not name.stem.endswith("{R}")]
    above = (sp.Gt(plain_symbol(symbol_name(name.key)), -sp.oo, evaluate=False) for name in names)
    return sp.And(*above, evaluate=False) if names else None


def _values(relation: Relation) -> Iterator[StatedValue]:
    """Those of `a = b = 1`, and of `X ~ Law(a, b = 1)`."""
    chains: list[Sequence[Tokens]] = [[side.tokens for side in relation.sides]]
    if relation.kind == "distributed":
        group: Token | None = next((t for t in relation.sides[-1].tokens if t.is_bracket), None)
        chains = [split(entry, "=") for entry in (arguments_of(group) if group else ())]
    for *left, right in chains:
        names = [as_name(side) for side in left]
        if names and right and len(right) < 12 and all(name and not name.power for name in names):
            with suppress(Unreadable):
                value = _plain(right)
                if len(value.free_symbols) < 4 and value.is_finite is not False:
                    yield from (StatedValue(relation, symbol_name(name.key), value) for name in names if name)


class Ranges:
    def __init__(self, relations: Sequence[Relation]) -> None:
        read = ((r, condition_of(r)) for r in relations if r.kind == "condition")
        self._ranges = [StatedRange(relation, found) for relation, found in read if found is not None]
        self._values = [v for r in relations if r.kind in ("chain", "distributed") for v in _values(r)]
        self._by_name: dict[str, list[StatedRange]] = {}
        for stated in self._ranges:
            for symbol in stated.condition.free_symbols:
                self._by_name.setdefault(symbol.name, []).append(stated)
        #: For each relation, how many displays start before it or with it.
        self._displays: list[int] = []
        for place, relation in enumerate(relations):
            new = relation.maths.display and not (place and relations[place - 1].maths is relation.maths)
            self._displays.append((self._displays[-1] if place else 0) + new)

    def beside(self, relation: Relation) -> list[StatedRange]:
        """The ranges that qualify a formula, nearest first: in its display or sentence, or next to those."""
        start = bisect_left(self._ranges, relation.index - _REACH, key=lambda each: each.relation.index)
        found = []
        for stated in self._ranges[start : start + 2 * _REACH]:
            other = stated.relation
            apart = self._displays[other.index] - self._displays[relation.index]
            same = other.around.paragraph == relation.around.paragraph
            if other.maths in {maths for side in relation.sides for maths in side.formulas}:
                found.append((0, stated))
            elif other.around.sentence == relation.around.sentence:
                found.append((1, stated))
            elif same and apart in (-1, 0) and not other.maths.display:
                found.append((2, stated))
        return [s for _, s in sorted(found, key=lambda pair: (pair[0], _distance(relation, pair[1])))]

    def of_letter(self, name: str, relation: Relation) -> list[StatedRange]:
        """What is said of one letter beside a formula; or else the nearest before it, or after."""
        own = self._by_name.get(name, [])
        found = [
            stated for stated in self.beside(relation) if plain_symbol(name) in stated.condition.free_symbols
        ]
        place = bisect_left(own, relation.index, key=lambda each: each.relation.index)
        later = [s for s in own[place : place + 1] if _distance(relation, s) <= _REACH]
        found = found or sorted(
            [*own[max(place - 1, 0) : place], *later], key=lambda s: _distance(relation, s)
        )
        return [stated for stated in found if stated.relation.maths is found[0].relation.maths]

    def latest(self, name: str, relation: Relation) -> list[StatedRange]:
        """The last that its section has said of a letter, if anything."""
        own = self._by_name.get(name, [])
        place = bisect_left(own, relation.index, key=lambda each: each.relation.index)
        return [
            s for s in own[max(place - 1, 0) : place] if s.relation.around.section == relation.around.section
        ]

    def settings(self, relation: Relation) -> list[list[StatedValue]]:
        """The values set in the section so far and in the rest of the sentence, by sentence, latest first."""
        end = bisect_left(self._values, relation.index + _REACH, key=lambda each: each.relation.index)
        groups: dict[int, list[StatedValue]] = {}
        for stated in self._values[max(end - 4 * _REACH, 0) : end]:
            other = stated.relation
            in_reach = other.index < relation.index or other.around.sentence == relation.around.sentence
            if other is not relation and in_reach and other.around.section == relation.around.section:
                groups.setdefault(other.around.sentence, []).append(stated)
        return [groups[sentence] for sentence in sorted(groups, reverse=True)]


def _distance(relation: Relation, stated: StatedRange) -> float:
    """What follows a formula is nearer than what stands as far before it."""
    gap = stated.relation.index - relation.index
    return gap if gap >= 0 else 0.5 - 2 * gap


@dataclass(frozen=True)
class Interval:
    low: Expr | None = None
    high: Expr | None = None
    whole: bool = False
    #: Whether the ends belong to it.
    closed: tuple[bool, bool] = (False, False)

    @property
    def names(self) -> set[str]:
        return {s.name for end in (self.low, self.high) if end is not None for s in end.free_symbols}


def interval(name: str, stated: Sequence[Expr]) -> Interval:
    """The first lower and upper bounds that the conditions put on a letter."""
    symbol, closed, whole = plain_symbol(name), [False, False], False
    ends: list[Expr | None] = [None, None]
    for part in (part for condition in stated for part in sp.And.make_args(condition)):
        if isinstance(part, sp.Or) and all(isinstance(p, sp.Eq) and p.lhs == symbol for p in part.args):
            if all(p.rhs.is_Integer for p in part.args):
                values = [p.rhs for p in part.args]
                return Interval(min(values), max(values), True, (True, True))
        elif part == sp.Eq(symbol, sp.floor(symbol)):
            whole = True
        elif part.is_Relational and part.rel_op not in ("==", "!="):
            bounds = []
            if part.lts in (symbol, abs(symbol)) and not part.gts.has(symbol):
                bounds = [(1, part.gts), *([(0, -part.gts)] if part.lts != symbol else [])]
            elif part.gts == symbol and not part.lts.has(symbol):
                bounds = [(0, part.lts)]
            for side, end in bounds:
                if ends[side] is None:
                    ends[side], closed[side] = end, "=" in part.rel_op
    return Interval(ends[0], ends[1], whole, (closed[0], closed[1]))
