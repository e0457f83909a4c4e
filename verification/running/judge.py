"""Sending each kind of claim to its judge, within a budget."""

from __future__ import annotations

import importlib
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from lawsmith.common.errors import InputError
from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations import claims, latex_reader
from lawsmith.derivations.claims import Statement, printed, statements
from lawsmith.verification import compounds
from lawsmith.verification.numeric import rounding
from lawsmith.verification.running.settings import Settings
from lawsmith.verification.verdicts import Verdict

#: Each judge is called with the claim and the seed. They load on use, since those for fits need scipy.
_JUDGES: dict[type[Statement], str] = {
    claims.Claim: "exact.equality.judge_equality",
    claims.Proof: "statements.proofs.judge_proof",
    statements.Equation: "statements.equations.judge_equation",
    statements.Inequality: "statements.inequalities.judge_inequality",
    statements.Ordering: "statements.inequalities.judge_ordering",
    statements.Shape: "statements.shapes.judge_shape",
    statements.Identifiable: "statements.identifiable.judge_identifiable",
    printed.Table: "tables.values.judge_table",
    printed.Summary: "tables.summaries.judge_summary",
    printed.TTTShape: "tables.summaries.judge_ttt",
    printed.FitTable: "tables.fits.judge_fit_table",
    printed.Covariance: "tables.inference.judge_covariance",
    printed.LikelihoodRatios: "tables.inference.judge_likelihood_ratios",
    printed.SimulationTable: "tables.simulations.judge_simulation_table",
    printed.SimulationTrend: "tables.simulations.judge_simulation_trend",
}
_SIMULATIONS = (printed.SimulationTable, printed.SimulationTrend)
#: A Monte Carlo design gets this many budgets.
_BUDGETS_A_DESIGN = 30
#: The search for the right formula gets this share of a budget more.
_DIAGNOSIS = 0.5


def allowance(claim: Statement, settings: Settings) -> float:
    """The CPU seconds that a claim may use."""
    if isinstance(claim, claims.Compound):
        return sum(allowance(part, settings) for part in claim.parts)
    if isinstance(claim, _SIMULATIONS):
        return settings.budget * _BUDGETS_A_DESIGN * max(len(claim.designs), 1)
    pieces = getattr(claim, "steps", None) or getattr(claim, "rows", None) or [claim]
    return settings.budget * len(pieces)


def longest(claim: Statement, settings: Settings) -> float:
    """The allowance, with the time for diagnosing a failure."""
    return (1 + _DIAGNOSIS) * allowance(claim, settings)


def judge(claim: Statement, settings: Settings) -> Verdict:
    """The verdict on one claim. A failure of the engine is `undecided`, never an exception."""
    if isinstance(claim, claims.Compound):
        return compounds.combine(
            claim, lambda part: replace(judge(part, settings), id=part.id, model=part.model.name)
        )
    if isinstance(claim, claims.Unspecified):
        return Verdict("undecided", "unspecified", f"the source does not say enough: {claim.missing}")
    if isinstance(claim, _SIMULATIONS) and not settings.slow:
        return Verdict("undecided", "simulation", "a simulation is rerun only under --slow")
    seconds = allowance(claim, settings)
    try:
        claim = latex_reader.resolved(claim)
        verdict = within(seconds, _judged, claim, settings.seed)
    except latex_reader.Unreadable as error:
        return Verdict("unreadable", "reading", str(error))
    except OutOfTime:
        return Verdict("undecided", "budget", f"the budget of {seconds:g} s ran out")
    except InputError as error:
        return Verdict("undecided", "error", str(error))
    except Exception as error:
        return Verdict("undecided", "error", f"the check failed with {type(error).__name__}: {error}"[:300])
    if verdict.verdict != "refuted":
        return verdict
    from lawsmith.verification.diagnosis.remedies import with_remedy

    return with_remedy(claim, verdict, settings.seed, _DIAGNOSIS * settings.budget)


def _judged(claim: Statement, seed: int) -> Verdict:
    verdict = _judge_for(claim)(claim, seed)
    return rounding.excused(claim, verdict) if isinstance(claim, claims.Claim) else verdict


def _judge_for(claim: Statement) -> Callable[[Any, int], Verdict]:
    path = next(path for kind, path in _JUDGES.items() if isinstance(claim, kind))
    module, _, name = path.rpartition(".")
    found: Callable[[Any, int], Verdict] = getattr(
        importlib.import_module(f"lawsmith.verification.{module}"), name
    )
    return found
