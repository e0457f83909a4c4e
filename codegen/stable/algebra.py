"""Arithmetic on products, which rewrites each difference as a product wherever it can.

`add` does the work. It factors the sum as a polynomial, and then tries on each factor of mixed signs:

1. 1 - exp(-z) is exp(-flip(z)).
2. A polynomial in quantities of known range, such as G, exp(-z) or a parameter in (0, 1), is written in a
   basis that is positive on that range: 1 - rho + rho*G becomes (1 - rho) + rho*G, and 1 - G*(2 - G) becomes
   (1 - G)**2.
3. A difference of logarithms is log1p of the difference, and one of exponentials is expm1 of the difference.
4. 1 - exp(-z)*(1 + z + ...) is an incomplete gamma function.

Every rule is an identity, so a sum that none of them resolves is still right; it may just lose digits.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache, partial

import sympy as sp

from lawsmith.codegen.stable import polynomials
from lawsmith.codegen.stable.polynomials import Terms, is_unit
from lawsmith.codegen.stable.products import (
    CACHED,
    ONE,
    ZERO,
    Atom,
    Factored,
    atom,
    collected,
    exponential,
    flip,
    log1p,
    logarithm,
    multiplied,
    odds_pair,
    shared_sign,
    spread,
    summed,
)

#: How deeply rules 3 and 4 may call on each other.
_EFFORT = 3
#: How many layers of inner sums may be multiplied out.
_EXPANSIONS = 4
#: Rules 2 and 4 are searches, which are kept to small polynomials.
_SEARCHED_TERMS, _SEARCHED_VARIABLES, _SEARCHED_DEGREE = 40, 5, 8


def add(*terms: Factored, effort: int = _EFFORT) -> Factored:
    return _added(collected(terms), effort)


def exp(z: Factored) -> Factored:
    factors = []
    for term in spread(z):
        inner = term.only("log1p")
        if inner and (base := add(ONE, inner.arg, effort=0)).sign > 0:
            factors.append(_rational_power(base, term.coefficient))
        else:
            factors.append(exponential(term))
    return multiplied(factors)


def log(p: Factored) -> Factored:
    """The logarithm of a quantity that is positive wherever it is used."""
    return add(*log_terms(p))


def power(base: Factored, exponent: Factored) -> Factored:
    if not exponent.factors:
        return _rational_power(base, exponent.coefficient)
    return multiplied(exp(exponent * term) for term in log_terms(base))


def complement(z: Factored) -> Factored:
    """1 - exp(-z) for a positive z."""
    return exp(-flip(z))


def assumed(p: Factored) -> Factored:
    """A quantity that is known to be positive, though its form may not show it."""
    if p.sign <= 0:
        p = settled(p)
    signed, rest = p.split(lambda part: not part.positive)
    if not signed.factors and signed.coefficient > 0:
        return p
    size = abs(signed.coefficient)
    return atom("assumed", signed / size) ** 1 * rest * size


def cancellations(p: Factored, known: Iterable[Atom] = ()) -> int:
    """How many sums of mixed sign, other than simple ones of parameters, a product holds."""
    return sum(
        part.kind == "sum" and not part.positive and (part.varies or not part.plain)
        for part in p.inside.difference(known)
    )


def _rational_power(base: Factored, exponent: Fraction) -> Factored:
    if exponent.denominator == 1:
        return base**exponent
    base = assumed(base)
    numbers = (exponential(term * exponent) for term in _number_logs(base.coefficient))
    return multiplied(numbers) * base.monic**exponent


def _number_logs(number: Fraction) -> list[Factored]:
    return [
        logarithm(ONE * int(prime)) * (int(count) * side)
        for whole, side in ((number.numerator, 1), (number.denominator, -1))
        for prime, count in sorted(sp.factorint(whole, limit=100, use_rho=False, use_pm1=False).items())
    ]


@lru_cache(maxsize=CACHED)
def log_terms(p: Factored) -> Terms:
    """Terms that add up to log(p), of one sign where that can be arranged."""
    p = assumed(p)
    terms = _number_logs(p.coefficient)
    for part, count in p.factors:
        whole = part**1
        if part.kind == "exp":
            terms.append(part.arg * count)
        elif part.kind == "number":
            terms.append(logarithm(ONE * Fraction(part.label)) * count)
        else:
            bounded = part.kind == "sum" or (part.kind == "param" and part.bounds != (Fraction(0), None))
            terms.append(((_near_one(whole) if bounded else None) or logarithm(whole)) * count)
    if not shared_sign(terms) and any(part.kind == "sum" for part in p.atoms):
        exponentials, rest = p.monic.split(lambda part: part.kind == "exp")
        if joined := _near_one(p):
            return (joined,)
        if exponentials.factors and (joined := _near_one(rest * p.coefficient)):
            return (joined, *log_terms(exponentials))
    return collected(terms)


def _near_one(p: Factored) -> Factored | None:
    """log(p) through log1p, if p evidently stays on one side of 1."""
    gap = add(p, -ONE, effort=0)
    if gap.sign and not cancellations(gap, p.inside):
        return log1p(gap) if gap.sign > 0 else -log1p(-gap / p)
    return None


def settled(p: Factored) -> Factored:
    """A finished product, in the form that is best to compute.

    A factor log(1 + z) whose sign rests on a parameter becomes z*log1prel(z), and exponents with the same
    coefficient, such as a*S - a, are added up.
    """
    for part, count in p.factors:
        if part.kind == "log" and part.arg.factors:
            gap = add(part.arg, -ONE, effort=0)
            cancels = any(p.power_of(inner) for inner in gap.atoms)
            if not cancellations(gap, part.inside) and (cancels or part.arg.only("param") is None):
                p *= (gap * atom("log1prel", gap, part.arg) ** 1 / part**1) ** count
    groups: dict[Factored, list[Factored]] = {}
    for part, count in p.factors:
        if part.kind == "exp":
            scale, _ = part.arg.split(lambda inner: inner.plain and not inner.varies)
            groups.setdefault(scale, []).append(part.arg * count)
    for scale, terms in groups.items():
        if scale.factors and len(terms) > 1 and not shared_sign(terms):
            total = add(*terms)
            if len(spread(total)) < len(terms) and not cancellations(total, p.inside):
                p *= exponential(total) / multiplied(map(exponential, terms))
    return p


@lru_cache(maxsize=CACHED)
def _added(terms: Terms, effort: int) -> Factored:
    if len(terms) < 2:
        return summed(terms)
    known = frozenset[Atom]().union(*(term.inside for term in terms))
    if effort and len(terms) == 2 and _high_powers(terms):
        direct = _difference_of_exponentials(terms, effort)
        if direct is not None and not cancellations(direct, known):
            return direct
    found: list[tuple[int, int, int, Factored]] = []
    for rules in sorted({0, effort}):
        for common, rest in _expansions(terms):
            result = common * _resolved(rest, rules)
            if not cancellations(result, known):
                return result
            found.append((cancellations(result, known), -rules, len(found), result))
    return summed(terms) if shared_sign(terms) or all(term.plain for term in terms) else min(found)[-1]


def _high_powers(terms: Terms) -> bool:
    """Whether multiplying out would make a long polynomial, as in (1 + z)**5 - 1."""
    return any(part.kind == "sum" and abs(count) > 2 for part, count in (terms[0] / terms[1]).factors)


def _expansions(terms: Terms) -> Iterator[tuple[Factored, Terms]]:
    """The sum with more and more of its inner structure multiplied out."""
    common = ONE
    for level in range(_EXPANSIONS + 1):
        before = polynomials.cleared(terms)[1]
        present = {part for term in before for part in term.atoms}
        factor, terms = polynomials.expanded(terms, partial(_relation, present, level > 0))
        common *= factor
        if level and terms == before:
            return
        yield common, terms
        if not terms:
            return


def _relation(present: set[Atom], deep: bool, part: Atom) -> Sequence[Factored] | None:
    if part.kind in ("sum", "assumed") and (deep or (part.plain and not part.varies)):
        return part.args
    if part.kind == "exp" and (inner := part.arg.only("flip")):
        other = exp(-inner.arg)
        if deep or not present.isdisjoint(other.atoms):
            return ONE, -other
    if deep and part.kind == "exprel":
        return exp(part.arg) / part.arg, -(part.arg**-1)
    if deep and part.kind == "log1prel" and part.args[1:]:
        return (logarithm(part.args[1]) / part.arg,)
    return None


@lru_cache(maxsize=CACHED)
def _resolved(terms: Terms, effort: int) -> Factored:
    if len(terms) < 2:
        return summed(terms)
    common, factors = polynomials.factored(terms)
    return common * multiplied(_irreducible(factor, effort) ** count for factor, count in factors)


def _irreducible(terms: Terms, effort: int) -> Factored:
    if len(terms) < 2 or shared_sign(terms):
        return summed(terms)
    common, terms = polynomials.cleared(terms)
    known = frozenset[Atom]().union(*(term.inside for term in terms))
    cancelling = []
    for rule in (
        _one_minus_unit,
        _positive_basis,
        _poisson_tail,
        _difference_of_logs,
        _difference_of_exponentials,
    ):
        if (result := rule(terms, effort)) is not None:
            if not cancellations(result, known):
                return common * result
            cancelling.append(result)
    return common * (cancelling[-1] if cancelling else summed(terms))


def _one_minus_unit(terms: Terms, effort: int) -> Factored | None:
    if len(terms) == 2:
        for first, second in (terms, terms[::-1]):
            ratio = -second / first
            if ratio.coefficient == 1 and all(is_unit(part) and count < 0 for part, count in ratio.factors):
                return first * complement(
                    add(*(part.arg * -count for part, count in ratio.factors), effort=0)
                )
    return None


def _positive_basis(terms: Terms, effort: int) -> Factored | None:
    ranged = {
        part: step
        for part, step in polynomials.variables(terms).items()
        if is_unit(part) or (step == 1 and part.bounds not in ((None, None), (0, None)))
    }
    if len(terms) > _SEARCHED_TERMS or len(ranged) > _SEARCHED_VARIABLES:
        return None
    found = []
    for part, step in ranged.items():
        rows = polynomials.by_power(terms, part, step)
        if is_unit(part):
            ends = part**step, complement(part.arg * -step)
            forms = polynomials.rebased(rows, (Fraction(0), Fraction(1)), ends)
        else:
            forms = polynomials.rebased(rows, part.bounds, polynomials.gaps(part))
        for form in forms if len(rows) <= _SEARCHED_DEGREE + 1 else ():
            parts: list[Factored] = []
            for basis, coefficient in form:
                parts.append(basis * _resolved(coefficient, max(effort - 1, 0)))
                if not shared_sign(parts):
                    break
            else:
                found.append(summed(parts))
    return min(found, key=_size, default=None)


def _size(p: Factored) -> tuple[int, int]:
    sums = [part for part in p.inside if part.kind == "sum" and part.varies]
    return sum(len(part.args) for part in sums), sum(part.varies for part in p.inside)


def _poisson_tail(terms: Terms, effort: int) -> Factored | None:
    """Write 1 as exp(-z)*(1 + z + ... + z**m/m!) + P(m + 1, z), which takes the first m orders out."""
    for part, step in polynomials.variables(terms).items():
        if effort and is_unit(part) and part.varies and len(terms) > 2:
            constant, *rows = polynomials.by_power(terms, part, step)
            z, scale = part.arg * -step, add(*constant, effort=0)
            shares = any(inner.varies and inner in z.inside for term in rows[0] for inner in term.atoms)
            if len(rows) != 1 or not scale.sign or not shares:
                continue
            rest = list(rows[0])
            for order in range(_SEARCHED_DEGREE + 1):
                rest += [term * z**order / math.factorial(order) for term in constant]
                remainder = add(*rest, effort=0)
                if remainder == ZERO or remainder.sign == scale.sign:
                    tail, _ = odds_pair(atom("gamma_odds", ONE * (order + 1), z) ** 1)
                    return summed([scale * (tail if order else complement(z)), remainder * part**step])
    return None


def _difference_of_logs(terms: Terms, effort: int) -> Factored | None:
    if not effort or not any(term.only("log", "log1p") for term in terms):
        return None
    ratio = multiplied(map(exp, terms))
    if joined := _near_one(ratio):
        return joined
    # The sign may rest on a parameter, which `settled` will take out.
    gap = add(ratio, -ONE, effort=0)
    return logarithm(ratio) if ratio.coefficient == 1 and not cancellations(gap, ratio.inside) else None


def _difference_of_exponentials(terms: Terms, effort: int) -> Factored | None:
    if not effort or not all(term.sign for term in terms) or shared_sign(terms):
        return None
    if not (_high_powers(terms) or any(part.kind == "exp" for term in terms for part in term.atoms)):
        return None
    gain = _resolved(tuple(term for term in terms if term.sign > 0), 0)
    loss = -_resolved(tuple(term for term in terms if term.sign < 0), 0)
    z = settled(add(*log_terms(gain / loss), effort=effort - 1))
    if z.sign:
        return gain * complement(z) if z.sign > 0 else -loss * complement(-z)
    return loss * z * atom("exprel", z) ** 1
