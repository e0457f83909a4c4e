"""Whether a model is the best of a table, as printed and after every model is refitted."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from math import isnan, nan

from lawsmith.common.errors import InputError
from lawsmith.common.messages import Digits, Message, Statistic, joined
from lawsmith.derivations.claims.printed import FitTable
from lawsmith.fitting.inference.goodness import information_criteria, ks_p_value
from lawsmith.verification.tables.checks import BEATEN, BEATEN_ON_AIC, MISRANKED, Check, Result
from lawsmith.verification.tables.numerals import numeral
from lawsmith.verification.tables.rows import Optimum, Row
from lawsmith.verification.tables.surfaces import DISTANCES

#: Log-likelihoods closer than this count as equal, since every optimiser stops somewhere.
TOLERANCE = 0.01
CENSORED = "distances are not defined for censored data"
#: What a rival must win by: a log-likelihood, and a share of a distance, which moves along a level ridge.
_TIE, _TIE_AT_AN_EDGE = (TOLERANCE, 0.02), (0.5, 0.2)
_NO_FIT = "no finite maximum was found for {model}"
_LARGER_IS_BETTER = ("loglik", "ks_p")


def check_ranking(claim: FitTable, rows: Sequence[Row]) -> Iterator[Check]:
    own = next((row for row in rows if row.name == claim.model.name), None)
    if own is None:
        raise InputError(f"the table ranks {claim.model.name} first, but has no row for it")
    if rivals := [row for row in rows if row is not own]:
        for key in claim.ranked_by:
            yield from _as_printed(key, own, rivals)
        for key in claim.ranked_by:
            yield _after_refit(key, own, rivals)


def _sign(key: str) -> int:
    """What makes a statistic smaller for the better fit."""
    return -1 if key in _LARGER_IS_BETTER else 1


def _as_printed(key: str, own: Row, rivals: Sequence[Row]) -> Iterator[Check]:
    others = {r.name: numeral(r.printed.statistics[key]) for r in rivals if key in r.printed.statistics}
    if others and key in own.printed.statistics:
        mine = numeral(own.printed.statistics[key])
        ranked = sorted(others, key=lambda name: _sign(key) * others[name].value)
        better = [name for name in ranked if _sign(key) * (mine.value - others[name].value) > 0]
        place = 1 + sum(mine.span.gap(others[name].span) > 0 for name in better)
        best, ours = Digits(others[ranked[0]].text), Digits(mine.text)
        remark = Message("{rival} has {best}, against {ours}", rival=ranked[0], best=best, ours=ours)
        quantity = Message("rank by {key} as printed", key=Statistic(key))
        yield _placed(own, quantity, place, remark, own.point, MISRANKED)


def _placed(
    own: Row, quantity: str, place: int, remark: str, point: Mapping[str, float], size: float
) -> Check:
    result: Result = "agrees" if place == 1 else "differs"
    return Check(own.name, quantity, "1", str(place), result, remark, point, size)


def _after_refit(key: str, own: Row, rivals: Sequence[Row]) -> Check:
    quantity = Message("rank by {key} after refitting", key=Statistic(key))
    sign, is_distance = _sign(key), key in (*DISTANCES, "ks_p")

    def unsettled(remark: str) -> Check:
        return Check(own.name, quantity, "1", "", "open", remark)

    if obstacle := next((row.unfittable for row in (own, *rivals) if row.unfittable), ""):
        return unsettled(obstacle)
    if is_distance and not own.surface.sample.complete:
        return unsettled(CENSORED)
    values = {row: _statistic(key, row, row.refit) for row in (own, *rivals)}
    mine = values.pop(own)
    ranked = sorted((row for row in values if not isnan(values[row])), key=lambda row: sign * values[row])
    if isnan(mine) or not ranked:
        return unsettled(Message(_NO_FIT, model=own.name if isnan(mine) else "any rival"))

    def winners(loglik: float, share: float) -> list[Row]:
        margin = share * mine if is_distance else loglik * (1 if key == "loglik" else 2)
        return [row for row in ranked if sign * (mine - values[row]) > margin]

    if not winners(*_TIE):
        if lacking := [row for row in values if isnan(values[row])]:
            return unsettled(Message(_NO_FIT, model=lacking[0].name))
    elif own.thorough:
        # The model must not lose because our search missed its best fit.
        mine = sign * min(sign * mine, sign * _statistic(key, own, own.thorough))
    best, beaten = ranked[0], winners(*_TIE)
    edge = "" if best.refit and best.refit.regular else ", at an edge of its domain"
    said = "{rival} has {a:.6g}" + edge + ", against {b:.6g}"
    remark = Message(said, rival=best.name, a=values[best], b=mine)
    if not beaten:
        return _placed(own, quantity, 1, remark, own.point, 0.0)
    if not (own.thorough and own.thorough.regular) and not winners(*_TIE_AT_AN_EDGE):
        return unsettled(joined([remark, "which may improve further toward an edge"], ", "))
    if not (best.refit and best.surface.is_sound_at(best.refit.point)):
        return unsettled(joined([remark, "which could not be confirmed at high precision"], ", "))
    point = best.surface.named(best.refit.point)
    return _placed(own, quantity, 1 + len(beaten), remark, point, BEATEN_ON_AIC if key == "aic" else BEATEN)


def _statistic(key: str, row: Row, fit: Optimum | None) -> float:
    if fit is None:
        return nan
    n = row.surface.sample.n
    if key in (*DISTANCES, "ks_p"):
        distances = dict(zip(DISTANCES, row.surface.distances(fit.point[None])[0].tolist(), strict=True))
        return ks_p_value(distances["ks"], n) if key == "ks_p" else float(distances[key])
    criteria = asdict(information_criteria(fit.loglik, row.size, n))
    return float({"loglik": fit.loglik, "neg2loglik": -2 * fit.loglik, **criteria}[key])
