"""Derivatives as papers write them: of the likelihood, by primes, by subscripts and by differentials."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial, reduce

import sympy as sp

from lawsmith.derivations.latex_reader import bounded, functions
from lawsmith.derivations.latex_reader.names import Identifier, as_name, names_in
from lawsmith.derivations.latex_reader.tokens import Cursor, Token, Tokens, refusal, spelling, split, texts_in
from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.symbols import Expr, n, x
from lawsmith.derivations.manuscript.law_terms import likelihood_kind, of_model
from lawsmith.derivations.manuscript.letter_parser import LetterParser, Mention
from lawsmith.derivations.manuscript.letters import symbol_name
from lawsmith.derivations.manuscript.notation import entries

LIKELIHOOD = re.compile(r"(\\log ?)?\(?(\\ell ?|l|L|LL|\\mathcal ?L)(_[A-Za-z])?(\([^()]*\))?\)?")
#: The letters of a score, those of a matrix of second derivatives, and those that are mostly minus that.
_SCORES, _MATRICES, _INFORMATIONS = ("U", "S", "s", "L", "l", r"\ell", "V", "u", "h"), "JIHK", "JIK"
#: On these a prime is part of the name, or the formula reader knows it.
_PRIMED = (r"\mu", r"\psi", r"\Psi", r"\Gamma", "m", "C")
#: Stands for the first argument while a derivative in it is taken. No letter is spelt so.
_POINT = "point"


def symbols_below(parser: LetterParser, upper: Tokens, lower: Tokens) -> list[Expr]:
    """The symbols in which a fraction is a derivative; none if it is a plain fraction."""
    if not (upper and len(lower) > 1 and upper[0].text == lower[0].text in (r"\partial", "d")):
        return []
    names = [as_name(part) for part in split(lower, lower[0].text)[1:]]
    return [_symbol(parser, name) for name in names if name for _ in range(2 if name.power else 1)] * all(
        names
    )


def _symbol(parser: LetterParser, name: Identifier) -> Expr:
    if name.key in ("t", "y"):
        parser.declare_variable(name.key)
    value = parser.value_of(replace(name, power=None))
    parser.scope.vocabulary.entries[name.key] = [value]
    return value


def of_likelihood(
    parser: LetterParser, upper: Tokens, symbols: Sequence[Expr], cursor: Cursor, starts: bool
) -> Expr | None:
    """The value of a fraction that is a derivative of the law's likelihood. `starts` the left side."""
    above = re.sub(r"^(\\partial|d) ?(\^2)?", "", spelling(upper))
    if len(symbols) > 2 or not LIKELIHOOD.fullmatch(above or spelling(cursor.rest)):
        return None
    if not set(symbols) <= set(parser.law.params.values()):
        raise refusal(f"this is a derivative in no parameter of {parser.law.found.name}", upper)
    if parser.knowledge.other_likelihood and not parser.under and not parser.choices.pick("likelihood", 2):
        # The text's own formula for it will serve, as for a regression.
        return None
    group = functions.argument_list(cursor)
    is_listed = group is not None and all(map(as_name, split(group.items or (), ",", ";", "|")))
    cursor.place = cursor.place + is_listed if above else len(cursor.tokens)
    return _of_loglik(parser, symbols, starts and not cursor)


def _of_loglik(parser: LetterParser, symbols: Sequence[Expr], is_left: bool) -> Expr:
    attribute = "score" if len(symbols) == 1 else "hessian"
    if is_left:
        parser.title = "score" if len(symbols) == 1 else "second derivative"
        parser.topic, parser.unknown = attribute, symbols[0]
    if likelihood_kind(parser) == "loglik":
        return of_model(parser, parser.law, attribute, *symbols)
    return reduce(differentiate, symbols, of_model(parser, parser.law, "loglik"))


def named_score(parser: LetterParser, mention: Mention) -> Callable[[], Expr] | None:
    """A score `U_a` or `U(a)`, or an entry `J_{ab}` of the Hessian or of the information."""
    name = mention.name
    if not mention.is_left or name.power or name.stem not in (*_SCORES, *_MATRICES):
        return None
    parts = entries(name.sub) if name.sub else (mention.arguments or []) * (name.stem == "U")
    symbols = [parser.law.params.get(symbol_name(spelling(part))) for part in parts]
    if None in symbols or len(symbols) not in ((2,) if name.stem in _MATRICES else (1, 2)):
        return None
    return partial(_named_score, parser, mention, symbols)


