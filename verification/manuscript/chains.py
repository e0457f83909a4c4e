"""A chain of equals, link by link: a claim for each link that could be read, and a reason for each other."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from lawsmith.derivations.claims import Claim
from lawsmith.derivations.claims.decimals import Rounded
from lawsmith.derivations.latex_reader.chains import as_decimal
from lawsmith.derivations.latex_reader.constants import is_likelihood
from lawsmith.derivations.latex_reader.tokens import APPROX
from lawsmith.derivations.laws.symbols import Param, end_time, failures, stop_time, u, x
from lawsmith.derivations.manuscript import schemes
from lawsmith.derivations.manuscript.hints import Told
from lawsmith.derivations.manuscript.known_laws import ALGEBRA, ANY_LAW, TRIAL_NOTE, KnownLaw
from lawsmith.derivations.manuscript.letters import as_label, symbol_name
from lawsmith.derivations.manuscript.properties import named_around
from lawsmith.derivations.manuscript.relations import Operand, Relation
from lawsmith.verification.manuscript import certainty, equations
from lawsmith.verification.manuscript.progress import Progress
from lawsmith.verification.manuscript.readings import ONLY_A_LETTER, LinkReading, PrintedLink, Searched

#: Links beyond these in one chain are not read.
MOST_LINKS = 40
#: The symbols that are shown in the author's letters.
_RESPELT = (x, u, failures, stop_time, end_time)
_LEVELS = ("u", "p", "q")


def take(
    progress: Progress, relation: Relation, hint: Told, laws: Sequence[KnownLaw] = (), defining: bool = False
) -> None:
    """With `defining`, a side that is the law's own formula gives no claim."""
    laws = list(dict.fromkeys(laws or progress.laws_for(relation, hint)))
    if len(relation.sides) > MOST_LINKS + 1:
        progress.skip(relation, f"only the first {MOST_LINKS} links of a chain are read")
    sides = relation.sides[: MOST_LINKS + 1]
    if not all(side.tokens for side in sides):
        progress.skip(relation, "one side of an equals sign is empty")
    elif not equations.take(progress, relation, laws, hint):
        _Chain(progress, relation, hint, laws, defining).take(sides)


