"""What a name means: an index, a definition, a declared symbol, an observation, a function or a constant."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from lawsmith.common.messages import Math, Message
from lawsmith.derivations.latex_reader import bounded, expectations, functions, laws, life_tests
from lawsmith.derivations.latex_reader.base import BaseParser
from lawsmith.derivations.latex_reader.errors import Ambiguous
from lawsmith.derivations.latex_reader.layout import Definition
from lawsmith.derivations.latex_reader.names import Identifier, as_name, is_letter, place_of, take_name
from lawsmith.derivations.latex_reader.scope import Scope
from lawsmith.derivations.latex_reader.tokens import (
    Cursor,
    Token,
    Tokens,
    refusal,
    spelling,
    split,
    texts_in,
    unbraced,
)
from lawsmith.derivations.laws.symbols import Covariate, Expr, event, mirrored, n, total, u, x

#: What may part the arguments of a call. The = is that of `P(N = n)`.
_BETWEEN_ARGUMENTS = (",", ";", ":", "|", "=")
_EULER = (r"\gamma", r"\upgamma", r"\gamma_{E}", r"\gamma_{e}", r"\gamma_{EM}")


def of_name(parser: BaseParser, cursor: Cursor) -> Expr:
    scope = parser.scope
    bar_over_call(cursor)
    if (mean := _sample_mean(parser, cursor)) is not None:
        return parser.raised(mean, cursor)
    if _drops_bold(scope, cursor):
        return parser.factor(cursor)
    name = take_name(cursor)
    if (value := life_tests.value_of(parser, name)) is not None:
        return parser.to_power(value, name.power, cursor)
    if name.token.letters and all(map(scope.knows, name.token.letters)):
        cause = rf"this may be one symbol or a product; write \mathrm{{{name.stem}}} or space the letters"
        raise refusal(cause, name.token, Ambiguous)
    if name.key not in scope.bound and (definition := _definition(scope, name)):
        return expanded(parser, definition, name, cursor)
    if name.key == "e" and name.token.upright:
        return parser.to_power(sp.E, name.power, cursor)
    if name.power and scope.knows(name.full_key):
        if scope.knows(name.key):
            raise refusal("this may be one symbol or a power of another", name.token, Ambiguous)
        return scope.value(name.full_key, name.token)
    group = functions.argument_list(cursor)
    if group and (function := _abstract(parser, name, group, cursor)) is not None:
        return function
    if scope.knows(name.key) and not functions.has_several_arguments(group):
        _require_symbol(scope, name, group)
        return parser.to_power(_declared(scope, name), name.power, cursor)
    for reader in (functions.of_letter, laws.of_letter, expectations.of_letter):
        if (value := reader(parser, name, cursor)) is not None:
            return value
    if scope.knows(name.key):
        raise refusal(f"{name.key} is a symbol, and no function of several arguments", name.token)
    return parser.to_power(_undeclared(parser, name), name.power, cursor)


def _abstract(parser: BaseParser, name: Identifier, group: Token, cursor: Cursor) -> Expr | None:
    """A call of an undefined function that the claim declares."""
    declared = parser.scope.functions
    function = declared.get(name.full_key) or declared.get(name.key) or declared.get(name.key.lstrip("\\"))
    if function is None or name.key in parser.scope.bound:
        return None
    cursor.take()
    value = function(*(parser.whole(part, group) for part in split(group.items or (), *_BETWEEN_ARGUMENTS)))
    if name.full_key in declared:
        return parser.raised(value, cursor)
    return functions.powered(parser, name, value, cursor)


def bar_over_call(cursor: Cursor) -> None:
    r"""Rewrite `\overline{G(x)}` as `\bar{G}(x)`."""
    group = cursor.peek(1)
    if cursor.at(r"\bar") and group and group.text == "{":
        items = unbraced([group])
        if len(items) == 2 and items[0].text in ("F", "G") and items[1].text == "(":
            cursor.tokens[cursor.place + 1 : cursor.place + 2] = items


def _sample_mean(parser: BaseParser, cursor: Cursor) -> Expr | None:
    r"""`\overline{\log x}`, in a claim about a sample."""
    scope, group = parser.scope, cursor.peek(1)
    if not (cursor.at(r"\bar") and group and group.text == "{" and n in scope.symbols) or x in scope.symbols:
        return None
    name = as_name([group])
    letters = texts_in([group])
    if name and not (name.power or name.key == r"\mathbf{x}"):
        return None
    if "x" not in letters or letters & {*laws.LETTERS} or not scope.stands_for("x", [x]):
        return None
    bar = cursor.take()
    cursor.take()
    before, scope.ignored_subscripts = scope.ignored_subscripts, scope.ignored_subscripts | {"i"}
    try:
        # A short bar covers one letter, wherever its braces end.
        short = name and name.power and bar.end - bar.start == len(r"\bar")
        if name and short and scope.either("this power may stand under the bar or outside it", group):
            return parser.to_power(total(x) / n, name.power, cursor)
        value = parser.inside(group)
    finally:
        scope.ignored_subscripts = before
    scope.note("a bar over a formula in x is its mean over the sample")
    return total(value) / n


def _drops_bold(scope: Scope, cursor: Cursor) -> bool:
    """Bold type is only emphasis, unless the bold letter is itself declared or defined."""
    if not cursor.at(r"\mathbf"):
        return False
    name = as_name(cursor.rest[:2])
    if name and (
        scope.defines(name.head)
        or any(key.startswith(name.stem) for key in (*scope.vocabulary.entries, *scope.bound))
    ):
        return False
    cursor.take()
    return True


def require_plain_euler(scope: Scope, value: Expr) -> None:
    """Euler's constant is a term or a factor. A gamma that stands elsewhere is more likely a parameter."""
    if scope.euler is None:
        return
    inner = [node.args for node in value.atoms(sp.Function) if not isinstance(node, sp.exp)]
    inner += [node.args for node in value.atoms(sp.Pow) if not (node.exp.is_Integer and node.exp > 0)]
    if value.has(x, u) or any(part.has(sp.EulerGamma) for parts in inner for part in parts):
        raise scope.unknown(scope.euler)


