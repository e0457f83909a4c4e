"""The shapes that the masses and the hazard of a discrete law can take, each with a parameter point."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import groupby

import numpy as np

from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.probing import Point, ends
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.numerics.balls import NoClosedForm, precise
from lawsmith.derivations.numerics.floats import Array, evaluated

#: So many values are screened in doubles, and they must hold all but the second share of the mass.
_VALUES, _REST = 120, 1e-12
#: The body ends where less than this is left, and steps below the second share are level.
_BODY, _LEVEL = 1e-4, 1e-7
#: Multiples of the body's length at which balls look for a further turn.
_BEYOND = (2, 4, 16)
_TRIES, _LONGEST_PATTERN, _FLAT = 3, 4, 1e-40


def patterns(model: Model, of: str, points: Iterable[Point]) -> dict[str, Point]:
    """For each pattern of rises and falls that balls confirm, a point at which it occurs."""
    found: dict[str, Point] = {}
    tried: list[str] = []
    curve = model.pdf if of == "pdf" else model.hazard
    for point in points:
        low, high = map(float, ends(model.support, point))
        if not np.isfinite(low):
            raise NoClosedForm("the support has no first value")
        values = low + np.arange(min(_VALUES, high - low + 1))
        masses = np.nan_to_num(evaluated(model.pdf, {**point, x: values}), posinf=0)
        left = masses[::-1].cumsum()[::-1]
        if abs(left[0] - 1) > _REST:
            continue
        body = left > _BODY
        seen = _screened((masses if of == "pdf" else masses / np.where(body, left, 1))[body])
        if (
            body.sum() > 2
            and seen not in found
            and len(seen) <= _LONGEST_PATTERN
            and tried.count(seen) < _TRIES
        ):
            tried.append(seen)
            places = [*values[body][:-1], *(low + k * body.sum() for k in _BEYOND)]
            if _certain(curve, point, [int(at) for at in places if at < high]) == seen:
                found[seen] = point
    return dict(sorted(found.items(), key=lambda pair: (len(pair[0]), pair[0])))


def _screened(heights: Array) -> str:
    steps = np.diff(heights)
    return _runs(np.sign(steps[np.abs(steps) > _LEVEL * heights[1:]]).tolist())


def _certain(curve: Expr, point: Point, places: list[int]) -> str | None:
    rise = curve.xreplace({x: x + 1}) / curve - 1
    steps = [precise(rise, {**point, x: at}, 4, 600) for at in places]
    if any(step.contains(0) and not step.rad() < _FLAT for step in steps):
        return None
    return _runs(1 if step > 0 else -1 for step in steps if not step.contains(0))


def _runs(signs: Iterable[float]) -> str:
    return "".join("+" if sign > 0 else "-" for sign, _ in groupby(signs))
