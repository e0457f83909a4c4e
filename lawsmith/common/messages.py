"""Sentences that keep their parts, so that a report can typeset them and code need never read them.

>>> said = Message("it fails at ${name} = {value:g}$", kind="fails", name=Symbol("lam"), value=2e-5)
>>> said
'it fails at lam = 2e-05'

A template is our own words, with mathematics between dollar signs. Whatever came from a user is an argument.
A plain string is text wherever it is shown, so a sentence with no number or symbol in it can stay one.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass
from numbers import Integral, Real
from string import Formatter
from typing import Any, TypeAlias


@dataclass(frozen=True)
class Symbol:
    """A parameter or a variable, by name. A report looks up how its model writes it."""

    text: str


@dataclass(frozen=True)
class Digits:
    """A number that is already written out, such as one that a work printed."""

    text: str


@dataclass(frozen=True)
class Math:
    """A formula, in sympy's syntax and in LaTeX."""

    text: str
    latex: str
    #: Whether `text` quotes only the start of a long formula, as a report then does too.
    excerpt: bool = False


@dataclass(frozen=True)
class Statistic:
    """The key of a statistic, such as `aicc`, for which a report has a printed name."""

    text: str


@dataclass(frozen=True)
class Markup:
    """What stands between dollar signs in a template, outside its arguments."""

    text: str


Argument: TypeAlias = str | float | Symbol | Digits | Math | Statistic
Piece: TypeAlias = str | Symbol | Digits | Math | Statistic | Markup
_TYPES = {kind.__name__: kind for kind in (Symbol, Digits, Math, Statistic)}
#: The kind of a message that only helps at the command line, and is left out of a document.
ADVICE = "advice"
#: The kind of what `equated` makes.
POINT = "point"


class Message(str):
    """A string with its template and typed arguments. Code that must tell messages apart uses `kind`."""

    template: str
    kind: str
    arguments: dict[str, Argument]

    def __new__(cls, template: str, /, kind: str = "", **arguments: Argument) -> Message:
        plain = {name: _plain(value) for name, value in arguments.items()}
        self = super().__new__(cls, "".join(map(text_of, _filled(template, plain))))
        self.template, self.kind, self.arguments = template, kind, plain
        return self

    def __getnewargs_ex__(self) -> tuple[tuple[str, str], dict[str, Argument]]:
        return (self.template, self.kind), self.arguments


def _plain(value: Argument) -> Argument:
    """numpy's scalars as Python's, which JSON can hold."""
    return int(value) if isinstance(value, Integral) else float(value) if isinstance(value, Real) else value


def text_of(piece: Piece) -> str:
    return piece if isinstance(piece, str) else piece.text


def _filled(template: str, arguments: dict[str, Argument]) -> Iterator[Piece]:
    for place, stretch in enumerate(template.split("$")):
        for words, name, spec, _ in Formatter().parse(stretch):
            if words:
                yield Markup(words) if place % 2 else words
            if name is not None:
                value = arguments[name]
                yield Digits(format(value, spec or "")) if isinstance(value, int | float) else value


def pieces(message: str, without: str | None = None) -> Iterator[Piece]:
    """The words and arguments in order, through nested messages, except those of the kind `without`."""
    if not isinstance(message, Message):
        yield message
    elif message.kind != without:
        for piece in _filled(message.template, message.arguments):
            yield from pieces(piece, without) if isinstance(piece, str) else [piece]


def kinds(message: str) -> set[str]:
    """The kind of a message and those of the messages inside it."""
    if not isinstance(message, Message):
        return set()
    inner = (kinds(value) for value in message.arguments.values() if isinstance(value, str))
    return {message.kind}.union(*inner) - {""}


def opens_in_our_words(message: str) -> bool:
    """Whether it may be given a capital. A plain argument may be a user's text, unless it is a clause."""
    if not isinstance(message, Message):
        return True
    for words, name, _, _ in Formatter().parse(message.template):
        if words or name is None:
            break
        if (value := message.arguments[name]) != "":
            return opens_in_our_words(value) if isinstance(value, Message) else name.startswith("clause")
    return True


def joined(parts: Iterable[Argument], between: str = "; ", last: str | None = None) -> Message:
    """`str.join` for messages. `last` stands before the last part. Commas part items; all else, clauses."""
    role = "item" if between == ", " else "clause"
    given: dict[str, Any] = {f"{role}{place}": part for place, part in enumerate(parts)}
    *first, final = [f"{{{name}}}" for name in given] or [""]
    return Message(between.join(first) + (last or between) + final if first else final, **given)


def listed(parts: Iterable[Argument]) -> Message:
    return joined(parts, ", ", " and ")


def named(symbols: Iterable[object]) -> Message:
    """Symbols or their names, with commas between them."""
    return joined((Symbol(str(symbol)) for symbol in symbols), ", ")


def equated(values: Mapping[str, Argument], form: str = "g", sign: str = " = ") -> Message:
    """A point, as in "a = 1, b = 2". `form` is the format of its numbers."""
    pair = f"${{name}}{sign}{{value:{form}}}$"
    pairs = (Message(pair, name=Symbol(name), value=value) for name, value in values.items())
    return Message("{pairs}", POINT, pairs=joined(pairs, ", "))


def to_json(value: Argument) -> Any:
    if isinstance(value, Message):
        arguments = {name: to_json(each) for name, each in value.arguments.items()}
        return {"type": "Message", "kind": value.kind, "template": value.template, "arguments": arguments}
    return value if isinstance(value, str | int | float) else {"type": type(value).__name__, **asdict(value)}


def from_json(record: Any) -> Any:
    if not isinstance(record, dict):
        return record
    if record["type"] == "Message":
        arguments = {name: from_json(each) for name, each in record["arguments"].items()}
        return Message(record["template"], record["kind"], **arguments)
    return _TYPES[record["type"]](**{name: each for name, each in record.items() if name != "type"})
