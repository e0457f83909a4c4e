"""The properties of a model, each by its definition.

These are the true sides of claims, so they are integrals of the density and use no expansion.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import OrderedDict

import sympy as sp

from lawsmith.derivations.laws.calculus import ConstantIntegral, bound_variable, differentiate
from lawsmith.derivations.laws.symbols import Expr, Value, exact, u, x
from lawsmith.derivations.numerics.maximum import highest_place

#: The law of each of the latest integrals, for checks of an expression that comes without its model.
_ORIGINS: OrderedDict[Expr, Quantities] = OrderedDict()
_MOST_NOTED = 2048


def origin_of(integral: Expr) -> Quantities | None:
    return _ORIGINS.get(integral)


class Quantities(ABC):
    """What follows from a density, a cdf and a quantile function."""

    @property
    @abstractmethod
    def support(self) -> tuple[Expr, Expr]: ...

    @property
    @abstractmethod
    def pdf(self) -> Expr: ...

    @property
    @abstractmethod
    def logpdf(self) -> Expr: ...

    @property
    @abstractmethod
    def cdf(self) -> Expr: ...

    @property
    @abstractmethod
    def sf(self) -> Expr: ...

    @property
    @abstractmethod
    def quantile(self) -> Expr: ...

    def integral(self, integrand: Value, low: Value | None = None, high: Value | None = None) -> Expr:
        """The integral over x, by default across the whole support."""
        body = exact(integrand, "the integrand")
        first = self.support[0] if low is None else exact(low, "the lower limit")
        last = self.support[1] if high is None else exact(high, "the upper limit")
        t = bound_variable(body, first, last)
        found = sp.Integral(body.xreplace({x: t}), (t, first, last))
        return self._noted(found if found.free_symbols else ConstantIntegral(*found.args))

    def _noted(self, quantity: Expr) -> Expr:
        _ORIGINS[quantity] = self
        _ORIGINS.move_to_end(quantity)
        if len(_ORIGINS) > _MOST_NOTED:
            _ORIGINS.popitem(last=False)
        return quantity

    def expectation(self, of: Value) -> Expr:
        """The mean of an expression in x."""
        return self.integral(exact(of, "the argument of expectation") * self.pdf)

    def moment(self, r: Value) -> Expr:
        return self.expectation(x ** exact(r, "the order"))

    def central_moment(self, r: int) -> Expr:
        raw = [sp.S.One, *(self.moment(k) for k in range(1, r + 1))]
        return sp.Add(*(sp.binomial(r, k) * raw[k] * (-self.mean) ** (r - k) for k in range(r + 1)))

    @property
    def mean(self) -> Expr:
        return self.moment(1)

    @property
    def variance(self) -> Expr:
        return self.central_moment(2)

    @property
    def skewness(self) -> Expr:
        return self.central_moment(3) / self.variance ** sp.Rational(3, 2)

    @property
    def kurtosis(self) -> Expr:
        """Not the excess: it is 3 for a normal law."""
        return self.central_moment(4) / self.variance**2

    def quantile_at(self, level: Value) -> Expr:
        return self.quantile.xreplace({u: exact(level, "the probability")})

    @property
    def median(self) -> Expr:
        return self.quantile_at(sp.S.Half)

    @property
    def bowley_skewness(self) -> Expr:
        q1, q2, q3 = (self.quantile_at(sp.Rational(k, 4)) for k in (1, 2, 3))
        return (q3 - 2 * q2 + q1) / (q3 - q1)

    @property
    def moors_kurtosis(self) -> Expr:
        e1, e2, e3, e5, e6, e7 = (self.quantile_at(sp.Rational(k, 8)) for k in (1, 2, 3, 5, 6, 7))
        return (e7 - e5 + e3 - e1) / (e6 - e2)

    @property
    def mode(self) -> Expr:
        """Where the density is highest, which may be an end of the support."""
        return highest_place(self.pdf, x, *self.support)

    @property
    def mode_equation(self) -> Expr:
        """The slope of the log density, which is zero at an interior mode."""
        return differentiate(self.logpdf, x)

    def mgf(self, t: Value) -> Expr:
        return self.expectation(sp.exp(exact(t, "the argument of mgf") * x))

    def characteristic(self, t: Value) -> Expr:
        return self.mgf(sp.I * exact(t, "the argument of characteristic"))

    def incomplete_moment(self, r: Value, upto: Value = x) -> Expr:
        """The integral of x^r f(x) from the lower end of the support."""
        return self.integral(x ** exact(r, "the order") * self.pdf, high=upto)

    def mean_deviation(self, about: Value | None = None) -> Expr:
        """The mean of |X - about|; by default about the mean."""
        centre = self.mean if about is None else exact(about, "the centre")
        below = self.cdf.xreplace({x: centre})
        return self.mean - centre + 2 * centre * below - 2 * self.incomplete_moment(1, centre)

    @property
    def median_deviation(self) -> Expr:
        return self.mean - 2 * self.incomplete_moment(1, self.median)

    def lorenz(self, at: Value = x) -> Expr:
        """The Lorenz curve at a value of the variable; pass `M.quantile` to have it in u."""
        return self.incomplete_moment(1, at) / self.mean

    def bonferroni(self, at: Value = x) -> Expr:
        return self.lorenz(at) / self.cdf.xreplace({x: exact(at, "the argument of bonferroni")})

    @property
    def gini(self) -> Expr:
        return self.integral(self.cdf * self.sf) / self.mean

    def mean_residual_life(self, at: Value = x) -> Expr:
        age = exact(at, "the age")
        return self.integral(self.sf, low=age) / self.sf.xreplace({x: age})

    def mean_inactivity_time(self, at: Value = x) -> Expr:
        age = exact(at, "the age")
        return self.integral(self.cdf, high=age) / self.cdf.xreplace({x: age})

    def pwm(self, r: Value, s: Value, t: Value = 0) -> Expr:
        """The probability weighted moment: the mean of X^r F(X)^s (1 - F(X))^t."""
        r, s, t = (exact(order, "the order") for order in (r, s, t))
        return self.expectation(x**r * self.cdf**s * self.sf**t)

    def order_pdf(self, i: Value, size: Value) -> Expr:
        """The density of the i-th smallest of `size` observations."""
        i, size = exact(i, "the rank"), exact(size, "the sample size")
        return i * sp.binomial(size, i) * self.pdf * self.cdf ** (i - 1) * self.sf ** (size - i)

    def order_moment(self, r: Value, i: Value, size: Value) -> Expr:
        return self.integral(x ** exact(r, "the order") * self.order_pdf(i, size))

    def reliability(self, stress: Quantities | None = None) -> Expr:
        """P(stress < X) for an independent stress, by default of the same law."""
        other = stress or self
        below = other.cdf
        if other.support != self.support:
            low, high = other.support
            below = sp.Piecewise((0, x <= low), (1, x >= high), (below, True))
        return self.expectation(below)

    def power_integral(self, q: Value) -> Expr:
        """The integral of the density to the power q."""
        return self.integral(self.pdf ** exact(q, "the order"))

    def renyi(self, q: Value) -> Expr:
        q = exact(q, "the order")
        return self.shannon if q == 1 else sp.log(self.power_integral(q)) / (1 - q)

    def tsallis(self, q: Value) -> Expr:
        q = exact(q, "the order")
        return self.shannon if q == 1 else (1 - self.power_integral(q)) / (q - 1)

    @property
    def shannon(self) -> Expr:
        if self.pdf.has(sp.Piecewise, sp.Heaviside, sp.sign, sp.Abs, sp.Max, sp.Min):
            # Such a density may be 0 on a stretch, where 0 log 0 counts as 0.
            return -self.integral(
                sp.Piecewise((self.pdf * self.logpdf, self.pdf > 0), (0, True), evaluate=False)
            )
        return -self.expectation(self.logpdf)
