"""A chain of equals, link by link: a claim for each link that could be read, and a reason for each other."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from lawsmith.derivations.claims import Claim, Unspecified
from lawsmith.derivations.latex_reader.chains import as_decimal
from lawsmith.derivations.latex_reader.tokens import APPROX, walk
from lawsmith.derivations.laws.symbols import Expr, Param, u, x
from lawsmith.derivations.manuscript.hints import Told
from lawsmith.derivations.manuscript.known_laws import ALGEBRA, ANY_LAW, TRIAL_NOTE, KnownLaw
from lawsmith.derivations.manuscript.letters import as_label, symbol_name
from lawsmith.derivations.manuscript.properties import named_in
from lawsmith.derivations.manuscript.relations import Operand, Relation
from lawsmith.verification.manuscript import certainty, equations
from lawsmith.verification.manuscript.progress import Progress
from lawsmith.verification.manuscript.readings import ONLY_A_LETTER, LinkReading, Searched

#: Links beyond these in one chain are not read.
MOST_LINKS = 40


def take(
    progress: Progress, relation: Relation, hint: Told, laws: Sequence[KnownLaw] = (), defining: bool = False
) -> bool:
    """With `defining`, a side that is the law's own formula gives no claim."""
    laws = list(dict.fromkeys(laws or progress.laws_for(relation, hint)))
    sides = relation.sides[: MOST_LINKS + 1]
    if not all(side.tokens for side in sides):
        progress.skip(relation, "one side of an equals sign is empty")
    elif not equations.take(progress, relation, laws, hint):
        _Chain(progress, relation, hint, laws, defining).take(sides)
    return True


