"""The terms of a `Recurrence`, each computed once from those before it."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import lru_cache

from flint import arb, ctx, fmpq

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.numerics import plain
from lawsmith.derivations.numerics.functions import PLAIN
from lawsmith.derivations.numerics.plain import Number, Operations
from lawsmith.derivations.numerics.programs import Values, joined
from lawsmith.verification.reference.context import Compiler, Context
from lawsmith.verification.reference.outcomes import unknown

#: A term may be a sum over all earlier ones, so the work grows with the square of this.
_MOST_TERMS = 1000
_REMEMBERED = 256


def _whole(value: Number) -> int:
    if (found := plain.whole(value)) is None:
        raise unknown("the place of a term of a recurrence is no whole number")
    return found


class EarlierNode:
    def __init__(self, node: Expr, program: Compiler) -> None:
        self._place = program(node.args[0])
        self.symbols: Sequence[Expr] = self._place.symbols

    def __call__(self, operations: Operations, context: Context, values: Values) -> Number:
        place = _whole(self._place.bind(PLAIN, values, context)())
        if place not in context.earlier:
            raise unknown("a recurrence needs a term that it does not define")
        return context.earlier[place]


class RecurrentTermNode:
    def __init__(self, node: Expr, program: Compiler) -> None:
        self._rule = rule = node.args[0]
        self._arguments = [program(argument) for argument in node.args[1:]]
        self._first, self._later = [program(term) for term in rule.first], program(rule.later, (rule.index,))
        self.symbols: Sequence[Expr] = joined(*(argument.symbols for argument in self._arguments))

    def __call__(self, operations: Operations, context: Context, values: Values) -> Number:
        place, *given = (argument.bind(PLAIN, values, context)() for argument in self._arguments)
        wanted, start = _whole(place), int(self._rule.start)
        if not start <= wanted < start + _MOST_TERMS:
            raise unknown("only the first {n} terms of a recurrence are computed", n=_MOST_TERMS)
        terms = _terms_so_far(self._rule, given)
        if wanted not in terms:
            own, context = dict(zip(self._rule.symbols, given, strict=True)), replace(context, earlier=terms)
            for k, first in list(enumerate(self._first, start))[len(terms) :]:
                terms[k] = first.bind(PLAIN, own, context)()
            later = self._later.bind(PLAIN, own, context)
            for k in range(start + len(terms), wanted + 1):
                term = later(fmpq(k))
                # Exact terms grow longer at every step.
                terms[k] = arb(term) if type(term) is fmpq and term.height_bits() > ctx.prec else term
        return terms[wanted]


@lru_cache(maxsize=_REMEMBERED)
def _remembered(*key: Hashable) -> dict[int, Number]:
    """The caller fills it in."""
    return {}


def _terms_so_far(rule: Expr, given: Sequence[Number]) -> dict[int, Number]:
    if not all(type(value) is fmpq or (type(value) is arb and value.is_finite()) for value in given):
        return {}
    exact = (
        value if type(value) is fmpq else (value.mid().man_exp(), value.rad().man_exp()) for value in given
    )
    return _remembered(rule, ctx.prec, *exact)
