"""The laws that a formula may be about, likeliest first."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from lawsmith.derivations.latex_reader.names import names_in
from lawsmith.derivations.manuscript.known_laws import ALGEBRA, Knowledge, KnownLaw
from lawsmith.derivations.manuscript.letters import as_label, listed_names, symbol_name
from lawsmith.derivations.manuscript.naming import as_word, names_of_law, unused_name
from lawsmith.derivations.manuscript.ranges import Ranges
from lawsmith.derivations.manuscript.records import FoundLaw
from lawsmith.derivations.manuscript.relations import Relation
from lawsmith.verification.manuscript import submodels

#: So many of the latest laws are looked at, so many families and baselines among them, and so many are tried.
_LATEST, _FAMILIES, _BASELINES, _TRIED = 40, 8, 12, 5


class _Signs:
    """What a formula shows of its law."""

    def __init__(self, relation: Relation, knowledge: Knowledge, laws: Sequence[KnownLaw]) -> None:
        keys = knowledge.abbreviations.letters_of(relation)
        estimated = {key[len(r"\hat{") : -1] for key in keys if key.startswith(r"\hat")}
        #: The names of its letters, with those of its abbreviations; and of those that it prints itself.
        numbered = {key[: -len("_{1}")] for key in keys if re.fullmatch(r"\\[a-z]+_\{[12]\}", key)}
        self.used = {*map(symbol_name, keys | estimated | numbered)}
        self.used -= {"gamma"} if re.search(r"0[.,]577", relation.maths.tex) else set()
        self.printed = {symbol_name(name.key) for name in names_in(relation.tokens)}
        self.parameters = self.used & {name for law in laws for name in law.params}
        label = as_label(relation.sides[0].tokens)
        self.tag, self.capital = (label.tag, label.name.stem[-2:].strip("{}")) if label else ("", "")
        #: The letters that its label lists after the variable.
        self.listed = listed_names(label)
        self.has_series = knowledge.has_power_series and any(key.rstrip("'") == "C" for key in keys)
        self.cited = relation.around.cited
        self.has_baseline = bool(keys & {"G", "g", "Q_{G}", r"\bar{G}"})

    def rank(self, law: KnownLaw, is_past: bool) -> tuple[float, ...]:
        """Lowest first. A law `is_past` if an earlier section defines it."""
        is_listed = len(self.listed) > 1 and self.listed == law.params.keys()
        foreign = 0 if is_listed else len(self.parameters - law.params.keys() - law.values.keys())
        is_tagged = self.tag.casefold() in law.tags - {""} or (
            self.capital == "H" and ("H", self.tag) in law.labels
        )
        is_tagged = is_tagged or bool(law.numbers & self.cited) or (self.has_series and law.has_power_series)
        if law.found.is_family:
            is_unlike = not self.has_baseline and law.baseline_letter == "G"
        elif law.baseline is None:
            is_unlike = self.has_baseline and all(capital != "G" for capital, _ in law.labels)
        else:
            is_unlike = self.has_baseline and is_past and not law.baseline.params.keys() & self.used
        lacks_some = bool(self.parameters and law.params.keys() - self.used)
        foreign_weight = foreign + len(self.printed & law.values.keys()) / 2
        return foreign_weight, not is_tagged, lacks_some, is_unlike, is_past and bool(law.values)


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
        if (law := law.as_printed).place < 0:
            return
        if law not in self.recent:
            self._names.add(law.found.name)
            self.knowledge.laws.append(law)
            self.knowledge.abbreviations.parameters.update(law.params)
            self._derived[_key(law.found)] = law
        self.recent = [*(other for other in self.recent if other is not law), law]

    def named(
        self, found: FoundLaw, relation: Relation, tag: str, fallback: str = "", is_baseline: bool = False
    ) -> FoundLaw:
        """With a `fallback`, the law may only be tried, so no name but a subscript is used up on it."""
        earlier = self.relations[max(relation.index - 8, 0) : relation.index]
        # The heading above a baseline names the special model.
        names = names_of_law(relation, tag, earlier, with_heading=not is_baseline)
        names = [name for name in names if as_word(name) not in self._names]
        own = [name for name in names if not fallback or (name == tag and tag != "X")]
        fallback = fallback or "baseline" * is_baseline
        numbered = [f"{fallback}_{k}" for k in range(2, 9) if fallback]
        name = unused_name([*own, fallback, *numbered], self._names)
        return replace(found, name=name, aliases=tuple(own[:3] or names[:1]))

    def of(self, relation: Relation) -> list[KnownLaw]:
        laws = self.recent[-_LATEST:][::-1]
        signs = _Signs(relation, self.knowledge, laws)

        def rank(law: KnownLaw) -> tuple[float, ...]:
            return signs.rank(law, self.relations[law.place].around.section != relation.around.section)

        laws = [law for law in laws if not law.values or self._is_in_force(law, signs, relation)]
        composed = [law for law in self._composed(laws, signs, relation) if law not in laws]
        # A baseline that was just given is more likely meant than one from before.
        found = sorted([*(c for c in composed if c.baseline is self.current), *laws, *composed], key=rank)
        bases = dict.fromkeys(base for law in found[:3] for base in (law, law.whole))
        special = [law for base in bases for law in self._special(base, relation, signs.tag)]
        found = sorted(dict.fromkeys([*found, *special]), key=rank)
        # A law that lacks more of the formula's parameters than another cannot be meant.
        tried = [*found[:_TRIED], *special[: submodels.SETTINGS]]
        tried = [law for law in tried if law.values or rank(law)[0] < rank(found[0])[0] + 1]
        return list(dict.fromkeys(tried)) or [ALGEBRA]

    def _is_in_force(self, special: KnownLaw, signs: _Signs, relation: Relation) -> bool:
        """A slip may leave out just the letter that a special case fixes, so the case must be meant."""
        there, here = self.relations[special.place].around, relation.around
        if there.passage == here.passage or signs.tag.casefold() in special.tags - {""}:
            return True
        is_near = there.section == here.section or special is self.current
        return is_near and not signs.printed & special.values.keys()

    def _known(self, made: FoundLaw, tag: str) -> KnownLaw | None:
        return self._derived.get(_key(made)) or self._derived.get((_key(made), tag))

    def _remember(self, law: KnownLaw, tag: str) -> KnownLaw:
        """A law that is only tried keeps its name, unless that is the subscript which the right one takes."""
        self._derived[_key(law.found), tag] = law
        self._names |= {law.found.name} - {tag}
        return law

    def _composed(self, laws: Sequence[KnownLaw], signs: _Signs, relation: Relation) -> Iterator[KnownLaw]:
        families = [law for law in laws if law.found.is_family and not law.values]
        families = [law for law in families if law.params.keys() & signs.used or not law.params][:_FAMILIES]
        for base in [law for law in laws if not law.found.is_family and law.baseline is None][:_BASELINES]:
            is_fresh = self.relations[base.place].around.paragraph == relation.around.paragraph
            for family in families if is_fresh or (base.params and base.params.keys() <= signs.used) else ():
                is_labelled = (family.baseline_letter, "") in base.labels and base.place < family.place
                if is_labelled or not family.params.keys() & base.params.keys():
                    yield self._over(family, base, relation, signs.tag)

    def _over(self, family: KnownLaw, base: KnownLaw, relation: Relation, tag: str) -> KnownLaw:
        made = submodels.composed(family.found, base.found, relation.sides[0].at)
        if known := self._known(made, tag):
            return known
        made = self.named(made, relation, tag, f"{family.found.name}_{base.found.name}")
        law = KnownLaw(
            made, relation.index, base.variable, {}, base, family.baseline_letter, set(family.labels)
        )
        law.excluded = family.excluded & base.excluded
        return self._remember(law, tag)

    def _special(self, law: KnownLaw, relation: Relation, tag: str) -> Iterator[KnownLaw]:
        for values in submodels.special_values(law, relation, self.ranges, self.knowledge.abbreviations):
            made = submodels.with_values(law.found, values, relation.sides[0].at)
            if known := self._known(made, tag):
                yield known
                continue
            made = self.named(made, relation, tag, "_".join([law.found.name, *map(str, values), "fixed"]))
            fixed = {name: value.xreplace(values) for name, value in law.values.items()}
            fixed |= {symbol.name: value for symbol, value in values.items()}
            special = KnownLaw(
                made, relation.index, law.variable, fixed, law.baseline, law.baseline_letter, parent=law
            )
            special.labels = {label for label in law.labels if not (label[1] and tag)}
            yield self._remember(special, tag)


def _key(law: FoundLaw) -> tuple[object, ...]:
    return law.outer, law.inner, law.formula, frozenset(law.fixed.items())
