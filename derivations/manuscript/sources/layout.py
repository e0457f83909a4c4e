"""From expanded tokens to blocks: headings, paragraphs, formulas, tables and their captions."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache

from lawsmith.derivations.manuscript.blocks import (
    Block,
    Break,
    Heading,
    Hint,
    Listing,
    Maths,
    PrintedTable,
    Prose,
)
from lawsmith.derivations.manuscript.sources import tables, vocabulary
from lawsmith.derivations.manuscript.sources.counters import TexCounters, reference
from lawsmith.derivations.manuscript.sources.formulas import FormulaWriter, find_end
from lawsmith.derivations.manuscript.sources.lexemes import Lexeme, Warnings
from lawsmith.derivations.manuscript.sources.prose import BlockRun, as_title
from lawsmith.derivations.manuscript.sources.spans import TokenSpan, find_partners
from lawsmith.derivations.manuscript.sources.vocabulary import commands, kind_of

#: Captions in cells in footnotes, and so on. Text that lies deeper is left out, with a warning.
_DEEPEST = 12
_ONLY_REFERENCE = re.compile(r"\(?\\(?:eq)?ref\{[^{}]*+\}\)?")
_FLOATS = vocabulary.TABLE_FLOATS | vocabulary.FIGURE_FLOATS


@dataclass
class _OpenFloat:
    counter: str
    #: A caption that came before its tables, with its number.
    caption: tuple[str, str] | None = None
    #: The places among the blocks of the tables that have no caption yet.
    waiting: list[int] = field(default_factory=list)


class BlockMaker:
    def __init__(self, warnings: Warnings) -> None:
        self.warnings = warnings
        self.counters = TexCounters()
        #: Many tables may share one long caption.
        self.resolve_caption = cache(self.counters.resolve)
        self.run = self.main_run = BlockRun()
        self.title = ""
        self.depth = 0
        self.in_table = False
        self.numbers_chapters = True
        self.float = _OpenFloat("table")
        self.in_float = False
        #: These wait for the end of the paragraph, so that they cut no sentence.
        self.notes: list[Block] = []
        #: The environments of `\newtheorem`, each with its kind and counter.
        self.theorems: dict[str, tuple[str, str]] = {}
        self.settings: dict[str, Callable[[Lexeme, TokenSpan], None]] = {
            **dict.fromkeys(vocabulary.COUNTING, lambda token, span: self.counters.obey(token.text, span)),
            **dict.fromkeys(commands("title Title"), self._title),
            r"\documentclass": lambda token, span: self.counters.use_class(span.word()),
            r"\newtheorem": self._new_theorem,
        }
        self.actions: dict[str, Callable[[Lexeme, TokenSpan], None]] = {
            **self.settings,
            **dict.fromkeys(vocabulary.HEADINGS, self._heading),
            **dict.fromkeys(vocabulary.REFERENCES, self._reference),
            **dict.fromkeys(vocabulary.STEPS.keys() | commands("item par"), self._item),
            **dict.fromkeys(vocabulary.ROW_ENDS, self._line_end),
            **dict.fromkeys(commands("( [ ensuremath"), self._formula),
            **dict.fromkeys(commands("caption captionof tbl"), self._caption),
            **dict.fromkeys(commands("footnote footnotetext"), self._footnote),
            **dict.fromkeys(commands("frontmatter mainmatter backmatter"), self._matter),
            r"\label": self._label,
            r"\abstract": lambda token, span: self._break(token, "abstract"),
            r"\theequation": lambda token, span: self.run.write(self.counters.printed("equation"), token),
        }

    def make(self, tokens: list[Lexeme]) -> tuple[Block, ...]:
        span = TokenSpan(tokens, find_partners(tokens), 0, len(tokens))
        start = next((i for i, token in enumerate(tokens) if token[:2] == ("begin", "document")), -1)
        self._preamble(span.part(0, start))
        self._walk(span.part(start + 1, len(tokens)))
        self.run.add(*self.notes)
        self.title = self.counters.resolve(self.title)
        return tuple(map(self._resolved, self.run.blocks))

    def _preamble(self, span: TokenSpan) -> None:
        while span:
            token = span.pop()
            if token.kind == "command" and token.text in self.settings:
                self.settings[token.text](token, span)
            elif token.kind in ("hint", "format"):
                self._walk(span.part(span.index - 1, span.index))

    def _walk(self, span: TokenSpan) -> None:
        while span.index < span.stop:
            token = span.pop()
            kind = token.kind
            if kind in ("text", "space", "[", "]", "#"):
                self.run.write(token.text, token)
            elif kind == "command":
                self.actions.get(token.text, self.run.write_command)(token, span)
            elif kind == "$":
                self._formula(token, span)
            elif kind == "begin":
                self._begin(token, span)
            elif kind == "end":
                self._end(token)
            elif kind == "par" or kind == "break":
                self._break(token, token.text.strip())
            elif kind == "&":
                self.run.write(" " if self.in_table else "&", token)
            elif kind == "hint":
                self.run.add(Hint(token.text, token.at))
            elif kind == "listing" and token.text:
                self.run.add(Listing(token.text, token.at))
            elif kind == "format":
                name, _, form = token.text.partition("=")
                self.counters.formats[name] = form

    def _inline(self, span: TokenSpan) -> list[Block]:
        """The blocks of a cell, a title or a note, which has no breaks."""
        if self.depth >= _DEEPEST:
            if span:
                self.warnings.append((span.pop().at, "this text is nested too deeply, and was not read"))
            return []
        outer, self.run = self.run, BlockRun()
        self.depth += 1
        self._walk(span)
        self.depth -= 1
        inner, self.run = self.run, outer
        inner.end_words()
        return inner.blocks

    def _words(self, span: TokenSpan) -> str:
        return as_title(self._inline(span))

    def _break(self, token: Lexeme, opens: str = "") -> None:
        if self.depth:
            self.run.write(" ", token)
            return
        if self.notes:
            self.run.add(*self.notes)
            self.notes.clear()
        self.run.add_break(token.at, opens)

    def _title(self, token: Lexeme, span: TokenSpan) -> None:
        span.optional()
        self.title = self._words(span.argument()) or self.title
        self.notes.clear()

    def _new_theorem(self, token: Lexeme, span: TokenSpan) -> None:
        span.take("*")
        name, shared, title, parent = (
            span.word(),
            span.optional(),
            self._words(span.argument()),
            span.optional(),
        )
        self.theorems[name] = (kind_of(title) or kind_of(name) or name, shared.name() if shared else name)
        if parent:
            self.counters.number_within(name, parent.name())

    def _matter(self, token: Lexeme, span: TokenSpan) -> None:
        self.numbers_chapters = token.text == r"\mainmatter"

    def _heading(self, token: Lexeme, span: TokenSpan) -> None:
        starred, name = span.take("*"), token.text[1:]
        span.optional()
        if name == "chapter":
            self.counters.use_chapters()
        if not starred and (name != "chapter" or self.numbers_chapters):
            self.counters.step(name)
        title = self._words(span.argument())
        if self.depth:
            self.run.write(title, token)
            return
        if self.notes:
            self._break(token)
        self.run.add(Heading(title, vocabulary.HEADINGS[token.text], token.at))

    def _label(self, token: Lexeme, span: TokenSpan) -> None:
        self.counters.labels[span.word()] = self.counters.current

    def _reference(self, token: Lexeme, span: TokenSpan) -> None:
        span.take("*")
        listed = span.word()
        labels = listed.split(",") if token.text.lower().endswith("cref") else [listed]
        self.run.write(" and ".join(reference(token.text, label.strip()) for label in labels), token)

    def _item(self, token: Lexeme, span: TokenSpan) -> None:
        self._break(token)
        if token.text == r"\item" and (mark := span.optional()):
            self._insert(mark, token)
        self.run.write(vocabulary.STEPS.get(token.text, "") + " ", token)

    def _insert(self, span: TokenSpan, token: Lexeme) -> None:
        for block in self._inline(span):
            if isinstance(block, Prose):
                self.run.write(block.text, token)
            else:
                self.run.add(block)

    def _line_end(self, token: Lexeme, span: TokenSpan) -> None:
        span.take("*")
        if span and span.tokens[span.index].kind == "[":
            span.optional()
        self.run.write(" ", token)

    def _footnote(self, token: Lexeme, span: TokenSpan) -> None:
        span.optional()
        blocks = self._inline(span.argument())
        self.notes += [Break(token.at, "footnote"), *blocks]

    def _formula(self, opening: Lexeme, span: TokenSpan) -> None:
        display = opening.text == r"\[" or opening.text in vocabulary.DISPLAYS
        if opening.kind == "$" and span and span.tokens[span.index].kind == "$":
            display = True
            span.pop()
        if opening.text == r"\ensuremath":
            body = span.argument()
        else:
            stop, after = find_end(span, opening, display=display)
            if stop == after:
                self.warnings.append((opening.at, "a formula starts here, but nothing ends it"))
                if not display:
                    return
            body, span.index = span.part(span.index, stop), after
        if not display and body.stop - body.index < 30 and _ONLY_REFERENCE.fullmatch(body.name()):
            self._insert(body, opening)
            return
        writer = FormulaWriter(opening, display, self.counters, self._inline)
        self.run.add(*writer.write(body, span.tokens[span.index - 1]))

    def _begin(self, token: Lexeme, span: TokenSpan) -> None:
        name, end = token.text, span.partner(span.index - 1)
        if name in vocabulary.DISPLAYS or name == "math":
            self._formula(token, span)
        elif name in vocabulary.UNREAD and end:
            span.index = end + 1
        elif name in vocabulary.TABULARS:
            self._table(token, span, end)
        elif name == "subequations":
            self.counters.subequations = None
            self.counters.subequations = (self.counters.step("equation"), 0)
        elif name in ("appendix", "appendices"):
            self.counters.start_appendix()
        else:
            self._environment(token, span)

    def _environment(self, token: Lexeme, span: TokenSpan) -> None:
        name = token.text
        kind, counter = self.theorems.get(name) or (kind_of(name), name)
        if name in _FLOATS:
            self.float = _OpenFloat("table" if name in vocabulary.TABLE_FLOATS else "figure")
            self.in_float = True
        if name not in vocabulary.UNSEEN:
            self._break(token, kind or name.rstrip("*"))
        if kind and kind not in ("proof", "abstract") and name != "algorithmic":
            self.counters.current = (kind, self.counters.step(counter))
        if name in vocabulary.ENVIRONMENT_ARGUMENTS:
            span.skip(vocabulary.ENVIRONMENT_ARGUMENTS[name])
        elif (title := span.optional()) and kind and kind != "algorithm":
            self.run.write("(", token)
            self._insert(title, token)
            self.run.write(") ", token)

    def _end(self, token: Lexeme) -> None:
        if token.text == "subequations":
            self.counters.subequations = None
        elif token.text in _FLOATS:
            self.float, self.in_float = _OpenFloat("table"), False
        if token.text not in vocabulary.UNSEEN:
            self._break(token)

    def _table(self, token: Lexeme, span: TokenSpan, end: int | None) -> None:
        tables.skip_columns(token.text, span)
        if end is None:
            self.warnings.append((token.at, "a table starts here, but nothing ends it"))
            return
        body = span.part(span.index, end)
        if self.depth or tables.holds_tables(body):
            return
        span.index = max(span.index, end + 1)
        if not self.in_float and "long" in token.text:
            self.float = _OpenFloat("table")
        self.in_table = True
        rows, others = tables.table_rows(body, self._inline)
        self.in_table = False
        self.run.add(*others)
        if rows:
            caption, number = self.float.caption or ("", "")
            if self.float.caption is None:
                self.float.waiting.append(len(self.run.blocks))
            self.run.add(PrintedTable(tuple(rows), token.at, caption, number))
        if not self.in_float:
            self.float.caption = None
            del self.float.waiting[:-1]

    def _caption(self, token: Lexeme, span: TokenSpan) -> None:
        starred = span.take("*")
        counter = span.word() if token.text == r"\captionof" else self.float.counter
        if not (self.in_float or self.in_table or token.text == r"\captionof"):
            counter = ""
        # A long table repeats its caption on each page, with an empty short form.
        short = span.optional()
        if self.in_table and (self.float.caption or (short is not None and not short)):
            span.argument()
            return
        number = self.counters.step(counter) if counter and not starred else ""
        blocks = self._inline(span.argument())
        if counter and (self.in_float or counter == "table"):
            self._give_caption(as_title(blocks), number if counter == "table" else "")
        if self.depth:
            self.notes += [Break(token.at, "caption"), *blocks]
        else:
            self._break(token, "caption")
            self.run.add(*blocks)
            self._break(token)

    def _give_caption(self, caption: str, number: str) -> None:
        blocks, waiting = self.main_run.blocks, self.float.waiting
        if not self.in_float:
            # With no float to join them, a caption belongs to a table only if it comes straight after it.
            waiting = [place for place in waiting if len(blocks) - place <= 2 and not self.in_table]
        for place in waiting:
            if isinstance(table := blocks[place], PrintedTable):
                blocks[place] = replace(table, caption=caption, number=number)
        self.float.caption, self.float.waiting = None if waiting else (caption, number), []

    def _resolved_piece(self, piece: Prose | Maths) -> Prose | Maths:
        resolve = self.counters.resolve
        if isinstance(piece, Prose):
            return Prose(resolve(piece.text), piece.at) if "\x01" in piece.text else piece
        if not piece.numbers:
            return piece
        return replace(piece, numbers=tuple((end, resolve(number)) for end, number in piece.numbers))

    def _resolved(self, block: Block) -> Block:
        if isinstance(block, Prose | Maths):
            return self._resolved_piece(block)
        if isinstance(block, Heading):
            return replace(block, title=self.counters.resolve(block.title))
        if isinstance(block, PrintedTable):
            rows = tuple(
                replace(row, cells=tuple(tuple(map(self._resolved_piece, cell)) for cell in row.cells))
                for row in block.rows
            )
            return replace(block, rows=rows, caption=self.resolve_caption(block.caption))
        return block
