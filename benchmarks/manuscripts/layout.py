"""Lines of LaTeX or R Markdown, and the key that says which of them are true."""

import random
import textwrap
from dataclasses import dataclass
from pathlib import Path

from notation import MACROS


@dataclass(frozen=True)
class Entry:
    """A row of key.tsv."""

    line: int
    end: int
    truth: str
    what: str
    note: str
    file: str


@dataclass(frozen=True)
class Link:
    """One right side of a chain, as the rows into which it is broken."""

    rows: list[str]
    truth: str
    what: str
    note: str = ""


class Manuscript:
    def __init__(self, rng: random.Random, macros: bool, plain: bool = False) -> None:
        """A `plain` one is a single LaTeX file."""
        self.rng, self.macros = rng, macros
        self.markdown = not plain and rng.random() < 0.25
        self.split = not plain and not self.markdown and rng.random() < 0.3
        self.newline = "\r\n" if rng.random() < 0.25 else "\n"
        self.width = rng.choice([80, 100, 10**4])
        self.single = ["$$", "$$", r"\["] if self.markdown else ["equation"] * 4 + [rng.choice(["$$", r"\["])]
        self.multiple = "aligned" if self.markdown else rng.choice(["align", "eqnarray", "split"])
        self.main = self.file = "paper.Rmd" if self.markdown else "paper.tex"
        self.files: dict[str, list[str]] = {self.main: []}
        self.key: list[Entry] = []
        self.displays = 0

    def put(self, *lines: str) -> None:
        self.files[self.file] += lines

    def keyed(self, lines: list[str], link: Link) -> None:
        first = len(self.files[self.file]) + 1
        self.key.append(Entry(first, first + len(lines) - 1, link.truth, link.what, link.note, self.file))
        self.put(*lines)

    def text(self, text: str) -> None:
        # Pandoc needs inline formulas intact, so only LaTeX is wrapped.
        self.put(*([text] if self.markdown else textwrap.wrap(text, self.width, break_on_hyphens=False)))

    def heading(self, title: str, level: int = 1) -> None:
        self.put(
            "",
            f"{'#' * level} {title}" if self.markdown else rf"\{'sub' * (level - 1)}section{{{title}}}",
            "",
        )

    def begin(self, title: str) -> None:
        macros = list(MACROS.values()) if self.macros else []
        if self.markdown:
            self.put("---", f'title: "{title}"', "output: pdf_document", "---", "", *macros, "")
            self.put("```{r setup, include=FALSE}", "knitr::opts_chunk$set(echo = FALSE)", "```")
            return
        self.put(
            r"\documentclass[12pt]{article}", r"\usepackage[utf8]{inputenc}", r"\usepackage[T1]{fontenc}"
        )
        self.put(r"\usepackage{lmodern,amsmath,amssymb}", r"\usepackage[margin=2.5cm]{geometry}", *macros)
        if self.macros:
            self.put(r"\newcommand{\be}{\begin{equation}}", r"\newcommand{\ee}{\end{equation}}")
        self.put(rf"\title{{{title}}}", r"\author{}", r"\date{}", r"\begin{document}", r"\maketitle")

    def continue_in(self, stem: str | None) -> None:
        """In a split manuscript, goes on in a new file, or with None in the main one."""
        self.file = self.main
        if self.split and stem:
            self.put(rf"\input{{{stem}}}")
            self.file = f"{stem}.tex"
            self.files[self.file] = []

    def end(self) -> None:
        self.put(*([] if self.markdown else ["", r"\end{document}"]))

    def display(self, left: str, links: list[Link], after: str = "", numbered: bool = False) -> str | None:
        """Each link starts a line of its own. Returns a reference to the display, if it has a number."""
        self.displays += 1
        tag = f"eq:{self.displays}"
        rows = [row for link in links for row in link.rows]
        aligned = len(rows) > len(links) or (len(links) > 1 and sum(map(len, rows)) > 90)
        outer = "equation" if numbered and not self.markdown else self.rng.choice(self.single)
        inner = self.multiple if aligned else ""
        if inner in ("align", "eqnarray"):
            outer, inner = inner, ""
        elif inner == "split":
            outer = "equation"
        delimiters = {"$$": ("$$", "$$"), r"\[": (r"\[", r"\]")}
        has_number = outer not in delimiters
        if self.macros:
            delimiters["equation"] = (r"\be", r"\ee")
        opening, closing = delimiters.get(outer, (rf"\begin{{{outer}}}", rf"\end{{{outer}}}"))
        equals, more = (" &=& ", " && ") if outer == "eqnarray" else (" &= ", r" &\quad ")
        onward = "" if not aligned else r" \\" if inner else r" \nonumber \\"
        for place, link in enumerate(links):
            lines = [("" if place else left) + (equals if aligned else " = ") + link.rows[0]]
            lines = [line + onward for line in (*lines, *(more + row for row in link.rows[1:]))]
            if place == len(links) - 1:
                lines[-1] = lines[-1].removesuffix(onward) + after
                lines += [*[rf"\end{{{inner}}}"] * bool(inner), *[rf"\label{{{tag}}}"] * has_number, closing]
            if place == 0:
                lines = [opening, *[rf"\begin{{{inner}}}"] * bool(inner), *lines]
            self.keyed(lines, link)
        return self.rng.choice([rf"(\ref{{{tag}}})", rf"\eqref{{{tag}}}"]) if has_number else None

    def table(self, caption: str, header: list[str], rows: list[Link]) -> None:
        """The `rows` of each link are its cells."""
        header = [f"${cell}$" for cell in header]
        if self.markdown:
            self.put("", f"Table: {caption}", "", f"| {' | '.join(header)} |", "|" + "---:|" * len(header))
            for row in rows:
                self.keyed([f"| {' | '.join(row.rows)} |"], row)
            self.put("")
            return
        self.put("", r"\begin{table}[ht]", r"\centering", rf"\caption{{{caption}}}")
        self.put(
            rf"\begin{{tabular}}{{{'c' * len(header)}}}", r"\hline", " & ".join(header) + r" \\", r"\hline"
        )
        for row in rows:
            self.keyed([" & ".join(row.rows) + r" \\"], row)
        self.put(r"\hline", r"\end{tabular}", r"\end{table}")

    def write(self, folder: Path) -> Path:
        """Returns the main file."""
        folder.mkdir(parents=True, exist_ok=True)
        for name, lines in self.files.items():
            (folder / name).write_text("\n".join(lines) + "\n", encoding="utf-8", newline=self.newline)
        return folder / self.main

    def write_key(self, folder: Path) -> None:
        rows = [Entry.__annotations__, *(vars(entry).values() for entry in self.key)]
        text = "".join("\t".join(map(str, row)) + "\n" for row in rows)
        (folder / "key.tsv").write_text(text, encoding="utf-8")
