"""From a manuscript's files to its blocks. Nothing in it is run, and nothing outside its folder is read.

Start at `loading`. Each format (`latex`, `markdown`, `word`) becomes `lexemes`, `expansion` replaces their
macros and inputs, and `layout` makes the blocks. The `limits` are in one place.
"""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lawsmith.derivations.manuscript.blocks import Manuscript

_SUFFIXES = (".tex", ".ltx", ".md", ".markdown", ".rmd", ".qmd", ".rnw", ".docx", ".zip", ".pdf", ".doc")


def is_manuscript(spec: str | os.PathLike[str]) -> bool:
    """Whether this names a manuscript: by its suffix, or because it is a folder."""
    return os.fspath(spec).lower().endswith(_SUFFIXES) or os.path.isdir(spec)


def load(path: str | os.PathLike[str]) -> Manuscript:
    """Read a file, a folder or a zip. Whatever it holds, the outcome is a manuscript or an `InputError`."""
    # Every command asks `is_manuscript`, and few need the readers.
    from lawsmith.derivations.manuscript.sources.loading import read_manuscript

    return read_manuscript(Path(path))
