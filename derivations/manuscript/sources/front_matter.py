"""The YAML at the head of a Markdown file: its title, its macros, and how it numbers its sections."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from lawsmith.derivations.manuscript.sources.latex import latex_tokens
from lawsmith.derivations.manuscript.sources.lexemes import Lexeme
from lawsmith.derivations.manuscript.sources.markdown_inline import InlineMarkdown

_START = re.compile(r"\s*+---[ \t]*+\n(?=[ \t]*+(?:#|[\w-]++[ ]?:))")
_END = re.compile(r"^(?:---|\.\.\.)[ \t]*+$", re.MULTILINE)
_KEY = re.compile(r"^([\w-]++)[ ]?:", re.MULTILINE)
_ITEM = re.compile(r"[ \t]*+(?:- )?(?:[|>][-+]?[ \t]*+$|```.*)?")
_HEADER_FILE = re.compile(
    r"(?:in_header|include-in-header):\s*+(?:- )?(?:file: )?[\[\"']*+([^\n\"',\]]{1,255}\.(?:tex|sty))"
)
_NUMBERED = re.compile(r"number[-_]sections: *+(?:true|yes|TRUE)|bookdown::")
_CHAPTERS = re.compile(r"documentclass: *+[\"']?(?:report|book|memoir|scrreprt|scrbook)")


@dataclass
class FrontMatter:
    #: Where the text starts.
    end: int = 0
    preamble: list[Lexeme] = field(default_factory=list)
    has_chapters: bool = False
    numbers_sections: bool = True


def _unquoted(line: str) -> str:
    line = _ITEM.sub("", line, count=1).strip()
    if len(line) > 1 and line[0] == line[-1] == '"':
        return line[1:-1].replace("\\\\", "\\")
    return line[1:-1].replace("''", "'") if len(line) > 1 and line[0] == line[-1] == "'" else line


def front_matter(text: str, file: str) -> FrontMatter:
    start = _START.match(text)
    end = _END.search(text, start.end()) if start else None
    if not start or not end:
        return FrontMatter()
    head = text[: end.start()]
    chapters = bool(_CHAPTERS.search(head))
    matter = FrontMatter(end.end(), [], chapters, not chapters or bool(_NUMBERED.search(head)))
    keys = list(_KEY.finditer(head))
    at = Lexeme("space", " ", file, 1 + head.count("\n", 0, keys[0].start() if keys else 0))
    for key, stop in zip(keys, [*(key.start() for key in keys[1:]), len(head)], strict=False):
        value = head[key.end() : stop]
        lines = [_unquoted(line) for line in value.split("\n") if not line.startswith("#")]
        if key[1] == "title":
            title = InlineMarkdown(_unquoted(" ".join(lines)), file)
            title.read(0, len(title.text))
            matter.preamble += at.call(r"\title") + at.braced(title.tokens)
        elif name := _HEADER_FILE.search(head, key.start(), stop):
            where = at._replace(line=at.line + head.count("\n", key.start(), name.start(1)))
            matter.preamble += where.call(r"\input", name[1])
        if key[1] != "title" and re.search(r"header-includes|include-in-header", key[1] + value):
            matter.preamble += latex_tokens("\n".join(lines), file, at.line)
        at = at._replace(line=at.line + value.count("\n"))
    return matter
