"""A model's cdf, survival function, density, hazard and quantile as products.

After each generator the law is held as one positive quantity z, with exp(-z) for one tail and
exp(-flip(z)) for the other. log z is then a coordinate in which both tails keep all their digits.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import singledispatch

import sympy as sp

from lawsmith.codegen.stable.algebra import add, assumed, cancellations, complement, exp, settled
from lawsmith.codegen.stable.from_sympy import POSITION, NoRule, Reader, numerical
from lawsmith.codegen.stable.places import INPUT, Location, has_kinks, integrand_of
from lawsmith.codegen.stable.products import (
    ONE,
    Factored,
    atom,
    exponential,
    flip,
    logarithm,
    named,
    odds_pair,
)
from lawsmith.derivations.laws.calculus import joined_powers
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.parts import Root, Step
from lawsmith.derivations.laws.roots.systems import SeriesSystem
from lawsmith.derivations.laws.symbols import Expr, G, u, x

#: The input of the quantile function, -log(sf).
CUMULATIVE = atom("variable", label="cumulative") ** 1
#: Atoms that lose whatever digits their arguments have lost.
_INHERITING = ("sum", "assumed", "flip", "log1p", "log")


@dataclass(frozen=True)
class FactoredLaw:
    cdf: Factored
    sf: Factored
    pdf: Factored
    hazard: Factored
    #: The density with cdf*sf standing as a factor, which the next generator can then cancel.
    carried: Factored


def law_of(model: Model, at: Location = INPUT) -> FactoredLaw:
    """Of a continuous model."""
    return under(model.stack, root_law(model.root, at))


def under(stack: Sequence[Step], law: FactoredLaw) -> FactoredLaw:
    for step in stack:
        read = Reader({G: law.cdf})
        cdf, sf = tails_of(step, read)
        if _needs_quadrature(step, cdf, sf):
            share, rest = odds_pair(exp(POSITION))
            integrand = settled(Reader({G: share})(step.slope)) * share * rest
            odds = numerical(
                "log_mended_odds", integrand, logarithm(law.cdf / law.sf), assumed(cdf), assumed(sf)
            )
            law = law_from_odds(odds, settled(read(step.slope)) * law.carried)
        else:
            law = _law(cdf, sf, read(sp.piecewise_fold(step.slope)), law.carried)
    return law


@singledispatch
def root_law(root: Root[Model], at: Location) -> FactoredLaw:
    """From its formulas. `roots` has the rules for laws that are built of others."""
    read, support = at.reader(root.support), root.support

    def integral(routine: str, formula: Expr, *more: Factored) -> Factored:
        return numerical(routine, integrand_of(formula, x, support), at.position(support), *more)

    # A cdf that is an integral of the density would leave the upper tail to a subtraction.
    if root.defective or not (root.given == "pdf" and root.cdf.has(sp.Integral)):
        try:
            cdf, sf = tails_of(root, read)
        except NoRule:
            if root.given == "hazard":
                hazard = joined_powers(root.pdf / root.sf)
                z = integral("log_lower_integral", hazard)
                return _law(complement(z), exp(-z), read(hazard) * exp(-z), ONE)
            if root.defective:
                raise
        else:
            pdf = read(sp.piecewise_fold(root.pdf))
            if not _needs_quadrature(root, cdf, sf):
                return _law(cdf, sf, pdf, ONE)
            odds = integral("log_mended_odds", root.pdf, assumed(cdf), assumed(sf))
            return law_from_odds(odds, settled(pdf))
    # Odds do not feel a constant factor, which would be integrated anew at every node.
    varying = sp.Mul(*(f for f in sp.Mul.make_args(root.pdf) if f.has(x) or not f.has(sp.Integral)))
    return law_from_odds(integral("log_integral_odds", varying), settled(read(sp.piecewise_fold(root.pdf))))


def _cancels(p: Factored) -> bool:
    """Whether a probability rests on a difference, and so loses its digits where it is small."""
    for part in p.atoms:
        mixed = part.kind == "sum" and not part.positive and part.varies
        if mixed and not (part.plain and len(part.args) == 2):
            return True
        inner = part.arg.only("flip") if part.kind == "exp" else part
        if inner and inner.kind in _INHERITING and any(map(_cancels, inner.args)):
            return True
    return False


def _needs_quadrature(part: Root[Model] | Step, cdf: Factored, sf: Factored) -> bool:
    ends = sp.Tuple(*part.support) if isinstance(part, Root) else sp.S.Zero
    smooth = not (has_kinks(part.cdf) or part.cdf.has(sp.Integral) or ends.has(sp.Piecewise))
    return (_cancels(cdf) or _cancels(sf)) and smooth and not part.defective


def law_from_odds(odds: Factored, pdf: Factored) -> FactoredLaw:
    cdf, sf = odds_pair(named(odds))
    return FactoredLaw(cdf, sf, pdf, pdf / sf, pdf)


def minus_log(tail: Factored) -> Factored:
    ((part, count),) = tail.factors
    return part.arg * -count


def _tail(form: Expr, read: Reader) -> Factored:
    """1 - A/B is read as (B - A)/B first, where the terms that cancel still stand side by side."""
    if form.is_Add and len(form.args) == 2 and 1 in form.args:
        top, bottom = sp.fraction(1 - form)
        if bottom.is_Add and top.is_Add and not _cancels(joined := read(bottom - top) / read(bottom)):
            return joined
    return read(form)


def tails_of(part: Root[Model] | Step, read: Reader) -> tuple[Factored, Factored]:
    """The cdf and the survival function; each as it was typed, or from the other if that is cleaner."""
    forms = [sp.piecewise_fold(form) for form in (part.cdf, part.sf)]
    cdf, sf = (_tail(form, read) for form in forms)
    if cancellations(cdf) > cancellations(sf):
        cdf = min(cdf, add(ONE, -sf), key=cancellations)
    elif cancellations(sf) > cancellations(cdf):
        sf = min(sf, add(ONE, -cdf), key=cancellations)
    return cdf, sf


def _named_tails(cdf: Factored, sf: Factored) -> tuple[Factored, Factored, Factored | None]:
    """The two tails sealed; and, if one of them was exp(-z) already, its sealed form over its old one."""
    forms = []
    for upper, tail in enumerate((cdf, sf)):
        if tail.coefficient == 1 and len(tail.factors) == 1 and tail.factors[0][0].kind == "exp":
            z = settled(minus_log(tail))
            if z.coefficient == 1 and (inner := z.only("flip")):
                forms.append((0, not upper, inner.arg))
            elif z.sign > 0:
                forms.append((1, bool(upper), z))
    if not forms:
        return *odds_pair(named(_positive(cdf, sf))), None
    _, upper, z = min(forms, key=lambda form: form[0])
    direct, flipped = exponential(-named(z)), exponential(-flip(named(z)))
    return (flipped, direct, direct / sf) if upper else (direct, flipped, direct / cdf)


def _positive(cdf: Factored, sf: Factored) -> Factored:
    """The odds, with any factor whose sign is not evident marked as positive."""
    odds = settled(cdf / sf)
    return odds if odds.sign > 0 else assumed(cdf) / assumed(sf)


def _law(cdf: Factored, sf: Factored, slope: Factored, below: Factored) -> FactoredLaw:
    new_cdf, new_sf, sealing = _named_tails(cdf, sf)
    if sealing is not None:
        pdf = settled(slope * sealing) * below
        return FactoredLaw(new_cdf, new_sf, pdf, pdf / new_sf, pdf)
    carried = settled(slope / (cdf * sf)) * new_cdf * new_sf * below
    return FactoredLaw(new_cdf, new_sf, settled(slope) * below, settled(slope / sf) * below, carried)


def quantile_of(model: Model) -> Factored | None:
    """The quantile in terms of CUMULATIVE, if it has a closed form. Each value is checked when it is used."""
    level = exp(-flip(CUMULATIVE))
    if (
        model.is_discrete
        or isinstance(model.root, SeriesSystem)
        or model.root.cdf.has(sp.Integral, sp.Piecewise)
    ):
        return None
    try:
        for step in reversed(model.stack):
            cdf = Reader({u: level})(step.inverse)
            level = _named_tails(cdf, add(ONE, -cdf))[0]
        quantile = settled(Reader({u: level})(model.root.quantile))
    except NoRule:
        return None
    return (
        None
        if any(part.kind in ("call", "lower_omega", "integral") for part in quantile.inside)
        else quantile
    )
