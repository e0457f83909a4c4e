"""Conditions under which an integral is finite, from the order of its integrand at each end."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, Value, exact, x
from lawsmith.derivations.tails.asymptotic_series import ONE, Asymptotics, Gauge, Monomial, power_of, times
from lawsmith.derivations.tails.cases import Case, CaseTree, Unresolved, Vacuous, condition, explore

#: The time for one question about one end, after which its answer is unknown.
_SECONDS = 2.0
#: With these, a density may be unbounded inside its support.
_KINKS = (sp.Abs, sp.sign, sp.Piecewise, sp.Max, sp.Min)
#: Stands for an unspecified term that tends to zero.
VANISHING = sp.Function("o")(1)


@dataclass(frozen=True)
class Existence:
    """Where a quantity is certainly finite, and where certainly not. Elsewhere it is unknown."""

    finite: Expr
    infinite: Expr
    #: Whether the two conditions cover the whole domain.
    complete: bool

    def only_where(self, sure: Expr) -> Existence:
        return Existence(sp.And(self.finite, sure), self.infinite, self.complete and sure == sp.true)


@dataclass(frozen=True)
class Tail:
    """Where `condition` holds, the density tends to a constant times `order` as x tends to `end`."""

    end: Expr
    condition: Expr
    order: Expr


@dataclass(frozen=True)
class _End:
    at: Expr
    side: int
    variable: Expr

    def asymptotics(self, case: Case) -> Asymptotics:
        return Asymptotics(case, self.variable, self.at, self.side)

    def integrable(self, case: Case, order: Monomial) -> bool:
        # Against d(log log t), the integrand must fall faster than any power of log log t.
        measure = times(power_of(Gauge(), 1 if self.at.is_infinite else -1), power_of(Gauge(1)))
        series = self.asymptotics(case)
        lead = series.leading(series.logarithm(times(order, measure)))
        if lead is None or case.sign(lead.coefficient) > 0:
            return False
        if series.growth(times(lead.monomial, power_of(Gauge(3)), -1)) <= 0:
            raise Unresolved
        return True

    def written(self, monomial: Monomial) -> Expr:
        def of(gauge: Gauge) -> Expr:
            if gauge.depth:
                return sp.log(of(Gauge(gauge.depth - 1)))
            return self.side * x if self.at.is_infinite else 1 / (self.side * (self.at - x))

        def factor(gauge: Gauge, power: Expr) -> Expr:
            power = min(sp.expand(power), sp.factor(power), key=sp.count_ops)
            if gauge.log is not None:
                return sp.exp(power * self.written(gauge.log) * (1 if gauge.rough is None else 1 + VANISHING))
            base, sign = of(gauge).as_base_exp()
            return base ** (sign * power)

        return sp.Mul(*(factor(*pair) for pair in monomial))


def _ends(low: Expr, high: Expr, variable: Expr = x) -> tuple[_End, _End]:
    return _End(low, -1, variable), _End(high, 1, variable)


def _timed(grow: Callable[[], CaseTree]) -> CaseTree:
    try:
        return within(_SECONDS, grow)
    except OutOfTime:
        return CaseTree(Case())


@lru_cache(maxsize=1024)
def _orders(integrand: Expr, end: _End) -> CaseTree:
    return _timed(lambda: explore(lambda case: end.asymptotics(case).order(integrand)))


def _existence(
    integrand: Expr,
    ends: Sequence[_End],
    change: Callable[[Asymptotics, Monomial], Monomial],
    subjects: Sequence[Expr],
) -> Existence:
    """Whether the integral is finite once `change` has been made to the order of the integrand."""

    def at(end: _End) -> CaseTree:
        orders = _orders(integrand, end)
        return _timed(
            lambda: orders.then(lambda case, m: end.integrable(case, change(end.asymptotics(case), m)))
        )

    trees = [at(end) for end in ends]
    return Existence(
        sp.And(*(condition(tree, True, subjects) for tree in trees)),
        sp.Or(*(condition(tree, False, subjects) for tree in trees)),
        all(leaf.answer is not None for tree in trees for leaf in tree.leaves()),
    )


def _weighted(model: Model, weight: Expr, argument: Expr) -> Existence:
    subjects = sorted(argument.free_symbols, key=str)
    return _existence(
        model.factored_pdf, _ends(*model.support), lambda s, m: times(m, s.order(weight)), subjects
    )


@lru_cache(maxsize=1024)
def moment_existence(model: Model, r: Value) -> Existence:
    """Whether the mean of |X|**r is finite."""
    order = exact(r, "the order")
    found = _weighted(model, x**order, order)
    low, high = model.support
    clear_of_zero = low == 0 or low.is_positive or high == 0 or high.is_negative
    return found if clear_of_zero else found.only_where(Case().relation(order, (0, 1)))


@lru_cache(maxsize=1024)
def mgf_existence(model: Model, t: Value) -> Existence:
    """Whether the mean of exp(t X) is finite, for real t."""
    argument = exact(t, "the argument of mgf")
    if argument.has(sp.I):
        return Existence(sp.false, sp.false, False)
    return _weighted(model, sp.exp(argument * x), argument)


@lru_cache(maxsize=1024)
def entropy_existence(model: Model, q: Value) -> Existence:
    """Whether the integral of f**q is finite, and with it the Renyi and Tsallis entropies of order q."""
    order = exact(q, "the order")
    subjects = sorted(order.free_symbols, key=str)
    found = _existence(model.factored_pdf, _ends(*model.support), lambda _, m: times(ONE, m, order), subjects)
    found = found.only_where(Case().relation(order, (1,)))
    return found.only_where(Case().relation(order - 1, (-1, 0))) if model.factored_pdf.has(*_KINKS) else found


@lru_cache(maxsize=1024)
def shannon_existence(model: Model) -> Existence:
    """Whether the integral of f |log f| is finite."""

    def with_logarithm(series: Asymptotics, order: Monomial) -> Monomial:
        lead = series.leading(series.logarithm(order))
        return order if lead is None else times(order, lead.monomial)

    found = _existence(model.factored_pdf, _ends(*model.support), with_logarithm, ())
    return found.only_where(sp.false) if model.factored_pdf.has(*_KINKS) else found


@lru_cache(maxsize=1024)
def integral_existence(integral: Expr, subjects: tuple[Expr, ...] = ()) -> Existence:
    """Whether a real `Integral` converges at its two ends. Points between them are not examined.

    Inequalities are arranged with `subjects` on the left.
    """
    if len(integral.limits) != 1 or len(integral.limits[0]) != 3 or integral.has(sp.I):
        return Existence(sp.false, sp.false, False)
    variable, low, high = integral.limits[0]
    return _existence(integral.function, _ends(low, high, variable), lambda _, m: m, subjects)


def end_existence(integrand: Expr, end: Expr, side: int, subjects: Sequence[Expr] = ()) -> Existence:
    """Whether an expression in x is integrable as x tends to `end` from below (side 1) or above (-1)."""
    return _existence(integrand, [_End(end, side, x)], lambda _, m: m, subjects)


@lru_cache(maxsize=256)
def tails(model: Model) -> tuple[Tail, ...]:
    """The order of the density at each end of the support, in each case in which it could be found."""
    found = []
    for end in _ends(*model.support):
        tree = _orders(model.factored_pdf, end).then(lambda _, order, end=end: end.written(order))  # type: ignore[misc]
        answers = [leaf for leaf in tree.leaves() if leaf.answer not in (None, Vacuous)]
        general = [leaf.answer for leaf in answers if not leaf.case.values]

        def merged(case: Case, order: Expr, general: Sequence[Expr] = general) -> Expr:
            """On a boundary, the order that was found beside it, if that gives the same."""
            return next((other for other in general if case.put(other) == order), order)

        tree = tree.then(merged)
        orders = dict.fromkeys(leaf.answer for leaf in tree.leaves() if leaf.answer not in (None, Vacuous))
        found += [Tail(end.at, condition(tree, order), order) for order in orders]
    return tuple(found)
