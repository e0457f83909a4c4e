"""What was understood of a manuscript, as a definition file that gives the same verdicts.

The manuscript's text stands only in comments, each made one printable line, and in strings that `repr` wrote.
"""

from __future__ import annotations

import dataclasses
import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Any

import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.derivations import catalogue
from lawsmith.derivations.claims import Claim, Statement, Subject
from lawsmith.derivations.claims.printed import Dataset
from lawsmith.derivations.laws.definitions import Baseline, Generator
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, exact, x
from lawsmith.derivations.manuscript.records import NO_LAW, Call, FoundLaw, PlacedClaim, Understood
from lawsmith.reports.views.manuscripts.python_code import Code, Namespace, Speller
from lawsmith.reports.views.output import FORMAT, counted, printable

MARK = "# Written by `lawsmith read`"
_HEAD = f"""{MARK}: the laws and claims that were understood of a manuscript.
#
# Each claim stands under its place and its printed LaTeX. Its true side comes first, and then the formula
# as it was read. Compare them, mend what was misread, and run `lawsmith verify` on this file.
"""
_FROM_PRINT = """# Judge as in a manuscript: with its budget, and with the conventions of print.
from_print = True"""
_WIDTH, _STEP = 110, " " * 4


@dataclass(frozen=True, repr=False)
class DefinitionFile:
    """What `read` made. `path` is None if it was not written to a file."""

    source: str
    understood: Understood
    path: Path | None = None

    def _counts(self) -> dict[str, int]:
        found = self.understood
        skipped = sum(record.status == "skipped" for record in found.displays)
        return {
            "laws": sum(law.printed for law in found.laws),
            "claims": len(found.claims),
            "skipped": skipped,
        }

    def text(self) -> str:
        if self.path is None:
            return self.source.rstrip("\n")
        laws, claims, skipped = self._counts().values()
        contents = (
            f"{counted(laws, 'law')}, {counted(claims, 'claim')}, {counted(skipped, 'skipped display')}"
        )
        return printable(f"Wrote {self.path} ({contents}).")

    def to_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "path": self.path and str(self.path),
            **self._counts(),
            "source": self.source,
        }

    def __repr__(self) -> str:
        return self.text()


def source_of(understood: Understood) -> str:
    return _FileWriter(understood).source()


def _comment(text: str, indent: str = "") -> list[str]:
    lines = textwrap.wrap(printable(text), _WIDTH - len(indent) - 2, break_on_hyphens=False)
    return [f"{indent}# {line}" for line in lines]


def _enclosed(opening: str, items: Sequence[str], closing: str) -> str:
    """On one line if that is short, and otherwise with each item on its own."""
    flat = f"{opening}{', '.join(items)}{closing}"
    if len(flat) <= _WIDTH - 3 * len(_STEP) and "\n" not in flat:
        return flat
    if max(map(len, items), default=0) < _WIDTH / 4 and not any(" " in item for item in items):
        return f"{opening}\n{textwrap.indent(_broken(', '.join(items)), _STEP)},\n{closing}"
    return "\n".join([opening, *(textwrap.indent(f"{item},", _STEP) for item in items), closing])


def _broken(code: str) -> str:
    """Code with no blank inside a string, in lines that brackets must enclose."""
    return textwrap.fill(code, _WIDTH - 3 * len(_STEP), break_long_words=False, break_on_hyphens=False)


def _with_ingredients(law: FoundLaw | None) -> Iterator[FoundLaw]:
    if law is not None:
        yield from (*_with_ingredients(law.outer), *_with_ingredients(law.inner), law)


