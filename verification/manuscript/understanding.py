"""A manuscript from start to end: each relation becomes a law, an abbreviation, claims, or nothing."""

from __future__ import annotations

from collections import Counter

from lawsmith.common.errors import InputError, internal_error
from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.manuscript.blocks import Manuscript
from lawsmith.derivations.manuscript.hints import told
from lawsmith.derivations.manuscript.numbers import number_claims
from lawsmith.derivations.manuscript.records import FoundLaw, Understood
from lawsmith.derivations.manuscript.relations import Relation
from lawsmith.derivations.manuscript.schemes import by_cases
from lawsmith.verification.manuscript import asymptotes, chains, definitions
from lawsmith.verification.manuscript.progress import Progress

#: The CPU seconds for one relation.
_SECONDS = 30


def understand(manuscript: Manuscript, *, cached: bool = True) -> Understood:
    progress = Progress(manuscript, cached)
    for relation in progress.relations:
        try:
            within(_SECONDS, _take, progress, relation)
        except OutOfTime:
            progress.give_up(relation)
        except InputError as error:
            if relation.around.hints:
                raise
            progress.skip(relation, str(error))
        except Exception as error:
            progress.skip(relation, internal_error(error, "the reading"))
    laws = _listed(progress)
    main = _main(progress, laws)
    claims = (*progress.claims, *number_claims(manuscript, laws, main))
    return Understood(manuscript, laws, main, claims, tuple(progress.displays()))


def _take(progress: Progress, relation: Relation) -> None:
    hint = told(relation.around)
    if hint.skip:
        progress.skip(relation, "a hint says to skip it")
    elif relation.fault and len(relation.sides) < 2:
        progress.skip(relation, relation.fault)
    elif relation.kind == "asymptotic":
        asymptotes.take(progress, relation, hint)
    elif relation.kind != "chain":
        progress.skip(relation, _NO_EQUALITY[relation.kind], weak=True)
    elif not definitions.take(progress, relation, hint):
        for case in by_cases(relation, progress.knowledge):
            chains.take(progress, case, hint)


_NO_EQUALITY = {
    "condition": "it is a range or an inequality",
    "distributed": "it says how a variable is distributed",
    "other": "it states no equality",
}


def _listed(progress: Progress) -> tuple[FoundLaw, ...]:
    """The laws that the text defines or that a claim is about, each after its parts."""
    found: dict[FoundLaw, None] = {}

    def add(law: FoundLaw | None) -> None:
        if law is not None and law not in found:
            add(law.inner)
            add(law.outer)
            found[law] = None

    for known in progress.knowledge.laws:
        add(known.found)
    for placed in progress.claims:
        for law in (placed.law, *(call.law for call in placed.calls)):
            add(law)
    return tuple(found)


def _main(progress: Progress, laws: tuple[FoundLaw, ...]) -> FoundLaw | None:
    """The law with the most claims. One that can be fitted goes before a family."""
    counts = Counter(placed.law for placed in progress.claims)
    printed = [law for law in laws if law.printed]
    return max(printed, key=lambda law: (not law.is_family, counts[law], len(law.params)), default=None)
