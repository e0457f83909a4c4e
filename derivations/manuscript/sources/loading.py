"""The way from a path to a manuscript."""

from __future__ import annotations

import os
from contextlib import ExitStack
from pathlib import Path

from lawsmith.common.errors import InputError
from lawsmith.derivations.manuscript.blocks import Manuscript
from lawsmith.derivations.manuscript.sources.expansion import MacroExpander
from lawsmith.derivations.manuscript.sources.files import FolderFiles, ZipFiles, open_zip, source_needed
from lawsmith.derivations.manuscript.sources.inputs import InputFiles
from lawsmith.derivations.manuscript.sources.layout import BlockMaker
from lawsmith.derivations.manuscript.sources.lexemes import Warnings
from lawsmith.derivations.manuscript.sources.main_file import find_main
from lawsmith.derivations.manuscript.sources.word import word_tokens

_WITHOUT_SOURCE = {".pdf": "a PDF", ".doc": "in Word's old format"}


def read_manuscript(path: Path) -> Manuscript:
    is_folder = os.path.isdir(path)
    suffix = "" if is_folder else path.suffix.lower()
    if not is_folder and not os.path.isfile(path):
        raise InputError(f"cannot read {path}: there is no such file")
    if suffix in _WITHOUT_SOURCE:
        raise source_needed(path, _WITHOUT_SOURCE[suffix])
    warnings: Warnings = []
    files: FolderFiles | ZipFiles
    try:
        with ExitStack() as stack:
            if is_folder or suffix == ".zip":
                files = (
                    FolderFiles(path) if is_folder else ZipFiles(stack.enter_context(open_zip(path, "a zip")))
                )
                main = find_main(files, path)
                folder = (path / main).parent
            else:
                files, main, folder = FolderFiles(path.parent), path.name, path.parent
            inputs = InputFiles(files, main, warnings)
            tokens = word_tokens(path, warnings) if suffix == ".docx" else inputs.tokens(main)
            tokens = MacroExpander(inputs).expand(tokens)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    maker = BlockMaker(warnings)
    blocks = maker.make(tokens)
    return Manuscript(path, inputs.shown(main), blocks, maker.title, tuple(dict.fromkeys(warnings)), folder)
