"""Where a claim may stop holding: expressions at whose change of sign a formula changes its nature."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction

import sympy as sp

from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.numerics import inverse
from lawsmith.derivations.numerics.functions import FUNCTIONS
from lawsmith.derivations.numerics.maximum import ArgMax
from lawsmith.verification.reference import features
from lawsmith.verification.reference.context import in_order
from lawsmith.verification.reference.outcomes import Point
from lawsmith.verification.sampling import ranges
from lawsmith.verification.sampling.points import Space, free_symbols

#: Expressions of more parts than this are not tidied, and are followed only if they are seen to change sign.
SMALL = 24
_BRANCHING = (sp.Limit, sp.floor, sp.ceiling, sp.frac, sp.Mod, sp.asin, sp.acos, sp.atan, sp.LambertW, ArgMax)
#: The first jumps of a step function may bound a region. Later ones are only tried, to test that region.
_FIRST_JUMPS, _LATER_JUMPS = (1, 0, -1), (2, -2)
_PERIODIC = (sp.sin, sp.cos, sp.tan, sp.cot, sp.sec, sp.csc)


def candidates(space: Space, hints: Iterable[Expr] = ()) -> list[Expr]:
    """Hints first, then the formulas' own, simplest first; none that provably keeps one sign."""
    given = _refined(space, (gap for hint in hints for gap in _of_hint(sp.S(hint))))
    own = _refined(space, (gap for expr in space.exprs for gap in _of_formula(expr)))
    return list(dict.fromkeys(given + own))


def of_cases(space: Space) -> list[Expr]:
    """The candidates at which a formula changes its case."""
    nodes = features.parts(sp.Tuple(*space.exprs), ())
    later = (z - k for node in nodes for z in features.stepped(node) for k in _LATER_JUMPS)
    return _refined(space, [*(gap for node in nodes for gap in _switches(node)), *later])


def centres(space: Space) -> list[Expr]:
    """Expressions at whose zeros a term may have a narrow peak, as exp(-(a - 2)**2/s) does.

    Those that only the claimed side has come first.
    """

    def of_side(side: Expr) -> list[Expr]:
        nodes = features.parts(side)
        powers = [node.exp for node in nodes if isinstance(node, sp.exp) and size(node) <= SMALL]
        slopes = ((differentiate(power, s), s) for power in powers for s in space.movable if power.has(s))
        bases = [node.base for node in nodes if node.is_Pow and node.exp.is_even]
        return _refined(space, [*bases, *(slope for slope, s in slopes if features.linear(slope, s))])

    true, claimed = of_side(space.exprs[0]), of_side(space.exprs[-1])
    return sorted(dict.fromkeys(claimed + true), key=true.__contains__)


def _switches(node: Expr) -> list[Expr]:
    jumps = (z - k for z in features.stepped(node) for k in _FIRST_JUMPS)
    return [*features.switches(node), *jumps, *_turns(node)]


def _turns(node: Expr) -> list[Expr]:
    """An inverse function changes its formula where its argument turns round, as asin(sin(t)) does."""
    if not isinstance(node, sp.asin | sp.acos | sp.LambertW) or size(node) > SMALL or not _is_plain(node):
        return []
    return [sp.factor_terms(differentiate(node.args[0], s)) for s in in_order(node.free_symbols)]


def cases(space: Space) -> list[Expr]:
    """The condition of each case of a piecewise formula that fills a region, and may occur."""
    found, turning = [], set(of_cases(space))
    for node in features.parts(sp.Tuple(*space.exprs), ()):
        earlier: list[Expr] = []
        for _, when in node.args if isinstance(node, sp.Piecewise) else ():
            case = sp.And(when, *earlier).to_nnf(simplify=False)
            earlier.append(sp.Not(when))
            gaps = {piece for gap in _of_hint(case) for piece in pieces(gap)}
            if gaps & turning and free_symbols(case) <= set(space.symbols) and not case.has(sp.Eq):
                found.append(case)
    return list(dict.fromkeys(found))


def _refined(space: Space, gaps: Iterable[Expr]) -> list[Expr]:
    known = ranges.of_symbols(space.axes)
    known[x] = ranges.POSITIVE if space.support[0].is_nonnegative and not space.whole else ranges.Range()
    allowed = set(space.symbols)

    def may_turn(gap: Expr) -> bool:
        symbols = free_symbols(gap)
        return (
            bool(symbols) and symbols <= allowed and _is_plain(gap) and not ranges.range_of(gap, known).side()
        )

    simple = (piece for gap in dict.fromkeys(gaps) if may_turn(gap) for piece in pieces(gap))
    return sorted(filter(may_turn, dict.fromkeys(simple)), key=_plainness)


