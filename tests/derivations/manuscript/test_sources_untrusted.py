"""Folders, zips, limits and broken input: the outcome is a manuscript or one `InputError`."""

import random
import subprocess
import sys
import zipfile
from contextlib import suppress

import pytest

from lawsmith.common.errors import InputError
from lawsmith.derivations.manuscript.blocks import Maths, Prose
from lawsmith.derivations.manuscript.sources import is_manuscript, limits, load


def document(body):
    return rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"


def formulas(manuscript):
    return [(block.tex, block.at.file) for block in manuscript.blocks if isinstance(block, Maths)]


@pytest.fixture(params=["folder", "zip"])
def project(request, tmp_path):
    def make(files):
        if request.param == "zip":
            with zipfile.ZipFile(tmp_path / "project.zip", "w", zipfile.ZIP_DEFLATED) as archive:
                for name, text in files.items():
                    archive.writestr(name, text)
            return tmp_path / "project.zip"
        for name, text in files.items():
            (tmp_path / "project" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "project" / name).write_text(text)
        return tmp_path / "project"

    return make


def test_what_is_a_manuscript(tmp_path):
    assert all(map(is_manuscript, ["a.TEX", "a.Rmd", "b.pdf", tmp_path, str(tmp_path)]))
    assert not any(map(is_manuscript, ["a.py", "weibull", "a.tex:NAME", "", "a" * 5000, "a\0"]))


def test_asking_loads_nothing_heavy():
    probe = (
        "import sys, lawsmith.derivations.manuscript.sources; print({'sympy', 'pylatexenc'} & {*sys.modules})"
    )
    assert subprocess.run([sys.executable, "-c", probe], capture_output=True, text=True).stdout == "set()\n"


def test_the_main_file_is_found(project):
    path = project(
        {
            "top/main.tex": document(r"\import{parts/}{one}"),
            "top/old.tex": document("$no$"),
            "top/parts/one.tex": r"$a$\input{two}",
            "top/parts/two.tex": "$b$",
            "__MACOSX/main.tex": document("$no$"),
        }
    )
    manuscript = load(path)
    assert formulas(manuscript) == [("a", "parts/one.tex"), ("b", "parts/two.tex")]
    assert (manuscript.main, manuscript.folder) == ("main.tex", path / "top")


def test_equally_likely_main_files_are_named(project):
    with pytest.raises(InputError, match=r"several.*a\.tex, b\.tex\)"):
        load(project({"a.tex": document(""), "b.tex": document(""), "c.tex": "%" + document("")}))


def test_inputs_stay_inside(project, tmp_path):
    (tmp_path / "other.tex").write_text("$no$")
    body = rf"\input{{../other}} \input{{{(tmp_path / 'other').as_posix()}}} \usepackage{{../other}}"
    manuscript = load(project({"main.tex": document(body), "../other.tex": "$no$"}))
    assert formulas(manuscript) == []
    assert manuscript.warnings and all("outside" in text for _, text in manuscript.warnings)


@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege")
def test_links_stay_inside(tmp_path):
    (tmp_path / "other.tex").write_text(document("$no$"))
    (tmp_path / "in").mkdir()
    (tmp_path / "in/main.tex").symlink_to(tmp_path / "other.tex")
    (tmp_path / "in/a.tex").write_text(document(r"\input{main}"))
    manuscript = load(tmp_path / "in")
    assert (manuscript.main, formulas(manuscript)) == ("a.tex", [])
    assert "outside" in manuscript.warnings[0][1]


DOUBLING = r"\def\a#1{#1#1}" + r"\a{" * 40 + "x" + "}" * 40


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.pdf", "", "give its source"),
        ("a.DOC", "", "give its source"),
        ("a.tex", "%PDF-1.5", "give its source"),
        ("a.tex", "abc\0defghijkl", "not a text file"),
        ("a.zip", "text", "not a zip"),
        ("a.docx", "text", "not a Word file"),
        ("a.tex", "\\def\\a{\\a}\n\\a", r"a\.tex:2: \\a expands.*limit"),
        ("a.tex", DOUBLING, r"a\.tex:1: .*limit"),
        ("a.md", r"\def\a#1{\a{#1#1}}" + "\n\\a{" + "x" * 100_000 + "}", r"a\.md:2: .*limit"),
        ("a.tex", "\n" + "{" * 1000, r"a\.tex:2: braces.*255"),
        ("a.tex", r"\input{a}", r"a\.tex:1: a\.tex is input within itself"),
        ("a.tex", r"\input{gone}" * 2000, r"a\.tex:1: too many files"),
    ],
    ids=lambda value: ascii(value[:12]),
)
def test_refusals(tmp_path, name, content, message):
    (tmp_path / name).write_text(content)
    with pytest.raises(InputError, match=message):
        load(tmp_path / name)


