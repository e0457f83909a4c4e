"""Reading the definition of a macro, and replacing one use of it."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Literal

from lawsmith.derivations.manuscript.sources.lexemes import Lexeme, spelling
from lawsmith.derivations.manuscript.sources.pending import PendingTokens, weight
from lawsmith.derivations.manuscript.sources.vocabulary import commands

_NEW = commands("newcommand renewcommand providecommand DeclareRobustCommand newrobustcmd")
_DEF = commands("def gdef edef xdef")
_DOCUMENT = frozenset(rf"\{verb}DocumentCommand" for verb in ("New", "Renew", "Provide", "Declare"))
COPYING = commands("let LetLtxMacro NewCommandCopy")
DEFINING = _NEW | _DEF | _DOCUMENT | commands("DeclareMathOperator DeclarePairedDelimiter")
ENVIRONMENT_DEFINING = commands("newenvironment renewenvironment")
VALUE_TESTS = commands("IfValueTF IfValueT IfValueF IfNoValueTF IfNoValueT IfNoValueF")
#: A body with one of these is a program, which only TeX could follow.
_PROGRAMMING = re.compile(
    r"\\(?:if(?!f$|mmode$)|If[A-Z]|.*@.|(?:csname|expandafter|futurelet|afterassignment|catcode|loop|"
    r"setbox|advance|foreach|mathchoice|mathpalette|halign|ooalign)$)"
)
_MOST_PARAMETERS = 9


@dataclass(frozen=True)
class MacroParameter:
    #: A "mark" is a token that must follow, and is no argument.
    kind: Literal["plain", "optional", "star", "delimited", "mark"] = "plain"
    default: tuple[Lexeme, ...] = ()
    delimiter: str = ""


@dataclass(frozen=True)
class TexMacro:
    body: tuple[Lexeme, ...]
    parameters: tuple[MacroParameter, ...] = ()

    def is_program(self) -> bool:
        return any(token.kind == "command" and _PROGRAMMING.match(token.text) for token in self.body)

    def replacement(self, use: Lexeme, pending: PendingTokens) -> list[Lexeme]:
        """Read the arguments, and fill in the body. Arguments keep their own lines."""
        pending.last = use
        pending.spend(1 + weight(self.body) + len(self.parameters))
        read = [_argument(parameter, use, pending) for parameter in self.parameters]
        arguments = {f"#{n}": tokens for n, tokens in enumerate((a for a in read if a is not None), 1)}
        final = max((place for place, token in enumerate(self.body) if token.kind == "#"), default=-1)
        result: list[Lexeme] = []
        at = use
        for place, token in enumerate(self.body):
            if token.kind != "#":
                result.append(Lexeme(token.kind, token.text, at.file, at.line))
            elif token.text in arguments:
                pending.spend(weight(arguments[token.text]))
                result += arguments[token.text]
            else:
                result.append(at.beside("#", token.text[token.text.count("#") // 2 :]))
            if place == final:
                at = pending.last
        return result


def _argument(parameter: MacroParameter, use: Lexeme, pending: PendingTokens) -> list[Lexeme] | None:
    if parameter.kind == "plain":
        return pending.argument()
    if parameter.kind == "delimited":
        return pending.until(parameter.delimiter) or []
    if parameter.kind == "optional":
        given = pending.optional()
        pending.spend(weight(parameter.default))
        return [use.beside(token.kind, token.text) for token in parameter.default] if given is None else given
    pending.take(parameter.delimiter)
    return [] if parameter.kind == "star" else None


def counted_parameters(pending: PendingTokens) -> tuple[MacroParameter, ...]:
    """The `[2][default]` of `\\newcommand` and `\\newenvironment`."""
    digit = spelling(pending.optional() or [])
    parameters = [MacroParameter()] * (int(digit) if re.fullmatch("[0-9]", digit) else 0)
    if (default := pending.optional()) is not None:
        parameters[:1] = [MacroParameter("optional", tuple(default))]
    return tuple(parameters)


def _def_parameters(pending: PendingTokens) -> tuple[MacroParameter, ...]:
    parameters: list[MacroParameter] = []
    while pending.peek() and pending.stack[-1].kind not in ("{", "}", "par"):
        token = pending.stack.pop()
        if token.kind == "#":
            parameters.append(MacroParameter())
        elif parameters and parameters[-1].kind == "plain":
            parameters[-1] = MacroParameter("delimited", delimiter=token.text)
        else:
            parameters.append(MacroParameter("mark", delimiter=token.text))
    return tuple(parameters)


def _lettered_parameters(pending: PendingTokens) -> tuple[MacroParameter, ...] | None:
    """The `{m o O{default}}` of `\\NewDocumentCommand`. None if it has a kind that we do not follow."""
    letters = PendingTokens(pending.use)
    letters.push(pending.argument())
    parameters = []
    while letters.peek():
        letter = letters.word()
        if letter == "m":
            parameters.append(MacroParameter())
        elif letter in ("o", "O"):
            parameters.append(MacroParameter("optional", tuple(letters.argument() if letter == "O" else ())))
        elif letter == "s":
            parameters.append(MacroParameter("star", delimiter="*"))
        elif letter not in ("+", "!"):
            return None
    return tuple(parameters[:_MOST_PARAMETERS])


def read_definition(command: Lexeme, pending: PendingTokens) -> tuple[str, TexMacro | None]:
    """The name that one of `DEFINING` defines, and its macro if we can follow it."""
    pending.take("*")
    name = pending.word()
    if command.text == r"\DeclareMathOperator":
        body = [command.beside("fixed", r"\operatorname"), *command.braced(pending.argument())]
        return name, TexMacro(tuple(body))
    if command.text == r"\DeclarePairedDelimiter":
        body = [command.beside("fixed", r"\left"), *pending.argument(), command.beside("#", "#3")]
        body += [command.beside("fixed", r"\right"), *pending.argument()]
        size = (MacroParameter("star", delimiter="*"), MacroParameter("optional"))
        return name, TexMacro(tuple(body), (*size, MacroParameter()))
    parameters: tuple[MacroParameter, ...] | None
    if command.text in _DEF:
        parameters = _def_parameters(pending)
    else:
        parameters = (
            _lettered_parameters(pending) if command.text in _DOCUMENT else counted_parameters(pending)
        )
    body = pending.argument()
    if command.text in (r"\edef", r"\xdef") and any(token.text == name for token in body):
        return "", None
    # `\IfValueTF` and its like can be followed, since their branches are arguments.
    body = [token.beside("fixed", token.text) if token.text in VALUE_TESTS else token for token in body]
    return name, None if parameters is None else TexMacro(tuple(body), parameters)


def choose_branch(command: str, pending: PendingTokens) -> None:
    """Follow one of `VALUE_TESTS`. An empty argument counts as one that was not given."""
    holds = bool(pending.argument()) != command.startswith(r"\IfNo")
    branches = {letter: pending.argument() for letter in command.rpartition("Value")[2]}
    pending.push(branches.get("T" if holds else "F", []))
