"""Trying a reading at a few cheap points. A match settles what is meant; the verdict is the verifier's."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Literal, cast

import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.common.store import Store
from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.claims import Subject
from lawsmith.derivations.laws.symbols import Expr, n, x
from lawsmith.verification.numeric.comparison import compare
from lawsmith.verification.numeric.constants import Kernels
from lawsmith.verification.reference.evaluator import evaluate, real_part
from lawsmith.verification.reference.features import is_closed
from lawsmith.verification.reference.outcomes import Point, Value
from lawsmith.verification.running.cache import key_of
from lawsmith.verification.sampling.points import Space
from lawsmith.verification.statements.equations import roots_of

#: "partly" is a match at one point and a failure at another. "diverges" is a printed side with no value.
Match = Literal["agree", "partly", "differ", "diverges", "unknown"]

_STORE = Store("readings")
#: The CPU seconds for one reading; the digits that are asked for, and those that make a match.
_SECONDS, _DIGITS, _SHARED = 1.2, 10, 7


class Screening:
    def __init__(self, cached: bool) -> None:
        self._cached = cached
        self._known: dict[tuple[object, ...], Match] = {}

    def sides(self, true: Expr, printed: Expr, model: Subject, where: Expr) -> Match:
        return "agree" if true == printed else self._once(_sides, true, printed, model, where)

    def equations(self, true: Expr, printed: tuple[Expr, Expr], unknown: Expr, model: Subject) -> Match:
        """Whether the root of `true` in `unknown` makes the printed sides equal."""
        return self._once(_equations, true, printed, unknown, model)

    def up_to_constant(self, true: Expr, printed: Expr, model: Subject) -> bool:
        """Whether two log-likelihoods differ only by terms that hold no parameter."""
        return self._once(_up_to_constant, true, printed, model) == "agree"

    def _once(self, test: Callable[..., Match], *arguments: object) -> Match:
        if (test, *arguments) not in self._known:
            key = key_of(test.__name__, *arguments) if self._cached else None
            found = cast(Match | None, _STORE.get(key) if key else None)
            if found is None:
                try:
                    found = within(_SECONDS, test, *arguments)
                except (OutOfTime, InputError, ArithmeticError, ValueError, TypeError, RecursionError):
                    found = "unknown"
                if key:
                    _STORE.put(key, found)
            self._known[test, *arguments] = found
        return self._known[test, *arguments]


def _likelihoods(kernels: Kernels, model: Subject, where: Expr) -> Match:
    """Likelihoods match if only their constants differ."""
    found = _sides(kernels.true, kernels.printed, model, where)
    if found == "agree" or not kernels.is_real(Space((kernels.true, kernels.printed), model, where)):
        return found
    return (
        "agree" if all(_sides(*each, model, where) == "agree" for each in kernels.in_parameters()) else found
    )


def _sides(true: Expr, printed: Expr, model: Subject, where: Expr) -> Match:
    if kernels := Kernels.of(true, printed):
        return _likelihoods(kernels, model, where)
    closed = is_closed(true) and is_closed(printed)
    seen: list[str] = []
    for point in Space((true, printed), model, where).typical(4 if closed else 6):
        # Where the true side does not exist, as a high moment may not, nothing is learnt of the reading.
        if not isinstance(value := evaluate(true, point, _DIGITS), Value) and not printed.is_infinite:
            continue
        found = compare(point, value, evaluate(printed, point, _DIGITS), _SHARED)
        seen.append("diverges" if found.status == "differ" and not found.is_mismatch else found.status)
        if not closed and (
            found.status == "agree" or len(seen) > printed.has(sp.Sum, sp.Piecewise) + (not found.is_mismatch)
        ):
            break
    if "agree" in seen:
        return "partly" if {"differ", "diverges"} & {*seen} else "agree"
    return "differ" if "differ" in seen else "diverges" if "diverges" in seen else "unknown"


def _equations(true: Expr, printed: tuple[Expr, Expr], unknown: Expr, model: Subject) -> Match:
    space = Space((true, *printed, unknown), model)
    for point in space.typical(4):
        for root, reach in roots_of(true, unknown, space, point):
            beside = root.moved({unknown: root.values[unknown] + reach / 64})
            gaps = [abs(real_part(evaluate(printed[0] - printed[1], at, _DIGITS))) for at in (root, beside)]
            if gaps[0] < gaps[1] * 10.0**-_SHARED:
                return "agree"
            if gaps[0] > 0:
                return "differ"
    return "unknown"


def _up_to_constant(true: Expr, printed: Expr, model: Subject) -> Match:
    for point in Space((true, printed), model).typical(1):
        # Each by its own factor, or one parameter printed for another would pass.
        moved = sorted(point.values.keys() - {n, x}, key=str)
        scaled = {s: point.values[s] * Fraction(63 - k, 64) for k, s in enumerate(moved)}
        gaps = [
            real_part(evaluate(true - printed, at, _DIGITS))
            for at in (point, Point({**point.values, **scaled}, point.sample))
        ]
        return "agree" if abs(gaps[0] - gaps[1]) < abs(gaps[0]) * 10.0**-_SHARED else "differ"
    return "unknown"