def _require_symbol(scope: Scope, name: Identifier, group: Token | None) -> None:
    """Refuse a declared letter where it looks just like the function or constant that it hides."""
    if name.key == "e" and name.power and "e" not in scope.bound:
        raise refusal(
            r"e is declared, so write \exp or \mathrm{e}, or (e) for the symbol", name.token, Ambiguous
        )
    if group and name.key in (*laws.LETTERS, r"\Gamma") and name.key not in scope.bound:
        inner = as_name(group.items or ())
        if name.key == r"\Gamma" or (inner and not inner.power and scope.stands_for(inner.stem, [x])):
            cause = rf"{name.key} is a declared symbol, so this may be a product or a function; use \cdot"
            raise refusal(cause, [name.token, group], Ambiguous)


def _declared(scope: Scope, name: Identifier) -> Expr:
    value = scope.value(name.key, name.token)
    scope.spelt.add(value)
    if isinstance(value, Covariate):
        raise refusal(f"the covariate {name.key} needs the index of a sum over the sample", name.token)
    return value


def _undeclared(parser: BaseParser, name: Identifier) -> Expr:
    scope = parser.scope
    if name.key in ("e", r"\pi"):
        return sp.E if name.key == "e" else sp.pi
    if name.key in _EULER:
        scope.euler = scope.euler or (name if name.key == r"\gamma" else None)
        scope.note(Message("{letter} is Euler's constant", letter=Math(name.key, name.key)))
        return sp.EulerGamma
    if name.stem.startswith(r"\hat{") and scope.solved and scope.is_parameter(key := without_hat(name)):
        return scope.value(key, name.token)
    if name.key == "i" and sp.I in scope.constants and "i" not in scope.closed:
        return sp.I
    if name.key == "N" and n in scope.symbols and "n" not in texts_in(scope.tokens):
        scope.note(Message("{letter} is the size of the sample", letter=Math("N", "N")))
        return n
    if name.key in (r"\bar{x}", r"\bar{X}"):
        scope.note(Message("{mean} is the mean of the sample", mean=Math(name.key, name.key)))
        return total(x) / n
    if name.sub and not name.marks and (kind := _observed_kind(scope, name)) is not None:
        return observation(parser, name, name.sub, kind)
    raise scope.unknown(name)


def without_hat(name: Identifier) -> str:
    r"""An equation is solved for `\hat{a}` or `\hat{a}_{ML}`, which is the parameter a."""
    stem = name.stem[len(r"\hat{") : -1]
    return stem + name.key[len(name.stem) :] if name.sub and not spelling([name.sub]).isupper() else stem


def _observed_kind(scope: Scope, name: Identifier) -> Expr | None:
    if scope.knows(name.stem):
        symbol = scope.value(name.stem, name.token)
        if symbol == x or isinstance(symbol, Covariate):
            return symbol
    if name.stem == r"\delta" and event in scope.constants:
        return event
    return x if name.stem == "X" else None


