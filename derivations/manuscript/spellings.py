"""Ways of typing a formula that the formula reader does not know, put into ways that it does."""

from __future__ import annotations

import re
from dataclasses import replace

from lawsmith.derivations.latex_reader.names import as_name
from lawsmith.derivations.latex_reader.tokens import Token, Tokens, spelling, split, unbraced

_END = r"(?:\\[A-Za-z]+|[^\[\](),=&\\]){1,24}"
#: As in ]0, 1[ and [0, 1[.
_OPEN_INTERVAL = re.compile(rf"(?<=[{{n])(\s*(?:\\left)?)([\[\]])({_END},{_END})([\[\]])")
_DECORATIONS = (r"\cancel", r"\bcancel", r"\xcancel", r"\mathord", r"\mathbin", r"\mathrel", r"\hl", r"\mathclap")
_STACKED = (r"\overset", r"\underset", r"\stackrel")
_DERIVATIVES = {r"\dv": "d", r"\odv": "d", r"\pdv": r"\partial"}


def with_usual_intervals(tex: str) -> str:
    """The text keeps its length, so places in it stand."""

    def turned(found: re.Match[str]) -> str:
        return f"{found[1]}{found[2].replace(']', '(')}{found[3]}{found[4].replace('[', ')')}"

    return _OPEN_INTERVAL.sub(turned, tex)


def respelt(tokens: Tokens) -> list[Token]:
    found: list[Token] = []
    waiting = list(reversed(tokens))
    while waiting:
        token = waiting.pop()
        groups = [each for each in waiting[:-3:-1] if each.text == "{"] if waiting and waiting[-1].text == "{" else []
        if token.text in _DECORATIONS and groups:
            waiting[-1:] = reversed(groups[0].items or ())
        elif token.text in _STACKED and len(groups) == 2:
            below = [replace(token, text="_"), groups[0]] if (groups[1].items or ())[:1] and token.text == _STACKED[1] and _takes_limits(groups[1]) else []
            waiting[-2:] = reversed([*(groups[1].items or ()), *below])
        elif token.text in _DERIVATIVES and groups:
            sign = replace(token, text=_DERIVATIVES[token.text], upright=True)
            parts = [(), *(group.items or () for group in groups)][-2:]
            waiting[-len(groups) :] = [replace(groups[-1], items=(sign, *part)) for part in reversed(parts)]
            found.append(replace(token, text=r"\frac"))
        elif token.text in (r"\dd", r"\diff", r"\ud", r"\rmd"):
            waiting.append(replace(token, text="d", upright=True))
        elif token.text in ("^", "_") and groups and re.fullmatch(r"(\[[0-9]+\])?", spelling(groups[:1])):
            # An empty script, or the mark of a note.
            waiting.pop()
        elif token.text == "{" and spelling([token]) in ("d", "d^") and not (found and found[-1].text in ("_", "^", r"\frac", "{")):
            waiting.append(replace(token, text="d", items=None, upright=True))
        elif token.text == "d" and groups and as_name(groups[:1]):
            waiting[-1:] = reversed(unbraced(groups[:1]))
            found.append(token)
        elif token.items == () and token.text == "{" and not (waiting and waiting[-1].text in "_^") and not (found and found[-1].text in ("_", "^", r"\frac")):
            continue
        else:
            found.append(token if token.items is None else replace(token, items=tuple(respelt(token.items))))
    return found


def _takes_limits(group: Token) -> bool:
    return unbraced([group])[0].text in (r"\lim", r"\sum", r"\prod", r"\max", r"\min")


def with_stacked_derivative(tokens: list[Token]) -> list[Token]:
    r"""`\partial z / \partial a` as a fraction."""
    parts = split(tokens, "/")
    if len(parts) != 2 or not all(len(part) > 1 and part[0].text == tokens[0].text in (r"\partial", "d") for part in parts):
        return tokens
    if not all(as_name(name) for name in split(parts[1], tokens[0].text)[1:]):
        return tokens
    return [replace(tokens[0], text=r"\frac"), *(Token("{", part[0].start, part[-1].end, tuple(part)) for part in parts)]
