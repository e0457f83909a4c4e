"""Printed covariance matrices and likelihood ratio tests."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import permutations, product

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.special import chdtrc

from lawsmith.common.errors import InputError
from lawsmith.common.messages import Message, Symbol, joined, named
from lawsmith.derivations.claims.printed import Covariance, LikelihoodRatios
from lawsmith.verification.tables.arithmetic import computed_loglik, printed_logliks
from lawsmith.verification.tables.checks import IMPOSSIBLE, Check, Reported, best_of, verdict_of
from lawsmith.verification.tables.information import InverseInformation
from lawsmith.verification.tables.numerals import TINY, Bounds, Numeral, numeral
from lawsmith.verification.tables.rows import Row, prepared
from lawsmith.verification.verdicts import Verdict

Matrix = dict[tuple[int, int], Numeral]

#: Every order of up to this many parameters is tried; more are matched by their variances alone.
_MOST_PERMUTED = 7
#: It is noted if refitting takes a p-value across this level.
_LEVEL = 0.05


def judge_covariance(claim: Covariance, seed: int) -> Verdict:
    row, k = prepared(claim.row), len(claim.matrix)
    if row.obstacle:
        return Verdict("undecided", "missing data" if row.unfittable else "covariance", row.obstacle)
    names = row.surface.names
    fits = k == len(names) and all(len(line) <= k for line in claim.matrix)
    if not fits or set(claim.order or names) != set(names):
        raise InputError(f"the matrix must have a row and a column for each of {', '.join(names)}")
    # A short line is one of a lower triangle, or of an upper one if the first line is full.
    upper = len(claim.matrix[0]) == k
    matrix = {
        (i, j + k - len(line) if upper else j): numeral(text)
        for i, line in enumerate(claim.matrix)
        for j, text in enumerate(line)
        if text
    }
    inverse = InverseInformation(row)
    order = [names.index(name) for name in claim.order] if claim.order else _likeliest_order(matrix, inverse)
    first, second = np.array([(order[i], order[j]) for i, j in matrix]).T
    targets = [each.span for each in matrix.values()]
    spans = row.box.spans(lambda points: inverse(points)[:, first, second], targets)
    checks = []
    for ((i, j), printed), span in zip(matrix.items(), spans, strict=True):
        other = Message("covariance with {name}", name=Symbol(names[order[j]]))
        entry = Reported(named([names[order[i]]]), "variance" if i == j else other, printed, row.point)
        if i == j and printed.span.high < 0:
            checks.append(entry.found("differs", "not negative", "a variance cannot be negative", IMPOSSIBLE))
            continue
        scale = 2 * abs(matrix.get((i, i), printed).value * matrix.get((j, j), printed).value) ** 0.5
        checks.append(inverse.judged(entry, span, {order[i], order[j]}, scale))
    guess = Message("the order is not stated, and {order} fits best", order=named(names[j] for j in order))
    holds = "the matrix is the inverse observed information at the estimates, to 1%"
    return verdict_of(checks, "covariance", holds, [] if claim.order else [guess])


def _likeliest_order(matrix: Matrix, inverse: InverseInformation) -> Sequence[int]:
    """An order in which every entry agrees, or else that whose variances match the printed errors."""
    row = inverse.row
    names, k = row.surface.names, row.size
    spans = row.box.spans(lambda points: inverse(points).reshape(len(points), -1), [None] * k**2)
    squares = {key: numeral(text).span.high ** 2 for key, text in row.printed.errors.items() if key in names}
    diagonal = zip(names, spans[:: k + 1], strict=True)
    errors = [squares.get(name, found[0].high if found else 1.0) for name, found in diagonal]
    variances = [matrix[i, i].span.high if (i, i) in matrix else 1.0 for i in range(k)]
    logs = [np.log(np.clip(np.abs(each), TINY, 1 / TINY)) for each in (variances, errors)]
    distance = (logs[0][:, None] - logs[1]) ** 2
    if k > _MOST_PERMUTED:
        return list(linear_sum_assignment(distance)[1])
    agree = {
        place: [bool(found and found[0].gap(printed.span) == 0) for found in spans]
        for place, printed in matrix.items()
    }

    def misfit(order: tuple[int, ...]) -> tuple[bool, float]:
        hits = sum(row[order[i] * k + order[j]] for (i, j), row in agree.items())
        return hits < len(matrix), float(distance[range(k), order].sum())

    return min(permutations(range(k)), key=misfit)


def judge_likelihood_ratios(claim: LikelihoodRatios, seed: int) -> Verdict:
    """The statistics are held to the printed fits. Whether those are maxima is a claim of its own."""
    full = prepared(claim.full)
    checks = [f for sub, statistic, p in claim.tests for f in _ratio(full, prepared(sub), statistic, p)]
    holds = "each statistic follows from the printed fits, and each p-value from its statistic"
    return verdict_of(checks, "likelihood ratio", holds, list(_reversals(full, claim)))


def _ratio(full: Row, sub: Row, statistic: str, p: str) -> Iterator[Check]:
    entry, df = sub.entry("statistic", statistic), full.size - sub.size
    printed = next(product(printed_logliks(full), printed_logliks(sub)), None)
    sources = {"the printed log-likelihoods": printed} if printed else {}
    if (larger := computed_loglik(full)) and (smaller := computed_loglik(sub)):
        sources["the estimates"] = larger[0], smaller[0]
    refitted = _refitted(full, sub)
    after = [] if refitted is None else [Message("{value:.3f} after refitting", value=refitted)]
    readings = [
        entry.against(Bounds(2 * (a.low - b.high), 2 * (a.high - b.low)), joined([f"from {source}", *after]))
        for source, (a, b) in sources.items()
    ]
    yield best_of(readings) if readings else entry.unsettled(full.obstacle or sub.obstacle)
    tail = sub.entry(Message("$p$"), p)
    if df < 1:
        yield tail.unsettled(Message("{a} has no fewer parameters than {b}", a=sub.name, b=full.name))
    else:
        span = Bounds.over(chdtrc(df, max(end, 0)) for end in entry.printed.span.ends)
        yield tail.against(span, Message("from the printed statistic, on {df} df", df=df))


def _refitted(full: Row, sub: Row) -> float | None:
    return max(2 * (full.refit.loglik - sub.refit.loglik), 0.0) if full.refit and sub.refit else None


def _reversals(full: Row, claim: LikelihoodRatios) -> Iterator[str]:
    for printed, _, p in claim.tests:
        sub = prepared(printed)
        if (statistic := _refitted(full, sub)) is not None and full.size > sub.size:
            ours = float(chdtrc(full.size - sub.size, statistic))
            if (ours < _LEVEL) != (numeral(p).value <= _LEVEL):
                yield Message("after refitting, $p$ is {p:.2g} for {model}", p=ours, model=sub.name)
