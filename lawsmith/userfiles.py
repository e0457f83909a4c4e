"""Running a researcher's Python file, with any failure reported as one line that names its place."""

from __future__ import annotations

import codecs
import hashlib
import sys
import traceback
from contextlib import redirect_stdout
from pathlib import Path
from types import ModuleType

from lawsmith.common.errors import InputError
from lawsmith.common.helper_modules import HelperModules
from lawsmith.common.user_code import FILE_MODULE

#: A larger file is data or a binary, named by mistake.
_LARGEST_BYTES = 20_000_000


def load_file(path: str | Path) -> ModuleType:
    """The file as a module. It and its helpers run afresh each time, so that edits take effect."""
    file = Path(path).expanduser()
    source = _read(file)
    module = ModuleType(FILE_MODULE + hashlib.sha256(bytes(file.resolve())).hexdigest()[:12])
    module.__file__ = str(file.resolve())
    sys.modules[module.__name__] = module
    helpers = HelperModules(file.resolve().parent)
    vars(module)["__builtins__"] = helpers.builtins
    try:
        # Standard output is kept for results, so that a stray print cannot spoil the JSON.
        with redirect_stdout(sys.stderr), helpers.in_use():
            exec(compile(source, str(file), "exec", dont_inherit=True), vars(module))
    except SyntaxError as error:
        place = f"{error.filename or file}, line {error.lineno}" if error.lineno else str(file)
        raise InputError(f"{place}: {error.msg}") from None
    except (Exception, SystemExit) as error:
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(file)
        ]
        place = f"{file}, line {lines[-1]}" if lines else str(file)
        raise InputError(f"{place}: {_cause(error)}") from None
    return module


def _read(file: Path) -> str | bytes:
    try:
        if file.stat().st_size > _LARGEST_BYTES:
            raise InputError(
                f"{file} is larger than {_LARGEST_BYTES // 10**6} MB, the limit for a Python file"
            )
        raw = file.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {file}: {error.strerror}") from None
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16", errors="replace")
    if b"\0" in raw:
        raise InputError(f"{file} is not a Python file in UTF-8: it holds zero bytes")
    return raw


def _cause(error: BaseException) -> str:
    text = " ".join(str(error).split())
    if isinstance(error, InputError):
        return text
    if isinstance(error, SystemExit):
        return "the file exits before it ends; put such code under `if __name__ == '__main__':`"
    if isinstance(error, TypeError):
        if "for ^" in text or "expecting bool or Boolean" in text:
            text += " (a power is written **, not ^)"
        elif "Cannot convert expression to float" in text or "loop of ufunc" in text:
            text += " (use sympy's functions, such as sp.exp, not those of math or numpy)"
    return f"{type(error).__name__}: {text}"
