"""Reasoning by cases on the signs of expressions in the parameters.

A computation asks `case.sign(expr)`. Where the domains do not settle it, `explore` runs the computation
again under each of the three signs, and `condition` folds the tree of answers into inequalities.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.relational import Relational

from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.symbols import Expr, Param

#: Each split has three branches, so deeper questions are left unanswered.
_MOST_SPLITS = 7
_ANY = frozenset({-1, 0, 1})
_POSITIVE = (sp.exp, sp.erfc, sp.cosh, sp.uppergamma)
_POSITIVE_AT_POSITIVE = (sp.gamma, sp.beta, sp.lowergamma, sp.betainc, sp.betainc_regularized)
_RELATIONS = {(1,): sp.Gt, (0, 1): sp.Ge, (-1,): sp.Lt, (-1, 0): sp.Le, (0,): sp.Eq, (-1, 1): sp.Ne}
_SIGNS = {relation: signs for signs, relation in _RELATIONS.items()}


class Split(Exception):
    """The answer depends on the sign of the argument."""


class Unresolved(Exception):
    """No rule applies."""


class Vacuous(Exception):
    """The expression has no value in this case, so any answer will do."""


@dataclass(frozen=True)
class Case:
    """What is assumed beyond the domains: narrower bounds, signs, and values of parameters."""

    bounds: tuple[tuple[Expr, Expr, Expr], ...] = ()
    signs: tuple[tuple[Expr, int], ...] = ()
    values: tuple[tuple[Expr, Expr], ...] = ()

    def put(self, expr: Expr) -> Expr:
        """`expr` with the assumed values."""
        for symbol, value in self.values:
            expr = expr.xreplace({symbol: value})
        if self.values and expr.has(sp.nan, sp.zoo):
            raise Vacuous
        return expr

    def known(self, expr: Expr) -> int | None:
        sign, open_factors = _factors(self, self.put(sp.S(expr)))
        return None if sign and open_factors else sign

    def sign(self, expr: Expr) -> int:
        sign, open_factors = _factors(self, self.put(sp.S(expr)))
        if sign and open_factors:
            raise Split(open_factors[0])
        return sign

    def vanishes(self, expr: Expr) -> bool:
        return any(self.sign(f) == 0 for f in sp.Mul.make_args(expr) if not f.as_base_exp()[1].is_negative)

    def span(self, symbol: Expr) -> tuple[Expr, Expr]:
        for known, low, high in reversed(self.bounds):
            if known == symbol:
                return low, high
        if isinstance(symbol, Param):
            return symbol.lower, symbol.upper
        return (sp.S.Zero if symbol.is_positive else -sp.oo), sp.oo

    def assuming(self, expr: Expr, sign: int) -> Case:
        """The part of this case in which `expr` has the given sign."""
        settled, open_factors = _factors(self, self.put(expr))
        if not (settled and open_factors):
            return self
        expr, sign = sp.Mul(*open_factors), sign * settled
        for symbol in sorted(expr.free_symbols, key=str):
            slope = differentiate(expr, symbol)
            if slope.has(symbol) or not (direction := self.known(slope)):
                continue
            root = -expr.xreplace({symbol: sp.S.Zero}) / slope
            if sign == 0:
                narrowed = Case(self.bounds, (), (*self.values, (symbol, root)))
                for earlier, its_sign in self.signs:
                    narrowed = narrowed.assuming(earlier, its_sign)
                return narrowed
            if root.is_Rational:
                low, high = self.span(symbol)
                ends = (root, high) if sign == direction else (low, root)
                return replace(self, bounds=(*self.bounds, (symbol, *ends)))
        return replace(self, signs=(*self.signs, (expr, sign)))

    def relation(self, expr: Expr, signs: Sequence[int], subjects: Sequence[Expr] = ()) -> Expr:
        """That `expr` has one of these signs, with `subjects` on the left; true or false if that is known."""
        settled, open_factors = _factors(self, self.put(expr))
        if not (settled and open_factors):
            return sp.true if settled in signs else sp.false
        return _arranged(sp.Mul(*open_factors), tuple(settled * sign for sign in signs), tuple(subjects))

    def restated(self, condition: Expr, subjects: Sequence[Expr] = ()) -> Expr:
        """A condition without what this case settles, and with its relations in one standard form."""
        relations = condition.atoms(Relational)
        return condition.xreplace(
            {r: self.relation(r.lhs - r.rhs, _SIGNS[type(r)], subjects) for r in relations}
        )


@lru_cache(maxsize=4096)
def _arranged(expr: Expr, signs: tuple[int, ...], subjects: tuple[Expr, ...]) -> Expr:
    if expr.is_number:
        return _RELATIONS[tuple(sorted(signs))](expr, 0, evaluate=False)
    terms = sp.Add.make_args(sp.expand_mul(expr))
    subject = next((s for s in subjects if expr.has(s)), None)
    if subject is not None:
        left = [term for term in terms if term.has(subject)]
    else:
        left = [term for term in terms if not term.is_number]
        left = [term for term in left if not term.could_extract_minus_sign()] or left
    lhs = sp.Add(*left)
    rhs = lhs - sp.Add(*terms)
    if (lhs if rhs == 0 or len(left) == 1 else rhs).could_extract_minus_sign():
        lhs, rhs, signs = -lhs, -rhs, tuple(-sign for sign in signs)
    scale, lhs = sp.factor_terms(lhs).as_coeff_Mul()
    if scale < 0 or not rhs.is_number:
        scale, lhs = 1, scale * lhs
    return _RELATIONS[tuple(sorted(signs))](lhs, sp.factor_terms(rhs / scale), evaluate=False)


@lru_cache(maxsize=1 << 15)
def _factors(case: Case, expr: Expr) -> tuple[int, tuple[Expr, ...]]:
    """(s, factors): the sign of `expr` is s times those of the factors, which the case leaves open."""
    if expr.is_Rational:
        return int(sp.sign(expr)), ()
    if (constant_sign := _sign_of_constant(expr)) is not None:
        return constant_sign, ()
    if expr.is_Mul:
        found = [_factors(case, factor) for factor in expr.args]
        return sp.prod(sign for sign, _ in found), tuple(f for _, factors in found for f in factors)
    if expr.is_Pow:
        if not expr.exp.is_integer or (expr.exp.is_even and expr.exp.is_negative):
            return 1, ()
        sign, factors = _factors(case, expr.base)
        if expr.exp.is_odd or (sign == 1 and not factors):
            return sign, factors
        return (abs(sign), factors * 2) if expr.exp.is_even else (1, (expr,))
    if isinstance(expr, _POSITIVE):
        return 1, ()
    if isinstance(expr, _POSITIVE_AT_POSITIVE) and all(case.known(arg) == 1 for arg in expr.args[:2]):
        return 1, ()
    if isinstance(expr, sp.log):
        return _factors(case, expr.args[0] - 1)
    if not expr.is_Add:
        return _irreducible(case, expr)
    if len(signs := {case.known(term) for term in expr.args}) == 1 and (shared := signs.pop()):
        return shared, ()
    constant, rest = expr.as_coeff_Add()
    if constant and (isinstance(power := rest / -constant, sp.exp) or not power.as_base_exp()[1].is_integer):
        base, exponent = power.as_base_exp()
        return _factors(case, -constant * exponent * (1 if base is sp.E else sp.log(base)))
    product = _factored(expr)
    sums = [f for f in sp.Mul.make_args(product) if not f.is_Number]
    if len(sums) != 1 or not sums[0].is_Add:
        return _factors(case, product)
    scale, core = sp.Mul(*(f for f in product.args if f.is_Number and product.is_Mul)), sums[0]
    if core.could_extract_minus_sign():
        scale, core = -scale, -core
    sign, factors = _irreducible(case, core)
    return sign * int(sp.sign(scale)), factors


def _sign_of_constant(expr: Expr) -> int | None:
    """The sign of a constant such as e - 1, which its form does not show."""
    if not expr.is_number or expr.has(sp.Integral, sp.Sum):
        return None
    return 1 if expr.is_positive else -1 if expr.is_negative else None


@lru_cache(maxsize=1 << 14)
def _factored(expr: Expr) -> Expr:
    """`sympy.factor`, which is slow, is spared for sums too short to have any factor but a shared one."""
    top, bottom = expr.as_numer_denom()
    terms = sp.Add.make_args(sp.expand_mul(top))
    powers = [term.as_coeff_Mul()[1].as_powers_dict() for term in terms]
    if len(terms) > 3 or not all(b.is_Atom and p == 1 for term in powers for b, p in term.items()):
        return sp.factor(expr)
    shared = sp.Mul(*(base for base in powers[0] if all(base in term for term in powers)))
    content, core = sp.Add(*(term / shared for term in terms)).primitive()
    return sp.Mul(content, *sp.Mul.make_args(shared / bottom), core, evaluate=core.is_Number)


def _irreducible(case: Case, expr: Expr) -> tuple[int, tuple[Expr, ...]]:
    for assumed, sign in case.signs:
        if assumed == expr:
            return sign, ()
    if len(signs := _within_bounds(case, expr)) == 1:
        return next(iter(signs)), ()
    for assumed, sign in case.signs:
        for guess in (1, -1) if sign and assumed.free_symbols & expr.free_symbols else ():
            if -1 not in _within_bounds(case, guess * expr - sign * assumed):
                return guess, ()
    return 1, (expr,)


def _within_bounds(case: Case, expr: Expr) -> frozenset[int]:
    return _on_box(expr, tuple((s, *case.span(s)) for s in sorted(expr.free_symbols, key=str)))


@lru_cache(maxsize=1 << 14)
def _on_box(expr: Expr, box: tuple[tuple[Expr, Expr, Expr], ...]) -> frozenset[int]:
    """The signs that `expr` may take, as they show once each bounded symbol is written in a positive one."""
    moved = {}
    for symbol, low, high in box:
        p = sp.Symbol(f"{symbol}'", positive=True)
        if low.is_finite and high.is_finite:
            moved[symbol] = (low + high * p) / (1 + p)
        elif high.is_finite or (low.is_finite and not (low == 0 and symbol.is_positive)):
            moved[symbol] = low + p if low.is_finite else high - p
    top, bottom = expr.xreplace(moved).as_numer_denom()
    return _possible(sp.Mul(sp.expand_mul(sp.expand_multinomial(top)), bottom, evaluate=False))


def _possible(expr: Expr) -> frozenset[int]:
    """The signs that an expression may take, by its form. sympy's own test is slow on sums."""
    if (sign := _sign_of_constant(expr)) is not None:
        return frozenset({sign})
    if expr.is_Add or expr.is_Mul:
        first, *others = map(_possible, _like_terms_joined(expr) if expr.is_Add else expr.args)
        for other in others:
            pairs = [(a, b) for a in first for b in other]
            if expr.is_Add and any(a * b < 0 for a, b in pairs):
                return _ANY
            first = frozenset(a * b if expr.is_Mul else a or b for a, b in pairs)
        return first
    if expr.is_Pow and _possible(expr.base) == {1}:
        return frozenset({1})
    excluded = {1: expr.is_nonpositive, 0: expr.is_nonzero, -1: expr.is_nonnegative}
    return frozenset(sign for sign, out in excluded.items() if not out)


