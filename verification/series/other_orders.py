"""Whether a nested series that diverges as printed is right when its sums are taken in another order."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy as sp

from lawsmith.common.messages import Message, named
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.verification.numeric.comparison import Comparison, compare
from lawsmith.verification.reference.features import is_infinite_series, parts
from lawsmith.verification.reference.sums.collapse import Limit, is_infinite
from lawsmith.verification.series.closed_forms import Side
from lawsmith.verification.series.trials import BRIEF, NEED_NESTED

#: The kind of the remark.
ORDER = "order of summation"
#: Each order is planned anew, which is slow, so few are tried, and each at few points.
_MOST_ORDERS, _MOST_POINTS = 4, 4


def remark(series: Side, failures: Sequence[Comparison]) -> Message | None:
    """What another order does where the printed one diverges. The first failure is the witness."""
    for order, expr in list(_reordered(series.expr))[:_MOST_ORDERS]:
        other, statuses = replace(series, expr=expr), []
        for found in failures[:_MOST_POINTS]:
            claimed = other.at(found.point, NEED_NESTED + 2, BRIEF)
            statuses.append(compare(found.point, found.true, claimed, NEED_NESTED).status)
            if statuses[0] != "agree" or statuses[-1] == "differ":
                break
        if statuses[0] == "agree":
            return _worded(order, statuses)
    return None


def _worded(order: Sequence[Expr], statuses: Sequence[str]) -> Message:
    how = Message("summed over {order}, from the outside in,", order=named(index.name for index in order))
    agreed = statuses.count("agree")
    if "differ" in statuses or agreed == 1:
        rest = ", though not at every point" if "differ" in statuses else ""
        template = "at the witness the fault is the order of summation: {how} it is right there{rest}"
        return Message(template, ORDER, how=how, rest=rest)
    template = "it fails only in the printed order of summation: {how} it is right at the {n} points compared"
    return Message(template, ORDER, how=how, n=agreed)


def _reordered(expr: Expr) -> Iterator[tuple[list[Expr], Expr]]:
    """The infinite indices, outermost first, and the expression, for each other order of one of its sums."""
    for node in parts(expr):
        if isinstance(node, sp.Sum) and is_infinite_series(node):
            term, limits = _unnested(node)
            seen = [_infinite(limits)]
            for moved in _moves(limits):
                if _is_allowed(moved) and (order := _infinite(moved)) not in seen:
                    seen.append(order)
                    yield order, expr.xreplace({node: sp.Sum(term, *moved)})


def _unnested(node: Expr) -> tuple[Expr, list[Limit]]:
    """The term and all limits, innermost first, with the factors before an inner sum taken into it."""
    term, limits = node.function, [tuple(limit) for limit in node.limits]
    while len(inner := [factor for factor in sp.Mul.make_args(term) if isinstance(factor, sp.Sum)]) == 1:
        rest = sp.Mul(*(factor for factor in sp.Mul.make_args(term) if factor is not inner[0]))
        if set(inner[0].variables) & {*rest.free_symbols, *(limit[0] for limit in limits)}:
            break
        term, limits = rest * inner[0].function, [*map(tuple, inner[0].limits), *limits]
    return term, limits


def _moves(limits: list[Limit]) -> Iterator[list[Limit]]:
    """An author who expands one bracket after another often writes the newest sum first."""
    places = [place for place, limit in enumerate(limits) if is_infinite(limit)]
    yield [limits[places[-1]], *limits[: places[-1]], *limits[places[-1] + 1 :]]
    yield [
        *(limits[place] for place in reversed(places)),
        *(each for each in limits if not is_infinite(each)),
    ]
    yield limits[::-1]
    for place in places:
        rest = limits[:place] + limits[place + 1 :]
        yield from ([limits[place], *rest], [*rest, limits[place]])


def _is_allowed(limits: Sequence[Limit]) -> bool:
    """Whether no limit holds the index of a sum inside it."""
    return not any(
        sp.Tuple(*outer[1:]).has(inner[0]) for i, outer in enumerate(limits) for inner in limits[:i]
    )


def _infinite(limits: Sequence[Limit]) -> list[Expr]:
    return [limit[0] for limit in reversed(limits) if is_infinite(limit)]