class _Chain:
    def __init__(
        self, progress: Progress, relation: Relation, hint: Told, laws: list[KnownLaw], defining: bool
    ) -> None:
        self.progress, self.relation, self.hint = progress, relation, hint
        self.laws, self.defining, self.first = laws, defining, relation.sides[0]
        self.abbreviations = progress.knowledge.abbreviations
        #: What the relation defines, should it turn out to be no claim.
        self.own = [each for each in self.abbreviations.of(relation) if not each.reversed]
        #: The links that could not be read; and whether any gave a claim.
        self.unread: list[tuple[Operand, str]] = []
        self.has_claim = False
        #: Whether the first side is a quantity, against which every later side is set.
        self.is_anchored = False
        #: Whether the chain ends by setting a derivative to zero.
        self.is_zero = False
        #: Whether it is a likelihood under a scheme that was not read, and so no mere abbreviation.
        self.is_of_scheme = False
        if (
            is_likelihood(self.first.tokens)
            and relation.maths.display
            and not schemes.is_entry(relation, laws[0])
        ):
            # If it cannot be read, the derivatives after it are not those of an earlier one.
            progress.knowledge.latest_scheme = None

    def take(self, sides: list[Operand]) -> None:
        if sides[-1].spelt == "0" and equations.is_set_to_zero(self.relation):
            sides, self.is_zero, self.progress.step = sides[:-1], True, self.relation
        if len(sides) > 2 and self._names_value(sides[-1]):
            sides = sides[:-1]
        before = None
        for side in sides[1:]:
            if side.sign == APPROX or (as_decimal(side.tokens, False) and len(side.spelt) > 3):
                self._numeral(self.first if self.is_anchored or not before else before, side)
                break
            if not self._repeats_label(before, side) and self._link(before, side):
                before = side
        self._account()

    def _names_value(self, side: Operand) -> bool:
        label = as_label(side.tokens)
        if label is None or label.arguments or label.name.power:
            return False
        return label.name.key in _LEVELS or not self.abbreviations.meanings(label.name, self.relation)

    def _repeats_label(self, before: Operand | None, side: Operand) -> bool:
        named, later = as_label(self.first.tokens), as_label(side.tokens)
        return bool(named and later and named.name.key == later.name.key and not (self.is_anchored or before))

    def _account(self) -> None:
        progress, relation = self.progress, self.relation
        if self.has_claim:
            for side, fault in self.unread:
                progress.add_unread(relation, side, fault)
        elif self.defining:
            return
        elif (
            self.abbreviations.of(relation)
            and not (self.is_anchored or self.is_of_scheme)
            and len(self.unread) < 2
        ):
            progress.abbreviate(relation, is_sure=self.hint.defines)
        elif self.unread:
            progress.skip(relation, self.unread[0][1])
        else:
            progress.define(relation, "it states an equation, or restates a definition")

    def _between(self, left: Operand, right: Operand) -> PrintedLink:
        return PrintedLink(self.relation, left, right, self.hint)

    def _doubts(self, found: Searched, left: Operand, right: Operand) -> list[str]:
        return certainty.doubts(self.progress, self._between(left, right), found, self.defining)

    def _link(self, before: Operand | None, side: Operand) -> bool:
        """Set a side against the first, or else the one before. Whether a later link can start from it."""
        found = Searched()
        if (self.defining or not self.hint.defines) and (self.is_anchored or not before):
            found = self.progress.reader.search(self._between(self.first, side), self.laws)
        reading = found.reading
        if reading and reading.parser.topic == "loglik":
            self.progress.knowledge.latest_scheme = reading.parser.under
        if reading and self._is_other_likelihood(reading):
            self.unread.append(
                (side, "the likelihood before it has other parameters than any law that was found")
            )
            return True
        if reading and found.matches:
            self._matched(reading, self.first, side)
            return True
        doubts = self._doubts(found, self.first, side) if reading else []
        if reading and self._is_settled(reading, side, doubts, is_first=not before):
            return True
        is_slow = reading is not None and self.is_anchored and reading.match == "unknown"
        if before and not is_slow and self._is_step(found, before, side):
            return True
        names_quantity = bool(reading and reading.parser.topic)
        may_follow = len(self.relation.sides) == 2 and not names_quantity
        if may_follow and equations.follows(self.progress, self.relation, self.laws, self.hint):
            self.has_claim = True
        elif reading and (names_quantity or not self.own) and not self._only_states(reading):
            self._failed(reading, side, doubts)
        elif not reading and (
            before or (found.fault != ONLY_A_LETTER and (not self.own or self._is_quantity()))
        ):
            self.unread.append((side, found.fault or "it could not be read"))
        return reading is not None or not before

    def _is_other_likelihood(self, reading: LinkReading) -> bool:
        """Whether it is a derivative of a likelihood that has letters which the law lacks."""
        parser, law, progress = reading.parser, reading.law, self.progress
        if parser.topic == "loglik" and not reading.uses_law:
            progress.likelihood_letters = {
                symbol_name(key) for key in parser.letters if re.fullmatch(r"\\[a-z]+", key)
            }
        return parser.topic in ("score", "hessian") and not progress.likelihood_letters <= {
            *law.params,
            *law.values,
        }

    def _is_settled(self, reading: LinkReading, side: Operand, doubts: list[str], is_first: bool) -> bool:
        parser = reading.parser
        if self.is_zero and not parser.topic and parser.unknown is not None and parser.used:
            # The derivative of the text's own criterion may lack a constant factor, since it is set to zero.
            equations.add_slope(self.progress, side, reading, doubts)
            self.has_claim = True
            return True
        if is_sure := not doubts and (bool(parser.topic) or is_first):
            self._failed(reading, side, [])
        return is_sure

    def _is_step(self, found: Searched, before: Operand, side: Operand) -> bool:
        """Whether the side was dealt with as a step from the one before it."""
        step = self.progress.reader.search(self._between(before, side), self.laws)
        if step.reading and step.matches and not (found.reading and self.is_anchored and self.has_claim):
            self._matched(step.reading, before, side)
        elif step.reading and not found.reading:
            self._failed(step.reading, side, self._doubts(step, before, side))
        else:
            found.fault = step.fault or found.fault
            return False
        return True

    def _only_states(self, reading: LinkReading) -> bool:
        """As `F(x) = u`, which starts an equation; or a letter that is only defined like a quantity."""
        if reading.printed in (u, 1 - u) or (reading.true == u and not reading.printed.has(u)):
            self.progress.step = self.relation
            return True
        meaning = reading.parser.meaning
        return bool(
            meaning and self.own and not meaning.certain and (meaning.weight < 2.5 or reading.uses_law)
        )

    def _is_quantity(self) -> bool:
        one = replace(self.first, tokens=(replace(self.first.tokens[0], text="1", items=None),))
        found, _ = next(self.progress.reader.readings(self._between(self.first, one), self.laws[:1]))
        if found and found.parser.topic and not found.parser.doubts:
            self.is_anchored = True
            if found.parser.topic == "loglik":
                self.progress.knowledge.other_likelihood = False
        elif found and found.parser.topic == "loglik" and found.parser.scheme_doubt:
            self.unread.append((self.first, found.parser.scheme_doubt))
            self.is_of_scheme = True
        return self.is_anchored

    def _matched(self, reading: LinkReading, left: Operand, side: Operand) -> None:
        parser, law, progress, known = reading.parser, reading.law, self.progress, self.abbreviations
        known.trusted.update(parser.used)
        known.explaining.update(each for each in parser.used if known.explains(each, self.relation))
        self.laws = list(dict.fromkeys([law.as_printed, *self.laws]))
        if parser.solved or any(each.reversed and each.label.name.key in _LEVELS for each in parser.used):
            progress.step = self.relation
        if left is self.first:
            self._anchor(reading)
        if parser.scope.unindexed:
            self.unread.append(
                (side, "x has no index inside a sum over the sample; with one, the formula matches")
            )
        elif not self._restates(reading, side):
            if self._singles_out_law(reading):
                progress.candidates.speak_of(law)
                progress.unsure_of_law = ""
            is_unsure = reading.match == "partly" and bool(parser.choices.picks)
            is_open = not parser.topic and self.hint.condition == sp.true
            self._add(
                reading,
                side,
                [certainty.RANGE_NOT_STATED] * is_open + [certainty.FOR_SOME_VALUES] * is_unsure,
            )

    def _restates(self, reading: LinkReading, side: Operand) -> bool:
        """Whether the sides agree only because one was defined as the other."""
        parser, around = reading.parser, self.relation.around
        is_repeated = reading.left_is_abbreviation and not reading.law.values
        is_named = bool(named_around(around))
        if is_repeated and is_named and not (parser.calls or any(each.reversed for each in parser.used)):
            # It repeats an earlier formula for what may be a quantity, and neither was checked.
            return True
        is_repeated = is_repeated or (self.first.spelt.startswith(r"\bar") and not parser.calls)
        is_name = self.relation.is_worded and reading.true == reading.printed and reading.uses_law
        if is_name or any(each in parser.used for each in self.own):
            return True
        if reading.true == reading.printed and (is_repeated or (parser.solved and len(side.tokens) < 4)):
            return True
        return self.defining and bool(reading.true.has(reading.printed))

    def _singles_out_law(self, reading: LinkReading) -> bool:
        law, parser = reading.law, reading.parser
        is_specific = reading.printed.has(*law.found.params) and (law.found.is_family or not reading.uses_law)
        is_aside = law.values and not (parser.topic and self.relation.maths.display)
        return bool(parser.calls and (is_specific or not law.found.params) and not is_aside)

    def _anchor(self, reading: LinkReading) -> None:
        parser, progress = reading.parser, self.progress
        self.is_anchored = True
        # A mass p_k goes on to serve as a weight of other laws.
        is_mass = reading.match == "agree" and parser.title == "pdf" and "(" not in self.first.spelt
        if parser.meaning:
            progress.knowledge.labels[parser.meaning.key] = parser.meaning.property
        if (
            parser.topic
            or reading.law.values
            or (reading.left_is_abbreviation and reading.true != reading.printed)
        ):
            self.abbreviations.retired.update(each for each in self.own if not is_mass)
        if parser.topic == "loglik":
            progress.knowledge.other_likelihood, progress.of_likelihood = False, reading.law
        if parser.topic == "score":
            progress.unknown = parser.unknown

    def _failed(self, reading: LinkReading, side: Operand, doubts: list[str]) -> None:
        parser, meaning = reading.parser, reading.parser.meaning
        if not doubts:
            self.abbreviations.trusted.update(parser.used)
            if parser.topic:
                self._anchor(reading)
                self.progress.candidates.speak_of(reading.law)
            elif parser.solved:
                self.progress.step = self.relation
        elif parser.topic == "loglik" and certainty.other_setting(self.relation):
            self.progress.knowledge.other_likelihood = True
        elif meaning and meaning.certain and (meaning.weight > 3.6 or not reading.strays):
            self.abbreviations.retired.update(self.own)
            self.is_anchored = True
        is_asserted = parser.topic or certainty.MAY_BE_EQUATION not in doubts
        if not self.relation.maths.display:
            # In running text a letter is often only given a value.
            is_formula = reading.printed.free_symbols and not (
                reading.strays or certainty.NOT_ASSERTED in doubts
            )
            is_asserted = bool(meaning and meaning.weight >= 2.5 and is_formula)
        if self.defining and reading.uses_law:
            self.unread.append((side, doubts[0]))
        elif not doubts or self.has_claim:
            self._add(reading, side, doubts)
        elif ANY_LAW in (reading.law, reading.law.parent):
            self.unread.append((side, "it is about a law that was not found"))
        elif is_asserted:
            self._add(reading, side, doubts)
        else:
            self.unread.append((side, f"it fails as read, but {doubts[0]}"))

    def _numeral(self, left: Operand, side: Operand) -> None:
        if (decimal := as_decimal(side.tokens, side.sign == APPROX)) is None:
            self.progress.skip(self.relation, "it is an approximation")
            return
        for reading, _ in self.progress.reader.readings(self._between(left, left), self.laws):
            if (
                reading is None
                or reading.true.free_symbols
                or (len(left.tokens) < 3 and reading.true.is_Rational)
            ):
                continue
            if reading.law.found.printed or not reading.parser.calls:
                reading.printed = decimal.value
                self._add(reading, side, ["the number may come from data or from a simulation"], (decimal,))
                return
        self.progress.skip(
            self.relation, "it gives a number that depends on values which were not found", weak=True
        )

    def _add(
        self, reading: LinkReading, side: Operand, doubts: list[str], decimals: tuple[Rounded, ...] = ()
    ) -> None:
        parser, law = reading.parser, reading.law
        true, printed = reading.true.free_symbols, reading.printed.free_symbols
        if not parser.calls and not (true | printed) & {x, *law.found.params}:
            law = ALGEBRA
        while not parser.calls and law.parent and law not in self.progress.knowledge.laws:
            law = law.parent
        notes = [*parser.notes, *[TRIAL_NOTE] * (law.as_printed is not law), *filter(None, [law.rival])]
        notes += [_assumed(symbol, key) for symbol, key in parser.free.items() if symbol in true & printed]
        notes += [f"it was taken for {reading.where}"] * (
            reading.where != sp.true and reading.printed.has(sp.Sum)
        )
        if reading.match != "agree":
            # The slip may lie in one of these.
            notes += [
                f"{each.label.name.key} is as on line {each.relation.sides[0].at.line}"
                for each in parser.used
            ]
        claim = Claim(
            self.progress.new_id(side),
            law.found.subject,
            reading.true,
            reading.printed,
            reading.where,
            topic=parser.topic or "algebra",
            title=parser.title,
            reading="; ".join(dict.fromkeys(notes)),
            doubt="; ".join(doubts),
            decimals=decimals,
        )
        letters = {value: key for key, value in parser.letters.items() if value in _RESPELT}
        self.progress.add(claim, self.relation, side, law, list(dict.fromkeys(parser.calls)), letters)
        self.abbreviations.used.update(parser.used)
        self.has_claim = True


def _assumed(symbol: Param, key: str) -> str:
    if symbol.integer:
        return f"{key} was taken as a positive whole number"
    return f"{key} was taken as {'lying between 0 and 1' if symbol.upper == 1 else 'positive'}"
