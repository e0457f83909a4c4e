"""Ways of making generators and models from other models."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.derivations.laws.calculus import differentiate, joined_powers
from lawsmith.derivations.laws.definitions import Generator
from lawsmith.derivations.laws.models import Model, distinct
from lawsmith.derivations.laws.parts import Root
from lawsmith.derivations.laws.symbols import Expr, G, Param, Value, exact, u, x


def t_x(
    T: Model,
    link: Value | None = None,
    params: Sequence[Param] = (),
    *,
    name: str | None = None,
    reference: str = "",
) -> Generator:
    """The T-X generator: the cdf of T at a link W(G), by default the cumulative hazard -log(1 - G).

    The link must increase from the lower end of the support of T to the upper; `params` are its own.
    """
    inner = -sp.log(1 - G) if link is None else exact(link, "the link")
    renamed = distinct(params, T.params)
    cdf = _undone(T.cdf.xreplace({x: inner.xreplace(renamed)}))
    return Generator(
        name or f"{T.name}_x",
        cdf=cdf,
        params=[*T.params, *(renamed.get(p, p) for p in params)],
        reference=reference,
    )


def t_r_y(T: Model, Y: Model, *, name: str | None = None, reference: str = "") -> Generator:
    """The T-R{Y} generator: the cdf of T at the quantile function of Y. Call it on the model R."""
    if T.support != Y.support:
        raise InputError(
            f"T and Y must share a support: {T.name} has {T.support} and {Y.name} has {Y.support}"
        )
    return t_x(
        T, Y.quantile.xreplace({u: G}), Y.params, name=name or f"{T.name}_r_{Y.name}", reference=reference
    )


def _undone(expr: Expr) -> Expr:
    """exp(a log z) as z**a, which is how such a generator is printed and expanded."""

    def as_power(node: Expr) -> Expr:
        logs = [
            factor for factor in sp.Mul.make_args(node.exp) if isinstance(factor, sp.log) and factor.has(G)
        ]
        if len(logs) != 1 or (node.exp / logs[0]).has(G):
            return node
        return logs[0].args[0] ** (node.exp / logs[0])

    return expr.replace(lambda node: isinstance(node, sp.exp), as_power)


def power_series(
    C: Value,
    theta: Param,
    of: Literal["minimum", "maximum"] = "minimum",
    params: Sequence[Param] = (),
    *,
    name: str = "power_series",
    reference: str = "",
) -> Generator:
    """The least or greatest of N lifetimes, where P(N = k) is the share of the k-th term in C(theta).

    `C` is an expression in `theta`, such as `exp(theta) - 1`; `params` are any others that it holds.
    """
    series = exact(C, "the power series C")
    if not series.has(theta):
        raise InputError(f"the power series C of {name} must be an expression in {theta}, not {series}")
    if of not in ("minimum", "maximum"):
        raise InputError(f"of= of {name} must be 'minimum' or 'maximum', not {of!r}")
    share = series.xreplace({theta: theta * (1 - G if of == "minimum" else G)}) / series
    form = {"sf" if of == "minimum" else "cdf": share}
    return Generator(name, **form, params=[theta, *params], reference=reference)


def series_system(first: Model, second: Model, *, name: str | None = None) -> Model:
    """The lifetime of two independent components in series: the smaller of the two."""
    if first.support != second.support:
        raise InputError(
            f"the components of a series system must share a support: {first.name} has {first.support}"
            f" and {second.name} has {second.support}"
        )
    second = second.substituted(distinct(second.params, first.params))
    label = name or f"series_{first.name}_{second.name}"
    params = (*first.params, *second.params)
    sf = joined_powers(first.sf * second.sf)
    density = (first.hazard + second.hazard) * sf
    return Model(
        label, Root(label, "sf", 1 - sf, sf, params, first.support, density, (first, second)), (), params
    )


def log_location_scale(model: Model, mu: Param, sigma: Param, *, name: str | None = None) -> Model:
    """The law of mu + sigma log X."""
    if not model.support[0].is_nonnegative:
        raise InputError(f"{model.name} takes negative values, so it has no logarithm")
    if not sigma.is_positive:
        raise InputError(f"the scale {sigma} must be a positive parameter")
    model = model.substituted(distinct(model.params, [mu, sigma]))
    old, back = model.root, sp.exp((x - mu) / sigma)
    low, high = (
        -sp.oo if end == 0 else sp.oo if end == sp.oo else mu + sigma * sp.log(end) for end in model.support
    )
    root = replace(
        old,
        name=f"log_{old.name}",
        cdf=old.cdf.xreplace({x: back}),
        sf=old.sf.xreplace({x: back}),
        density=joined_powers(old.pdf.xreplace({x: back}) * differentiate(back, x)),
        params=(*old.params, sigma, mu),
        support=(low, high),
        parts=(),
    )
    return Model(name or f"log_{model.name}", root, model.stack, (*model.params, sigma, mu))
