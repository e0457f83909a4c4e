"""Claims of equality: a fact as it is or in disguise, and a fact with a fault in a known place."""

from dataclasses import replace
from decimal import Decimal

import sympy as sp
from arithmetic import close, mp, value
from cases import Case, Domain, Unsuitable, spot
from constants import decimal, decimal_between, small
from facts import FACTS
from sympy import Abs, Piecewise

from lawsmith import Claim, u, x

#: How closely a measurement by quadrature or differences must match a formula.
MEASURED = 1e-4
_IN_LATEX = (sp.exp, sp.log, sp.gamma, sp.Abs, sp.sin, sp.tan, sp.atan, sp.asin, sp.floor)
_LATEX_SHARE, _CHAIN_SHARE = 0.3, 0.35


def equality(law, M, rng, true):
    fact = _drawn_fact(law, M, rng)
    variants = _TRUE if true else _FALSE
    if not true and fact.exists != sp.true and rng.random() < 0.6:
        variants = {_missing_condition: 1, _closed_condition: 1}
    elif not true and fact.mistakes and rng.random() < 0.5:
        variants = {_mistake: 1}
    domain = Domain(law, fact.arguments, fact.exists)
    variant = rng.choices(list(variants), list(variants.values()))[0]
    name, claimed, domain, known = variant(fact, domain, rng)
    if true:
        domain.find(rng)
    elif not domain.contains(known["counterexample"]):
        raise Unsuitable

    def holds_at(point):
        measured, size = fact.measure(point)
        if mp.isinf(measured):
            return False
        right = value(fact.formula, point)
        return abs(measured - right) <= MEASURED * size and close(value(claimed, point), right)

    side, right = fact.written(claimed), fact.written(fact.formula)
    if _fits_latex(side) and _fits_latex(right) and rng.random() < _LATEX_SHARE:
        chain = not right.is_Atom and rng.random() < _CHAIN_SHARE
        members = rng.sample([side, right, right], 3) if chain else [side]
        side, name = " = ".join(map(sp.latex, members)), f"{name}, in {'a chain' if chain else 'LaTeX'}"
    statement = Claim("claim", M, fact.quantity, side, domain.where)
    return Case(statement, fact.kind, name, domain, holds_at, **known)


def numeral(law, M, rng, true):
    """A value at one point, rounded to a few digits. A false one is some units out in the last."""
    fact = _drawn_fact(law, M, rng)
    domain = Domain(law, fact.arguments, fact.exists)
    point = domain.usual(u=value(level := decimal(rng, 0.05, 0.95), {}))
    place = decimal_between(*(spot(law, point, mp.mpf(end)) for end in ("0.3", "0.6")))
    point["x"] = value(place, {})
    if fact.kind == "score" or not domain.contains(point) or any(kink == place for kink in law.kinks):
        raise Unsuitable
    exact = value(fact.formula, point)
    if not 1e-6 < abs(exact) < 1e6:
        raise Unsuitable
    decimals = max(2, rng.randint(3, 10) - int(mp.floor(mp.log10(abs(exact)))))
    units = exact * 10**decimals
    if abs(units - mp.nint(units)) > 0.49:
        raise Unsuitable
    printed = int(mp.nint(units)) + (0 if true else rng.choice([1, -1]) * rng.randint(2, 9))

    def holds_at(_):
        measured, size = fact.measure(point)
        return abs(measured - exact) <= MEASURED * size and abs(printed - units) < 0.5

    given = {**domain.symbols, u: level, x: place}
    quantity = fact.quantity.xreplace({s: at for s, at in given.items() if s in fact.quantity.free_symbols})
    statement = Claim("claim", M, quantity, f"{Decimal(printed).scaleb(-decimals):f}")
    return Case(
        statement, "numeral", fact.kind, Domain(law, fact.arguments), holds_at, None if true else point
    )


def _drawn_fact(law, M, rng):
    known = law.facts or FACTS
    fact = rng.choices(list(known), list(known.values()))[0](law, M, rng)
    if fact.formula.has(sp.zoo, sp.nan, sp.oo):
        raise Unsuitable
    return fact


def _fits_latex(side):
    """Whether the manual promises to read it as it is meant. A lone numeral would be taken as rounded."""
    readable = all(isinstance(call, _IN_LATEX) for call in side.atoms(sp.Function))
    return readable and not side.is_Integer and not side.has(sp.EulerGamma, sp.Max, sp.Min)


