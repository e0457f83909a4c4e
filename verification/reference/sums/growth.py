"""Whether a series converges, judged from how its terms behave far out and never from its partial sums.

A term in closed form costs as little at k = 2**64 as at k = 10, so its law is read off there, long after
any early rise or fall. Other terms can only be watched for a while; they are fitted to Stirling's form,
and called divergent only if two fits agree.
"""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TypeAlias

from flint import acb, ctx

from lawsmith.common.messages import Math, Message, Symbol, equated, joined
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.verification.reference.outcomes import Ball, Diverges

#: The value of each summation index.
Indices: TypeAlias = Mapping[Expr, int]
#: The k-th term, counted from 0, at the current precision.
Term: TypeAlias = Callable[[int], Ball]

#: The kind of the words for a divergence that is faster than any power of k.
GROWING = "growing"
UNBOUNDED = Message("grow without bound", GROWING)
_FACTORIAL = Message("grow like a power of $k!$", GROWING)
#: Binary logarithms of k: for cheap terms, for cheap ones whose power has not settled, and for costly ones.
_FAR, _FARTHEST = (4, 6, 8, 10, 12, 16, 24, 32, 48, 64), (64, 128, 256, 512)
_NEAR = (4, 6, 7, 8, 9, 10, 11, 12)
#: A logarithm whose exponential is still a float.
LARGEST_LOG = 700
#: A fitted law needs a coefficient this large, and two windows that agree on it to this share.
_LEAST_FACTORIAL, _SAME_FACTORIAL, _LEAST_RATE, _SAME_RATE = 0.02, 0.25, 1e-3, 0.05
#: A smaller coefficient of k log k is still a drift if the windows agree on it to this share.
_FAINT_FACTORIAL, _SAME_FAINT = 1e-5, 0.4
#: The same for a drift that is read far out, where less can be seen.
_FAR_FACTORIAL, _SAME_FAR = 1e-8, 0.02
#: A rate of decay is believed if it keeps the first share, and a power if its changes shrink to the second.
_KEPT_RATE, _SETTLING = 0.8, 0.6
#: How far from the border a fitted power must lie to converge, if it is still falling, and to diverge.
_WELL_BELOW, _WELL_ABOVE = 0.5, 0.1
#: A ratio or a power that was read far out is taken as exact to this. Floats differ by the second anyway.
_EXACT, ROUNDING = 1e-6, 1e-9
#: The most doubt and distance of a power that is on the border, and the most doubt against convergence.
_BORDER_DOUBT, _ON_BORDER, _MOST_DOUBT = 1e-7, 1e-11, 1.9
#: A probe needs terms with this many bits, and has a ratio only if its logarithm is within a float's range.
_PROBE_BITS, _LARGEST_LOG_RATIO = 50, 600
#: A smaller power of log k is not mentioned.
_LEAST_LOG_POWER = 1e-3
#: Terms that are only watched must be seen this far out before a power of k is called divergent.
_FAR_ENOUGH = 4096
_CANCELLED_BITS = 1600
#: A sum with more terms than this is not added up one by one.
_LONG = 4096
#: The doubt about a power of k that is read from terms which are not smooth, or not far out.
_ROUGH_DOUBT = 0.02
#: A power of k beyond this, and half as large again as the one before, is taken for an exponential.
_STEEP, _STEEPER = 5, 1.5


@dataclass(frozen=True)
class TermPair:
    """Two terms in a row: the logarithm of the larger, and their ratio."""

    k: int
    size: float
    ratio: complex


@dataclass(frozen=True)
class Growth:
    #: None if it could not be told.
    converges: bool | None
    #: How the terms of a divergent series behave, in words that follow "its terms".
    words: str = ""
    #: 1 if the terms come to keep their sign, -1 if they come to alternate, else 0.
    sign: int = 0
    #: The terms fall off like k**power; -inf if faster than any power.
    power: float = -math.inf
    probes: tuple[TermPair, ...] = ()
    #: Whether the terms grow like a power of k!.
    factorial: bool = False

    @property
    def premature(self) -> bool:
        """Whether factorial growth was fitted to terms that still fall. A fall that slows looks the same."""
        return self.factorial and self.probes[-1].size <= self.probes[-2].size


def size_of(value: Ball) -> float:
    """The logarithm of an upper bound of |value|."""
    upper = value.abs_upper()
    return -math.inf if upper.is_zero() else float(upper.log())


def probe(k: int, first: Ball, second: Ball) -> TermPair:
    ratio = acb(second / first)
    known = ratio.is_finite() and abs(size_of(ratio)) < _LARGEST_LOG_RATIO
    return TermPair(k, max(size_of(first), size_of(second)), complex(ratio) if known else 0j)


