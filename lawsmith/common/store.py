"""The cache. Every key holds a digest of the engine, so an upgrade never meets an old result.

Losing it costs only time: a damaged entry counts as missing, and a folder that cannot be written is ignored.
"""

from __future__ import annotations

import hashlib
import os
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from lawsmith.common.errors import InputError
from lawsmith.common.files import write_atomically

_ENGINE = ("common", "derivations", "codegen", "fitting", "verification")
_LIBRARIES = ("sympy", "mpmath", "lark", "python-flint", "numpy", "scipy")
#: Starts an entry's last line, which is a digest of the rest. As a comment it leaves Python valid.
_CHECK = "\n# "


def cache_dir(name: str) -> Path:
    """A folder of the cache, which `LAWSMITH_CACHE` relocates. It may not exist yet."""
    from platformdirs import user_cache_path

    return Path(os.environ.get("LAWSMITH_CACHE") or user_cache_path("lawsmith")) / name


def digest(*parts: str | bytes) -> str:
    return hashlib.sha256(b"\0".join(p.encode() if isinstance(p, str) else p for p in parts)).hexdigest()


@cache
def engine_digest() -> str:
    """Changes with any code that a result depends on. The built-in works are input, and do not count."""
    parts: list[str | bytes] = [version(name) for name in _LIBRARIES]
    for package in _ENGINE:
        spec = find_spec(f"lawsmith.{package}")
        assert spec is not None and spec.origin is not None
        for folder, inner, names in os.walk(Path(spec.origin).parent):
            inner[:] = sorted(set(inner) - {"sources", "__pycache__"})
            code = sorted(name for name in names if name.endswith((".py", ".j2", ".lark")))
            parts += [Path(folder, name).read_bytes() for name in code]
    return digest(*parts)


@dataclass(frozen=True)
class Store:
    """Texts of one kind, each under a key that stands for all that it was made from."""

    name: str
    suffix: str = ".txt"

    def path(self, key: str) -> Path:
        # Half a digest is unique enough, and keeps the path within Windows' limit.
        return cache_dir(self.name) / f"{digest(engine_digest(), key)[:32]}{self.suffix}"

    def get(self, key: str) -> str | None:
        with suppress(OSError, ValueError):
            text, _, check = self.path(key).read_bytes().decode().rpartition(_CHECK)
            if check == digest(key, text):
                return text
        return None

    def put(self, key: str, text: str) -> None:
        with suppress(InputError):
            write_atomically(self.path(key), f"{text}{_CHECK}{digest(key, text)}")