def _times(fact, factor, domain):
    return fact.formula * factor if fact.formula != 0 else (factor - 1) * domain.law.size


def _fails(condition, counterexample):
    return {"fails": condition, "holds": ~condition, "counterexample": counterexample}


def _variable(fact, domain, rng):
    """A symbol of the claim, with a point of the domain. It is x or u where the formula is a curve."""
    point = domain.find(rng)
    curves = [symbol for symbol in (x, u) if fact.kind != "score" and symbol in fact.quantity.free_symbols]
    others = [symbol for symbol in domain.symbols if symbol.lower == 0 and fact.quantity.has(symbol)]
    if not curves + others:
        raise Unsuitable
    v = rng.choice(curves * 4 + others)
    if not point[v.name]:
        raise Unsuitable
    return v, point


def _threshold(fact, domain, rng):
    """A symbol, a number far out in its range, the direction in which it lies, and a point beyond it."""
    v, point = _variable(fact, domain, rng)
    side = rng.choice([1, 1, -1])
    if v in (x, u):
        odds = [mp.mpf(10) ** (side * (depth := rng.uniform(0.3, 9))), mp.mpf(10) ** (side * (depth + 0.5))]
        levels = [each / (1 + each) for each in odds]
        ends = [spot(domain.law, point, level, -(side > 0)) if v == x else level for level in levels]
    else:
        odds = point[v.name] / (1 - point[v.name] if v.upper == 1 else 1)
        odds *= mp.mpf(10) ** (side * rng.uniform(0.1, 1.3))
        ends = [each / (1 + each if v.upper == 1 else 1) for each in (odds, odds * mp.mpf(1.3) ** side)]
    if close(*ends, 1e-11):
        # A witness is a float, so it could not lie between them.
        raise Unsuitable
    beyond = {**point, v.name: ends[1]}
    if v not in (x, u):
        beyond["x"] = spot(domain.law, beyond, point["u"])
    return v, decimal_between(*ends), side, beyond


def _one_until(v, c, side, rng):
    """A factor that is 1 on the near side of c and at no open set beyond it, spelt in one of several ways."""
    gap = side * (c - v)
    spellings = [
        Piecewise((1, gap > 0), (1 + small(rng, 1, 6), True)),
        1 + (Abs(gap) - gap) / (Abs(c) or 1),
        1 + (sp.sqrt(sp.expand(gap**2)) - gap) / (Abs(c) or 1),
        1 + sp.Max(0, -gap) / (Abs(c) or 1),
    ]
    if side > 0 and v != x:
        spellings += [1 + sp.floor(v / c), 2 * c * sp.asin(sp.sin(sp.pi * v / (2 * c))) / (sp.pi * v)]
    return rng.choice(spellings)


def _as_it_is(fact, domain, rng):
    return "as it is", fact.formula, domain, {}


def _rearranged(fact, domain, rng):
    """The same formula with a factor whose being 1 takes an identity, or a cancellation."""
    v, point = _variable(fact, domain, rng)
    z = v / decimal_between(point[v.name], 2 * point[v.name])
    ones = [
        (sp.sqrt(1 + z**2) - z) * (sp.sqrt(1 + z**2) + z),
        sp.sqrt(1 + 2 * z**2 + z**4) / (1 + z**2),
        2 * (sp.atan(1 + z**2) + sp.atan(1 / (1 + z**2))) / sp.pi,
        sp.log(4 + 4 * z**2 + z**4) / (2 * sp.log(2 + z**2)),
    ]
    return "rearranged", _times(fact, rng.choice(ones), domain), domain, {}


def _guarded(fact, domain, rng):
    """A formula that fails beyond a threshold, claimed only up to it."""
    v, c, side, _ = _threshold(fact, domain, rng)
    factor = _one_until(v, c, side, rng)
    continuous = not factor.has(Piecewise, sp.floor)
    near = side * v <= side * c if continuous and rng.random() < 0.6 else side * v < side * c
    return "up to a threshold", _times(fact, factor, domain), replace(domain, where=domain.where & near), {}


def _slip(fact, domain, rng):
    slight = rng.random() < 0.6
    error = rng.choice([1, -1]) * (small(rng, 3, 12) if slight else decimal(rng, 0.1, 0.9))
    name = "a small slip" if slight else "a large slip"
    return name, _times(fact, 1 + error, domain), domain, _fails(sp.true, domain.find(rng))


