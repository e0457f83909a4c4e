"""Expressions in LaTeX as a paper sets them, where that differs from sympy's way."""

from __future__ import annotations

import re
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter

from lawsmith.derivations import Expr
from lawsmith.derivations.numerics.inverse import Inverse
from lawsmith.derivations.printing import letters


class Operator(sp.Expr):
    """A node of ours that printers set and bracket as they do a sum."""

    #: Just below that of a product, so that it is bracketed as a factor.
    precedence = 49


_OPERATORS = (sp.Sum, sp.Product, sp.Integral, sp.Limit, Operator)
#: An exponent of more operations is hard to read in small type, and is set as exp(...).
_LONGEST_EXPONENT = 14


class PaperPrinter(LatexPrinter):
    """Nested sums stand in their order, a power such as x^{-a} stays one, and exponents use a slash."""

    #: The printer for exponents, which sets fractions with a slash. `self.raised is self` inside an exponent.
    raised: PaperPrinter | None = None

    def _exponent(self, expr: Expr) -> str:
        if self.raised is None:
            self.raised = type(self)({"order": self._settings["order"]})
            self.raised.raised = self.raised
        return str(self.raised._print(expr))

    def _over(self, top: str, bottom: list[Expr]) -> str:
        if self.raised is not self:
            return rf"\frac{{{top}}}{{{self._product(bottom, alone=True)}}}"
        below = self._product(bottom)
        return rf"{top}/\left({below}\right)" if len(bottom) > 1 else f"{top}/{below}"

    def _product(self, factors: list[Expr], alone: bool = False) -> str:
        """With `alone`, nothing stands beside the product, so that a lone sum needs no brackets."""
        text = ""
        for place, factor in enumerate(factors, start=1):
            open_ended = isinstance(factor, _OPERATORS) and (place < len(factors) or self.raised is self)
            loose = (
                factor.is_Add
                or factor.is_Mul
                or isinstance(factor, sp.Mod)
                or (factor.is_Number and factor.is_negative)
            )
            shown = self._print(factor)
            if (loose or open_ended) and not (alone and len(factors) == 1):
                shown = rf"\left({shown}\right)"
            between = r" \cdot " if re.match(r"\d|\\frac\{\d", shown) else " "
            text += between + shown if text else shown
        return text or "1"

    def _print_Mul(self, product: Expr) -> str:
        number, rest = product.as_coeff_Mul(rational=True)
        top, bottom = ([sp.S(whole)] if whole != 1 else [] for whole in (abs(number.p), number.q))
        factors = list(sp.Mul.make_args(rest))
        unsorted = self._settings["order"] == "none"
        factors.sort(key=lambda factor: not factor.is_Atom if unsorted else factor.sort_key())
        last = [factor for factor in factors if isinstance(factor, _OPERATORS)]
        for factor in (factor for factor in factors if factor not in last):
            if factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
                bottom.append(
                    factor.base if factor.exp == -1 else sp.Pow(factor.base, -factor.exp, evaluate=False)
                )
            else:
                top.append(factor)
        if bottom:
            text = self._over(self._product(top, alone=self.raised is not self), bottom)
            text += f" {self._product(last)}" if last else ""
        else:
            text = self._product(top + last)
        return f"- {text}" if number < 0 else text

    def _print_Symbol(self, symbol: Expr, style: str = "plain") -> str:
        return letters.of_other(super()._print_Symbol(symbol, style))

    def _print(self, expr: Expr, **options: Any) -> str:
        # Euler's constant prints itself, so it has no method here.
        if expr is sp.EulerGamma and letters.is_taken(r"\gamma"):
            return r"\gamma_{\mathrm{E}}"
        return str(super()._print(expr, **options))

    def _print_lowergamma(self, call: Expr, exp: str | None = None) -> str:
        name = r"\gamma_{\mathrm{inc}}" if letters.is_taken(r"\gamma") else r"\gamma"
        return name + str(super()._print_lowergamma(call, exp)).removeprefix(r"\gamma")

    def _print_Rational(self, number: Expr) -> str:
        return str(number) if self.raised is self else str(super()._print_Rational(number))

    def _print_Pow(self, power: Expr) -> str:
        base, exponent = power.args
        if exponent == -1:
            return self._over("1", [base])
        if exponent == sp.S.Half:
            return rf"\sqrt{{{self._print(base)}}}"
        shown: str = self._print(base)
        if isinstance(base, sp.log) and exponent.is_Integer and exponent > 0:
            return shown.replace(r"\log", rf"\log^{{{exponent}}}", 1)
        bare = (base.is_Symbol and "^" not in shown) or base.is_NumberSymbol or (base.is_Integer and base > 0)
        left, right = "[]" if base.is_Function and not isinstance(base, sp.exp) else "()"
        return (shown if bare else rf"\left{left}{shown}\right{right}") + f"^{{{self._exponent(exponent)}}}"

    def _print_ExpBase(self, call: Expr, exp: str | None = None) -> str:
        if call.args[0].has(*_OPERATORS) or sp.count_ops(call.args[0]) > _LONGEST_EXPONENT:
            return rf"\exp{{\left({self._print(call.args[0])}\right)}}"
        return f"e^{{{self._exponent(call.args[0])}}}"

    def _print_beta(self, call: Expr, exp: str | None = None) -> str:
        name = "Beta" if letters.is_taken("B") else "B"
        return (
            rf"\operatorname{{{name}}}\left({self._print(call.args[0])}, {self._print(call.args[-1])}\right)"
        )

    def _nested(self, sign: str, node: Expr) -> str:
        signs = (
            rf"{sign}_{{{self._print(i)}={self._exponent(a)}}}^{{{self._exponent(b)}}}"
            for i, a, b in node.limits[::-1]
        )
        term = self._print(node.function)
        loose = node.function.is_Add or term.startswith("-")
        return " ".join([*signs, rf"\left({term}\right)" if loose else term])

    def _print_Sum(self, node: Expr) -> str:
        return self._nested(r"\sum", node)

    def _print_Product(self, node: Expr) -> str:
        return self._nested(r"\prod", node)

    def _print_Integral(self, node: Expr) -> str:
        text = str(super()._print_Integral(node))
        return text.replace(r"\int\limits", r"\int")

    def _worded(self, condition: Expr, word: str) -> str:
        whole, others = whole_numbers(condition)
        parts = sorted(others, key=lambda part: (isinstance(part, sp.And | sp.Or), self._print(part)))
        shown = [
            rf"\left({self._print(part)}\right)" if isinstance(part, sp.And | sp.Or) else self._print(part)
            for part in parts
        ]
        if whole:
            shown.append(rf"{', '.join(map(self._print, whole))} \text{{ whole}}")
        return rf" \text{{ {word} }} ".join(shown)

    def _print_Contains(self, condition: Expr) -> str:
        is_whole = condition.args[1] == sp.Integers
        return self._worded(condition, "and") if is_whole else str(super()._print_Contains(condition))

    def _print_And(self, condition: Expr) -> str:
        return self._worded(condition, "and")

    def _print_Or(self, condition: Expr) -> str:
        return self._worded(condition, "or")


def whole_numbers(condition: Expr) -> tuple[list[Expr], list[Expr]]:
    """What a condition declares whole, and its other parts. Of alternatives, each is another part."""
    if isinstance(condition, sp.Or):
        return [], list(condition.args)
    parts = sp.And.make_args(condition)
    whole = [part for part in parts if isinstance(part, sp.Contains) and part.args[1] == sp.Integers]
    return sorted((part.args[0] for part in whole), key=str), [part for part in parts if part not in whole]


def sortable(expr: Expr) -> bool:
    """To order terms sympy evaluates their constants, which for an integral or a sum may never end."""
    nodes = expr.atoms(*_OPERATORS, Inverse) if isinstance(expr, sp.Basic) else ()
    return not any(node.is_number for node in nodes)
