"""The numbers that LaTeX would print, and the labels that refer to them."""

from __future__ import annotations

import re
from string import ascii_lowercase

from lawsmith.derivations.manuscript.sources.spans import TokenSpan

_CLASSES_WITH_CHAPTERS = re.compile("report|book|memoir|scrreprt|thes|tese|abntex|dissert")
_FIELD = re.compile(
    r"\\the([a-z]++)|\\@?(arabic|[aA]lph|[rR]oman)\s*+(?:\{|\\c@)([a-z]++)\}?|\\[A-Za-z@]++|[{}\s]"
)
_ROMAN_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
#: How far one counter may depend on others, and how long a number may be. Real ones are far within both.
_DEEPEST = 6
_LONGEST = 40
#: A reference stands in the text in this form until every label is known. No source holds these characters.
_REFERENCE = re.compile("\x01([^\x01\x02]*+)\x02([^\x01\x03]*+)\x03")


def _styled(value: int, style: str) -> str:
    text = str(value)
    if style.lower() == "alph" and 0 < value <= len(ascii_lowercase):
        text = ascii_lowercase[value - 1]
    elif style.lower() == "roman" and 0 < value < 40:
        text = "x" * (value // 10) + _ROMAN_UNITS[value % 10]
    return text.upper() if style[0].isupper() else text


def reference(command: str, label: str) -> str:
    return f"\x01{command}\x02{label}\x03"


class TexCounters:
    def __init__(self) -> None:
        #: Each value has the time at which it was set. It is zero if a counter above it has stepped since.
        self.values: dict[str, tuple[int, int]] = {}
        self.stepped: dict[str, int] = {}
        self.time = 0
        self.parents: dict[str, str] = {}
        self.formats: dict[str, str] = {}
        self.has_chapters = False
        #: The counter and number that a label here would refer to.
        self.current = ("", "")
        self.labels: dict[str, tuple[str, str]] = {}
        #: Within `subequations`: their common number, and how many there have been.
        self.subequations: tuple[str, int] | None = None
        self.number_within("subsection", "section")
        self.number_within("subsubsection", "subsection")

    def number_within(self, name: str, parent: str) -> None:
        self.parents[name] = parent
        self.formats[name] = rf"\the{parent}.\arabic{{{name}}}"

    def use_class(self, name: str) -> None:
        if _CLASSES_WITH_CHAPTERS.search(name.lower()):
            self.use_chapters()

    def use_chapters(self) -> None:
        if not self.has_chapters:
            self.has_chapters = True
            for name in ("section", "equation", "table", "figure"):
                self.parents.setdefault(name, "chapter")
                self.formats.setdefault(name, rf"\thechapter.\arabic{{{name}}}")

    def value(self, name: str) -> int:
        value, time = self.values.get(name, (0, 0))
        for _ in range(_DEEPEST):
            name = self.parents.get(name, "")
            if name and self.stepped.get(name, 0) > time:
                return 0
        return value

    def set(self, name: str, value: int) -> None:
        self.time += 1
        self.values[name] = (value, self.time)

    def printed(self, name: str, known: dict[str, str] | None = None) -> str:
        seen = {} if known is None else known
        if name in seen or len(seen) > _DEEPEST:
            return seen.get(name, "")
        seen[name] = ""

        def fill(field: re.Match[str]) -> str:
            if field[1]:
                return self.printed(field[1], seen)
            return _styled(self.value(field[3]), field[2]) if field[2] else ""

        form = self.formats.get(name)
        text = str(self.value(name)) if form is None else _FIELD.sub(fill, form)[:_LONGEST]
        # Before the first chapter, LaTeX leaves its number out.
        seen[name] = text.removeprefix("0.") if self.parents.get(name) == "chapter" else text
        return seen[name]

    def step(self, name: str) -> str:
        if name == "equation" and self.subequations:
            common, count = self.subequations
            self.subequations = (common, count + 1)
            number = common + _styled(count + 1, "alph")
        else:
            self.set(name, self.value(name) + 1)
            self.stepped[name] = self.time
            number = self.printed(name)
        self.current = (name, number)
        return number

    def start_appendix(self) -> None:
        name = "chapter" if self.has_chapters else "section"
        self.set(name, 0)
        self.formats[name] = rf"\Alph{{{name}}}"

    def obey(self, command: str, span: TokenSpan) -> None:
        """Carry out one of `vocabulary.COUNTING`."""
        if command in (r"\appendix", r"\appendices"):
            self.start_appendix()
            return
        starred = span.take("*")
        span.optional()
        name = span.word()
        if command in (r"\stepcounter", r"\refstepcounter"):
            self.step(name)
            return
        other = span.word()
        if command in (r"\setcounter", r"\addtocounter"):
            if re.fullmatch("[-+]?[0-9]{1,9}", other):
                self.set(name, int(other) + (self.value(name) if command == r"\addtocounter" else 0))
        elif command == r"\counterwithout":
            self.parents[name], self.formats[name] = "", rf"\arabic{{{name}}}"
        elif starred or command == r"\@addtoreset":
            self.parents[name] = other
        else:
            self.number_within(name, other)

    def resolve(self, text: str, *, again: bool = True) -> str:
        """Fill in the references. A tag may itself hold one."""

        def fill(match: re.Match[str]) -> str:
            command, (counter, number) = match[1], self.labels.get(match[2], ("", "??"))
            number = (self.resolve(number, again=False) if again else _REFERENCE.sub("??", number))[:_LONGEST]
            if command == r"\ref":
                return number
            if command == r"\eqref" or counter == "equation":
                number = f"({number})"
            if command in (r"\eqref", r"\labelcref") or not counter:
                return number
            return f"{counter.replace('sub', '').capitalize()} {number}"

        return _REFERENCE.sub(fill, text) if "\x01" in text else text
