"""The inverse observed information over the box of a row's estimates."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from lawsmith.common.messages import Message, Symbol
from lawsmith.fitting.samples import Floats, Mask
from lawsmith.verification.tables.boxes import UNSETTLED
from lawsmith.verification.tables.checks import INDEFINITE, Check, Reported
from lawsmith.verification.tables.numerals import Bounds
from lawsmith.verification.tables.rows import Row

#: Published errors come from a Hessian by finite differences, which is off by these shares.
_USUAL_ERROR, _WORST_ERROR = 0.005, 0.05
#: With a unit diagonal, a matrix whose least eigenvalue is below this is singular within rounding.
_SINGULAR = 1e-12


class InverseInformation:
    """The covariance matrices of a row, where they exist."""

    def __init__(self, row: Row) -> None:
        self.row = row
        least = row.box.span(lambda points: _inverted(row, points)[1], Bounds(_SINGULAR, np.inf))
        #: Whether the information is positive definite at the printed estimates or at the box's best point.
        self.definite = least is not None and least[0].high > _SINGULAR

    def __call__(self, points: Floats) -> Floats:
        """(B, k, k). With no definite point in the box it is the plain inverse, as software prints it."""
        matrices, least = _inverted(self.row, points)
        usable: Mask = least > _SINGULAR if self.definite else np.abs(least) > _SINGULAR
        return np.where(usable[:, None, None], matrices, np.nan)

    def judged(
        self, entry: Reported, found: tuple[Bounds, float] | None, places: set[int], scale: float
    ) -> Check:
        """`places` are the parameters that the entry speaks of, and a miss is measured by `scale`."""
        surface = self.row.surface
        if spare := [surface.names[j] for j in sorted(places) if surface.redundancy[1][j]]:
            why = Message("{name} is redundant: other values give the same law", name=Symbol(spare[0]))
            return entry.found("differs", "does not exist", why)
        check = found and _compared(entry, *found, scale)
        if self.definite and check:
            return check
        if found and check and check.result != "differs" and found[0].high - found[0].low < scale:
            remark = "from an information matrix that is not positive definite"
            return entry.found(check.result, check.recomputed, remark)
        remark = "the information is not positive definite at the estimates"
        return entry.found("differs", "does not exist", remark, INDEFINITE)


def _compared(entry: Reported, span: Bounds, margin: float, scale: float) -> Check:
    gap = span.gap(entry.printed.span)
    if 0 < gap <= _USUAL_ERROR * scale:
        remark = "within the usual error of finite differences"
        return replace(entry.against(span), result="agrees", remark=remark)
    worst = _WORST_ERROR * scale
    excuse = "a Hessian by finite differences may be off by this much" if gap <= worst else UNSETTLED
    return entry.against(span, "", margin + worst, excuse)


def _inverted(row: Row, points: Floats) -> tuple[Floats, Floats]:
    """The inverses, and the least eigenvalues after scaling; redundant directions are left out of both."""
    hessian = row.surface.jet(points)[2]
    with np.errstate(all="ignore"):
        scale = np.abs(np.einsum("bii->bi", hessian)) ** -0.5
        scaled = hessian * scale[:, :, None] * scale[:, None, :]
        finite = np.isfinite(scaled).all(axis=(1, 2))
        curvature, axes = np.linalg.eigh(np.where(finite[:, None, None], scaled, 0.0))
        kept = np.argsort(np.abs(curvature), axis=1)[:, row.surface.redundancy[0] :]
        curvature = np.take_along_axis(curvature, kept, 1)
        axes = np.take_along_axis(axes, kept[:, None, :], 2)
        inverse = (axes / curvature[:, None, :]) @ np.swapaxes(axes, 1, 2)
        least = np.where(finite, curvature.min(axis=1), np.nan)
        return inverse * scale[:, :, None] * scale[:, None, :], least
