"""Conditions under which an integral is finite, from the order of its integrand at each end."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.laws.models import Model, by_sign
from lawsmith.derivations.laws.roots.counts import MixedPoisson, ZeroInflated
from lawsmith.derivations.laws.roots.lattices import Discretised
from lawsmith.derivations.laws.roots.mixtures import Mixture
from lawsmith.derivations.laws.roots.truncations import Truncated
from lawsmith.derivations.laws.supports import cases_of, hull
from lawsmith.derivations.laws.symbols import Expr, G, Value, exact, x
from lawsmith.derivations.tails.asymptotic_series import ONE, Asymptotics, Gauge, Monomial, power_of, times
from lawsmith.derivations.tails.cases import Case, CaseTree, Unresolved, Vacuous, condition, explore

#: The time for one question about one end, after which its answer is unknown.
_SECONDS = 2.0
#: With these, a density may be unbounded inside its support.
_KINKS = (sp.Abs, sp.sign, sp.Piecewise, sp.Max, sp.Min)
_GAMMAS = (sp.gamma, sp.factorial)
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


_UNKNOWN = Existence(sp.false, sp.false, False)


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


def _in_cases(model: Model, of: Callable[[Model, dict[Expr, Expr]], Existence]) -> Existence | None:
    """For a law whose form depends on a parameter's sign. `of` also gets the symbol for that sign."""
    if not (cases := by_sign(model)):
        return _UNKNOWN if sp.Tuple(*model.support).has(sp.Piecewise) else None
    found = [(when, of(law, {old: new for new, old in back.items()}), back) for when, law, back in cases]
    finite, infinite = (
        sp.Or(*(sp.And(when, getattr(each, side).xreplace(back)) for when, each, back in found))
        for side in ("finite", "infinite")
    )
    return Existence(finite, infinite, False)


def _own_ends(model: Model) -> Sequence[_End]:
    """A sum converges or not with the integral of its terms, and has nothing to fear at a finite end."""
    return [end for end in _ends(*model.support) if not model.is_discrete or end.at.is_infinite]


def weight_existence(model: Model, weight: Expr, argument: Expr) -> Existence:
    """Whether the weight has a finite mean, apart from any mass at infinity."""
    if found := _in_cases(model, lambda law, new: weight_existence(law, weight.xreplace(new), argument)):
        return found
    root = None if model.stack else model.root
    if isinstance(root, Mixture | ZeroInflated):
        each = [weight_existence(part, weight, argument) for part in root.parts]
        finite, infinite = sp.And(*(e.finite for e in each)), sp.Or(*(e.infinite for e in each))
        return Existence(finite, infinite, all(e.complete for e in each))
    subjects, ends, density = sorted(argument.free_symbols, key=str), _own_ends(model), model.factored_pdf
    if isinstance(root, MixedPoisson) and isinstance(weight, sp.exp):
        weight = sp.exp((weight.xreplace({x: sp.S.One}) - 1) * x)
    if isinstance(root, Discretised | MixedPoisson):
        (part,) = root.parts
        if sp.Tuple(*part.support).has(sp.Piecewise):
            return _UNKNOWN
        ends, density = [end for end in _ends(*part.support) if end.at.is_infinite], part.factored_pdf
    elif isinstance(root, Truncated) and model.is_discrete and ends:
        return weight_existence(root.parts[0], weight, argument)
    return _existence(
        _for_orders(density) if model.is_discrete else density,
        ends,
        lambda s, m: times(m, s.order(weight)),
        subjects,
    )


def _for_orders(density: Expr) -> Expr:
    """With Stirling's formula for each gamma function of x, which has the same order."""

    def stirling(z: Expr) -> Expr:
        slope, start = z.diff(x), z.xreplace({x: sp.S.Zero})
        return sp.exp(slope * x * (sp.log(slope * x) - 1)) * x ** (start - sp.S.Half)

    factors = []
    for factor in sp.Mul.make_args(density):
        base, power = factor.as_base_exp()
        z = base.args[0] + int(isinstance(base, sp.factorial)) if isinstance(base, _GAMMAS) else None
        rising = z is not None and z.diff(x).is_positive and not z.diff(x).has(x)
        factors.append(stirling(z) ** power if rising and power.is_Integer else factor)
    return sp.Mul(*factors)


def _with_cured(model: Model, found: Existence, far: Expr) -> Existence:
    """Mass at infinity makes the mean of a weight infinite, if that grows where `far` holds."""
    if not model.is_defective:
        return found
    if model.mass.has(sp.Limit):
        return _UNKNOWN
    # A last step that only scales the cdf leaves mass at infinity, whatever lies beneath it.
    scaled = model.stack and model.stack[-1].defective and not (model.stack[-1].cdf / G).has(G)
    lost = sp.And(sp.true if scaled else _falls_short(model.mass), Case().restated(far))
    finite, infinite = (
        side.xreplace({lost: sp.false}) if lost.is_Relational else side
        for side in (found.finite, found.infinite)
    )
    return Existence(sp.And(finite, ~lost), sp.Or(infinite, lost), found.complete)


