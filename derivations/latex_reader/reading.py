"""Reading a whole display, and the strings of a claim."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import sympy as sp
from sympy.core.function import AppliedUndef

from lawsmith.common.errors import InputError
from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.claims import Claim, Compound, Proof, Statement, Subject
from lawsmith.derivations.claims.statements import Equation
from lawsmith.derivations.latex_reader import chains, conditions, constants, life_tests
from lawsmith.derivations.latex_reader.errors import TooLarge, UnknownSymbol, Unreadable
from lawsmith.derivations.latex_reader.layout import Definition, Display, Head, as_head, as_label, display
from lawsmith.derivations.latex_reader.names import as_name, is_letter, place_of
from lawsmith.derivations.latex_reader.parser import Parser
from lawsmith.derivations.latex_reader.scope import Scope
from lawsmith.derivations.latex_reader.tokens import (
    APPROX,
    EULER,
    FALLING,
    RELATIONS,
    RISING,
    Token,
    Tokens,
    refusal,
    spelling,
    split,
    texts_in,
    tokenize,
    walk,
)
from lawsmith.derivations.laws.definitions import Generator
from lawsmith.derivations.laws.schemes import up_to_constant
from lawsmith.derivations.laws.symbols import (
    Covariate,
    Expr,
    G,
    SchemeSymbol,
    Total,
    constant,
    event,
    g,
    n,
    u,
    x,
)

S = TypeVar("S", bound=Statement)
T = TypeVar("T")

#: A text that takes longer to read is refused as too large.
MOST_SECONDS = 5.0
#: Characters quoted of an error of sympy's, which may hold the whole expression.
_QUOTED = 80

#: Other letters that papers give to the variable and to a probability.
_VARIABLES = {"t": x, "y": x, "p": u, "q": u}
#: Euler's constant as papers print it in a definition.
_EULER = re.compile(r"0\.577(2(2|16?|157|156\d*)?)?(\\dots)?")

#: The names of a mode or a quantile, less any subscript.
_SOLUTION = re.compile(r"[mM](o|od[ae]?|e|ed|edian)?(_\w+)?|[xX](\^\{\*\})?|\\(hat|tilde)\{[xX]\}")
#: The names of what is usually given in terms of moments.
_MOMENT_LABEL = re.compile(
    r"\\mu'?_\{[2-4]\}|\\(gamma|beta|kappa|alpha)_\{[1-4]\}|\\sigma|V|[Vv]ar|C[VSK]|S[kK]|K[uU]?"
)

#: The fields of a statement that may hold LaTeX, with their names in messages.
_SIDES = {
    "lhs": "the left side",
    "rhs": "the formula",
    "true": "the true side",
    "printed": "the formula",
    "smaller": "the smaller side",
    "larger": "the larger side",
}


@dataclass(frozen=True)
class Reading:
    """What a text was taken to say."""

    expr: Expr
    #: The conditions that follow the formula, less those that the model's domain implies.
    condition: Expr
    #: The conventions that were relied on, such as what G stands for.
    notes: tuple[str, ...]
    #: The members of its chain of equals, less a label. `expr` is the last that is exact.
    members: tuple[chains.Member, ...] = ()


def read(text: str, model: Subject, symbols: Iterable[Expr] = ()) -> Expr:
    """The expression that `text` spells in the model's parameters, x, u, n and `symbols`."""
    return interpret(text, model, symbols).expr


def interpret(
    text: str,
    model: Subject,
    symbols: Iterable[Expr] = (),
    optional: Sequence[Expr] = (),
    equation: bool = False,
    unknown: Expr | None = None,
) -> Reading:
    """As `read`, with the conditions and conventions.

    `symbols` may hold undefined functions. `optional` symbols may also serve as indices. In an `equation`,
    `A = B` is read as A - B, and a name for the solution may stand for the `unknown`.
    """
    declared = sorted(symbols, key=str)

    def work(whole: Token) -> Reading:
        scope = Scope(model, declared, optional)
        try:
            return _interpreted(text, scope, whole, equation, unknown)
        except UnknownSymbol as error:
            if (variable := _variable_called(error.key, scope)) is None:
                raise
            scope = Scope(model, declared, optional)
            scope.rename(error.key, variable)
            return _interpreted(text, scope, whole, equation, unknown)

    return guarded(text, "the formula", work)