def _like_terms_joined(total: Expr) -> list[Expr]:
    """The terms of a sum, with (e - 1)*p for e*p - p."""
    constants: dict[Expr, Expr] = {}
    for term in total.args:
        factors = sp.Mul.make_args(term)
        rest = sp.Mul(*(factor for factor in factors if not factor.is_number))
        constants[rest] = constants.get(rest, 0) + sp.Mul(*(factor for factor in factors if factor.is_number))
    if len(constants) in (1, len(total.args)):
        return list(total.args)
    return [sp.Mul(constant, rest, evaluate=False) for rest, constant in constants.items()]


@dataclass(frozen=True)
class CaseTree:
    """An answer in a case, None if there is none; or a sub-tree for each sign (-1, 0, 1) of `split`."""

    case: Case
    answer: Any = None
    split: Expr | None = None
    branches: tuple[CaseTree, ...] = ()

    def then(self, question: Callable[[Case, Any], Any]) -> CaseTree:
        """The tree of a further question about each answer."""
        if self.branches:
            return replace(self, branches=tuple(branch.then(question) for branch in self.branches))
        if self.answer is None or self.answer is Vacuous:
            return self
        return explore(lambda case: question(case, self.answer), self.case)

    def leaves(self) -> Iterator[CaseTree]:
        if not self.branches:
            yield self
        for branch in self.branches:
            yield from branch.leaves()