def _probes(term: Term, exponents: Sequence[int]) -> list[TermPair]:
    """Probes at powers of two, as far as the term can be evaluated."""
    found = []
    for exponent in exponents:
        for factor in (1, 4, 16):
            with ctx.workprec(factor * (96 + 2 * exponent)):
                pair = term(2**exponent), term(2**exponent + 1)
                if all(value.is_finite() and value.rel_accuracy_bits() > _PROBE_BITS for value in pair):
                    found.append(probe(2**exponent, *pair))
                    break
        else:
            break
    return found


def far_growth(term: Term) -> Growth:
    """The growth of a term made of powers and gamma functions."""
    probes = _probes(term, _FAR)
    if len(probes) < len(_FAR):
        found = near_growth(term)
        return (
            replace(found, converges=True) if found.converges is None and _vanishes(term, probes) else found
        )
    sign = _sign(probes)
    found = Growth(None, sign=sign, probes=tuple(probes))
    if probes[-1].size == -math.inf:
        return replace(found, converges=True)
    # A small power of k! decides in the end, though the terms may turn far beyond the last probe.
    earlier, drift = (b.size / b.k - a.size / a.k for a, b in pairwise(probes[-3:]))
    if abs(drift) > _FAR_FACTORIAL and abs(earlier - drift) < _SAME_FAR * abs(drift) + _EXACT:
        return replace(found, converges=drift < 0, words=_FACTORIAL, factorial=drift > 0)
    before, power = _powers(probes[-3:])
    if power < -_STEEP and power < _STEEPER * before:
        return replace(found, converges=True)
    if power > _STEEP and power > _STEEPER * before:
        return replace(found, converges=False, words=_growing(probes[-1], probes[-2]))
    smooth = abs(abs(probes[-1].ratio) - 1) < _EXACT
    # Terms like k**power add up if the power is below -1, or below 0 if they alternate (Leibniz).
    bound = 0.0 if sign == -1 and smooth else -1.0
    log_power = 0.0
    if abs(power - before) > ROUNDING and power > bound - 2:
        farthest = _probes(term, _FARTHEST)
        if len(farthest) < len(_FARTHEST):
            return found
        before, power = _powers(farthest[-3:])
        if power < -_STEEP and power < _STEEPER * before:
            return replace(found, converges=True, power=-2.0)
        if smooth:
            columns = [lambda k: 1.0, math.log, lambda k: math.log(math.log(k))]
            before = _fit(farthest[:-1], columns)[1]
            _, power, log_power = _fit(farthest[1:], columns)
    doubt = 8 * abs(power - before) + (ROUNDING if smooth else _ROUGH_DOUBT)
    found = replace(found, power=power, words=algebraic_words(power, log_power))
    if power < bound - min(doubt, _MOST_DOUBT):
        return replace(found, converges=True)
    if power > (bound if sign and smooth else 0.0) + doubt:
        return replace(found, converges=False)
    if doubt < _BORDER_DOUBT and sign and abs(power - bound) < _ON_BORDER:
        # On the border the power of log k decides, by the same rule.
        return replace(found, converges=bool(log_power < bound - _EXACT))
    return found


def _vanishes(term: Term, probes: Sequence[TermPair]) -> bool:
    """Whether terms that cancel too far to be measured all lie far below those of a convergent sum."""
    with ctx.workprec(_CANCELLED_BITS):
        sizes = (size_of(term(2**exponent)) for exponent in _FAR[len(probes) :])
        return bool(probes) and all(size < -_CANCELLED_BITS / 2 for size in sizes)


def is_long(law: Growth, bits: int) -> bool:
    """Whether terms of one sign, which fall faster than any power in the end, still count far out."""
    top = max((p.size for p in law.probes), default=0)
    counting = [p for p in law.probes if p.size > top - bits * math.log(2)]
    return law.power == -math.inf and any(p.k >= _LONG for p in counting) and _sign(counting) == 1


def near_growth(term: Term) -> Growth:
    """The growth of a term that holds special functions, which are slow at large arguments."""
    return fitted_growth(_probes(term, _NEAR))


def watched(terms: Sequence[Ball]) -> Growth:
    """The growth that the terms so far show."""
    places = [(len(terms) - 2) >> halvings for halvings in range(4, -1, -1)]
    return fitted_growth([probe(k, terms[k], terms[k + 1]) for k in places if k])


