"""Lists and assignments as people type them (`25,100`, `a=1,b=2`) or pass them from Python."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from lawsmith.common.errors import InputError

Assignments = Mapping[Any, float] | str | Iterable[str] | None


class _UsualBudget(float):
    """The default of `budget`, which can be told from the same number given."""


USUAL_BUDGET: float = _UsualBudget(60)
#: A manuscript has many formulas, and is checked again after every edit.
_MANUSCRIPT_BUDGET = 12.0


class _UsualSizes(tuple[int, ...]):
    """The default of `sizes`, which gives way to the size that a progressive scheme sets."""


USUAL_SIZES: tuple[int, ...] = _UsualSizes((25, 50, 100))
#: A longer option is taken for a slip, and only so much of one is quoted.
_LONGEST_CALL, _QUOTED = 100_000, 60


@dataclass(frozen=True)
class TypedCall:
    """A text such as `gamma(2, rate=3)`, in its parts."""

    text: str
    name: str
    values: tuple[str, ...]
    named: Mapping[str, str]


def call(given: Any, what: str, example: str) -> TypedCall:
    """The arguments are those in the last brackets, which may be left out. A value may be in quotes."""
    text = str(given).strip()
    refusal = InputError(f"cannot read {what} {text[:_QUOTED]!r}; write it as in {example}")
    if not text or len(text) > _LONGEST_CALL:
        raise refusal
    name, inside, depth = text, "", 0
    for place in range(len(text) - 1, -1, -1) if text.endswith(")") else ():
        depth += {")": 1, "(": -1}.get(text[place], 0)
        if depth == 0:
            name, inside = text[:place].strip(), text[place + 1 : -1]
            break
    if not name or name.count("(") != name.count(")"):
        raise refusal
    parts = [""]
    for token in re.findall(r"\"[^\"]*\"|'[^']*'|`[^`]*`|.", inside, re.DOTALL):
        parts[-1:] = [parts[-1], ""] if token == "," else [parts[-1] + token]
    pairs = [[_unquoted(side) for side in part.split("=", 1)] for part in parts if inside.strip()]
    named = {pair[0]: pair[1] for pair in pairs if len(pair) == 2}
    values = tuple(pair[0] for pair in pairs if len(pair) == 1)
    if len(named) + len(values) < len(pairs) or not all(map(all, pairs)):
        raise refusal
    return TypedCall(text, name, values, named)


def _unquoted(text: str) -> str:
    text = text.strip()
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'`" else text


def is_path(given: object) -> bool:
    return (
        isinstance(given, str | os.PathLike)
        and bool(os.fspath(given).strip())
        and "\0" not in os.fspath(given)
    )


def several(given: Any) -> list[Any]:
    """The members of a list, or the one thing given."""
    return [] if given is None else list(given) if isinstance(given, list | tuple) else [given]


def budget_for(given: float, from_print: bool) -> float:
    return _MANUSCRIPT_BUDGET if from_print and isinstance(given, _UsualBudget) else given


def items(given: Any) -> list[Any]:
    """The members of a list, where a text may hold several, set apart by commas or semicolons."""
    if isinstance(given, str):
        return [item.strip() for item in re.split("[,;]", given) if item.strip()]
    if isinstance(given, Iterable):
        return [item for member in given for item in items(member)]
    return [] if given is None else [given]


def number(given: Any, what: str) -> float:
    """A finite number, from itself or from text such as `2.5e-3` or `1/3`."""
    try:
        if isinstance(given, str):
            top, slash, bottom = given.partition("/")
            value = float(top) / float(bottom) if slash else float(top)
        else:
            value = float(given)
    except (TypeError, ValueError, ArithmeticError):
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{what} must be a finite number, not {given!r}")
    return value


def whole(given: Any, what: str, least: int, most: float = math.inf) -> int:
    # A float would round a long seed.
    value = int(given) if isinstance(given, Integral) else number(given, what)
    if value % 1 or not least <= value <= most:
        upper = f"to {most:,}" if most < math.inf else "upward"
        raise InputError(f"{what} must be a whole number from {least} {upper}, not {given}")
    return int(value)


def assignments(given: Assignments, what: str) -> dict[str, float]:
    """Values by name, from a mapping (whose keys may be symbols) or from text such as `a=1,b=2`."""
    pairs = given.items() if isinstance(given, Mapping) else (_split(item, what) for item in items(given))
    values: dict[str, float] = {}
    for name, value in pairs:
        if str(name) in values:
            raise InputError(f"{what}: {name} is given twice")
        values[str(name)] = number(value, f"{what}: {name}")
    return values


def _split(item: object, what: str) -> tuple[str, str]:
    name, sign, value = str(item).partition("=")
    if not (sign and name.strip()):
        raise InputError(f"{what}: cannot read {item!r}; write NAME=VALUE, as in a=1,b=2.5")
    return name.strip(), value.strip()
