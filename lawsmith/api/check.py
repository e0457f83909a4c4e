"""`lawsmith.check`."""

from __future__ import annotations

from lawsmith.api.verify import verify
from lawsmith.common.errors import InputError
from lawsmith.common.threads import one_at_a_time
from lawsmith.derivations.latex_reader.requests import claim_of
from lawsmith.derivations.laws.definitions import Generator
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.lookup import ModelSpec, find_subject
from lawsmith.reports.views.audits import Audit
from lawsmith.verification.settings import Settings


@one_at_a_time
def check(
    model: ModelSpec | Generator,
    quantity: str | Expr,
    formula: str,
    where: str | Expr | None = None,
    *,
    seed: int = 0,
    budget: float = Settings.budget,
    cache: bool = True,
) -> Audit:
    """The verdict on one formula in LaTeX, with what was read.

    `quantity` is a name such as "pdf", "moment(2)" or "hessian(a, b)", or an expression such as
    `M.moment(2)`. A formula that cannot be read raises an `InputError` that points at the place.
    """
    if not isinstance(formula, str):
        raise InputError(f"the formula must be a string of LaTeX, not {formula!r}; for sympy, write a Claim")
    claim = claim_of(find_subject(model), quantity, formula, where)
    return verify(claim, seed=seed, budget=budget, jobs=1, cache=cache)
