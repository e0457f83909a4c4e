"""Sums, products, powers and brackets, by recursive descent.

Whether `a(1-x)` is a product or a call, and whether `dx` ends an integral, depends on what is declared and
on which sums are open, so the grammar is not context-free and tokens go straight to sympy expressions.
"""

from __future__ import annotations

import re
from dataclasses import replace

import sympy as sp

from lawsmith.derivations.latex_reader import bounded, conditions, functions, meanings, operators, special
from lawsmith.derivations.latex_reader.base import BaseParser
from lawsmith.derivations.latex_reader.errors import Ambiguous, TooLarge
from lawsmith.derivations.latex_reader.layout import joined, require_operators_at_breaks
from lawsmith.derivations.latex_reader.names import as_name, starts_name, take_scripts
from lawsmith.derivations.latex_reader.scope import Scope
from lawsmith.derivations.latex_reader.tokens import (
    APPROX,
    ARRAY,
    CASES,
    DEEPEST,
    EULER,
    KEYWORDS,
    RELATIONS,
    ROW,
    Cursor,
    Token,
    Tokens,
    refusal,
    spelling,
    split,
    unbraced,
)
from lawsmith.derivations.laws.symbols import Expr

#: Counted as they are read, since a definition is read again wherever it is used.
MOST_FACTORS = 20_000

TIMES = (r"\cdot", "*", ".")
_FENCES = {r"\lvert": sp.Abs, r"\lfloor": sp.floor, r"\lceil": sp.ceiling}
_MISPLACED = {
    r"\dots": "dots cannot be filled in; write a sum or a product",
    **dict.fromkeys(("&", ARRAY, r"\begin{pmatrix}"), "a table or matrix is not one formula"),
    "%": r"a % after a number may be a comment or a percentage",
    **dict.fromkeys((",", ";"), "a list stands where one expression should"),
    **dict.fromkeys(
        ("=", APPROX, *RELATIONS), "a relation stands inside the formula; put a comma before a condition"
    ),
    **dict.fromkeys(("^", "_", "'", "!", "/", *TIMES), "this must follow a symbol or a bracket"),
    **dict.fromkeys(KEYWORDS, "this word stands inside the formula"),
}


