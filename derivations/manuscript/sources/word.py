"""A Word file as tokens, through pandoc. Its lines are its paragraphs and table rows that are not empty."""

from __future__ import annotations

import json
import re
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lawsmith.common.errors import InputError
from lawsmith.derivations.manuscript.blocks import Position
from lawsmith.derivations.manuscript.sources import limits
from lawsmith.derivations.manuscript.sources.files import open_zip, printable
from lawsmith.derivations.manuscript.sources.latex import hint_in, latex_tokens
from lawsmith.derivations.manuscript.sources.lexemes import Lexeme, LexemeKind, Warnings
from lawsmith.derivations.manuscript.sources.vocabulary import HEADINGS, kind_of

_NUMBER = re.compile(r"[\s.,;…]*+(?:[(\[]\s*+([A-Z]?[\d.]{1,8}[a-z]?)\s*+[)\]])?[\s.]*+")
#: How Word's own editor numbers an equation.
_INNER_NUMBER = re.compile(r"\\#\s*+(?:\\left)?\(\s*+([\w.]{1,9})\s*+(?:\\right)?\)")
_BARE_MATRIX = re.compile(r"\\begin\{matrix\}(.*)\\end\{matrix\}")
_STATEMENT = re.compile(r"([^\W\d_]++)\s*+[\d.:]")
_CAPTION = re.compile(r"(?:Table|Tabela|Tabla|Tableau)\s++(\d{1,4})[.:\s]")
_COMMANDS = list(HEADINGS)[2:]


def _check_sizes(path: Path) -> list[str]:
    """Refuse a file that would unpack to too much, and give the names in it."""
    with open_zip(path, "a Word file") as archive:
        entries = archive.infolist()
    xml = sum(entry.file_size for entry in entries if entry.filename.endswith((".xml", ".rels")))
    if xml > limits.MAX_WORD_XML_BYTES:
        raise limits.past_limit(path, "its text is too large", limits.MAX_WORD_XML_BYTES, "bytes of XML")
    if sum(entry.file_size for entry in entries) > limits.MAX_ARCHIVE_BYTES:
        raise limits.past_limit(path, "it unpacks to too much", limits.MAX_ARCHIVE_BYTES, "bytes")
    return [entry.filename for entry in entries]


def _convert(path: Path) -> Any:
    pandoc = shutil.which("pandoc")
    if pandoc is None:
        raise InputError(
            f"reading {path} needs pandoc 2.15 or later: install it from https://pandoc.org/installing.html, "
            "or with `apt install pandoc` or `conda install -c conda-forge pandoc`"
        )
    memory = ["+RTS", f"-M{limits.MAX_PANDOC_MEGABYTES}m", "-RTS"]
    try:
        with path.open("rb") as file:
            done = subprocess.run(
                [pandoc, *memory, "--sandbox", "--from=docx", "--to=json"],
                stdin=file,
                capture_output=True,
                timeout=limits.MAX_PANDOC_SECONDS,
                check=False,
            )
    except subprocess.TimeoutExpired:
        raise limits.past_limit(path, "pandoc took too long", limits.MAX_PANDOC_SECONDS, "seconds") from None
    if done.returncode:
        cause = printable(" ".join(done.stderr.decode(errors="replace").split()))[:200]
        raise InputError(f"pandoc (2.15 or later is needed) could not read {path}: {cause}")
    return json.loads(done.stdout)


def _leaves(nodes: Any) -> Iterator[tuple[str, str]]:
    """The words and formulas under pandoc's nodes: "text", "InlineMath" or "DisplayMath", and the text."""
    if isinstance(nodes, list):
        for node in nodes:
            yield from _leaves(node)
    elif isinstance(nodes, dict):
        kind, content = nodes.get("t"), nodes.get("c", [])
        if kind == "Math":
            yield content[0]["t"], printable(" ".join(content[1].split()))
        elif kind in ("Str", "Code", "CodeBlock"):
            yield "text", printable(content if kind == "Str" else content[1])
        elif kind not in ("Note", "Image", "Strikeout"):
            if kind in ("Space", "SoftBreak", "LineBreak", "Para", "Plain"):
                yield "text", " "
            yield from _leaves(content)


def _words(leaves: list[tuple[str, str]]) -> str:
    return "".join(text for kind, text in leaves if kind == "text").strip()


