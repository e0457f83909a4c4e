"""Verdicts kept on disk, under a digest of the claim's content."""

from __future__ import annotations

import dataclasses
import json
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from numbers import Number
from pathlib import Path
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import UndefinedFunction

from lawsmith.common import messages
from lawsmith.common.store import Store, digest
from lawsmith.common.user_code import package_of
from lawsmith.derivations import catalogue
from lawsmith.derivations.catalogue import Listed
from lawsmith.derivations.claims import Compound, Statement
from lawsmith.derivations.claims.printed import Dataset
from lawsmith.derivations.laws.definitions import Generator
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.numerics.recurrences import Recurrence
from lawsmith.verification.settings import Settings
from lawsmith.verification.verdicts import FormulaText, Grid, Verdict, Witness

#: Labels, on which no verdict depends.
_LABELS = {"id", "topic", "title", "reading", "repair", "uses"}
_STORE = Store("verdicts")
_TYPES: dict[str, Callable[..., Any]] = {
    **{kind.__name__: kind for kind in (Verdict, Witness, FormulaText, Grid, Listed)},
    "Message": lambda text: messages.from_json(json.loads(text)),
    "tuple": lambda *items: items,
    "dict": lambda *items: dict(items),
}


class _NoKey(Exception):
    """No digest can stand for this content."""


def _is_ours(kind: type) -> bool:
    """A user's class may call any code and read any file, so its text does not settle what it computes."""
    if isinstance(kind, UndefinedFunction):
        return not any(callable(getattr(kind, name)) for name in kind._kwargs)
    return package_of(kind.__module__) in ("sympy", "lawsmith")


class _Content(NamedTuple):
    digest: str
    #: In the order in which they first stand. Their indices differ from run to run, and their places do not.
    dummies: tuple[Expr, ...] = ()


def _of_parts(kind: str, parts: Iterable[_Content]) -> _Content:
    places: dict[Expr, int] = {}
    texts = [
        f"{part.digest}{[places.setdefault(dummy, len(places)) for dummy in part.dummies]}" for part in parts
    ]
    return _Content(digest(kind, *texts), tuple(places))


@lru_cache(maxsize=1 << 17, typed=True)
def _expression(expr: Expr) -> _Content:
    kind = type(expr)
    if not _is_ours(kind):
        raise _NoKey
    if isinstance(expr, sp.Dummy):
        # One that was given no name is named by a count.
        name = re.sub(r"^Dummy_\d+$", "", expr.name)
        return _Content(digest("Dummy", name, str(sorted(expr.assumptions0.items()))), (expr,))
    if isinstance(expr, sp.Rational):
        # Python refuses to write a long number in decimals.
        return _Content(digest("Rational", hex(expr.p), hex(expr.q)))
    if isinstance(expr, Recurrence):
        return _of_parts("Recurrence", map(_content, expr.__getnewargs__()))
    if not expr.args:
        return _Content(digest(sp.srepr(expr)))
    return _of_parts(f"{kind.__module__}.{kind.__name__}", map(_content, expr.args))


def _file(path: str | os.PathLike[str]) -> _Content:
    file = Path(path).expanduser()
    # A pipe, such as standard input, can be read only once.
    if not file.is_file():
        raise _NoKey
    return _Content(digest(file.name, file.read_bytes()))


def _content(value: object) -> _Content:
    if isinstance(value, sp.Basic):
        return _expression(value)
    if isinstance(value, Model):
        return _of_parts(
            "Model", map(_content, [value.name, value.root, value.stack, value.params, value.submodels])
        )
    if isinstance(value, Generator):
        return _of_parts("Generator", map(_content, [value.name, value.step, value.params]))
    if isinstance(value, os.PathLike):
        return _file(value)
    if dataclasses.is_dataclass(value):
        ignored = _LABELS if isinstance(value, Statement) else ()
        fields = {f.name: getattr(value, f.name) for f in dataclasses.fields(value) if f.name not in ignored}
        if isinstance(value, Dataset) and isinstance(fields["path"], str):
            fields["path"] = Path(fields["path"])
        if isinstance(value, Compound):
            # A verdict's reason quotes these.
            fields["ids"] = [part.id for part in value.parts]
        return _of_parts(type(value).__name__, [_content(fields)])
    if isinstance(value, Mapping):
        return _of_parts("mapping", map(_content, value.items()))
    if isinstance(value, list | tuple | range):
        return _of_parts("sequence", map(_content, value))
    if isinstance(value, set | frozenset):
        return _of_parts("set", sorted(map(_content, value), key=lambda part: part.digest))
    if type(value) is int:
        return _Content(digest("int", hex(value)))
    if value is None or isinstance(value, str | Number):
        return _Content(digest(type(value).__name__, repr(value)))
    # The text of any other object, such as a long array, may leave out part of it.
    raise _NoKey


def fingerprint(value: object) -> str:
    """A digest of content."""
    return _content(value).digest


def key_of(*content: object) -> str | None:
    """None for content that cannot be told from an edited form of itself, and so is judged afresh."""
    try:
        return fingerprint(content)
    except (_NoKey, OSError, RecursionError):
        return None


def load(key: str) -> Any:
    """What was stored under the key, or None."""
    text = _STORE.get(key)
    return None if text is None else json.loads(text, object_hook=_revived)


def store(key: str, content: object) -> None:
    _STORE.put(key, json.dumps(_recorded(content)))


def _audit_key(source: str, settings: Settings) -> str | None:
    folder = Path(catalogue.__file__).with_name("sources")
    files = sorted(path for path in folder.rglob("*") if path.suffix in (".py", ".csv"))
    return key_of(source, settings, files)


def load_audit(source: str, settings: Settings) -> Sequence[tuple[Listed, Verdict]] | None:
    """A built-in work's verdicts, found by its files' content, since building its claims takes seconds."""
    key = _audit_key(source, settings)
    return (load(key) or None) if key else None


def store_audit(source: str, settings: Settings, judged: Iterable[tuple[Statement, Verdict]]) -> None:
    listed = [(Listed(source, c.id, c.topic, c.title, c.reading), verdict) for c, verdict in judged]
    if key := _audit_key(source, settings):
        store(key, listed)


def _recorded(value: Any) -> Any:
    """JSON that keeps the types. A pickle would too, but loading one can run code."""
    if isinstance(value, messages.Message):
        return {"Message": [json.dumps(messages.to_json(value))]}
    if dataclasses.is_dataclass(value):
        return {type(value).__name__: [_recorded(getattr(value, f.name)) for f in dataclasses.fields(value)]}
    if isinstance(value, tuple | Mapping):
        kind, items = ("tuple", value) if isinstance(value, tuple) else ("dict", value.items())
        return {kind: list(map(_recorded, items))}
    return list(map(_recorded, value)) if isinstance(value, list) else value


def _revived(record: dict[str, Any]) -> Any:
    ((kind, parts),) = record.items()
    return _TYPES[kind](*parts)
