"""Verdicts kept on disk, under a digest of the claim's content and of the engine's own source."""

from __future__ import annotations

import dataclasses
import hashlib
import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache, lru_cache
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.common.files import cache_dir, write_atomically
from lawsmith.derivations import catalogue
from lawsmith.derivations.catalogue import Listed
from lawsmith.derivations.claims import Statement
from lawsmith.derivations.laws.definitions import Generator
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.verification.running.settings import Settings
from lawsmith.verification.verdicts import Formula, Grid, Verdict, Witness

#: Labels, on which no verdict depends.
_LABELS = {"id", "topic", "title", "reading", "uses"}


def _digest(*parts: str | bytes) -> str:
    return hashlib.sha256(b"\0".join(p.encode() if isinstance(p, str) else p for p in parts)).hexdigest()


@cache
def engine_version() -> str:
    """Changes whenever any code that a verdict depends on changes."""
    parts: list[str | bytes] = [version(name) for name in ("sympy", "python-flint", "numpy", "scipy")]
    for package in ("derivations", "codegen", "fitting", "verification"):
        spec = find_spec(f"lawsmith.{package}")
        assert spec is not None and spec.origin is not None
        folder = Path(spec.origin).parent
        files = (path for path in folder.rglob("*") if path.suffix in (".py", ".j2", ".lark"))
        parts += [
            path.read_bytes() for path in sorted(files) if path.relative_to(folder).parts[0] != "sources"
        ]
    return _digest(*parts)


@lru_cache(maxsize=1 << 17, typed=True)
def _expression(expr: Expr) -> str:
    if isinstance(expr, sp.Dummy):
        return _digest("Dummy", expr.name, str(expr.dummy_index))
    if not expr.args:
        return _digest(sp.srepr(expr))
    return _digest(type(expr).__name__, *map(_expression, expr.args))


def fingerprint(value: object, labelled: bool = False) -> str:
    """A digest of content. The labels of parts count, since a verdict's reason quotes them."""
    if isinstance(value, sp.Basic):
        return _expression(value)
    if isinstance(value, Model):
        return value.key
    if isinstance(value, Generator):
        return _digest(value.name, fingerprint([value.cdf, *value.params]))
    if isinstance(value, Path):
        with suppress(OSError):
            return _digest(value.read_bytes())
    if dataclasses.is_dataclass(value):
        ignored = _LABELS if isinstance(value, Statement) and not labelled else ()
        fields = {f.name: getattr(value, f.name) for f in dataclasses.fields(value) if f.name not in ignored}
        return _digest(type(value).__name__, fingerprint(fields))
    if isinstance(value, Mapping):
        return _digest("mapping", fingerprint(list(value.items())))
    if isinstance(value, list | tuple):
        return _digest("sequence", *(fingerprint(item, labelled=True) for item in value))
    return _digest(repr(value))


def key_of(*content: object) -> str:
    return _digest(engine_version(), *map(fingerprint, content))


def _path(key: str) -> Path:
    return cache_dir("verdicts") / f"{key[:40]}.json"


def _read(key: str) -> Any:
    """What was stored, or None if there is nothing or the file is damaged."""
    try:
        stored = json.loads(_path(key).read_bytes())
        return stored["content"] if stored["digest"] == _digest(key, json.dumps(stored["content"])) else None
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return None


def _write(key: str, content: object) -> None:
    document = {"format": 1, "digest": _digest(key, json.dumps(content)), "content": content}
    # A cache that cannot be written costs only time.
    with suppress(InputError):
        write_atomically(_path(key), json.dumps(document))


def load(key: str) -> Verdict | None:
    record = _read(key)
    return _revived(record) if record else None


def store(key: str, verdict: Verdict) -> None:
    _write(key, dataclasses.asdict(verdict))


def _audit_key(source: str, settings: Settings) -> str:
    folder = Path(catalogue.__file__).with_name("sources")
    files = sorted(path for path in folder.rglob("*") if path.suffix in (".py", ".csv"))
    return key_of(source, settings, files)


def load_audit(source: str, settings: Settings) -> list[tuple[Listed, Verdict]] | None:
    """A built-in work's verdicts, found by its files' content, since building its claims takes seconds."""
    records = _read(_audit_key(source, settings))
    return [(Listed(**listed), _revived(verdict)) for listed, verdict in records] if records else None


def store_audit(source: str, settings: Settings, judged: Iterable[tuple[Statement, Verdict]]) -> None:
    listed = ((Listed(source, c.id, c.topic, c.title, c.reading), verdict) for c, verdict in judged)
    _write(
        _audit_key(source, settings),
        [[dataclasses.asdict(labels), dataclasses.asdict(v)] for labels, v in listed],
    )


def _revived(record: dict[str, Any]) -> Verdict:
    fields: dict[str, Any] = dict(record, parts=tuple(map(_revived, record["parts"])))
    for name, kind in (
        ("region", Formula),
        ("correction", Formula),
        ("derived", Formula),
        ("witness", Witness),
    ):
        fields[name] = record[name] and kind(**record[name])
    if table := record["table"]:
        fields["table"] = Grid(tuple(table["header"]), tuple(map(tuple, table["rows"])))
    return Verdict(**fields)
