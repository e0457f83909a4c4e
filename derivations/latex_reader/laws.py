"""The functions of the model (F, f, S, h, Q) and of its baseline (G, g)."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from lawsmith.common.messages import Math, Message
from lawsmith.derivations.latex_reader import bounded, functions
from lawsmith.derivations.latex_reader.base import BaseParser
from lawsmith.derivations.latex_reader.errors import Ambiguous
from lawsmith.derivations.latex_reader.names import Identifier, as_name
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
    walk,
)
from lawsmith.derivations.laws.definitions import Generator
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, G, g, u, x

_OF_MODEL = {"F": "cdf", r"\bar{F}": "sf", "S": "sf", "f": "pdf", "F'": "pdf", "h": "hazard", "Q": "quantile"}
_OF_BASELINE = {"G": "cdf", r"\bar{G}": "sf", "g": "pdf", "G'": "pdf", "Q_{G}": "quantile"}
_OF_BASELINE |= dict.fromkeys(("Q_{0}", "Q_{g}"), "quantile")
#: Letters that mostly stand for the survival function, but for a cumulative hazard or more in some works.
_USUALLY = {"R": "S", "s": "S"}
_BASELINE_QUANTILE = sp.Function("baseline_quantile")
#: The density outside the support. It is no plain zero, so that f log f can be seen to vanish.
NO_DENSITY = sp.Dummy("density", positive=True)
#: Some works give these letters to the baseline, and G and g to the model.
_EITHER = ("F", r"\bar{F}", "f")
_SWAP = str.maketrans("FfGg", "GgFf")
LETTERS = ("F", "f", "G", "g", "S", "h")
_WORDS = {
    "cdf": "cdf",
    "sf": "survival function",
    "pdf": "density",
    "hazard": "hazard",
    "quantile": "quantile",
}


def of_letter(parser: BaseParser, name: Identifier, cursor: Cursor) -> Expr | None:
    """The value of a call such as `G^{a-1}(x)`, if `name` is one of these functions."""
    scope = parser.scope
    if name.key == "S'" and not scope.defines("S"):
        return _falling_slope(parser, name, cursor)
    own_label = name.sub and spelling([name.sub]).casefold() in (
        *_own_subscripts(scope, name),
        scope.model.name.casefold(),
    )
    key = name.head if own_label and name.head in _OF_MODEL else name.key
    role = key.translate(_SWAP) if scope.swapped else key
    if scope.may_guess and role in _USUALLY and not scope.knows(key):
        role, scope.guessed = _USUALLY[role], True
    if scope.is_discrete and role in ("p", "p_{X}", "P_{X}"):
        role = "f"
    table = _OF_BASELINE if role in _OF_BASELINE else _OF_MODEL
    if role not in table or scope.knows(key):
        return None
    pair = "Gg" if (table is _OF_BASELINE) != scope.swapped else "Ff"
    if redefined := next(filter(scope.defines, pair), None):
        if key != rf"\bar{{{redefined}}}":
            cause = f"{redefined} is defined here, so define {key} too"
            raise refusal(cause, name.token, Ambiguous)
        cursor.tokens[cursor.place : cursor.place + 1] = [_complement(name, redefined, cursor)]
        return functions.powered(parser, name, parser.inside(cursor.take()), cursor)
    kind, group = table[role], functions.argument_list(cursor)
    inverted = kind == "cdf" and name.power is not None and spelling([name.power]) == "-1"
    may_be_bare = table is _OF_BASELINE and kind != "quantile" and not (scope.swapped or (inverted and group))
    if may_be_bare and not (group and _is_call(scope, name, group)):
        return parser.to_power(_function(scope, name, kind, baseline=True), name.power, cursor)
    if group is None:
        return None
    cursor.take()
    if key == name.key and role in _EITHER:
        scope.doubtful = scope.doubtful or name.token
    point = parser.whole(_first_argument(scope, group), group)
    # The reciprocal of a cdf at a probability would make no sense.
    if inverted and not point.has(x, G, g) and (point.has(u) or not point.has(*scope.open)):
        kind, name = "quantile", replace(name, stem=f"{name.stem}^{{-1}}", power=None)
    if kind == "quantile" and isinstance(scope.model, Generator):
        own = point if table is _OF_BASELINE else bounded.substituted(scope.model.quantile, {u: point}, group)
        return functions.powered(parser, name, _BASELINE_QUANTILE(own), cursor)
    function = _function(scope, name, kind, baseline=table is _OF_BASELINE)
    variable = u if kind == "quantile" else x
    if kind != "quantile" and point in scope.open:
        scope.integrated.add(point)
        if point in scope.outside:
            below = scope.outside[point]
            value = {"cdf": below, "sf": 1 - below}.get(kind, NO_DENSITY)
            return functions.powered(parser, name, value, cursor)
    if point != variable:
        if isinstance(scope.model, Generator):
            raise refusal(f"in a claim about a generator, {name.key} can be taken only at x", group)
        function = bounded.substituted(function, {variable: point}, group)
    return functions.powered(parser, name, function, cursor)


def _falling_slope(parser: BaseParser, name: Identifier, cursor: Cursor) -> Expr | None:
    """S' is minus the model's density."""
    density = replace(name, stem="g" if parser.scope.swapped else "f", marks="")
    group, after = cursor.peek(), cursor.peek(1)
    if name.power or group is None or (after and after.text == "^") or parser.scope.knows(name.key):
        return None
    value = of_letter(parser, density, cursor)
    return None if value is None else -value


def _own_subscripts(scope: Scope, name: Identifier) -> list[str]:
    """The subscripts, in lower case, with which F, f and Q are still the model's."""
    return [
        "x",
        *(letter for letter in "ty" if scope.stands_for(letter, [x])),
        *("f" if name.stem == "Q" else ""),
    ]


