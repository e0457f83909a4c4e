"""What each format gives: its blocks, their lines and their numbers."""

import shutil
import subprocess
import zipfile

import pytest

from lawsmith.common.errors import InputError
from lawsmith.derivations.manuscript.blocks import Break, Heading, Hint, Listing, Maths, PrintedTable, Prose
from lawsmith.derivations.manuscript.sources import load


@pytest.fixture
def read(tmp_path):
    def write_and_load(text, name="paper.tex", **others):
        for other, content in others.items():
            (tmp_path / ".".join(other.rsplit("_", 1))).write_text(content, encoding="utf-8")
        (tmp_path / name).write_text(text, encoding="utf-8")
        return load(tmp_path / name)

    return write_and_load


def of(kind, manuscript):
    return [block for block in manuscript.blocks if isinstance(block, kind)]


def shown(block):
    if isinstance(block, Maths):
        return f"$${block.tex}$$" if block.display else f"${block.tex}$"
    if isinstance(block, Break):
        return f"<{block.opens}>"
    if isinstance(block, Heading):
        return f"{'#' * block.level}{block.title}"
    if isinstance(block, PrintedTable):
        return "TABLE"
    return {Prose: "", Hint: "hint:", Listing: "code:"}[type(block)] + block.text


def outline(manuscript):
    return "|".join(map(shown, manuscript.blocks)).removesuffix("|<>")


def numbers(manuscript):
    return " ".join(number for maths in of(Maths, manuscript) for _, number in maths.numbers)


def cells(table):
    return [[" ".join(map(shown, cell)) for cell in row.cells] for row in table.rows]


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (r"$a$$b$ \(c\) $$d$$ \[e\] \begin{math}f\end{math}", "$a$|$b$|$c$|$$d$$|$$e$$|$f$"),
        (r"$a \text{ if $b$}$ costs \$5", r"$a \text{ if $b$}$|costs $5"),
        ("a% $b$\n  c 5\\% d\n%\n\ne", "ac 5% d|<>|e"),
        (r"Fr\'echet, fun\c c\~{a}o, {\bf fa\-mily}~\emph{of}\cite[p. 2]{k}", "Fréchet, função, family of"),
        (r"M\"{u}ller, d\'{\i}a, d\'\i a, Gau\ss", "Müller, día, día, Gauß"),
        (r"a \iffalse $b$ \ifx c \else \fi \else d \fi \iftrue e \else f \fi \if0 g \fi", "a d e"),
        (r"\newif\iflong \iflong a\fi \longtrue \iflong b\fi $p \iff q$", r"b|$p \iff q$"),
        ("\\begin{comment}\n$a$\n\\end{comment}\\verb|$%| \\url{a%b} c", "$% c"),
        ("\\begin{lstlisting}[language=R]\nd$x %% 2\n\\end{lstlisting}", "code:d$x %% 2"),
        (r"\newcommand\p[2][n]{#2^{#1}} $\p x + \p[2]{y} \p ab$", "$x^{n} + y^{2} a^{n}b$"),
        (r"\def\a{\alpha}\def\m#1{#1x} $\m\a$ \def\q(#1,#2){#1/#2} $\q(ab,c)$", r"$\alpha x$|$ab/c$"),
        (r"\let\t\phi \let\phi\varphi \let\varphi\t $\phi\varphi$", r"$\varphi\phi$"),
        (r"\let\old\exp \renewcommand{\exp}[1]{\old(#1)} $\exp x$", r"$\exp(x)$"),
        (r"\def\a{1}\providecommand\a{2}\providecommand\frac{3} $\a\frac$", r"$1\frac$"),
        (r"\DeclareMathOperator*{\E}{E} $\E X$", r"$\operatorname{E} X$"),
        (r"\DeclarePairedDelimiter\n{|}{|} $\n*{x}\n[\big]{y}$", r"$\left|x\right|\left|y\right|$"),
        (r"\NewDocumentCommand\f{O{x} m o}{#2(#1)\IfValueT{#3}{^#3}} $\f g \f[y]h[2]$", "$g(x) h(y)^2$"),
        (r"\def\be{\begin{equation}}\def\ee{\end{equation}} \be a \ee", "$$a$$"),
        (r"\newenvironment{q}[1]{\[#1=}{\]} \begin{q}{y}x\end{q}", "$$y=x$$"),
        (r"\newcommand\R{\ensuremath{\mathbb R}} on \R, $x\in\R$", r"on|$\mathbb R$|,|$x\in\mathbb R$"),
        (r"\def\outer#1{\def\inner##1{#1##1}}\outer a $\inner b$", "$ab$"),
        (r"\def\loopy#1{\ifx#1\relax\else\loopy\fi} $\loopy a$", r"$\loopy a$"),
        (r"\begin{document}\def\a{1}{\def\a{2}$\a$}$\a$\end{document} $b$", "$2$|$1$"),
        (r"\begin{alignat*}{2} a &= b \\[2mm] [c] \end{alignat*}", r"$$a &= b \\ [c]$$"),
        (r"\begin{align}a\\ \intertext{so $b$} c\end{align}", r"$$a\\$$|so|$b$|$$c$$"),
        (r"\[\begin{array}{cc}1&2\end{array}\]", r"$$\begin{array}{cc}1&2\end{array}$$"),
        ("\\[a % lawsmith: skip\n=b\\]", "hint:skip|$$a =b$$"),
        (
            r"\section[s]{The $r$ moment}\begin{itemize}\item a\item b\end{itemize}",
            "#The $r$ moment|<itemize>|a|<>|b",
        ),
        (
            r"\newtheorem{x}{Lema}\begin{x}[Mean] a\end{x}\begin{proof}b\end{proof}",
            "<theorem>|(Mean) a|<proof>|b",
        ),
        (
            r"\begin{algorithmic}[1]\STATE a \IF{$u$} \STATE b\end{algorithmic}",
            "<algorithm>|a|<>|if|$u$|<>|b",
        ),
        (r"it is\footnote{see $b$} \[a\]\par c", "it is|$$a$$|<footnote>|see|$b$|<>|c"),
        (r"\begin{tikzpicture}$a$\end{tikzpicture}b\begin{thebibliography}{9}c\end{thebibliography}", "b"),
        ("a $b\n\n$c$ \\begin{equation} d\n\ne $\\frac{f$", r"a b|<>|$c$|$$d$$|<>|e|$\frac{f$"),
    ],
)
def test_latex(read, source, expected):
    assert outline(read(source)) == expected


