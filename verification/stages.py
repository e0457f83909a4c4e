"""A claim's way to its verdict. `judge` takes these stages in order; each is a function below.

1. `read`               What do the formulas say? LaTeX becomes sympy.
2. `check_meaning`      Is every symbol defined or bound? If not, the claim is `unreadable`.
3. `split_into_cases`   Which alternatives of `where` must be judged apart?
4. `close_sums`         Which infinite sums have a closed form on the whole domain?
5. `compare_at_points`  Do the sides agree: everywhere tried, in a region, or nowhere? A second route must
                        repeat a failure.
6. `prove`              Is an agreement an exact identity?
7. `excuse_rounding`    Does a failure come only from a constant that Python rounded?
8. `diagnose`           What is the right formula? From here on the outcome stands.
9. `trace_origin`       Does the error come from an earlier claim? The runner asks once all are judged.

Stages 2 to 6 are for equalities. Other statements have judges of their own, which may hand equalities back.
A chain `a = b = c` takes stages 2 to 7 once for each link, and a side that is one decimal numeral is judged
by its rounding. A likelihood under a scheme takes them without its constant. A check that can withdraw a
verdict belongs in `_checked`, beside stage 7. A claim with a `doubt` skips stage 8, and its failure is only
`undecided`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

import sympy as sp

from lawsmith.common.errors import InputError, internal_error
from lawsmith.common.messages import Message, joined
from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations import latex_reader
from lawsmith.derivations.claims import Claim, Compound, Proof, Statement, Unspecified, printed, statements
from lawsmith.derivations.latex_reader.errors import TooLarge
from lawsmith.derivations.printing.letters import lettered
from lawsmith.verification import compounds, meaning
from lawsmith.verification.diagnosis import inheritance
from lawsmith.verification.diagnosis.compound_remedies import for_whole
from lawsmith.verification.exact.proving import proves
from lawsmith.verification.numeric import constants, conventions, decimals, odd_roots, rounding
from lawsmith.verification.numeric.equalities import compare_expressions
from lawsmith.verification.reference.features import is_closed, is_infinite_series, parts
from lawsmith.verification.sampling.points import Space
from lawsmith.verification.series.closed_forms import ClosedClaim, closed_claim
from lawsmith.verification.series.judging import compare_series
from lawsmith.verification.settings import SIMULATIONS, Settings
from lawsmith.verification.statements import chains, equations, inequalities, proofs
from lawsmith.verification.tables import values
from lawsmith.verification.verdicts import FAULTS, Verdict

_Judges: TypeAlias = dict[type[Statement], Callable[[Any, int], Verdict]]


def judge(claim: Statement, settings: Settings, from_print: bool = False) -> Verdict:
    """The verdict on one claim, within its budget. A failure of the engine is `undecided`, no exception.

    `from_print` gives sympy that was read from a manuscript the conventions that a string of LaTeX has.
    """
    return _with_doubt(claim, settings, from_print, diagnosing=True)


def _with_doubt(claim: Statement, settings: Settings, from_print: bool, diagnosing: bool) -> Verdict:
    found = _as_read(claim, settings, from_print, diagnosing and not claim.doubt)
    return _withdrawn(found, claim.doubt) if claim.doubt else found


def _withdrawn(found: Verdict, doubt: str) -> Verdict:
    """The verdict with no accusation left in it, or in any of its parts."""
    parts = tuple(_withdrawn(part, doubt) for part in found.parts)
    if found.verdict not in FAULTS:
        return replace(found, parts=parts)
    said = "it fails as read ({why}), but the reading is uncertain: {doubt}"
    reason = Message(said, why=found.reason, doubt=doubt)
    return Verdict("undecided", "reading", reason, parts=parts, id=found.id, model=found.model)


def _as_read(claim: Statement, settings: Settings, from_print: bool, diagnosing: bool) -> Verdict:
    if isinstance(claim, Compound):
        each = partial(_with_doubt, settings=settings, from_print=from_print, diagnosing=diagnosing)
        return for_whole(claim, compounds.combine(claim, each), each)
    if isinstance(claim, Unspecified):
        if claim.doubt:
            return Verdict("undecided", "reading", claim.doubt)
        reason = Message("the source does not say enough: {missing}", missing=claim.missing)
        return Verdict("undecided", "unspecified", reason)
    if isinstance(claim, SIMULATIONS) and not settings.slow:
        return Verdict("undecided", "simulation", "a simulation is rerun only under --slow")
    try:
        in_latex = from_print or (isinstance(claim, Claim) and isinstance(claim.rhs, str))
        links, claim = latex_reader.links(claim), read(claim)
        with lettered(claim.model.params):
            found = _judged(claim, links, settings, in_latex, diagnosing)
        return excuse_missing_range(found) if from_print else found
    except TooLarge as error:
        # The limit is ours, and the formula may be right.
        return Verdict("undecided", "reading", str(error))
    except latex_reader.Unreadable as error:
        return Verdict("unreadable", "reading", str(error))
    except InputError as error:
        return Verdict("undecided", "error", str(error))
    except Exception as error:
        return Verdict("undecided", "error", internal_error(error))


def _judged(
    claim: Statement,
    links: Sequence[latex_reader.ChainLink],
    settings: Settings,
    in_latex: bool,
    diagnosing: bool,
) -> Verdict:
    seconds, in_time = settings.allowance(claim), partial(_in_time, seed=settings.seed, in_latex=in_latex)
    verdict, failed = (
        chains.judge_chain(links, in_time, seconds) if links else (in_time(claim, seconds), claim)
    )
    if diagnosing and failed and verdict.verdict == "refuted" and not verdict.correction:
        return diagnose(constants.without_constants(failed), verdict, settings)
    return verdict


def _in_time(claim: Statement, seconds: float, seed: int, in_latex: bool) -> Verdict:
    try:
        return within(seconds, _checked, claim, seed, in_latex)
    except OutOfTime:
        return Verdict("undecided", "budget", Message("the budget of {s:g} s ran out", s=seconds))


def _checked(claim: Statement, seed: int, in_latex: bool = False) -> Verdict:
    found = decide(claim, seed)
    if in_latex:
        found = take_other_convention(claim, take_real_roots(claim, found, seed), seed)
    claim = constants.without_constants(claim)
    return name_foreign_symbols(claim, excuse_rounding(claim, found))


def decide(claim: Statement, seed: int = 0) -> Verdict:
    """Stages 2 to 6 for an equality that has been read, or the judge of another kind of statement."""
    if not isinstance(claim, Claim):
        return _judge_of(claim)(constants.through_steps(claim) if isinstance(claim, Proof) else claim, seed)
    if kernels := constants.Kernels.of(claim.lhs, claim.rhs):
        return constants.judge_likelihood(claim, kernels, seed, decide)
    if unreadable := check_meaning(claim):
        return unreadable
    cases = split_into_cases(claim)
    if len(cases) == 1:
        return _decide_case(cases[0], seed)
    return compounds.all_of([replace(_decide_case(case, seed), id=str(case.where)) for case in cases])


def _decide_case(claim: Claim, seed: int) -> Verdict:
    if claim.decimals:
        return decimals.judge_numeral(claim, seed, decide)
    space = Space((claim.lhs, claim.rhs), claim.model, claim.where, seed)
    series = close_sums(claim, space)
    if series and series.is_free_of_sums:
        found = decide(series.claim, seed)
        reason = joined(["the sums converge on the whole domain and have closed forms", found.reason])
        return replace(found, method="collapsed sums", reason=reason)
    found = compare_at_points(claim, series, space, seed)
    return found if series else prove(claim, space, found)


def read(claim: Statement) -> Statement:
    """Stage 1: the claim with sympy in place of LaTeX, and any conditions in the text added to `where`."""
    return latex_reader.resolved(claim)


def check_meaning(claim: Claim) -> Verdict | None:
    """Stage 2: `unreadable` if an index is free, or a symbol or function is defined nowhere."""
    problem = meaning.meaningless(claim)
    return Verdict("unreadable", "reading", problem) if problem else None


def split_into_cases(claim: Claim) -> list[Claim]:
    """Stage 3: the claim in one set of symbols, once for each alternative that must be judged apart."""
    claim = meaning.with_baseline(meaning.with_one_symbol_a_name(claim))
    cases = meaning.alternatives(claim.where)
    claims = [replace(claim, where=case) for case in cases] if len(cases) > 1 else [claim]
    return list(map(meaning.with_limit_at_zero, claims))


def close_sums(claim: Claim, space: Space) -> ClosedClaim | None:
    """Stage 4: the claim with closed forms for the sums that certainly have them; None if it has no sums."""
    sums = (node for node in parts(sp.Tuple(claim.lhs, claim.rhs), ()) if isinstance(node, sp.Sum))
    return closed_claim(claim, space) if any(map(is_infinite_series, sums)) else None


def compare_at_points(claim: Claim, series: ClosedClaim | None, space: Space, seed: int) -> Verdict:
    """Stage 5: `confirmed`, `conditional`, `refuted` or `undecided`, from reference values."""
    return compare_series(series, seed) if series else compare_expressions(claim.lhs, claim.rhs, space)


def prove(claim: Claim, space: Space, found: Verdict) -> Verdict:
    """Stage 6: `proved` for closed forms. It follows stage 5, so a proof never stands against the numbers."""
    closed = is_closed(claim.lhs) and is_closed(claim.rhs)
    if closed and found.verdict == "confirmed" and proves(claim.lhs, claim.rhs, space):
        reason = "the sides are the same function, and exist on the whole domain"
        return Verdict("proved", "exact identity", reason, found.digits)
    return found


def excuse_rounding(claim: Statement, found: Verdict) -> Verdict:
    """Stage 7: `undecided` if the rounding of a long constant explains the failure at the witness."""
    return rounding.excused(claim, found) if isinstance(claim, Claim) and not claim.decimals else found


def take_real_roots(claim: Statement, found: Verdict, seed: int) -> Verdict:
    """Beside stage 7: in print, an odd root of a negative number is the real one. In sympy it is not."""
    if not isinstance(claim, Claim) or (real := odd_roots.taken_as_real(claim, found)) is None:
        return found
    again = decide(real, seed)
    return replace(again, reason=joined([again.reason, "an odd root of a negative number was taken as real"]))


def take_other_convention(claim: Statement, found: Verdict, seed: int) -> Verdict:
    """Beside stage 7: in print, a discrete law's survival function may be P(X >= x)."""
    if isinstance(claim, Claim) and found.verdict in ("refuted", "conditional"):
        for other, note in conventions.other_readings(claim):
            if (again := decide(other, seed)).holds:
                return replace(again, reason=joined([again.reason, note]))
    return found


