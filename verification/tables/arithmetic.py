"""Printed numbers that should follow from other printed numbers: criteria, Wald tests and intervals."""

from __future__ import annotations

from collections.abc import Iterator
from math import erfc, inf, isnan, sqrt

from lawsmith.common.messages import Message, Statistic
from lawsmith.fitting.inference.goodness import information_criteria
from lawsmith.verification.tables.checks import Check, best_of, of
from lawsmith.verification.tables.numerals import TINY, Bounds, numeral
from lawsmith.verification.tables.rows import Row
from lawsmith.verification.tables.summaries import sample_of
from lawsmith.verification.tables.surfaces import estimated

LOGLIK = Statistic("loglik")
CRITERIA = ("aic", "aicc", "bic", "hqic", "caic")
#: Papers write CAIC for the corrected criterion more often than for the consistent one.
_MEANINGS = {"caic": ("aicc", "caic")}
#: The normal quantile of a 95% interval, as software has it and as it is usually rounded.
_CRITICAL = (1.959963, 1.96)


def printed_logliks(row: Row) -> list[Bounds]:
    """What the row's loglik and neg2loglik each say of the log-likelihood."""
    statistics = row.printed.statistics
    return [
        Bounds.over(end / factor for end in numeral(statistics[key]).span.ends)
        for key, factor in (("loglik", 1), ("neg2loglik", -2))
        if key in statistics
    ]


def computed_loglik(row: Row, target: Bounds | None = None) -> tuple[Bounds, float] | None:
    """The range of the log-likelihood over the box of the estimates, with the search's margin."""
    return None if row.obstacle else row.box.span(row.surface.loglik, target)


def check_criteria(row: Row) -> Iterator[Check]:
    statistics, logliks = row.printed.statistics, printed_logliks(row)
    if len(logliks) == 2:
        doubled = Bounds.over(-2 * end for end in logliks[0].ends)
        yield row.statistic("neg2loglik").against(doubled, Message("from the printed {key}", key=LOGLIK))
    source = "from the printed log-likelihood"
    if not logliks and (computed := computed_loglik(row)):
        logliks, source = [computed[0]], "from the estimates"
    for key in (key for key in CRITERIA if key in statistics):
        entry = row.statistic(key)
        if not logliks or (row.unfittable and key != "aic"):
            yield entry.unsettled(row.obstacle or "there is no log-likelihood to start from")
            continue
        n = 1 if row.unfittable else sample_of(row.printed.data).n
        criteria = [[information_criteria(end, row.size, n) for end in span.ends] for span in logliks]
        meanings = _MEANINGS.get(key, (key,))
        ranges = [[getattr(each, meaning) for each in ends] for meaning in meanings for ends in criteria]
        if isnan(ranges[0][0]):
            yield entry.unsettled("the sample is too small for this criterion")
        else:
            counts = "$k = {k}$" if key == "aic" else "$k = {k}$ and $n = {n}$"
            remark = Message(f"{source}, with {counts}", k=row.size, n=n)
            yield best_of([entry.against(Bounds.over(ends), remark) for ends in ranges])


def check_wald(row: Row) -> Iterator[Check]:
    printed = row.printed
    domains = {symbol.name: (float(symbol.lower), float(symbol.upper)) for symbol in estimated(printed)}
    absent = "the estimate or its error is not printed"
    for name in dict.fromkeys([*printed.z, *printed.p, *printed.intervals]):
        errors = _errors(row, name) if name in row.estimates else {}
        estimate = row.estimates[name].span.ends if errors else ()
        ratios = {
            source: Bounds.over(a / b for a in estimate for b in error.ends)
            for source, error in errors.items()
        }
        scores = list(ratios.values())
        if name in printed.z:
            entry = row.entry(of(Statistic("z"), name), printed.z[name])
            readings = [entry.against(ratio, source) for source, ratio in ratios.items()]
            yield best_of(readings) if readings else entry.unsettled(absent)
            scores.append(entry.printed.span)
        if name in printed.p:
            entry = row.entry(of(Statistic("p"), name), printed.p[name])
            readings = [entry.against(_two_sided(z), "two-sided, from the normal law") for z in scores]
            yield best_of(readings) if readings else entry.unsettled(absent)
        limits, edges = printed.intervals.get(name, ()), domains.get(name, (-inf, inf))
        for sign, side, text, edge in zip((-1, 1), ("lower", "upper"), limits, edges, strict=False):
            entry, readings = row.entry(of(f"{side} limit", name), text), []
            for source, error in errors.items():
                span = Bounds.over(a + sign * c * b for a in estimate for b in error.ends for c in _CRITICAL)
                readings.append(entry.against(span, source))
                if max(sign * end for end in span.ends) > sign * edge:
                    readings.append(entry.against(Bounds(edge, edge), "cut at the edge of the domain"))
            yield best_of(readings) if readings else entry.unsettled(absent)


def _errors(row: Row, name: str) -> dict[str, Bounds]:
    """The printed standard error and the root of the printed variance, each under its remark."""
    found = {}
    if name in row.printed.errors:
        found["from the estimate and its error"] = numeral(row.printed.errors[name]).span
    if (text := (row.printed.variances or {}).get(name)) and (variance := numeral(text).span).high > 0:
        root = Bounds.over(sqrt(max(end, 0)) for end in variance.ends)
        found["from the estimate and its printed variance"] = root
    return {source: Bounds.over(max(end, TINY) for end in error.ends) for source, error in found.items()}


def _two_sided(z: Bounds) -> Bounds:
    ends = [*z.ends, 0.0] if z.low < 0 < z.high else z.ends
    return Bounds.over(erfc(abs(end) / sqrt(2)) for end in ends)
