"""Finding and reading the files that a manuscript names, within its folder and the limits."""

from __future__ import annotations

import posixpath

from lawsmith.derivations.manuscript.sources import limits
from lawsmith.derivations.manuscript.sources.files import FolderFiles, ZipFiles, decode
from lawsmith.derivations.manuscript.sources.latex import latex_tokens
from lawsmith.derivations.manuscript.sources.lexemes import Lexeme, Warnings
from lawsmith.derivations.manuscript.sources.markdown import markdown_tokens
from lawsmith.derivations.manuscript.sources.vocabulary import MARKDOWN_SUFFIXES

_LONGEST_NAME = 255


class InputFiles:
    def __init__(self, files: FolderFiles | ZipFiles, main: str, warnings: Warnings) -> None:
        self.files, self.main, self.warnings = files, main, warnings
        self.base = posixpath.dirname(main)
        self.bytes_left, self.files_left = limits.MAX_BYTES, limits.MAX_FILES

    def shown(self, name: str) -> str:
        """The name as positions give it."""
        return posixpath.relpath("/" + name, "/" + self.base)

    def find(self, name: str, suffix: str, at: Lexeme, *, needed: bool = True) -> str | None:
        """TeX looks beside the main file, Overleaf at the top, and `\\import` beside the file that asks."""
        self.files_left -= 1
        if self.files_left < 0:
            raise limits.past_limit(at.at, "too many files are named", limits.MAX_FILES, "files")
        name = name.strip('"')[:_LONGEST_NAME].replace("\\", "/")
        folders = (self.base, posixpath.join(self.base, posixpath.dirname(at.file)), "")
        endings = (suffix, "") if needed else (suffix,)
        tried = [posixpath.normpath(posixpath.join(f, name + end)) for f in folders for end in endings]
        found = next(filter(self.files.has, tried), None)
        if found is None and any(map(self.files.is_outside, tried[: len(endings)])):
            self.warnings.append((at.at, f"{name} is outside the manuscript's folder, and was not read"))
        elif found is None and needed:
            self.warnings.append((at.at, f"{name} was not found, so its text was not read"))
        return found

    def tokens(self, name: str, at: Lexeme | None = None) -> list[Lexeme]:
        shown = self.shown(name)
        data = self.files.read(name, self.bytes_left + 1)
        self.bytes_left -= len(data)
        if self.bytes_left < 0:
            place = at.at if at else shown
            raise limits.past_limit(place, "the manuscript is too large", limits.MAX_BYTES, "bytes of text")
        text = decode(data, shown)
        if name.lower().endswith(MARKDOWN_SUFFIXES):
            return markdown_tokens(text, shown, main=at is None)
        return latex_tokens(text, shown, sweave=name.lower().endswith(".rnw"))
