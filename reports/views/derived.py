"""A model's derived properties for the terminal, for LaTeX, for Jupyter and for JSON."""

from __future__ import annotations

import html
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass
from functools import wraps
from typing import TYPE_CHECKING, Any, TypeVar

import sympy as sp

from lawsmith.common.messages import Message
from lawsmith.derivations.identifiability import Identifiability
from lawsmith.derivations.laws.named_parts import Part
from lawsmith.derivations.laws.symbols import Expr, Param
from lawsmith.derivations.printing import display
from lawsmith.derivations.properties import Derivation, Formula
from lawsmith.derivations.properties.shapes import Curve, Example, curve_name
from lawsmith.derivations.tails import Existence
from lawsmith.reports.views.output import FORMAT, printable
from lawsmith.reports.views.sections import Section, as_html, as_text, paragraph

if TYPE_CHECKING:
    from lawsmith.reports.views.audits import Audit

T = TypeVar("T")

_NO_MIXTURE = "No rule gives a series that converges over the whole support."


@dataclass(frozen=True)
class _Entry:
    """A formula as it is shown: with the parts that are not yet on the page, and its remarks."""

    formula: Formula
    parts: tuple[Part, ...]
    remarks: tuple[str, ...]


def _in_its_letters(view: Callable[[DerivedChapter], T]) -> Callable[[DerivedChapter], T]:
    @wraps(view)
    def written(chapter: DerivedChapter) -> T:
        with chapter.derivation.lettered():
            return view(chapter)

    return written