def _variable_called(key: str, scope: Scope) -> Expr | None:
    """The claim's variable, if the formula lacks its letter and has another of its customary ones."""
    variable = x if key == "k" and scope.is_discrete else _VARIABLES.get(key)
    of_generator = variable == x and isinstance(scope.model, Generator)
    if variable not in scope.symbols and not of_generator:
        return None
    spelt = str(variable) in texts_in(scope.tokens)
    return None if spelt or not scope.stands_for(str(variable), [variable]) else variable


def guarded(text: str, what: str, work: Callable[[Token], T]) -> T:
    """Do the work of reading `text` within the time limit, and tell any refusal which text it is about."""
    whole = Token("{", 0, len(text), ())
    try:
        try:
            return within(MOST_SECONDS, work, whole)
        except (OutOfTime, RecursionError, OverflowError, MemoryError):
            raise refusal("it is too large or too deeply nested to work with", whole, TooLarge) from None
        except InputError:
            raise
        except (ValueError, TypeError, ArithmeticError, NotImplementedError) as error:
            # sympy's constructors reject some meaningless input, such as the maximum of complex numbers.
            detail = " ".join(str(error).split())[:_QUOTED] or type(error).__name__
            raise refusal(f"it has no value ({detail})", whole) from None
    except Unreadable as error:
        error.text, error.what = text, what
        raise


def _interpreted(
    text: str, scope: Scope, whole: Token, equation: bool, unknown: Expr | None = None
) -> Reading:
    scope.text, scope.tokens = text, tokenize(text, scope.vocabulary.words)
    tokens, is_likelihood = scope.tokens, constant in scope.constants
    is_open = is_likelihood and any(token.text == constants.PROPORTIONAL for token in tokens)
    parts = display(constants.as_equality(tokens) if is_likelihood else tokens, whole, scope.knows)
    parser = Parser(scope)
    # In `k = 0, 1, 2` the first clause starts a list, and defines nothing.
    listed = [spelling(clause).isdigit() for clause in [*parts.clauses, []][1:]]
    stated = [c for c, starts in zip(parts.clauses, listed, strict=True) if starts or not _define(scope, c)]
    if scope.scheme:
        is_open |= life_tests.adopt(scope, parts, is_likelihood)
    needed = [definition for definition in scope.definitions if spelling(definition.body) != EULER]
    stated += [remark for remark in parts.remarks if _is_condition(scope, remark)]
    scope.solved = solved = equation and len(parts.members) > 1
    if len(parts.members) > (2 if equation else 1) and (label := as_label(parts.members[0])):
        _adopt_variable(scope, label, parts)
        _adopt_letters(scope, label)
        if not (equation or {x, u, n} & {*scope.symbols}) and _MOMENT_LABEL.fullmatch(label.name.key):
            scope.moment_label = label.name
    if solved:
        _adopt_quantile(scope)
    if solved and unknown == x and _names_solution(scope, parts):
        first = parts.members[0]
        parts.members[0] = [Token("x", first[0].start, first[-1].end)]
    expr, members = (chains.of_equation if solved else chains.of_formula)(parser, parts, text)
    if is_open:
        members = [
            m if m.expr is None else dataclasses.replace(m, expr=up_to_constant(m.expr)) for m in members
        ]
        expr = up_to_constant(expr)
    condition = conditions.conjunction(parser, stated)
    for definition in needed:
        if definition not in scope.used and not any(member.refusal for member in members):
            name = definition.head.name
            raise refusal(f"{name.key} is defined but not used; give one formula at a time", name.token)
    if condition == sp.false:
        raise refusal("no value in the domain meets these conditions", [*stated[0], *stated[-1]])
    return Reading(expr, beyond_domain(condition, scope.model), tuple(scope.notes), tuple(members))