def _named_score(parser: LetterParser, mention: Mention, symbols: Sequence[Expr]) -> Expr:
    mention.cursor.place += mention.group is not None
    stem, found = mention.name.stem, _of_loglik(parser, symbols, True)
    if len(symbols) == 1:
        return found
    is_negative = parser.choices.pick("sign of the information", 2) != (stem in _INFORMATIONS)
    is_observed = {"x_{i}", f"{parser.law.variable}_{{i}}"} & parser.spelt
    if stem in "IK" and parser.under:
        parser.doubts.append("it may be the expected information")
    elif stem in "IK" and not is_observed and parser.choices.pick("expected information", 2):
        return (n if "n" in parser.spelt else 1) * of_model(parser, parser.law, "information", *symbols)
    parser.notes += ["it is minus the second derivative"] * is_negative
    return -found if is_negative else found


def by_primes(parser: LetterParser, mention: Mention) -> Callable[[], Expr] | None:
    """`M'(0)` and `M^{(2)}(t)` are derivatives in the first argument."""
    name, known = mention.name, parser.knowledge.abbreviations
    order = re.fullmatch(r"\(([1-4])\)", spelling([name.power])) if name.power else None
    if mention.group and order and name.stem in "FfGgMK":
        return partial(
            _in_first_argument, parser, replace(mention, name=replace(name, power=None)), int(order[1])
        )
    if not mention.group or set(name.marks) != {"'"} or name.stem in _PRIMED:
        return None
    is_function = name.stem in "FfGgSMhHQK" or known.meanings(replace(name, marks="", power=None), parser.at)
    return partial(_in_first_argument, parser, mention, len(name.marks)) if is_function else None


def _in_first_argument(parser: LetterParser, mention: Mention, order: int) -> Expr:
    name, at, group = mention.name, mention.name.token, mention.cursor.take()
    first = split(group.items or (), ",", ";")[0]
    if mention.is_left and name.stem not in "MKQ" and (letter := as_name(first)):
        parser.declare_variable(letter.key)
    point, z = parser.whole(first, group), sp.Dummy("z", real=True)
    sub = [replace(at, text="_"), name.sub] if name.sub else []
    arguments = replace(group, items=(replace(at, text=_POINT), *(group.items or ())[len(first) :]))
    with parser.scope.binding({_POINT: z}):
        found = parser.whole([replace(at, text=name.stem), *sub, arguments], at)
    parser.is_derivative |= mention.is_left
    found = bounded.substituted(reduce(differentiate, [z] * order, found), {z: point}, group)
    return functions.powered(parser, name, found, mention.cursor)


def by_subscripts(parser: LetterParser, mention: Mention) -> Callable[[], Expr] | None:
    """`g_{ta}` is a derivative in t and a, if the text defines g with those arguments."""
    name = mention.name
    if name.sub is None or name.marks:
        return None
    own = parser.knowledge.abbreviations.meanings(replace(name, sub=None, power=None), parser.at)[:1]
    formals = {
        text
        for each in own
        if not each.label.name.sub
        for a in each.label.arguments or ()
        for text in texts_in(a)
    }
    by = [each for each in names_in([name.sub]) for _ in range(2 if each.power else 1)]
    if len(formals) < 2 or not by or not all(each.key in formals - parser.scope.bound.keys() for each in by):
        return None
    return partial(_in_arguments, parser, mention, by)


def _in_arguments(parser: LetterParser, mention: Mention, by: Sequence[Identifier]) -> Expr:
    at: Token = mention.name.token
    found = parser.whole(
        [replace(at, text=mention.name.stem), *([mention.cursor.take()] if mention.group else [])], at
    )
    parser.is_derivative |= mention.is_left
    found = reduce(differentiate, [_symbol(parser, each) for each in by], found)
    return functions.powered(parser, mention.name, found, mention.cursor)


def differential(parser: LetterParser, mention: Mention) -> Expr | None:
    """In a substitution such as `du = 2x dx`, each differential is read as a derivative in x."""
    after = mention.cursor.peek()
    if mention.name.key != "d" or mention.name.power or parser.defining or parser.is_letter("d"):
        return None
    if (
        after is None
        or after.text not in "tuvwxyz"
        or not re.search(r"d[a-z]$", parser.relation.sides[0].spelt)
    ):
        return None
    parser.doubts.append("the differentials were read as derivatives")
    return differentiate(parser.factor(mention.cursor), x)
