"""Running a researcher's Python file, with any failure reported as one line that names its place."""

from __future__ import annotations

import ast
import codecs
import hashlib
import importlib.util
import sys
import traceback
import warnings
from contextlib import redirect_stdout
from pathlib import Path
from types import CodeType, ModuleType

from lawsmith import definition_slips
from lawsmith.common.errors import InputError
from lawsmith.common.helper_modules import HelperModules
from lawsmith.common.threads import one_at_a_time
from lawsmith.common.user_code import FILE_MODULE, package_of

#: A larger file is data or a binary, named by mistake.
_LARGEST_BYTES = 20_000_000
_SUFFIXES = (".py", ".pyw")


@one_at_a_time
def load_file(path: str | Path) -> ModuleType:
    """The file as a module. It and its helpers run afresh each time, so that edits take effect."""
    file = Path(path).expanduser()
    source = _python_in(file)
    module = ModuleType(FILE_MODULE + hashlib.sha256(bytes(file.resolve())).hexdigest()[:12])
    module.__file__ = str(file.resolve())
    sys.modules[module.__name__] = module
    helpers = HelperModules(file.resolve().parent)
    vars(module)["__builtins__"] = helpers.builtins
    try:
        # Standard output is kept for results, so that a stray print cannot spoil the JSON.
        with redirect_stdout(sys.stderr), helpers.in_use():
            exec(_compiled(source, file), vars(module))
    except SyntaxError as error:
        place = f"{error.filename or file}, line {error.lineno}" if error.lineno else str(file)
        raise InputError(f"{place}: {definition_slips.of_syntax(error, error.text or '')}") from None
    except (Exception, SystemExit) as error:
        raise InputError(_located(error, source, file)) from None
    return module


def _python_in(file: Path) -> str:
    """Any other file is someone's text, and must not be run."""
    if file.suffix.lower() in _SUFFIXES:
        return _read(file)
    if not file.suffix and _is_definition(source := _read(file)):
        return source
    raise InputError(f"{file} is neither a Python file nor a manuscript; a Python file's name ends in .py")


def _is_definition(source: str) -> bool:
    """Whether it is Python that imports lawsmith, or the `claims` of another file."""
    try:
        with warnings.catch_warnings(action="ignore"):
            nodes = list(ast.walk(ast.parse(source)))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return False
    names = {node.name for node in nodes if isinstance(node, ast.alias)}
    names |= {node.module or "" for node in nodes if isinstance(node, ast.ImportFrom)}
    return bool({"lawsmith", "claims"} & set(map(package_of, names)))


def line_of(module: ModuleType, name: str) -> int | None:
    """The last line of a loaded file that assigns to `name`."""
    tree = ast.parse(_read(Path(str(module.__file__))))
    names = (
        node for node in ast.walk(tree) if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
    )
    return max((node.lineno for node in names if node.id == name), default=None)


def _compiled(source: str, file: Path) -> CodeType:
    with warnings.catch_warnings():
        # Such as for 2(1 - x), which then fails with a message of ours.
        warnings.filterwarnings("ignore", ".*perhaps you missed a comma", SyntaxWarning)
        return compile(source, str(file), "exec", dont_inherit=True)


def _located(error: BaseException, source: str, file: Path) -> str:
    frames = zip(
        traceback.walk_tb(error.__traceback__), traceback.extract_tb(error.__traceback__), strict=True
    )
    own = [(frame, at) for (frame, _), at in frames if at.filename == str(file)]
    if not own:
        return f"{file}: {_cause(error)}"
    frame, at = own[-1]
    start, end = (at.lineno or 0, at.colno or 0), (at.end_lineno or 0, at.end_colno or 0)
    # The walk goes from the outside in.
    around = [
        node
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.expr | ast.stmt)
        and (node.lineno, node.col_offset) <= start
        and end <= (node.end_lineno or 0, node.end_col_offset or 0)
    ]
    statements = [node for node in around if isinstance(node, ast.stmt)]
    names = {**frame.f_globals, **frame.f_locals}
    slip = around and definition_slips.of_failure(
        definition_slips.Raised(error, statements[-1], around[-1], names)
    )
    return f"{file}, line {at.lineno}: {slip or _cause(error)}"


def _read(file: Path) -> str:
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
    try:
        return importlib.util.decode_source(raw)
    except (SyntaxError, UnicodeDecodeError):
        pass
    text = raw.decode(errors="replace")
    if "\ufffd" not in text:
        raise InputError(f"{file}, line 1: its comment names an encoding that is not known; remove it")
    lines = text.split("\n")
    # A comment's letters do not matter, so a file whose only odd letters stand there is read.
    odd = (row for row, line in enumerate(lines, 1) if "\ufffd" in line.partition("#")[0])
    if row := next(odd, None):
        remedy = "save it with the encoding UTF-8 (in Notepad: Save As, Encoding)"
        raise InputError(f"{file}, line {row}: this line has a letter that is not in UTF-8; {remedy}")
    return text


def _cause(error: BaseException) -> str:
    text = " ".join(str(error).split())
    if isinstance(error, InputError):
        return text
    if isinstance(error, SystemExit):
        return "the file exits before it ends; put such code under `if __name__ == '__main__':`"
    if isinstance(error, TypeError) and (
        "Cannot convert expression to float" in text or "loop of ufunc" in text
    ):
        text += " (use sympy's functions, such as sp.exp, not those of math or numpy)"
    return f"{type(error).__name__}: {text}"