def test_lines_follow_arguments_and_comments(read):
    source = "\\def\\eq#1#2{\\[#2=#1\\]}\n\\eq{a % first\n% second\n +b}{\n c\n}\n"
    (maths,) = of(Maths, read(source))
    assert (maths.at.line, maths.end) == (2, 6)
    assert [maths.position(maths.tex.index(letter)).line for letter in "abc"] == [2, 4, 5]


EQUATION = r"\begin{equation}x\end{equation}"


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (r"E \[x\] \begin{equation*}x\end{equation*} \begin{multline}a\\b\end{multline}", "1 2"),
        (r"\begin{align}a\nonumber\\b\\\begin{cases}c\\d\end{cases}\tag{*}\\e\end{align}", "1 * 2"),
        (r"\begin{eqnarray}\sum_{\substack{a\\b}}\\c\\\end{eqnarray} E", "1 2 4"),
        (r"\numberwithin{equation}{section}\section{a} E E \section*{b} E \section{c} E", "1.1 1.2 1.3 2.1"),
        (r"\documentclass{report}\chapter{a} E \chapter{b} E \appendix\chapter{c} E", "1.1 2.1 A.1"),
        (r"E \begin{subequations} E E \end{subequations} E", "1 2a 2b 3"),
        (r"E \setcounter{equation}{0}\renewcommand\theequation{S\arabic{equation}} E", "1 S1"),
        (r"\[a\stepcounter{equation}\tag{\theequation}\] $$b\eqno(7)$$ E", "1 7 2"),
    ],
)
def test_equation_numbers(read, source, expected):
    assert numbers(read(source.replace("E", EQUATION))) == expected


def test_rows_have_their_numbers(read):
    (maths,) = of(Maths, read(r"\begin{align}a\notag\\b\\c\end{align}"))
    assert [maths.number(maths.tex.index(letter)) for letter in "abc"] == ["1", "1", "2"]


def test_references(read):
    source = (
        r"\ref{b} \eqref{a} \cref{a,b} $(\ref{b})$ \ref{no}\begin{align}\label{a}x\\y\label{b}\end{align}"
    )
    assert read(source).blocks[0].text == "2 (1) Equation (1) and Equation (2) (2) ??"


