"""Where a claim may stop holding: expressions at whose change of sign a formula changes its nature."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import sympy as sp

from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.numerics.functions import FUNCTIONS
from lawsmith.verification.reference import features
from lawsmith.verification.sampling import ranges
from lawsmith.verification.sampling.points import Space, free_symbols

#: Expressions of more parts than this are not tidied, and are followed only if they are seen to change sign.
SMALL = 24
_BRANCHING = (sp.Limit, sp.floor, sp.ceiling, sp.frac, sp.Mod, sp.asin, sp.acos, sp.atan, sp.LambertW)


def candidates(space: Space, hints: Iterable[Expr] = ()) -> list[Expr]:
    """Hints first, then the formulas' own, simplest first; none that provably keeps one sign."""
    known = ranges.of_symbols(space.axes)
    known[x] = ranges.POSITIVE if space.support[0].is_nonnegative else ranges.Range()
    allowed = set(space.symbols)

    def may_turn(gap: Expr) -> bool:
        symbols = free_symbols(gap)
        return (
            bool(symbols) and symbols <= allowed and _is_plain(gap) and not ranges.range_of(gap, known).side()
        )

    def refined(gaps: Iterable[Expr]) -> list[Expr]:
        pieces = (piece for gap in dict.fromkeys(gaps) if may_turn(gap) for piece in _pieces(gap))
        return sorted(filter(may_turn, dict.fromkeys(pieces)), key=lambda gap: (size(gap), str(gap)))

    given = refined(gap for hint in hints for gap in _of_hint(sp.S(hint)))
    own = refined(gap for expr in space.exprs for gap in _of_formula(expr))
    return list(dict.fromkeys(given + own))


def has_hidden_branches(space: Space) -> bool:
    """Whether a formula may change from one analytic function to another where no candidate shows it."""
    nodes = features.parts(sp.Tuple(*space.exprs), ())
    integrals = (node for node in nodes if isinstance(node, sp.Integral))
    uneven = any(node.has(sp.sin, sp.cos, sp.Piecewise, sp.Abs) for node in integrals)
    return uneven or any(isinstance(node, _BRANCHING) or node is sp.I for node in nodes)


def size(expr: Expr) -> int:
    return len(features.parts(expr))


def _is_plain(gap: Expr) -> bool:
    return not any(isinstance(node, (*features.BINDERS, sp.Derivative)) for node in features.parts(gap))


def _of_hint(hint: Expr) -> list[Expr]:
    if isinstance(hint, sp.Expr):
        return [hint]
    return [node.lhs - node.rhs for node in features.parts(hint) if node.is_Relational]


def _of_formula(expr: Expr) -> Iterator[Expr]:
    for node in features.parts(expr):
        yield from features.switches(node)
        yield from features.singular(node)
        if node.func in FUNCTIONS:
            yield from FUNCTIONS[node.func].edges(*node.args)
        if isinstance(node, sp.Integral | sp.Sum | sp.Product):
            yield from _of_binder(node)
        elif isinstance(node, sp.Limit | sp.Subs):
            yield from _of_formula(node.args[0])


def _of_binder(node: Expr) -> Iterator[Expr]:
    """Those of the body, with each bound variable at its finite limits."""
    gaps = list(_of_formula(node.function))
    for variable, *ends in node.limits:
        finite = [end for end in ends if end.is_finite is not False]
        if isinstance(node, sp.Integral):
            powers = (factor.as_base_exp() for factor in sp.Mul.make_args(node.function))
            exponent = sp.Add(*(power for base, power in powers if base == variable))
            gaps += [exponent + 1, *([ends[1] - ends[0]] if len(finite) == 2 else [])]
        moving = [gap for gap in gaps if gap.has(variable)]
        gaps = [gap for gap in gaps if gap not in moving]
        simple = (gap for gap in moving if _is_plain(gap) and size(gap) <= SMALL)
        gaps += [gap.xreplace({variable: end}) for gap in simple for end in finite]
    return (gap for gap in gaps if not gap.has(sp.nan, sp.zoo, sp.oo, -sp.oo))


def _pieces(gap: Expr) -> Iterator[Expr]:
    """The simplest expressions that change sign where this one does, each in one form."""
    if gap.has(sp.I) or not isinstance(gap, sp.Expr):
        return
    if size(gap) > SMALL:
        yield gap
    elif bars := sorted(gap.atoms(sp.Abs), key=str):
        for sign in (1, -1):
            yield from _pieces(gap.xreplace({bars[0]: sign * bars[0].args[0]}))
    elif extremes := sorted(gap.atoms(sp.Min, sp.Max), key=str):
        for choice in extremes[0].args:
            yield from _pieces(gap.xreplace({extremes[0]: choice}))
    elif gap.is_Mul or gap.is_Pow:
        for factor in gap.args if gap.is_Mul else [gap.base]:
            yield from _pieces(factor)
    elif isinstance(gap, sp.log):
        yield from _pieces(gap.args[0] - 1)
    elif gap.is_rational_function() and not gap.is_number:
        for factor in sp.Mul.make_args(sp.factor(gap)):
            yield _upright(sp.expand(factor.as_base_exp()[0]))
    else:
        yield _upright(gap)


def _upright(gap: Expr) -> Expr:
    return -gap if gap.could_extract_minus_sign() else gap


def inequality(gap: Expr, sign: int) -> Expr:
    """`sign * gap > 0` as a paper would write it: `zeta < 2`, `r < d*lam*theta`."""
    gap = sign * gap if not gap.is_Add else sp.Add(*(sign * term for term in gap.args))
    if len(gap.free_symbols) == 1 and (line := features.linear(gap, symbol := next(iter(gap.free_symbols)))):
        return (sp.Gt if line[0] > 0 else sp.Lt)(symbol, -line[1] / line[0], evaluate=False)
    terms = sp.Add.make_args(gap)
    larger = sp.Add(*(term for term in terms if not term.could_extract_minus_sign()))
    smaller = sp.Add(*(-term for term in terms if term.could_extract_minus_sign()))
    if gap.is_integer and larger.as_coeff_Add()[0] == 1:
        return sp.Le(smaller, larger - 1, evaluate=False)
    if smaller.is_number:
        return sp.Gt(larger, smaller, evaluate=False)
    return sp.Lt(smaller, larger, evaluate=False)
