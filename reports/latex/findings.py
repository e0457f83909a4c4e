"""One finding: the claim as printed, its witness, its correction and how it was checked."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from lawsmith.common.messages import Message, joined
from lawsmith.derivations import latex_reader as reader
from lawsmith.derivations.claims import AnyReading, Claim, Compound, Proof, Statement
from lawsmith.derivations.claims.statements import Equation, Identifiable, Inequality, Ordering, Shape
from lawsmith.derivations.laws.symbols import Expr, Param
from lawsmith.derivations.printing.display import latex
from lawsmith.derivations.properties.shapes import CURVES
from lawsmith.reports.latex.breaking import LINE, inline, width_of
from lawsmith.reports.latex.document import Document, Fragment
from lawsmith.reports.latex.escaping import BLANK, Tex, filled
from lawsmith.reports.latex.formulas import abbreviated, condition, equation, with_short_integrals
from lawsmith.reports.latex.grids import table_of
from lawsmith.reports.latex.prose import listed, side_by_side
from lawsmith.reports.latex.wording import Wording, stopped
from lawsmith.reports.views.audits import Finding
from lawsmith.verification.reference.features import parts
from lawsmith.verification.verdicts import FormulaText, Verdict, Witness

#: Of the parts or readings of a compound claim, this many are printed.
_MOST_PARTS = 3
#: A true side wider than this, or with this many parts, is left to the claim's title.
_WIDEST_SUBJECT, _LARGEST_SUBJECT = 0.9 * LINE, 50
#: Characters of unreadable LaTeX that are quoted.
_LONGEST_SOURCE = 1500


@dataclass(frozen=True)
class Printed:
    """A claim, or one part or reading of it, as the source has it: in `words`, in `displays`, or both."""

    label: Tex = BLANK
    verdict: str = ""
    words: Tex = BLANK
    displays: tuple[Tex, ...] = ()
    condition: Tex = BLANK


def leaves(claim: Statement, verdict: Verdict, label: str = "") -> Iterator[tuple[str, Statement, Verdict]]:
    """The simple claims on which the verdict rests, first the one that gave its witness."""
    if not (isinstance(claim, Compound) and verdict.parts):
        yield label, claim, verdict
        return
    pairs = sorted(
        zip(claim.parts, verdict.parts, strict=False), key=lambda p: p[1].verdict != verdict.verdict
    )
    kind = "reading" if isinstance(claim, AnyReading) else "part"
    for part, own in pairs:
        if kind == "reading" or verdict.holds or not own.holds:
            step = Message("{what} “{id}”", what=kind, id=part.id)
            yield from leaves(part, own, joined([label, step], ", ") if label else step)


def wording_of(finding: Finding, respelt: Iterable[Expr] = ()) -> Wording:
    """Knows every symbol that the verdict may speak of. Those of `respelt` come before any of their name."""
    symbols = {*finding.claim.model.params}
    for _, claim, _ in leaves(finding.claim, finding.verdict):
        sides = [value for value in vars(claim).values() if isinstance(value, sp.Basic)]
        symbols |= {node for node in parts(sp.Tuple(*sides), ()) if isinstance(node, Param)}
        models = (claim.model, *(row.model for row in getattr(claim, "rows", ())))
        links = (link for row in getattr(claim, "rows", ()) for link in row.links.values())
        symbols |= {symbol for link in links for symbol in link.atoms(Param)}
        symbols |= {symbol for model in models for symbol in model.params}
    own = finding.claim.model.params
    return Wording([*sorted(symbols, key=lambda symbol: (symbol in own, symbol.name, symbol.tex)), *respelt])


def witness_of(witness: Witness, words: Wording) -> dict[str, Tex]:
    claimed, true = side_by_side(witness.claimed, witness.true)
    return {"point": words.point(witness.point), "claimed": words.value(claimed), "true": words.value(true)}


def grids(document: Document, finding: Finding, words: Wording) -> list[Fragment]:
    """The recomputed tables: every part's, but of several readings only the best one's."""

    def found(claim: Statement, verdict: Verdict, label: str) -> Iterator[Fragment]:
        if isinstance(claim, Compound) and not isinstance(claim, AnyReading) and verdict.parts:
            for part, own in zip(claim.parts, verdict.parts, strict=False):
                yield from found(part, own, f"{label}, {part.id}")
        elif isinstance(claim, AnyReading) and verdict.parts:
            place = [part.verdict for part in verdict.parts].index(verdict.verdict)
            yield from found(claim.parts[place], verdict.parts[place], label)
        elif verdict.table and verdict.table.rows:
            caption = filled("Printed and recomputed values (@).", label)
            yield document.table(f"recomputed-{label}", table_of(verdict.table, caption, words))

    return list(found(finding.claim, finding.verdict, finding.name))


def written(
    document: Document, finding: Finding, label: Tex, names: Mapping[str, Tex], figures: list[Fragment]
) -> Tex:
    """`names` gives the way to refer to each other claim."""
    claim, verdict, words = finding.claim, finding.verdict, wording_of(finding)
    found = list(leaves(claim, verdict))
    shown = [
        replace(printed, label=words(part), verdict=own.verdict)
        for part, leaf, own in found[:_MOST_PARTS]
        if (printed := as_printed(document, leaf, titled=bool(claim.title)))
    ]
    first = found[0][1]
    left, end = true_side(first), " = 0" if isinstance(first, Equation) else ""
    # A true side that has no short name is itself what is derived.
    plain = isinstance(first, Claim) and left and abbreviated(first.lhs, first.model) == first.lhs

    def display(formula: FormulaText | None, start: str) -> Tex | None:
        return equation(document, start + formula.latex + end, taken=_taken(first)) if formula else None

    return document.rendered(
        "finding",
        claim=claim,
        verdict=verdict,
        name=finding.name,
        label=label,
        title=words(claim.title),
        reason=words.sentence(verdict.reason),
        method=words.statistic(verdict.method),
        printed=shown,
        more=max(len(found) - _MOST_PARTS, 0) if shown else 0,
        reading=stopped(words(claim.reading)),
        repair=stopped(words(verdict.repair or "")),
        conventions=[words.sentence(note) for each in finding.read for note in each.notes],
        region=verdict.region and inline(verdict.region.latex),
        residual=isinstance(first, Equation),
        witness=verdict.witness and witness_of(verdict.witness, words),
        edit=verdict.edit and words.sentence(verdict.edit),
        inherits=verdict.inherits and names.get(verdict.inherits, verdict.inherits),
        tables=grids(document, finding, words),
        figures=figures,
        correction=display(verdict.correction, left),
        derived=display(verdict.derived, "" if plain else left),
    )


def _taken(claim: Statement) -> str:
    return "FH" + " ".join(symbol.tex for symbol in claim.model.params)


def true_side(claim: Statement) -> str:
    """The true side with its equals sign, if it has a short form."""
    if isinstance(claim, Claim) and not isinstance(claim.lhs, str):
        short = abbreviated(claim.lhs, claim.model)
        if len(parts(short, ())) < _LARGEST_SUBJECT and width_of(shown := latex(short)) <= _WIDEST_SUBJECT:
            return f"{shown} = "
    return ""


def as_printed(
    document: Document, claim: Statement, titled: bool, spelt: Callable[[str], str] = str
) -> Printed | None:
    """`spelt` rewrites our LaTeX in other letters."""
    try:
        claim = reader.resolved(claim)
    except reader.Unreadable as error:
        source = error.text if len(error.text) <= _LONGEST_SOURCE else f"{error.text[:_LONGEST_SOURCE]} …"
        return Printed(words=filled(r"{\raggedright\texttt{@}\par}", source))
    words, sources = BLANK, []
    if isinstance(claim, Claim):
        left = true_side(claim) or ("" if titled else f"{latex(abbreviated(claim.lhs, claim.model))} = ")
        sources = [left + latex(with_short_integrals(claim.rhs, claim.model))]
    elif isinstance(claim, Proof):
        sources = [" = ".join(map(latex, [abbreviated(claim.steps[0], claim.model), *claim.steps[1:]]))]
    elif isinstance(claim, Equation):
        words = filled("an equation for @,", inline(spelt(latex(claim.unknown))))
        sources = [f"{latex(claim.printed)} = 0"]
    elif isinstance(claim, Inequality):
        sides = (latex(abbreviated(side, claim.model)) for side in (claim.smaller, claim.larger))
        words, sign = (Tex("at some point,"), " < ") if claim.somewhere else (BLANK, r" \leq ")
        sources = [sign.join(sides)]
    elif isinstance(claim, Shape):
        how = ("is always", listed(claim.shapes, "or")) if claim.always else ("can be", listed(claim.shapes))
        words = filled("the @ @ @.", CURVES[claim.of], *how)
    elif isinstance(claim, Ordering):
        words = filled(
            "@ is smaller than @ in the @ order.", claim.model.name, claim.larger.name, claim.order
        )
    elif isinstance(claim, Identifiable):
        words = Tex("different parameter values give different distributions.")
    else:
        return None
    displays = tuple(equation(document, spelt(source), taken=_taken(claim)) for source in sources)
    where = getattr(claim, "where", sp.true)
    return Printed(words=words, displays=displays, condition=condition(where, spelt))


def methods_of(verdicts: Sequence[Verdict]) -> set[str]:
    return {method for verdict in verdicts for method in (verdict.method, *methods_of(verdict.parts))}