def _falls_short(mass: Expr) -> Expr:
    folded = sp.piecewise_fold(mass)
    if not isinstance(folded, sp.Piecewise):
        return sp.true
    return sp.Or(*(when for when, (piece, _) in cases_of((folded, sp.oo)) if piece != 1))


@lru_cache(maxsize=1024)
def moment_existence(model: Model, r: Value) -> Existence:
    """Whether the mean of |X|**r is finite."""
    order = exact(r, "the order")
    found = _with_cured(model, weight_existence(model, x**order, order), order > 0)
    low, high = hull(model.support)
    at_zero = low == 0 or high == 0
    clear_of_zero = (at_zero and not model.is_discrete) or low.is_positive or high.is_negative
    return found if clear_of_zero else found.only_where(Case().relation(order, (0, 1)))


@lru_cache(maxsize=1024)
def mgf_existence(model: Model, t: Value) -> Existence:
    """Whether the mean of exp(t X) is finite, for real t."""
    argument = exact(t, "the argument of mgf")
    if argument.has(sp.I):
        return _UNKNOWN
    return _with_cured(model, weight_existence(model, sp.exp(argument * x), argument), argument > 0)


@lru_cache(maxsize=1024)
def entropy_existence(model: Model, q: Value) -> Existence:
    """Whether the integral of f**q is finite, and with it the Renyi and Tsallis entropies of order q."""
    order = exact(q, "the order")
    if found := _in_cases(model, lambda law, _: entropy_existence(law, q)):
        return found
    subjects = sorted(order.free_symbols, key=str)
    found = _existence(model.factored_pdf, _own_ends(model), lambda _, m: times(ONE, m, order), subjects)
    found = found.only_where(Case().relation(order, (1,)))
    return found.only_where(Case().relation(order - 1, (-1, 0))) if model.factored_pdf.has(*_KINKS) else found


@lru_cache(maxsize=1024)
def shannon_existence(model: Model) -> Existence:
    """Whether the integral of f |log f| is finite."""

    def with_logarithm(series: Asymptotics, order: Monomial) -> Monomial:
        lead = series.leading(series.logarithm(order))
        return order if lead is None else times(order, lead.monomial)

    if found := _in_cases(model, lambda law, _: shannon_existence(law)):
        return found
    found = _existence(model.factored_pdf, _own_ends(model), with_logarithm, ())
    return found.only_where(sp.false) if model.factored_pdf.has(*_KINKS) else found


@lru_cache(maxsize=1024)
def integral_existence(integral: Expr, subjects: tuple[Expr, ...] = ()) -> Existence:
    """Whether a real `Integral` converges at its two ends. Points between them are not examined.

    Inequalities are arranged with `subjects` on the left.
    """
    if (
        not isinstance(integral, sp.Integral)
        or len(integral.limits) != 1
        or len(integral.limits[0]) != 3
        or integral.has(sp.I)
    ):
        return _UNKNOWN
    variable, low, high = integral.limits[0]
    return _existence(integral.function, _ends(low, high, variable), lambda _, m: m, subjects)


def end_existence(integrand: Expr, end: Expr, side: int, subjects: Sequence[Expr] = ()) -> Existence:
    """Whether an expression in x is integrable as x tends to `end` from below (side 1) or above (-1)."""
    if end.has(sp.Piecewise):
        return _UNKNOWN
    return _existence(integrand, [_End(end, side, x)], lambda _, m: m, subjects)


@lru_cache(maxsize=256)
def tails(model: Model) -> tuple[Tail, ...]:
    """The order of the density at each end of the support, in each case in which it could be found."""
    if sp.Tuple(*model.support).has(sp.Piecewise) or by_sign(model):
        each = ((when, back, tail) for when, law, back in by_sign(model) for tail in tails(law))
        return tuple(
            Tail(*(part.xreplace(back) for part in (t.end, sp.And(when, t.condition), t.order)))
            for when, back, t in each
        )
    found, density = [], _for_orders(model.pdf) if model.is_discrete else model.factored_pdf
    for end in _own_ends(model):
        tree = _orders(density, end).then(lambda _, order, end=end: end.written(order))  # type: ignore[misc]
        answers = [leaf for leaf in tree.leaves() if leaf.answer not in (None, Vacuous)]
        general = [leaf.answer for leaf in answers if not leaf.case.values]

        def merged(case: Case, order: Expr, general: Sequence[Expr] = general) -> Expr:
            """On a boundary, the order that was found beside it, if that gives the same."""
            return next((other for other in general if case.put(other) == order), order)

        tree = tree.then(merged)
        orders = dict.fromkeys(leaf.answer for leaf in tree.leaves() if leaf.answer not in (None, Vacuous))
        found += [Tail(end.at, condition(tree, order), order) for order in orders]
    return tuple(found)
