"""Elementary and special functions, as a statistician writes them."""

from __future__ import annotations

import re
from collections.abc import Callable

import sympy as sp

from lawsmith.derivations.latex_reader import bounded, special
from lawsmith.derivations.latex_reader.base import BaseParser
from lawsmith.derivations.latex_reader.errors import Ambiguous
from lawsmith.derivations.latex_reader.names import Identifier, as_name, place_of, take_name, take_scripts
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
from lawsmith.derivations.laws.symbols import Expr, u, x
from lawsmith.derivations.numerics.functions import BY_COMMAND, table

COMMANDS = {f"\\{name}": function for name, function in BY_COMMAND.items()}
COMMANDS |= {r"\log1p": sp.log, r"\expm1": sp.exp}
_INVERSES = table("inverse")
_BETAS = ("B", r"\beta", r"\Beta", "Beta", r"\mathcal{B}", r"\mathbf{B}")
#: The subscripts with which a letter is a special function. With others it is more likely a work's own.
_SUBSCRIPTS = {
    "W": "0|-1",
    r"\psi": "[0-9]",
    # A lone Greek letter may be the law of an expectation, or Mittag-Leffler's order.
    "E": r"[0-9]+|[i-nprs]|\\nu|[^A-Z,]*[-+/][^A-Z,]*|\\frac.*",
    **dict.fromkeys("JY", r"0|\\(nu|alpha)([-+][0-9])?|-?[0-9]/[0-9]"),
}
#: What plainly ends the argument of a function that has no brackets.
_ENDINGS = ("+", "-", r"\cdot", "*", ".", r"\sum", r"\prod", r"\int", ",", ";", "=", *COMMANDS)


def argument_list(cursor: Cursor) -> Token | None:
    r"""The brackets that come next, even if braces wrap them, as in `\Gamma{\left(a\right)}`."""
    token = cursor.peek()
    inner = unbraced([token]) if token else ()
    return inner[0] if len(inner) == 1 and inner[0].is_bracket else None


def of_command(parser: BaseParser, token: Token, cursor: Cursor) -> Expr:
    r"""`\log x`, `\log^2(x)`, `\log_2 x`, `\exp\{x\}`, `\tan^{-1}(x)`, `\max(a, b)`."""
    scope = parser.scope
    cause = f"this may be a product of letters; write {token.text} or space them"
    if token.letters and all(map(scope.knows, token.letters)) and scope.either(cause, token):
        cursor.place -= 1
        letters = [Token(text, i, i + 1) for i, text in enumerate(token.letters, token.start)]
        cursor.tokens[cursor.place : cursor.place + 1] = letters
        return parser.factor(cursor)
    function = COMMANDS[token.text]
    marks, base, power = take_scripts(cursor)
    if marks or (base and function is not sp.log):
        raise refusal(f"{token.text} takes no subscript or prime", [token, cursor.last])
    if power and spelling([power]) == "-1":
        cause = "this may be an inverse function or a reciprocal"
        if function in _INVERSES:
            function, power = _INVERSES[function], None
        elif base or function not in (sp.log, sp.exp):
            raise refusal(cause, power, Ambiguous)
        elif scope.either(cause, power):
            function, power = sp.exp if function is sp.log else sp.log, None
    arguments = _arguments(parser, token, cursor)
    if function is sp.Ei and len(arguments) == 2:
        # Maple's name for E_n(z).
        function = sp.expint
    if token.text in (r"\log1p", r"\expm1"):
        logs = token.text == r"\log1p"
        value = bounded.call(COMMANDS[token.text], [arguments[0] + int(logs)], token) - int(not logs)
        if base or function is not COMMANDS[token.text]:
            raise refusal(f"{token.text} takes no subscript or inverse", token)
        return parser.raised(parser.to_power(value, power, cursor), cursor)
    if cursor.at("^", "!") and (power or not _printed_by_sympy(token, cursor.last)):
        arguments = _with_scripts(parser, token, arguments, cursor)
    value = bounded.call(function, arguments, token)
    if base:
        divisor = bounded.call(sp.log, [parser.inside(base)], base)
        value = bounded.product([value, bounded.power(divisor, sp.S.NegativeOne, base)], base)
    return parser.raised(parser.to_power(value, power, cursor), cursor)


