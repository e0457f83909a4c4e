"""Conditions and arguments in plain notation, such as `a*b > r and 0 < rho < 1` (see plain.lark)."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import lark
import sympy as sp

from lawsmith.derivations.claims import Subject
from lawsmith.derivations.latex_reader import bounded, conditions
from lawsmith.derivations.latex_reader.errors import Unreadable
from lawsmith.derivations.latex_reader.layout import clauses_of
from lawsmith.derivations.latex_reader.parser import Parser
from lawsmith.derivations.latex_reader.reading import guarded
from lawsmith.derivations.latex_reader.scope import Scope
from lawsmith.derivations.latex_reader.tokens import Token, refusal, require_short, tokenize
from lawsmith.derivations.laws.symbols import Expr

#: Makes a symbol for a name that is not declared, given the place of the argument that holds it.
Declare = Callable[[str, int], Expr]

_RELATIONS = {"<=": r"\le", ">=": r"\ge", "==": "=", "!=": r"\ne"}
_FUNCTIONS = {"log": sp.log, "ln": sp.log, "exp": sp.exp, "abs": sp.Abs, "min": sp.Min, "max": sp.Max}
_CONSTANTS = {"pi": sp.pi, "e": sp.E, "E": sp.E, "oo": sp.oo, "inf": sp.oo}


@cache
def _grammar() -> lark.Lark:
    starts = ["condition", "arguments"]
    return lark.Lark.open("plain.lark", __file__, parser="lalr", start=starts, maybe_placeholders=False)


def read_condition(text: str, model: Subject, symbols: Sequence[Expr] = ()) -> Expr:
    """A condition on the model's parameters and `symbols`, in plain notation or in LaTeX."""
    scope = Scope(model, symbols)

    def in_latex(whole: Token) -> Expr:
        clauses = clauses_of(tokenize(text, scope.vocabulary.words))
        if not clauses:
            raise refusal("it is empty", whole)
        return conditions.conjunction(Parser(scope), clauses)

    def work(whole: Token) -> Expr:
        if any(sign in text for sign in "\\{$"):
            return in_latex(whole)
        try:
            return _Evaluator(scope).condition(_parsed(text, "condition"))
        except Unreadable as error:
            # `ab > 1` and `a, b > 1` are LaTeX with no backslash.
            try:
                return in_latex(whole)
            except Unreadable:
                raise error from None

    return guarded(text, "the condition", work)


def read_arguments(text: str, model: Subject, declare: Declare) -> list[Expr]:
    """The arguments in a list such as `2, 1/2` or `a, lam`."""
    scope = Scope(model, ())

    def work(whole: Token) -> list[Expr]:
        nodes = _parsed(text, "arguments").children
        return [_Evaluator(scope, declare, place).value(node) for place, node in enumerate(nodes)]

    return guarded(text, "the quantity's arguments", work)


def _parsed(text: str, start: str) -> Any:
    require_short(text)
    try:
        return _grammar().parse(text, start)
    except lark.UnexpectedInput as error:
        if isinstance(error, lark.UnexpectedToken) and error.token.type == "$END":
            raise Unreadable("it ends too soon", max(len(text) - 1, 0), len(text)) from None
        place = error.pos_in_stream or 0
        raise Unreadable("this cannot stand here", place, place + 1) from None


class _Evaluator:
    def __init__(self, scope: Scope, declare: Declare | None = None, place: int = 0) -> None:
        self.scope, self.declare, self.place = scope, declare, place

    def _at(self, node: Any) -> Token:
        leaves: list[Any] = (
            [node] if isinstance(node, lark.Token) else list(node.scan_values(lambda leaf: True))
        )
        return Token(str(leaves[0]), leaves[0].start_pos, leaves[-1].end_pos)

    def condition(self, node: Any) -> Expr:
        if node.data in ("condition", "both", "either"):
            return (sp.Or if node.data == "either" else sp.And)(*map(self.condition, node.children))
        if node.data == "call" and node.children[0] in ("Eq", "Ne") and len(node.children) == 3:
            sign = "=" if node.children[0] == "Eq" else r"\ne"
            left, right = map(self.value, node.children[1:])
            return conditions.relation(sign, left, right, self._at(node))
        if node.data != "chain":
            raise refusal("this is no condition such as a > 1", self._at(node))
        values = [self.value(child) for child in node.children[::2]]
        return sp.And(
            *(
                conditions.relation(_RELATIONS.get(sign, sign), values[i], values[i + 1], self._at(sign))
                for i, sign in enumerate(node.children[1::2])
            )
        )

    def value(self, node: Any) -> Expr:
        first = node.children[0]
        if node.data == "number":
            digits, _, exponent = first.lower().partition("e")
            at = self._at(first)
            scale = bounded.power(sp.Integer(10), sp.Integer(int(exponent or 0)), at)
            return bounded.number(Token(digits, at.start, at.end)) * scale
        if node.data == "name":
            return self._symbol(self._at(first))
        if node.data == "negation":
            return self.value(node.children[1]) * (-1 if first == "-" else 1)
        if node.data == "operation":
            return self._operation(
                self.value(first), self._at(node.children[1]), self.value(node.children[2])
            )
        if node.data == "call":
            return self._call(self._at(first), [self.value(child) for child in node.children[1:]])
        raise refusal("a condition stands where a number should", self._at(node))

    def _operation(self, left: Expr, sign: Token, right: Expr) -> Expr:
        if sign.text in "+-":
            return bounded.checked(left + right if sign.text == "+" else left - right, sign)
        if sign.text in ("**", "^"):
            return bounded.power(left, right, sign)
        factor = right if sign.text == "*" else bounded.power(right, sp.S.NegativeOne, sign)
        return bounded.product([left, factor], sign)

    def _call(self, name: Token, arguments: list[Expr]) -> Expr:
        if name.text == "sqrt" and len(arguments) == 1:
            return bounded.power(arguments[0], sp.S.Half, name)
        function = _FUNCTIONS.get(name.text.lower())
        if function is None or (len(arguments) > 1 and function not in (sp.Min, sp.Max)):
            known = ", ".join([*_FUNCTIONS, "sqrt"])
            raise refusal(f"this is no call of {known}; write a product with *", name)
        return bounded.call(function, arguments, name)

    def _symbol(self, name: Token) -> Expr:
        vocabulary = self.scope.vocabulary
        for symbol in vocabulary.symbols:
            if symbol.name == name.text:
                return symbol
        stem, _, sub = name.text.partition("_")
        suffix = f"_{{{sub}}}" if sub else ""
        for key in (stem + suffix, f"\\{stem}{suffix}"):
            if self.scope.knows(key):
                return self.scope.value(key, name)
        if name.text in _CONSTANTS:
            return _CONSTANTS[name.text]
        if self.declare is not None:
            return self.declare(name.text, self.place)
        known = ", ".join(dict.fromkeys(map(str, (*self.scope.model.params, *self.scope.symbols)))) or "none"
        raise refusal(f"{name.text} is an unknown symbol (declared: {known})", name)
