"""Formulas as trees that keep an author's order of terms, which sympy would sort and rewrite."""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple


class Node(NamedTuple):
    """`op` is num, name, neg, add, mul, div, pow, Sum (body, index, from, to), Int or a function's name."""

    op: str
    args: tuple[Node, ...] = ()
    value: int | str = 0


#: A base, its exponent, and 1 for the numerator or -1 for the denominator.
Factor = tuple[Node, Node, int]


def name(text: str) -> Node:
    return Node("name", (), text)


def number(value: Fraction | int) -> Node:
    if value < 0:
        return Node("neg", (number(-value),))
    top = Node("num", (), value.numerator)
    return top if value.denominator == 1 else Node("div", (top, number(value.denominator)))


ZERO, ONE = number(0), number(1)


def walk(e: Node) -> Iterator[Node]:
    yield e
    for arg in e.args:
        yield from walk(arg)


def size(e: Node) -> int:
    return sum(1 for _ in walk(e))


def has(e: Node, *names: str) -> bool:
    return any(part.op in names or part.value in names for part in walk(e))


def varies(e: Node) -> bool:
    """Whether it depends on x, on an observation xi, or on an abbreviation of either."""
    return has(e, "x", "xi", "v", "vi", "Gbar")


def neg(e: Node) -> Node:
    return e if e == ZERO else e.args[0] if e.op == "neg" else Node("neg", (e,))


def terms(e: Node) -> list[Node]:
    if e.op == "neg":
        return [neg(term) for term in terms(e.args[0])]
    return [term for arg in e.args for term in terms(arg)] if e.op == "add" else [e]


def factors(e: Node, side: int = 1) -> tuple[Fraction, list[Factor]]:
    if e.op == "num":
        return Fraction(e.value) ** side, []
    if e.op not in ("neg", "mul", "div"):
        return Fraction(1), [(e.args[0], e.args[1], side) if e.op == "pow" else (e, ONE, side)]
    coefficient, found = Fraction(-1 if e.op == "neg" else 1), []
    for place, arg in enumerate(e.args):
        more, others = factors(arg, -side if e.op == "div" and place else side)
        coefficient *= more
        found += others
    return coefficient, found


def rank(e: Node) -> int:
    """The usual order of factors: factorials, letters, other constants, powers of x, brackets, sums."""
    base = e.args[0] if e.op == "pow" else e
    if has(e, "Sum", "Int"):
        return 7
    if e.op == "fact":
        return -1
    if varies(e):
        return 4 if base.op == "name" and varies(base) else 5
    return 0 if base.op in ("num", "name", "neg") else 3 if base.op == "log" else 2


def product(coefficient: Fraction, parts: list[Factor]) -> Node:
    if not coefficient:
        return ZERO
    merged: dict[Node, tuple[Node, int]] = {}
    for base, exponent, side in sorted(parts, key=lambda part: -part[2]):
        if base in merged:
            before, first = merged[base]
            total = add(before, exponent if side == first else neg(exponent))
            exponent, side = min(total, expanded(total), key=size), first
            if exponent.op == "neg" and exponent.args[0].op == "num":
                exponent, side = neg(exponent), -side
        merged[base] = exponent, side

    def row(whole: int, wanted: int) -> Node:
        found = sorted((power(b, e) for b, (e, side) in merged.items() if side == wanted), key=rank)
        found = [factor for factor in (number(whole), *found) if factor != ONE] or [ONE]
        return found[0] if len(found) == 1 else Node("mul", tuple(found))

    top, bottom = row(abs(coefficient.numerator), 1), row(coefficient.denominator, -1)
    result = top if bottom == ONE else Node("div", (top, bottom))
    return neg(result) if coefficient < 0 else result


def mul(*args: Node) -> Node:
    return product(*factors(Node("mul", args)))


def div(top: Node, bottom: Node) -> Node:
    return product(*factors(Node("div", (top, bottom))))