def _with_scripts(parser: BaseParser, token: Token, arguments: list[Expr], cursor: Cursor) -> list[Expr]:
    r"""The arguments of `\log(z)^a`, with the power or factorial if it is taken to be theirs."""
    name, sign, script = token.text, cursor.rest[0], cursor.rest[1:2]
    cause = f"this may apply to {name}(...) or to its argument; write [{name}(z)]^a or {name}(z^a)"
    ways = ["value", "argument"][: 2 if len(arguments) == 1 else 1]
    if name in (r"\log", r"\exp") and (sign.text == "!" or not spelling(script).isdigit()):
        ways.reverse()
    if name == r"\exp" and sign.text == "^" and arguments[0].could_extract_minus_sign():
        # As in the Weibull law, printed \exp(-a x)^b.
        ways = ["negated", "value", "argument"]
    way = ways[parser.scope.either(cause, sign, len(ways))]
    if way == "value":
        return arguments
    if way == "negated":
        return [-parser.raised(-arguments[0], cursor)]
    if cursor.skip("!"):
        return [bounded.call(sp.factorial, arguments, sign)]
    return [parser.raised(arguments[0], cursor)]


def stands_apart(cursor: Cursor) -> bool:
    """Whether the next factor is one that seldom goes on a divisor or an argument without brackets."""
    after = cursor.peek(1)
    exponential = cursor.at("e") and after is not None and after.text == "^"
    return exponential or cursor.at(r"\sum", r"\prod", r"\int", r"\frac", r"\binom", "[", r"\{", *COMMANDS)


def _printed_by_sympy(command: Token, group: Token) -> bool:
    r"""sympy alone writes `\log{\left(x \right)}^{2}`, spaces and all, and means the square of the log."""
    if group.text != "{" or group.start != command.end or len(group.items or ()) != 1:
        return False
    bracket = (group.items or ())[0]
    return (
        bracket.text == "("
        and bracket.start == group.start + len(r"{\left")
        and bool(bracket.items)
        and (bracket.items or ())[-1].end <= bracket.end - len(r" \right)")
        and bracket.end + 1 == group.end
    )


def _arguments(parser: BaseParser, token: Token, cursor: Cursor) -> list[Expr]:
    if cursor.at("(", "[", r"\{", "{"):
        group = argument_list(cursor) or cursor.rest[0]
        cursor.take()
        if token.text in (r"\min", r"\max", r"\ei"):
            return [parser.whole(part, group) for part in split(group.items or (), ",")]
        return [parser.inside(group)]
    fenced = cursor.at("|", r"\lvert")
    if minus := cursor.skip("-"):
        parser.scope.either(f"put brackets around the argument of {token.text}", token, 1)
    factors = [parser.factor(cursor)]
    cause = f"it is unclear where the argument of {token.text} ends; add brackets"
    while cursor and not (fenced or cursor.at(*_ENDINGS)):
        after = cursor.peek(1)
        if cursor.at("/") and after is not None and after.text in COMMANDS:
            break
        plain = not (
            stands_apart(cursor) or cursor.at("/", "(") or cursor.tokens[cursor.place - 2].text == "_"
        )
        at = [token, cursor.rest[0]] if len(factors) == 1 else cursor.rest[0]
        if not parser.run_on(factors, cursor, cause, at, plain or token.text == r"\exp"):
            break
    value = bounded.product(factors, token) if len(factors) > 1 else factors[0]
    return [-value if minus else value]


def has_several_arguments(group: Token | None) -> bool:
    return group is not None and len(split(unbraced(group.items or ()), ",", ";")) > 1


def of_letter(parser: BaseParser, name: Identifier, cursor: Cursor) -> Expr | None:
    r"""The special function that a letter such as `\Gamma` or `B` names here, if it names one."""
    group = argument_list(cursor)
    if (value := special.combinations(parser, name)) is not None:
        return value
    if group is None:
        return None
    items = unbraced(group.items or ())
    while len(items) == 1 and items[0].is_bracket:
        items = unbraced(items[0].items or ())
    signs = "".join(token.text for token in items if token.text in (",", ";", ":"))
    order = spelling([name.power]) if name.power else ""
    recipe = _recipe(name, signs)
    if recipe is None or _is_a_works_own(parser, name, items):
        return None
    if name.stem.lower() == r"\psi" and signs and not spelling(split(items, ",")[0]).isdigit():
        return None
    if name.stem.lower() == r"\psi" and (name.sub or name.marks or signs) and order.startswith("("):
        raise refusal("this gives the order of the derivative twice", name.token)
    cursor.take()
    values = [parser.whole(part, group) for part in split(items, ",", ";")]

    def call(function: Callable[..., Expr], *arguments: Expr) -> Expr:
        if function is sp.Pow:
            return bounded.power(arguments[0], arguments[1], name.token)
        return bounded.call(function, [sp.S(argument) for argument in arguments], name.token)

    if name.key == "E_{i}" and not parser.scope.knows("i"):
        return powered(parser, name, call(sp.Ei, *values), cursor)
    sub = [parser.whole(_upper_end(name.sub), name.sub)] if name.sub else []
    if (value := _with_order(parser, name, [*sub, *values])) is not None:
        return parser.raised(value, cursor)
    if name.head == r"\Phi" and signs == ",,":
        return powered(parser, name, special.lerch(parser.scope, values, name.token), cursor)
    return powered(parser, name, recipe(call, *sub, *values), cursor)


