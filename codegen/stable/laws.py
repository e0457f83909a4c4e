"""A model's cdf, survival function, density, hazard and quantile as products.

After each generator the law is held as one positive quantity z, with exp(-z) for one tail and
exp(-flip(z)) for the other. log z is then a coordinate in which both tails keep all their digits.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import sympy as sp

from lawsmith.codegen.stable.algebra import add, assumed, cancellations, complement, exp, settled
from lawsmith.codegen.stable.from_sympy import NoRule, Reader
from lawsmith.codegen.stable.products import (
    ONE,
    ZERO,
    Factored,
    atom,
    exponential,
    flip,
    logarithm,
    named,
    odds_pair,
    summed,
)
from lawsmith.derivations.laws.calculus import joined_powers
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.parts import Root, Step
from lawsmith.derivations.laws.symbols import Expr, G, u, x

#: The inputs: x itself on the real line, and otherwise its distances from the ends of the support.
X = atom("variable", label="x", positive=False) ** 1
ABOVE = atom("variable", label="above") ** 1
BELOW = atom("variable", label="below") ** 1
#: The input of the quantile function, -log(sf).
CUMULATIVE = atom("variable", label="cumulative") ** 1
#: The variable of integration, on a scale that makes the support the whole line.
POSITION = atom("variable", label="s", positive=False) ** 1
_KINKS = (sp.Abs, sp.sign, sp.Min, sp.Max, sp.Heaviside)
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


def bounded(support: tuple[Expr, Expr]) -> tuple[bool, bool]:
    """Whether each end of the support is finite for all parameters."""
    low, high = (not end.has(sp.oo, -sp.oo, sp.Piecewise) for end in support)
    return low, high


def law_of(model: Model) -> FactoredLaw:
    law = _root_law(model.root)
    for step in model.stack:
        read = Reader({G: law.cdf})
        cdf, sf = _tails(step, read)
        if _needs_quadrature(step, cdf, sf):
            share, rest = odds_pair(exp(POSITION))
            integrand = settled(Reader({G: share})(step.slope)) * share * rest
            odds = _integral(
                "log_mended_odds", integrand, logarithm(law.cdf / law.sf), assumed(cdf), assumed(sf)
            )
            law = _law_from_odds(odds, settled(read(step.slope)) * law.carried)
        else:
            law = _law(cdf, sf, read(sp.piecewise_fold(step.slope)), law.carried)
    return law


def _position(support: tuple[Expr, Expr]) -> Factored:
    """x, in terms of quantities whose range is known."""
    read, (low, high) = Reader({}), support
    match bounded(support):
        case True, True:
            return add(read(low), assumed(read(high - low)) * odds_pair(ABOVE / BELOW)[0])
        case True, False:
            return add(read(low), ABOVE)
        case False, True:
            return add(read(high), -BELOW)
    return X


def _root_law(root: Root[Model]) -> FactoredLaw:
    if root.parts:
        parts = [law_of(part) for part in root.parts if part.cdf.has(x)]
        z = named(summed(_minus_log(part.sf) for part in parts))
        hazard = summed(named(part.hazard) for part in parts)
        pdf = hazard * exponential(-z)
        return FactoredLaw(exponential(-flip(z)), exponential(-z), pdf, hazard, pdf)
    read = Reader({x: _position(root.support)}, partial(_read_integral, root.support))
    # A cdf that is an integral of the density would leave the upper tail to a subtraction.
    if not (root.given == "pdf" and root.cdf.has(sp.Integral)):
        try:
            cdf, sf = _tails(root, read)
        except NoRule:
            if root.given == "hazard":
                hazard = joined_powers(root.pdf / root.sf)
                z = _integral("log_lower_integral", *_substituted(hazard, x, root.support))
                return _law(complement(z), exp(-z), read(hazard) * exp(-z), ONE)
        else:
            pdf = read(sp.piecewise_fold(root.pdf))
            if not _needs_quadrature(root, cdf, sf):
                return _law(cdf, sf, pdf, ONE)
            given = (*_substituted(root.pdf, x, root.support), assumed(cdf), assumed(sf))
            return _law_from_odds(_integral("log_mended_odds", *given), settled(pdf))
    pdf = settled(read(sp.piecewise_fold(root.pdf)))
    return _law_from_odds(_integral("log_integral_odds", *_substituted(root.pdf, x, root.support)), pdf)


def _integral(routine: str, *args: Factored) -> Factored:
    return atom("integral", *args, label=routine) ** 1


def _substituted(integrand: Expr, variable: Expr, support: tuple[Expr, Expr]) -> tuple[Factored, Factored]:
    """An integrand over the support as one over the whole line, in POSITION; and the position of x."""
    # Derivatives taken under the integral sign would miss the motion of a joint.
    joints = [*integrand.atoms(*_KINKS), *(c for p in integrand.atoms(sp.Piecewise) for _, c in p.args)]
    if any(joint.has(variable) and joint.free_symbols - {variable} for joint in joints):
        raise NoRule("there is no rule for an integral whose pieces meet at a parameter; give the cdf")
    if any(end.has(sp.Piecewise) for end in support):
        raise NoRule("there is no numerical rule for an integral over a support given in pieces")
    read, (low, high), grown = Reader({}), support, exp(POSITION)
    match bounded(support):
        case True, True:
            width, (share, rest) = assumed(read(high - low)), odds_pair(grown)
            point, stretch, position = (
                add(read(low), width * share),
                width * share * rest,
                logarithm(ABOVE / BELOW),
            )
        case True, False:
            point, stretch, position = add(read(low), grown), grown, logarithm(ABOVE)
        case False, True:
            point, stretch, position = add(read(high), -(grown**-1)), grown**-1, -logarithm(BELOW)
        case _:
            point, position = (
                atom("call", z, label=f, positive=False) ** 1 for f, z in (("sinh", POSITION), ("asinh", X))
            )
            stretch = summed([grown, grown**-1]) / 2
    inner = Reader({variable: point}, partial(_read_integral, support))
    return settled(inner(sp.piecewise_fold(integrand))) * stretch, position


def _read_integral(support: tuple[Expr, Expr], integral: Expr) -> Factored:
    """The integral of a positive function from an end of the support to x, or over all of it."""
    low, high = support
    routines = {
        (low, x): "log_lower_integral",
        (x, high): "log_upper_integral",
        (low, high): "log_whole_integral",
    }
    variable, *ends = integral.limits[0]
    if integral.limits[1:] or tuple(ends) not in routines or x in integral.function.free_symbols - {variable}:
        raise NoRule("there is no numerical rule for an integral, unless it runs over the support or up to x")
    integrand, position = _substituted(integral.function, variable, support)
    return _integral(routines[ends[0], ends[1]], integrand, position if x in ends else ZERO)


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
    return (_cancels(cdf) or _cancels(sf)) and not part.cdf.has(sp.Piecewise, sp.Integral, *_KINKS)


def _law_from_odds(odds: Factored, pdf: Factored) -> FactoredLaw:
    cdf, sf = odds_pair(named(odds))
    return FactoredLaw(cdf, sf, pdf, pdf / sf, pdf)


def _minus_log(tail: Factored) -> Factored:
    ((part, count),) = tail.factors
    return part.arg * -count


def _tail(form: Expr, read: Reader) -> Factored:
    """1 - A/B is read as (B - A)/B first, where the terms that cancel still stand side by side."""
    if form.is_Add and len(form.args) == 2 and 1 in form.args:
        top, bottom = sp.fraction(1 - form)
        if bottom.is_Add and top.is_Add and not _cancels(joined := read(bottom - top) / read(bottom)):
            return joined
    return read(form)


def _tails(part: Root[Model] | Step, read: Reader) -> tuple[Factored, Factored]:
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
            z = settled(_minus_log(tail))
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
    if model.root.parts or model.root.cdf.has(sp.Integral, sp.Piecewise):
        return None
    try:
        for step in reversed(model.stack):
            cdf = Reader({u: level})(step.inverse)
            level = _named_tails(cdf, add(ONE, -cdf))[0]
        quantile = settled(Reader({u: level})(model.root.quantile))
    except NoRule:
        return None
    return None if any(part.kind in ("call", "lower_omega") for part in quantile.inside) else quantile
