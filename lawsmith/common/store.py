"""The cache. Every key holds a digest of the engine, so an upgrade never meets an old result.

Losing it costs only time: a damaged entry counts as missing, and a folder is ignored if it cannot be written,
or if other users can write to it.
"""

from __future__ import annotations

import hashlib
import os
import stat
import sys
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
            if not _is_private(self.path(key)):
                return None
            text, _, check = self.path(key).read_bytes().decode().rpartition(_CHECK)
            if check == digest(key, text):
                return text
        return None

    def put(self, key: str, text: str) -> None:
        path = self.path(key)
        with suppress(InputError, OSError):
            for folder in (path.parent.parent, path.parent):
                folder.mkdir(0o700, parents=True, exist_ok=True)
            if _is_private(path.parent, 1):
                write_atomically(path, f"{text}{_CHECK}{digest(key, text)}")


def _is_private(path: Path, levels: int = 2) -> bool:
    """Whether no other user can change the path or the cache's folders above it: its modules are run."""
    if sys.platform == "win32":  # where the cache is in the user's own profile
        return True
    for level, place in enumerate((path, *path.parents[:levels])):
        found = place.stat()
        shared = found.st_mode & stat.S_IWOTH or (
            found.st_mode & stat.S_IWGRP and not _is_own_group(found.st_gid)
        )
        # In a sticky folder, such as /tmp, only its owner can replace a folder.
        if found.st_uid not in (0, os.geteuid()) or (
            shared and not (level == levels and found.st_mode & stat.S_ISVTX)
        ):
            return False
    return True


@cache
def _is_own_group(group: int) -> bool:
    """Many systems give each user a group of one, and let it write."""
    import grp
    import pwd

    try:
        found, user = grp.getgrgid(group), pwd.getpwuid(os.geteuid()).pw_name
    except KeyError:
        return False
    return found.gr_name == user and set(found.gr_mem) <= {user}