def is_special(name: Identifier, group: Token | None) -> bool:
    """Whether the name and its arguments have the form of a special function."""
    if group is None:
        return name.stem == "C" and bool(name.sub and name.power)
    items = unbraced(group.items or ())
    return _recipe(name, "".join(token.text for token in items if token.text in (",", ";", ":"))) is not None


def _is_a_works_own(parser: BaseParser, name: Identifier, items: Tokens) -> bool:
    """Whether the arguments show that a letter with other customary uses is no special function."""
    texts = [texts_in(part) for part in split(items, ",", ";")]
    if name.stem in "EPQ" and any(part & {"X", "T", "Y", "=", "<", ">", r"\le", r"\ge"} for part in texts):
        return True
    if name.stem in "PQ":
        # In Q(u, a) the variable comes first, and a parameter follows.
        first, last = (any(parser.scope.stands_for(key, [x, u]) for key in part) for part in texts)
        return first or not (last or (name.power is not None and spelling([name.power]) == "-1"))
    return name.stem == "U" and all(map(as_name, split(items, ",", ";")))


def _with_order(parser: BaseParser, name: Identifier, values: list[Expr]) -> Expr | None:
    """The inverse or derivative of a special function, if the superscript of its name is one."""
    if name.power is None:
        return None
    order, at = spelling([name.power]), name.token
    if re.fullmatch(r"\(.*\)", order):
        if name.stem.lower() == r"\psi":
            return bounded.call(sp.polygamma, [parser.inside(name.power), *values], at)
        if name.key == r"\Gamma" and len(values) == 1 and (k := parser.inside(name.power)).is_integer:
            return special.gamma_derivative(parser.scope, name, k, values[0])
    if order != "-1":
        return None
    if name.stem == r"\Phi" and len(values) == 1:
        return sp.sqrt(2) * bounded.call(sp.erfinv, [2 * values[0] - 1], at)
    if name.key in special.INCOMPLETE_GAMMAS and len(values) == 2:
        return special.inverse_gamma(parser.scope, name, *values)
    if name.stem == "I" and len(values) == 3:
        return special.inverse_beta(values[0], values[1], values[2], at)
    return None


def _upper_end(sub: Token) -> Tokens:
    """sympy gives an incomplete beta function the subscript (0, z)."""
    ends = split(place_of(sub), ",")
    return ends[1] if len(ends) == 2 and spelling(ends[0]) == "0" else [sub]


def powered(parser: BaseParser, name: Identifier, value: Expr, cursor: Cursor) -> Expr:
    """The value of a call, to the power that stands on its name or after its arguments."""
    if name.power is None:
        return parser.raised(value, cursor)
    order = spelling([name.power])
    if re.fullmatch(r"-1|\([^()]*\)", order) or cursor.at("^"):
        cause = "this may be a power, an inverse or a derivative; put a power after the arguments"
        reciprocal = order == "-1" and name.head in (r"\Gamma", *_BETAS) and not name.sub
        fractional = re.fullmatch(r"\(.+[-+/].+\)", order) and not parser.inside(name.power).is_integer
        if cursor.at("^") or not (reciprocal or fractional):
            # A power is not the likely reading, so it must not be the only one tried.
            raise refusal(cause, name.power, Ambiguous)
        parser.scope.either(cause, name.power, 1)
    return parser.to_power(value, name.power, cursor)


def _recipe(name: Identifier, signs: str) -> Callable[..., Expr] | None:
    """A function of a guarded `call`, the subscript if there is one, and the arguments."""
    stem = "B" if name.stem in _BETAS else r"\psi" if name.stem == r"\Psi" else name.stem
    if stem == r"\psi" and not (name.sub or signs) and set(name.marks) <= {"'"}:
        return lambda call, z: call(sp.polygamma, len(name.marks), z)
    if name.sub and stem in _SUBSCRIPTS and not re.fullmatch(_SUBSCRIPTS[stem], spelling([name.sub])):
        return None
    return _RECIPES.get(f"{stem}{name.marks}{'_' if name.sub else ''}({signs})")


