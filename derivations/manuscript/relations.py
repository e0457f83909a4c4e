"""The mathematics of a manuscript as a run of relations: chains of equals, and conditions."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal

from lawsmith.derivations.latex_reader import constants, layout
from lawsmith.derivations.latex_reader.errors import Unreadable
from lawsmith.derivations.latex_reader.names import as_name
from lawsmith.derivations.latex_reader.tokens import (
    APPROX,
    GAP,
    KEYWORDS,
    RELATIONS,
    ROW,
    Token,
    Tokens,
    spelling,
    split,
    tokenize,
)
from lawsmith.derivations.manuscript import spellings
from lawsmith.derivations.manuscript.blocks import Manuscript, Maths, Position
from lawsmith.derivations.manuscript.surroundings import Surroundings, surrounded

Kind = Literal["chain", "condition", "distributed", "asymptotic", "other"]

_EQUALS = ("=", APPROX)
_UNJUDGED = (r"\propto", r"\to", r"\xrightarrow", r"\mapsto", r"\subset", r"\ll", r"\gg", r"\notin")
_SIGNS = (*_EQUALS, *RELATIONS, r"\sim", *_UNJUDGED)
_OPERATORS = ("+", "-", r"\cdot", "*", "/")
_ARROWS = (
    *(r"\Rightarrow", r"\implies", r"\Longrightarrow", r"\therefore", r"\because"),
    *(r"\iff", r"\Leftrightarrow", r"\Longleftrightarrow"),
)
#: Runs of letters that name one quantity, even in italics.
_WORDS = ("pdf", "cdf", "hrf", "mgf", "pgf", "pmf", "MRL", "MTTF", "Var", "VaR", "TVaR", "CV", "Cov")
_LEADING_WORD = re.compile(
    r"(?:\s*\\begin\{\w+\*?\})?[\s&]*(n?[A-Z]{2,6}|[A-Z][a-z]{2,11}|mean|median|mode)(?![A-Za-z])"
    r"(\s*(\\left)?\([^()=]{0,80}\)|[^=+\-\\]{0,24})[\s&]*="
)
#: Starts the text of a token that stands for what could not be cut into tokens.
UNREAD = "unread: "
_MOST_WORDS = 30
_EQUATION_NUMBER = re.compile(r"\((\d+(\.\d+)*[a-z]?)\)")
_LISTED = re.compile(r"-?[0-9]+|[0-9]*\\dots.*|\.+|\\infty|[a-zN]([+-]1)?")


@dataclass(frozen=True, eq=False)
class Operand:
    """One side of a relation."""

    tokens: tuple[Token, ...]
    #: The sign before it; empty for the first side.
    sign: str
    #: The formulas that print it. There are several if a display runs on into the next.
    formulas: tuple[Maths, ...]
    #: Where it starts in the first of them, with its sign.
    offset: int
    printed: str

    @property
    def at(self) -> Position:
        return self.formulas[0].position(self.offset)

    @cached_property
    def spelt(self) -> str:
        return spelling(self.tokens)


@dataclass(eq=False)
class Relation:
    kind: Kind
    sides: list[Operand]
    around: Surroundings
    maths: Maths
    #: Its place among all the relations.
    index: int = 0
    #: For a condition, its clauses: those of `a, b > 0` or `r = 1, 2, ...`.
    clauses: list[Tokens] = field(default_factory=list)
    #: Whether an arrow such as "implies" stands before it.
    follows: bool = False
    #: Whether the first side is taken over from an earlier display, which this one continues.
    continues: bool = False
    #: Why it could not be cut into sides.
    fault: str = ""
    #: Whether its first side is not printed, but stands for words.
    is_worded: bool = False

    @property
    def tokens(self) -> list[Token]:
        return [token for side in self.sides for token in side.tokens]


def relations(manuscript: Manuscript) -> list[Relation]:
    found: list[Relation] = []
    words: dict[str, None] = {}
    for maths, around in surrounded(manuscript.blocks):
        if leading := _LEADING_WORD.match(maths.tex):
            words[leading[1]] = None
        known = [
            word
            for word in list(words)[-_MOST_WORDS:]
            if word in maths.tex and (word[1:].isupper() or leading)
        ]
        for place, relation in enumerate(_of_formula(maths, around, known)):
            if not (place == 0 and maths.display and _runs_on(found, relation)):
                relation.index = len(found)
                found.append(relation)
    return found


def conditions_in(maths: Maths, around: Surroundings) -> list[Relation]:
    return [relation for relation in _of_formula(maths, around) if relation.kind == "condition"]


def _runs_on(found: Sequence[Relation], relation: Relation) -> bool:
    """Join the start of a display to the formula before, if it only continues that."""
    last = next((r for r in found[:-9:-1] if r.maths.display and r.kind != "condition"), None)
    if last is None or not relation.sides or not last.sides[-1].tokens:
        return False
    if last.kind != "chain":
        # A left side may have a display to itself.
        is_left = last.kind == "other" and len(last.sides) == 1 and last is found[-1]
        if is_left := is_left and relation.kind == "chain" and not relation.sides[0].tokens:
            last.sides, last.kind = [*last.sides, *relation.sides[1:]], "chain"
        return is_left
    first, end = relation.sides[0], last.sides[-1]
    adjacent = last is found[-1] and not relation.around.lead.strip(" ,.")
    if not first.tokens:
        if adjacent:
            last.sides += relation.sides[1:]
        else:
            relation.sides[0], relation.continues = last.sides[0], True
        return adjacent
    starts = first.tokens[0].text
    broken = end.tokens[-1].text in _OPERATORS or starts in ("+", r"\cdot", "*")
    if not (adjacent and (broken or (relation.kind == "other" and len(relation.sides) == 1))):
        return False
    if not broken and end.formulas[-1].tex.rstrip().endswith((".", ",")):
        return False
    tokens = (*end.tokens, Token(ROW, 0, 0), *first.tokens)
    whole = replace(end, tokens=tokens, formulas=(*end.formulas, relation.maths))
    last.sides[-1:] = [replace(whole, printed=f"{end.printed} {first.printed}"), *relation.sides[1:]]
    return True


def _of_formula(maths: Maths, around: Surroundings, named: Sequence[str] = ()) -> Iterator[Relation]:
    """`named` are the runs of letters that have stood on the left of an equals sign, as one name."""
    words = (*_WORDS, *named)
    tex = spellings.with_usual_marks(maths.tex)
    try:
        stretches: list[Tokens | Unreadable] = [tokenize(tex, words)]
    except Unreadable as error:
        stretches = _row_by_row(tex, words) or [error]
    # As in Var$(X) = ...$, where the operator is typed as text.
    outside = re.search(r"(?<![A-Za-z])(E|Var|Pr|P)$", around.lead) if tex.startswith(("(", "[")) else None
    tokens = [Token(outside[1], 0, 0)] if outside and not maths.display else []
    for stretch in stretches:
        if isinstance(stretch, Unreadable):
            # It stays a side of its chain, so that the other links are not taken for the whole.
            sign = [Token("=", stretch.start, stretch.start)] if tokens else []
            tokens += [*sign, Token(UNREAD + stretch.cause, stretch.start, stretch.end)]
        else:
            tokens += stretch
        tokens.append(Token(ROW, tokens[-1].end if tokens else 0, tokens[-1].end if tokens else 0))
    if constants.is_likelihood(split(tokens, *_SIGNS)[0]):
        tokens = constants.with_word_as_name(tokens)
    clauses = _clauses(layout.unwrapped(layout.attached(spellings.respelt(tokens))), maths.tex)
    for token in tokens:
        # The conditions of a set such as {(a, b): a > 0, b > 1}.
        if token.text == r"\{" and len(parts := split(token.items or (), ":")) == 2:
            clauses += _clauses(parts[1], maths.tex)
    for place, (group, follows) in enumerate(_grouped(clauses)):
        yield _relation(group, maths, around if place == 0 else around.further(), follows)


def _row_by_row(tex: str, words: Sequence[str]) -> list[Tokens | Unreadable]:
    """A slip in the brackets of one row leaves the other rows readable."""
    starts = [0, *(found.end() for found in re.finditer(r"\\\\(?=[^=\\]{0,40}=)", tex)), len(tex)]
    if not 2 < len(starts) < 200 or r"\begin{cases" in tex or r"\begin{array" in tex:
        return []
    rows: list[Tokens | Unreadable] = []
    for start, end in pairwise(starts):
        try:
            rows.append(tokenize(" " * start + tex[start:end], words))
        except Unreadable as error:
            rows.append(error)
    return rows


def _is_word(tokens: Tokens, place: int) -> bool:
    token = tokens[place]
    if place and tokens[place - 1].text in ("^", "_"):
        return False
    if token.text in KEYWORDS:
        return True
    after = tokens[place + 1] if place + 1 < len(tokens) else None
    named = after is not None and (after.is_bracket or after.text in ("_", "^", "=")) and not after.upright
    if token.upright and token.items is not None:
        return any(item.upright and item.text.isalpha() and len(item.text) > 1 for item in token.items)
    return token.upright and token.text.isalpha() and len(token.text) > 1 and not named


def _clauses(tokens: Tokens, tex: str) -> list[tuple[list[Token], bool]]:
    """The stretches between commas, words, arrows and rows that start anew; and if each follows an arrow."""
    found: list[tuple[list[Token], bool]] = [([], False)]
    for place, token in enumerate(tokens):
        clause = found[-1][0]
        after = tokens[place + 1 : place + 2]
        stop = token.text == "." and (token.upright or not after or after[0].text in (ROW, GAP))
        if token.text in _ARROWS or token.text in (",", ";", ":") or _is_word(tokens, place):
            found.append(([], token.text in _ARROWS or (found[-1][1] and not clause)))
        elif token.text in (ROW, GAP):
            if _starts_anew(clause, token, tokens, place + 1, tex):
                found.append(([], False))
            elif clause:
                clause.append(token)
        elif not stop:
            clause.append(token)
    return [(trimmed, follows) for clause, follows in found if (trimmed := _trimmed(clause))]


def _trimmed(tokens: Tokens) -> list[Token]:
    kept = list(tokens)
    while kept:
        typed = (
            len(kept) > 2 and kept[-2].text in (GAP, ROW) and _EQUATION_NUMBER.fullmatch(spelling(kept[-1:]))
        )
        if not (typed or kept[-1].text in (ROW, GAP, ".")):
            break
        kept.pop()
    while kept and kept[0].text in (ROW, GAP):
        kept.pop(0)
    return kept


def _starts_anew(clause: Tokens, space: Token, tokens: Tokens, start: int, tex: str) -> bool:
    before = _trimmed(clause[-4:])
    if not before or before[-1].text in (*_OPERATORS, *_SIGNS):
        return False
    if not any(token.text in _SIGNS for token in clause):
        return False
    for place in range(start, len(tokens)):
        token = tokens[place]
        if token.text == ",":
            return as_name(tokens[start:place]) is not None
        if token.text in (ROW, GAP) or token.text in _ARROWS:
            return False
        if token.text in _SIGNS:
            left = tokens[start:place]
            if not left or left[0].text in ("+", r"\cdot", "*", "/"):
                return False
            aligned = tex[left[-1].end : token.start].count("&") > 0
            indented = "&" in tex[space.end : left[0].start] and space.text == ROW
            named = layout.as_label(left) is not None or token.text not in _EQUALS
            if left[0].text == "-" and left[1:] and not (aligned or named):
                return False
            return aligned or named or not indented
    return False


def _has(clause: Tokens, signs: Sequence[str]) -> bool:
    return any(token.text in signs for token in clause)


def _grouped(clauses: list[tuple[list[Token], bool]]) -> Iterator[tuple[list[list[Token]], bool]]:
    """Commas also part the names of `a, b > 0` and the values of `r = 1, 2, ...`, which belong together."""
    place = 0
    while place < len(clauses):
        (clause, follows), end = clauses[place], place + 1
        rest = [each for each, _ in clauses[end : end + 12]]
        if as_name(clause) or (len(clause) > 2 and clause[0].is_number and as_name(clause[2:])):
            names = next((i for i, each in enumerate(rest) if not as_name(each)), len(rest))
            if names < len(rest) and _is_bound(rest[names], opened=not as_name(clause)):
                end += names + 1
        elif _has(clause, ["="]):
            listed = next((i for i, each in enumerate(rest) if not _LISTED.fullmatch(spelling(each))), None)
            if rest and (rest[0][0].is_number or rest[0][0].text == r"\dots") and listed != 0:
                end += len(rest) if listed is None else listed
                # The x of `r = 1, 2, ..., x, a > 0` starts the next condition.
                is_name = as_name(clauses[end - 1][0]) and r"\dots" not in spelling(clauses[end - 2][0])
                end -= bool(is_name) and place + 2 < end < len(clauses)
            else:
                # A row of a chain may end in a comma, or have an aside after it.
                while end < len(clauses) and clauses[end][0][0].text in (*_EQUALS, "+"):
                    clause, end = [*clause, *clauses[end][0]], end + 1
                yield [clause], follows
                place = end
                continue
        yield [each for each, _ in clauses[place:end]], follows
        place = end


def _is_bound(clause: Tokens, opened: bool) -> bool:
    """Whether it is a name and a bound. After `0 < a,` only an upper bound will do."""
    place = next((i for i, token in enumerate(clause) if token.text in RELATIONS), 0)
    upper = clause[place].text in ("<", r"\le")
    return bool(place and as_name(clause[:place])) and (upper or not opened)


def _relation(group: list[list[Token]], maths: Maths, around: Surroundings, follows: bool) -> Relation:
    clause = group[0]
    cuts = [place for place, token in enumerate(clause) if token.text in _SIGNS]
    sides = []
    for start, end in pairwise([-1, *cuts, len(clause)]):
        tokens, sign = _trimmed(clause[start + 1 : end]), clause[start] if start >= 0 else None
        first = sign.end if sign else _start(maths.tex, tokens[0].start) if tokens else 0
        printed = _balanced(maths.tex[first : tokens[-1].end] if tokens else "")
        offset = sign.start if sign else clause[0].start
        stacked = tuple(spellings.with_stacked_derivative(tokens))
        sides.append(Operand(stacked, sign.text if sign else "", (maths,), offset, printed))
    signs = {side.sign for side in sides[1:]}
    kind: Kind = "other"
    if len(group) > 1 or (signs and signs <= {*RELATIONS}):
        kind = "condition"
    elif signs == {r"\sim"}:
        is_function = len(sides) == 2 and re.search(r"[FfhSR].{0,12}\([a-z]", sides[0].spelt)
        kind = "asymptotic" if is_function and sides[1].tokens else "distributed"
    elif constants.PROPORTIONAL in signs <= {"=", constants.PROPORTIONAL} and constants.is_likelihood(
        sides[0].tokens
    ):
        kind = "chain"
    elif equal := [place for place, side in enumerate(sides) if side.sign in _EQUALS]:
        # Of `u > A = B` only `A = B` is an equality.
        end = next((i for i in range(equal[0], len(sides)) if sides[i].sign not in _EQUALS), len(sides))
        kind, sides = "chain", sides[equal[0] - 1 : end]
    faults = (token.text.removeprefix(UNREAD) for token in clause if token.text.startswith(UNREAD))
    return Relation(kind, sides, around, maths, 0, list(group), follows, fault=next(faults, ""))


def _start(tex: str, start: int) -> int:
    r"""A token leaves out the `\left` or `\mathrm{` before it."""
    before = re.search(r"\\[A-Za-z]+\{?$", tex[max(start - 16, 0) : start])
    return start - len(before[0]) if before and "quad" not in before[0] else start


def _balanced(source: str) -> str:
    text = " ".join(source.replace("&", " ").split())
    return text + "}" * (text.count("{") - text.count("}"))
