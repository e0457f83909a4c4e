"""Printed covariance matrices and likelihood ratio tests."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import permutations

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.special import chdtrc

from lawsmith.common.errors import InputError
from lawsmith.derivations.claims.printed import Covariance, LikelihoodRatios
from lawsmith.verification.tables.arithmetic import computed_loglik, printed_logliks
from lawsmith.verification.tables.checks import Check, Reported, best_of, verdict_of
from lawsmith.verification.tables.information import InverseInformation
from lawsmith.verification.tables.numerals import Bounds, Numeral, numeral
from lawsmith.verification.tables.rows import Row, prepared
from lawsmith.verification.verdicts import Verdict

Matrix = dict[tuple[int, int], Numeral]

_MOST_PERMUTED = 7


def judge_covariance(claim: Covariance, seed: int) -> Verdict:
    row, k = prepared(claim.row), len(claim.matrix)
    if row.obstacle:
        return Verdict("undecided", "missing data" if row.unfittable else "covariance", row.obstacle)
    names = row.surface.names
    if (
        k != len(names)
        or any(len(line) > k for line in claim.matrix)
        or set(claim.order or names) != set(names)
    ):
        raise InputError(f"the matrix must have a row and a column for each of {', '.join(names)}")
    # A short line is one of a lower triangle, or of an upper one if the first line is full.
    upper = len(claim.matrix[0]) == k
    matrix = {
        (i, j + upper * (k - len(line))): numeral(text)
        for i, line in enumerate(claim.matrix)
        for j, text in enumerate(line)
        if text
    }
    inverse = InverseInformation.of(row)
    order = [names.index(name) for name in claim.order] if claim.order else _likeliest_order(matrix, inverse)
    first, second = np.array([(order[i], order[j]) for i, j in matrix]).T
    spans = row.box.spans(
        lambda points: inverse(points)[:, first, second], [each.span for each in matrix.values()]
    )
    checks = []
    for ((i, j), printed), span in zip(matrix.items(), spans, strict=True):
        entry = Reported(
            names[order[i]],
            f"covariance with {names[order[j]]}" if i != j else "variance",
            printed,
            row.point,
        )
        if i == j and printed.span.high < 0:
            checks.append(entry.found("differs", "not negative", "a variance cannot be negative", 2.0))
            continue
        scale = 2 * abs(matrix.get((i, i), printed).value * matrix.get((j, j), printed).value) ** 0.5
        checks.append(inverse.judged(entry, span, {order[i], order[j]}, scale))
    notes = (
        []
        if claim.order
        else [f"the order is not stated, and {', '.join(names[j] for j in order)} fits best"]
    )
    return verdict_of(
        checks,
        "covariance",
        "the matrix is the inverse observed information at the estimates, to 1%",
        notes,
    )


def _likeliest_order(matrix: Matrix, inverse: InverseInformation) -> Sequence[int]:
    """An order in which every entry agrees, or else that whose variances match the printed errors."""
    row = inverse.row
    names, k = row.surface.names, row.size
    spans = row.box.spans(lambda points: inverse(points).reshape(len(points), -1), [None] * k**2)
    errors = [
        numeral(row.printed.errors[name]).span.high ** 2
        if name in row.printed.errors
        else found[0].high
        if found
        else 1.0
        for name, found in zip(names, spans[:: k + 1], strict=True)
    ]
    variances = [matrix[i, i].span.high if (i, i) in matrix else 1.0 for i in range(k)]
    logs = [np.log(np.clip(np.abs(each), 1e-300, 1e300)) for each in (variances, errors)]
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
    sources = [
        ("the printed log-likelihoods", a, b) for a in printed_logliks(full) for b in printed_logliks(sub)
    ]
    if (larger := computed_loglik(full)) and (smaller := computed_loglik(sub)):
        sources.append(("the estimates", larger[0], smaller[0]))
    refitted = _refitted(full, sub)
    after = "" if refitted is None else f"; {refitted:.3f} after refitting"
    spans = {source: Bounds(2 * (a.low - b.high), 2 * (a.high - b.low)) for source, a, b in reversed(sources)}
    readings = [
        entry.against(spans[source], f"from {source}{after}")
        for source in dict.fromkeys(s[0] for s in sources)
    ]
    yield best_of(readings) if readings else entry.found("open", "", full.obstacle or sub.obstacle)
    tail = sub.entry("p", p)
    if df < 1:
        yield tail.found("open", "", f"{sub.name} has no fewer parameters than {full.name}")
        return
    yield tail.against(
        Bounds.over(chdtrc(df, max(end, 0)) for end in entry.printed.span.ends),
        f"from the printed statistic, on {df} df",
    )


def _refitted(full: Row, sub: Row) -> float | None:
    return max(2 * (full.refit.loglik - sub.refit.loglik), 0.0) if full.refit and sub.refit else None


def _reversals(full: Row, claim: LikelihoodRatios) -> Iterator[str]:
    for printed, _, p in claim.tests:
        sub = prepared(printed)
        if (statistic := _refitted(full, sub)) is not None and full.size > sub.size:
            ours = float(chdtrc(full.size - sub.size, statistic))
            if (ours < 0.05) != (numeral(p).value <= 0.05):
                yield f"after refitting, p is {ours:.2g} for {sub.name}"
