"""Integrals of densities and hazards in closed form: by a rule for their class, or else by sympy."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import sympy as sp

from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.laws.calculus import ConstantIntegral, bound_variable, joined_powers
from lawsmith.derivations.laws.supports import Support, in_cases
from lawsmith.derivations.laws.symbols import Expr, x

#: For the rules; and for sympy on a density, which a definition waits for, and on a hazard or a mean.
_RULE_SECONDS, BRIEF, PATIENT = 2.0, 0.4, 4.0
#: An antiderivative with one of these is less use than the integral.
_AWKWARD = (sp.Integral, sp.hyper, sp.meijerg, sp.exp_polar, sp.I, sp.nan, sp.zoo, sp.oo, sp.lerchphi, sp.Ei)
_GIVES_UP = (OutOfTime, NotImplementedError, ValueError, TypeError, sp.PolynomialError, RecursionError)
#: A gamma tail of a whole shape up to this is written as a polynomial times an exponential.
_LARGEST_WHOLE = 12
T = sp.Dummy("t", positive=True)


@dataclass(frozen=True)
class Areas:
    """The integral over a whole support, and those below and above x."""

    whole: Expr
    below: Expr
    above: Expr

    def tails(self) -> tuple[Expr, Expr]:
        """The area below x, and what it leaves of 1."""
        if self.whole != 1:
            return self.below, 1 - self.below
        special = self.above.has(sp.lowergamma, sp.uppergamma, sp.erfc, sp.erf, sp.betainc_regularized)
        return (self.below if special else 1 - self.above), self.above


@dataclass(frozen=True)
class KernelTerm:
    """constant * T**power * exp(exponent) * rest, where the exponent has no constant part."""

    constant: Expr
    power: Expr
    exponent: Expr
    rest: Expr


def terms_of(rate: Expr) -> list[KernelTerm]:
    """An expression in a positive x, multiplied out."""
    apart = sp.expand_power_base(rate.xreplace({x: T}))
    found = []
    for product in _multiplied_out(apart):
        constant, varying = joined_powers(product).as_independent(T, as_Add=False)
        power, exponent, rest = sp.S.Zero, sp.S.Zero, sp.S.One
        for factor in sp.Mul.make_args(varying):
            base, order = factor.as_base_exp()
            if base == T and not order.has(T):
                power += order
            elif order.has(T) and not base.has(T):
                exponent += order * sp.log(base)
            else:
                rest *= factor
        fixed, exponent = sp.expand(exponent, power_exp=False).as_independent(T, as_Add=True)
        found.append(KernelTerm(joined_powers(constant * sp.exp(fixed)), power, exponent, rest))
    return found


def cancelled(product: Expr) -> Expr:
    """With each sum that is linear in x factored, so that 1 + x cancels against a + a*x."""

    def is_line(node: Expr) -> bool:
        return bool(node.is_Add and node.has(x) and node.is_polynomial(x))

    return joined_powers(product.replace(is_line, sp.factor))


def _multiplied_out(expr: Expr) -> list[Expr]:
    if expr.is_Add and expr.has(T):
        return [term for part in expr.args for term in _multiplied_out(part)]
    if expr.is_Pow and expr.base.is_Add and expr.exp.is_Integer and 1 < expr.exp <= _LARGEST_WHOLE:
        return _multiplied_out(sp.expand_multinomial(expr, deep=False)) if expr.has(T) else [expr]
    terms = [sp.S.One]
    for factor in expr.args if expr.is_Mul else ():
        terms = [term * part for term in terms for part in _multiplied_out(factor)]
    return terms if expr.is_Mul else [expr]


def monomials(exponent: Expr) -> dict[Expr, Expr] | None:
    """The coefficient of each power of T, if the exponent is a sum of powers."""
    found: dict[Expr, Expr] = {}
    for term in sp.Add.make_args(exponent) if exponent != 0 else ():
        coefficient, varying = term.as_independent(T, as_Add=False)
        base, power = joined_powers(varying).as_base_exp()
        if base != T or power.has(T):
            return None
        found[power] = found.get(power, 0) + coefficient
    return {power: sp.factor(coefficient) for power, coefficient in found.items()}


def _gamma(term: KernelTerm) -> Areas | None:
    """T**a exp(-b T**p)."""
    powers = monomials(term.exponent) or {}
    if term.rest != 1 or len(powers) != 1:
        return None
    ((p, slope),) = powers.items()
    shape, z = sp.expand((term.power + 1) / p), -slope * T**p
    if not (slope.is_negative and p.is_nonzero and (p.is_positive or p.is_negative)) or shape.is_nonpositive:
        return None
    scale = joined_powers(term.constant / abs(p) * sp.expand_power_base((-slope) ** -shape))
    whole = scale * sp.gamma(shape)
    if shape.is_Integer and shape <= _LARGEST_WHOLE:
        far = whole * sp.exp(-z) * sp.Add(*(z**j / sp.factorial(j) for j in range(shape)))
        near = whole - far
    else:
        near, far = (scale * f(shape, z) for f in (sp.lowergamma, sp.uppergamma))
    return Areas(whole, *((near, far) if p.is_positive else (far, near)))


def _inverse_gaussian(term: KernelTerm) -> Areas | None:
    """T**(-3/2) or T**(-1/2), times exp(-b T - c / T)."""
    powers = monomials(term.exponent) or {}
    if term.rest != 1 or 2 * term.power not in (-3, -1) or bessel_area(sp.S.One, term.power, powers) is None:
        return None
    b, c = sp.sqrt(-powers[sp.S.One]), sp.sqrt(-powers[sp.S.NegativeOne])
    side = 1 if 2 * term.power == -3 else -1
    whole = sp.powsimp(term.constant * sp.sqrt(sp.pi) / (c if side > 0 else b) * sp.exp(-2 * b * c))
    z, far = (sp.factor_terms(c / sp.sqrt(T) + sign * b * sp.sqrt(T)) for sign in (-1, 1))
    mirrored = side * sp.exp(4 * b * c) * sp.erfc(far)
    return Areas(whole, whole * (sp.erfc(z) + mirrored) / 2, whole * (sp.erfc(-z) - mirrored) / 2)


def _lognormal(term: KernelTerm) -> Areas | None:
    """T**a times the exponential of a quadratic in log T."""
    y = sp.Dummy(real=True)
    exponent = term.exponent.xreplace({sp.log(T): y}) + (term.power + 1) * y
    if term.rest != 1 or exponent.has(T) or not exponent.is_polynomial(y) or sp.degree(exponent, y) != 2:
        return None
    a, b, _ = sp.Poly(exponent, y).all_coeffs()
    if not a.is_negative:
        return None
    peak = sp.exp(sp.expand(-(b**2) / (4 * a), power_exp=False))
    whole = sp.powsimp(term.constant * sp.sqrt(-sp.pi / a) * peak)
    z = sp.sqrt(-a) * (sp.expand(-b / (2 * a)) - sp.log(T))
    return Areas(whole, whole * sp.erfc(z) / 2, whole * sp.erfc(-z) / 2)


def _beta(term: KernelTerm, bounded: bool = False) -> Areas | None:
    """T**a (1 + c T**p)**b; `bounded` if c is -1 and the support (0, 1)."""
    base, order = term.rest.as_base_exp()
    if bounded and term.rest == 1 and term.exponent == 0 and not (term.power + 1).is_nonpositive:
        whole = term.constant / (term.power + 1)
        return Areas(whole, whole * T ** (term.power + 1), whole * (1 - T ** (term.power + 1)))
    first, varying = base.as_independent(T, as_Add=True)
    powers = monomials(varying) or {}
    if term.exponent != 0 or order.has(T) or not first.is_positive or len(powers) != 1:
        return None
    ((p, c),) = powers.items()
    a, c = sp.expand((term.power + 1) / p), c / first
    b, z = (order + 1, T**p) if bounded else (sp.expand(-order - a), c * T**p / (1 + c * T**p))
    if (
        not p.is_positive
        or not (c == -1 if bounded else c.is_positive)
        or a.is_nonpositive
        or b.is_nonpositive
    ):
        return None
    whole = term.constant * first**order * (1 if bounded else c**-a) * sp.beta(a, b) / p
    rest = 1 - z if bounded else 1 / (1 + c * T**p)
    return Areas(whole, whole * _beta_share(a, b, z, rest), whole * _beta_share(b, a, rest, z))


def _beta_share(a: Expr, b: Expr, z: Expr, rest: Expr) -> Expr:
    return z**a if b == 1 else 1 - rest**b if a == 1 else sp.betainc_regularized(a, b, 0, z)


def bessel_area(constant: Expr, power: Expr, powers: dict[Expr, Expr]) -> Expr | None:
    """The integral over (0, oo) of constant * t**power * exp(-b t - c / t)."""
    if set(powers) != {1, -1} or not all(slope.is_negative for slope in powers.values()):
        return None
    b, c, order = -powers[sp.S.One], -powers[sp.S.NegativeOne], power + 1
    return 2 * constant * (c / b) ** (order / 2) * sp.besselk(order, 2 * sp.sqrt(b * c))


def tidied(constant: Expr) -> Expr:
    """A sum of gamma functions and powers of parameters as one product."""
    plain = constant.replace(sp.beta, lambda a, b: sp.gamma(a) * sp.gamma(b) / sp.gamma(a + b))
    halves = plain.replace(
        lambda node: isinstance(node, sp.besselk) and node.order.is_Rational, sp.expand_func
    )
    simple = sp.powsimp(sp.factor(sp.gammasimp(sp.expand_power_base(halves))))
    return min(simple, constant, key=sp.count_ops)


def collected(area: Expr, variable: Expr = T) -> Expr:
    """One term for each exponential or special function, with a polynomial in front of it."""
    groups: dict[Expr, dict[Expr, Expr]] = {}
    for term in _multiplied_out(area.xreplace({variable: T})):
        constant, varying = term.as_independent(T, as_Add=False)
        power = sp.Mul(*(f for f in sp.Mul.make_args(varying) if f.as_base_exp()[0] == T))
        polynomial = groups.setdefault(varying / power, {})
        polynomial[power] = polynomial.get(power, 0) + constant
    terms = []
    for factor, polynomial in groups.items():
        parts = {power: tidied(constant) for power, constant in polynomial.items()}
        below = sp.lcm_list([sp.denom(c) for c in parts.values()]) if len(parts) > 1 else sp.S.One
        below = sp.factor(below)
        terms.append(sp.Add(*(sp.factor(c * below) * power for power, c in parts.items())) / below * factor)
    found = sp.Add(*terms)
    return min(found, sp.factor_terms(found), key=sp.count_ops).xreplace({T: variable})


def _by_rule(rate: Expr, support: Support) -> Areas | None:
    rules: dict[Support, list[Callable[[KernelTerm], Areas | None]]] = {
        (sp.S.Zero, sp.oo): [_gamma, _inverse_gaussian, _lognormal, _beta],
        (sp.S.Zero, sp.S.One): [lambda term: _beta(term, bounded=True)],
    }
    each = []
    for term in terms_of(rate) if support in rules else ():
        if (found := next(filter(None, (rule(term) for rule in rules[support])), None)) is None:
            return None
        each.append(found)
    if not each:
        return None
    whole = tidied(sp.Add(*(area.whole for area in each)))
    below, above = (collected(sp.Add(*(getattr(a, side) for a in each))) for side in ("below", "above"))
    return Areas(whole, below.xreplace({T: x}), above.xreplace({T: x}))


def closed_areas(rate: Expr, support: Support) -> Areas | None:
    """By a rule. They are valid where the integral converges."""
    with suppress(*_GIVES_UP):
        return within(_RULE_SECONDS, _by_rule, rate, support)
    return None


def antiderivative(rate: Expr, low: Expr, high: Expr = x, seconds: float = PATIENT) -> Expr:
    """The integral of `rate` from `low` to `high`; unevaluated unless sympy finds a closed form in time."""
    t = bound_variable(rate, low, high)
    unevaluated = sp.Integral(rate.xreplace({x: t}), (t, low, high))
    dummy = sp.Dummy("t", positive=True) if low.is_nonnegative else sp.Dummy("t", real=True)
    end = sp.Dummy("end", **dummy.assumptions0)
    limits = (dummy, low.xreplace({x: end}), high.xreplace({x: end}))
    with suppress(*_GIVES_UP):
        found = within(seconds, sp.integrate, rate.xreplace({x: dummy}), limits) if seconds else unevaluated
        if not found.has(sp.Integral) and not (found := within(PATIENT, _tidy, found)).has(*_AWKWARD):
            # Across a kink sympy may give terms that are complex by themselves.
            risky = not rate.has(sp.Min, sp.Max) and _powers_of_cases(found)
            return unevaluated if risky else found.xreplace({end: x})
    return unevaluated if unevaluated.free_symbols else ConstantIntegral(*unevaluated.args)


def _powers_of_cases(expr: Expr) -> list[Expr]:
    return [node for node in expr.atoms(sp.Pow) if node.base.has(sp.Min, sp.Max) and not node.exp.is_integer]


def _tidy(expr: Expr) -> Expr:
    def generic_branch(node: Expr) -> Expr:
        """Drop the special case at one parameter value, which is the limit of the general form."""
        return next((piece for piece, when in node.args[:1] if isinstance(when, sp.Ne)), node)

    expr = sp.piecewise_fold(expr).replace(lambda node: isinstance(node, sp.Piecewise), generic_branch)
    return min(expr, sp.simplify(expr), key=sp.count_ops)


def area_below(rate: Expr, support: Support, seconds: float = BRIEF) -> Expr:
    """From the lower end of the support to x, where no rule applies."""
    return in_cases((support[0], sp.oo), lambda low, _: antiderivative(rate, low, x, seconds))


def tails_of_density(density: Expr, support: Support) -> tuple[Expr, Expr]:
    """The cdf and the survival function. If the mass is not 1, the cdf shows it."""
    if (areas := closed_areas(density, support)) is None:
        below = area_below(density, support)
        return below, 1 - below
    return areas.tails()


def whole_area(rate: Expr, support: Support, seconds: float = 0.0) -> Expr:
    """Over the support; sympy gets `seconds` if no rule applies."""
    for moved, ends in _changes_of_variable(rate, support):
        if found := closed_areas(moved, ends):
            return found.whole
    if support == (0, sp.oo):
        terms = [(term, monomials(term.exponent)) for term in terms_of(rate)]
        areas = [bessel_area(t.constant, t.power, p) if p and t.rest == 1 else None for t, p in terms]
        if all(area is not None for area in areas):
            return tidied(sp.Add(*areas))
    return in_cases(support, lambda low, high: antiderivative(rate, low, high, seconds))


def _changes_of_variable(rate: Expr, support: Support) -> list[tuple[Expr, Support]]:
    """The integral as it stands, and as one over (0, oo) by the usual maps."""
    maps = {(0, 1): [T / (1 + T), sp.exp(-T)], (-sp.oo, sp.oo): [sp.log(T), -sp.log(T)]}.get(support, [])
    found = [(rate, support)]
    for old in maps:
        moved = (rate.xreplace({x: old}) * abs(sp.factor(old.diff(T)))).replace(
            lambda node: node.is_Add and node.is_rational_function(T) and node.has(T), sp.factor
        )
        found.append((joined_powers(sp.expand_power_base(moved)).xreplace({T: x}), (sp.S.Zero, sp.oo)))
    return found
