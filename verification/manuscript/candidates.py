"""The laws that a formula may be about, likeliest first."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy as sp

from lawsmith.derivations.laws.symbols import Expr, G
from lawsmith.derivations.manuscript.known_laws import ALGEBRA, KnownLaw
from lawsmith.derivations.manuscript.letters import as_label, names_in, parameter, symbol_name
from lawsmith.derivations.manuscript.meanings import Knowledge
from lawsmith.derivations.manuscript.naming import names_of_law, unused_name
from lawsmith.derivations.manuscript.properties import folded
from lawsmith.derivations.manuscript.ranges import Ranges, StatedValue, plain_symbol
from lawsmith.derivations.manuscript.records import FoundLaw
from lawsmith.derivations.manuscript.relations import Relation

#: So many of the latest laws are looked at, so many sentences that set values, and so many laws are tried.
_LATEST, _SETTINGS, _TRIED = 40, 3, 5
_SPECIAL = re.compile(r"special (case|model)|particular|sub-?model|reduces? to|se reduce|reduz")


class Candidates:
    def __init__(self, knowledge: Knowledge, ranges: Ranges, relations: Sequence[Relation]) -> None:
        self.knowledge, self.ranges, self.relations = knowledge, ranges, relations
        #: The laws in the order in which the text last spoke of them.
        self.recent: list[KnownLaw] = []
        self._derived: dict[tuple[object, ...], KnownLaw] = {}
        self._names: set[str] = set()

    @property
    def current(self) -> KnownLaw | None:
        return self.recent[-1] if self.recent else None

    def speak_of(self, law: KnownLaw) -> None:
        """Note that the text is now about this law, which is listed from here on."""
        law = law.parent if law.parent and not law.found.printed else law
        if law.place < 0:
            return
        if law not in self.recent:
            self._names.add(law.found.name)
            self.knowledge.laws.append(law)
            self.knowledge.abbreviations.parameters.update(law.params)
            self._derived[_key(law.found)] = law
        self.recent = [*(other for other in self.recent if other is not law), law]

    def _remember(self, law: KnownLaw, tag: str) -> None:
        """A law that is only tried keeps its name, unless that is the subscript which the right one will take."""
        self._derived[_key(law.found), tag] = law
        self._names |= {law.found.name} - {tag}

    def named(self, found: FoundLaw, relation: Relation, tag: str, fallback: str = "") -> FoundLaw:
        names = names_of_law(relation, tag, self.relations[max(relation.index - 8, 0) : relation.index])
        if fallback:
            names = [name for name in names if name == tag and tag not in ("X", "")]
        return replace(found, name=unused_name([*names, fallback, *(f"{fallback}_{k}" for k in range(2, 9) if fallback)], self._names), aliases=tuple(names[:3]))

    def of(self, relation: Relation) -> list[KnownLaw]:
        laws = self.recent[-_LATEST:][::-1]
        everywhere = {name for law in laws for name in law.params}
        keys = self.knowledge.abbreviations.letters_of(relation)
        used = set(map(symbol_name, keys)) | {symbol_name(key[5:-1]) for key in keys if key.startswith(r"\hat")}
        used -= {"gamma"} if re.search(r"0[.,]577", relation.maths.tex) else set()
        printed = {symbol_name(name.key) for name in names_in(relation.tokens)}
        label = as_label(relation.sides[0].tokens)
        tag = label.tag if label else ""
        capital = label.name.stem[-2:].strip("{}") if label else ""
        generic = bool(keys & {"G", "g", "Q_{G}", r"\bar{G}"})

        def rank(law: KnownLaw) -> tuple[float, ...]:
            foreign = len((used & everywhere) - law.params.keys() - law.values.keys())
            missing = len(law.params.keys() - used)
            tagged = (len(tag) > 0 and tag.casefold() in law.tags) or (capital == "H" and (capital, tag) in law.labels)
            unlike = law.found.is_family and not generic and law.baseline_letter == "G"
            unlike = unlike or (generic and not law.found.is_family and law.baseline is None and all(c != "G" for c, _ in law.labels))
            unlike = unlike or (generic and law.baseline is not None and not law.baseline.params.keys() & used and law.place < relation.index and self.relations[law.place].around.section != relation.around.section)
            is_past = bool(law.values) and self.relations[law.place].around.section != relation.around.section
            return foreign + len(printed & law.values.keys()) / 2, not tagged, bool(missing) and bool(used & everywhere), unlike, is_past

        composed = [law for law in self._composed(laws, used, relation, tag) if law not in laws]
        # A baseline that was just given is more likely meant than one from before.
        found = sorted([*(c for c in composed if c.baseline is self.current), *laws, *composed], key=rank)
        bases = dict.fromkeys(base for law in found[:3] for base in (law, _whole(law)))
        special = [law for base in bases for law in self._special(base, relation, printed, tag)]
        found = sorted(dict.fromkeys([*found, *special]), key=rank)
        # A law that lacks more of the formula's parameters than another cannot be meant.
        tried = [law for law in (*found[:_TRIED], *special[:_SETTINGS]) if rank(law)[0] < rank(found[0])[0] + 1 or law.values]
        return list(dict.fromkeys(tried)) or [ALGEBRA]

    def _composed(self, laws: Sequence[KnownLaw], used: set[str], relation: Relation, tag: str) -> Iterator[KnownLaw]:
        families = [law for law in laws if law.found.is_family and (law.params.keys() & used or not law.params) and not law.values][:8]
        for base in [law for law in laws if not law.found.is_family and law.baseline is None][:12]:
            fresh = self.relations[base.place].around.paragraph == relation.around.paragraph
            for family in families if fresh or (base.params and base.params.keys() <= used) else ():
                is_labelled = (family.baseline_letter, "") in base.labels and base.place < family.place
                if is_labelled or not family.params.keys() & base.params.keys():
                    made = _over(family, base, relation)
                    if (law := self._derived.get(_key(made)) or self._derived.get((_key(made), tag))) is None:
                        made = self.named(made, relation, tag, f"{family.found.name}_{base.found.name}")
                        law = KnownLaw(made, relation.index, base.variable, {}, base, family.baseline_letter)
                        law.excluded, law.labels = family.excluded & base.excluded, set(family.labels)
                        self._remember(law, tag)
                    yield law

    def _unstated(self, law: KnownLaw, relation: Relation) -> list[dict[Expr, Expr]]:
        """Under words such as "special case", the parameters that the last side lacks may be 1."""
        around = relation.around
        if not _SPECIAL.search(folded(f"{' '.join(around.headings[-2:])} {around.lead}")):
            return []
        last = {symbol_name(key) for key in self.knowledge.abbreviations.letters(relation.sides[-1].tokens, relation)}
        lacking = [symbol for symbol in law.found.params if symbol.name not in last]
        return [dict.fromkeys(lacking, sp.S.One)] * (0 < len(lacking) < len(law.params) and all(s.lower < 1 <= s.upper for s in lacking))

    def _special(self, law: KnownLaw, relation: Relation, printed: set[str], tag: str) -> Iterator[KnownLaw]:
        """The sub-models that values set in the text give."""
        groups = self.ranges.settings(relation)
        near = [stated for group in groups[::-1] for stated in group if stated.relation.around.passage == relation.around.passage]
        for values in [*(_values(law, group, relation, printed) for group in [*groups[:_SETTINGS], near]), *self._unstated(law, relation)]:
            if values:
                new = {s for value in values.values() for s in value.free_symbols} - {*law.found.params}
                params = (*(s for s in law.found.params if s not in values), *sorted(new, key=str))
                support = law.found.support and (law.found.support[0].xreplace(values), law.found.support[1].xreplace(values))
                made = FoundLaw("", relation.sides[0].at, params, support, inner=law.found, fixed=values)
                if (special := self._derived.get(_key(made)) or self._derived.get((_key(made), tag))) is None:
                    made = self.named(made, relation, tag, "_".join([law.found.name, *map(str, values), "fixed"]))
                    fixed = {name: value.xreplace(values) for name, value in law.values.items()}
                    fixed |= {symbol.name: value for symbol, value in values.items()}
                    special = KnownLaw(made, relation.index, law.variable, fixed, law.baseline, law.baseline_letter, parent=law)
                    special.labels = {label for label in law.labels if not label[1] or not tag}
                    self._remember(special, tag)
                yield special


def _over(family: KnownLaw, base: KnownLaw, relation: Relation) -> FoundLaw:
    at, support = relation.sides[0].at, base.found.support
    if not family.params.keys() & base.params.keys():
        return FoundLaw("", at, (*family.found.params, *base.found.params), support, outer=family.found, inner=base.found)
    # A letter that both have is one parameter, in the domain that both allow.
    both = [*family.found.params, *base.found.params]
    params = {s.name: s.between(max(p.lower for p in both if p.name == s.name), min(p.upper for p in both if p.name == s.name)) for s in both}
    cdf = family.found.subject.cdf.xreplace({G: base.found.subject.cdf}).xreplace({s: params[s.name] for s in both})
    return FoundLaw("", at, tuple(params.values()), support, "cdf", cdf)


def _whole(law: KnownLaw) -> KnownLaw:
    return _whole(law.parent) if law.parent else law


def _key(law: FoundLaw) -> tuple[object, ...]:
    return law.outer, law.inner, law.formula, frozenset(law.fixed.items())


def _values(law: KnownLaw, group: Sequence[StatedValue], relation: Relation, printed: set[str]) -> dict[Expr, Expr]:
    """A formula that still prints a letter is not of the case in which that was fixed, unless it is said there."""
    values = {}
    for stated in group:
        there = stated.relation.around.sentence == relation.around.sentence
        is_fresh = relation.index - stated.relation.index < 6 and stated.name not in printed
        others = {s.name for s in stated.value.free_symbols}
        if stated.name in law.params and stated.name not in others and (there or stated.name not in printed):
            keys = {symbol_name(name.key): name.key for name in names_in(stated.relation.tokens)}
            known = {plain_symbol(name): law.params.get(name) or parameter(keys.get(name, name)) for name in others}
            value, symbol = stated.value.xreplace(known), law.params[stated.name]
            for new in value.free_symbols - {*law.found.params}:
                # The new parameter takes the values that keep the old one in its domain.
                if (shift := value - new).is_comparable:
                    value = new.between(symbol.lower - shift, symbol.upper - shift) + shift
                elif not ((value * new).is_number or (value / new).is_number or is_fresh):
                    value = sp.S.NaN
            if value is sp.S.NaN or value.has(sp.S.NaN):
                continue
            if not value.is_number or symbol.lower <= value <= symbol.upper:
                values[symbol] = value
    return {} if sp.Tuple(*values.values()).free_symbols & values.keys() else values
