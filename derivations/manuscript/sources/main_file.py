"""Which file of a folder or a zip is the manuscript."""

from __future__ import annotations

import re
from pathlib import Path, PurePosixPath

from lawsmith.common.errors import InputError
from lawsmith.derivations.manuscript.sources import limits
from lawsmith.derivations.manuscript.sources.files import FolderFiles, ZipFiles, decode, printable
from lawsmith.derivations.manuscript.sources.vocabulary import LATEX_SUFFIXES, MARKDOWN_SUFFIXES

_COMMENT = re.compile(r"(?<!\\)%.*")
_CLASS = re.compile(r"\\document(?:class|style)\s*+(?:\[[^\[\]]*+\]\s*+)?\{\s*+([\w-]*+)")
_BEGIN = re.compile(r"\\begin\s*+\{document\}")
_SIDE_CLASSES = {"standalone", "subfiles", "beamer", "letter", "scrlttr2"}
_USUAL_NAMES = {"paper", "manuscript", "article", "thesis", "ms", "index"}
_SIDE_NAMES = re.compile(
    "readme|news|license|changelog|contributing|conduct|template|sample|letter|response|reply|supp"
)
_NAMES_SHOWN = 6


def find_main(files: FolderFiles | ZipFiles, path: Path) -> str:
    names = sorted(name for name in files.names() if files.has(name))
    latex = [name for name in names if name.lower().endswith(LATEX_SUFFIXES)]
    markdown = [name for name in names if name.lower().endswith(MARKDOWN_SUFFIXES)]
    classes = _document_classes(files, latex, path)
    # What knitr wrote has other lines than the file that the author edits.
    knitted = {name[:-4] for name in names if name.lower().endswith((".rnw", ".rmd", ".qmd"))}
    found = [name for name in classes if not (name.endswith(".tex") and name[:-4] in knitted)]
    found = found or [name for name in markdown if not _SIDE_NAMES.search(PurePosixPath(name).stem.lower())]
    found = found or latex or markdown
    if not found:
        raise InputError(f"{path} holds no LaTeX or Markdown file; name the manuscript's own file")
    ranks = {name: _rank(PurePosixPath(name.lower()), classes.get(name, "")) for name in found}
    least = min(ranks.values())
    best = [name for name in found if ranks[name] == least]
    if len(best) > 1:
        shown = printable(", ".join(best[:_NAMES_SHOWN])) + (", ..." if best[_NAMES_SHOWN:] else "")
        advice = "unpack it and name one" if isinstance(files, ZipFiles) else "name one"
        raise InputError(f"{path} has several files that could be the main one ({shown}); {advice}")
    return best[0]


def _document_classes(files: FolderFiles | ZipFiles, names: list[str], path: Path) -> dict[str, str]:
    """The files that are whole documents, each with its class."""
    if len(names) > limits.MAX_FILES:
        raise limits.past_limit(path, "too many LaTeX files", limits.MAX_FILES, "files")
    classes, left = {}, limits.MAX_BYTES
    for name in names:
        data = files.read(name, left + 1)
        left -= len(data)
        if left < 0:
            raise limits.past_limit(path, "its LaTeX files are too large", limits.MAX_BYTES, "bytes in all")
        try:
            text = _COMMENT.sub("", decode(data, name))
        except InputError:
            continue
        # The class may be named in a preamble that is input.
        if _BEGIN.search(text):
            classes[name] = match[1] if (match := _CLASS.search(text)) else ""
    return classes


def _rank(name: PurePosixPath, document_class: str) -> tuple[int, ...]:
    return (
        document_class in _SIDE_CLASSES,
        name.stem != "main",
        bool(_SIDE_NAMES.search(name.stem)),
        not document_class,
        len(name.parts),
        name.stem not in _USUAL_NAMES,
        name.suffix == ".md",
    )
