"""Measures of location, spread, inequality and ageing, in terms of moments and quantiles."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Protocol

import sympy as sp

from lawsmith.common.messages import Message, Symbol
from lawsmith.derivations.laws.calculus import bound_variable
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.named_parts import Deferred, Name
from lawsmith.derivations.laws.symbols import Expr, n, u, x
from lawsmith.derivations.numerics.inverse import Inverse
from lawsmith.derivations.properties.formulas import Formula
from lawsmith.derivations.properties.moments import HIGHEST, Moments
from lawsmith.derivations.properties.notation import label, reference, sample_size
from lawsmith.derivations.properties.series_formulas import as_integral, functions_at
from lawsmith.derivations.tails import end_existence

_FORMAL = Message("$X$ may be negative, so this is formal, and needs a mean other than 0.")


class RawMoments(Protocol):
    model: Model

    def raw(self, order: Expr) -> tuple[Name, Expr, bool]: ...


def relation(
    name: str, title: str, shown: Name, short: Expr, true: Callable[[], Expr], condition: Expr, closed: bool
) -> Formula:
    note = "It needs a moment that is infinite." if condition == sp.false else ""
    return Formula(name, title, shown, short, true, (), condition, "closed" if closed else "relation", note)


def word(text: str, tex: str, *arguments: Expr) -> Name:
    return label(text, rf"\mathrm{{{tex}}}", *arguments)


def of_moments(moments: RawMoments) -> Iterator[Formula]:
    model = moments.model
    (m1, m2, m3, m4), finite, closed = zip(
        *(moments.raw(sp.Integer(k + 1)) for k in range(HIGHEST)), strict=True
    )
    variance = m2 - m1**2
    rows = (
        ("mean", m1.value if closed[0] else m1),
        ("variance", variance),
        ("skewness", (m3 - 3 * m1 * m2 + 2 * m1**3) / variance ** sp.Rational(3, 2)),
        ("kurtosis", (m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4) / variance**2),
    )
    for k, (name, short) in enumerate(rows):
        shown, true = word(name, name), _property(model, name)
        yield relation(name, name.title(), shown, short, true, finite[k], all(closed[: k + 1]))


def _property(model: Model, name: str) -> Callable[[], Expr]:
    return lambda: getattr(model, name)


def _quantile(model: Model, level: Expr) -> Name:
    return reference(label("Q", "Q", level), Deferred(model.quantile, u, level), "the quantile function")


def of_quantiles(model: Model) -> Iterator[Formula]:
    """Only the median, where quantiles may coincide or be infinite."""
    Q = {k: _quantile(model, sp.Rational(k, 8)) for k in range(1, 8)}
    rows = (
        ("median", "Median", Q[4]),
        ("bowley_skewness", "Bowley's skewness", (Q[6] - 2 * Q[4] + Q[2]) / (Q[6] - Q[2])),
        ("moors_kurtosis", "Moors's kurtosis", (Q[7] - Q[5] + Q[3] - Q[1]) / (Q[6] - Q[2])),
    )
    for name, title, short in rows[:1] if model.is_discrete or model.is_defective else rows:
        stem, finite = name.partition("_")[0], 2 * model.mass > 1 if model.is_defective else sp.true
        formula = Formula(name, title, word(stem, stem), short, _property(model, name), (), finite)
        yield replace(formula, kind="implicit") if model.quantile.has(Inverse) else formula


def of_incomplete_moments(moments: Moments) -> Iterator[Formula]:
    model = moments.model
    mean, finite, mean_closed = moments.raw(sp.S.One)
    median = reference(word("median", "median"), _quantile(model, sp.S.Half), "the median")
    (below, partial_closed), cdf = moments.partial_mean(x), functions_at(model, x)[1]
    closed = mean_closed and partial_closed
    at_mean = functions_at(model, mean)[1]
    yield relation(
        "mean_deviation",
        "Mean deviation about the mean",
        word("mean_deviation", "MD"),
        2 * (mean * at_mean - moments.partial_mean(mean)[0]),
        model.mean_deviation,
        finite,
        closed,
    )
    yield relation(
        "median_deviation",
        "Mean deviation about the median",
        word("median_deviation", "MedD"),
        mean - 2 * moments.partial_mean(median)[0],
        _property(model, "median_deviation"),
        finite,
        closed and not model.quantile.has(Inverse),
    )
    yield from _ageing(moments)
    weighted, _, weighted_closed = moments.weighted_at(sp.S.One, sp.S.One, sp.S.Zero)
    curves = (
        ("lorenz", "Lorenz curve", (x,), below / mean, closed),
        ("bonferroni", "Bonferroni curve", (x,), below / (mean * cdf), closed),
        ("gini", "Gini index", (), 2 * weighted / mean - 1, mean_closed and weighted_closed),
    )
    for name, title, at, short, is_closed in curves:
        true = getattr(model, name) if at else _property(model, name)
        formula = relation(name, title, word(name, name.title(), *at), short, true, finite, is_closed)
        signed = not model.support[0].is_nonnegative and not formula.note
        if mean.value == 0:
            yield replace(formula, condition=sp.false, note="It divides by the mean, which is 0.")
        else:
            yield replace(formula, note=_FORMAL) if signed else formula


def _ageing(moments: Moments) -> Iterator[Formula]:
    """Each needs the mean of one tail only. Where the relation would ask for more, it is an integral."""
    model, (low, high) = moments.model, moments.model.support
    mean, finite, mean_closed = moments.raw(sp.S.One)
    (below, closed), (_, cdf, sf) = moments.partial_mean(x), functions_at(model, x)
    y = bound_variable(model.factored_pdf, low, high)
    _, cdf_y, sf_y = functions_at(model, y)
    residual = relation(
        "mean_residual_life",
        "Mean residual life",
        word("mrl", "MRL", x),
        (mean - below) / sf - x,
        model.mean_residual_life,
        finite,
        closed and mean_closed,
    )
    inactive = relation(
        "mean_inactivity_time",
        "Mean inactivity time",
        word("mit", "MIT", x),
        x - below / cdf,
        model.mean_inactivity_time,
        moments.incomplete[0].at(sp.S.One).condition if closed else sp.true,
        closed,
    )
    if low.is_finite or finite == sp.true or sp.Tuple(low, high).has(sp.Piecewise):
        yield from (residual, inactive)
        return
    for formula, short, existence in (
        (residual, sp.Integral(sf_y, (y, x, high)) / sf, end_existence(model.sf, high, 1)),
        (inactive, sp.Integral(cdf_y, (y, low, x)) / cdf, end_existence(model.cdf, low, -1)),
    ):
        yield as_integral(replace(formula, short=short, condition=sp.true), existence)


def of_order_statistics(moments: Moments) -> Iterator[Formula]:
    model, r = moments.model, moments.r
    p = moments.notation.argument("p", "e", integer=True)
    pdf, cdf, sf = functions_at(model, x)
    size = sample_size()
    count, place = p * sp.binomial(n, p), f"{{{p.tex}:n}}"
    yield Formula(
        "order_pdf",
        Message("Density of the {p}-th smallest of {n}", p=Symbol(p.name), n=size),
        label(f"f_{p}:{size.text}", f"f_{place}", x),
        count * pdf * cdf ** (p - 1) * sf ** (n - p),
        model.order_pdf,
        (p, n),
        p <= n,
    )
    weighted, finite, closed = moments.weighted_at(r, p - 1, n - p)
    yield Formula(
        "order_moment",
        Message("Moment of the {p}-th smallest of {n}", p=Symbol(p.name), n=size),
        label(f"E[X_{p}:{size.text}**{r}]", f"E[X_{place}^{{{r.tex}}}]"),
        count * weighted,
        model.order_moment,
        (r, p, n),
        sp.And(p <= n, finite),
        "closed" if closed else "relation",
    )