def with_baseline_quantile(scope: Scope, value: Expr, tokens: Tokens) -> Expr:
    """A generator's quantile is the value of G there, so `G^{-1}(p)` is read as p."""
    if not value.has(_BASELINE_QUANTILE):
        return value
    if value.func != _BASELINE_QUANTILE or value.args[0].has(_BASELINE_QUANTILE, G, g, x):
        cause = "in a claim about a generator, the baseline's quantile must enclose the whole formula"
        raise refusal(cause, tokens)
    scope.note("this is the probability at which the baseline's quantile is taken")
    scope.inverted = True
    scope.spelt.discard(G)
    scope.doubtful = None
    return value.args[0]


def require_plain_roles(scope: Scope) -> None:
    """Refuse `1 - (1 - F(x)^a)^b`, where F stands with the generator's parameters just as G would."""
    model = scope.model
    steps = [model.step] if isinstance(model, Generator) else model.stack[-1:]
    outer = {symbol for step in steps for symbol in step.params}
    spelt = scope.spelt & {*model.params, G}
    if scope.doubtful and not scope.swapped and spelt and spelt <= outer:
        cause = "this may be the model's or its baseline's; write G(x) for the baseline, F_X(x) for the model"
        raise refusal(cause, scope.doubtful, Ambiguous)


def _complement(name: Identifier, letter: str, cursor: Cursor) -> Token:
    """The tokens of 1 - G(...), for the argument that comes next."""
    group = functions.argument_list(cursor)
    if group is None:
        raise refusal(f"{name.key} needs an argument", name.token)
    return replace(group, items=(*(replace(name.token, text=text) for text in ("1", "-", letter)), group))


def _bare_uses(tokens: Tokens) -> bool:
    """Whether G stands anywhere in the tokens with no brackets after it."""
    for level in (level for level in walk(tokens) if len(level) > 1):
        for place, token in enumerate(level):
            if spelling([token]) == "G" and not (place and level[place - 1].text == "_"):
                after = level[place + 1 :]
                after = after[2:] if after and after[0].text == "^" else after
                if not (after and unbraced(after[:1]) and unbraced(after[:1])[0].is_bracket):
                    return True
    return False


def _is_call(scope: Scope, name: Identifier, group: Token) -> bool:
    """G and g may stand without an argument, so the brackets in `G(1-G)` hold a factor."""
    first = split(unbraced(group.items or ()), ",", ";", "|")[0]
    simple = as_name(first)
    if simple and not simple.power and not scope.is_parameter(simple.key) and simple.key not in _OF_BASELINE:
        return True
    if _bare_uses(first):
        return False
    letters = texts_in(first)
    varying = any(scope.knows(key) and not scope.is_parameter(key) for key in letters)
    if varying and not _bare_uses(scope.tokens) and not letters & {"G", "g"}:
        return True
    cause = rf"this may be a product or a value of {name.key}; write {name.key}(x) before a factor"
    raise refusal(cause, [name.token, group], Ambiguous)


def _first_argument(scope: Scope, group: Token) -> Tokens:
    r"""Later arguments may only list the parameters, or name their vector, as in `G(x; \xi)`."""
    first, *others = split(unbraced(group.items or ()), ",", ";", "|")
    keys = [name.full_key if (name := as_name(other)) else "" for other in others]
    vector = len(keys) == 1 and keys[0] and not scope.knows(keys[0]) and not scope.defines(keys[0])
    if not vector and not (all(map(scope.is_parameter, keys)) and len(set(keys)) == len(keys)):
        raise refusal("the arguments after the first may only list the model's parameters", group)
    listed = [scope.value(key, group) for key in keys if not vector]
    if listed != [symbol for symbol in scope.model.params if symbol in listed]:
        order = ", ".join(map(str, scope.model.params))
        raise refusal(f"parameters in another order than {order} may be swapped or not", group, Ambiguous)
    return first


def _function(scope: Scope, name: Identifier, kind: str, baseline: bool) -> Expr:
    model = scope.model
    if baseline:
        scope.spelt.add(G)
    if isinstance(model, Generator):
        if baseline:
            return {"cdf": G, "sf": 1 - G, "pdf": g}[kind]
    elif baseline:
        if not model.stack:
            cause = f"{model.name} has no generator, so it has no baseline for {name.key} to belong to"
            raise refusal(cause, name.token)
        model = Model("its baseline", model.root, model.stack[:-1], model.params)
    owner = Message("the baseline of {model}", model=scope.model.name) if baseline else model.name
    # A subscript may be the model's name, which is a user's text and no LaTeX.
    letter = name.key if name.sub else Math(name.key, name.key)
    scope.note(Message("{letter} is the {what} of {owner}", letter=letter, what=_WORDS[kind], owner=owner))
    return getattr(model, kind)
