"""Tables of maximum likelihood fits, row by row."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import product

import numpy as np

from lawsmith.common.errors import InputError
from lawsmith.common.messages import Digits, Message, Statistic, equated
from lawsmith.derivations.claims.printed import FitTable
from lawsmith.fitting.inference.goodness import ks_p_value
from lawsmith.verification.tables import arithmetic
from lawsmith.verification.tables.arithmetic import CRITERIA, LOGLIK, computed_loglik, printed_logliks
from lawsmith.verification.tables.boxes import UNSETTLED
from lawsmith.verification.tables.checks import NO_MAXIMUM, Check, Reported, Result, best_of, of, verdict_of
from lawsmith.verification.tables.information import InverseInformation
from lawsmith.verification.tables.numerals import Bounds
from lawsmith.verification.tables.rankings import CENSORED, TOLERANCE, check_ranking
from lawsmith.verification.tables.rows import Row, prepared
from lawsmith.verification.tables.summaries import RESTORED, RESTORING
from lawsmith.verification.tables.surfaces import DISTANCES
from lawsmith.verification.verdicts import Verdict

_STATISTICS = ("loglik", "neg2loglik", *CRITERIA, *DISTANCES, "ks_p")
#: Papers use one letter for the plain statistic and for Chen and Balakrishnan's.
_VARIANTS = {"W": "W_star", "W_star": "W", "A": "A_star", "A_star": "A"}
#: One wrongly restored value can change the log-likelihood by this much, and its gap to the maximum by this.
_RESTORED_LOGLIK, _RESTORED_GAP = 1.0, 0.1
#: A distance rests on few observations, so it is allowed a larger share than a summary is.
_RESTORED_DISTANCE = 10 * RESTORING
#: A log-likelihood that is off by less than this may come from one miscopied observation.
_MISCOPIED = 0.05
_LONG = 1e9
_AT_THE_ESTIMATES = "at the printed estimates"


def judge_fit_table(claim: FitTable, seed: int) -> Verdict:
    keys = [*claim.ranked_by, *(key for row in claim.rows for key in row.statistics)]
    for what, given, known in (("check", claim.checks, tuple(_CHECKS)), ("statistic", keys, _STATISTICS)):
        if unknown := [name for name in given if name not in known]:
            raise InputError(f"a fit table has no {what} {unknown[0]!r}; choose from {', '.join(known)}")
    rows = [prepared(row) for row in claim.rows]
    checks = [f for row in rows for name in claim.checks for f in _CHECKS[name][0](row)]
    if "ranking" in claim.checks:
        checks += check_ranking(claim, rows)
    absent = any(row.unfittable for row in rows) and any(f.result == "open" for f in checks)
    absent = absent and not any(f.result == "differs" for f in checks)
    holds = "; ".join(_CHECKS[name][1] for name in claim.checks)
    return verdict_of(checks, "missing data" if absent else "fit table", holds, lead=claim.model.name)


def _check_maximum(row: Row) -> Iterator[Check]:
    quantity = Message("highest {key}", key=LOGLIK)
    if row.obstacle:
        yield Check(row.name, quantity, _AT_THE_ESTIMATES, "", "open", row.obstacle)
        return
    own = float(row.surface.loglik(row.box.best[None])[0])
    ends = [end for end in (row.refit, row.ascent) if end]
    higher = [end for end in ends if end.loglik > own + TOLERANCE]
    sound = next((end for end in higher if row.surface.is_sound_at(end.point)), None)
    best = sound or max(ends, key=lambda end: end.loglik)
    point = row.surface.named(best.point)
    result: Result = "open"
    if not higher:
        result, remark = "agrees", ""
    elif not sound:
        remark = "the higher point could not be confirmed at high precision"
    elif best.loglik - own < _RESTORED_GAP and _has_doubtful_data(row):
        remark = RESTORED
    else:
        local = row.ascent.regular and row.ascent.loglik <= own + TOLERANCE
        kind = "a local maximum only" if local else "no maximum"
        where = "the maximum found is" if best.regular else "the likelihood is higher toward an edge, as"
        at = equated(point, ".5g", "=")
        said = f"the estimates give {{own}} and are {kind}; {where} at {{at}}"
        result, remark = "differs", Message(said, own=_shown(own), at=at)
    # The value at the estimates is ours. The table claims only that nothing is higher.
    highest = _shown(best.loglik)
    yield Check(row.name, quantity, _AT_THE_ESTIMATES, highest, result, remark, point, NO_MAXIMUM)


def _shown(loglik: float) -> Digits:
    """Estimates that are far off give a log-likelihood too long to write out."""
    return Digits(f"{loglik:.4f}" if abs(loglik) < _LONG else f"{loglik:.4g}")


def _has_doubtful_data(row: Row) -> bool:
    """Whether the data were restored, and the printed log-likelihood does not bear that out."""
    if not row.printed.data.reconstructed:
        return False
    return not any(
        (found := computed_loglik(row, span)) and not found[0].gap(span) for span in printed_logliks(row)
    )


def _check_errors(row: Row) -> Iterator[Check]:
    entries = {name: row.entry(of("error", name), text) for name, text in row.printed.errors.items()}
    if not entries:
        return
    if row.obstacle or not entries.keys() <= set(row.surface.names):
        yield from (entry.unsettled(row.obstacle or "an error has no estimate") for entry in entries.values())
        return
    inverse, places = InverseInformation(row), [row.surface.names.index(name) for name in entries]
    targets = [entry.printed.span for entry in entries.values()]
    spans = row.box.spans(lambda points: np.sqrt(inverse(points)[:, places, places]), targets)
    for entry, j, span in zip(entries.values(), places, spans, strict=True):
        yield inverse.judged(entry, span, {j}, abs(entry.printed.value))


def _check_loglik(row: Row) -> Iterator[Check]:
    for key, factor in (("loglik", 1), ("neg2loglik", -2)):
        if key in row.printed.statistics:
            entry = row.statistic(key)
            if found := computed_loglik(row, Bounds.over(end / factor for end in entry.printed.span.ends)):
                span = Bounds.over(factor * end for end in found[0].ends)
                slight = 0 < span.gap(entry.printed.span) < abs(factor) * _MISCOPIED
                remark = "one miscopied observation could make this difference" if slight else ""
                margin, restoring = abs(factor) * found[1], abs(factor) * _RESTORED_LOGLIK
                yield _compared(row, entry, span, margin, restoring, remark)
            else:
                yield entry.unsettled(row.obstacle or "the likelihood has no value at the estimates")


def _check_distances(row: Row) -> Iterator[Check]:
    obstacle = row.obstacle or ("" if row.surface.sample.complete else CENSORED)
    for key in (key for key in (*DISTANCES, "ks_p") if key in row.printed.statistics):
        entry = row.statistic(key)
        readings = [] if obstacle else list(_p_values(row, entry) if key == "ks_p" else _variants(row, key))
        why = obstacle or "the statistic has no value at the estimates"
        yield best_of(readings) if readings else entry.unsettled(why)


def _distance(row: Row, key: str, target: Bounds | None) -> tuple[Bounds, float] | None:
    return row.box.span(lambda points: row.surface.distances(points)[:, DISTANCES.index(key)], target)


def _p_values(row: Row, entry: Reported) -> Iterator[Check]:
    sources = {"the printed KS": row.statistic("ks").printed.span} if "ks" in row.printed.statistics else {}
    sources |= {"the estimates": own[0]} if (own := _distance(row, "ks", None)) else {}
    for (source, span), asymptotic in product(sources.items(), (False, True)):
        distances = (min(max(end, 0), 1) for end in span.ends)
        p = Bounds.over(ks_p_value(distance, row.surface.sample.n, asymptotic) for distance in distances)
        yield entry.against(p, f"{'asymptotic' if asymptotic else 'exact'}, from {source}")


def _variants(row: Row, key: str) -> Iterator[Check]:
    """The distance as it is named and, unless that agrees, in its other form."""
    entry = row.statistic(key)
    for variant in filter(None, (key, _VARIANTS.get(key))):
        if found := _distance(row, variant, entry.printed.span):
            remark = "" if variant == key else Message("as {key}", key=Statistic(variant))
            check = _compared(row, entry, *found, _RESTORED_DISTANCE * abs(entry.printed.value), remark)
            yield check
            if check.result == "agrees":
                return


def _compared(
    row: Row, entry: Reported, span: Bounds, margin: float, restoring: float, remark: str = ""
) -> Check:
    if restoring > margin and _has_doubtful_data(row):
        return entry.against(span, remark, restoring, RESTORED)
    return entry.against(span, remark, margin, UNSETTLED)


#: What a table can assert: the check of one row, and what is said if all agree. A ranking takes all rows.
_CHECKS: dict[str, tuple[Callable[[Row], Iterable[Check]], str]] = {
    "maximum": (_check_maximum, "the estimates maximise the likelihood"),
    "errors": (_check_errors, "the standard errors come from the observed information, to 0.5%"),
    "wald": (arithmetic.check_wald, "the Wald tests and intervals follow from the estimates and errors"),
    "loglik": (_check_loglik, "the log-likelihood follows from the estimates"),
    "criteria": (arithmetic.check_criteria, "the criteria follow from the log-likelihood"),
    "distances": (_check_distances, "the distances follow from the estimates"),
    "ranking": (lambda row: (), "the ranking holds as printed and after refitting"),
}