def explore(
    question: Callable[[Case], Any], case: Case | None = None, splits: int = _MOST_SPLITS
) -> CaseTree:
    case = case or Case()
    try:
        return CaseTree(case, question(case))
    except (Unresolved, RecursionError):
        return CaseTree(case)
    except Vacuous:
        return CaseTree(case, Vacuous)
    except Split as split:
        expr = split.args[0]
    if not splits:
        return CaseTree(case)

    def branch(sign: int) -> CaseTree:
        try:
            return explore(question, case.assuming(expr, sign), splits - 1)
        except Vacuous:
            return CaseTree(case, Vacuous)

    return CaseTree(case, None, expr, tuple(map(branch, (-1, 0, 1))))


def condition(tree: CaseTree, wanted: Any, subjects: Sequence[Expr] = ()) -> Expr:
    """Where the answer is `wanted`."""
    if not tree.branches:
        return sp.true if tree.answer == wanted else sp.false
    real = {s: b for s, b in zip((-1, 0, 1), tree.branches, strict=True) if b.answer is not Vacuous}
    found = {sign: condition(branch, wanted, subjects) for sign, branch in real.items()}

    def serves(candidate: Expr, sign: int) -> bool:
        if sign not in real or candidate == found[sign]:
            return True
        try:
            return bool(real[sign].case.restated(candidate, subjects) == found[sign])
        except Vacuous:
            return False

    # A condition that was found on one side often holds on the boundary, or on both sides.
    reach = {found[s]: [sign for sign in (-1, 0, 1) if serves(found[s], sign)] for s in found if s}
    if everywhere := [candidate for candidate, signs in reach.items() if len(signs) == 3]:
        return everywhere[0]
    groups: dict[Expr, list[int]] = {}
    for sign, own in found.items():
        shared = [c for c, signs in reach.items() if sign == 0 and sign in signs]
        groups.setdefault(shared[0] if shared else own, []).append(sign)
    if len(groups) == 2 and sp.true in groups:
        other = next(candidate for candidate in groups if candidate != sp.true)
        return sp.Or(tree.case.relation(tree.split, groups[sp.true], subjects), other)
    return sp.Or(*(sp.And(tree.case.relation(tree.split, s, subjects), c) for c, s in groups.items()))