_RECIPES: dict[str, Callable[..., Expr]] = {
    r"\Gamma()": lambda call, a: call(sp.gamma, a),
    r"\Gamma'()": lambda call, a: call(sp.gamma, a) * call(sp.polygamma, 0, a),
    r"\Gamma''()": lambda call, a: (
        call(sp.gamma, a) * (call(sp.polygamma, 0, a) ** 2 + call(sp.polygamma, 1, a))
    ),
    r"\psi_()": lambda call, order, z: call(sp.polygamma, order, z),
    r"\psi(,)": lambda call, order, z: call(sp.polygamma, order, z),
    "digamma()": lambda call, z: call(sp.polygamma, 0, z),
    "trigamma()": lambda call, z: call(sp.polygamma, 1, z),
    r"\zeta(,)": lambda call, s, a: call(sp.zeta, s, a),
    r"\Gamma(,)": lambda call, a, z: call(sp.uppergamma, a, z),
    r"\gamma(,)": lambda call, a, z: call(sp.lowergamma, a, z),
    "B(,)": lambda call, a, b: call(sp.beta, a, b),
    "B_(,)": lambda call, z, a, b: call(sp.betainc, a, b, 0, z),
    "B(;,)": lambda call, z, a, b: call(sp.betainc, a, b, 0, z),
    "B(,;)": lambda call, a, b, z: call(sp.betainc, a, b, 0, z),
    "I_(,)": lambda call, z, a, b: call(sp.betainc_regularized, a, b, 0, z),
    "I(;,)": lambda call, z, a, b: call(sp.betainc_regularized, a, b, 0, z),
    "polygamma(,)": lambda call, order, z: call(sp.polygamma, order, z),
    r"\Phi()": lambda call, z: call(sp.erfc, -z / sp.sqrt(2)) / 2,
    r"\phi()": lambda call, z: call(sp.exp, -(z**2) / 2) / sp.sqrt(2 * sp.pi),
    r"\zeta()": lambda call, s: call(sp.zeta, s),
    "K_()": lambda call, order, z: call(sp.besselk, order, z),
    "I_()": lambda call, order, z: call(sp.besseli, order, z),
    "W()": lambda call, z: call(sp.LambertW, z),
    "W_()": lambda call, branch, z: call(sp.LambertW, z, branch),
    "E_()": lambda call, order, z: call(sp.expint, order, z),
    "J_()": lambda call, order, z: call(sp.besselj, order, z),
    "Y_()": lambda call, order, z: call(sp.bessely, order, z),
    "P(,)": lambda call, a, z: call(sp.lowergamma, a, z) / call(sp.gamma, a),
    "Q(,)": lambda call, a, z: call(sp.uppergamma, a, z) / call(sp.gamma, a),
    "Li_()": lambda call, s, z: call(sp.polylog, s, z),
    r"\Phi(,,)": lambda call, z, s, a: call(sp.lerchphi, z, s, a),
    "erfi()": lambda call, z: call(sp.erfi, z),
    "Si()": lambda call, z: call(sp.Si, z),
    "Ci()": lambda call, z: call(sp.Ci, z),
    "Shi()": lambda call, z: call(sp.Shi, z),
    "F(,;;)": lambda call, a, b, c, z: call(sp.hyper, (a, b), (c,), z),
    **dict.fromkeys(
        ("U(,,)", "U(,;)", "U(;;)"),
        lambda call, a, b, z: call(sp.Pow, z, -a) * call(sp.hyper, (a, a - b + 1), (), -1 / z),
    ),
}


def hypergeometric(parser: BaseParser, empty: Token, cursor: Cursor) -> Expr:
    """`{}_2F_1(a, b; c; z)`, after its empty braces; or the binomial coefficient `{}^nC_k`."""
    _, left, raised = take_scripts(cursor)
    if (top := left or raised) and not (left and raised) and spelling(cursor.rest[:2]) == "C_":
        cursor.place += 2
        pair = [parser.inside(top), parser.inside(cursor.argument())]
        return parser.raised(bounded.call(sp.binomial, pair, top), cursor)
    if left and cursor.at("{"):
        cursor.tokens[cursor.place : cursor.place + 1] = unbraced(cursor.rest[:1])
    name = take_name(cursor) if left and as_name(cursor.rest[:1]) else None
    group = argument_list(cursor)
    cursor.place += group is not None
    if not (left and name and name.head == "F" and name.sub and group):
        raise refusal("this is empty", empty)
    parts: list[list[Tokens]] = [
        [entry for entry in split(part, ",") if entry] for part in split(group.items or (), ";")
    ]
    parts = [[] if spelling(part[0] if len(part) == 1 else ()) == "-" else part for part in parts]
    if len(parts) == 1 and (above := spelling([left])).isdigit():
        # With commas alone, the subscripts tell the lists apart.
        parts = [parts[0][: int(above)], parts[0][int(above) : -1], parts[0][-1:]]
    if [str(len(part)) for part in parts] != [spelling([left]), spelling([name.sub]), "1"]:
        raise refusal("write a hypergeometric function as {}_2F_1(a, b; c; z)", group)
    upper, lower, (z,) = ([parser.whole(entry, group) for entry in part] for part in parts)
    return powered(parser, name, bounded.call(sp.hyper, [upper, lower, z], group), cursor)
