"""Whether a verdict agrees with what is known of its claim, and whether what is known is itself right."""

import ast
import operator

import sympy as sp
from arithmetic import Unsettled, mp, value

#: Points at which a printed region is compared with the truth.
_REGION_POINTS = 120
#: A point counts only if nothing changes within this relative distance: boundaries are not promised.
_MARGIN = mp.mpf("1e-9")
#: Points beside the counterexample at which the self-check measures a claim.
_CHECKED_POINTS = 2

_OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.BitAnd: sp.And,
    ast.BitOr: sp.Or,
    ast.USub: operator.neg,
    ast.Invert: sp.Not,
    ast.Lt: sp.Lt,
    ast.LtE: sp.Le,
    ast.Gt: sp.Gt,
    ast.GtE: sp.Ge,
}
_CALLS = {*sp.functions.__all__, "Eq", "Ne"}
_CONSTANTS = {"pi": sp.pi, "E": sp.E, "EulerGamma": sp.EulerGamma, "oo": sp.oo}


def read(text):
    """A printed region as a sympy condition. The text is parsed and never run."""

    def built(node):
        match node:
            case ast.Constant(value=bool(truth)):
                return sp.true if truth else sp.false
            case ast.Constant(value=number):
                return sp.Rational(repr(number))
            case ast.Name(id=name):
                return _CONSTANTS.get(name) or sp.Symbol(name)
            case ast.Tuple(elts=parts):
                return tuple(map(built, parts))
            case ast.UnaryOp(op=op, operand=operand):
                return _OPERATORS[type(op)](built(operand))
            case ast.BinOp(left, op, right) | ast.Compare(left, [op], [right]):
                return _OPERATORS[type(op)](built(left), built(right))
            case ast.Call(func=ast.Name(id=name), args=arguments) if name in _CALLS:
                return getattr(sp, name)(*map(built, arguments))
        raise ValueError(f"cannot read {ast.unparse(node)} in the region {text}")

    return built(ast.parse(text, mode="eval").body)


def _firmly(condition, point, domain):
    """Whether a condition holds at a point of the domain, and at its neighbours."""
    names = [symbol.name for symbol in condition.free_symbols]
    moved = ({**point, name: point[name] * (1 + side * _MARGIN)} for name in names for side in (-1, 1))
    try:
        return domain.contains(point) and value(condition, point) and all(value(condition, p) for p in moved)
    except (TypeError, ZeroDivisionError):
        # A side is complex or has a pole, so the condition says nothing here.
        return False


def _shown(point, symbols):
    return ", ".join(f"{name} = {mp.nstr(point[name], 15)}" for name in sorted({*map(str, symbols)}))


def _false_point(case, region, fails, rng):
    """A point of the printed region at which the claim is known to fail."""
    for attempt in range(_REGION_POINTS):
        point = case.domain.draw(rng, rng.choice([0.3, 1, 3]))
        kept = {name: at for name, at in case.counterexample.items() if not attempt or rng.random() < 0.5}
        point |= kept if attempt % 2 == 0 else {}
        if _firmly(region, point, case.domain) and _firmly(fails, point, case.domain):
            return point
    return None


def fault(case, verdict, rng):
    """What is false about the verdict, or None."""
    if verdict.verdict == "undecided":
        return None
    if case.counterexample is None:
        return None if verdict.holds else f"a true claim is {verdict.verdict}"
    if verdict.holds or verdict.verdict == "unreadable":
        shown = _shown(case.counterexample, {*case.domain.symbols, *case.fails.free_symbols})
        return f"a false claim is {verdict.verdict}; it fails at {shown or 'every point'}"
    if verdict.region:
        region = read(verdict.region.sympy)
        local = case.fails_at_x is not None and region.has(sp.Symbol("x"))
        fails = case.fails_at_x if local else case.fails
        if point := _false_point(case, region, fails, rng):
            shown = _shown(point, region.free_symbols | fails.free_symbols)
            return f"the region {verdict.region.sympy} holds {shown}, where the claim fails"
    if verdict.witness:
        given = {name: mp.mpf(at) for name, at in verdict.witness.point.items() if not isinstance(at, list)}
        complete = all(symbol.name in given for symbol in case.holds.free_symbols)
        whole = {**case.counterexample, **given}
        if complete and not case.fails.has(sp.Eq) and _firmly(case.holds, whole, case.domain):
            return f"the claim holds at the witness {dict(verdict.witness.point)}"
    return None


def own_fault(case, rng):
    """What plain mpmath finds wrong with the truth that we hold of a case, or None."""
    points = [case.domain.draw(rng, 0.3) for _ in range(20)]
    points = [point for point in points if case.domain.contains(point)][:_CHECKED_POINTS]
    if case.counterexample is None:
        expected = [(point, True) for point in points]
    else:
        expected = [(case.counterexample, False)]
        expected += [(point, False) for point in points if value(case.fails, point)]
        expected += [(point, True) for point in points if value(case.holds, point)]
    for point, truth in expected:
        try:
            if case.holds_at(point) != truth:
                return f"taken to be {truth} at {_shown(point, point)}, which mpmath denies"
        except Unsettled:
            continue
    return None
