"""How far a series must be added up before its first terms say anything about the rest.

Terms may change their formula at a late index, or rise to a second hump long after the first has died away.
"""

from __future__ import annotations

import math
from functools import lru_cache

import sympy as sp

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.verification.reference.features import switches
from lawsmith.verification.reference.sums.growth import Term, size_of
from lawsmith.verification.reference.sums.products import moving_parts

#: A change of formula is looked for up to 2 to this power.
_DOUBLINGS = 40
#: A hump of powers and factorials at k is about sqrt(k) wide, and shows for ten such widths on each side.
_WIDTHS_A_STEP = 4
#: A hump is looked for up to this index.
_LATEST_HUMP = 20_000
_PERIODIC = (sp.Mod, sp.floor, sp.ceiling, sp.frac, sp.sin, sp.cos, sp.tan, sp.Contains)


@lru_cache(maxsize=1024)
def switches_in(body: Expr, k: Expr) -> tuple[Expr, ...]:
    """The expressions at whose change of sign a term changes its formula, or an exponent turns."""
    found = []
    for part in moving_parts(body, k):
        found += switches(part)
        if isinstance(part, sp.KroneckerDelta):
            found.append(part.args[0] - part.args[1])
        if isinstance(part, sp.exp) or part.is_Pow:
            exponent = part.args[-1]
            found += [exponent.diff(k)] if exponent.is_polynomial(k) and exponent.diff(k).has(k) else []
    return tuple(gap for gap in dict.fromkeys(found) if gap.has(k) and not _is_erratic(gap, k))


def _is_erratic(gap: Expr, k: Expr) -> bool:
    """Whether its sign may keep changing, or is too costly to follow."""
    alternates = any(power.exp.has(k) and power.base.is_negative for power in gap.atoms(sp.Pow))
    periodic = any(node.has(k) for node in gap.atoms(*_PERIODIC))
    return alternates or periodic or bool(gap.has(sp.Sum, sp.Integral))


@lru_cache(maxsize=1024)
def comes_to_one_case(body: Expr, k: Expr) -> bool:
    """Whether each case distinction in a term is settled for good beyond its last switch."""
    return not any(_is_erratic(case.cond, k) for node in body.atoms(sp.Piecewise) for case in node.args)


def last_switch(gap: Term) -> int:
    """The first index from which `gap` keeps its sign."""

    def sign(k: int) -> int:
        value = gap(k).real
        return int(value > 0) - int(value < 0)

    final = sign(2**_DOUBLINGS)
    places = [0, *(2**power for power in range(_DOUBLINGS))]
    before = next((k for k in reversed(places) if sign(k) != final), None)
    if before is None:
        return 0
    after = max(1, 2 * before)
    while after - before > 1:
        middle = (before + after) // 2
        before, after = (before, middle) if sign(middle) == final else (middle, after)
    return after


@lru_cache(maxsize=1024)
def has_rival_parts(body: Expr, k: Expr) -> bool:
    """Whether a term adds up parts that may each have a hump of their own."""
    sums = (part for part in moving_parts(body, k) if part.is_Add and not part.is_rational_function(k))
    return any(sum(term.has(k) for term in part.args) > 1 for part in sums)


def last_hump(term: Term, bits: int) -> int:
    """An index beyond the last hump that follows a fall and counts for `bits` bits of the sum."""
    k, reach, before, top, fallen = 0, 0, -math.inf, -math.inf, False
    while k < _LATEST_HUMP:
        size = max(size_of(term(k)), size_of(term(k + 1)))
        k += max(2, int(_WIDTHS_A_STEP * math.sqrt(k)))
        if not math.isfinite(size):
            continue
        if fallen and size > max(before, top - bits * math.log(2) - math.log(k)):
            reach = k
        before, top, fallen = size, max(top, size), fallen or size < before
    return reach
