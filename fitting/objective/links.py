"""Increasing maps from the real line onto the parameters' domains, so that a search needs no constraints.

    (a, inf)     a + exp(z)
    (-inf, b)    b - exp(-z)
    (a, b)       a + (b - a) / (1 + exp(-z))
    real line    sinh(z)

Every end of a domain is approached exponentially, so one rule tells when any parameter runs off.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lawsmith.fitting.samples import Floats, Mask

# Second derivatives hold the square of a parameter or of its inverse, which must not overflow.
_FARTHEST = 300.0
_RESOLUTION = 1e-12


@dataclass(frozen=True, eq=False)
class Links:
    """One link for each column of a batch, chosen by the column's domain (low, high)."""

    low: Floats
    high: Floats

    @cached_property
    def _kinds(self) -> tuple[Mask, Mask, Mask, Mask]:
        below, above = np.isfinite(self.low), np.isfinite(self.high)
        return below & ~above, above & ~below, below & above, ~below & ~above

    def forward(self, z: Floats) -> tuple[Floats, Floats, Floats]:
        """The parameters at `z`, with their first and second derivatives."""
        rising, falling, bounded, real = self._kinds
        slope = np.exp(z)
        if rising.all():
            return self.low + slope, slope, slope
        theta, bend = self.low + slope, slope.copy()
        if falling.any():
            gap = 1 / slope[..., falling]
            theta[..., falling], slope[..., falling], bend[..., falling] = self.high[falling] - gap, gap, -gap
        if bounded.any():
            low, high, odds = self.low[bounded], self.high[bounded], slope[..., bounded]
            p, q = odds / (1 + odds), 1 / (1 + odds)
            theta[..., bounded] = np.where(odds < 1, low + (high - low) * p, high - (high - low) * q)
            slope[..., bounded] = (high - low) * p * q
            bend[..., bounded] = (high - low) * p * q * (q - p)
        if real.any():
            theta[..., real] = bend[..., real] = np.sinh(z[..., real])
            slope[..., real] = np.cosh(z[..., real])
        return theta, slope, bend

    def inverse(self, theta: Floats) -> Floats:
        """Where the links take the values `theta`; nan outside the domains."""
        with np.errstate(all="ignore"):
            below, above = np.log(theta - self.low), np.log(self.high - theta)
            return np.select(self._kinds, [below, -above, below - above, np.arcsinh(theta)])

    def box(self, grain: Floats | float = 0.0) -> Floats:
        """The range of z, (2, k), within which a parameter can be told from the ends of its domain.

        `grain` is a magnitude whose rounding also blurs the ends.
        """
        width = np.where(self._kinds[2], self.high - self.low, 1.0)
        with np.errstate(divide="ignore"):
            reach = [
                np.where(np.isfinite(end), -np.log(_RESOLUTION * np.maximum(abs(end), grain) / width), np.inf)
                for end in (self.low, self.high)
            ]
        return np.asarray(np.array([[-1.0], [1.0]]) * np.minimum(reach, _FARTHEST))

    def contains(self, theta: Floats) -> Mask:
        return np.asarray(((theta > self.low) & (theta < self.high)).all(axis=-1))
