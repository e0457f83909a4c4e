"""The mass and the tails of a law on the whole numbers, as products.

The formulas need not hold at every end: the first value gets a formula of its own where they would take the
logarithm of 0, and the runtime knows the tails at the last.
"""

from __future__ import annotations

from functools import singledispatch

import sympy as sp

from lawsmith.codegen.stable import roots
from lawsmith.codegen.stable.algebra import add, assumed, exp, power, settled
from lawsmith.codegen.stable.from_sympy import POSITION, NoRule, Reader, choice, numerical
from lawsmith.codegen.stable.laws import FactoredLaw, law_from_odds, law_of, tails_of, under
from lawsmith.codegen.stable.places import INPUT, Location, along, bounded
from lawsmith.codegen.stable.products import (
    ONE,
    ZERO,
    Factored,
    atom,
    log1p,
    logarithm,
    named,
    odds_pair,
    summed,
)
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.parts import Root
from lawsmith.derivations.laws.roots.counts import MixedPoisson, ZeroInflated
from lawsmith.derivations.laws.roots.lattices import Discretised
from lawsmith.derivations.laws.roots.mixtures import Mixture
from lawsmith.derivations.laws.roots.systems import ParallelSystem, SeriesSystem
from lawsmith.derivations.laws.roots.transforms import Transformed
from lawsmith.derivations.laws.roots.truncations import Truncated
from lawsmith.derivations.laws.supports import Support
from lawsmith.derivations.laws.symbols import Expr, x

#: The whole number, inside an integral over its Poisson mean.
COUNT = atom("variable", label="count", positive=False) ** 1
_INFINITE = Reader({})(sp.oo)


def lattice_law(model: Model, k: Factored | None = None) -> FactoredLaw:
    """At the whole number k, by default the module's input. Its `pdf` is the mass."""
    support = model.support
    k = INPUT.point((support[0], sp.oo)) if k is None else k
    base = _root_law(model.root, k)
    if not model.stack:
        return base
    # A generator H gives the mass H(F(k)) - H(F(k - 1)), which is an interval on the scale of log odds.
    before = _root_law(model.root, _inside(add(k, -ONE), support))
    first, last = under(model.stack, before), under(model.stack, base)
    share, rest = odds_pair(exp(POSITION))
    density = under(model.stack, law_from_odds(exp(POSITION), share * rest)).pdf
    width = summed(log1p(named(base.pdf / tail)) for tail in (before.cdf, base.sf))
    mass = roots.interval(density, logarithm(before.cdf / before.sf), width, _INFINITE, first, last)
    return law_from_odds(last.cdf / last.sf, _with_ends(k, support, last.cdf, mass, first.sf))


def _inside(k: Factored, support: Support) -> Factored:
    """A whole number that is known not to lie below the support."""
    if not bounded(support)[0]:
        return k
    low = Reader({})(support[0])
    return add(low, gap if (gap := add(k, -low)) == ZERO else assumed(gap))


def _with_ends(
    k: Factored, support: Support, first: Factored, between: Factored, last: Factored | None = None
) -> Factored:
    read, (finite_low, finite_high) = Reader({}), bounded(support)
    if finite_high and last is not None:
        between = choice(add(read(support[1]), -ONE / 2), k, last, between)
    return choice(k, add(read(support[0]), ONE / 2), first, between) if finite_low else between


def _term(formula: Expr, index: Expr, k: Factored, support: Support) -> Factored:
    """A positive term of a sum."""
    low, formula = support[0], formula.replace(sp.zeta, _zeta_series)
    if not bounded(support)[0]:
        return assumed(Reader({index: k}, _read_sum)(formula))
    first = assumed(Reader({}, _read_sum)(formula.xreplace({index: low})))
    if k == Reader({})(low):
        return first
    later = sp.piecewise_fold(_with_betas(formula, index, low))
    return _with_ends(
        k, support, first, settled(assumed(Reader({index: _inside(k, support)}, _read_sum)(later)))
    )


def _zeta_series(power: Expr, start: Expr = sp.S.One) -> Expr:
    k = sp.Symbol("k_zeta", integer=True, nonnegative=True)
    return sp.Sum((k + start) ** -power, (k, 0, sp.oo))


def _with_betas(formula: Expr, index: Expr, low: Expr) -> Expr:
    """gamma(k + a) / gamma(k + b) by beta functions, whose logarithms do not cancel for a large k."""

    def paired(product: Expr) -> Expr:
        shifts = {
            factor: (shift, 1 if base is factor else factor.exp)
            for factor in product.args
            if isinstance(base := factor.as_base_exp()[0], sp.gamma)
            and not (shift := base.args[0] - index + low).has(index)
            and shift.is_positive
        }
        above, below = ([f for f, (_, order) in shifts.items() if order == sign] for sign in (1, -1))
        for top, bottom in zip(above, below, strict=False):
            a, b, k = shifts[top][0], shifts[bottom][0], index - low
            ratio = sp.beta(k, b, evaluate=False) / sp.beta(k, a, evaluate=False) * sp.gamma(a) / sp.gamma(b)
            product = product / top / bottom * ratio
        return product

    plain = formula.replace(sp.factorial, lambda k: sp.gamma(k + 1))
    return plain.replace(lambda node: node.is_Mul, paired)


def _read_sum(node: Expr) -> Factored:
    index, low, high = node.limits[0]
    if not isinstance(node, sp.Sum) or node.limits[1:] or x in node.free_symbols or not low.is_finite:
        raise NoRule(
            "there is no numerical rule for a sum or an integral in a mass, but for a normalising sum"
        )
    term = _term(node.function, index, POSITION, (low, high))
    return numerical("log_lattice_sum", term, *map(Reader({}), (low, high)))