class Parser(BaseParser):
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self._depth = 0
        self._factors = 0

    def whole(self, tokens: Tokens, around: Token) -> Expr:
        if self._is_column(unbraced(tokens), around):
            top, bottom = (self.whole(row, around) for row in split(unbraced(tokens), ROW))
            return self._stacked(True, top, bottom, around)
        tokens = self._with_single_signs(joined(unbraced(tokens)))
        for infix in (token for token in tokens if token.text in (r"\over", r"\choose")):
            place = tokens.index(infix)
            top, bottom = self.whole(tokens[:place], infix), self.whole(tokens[place + 1 :], infix)
            if any(token.text == infix.text for token in tokens[place + 1 :]):
                raise refusal(f"two {infix.text} in one group; add braces", infix, Ambiguous)
            return self._stacked(infix.text == r"\choose", top, bottom, infix)
        cursor = Cursor(tokens, around)
        terms = [self._signed(cursor)]
        while cursor:
            terms.append(self._signed(cursor))
        return bounded.checked(sp.Add(*terms), around) if len(terms) > 1 else terms[0]

    def _is_column(self, tokens: Tokens, around: Token) -> bool:
        """Whether rows with no operator between them are a binomial coefficient, and no product."""
        try:
            require_operators_at_breaks(tokens)
        except Ambiguous as doubt:
            pair = around.text == "(" and len(split(tokens, ROW)) == 2
            return bool(self.scope.either(doubt.cause, Token(ROW, doubt.start, doubt.end), 1 + pair))
        return False

    def _with_single_signs(self, tokens: Tokens) -> list[Token]:
        line: list[Token] = []
        for token in tokens:
            if not (token.repeated and line):
                line.append(token)
            elif self.scope.either("a minus on both sides of a line break may be one sign or two", token):
                line[-1] = replace(line[-1], text="+")
        return line

    def _stacked(self, binomial: bool, top: Expr, bottom: Expr, at: Token) -> Expr:
        if binomial:
            return bounded.call(sp.binomial, [top, bottom], at)
        return bounded.product([top, bounded.power(bottom, sp.S.NegativeOne, at)], at)

    def _signed(self, cursor: Cursor) -> Expr:
        sign = cursor.skip("+", "-")
        if sign and sign.text == "+":
            sign = cursor.skip("-") or sign
        if sign and sign.text == "-":
            return -self.term(cursor, alone=False)
        return self.term(cursor)

    def term(self, cursor: Cursor, alone: bool = True) -> Expr:
        first = cursor.peek() or cursor.last
        factors = [self.factor(cursor, alone)]
        while cursor and not cursor.at("+", "-"):
            if slash := cursor.skip("/"):
                factors.append(bounded.power(self._divisor(cursor), sp.S.NegativeOne, slash))
            elif (run := self._dotted(factors, cursor)) is not None:
                factors = run
            elif times := cursor.skip(*TIMES):
                if times.text == "." and (after := cursor.peek()) and after.is_number:
                    cause = "this may be a decimal point or a product"
                    if factors[-1].is_Integer:
                        raise refusal(cause, times, Ambiguous)
                    self.scope.either(cause, times, 1)
                factors.append(-self.factor(cursor) if cursor.skip("-") else self.factor(cursor))
            elif (merged := self._merged(factors[-1], cursor)) is not None:
                factors[-1] = merged
            else:
                factors.append(self.factor(cursor))
        return bounded.product(factors, first) if len(factors) > 1 else factors[0]

    def _dotted(self, factors: list[Expr], cursor: Cursor) -> list[Expr] | None:
        r"""The factors with a run such as `a (a + 1) \dots (a + k - 1)` as one product."""
        ahead = int(cursor.at(*TIMES))
        if len(factors) < 2 or spelling(cursor.rest[ahead : ahead + 1]) != r"\dots":
            return None
        step, start, dots = factors[-1] - factors[-2], len(factors) - 2, cursor.rest[ahead]
        if not step.is_Integer or step == 0 or len(cursor.rest) == ahead + 1:
            return None
        while start and factors[start] - factors[start - 1] == step:
            start -= 1
        cursor.place += ahead + 1
        cursor.skip(*TIMES)
        count = sp.expand((self.factor(cursor) - factors[start]) / step + 1)
        if not count.is_integer:
            raise refusal("the number of these factors may not be whole; write a product", dots)
        k = sp.Dummy("k", integer=True, nonnegative=True)
        return [*factors[:start], sp.Product(factors[start] + step * k, (k, 0, count - 1))]

    def _divisor(self, cursor: Cursor) -> Expr:
        slash = at = cursor.last
        factors = [self.factor(cursor)]
        cause = r"it is unclear how much stands under this /; use \frac or brackets"
        while cursor and not cursor.at("+", "-", "/", *TIMES, *_MISPLACED):
            # A space after a command only ends its name.
            spaced = cursor.last.end < cursor.rest[0].start and cursor.last.text[0] != "\\"
            likely = not functions.stands_apart(cursor) and (factors[-1].is_number or not spaced)
            if not self.run_on(factors, cursor, cause, at, likely):
                break
            at = cursor.peek() or at
        return bounded.product(factors, slash) if len(factors) > 1 else factors[0]

    def _merged(self, value: Expr, cursor: Cursor) -> Expr | None:
        """`value` with what comes next, where the two only look like a product; None where they are one."""
        before, token, after = cursor.last, cursor.rest[0], cursor.peek(1)
        scripted = cursor.place > 1 and cursor.tokens[cursor.place - 2].text in "^_"
        numeral = before.is_number and not scripted
        touching = before.end == token.start
        either, rest = self.scope.either, cursor.rest[:3]
        if token.is_number and (numeral or token.text[0] == "."):
            cause = r"two numbers side by side; put \cdot between them"
            if token.text[0] == "." or not (after and after.text in ("^", "!")):
                raise refusal(cause, [before, token], Ambiguous)
            either(cause, [before, token], 1)
        glued = token.is_number and touching and before.text.isalpha() and not (after and after.text == "^")
        if glued and either(r"this may be a factor, a power or a subscript; use \cdot, ^ or _", token):
            return bounded.power(value, bounded.number(cursor.take()), token)
        if (
            numeral
            and touching
            and re.fullmatch(r"[eE][+-][0-9]+", spelling(rest))
            and rest[1].start == token.end
            and not either(r"write a power of ten as \times 10^{...}", [before, *rest])
        ):
            cursor.place += len(rest)
            return bounded.product(
                [value, bounded.power(sp.S(10), self.whole(rest[1:], token), token)], token
            )
        mixed = numeral and token.text == r"\frac" and len(rest) == 3 and spelling(rest[1:]).isdigit()
        if mixed and either(r"this may be a mixed number or a product; use + or \cdot", [before, *rest]):
            return value + self.factor(cursor)
        return None

    def factor(self, cursor: Cursor, alone: bool = False) -> Expr:
        at = cursor.peek() or cursor.last
        self._factors += 1
        if self._factors > MOST_FACTORS:
            raise refusal(f"written out, a formula may have {MOST_FACTORS:,} factors", at, TooLarge)
        # The innermost operand is a factor too.
        if self._depth > DEEPEST:
            raise refusal(f"a formula may nest {DEEPEST} deep", at, TooLarge)
        self._depth += 1
        try:
            value = self._operand(cursor, alone)
        finally:
            self._depth -= 1
        if mark := cursor.skip("!"):
            if not cursor.skip("!"):
                return self.raised(bounded.call(sp.factorial, [value], mark), cursor)
            if cursor.at("!"):
                raise refusal("this may be a triple factorial; add brackets", cursor.take(), Ambiguous)
            value = self.raised(special.double_factorial(value, mark), cursor)
        return value

    def named(self, cursor: Cursor) -> Expr:
        """The name that comes next, with its arguments and its power."""
        return meanings.of_name(self, cursor)

    def _operand(self, cursor: Cursor, alone: bool) -> Expr:
        self._open_braces(cursor)
        if (value := conditions.indicator(self, cursor)) is not None:
            return value
        if starts_name(cursor.peek()):
            return self.named(cursor)
        token = cursor.take()
        if token.text in operators.OPERATORS:
            return operators.OPERATORS[token.text](self, token, cursor)
        if token.text in functions.COMMANDS:
            return functions.of_command(self, token, cursor)
        if token.text == "{":
            return self._braced(token, cursor, alone)
        if token.text == "[" and (value := operators.between_limits(self, token, cursor)) is not None:
            return value
        if token.text == r"\frac":
            return self.fraction(token, cursor)
        return self.raised(self._plain_operand(token, cursor), cursor)

    def _plain_operand(self, token: Token, cursor: Cursor) -> Expr:
        if token.is_number:
            return bounded.number(token)
        inner = unbraced(token.items or ())
        if token.text == "(" and len(inner) == 1 and inner[0].text == ARRAY:
            token = replace(inner[0], text=r"\begin{pmatrix}")
        if token.text == CASES or (token.text == r"\{" and len(inner) == 1 and inner[0].text == ARRAY):
            return conditions.cases(self, token)
        if token.text == EULER:
            return sp.EulerGamma
        if token.is_bracket:
            return self.inside(token)
        if token.text in _FENCES:
            return bounded.call(_FENCES[token.text], [self.inside(token)], token)
        if token.text == "|":
            inside = split(cursor.rest, "|")[0]
            if len(inside) == len(cursor.rest):
                raise refusal("this | is never closed", token)
            cursor.place += len(inside) + 1
            return sp.Abs(self.whole(inside, token))
        if token.text == r"\infty":
            return sp.oo
        if token.text == r"\binom":
            return self._stacked(True, self.inside(cursor.argument()), self.inside(cursor.argument()), token)
        if token.text == r"\begin{pmatrix}" and len(rows := split(token.items or (), ROW)) == 2:
            return self._stacked(True, self.whole(rows[0], token), self.whole(rows[1], token), token)
        if token.text == r"\sqrt":
            order = cursor.skip("[")
            radicand = cursor.skip("(") or cursor.argument()
            root = bounded.power(self.inside(order), sp.S.NegativeOne, order) if order else sp.S.Half
            return bounded.power(self.inside(radicand), root, token)
        if token.text in "+-":
            raise refusal("two signs side by side; add brackets", token)
        if token.text[0] == "\\" and len(token.text) > 2 and self.scope.knows(token.text[1:]):
            return self.scope.value(token.text[1:], token)
        raise refusal(_MISPLACED.get(token.text, f"{token.text} is not understood"), token)

    def _open_braces(self, cursor: Cursor) -> None:
        r"""Drop braces that only wrap a name or an operator, as in `{\bar G}(x)` or `{\sum_{i=1}^n} x_i`."""
        group = cursor.peek()
        if group is None or group.text != "{" or not (items := unbraced([group])):
            return
        name = as_name(items)
        if items[0].items == () and re.fullmatch(r"_\dF_\d", spelling(items)):
            wraps = True
        elif items[0].text in (*operators.OPERATORS, *functions.COMMANDS):
            probe = Cursor(items[1:], group)
            take_scripts(probe)
            wraps = not probe
        else:
            after = cursor.peek(1)
            wraps = name is not None and not (name.power and after and after.text == "^")
        if wraps:
            cursor.tokens[cursor.place : cursor.place + 1] = items
            self._open_braces(cursor)

    def _braced(self, group: Token, cursor: Cursor, alone: bool) -> Expr:
        """Braces do not show in print, so they may group only where the print means the same."""
        items = joined(unbraced([group]))
        if not items:
            return functions.hypergeometric(self, group, cursor)
        texts = [token.text for token in items]
        if r"\choose" in texts:
            return self.raised(self.inside(group), cursor)
        loose = r"\over" not in texts and any(text in ("+", "-") for text in texts)
        closed = len(items) == 1 or (len(items) == 3 and texts[0] == r"\binom")
        called = texts[-1] == "(" and (name := as_name(items[:-1])) and not self.scope.knows(name.key)
        doubtful = loose and not (alone and (not cursor or cursor.at("+", "-")))
        doubtful = doubtful or (cursor.at("^", "!") and not (closed or called))
        if doubtful and self.scope.either("braces do not show in print; use brackets to group this", group):
            return self._as_printed(items, cursor)
        return self.raised(self.inside(group), cursor)

    def _as_printed(self, items: Tokens, cursor: Cursor) -> Expr:
        """The next factor, once `items` stand in place of the braces just taken."""
        cursor.place -= 1
        cursor.tokens[cursor.place : cursor.place + 1] = self._with_single_signs(items)
        if cursor.at("+", "-") and cursor.place and cursor.last.text not in ("+", "-", "/", *TIMES):
            # The sign ends the product that the braces stood in.
            return sp.S.One
        sign = cursor.skip("+", "-")
        return -self.factor(cursor) if sign and sign.text == "-" else self.factor(cursor)

    def fraction(self, token: Token, cursor: Cursor) -> Expr:
        top, bottom = cursor.argument(), cursor.argument()
        value = operators.derivative(self, top, bottom, cursor)
        if value is not None:
            return value
        if not cursor.at("^", "!"):
            return self._stacked(False, self.inside(top), self.inside(bottom), bottom)
        cause = "this may belong to the fraction or to a part of it; add brackets"
        way = self.scope.either(cause, cursor.rest[0], 3 if cursor.at("^") else 2)
        above, below = self.inside(top), self.inside(bottom)
        if cursor.at("!") and not way:
            below = bounded.call(sp.factorial, [below], cursor.take())
        elif cursor.at("!") or not way:
            return self.raised(self._stacked(False, above, below, bottom), cursor)
        elif way == 1:
            above = self.raised(above, cursor)
        else:
            below = self.raised(below, cursor)
        return self._stacked(False, above, below, bottom)
