"""The readings of one link of a chain, and the search for one that matches."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.derivations.claims import Subject
from lawsmith.derivations.latex_reader.errors import Unreadable
from lawsmith.derivations.latex_reader.names import as_name
from lawsmith.derivations.latex_reader.reading import beyond_domain
from lawsmith.derivations.laws.symbols import Expr, G, Param, g, n, x
from lawsmith.derivations.manuscript.hints import Told
from lawsmith.derivations.manuscript.known_laws import ALGEBRA, ANY_LAW, KnownLaw
from lawsmith.derivations.manuscript.letters import symbol_name
from lawsmith.derivations.manuscript.meanings import (
    BASELINE_QUANTILE,
    Choices,
    Knowledge,
    ManuscriptParser,
    NeedsBaseline,
    read_safely,
)
from lawsmith.derivations.manuscript.ranges import Ranges, plain_symbol
from lawsmith.derivations.manuscript.relations import Operand, Relation
from lawsmith.verification.manuscript.screening import Match, Screening
from lawsmith.verification.reference.features import is_closed

#: So many readings are tried under the likeliest law, and under each other; and so many slow ones in all.
_FIRST, _OTHERS, _SLOW = 16, 3, 10
ONLY_A_LETTER = "its left side is a letter that nothing defines"


@dataclass(eq=False)
class LinkReading:
    true: Expr
    printed: Expr
    law: KnownLaw
    parser: ManuscriptParser
    #: Whether the left side is a name that the text defines.
    left_is_abbreviation: bool
    #: Whether the right side holds a function of a law.
    uses_law: bool
    where: Expr = sp.true
    match: Match | None = None

    @property
    def model(self) -> Subject:
        return self.law.found.subject


@dataclass
class Searched:
    #: The reading that matches; else the likeliest, if that could be read.
    reading: LinkReading | None = None
    #: Why the likeliest could not be read.
    fault: str = ""
    #: Whether a likely reading was left untried.
    incomplete: bool = False
    #: Whether the reading matches at some points only.
    in_part: bool = False
    tried: list[LinkReading] = field(default_factory=list)

    @property
    def matches(self) -> bool:
        return self.reading is not None and (self.reading.match == "agree" or self.in_part)


class LinkReader:
    def __init__(self, knowledge: Knowledge, ranges: Ranges, screening: Screening) -> None:
        self.knowledge, self.ranges, self.screening = knowledge, ranges, screening

    def search(self, relation: Relation, left: Operand, right: Operand, laws: Sequence[KnownLaw], told: Told) -> Searched:
        found, slow = Searched(), 0
        seen: set[tuple[Expr, Expr]] = set()
        partly = None
        for reading, fault in self.readings(relation, left, right, laws, told):
            if reading is None:
                found.fault = found.fault or ("" if found.tried else fault)
                continue
            if (reading.true, reading.printed) in seen:
                continue
            seen.add((reading.true, reading.printed))
            found.tried.append(reading)
            if not self._may_match(reading):
                reading.match = "differ"
                continue
            if not (is_closed(reading.true) and is_closed(reading.printed)):
                slow += 1
                if slow > _SLOW or any(each.match == "unknown" and not is_closed(each.printed) for each in found.tried):
                    found.incomplete = found.incomplete or (reading.true == found.tried[0].true and not reading.parser.doubts and reading.printed != found.tried[0].printed and not _strays(reading) and reading.parser.choices.is_of_notation)
                    continue
            reading.match = self.screening.sides(reading.true, reading.printed, reading.model, reading.where)
            if reading.match == "agree":
                found.reading = reading
                return found
            if reading.match == "partly" and not partly and not reading.left_is_abbreviation and reading.printed.free_symbols:
                partly = reading if not reading.parser.doubts and (reading.printed.has(sp.Sum) or not reading.parser.choices.picks) else None
        found.in_part = partly is not None
        found.reading = partly or (found.tried[0] if found.tried and not found.fault else None)
        return found

    def _may_match(self, reading: LinkReading) -> bool:
        """A formula for a quantity cannot hold a letter that the quantity lacks."""
        return not (_strays(reading) - {x, G, g, n} and reading.parser.topic)

    def readings(
        self, relation: Relation, left: Operand, right: Operand, laws: Sequence[KnownLaw], told: Told
    ) -> Iterator[tuple[LinkReading | None, str]]:
        needs_law = True
        faults: Counter[str] = Counter()
        for place, law in enumerate(laws):
            if (not needs_law and not law.values) or any(count > 1 for fault, count in faults.items() if fault):
                continue
            for choices in islice(Choices.in_turn(), _OTHERS if place else _FIRST):
                reading, fault = self._read(relation, left, right, law, choices, told)
                if fault == "NeedsLaw":
                    reading, fault = self._read(relation, left, right, ANY_LAW, choices, told)
                if fault == "NeedsBaseline" and (law is ALGEBRA or law.found.is_family):
                    family = ANY_LAW if law is ALGEBRA else law
                    reading, fault = self._read(relation, left, right, family.on_trial_baseline, choices, told)
                if not place and not choices.picks:
                    needs_law = reading is None or bool(reading.parser.calls) or bool(law.values)
                faults[fault] += not choices.picks
                yield reading, fault

    def as_equation(self, relation: Relation, law: KnownLaw, told: Told) -> LinkReading | None:
        """The last two sides, in which a letter on the left is an unknown."""
        if len(relation.sides) < 2 or not all(side.tokens for side in relation.sides):
            return None
        left = relation.sides[0] if as_name(relation.sides[0].tokens) else relation.sides[-2]
        return self._read(relation, replace(left), relation.sides[-1], law, Choices(), told, solving=True)[0]

    def _read(
        self, relation: Relation, left: Operand, right: Operand, law: KnownLaw, choices: Choices, told: Told, solving: bool = False
    ) -> tuple[LinkReading | None, str]:
        def read() -> LinkReading:
            parser = ManuscriptParser(self.knowledge, relation, law, choices)
            parser.told, parser.solving = told.quantities, solving
            true = parser.side(left.tokens, left=left is relation.sides[0])
            abbreviated, calls = parser.left_abbreviation is not None, parser.law_terms
            is_letter = true in parser.free or (true.is_Symbol and not parser.calls and not abbreviated and true != x)
            if is_letter and true not in law.found.params and not (relation.follows or solving):
                raise InputError(ONLY_A_LETTER)
            of_left = dict(choices.seen)
            try:
                printed = parser.side(right.tokens)
            except Unreadable:
                # No other reading of the left side would mend the right one.
                choices.seen = {key: ways for key, ways in choices.seen.items() if key not in of_left}
                raise
            if true.func == printed.func == BASELINE_QUANTILE:
                true, printed = true.args[0], printed.args[0]
                parser.notes.append("the sides are the probabilities at which the baseline's quantile is taken")
            free = true.free_symbols | printed.free_symbols
            if sp.Tuple(true, printed).has(BASELINE_QUANTILE) or (x in free and free & {G, g}):
                if law.found.is_family:
                    raise NeedsBaseline
                raise InputError("it holds a baseline that the law does not have")
            if (choices.picks or true == 0) and parser.free.keys() - free:
                raise InputError("a letter that nothing defines cancels out")
            reading = LinkReading(true, printed, law, parser, abbreviated, parser.law_terms > calls)
            reading.where = self._where(reading, relation, told, free)
            return reading

        return read_safely(read)

    def _where(self, reading: LinkReading, relation: Relation, told: Told, free: set[Expr]) -> Expr:
        """The ranges beside the formula, but for those that contradict a nearer one."""
        law, parser = reading.law, reading.parser
        symbols = {plain_symbol(symbol_name(key)): value for key, value in parser.letters.items()}
        symbols = {plain_symbol(name): value for name, value in law.params.items()} | symbols
        stated = [told.condition, *(each.condition for each in self.ranges.beside(relation))]
        for plain, symbol in symbols.items():
            if symbol in parser.free or (symbol == x and law is ALGEBRA):
                earlier = self.ranges.of_letter(plain.name, relation)
                stated += [each.condition for each in earlier if each.relation.around.section == relation.around.section]
        kept = list(sp.And.make_args(law.excluded)) if law.excluded.free_symbols <= free else []
        for part in (part for condition in stated for part in sp.And.make_args(condition)):
            if part.free_symbols and part.free_symbols <= symbols.keys():
                part = part.xreplace(symbols)
                fits = part.free_symbols & free and part.free_symbols <= free | {*law.found.params}
                if fits and not isinstance(part, sp.Or) and _is_possible(sp.And(*kept, part)):
                    kept.append(part)
        loops = sp.Tuple(reading.printed, reading.true).atoms(sp.Sum, sp.Product)
        for symbol in {s for loop in loops for limit in loop.limits for s in sp.Tuple(*limit[1:]).free_symbols} & free:
            # A sum up to a letter has a meaning only where that is whole.
            if isinstance(symbol, Param) and not symbol.integer and symbol.upper > 1:
                kept.append(sp.Eq(symbol, sp.floor(symbol)))
        where = sp.And(*kept)
        return where if law is ALGEBRA else beyond_domain(where, reading.model)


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


def _strays(reading: LinkReading) -> set[Expr]:
    return reading.printed.free_symbols - reading.true.free_symbols - {*reading.law.found.params}
