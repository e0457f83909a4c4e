"""Edits in words that an author can act on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import sympy as sp

from lawsmith.common.messages import Math, Message, joined
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.printing import display
from lawsmith.verification.diagnosis.edits import REPLACE, Change, Edit, Reach, spots_of
from lawsmith.verification.diagnosis.rough_values import Tree, length

#: A part with more characters has its repeated parts named, and if that is not enough is quoted by its start.
_LONGEST_QUOTE = 100
#: A part is worth a name if it has this many nodes.
_WORTH_A_NAME = 5
#: A part of up to the first number of symbols is hard to find, and is shown within up to the second number.
_SHORT, _LONGEST_CONTEXT = 2, 12
#: These letters are seldom those of a function or a constant.
_NAMES = "AQRUVZ"
#: The kind of the remark that one mark repairs a formula.
ONE_MARK = "one mark"


def described(edits: Sequence[Edit], taken: set[str]) -> Message:
    """`taken` has the names of the claim's symbols."""
    edits = [_around_number(edit) for edit in edits]
    quoted = [_quoted_parts(edit) for edit in edits]
    exprs = [expr for parts in quoted for expr in parts.values()]
    shown, meanings = _abbreviated(exprs, (sp.Symbol(name) for name in _NAMES if name not in taken))
    quotes = iter(map(_quote, shown))
    clauses = [
        _clause(e, {name: next(quotes) for name in parts}) for e, parts in zip(edits, quoted, strict=True)
    ]
    words = clauses[0]
    for clause, (earlier, later) in zip(clauses[1:], pairwise(edits), strict=True):
        # An edit of an edited formula quotes that, and not the print.
        together = earlier.spot.root is later.spot.root
        words = joined([words, clause], ", and " if together else ", then ")
    if not meanings:
        return words
    names = (Message("${name} = {part}$", name=_quote(name), part=_quote(part)) for name, part in meanings)
    return Message("{edits} (with {names})", edits=words, names=joined(names, ", ", " and "))


def one_mark(edits: Sequence[Edit]) -> Message | None:
    """A caution, if the whole difference is one mark in one place."""
    if len(edits) > 1 or edits[0].reach is not Reach.HERE or not edits[0].change.mark:
        return None
    words = "only {mark} differs, so this may be a misprint, or a fault of a scan or a copy"
    return Message(words, ONE_MARK, mark=edits[0].change.mark)


def _around_number(edit: Edit) -> Edit:
    """The -1 of a quotient is not in print, so a changed number is shown with what holds it."""
    spot = edit.spot
    is_number = not spot.node.args and spot.node.atom.is_number
    if not (is_number and spot.above and edit.change.words == REPLACE) or spot.is_limit:
        return edit
    return Edit(spot.above, Change(spot.above.node.with_argument(spot.place, edit.change.new)), edit.reach)


def _quoted_parts(edit: Edit) -> dict[str, Expr]:
    spot, change = edit.spot, edit.change
    parts = {"old": spot.node, "new": change.new, "extra": change.extra, "gone": change.gone}
    parts = {name: part for name, part in parts.items() if f"{{{name}}}" in change.words}
    if context := _context(edit):
        parts["context"] = context
    exprs = {name: part.expression() for name, part in parts.items() if part}
    if change.words == REPLACE and exprs["old"].is_Add and exprs["new"].is_Add:
        common = set(exprs["old"].args) & set(exprs["new"].args)
        old, new = (
            sp.Add(*(term for term in exprs[name].args if term not in common)) for name in ("old", "new")
        )
        if new != 0 and sp.count_ops(old) > _SHORT:
            exprs |= {"old": old, "new": new}
    return exprs


def _context(edit: Edit) -> Tree | None:
    """Where a short part stands."""
    spot = edit.spot
    if spot.is_limit or length(spot.node) > _SHORT or not spot.above or edit.reach is Reach.EVERYWHERE:
        return None
    if spot.node.args and length(spot.above.node) > _LONGEST_CONTEXT:
        return None
    outer = spot.above.parent if spot.within(sp.Add, sp.Mul) else None
    if (
        outer
        and length(outer) <= _LONGEST_CONTEXT
        and sum(each.node is spot.node for each in spots_of(outer)) == 1
    ):
        return outer
    return spot.parent


def _clause(edit: Edit, quotes: dict[str, Any]) -> Message:
    spot, context = edit.spot, quotes.pop("context", None)
    clauses: list[str | Math] = [Message(edit.change.words, **quotes)]
    if spot.is_limit and spot.parent:
        side = "lower" if spot.place == 1 else "upper"
        kind = "sum over" if spot.parent.func is sp.Sum else "integral in"
        clauses += [f"as the {side} limit of the {kind}", display.as_math(spot.parent.atom)]
    elif context:
        clauses += ["in", context]
    return joined(clauses if edit.reach is Reach.HERE else [*clauses, "throughout"], " ")


def _abbreviated(exprs: list[Expr], names: Iterator[Expr]) -> tuple[list[Expr], list[tuple[Expr, Expr]]]:
    """The expressions with letters for their repeated parts, and what each letter means."""
    count, letters = len(exprs), []
    for name in names:
        if all(len(display.text(expr)) <= _LONGEST_QUOTE for expr in exprs):
            break
        uses = Counter(node for expr in exprs for node in sp.preorder_traversal(expr) if node.args)
        sizes = {node: sum(1 for _ in sp.preorder_traversal(node)) for node in uses if uses[node] > 1}
        worthy = [node for node, size in sizes.items() if size >= _WORTH_A_NAME and isinstance(node, sp.Expr)]
        if not worthy:
            break
        part = max(worthy, key=lambda node: (uses[node] - 1) * (sizes[node] - 1))
        exprs = [*(expr.xreplace({part: name}) for expr in exprs), part]
        letters.append(name)
    return exprs[:count], list(zip(letters, exprs[count:], strict=True))


def _quote(expr: Expr) -> Math:
    text, latex = display.text(expr), display.latex(expr)
    cut = len(text) > _LONGEST_QUOTE
    return Math(f"{text[: _LONGEST_QUOTE - 4]} ..." if cut else text, latex, excerpt=cut)