def excuse_missing_range(found: Verdict) -> Verdict:
    """Beside stage 7: a manuscript states an identity for wherever its sides exist."""
    witness, region = found.witness, found.region
    if found.verdict != "conditional" or not (witness and region) or {"&", "|"} & {*region.sympy}:
        return found
    # With one bound, the witness shows what lies beyond it.
    is_void = witness.claimed == witness.true == "diverges"
    return replace(found, verdict="confirmed", region=None, witness=None) if is_void else found


def name_foreign_symbols(claim: Statement, found: Verdict) -> Verdict:
    """Beside stage 7: `unreadable` if the formula fails with a symbol in the place of the model's own."""
    return meaning.with_foreign_named(claim, found) if found.verdict in ("refuted", "conditional") else found


def diagnose(claim: Statement, refutation: Verdict, settings: Settings) -> Verdict:
    """Stage 8: the refutation with a correction that stages 2 to 6 accept, or else the derived formula."""
    # It needs scipy, which is slow to load.
    from lawsmith.verification.diagnosis.remedies import with_remedy

    return with_remedy(claim, refutation, decide, settings.seed, settings.diagnosis_seconds)


def trace_origin(suspicion: inheritance.Suspicion, settings: Settings) -> Verdict:
    """Stage 9: a record whose `inherits` names the earlier claim that explains the failure, if one does."""
    return inheritance.origin(suspicion, decide, settings.seed, settings.budget)


def _judge_of(claim: Statement) -> Callable[[Any, int], Verdict]:
    judges: _Judges = {
        Proof: partial(proofs.judge_proof, decide=decide),
        statements.Equation: partial(equations.judge_equation, decide=decide),
        statements.Inequality: inequalities.judge_inequality,
        statements.Ordering: inequalities.judge_ordering,
        printed.Table: values.judge_table,
    }
    if not isinstance(claim, tuple(judges)):
        judges = _judges_that_need_scipy()
    return next(found for kind, found in judges.items() if isinstance(claim, kind))


def _judges_that_need_scipy() -> _Judges:
    from lawsmith.verification.statements import identifiable, shapes
    from lawsmith.verification.tables import fits, inference, simulations, summaries

    return {
        statements.Shape: shapes.judge_shape,
        statements.Identifiable: identifiable.judge_identifiable,
        printed.Summary: summaries.judge_summary,
        printed.TTTShape: summaries.judge_ttt,
        printed.FitTable: fits.judge_fit_table,
        printed.Covariance: inference.judge_covariance,
        printed.LikelihoodRatios: inference.judge_likelihood_ratios,
        printed.SimulationTable: simulations.judge_simulation_table,
        printed.SimulationTrend: simulations.judge_simulation_trend,
    }
