"""Whether a series converges, judged from how its terms behave far out and never from its partial sums.

A term in closed form costs as little at k = 2**64 as at k = 10, so its law is read off there, long after
any early rise or fall. Other terms can only be watched for a while; they are fitted to Stirling's form,
and called divergent only if two fits agree.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TypeAlias

from flint import acb, ctx

from lawsmith.verification.reference.outcomes import Ball

#: The k-th term, counted from 0, at the current precision.
Term: TypeAlias = Callable[[int], Ball]

#: In the reason for a divergence that is faster than any power.
GROWING = "its terms grow"

FACTORIAL = "grow like a power of k!"
_FAR = (4, 6, 8, 10, 12, 16, 24, 32, 48, 64)
_FARTHEST = (64, 128, 256, 512)
_NEAR = (4, 6, 7, 8, 9, 10, 11, 12)


@dataclass(frozen=True)
class Probe:
    """Two terms in a row: the logarithm of the larger, and their ratio."""

    k: int
    size: float
    ratio: complex


@dataclass(frozen=True)
class Growth:
    #: None if it could not be told.
    converges: bool | None
    #: How the terms behave, in words that follow "its terms".
    words: str = ""
    #: 1 if the terms come to keep their sign, -1 if they come to alternate, else 0.
    sign: int = 0
    #: The terms fall off like k**power; -inf if faster than any power.
    power: float = -math.inf
    probes: tuple[Probe, ...] = ()

    @property
    def foreseen(self) -> bool:
        """Whether factorial growth is fitted to terms that still fall, as it is to a fall that slows."""
        return (
            self.converges is False
            and self.words == FACTORIAL
            and self.probes[-1].size <= self.probes[-2].size
        )


def size_of(value: Ball) -> float:
    """The logarithm of an upper bound of |value|."""
    upper = value.abs_upper()
    return -math.inf if upper.is_zero() else float(upper.log())


def probe(k: int, first: Ball, second: Ball) -> Probe:
    ratio = acb(second / first)
    known = ratio.is_finite() and abs(size_of(ratio)) < 600
    return Probe(k, max(size_of(first), size_of(second)), complex(ratio) if known else 0j)


def _probes(term: Term, exponents: Sequence[int]) -> list[Probe]:
    """Probes at powers of two, as far as the term can be evaluated."""
    found = []
    for exponent in exponents:
        for factor in (1, 4, 16):
            with ctx.workprec(factor * (96 + 2 * exponent)):
                pair = term(2**exponent), term(2**exponent + 1)
                if all(value.is_finite() and value.rel_accuracy_bits() > 50 for value in pair):
                    found.append(probe(2**exponent, *pair))
                    break
        else:
            break
    return found


def far_growth(term: Term) -> Growth:
    """The growth of a term made of powers and gamma functions."""
    probes = _probes(term, _FAR)
    if len(probes) < len(_FAR):
        return near_growth(term)
    sign = _sign(probes)
    found = Growth(None, sign=sign, probes=tuple(probes))
    if probes[-1].size == -math.inf:
        return replace(found, converges=True, words="vanish")
    # A small power of k! decides in the end, though the terms may turn far beyond the last probe.
    earlier, drift = (b.size / b.k - a.size / a.k for a, b in pairwise(probes[-3:]))
    if abs(drift) > 1e-8 and abs(earlier - drift) < 0.02 * abs(drift) + 1e-6:
        return replace(found, converges=drift < 0, words=FACTORIAL)
    before, power = _powers(probes[-3:])
    if power < -5 and power < 1.5 * before:
        return replace(found, converges=True, words="fall off quickly")
    if power > 5 and power > 1.5 * before:
        return replace(found, converges=False, words=_growing(probes[-1], probes[-2]))
    smooth = abs(abs(probes[-1].ratio) - 1) < 1e-6
    bound = 0.0 if sign == -1 and smooth else -1.0
    log_power = 0.0
    if abs(power - before) > 1e-9 and power > bound - 2:
        farthest = _probes(term, _FARTHEST)
        if len(farthest) < len(_FARTHEST):
            return found
        before, power = _powers(farthest[-3:])
        if power < -5 and power < 1.5 * before:
            return replace(found, converges=True, words="fall off faster than any power", power=-2.0)
        if smooth:
            columns = [lambda k: 1.0, math.log, lambda k: math.log(math.log(k))]
            before = _fit(farthest[:-1], columns)[1]
            _, power, log_power = _fit(farthest[1:], columns)
    doubt = 8 * abs(power - before) + (1e-9 if smooth else 0.02)
    found = replace(found, power=power, words=algebraic_words(power, log_power))
    if power < bound - min(doubt, 1.9):
        return replace(found, converges=True)
    if power > (bound if sign and smooth else 0.0) + doubt:
        return replace(found, converges=False)
    if doubt < 1e-7 and sign and abs(power - bound) < 1e-11:
        # On the border the power of log k decides, by the same rule.
        return replace(found, converges=bool(log_power < bound - 1e-6))
    return found


def near_growth(term: Term) -> Growth:
    """The growth of a term that holds special functions, which are dear at large arguments."""
    return fitted_growth(_probes(term, _NEAR))


def fitted_growth(probes: Sequence[Probe]) -> Growth:
    """Fit log|term| = A + p log k + B k + C k log k to the last five probes, in two overlapping windows."""
    found = Growth(None, sign=_sign(probes), probes=tuple(probes))
    last = probes[-5:]
    if len(last) < 5 or not all(math.isfinite(p.size) for p in last):
        return found
    columns = [lambda k: 1.0, math.log, float, lambda k: k * math.log(k)]
    before, factorial = _fit(last[:-1], columns)[3], _fit(last[1:], columns)[3]
    if abs(factorial) > 0.02 and abs(before - factorial) < 0.25 * abs(factorial):
        return replace(found, converges=factorial < 0, words=FACTORIAL)
    drift = factorial if abs(factorial) > 1e-5 and abs(before - factorial) < 0.4 * abs(factorial) else 0.0
    before, rate = _fit(last[1:-1], columns[:3])[2], _fit(last[2:], columns[:3])[2]
    if abs(rate) > 1e-3 and rate * drift < 0:
        return found
    if rate < -1e-3 and rate < 0.8 * before:
        return replace(found, converges=True, words="fall off quickly")
    if rate > 1e-3 and abs(before - rate) < 0.05 * rate and last[-1].size > last[-2].size:
        return replace(found, converges=False, words=f"grow like {math.exp(min(rate, 700)):.3g}^k")
    _, first, second, power = _powers(last)
    doubt = 4 * abs(power - second) + 0.02
    bound = 0.0 if found.sign == -1 else -1.0
    found = replace(found, power=power, words=algebraic_words(power))
    if power + doubt < bound or power < min(second, bound - 0.5):
        return replace(found, converges=True)
    settling = abs(power - second) <= max(0.6 * abs(second - first), 1e-9)
    if found.sign and settling and last[-1].k >= 4096 and power - doubt > bound + 0.1:
        return replace(found, converges=False)
    return found


def _sign(probes: Sequence[Probe]) -> int:
    ratios = [p.ratio for p in probes[-4:]]
    for sign in (1, -1):
        if ratios and all(sign * r.real > 0 and abs(r.imag) < 1e-9 * abs(r) for r in ratios):
            return sign
    return 0


def _powers(probes: Sequence[Probe]) -> list[float]:
    return [(b.size - a.size) / (math.log(b.k) - math.log(a.k)) for a, b in pairwise(probes)]


def _fit(probes: Sequence[Probe], columns: Sequence[Callable[[int], float]]) -> list[float]:
    # Every evaluation loads this module, and most never need numpy, which is slow to load.
    import numpy as np

    matrix = np.array([[column(p.k) for column in columns] for p in probes])
    return [float(c) for c in np.linalg.solve(matrix, np.array([p.size for p in probes]))]


def _growing(last: Probe, before: Probe) -> str:
    if last.ratio and abs(abs(last.ratio) - abs(before.ratio)) < 1e-6 * abs(last.ratio):
        return f"grow like {abs(last.ratio):.4g}^k"
    return "grow without bound"


def algebraic_words(power: float, log_power: float = 0.0) -> str:
    logarithm = f" (log k)^{log_power:.3g}" if abs(log_power) > 1e-3 else ""
    if abs(power) < 1e-6 and not logarithm:
        return "do not tend to zero"
    return f"behave like k^{round(power, 6):.4g}{logarithm}"
