"""The density and its powers as series in the baseline's cdf and survival function."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy as sp

from lawsmith.derivations.expansions.products import Products, gathered, v
from lawsmith.derivations.expansions.rules import GeneralTerm, Rules
from lawsmith.derivations.expansions.series import Expansion, Series, search
from lawsmith.derivations.expansions.substitutions import stacked
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, G


def mixture(model: Model, power: Expr, indices: Sequence[Expr], cdf: Expr, sf: Expr) -> list[Series]:
    """Series for (f/g)**power, where g is the baseline's density, in symbols for its `cdf` and `sf`.

    Each converges at every x inside the support, where its condition holds.
    """
    slope = stacked(model.stack).slope
    orientations = [(v, {v: cdf, 1 - v: sf}), (1 - v, {v: sf, 1 - v: cdf})]

    def candidates(products: Products) -> Iterator[Expansion]:
        rules = Rules(products, indices, termwise=False)
        for level, shown in orientations[:: -1 if model.root.given == "sf" else 1]:
            start = GeneralTerm(products.raised(products.of(slope.xreplace({G: level})), power))
            for term in rules.expanded(start, lambda _: (v, 1 - v)):
                core = sp.Mul(*(shown[base] ** gathered(p) for base, p in term.product.powers.items()))
                yield Expansion(term, lambda core=core: core)  # type: ignore[misc]

    return search(candidates, ())
