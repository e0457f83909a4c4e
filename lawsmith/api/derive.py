"""`lawsmith.derive`."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from lawsmith.common.threads import one_at_a_time
from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations import properties
from lawsmith.derivations.identifiability import Identifiability, identify
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.numerics.balls import NoClosedForm
from lawsmith.derivations.properties.shapes import shapes
from lawsmith.lookup import ModelSpec, find_model
from lawsmith.reports.views.derived import DerivedChapter
from lawsmith.verification.derived.fallbacks import checked

T = TypeVar("T")

#: For the shapes, and again for identifiability. Most models need under a second.
_SEARCH_SECONDS = 4.0


@one_at_a_time
def derive(
    model: ModelSpec,
    *,
    verify: bool = False,
    seed: int = 0,
    budget: float = 20.0,
    jobs: int | None = None,
    cache: bool = True,
) -> DerivedChapter:
    """The model's properties, each with its conditions; its shapes and its identifiability.

    Each formula is compared with its definition at a few points, and gives way to it if they differ. `cache`
    says whether to reuse earlier checks. With `verify`, each formula also gets a verdict; the other options
    are then those of `lawsmith.verify`.
    """
    found = find_model(model)
    derivation = checked(properties.derive(found), cache)
    audit = None
    if verify:
        # Loaded only now, since the verifier is slow to import.
        from lawsmith.api.verify import verify as judged

        audit = judged(derivation.claims(), seed=seed, budget=budget, jobs=jobs, cache=cache)
    unknown = Identifiability(None, None, "not worked out in the time allowed")
    with derivation.lettered():
        identifiability = _in_time(identify, found) or unknown
    return DerivedChapter(derivation, _in_time(shapes, found), identifiability, audit)


def _in_time(search: Callable[[Model], T], model: Model) -> T | None:
    try:
        return within(_SEARCH_SECONDS, search, model)
    except (OutOfTime, NoClosedForm):
        return None
