"""The last rewrites of a product, across the whole stack of generators.

Two things still cancel once each generator is in normal form. Far in a tail the density of one step holds
a huge logarithm that the next step takes away again; `without_huge_logs` removes such pairs symbolically. And
a parameter may cancel against a function that vanishes with it, as in (1 - exp(-a*G))/a; `unsealed` removes
those.
"""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

from lawsmith.codegen.stable.algebra import add
from lawsmith.codegen.stable.polynomials import is_unit
from lawsmith.codegen.stable.products import (
    CACHED,
    ONE,
    Atom,
    Factored,
    atom,
    exponential,
    flip,
    log1p,
    multiplied,
    summed,
)

#: Atoms whose logarithm can be far larger than that of any double.
_HUGE = ("exp", "flip", "log1p", "sum", "gamma_odds", "beta_odds", "normal_odds")
#: How many first arguments are shapes. A whole number among them stays exact if it is not taken in logs.
_SHAPES = {"gamma": 1, "beta": 2, "gamma_odds": 1, "beta_odds": 2}


@lru_cache(maxsize=CACHED)
def unsealed(p: Factored, logs: bool) -> Factored:
    """The product with every named part written out; with `logs`, in the form that suits log space."""
    factors = (_unsealed_power(part, count, logs) for part, count in p.factors)
    return _regular(multiplied(factors) * p.coefficient)


def _unsealed_power(part: Atom, count: Fraction, logs: bool) -> Factored:
    args = [unsealed(arg, logs and i >= _SHAPES.get(part.kind, 0)) for i, arg in enumerate(part.args)]
    if part.kind == "named":
        whole = args[0]
    elif part.kind == "exp":
        whole = exponential(args[0])
    elif part.kind == "flip":
        whole = flip(args[0])
    elif logs and part.kind == "sum" and part.varies and all(arg.sign > 0 for arg in args):
        whole = _positive_sum(args)
    elif args:
        whole = atom(part.kind, *args, label=part.label, positive=part.positive) ** 1
    else:
        whole = part**1
    if count.denominator != 1 and (
        whole.coefficient != 1 or not all(inner.positive for inner in whole.atoms)
    ):
        whole = atom("assumed", whole) ** 1
    return whole**count


def _positive_sum(terms: list[Factored]) -> Factored:
    fixed = summed(term for term in terms if not term.varies)
    rest = summed(term for term in terms if term.varies)
    return fixed * exponential(log1p(rest / fixed)) if fixed.coefficient else rest


def _regular(p: Factored) -> Factored:
    """Cancel each parameter that divides a function which vanishes with it."""
    for param in sorted(part for part in p.inside if part.kind == "param" and part.bounds[0] == 0):
        if _order(p, param) == 0:
            while (simpler := _taken_out(p, param)) != p:
                p = simpler
    return _through_zero(p)


def _through_zero(p: Factored) -> Factored:
    """The same for log(1 + c z) / c and (1 + 1/c) log(1 + c z), where the parameter c has either sign."""
    for part in [part for part, count in p.factors if part.kind == "log" and count == 1]:
        gap = add(part.arg, -ONE, effort=0)
        for param in (inner for inner in gap.atoms if inner.kind == "param" and not inner.positive):
            joined = p * gap * atom("log1prel", gap, part.arg) ** 1 / part**1
            for total in (inner for inner, count in p.factors if inner.kind == "sum" and count == 1):
                if any(term.power_of(param) < 0 for term in total.args):
                    joined *= summed(term * param**1 for term in total.args) / (total**1 * param**1)
            if joined.power_of(param) <= 0 < gap.power_of(param):
                return joined
    return p


@lru_cache(maxsize=CACHED)
def _order(p: Factored, param: Atom) -> Fraction | None:
    """The k for which p is param**k times a smooth function that is not 0 at param = 0, if there is one."""
    total = Fraction(0)
    for part, count in p.factors:
        if part == param:
            total += count
        elif param in part.inside:
            inner = _vanishing(part)
            orders = [_order(arg, param) for arg in ([inner] if inner else part.args)]
            if any(order is None or order < 0 for order in orders):
                return None
            least = min(order or Fraction(0) for order in orders)
            if inner or part.kind == "sum":
                total += least * (-count if part.kind == "exp" else count)
            elif any(orders) and part.kind not in ("exp", "exprel", "log1prel"):
                return None
    return total


def _vanishing(part: Atom) -> Factored | None:
    """z, if the atom is log1p(z) or the reciprocal of 1 - exp(-z)."""
    if part.kind == "exp" and (inner := part.arg.only("flip")):
        return inner.arg
    return part.arg if part.kind == "log1p" else None


def _taken_out(p: Factored, param: Atom) -> Factored:
    factors = [(part, count, z) for part, count in p.factors if (z := _vanishing(part)) and _order(z, param)]
    if not all(z.coefficient == 1 or count.denominator == 1 for _, count, z in factors):
        return p
    # The new atoms take the value of z, not its logarithm, so that value must stay within range.
    growing = (
        inner.kind == "exp" and inner.varies and not (is_unit(inner) and own < 0) and not _moderate(inner)
        for _, _, z in factors
        for inner, own in z.factors
    )
    if any(growing):
        return p
    for part, count, z in factors:
        if part.kind == "exp":
            p *= (z * atom("exprel", -z) ** 1 * part**1) ** -count
        else:
            p *= (z * atom("log1prel", z) ** 1 / part**1) ** count
    return p


def _moderate(part: Atom) -> bool:
    """Whether an exp atom is 1 + c*p for a probability p."""
    inner = part.arg.only("log1p")
    return inner is not None and all(
        is_unit(factor) and count < 0 for factor, count in inner.arg.factors if factor.varies
    )


def _huge_logs(p: Factored) -> int:
    return sum(part.varies and part.kind in _HUGE for part in p.atoms)


@lru_cache(maxsize=CACHED)
def without_huge_logs(p: Factored) -> Factored:
    """An equal product with as few factors as possible whose logarithms can be huge."""
    if _huge_logs(p) < 2:
        return p
    return min(_balanced(p), _balanced(_decomposed(p)), key=_huge_logs)


def _decomposed(p: Factored) -> Factored:
    """Write each function that is asymptotically its own argument as that argument times a mild ratio."""
    done: set[Atom] = set()
    while pending := [part for part in p.atoms if part.varies and part not in done]:
        part = pending[-1]
        done.add(part)
        count = p.power_of(part)
        if count.denominator != 1:
            continue
        if part.kind == "exp" and (z := _vanishing(part)):
            p *= (z * atom("flip_ratio", z) ** 1 * part**1) ** -count
        elif part.kind == "flip":
            z = part.arg
            p *= (
                exponential(-z) / (atom("flip_slope", z) ** 1 * atom("flip_ratio", z) ** 1 * part**1)
            ) ** count
        elif part.kind == "log1p":
            share = exponential(-log1p(part.arg**-1))
            p *= (share / (atom("log1p_slope", part.arg) ** 1 * part**1)) ** count
    return p


def _balanced(p: Factored) -> Factored:
    """Use 1 + v = v*(1 + 1/v) wherever that leaves fewer factors with huge logarithms."""
    for part in reversed(list(p.atoms)):
        inner = part.arg.only("log1p") if part.kind == "exp" and part.varies else None
        count = p.power_of(part)
        if inner and count and count.denominator == 1:
            v = inner.arg
            turned = p * (v * exponential(log1p(v**-1)) / part**1) ** count
            if _huge_logs(turned) < _huge_logs(p):
                p = turned
            elif _huge_logs(deeper := _decomposed(turned)) < _huge_logs(p):
                p = deeper
    return p
