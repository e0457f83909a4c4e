"""The properties of a model, each by its definition.

These are the true sides of claims, so they are integrals of the density and use no expansion.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import OrderedDict

import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.derivations.laws.calculus import ConstantIntegral, bound_variable, differentiate, summed_over_x
from lawsmith.derivations.laws.supports import in_cases, just_before
from lawsmith.derivations.laws.symbols import Expr, Value, exact, u, x
from lawsmith.derivations.numerics.inverse import WholeInverse
from lawsmith.derivations.numerics.maximum import highest_place

#: The law of each of the latest integrals, for checks of an expression that comes without its model.
_ORIGINS: OrderedDict[Expr, Quantities] = OrderedDict()
_MOST_NOTED = 2048


def origin_of(integral: Expr) -> Quantities | None:
    return _ORIGINS.get(integral)


class Quantities(ABC):
    """What follows from a density, a cdf and a quantile function.

    For a discrete law `pdf` is the mass, and integrals are sums.
    """

    @property
    @abstractmethod
    def is_discrete(self) -> bool: ...

    @property
    @abstractmethod
    def is_defective(self) -> bool: ...

    @property
    @abstractmethod
    def mass(self) -> Expr:
        """The probability of a finite value."""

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

    @property
    def cure_fraction(self) -> Expr:
        return 1 - self.mass

    @property
    def below(self) -> Expr:
        """P(X < x)."""
        return just_before(self.cdf, self.support, 0) if self.is_discrete else self.cdf

    @property
    def at_least(self) -> Expr:
        """P(X >= x)."""
        return just_before(self.sf, self.support, 1) if self.is_discrete else self.sf

    def integral(self, integrand: Value, low: Value | None = None, high: Value | None = None) -> Expr:
        """The integral over x, by default across the whole support."""
        body = exact(integrand, "the integrand")
        first = self.support[0] if low is None else exact(low, "the lower limit")
        last = self.support[1] if high is None else exact(high, "the upper limit")

        def between(first: Expr, last: Expr) -> Expr:
            if self.is_discrete:
                return self._noted(summed_over_x(body, first, last))
            t = bound_variable(body, first, last)
            found = sp.Integral(body.xreplace({x: t}), (t, first, last))
            return self._noted(found if found.free_symbols else ConstantIntegral(*found.args))

        # Only the support's own ends are taken apart into cases.
        own = (first if low is None else sp.S.Zero, last if high is None else sp.S.Zero)
        return in_cases(own, lambda a, b: between(a if low is None else first, b if high is None else last))

    def _area(self, of: Expr, low: Expr | None = None, high: Expr | None = None) -> Expr:
        """The area under a function of the cdf, which for a discrete law is level between whole numbers."""
        last = self.support[1] if high is None else high
        return self.integral(of, low, last - 1 if self.is_discrete and last != sp.oo else high)

    def _at(self, function: Expr, point: Expr) -> Expr:
        """The cdf or the survival function at any point of the support."""
        whole = self.is_discrete and point != x and not point.has(WholeInverse, sp.ceiling)
        return function.xreplace({x: sp.floor(point) if whole else point})

    def _noted(self, quantity: Expr) -> Expr:
        _ORIGINS[quantity] = self
        _ORIGINS.move_to_end(quantity)
        if len(_ORIGINS) > _MOST_NOTED:
            _ORIGINS.popitem(last=False)
        return quantity

    def expectation(self, of: Value) -> Expr:
        """The mean of an expression in x."""
        return self.integral(exact(of, "the argument of expectation") * self.pdf)

    def _with_cured(self, of: Expr, far: Expr) -> Expr:
        """A mean that is infinite where `far` holds, if any mass lies at infinity."""
        if not self.is_defective:
            return self.expectation(of)
        return sp.Piecewise((sp.oo, sp.And(far, self.mass < 1)), (self.expectation(of), True))

    def moment(self, r: Value) -> Expr:
        order = exact(r, "the order")
        return sp.S.One if self.is_defective and order == 0 else self._with_cured(x**order, order > 0)

    def factorial_moment(self, r: Value) -> Expr:
        """The mean of X (X - 1) ... (X - r + 1)."""
        order = exact(r, "the order")
        if self.is_discrete and self.support[0] == 0 and not (self.is_defective or order.is_Integer):
            return self.integral(sp.factorial(x) / sp.factorial(x - order) * self.pdf, low=order)
        return self._with_cured(sp.ff(x, order), order > 0)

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
    def dispersion(self) -> Expr:
        """The variance over the mean."""
        return self.variance / self.mean

    def l_moment(self, r: Value) -> Expr:
        order, k = exact(r, "the order"), sp.Symbol("k_L", integer=True, nonnegative=True)
        if order == 1:
            return self.mean
        if not (order.is_integer and order.is_positive):
            raise InputError(f"the order of an L-moment must be 1, 2, 3, ..., not {order}")
        # The shifted Legendre polynomial, or for a discrete law minus its integral.
        weight = (-1) ** (order - 1 - k) * sp.binomial(order - 1, k) * sp.binomial(order - 1 + k, k)
        level = sp.Dummy()
        term = -weight * level ** (k + 1) / (k + 1) if self.is_discrete else weight * level**k
        polynomial = sp.Sum(term, (k, 0, order - 1))
        polynomial = (sp.factor(polynomial.doit()) if order.is_Integer else polynomial).xreplace(
            {level: self.cdf}
        )
        if not self.is_discrete:
            return self._with_cured(x * polynomial, sp.true)
        return sp.Piecewise((self.mean, sp.Eq(order, 1)), (self._area(polynomial), True))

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
        return in_cases(
            self.support, lambda low, high: highest_place(self.pdf, x, low, high, self.is_discrete)
        )

    @property
    def mode_equation(self) -> Expr:
        """The slope of the log density, which is zero at an interior mode."""
        return differentiate(self.logpdf, x)

    def mgf(self, t: Value) -> Expr:
        argument = exact(t, "the argument of mgf")
        return self._with_cured(sp.exp(argument * x), sp.false if argument.has(sp.I) else argument > 0)

    def pgf(self, t: Value) -> Expr:
        """The mean of t^X."""
        argument = exact(t, "the argument of pgf")
        return self._with_cured(argument**x, argument > 1)

    def characteristic(self, t: Value) -> Expr:
        return self.mgf(sp.I * exact(t, "the argument of characteristic"))

    def incomplete_moment(self, r: Value, upto: Value = x) -> Expr:
        """The integral of x^r f(x) from the lower end of the support."""
        return self.integral(x ** exact(r, "the order") * self.pdf, high=upto)

    def mean_deviation(self, about: Value | None = None) -> Expr:
        """The mean of |X - about|; by default about the mean."""
        centre = self.mean if about is None else exact(about, "the centre")
        below = self._at(self.cdf, centre)
        return self.mean - centre + 2 * centre * below - 2 * self.incomplete_moment(1, centre)

    @property
    def median_deviation(self) -> Expr:
        if self.is_discrete:
            return self.mean_deviation(self.median)
        return self.mean - 2 * self.incomplete_moment(1, self.median)

    def lorenz(self, at: Value = x) -> Expr:
        """The Lorenz curve at a value of the variable; pass `M.quantile` to have it in u."""
        return self.incomplete_moment(1, at) / self.mean

    def bonferroni(self, at: Value = x) -> Expr:
        return self.lorenz(at) / self._at(self.cdf, exact(at, "the argument of bonferroni"))

    @property
    def gini(self) -> Expr:
        return self._area(self.cdf * self.sf) / self.mean

    def mean_residual_life(self, at: Value = x) -> Expr:
        """The mean of X - at, given X > at."""
        age = exact(at, "the age")
        return self._area(self.sf, low=age) / self.sf.xreplace({x: age})

    def mean_inactivity_time(self, at: Value = x) -> Expr:
        age = exact(at, "the age")
        return self._area(self.cdf, high=age) / self.cdf.xreplace({x: age})

    def value_at_risk(self, p: Value) -> Expr:
        return self.quantile_at(p)

    def tvar(self, p: Value) -> Expr:
        """The tail value at risk: the mean of the quantiles above the level p."""
        level = exact(p, "the probability")
        start = self.quantile_at(level)
        excess = self.stop_loss(start) if self.is_discrete else self.integral(self.sf, low=start)
        return start + excess / (1 - level)

    def _within_support(self, point: Expr) -> Expr:
        low, high = self.support
        if point == x or point.has(WholeInverse, sp.ceiling):
            return point
        return in_cases((low, high), lambda first, last: sp.Min(sp.Max(point, first), last))

    def limited_mean(self, d: Value) -> Expr:
        """The mean of min(X, d)."""
        limit = exact(d, "the limit")
        inside = self._within_support(limit)
        if self.is_discrete:
            found = self.incomplete_moment(1, inside) + inside * self._at(self.sf, inside)
        else:
            found = inside - self.integral(self.cdf, high=inside)
        return found + sp.Min(limit - inside, 0)

    def stop_loss(self, d: Value) -> Expr:
        """The mean of max(X - d, 0)."""
        limit = exact(d, "the retention")
        if self.is_discrete:
            return self.mean - self.limited_mean(limit)
        inside = self._within_support(limit)
        return self.integral(self.sf, low=inside) + sp.Max(inside - limit, 0)

    def pwm(self, r: Value, s: Value, t: Value = 0) -> Expr:
        """The probability weighted moment: the mean of X^r F(X)^s (1 - F(X))^t."""
        r, s, t = (exact(order, "the order") for order in (r, s, t))
        return self.expectation(x**r * self.cdf**s * self.sf**t)

    def order_pdf(self, i: Value, size: Value) -> Expr:
        """The density of the i-th smallest of `size` observations."""
        i, size = exact(i, "the rank"), exact(size, "the sample size")
        if self.is_discrete:
            return sp.betainc_regularized(i, size - i + 1, self.below, self.cdf)
        return i * sp.binomial(size, i) * self.pdf * self.cdf ** (i - 1) * self.sf ** (size - i)

    def order_moment(self, r: Value, i: Value, size: Value) -> Expr:
        return self.integral(x ** exact(r, "the order") * self.order_pdf(i, size))

    def reliability(self, stress: Quantities | None = None) -> Expr:
        """P(stress < X) for an independent stress, by default of the same law."""
        other = stress or self
        if other.is_discrete and not self.is_discrete:
            return 1 - other.reliability(self)
        below = other.below
        if other.support != self.support or other.is_discrete != self.is_discrete:
            low, high = other.support
            below = sp.Piecewise(
                (0, x <= low), (1, x > high if other.is_discrete else x >= high), (below, True)
            )
        if self.is_defective:
            return self.expectation(below) + self.cure_fraction * other.mass
        return self.expectation(below)

    def power_integral(self, q: Value) -> Expr:
        """The integral of the density to the power q."""
        return self.integral(self.pdf ** exact(q, "the order"))

    @property
    def extropy(self) -> Expr:
        """Minus half the integral of the squared density; for a discrete law, -sum (1 - p) log(1 - p)."""
        if self.is_discrete:
            return -self.integral((1 - self.pdf) * sp.log(1 - self.pdf))
        return -self.power_integral(2) / 2

    @property
    def cumulative_residual_entropy(self) -> Expr:
        return -self._area(self.sf * sp.log(self.sf))

    def renyi(self, q: Value) -> Expr:
        q = exact(q, "the order")
        return self.shannon if q == 1 else sp.log(self.power_integral(q)) / (1 - q)

    def tsallis(self, q: Value) -> Expr:
        q = exact(q, "the order")
        return self.shannon if q == 1 else (1 - self.power_integral(q)) / (q - 1)

    @property
    def shannon(self) -> Expr:
        if not self.is_discrete and self.pdf.has(sp.Piecewise, sp.Heaviside, sp.sign, sp.Abs, sp.Max, sp.Min):
            # Such a density may be 0 on a stretch, where 0 log 0 counts as 0. It is taken piece by piece,
            # since sympy may not finish simplifying a condition that has cases of its own.
            folded = sp.piecewise_fold(self.pdf)
            cases = []
            for piece, when in folded.args if isinstance(folded, sp.Piecewise) else [(folded, sp.true)]:
                logarithm = self.logpdf if piece == self.pdf else sp.log(piece)
                cases += [(piece * logarithm, sp.And(when, piece > 0))] * (piece != 0) + [(0, when)]
            return -self.integral(sp.Piecewise(*cases, evaluate=False))
        return -self.expectation(self.logpdf)
