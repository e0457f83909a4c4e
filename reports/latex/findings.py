"""One finding: the claim as printed, its witness, its correction and how it was checked."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import sympy as sp

from lawsmith.derivations import latex_reader as reader
from lawsmith.derivations.catalogue import SOURCES
from lawsmith.derivations.claims import AnyReading, Claim, Compound, Proof, Statement
from lawsmith.derivations.claims.statements import Equation, Identifiable, Inequality, Ordering, Shape
from lawsmith.derivations.laws.symbols import RESERVED, Param
from lawsmith.derivations.printing.display import latex
from lawsmith.reports.latex.breaking import LINE, inline, width_of
from lawsmith.reports.latex.document import Document, Fragment
from lawsmith.reports.latex.escaping import BLANK, Tex, escaped, filled
from lawsmith.reports.latex.formulas import abbreviated, condition, equation, with_short_integrals
from lawsmith.reports.latex.grids import table_of
from lawsmith.reports.latex.prose import Wording, listed, sentence, side_by_side
from lawsmith.reports.views.audits import Finding
from lawsmith.verification.reference.features import parts
from lawsmith.verification.verdicts import Verdict, Witness

#: Of the parts or readings of a compound claim, this many are printed.
_MOST_PARTS = 3
#: A true side wider than this is left to the claim's title.
_WIDEST_SUBJECT = 0.9 * LINE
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
            yield from leaves(part, own, f"{label}, " * bool(label) + f"{kind} “{part.id}”")


def wording_of(finding: Finding) -> Wording:
    """Knows every symbol that the verdict may speak of."""
    symbols = {*finding.claim.model.params}
    for _, claim, _ in leaves(finding.claim, finding.verdict):
        sides = [value for value in vars(claim).values() if isinstance(value, sp.Basic)]
        symbols |= {node for node in parts(sp.Tuple(*sides), ()) if isinstance(node, Param)}
        models = (claim.model, *(row.model for row in getattr(claim, "rows", ())))
        links = (link for row in getattr(claim, "rows", ()) for link in row.links.values())
        symbols |= {symbol for link in links for symbol in link.atoms(Param)}
        symbols |= {symbol for model in models for symbol in model.params}
    own = finding.claim.model.params
    return Wording(
        [*RESERVED[:5], *sorted(symbols, key=lambda symbol: (symbol in own, symbol.name, symbol.tex))]
    )


def reason_of(verdict: Verdict, words: Wording) -> Tex:
    regions = (part.region for part in (verdict, *verdict.parts))
    return words(sentence(verdict.reason), {region.sympy: region.latex for region in regions if region})


def witness_of(witness: Witness, words: Wording) -> dict[str, Tex]:
    claimed, true = side_by_side(witness.claimed, witness.true)
    return {"point": words.point(witness.point), "claimed": words(claimed), "true": words(true)}


def grids(document: Document, finding: Finding, name: str, words: Wording) -> list[Fragment]:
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

    return list(found(finding.claim, finding.verdict, name))


def written(
    document: Document,
    finding: Finding,
    name: str,
    label: Tex,
    names: Mapping[str, Tex],
    figures: list[Fragment],
    words: Wording,
) -> Tex:
    """`names` gives the way to refer to each other claim."""
    claim, verdict = finding.claim, finding.verdict
    found = list(leaves(claim, verdict))
    shown = [
        replace(printed, label=own_words(finding, part, words), verdict=own.verdict)
        for part, leaf, own in found[:_MOST_PARTS]
        if (printed := _printed(document, leaf, titled=bool(claim.title)))
    ]
    first = found[0][1]
    left, end = _subject(first), " = 0" * isinstance(first, Equation)
    # A true side that has no short name is itself what is derived.
    plain = isinstance(first, Claim) and left and abbreviated(first.lhs, first.model) == first.lhs
    named = ["correction"] if plain else ["correction", "derived"]
    right = {
        key: formula and equation(document, left * (key in named) + formula.latex + end, taken=_taken(first))
        for key, formula in (("correction", verdict.correction), ("derived", verdict.derived))
    }
    return document.rendered(
        "finding",
        claim=claim,
        verdict=verdict,
        name=name,
        label=label,
        title=own_words(finding, claim.title, words),
        reason=reason_of(verdict, words),
        method=words(verdict.method),
        printed=shown,
        more=max(len(found) - _MOST_PARTS, 0) if shown else 0,
        reading=own_words(finding, sentence(claim.reading), words),
        conventions=[words(sentence(note)) for each in finding.read for note in each.notes],
        region=verdict.region and inline(verdict.region.latex),
        residual=isinstance(first, Equation),
        witness=verdict.witness and witness_of(verdict.witness, words),
        edit=verdict.edit and words(sentence(verdict.edit)),
        inherits=verdict.inherits and names.get(verdict.inherits, verdict.inherits),
        tables=grids(document, finding, name, words),
        figures=figures,
        **right,
    )


def own_words(finding: Finding, text: str, words: Wording) -> Tex:
    """The notes on the built-in works spell their Greek letters; a user's are left as they are."""
    return words(text) if finding.target in SOURCES else escaped(text)


def _taken(claim: Statement) -> str:
    return "FH" + " ".join(symbol.tex for symbol in claim.model.params)


def _subject(claim: Statement) -> str:
    """The true side with its equals sign, if it has a short form."""
    if isinstance(claim, Claim) and not isinstance(claim.lhs, str):
        short = abbreviated(claim.lhs, claim.model)
        if len(parts(short, ())) < 50 and width_of(shown := latex(short)) <= _WIDEST_SUBJECT:
            return f"{shown} = "
    return ""


def _printed(document: Document, claim: Statement, titled: bool) -> Printed | None:
    try:
        claim = reader.resolved(claim)
    except reader.Unreadable as error:
        source = error.text if len(error.text) <= _LONGEST_SOURCE else f"{error.text[:_LONGEST_SOURCE]} …"
        return Printed(words=filled(r"{\raggedright\texttt{@}\par}", source))
    words, sources = BLANK, []
    if isinstance(claim, Claim):
        left = _subject(claim) or ("" if titled else f"{latex(abbreviated(claim.lhs, claim.model))} = ")
        sources = [left + latex(with_short_integrals(claim.rhs, claim.model))]
    elif isinstance(claim, Proof):
        sources = [" = ".join(map(latex, [abbreviated(claim.steps[0], claim.model), *claim.steps[1:]]))]
    elif isinstance(claim, Equation):
        words, sources = (
            filled("an equation for @,", inline(latex(claim.unknown))),
            [f"{latex(claim.printed)} = 0"],
        )
    elif isinstance(claim, Inequality):
        sides = (latex(abbreviated(side, claim.model)) for side in (claim.smaller, claim.larger))
        words, sources = (
            Tex("at some point," * claim.somewhere),
            [(" < " if claim.somewhere else r" \leq ").join(sides)],
        )
    elif isinstance(claim, Shape):
        how = ("is always", listed(claim.shapes, "or")) if claim.always else ("can be", listed(claim.shapes))
        words = filled("the @ @ @.", claim.of.replace("pdf", "density"), *how)
    elif isinstance(claim, Ordering):
        words = filled(
            "@ is smaller than @ in the @ order.", claim.model.name, claim.larger.name, claim.order
        )
    elif isinstance(claim, Identifiable):
        words = Tex("different parameter values give different distributions.")
    else:
        return None
    displays = tuple(equation(document, source, taken=_taken(claim)) for source in sources)
    return Printed(words=words, displays=displays, condition=condition(getattr(claim, "where", sp.true)))
