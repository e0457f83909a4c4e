"""Ways of typing a formula that the formula reader does not know, put into ways that it does."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import takewhile

from lawsmith.derivations.latex_reader.names import as_name
from lawsmith.derivations.latex_reader.tokens import Token, Tokens, spelling, split, unbraced

_END = r"(?:\\[A-Za-z]+|[^\[\](),=&\\]){1,24}"
#: As in ]0, 1[ and [0, 1[.
_OPEN_INTERVAL = re.compile(rf"(?<=[{{n])(\s*(?:\\left)?)([\[\]])({_END},{_END})([\[\]])")
_DOTTED = re.compile(r"(?<![A-Za-z])(C\.[VSK]|S\.D)\.?(?![A-Za-z])")
_DECORATIONS = re.compile(r"\\([bx]?cancel|math(ord|bin|rel|clap)|hl)")
_STACKED = (r"\overset", r"\underset", r"\stackrel")
_WITH_LIMITS = re.compile(r"\\(lim|sum|prod|max|min)")
_TAKE_GROUPS = ("_", "^", r"\frac")
_DERIVATIVES = {r"\dv": "d", r"\odv": "d", r"\pdv": r"\partial"}


def with_usual_marks(tex: str) -> str:
    """Open intervals in round brackets, and C.V. as CV. The text keeps its length, so places in it stand."""

    def turned(found: re.Match[str]) -> str:
        return f"{found[1]}{found[2].replace(']', '(')}{found[3]}{found[4].replace('[', ')')}"

    return _OPEN_INTERVAL.sub(
        turned, _DOTTED.sub(lambda found: found[0].replace(".", "").ljust(len(found[0])), tex)
    )


def respelt(tokens: Tokens) -> list[Token]:
    found: list[Token] = []
    waiting = list(reversed(tokens))
    while waiting:
        token = waiting.pop()
        groups = list(takewhile(lambda each: each.text == "{", waiting[:-3:-1]))
        before, after = found[-1].text if found else "", waiting[-1].text if waiting else ""
        if change := _with_groups(token, groups):
            used, done, undone = change
            found += done
            waiting[-used:] = reversed(undone)
        elif token.text == "{" and len(parts := split(token.items or (), r"\over")) == 2:
            fraction = (
                replace(token, text=r"\frac", items=None),
                *(replace(token, items=tuple(part)) for part in parts),
            )
            waiting += (
                [replace(token, items=fraction)]
                if before in (*_TAKE_GROUPS, "{") or after == "^"
                else reversed(fraction)
            )
        elif token.text in (r"\dd", r"\diff", r"\ud", r"\rmd"):
            waiting.append(replace(token, text="d", upright=True))
        elif token.text == "{" and spelling([token]) in ("d", "d^") and before not in (*_TAKE_GROUPS, "{"):
            waiting.append(replace(token, text="d", items=None, upright=True))
        elif token.text != "{" or token.items or before in _TAKE_GROUPS or after in ("_", "^"):
            found.append(token if token.items is None else replace(token, items=tuple(respelt(token.items))))
    return found


def _with_groups(token: Token, groups: Tokens) -> tuple[int, Tokens, Tokens] | None:
    """How many of the groups after a token go with it; what they become; and what is still to be respelt."""
    if not groups:
        return None
    if _DECORATIONS.fullmatch(token.text):
        return 1, (), groups[0].items or ()
    if token.text in _STACKED and len(groups) == 2:
        is_limit = token.text == r"\underset" and _WITH_LIMITS.match(spelling(groups[1:]))
        return 2, (), [*(groups[1].items or ()), *([replace(token, text="_"), groups[0]] if is_limit else [])]
    if token.text in _DERIVATIVES:
        sign = replace(token, text=_DERIVATIVES[token.text], upright=True)
        parts = [(), *(group.items or () for group in groups)][-2:]
        return (
            len(groups),
            [replace(token, text=r"\frac")],
            [replace(groups[-1], items=(sign, *p)) for p in parts],
        )
    if token.text in ("^", "_") and re.fullmatch(r"(\[[0-9]+\])?", spelling(groups[:1])):
        # An empty script, or the mark of a note.
        return 1, (), ()
    return (1, [token], unbraced(groups[:1])) if token.text == "d" and as_name(groups[:1]) else None


def with_stacked_derivative(tokens: list[Token]) -> list[Token]:
    r"""`\partial z / \partial a` as a fraction."""
    parts = split(tokens, "/")
    if len(parts) != 2 or not all(
        len(part) > 1 and part[0].text == tokens[0].text in (r"\partial", "d") for part in parts
    ):
        return tokens
    if not all(as_name(name) for name in split(parts[1], tokens[0].text)[1:]):
        return tokens
    return [
        replace(tokens[0], text=r"\frac"),
        *(Token("{", part[0].start, part[-1].end, tuple(part)) for part in parts),
    ]
