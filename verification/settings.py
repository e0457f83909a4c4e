"""What a run of the verifier may vary, and the time that each claim gets."""

from __future__ import annotations

import math
from dataclasses import dataclass
from numbers import Real

from lawsmith.common.errors import InputError
from lawsmith.derivations.claims import Compound, Statement, printed

SIMULATIONS = (printed.SimulationTable, printed.SimulationTrend)
#: A Monte Carlo design gets this many budgets.
_BUDGETS_A_DESIGN = 30
#: The search for the right formula gets this share of a budget more.
_DIAGNOSIS = 0.5
#: No run lasts this many seconds, and multiples of a far larger budget would overflow.
_LARGEST_BUDGET = 1e12


@dataclass(frozen=True)
class Settings:
    seed: int = 0
    #: CPU seconds for one formula. A compound claim has this for each part, and a table for each row.
    budget: float = 60.0
    #: Whether to rerun Monte Carlo studies.
    slow: bool = False

    def __post_init__(self) -> None:
        if not (isinstance(self.budget, Real) and 0 < self.budget < math.inf):
            raise InputError(f"the budget must be a positive number of seconds, not {self.budget!r}")
        object.__setattr__(self, "budget", float(min(self.budget, _LARGEST_BUDGET)))

    def allowance(self, claim: Statement) -> float:
        """The CPU seconds that a claim may use."""
        if isinstance(claim, Compound):
            return sum(map(self.allowance, claim.parts))
        if isinstance(claim, SIMULATIONS):
            return self.budget * _BUDGETS_A_DESIGN * max(len(claim.designs), 1)
        return self.budget * len(getattr(claim, "steps", None) or getattr(claim, "rows", None) or [claim])

    def longest(self, claim: Statement) -> float:
        """The allowance, with the time for diagnosing a failure."""
        return (1 + _DIAGNOSIS) * self.allowance(claim)

    @property
    def diagnosis_seconds(self) -> float:
        return _DIAGNOSIS * self.budget
