"""The smaller and the larger of two independent lifetimes."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from lawsmith.derivations.laws.calculus import joined_powers
from lawsmith.derivations.laws.parts import C, Part, Root, params_of
from lawsmith.derivations.laws.roots.mixtures import over
from lawsmith.derivations.laws.supports import Support
from lawsmith.derivations.laws.symbols import Expr


@dataclass(frozen=True)
class SeriesSystem(Root[C]):
    """Its hazard is the sum of theirs."""


@dataclass(frozen=True)
class ParallelSystem(Root[C]):
    """Its reversed hazard is the sum of theirs."""


def in_series(name: str, first: Part, second: Part) -> SeriesSystem[Part]:
    low, high = (sp.Min(*pair) for pair in zip(first.support, second.support, strict=True))
    sf, density = _product(first, second, (low, high), "sf")
    params, short = params_of(*first.params, *second.params), first.is_defective and second.is_defective
    kind = {"discrete": first.is_discrete, "defective": short}
    return SeriesSystem(name, "sf", 1 - sf, sf, params, (low, high), density, (first, second), **kind)


def in_parallel(name: str, first: Part, second: Part) -> ParallelSystem[Part]:
    low, high = (sp.Max(*pair) for pair in zip(first.support, second.support, strict=True))
    cdf, density = _product(first, second, (low, high), "cdf")
    params, short = params_of(*first.params, *second.params), first.is_defective or second.is_defective
    kind = {"discrete": first.is_discrete, "defective": short}
    return ParallelSystem(name, "cdf", cdf, 1 - cdf, params, (low, high), density, (first, second), **kind)


def _product(first: Part, second: Part, support: Support, tail: str) -> tuple[Expr, Expr]:
    """The product of one tail of each, and the density that goes with it."""
    (t1, f1), (t2, f2) = ((over(part, tail, support), over(part, "pdf", support)) for part in (first, second))
    product = joined_powers(t1 * t2)
    if first.is_discrete:
        # Both may take the value x.
        return product, f1 * t2 + f2 * t1 + (f1 * f2 if tail == "sf" else -f1 * f2)
    if first.support != second.support:
        return product, f1 * t2 + f2 * t1
    return product, (joined_powers(f1 / t1) + joined_powers(f2 / t2)) * product
