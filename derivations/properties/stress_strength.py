"""Stress-strength reliability, for a stress from the same family."""

from __future__ import annotations

import sympy as sp

from lawsmith.common.messages import Message, joined
from lawsmith.derivations.expansions.integrals import Request, integrated
from lawsmith.derivations.expansions.products import v
from lawsmith.derivations.expansions.series import Series
from lawsmith.derivations.expansions.substitutions import Substitution, by_level, substitutions
from lawsmith.derivations.laws.domains import distinct
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.printing.display import as_math
from lawsmith.derivations.printing.letters import lettered
from lawsmith.derivations.properties.formulas import Formula
from lawsmith.derivations.properties.notation import Notation, label, reference
from lawsmith.derivations.properties.series_formulas import NO_SERIES, by_region, searched, shown_integral


def reliability(notation: Notation) -> list[Formula]:
    """The stress has its own parameters in the outermost part that has any, and shares the others."""
    model = notation.model
    outer = next((i for i in reversed(range(len(model.stack))) if model.stack[i].params), None)
    own = model.root.params if outer is None else model.stack[outer].params
    inner = [] if outer is None else [model.root.params, *(step.params for step in model.stack[:outer])]
    shared = {p for params in inner for p in params} | {p for p in own if sp.Tuple(*model.support).has(p)}
    renamed = distinct([p for p in own if p not in shared], model.params)
    stress = model.substituted(renamed)

    def cdf_at(y: Expr) -> Expr:
        return reference(label("F_stress", r"F_{\mathrm{stress}}", y), stress.cdf.xreplace({x: y}), "its cdf")

    swaps = (Message("{new} for {old}", new=as_math(new), old=as_math(old)) for old, new in renamed.items())
    with lettered(model.params, renamed.values()):
        changes = joined(swaps, ", ") or "the same law"
    title = Message("Stress-strength reliability, where the stress has {changes}", changes=changes)
    shown = label("P(stress < X)", r"P(\mathrm{stress} < X)")
    integral = shown_integral(model, lambda y, f, *_: f * cdf_at(y))
    template = Formula(
        "reliability",
        title,
        shown,
        integral,
        lambda: model.reliability(stress),
        kind="integral",
        note=NO_SERIES,
    )
    if not renamed:
        return by_region(notation, template, [Series(sp.S.One, sp.S.Half)])

    last = stress.stack[-1] if stress.stack else stress.root
    by_sf = sp.count_ops(last.sf) < sp.count_ops(last.cdf)
    if outer is None:
        found_in = substitutions(model)

        def level(change: Substitution) -> Expr:
            return (stress.sf if by_sf else stress.cdf).xreplace({x: change.x})
    else:
        # The parts that the two laws share drop out.
        found_in = tuple(by_level(model.stack[outer:], start) for start in (v, 1 - v))

        def level(change: Substitution) -> Expr:
            return (change.sf if by_sf else change.cdf).xreplace(renamed)

    request = Request(lambda change: [(level(change), 1), (change.density, 1)])
    found = searched(notation, lambda: integrated(request, found_in, notation.indices))
    return by_region(notation, template, found, lambda value: 1 - value if by_sf else value)