def observation(parser: BaseParser, name: Identifier, sub: Token, kind: Expr) -> Expr:
    """`x_i`, `x_{(i)}`, `x_{i:n}` or `x_{n+1-i}`, inside a sum over the sample."""
    items = place_of(sub)
    indices = parser.scope.indices
    if kind == x and spelling(items) in parser.scope.ignored_subscripts - parser.scope.bound.keys():
        return x
    if not indices:
        raise refusal(f"{name.key} stands outside any sum over the sample", name.token)
    place = parser.whole(items, sub)
    for index in reversed(indices):
        reflected = kind == x and place == n + 1 - index.symbol
        if place == index.symbol or reflected:
            if not index.over_sample:
                raise refusal(f"the sum over {name.key} must run from 1 to n", name.token)
            return index.observed.setdefault(mirrored if reflected else kind, sp.Dummy(real=True))
    raise refusal("an observation must have the index i or n+1-i of a sum over the sample", name.token)


def _definition(scope: Scope, name: Identifier) -> Definition | None:
    """The definition with this very spelling, or else the one whose subscripts are indices."""
    candidates = [d for d in scope.definitions if d.head.name.head == name.head]
    exact = [d for d in candidates if d.head.name.key == name.key]
    if exact or not name.sub or scope.knows(name.key):
        return exact[0] if exact else None
    general = [d for d in candidates if (sub := d.head.name.sub) and _formals(_entries(sub))]
    if len(general) > 1:
        sub = name.sub
        general = [
            d for d in general if len(_entries(d.head.name.sub or sub)) == len(_entries(sub))
        ] or general
    if len(general) > 1:
        raise refusal(f"several definitions fit {name.key}", name.token, Ambiguous)
    return general[0] if general else None


def _entries(sub: Token, several: bool = True) -> list[Tokens]:
    """The parts of a subscript: `i,j`, or `ij`."""
    items = place_of(sub)
    if several and items and all(is_letter(token) and not token.letters for token in items):
        return [[token] for token in items]
    return list(split(items, ","))


def _formals(entries: list[Tokens]) -> list[str] | None:
    names = [as_name(entry) for entry in entries]
    return [name.key for name in names if name] if all(name and not name.power for name in names) else None


def expanded(parser: BaseParser, definition: Definition, name: Identifier, cursor: Cursor) -> Expr:
    """The body of a definition, read where it is used, so that it may hold the indices open there."""
    scope, head = parser.scope, definition.head
    if definition in scope.expanding:
        raise refusal(f"{name.key} is defined in terms of itself", name.token)
    values: dict[str, Expr] = {}
    if head.name.sub and name.sub and head.name.key != name.key:
        formals = _entries(head.name.sub)
        values |= _matched(parser, formals, _entries(name.sub, len(formals) > 1), name.sub)
    if head.arguments:
        group = functions.argument_list(cursor)
        if group is None:
            raise refusal(f"{name.key} is defined with arguments, and has none here", name.token)
        cursor.take()
        named, given = (split(each.items or (), *_BETWEEN_ARGUMENTS) for each in (head.arguments, group))
        shared = min(len(named), len(given))
        if all(_lists_parameters(scope, entry) for entry in (*named[shared:], *given[shared:])):
            # One of H(x) and H(x; a, b) lists the parameters, which the other leaves out.
            named, given = named[:shared], given[:shared]
        values |= _matched(parser, named, given, group)
    scope.used.add(definition)
    scope.expanding.append(definition)
    with scope.binding(values):
        context = (definition, *scope.bound.items(), *scope.open, *scope.indices, *scope.outside.items())
        if context not in scope.expansions:
            body = parser.whole(definition.body, head.name.token)
            scope.expansions[context] = bounded.sized(body, name.token)
        value = scope.expansions[context]
    scope.expanding.pop()
    if head.arguments:
        return functions.powered(parser, name, value, cursor)
    return parser.to_power(value, name.power, cursor)


def _lists_parameters(scope: Scope, entry: Tokens) -> bool:
    """Whether it is a parameter, or an undeclared letter for their vector."""
    name = as_name(entry)
    if name is None or name.power:
        return False
    return scope.is_parameter(name.key) or (name.stem[0] == "\\" and not scope.knows(name.key))


def _matched(
    parser: BaseParser, formals: Sequence[Tokens], actuals: Sequence[Tokens], at: Token
) -> dict[str, Expr]:
    if len(formals) != len(actuals):
        raise refusal(f"the definition has {len(formals)} of these, and this has {len(actuals)}", at)
    values = {}
    for formal, actual in zip(formals, actuals, strict=True):
        if spelling(formal) != spelling(actual):
            keys = _formals([formal])
            if keys is None:
                raise refusal("this does not fit the definition", at)
            values[keys[0]] = parser.whole(actual, at)
    return values