def test_size_is_limited(project):
    with pytest.raises(InputError, match="8,000,000 bytes"):
        load(project({"main.tex": "a" * (limits.MAX_BYTES + 1)}))


def test_input_depth_is_limited(project):
    files = {f"f{n}.tex": rf"\input{{f{n + 1}}}" for n in range(30)}
    with pytest.raises(InputError, match=r"f19\.tex:1: inputs are nested"):
        load(project({"main.tex": document(r"\input{f0}"), **files}))


SYNTAX = r"""
$ $$ \[ \] \( \) { } [ ] & \\ % # #1 ## ` ``` * _ | --- : ~ \ @ < > <!-- --> a x1 é 0 \a \b \' \c \i \def
\def\a \def\b#1 \let \newcommand \newcommand{\a}[1] \newenvironment{e} \NewDocumentCommand\b{om}
\DeclarePairedDelimiter \iffalse \iftrue \if \ifx \else \fi \newif \begin \end \begin{e} \end{e} \label{l}
\ref{l} \cref \tag \eqno \intertext \nonumber \section \chapter \caption \captionof{table} \footnote \item
\multicolumn{2} \multirow \cmidrule( \ensuremath \verb \url{ \Sexpr{ \input{part} \usepackage{part} \title
\newtheorem \setcounter \numberwithin \def\theequation \theequation \appendix \vskip \endinput <<>>= ```{r}
```math ::: {#eq-a} @eq-a [a](b.c) |-|-| +--+ Table: **Proof.** title: %lawsmith: \\[
"""
PIECES = [
    *SYNTAX.split(),
    *(
        rf"\{side}{{{name}}}"
        for side in ("begin", "end")
        for name in ("equation", "align", "tabular", "longtable", "tabu", "table", "subequations", "proof")
    ),
    *(r"\begin{verbatim}", r"\begin{document}", "--- ---", "# ", "- ", "    ", "\n\n", *"  \n\n\n"),
]


def check_fuzz(folder, seed):
    chance = random.Random(seed)
    few = chance.sample(PIECES, chance.choice([8, 25, len(PIECES)])) + list("{}\n")
    text, part = ("".join(chance.choices(few, k=chance.randrange(80))) for _ in range(2))
    path = folder / chance.choice(["a.tex", "a.Rmd", "a.Rnw"])
    for file, content in ((path, text), (folder / "part.tex", part), (folder / "part.sty", part)):
        file.write_text(content, encoding="utf-8")
    with suppress(InputError):
        for block in load(path).blocks:
            last = (text if block.at.file == path.name else part).count("\n") + 1
            assert 1 <= block.at.line <= last
            if isinstance(block, Prose):
                assert block.text.isprintable()
            if isinstance(block, Maths):
                assert block.tex and block.at.line <= block.end <= last
                for pairs in (block.lines, block.numbers):
                    offsets = [offset for offset, _ in pairs]
                    assert offsets == sorted(set(offsets))


def test_fuzz(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_TOKENS_OF_MACRO", 2000)
    for seed in (*range(1000), 6088):
        check_fuzz(tmp_path, seed)


def test_damaged_zips(tmp_path):
    path, chance = tmp_path / "a.zip", random.Random(0)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("main.tex", document("$x$"))
    whole = path.read_bytes()
    for _ in range(300):
        damaged = bytearray(whole)
        damaged[chance.randrange(len(whole))] = chance.randrange(256)
        path.write_bytes(damaged)
        with suppress(InputError):
            load(path)


@pytest.mark.parametrize("name", ["a.tex", "a.Rmd"])
@pytest.mark.parametrize(
    "piece",
    ["a $x$ b\n\n", r"\[a ", r"\(", r"\begin{align}", r"\item[", "<!--", "[a](b.", r"\begin{tabular}"],
)
def test_thousands_of_open_constructs_leave_the_start_readable(tmp_path, name, piece):
    (tmp_path / name).write_text("$y$\n\n" + piece * 5000)
    assert next(block for block in load(tmp_path / name).blocks if isinstance(block, Maths)).tex == "y"
