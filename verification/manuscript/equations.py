"""Equations that are to be solved: of maximum likelihood, of the mode, and any that is rearranged."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from lawsmith.derivations.claims.statements import Equation
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import TIMES, Expr, G, Total, failures, g, n, x
from lawsmith.derivations.manuscript.hints import Told
from lawsmith.derivations.manuscript.known_laws import ALGEBRA, KnownLaw
from lawsmith.derivations.manuscript.letters import as_label
from lawsmith.derivations.manuscript.properties import named_around
from lawsmith.derivations.manuscript.records import Call
from lawsmith.derivations.manuscript.relations import Operand, Relation
from lawsmith.derivations.manuscript.words import folded
from lawsmith.verification.manuscript import certainty
from lawsmith.verification.manuscript.progress import Progress
from lawsmith.verification.manuscript.readings import LinkReading, PrintedLink

_LIKELIHOOD = re.compile(r"likelihood|\bmles?\b|\bscore|veros+imil|vraisembl|\bemv")
_SLOPE = re.compile(r"\\frac ?(\\partial|d)|[US]_|U\(|[fh]'|\\ell ?'")


@dataclass(frozen=True)
class _ToSolve:
    reading: LinkReading
    unknown: Expr
    #: The law's own equation.
    call: Call

    @property
    def true(self) -> Expr:
        """With the estimators that the printed equation has in the place of other parameters."""
        estimators = self.reading.parser.estimators
        return self.call.value.xreplace({s: value for s, value in estimators.items() if s != self.unknown})

    @property
    def printed(self) -> Expr:
        return self.reading.true - self.reading.printed


def is_set_to_zero(relation: Relation) -> bool:
    """Whether a closing `= 0` makes an equation of a derivative, and does not say that it vanishes."""
    sides = relation.sides
    return len(sides) > 2 and (bool(_SLOPE.match(sides[0].spelt)) or r"\sum" in sides[-2].spelt)


def take(progress: Progress, relation: Relation, laws: Sequence[KnownLaw], hint: Told) -> bool:
    """Whether the relation was read as an estimating equation, an estimator, or the equation of the mode."""
    if hint.defines or hint.identity or laws[0] is ALGEBRA or not (sides := _sides(relation, laws[0])):
        return False
    link, spelt = PrintedLink(relation, *sides, hint), sides[0].spelt + sides[1].spelt
    of_sample = bool(re.search(r"\\sum|\\bar ?[xtyXTY]", spelt) and re.search(r"[xtyXTY]_|\\bar", spelt))
    said = {each.name for each in named_around(relation.around)}
    if not (of_sample or (link.right.spelt == "0" and "mode" in said)):
        return False
    first, link = None, replace(link, estimating=of_sample)
    for each in _candidates(progress, link, laws, of_sample):
        reading, printed = each.reading, (each.reading.true, each.reading.printed)
        if progress.screening.sides(*printed, reading.model, reading.where) == "agree":
            return False
        if progress.screening.equations(each.true, printed, each.unknown, reading.model) == "agree":
            _add(progress, link, each, [])
            return True
        first = first or each
    if first is None or not relation.maths.display:
        return False
    _add(progress, link, first, _doubts(progress, relation, first))
    return True


def _sides(relation: Relation, law: KnownLaw) -> tuple[Operand, Operand] | None:
    sides, label = relation.sides, as_label(relation.sides[0].tokens)
    if _SLOPE.match(sides[0].spelt) and r"\sum" not in sides[0].spelt:
        return None
    is_unknown = label is None or label.name.key in {symbol.declared_tex for symbol in law.found.params}
    if (label and label.name.stem.startswith(r"\hat{")) or (len(sides) == 2 and is_unknown):
        left, right = sides[0], sides[-1]
    elif label and len(sides) > 2 and sides[-1].spelt == "0":
        left, right = sides[-2:]
    else:
        return None
    return None if re.search(r"\\(partial|log ?L)|\\ell", left.spelt) else (left, right)


def _candidates(
    progress: Progress, link: PrintedLink, laws: Sequence[KnownLaw], of_sample: bool
) -> Iterator[_ToSolve]:
    readings = (
        each for each, _ in progress.reader.readings(link, laws[:2]) if each and _fits(each, of_sample)
    )
    for reading in islice(readings, 3):
        law, gap = reading.law.found, reading.true - reading.printed
        if not of_sample:
            yield from [_ToSolve(reading, x, Call(law, "mode_equation"))] * gap.has(x)
            continue
        own = [symbol for symbol in law.params if not symbol.integer and gap.has(symbol)]
        for symbol in sorted(own, key=lambda s: (s != reading.true, s != progress.unknown)):
            yield _ToSolve(reading, symbol, Call(law, "score", (symbol,), reading.parser.scheme_name))


def _fits(reading: LinkReading, of_sample: bool) -> bool:
    if not isinstance(reading.model, Model) or reading.law is ALGEBRA:
        return False
    gap, known = reading.true - reading.printed, {*reading.law.found.params, n if of_sample else x}
    known |= {failures, *TIMES} if reading.parser.under else set()
    return bool(gap.has(Total) == of_sample and gap.free_symbols <= known)


def _doubts(progress: Progress, relation: Relation, equation: _ToSolve) -> list[str]:
    around, parser, params = relation.around, equation.reading.parser, {*equation.reading.law.found.params}
    listed = [*parser.doubts, *filter(None, [progress.unsure_of_law])]
    said = _LIKELIHOOD.search(folded(f"{around.lead} {' '.join(around.headings[-1:])}"))
    if equation.unknown == x:
        listed.append("it was taken for the equation of the mode")
    elif not (said or progress.follows_step(relation, 6)) or certainty.other_setting(
        relation, under_scheme=bool(parser.under)
    ):
        listed.append("it was taken for the equation of maximum likelihood")
    elif (equation.true.free_symbols ^ equation.printed.free_symbols) & params or parser.estimators:
        listed.append(
            f"it was taken for the likelihood equation of {equation.unknown}, which has other parameters"
        )
    return listed


def _add(progress: Progress, link: PrintedLink, equation: _ToSolve, doubts: list[str]) -> None:
    reading, unknown = equation.reading, equation.unknown
    topic, title = (
        ("shape", "equation of the mode") if unknown == x else ("score", f"likelihood equation of {unknown}")
    )
    read = "; ".join(dict.fromkeys(reading.parser.notes)) if reading.parser.under else ""
    sides = reading.model, equation.true, equation.printed, unknown, reading.where
    claim = Equation(
        progress.new_id(link.right), *sides, topic=topic, title=title, reading=read, doubt="; ".join(doubts)
    )
    progress.add(claim, link.relation, link.right, reading.law, [equation.call])
    progress.knowledge.abbreviations.used.update(reading.parser.used)
    if not doubts:
        progress.step, progress.unknown = link.relation, unknown


def add_slope(progress: Progress, side: Operand, reading: LinkReading, doubts: list[str]) -> None:
    parser = reading.parser
    sides = reading.model, reading.true, reading.printed, parser.unknown, reading.where
    title = f"estimating equation of {parser.unknown}"
    claim = Equation(progress.new_id(side), *sides, topic="estimator", title=title, doubt="; ".join(doubts))
    progress.add(claim, parser.relation, side, reading.law, parser.calls)


def follows(progress: Progress, relation: Relation, laws: Sequence[KnownLaw], hint: Told) -> bool:
    """Whether the relation was read as the equation before it, rearranged."""
    earlier = reversed(progress.relations[max(relation.index - 3, 0) : relation.index])
    before = next((each for each in earlier if each.kind == "chain"), None)
    if before is None or before.around.passage != relation.around.passage or not relation.maths.display:
        return False
    if not (relation.follows or (before.maths.display and not as_label(before.sides[0].tokens))):
        return False
    for law in [*laws[:2], *[law for law in laws[2:] if law.values][:2]]:
        old, new = (progress.reader.as_equation(each, law, hint) for each in (before, relation))
        if old and new and (unknown := _shared_unknown(progress, old, new)) is not None:
            sides = new.model, old.true - old.printed, new.true - new.printed, unknown, new.where
            title = f"equation for {unknown}, rearranged"
            doubt = "it follows from the equation before it, but may not have the same solutions everywhere"
            claim = Equation(
                progress.new_id(relation.sides[1]), *sides, topic="algebra", title=title, doubt=doubt
            )
            progress.add(claim, relation, relation.sides[1], new.law, [*old.parser.calls, *new.parser.calls])
            return True
    return False


def _shared_unknown(progress: Progress, old: LinkReading, new: LinkReading) -> Expr | None:
    """A symbol whose root in the old equation solves the new one."""
    true, printed, screening = old.true - old.printed, new.true - new.printed, progress.screening
    if printed.has(Total) or screening.sides(old.true, old.printed, old.model, old.where) == "agree":
        return None
    shared = [s for s in true.free_symbols & printed.free_symbols if not s.is_integer and s not in (G, g)]
    shared.sort(key=lambda s: (s != new.true, s != old.true, s in new.law.found.params, str(s)))
    solving = (
        s for s in shared[:2] if screening.equations(true, (new.true, new.printed), s, new.model) == "agree"
    )
    return next(solving, None)
