import shutil
import subprocess

import pytest

from lawsmith.reports.latex.folder import compiled

PAGE = r"""\documentclass[11pt]{article}
\usepackage[T1]{fontenc}\usepackage{lmodern,amsmath,amssymb,booktabs,longtable,graphicx}
\setlength{\textwidth}{15cm}\setlength{\emergencystretch}{4em}\allowdisplaybreaks
\begin{document}
%s
\end{document}
"""


@pytest.fixture(scope="session")
def tex():
    if not (shutil.which("pdflatex") and shutil.which("pdftotext")):
        pytest.skip("pdflatex and pdftotext are not installed")


@pytest.fixture(scope="session")
def text_of(tex):
    """The text of a PDF, without white space."""

    def read(pdf):
        done = subprocess.run(["pdftotext", "-raw", "-", "-"], input=pdf, capture_output=True, check=True)
        return "".join(done.stdout.decode().split())

    return read


@pytest.fixture
def page(tex, tmp_path):
    """Compiles LaTeX in a plain document of someone else's."""

    def run(body):
        folder = tmp_path / "thesis"
        folder.mkdir(exist_ok=True)
        (folder / "report.tex").write_text(PAGE % body, encoding="ascii")
        return compiled(folder)

    return run
