"""Finite mixtures."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any, ClassVar

import sympy as sp

from lawsmith.derivations.laws.parts import C, Component, Root, params_of
from lawsmith.derivations.laws.probing import numeral, rough
from lawsmith.derivations.laws.supports import Support, extended, union
from lawsmith.derivations.laws.symbols import Expr, Param
from lawsmith.derivations.laws.validation import refuse_fault, trial_points, where

LABEL_SWITCHING = "label switching"
_APART = 1e-11


@dataclass(frozen=True, kw_only=True)
class Mixture(Root[C]):
    #: A `sympy.Tuple`.
    weights: Expr
    formulas: ClassVar[tuple[str, ...]] = ("weights",)

    @property
    def pdf(self) -> Expr:
        return _weighted_sum(self.weights, self.parts, self.support, "factored_pdf")

    @property
    def mass(self) -> Expr:
        masses = (weight * part.mass for weight, part in zip(self.weights, self.parts, strict=True))
        return sp.Add(*masses) if self.defective else sp.S.One


def mixed(name: str, parts: Sequence[C], weights: Sequence[Expr]) -> Mixture[C]:
    refuse_fault(name, weights_fault, weights, "a weight")
    support = union([part.support for part in parts])
    cdf, sf, density = (_weighted_sum(weights, parts, support, form) for form in ("cdf", "sf", "pdf"))
    return Mixture(
        name,
        "pmf" if parts[0].is_discrete else "pdf",
        cdf,
        sf,
        params_of(*weights, *(p for part in parts for p in part.params)),
        support,
        density,
        tuple(parts),
        discrete=parts[0].is_discrete,
        defective=any(part.is_defective for part in parts),
        weights=sp.Tuple(*weights),
    )


def exchanges(law: Any) -> Iterator[tuple[dict[Param, Param], list[Param]]]:
    """For each two components of one family: their parameters swapped, and those of the weights."""
    root = law.root
    for first, second in combinations(root.parts, 2) if isinstance(root, Mixture) else ():
        pairs = dict(zip(first.params, second.params, strict=False))
        swap = {a: b for a, b in pairs.items() if a != b} | {b: a for a, b in pairs.items() if a != b}
        if swap and len(first.params) == len(second.params) and first.cdf.xreplace(pairs) == second.cdf:
            yield swap, [p for p in params_of(root.weights) if p not in swap]
    for part in root.parts:
        yield from exchanges(part)


def over(part: Component, form: str, support: Support) -> Expr:
    """A component's cdf, sf or density, over a support that may be wider than its own."""
    outside = {"cdf": (0, 1), "sf": (1, 0)}.get(form, (0, 0))
    return extended(getattr(part, form), part.support, support, *outside, part.is_discrete)


def _weighted_sum(weights: Sequence[Expr], parts: Sequence[Component], support: Support, form: str) -> Expr:
    return sp.Add(*(weight * over(part, form, support) for weight, part in zip(weights, parts, strict=True)))


def weights_fault(weights: Sequence[Expr], what: str) -> str | None:
    for point in trial_points(params_of(*weights)):
        for weight in weights:
            if not 0 <= (value := rough(weight, point)).mid() <= 1:
                return f"{what}, {weight}, is {numeral(value)}{where(point)}, and must lie between 0 and 1"
        if abs((total := rough(sp.Add(*weights), point)) - 1) > _APART:
            return f"its weights add up to {numeral(total)}, not 1{',' * bool(point)}{where(point)}"
    return None
