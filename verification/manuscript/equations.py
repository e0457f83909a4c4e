"""Equations that are to be solved: those of maximum likelihood, and that of the mode."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import sympy as sp

from lawsmith.derivations.claims.statements import Equation
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, G, Total, g, n, x
from lawsmith.derivations.manuscript.hints import Told
from lawsmith.derivations.manuscript.known_laws import ALGEBRA, KnownLaw
from lawsmith.derivations.manuscript.letters import as_label
from lawsmith.derivations.manuscript.properties import folded, named_in
from lawsmith.derivations.manuscript.records import Call
from lawsmith.derivations.manuscript.relations import Operand, Relation
from lawsmith.verification.manuscript import certainty
from lawsmith.verification.manuscript.progress import Progress
from lawsmith.verification.manuscript.readings import LinkReading

_LIKELIHOOD = re.compile(r"likelihood|\bmles?\b|\bscore|veros+imil|vraisembl|\bemv")
_SLOPE = re.compile(r"\\frac ?(\\partial|d)|[US]_|U\(|[fh]'|\\ell ?'")


def is_set_to_zero(relation: Relation) -> bool:
    """Whether a closing `= 0` makes an equation of a derivative, and does not say that it vanishes."""
    return len(relation.sides) > 2 and bool(_SLOPE.match(relation.sides[0].spelt)) or len(relation.sides) > 2 and r"\sum" in relation.sides[-2].spelt


def take(progress: Progress, relation: Relation, laws: Sequence[KnownLaw], hint: Told) -> bool:
    """Whether the relation was read as an estimating equation, an estimator, or the equation of the mode."""
    sides = relation.sides
    label = as_label(sides[0].tokens)
    estimated = bool(label and label.name.stem.startswith(r"\hat{"))
    if hint.defines or hint.identity or laws[0] is ALGEBRA or (_SLOPE.match(sides[0].spelt) and r"\sum" not in sides[0].spelt):
        return False
    if label and not estimated and (len(sides) > 2 and sides[-1].spelt == "0"):
        left, right = sides[-2:]
    elif estimated or (len(sides) == 2 and (not label or label.name.key in progress_letters(laws[0]))):
        left, right = sides[0], sides[-1]
    else:
        return False
    spelt = left.spelt + right.spelt
    of_sample = bool(re.search(r"\\sum|\\bar ?[xtyXTY]", spelt) and re.search(r"[xtyXTY]_|\\bar", spelt))
    of_mode = right.spelt == "0" and any(each.name == "mode" for text in (relation.around.before, *relation.around.headings[-1:]) for each in named_in(text))
    if not (of_sample or of_mode) or re.search(r"\\(partial|log ?L)|\\ell", left.spelt):
        return False
    first = None
    for reading, unknown, call in _candidates(progress, relation, left, right, laws, hint, of_sample):
        sides_read = (reading.true, reading.printed)
        if progress.screening.sides(*sides_read, reading.model, reading.where) == "agree":
            return False
        true = _profiled(reading, call.value, unknown)
        match = progress.screening.equations(true, sides_read, unknown, reading.model)
        if match == "agree":
            return _add(progress, relation, right, reading, unknown, true, call, [])
        first = first or (reading, unknown, true, call)
    if first is None or not relation.maths.display:
        return False
    return _add(progress, relation, right, *first, _doubts(progress, relation, *first[:3], estimated))


def add_slope(progress: Progress, relation: Relation, side: Operand, reading: LinkReading, doubts: list[str]) -> str:
    unknown = reading.parser.unknown
    notes = {"topic": "estimator", "title": f"estimating equation of {unknown}", "doubt": "; ".join(doubts)}
    claim = Equation(progress.new_id(side), reading.model, reading.true, reading.printed, unknown, reading.where, **notes)
    progress.add(claim, relation, side, reading.law, reading.parser.calls)
    return claim.id


def follows(progress: Progress, relation: Relation, laws: Sequence[KnownLaw], hint: Told) -> bool:
    """Whether the relation was read as the equation before it, rearranged."""
    earlier = (r for r in progress.relations[max(relation.index - 3, 0) : relation.index][::-1] if r.kind == "chain")
    before = next(earlier, None)
    if before is None or before.around.passage != relation.around.passage or not relation.maths.display:
        return False
    if not (relation.follows or (before.maths.display and not as_label(before.sides[0].tokens))):
        return False
    for law in laws[:2] + [law for law in laws[2:] if law.values][:2]:  # type: ignore[operator]
        old, new = (progress.reader.as_equation(each, law, hint) for each in (before, relation))
        if old is None or new is None:
            continue
        true, printed = old.true - old.printed, new.true - new.printed
        if printed.has(Total) or true == 0 or progress.screening.sides(old.true, old.printed, old.model, old.where) == "agree":
            continue
        shared = [s for s in true.free_symbols & printed.free_symbols if not s.is_integer and s not in (G, g)]
        for unknown in sorted(shared, key=lambda s: (s != new.true, s != old.true, s in law.found.params, str(s)))[:2]:
            if progress.screening.equations(true, (new.true, new.printed), unknown, new.model) == "agree":
                doubt = "it follows from the equation before it, but may not have the same solutions everywhere"
                title = f"equation for {unknown}, rearranged"
                claim = Equation(progress.new_id(relation.sides[1]), new.model, true, printed, unknown, new.where, topic="algebra", title=title, doubt=doubt)
                progress.add(claim, relation, relation.sides[1], new.law, [*old.parser.calls, *new.parser.calls])
                return True
    return False


def progress_letters(law: KnownLaw) -> set[str]:
    return {symbol.declared_tex for symbol in law.found.params}


def _candidates(
    progress: Progress, relation: Relation, left: Operand, right: Operand, laws: Sequence[KnownLaw], hint: Told, of_sample: bool
) -> Iterator[tuple[LinkReading, Expr, Call]]:
    seen = 0
    for reading, _ in progress.reader.readings(relation, left, right, laws[:2], hint):
        if reading is None or not isinstance(reading.model, Model) or reading.law is ALGEBRA:
            continue
        gap = reading.true - reading.printed
        if gap.has(Total) != of_sample or gap.free_symbols - {*reading.law.found.params, n if of_sample else x}:
            continue
        if not of_sample:
            yield from [(reading, x, Call(reading.law.found, "mode_equation"))] * gap.has(x)
        own = [symbol for symbol in reading.law.found.params if of_sample and not symbol.integer and (gap.has(symbol) or reading.parser.used)]
        for symbol in sorted(own, key=lambda s: (s != reading.true, s != progress.unknown, not gap.has(s))):
            if gap.has(symbol):
                yield reading, symbol, Call(reading.law.found, "score", (symbol,))
        if (seen := seen + 1) > 2:
            return


def _profiled(reading: LinkReading, true: Expr, unknown: Expr) -> Expr:
    """The true equation with the estimators that the printed one has in the place of other parameters."""
    return true.xreplace({s: value for s, value in reading.parser.estimators.items() if s != unknown})


def _doubts(progress: Progress, relation: Relation, reading: LinkReading, unknown: Expr, true: Expr, estimated: bool) -> list[str]:
    around, step = relation.around, progress.step
    listed = [*reading.parser.doubts, *filter(None, [progress.unsure_of_law])]
    follows = step is not None and step.around.section == around.section and relation.index - step.index < 6
    said = _LIKELIHOOD.search(folded(f"{around.lead} {' '.join(around.headings[-1:])}"))
    gap = reading.true - reading.printed
    params = {*reading.law.found.params}
    if unknown == x or not (said or follows) or certainty.other_setting(relation):
        listed.append("it was taken for the equation of " + ("the mode" if unknown == x else "maximum likelihood"))
    elif true.free_symbols & params != gap.free_symbols & params or reading.parser.estimators:
        listed.append(f"it was taken for the likelihood equation of {unknown}, which has other parameters")
    return listed


def _add(
    progress: Progress, relation: Relation, side: Operand, reading: LinkReading, unknown: Expr, true: Expr, call: Call, doubts: list[str]
) -> bool:
    title = "equation of the mode" if unknown == x else f"likelihood equation of {unknown}"
    printed = reading.true - reading.printed
    notes = {"topic": "shape" if unknown == x else "score", "title": title, "doubt": "; ".join(doubts)}
    claim = Equation(progress.new_id(side), reading.model, true, printed, unknown, reading.where, **notes)
    progress.add(claim, relation, side, reading.law, [call])
    if not doubts:
        progress.step, progress.unknown = relation, unknown
    return True