def _is_condition(scope: Scope, remark: Tokens) -> bool:
    """Whether a relation in an aside narrows the claim. A substitution is recorded, in case it is used."""
    first, *others = split(remark, "=")
    letters = [token.text for level in walk(remark) for token in level if is_letter(token)]
    if all(map(scope.knows, letters)):
        fixed = scope.stands_for(spelling(first), [*scope.model.params, *scope.symbols])
        return not others or (fixed and not any(scope.stands_for(letter, [x, u]) for letter in letters[1:]))
    if len(others) == 1 and others[0] and (head := as_head(first)) and not scope.defines(head.name.head):
        _define(scope, remark)
    return False


def _adopt_variable(scope: Scope, label: Head, parts: Display) -> None:
    """A label such as `f(t)`, `Q(p)` or `x_p` says which letter is the variable."""
    free = [s for s in scope.symbols if s not in (*scope.model.params, n)]
    name, general = label.name, isinstance(scope.model, Generator) or not (scope.symbols or scope.scheme)
    if label.arguments:
        # The last side of an event such as X = k.
        first = split(label.arguments.items or (), ",", ";", "|")[0]
        letter = as_name(split(first, "=", *RELATIONS)[-1] if scope.is_discrete else first)
    else:
        letter = as_name([name.sub]) if name.sub and free == [u] else None
    if letter is None or letter.power or letter.stem.isupper():
        return
    if scope.knows(letter.key) or scope.defines(letter.stem):
        return
    rest = [token for part in (*parts.members[1:], *parts.clauses) for token in part]
    spelt = texts_in(rest)
    if letter.stem.startswith(r"\mathbf") or (letter.stem not in spelt and spelt & {"x", "u"}):
        # It is the vector of parameters, as in the label of a likelihood.
        return
    if letter.sub:
        if scope.stands_for(letter.stem, [x]):
            scope.ignored_subscripts.add(spelling(place_of(letter.sub)))
    elif x in free or len(free) == 1:
        scope.rename(letter.key, x if x in free else free[0])
    elif general and not free and name.stem in ("Q", "F", "f", "G", "g", "S", "h", r"\bar{F}"):
        scope.rename(letter.key, u if name.stem == "Q" or name.power else x)


def _adopt_letters(scope: Scope, label: Head) -> None:
    """After `G(x) =` or `g(x) =` the model is called G, which leaves F for its baseline."""
    name = label.name
    if label.arguments and name.head in ("G", "g", r"\bar{G}") and not scope.knows(name.key):
        scope.swapped = True


def _adopt_quantile(scope: Scope) -> None:
    """In the equation for a quantile, `x_u` or `x_p` is the unknown."""
    scope.ignored_subscripts.update(
        key for key, symbols in scope.vocabulary.entries.items() if symbols == [u]
    )


def _names_solution(scope: Scope, parts: Display) -> bool:
    """Whether an equation starts with a name such as `M_o` or `x_{mode}`, and gives it without x."""
    first, *others = parts.members
    label = as_label(first)
    if label is None or label.arguments or label.name.power or not scope.stands_for("x", [x]):
        return False
    name = label.name
    taken = scope.knows(name.key) or scope.defines(name.head) or scope.is_parameter(first[0].text)
    rest = [token for part in (*others, *parts.clauses) for token in part]
    spelt = texts_in(rest)
    variables = {key for key in spelt & {"x", "t", "y", "G"} if not scope.is_parameter(key)}
    return bool(_SOLUTION.fullmatch(name.head)) and not (taken or variables)


def _define(scope: Scope, clause: Tokens) -> bool:
    """Record the clause if it is a definition."""
    if (kind := {RISING: sp.RisingFactorial, FALLING: sp.FallingFactorial}.get(spelling(clause))) is not None:
        scope.factorial = kind
        return True
    sides = split(clause, "=", APPROX)
    if len(sides) == 2 and spelling(sides[0]) in (r"\gamma", "C") and _EULER.fullmatch(spelling(sides[1])):
        sides[1] = [dataclasses.replace(sides[1][0], text=EULER)]
    else:
        sides = split(clause, "=")
    head = as_head(sides[0]) if len(sides) > 1 else None
    if head is None or head.name.power or scope.knows(head.name.key):
        return False
    if spelling(clause) in ("F=G", "F(x)=G(x)"):
        scope.swapped = True
        return True
    if any(known.head.name.key == head.name.key for known in scope.definitions):
        raise refusal(f"{head.name.key} is defined twice", head.name.token)
    if len(sides) > 2 or not sides[1]:
        raise refusal("a definition must have one = with a formula after it", clause)
    variable = {"x": x, "u": u}.get(spelling(sides[1]))
    if variable is not None and not (head.arguments or head.name.sub):
        scope.rename(head.name.key, variable)
    else:
        scope.definitions.append(Definition(head, sides[1]))
    return True


