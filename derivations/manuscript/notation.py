"""The abbreviations that a manuscript defines, and which of them a name may mean at a place."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher

from lawsmith.derivations.latex_reader.names import Identifier, as_name, is_letter, names_in, place_of
from lawsmith.derivations.latex_reader.tokens import Token, Tokens, spelling, split, texts_in, unbraced, walk
from lawsmith.derivations.manuscript.letters import Label, as_label, symbol_name
from lawsmith.derivations.manuscript.relations import Relation

#: The definitions after a formula lie within so many relations of it.
_REACH = 40
#: The first terms of a sequence stand within so many relations of its formula.
_BESIDE = 8
#: So many earlier definitions of a name are tried.
_EARLIER = 2
_EXPLAINS = re.compile(
    r"\W*(where\w*|with|here|in which|and|for|onde|em que|com|sendo|e|donde|con|siendo|y|où|avec|et)\b|\W*$",
    re.I,
)


@dataclass(frozen=True, eq=False)
class Abbreviation:
    label: Label
    #: Each side of its chain may serve, should the first not be readable.
    bodies: tuple[Tokens, ...]
    relation: Relation
    #: Whether the name stands on the right, as in `F(x) = u`.
    reversed: bool = False

    @property
    def is_number(self) -> bool:
        return next(names_in(self.bodies[-1]), None) is None


def is_superscript_tag(power: Token | None) -> bool:
    r"""Whether a superscript is part of a name, as in `w^{(1)}` or `w^{\text{MO}}`."""
    items = unbraced([power]) if power else ()
    worded = any(t.upright and t.text.isalpha() and t.text != "e" for level in walk(items) for t in level)
    return worded or (len(items) == 1 and items[0].text == "(" and len(items[0].items or ()) == 1)


def entries(sub: Token | None, count: int | None = None) -> list[Tokens]:
    """The parts of a subscript: `i,j`, or `ij` unless just one is wanted."""
    items = place_of(sub) if sub else ()
    if count != 1 and len(items) > 1 and all(is_letter(token) and not token.upright for token in items):
        return [[token] for token in items]
    return [part for part in split(items, ",") if part]


def _defined(relation: Relation) -> Iterator[Abbreviation]:
    sides = [side.tokens for side in relation.sides if side.sign in ("", "=") or side is relation.sides[0]]
    if len(sides) < 2 or not all(sides) or relation.continues:
        return
    label = as_label(sides[0])
    if label and (not label.name.power or is_superscript_tag(label.name.power) or label.name.sub):
        # In `w = w(a) = ...` the second side only lists the arguments.
        same = [each for side in sides if (each := as_label(side)) and each.name.key == label.name.key]
        if bodies := tuple(sides[len(same) :]):
            formals = max(same, key=lambda each: len(each.arguments or ()))
            if all(len(entry) < 6 for entry in formals.arguments or ()):
                yield Abbreviation(formals, bodies, relation)
    last = as_name(sides[-1])
    if last and not last.power and not as_name(sides[-2]):
        yield Abbreviation(Label(last, None), tuple(reversed(sides[:-1])), relation, reversed=True)


class Abbreviations:
    def __init__(self, relations: Sequence[Relation]) -> None:
        self.relations = relations
        self._by_relation = {r: list(_defined(r)) for r in relations if r.kind == "chain"}
        self._by_head: dict[str, list[Abbreviation]] = {}
        for each in (each for found in self._by_relation.values() for each in found):
            self._by_head.setdefault(each.label.name.head, []).append(each)
        #: Those that turned out to be claims, and those that a formula which holds has relied on.
        self.retired: set[Abbreviation] = set()
        self.trusted: set[Abbreviation] = set()
        #: Those of them that stand after that formula, in its "where".
        self.explaining: set[Abbreviation] = set()
        #: Those that a claim or a law was read with.
        self.used: set[Abbreviation] = set()
        #: The names of the parameters of the laws so far.
        self.parameters: set[str] = set()
        self._letters: dict[Relation, set[str]] = {}
        self._fitting: dict[tuple[str, Relation], list[tuple[float, Abbreviation]]] = {}
        #: For each relation, the last of those that only explain it.
        self._explained_to = list(range(len(relations)))
        for place in reversed(range(len(relations) - 1)):
            this, after = relations[place], relations[place + 1]
            if self._only_explains(after, this):
                self._explained_to[place] = min(self._explained_to[place + 1], place + _REACH)

    def _only_explains(self, after: Relation, this: Relation) -> bool:
        here, there = this.around, after.around
        if there.section != here.section or there.paragraph > here.paragraph + 1:
            return False
        is_aside = after.kind != "chain" or after.maths is this.maths or not after.maths.display
        if is_aside and there.paragraph == here.paragraph:
            return True
        # One "where" may explain a run of displays.
        in_run = after.maths.display and re.fullmatch(r"\W*(and|e|y|et)?\W*", there.lead)
        return bool(in_run or (self.of(after) and _EXPLAINS.match(there.lead)))

    def of(self, relation: Relation) -> list[Abbreviation]:
        return self._by_relation.get(relation, [])

    def of_letter(self, head: str) -> list[Abbreviation]:
        return self._by_head.get(head, [])

    def is_defined_once(self, abbreviation: Abbreviation) -> bool:
        """A function of several arguments keeps its meaning; a later formula for it is an equation."""
        label = abbreviation.label
        own = (
            each for each in self._by_head[label.name.head] if each.label.name.full_key == label.name.full_key
        )
        bodies = {spelling(each.bodies[0]) for each in own if not each.is_number}
        return len(bodies) < 2 or len(label.arguments or ()) > 1

    def beside(self, abbreviation: Abbreviation) -> list[Abbreviation]:
        """The other definitions of its letter next to it, nearest first."""
        at = abbreviation.relation
        near = (
            each
            for each in self._by_head[abbreviation.label.name.head]
            if abs(each.relation.index - at.index) <= _BESIDE
        )
        found = [
            each
            for each in near
            if each is not abbreviation and each.relation.around.section == at.around.section
        ]
        return sorted(found, key=lambda each: abs(each.relation.index - at.index))

    def retire(self, relation: Relation) -> None:
        self.retired.update(self.of(relation))

    def explains(self, abbreviation: Abbreviation, relation: Relation) -> bool:
        """Whether it stands in the "where ..." after a relation."""
        return relation.index < abbreviation.relation.index <= self._explained_to[relation.index]

    def is_in_force(self, abbreviation: Abbreviation, at: Relation) -> bool:
        """A plain letter is soon given another use, so it holds only nearby, or once relied on."""
        there, name = abbreviation.relation, abbreviation.label.name
        if self.explains(abbreviation, at):
            return True
        if there.index > at.index:
            return False
        same = there.around.section == at.around.section
        if symbol_name(name.key) in self.parameters and abbreviation.label.arguments is None:
            return (same and abbreviation in self.trusted) or there.around.paragraph == at.around.paragraph
        return (
            same
            or abbreviation in self.trusted
            or bool(abbreviation.label.arguments or name.sub or name.stem[:4] == r"\bar")
        )

    def meanings(self, name: Identifier, at: Relation, count: int = 0) -> list[Abbreviation]:
        """The definitions that a name with `count` arguments may refer to, likeliest first."""
        own = self._by_head.get(name.head)
        if own is None:
            return []
        if (name.full_key, at) not in self._fitting:
            place = bisect_left(own, at.index, key=lambda each: each.relation.index)
            around = own[max(place - _REACH, 0) : place + _REACH]
            self._fitting[name.full_key, at] = [
                (fit, a) for a in around if a.relation is not at and (fit := _fit(a, name))
            ]
        fitting = [
            (fit, each)
            for fit, each in self._fitting[name.full_key, at]
            if each not in self.retired and _takes(each, count)
        ]
        best = max((fit for fit, _ in fitting), default=0)
        found: list[Abbreviation] = []
        for level in sorted({fit for fit, _ in fitting if fit > best - 1.5}, reverse=True):
            alike = [each for fit, each in fitting if fit == level]
            after = [each for each in alike if each.relation.index > at.index and not each.reversed]
            before = [each for each in reversed(alike) if each.relation.index < at.index]
            explaining = [each for each in after if self.explains(each, at)]
            found += [*explaining[:1], *before[:_EARLIER]] or after[:1]
        return found[: _EARLIER + 2]

    def letters_of(self, relation: Relation) -> set[str]:
        if relation not in self._letters:
            self._letters[relation] = self.letters(relation.tokens, relation)
        return self._letters[relation]

    def letters(self, tokens: Tokens, at: Relation, kept: Sequence[str] = ()) -> set[str]:
        """The letters of a formula and of the definitions that it uses, but for the `kept` ones."""
        found: set[str] = set()
        seen: set[Abbreviation] = set()
        waiting = [(tokens, at)]
        while waiting and len(seen) < _REACH:
            tokens, at = waiting.pop()
            for name in names_in(tokens):
                found.add(name.key)
                if name.key not in kept and name.stem not in ("F", "f", "G", "g"):
                    for each in [m for m in self.meanings(name, at)[:1] if self.is_in_force(m, at)]:
                        waiting += [] if each in seen else [(each.bodies[0], each.relation)]
                        seen.add(each)
        return found


def _takes(abbreviation: Abbreviation, count: int) -> bool:
    """The variable and a list of parameters may be left out, but the arguments of `B(a, b)` may not."""
    formals = abbreviation.label.arguments or ()
    if not formals or count == len(formals) or (not count and abbreviation.label.name.sub):
        return True
    first = as_name(formals[0])
    return count < 2 if first is None else first.stem in "xtyiu" or first.stem.startswith(r"\mathbf")


def _fit(abbreviation: Abbreviation, name: Identifier) -> float:
    """How well a definition's subscripts and superscript fit those of a name; 0 if they do not."""
    own, fit = abbreviation.label.name, 0.0
    if own.key == name.key:
        fit = 4
    elif own.sub and name.sub:
        formals = entries(own.sub)
        actuals = entries(name.sub, len(formals))
        pairs = zip(formals, actuals, strict=False)
        general = all(spelling(a) == spelling(b) or _is_index(a, abbreviation) for a, b in pairs)
        fit = 3 * (general and len(formals) == len(actuals))
    elif name.sub:
        # As `v_i` for v at the i-th observation.
        fit = spelling(place_of(name.sub)) in ("i", "j")
    elif own.sub:
        fit = all(_is_index(entry, abbreviation) for entry in entries(own.sub)) / 2
    if fit and own.power:
        if not name.power:
            return fit / 4 * is_superscript_tag(own.power)
        fit += SequenceMatcher(None, spelling([own.power])[:40], spelling([name.power])[:40]).ratio()
    return fit


def _is_index(entry: Tokens, abbreviation: Abbreviation) -> bool:
    """Whether a subscript of a definition is a letter that its formula depends on."""
    letters = [token.text for token in entry if is_letter(token)]
    if len(letters) != 1 or len(entry) > 3 or entry[0].upright:
        return False
    return any(letters[0] in texts_in(body) for body in abbreviation.bodies)