class _Chain:
    def __init__(self, progress: Progress, relation: Relation, hint: Told, laws: list[KnownLaw], defining: bool) -> None:
        self.progress, self.relation, self.hint, self.laws, self.defining = progress, relation, hint, laws, defining
        self.abbreviations = progress.knowledge.abbreviations
        self.own = [each for each in self.abbreviations.of(relation) if not each.reversed]
        #: The links that could not be read, and the ids of the claims made.
        self.unread: list[tuple[Operand, str]] = []
        self.made: list[str] = []
        #: Whether the first side is a quantity, against which every later side is set.
        self.is_anchored = False
        #: Whether the chain ends by setting a derivative to zero.
        self.is_zero = False

    def take(self, sides: list[Operand]) -> None:
        relation, first = self.relation, sides[0]
        if sides[-1].spelt == "0" and equations.is_set_to_zero(relation):
            sides, self.is_zero = sides[:-1], True
            self.progress.step = relation
        if len(sides) > 2 and (last := as_label(sides[-1].tokens)) and not last.arguments and not last.name.power:
            # The chain ends by naming its value.
            sides = sides[:-1] if not self.abbreviations.meanings(last.name, relation) or last.name.key in "upq" else sides
        before: list[Operand] = []
        for side in sides[1:]:
            if side.sign == APPROX or as_decimal(side.tokens, False) and len(side.spelt) > 3:
                self._numeral(first if self.is_anchored or not before else before[-1], side)
                break
            if self._link(first, before, side):
                before.append(side)
        if self.made:
            for side, fault in self.unread:
                unread = Unspecified(self.progress.new_id(side), ALGEBRA.found.subject, fault, doubt=f"this link was not read: {fault}")
                self.progress.add(unread, relation, side, ALGEBRA)
        elif self.defining:
            pass
        elif self.abbreviations.of(relation) and not self.is_anchored and len(self.unread) < 2:
            self.progress.define(relation, "it defines an abbreviation")
        elif self.unread:
            self.progress.skip(relation, self.unread[0][1])
        else:
            self.progress.define(relation, "it states an equation, or restates a definition")

    def _search(self, left: Operand, right: Operand) -> Searched:
        return self.progress.reader.search(self.relation, left, right, self.laws, self.hint)

    def _link(self, first: Operand, before: list[Operand], side: Operand) -> bool:
        """Whether the side can stand on the left of a later link."""
        named, later = as_label(first.tokens), as_label(side.tokens)
        if named and later and named.name.key == later.name.key and not self.is_anchored and not before:
            return False
        found = Searched()
        if not (self.hint.defines and not self.defining) and (not before or self.is_anchored):
            found = self._search(first, side)
        reading = found.reading
        if reading and reading.parser.topic == "loglik" and not reading.uses_law:
            letters = {symbol_name(key) for key in reading.parser.letters if re.fullmatch(r"\\[a-z]+", key)}
            self.progress.likelihood_letters = letters
        if reading and reading.parser.topic in ("score", "hessian"):
            if self.progress.likelihood_letters - {*reading.law.params, *reading.law.values}:
                self.unread.append((side, "the likelihood before it has other parameters than any law that was found"))
                return True
        if reading and found.matches:
            self._matched(reading, first, side)
            return True
        doubts = self._doubts(found, first) if reading else []
        names_quantity = bool(reading and reading.parser.topic)
        if reading and self.is_zero and not names_quantity and reading.parser.unknown is not None and reading.parser.used:
            # The derivative of the text's own criterion may lack a constant factor, since it is set to zero.
            self.made.append(equations.add_slope(self.progress, self.relation, side, reading, doubts))
            return True
        if reading and not doubts and (names_quantity or not before):
            self._failed(reading, side, [])
            return True
        if before and not (reading and self.is_anchored and reading.match == "unknown"):
            step = self._search(before[-1], side)
            if step.reading and step.matches and not (reading and self.is_anchored and self.made):
                self._matched(step.reading, before[-1], side)
                return True
            if step.reading and not reading:
                self._failed(step.reading, side, self._doubts(step, before[-1]), shown=bool(self.made))
                return True
            found.fault = step.fault or found.fault
        if not before and len(self.relation.sides) == 2 and not names_quantity and equations.follows(self.progress, self.relation, self.laws, self.hint):
            self.made.append("")
            return True
        if reading and (names_quantity or not self.own) and not self._only_states(reading):
            self._failed(reading, side, doubts, shown=bool(self.made))
        elif reading is None and not before and found.fault == ONLY_A_LETTER:
            return True
        elif reading is None and (before or not self.own or self._is_quantity(first)):
            self.unread.append((side, found.fault or "it could not be read"))
        return reading is not None or not before

    def _only_states(self, reading: LinkReading) -> bool:
        """As `F(x) = u`, which starts an equation."""
        if reading.printed == u or reading.printed == 1 - u or (reading.true == u and not reading.printed.has(u)):
            self.progress.step = self.relation
            return True
        meaning = reading.parser.meaning
        return bool(meaning and not meaning.certain and (meaning.weight < 2.5 or reading.uses_law) and self.own)

    def _is_quantity(self, first: Operand) -> bool:
        found = next(self.progress.reader.readings(self.relation, first, first, self.laws[:1], self.hint))[0]
        if found and found.parser.topic and not found.parser.doubts:
            self.is_anchored = True
            if found.parser.topic == "loglik":
                self.progress.knowledge.other_likelihood = False
        return self.is_anchored

    def _doubts(self, found: Searched, left: Operand) -> list[str]:
        progress, reading, hint = self.progress, found.reading, self.hint
        assert reading is not None
        listed = certainty.doubts(found, self.relation, left, progress)
        if self.defining and reading.uses_law:
            listed.append("it defines the law by functions that may be another law's")
        if hint.law or hint.quantities:
            listed = [doubt for doubt in listed if "was taken to be about" not in doubt and "another setting" not in doubt]
        if hint.identity:
            listed = [doubt for doubt in listed if doubt != certainty.IDENTITY_HINT]
        if reading.parser.topic == "loglik" and not listed and progress.screening.up_to_constant(reading.true, reading.printed, reading.model):
            listed.append("it differs from the log-likelihood only by terms that hold no parameter")
        if stray := certainty.strays(reading) - ({x} if reading.parser.solved else set()):
            names = ", ".join(sorted(reading.parser.free.get(symbol, symbol.name) for symbol in stray))
            if listed or not self._is_misprint(reading, stray):
                listed.insert(0, f"no definition of {names} was found")
        return listed

    def _is_misprint(self, reading: LinkReading, stray: set[Expr]) -> bool:
        """Whether the formula is true with a letter that it has elsewhere in the place of one that nothing defines."""
        if not reading.parser.topic:
            return False
        if all(symbol.name in "ijklm" and reading.printed.has(sp.Sum) and self._is_summed(symbol.name) for symbol in stray):
            reading.printed = reading.printed.xreplace({s: sp.Symbol(s.name, integer=True, nonnegative=True) for s in stray})
            reading.where = sp.And(*(part for part in sp.And.make_args(reading.where) if not part.has(*stray)))
            return True
        if len(stray) > 1:
            return False
        (letter,) = stray
        spelt = {value: key for key, value in reading.parser.letters.items()}
        variable = {x} & reading.true.free_symbols if letter.name == "x_free" and self.relation.maths.display else set()
        for symbol in sorted(reading.true.free_symbols & reading.printed.free_symbols | variable, key=str):
            mended = reading.printed.xreplace({letter: symbol})
            if self.progress.screening.sides(reading.true, mended, reading.model, reading.where) == "agree":
                said = f"nothing defines {spelt.get(letter, letter)}; the formula holds with {spelt.get(symbol, symbol)} in its place"
                reading.parser.notes.append(said)
                if isinstance(letter, Param):
                    reading.printed = reading.printed.xreplace({letter: sp.Symbol(letter.name, positive=True)})
                    reading.where = sp.And(*(part for part in sp.And.make_args(reading.where) if not part.has(letter)))
                return True
        return False

    def _is_summed(self, letter: str) -> bool:
        """Whether a free letter is an index: the passage sums over it, and the left side does not hold it."""
        index, relations = self.relation.index, self.progress.relations
        near = (r for r in relations[max(index - 12, 0) : index + 6] if r.around.section == self.relation.around.section)
        summed = any(re.search(rf"\\sum_([a-z],)*{letter}[,=]", side.spelt) for r in near for side in r.sides)
        return summed and letter not in {token.text for level in walk(self.relation.sides[0].tokens) for token in level}

    def _matched(self, reading: LinkReading, left: Operand, side: Operand) -> None:
        parser, progress = reading.parser, self.progress
        self.abbreviations.trusted.update(parser.used)
        self.abbreviations.explaining.update(each for each in parser.used if self.abbreviations.explains(each, self.relation))
        self.laws = list(dict.fromkeys([reading.law.parent if reading.law.parent and not reading.law.found.printed else reading.law, *self.laws]))
        if parser.solved or any(each.reversed and each.label.name.key in "upq" for each in parser.used):
            progress.step = self.relation
        if left is self.relation.sides[0]:
            self._anchor(reading)
        if parser.scope.unindexed:
            self.unread.append((side, "x has no index inside a sum over the sample; with one, the formula matches"))
            return
        around = self.relation.around
        is_named = any(named_in(text) for text in (around.before, *around.headings[-1:]))
        if reading.left_is_abbreviation and is_named and not (parser.calls or reading.law.values or any(e.reversed for e in parser.used)):
            # It repeats an earlier formula for what may be a quantity, and neither was checked.
            return
        if reading.true == reading.printed:
            is_restated = reading.left_is_abbreviation and not reading.law.values
            if self.defining or is_restated or (parser.solved and len(side.tokens) < 4):
                return
        if self.defining and reading.true.has(reading.printed):
            return
        is_specific = reading.printed.free_symbols & {*reading.law.found.params} and (not reading.uses_law or reading.law.found.is_family)
        if parser.calls and (is_specific or not reading.law.found.params) and (not reading.law.values or (parser.topic and self.relation.maths.display)):
            progress.candidates.speak_of(reading.law)
            progress.unsure_of_law = ""
        doubts = [] if parser.topic else ["the text does not state its range in full"]
        doubts += ["it holds only for some values, which the text may mean"] * (reading.match == "partly" and not self._is_certain(reading))
        self._add(reading, side, doubts)

    def _is_certain(self, reading: LinkReading) -> bool:
        return not reading.parser.doubts and bool(reading.printed.free_symbols) and not reading.parser.choices.picks

    def _anchor(self, reading: LinkReading) -> None:
        parser = reading.parser
        self.is_anchored = True
        if parser.meaning:
            self.progress.knowledge.labels[parser.meaning.key] = parser.meaning.property
        if parser.topic or reading.law.values or reading.left_is_abbreviation and reading.true != reading.printed:
            self.abbreviations.retired.update(self.own)
        if parser.topic == "loglik":
            self.progress.knowledge.other_likelihood = False
            self.progress.of_likelihood = reading.law
        if parser.topic == "score":
            self.progress.unknown = parser.unknown

    def _failed(self, reading: LinkReading, side: Operand, doubts: list[str], shown: bool = False) -> None:
        parser = reading.parser
        if not doubts:
            self.abbreviations.trusted.update(parser.used)
            if parser.topic:
                self._anchor(reading)
                self.progress.candidates.speak_of(reading.law)
            elif parser.solved:
                self.progress.step = self.relation
        elif parser.topic == "loglik" and certainty.other_setting(self.relation):
            self.progress.knowledge.other_likelihood = True
        elif parser.meaning and parser.meaning.certain and (parser.meaning.weight > 3.6 or not certainty.strays(reading)):
            self.abbreviations.retired.update(self.own)
            self.is_anchored = True
        if doubts and ANY_LAW in (reading.law, reading.law.parent) and not shown:
            self.unread.append((side, "it is about a law that was not found"))
        elif doubts and not (shown or (self.relation.maths.display and (parser.topic or certainty.IDENTITY_HINT not in doubts))):
            self.unread.append((side, f"it fails as read, but {doubts[0]}"))
        else:
            self._add(reading, side, doubts)

    def _numeral(self, left: Operand, side: Operand) -> None:
        decimal = as_decimal(side.tokens, side.sign == APPROX)
        if decimal is None:
            return self.progress.skip(self.relation, "it is an approximation")
        for reading, _ in self.progress.reader.readings(self.relation, left, left, self.laws, self.hint):
            if reading and not reading.true.free_symbols and (len(left.tokens) > 2 or not reading.true.is_Rational) and (reading.law.found.printed or not reading.parser.calls):
                reading.printed = decimal.value
                self._add(reading, side, ["the number may come from data or from a simulation"], decimals=(decimal,))
                return None
        return self.progress.skip(self.relation, "it gives a number that depends on values which were not found", weak=True)

    def _add(self, reading: LinkReading, side: Operand, doubts: list[str], **more: object) -> None:
        parser, law = reading.parser, reading.law
        if not parser.calls and not (reading.true.free_symbols | reading.printed.free_symbols) & {x, *law.found.params}:
            law = ALGEBRA
        while not parser.calls and law.parent and law not in self.progress.knowledge.laws:
            law = law.parent
        notes = [*parser.notes, *([TRIAL_NOTE] if law.baseline and not law.found.printed else []), *filter(None, [law.rival])]
        notes += [_assumed(symbol, key) for symbol, key in parser.free.items() if symbol in reading.printed.free_symbols & reading.true.free_symbols]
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
            **more,  # type: ignore[arg-type]
        )
        letters = {value: key for key, value in parser.letters.items() if value in (x, u)}
        self.progress.add(claim, self.relation, side, law, list(dict.fromkeys(parser.calls)), letters)
        self.made.append(claim.id)


def _assumed(symbol: Param, key: str) -> str:
    kind = "a positive whole number" if symbol.integer else "lying between 0 and 1" if symbol.upper == 1 else "positive"
    return f"{key} was taken as {kind}"
