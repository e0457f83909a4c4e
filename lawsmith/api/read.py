"""`lawsmith.read`."""

from __future__ import annotations

import os
from pathlib import Path

from lawsmith.codegen import checksums
from lawsmith.common.errors import InputError
from lawsmith.common.files import require_ours, write_atomically
from lawsmith.common.threads import one_at_a_time
from lawsmith.manuscripts import names_manuscript, understanding_of
from lawsmith.reports.views.manuscripts.definition_files import MARK, DefinitionFile, source_of


@one_at_a_time
def read(
    manuscript: str | os.PathLike[str], out: str | os.PathLike[str] | None = None, *, cache: bool = True
) -> DefinitionFile:
    """What was understood of a manuscript, as a definition file to proofread, edit and use with any command.

    It is written to `out`, if that is given. Only a file that `read` wrote, and nobody edited, is replaced.
    """
    if not names_manuscript(manuscript):
        kinds = "LaTeX, Markdown, Sweave or Word, or a folder or zip of LaTeX"
        raise InputError(f"{manuscript} is no manuscript; read takes {kinds}")
    path = None if out is None else _replaceable(out)
    understood = understanding_of(manuscript, cache)
    source = checksums.sealed(source_of(understood))
    if path is not None:
        # Reading takes a while, in which the file may have been edited.
        write_atomically(_replaceable(path), source)
    return DefinitionFile(source, understood, path)


def _replaceable(out: object) -> Path:
    if not isinstance(out, str | os.PathLike) or "\0" in os.fspath(out) or Path(out).suffix.lower() != ".py":
        raise InputError(f"the name of a definition file must end in .py, and {str(out)!r} does not")
    path = Path(out).expanduser()
    require_ours(path, MARK)
    if os.path.lexists(path):
        # Line ends are read universally, since a checkout may have converted them.
        present = path.read_text(encoding="utf-8-sig", errors="replace")
        if not checksums.has_checksum(present) or checksums.is_edited(present):
            raise InputError(f"{path} was edited after lawsmith wrote it; move it, or choose another name")
    return path