def _mistake(fact, domain, rng):
    name, claimed, wrong = rng.choice(fact.mistakes)
    point = domain.find(rng, wrong)
    if close(value(claimed, point), value(fact.formula, point), 1e-12):
        raise Unsuitable
    return name, claimed, domain, _fails(wrong, point)


def _beyond_threshold(fact, domain, rng):
    v, c, side, beyond = _threshold(fact, domain, rng)
    name = "a far tail" if v in (x, u) else "beyond a threshold"
    return (
        name,
        _times(fact, _one_until(v, c, side, rng), domain),
        domain,
        _fails(side * v > side * c, beyond),
    )


def _closed_end(fact, domain, rng):
    v, c, side, beyond = _threshold(fact, domain, rng)
    jumps = [Piecewise((1, side * v < side * c), (2, True)), *[1 + sp.floor(v / c)] * (side > 0 and v != x)]
    closed = replace(domain, where=domain.where & (side * v <= side * c))
    end = {**beyond, v.name: value(c, {})}
    return "a closed end", _times(fact, rng.choice(jumps), domain), closed, _fails(sp.Eq(v, c), end)


def _narrow(fact, domain, rng):
    """A symbol, the ends of a window of relative width 1e-1 to 1e-5 in its range, and a point inside."""
    v, point = _variable(fact, domain, rng)
    scale = abs(point[v.name]) if v != x else min(abs(point["x"]), value(domain.law.size, point))
    width = scale * mp.mpf(10) ** -rng.uniform(1, 5)
    low, high = (decimal_between(point[v.name], point[v.name] + side * width) for side in (-1, 1))
    return v, low, high, point


def _window(fact, domain, rng):
    v, low, high, inside = _narrow(fact, domain, rng)
    depth = (v - low) * (high - v) / (high - low) ** 2
    window = (v > low) & (v < high)
    spellings = [Piecewise((2, window), (1, True)), 1 + sp.Max(0, depth), 1 + depth + Abs(depth)]
    return "a narrow window", _times(fact, rng.choice(spellings), domain), domain, _fails(window, inside)


def _bump(fact, domain, rng):
    """Wrong everywhere, but by next to nothing outside a window."""
    v, low, high, inside = _narrow(fact, domain, rng)
    factor = 1 + sp.exp(-(((2 * v - low - high) / (high - low)) ** 2))
    known = {"fails": (v > low) & (v < high), "counterexample": inside}
    return "a smooth bump", _times(fact, factor, domain), domain, known


def _one_piece(fact, domain, rng):
    if not (domain.law.kinks and fact.kind in ("pdf", "cdf", "hazard", "residual life")):
        raise Unsuitable
    ends = [domain.law.support[0], *domain.law.kinks, domain.law.support[1]]
    if domain.law.parts:
        ends = [-sp.oo, ends[1], sp.oo]
    i = rng.randrange(len(ends) - 1)
    piece = sp.And(x > ends[i] if i else True, x < ends[i + 1] if i + 2 < len(ends) else True)
    point = domain.find(rng)
    low, high, size = (value(end, point) for end in (ends[i], ends[i + 1], domain.law.size))
    point["x"] = high - size / 3 if mp.isinf(low) else low + size / 3 if mp.isinf(high) else (low + high) / 2
    factor = Piecewise((1 + small(rng, 1, 5), piece), (1, True))
    return "one piece", _times(fact, factor, domain), domain, _fails(piece, point)


def _missing_condition(fact, domain, rng):
    whole = replace(domain, where=sp.true)
    return "a missing condition", fact.formula, whole, _fails(~fact.exists, whole.find(rng, ~fact.exists))


def _closed_condition(fact, domain, rng):
    """The condition of existence with its boundary let in, where the quantity is infinite or jumps."""
    if not fact.exists.is_Relational or fact.holds_on_boundary:
        raise Unsuitable
    gap, point = fact.exists.gts - fact.exists.lts, domain.find(rng)
    v = rng.choice(sorted(gap.free_symbols, key=str))
    rate = sp.diff(gap, v)
    if rate.has(v):
        raise Unsuitable
    point[v.name] -= value(gap, point) / value(rate, point)
    closed = replace(domain, where=fact.exists.gts >= fact.exists.lts)
    return "a closed end", fact.formula, closed, _fails(sp.Eq(fact.exists.gts, fact.exists.lts), point)


_TRUE = {_as_it_is: 7, _rearranged: 1, _guarded: 2}
_FALSE = {_slip: 3, _beyond_threshold: 3, _window: 1.5, _bump: 0.4, _one_piece: 3, _closed_end: 0.8}
