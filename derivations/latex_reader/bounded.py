"""Arithmetic that refuses a huge number before sympy sets out to compute it.

A time limit cannot do this, since one operation on long integers cannot be interrupted.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence

import sympy as sp

from lawsmith.derivations.latex_reader.errors import TooLarge
from lawsmith.derivations.latex_reader.tokens import Token, refusal
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.numerics.functions import EXPANDS, having

#: Within these, exact arithmetic on numbers is quick, and a number fits in a double.
MOST_DIGITS = 300
LARGEST_EXPONENT = 10_000
#: For numbers given to the gamma function and its relatives, which sympy expands term by term.
LARGEST_ARGUMENT = 150
#: Later steps walk the whole tree, in which a part counts each time that it is used.
MOST_NODES = 50_000
#: sympy factors each exponent that it is given, which is slow for a large one.
MOST_NODES_OF_EXPONENT = 500
#: Digits enough to tell the size of a number.
_ROUGH = 5
_EXPANDED = having(EXPANDS)


def number(token: Token) -> Expr:
    if len(token.text) > MOST_DIGITS:
        raise _too_long(token)
    whole, _, decimals = token.text.partition(".")
    return sp.Rational(int(whole + decimals), 10 ** len(decimals))


def _too_long(at: Token) -> Exception:
    return refusal(f"a number may have {MOST_DIGITS} digits", at, TooLarge)


def _digits(value: Expr) -> float:
    return math.log10(max(abs(value.p), value.q)) if value.is_Rational else 0.0


def _is_constant(value: Expr) -> bool:
    return bool(value.is_number) and not value.has(sp.Sum, sp.Product, sp.Integral, sp.Limit, sp.oo, -sp.oo)


def checked(value: Expr, at: Token) -> Expr:
    if value.has(sp.nan, sp.zoo, sp.AccumBounds):
        raise refusal("this has no value, as with a division by zero", at)
    if any(_digits(term.as_coeff_Mul()[0]) > MOST_DIGITS for term in sp.Add.make_args(value)):
        raise _too_long(at)
    if not value.is_Atom and _is_constant(value):
        size = abs(value.evalf(_ROUGH))
        if size.is_Float and size > 10**MOST_DIGITS:
            raise _too_long(at)
    return value


def power(base: Expr, exponent: Expr, at: Token) -> Expr:
    if base != sp.E:
        sized(exponent, at, MOST_NODES_OF_EXPONENT, "an exponent")
    for factor in sp.Mul.make_args(base):
        root, inner = factor.as_base_exp()
        whole = inner * exponent
        for term in sp.Add.make_args(whole):
            # The location over the scale, in exp((x - m)/s), may be large, and is never worked out alone.
            shift = root == sp.E and term.is_Rational and not whole.is_number
            if _is_constant(term) and not shift:
                _require_modest(root, term, at)
    return checked(base**exponent, at)


def _require_modest(root: Expr, exponent: Expr, at: Token) -> None:
    multiple = exponent.as_coeff_Mul()[0]
    if abs(multiple) > LARGEST_EXPONENT or abs(exponent.evalf(_ROUGH)) > LARGEST_EXPONENT:
        raise refusal(f"a number in an exponent may be as large as {LARGEST_EXPONENT:,}", at, TooLarge)
    # exp(k log 9) becomes 9^k.
    roots = [root, *(call.args[0].as_coeff_Mul()[0] for call in exponent.atoms(sp.log))]
    digits = max(map(_digits, roots))
    if digits * abs(multiple) > MOST_DIGITS:
        raise _too_long(at)
    if digits and multiple.q > LARGEST_EXPONENT:
        raise _too_fine(at)


def _too_fine(at: Token) -> Exception:
    return refusal(f"a root of a number may be of order {LARGEST_EXPONENT:,} at most", at, TooLarge)


def product(factors: Sequence[Expr], at: Token) -> Expr:
    pairs = [part.as_base_exp() for factor in factors for part in sp.Mul.make_args(factor)]
    if math.lcm(*(e.q for b, e in pairs if b.is_Rational and e.is_Rational)) > LARGEST_EXPONENT:
        raise _too_fine(at)
    return checked(sp.Mul(*factors), at)


def call(function: Callable[..., Expr], arguments: Sequence[Expr], at: Token) -> Expr:
    if function is sp.exp:
        return power(sp.E, arguments[0], at)
    if function in _EXPANDED:
        # The last argument of an incomplete function is not expanded.
        shapes = arguments[:1] if function in (sp.uppergamma, sp.lowergamma, sp.expint) else arguments
        if any(value.is_Rational and abs(value) > LARGEST_ARGUMENT for value in sp.flatten(shapes)):
            cause = f"a number in a factorial or special function may be as large as {LARGEST_ARGUMENT}"
            raise refusal(cause, at, TooLarge)
    return checked(function(*arguments), at)


def substituted(expr: Expr, values: Mapping[Expr, Expr], at: Token) -> Expr:
    """As `xreplace`, within the limits."""
    done: dict[Expr, Expr] = dict(values)

    def rebuilt(node: Expr) -> Expr:
        if node not in done:
            parts = [rebuilt(part) for part in node.args]
            if parts == list(node.args):
                done[node] = node
            elif node.is_Pow:
                done[node] = power(parts[0], parts[1], at)
            else:
                done[node] = (
                    call(node.func, parts, at) if isinstance(node, sp.Function) else node.func(*parts)
                )
        return done[node]

    return sized(rebuilt(expr), at)


def sized(expr: Expr, at: Token, most: int = MOST_NODES, what: str = "a formula") -> Expr:
    """Definitions and nested calls can multiply the size of a short text."""
    sizes: dict[int, int] = {}
    kept = []

    def size(node: Expr) -> int:
        if id(node) not in sizes:
            kept.append(node)
            sizes[id(node)] = 1 + sum(map(size, node.args))
        return sizes[id(node)]

    if size(expr) > most:
        raise refusal(f"written out, {what} may have {most:,} symbols and operations", at, TooLarge)
    return expr
