"""Expressions as text and as LaTeX, with 1 - z in that order."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp
from sympy.printing.str import StrPrinter

from lawsmith.common.messages import Math
from lawsmith.derivations import Expr
from lawsmith.derivations.printing import letters
from lawsmith.derivations.printing.typesetting import PaperPrinter, sortable, whole_numbers


class _Readable:
    """Prints a repeated part once, and starts a sum with a positive term."""

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self._printed: dict[Expr, str] = {}

    def _print(self, expr: Any, **options: Any) -> str:
        plain: Callable[..., str] = super()._print  # type: ignore[misc]
        if options or not isinstance(expr, sp.Expr) or expr.is_Atom:
            return plain(expr, **options)
        if expr not in self._printed:
            self._printed[expr] = plain(expr)
        return self._printed[expr]

    def _as_ordered_terms(self, expr: Expr, order: Any = None) -> list[Expr]:
        terms = super()._as_ordered_terms(expr, order)  # type: ignore[misc]
        return sorted(terms, key=lambda term: bool(term.as_coeff_Mul()[0] < 0))


class _Plain(_Readable, StrPrinter):
    def _print_Symbol(self, symbol: Expr) -> str:
        # Parameters and named parts have classes of their own.
        return letters.name_of_other(symbol.name) if type(symbol) is sp.Symbol else str(symbol.name)


class _Text(_Plain):
    def _joined(self, condition: Expr, word: str) -> str:
        whole, others = whole_numbers(condition)
        ordered = sorted(others, key=lambda part: (isinstance(part, sp.And | sp.Or), str(part)))
        shown = [
            f"({self._print(part)})" if isinstance(part, sp.And | sp.Or) else self._print(part)
            for part in ordered
        ]
        if whole:
            shown.append(f"{', '.join(map(self._print, whole))} {'are' if whole[1:] else 'is'} whole")
        return f" {word} ".join(shown)

    def _print_Contains(self, condition: Expr) -> str:
        is_whole = condition.args[1] == sp.Integers
        return self._joined(condition, "and") if is_whole else str(self._print_Basic(condition))

    def _print_And(self, condition: Expr) -> str:
        return self._joined(condition, "and")

    def _print_Or(self, condition: Expr) -> str:
        return self._joined(condition, "or")

    def _print_Relational(self, relation: Expr) -> str:
        return f"{self._print(relation.lhs)} {relation.rel_op.replace('==', '=')} {self._print(relation.rhs)}"


class _Source(_Plain):
    """Avoids the functions whose names a parameter has taken, so that sympy can read the text back."""

    taken: frozenset[str] = frozenset()

    def _gamma(self, argument: Expr) -> str:
        if "gamma" in self.taken:
            return f"factorial({self._print(argument - 1)})"
        return f"gamma({self._print(argument)})"

    def _print_gamma(self, call: Expr) -> str:
        return self._gamma(call.args[0])

    def _print_beta(self, call: Expr) -> str:
        a, b = call.args
        if "beta" in self.taken:
            return f"({self._gamma(a)}*{self._gamma(b)}/{self._gamma(a + b)})"
        return f"beta({self._print(a)}, {self._print(b)})"


class _Latex(_Readable, PaperPrinter):
    pass


def text(expr: Expr) -> str:
    """An expression or a condition, for a person."""
    return str(_Text({"order": None if sortable(expr) else "none"}).doprint(expr))


def source(condition: Expr) -> str:
    """As `str` writes it, but with a name of its own for each symbol."""
    others = {s for s in condition.free_symbols if type(s) is sp.Symbol}
    changed = {s: sp.Symbol(name) for s in others if (name := letters.name_of_other(s.name)) != s.name}
    return str(condition.xreplace(changed))


def latex(expr: Expr) -> str:
    return str(_Latex({"order": None if sortable(expr) else "none"}).doprint(expr))


def as_math(expr: Expr) -> Math:
    """An expression as an argument of a message. Its text is `str(expr)`."""
    return Math(str(expr), latex(expr))


def bulk_printers(taken: frozenset[str]) -> tuple[Callable[[Expr], str], Callable[[Expr], str]]:
    """Printers to sympy's syntax and to LaTeX, for many long expressions that share their parts."""
    source = _Source({"order": "none"})
    source.taken = taken
    return source.doprint, _Latex({"order": "none"}).doprint
