"""What the form of an expression says about how hard it is to evaluate, and where."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

import sympy as sp

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.numerics.inverse import Inverse
from lawsmith.derivations.numerics.maximum import ArgMax

#: Each such term costs a search for its modes in every integral.
_MOST_BUMPS = 8
#: Nodes with a bound variable, whose insides belong to another range.
BINDERS = (sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Subs, Inverse, ArgMax)


@dataclass(frozen=True)
class Wave:
    node: Expr
    phase: Expr
    #: The derivative of the phase, if that is constant.
    rate: Expr | None


#: A `sympy.Dummy` that is the same for the same arguments, so that compiled programs can be reused.
shared_dummy = cache(sp.Dummy)


def parts(expr: Expr, opaque: tuple[type, ...] = BINDERS) -> list[Expr]:
    """Each sub-expression once, outermost first, without entering the opaque ones."""
    found: dict[Expr, None] = {}
    stack = [expr]
    while stack:
        node = stack.pop()
        if node not in found:
            found[node] = None
            if not isinstance(node, opaque):
                stack.extend(reversed(node.args))
    return list(found)


def difference(first: Expr, second: Expr) -> Expr:
    """Unevaluated, so that sympy cancels no term that may lack a value."""
    return sp.Add(first, sp.Mul(-1, second, evaluate=False), evaluate=False)


def is_infinite_series(node: Expr) -> bool:
    if not isinstance(node, sp.Sum | sp.Product):
        return False
    return any(end in (sp.oo, -sp.oo) for limit in node.limits for end in limit[1:])


@lru_cache(maxsize=4096)
def is_closed(expr: Expr) -> bool:
    """Whether the expression is free of integrals, limits and infinite sums, so that its balls are bounds."""
    return not any(
        isinstance(node, sp.Integral | sp.Limit | ArgMax)
        or is_infinite_series(node)
        or (isinstance(node, sp.Derivative) and orders(node.expr) & set(node._wrt_variables))
        for node in parts(expr, ())
    )


def moving_parts(expr: Expr, variable: Expr) -> list[Expr]:
    """The sub-expressions that depend on the variable."""

    @cache
    def moves(node: Expr) -> bool:
        if isinstance(node, BINDERS):
            return variable in node.free_symbols
        return node == variable or any(map(moves, node.args))

    return [node for node in parts(expr) if moves(node)]


def is_costly(expr: Expr, variable: Expr) -> bool:
    """Whether each value needs an integral or an infinite sum of its own."""
    return any(
        node.has(sp.Integral) or (isinstance(node, sp.Sum) and node.has(sp.oo))
        for node in moving_parts(expr, variable)
        if isinstance(node, BINDERS)
    )


def orders(expr: Expr) -> set[Expr]:
    """The symbols in the shapes of incomplete gamma and beta functions: huge shapes are slow."""
    shapes: list[Expr] = []
    for node in parts(expr, ()):
        if isinstance(node, sp.lowergamma | sp.uppergamma | sp.betainc | sp.betainc_regularized):
            shapes += node.args[: len(node.args) // 2]
        elif isinstance(node, sp.hyper):
            shapes += [*node.ap, *node.bq]
    return set(sp.Tuple(*shapes).free_symbols)


def switches(node: Expr) -> list[Expr]:
    """The expressions at whose change of sign this node changes its formula."""
    if isinstance(node, sp.Abs | sp.sign | sp.Heaviside):
        return [node.args[0]]
    if isinstance(node, sp.Max | sp.Min):
        return [a - b for i, a in enumerate(node.args) for b in node.args[:i]]
    return [node.lhs - node.rhs] if node.is_Relational else []


def singular(node: Expr) -> list[Expr]:
    """The expressions at whose zeros this node has a pole or a branch point."""
    if node.is_Pow and not (node.exp.is_Integer and node.exp > 0):
        return [node.base]
    return [node.args[0]] if isinstance(node, sp.log) else []


def linear(expr: Expr, variable: Expr) -> tuple[Expr, Expr] | None:
    """(slope, intercept) if the expression is visibly linear in the variable."""
    intercept, rest = expr.as_independent(variable, as_Add=True)
    slope = sp.S.Zero
    for term in sp.Add.make_args(rest):
        factor, core = term.as_independent(variable, as_Add=False)
        line = (1, 0) if core == variable else linear(core, variable) if core.is_Add else None
        if line is None:
            return None
        slope, intercept = slope + factor * line[0], intercept + factor * line[1]
    return None if slope == 0 else (slope, intercept)


def breaks(body: Expr, variable: Expr) -> tuple[list[Expr], list[Expr]]:
    """Points at which the body may not be smooth, and expressions whose roots are further such points."""
    roots, searched = [], []
    moving = moving_parts(body, variable)
    for node in moving:
        kinks = [switch for switch in switches(node) if switch.has(variable)]
        for expr in (*kinks, *(base for base in singular(node) if base in moving)):
            if line := linear(expr, variable):
                roots.append(-line[1] / line[0])
            elif isinstance(expr, sp.log) and (line := linear(expr.args[0], variable)):
                roots.append((1 - line[1]) / line[0])
            elif expr in kinks:
                searched.append(expr)
    return list(dict.fromkeys(roots)), list(dict.fromkeys(searched))


def stepped(node: Expr) -> list[Expr]:
    """The expression at whose whole values this node jumps."""
    if isinstance(node, sp.floor | sp.ceiling | sp.frac):
        return [node.args[0]]
    return [node.args[0] / node.args[1]] if isinstance(node, sp.Mod) else []


def bumps(body: Expr, variable: Expr) -> list[Expr]:
    """Terms of sums that may rise and fall, as the components of a mixture do."""
    moving = moving_parts(body, variable)

    def turns(term: Expr) -> bool:
        inside = [node for node in parts(term) if node in moving]
        if any(isinstance(node, BINDERS) for node in inside):
            return False
        return any(
            (node.is_Mul and sum(factor in moving for factor in node.args) > 1)
            or (node.is_Pow and node.exp.is_even)
            or isinstance(node, sp.cosh | sp.sech)
            for node in inside
        )

    terms = (term for node in moving if node.is_Add for term in node.args if term in moving)
    return list(dict.fromkeys(filter(turns, terms)))[:_MOST_BUMPS]


def waves(body: Expr, variable: Expr) -> list[Wave]:
    found = []
    for node in moving_parts(body, variable):
        if isinstance(node, sp.sin | sp.cos | sp.sinc | sp.besselj | sp.bessely):
            phase = node.args[-1]
        elif isinstance(node, sp.exp) and node.exp.has(sp.I):
            phase = sp.expand_mul(node.exp).coeff(sp.I)
        else:
            continue
        if phase.has(variable):
            line = linear(phase, variable)
            found.append(Wave(node, phase, line[0] if line else None))
    return found


def envelope(body: Expr, among: Sequence[Wave]) -> Expr:
    """The body with its waves held still, at unlike heights so that they do not cancel."""
    still = {}
    for i, wave in enumerate(among):
        height = sp.Rational(61, 100 + 13 * i)
        if isinstance(wave.node, sp.exp):
            height *= sp.exp(sp.expand_mul(wave.node.exp - sp.I * wave.phase))
        elif not isinstance(wave.node, sp.sin | sp.cos):
            height /= wave.phase if isinstance(wave.node, sp.sinc) else sp.sqrt(wave.phase)
        still[wave.node] = height
    return body.xreplace(still)
