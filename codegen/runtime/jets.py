"""Numbers that carry their gradient and Hessian, so that one formula gives values and derivatives."""

from __future__ import annotations

from typing import Any

import numpy as np


class Jet:
    """Values (m,) with their gradient (k, m) and Hessian (k, k, m), which is None if it is not wanted."""

    __array_ufunc__ = None

    def __init__(self, value: Any, gradient: Any, hessian: Any) -> None:
        self.value, self.gradient, self.hessian = value, gradient, hessian

    def __add__(self, other: Any) -> Jet:
        if not isinstance(other, Jet):
            return Jet(self.value + other, self.gradient, self.hessian)
        hessian = None if self.hessian is None else self.hessian + other.hessian
        return Jet(self.value + other.value, self.gradient + other.gradient, hessian)

    def __mul__(self, other: Any) -> Jet:
        if not isinstance(other, Jet):
            hessian = None if self.hessian is None else self.hessian * other
            return Jet(self.value * other, self.gradient * other, hessian)
        gradient, hessian = self.gradient * other.value + other.gradient * self.value, None
        if self.hessian is not None:
            cross = self.gradient[:, None] * other.gradient
            hessian = self.hessian * other.value + other.hessian * self.value + cross + cross.swapaxes(0, 1)
        return Jet(self.value * other.value, gradient, hessian)

    def __rtruediv__(self, other: Any) -> Any:
        inverse = 1 / self.value
        return chained([self], iter([inverse, -inverse * inverse, 2 * inverse**3])) * other

    def __truediv__(self, other: Any) -> Any:
        return self * (1 / other)

    def __neg__(self) -> Jet:
        return self * -1

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    __radd__, __rmul__ = __add__, __mul__


def plain(number: Any) -> Any:
    return number.value if isinstance(number, Jet) else number


def chained(args: Any, parts: Any) -> Any:
    """The chain rule. `parts` yields a value, its first derivatives and the triangle of its second ones."""
    value = next(parts)
    if not any(isinstance(arg, Jet) for arg in args):
        return value
    first = listed(next(parts))
    live = [i for i in range(len(first)) if isinstance(args[i], Jet)]
    if not live:
        return value
    gradient = sum(first[i] * args[i].gradient for i in live)
    if args[live[0]].hessian is None:
        return Jet(value, gradient, None)
    pairs = [(i, j) for i in range(len(first)) for j in range(i, len(first))]
    second = dict(zip(pairs, listed(next(parts)), strict=True))
    hessian = 0.0
    for i in live:
        row: Any = sum(second[min(i, j), max(i, j)] * args[j].gradient for j in live)
        hessian = hessian + first[i] * args[i].hessian + row[:, None] * args[i].gradient
    return Jet(value, gradient, hessian)


def listed(part: Any) -> Any:
    return part if isinstance(part, tuple) else (part,)


class Smooth:
    """A function of arrays or jets, made from a generator of its value and derivatives."""

    def __init__(self, rule: Any) -> None:
        self.rule = rule

    def __call__(self, *args: Any) -> Any:
        return chained(args, self.rule(*map(plain, args)))

    def parts(self, order: int, *args: Any) -> list[Any]:
        """The value and the derivatives up to `order`, in one list."""
        parts = self.rule(*args)
        return [part for _ in range(order + 1) for part in listed(next(parts))]


def choose(condition: Any, first: Any, second: Any) -> Any:
    """`np.where` for jets."""
    value = np.where(condition, plain(first), plain(second))
    jets = [side for side in (first, second) if isinstance(side, Jet)]
    if not jets:
        return value
    first, second = (side if isinstance(side, Jet) else Jet(side, 0.0, 0.0) for side in (first, second))
    hessian = None if jets[0].hessian is None else np.where(condition, first.hessian, second.hessian)
    return Jet(value, np.where(condition, first.gradient, second.gradient), hessian)