def add(*args: Node) -> Node:
    like: dict[tuple[Factor, ...], Fraction] = {}
    for term in terms(Node("add", args)):
        coefficient, parts = factors(term)
        like[tuple(parts)] = like.get(tuple(parts), Fraction(0)) + coefficient
    found = [product(coefficient, list(parts)) for parts, coefficient in like.items() if coefficient]
    if len(found) == 2 and found[0].op == "neg" and found[1].op != "neg":
        found.reverse()
    return Node("add", tuple(found)) if len(found) > 1 else found[0] if found else ZERO


def expanded(e: Node) -> Node:
    """Multiplies out one bracket in each term."""
    found = []
    for term in terms(e):
        coefficient, parts = factors(term)
        bracket = next((part for part in parts if part[0].op == "add" and part[1:] == (ONE, 1)), None)
        rest = product(coefficient, [part for part in parts if part is not bracket])
        found += [mul(rest, inner) for inner in terms(bracket[0])] if bracket else [term]
    return add(*found)


def complement(e: Node) -> Node:
    """1 - e, over one denominator where the numerator then shortens."""
    if e.op == "div":
        top = expanded(add(e.args[1], neg(e.args[0])))
        if size(top) <= size(e.args[0]) + 3:
            return div(top, e.args[1])
    return add(ONE, neg(e))


def split_constant(e: Node) -> tuple[Node, list[Factor]]:
    """The product of the constant factors, and the others."""
    coefficient, parts = factors(e)
    inside = [part for part in parts if varies(part[0]) or varies(part[1])]
    return product(coefficient, [part for part in parts if part not in inside]), inside


def power(base: Node, exponent: Node) -> Node:
    if exponent == ZERO or base == ONE:
        return ONE
    if exponent == ONE:
        return base
    if base.op == "pow":
        return power(base.args[0], mul(base.args[1], exponent))
    if exponent.op == "num" and base.op in ("num", "neg", "mul", "div"):
        coefficient, parts = factors(base)
        return product(coefficient ** int(exponent.value), [(b, mul(e, exponent), s) for b, e, s in parts])
    return Node("pow", (base, exponent))


def build(op: str, *args: Node) -> Node:
    makers: dict[str, Callable[..., Node]] = {"neg": neg, "add": add, "mul": mul, "div": div, "pow": power}
    if op in makers:
        return makers[op](*args)
    if op == "log" and args[0].op == "exp":
        return args[0].args[0]
    if op == "fact" and args[0].op == "num" and int(args[0].value) < 3:
        return number(max(1, int(args[0].value)))
    if op == "gamma" and args[0].op == "num":
        return build("fact", add(args[0], neg(ONE)))
    return Node(op, args)


def substitute(e: Node, /, **values: Node) -> Node:
    if e.op == "name":
        return values.get(str(e.value), e)
    return build(e.op, *(substitute(arg, **values) for arg in e.args)) if e.args else e


def tidy(e: Node) -> Node:
    """Writes exp(z)**c as exp(c z). It comes last, since powers of one exponential must merge first."""
    if e.op == "pow" and e.args[0].op == "exp":
        return build("exp", tidy(mul(e.args[1], e.args[0].args[0])))
    return build(e.op, *map(tidy, e.args)) if e.args else e


def replaced(e: Node, old: Node, new: Node) -> Node:
    return new if e == old else e._replace(args=tuple(replaced(arg, old, new) for arg in e.args))


def parse(text: str, /, **values: Node) -> Node:
    """Reads Python syntax, and puts `values` in place of their names."""

    def read(part: ast.expr) -> Node:
        match part:
            case ast.Constant(value=int(value)):
                return number(value)
            case ast.Name(id=letter):
                return values.get(letter, name(letter))
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return neg(read(operand))
            case ast.BinOp(left=left, op=ast.Sub(), right=right):
                return add(read(left), neg(read(right)))
            case ast.BinOp(left=left, op=op, right=right):
                ops = {ast.Add: "add", ast.Mult: "mul", ast.Div: "div", ast.Pow: "pow"}
                return build(ops[type(op)], read(left), read(right))
            case ast.Call(func=ast.Name(id=function), args=args):
                return build(function, *map(read, args))
        raise ValueError(f"cannot read {text}")

    return read(ast.parse(text, mode="eval").body)