class _WordTokens:
    def __init__(self, file: str) -> None:
        self.tokens: list[Lexeme] = []
        self.at = Lexeme("space", " ", file, 0)
        #: The last paragraph, if it was a table's caption.
        self.caption: list[tuple[str, str]] = []

    def add(self, kind: LexemeKind, text: str) -> None:
        self.tokens.append(self.at.beside(kind, text))

    def next_line(self) -> None:
        self.at = self.at._replace(line=self.at.line + 1)

    def write(self, leaves: list[tuple[str, str]], *, in_cell: bool = False) -> None:
        for kind, text in leaves:
            if kind == "text":
                self.add("text", text)
            else:
                self._formula(text, display=kind == "DisplayMath" and not in_cell)

    def argument(self, command: str, leaves: list[tuple[str, str]]) -> None:
        self.add("fixed", command)
        self.add("{", "{")
        self.write(leaves, in_cell=True)
        self.add("}", "}")

    def _formula(self, tex: str, *, display: bool, number: str = "") -> None:
        if inner := _INNER_NUMBER.search(tex):
            tex, number = tex.replace(inner[0], ""), inner[1]
        # Pandoc writes the rows of a display as a matrix with no brackets.
        if (rows := _BARE_MATRIX.fullmatch(tex.strip())) and "matrix}" not in rows[1]:
            tex = rf"\begin{{aligned}}{rows[1]}\end{{aligned}}"
        self.add("fixed", r"\[" if display else r"\(")
        self.tokens += latex_tokens(tex, self.at.file, self.at.line)
        if number:
            self.tokens += self.at.call(r"\tag", number)
        self.add("fixed", r"\]" if display else r"\)")

    @staticmethod
    def _lone_formula(leaves: list[tuple[str, str]]) -> tuple[str, str] | None:
        """A formula with nothing beside it but its number, if that is what these are."""
        formulas = [text for kind, text in leaves if kind != "text"]
        match = _NUMBER.fullmatch(_words(leaves))
        return (formulas[0], match[1] or "") if match and len(formulas) == 1 else None

    def _paragraph(self, leaves: list[tuple[str, str]]) -> None:
        words = _words(leaves)
        if not words and all(kind == "text" for kind, _ in leaves):
            return
        self.next_line()
        self.caption = leaves if _CAPTION.match(words) else []
        if lone := self._lone_formula(leaves):
            # In Word a display is always a paragraph, though the sentence runs through it.
            if self.tokens and self.tokens[-1].kind == "par":
                self.tokens.pop()
            self._formula(lone[0], display=True, number=lone[1])
        elif words.startswith("%") and (hint := hint_in(words)) is not None:
            self.add("hint", hint)
        else:
            if not words[:1].islower():
                statement = _STATEMENT.match(words)
                self.add("break", kind_of(statement[1]) if statement else "")
            self.write(leaves)
            self.add("par", " ")

    def blocks(self, nodes: Any) -> None:
        for node in nodes:
            kind, content = ("", node) if isinstance(node, list) else (node["t"], node.get("c"))
            if kind in ("", "BulletList", "BlockQuote"):
                self.blocks(content)
            elif kind in ("OrderedList", "Div"):
                self.blocks(content[1])
            elif kind == "Header":
                self.next_line()
                self.argument(_COMMANDS[min(content[0], len(_COMMANDS)) - 1], list(_leaves(content[2])))
            elif kind == "CodeBlock":
                self.next_line()
                self.add("listing", printable(content[1]))
            elif kind == "Table":
                self._table(content)
            else:
                self._paragraph(list(_leaves(content)))

    def _table(self, content: Any) -> None:
        _, caption, _, head, bodies, foot = content
        rows = [*head[1], *(row for body in bodies for row in (*body[2], *body[3])), *foot[1]]
        whole = [
            leaves
            for row in rows
            if _words(leaves := list(_leaves(row))) or any(k != "text" for k, _ in leaves)
        ]
        # A table with no borders is the usual way to put a number beside an equation.
        if all(map(self._lone_formula, whole)):
            for leaves in whole:
                self._paragraph(leaves)
            return
        title, self.caption = list(_leaves(caption)) or self.caption, []
        self.next_line()
        self.add("begin", "table")
        if title:
            if number := _CAPTION.match(_words(title)):
                self.tokens += self.at.call(r"\setcounter", "table", str(int(number[1]) - 1))
            self.argument(r"\caption", title)
        self.add("begin", "tabular")
        self.tokens += self.at.braced([])
        self._rows([row[1] for row in rows])
        self.add("end", "tabular")
        self.add("end", "table")

    def _rows(self, rows: list[Any]) -> None:
        # Pandoc leaves out the cells that one from a row above covers.
        covered_until: dict[int, int] = {}
        started = False
        for number, cells in enumerate(rows):
            has_text = any(text.strip() for _, text in _leaves(cells))
            if started and has_text:
                self.next_line()
            started = started or has_text
            column = 0
            for _, _, height, width, blocks in cells:
                first = column
                while covered_until.get(column, 0) > number:
                    column += 1
                self.tokens += [self.at.beside("&", "&")] * (column - first + bool(first))
                self.write(list(_leaves(blocks)), in_cell=True)
                width = min(max(width, 1), limits.MAX_SPAN)
                self.tokens += [self.at.beside("&", "&")] * (width - 1)
                covered_until.update(dict.fromkeys(range(column, column + width), number + height))
                column += width
            self.tokens += self.at.call("\\\\", "")


def word_tokens(path: Path, warnings: Warnings) -> list[Lexeme]:
    embedded = sum(name.startswith("word/embeddings/oleObject") for name in _check_sizes(path))
    writer = _WordTokens(path.name)
    if embedded:
        advice = "if they are MathType or old equations, convert them to Word's own"
        warnings.append((Position(path.name, 1), f"{embedded} embedded objects were not read; {advice}"))
    try:
        document = _convert(path)
        if title := list(_leaves(document["meta"].get("title"))):
            writer.argument(r"\title", title)
        writer.blocks(document["blocks"])
    except RecursionError:
        raise InputError(f"{path}: its lists or tables are nested too deeply") from None
    return writer.tokens
