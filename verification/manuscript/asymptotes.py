"""`F(x) ~ c x^a as x -> 0`, which claims that the ratio of the sides tends to 1."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

import sympy as sp

from lawsmith.derivations.claims import Claim
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.manuscript.hints import Told
from lawsmith.derivations.manuscript.known_laws import TRIAL_NOTE
from lawsmith.derivations.manuscript.relations import Relation
from lawsmith.verification.manuscript.progress import Progress
from lawsmith.verification.manuscript.readings import LinkReading, PrintedLink

_READINGS = 4


def take(progress: Progress, relation: Relation, hint: Told) -> None:
    link = PrintedLink(relation, relation.sides[0], relation.sides[1], hint)
    if not (tried := list(islice(_ratios(progress, link), _READINGS))):
        progress.skip(relation, "it is an asymptotic relation that was not read")
        return
    for reading, ratio in tried:
        if progress.screening.sides(sp.S.One, ratio, reading.model, reading.where) == "agree":
            break
    else:
        reading, ratio = tried[0]
    law, parser = reading.law, reading.parser
    doubts = [*parser.doubts, *filter(None, [progress.unsure_of_law])]
    if law.as_printed is not progress.candidates.current and not hint.law:
        doubts.append(f"it was taken to be about {law.found.name}")
    claim = Claim(
        progress.new_id(link.right),
        reading.model,
        sp.S.One,
        ratio,
        reading.where,
        topic="shape",
        title="asymptote, as the limit of the ratio of its sides",
        reading="; ".join([*parser.notes, *[TRIAL_NOTE] * (law.as_printed is not law)]),
        doubt="; ".join(doubts),
    )
    progress.add(claim, relation, link.right, law, parser.calls, {x: parser.variable or "x"})


def _ratios(progress: Progress, link: PrintedLink) -> Iterator[tuple[LinkReading, Expr]]:
    if not (approach := _approach(progress, link.relation)):
        return
    laws = progress.laws_for(link.relation, link.hint)
    laws = [law.on_trial_baseline if law.found.is_family else law for law in laws]
    for reading, _ in progress.reader.readings(link, laws):
        if (
            reading
            and reading.parser.calls
            and not reading.strays
            and (ratio := _ratio(reading, *approach)) is not None
        ):
            yield reading, ratio


def _approach(progress: Progress, relation: Relation) -> tuple[str, str] | None:
    """What tends to what: in the same display, or else the nearest that the paragraph says."""
    near = progress.relations[max(relation.index - 6, 0) : relation.index + 3]
    said = [each for each in near if [side.sign for side in each.sides] == ["", r"\to"]]
    said = [each for each in said if each.around.paragraph == relation.around.paragraph]
    said.sort(key=lambda each: (each.maths is not relation.maths, abs(each.index - relation.index)))
    is_plain = len(said) == 1 or (said and said[0].maths is relation.maths)
    return (said[0].sides[0].spelt, said[0].sides[1].spelt.strip("^+")) if is_plain else None


def _ratio(reading: LinkReading, moving: str, end: str) -> Expr | None:
    support = reading.law.found.support
    if support is None or reading.law.found.is_discrete or not reading.true.has(x):
        return None
    if moving != (reading.parser.variable or "x") and not moving.startswith("G("):
        return None
    is_low = end in (str(support[0]), r"-\infty") or (end == "0" and moving.startswith("G("))
    is_high = end == str(support[1]).replace("oo", r"\infty") or (end == "1" and moving.startswith("G("))
    if not (is_low or is_high):
        return None
    return sp.Limit(reading.printed / reading.true, x, support[is_high], "-" if is_high else "+")
