"""The value of a series with an estimate of its error, which goes into the ball's radius.

Extrapolation gives divergent series a value as readily as convergent ones, so it is used only after
`growth` has found convergence.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from flint import arb, ctx, fmpz

from lawsmith.common.messages import Symbol
from lawsmith.verification.reference.outcomes import Ball, NoValue, unknown
from lawsmith.verification.reference.quadrature import widened
from lawsmith.verification.reference.sums.growth import ROUNDING, Growth, Term, divergence, size_of, watched

_LOG2 = math.log(2)
#: Terms with no known law must number this many to give a value, to ask for more precision, and to diverge.
_TERMS_TO_SETTLE, _TERMS_TO_GIVE_UP, _TERMS_TO_DIVERGE = 24, 48, 64
#: An extrapolation is trusted once its steps shrink by this factor, and its error is this many last steps.
_SHRINKING, _STEPS_OF_ERROR = 8, 4
#: A tail is bounded only if its terms fall clearly faster than 1/k, or this many have ended in zeros.
_SLOWEST_POWER, _TERMS_TO_END = -1.1, 256
#: Extrapolation needs this many terms that follow one law.
_TERMS_TO_EXTRAPOLATE = 12
#: Terms that fall like a power of k are smooth if their last ratio is this near 1 in size.
_SMOOTH = 0.05
#: A steep fall has logarithmic steps below this, and the last keeps this share of the first.
_STEEP_STEP, _KEPT_PACE = -1.2, 0.7


@dataclass(frozen=True)
class _Estimate:
    value: Ball
    #: The logarithm of the error that the ball's own radius does not cover.
    error: float

    @property
    def spread(self) -> float:
        return max(self.error, size_of(self.value - self.value.mid()))

    def reaches(self, bits: int) -> bool:
        """Whether more terms would be of no use at this precision."""
        noise = size_of(self.value - self.value.mid())
        return self.error <= max(noise, size_of(self.value) - bits * _LOG2)

    @property
    def ball(self) -> Ball:
        return self.value if self.error == -math.inf else widened(self.value, arb(self.error).exp())


def series_value(
    term: Term, bits: int, growth: Growth | None, most: int, name: Symbol, turn: int = 0, reach: int = 0
) -> Ball:
    """The sum of at most `most` terms and its tail. Without `growth`, the terms are watched as they come.

    The terms before `turn` may follow another law than the later ones, and are not extrapolated from.
    Nor are those before `reach`, which are all added, however small they have become.
    """
    terms: list[Ball] = []
    sums: list[Ball] = []
    extrapolated: list[Ball] = []
    best: _Estimate | None = None
    least, turn = max(reach, _last_rise(growth) if growth else _TERMS_TO_SETTLE), max(turn, reach)
    if least > most:
        raise unknown("the terms of the sum over {k} rise for too long to be added up", k=name)
    count = 16 if growth else 8
    while count <= most:
        for k in range(len(terms), count):
            terms.append(term(k))
            sums.append(sums[-1] + terms[-1] if sums else terms[-1])
            if not sums[-1].is_finite():
                return sums[-1]
        seen = growth or watched(terms)
        swamped = not growth and terms[-1].rel_accuracy_bits() < 3 and not terms[-1].is_zero()
        enough = count >= max(_TERMS_TO_DIVERGE, 2 * turn)
        if seen.converges is False and enough and not (swamped or seen.premature):
            raise NoValue(divergence(name, {}, seen.words))
        early = not growth and count >= reach and _falls_steeply(terms)
        if (count >= least or early) and seen.converges is not False:
            found = [_truncated(terms, sums[-1], seen)]
            reached = found[0] and found[0].reaches(bits)
            if seen.converges and count >= turn + _TERMS_TO_EXTRAPOLATE and not reached:
                found.append(_extrapolated(terms, sums, extrapolated, min(count - turn - 2, bits // 2 + 8)))
            for estimate in filter(None, found):
                best = estimate if best is None or estimate.spread < best.spread else best
                if estimate.reaches(bits):
                    return best.ball
        if swamped and count >= _TERMS_TO_GIVE_UP:
            # Rounding error has swamped the terms. A ball that is not finite asks for more precision.
            return best.ball if best else arb.nan()
        count += count // 2 + count % 2
    if best is None:
        raise unknown("the sum over {k} has not settled after {n} terms", k=name, n=len(terms))
    return best.ball


def _last_rise(growth: Growth) -> int:
    """A bound that the summation must pass, because the terms are still rising there."""
    smooth = growth.power == -math.inf or abs(abs(growth.probes[-1].ratio) - 1) < _SMOOTH
    return max((p.k + 2 for p in growth.probes if smooth and abs(p.ratio) > 1 + ROUNDING), default=0)


def _falls_steeply(terms: Sequence[Ball]) -> bool:
    """Whether each term after the first few is far below the one before, at a steady pace."""
    steps = [size_of(after) - size_of(before) for before, after in pairwise(terms[3:])]
    return all(-math.inf < step < _STEEP_STEP for step in steps) and steps[-1] < _KEPT_PACE * steps[0]


def _truncated(terms: Sequence[Ball], total: Ball, growth: Growth) -> _Estimate | None:
    """The partial sum, with the tail bounded as if it fell off no faster than the last terms do."""
    count = len(terms)
    before = max(map(size_of, terms[count // 2 : 3 * count // 4]))
    last = max(map(size_of, terms[3 * count // 4 :]))
    ahead = [p.size + math.log(4 * p.k) for p in growth.probes if p.k >= count]
    if last == -math.inf:
        ended = count >= _TERMS_TO_END and ahead and max(ahead) == -math.inf
        return _Estimate(total, -math.inf) if ended else None
    power = max((last - before) / math.log(1.5), growth.power)
    if not power < _SLOWEST_POWER:
        return None
    return _Estimate(total, max([last + math.log(2 * count * max(1.0, 1 / (-1 - power))), *ahead]))


def _extrapolated(
    terms: Sequence[Ball], sums: Sequence[Ball], earlier: list[Ball], order: int
) -> _Estimate | None:
    """Levin's estimate, trusted only while estimates from more and more terms close in quickly."""
    value = levin(terms, sums, min(order, 3 * len(terms) // 4))
    if not value.is_finite():
        return None
    earlier.append(value)
    if len(earlier) < 3:
        return None
    step, before = size_of(value - earlier[-2]), size_of(earlier[-2] - earlier[-3])
    if value.overlaps(earlier[-2]) or step < before - math.log(_SHRINKING):
        gap = size_of(value.mid() - earlier[-2].mid())
        return _Estimate(value, gap + math.log(_STEPS_OF_ERROR))
    return None


def levin(terms: Sequence[Ball], sums: Sequence[Ball], order: int) -> Ball:
    """Levin's u transform of the last `order + 1` partial sums."""
    first = len(terms) - order - 1
    top = bottom = arb(0)
    for j in range(order + 1):
        k = first + j
        weight = (-1) ** j * math.comb(order, j) * fmpz(k + 1) ** (order - 2) / terms[k]
        top += weight * (sums[k] - sums[-1])
        bottom += weight
    return sums[-1] + top / bottom


def condensed_value(term: Term, bits: int, name: Symbol) -> Ball:
    """The sum of slowly falling terms of one sign, by van Wijngaarden's transformation.

    The series becomes an alternating one whose terms are sums over k, 2k, 4k, ... It looks at terms
    arbitrarily far out, and so copes with logarithms and mixed powers, which mislead Levin's transform.
    """
    known: dict[int, Ball] = {}

    def doubled(k: int, j: int) -> Ball:
        with ctx.workprec(ctx.prec + 2 * j):
            return term((k << j) - 1) * fmpz(2) ** j

    def condensed(k: int) -> Ball:
        if k not in known:
            if k % 2 == 0:
                known[k] = (condensed(k // 2) - term(k // 2 - 1)) / 2
            else:
                known[k] = series_value(lambda j: doubled(k, j), bits + 10, None, 4 * bits + 200, name)
        return known[k]

    # Each term of the alternating series gains log2(3 + sqrt(8)), about 2.5 bits.
    count = int(bits / 2.5) + 4
    rough, fine = (_alternating([condensed(k + 1) for k in range(n)]) for n in (count, count + 6))
    return _Estimate(fine, size_of(fine.mid() - rough.mid()) + math.log(_STEPS_OF_ERROR)).ball


def _alternating(sizes: Sequence[Ball]) -> Ball:
    """The sum of (-1)**k sizes[k] (Cohen, Rodriguez Villegas and Zagier, 2000, algorithm 1)."""
    count = len(sizes)
    d = (3 + arb(8).sqrt()) ** count
    d = (d + 1 / d) / 2
    b, c, total = arb(-1), -d, arb(0)
    for k, size in enumerate(sizes):
        c = b - c
        total += c * size
        b = b * (2 * (k + count) * (k - count)) / ((2 * k + 1) * (k + 1))
    return total / d