def _plainness(gap: Expr) -> tuple[bool, int, str]:
    """A periodic expression comes last, since its sign takes in stretches that no point has met."""
    return gap.has(*_PERIODIC), size(gap), str(gap)


def has_hidden_branches(space: Space) -> bool:
    """Whether a formula may change from one analytic function to another where no candidate shows it."""
    nodes = features.parts(sp.Tuple(*space.exprs), ())
    integrals = (node for node in nodes if isinstance(node, sp.Integral))
    uneven = any(node.has(sp.sin, sp.cos, sp.Piecewise, sp.Abs) for node in integrals)
    uneven |= any(_frequencies(node) for node in nodes if isinstance(node, sp.Sum))
    return uneven or any(isinstance(node, _BRANCHING) or node is sp.I for node in nodes)


def _frequencies(series: Expr) -> list[Expr]:
    """For a Fourier series, each z whose multiples by the index are the angles."""
    waves = (wave for index in series.variables for wave in features.waves(series.function, index))
    return [wave.rate for wave in waves if wave.rate is not None and wave.rate.free_symbols]


def rational_roots(gap: Expr, symbol: Expr, point: Point) -> list[Fraction]:
    """The values of one symbol at which `gap` is exactly zero, with the others as they are at `point`."""
    if not gap.has(symbol):
        return []
    exact = point.rationals
    line = features.linear(gap, symbol)
    roots = [-line[1] / line[0]] if line else inverse.candidates(gap, symbol, sp.S.Zero)
    found = []
    for root in roots:
        # sympy raises this for a function such as erfinv outside its domain, where there is no root.
        with suppress(ValueError):
            found.append(root.xreplace(exact))
    return [Fraction(v.p, v.q) for v in found if v.is_Rational]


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
        yield from _switches(node)
        yield from features.singular(node)
        if node.func in FUNCTIONS:
            yield from FUNCTIONS[node.func].edges(*node.args)
        if isinstance(node, sp.Sum):
            yield from (z - k * sp.pi / 2 for z in _frequencies(node) for k in (0, 1, -1, 2, -2, 4, -4))
        if isinstance(node, sp.tan | sp.sec | sp.cot | sp.csc):
            yield (sp.cos if isinstance(node, sp.tan | sp.sec) else sp.sin)(node.args[0])
        if isinstance(node, sp.Integral | sp.Sum | sp.Product):
            yield from _of_binder(node)
        elif isinstance(node, sp.Limit | sp.Subs):
            yield from _of_formula(node.args[0])
        elif isinstance(node, inverse.Inverse):
            function, level = node.args[:2]
            kinks = features.breaks(function.expr, function.variables[0])[0]
            if function.has(sp.Piecewise, sp.Abs, sp.Min, sp.Max):
                yield from (gap for kink in kinks if not (gap := level - function(kink)).has(sp.nan, sp.zoo))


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


def pieces(gap: Expr) -> Iterator[Expr]:
    """The simplest expressions that change sign where this one does, each in one form."""
    if gap.has(sp.I) or not isinstance(gap, sp.Expr):
        return
    if size(gap) > SMALL:
        yield gap
    elif bars := sorted(gap.atoms(sp.Abs), key=str):
        for sign in (1, -1):
            yield from pieces(gap.xreplace({bars[0]: sign * bars[0].args[0]}))
    elif extremes := sorted(gap.atoms(sp.Min, sp.Max), key=str):
        for choice in extremes[0].args:
            yield from pieces(gap.xreplace({extremes[0]: choice}))
    elif gap.is_Mul or gap.is_Pow:
        for factor in gap.args if gap.is_Mul else [gap.base]:
            yield from pieces(factor)
    elif isinstance(gap, sp.log):
        yield from pieces(gap.args[0] - 1)
    elif isinstance(gap, sp.sin | sp.cos):
        for zero in (0, 1, -1) if isinstance(gap, sp.sin) else (sp.S.Half, -sp.S.Half):
            angle = gap.args[0]
            yield from pieces(sp.expand(angle / sp.pi) - zero if angle.has(sp.pi) else angle - zero * sp.pi)
        yield gap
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
