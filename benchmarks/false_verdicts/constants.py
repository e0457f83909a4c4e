"""The random constants and parameters of a law."""

import sympy as sp
from arithmetic import mp

from lawsmith import param

#: Letters that the LaTeX reader takes for nothing else.
_NAMES = ["a", "b", "c", "k", "m", "p", "s", "w"]


def decimal(rng, low, high):
    """A number of two digits, as an exact fraction. With more, sympy's exact powers grow huge."""
    return sp.Rational(f"{rng.uniform(low, high):.2g}")


def decimal_between(low, high):
    """A short decimal in the middle half of an interval."""
    step = sp.Integer(10) ** int(mp.floor(mp.log10(abs(high - low) / 2)))
    return int(mp.nint((low + high) / 2 * step.q / step.p)) * step


def small(rng, least, most):
    """One digit, at a decimal place from `least` to `most`."""
    return sp.Rational(rng.randint(1, 9), 10 ** rng.randint(least, most))


class Constants:
    """Makes each constant a number or, up to `free` times, a parameter with a usual value."""

    def __init__(self, rng, free):
        self.rng, self.free = rng, free
        self.names = rng.sample(_NAMES, len(_NAMES))
        self.usual = {}

    def parameter(self, usual, **domain):
        symbol = param(self.names.pop(), **domain)
        self.usual[symbol] = sp.Rational(usual)
        return symbol

    def _frees(self):
        return len(self.usual) < self.free and self.rng.random() < 0.7

    def positive(self, low=0.6, high=5):
        number = decimal(self.rng, low, high)
        return self.parameter(number) if self._frees() else number

    def fraction(self):
        number = decimal(self.rng, 0.1, 0.9)
        return self.parameter(number, upper=1) if self._frees() else number

    def magnitude(self):
        """A number from 1e-6 to 1e6; two in five are near 1."""
        power = 0 if self.rng.random() < 0.4 else self.rng.randint(-6, 6)
        return decimal(self.rng, 0.7, 3) * sp.Integer(10) ** power

    def scale(self, size):
        if not self._frees():
            return size
        if self.rng.random() < 0.5:
            return size * self.parameter(1)
        return self.parameter(size, typical=(float(size / 2), float(size * 2)))

    def location(self, size):
        """A shift of up to some hundred times `size`."""
        number = size * decimal(self.rng, 1, 9) * self.rng.choice([1, 1, -1, 10, -10, 100])
        if not self._frees():
            return number
        return self.parameter(number, lower=-sp.oo, typical=(float(number - size), float(number + size)))


class Fixed:
    """Stands for `Constants`, to give a component the shapes that we choose."""

    def __init__(self, *shapes):
        self.shapes = list(shapes)

    def positive(self, *_):
        return self.shapes.pop(0)