def _summed(mass: Factored, term: Factored, k: Factored, support: Support) -> FactoredLaw:
    return law_from_odds(numerical("log_lattice_odds", term, k, *map(Reader({}), support)), mass)


@singledispatch
def _root_law(root: Root[Model], k: Factored) -> FactoredLaw:
    mass = _term(root.pdf, x, k, root.support)
    if any(x in node.free_symbols for node in root.cdf.atoms(sp.Sum)):
        return _summed(mass, _term(root.pdf, x, POSITION, root.support), k, root.support)
    cdf, sf = tails_of(root, Reader({x: k}, _read_sum))
    return law_from_odds(assumed(cdf) / assumed(sf), mass)


_from_formulas = _root_law.dispatch(object)


@_root_law.register(Discretised)
def _discretised(root: Discretised[Model], k: Factored) -> FactoredLaw:
    (part,) = root.parts
    last = Location.of(add(k, ONE), part.support)
    law = law_of(part, last)
    if bounded(root.support)[0] and k == Reader({})(root.support[0]):
        return law_from_odds(law.cdf / law.sf, law.cdf)
    first = Location.of(k, part.support)
    mass = _with_ends(k, root.support, law.cdf, roots.between(part, first, last, ONE), law_of(part, first).sf)
    return FactoredLaw(law.cdf, law.sf, mass, mass, mass)


@_root_law.register(MixedPoisson)
def _mixed_poisson(root: MixedPoisson[Model], k: Factored) -> FactoredLaw:
    if not root.pdf.has(sp.Integral):
        return _from_formulas(root, k)
    (part,), shape = root.parts, assumed(add(COUNT, ONE))
    at, stretch = along(part.support)
    mean, density = assumed(at.point(part.support)), law_of(part, at).pdf * stretch
    above, below = odds_pair(atom("gamma_odds", shape, mean) ** 1)
    # The integrand is narrow where the mean is near the count.
    peak = logarithm(assumed(add(k, ONE))) if part.support == (0, sp.oo) else ZERO
    chances = power(mean, COUNT) * exp(-mean) / atom("gamma", shape) ** 1, below, above
    mass, cdf, sf = (numerical("log_whole_integral", chance * density, peak, k) for chance in chances)
    return law_from_odds(cdf / sf, mass)


@_root_law.register(ZeroInflated)
def _zero_inflated(root: ZeroInflated[Model], k: Factored) -> FactoredLaw:
    (part,) = root.parts
    share, rest = (assumed(Reader({})(each)) for each in (root.share, 1 - root.share))
    if part.support[0] == 0:
        law = lattice_law(part, k)
        cdf = summed([share, rest * law.cdf])
        return law_from_odds(cdf / (rest * law.sf), _with_ends(k, root.support, cdf, rest * law.pdf))
    if part.support[0] != 1:
        return _from_formulas(root, k)
    law = lattice_law(part, _inside(k, part.support))
    odds = _with_ends(k, root.support, share / rest, summed([share, rest * law.cdf]) / (rest * law.sf))
    return law_from_odds(odds, _with_ends(k, root.support, share, rest * law.pdf))


@_root_law.register(Mixture)
def _mixed(root: Mixture[Model], k: Factored) -> FactoredLaw:
    if any(part.support != root.support for part in root.parts):
        return _from_formulas(root, k)
    return roots.mixed(root.weights, [lattice_law(part, k) for part in root.parts])


@_root_law.register(SeriesSystem)
@_root_law.register(ParallelSystem)
def _system(root: Root[Model], k: Factored) -> FactoredLaw:
    if any(part.support != root.support for part in root.parts):
        return _from_formulas(root, k)
    a, b = (lattice_law(part, k) for part in root.parts)
    if isinstance(root, SeriesSystem):
        mass = summed([named(a.pdf * b.sf), named(b.pdf * a.sf), named(a.pdf * b.pdf)])
        return law_from_odds(summed([named(a.cdf), named(b.cdf * a.sf)]) / (a.sf * b.sf), mass)
    before = lattice_law(root.parts[0], _inside(add(k, -ONE), root.support))
    mass = _with_ends(
        k, root.support, a.cdf * b.cdf, summed([named(a.pdf * b.cdf), named(b.pdf * before.cdf)])
    )
    return law_from_odds(a.cdf * b.cdf / summed([named(a.sf), named(b.sf * a.cdf)]), mass)


@_root_law.register(Transformed)
def _shifted(root: Transformed[Model], k: Factored) -> FactoredLaw:
    if not root.rising:
        return _from_formulas(root, k)
    return lattice_law(root.parts[0], _inside(Reader({x: k})(root.backward), root.parts[0].support))


@_root_law.register(Truncated)
def _truncated(root: Truncated[Model], k: Factored) -> FactoredLaw:
    (part,), (low, high), read = root.parts, root.support, Reader({})
    if any(end.has(sp.Min, sp.Max, sp.Piecewise) for end in (low, high)):
        return _from_formulas(root, k)

    def between(first: FactoredLaw, last: FactoredLaw) -> Factored:
        # With no room, it is always the difference of the tails.
        return roots.interval(ONE, ZERO, ONE, ZERO, first, last)

    law = lattice_law(part, _inside(k, part.support))
    below, above, kept = law.cdf, law.sf, ONE
    if root.cuts[0]:
        first = lattice_law(part, read(low - 1))
        below, kept = _with_ends(k, root.support, law.pdf, between(first, law)), first.sf
    if root.cuts[1]:
        last = lattice_law(part, read(high))
        above, kept = between(law, last), between(first, last) if root.cuts[0] else last.cdf
    return law_from_odds(below / above, law.pdf / kept)