@dataclass(frozen=True, repr=False)
class DerivedChapter:
    """What `derive` found. Index it by the name of a formula: `chapter["moment"].expr`."""

    derivation: Derivation
    #: None if the search ran out of time.
    shapes: Mapping[Curve, tuple[Example, ...]] | None
    identifiability: Identifiability
    #: The verdicts on the formulas, if they were asked for.
    audit: Audit | None = None

    @property
    def formulas(self) -> dict[str, Formula]:
        return self.derivation.formulas

    def __getitem__(self, name: str) -> Formula:
        return self.formulas["pmf" if name == "pdf" and self.derivation.model.is_discrete else name]

    def _headings(self) -> Iterator[tuple[str, list[_Entry]]]:
        """Each heading with its entries. One without any is a series that was looked for in vain."""
        verdicts = {verdict.id: verdict for verdict in self.audit or ()}
        shown: dict[str, Part] = {}
        for heading, formulas in self.derivation.sections.items():
            entries = []
            for formula, fresh in with_fresh_parts(formulas, shown):
                remarks = [formula.note]
                if verdict := verdicts.get(formula.name):
                    why = "" if verdict.holds else f" ({verdict.reason})"
                    remarks.append(f"Verdict: {verdict.verdict}{why}.")
                entries.append(_Entry(formula, fresh, tuple(filter(None, remarks))))
            if entries or self.derivation.model.stack:
                yield heading, entries

    def _opening(self) -> Section:
        model = self.derivation.model
        low, high = map(display.text, model.support)
        domains = ", ".join(f"{p} in {p.bounds}{' and whole' * p.integer}" for p in model.params)
        values = (
            f"x = {low}, ..., {high}".removesuffix(", oo") if model.is_discrete else f"x in ({low}, {high})"
        )
        notes = [f"{values}; {domains}".rstrip("; "), model.reference]
        if model.stack:
            names = "(".join([*(step.name for step in model.stack[::-1]), model.root.name])
            notes.append(f"Built as {names}{')' * len(model.stack)}")
        ranges = ", ".join(map(display.text, ranges_of_orders(self.derivation)))
        notes.append(ranges and f"Throughout, {ranges}, and no whole order is negative")
        return Section(repr(model), notes=list(filter(None, notes)))

    def _closing(self) -> list[Section]:
        derivation, found = self.derivation, self.identifiability
        letter = "p" if derivation.model.is_discrete else "f"
        orders = [
            f"As x -> {tail.end}, {letter}(x) is of the order of {display.text(tail.order)}"
            + ("" if tail.condition == sp.true else f", if {display.text(tail.condition)}")
            for tail in derivation.tails
        ]
        finite = [f"{title}: {_finiteness(existence)}" for title, existence in derivation.existence.items()]
        rows = [
            (
                curve_name(derivation.model, curve),
                example.shape,
                ", ".join(f"{k} = {v:g}" for k, v in example.point.items()),
            )
            for curve, examples in (self.shapes or {}).items()
            for example in examples
        ]
        caveat = "These are what a seeded search found; others may exist." if rows else "None was found."
        caveat = "The search ran out of time." if self.shapes is None else caveat
        verdict = {True: "Identifiable", False: "Not identifiable", None: "Unknown"}[found.identifiable]
        sections = [
            Section("Tails and existence", notes=[*orders, *finite]),
            Section("Shapes", ("curve", "shape", "at"), rows, [caveat], left=3),
            Section("Identifiability", notes=[f"{verdict}: {found.reason}."]),
        ]
        sections.append(Section("Check", notes=[checks_made(derivation)]))
        return sections + ([Section("Verification", notes=[self.audit.tally()])] if self.audit else [])

    @_in_its_letters
    def text(self) -> str:
        blocks = [as_text([self._opening()])]
        for heading, entries in self._headings():
            lines = [line for entry in entries for line in _text_lines(entry)]
            blocks.append("\n".join([heading, *(lines or [f"  {_NO_MIXTURE}"])]))
        return "\n\n".join([*blocks, as_text(self._closing())])

    __repr__ = text

    @_in_its_letters
    def latex(self) -> str:
        """Displayed equations to paste into a paper that loads amsmath. All words are comments."""

        def comment(words: str) -> str:
            return "\n".join(f"% {printable(line)}".rstrip() for line in words.splitlines())

        params = self.derivation.model.params
        legend = ", ".join(f"{p.tex} for {p}" for p in params if p.tex not in (p.name, f"\\{p}"))
        blocks = [comment(as_text([self._opening()]) + (f"\n  Written as {legend}" if legend else ""))]
        for heading, entries in self._headings():
            blocks.append(comment(f"--- {heading} ---" if entries else f"--- {heading} ---\n{_NO_MIXTURE}"))
            for entry in entries:
                words = comment("\n".join([_title(entry.formula), *entry.remarks]))
                blocks.append("\n".join([words, *(rf"\[ {line} \]" for line in _latex_lines(entry))]))
        return "\n\n".join([*blocks, comment(as_text(self._closing()))])

    @_in_its_letters
    def _repr_html_(self) -> str:
        def words(text: str, tag: str) -> str:
            return f'<{tag} class="tex2jax_ignore mathjax_ignore">{html.escape(text)}</{tag}>'

        blocks = [as_html([self._opening()])]
        for heading, entries in self._headings():
            blocks += [words(heading, "h4"), "" if entries else words(_NO_MIXTURE, "p")]
            for entry in entries:
                blocks.append(words(" ".join([f"{_title(entry.formula)}.", *entry.remarks]), "p"))
                blocks += [f"<div>$${html.escape(line)}$$</div>" for line in _latex_lines(entry)]
        return "".join([*blocks, as_html(self._closing())])

    @_in_its_letters
    def to_json(self) -> dict[str, Any]:
        model, found = self.derivation.model, self.identifiability
        source, latex = display.bulk_printers(frozenset(p.name for p in model.params))
        shapes = {curve: list(map(asdict, each)) for curve, each in (self.shapes or {}).items()}
        document = {
            "format": FORMAT,
            "model": model.name,
            "params": [p.name for p in model.params],
            "support": [source(end) for end in model.support],
            "discrete": model.is_discrete,
            "defective": model.is_defective,
            "formulas": {name: _record(formula, source, latex) for name, formula in self.formulas.items()},
            "orders": [str(bound) for bound in ranges_of_orders(self.derivation)],
            "tails": [
                {"end": source(tail.end), "order": source(tail.order), "condition": _stated(tail.condition)}
                for tail in self.derivation.tails
            ],
            "existence": [
                {"quantity": of, "finite": str(e.finite), "infinite": str(e.infinite), "complete": e.complete}
                for of, e in self.derivation.existence.items()
            ],
            "shapes": None if self.shapes is None else shapes,
            "identifiability": {
                "identifiable": found.identifiable,
                "rank": found.rank,
                "reason": found.reason,
                "combinations": [str(combination) for combination in found.combinations],
                "symmetries": [{str(p): str(image) for p, image in s.items()} for s in found.symmetries],
                "singularities": [
                    {"condition": str(s.condition), "rank": s.rank} for s in found.singularities
                ],
            },
        }
        return document | ({"claims": self.audit.to_json()["claims"]} if self.audit else {})


