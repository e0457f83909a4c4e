"""Series of Fourier's type, whose terms are smooth amplitudes times sines and cosines of the index.

Such terms follow no law, but each part `amplitude(k) * exp(i * frequency * k)` does. By Dirichlet's test it
converges where the amplitude falls steadily to zero, as an alternating series does.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

import sympy as sp
from flint import acb, arb

from lawsmith.common.messages import Symbol
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.verification.reference.outcomes import Ball, unknown
from lawsmith.verification.reference.sums.acceleration import series_value
from lawsmith.verification.reference.sums.growth import Growth, Term, far_growth
from lawsmith.verification.reference.sums.products import Factors, distributed, linear, regularity, tidy

#: The coefficient of exp(i * frequency * k), by frequency.
Spectrum = Mapping[Expr, Expr]

#: Higher powers of a sine give more waves than are worth summing apart.
_MOST_POWER = 6
#: Extrapolation starts once a wave has turned through this many radians.
_RADIANS = 12
#: A wave that turns less than this in a step is thinned out, at most so many times.
_SLOW_PACE, _MOST_DOUBLINGS = 0.5, 60
#: Roughly the most terms of one wave, if they fall like a power of k, or faster.
_MOST_SLOW, _MOST_FAST = 2000, 10**6


@lru_cache(maxsize=1024)
def spectra(body: Expr, k: Expr) -> Mapping[Expr, Spectrum]:
    """The waves of a term, by amplitude. Empty unless it has some, and all its amplitudes are smooth."""
    if not body.has(sp.sin, sp.cos, sp.I) or regularity(body, k) in ("composite", "special"):
        return {}
    found: dict[Expr, dict[Expr, Expr]] = defaultdict(lambda: defaultdict(lambda: sp.S.Zero))
    for product in distributed(Factors.of(body), k):
        spectrum: Spectrum = {sp.S.Zero: sp.S.One}
        for base, exponent in product.powers.items():
            if waves := _waves(base, exponent, k):
                product = product.without(base)
                for wave in waves:
                    spectrum = _times(spectrum, wave)
        amplitude, constant = (part.expr for part in product.split(k))
        if any(node.has(k) for node in amplitude.atoms(sp.sin, sp.cos)):
            return {}
        for frequency, coefficient in spectrum.items():
            found[amplitude][frequency] += constant * coefficient
    return found if any(frequency != 0 for waves in found.values() for frequency in waves) else {}


def _waves(base: Expr, exponent: Expr, k: Expr) -> list[Spectrum]:
    """A factor as a product of sums of waves, or nothing if it is no such factor."""
    if base is sp.E:
        line = linear(exponent, k)
        turning = line and line[0] != 0 and (line[0] / sp.I).is_real
        return [{tidy(line[0] / sp.I): sp.exp(line[1])}] if line and turning else []
    if not (isinstance(base, sp.sin | sp.cos) and exponent.is_Integer and 0 < exponent <= _MOST_POWER):
        return []
    if not (line := linear(base.args[0], k)) or line[0] == 0:
        return []
    ahead, back = (sp.exp(sign * sp.I * line[1]) / 2 for sign in (1, -1))
    if isinstance(base, sp.sin):
        ahead, back = -sp.I * ahead, sp.I * back
    return [{tidy(line[0]): ahead, tidy(-line[0]): back}] * int(exponent)


def _times(first: Spectrum, second: Spectrum) -> Spectrum:
    product: dict[Expr, Expr] = defaultdict(lambda: sp.S.Zero)
    for one, a in first.items():
        for other, b in second.items():
            product[one + other] += a * b
    return product


def wave_growth(amplitude: Term) -> Growth:
    """The growth of the waves on an amplitude: that of its alternating series, but with its own sign."""
    law = far_growth(amplitude)
    if law.sign != 1 or law.power == -math.inf:
        return law
    alternating = far_growth(lambda k: -amplitude(k) if k % 2 else amplitude(k))
    return replace(alternating, sign=1)


def wave_value(
    amplitude: Term, law: Growth, frequency: Ball, bits: int, name: Symbol, turn: int, reach: int
) -> Ball:
    """The sum of `amplitude(k) * exp(i * frequency * k)` from 0, where `law` says that it converges."""
    if not isinstance(frequency, arb):
        raise unknown("a wave in the sum over {k} has a complex frequency", k=name)

    def term(k: int) -> Ball:
        return amplitude(k) * acb(0, frequency * k).exp()

    def pace(stride: int) -> float:
        return float(abs(1 - ((law.sign or 1) * acb(0, frequency).exp()) ** stride).lower())

    if law.power == -math.inf:
        return series_value(term, bits, law, _MOST_FAST, name, turn, reach)
    # Until it has turned a few times, a slow wave looks like a series of one sign. But a series is its
    # alternating series plus twice its every second term, and those turn twice as fast.
    doublings = next((j for j in range(_MOST_DOUBLINGS) if pace(2**j) > _SLOW_PACE), None)
    if doublings is None:
        raise unknown("the terms of the sum over {k} oscillate too slowly", k=name)

    def thinned(j: int) -> Ball:
        stride, sign = 2**j, 1 if j == doublings else -1
        late, added = (-(-count // stride) for count in (turn, reach))
        added = max(added, math.ceil(_RADIANS / pace(stride))) if sign == 1 else added
        most = _MOST_SLOW + 4 * max(late, added)
        return series_value(
            lambda m: sign**m * term(stride * (m + 1) - 1), bits, law, most, name, late, added
        )

    return sum(2**j * thinned(j) for j in range(doublings + 1))
