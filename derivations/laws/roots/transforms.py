"""The law of h(X), for a rising or falling h."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import ClassVar

import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.common.time_limits import within
from lawsmith.derivations.laws.calculus import differentiate, factored, joined_powers
from lawsmith.derivations.laws.limits import NO_LIMIT
from lawsmith.derivations.laws.parts import C, Part, Root, params_of
from lawsmith.derivations.laws.probing import Point, ends, numeral, place, rough
from lawsmith.derivations.laws.supports import Support, in_cases
from lawsmith.derivations.laws.symbols import Expr, Param, u, x
from lawsmith.derivations.laws.validation import body_of, refuse_fault, trial_points, where
from lawsmith.derivations.numerics import inverse

_LIMIT_SECONDS = 3.0
#: The positions at which an inverse is tried, and its relative error there.
_POSITIONS, _ERROR = (-1.7, -0.3, 0.45, 1.2), 1e-7


@dataclass(frozen=True, kw_only=True)
class Transformed(Root[C]):
    #: h and its inverse, both in x.
    forward: Expr
    backward: Expr
    rising: bool
    formulas: ClassVar[tuple[str, ...]] = ("forward", "backward")

    @property
    def stretch(self) -> Expr:
        """The absolute slope of the inverse."""
        return _stretch(self.backward, self.rising)

    @property
    def pdf(self) -> Expr:
        if self.discrete:
            return super().pdf
        return joined_powers(_at(self.parts[0].factored_pdf, self.backward, self.support) * self.stretch)

    @property
    def quantile(self) -> Expr:
        if self.discrete and not self.rising:
            return super().quantile
        return self.forward.xreplace({x: self.parts[0].quantile.xreplace({u: u if self.rising else 1 - u})})

    @property
    def mass(self) -> Expr:
        return self.parts[0].mass


def transformed(name: str, part: Part, h: Expr) -> Transformed[Part]:
    if not h.has(x):
        raise InputError(f"the transform must be an expression in x, such as 1/x, not {h}")
    params, slope = params_of(*part.params, h), differentiate(h, x)
    if part.is_discrete and not (slope in (1, -1) and h.xreplace({x: sp.S.Zero}).is_integer):
        raise InputError(f"{part.name} is discrete, so its transform must be x or -x plus a whole number")
    refuse_fault(name, _turns, h, slope, params, part.support)
    points = trial_points(params)
    rising = not any(rough(slope, at) < 0 for at in body_of(part.support, points[0]))
    low, high = (_image(h, part.support, side) for side in ((0, 1) if rising else (1, 0)))
    if part.is_defective and not (rising and high == sp.oo):
        raise InputError(f"{part.name} has mass at infinity, which {h} would bring to one point")
    candidates = inverse.candidates(h, x, u)
    back = next((c for c in candidates if all(_undoes(c, h, part.support, at) for at in points[:6])), None)
    if back is None:
        raise InputError(f"no closed inverse of {h} was found; give the cdf of the new law to Baseline")
    back, support = _tidied(back.xreplace({u: x}), (low, high)), (low, high)
    # Falling, P(h(X) <= x) is P(X >= back), which on the whole numbers is P(X > back - 1).
    edge = back - 1 if part.is_discrete and not rising else back
    below, above = (_at(tail, edge, support) for tail in (part.cdf, part.sf)[:: 1 if rising else -1])
    if part.is_discrete and not rising:
        below, above = (
            sp.Piecewise((end, x >= high), (tail, True)) for end, tail in ((1, below), (0, above))
        )
    return Transformed(
        name,
        "sf" if sp.count_ops(above) < sp.count_ops(below) else "cdf",
        below,
        above,
        params,
        support,
        joined_powers(_at(part.pdf, back, support) * _stretch(back, rising)),
        (part,),
        discrete=part.is_discrete,
        defective=part.is_defective,
        forward=h,
        backward=back,
        rising=rising,
    )


def _stretch(back: Expr, rising: bool) -> Expr:
    slope = differentiate(back, x) * (1 if rising else -1)
    return joined_powers(factored(slope))


def _at(formula: Expr, point: Expr, support: Support) -> Expr:
    return _tidied(formula.xreplace({x: point}), support)


def _tidied(formula: Expr, support: Support) -> Expr:
    """With what a positive x allows: (1/x)**a is x**-a, and (x**a)**b is x**(a*b)."""
    if not support[0].is_nonnegative or formula.has(sp.Integral, sp.Sum):
        return formula
    positive = sp.Dummy(positive=True)
    return formula.xreplace({x: positive}).xreplace({positive: x})


def _turns(h: Expr, slope: Expr, params: tuple[Param, ...], support: Support) -> str | None:
    seen: dict[bool, Point] = {}
    for point in trial_points(params):
        body, before = body_of(support, point), None
        for at in body:
            value, steep = rough(h, at), rough(slope, at)
            if not value.is_finite() and at in body[len(body) // 3 : -len(body) // 3]:
                return f"the transform {h} is not a real number{where(at)}"
            if steep > 0 or steep < 0:
                seen.setdefault(bool(steep > 0), at)
            if len(seen) == 2:
                return f"the transform {h} rises{where(seen[True])}, and falls{where(seen[False])}"
            if before is not None and seen and (value < before if True in seen else value > before):
                return f"the transform {h} is not monotone: it jumps from {numeral(before)}{where(at)}"
            if steep == 0 and before is not None and value == before:
                return f"the transform {h} is level{where(at)}"
            before = value
    return None


def _undoes(candidate: Expr, h: Expr, support: Support, point: Point) -> bool:
    places = (place(position, *ends(support, point)) for position in _POSITIONS)
    trials = ((at, rough(candidate, {**point, u: rough(h, {**point, x: at}, 120)})) for at in places)
    return all(not abs(back - at) > _ERROR * abs(at) and back.is_finite() for at, back in trials)


def _image(h: Expr, support: Support, side: int) -> Expr:
    """Where h takes the lower (0) or the upper (1) end."""

    def limit(*both: Expr) -> Expr:
        end, inward = both[side], sp.Dummy(positive=True)
        if end.is_finite and not (found := h.xreplace({x: end})).has(sp.zoo, sp.nan, sp.oo, -sp.oo):
            return found
        near = (1 if side else -1) / inward if end.is_infinite else end + (-inward if side else inward)
        with suppress(*NO_LIMIT):
            found = within(_LIMIT_SECONDS, sp.limit, h.xreplace({x: near}), inward, 0, "+")
            if found in (sp.oo, -sp.oo) or not found.has(sp.Limit, sp.zoo, sp.nan, sp.oo, -sp.oo):
                return found
        raise InputError(f"the limit of {h} as x -> {end} was not found; give the new law's cdf to Baseline")

    return in_cases(support, limit)
