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
#: Extrapolation starts once a wave has turned through this many radians, and may use this multiple of terms.
_RADIANS, _ROOM = 12, 8
#: A wave that needs more terms than this for those radians is given up.
_LATEST_START = 10**4
_MOST_TERMS = 2000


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
    most = 10**6
    if law.power > -math.inf:
        # Until it has turned a few times, a slow wave looks like a series of one sign.
        pace = float(abs(1 - (law.sign or 1) * acb(0, frequency).exp()).lower())
        if not pace > _RADIANS / _LATEST_START:
            raise unknown("the terms of the sum over {k} oscillate too slowly", k=name)
        reach = max(reach, math.ceil(_RADIANS / pace))
        most = _MOST_TERMS + _ROOM * max(turn, reach)
    return series_value(
        lambda k: amplitude(k) * acb(0, frequency * k).exp(), bits, law, most, name, turn, reach
    )
