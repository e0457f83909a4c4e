"""Writing files so that nothing is lost."""

from __future__ import annotations

import os
import secrets
from pathlib import Path

from lawsmith.common.errors import InputError

#: A file of ours bears its mark within this many bytes of its start.
_HEAD_BYTES = 4096


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write the whole file or leave the old one as it was."""
    scratch = path.with_name(f".{secrets.token_hex(6)}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            scratch.write_bytes(content.encode() if isinstance(content, str) else content)
            os.replace(scratch, path)
        finally:
            scratch.unlink(missing_ok=True)
    except (FileExistsError, NotADirectoryError):
        raise InputError(f"cannot write {path}: {path.parent} is not a folder") from None
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def require_ours(path: Path, mark: str, reach: int = _HEAD_BYTES) -> None:
    """Refuse a path at which there is a file without `mark` in its first `reach` bytes (-1 for all)."""
    if not os.path.lexists(path):
        return
    try:
        with path.open("rb") as file:
            ours = not path.is_symlink() and mark.encode() in file.read(reach)
    except OSError:
        ours = False
    if not ours:
        raise InputError(f"{path} exists and lawsmith did not write it; move it, or choose another folder")


def write_ours(path: Path, content: str | bytes, mark: str) -> None:
    """Write a file whose start holds `mark`, replacing only an earlier one that holds it too."""
    require_ours(path, mark)
    write_atomically(path, content)
