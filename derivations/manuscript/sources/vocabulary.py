"""The commands and environments of LaTeX and its usual packages that the reader knows."""

from __future__ import annotations

import re
import unicodedata
from functools import cache
from typing import Any

from pylatexenc.latex2text import get_default_latex_context_db  # type: ignore[import-untyped, unused-ignore]

LATEX_SUFFIXES = (".tex", ".ltx", ".rnw")
MARKDOWN_SUFFIXES = (".md", ".markdown", ".rmd", ".qmd")


def names(listed: str) -> frozenset[str]:
    return frozenset(listed.split())


def commands(listed: str) -> frozenset[str]:
    return frozenset("\\" + name for name in listed.split())


def _starred(listed: str) -> frozenset[str]:
    return frozenset(name + star for name in listed.split() for star in ("", "*"))


#: Displays in which each row has a number.
ROW_DISPLAYS = _starred("align alignat xalignat flalign gather eqnarray IEEEeqnarray subeqnarray")
DISPLAYS = ROW_DISPLAYS | _starred("equation multline displaymath dmath empheq")
#: Each with its arguments: `m` is one that must be there, and `o` one in brackets.
TABULARS = {
    **dict.fromkeys(_starred("longtable supertabular xtabular tblr longtblr NiceTabular"), "om"),
    **dict.fromkeys(("tabular", "tabu", "longtabu"), "om"),
    **dict.fromkeys(("tabular*", "tabularx", "tabulary", "xltabular"), "mom"),
}
TABLE_FLOATS = _starred("table sidewaystable wraptable")
FIGURE_FLOATS = _starred("figure sidewaysfigure wrapfigure")
UNREAD = names(
    "thebibliography references biblist tikzpicture tikzcd pgfpicture picture pspicture axis circuitikz"
)
#: These change only the look, so a sentence runs on through them.
UNSEEN = names(
    "subequations linenomath linenomath* widetext fleqn ceqn tiny scriptsize footnotesize small normalsize "
    "large Large sloppypar allowdisplaybreaks adjustbox adjustwidth spacing singlespace samepage em it bf"
)
ENVIRONMENT_ARGUMENTS = {
    **dict.fromkeys(("minipage", "subfigure", "subtable"), "ooom"),
    **dict.fromkeys(("multicols", "spacing", "adjustbox", "otherlanguage", "otherlanguage*"), "m"),
    **dict.fromkeys(("wraptable", "wrapfigure"), "omom"),
    **dict.fromkeys(("list", "adjustwidth"), "mm"),
}
HEADINGS = {
    r"\part": 0,
    r"\chapter": 0,
    r"\section": 1,
    r"\subsection": 2,
    r"\subsubsection": 3,
    r"\paragraph": 4,
    r"\subparagraph": 5,
}
#: Gives a number to a display that would have none, as Markdown's labels do. No source can spell it.
NUMBERED = r"\numbered_display"
ROW_ENDS = commands(r"\ tabularnewline cr")
REFERENCES = commands("ref eqref cref Cref autoref Autoref vref labelcref")
COUNTING = commands(
    "setcounter addtocounter stepcounter refstepcounter numberwithin counterwithin counterwithout "
    "@addtoreset appendix appendices"
)
#: Steps of an algorithm, each with the word that it prints.
STEPS = {
    **dict.fromkeys(commands("State STATE Statex EndIf ENDIF EndFor ENDFOR EndWhile ENDWHILE"), ""),
    **{
        "\\" + spelt: word.lower()
        for word in names("If Else ElsIf ElseIf For ForAll ForEach While Repeat Until Require Ensure Return")
        for spelt in (word, word.upper())
    },
    **{r"\KwIn": "input", r"\KwOut": "output", r"\KwData": "data", r"\KwResult": "result", r"\eIf": "if"},
}
#: Commands whose arguments, or first arguments, are not part of the text.
DROPPED = {
    name: arguments
    for arguments, listed in {
        "oom": "cite citep citet citealp citealt citeauthor citeyear citeyearpar citeonline parencite "
        "textcite autocite footcite nocite Citet Citep includegraphics",
        "om": "usepackage RequirePackage color textcolor colorbox cellcolor rowcolor pagecolor author "
        "address affiliation affil institute email ead thanks rotatebox lstinputlisting addbibresource "
        "captionsetup todo foreignlanguage setlist deleted sout",
        "m": "vspace hspace pageref bibliography bibliographystyle pagestyle thispagestyle pagenumbering "
        "date index phantom hphantom vphantom hyphenation hypersetup graphicspath lstset tikzset geometry "
        "linespread setstretch selectlanguage theoremstyle cline hhline noalign url href hypertarget "
        "hyperlink markright enlargethispage fontfamily arrayrulecolor verbatiminput SweaveOpts "
        "adjustbox newlength Xhline",
        "mo": "scalebox newcounter",
        "mm": "setlength addtolength settowidth resizebox fontsize markboth fcolorbox addtocontents",
        "omm": "rule",
        "moo": "raisebox",
        "mmm": "addcontentsline definecolor specialrule",
        "ooom": "parbox",
        "omomo": "multirow",
        "mom": "newcolumntype",
        "oo": "makebox framebox subfloat subfigure",
        "o": "toprule midrule bottomrule addlinespace linebreak pagebreak nopagebreak footnotemark makecell "
        "shortstack hyperref allowdisplaybreaks printbibliography modulolinenumbers twocolumn hdashline",
    }.items()
    for name in commands(listed)
}
#: These are followed by a length with no braces.
LENGTHS = commands(
    "vskip hskip kern parindent parskip baselineskip tabcolsep arraycolsep itemsep textwidth textheight"
)
INPUTS = commands("input include subfile subfileinclude InputIfFileExists SweaveInput")
IMPORTS = commands("import subimport inputfrom subinputfrom includefrom subincludefrom")
#: The reader needs what these mean, whatever a manuscript makes them look like.
STRUCTURAL = (
    commands(
        r"begin end [ ] ( ) \ item par label tag nonumber notag caption title maketitle footnote ensuremath "
        "intertext multicolumn hline cite documentclass usepackage expandafter csname relax else fi def let "
        "newcommand renewcommand bibitem abstract"
    )
    | (REFERENCES - {r"\vref"})
    | (HEADINGS.keys() - {r"\part"})
    | COUNTING
    | INPUTS
)
_STANDARD = commands(
    "frac dfrac tfrac binom choose over sqrt sum prod int iint lim limsup liminf log ln exp sin cos tan cot "
    "sinh cosh tanh arcsin arccos arctan max min sup inf det arg Pr left right big Big bigg Bigg bar hat "
    "tilde vec dot overline widehat widetilde partial infty le ge leq geq ne neq cdot ldots dots cdots times "
    "mathrm mathbf mathbb mathcal mathit boldsymbol bm operatorname text mbox rm bf it cal quad qquad , ; ! "
    "textbf textit emph small footnotesize normalsize large Large keywords tbl"
)
_KINDS = {
    "theorem": "theorem thm theo teo teorema theoreme satz lemma lem lema lemme proposition prop propo "
    "proposicao proposicion proposizione corollary cor coro corol corolario corollaire property",
    "proof": "proof pf prf ieeeproof prova demonstracao demostracion demonstration prueba preuve beweis",
    "definition": "definition def defn defi dfn definicao definicion definizione",
    "algorithm": "algorithm algorithmic algo alg algoritmo algorithme",
    "abstract": "abstract resumo resumen resume",
    "remark": "remark rem rmk observacao observacion remarque",
    "example": "example exm exemplo ejemplo exemple",
}
_KIND_OF = {name: kind for kind, listed in _KINDS.items() for name in listed.split()}
_SIGNS = {
    **{"\\" + sign: sign for sign in "%&$#_{}"},
    **dict.fromkeys(commands(r", ; : quad qquad newline hfill enspace space and") | {"\\ "}, " "),
    **dict.fromkeys(commands("- / ! @"), ""),
    **{r"\LaTeX": "LaTeX", r"\TeX": "TeX", r"\textendash": "–", r"\textemdash": "—"},
}
ACCENTS = dict(
    zip(
        ("\\" + sign for sign in "`'^~=u.\"rHvdckb"),
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328\u0331",
        strict=True,
    )
)
#: Letters that are typed as commands. The space after one only ends its name.
LETTERS = commands("i j l L o O ss aa AA ae AE oe OE")


def kind_of(name: str) -> str:
    """What an environment or a title such as "Lemma" is, in one word. Empty if it is unknown."""
    letters = re.sub("[^a-z]", "", unicodedata.normalize("NFD", name[:40].lower()))
    return _KIND_OF.get(letters) or _KIND_OF.get(letters.removeprefix("my"), "")


@cache
def _symbols() -> dict[str, str]:
    specs: list[Any] = list(get_default_latex_context_db().iter_macro_specs())
    plain = {"\\" + spec.macroname: spec.simplify_repl for spec in specs}
    return {name: sign for name, sign in plain.items() if isinstance(sign, str) and len(sign) == 1} | _SIGNS


def symbol(command: str) -> str:
    """What a command with no arguments prints."""
    return _symbols().get(command, "")


def is_standard(command: str) -> bool:
    return command in _STANDARD or command in DROPPED or command in STEPS or command in _symbols()