def test_latex_table(read):
    source = r"""\begin{table}[h]\resizebox{\textwidth}{!}{\begin{tabular}{l|cc}\toprule
    & \multicolumn{2}{c}{Fit} \\ \cmidrule(lr){2-3}
    {} & & \\[2pt] \hline
    \multirow{2}{*}{$\hat a$} & \textbf{1.5} & \begin{tabular}{c}2\\(3)\end{tabular} \\
    [0, 1] & -2 & \\ \bottomrule
    \end{tabular}}\caption{Fits of $a$.}\label{t}\end{table} Table \ref{t}"""
    manuscript = read(source)
    (table,) = of(PrintedTable, manuscript)
    assert cells(table) == [["", "Fit", ""], [r"$\hat a$", "1.5", "2 (3)"], ["[0, 1]", "-2", ""]]
    assert [row.at.line for row in table.rows] == [2, 4, 5]
    assert (table.caption, table.number, manuscript.blocks[-1].text) == ("Fits of $a$.", "1", "Table 1")


def test_each_table_has_its_own_caption(read):
    one = r"\begin{tabular}{cc}1&2\end{tabular}"
    source = rf"""\begin{{table}}\caption{{A}}{one}\caption{{B}}{one}\end{{table}}
    \begin{{table}}{one}\caption{{C}}{one}\caption{{D}}\end{{table}} {one}
    \begin{{longtable}}{{cc}}\caption{{E}}\\1&2\\\caption[]{{more}}\\\end{{longtable}}
    \begin{{tabular}}{{cc}}{one}&{one}\end{{tabular}}"""
    found = [table.number + table.caption for table in of(PrintedTable, read(source))]
    assert found == ["1A", "2B", "3C", "4D", "", "5E", "", ""]


def test_inputs_and_styles(read):
    manuscript = read(
        "\\documentclass{article}\\usepackage{amsmath,mine}\\title{On $f$}$p$\n"
        "\\begin{document}\\input one \\subfile{two}\n\\input{gone}$c$\\end{document}",
        mine_sty=r"\newcommand\lam{\lambda}\def\frac{no}\renewcommand\section{no}\def\x{\def\lam{no}}",
        one_tex="\\section{S}\n$\\frac\\lam2$\\endinput $no$",
        two_tex=r"\documentclass{subfiles}\begin{document}$b$\end{document}",
    )
    assert (manuscript.title, outline(manuscript)) == ("On $f$", r"#S|$\frac\lambda2$|$b$|$c$")
    assert [str(maths.at) for maths in of(Maths, manuscript)] == ["one.tex:2", "two.tex:1", "paper.tex:3"]
    assert [str(at) for at, _ in manuscript.warnings] == ["paper.tex:3"]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "latin-1", "cp1252"])
def test_encodings(tmp_path, encoding, ending):
    (tmp_path / "a.tex").write_bytes(f"função % c{ending}{ending}$x${ending}".encode(encoding))
    manuscript = load(tmp_path / "a.tex")
    assert (outline(manuscript), manuscript.blocks[-1].at.line) == ("função|<>|$x$", 3)


