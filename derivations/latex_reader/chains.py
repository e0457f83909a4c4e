"""The members of a chain such as `f(x) = A = B`: which only name the quantity, and what the others say."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from itertools import pairwise

import sympy as sp

from lawsmith.common.messages import Message
from lawsmith.derivations.claims.decimals import Rounded
from lawsmith.derivations.latex_reader import bounded, laws, meanings
from lawsmith.derivations.latex_reader.errors import Ambiguous, TooLarge, Unreadable
from lawsmith.derivations.latex_reader.layout import Display, Head, as_label
from lawsmith.derivations.latex_reader.names import as_name, is_letter
from lawsmith.derivations.latex_reader.parser import Parser
from lawsmith.derivations.latex_reader.scope import Scope
from lawsmith.derivations.latex_reader.tokens import APPROX, Token, Tokens, refusal, spelling, split, walk
from lawsmith.derivations.laws.symbols import Expr, G, n, u, x

_DECIMAL = re.compile(
    r"(?P<digits>[+-]?(?:[0-9]*[.,])?[0-9]+)(?P<dots>\\dots)?"
    r"(?:(?:\\cdot|\*)10\^(?P<ten>[+-]?[0-9]+)|[eE](?P<e>[+-]?[0-9]+)|(?P<percent>\\%))?"
)
_NO_NUMERAL = "an approximation is judged only if it is a numeral, or a multiple of one"
#: Beside a quantity that is one number, these name the mean, the variance and the like, even if declared.
_MOMENTS = (r"\mu", r"\sigma", r"\sigma^2", "m", "M", "R", "H", r"\kappa", r"\delta", r"\gamma_1", r"\beta_2")
_MOMENT = re.compile(r"\\mu(\^?'|_\w\^?')|E\}?[(\[]")
#: The letters of a law, and of what is taken under it. A first member that starts with one is a label.
_QUANTITIES = re.compile(r"(\\log ?)?(\\bar\{F\}|\\mathbb\{[EP]\}|[FfSQhEPV]|[Vv]ar)|\\partial")


@dataclass(frozen=True)
class Member:
    #: How many signs stand before it, and its LaTeX.
    place: int
    text: str
    #: None if it only names the quantity, or has a `refusal`.
    expr: Expr | None = None
    refusal: Unreadable | None = None
    #: The numeral that it is; or, after an approximately-equals sign, that it is a multiple of.
    decimal: Rounded | None = None
    #: What it says if F and G change places, where nothing in the formula settles which is which.
    swapped: Expr | None = None
    #: Whether a letter such as R was read in its usual sense, so that a failure may be the reading's.
    guessed: bool = False


def of_formula(parser: Parser, parts: Display, text: str) -> tuple[Expr, list[Member]]:
    """The last exact formula, and all the members but a label."""
    scope, chain = parser.scope, parts.members
    closing = len(chain) > 1 and spelling(chain[-1]) == "0" and parts.signs[-1].text == "="
    exact = [place for place in range(len(chain) - closing) if not _is_approximate(parts, place)]
    last = next((place for place in reversed(exact) if not as_decimal(chain[place], False)), exact[-1])
    # The last formula is read first, since it tells which symbols the others may hold.
    named = last < len(chain) - 1 and as_label(chain[last]) is not None
    named = named and not (closing and scope.knows(chain[last][0].text) and {x, u, n} & {*scope.symbols})
    found = {} if named else {last: _member(parser, parts, last, text)}
    for place in (place for place in range(len(chain)) if place not in found):
        found[place] = _other(parser, parts, place, text, found.get(last))
    members = [found[place] for place in sorted(found) if place or found[place].expr is not None]
    if closing and _is_set_to_zero(scope, members[:-1]):
        members.pop()
        scope.note(Message("the closing $= 0$ is left out"))
    formulas = [member for member in members if member.expr is not None]
    if not formulas:
        raise refusal(_NO_NUMERAL, chain[-1])
    final = next((member for member in reversed(formulas) if not member.decimal), formulas[-1])
    whole = sp.Tuple(*(member.expr for member in formulas))
    if len(formulas) > 1 and (not formulas[0].place or final.expr == u) and whole.free_symbols >= {x, u}:
        raise refusal("this is an equation to be solved, not a formula", chain[last], Ambiguous)
    return final.expr, members


def of_equation(parser: Parser, parts: Display, text: str) -> tuple[Expr, list[Member]]:
    """The last equation of the chain; and its members, each less the side that they are all set equal to."""
    chain = parts.members
    found = [
        _other(parser, parts, place, text, None, solved=True)
        if len(chain) > 2 and place < len(chain) - 1
        else _member(parser, parts, place, text)
        for place in range(len(chain))
    ]
    if all(member.expr is None for member in found[:-1]):
        found[-2] = _member(parser, parts, len(chain) - 2, text)
    if parser.scope.inverted:
        # x = G^{-1}(p) says that G = p.
        if not any(member.expr == x for member in found):
            raise refusal(
                "write this equation as x = G^{-1}(...), or as a claim about the quantile", chain[0]
            )
        found = [replace(member, expr=G) if member.expr == x else member for member in found]
    sides = [member for member in found if member.expr is not None]
    ends = sorted((sides[-1], sides[0]), key=lambda member: len(spelling(chain[member.place])))
    plain = (member for value in (x, G, sp.S.Zero, u) for member in sides if member.expr == value)
    letters = (member for member in sides if isinstance(member.expr, sp.Symbol))
    common = next(plain, None) or next(letters, ends[0])

    def equation(member: Member) -> Member:
        if member.expr is None:
            return member
        gap = member.expr - common.expr if member.place < common.place else common.expr - member.expr
        return replace(
            member, expr=gap, decimal=member.decimal if isinstance(common.expr, sp.Symbol) else None
        )

    members = [equation(m) for m in found if m is not common and (m.place or m.expr is not None)]
    stated = [member for member in members if member.expr is not None]
    return next((member for member in reversed(stated) if not member.decimal), stated[-1]).expr, members


def _is_set_to_zero(scope: Scope, members: list[Member]) -> bool:
    """A slope or a score is set to zero for its root. A mean that ends in `= 0` is said to be zero."""
    formulas = [member.expr for member in members if member.expr is not None]
    return bool(formulas and sp.Tuple(*formulas, *scope.symbols).free_symbols & {x, u, n})


def _all(tokens: Tokens) -> list[Token]:
    return [token for level in walk(tokens) for token in level]


def _is_approximate(parts: Display, place: int) -> bool:
    return any(sign.text == APPROX for sign in parts.signs[:place])


def as_decimal(tokens: Tokens, approximate: bool) -> Rounded | None:
    """The numeral that the tokens spell. A whole number is one only where it is said to be approximate."""
    found = _DECIMAL.fullmatch(spelling(tokens))
    if found is None or any(a.is_number and b.is_number for a, b in pairwise(tokens)):
        return None
    digits = found["digits"]
    # A comma before three digits may mark the thousands.
    if re.fullmatch(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}", digits):
        return None
    digits, power = digits.replace(",", "."), -2 if found["percent"] else int(found["ten"] or found["e"] or 0)
    if len(digits) + abs(power) > bounded.MOST_DIGITS or not (approximate or "." in digits):
        return None
    if "." not in digits and (short := digits.rstrip("0")).strip("+-"):
        digits, power = short, power + len(digits) - len(short)
    return Rounded(f"{digits}e{power}" if power else digits, dotted=bool(found["dots"]))


def _member(parser: Parser, parts: Display, place: int, text: str, both_ways: bool = False) -> Member:
    """With `both_ways` it is also read with F and G swapped, so a doubt about F need not be refused."""
    tokens, scope = parts.members[place], parser.scope
    member = Member(place, " ".join(_source(parts, place, text).split()))
    approximate = _is_approximate(parts, place)
    if decimal := as_decimal(tokens, approximate):
        return replace(member, expr=decimal.value, decimal=decimal)
    scope.start_member()
    scope.moments_named = place < len(parts.members) - 1 and bool(_MOMENT.search(spelling(tokens)))
    expr = laws.with_baseline_quantile(scope, parser.whole(tokens, tokens[0]), tokens)
    meanings.require_plain_euler(scope, expr)
    if not both_ways:
        laws.require_plain_roles(scope)
    if approximate and not (decimal := _multiplier(tokens)):
        raise refusal(_NO_NUMERAL, tokens)
    return replace(member, expr=bounded.sized(expr, tokens[0]), decimal=decimal, guessed=scope.guessed)


def _multiplier(tokens: Tokens) -> Rounded | None:
    r"""The numeral of a product such as `1.25 \sigma`."""
    first, *rest = tokens[1:] if tokens[0].text == "-" and len(tokens) > 1 else tokens
    product = rest and rest[0].text != "^" and not any(token.text in ("+", "-") for token in rest)
    decimal = as_decimal([first], False) if product else None
    return decimal if decimal and decimal.value else None


def _source(parts: Display, place: int, text: str) -> str:
    r"""A token leaves out the `\left` or `\mathrm{` before it, and the brace that closes that."""
    tokens = parts.members[place]
    source = text[parts.signs[place - 1].end if place else tokens[0].start : tokens[-1].end].strip("& \n")
    return source + "}" * (source.count("{") - source.count("}"))


def _other(
    parser: Parser, parts: Display, place: int, text: str, last: Member | None, solved: bool = False
) -> Member:
    """A member beside the last formula. It may be a name, and if it cannot be read the others still are."""
    scope, tokens = parser.scope, parts.members[place]
    unjudged = Member(place, " ".join(_source(parts, place, text).split()))
    label = as_label(tokens)
    if label and _only_names(scope, label, tokens, place) and not (solved and _is_variable(scope, label)):
        return unjudged
    # The paper's G may be the model, unless its label or its last formula shows that it is not.
    open_roles = not (scope.swapped or _has_roles(parts.members[0][:2]) or _has_roles(parts.members[-1]))
    readings: list[Member] = []
    refusals: list[Unreadable] = []
    for swap in (False, True) if open_roles and _has_roles(tokens) else (False,):
        try:
            with scope.trying(swap, quietly=bool(readings), guess=not (label or solved)):
                readings.append(_member(parser, parts, place, text, open_roles))
        except TooLarge:
            raise
        except Unreadable as error:
            refusals.append(error)
    if readings:
        member = replace(readings[0], swapped=readings[1].expr if readings[1:] else None)
        known = {*scope.symbols, *(last.expr.free_symbols if last and last.expr is not None else ())}
        stray = sp.Tuple(member.expr).free_symbols & {x, u, n} - known
        if solved or not stray or not (place or label) or (last and last.expr == u):
            return member
        refusals.append(refusal(f"{min(map(str, stray))} is no symbol of this claim", tokens))
    if label and not (label.name.power and (label.name.stem == "e" or scope.knows(label.name.key))):
        return unjudged
    if not place:
        # With no label and no formula at its start, this may be no chain at all.
        raise refusals[0]
    refusals[0].text, refusals[0].what = text, "it"
    return replace(unjudged, refusal=refusals[0])


def _is_variable(scope: Scope, label: Head) -> bool:
    """In an equation, whether a name may be what is solved for, or what the others are set equal to."""
    return not label.arguments and (scope.knows(label.name.stem) or label.name.stem.startswith(r"\hat"))


def _has_roles(tokens: Tokens) -> bool:
    return any(token.text in ("F", "f", "G", "g") for token in _all(tokens))


def _only_names(scope: Scope, label: Head, tokens: Tokens, place: int) -> bool:
    """Whether something that has the form of a label is one, although it could be read as a formula."""
    name, varying = label.name, bool({x, u} & {*scope.symbols})
    entries = split(label.arguments.items or (), ",", ";", "|") if label.arguments else []
    simple = all(as_name(entry) or (len(entry) == 1 and entry[0].is_number) for entry in entries)
    if not place and len(entries) == 1 and entries[0] and all(map(is_letter, entries[0])):
        # As in G(q\; c), where a space was typed for the semicolon.
        simple = simple or r"\;" in scope.text[entries[0][0].end : entries[0][-1].start]
    if not varying and spelling(tokens) in _MOMENTS:
        return True
    if name.stem in ("G", "g", r"\bar{G}"):
        return simple and not name.power
    if not place:
        stem = name.stem.removeprefix(r"\log").strip()
        if name.stem == r"\Gamma" or (stem != name.stem and scope.knows(stem)):
            return False
        if name.power and (name.stem == "e" or scope.knows(name.key)):
            return False
        return simple or bool(_QUANTITIES.fullmatch(name.stem) and not scope.knows(name.key))
    # As in the hazard \lambda(x), or the characteristic function \phi(t).
    first = as_name(entries[0]) if entries and simple and not name.power else None
    if first is None or scope.is_parameter(first.key):
        return False
    letters = (r"\phi", r"\psi", r"\Psi", r"\Phi", r"\zeta", "W", "B")
    return scope.knows(name.key) or (name.stem in letters and not scope.stands_for(first.key, [x]))