def with_fresh_parts(
    formulas: Iterable[Formula], shown: dict[str, Part]
) -> Iterator[tuple[Formula, tuple[Part, ...]]]:
    """Each formula with its parts that are not on the page. `shown` holds each name's latest meaning."""
    for formula in formulas:
        parts = formula.parts if formula.condition != sp.false else ()
        fresh = tuple(part for part in parts if not part.see and shown.get(part.name.name) != part)
        shown.update({part.name.name: part for part in fresh})
        yield formula, fresh


def checks_made(derivation: Derivation) -> Message:
    counts = Counter(formula.check for formula in derivation.formulas.values())
    return Message(
        "Of the derived formulas, {agrees} agree with their definitions at a few points inside their"
        " conditions, and {definitions} restate a definition.{others}",
        agrees=counts["agrees"],
        definitions=counts["definition"],
        others=Message(" Not checked, and marked so: {n}.", n=counts["unchecked"])
        if counts["unchecked"]
        else "",
    )


def ranges_of_orders(derivation: Derivation) -> list[Expr]:
    """The arguments that must be positive, which no condition repeats."""
    arguments = (a for formula in derivation.formulas.values() for a in formula.arguments)
    orders = dict.fromkeys(a for a in arguments if isinstance(a, Param) and a.lower == 0)
    return [order.domain for order in orders]


def _stated(condition: Expr) -> str | None:
    return None if condition == sp.true else display.source(condition)


def _record(formula: Formula, source: Callable[[Expr], str], latex: Callable[[Expr], str]) -> dict[str, Any]:
    parts = [
        {"name": p.name.name, "sympy": source(p.value), "latex": f"{p.name.tex} = {latex(p.value)}"}
        for p in formula.parts
        if not p.see
    ]
    return {
        "sympy": source(formula.expr),
        "latex": latex(formula.expr),
        "condition": _stated(formula.condition),
        "title": formula.title,
        "kind": formula.kind,
        "check": formula.check,
        "note": formula.note or None,
        "arguments": [source(argument) for argument in formula.arguments],
        "named": {"sympy": source(formula.short), "latex": latex(formula.short), "parts": parts},
    }


def _finiteness(existence: Existence) -> str:
    if existence.finite == sp.true or existence.infinite == sp.true:
        return "always finite" if existence.finite == sp.true else "never finite"
    if existence.complete:
        return f"finite exactly if {display.text(existence.finite)}"
    known = (("finite", existence.finite), ("infinite", existence.infinite))
    cases = [f"{word} if {display.text(condition)}" for word, condition in known if condition != sp.false]
    return "; ".join([*cases, "otherwise unknown"]) if cases else "unknown"


def _title(formula: Formula) -> str:
    if formula.condition == sp.false:
        return f"{formula.title}: does not exist"
    _, further, number = formula.name.partition("#")
    return f"{formula.title} (form {number})" if further else formula.title


def _text_lines(entry: _Entry) -> Iterator[str]:
    def wrapped(text: str, indent: int) -> str:
        # Lines do not break inside a short bracket.
        held = re.sub(r"\([^()]{1,36}\)", lambda found: found[0].replace(" ", "\0"), printable(text))
        return paragraph(held, indent, indent + 4).replace("\0", " ")

    formula = entry.formula
    conditional = formula.condition not in (sp.true, sp.false)
    yield wrapped(_title(formula) + (f", if {display.text(formula.condition)}" if conditional else ""), 2)
    if formula.condition != sp.false:
        yield wrapped(f"{formula.label} = {display.text(formula.short)}", 4)
    for place, part in enumerate(entry.parts):
        equation = f"{part.name} = {display.text(part.value)}"
        yield wrapped(equation, 12) if place else wrapped(f"where {equation}", 6)
    yield from (wrapped(remark, 4) for remark in entry.remarks)


def _latex_lines(entry: _Entry) -> Iterator[str]:
    formula = entry.formula
    if formula.condition != sp.false:
        region = "" if formula.condition == sp.true else rf", \qquad {display.latex(formula.condition)}"
        yield f"{formula.label.tex} = {display.latex(formula.short)}{region}"
    yield from (f"{part.name.tex} = {display.latex(part.value)}" for part in entry.parts)
