"""Verdicts kept on disk, under a digest of the claim's content."""

from __future__ import annotations

import dataclasses
import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

import sympy as sp

from lawsmith.common import messages
from lawsmith.common.store import Store, digest
from lawsmith.derivations import catalogue
from lawsmith.derivations.catalogue import Listed
from lawsmith.derivations.claims import Statement
from lawsmith.derivations.laws.definitions import Generator
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.verification.settings import Settings
from lawsmith.verification.verdicts import FormulaText, Grid, Verdict, Witness

#: Labels, on which no verdict depends.
_LABELS = {"id", "topic", "title", "reading", "uses"}
_STORE = Store("verdicts")
_TYPES: dict[str, Callable[..., Any]] = {
    **{kind.__name__: kind for kind in (Verdict, Witness, FormulaText, Grid, Listed)},
    "Message": lambda text: messages.from_json(json.loads(text)),
    "tuple": lambda *items: items,
    "dict": lambda *items: dict(items),
}


@lru_cache(maxsize=1 << 17, typed=True)
def _expression(expr: Expr) -> str:
    if isinstance(expr, sp.Dummy):
        return digest("Dummy", expr.name, str(expr.dummy_index))
    if not expr.args:
        return digest(sp.srepr(expr))
    return digest(type(expr).__name__, *map(_expression, expr.args))


def fingerprint(value: object, labelled: bool = False) -> str:
    """A digest of content. The labels of parts count, since a verdict's reason quotes them."""
    if isinstance(value, sp.Basic):
        return _expression(value)
    if isinstance(value, Model):
        return value.key
    if isinstance(value, Generator):
        return digest(value.name, fingerprint([value.cdf, *value.params]))
    if isinstance(value, Path):
        with suppress(OSError):
            return digest(value.read_bytes())
    if dataclasses.is_dataclass(value):
        ignored = _LABELS if isinstance(value, Statement) and not labelled else ()
        fields = {f.name: getattr(value, f.name) for f in dataclasses.fields(value) if f.name not in ignored}
        return digest(type(value).__name__, fingerprint(fields))
    if isinstance(value, Mapping):
        return digest("mapping", fingerprint(list(value.items())))
    if isinstance(value, list | tuple):
        return digest("sequence", *(fingerprint(item, labelled=True) for item in value))
    return digest(repr(value))


def key_of(*content: object) -> str:
    return digest(*map(fingerprint, content))


def load(key: str) -> Any:
    """What was stored under the key, or None."""
    text = _STORE.get(key)
    return None if text is None else json.loads(text, object_hook=_revived)


def store(key: str, content: object) -> None:
    _STORE.put(key, json.dumps(_recorded(content)))


def _audit_key(source: str, settings: Settings) -> str:
    folder = Path(catalogue.__file__).with_name("sources")
    files = sorted(path for path in folder.rglob("*") if path.suffix in (".py", ".csv"))
    return key_of(source, settings, files)


def load_audit(source: str, settings: Settings) -> Sequence[tuple[Listed, Verdict]] | None:
    """A built-in work's verdicts, found by its files' content, since building its claims takes seconds."""
    return load(_audit_key(source, settings)) or None


def store_audit(source: str, settings: Settings, judged: Iterable[tuple[Statement, Verdict]]) -> None:
    listed = [(Listed(source, c.id, c.topic, c.title, c.reading), verdict) for c, verdict in judged]
    store(_audit_key(source, settings), listed)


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