def test_sweave(read):
    manuscript = read("<<a, echo=FALSE>>=\nd$x %*% y\n@\nis \\Sexpr{d$x} $a=\\Sexpr{f(1)}$", "a.Rnw")
    assert (outline(manuscript), manuscript.blocks[-1].at.line) == ("code:d$x %*% y|is|$a=?$", 4)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("from $5 to $10, or 5% of $x$", "from $5 to $10, or 5% of|$x$"),
        (r"$ \alpha > 0 $ and $ x $ and $a \text{ if $b$}$", r"$\alpha > 0$|and|$x$|and|$a \text{ if $b$}$"),
        ("$$\na\n- b\n\n# c\n", "$$a - b$$|<>|#c"),
        (
            "\\[\n\\begin{align}a\\\\[4pt]\n\nb\\end{align}\\] \\[1\\]",
            r"$$\begin{align}a\\ b\end{align}$$|[1]",
        ),
        ("\\begin{align}\na_1 * b_2 % c\n\\end{align}", "$$a_1 * b_2$$"),
        ("```math\nx\n```\n```{r}\nd$a; d$b\n```\n`r d$a` `$x$`", "$$x$$|code:d$a; d$b|$x$"),
        ("$a = `r d$a` x$", "$a = ? x$"),
        ("<!-- $a$\n\n$b$ -->\n<!-- lawsmith: cdf of M -->\n$$c$$", "hint:cdf of M|$$c$$"),
        (
            "**Theorem 2.1** a_b\n\n*Proof.* [see](http://a.b) [@k]",
            "<theorem>|Theorem 2.1 a_b|<proof>|Proof. see",
        ),
        ("::: {#thm-a}\nb\n:::\n\n- c\n1. d", "<theorem>|b|<>|c|<>|d"),
        ("One\n===\n\n## Two $x$ {-}\n> $$a\n> +b$$", "#One|##Two $x$|$$a +b$$"),
        ("\\newcommand{\\a}[1]{#1_0}\n$\\def\\b{y}$ $\\a x\\b$", "$x_0y$"),
        (
            "@eq-b, \\@ref(eq:a)\n\\begin{equation}a (\\#eq:a)\\end{equation}\n$$b$$ {#eq-b}",
            "Equation (2), 1|$$a$$|$$b$$",
        ),
    ],
)
def test_markdown(read, source, expected):
    assert outline(read(source, "a.Rmd")) == expected


def test_front_matter_and_includes(read):
    source = (
        '---\ntitle: "On $\\\\beta$"\nheader-includes:\n  - \\newcommand{\\a}{\\alpha}\n---\n'
        "{{< include one.qmd >}}\n\n```{r child='two.Rmd'}\n```\n$\\a$"
    )
    manuscript = read(source, "a.qmd", one_qmd="\n$b$", two_Rmd="---\ntitle: no\n---\n$c$")
    found = [(maths.tex, str(maths.at)) for maths in of(Maths, manuscript)]
    assert found == [("b", "one.qmd:2"), ("c", "two.Rmd:4"), (r"\alpha", "a.qmd:10")]
    assert manuscript.title == r"On $\beta$"


@pytest.mark.parametrize(
    "source",
    [
        "| n | $|x|$ |\n|---|:-:|\n| 1 | **2.5** |\n\nTable: Means",
        ": Means\n\nn | $|x|$\n--|--\n1 | 2.5",
        "  n    $|x|$\n----  ------\n  1     2.5\n\n: Means",
        "+---+-------+\n| n | $|x|$ |\n+===+=======+\n| 1 | 2.5 |\n+---+-------+\n: Means",
        "\\begin{table}\\caption{Means}\n\\begin{tabular}{cc}n&$|x|$\\\\\n1&2.5\n\\end{tabular}\\end{table}",
    ],
)
def test_markdown_tables(read, source):
    (table,) = of(PrintedTable, read(source, "a.md"))
    assert (cells(table), table.caption, table.number) == ([["n", "$|x|$"], ["1", "2.5"]], "Means", "1")
    assert "2.5" in source.split("\n")[table.rows[1].at.line - 1]


@pytest.mark.skipif(not shutil.which("pandoc"), reason="needs pandoc")
def test_word(tmp_path):
    source = (
        "# Law\n\nIts cdf is\n\n$$F(x)=x^2$$\n\nwhere $x>0$ is 5% off.\n\n| n | m |\n|-|-|\n| 1 | 2.5 |\n\n"
    )
    source += "| | |\n|-|-|\n| $y=2$ | \\(7) |\n"
    subprocess.run(["pandoc", "-o", tmp_path / "a.docx"], input=source.encode(), check=True)
    manuscript = load(tmp_path / "a.docx")
    found = [(maths.at.line, maths.display, maths.tex.replace(" ", "")) for maths in of(Maths, manuscript)]
    assert found == [(3, True, "F(x)=x^{2}"), (4, False, "x>0"), (7, True, "y=2")]
    assert [cells(table) for table in of(PrintedTable, manuscript)] == [[["n", "m"], ["1", "2.5"]]]
    assert numbers(manuscript) == "7"
    assert "is 5% off." in outline(manuscript)


def test_word_without_pandoc(tmp_path, monkeypatch):
    zipfile.ZipFile(tmp_path / "a.docx", "w").close()
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="needs pandoc"):
        load(tmp_path / "a.docx")
