"""Writing a report's files without losing anyone's work, and compiling them."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from lawsmith.common.errors import InputError
from lawsmith.common.files import require_ours, write_atomically
from lawsmith.common.store import digest
from lawsmith.reports.figures import charts

MAIN, PDF = "report.tex", "report.pdf"
_MARK = "% Written by lawsmith"
#: report.tex.j2 puts this into the PDF, so that one compiled by hand is known as ours too.
PDF_MARK = "A report written by lawsmith"
_INSTALL = (
    "install TeX Live (on Debian or Ubuntu: apt install texlive-latex-recommended lmodern), MacTeX or MiKTeX,"
    " or upload the folder to Overleaf"
)
#: References and long tables settle within this many runs, and a run that takes longer than this is stuck.
_MOST_RUNS, _SECONDS_A_RUN = 4, 300
#: Where a log names no error, this many of its last characters are quoted.
_QUOTED = 200


class NoTeX(Exception):
    """pdflatex, or a package that it needs, is not installed."""


@dataclass(frozen=True)
class Compiled:
    pdf: bytes
    log: str

    @property
    def overfull(self) -> float:
        """By how many points the widest line is too wide."""
        return max(map(float, re.findall(r"Overfull \\hbox \(([\d.]+)pt", self.log)), default=0.0)

    @property
    def pages(self) -> int:
        return int(re.findall(r"\((\d+) pages?,", self.log)[-1])


def _banner(body: bytes) -> bytes:
    """Holds a digest of the rest, so that a rerun can tell whether someone has edited the file."""
    check = digest(body.replace(b"\r\n", b"\n"))[:12]
    return f"{_MARK} ({check}). A rerun replaces this file unless it has been edited.".encode()


def require_free(folder: Path, names: Iterable[str]) -> None:
    """Refuse if writing any of these files would destroy something that we did not make."""
    for path in (folder / name for name in names):
        blocking = next(parent for parent in path.parents if os.path.lexists(parent))
        if not blocking.is_dir():
            raise InputError(f"cannot write the report into {folder}: {blocking} is not a folder")
        if not os.access(blocking, os.W_OK):
            raise InputError(f"cannot write the report into {folder}: {blocking} is not writable")
        if not os.path.lexists(path):
            continue
        if path.suffix == ".pdf":
            mark = PDF_MARK if path == folder / PDF else charts.MARK
            require_ours(path, mark, reach=-1)
            continue
        require_ours(path, _MARK)
        first, _, body = path.read_bytes().partition(b"\n")
        if first.strip() != _banner(body):
            raise InputError(f"{path} was edited after lawsmith wrote it; move it, or choose another folder")


def write_all(folder: Path, files: Mapping[str, str | bytes]) -> None:
    require_free(folder, files)
    for name, content in files.items():
        body = content.encode() if isinstance(content, str) else content
        write_atomically(folder / name, _banner(body) + b"\n" + body if isinstance(content, str) else body)


def compiled(folder: Path) -> Compiled:
    """Run pdflatex until the references settle. Its by-products stay out of the folder."""
    program = shutil.which("pdflatex")
    if program is None:
        raise NoTeX(f"pdflatex was not found; {_INSTALL}")
    with tempfile.TemporaryDirectory(prefix="lawsmith-") as scratch:
        options = ["-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", "-file-line-error"]
        for run in range(_MOST_RUNS):
            log = _run([program, *options, f"-output-directory={scratch}", MAIN], folder, Path(scratch))
            if run and not re.search(r"Rerun (to get|LaTeX)", log):
                break
        if not (Path(scratch) / PDF).exists():
            raise InputError(f"pdflatex made no pages of {folder / MAIN}")
        pdf = (Path(scratch) / PDF).read_bytes()
    mark = PDF_MARK.encode()
    return Compiled(pdf if mark in pdf else pdf + b"% " + mark + b"\n%%EOF\n", log)


def _run(command: list[str], folder: Path, scratch: Path) -> str:
    try:
        done = subprocess.run(
            command,
            cwd=folder,
            env={**os.environ, "max_print_line": "1000"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_SECONDS_A_RUN,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"pdflatex did not finish {folder / MAIN} in {_SECONDS_A_RUN} s") from None
    except OSError as error:
        raise NoTeX(f"pdflatex could not be run ({error.strerror}); {_INSTALL}") from None
    file = scratch / "report.log"
    log = (file.read_bytes() if file.exists() else done.stdout + done.stderr).decode(errors="replace")
    if done.returncode == 0:
        return log
    if missing := re.search(r"File `([^']+\.(?:sty|cls))' not found", log):
        raise NoTeX(f"TeX lacks {missing[1]}; {_INSTALL}")
    fault = re.search(r"^(?:! |\S+:\d+: ).*", log, re.MULTILINE)
    cause = fault[0] if fault else log.strip()[-_QUOTED:]
    raise InputError(f"the sources are in {folder}, but pdflatex stopped: {cause}")
