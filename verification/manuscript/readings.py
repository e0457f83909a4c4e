"""The readings of one link of a chain, and the search for one that matches."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice

import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.derivations.claims import Subject
from lawsmith.derivations.latex_reader.constants import PROPORTIONAL
from lawsmith.derivations.latex_reader.errors import Unreadable
from lawsmith.derivations.latex_reader.names import as_name
from lawsmith.derivations.laws.schemes import up_to_constant
from lawsmith.derivations.laws.symbols import TIMES, Expr, G, constant, failures, g, n, x
from lawsmith.derivations.manuscript import schemes
from lawsmith.derivations.manuscript.choices import Choices, read_safely
from lawsmith.derivations.manuscript.hints import Told
from lawsmith.derivations.manuscript.known_laws import ALGEBRA, ANY_LAW, Knowledge, KnownLaw
from lawsmith.derivations.manuscript.law_terms import BASELINE_QUANTILE, NeedsBaseline, NeedsLaw
from lawsmith.derivations.manuscript.meanings import ManuscriptParser
from lawsmith.derivations.manuscript.ranges import Ranges
from lawsmith.derivations.manuscript.relations import Operand, Relation
from lawsmith.verification.manuscript.conditions import claimed_where
from lawsmith.verification.manuscript.screening import Match, Screening
from lawsmith.verification.reference.features import is_closed

#: So many readings are tried under the likeliest law, and under each other; and so many slow ones in all.
_FIRST, _OTHERS, _SLOW = 16, 3, 10
#: The CPU seconds for making the readings of one link. Trying them is not counted, since that is cached.
_SECONDS = 1.5
_TOO_SLOW = "its readings take too long to make"
_OF_SCHEMES = (n, failures, constant, *TIMES)
ONLY_A_LETTER = "its left side is a letter that nothing defines"


@dataclass(frozen=True)
class PrintedLink:
    relation: Relation
    left: Operand
    right: Operand
    hint: Told
    #: Whether it is an equation to solve, in which a letter on the left is an unknown.
    solving: bool = False
    #: Whether it may be a likelihood equation or an estimator.
    estimating: bool = False


@dataclass(eq=False)
class LinkReading:
    true: Expr
    printed: Expr
    where: Expr
    parser: ManuscriptParser
    #: Whether the left side is a name that the text defines.
    left_is_abbreviation: bool
    #: Whether the right side holds a function of a law.
    uses_law: bool
    match: Match | None = None

    @property
    def law(self) -> KnownLaw:
        return self.parser.law

    @property
    def model(self) -> Subject:
        return self.law.found.subject

    @property
    def on_left(self) -> set[Expr]:
        """The symbols of the left side, with the x of a function that happens to be constant."""
        return {
            *self.true.free_symbols,
            *[x] * self.parser.is_at_variable,
            *_OF_SCHEMES * bool(self.parser.under),
        }

    @property
    def strays(self) -> set[Expr]:
        """The symbols of the printed side that neither the law nor the left side has."""
        return {*self.printed.free_symbols} - self.on_left - {*self.law.found.params}


@dataclass
class Searched:
    #: The reading that matches; else the likeliest, if that could be read.
    reading: LinkReading | None = None
    #: Why the likeliest could not be read.
    fault: str = ""
    #: Whether a likely reading was left untried.
    incomplete: bool = False
    #: Whether the reading matches, if only at some points.
    matches: bool = False
    #: The name of a law that the text has left behind, and for which it holds.
    holds_for: str = ""
    tried: list[LinkReading] = field(default_factory=list)


class LinkReader:
    def __init__(self, knowledge: Knowledge, ranges: Ranges, screening: Screening) -> None:
        self.knowledge, self.ranges, self.screening = knowledge, ranges, screening

    def search(self, link: PrintedLink, laws: Sequence[KnownLaw]) -> Searched:
        found, slow, partly = Searched(), 0, None
        for reading, fault in self.readings(link, laws):
            if reading is None:
                found.incomplete |= fault == _TOO_SLOW
                found.fault = found.fault or ("" if found.tried else fault)
                continue
            if any((each.true, each.printed) == (reading.true, reading.printed) for each in found.tried):
                continue
            found.tried.append(reading)
            if reading.parser.topic and reading.strays - {x, G, g, n}:
                # A formula for a quantity cannot hold a letter that the quantity lacks.
                reading.match = "differ"
                continue
            if not (is_closed(reading.true) and is_closed(reading.printed)):
                slow += 1
                if slow > _SLOW or any(
                    r.match == "unknown" and not is_closed(r.printed) for r in found.tried
                ):
                    found.incomplete |= _is_regrouped(reading, found.tried[0])
                    continue
            reading.match = self.screening.sides(reading.true, reading.printed, reading.model, reading.where)
            if reading.match == "agree" and _is_left_behind(reading, found.tried[0]):
                found.holds_for = reading.law.found.name
            elif reading.match == "agree":
                return replace(found, reading=reading, matches=True)
            partly = partly or (reading if _holds_in_part(reading) else None)
        likeliest = found.tried[0] if found.tried and not found.fault else None
        return replace(found, reading=partly or likeliest, matches=partly is not None)

    def readings(
        self, link: PrintedLink, laws: Sequence[KnownLaw]
    ) -> Iterator[tuple[LinkReading | None, str]]:
        """Each is a reading, or else why there is none."""
        needs_law, spent = True, 0.0
        faults: Counter[str] = Counter()
        for place, law in enumerate(laws):
            # A fault that comes under two laws will come under all.
            if not (needs_law or law.values) or any(count > 1 for fault, count in faults.items() if fault):
                continue
            for choices in islice(Choices.in_turn(), _OTHERS if place else _FIRST):
                if spent > _SECONDS:
                    yield None, _TOO_SLOW
                    return
                began = time.process_time()
                reading, fault = self._read(link, law, choices)
                spent += time.process_time() - began
                if not place and not choices.picks:
                    needs_law = reading is None or bool(reading.parser.calls or law.values)
                faults[fault] += not choices.picks
                yield reading, fault

    def as_equation(self, relation: Relation, law: KnownLaw, hint: Told) -> LinkReading | None:
        """The last two sides, or the first and the last if the first is a letter."""
        sides = relation.sides
        if len(sides) < 2 or not all(side.tokens for side in sides):
            return None
        # A copy, since the first side itself would be read as a label.
        left = replace(sides[0] if as_name(sides[0].tokens) else sides[-2])
        return self._read(PrintedLink(relation, left, sides[-1], hint, solving=True), law, Choices())[0]

    def _read(self, link: PrintedLink, law: KnownLaw, choices: Choices) -> tuple[LinkReading | None, str]:
        try:
            return read_safely(partial(self._reading, link, law, choices))
        except NeedsLaw:
            return self._read(link, ANY_LAW, choices)
        except NeedsBaseline:
            if law is ALGEBRA or law.found.is_family:
                return self._read(link, (ANY_LAW if law is ALGEBRA else law).on_trial_baseline, choices)
            return None, "it holds a baseline that the law does not have"

    def _reading(self, link: PrintedLink, law: KnownLaw, choices: Choices) -> LinkReading:
        parser = ManuscriptParser(self.knowledge, link.relation, law, choices)
        parser.told, parser.solving = link.hint.quantities, link.solving
        schemes.adopt(parser, link.hint.scheme, link.estimating)
        (left, _), (right, is_open) = (schemes.bare(parser, side) for side in (link.left, link.right))
        if link.right.sign == PROPORTIONAL and not parser.under:
            raise InputError(next(iter(parser.doubts), "it states no equality"))
        true = parser.side(left, left=link.left is link.relation.sides[0])
        abbreviated, law_terms, of_left = (
            parser.left_abbreviation is not None,
            parser.law_terms,
            {*choices.seen},
        )
        is_letter = true in parser.free or (
            true.is_Symbol and true != x and not (parser.calls or abbreviated)
        )
        if is_letter and true not in law.found.params and not (link.relation.follows or link.solving):
            raise InputError(ONLY_A_LETTER)
        try:
            printed = parser.side(right)
        except Unreadable:
            # No other reading of the left side would mend the right one.
            choices.seen = {key: ways for key, ways in choices.seen.items() if key not in of_left}
            raise
        printed = up_to_constant(printed) if is_open and true.has(constant) else printed
        if true.func == printed.func == BASELINE_QUANTILE:
            true, printed = true.args[0], printed.args[0]
            parser.notes.append("the sides are the probabilities at which the baseline's quantile is taken")
        sides = sp.Tuple(true, printed)
        if sides.has(BASELINE_QUANTILE) or (x in sides.free_symbols and sides.free_symbols & {G, g}):
            raise NeedsBaseline
        if (choices.picks or true == 0) and parser.free.keys() - sides.free_symbols:
            raise InputError("a letter that nothing defines cancels out")
        where = claimed_where(sides, parser, self.ranges, link.hint.condition)
        return LinkReading(true, printed, where, parser, abbreviated, parser.law_terms > law_terms)


def _is_left_behind(reading: LinkReading, first: LinkReading) -> bool:
    """Whether it fails for the latest law, and holds for an earlier one whose own letters it lacks."""
    law, latest = reading.law.whole, first.law.whole
    if law.place >= latest.place or first.strays or first.match != "differ" or not reading.parser.topic:
        return False
    own = [symbol for name, symbol in law.params.items() if name not in latest.params]
    is_related = law is latest.baseline or latest.rival or reading.uses_law
    is_twin = law.params.keys() == latest.params.keys() and not (law.found.is_family or law.rival)
    return bool(own or is_twin) and not (is_related or reading.printed.has(*own))


def _is_regrouped(reading: LinkReading, first: LinkReading) -> bool:
    """Whether it differs from the first reading only in how the signs on the right group."""
    differs = reading.true == first.true and reading.printed != first.printed
    return differs and reading.parser.choices.is_of_grouping and not (reading.parser.doubts or reading.strays)


def _holds_in_part(reading: LinkReading) -> bool:
    """An unlikely reading may match somewhere by chance, unless it is a series that converges only there."""
    is_likely = not reading.parser.doubts and (
        reading.printed.has(sp.Sum) or not reading.parser.choices.picks
    )
    is_formula = bool(reading.printed.free_symbols) and not reading.left_is_abbreviation
    return reading.match == "partly" and is_likely and is_formula
