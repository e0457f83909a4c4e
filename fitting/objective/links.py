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

#: Second derivatives hold the square of a parameter or of its inverse, which must not overflow.
FARTHEST = 300.0
#: A parameter is kept this far from a finite end, relative to it, so that the gap still has some digits.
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
        return np.asarray(np.array([[-1.0], [1.0]]) * np.minimum(reach, FARTHEST))


@dataclass(frozen=True)
class Link:
    """The link of one parameter in a regression: the identity if it is real, and else as in `Links`."""

    low: float
    high: float

    @property
    def is_identity(self) -> bool:
        return self.low == -np.inf and self.high == np.inf

    @cached_property
    def links(self) -> Links:
        return Links(np.array([self.low]), np.array([self.high]))

    def forward(self, eta: Floats) -> tuple[Floats, Floats, Floats]:
        if self.is_identity:
            return eta, np.ones_like(eta), np.zeros_like(eta)
        theta, slope, bend = self.links.forward(eta[..., None])
        return theta[..., 0], slope[..., 0], bend[..., 0]

    def inverse(self, theta: Floats) -> Floats:
        return theta if self.is_identity else self.links.inverse(theta[..., None])[..., 0]

    def spelled(self, name: str) -> str:
        above = name if self.low == 0 else f"{name} {'+' if self.low < 0 else '-'} {abs(self.low):g}"
        below = f"-{name}" if self.high == 0 else f"{self.high:g} - {name}"
        if (self.low, self.high) == (0, 1):
            return f"logit({name})"
        if self.high == np.inf:
            return name if self.is_identity else f"log({above})"
        return f"-log({below})" if self.low == -np.inf else f"log({above}) - log({below})"