class _FileWriter:
    def __init__(self, understood: Understood) -> None:
        self._understood, self._names = understood, Namespace(["claims", "from_print", "main_law"])
        self._plain = Speller(self._names)
        #: The variable of each law and data set, by the object's identity, and the lines that define them.
        self._variables: dict[int, str] = {}
        self._definitions: list[str] = []

    def source(self) -> str:
        found = self._understood
        used = [law for each in found.claims for law in (each.law, *(call.law for call in each.calls))]
        laws = list(dict.fromkeys(each for law in (*found.laws, *used) for each in _with_ingredients(law)))
        # Parameters have the first right to their names.
        for symbol in (symbol for law in laws for symbol in law.params):
            self._names.variable(symbol)
        for law in laws:
            self._define(law)
        claims = "\n\n".join(textwrap.indent(self._entry(each), _STEP) for each in found.claims)
        main = self._variables.get(id(found.main))
        skipped = [
            f"{d.at} {d.number}".strip() + f": {d.reason}" for d in found.displays if d.status == "skipped"
        ]
        warnings = [f"{at}: {text}" for at, text in found.manuscript.warnings]
        title = ": ".join(filter(None, [found.manuscript.main, found.manuscript.title]))
        imports = sorted(self._names.imports.items())
        blocks = [
            _HEAD + "\n".join(["#", *_comment(f"The manuscript is {title}")]),
            "import sympy as sp",
            "\n".join(f"from {module} import {', '.join(sorted(names))}" for module, names in imports),
            _FROM_PRINT,
            "\n".join(self._names.declarations),
            *self._definitions,
            f"# What this file stands for, as a MODEL.\nmain_law = {main}" if main else "",
            f"claims = [\n{claims}\n]" if claims else "claims = []",
            *(
                "\n".join([f"# {heading}", *(line for text in texts for line in _comment(text))])
                for heading, texts in (("Displays that were skipped:", skipped), ("Warnings:", warnings))
                if texts
            ),
        ]
        return "\n\n".join(filter(None, blocks)) + "\n"

    def _define(self, law: FoundLaw) -> None:
        notes = [
            f"{law.at}: {', '.join(law.aliases) or law.name}" if law.printed else "Not in the manuscript."
        ]
        if law is NO_LAW:
            notes = ["A step of algebra needs a model too. This one only says that x is positive."]
        notes += [f"Assumed: {text}" for text in law.assumed]
        try:
            subject = law.subject
        except InputError as error:
            notes.append(f"It is left out: {error}")
            code = [f"# {line}" for line in self._made(law).split("\n")] if law.inner is None else []
        else:
            name = self._variables[id(law)] = self._variables[id(subject)] = self._names.fresh(law.name)
            code = [f"{name} = {self._made(law)}"]
        self._definitions.append("\n".join([*(line for note in notes for line in _comment(note)), *code]))

    def _made(self, law: FoundLaw) -> str:
        """As `FoundLaw.subject` makes it."""
        name = self._value(law.name)
        if law.inner is None:
            given: dict[str, object] = {str(law.form): law.formula, "params": list(law.params)}
            given |= {"support": law.support} if law.support else {}
            return self._made_by(Generator if law.is_family else Baseline, [name], given)
        inner = self._variables[id(law.inner)]
        if law.outer is not None:
            return f"{self._variables[id(law.outer)]}({inner}, {name})"
        values = self._value({symbol.name: value for symbol, value in law.fixed.items()})
        return (
            f"{inner}.using({name}, **{values})" if law.is_family else f"{inner}.fix({values}, name={name})"
        )

    def _made_by(self, kind: Any, first: Sequence[str], options: Mapping[str, object]) -> str:
        named = (f"{key}={self._value(value)}" for key, value in options.items())
        return _enclosed(f"{self._names.imported(kind)}(", [*first, *named], ")")

    def _subject(self, subject: Subject) -> str:
        """The variable of a law. One that is no law of the manuscript comes from the catalogue if it can."""
        if id(subject) not in self._variables and subject is vars(NO_LAW).get("subject"):
            self._define(NO_LAW)
        if id(subject) not in self._variables:
            name = self._value(subject.name)
            given: dict[str, object] = {"cdf": subject.cdf, "params": list(subject.params)}
            if isinstance(subject, Generator):
                made = self._made_by(Generator, [name], given)
            elif _is_listed(subject):
                made = f"{self._names.public('model')}({name})"
            else:
                given = {"pmf": subject.pmf, "params": given["params"]} if subject.is_discrete else given
                made = self._made_by(Baseline, [name], given | {"support": subject.support})
            self._declare(subject, subject.name, made)
        return self._variables[id(subject)]

    def _declare(self, thing: object, name: str, made: str) -> None:
        self._variables[id(thing)] = self._names.fresh(name)
        self._definitions.append(f"{self._variables[id(thing)]} = {made}")

    def _entry(self, placed: PlacedClaim) -> str:
        named = self._quantities(placed.calls)
        spellers: list[Speller] = []
        code = self._record(placed.claim, named, spellers)
        notes = [f"{placed.at} {placed.number}".strip(), placed.printed]
        ours = {tex: self._plain.code(symbol).text for symbol, tex in placed.letters.items()}
        if letters := [f"{tex} is {name}" for tex, name in ours.items() if tex.removeprefix("\\") != name]:
            notes.append(f"The author's {', '.join(letters)}.")
        if not all(speller.exact for speller in spellers):
            notes.append("sympy rearranges a part of this as it builds it.")
        return "\n".join([*(line for note in notes for line in _comment(note)), f"{code},"])

    def _quantities(self, calls: Sequence[Call]) -> list[Code]:
        named: list[Code] = []
        # One that takes no argument may be the argument of another.
        for call in sorted(calls, key=lambda call: call.arguments is not None):
            with suppress(InputError):
                under = f".under({call.scheme!r})" if call.scheme else ""
                value, text = call.value, f"{self._subject(call.law.subject)}{under}.{call.attribute}"
                if call.arguments is not None:
                    speller = Speller(self._names, named)
                    text += f"({', '.join(self._value(each, speller) for each in call.arguments)})"
                named += [Code(text, value)] if isinstance(value, sp.Basic) else []
        return named

    def _at_other_points(self, named: Sequence[Code], side: Expr) -> Iterator[Code]:
        """The functions of x, at the variable of each integral."""
        for variable in {t for node in side.atoms(sp.Integral) for t in node.variables} - {x}:
            for code in (code for code in named if x in code.value.free_symbols):
                if side.has(value := code.value.xreplace({x: variable})):
                    at = f"{self._plain.code(x).text}: {self._plain.code(variable).text}"
                    yield Code(f"{code.text}.xreplace({{{at}}})", value)

    def _record(self, record: Any, named: Sequence[Code], spellers: list[Speller]) -> str:
        """A claim, or a record inside one, with the fields that it was given."""
        items = []
        for field in sorted(dataclasses.fields(record), key=lambda field: bool(field.kw_only)):
            value, usual = getattr(record, field.name), field.default
            usual = usual if field.default_factory is dataclasses.MISSING else field.default_factory()
            if (field.name == "where" and value is sp.true) or (
                type(value) is type(usual) and value == usual
            ):
                continue
            own = list(named)
            if isinstance(record, Claim) and field.name == "rhs":
                # Or a printed density that is right would be shown as M.pdf, and could not be proofread.
                own = [code for code in own if code.value != record.lhs]
            if isinstance(value, sp.Basic):
                spellers.append(Speller(self._names, [*own, *self._at_other_points(own, value)]))
                text = self._value(value, spellers[-1])
            else:
                text = self._value(value, None, own, spellers)
            by_place = usual is dataclasses.MISSING or field.name == "parts"
            items.append(text if by_place else f"{field.name}={text}")
        return _enclosed(f"{self._names.imported(type(record))}(", items, ")")

    def _value(
        self,
        value: object,
        speller: Speller | None = None,
        named: Sequence[Code] = (),
        spellers: list[Speller] | None = None,
    ) -> str:
        def inner(item: object) -> str:
            return self._value(item, speller, named, spellers)

        if isinstance(value, sp.Basic):
            return _broken(
                (speller or (Speller(self._names, named) if named else self._plain)).code(value).text
            )
        if isinstance(value, Model | Generator):
            return self._subject(value)
        if isinstance(value, Dataset):
            if id(value) not in self._variables:
                self._declare(value, value.name, self._record(value, (), []))
            return self._variables[id(value)]
        if dataclasses.is_dataclass(value):
            return self._record(value, named, [] if spellers is None else spellers)
        if isinstance(value, Mapping):
            return _enclosed("{", [f"{inner(key)}: {inner(item)}" for key, item in value.items()], "}")
        if isinstance(value, tuple) and len(value) > 1 and not isinstance(value[0], Statement):
            return _enclosed("(", list(map(inner, value)), ")")
        if isinstance(value, list | tuple | range):
            return _enclosed("[", list(map(inner, value)), "]")
        if isinstance(value, str | PurePath):
            return str.__repr__(str(value))
        if value is None or isinstance(value, int):
            return repr(value)
        if isinstance(value, float):
            return repr(float(value)) if math.isfinite(value) else f"float({str(value)!r})"
        return inner(exact(value, "a value of a claim"))


def _is_listed(law: Model) -> bool:
    try:
        return catalogue.model(law.name).key == law.key
    except InputError:
        return False