def fitted_growth(probes: Sequence[TermPair]) -> Growth:
    """Fit log|term| = A + p log k + B k + C k log k to the last five probes, in two overlapping windows."""
    found = Growth(None, sign=_sign(probes), probes=tuple(probes))
    last = probes[-5:]
    if len(last) < 5 or not all(math.isfinite(p.size) for p in last):
        return found
    columns = [lambda k: 1.0, math.log, float, lambda k: k * math.log(k)]
    before, factorial = _fit(last[:-1], columns)[3], _fit(last[1:], columns)[3]
    if abs(factorial) > _LEAST_FACTORIAL and abs(before - factorial) < _SAME_FACTORIAL * abs(factorial):
        return replace(found, converges=factorial < 0, words=_FACTORIAL, factorial=factorial > 0)
    drifts = abs(factorial) > _FAINT_FACTORIAL and abs(before - factorial) < _SAME_FAINT * abs(factorial)
    before, rate = _fit(last[1:-1], columns[:3])[2], _fit(last[2:], columns[:3])[2]
    # A faint factorial that pulls against the rate may win in the end.
    if drifts and abs(rate) > _LEAST_RATE and rate * factorial < 0:
        return found
    if rate < -_LEAST_RATE and rate < _KEPT_RATE * before:
        return replace(found, converges=True)
    if rate > _LEAST_RATE and abs(before - rate) < _SAME_RATE * rate and last[-1].size > last[-2].size:
        return replace(found, converges=False, words=geometric_words(math.exp(min(rate, LARGEST_LOG)), 3))
    _, first, second, power = _powers(last)
    doubt = 4 * abs(power - second) + _ROUGH_DOUBT
    bound = 0.0 if found.sign == -1 else -1.0
    found = replace(found, power=power)
    if power + doubt < bound or power < min(second, bound - _WELL_BELOW):
        return replace(found, converges=True)
    settling = abs(power - second) <= max(_SETTLING * abs(second - first), ROUNDING)
    if found.sign and settling and last[-1].k >= _FAR_ENOUGH and power - doubt > bound + _WELL_ABOVE:
        return replace(found, converges=False, words=algebraic_words(power))
    return found


def _sign(probes: Sequence[TermPair]) -> int:
    ratios = [p.ratio for p in probes[-4:]]
    for sign in (1, -1):
        if ratios and all(sign * r.real > 0 and abs(r.imag) < ROUNDING * abs(r) for r in ratios):
            return sign
    return 0


def _powers(probes: Sequence[TermPair]) -> list[float]:
    return [(b.size - a.size) / (math.log(b.k) - math.log(a.k)) for a, b in pairwise(probes)]


def _fit(probes: Sequence[TermPair], columns: Sequence[Callable[[int], float]]) -> list[float]:
    # Every evaluation loads this module, and most never need numpy, which is slow to load.
    import numpy as np

    matrix = np.array([[column(p.k) for column in columns] for p in probes])
    return [float(c) for c in np.linalg.solve(matrix, np.array([p.size for p in probes]))]


def _growing(last: TermPair, before: TermPair) -> str:
    steady = last.ratio and abs(abs(last.ratio) - abs(before.ratio)) < _EXACT * abs(last.ratio)
    return geometric_words(abs(last.ratio)) if steady else UNBOUNDED


def geometric_words(ratio: float, digits: int = 4) -> str:
    # A ratio just above 1 must not be rounded to it.
    while float(f"{ratio:.{digits}g}") == 1 and digits < sys.float_info.dig:
        digits += 1
    return Message("grow like {law}", GROWING, law=_power(f"{ratio:.{digits}g}", "k"))


def algebraic_words(power: float, log_power: float = 0.0) -> str:
    logarithm = [_power("(log k)", f"{log_power:.3g}")] if abs(log_power) > _LEAST_LOG_POWER else []
    if abs(power) < _EXACT and not logarithm:
        return "do not tend to zero"
    return joined(["behave like", _power("k", f"{round(power, 6):.4g}"), *logarithm], " ")


def _power(base: str, exponent: str) -> Math:
    latex = re.sub(r"([\d.]+)e\+?(-?)0*(\d+)", r"(\1 \\times 10^{\2\3})", f"{base}^{{{exponent}}}")
    return Math(f"{base}^{exponent}", latex.replace("log", r"\log"))


def indices_words(at: Indices) -> Message:
    return joined((equated({index.name: value}, "") for index, value in at.items()), ", ")


def divergence(index: Symbol, at: Indices, words: str) -> Diverges:
    """That the sum over `index` diverges at these values of the outer indices."""
    place = Message(" at {at}", at=indices_words(at)) if at else ""
    return Diverges(Message("the sum over {k} diverges{at}: its terms {how}", k=index, at=place, how=words))
