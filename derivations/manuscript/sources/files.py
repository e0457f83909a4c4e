"""The files of a folder or a zip, as text. Names have forward slashes, and start at its top."""

from __future__ import annotations

import os
import posixpath
import re
import unicodedata
import zipfile
from collections.abc import Iterator
from pathlib import Path

from lawsmith.common.byte_order import marked_encoding
from lawsmith.common.errors import InputError
from lawsmith.derivations.manuscript.sources import limits

#: Bytes that are not UTF-8 are taken as Windows-1252, one by one, since co-authors mix the two in a file.
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") for byte in range(128, 256)}
#: Control characters, and those that are invisible or turn the text round.
_UNSEEN = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]")


def printable(text: str) -> str:
    return _UNSEEN.sub("", text)


def source_needed(name: object, kind: str) -> InputError:
    return InputError(
        f"{name} is {kind}, whose formulas cannot be read reliably; "
        "give its source: LaTeX, Markdown, R Markdown, Quarto or .docx"
    )


def decode(data: bytes, name: str) -> str:
    if data.startswith(b"%PDF-"):
        raise source_needed(name, "a PDF")
    encoding = marked_encoding(data)
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if not encoding and abs(even - odd) > len(data[:2000]) // 4:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    if encoding:
        text = data.decode(encoding, "replace")
    else:
        text = data.decode("utf-8", "surrogateescape").translate(_WESTERN)
    if "\0" in text.rstrip("\0"):
        raise InputError(f"{name} is not a text file")
    return printable(text.replace("\r\n", "\n").replace("\r", "\n"))


def _is_hidden(name: str) -> bool:
    return name.startswith(".") or name == "__MACOSX"


def leaves_folder(name: str) -> bool:
    return name.startswith(("/", "../", "~")) or name == ".." or name[1:2] == ":"


class FolderFiles:
    def __init__(self, root: Path) -> None:
        self.root = Path(os.path.realpath(root))

    def names(self) -> Iterator[str]:
        seen = 0
        for folder, folders, files in os.walk(self.root):
            folders[:] = [name for name in folders if not _is_hidden(name)]
            seen += len(folders) + len(files)
            if seen > limits.MAX_ENTRIES:
                raise limits.past_limit(self.root, "too many files", limits.MAX_ENTRIES, "in a folder")
            if len(Path(folder).parts) - len(self.root.parts) >= limits.MAX_INPUT_DEPTH:
                folders.clear()
            names = (Path(folder, file).relative_to(self.root) for file in files if not _is_hidden(file))
            yield from (name.as_posix() for name in names)

    def is_outside(self, name: str) -> bool:
        return leaves_folder(name) or not Path(os.path.realpath(self.root / name)).is_relative_to(self.root)

    def has(self, name: str) -> bool:
        return not leaves_folder(name) and os.path.isfile(self.root / name) and not self.is_outside(name)

    def read(self, name: str, most: int) -> bytes:
        try:
            with (self.root / name).open("rb") as file:
                return file.read(most)
        except OSError as error:
            raise InputError(f"cannot read {name}: {error.strerror}") from None


class ZipFiles:
    """Entries are read in memory. A link among them is only a file that holds a path."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        entries = [entry for entry in archive.infolist() if entry.filename[-1:] not in ("", "/")]
        self.entries = {self._key(entry.filename): entry for entry in entries}

    @staticmethod
    def _key(name: str) -> str:
        # A zip from macOS spells accents apart from their letters.
        return unicodedata.normalize("NFC", posixpath.normpath(printable(name[:1000]).replace("\\", "/")))

    def names(self) -> Iterator[str]:
        return (name for name in self.entries if self.has(name) and not any(map(_is_hidden, name.split("/"))))

    def is_outside(self, name: str) -> bool:
        return leaves_folder(name)

    def has(self, name: str) -> bool:
        return self._key(name) in self.entries and not leaves_folder(name)

    def read(self, name: str, most: int) -> bytes:
        entry = self.entries[self._key(name)]
        # The other methods unpack a whole block at once, however little is asked for.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) or entry.flag_bits & 1:
            raise InputError(f"{name} is encrypted or packed in an unusual way; unpack the zip first")
        try:
            with self.archive.open(entry) as file:
                return file.read(most)
        except Exception:  # zipfile has no one error for damage.
            raise InputError(f"cannot read {name}: {self.archive.filename} is damaged") from None


def open_zip(path: Path, kind: str) -> zipfile.ZipFile:
    if path.stat().st_size > limits.MAX_ARCHIVE_BYTES:
        raise limits.past_limit(path, "the file is too large", limits.MAX_ARCHIVE_BYTES, "bytes")
    try:
        archive = zipfile.ZipFile(path)
    except PermissionError:
        raise
    except Exception:  # zipfile has no one error for damage.
        raise InputError(f"{path} is not {kind}, or is damaged") from None
    if len(archive.infolist()) > limits.MAX_ENTRIES:
        archive.close()
        raise limits.past_limit(path, "too many files", limits.MAX_ENTRIES, "in a zip")
    return archive
