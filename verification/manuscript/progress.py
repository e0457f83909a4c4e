"""What has been made of a manuscript so far."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from lawsmith.common.errors import InputError
from lawsmith.derivations.catalogue import suggestion
from lawsmith.derivations.claims import Statement, Unspecified
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.manuscript.blocks import Manuscript, Maths, Prose
from lawsmith.derivations.manuscript.hints import Told
from lawsmith.derivations.manuscript.known_laws import ALGEBRA, Knowledge, KnownLaw
from lawsmith.derivations.manuscript.notation import Abbreviations
from lawsmith.derivations.manuscript.power_series import SPOKEN_OF
from lawsmith.derivations.manuscript.ranges import Ranges
from lawsmith.derivations.manuscript.records import Call, DisplayRecord, PlacedClaim, Status
from lawsmith.derivations.manuscript.relations import Operand, Relation, relations
from lawsmith.derivations.manuscript.scheme_words import SchemeWords
from lawsmith.derivations.manuscript.worded_sides import add_left_sides
from lawsmith.derivations.manuscript.words import folded
from lawsmith.verification.manuscript.candidates import Candidates
from lawsmith.verification.manuscript.readings import LinkReader
from lawsmith.verification.manuscript.screening import Screening


@dataclass
class _Fate:
    claims: list[str] = field(default_factory=list)
    defines: list[str] = field(default_factory=list)
    reasons: list[str] = field(default_factory=list)
    #: Reasons that count only if there is nothing else to say, as for a range beside a formula.
    weak: list[str] = field(default_factory=list)

    def outcome(self) -> tuple[Status, list[str]]:
        if self.claims:
            return "checked", [f"in part: {reason}" for reason in self.reasons[:1]]
        if self.defines and not self.reasons:
            return "definition", self.defines
        return "skipped", self.reasons[:2] or self.weak[:1] or ["it holds no formula"]


class Progress:
    def __init__(self, manuscript: Manuscript, cached: bool) -> None:
        self.manuscript, self.relations = manuscript, relations(manuscript)
        add_left_sides(self.relations)
        said = folded(" ".join(block.text for block in manuscript.blocks if isinstance(block, Prose)))
        self.knowledge = Knowledge(
            Abbreviations(self.relations), bool(SPOKEN_OF.search(said)), SchemeWords(manuscript)
        )
        self.ranges = Ranges(self.relations)
        self.screening = Screening(cached)
        self.candidates = Candidates(self.knowledge, self.ranges, self.relations)
        self.reader = LinkReader(self.knowledge, self.ranges, self.screening)
        self.claims: list[PlacedClaim] = []
        #: Why the text may now be about a law that we do not know.
        self.unsure_of_law = ""
        #: The latest relation that was a step in solving an equation, and the parameter solved for, if any.
        self.step: Relation | None = None
        self.unknown: Expr = None
        #: The law of the latest likelihood.
        self.of_likelihood: KnownLaw | None = None
        #: The Greek letters of that likelihood, whether or not its law is known.
        self.likelihood_letters: set[str] = set()
        #: The relations that were dealt with ahead of their turn.
        self.settled: set[Relation] = set()
        self._fates: dict[int, _Fate] = {}
        self._may_abbreviate: list[Relation] = []
        self._ids: set[str] = set()

    def laws_for(self, relation: Relation, hint: Told) -> list[KnownLaw]:
        if not hint.law or hint.defines:
            laws, fitted = self.candidates.of(relation), self.of_likelihood
            # A derivative of a likelihood may hold few of its parameters.
            is_derivative = (
                fitted
                and r"\partial" in relation.sides[0].spelt
                and laws[0].params.keys() <= fitted.params.keys()
            )
            return [fitted, *laws] if fitted and is_derivative and not laws[0].values else laws
        named = {name: law for law in self.knowledge.laws for name in (*law.found.aliases, law.found.name)}
        if hint.law not in named:
            assert hint.hint is not None
            near = suggestion(hint.law, named)
            raise InputError(f"{hint.hint.at}: no law {hint.law!r} is defined before this hint; {near}")
        return [named[hint.law]]

    def is_in_section(self, law: KnownLaw, relation: Relation) -> bool:
        """Whether the law is defined in the relation's section."""
        return self.relations[law.place].around.section == relation.around.section

    def follows_step(self, relation: Relation, reach: int) -> bool:
        step = self.step
        return bool(
            step and step.around.section == relation.around.section and relation.index - step.index < reach
        )

    def _fate(self, maths: Maths) -> _Fate:
        return self._fates.setdefault(id(maths), _Fate())

    def _fates_of(self, relation: Relation) -> list[_Fate]:
        sides = relation.sides[relation.continues :]
        return [self._fate(maths) for maths in {id(m): m for side in sides for m in side.formulas}.values()]

    def skip(self, relation: Relation, reason: str, weak: bool = False) -> None:
        for fate in self._fates_of(relation):
            (fate.weak if weak else fate.reasons).append(reason)

    def give_up(self, relation: Relation) -> None:
        """The links that were not reached must not pass with those that were."""
        reason = "reading it takes too long"
        if any(fate.claims for fate in self._fates_of(relation)):
            self.add_unread(relation, relation.sides[-1], reason)
        self.skip(relation, reason)

    def add_unread(self, relation: Relation, side: Operand, fault: str) -> None:
        claim = Unspecified(
            self.new_id(side), ALGEBRA.found.subject, fault, doubt=f"this link was not read: {fault}"
        )
        self.add(claim, relation, side, ALGEBRA)

    def define(self, relation: Relation, what: str) -> None:
        for fate in self._fates_of(relation):
            fate.defines.append(what)

    def abbreviate(self, relation: Relation, is_sure: bool) -> None:
        self.define(relation, "it defines an abbreviation")
        self._may_abbreviate += [relation] * (not is_sure)

    def _skip_unused(self) -> None:
        """What we took for an abbreviation, and no formula uses, may well be a result."""
        known = self.knowledge.abbreviations
        for relation in self._may_abbreviate:
            if known.used.isdisjoint(known.of(relation)):
                name = known.of(relation)[0].label.name.key
                self.skip(
                    relation, f"{name} is no quantity that we know, and no formula that was read uses it"
                )

    def new_id(self, side: Operand) -> str:
        """The author's number if there is one, and else the line."""
        number = re.sub(r"[^\w.]+", "", side.formulas[0].number(side.offset), flags=re.ASCII)
        stem = f"eq{number}" if number else f"line{side.at.line}"
        names = (stem if k == 1 else f"{stem}-{k}" for k in range(1, len(self._ids) + 2))
        self._ids.add(found := next(name for name in names if name not in self._ids))
        return found

    def add(
        self,
        claim: Statement,
        relation: Relation,
        side: Operand,
        law: KnownLaw,
        calls: Sequence[Call] = (),
        letters: dict[Expr, str] | None = None,
    ) -> None:
        first = relation.sides[0]
        start = first if side is relation.sides[1] and not relation.continues else side
        number = side.formulas[0].number(side.offset)
        printed = f"{first.printed} = {side.printed}"
        found = None if law is ALGEBRA else law.found
        placed = PlacedClaim(
            claim, start.at, found, f"({number})" if number else "", printed, tuple(calls), letters or {}
        )
        self.claims.append(placed)
        for maths in {id(m): m for m in (*start.formulas, *side.formulas)}.values():
            self._fate(maths).claims.append(claim.id)

    def displays(self) -> Iterator[DisplayRecord]:
        self._skip_unused()
        for maths in self.manuscript.blocks:
            if isinstance(maths, Maths) and maths.display:
                fate, number = self._fate(maths), maths.number(0)
                status, reasons = fate.outcome()
                reason, shown = "; ".join(dict.fromkeys(reasons)), f"({number})" if number else ""
                yield DisplayRecord(maths.at, maths.end, status, reason, tuple(fate.claims), shown)