def beyond_domain(condition: Expr, model: Subject) -> Expr:
    low, high = getattr(model, "support", (0, sp.oo))
    # The ends of a discrete support have mass, so `x > 0` leaves something out.
    ends = {sp.Gt(x, low), sp.Lt(x, high)} if getattr(model, "is_discrete", False) else set()
    ranges = [(x, low, high), (u, 0, 1), *((p, p.lower, p.upper) for p in model.params)]
    implied = {
        bound.canonical
        for symbol, first, last in ranges
        for bound in (sp.Gt(symbol, first), sp.Ge(symbol, first), sp.Lt(symbol, last), sp.Le(symbol, last))
        if bound.is_Relational and bound not in ends
    }
    if ends:
        implied.add(sp.Eq(x, sp.floor(x)).canonical)
    return sp.And(
        *(c for c in sp.And.make_args(condition) if not (c.is_Relational and c.canonical in implied))
    )


def symbols_of(*sides: Any) -> set[Expr]:
    """What a formula may use because the claim's other parts do."""
    found: set[Expr] = set()
    for side in (side for side in sides if isinstance(side, sp.Basic)):
        found |= side.free_symbols | ({sp.I} if side.has(sp.I) else set())
        found |= {call.func for call in side.atoms(AppliedUndef)}
        for node in side.atoms(Total):
            found |= {
                s for s in node.term.free_symbols if s == event or isinstance(s, Covariate | SchemeSymbol)
            }
    return found - {G, g}


def by_field(statement: Statement) -> dict[str, Reading]:
    """The reading of each string in a statement that is not compound, by the name of its field or step."""
    sides = {name: getattr(statement, name) for name in _SIDES if hasattr(statement, name)}
    sides |= {f"step {i}": step for i, step in enumerate(getattr(statement, "steps", ()), start=1)}
    texts = {name: side for name, side in sides.items() if isinstance(side, str)}
    if not texts:
        return {}
    symbols = symbols_of(*sides.values(), getattr(statement, "where", None))
    unknown = statement.unknown if isinstance(statement, Equation) else None
    found = {}
    for name, text in texts.items():
        try:
            found[name] = interpret(text, statement.model, symbols, (), unknown is not None, unknown)
        except Unreadable as error:
            error.what = _SIDES.get(name, name)
            raise
    return found


def readings(statement: Statement) -> tuple[Reading, ...]:
    """What the strings of a statement and of its parts were read as, less the unreadable ones."""
    if isinstance(statement, Compound):
        return tuple(reading for part in statement.parts for reading in readings(part))
    try:
        return tuple(by_field(statement).values())
    except Unreadable:
        return ()


def resolved(statement: S) -> S:
    """The statement with its strings read, and their conditions added to its `where`."""
    if isinstance(statement, Compound):
        changes: dict[str, Any] = {"parts": [resolved(part) for part in statement.parts]}
        return dataclasses.replace(statement, **changes)
    return with_readings(statement, by_field(statement))


def with_readings(statement: S, found: dict[str, Reading]) -> S:
    if not found:
        return statement
    changes: dict[str, Any] = {name: reading.expr for name, reading in found.items() if name in _SIDES}
    if steps := getattr(statement, "steps", ()):
        changes["steps"] = [
            found[f"step {i}"].expr if isinstance(step, str) else step
            for i, step in enumerate(steps, start=1)
        ]
    if isinstance(statement, Claim | Proof):
        read = [
            m.decimal for each in found.values() for m in each.members if m.decimal and m.expr == each.expr
        ]
        changes["decimals"] = (*statement.decimals, *read)
    stated = [getattr(statement, "where", sp.true), *(reading.condition for reading in found.values())]
    changes["where"] = sp.And(*stated)
    return dataclasses.replace(statement, **changes)
