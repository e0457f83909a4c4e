"""A model's chapter: definition, derived properties, shapes, tables of values and estimation."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from string import ascii_lowercase
from typing import get_args

import sympy as sp

from lawsmith.common.messages import kinds
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.named_parts import Name
from lawsmith.derivations.laws.supports import cases_of
from lawsmith.derivations.laws.symbols import Expr, G, Param, exact
from lawsmith.derivations.printing.display import latex
from lawsmith.derivations.printing.letters import lettered, of_function, relettered
from lawsmith.derivations.properties import Formula
from lawsmith.derivations.properties.likelihood import OVER_THE_SAMPLE
from lawsmith.derivations.properties.shapes import Curve, Example, curve_name
from lawsmith.derivations.tails import Existence
from lawsmith.reports.figures.shapes import shape_chart
from lawsmith.reports.latex.breaking import inline
from lawsmith.reports.latex.chapters import LEVELS, ORDERS, Chapter
from lawsmith.reports.latex.document import Document, Fragment
from lawsmith.reports.latex.escaping import BLANK, Tex, filled, joined
from lawsmith.reports.latex.formulas import condition, equation
from lawsmith.reports.latex.prose import listed, number, shortest
from lawsmith.reports.latex.tables import Tabular
from lawsmith.reports.latex.wording import Wording
from lawsmith.reports.views.derived import checks_made, ranges_of_orders, with_fresh_parts

#: Formulas with these names come in families, of which only the first is introduced.
_FAMILIES = {"score": "The score has the components", "hessian": "The Hessian has the entries"}
#: In print a sum stands for `total()`, so the note on the likelihood opens with this.
_INSIDE_A_SUM = Tex("Inside a sum each named part is taken at $x_i$")


@dataclass(frozen=True)
class Entry:
    """A derived formula. `lead` is empty if it continues a family, `display` if it does not exist."""

    lead: Tex
    condition: Tex
    display: Tex
    note: Tex


def definition(document: Document, model: Model, alone: bool = False) -> Fragment:
    """With `alone`, no chapter follows, so the heading is the model's name."""
    with lettered(model.params):
        return _definition(document, model, alone)


def _definition(document: Document, model: Model, alone: bool) -> Fragment:
    root, words = model.root, Wording(model.params)
    given = {"hazard": "sf", "pmf": "pdf"}.get(root.given, root.given)
    F = of_function("F")
    below, density = ("G", of_function("g")) if model.stack else (F, of_function("f"))
    density = of_function("p") if model.is_discrete and not model.stack else density
    left = {"cdf": f"{below}(x)", "sf": f"1 - {below}(x)", "pdf": f"{density}(x)"}[given]
    taken = "GFH" + " ".join(p.tex for p in model.params)
    baseline = equation(document, f"{left} = {latex(getattr(root, given))}", taken=taken)
    steps = []
    for place, step in enumerate(model.stack, start=1):
        before = "G(x)" if place == 1 else f"G_{place - 1}(x)"
        after = f"{F}(x)" if place == len(model.stack) else f"G_{place}(x)"
        cdf = latex(step.cdf.xreplace({G: Name("G", before)}))
        steps.append((step.name, equation(document, f"{after} = {cdf}", taken=taken)))
    rows = [
        [name, listed(inline(f"{model[key].tex} = {latex(exact(v, name))}") for key, v in values.items())]
        for name, values in model.submodels.items()
    ]
    table = Tabular(filled("Sub-models of @.", model.name), ["Sub-model", "Restriction"], rows, "ll")
    return _section(
        document,
        model,
        "definition",
        alone=alone,
        support=_support(model),
        domains=listed(_domain(p) for p in model.params),
        relettered=listed(
            filled(r"\texttt{@} is written @", p.name, inline(p.tex)) for p in relettered(model.params)
        ),
        baseline_name=root.name,
        baseline=baseline,
        steps=steps,
        words=words,
        submodels=rows and not alone and document.table(f"{model.name}-submodels", table),
    )


def _section(document: Document, model: Model, template: str, /, **context: object) -> Fragment:
    return document.section(f"{model.name}-{template}", template, model=model, **context)


def _support(model: Model) -> Tex:
    if not model.is_discrete:
        cases = [(when, _between(low, "x", high)) for when, (low, high) in cases_of(model.support)]
        return listed(
            (filled("@ if @", ends, condition(when)) if cases[1:] else ends for when, ends in cases), "and"
        )
    low, high = model.support
    first = "" if low == -sp.oo else f"{latex(low)}, {latex(low + 1)}, "
    last = "" if high == sp.oo else f", {latex(high)}"
    return inline(rf"x = {first}\ldots{last}" if first or last else r"x \in \mathbb{Z}")


def _between(low: Expr, tex: str, high: Expr) -> Tex:
    if high == sp.oo:
        return inline(rf"{tex} \in \mathbb{{R}}" if low == -sp.oo else f"{tex} > {latex(low)}")
    return inline(f"{tex} < {latex(high)}" if low == -sp.oo else f"{latex(low)} < {tex} < {latex(high)}")


def _domain(symbol: Param) -> Tex:
    return joined(
        [_between(symbol.bounds[0], symbol.tex, symbol.bounds[1]), " (whole)" if symbol.integer else ""]
    )


def chapter(document: Document, found: Chapter) -> Fragment:
    with found.derived.derivation.lettered():
        return _chapter(document, found)


def _chapter(document: Document, found: Chapter) -> Fragment:
    derivation = found.derived.derivation
    model = derivation.model
    formulas = derivation.formulas.values()
    names = (name for f in formulas for name in (f.label, *(part.name for part in f.parts)))
    taken = " ".join({name.tex for name in names} | {p.tex for p in model.params})
    arguments = {s for f in formulas for s in (*f.arguments, *f.short.atoms(Param)) if s.is_Symbol}
    words = Wording([*arguments, *model.params])
    labels = {f.name: document.label("eq", f"{model.name}-{f.name}") for f in formulas}
    parts = [definition(document, model)]
    for heading, members in derivation.sections.items():
        figure = None
        if found.series and found.series[0].name in (member.name for member in members):
            formula, drawn = found.series
            caption = filled(
                r"Partial sums of the series (\ref{@})@, with every infinite sum cut at the index $N$,"
                " against the value from the definition, at @.",
                labels[formula.name],
                " for the mean" if formula.name == "moment" else "",
                words.point(drawn.point),
            )
            figure = document.figure(f"{model.name}-partial-sums", drawn.chart, caption)
        if members:
            entries = list(_entries(document, members, words, labels, taken))
            context = {"model": model, "heading": heading, "entries": entries, "figure": figure}
            parts.append(document.section(f"{model.name}-{heading}", "properties", **context))
    # The likelihood comes last, after what describes the law itself.
    parts[2:2] = [_shapes(document, found, words)]
    parts[-1:-1] = [_tails(document, found, words), _values(document, found, words)]
    answer = found.derived.identifiability
    context = {"identifiable": answer.identifiable, "reason": words.sentence(answer.reason)}
    parts.append(_section(document, model, "identifiability", **context))
    preface = {
        "orders": listed(map(condition, ranges_of_orders(derivation))),
        "checks": words(checks_made(derivation)),
    }
    return document.section(model.name, "chapter", model=model, parts=parts, **preface)


def _entries(
    document: Document, formulas: Sequence[Formula], words: Wording, labels: Mapping[str, Tex], taken: str
) -> Iterator[Entry]:
    family = ""
    for formula, fresh in with_fresh_parts(formulas, {}):
        before, family = family, formula.name.partition("[")[0]
        continues = family in _FAMILIES and family == before
        lead = BLANK if continues else words(_FAMILIES.get(family, formula.title))
        opening = _INSIDE_A_SUM if OVER_THE_SAMPLE in kinds(formula.note) else BLANK
        note = joined([opening, words(formula.note, without=OVER_THE_SAMPLE)])
        if formula.condition == sp.false:
            yield Entry(lead, BLANK, BLANK, note)
            continue
        where = [f"{part.name.tex} = {latex(part.value)}" for part in reversed(fresh)]
        source = _tidied(f"{formula.label.tex} = {latex(formula.short)}")
        display = equation(document, source, where, taken, labels[formula.name])
        yield Entry(lead, condition(formula.condition), display, note)


def _tidied(source: str) -> str:
    source = re.sub(r"\\partial (\S+) \\, \\partial \1\}", r"\\partial {\1}^2}", source)
    return re.sub(r"\(\\frac\{(\d+)\}\{(\d+)\}\)", r"(\1/\2)", source)


def _shapes(document: Document, found: Chapter, words: Wording) -> Fragment:
    model, curves = found.derived.derivation.model, []
    for of, examples in (found.derived.shapes or dict.fromkeys(get_args(Curve), ())).items():
        distinct = [
            e for i, e in enumerate(examples) if e.point not in (other.point for other in examples[:i])
        ]
        # Where no shape is established, the curve is drawn at the tabulated points.
        distinct, name = (
            distinct or [Example("", dict(c.point)) for c in found.columns],
            curve_name(model, of),
        )
        chart = shape_chart(found.law, of, distinct)
        cases = (
            joined(
                [f"({letter}) {e.shape}".strip(), filled(" at @", words.point(e.point)) if e.point else ""]
            )
            for letter, e in zip(ascii_lowercase, distinct, strict=False)
        )
        caption = filled("The @ of @: @.", name, model.name, joined(cases, "; "))
        figure = document.figure(f"{model.name}-{name}", chart, caption)
        curves.append((name, listed((example.shape for example in examples), "or"), figure))
    return _section(document, model, "shapes", curves=curves)


def _finiteness(existence: Existence) -> Tex:
    if sp.true in (existence.finite, existence.infinite):
        return Tex("always" if existence.finite == sp.true else "never")
    if existence.complete:
        return filled("exactly if @", condition(existence.finite))
    known = (("if @", existence.finite), ("not if @", existence.infinite))
    cases = [filled(pattern, condition(stated)) for pattern, stated in known if stated != sp.false]
    return joined([*cases, "otherwise not known" if cases else "not known"], "; ")


def _tails(document: Document, found: Chapter, words: Wording) -> Fragment:
    derivation = found.derived.derivation
    model = derivation.model
    tails, letter = [], "p" if model.is_discrete else "f"
    for tail in derivation.tails:
        order = "" if tail.order == 1 else rf" \cdot {latex(tail.order)}"
        display = equation(document, rf"{of_function(letter)}(x) \sim \mathrm{{const}}{order}")
        tails.append((inline(rf"x \to {latex(tail.end)}"), condition(tail.condition), display))
    rows = [[words(t), _finiteness(e)] for t, e in derivation.existence.items()]
    table = Tabular(
        filled("Which integrals of @ are finite.", model.name), ["Quantity", "Finite"], rows, "ll"
    )
    existence = document.table(f"{model.name}-existence", table)
    return _section(document, model, "tails", tails=tails, existence=existence)


def _values(document: Document, found: Chapter, words: Wording) -> Fragment:
    model, columns = found.derived.derivation.model, found.columns
    header = ["", *(f"Set {place}" for place in range(1, len(columns) + 1))]
    head = [[inline(p.tex), *(shortest(c.point[p.name]) for c in columns)] for p in model.params]

    def table(what: str, rows: Mapping[str, Sequence[float]], notes: Sequence[str] = ()) -> Fragment:
        body = [[name, *(number(value, 5) for value in values)] for name, values in rows.items()]
        caption = filled("@ of @.", what, model.name)
        made = Tabular(caption, header, head + body, "l" + "r" * len(columns), notes, {len(head)})
        return document.table(f"{model.name}-{what}", made)

    quantiles: dict[str, Sequence[float]] = {
        Tex(f"${of_function('Q')}({level})$"): [c.quantiles[i] for c in columns]
        for i, level in enumerate(LEVELS)
    }
    moments: dict[str, Sequence[float]] = {
        Tex("$E(X)$" if order == 1 else f"$E(X^{order})$"): [c.moments[i] for c in columns]
        for i, order in enumerate(ORDERS)
    }
    for name in ("variance", "skewness", "kurtosis"):
        moments[name.title()] = [getattr(c, name) for c in columns]
    missing = any(math.isnan(value) for values in moments.values() for value in values)
    notes = ["A dash stands for a value that does not exist or could not be computed."] if missing else []
    tables = {"quantiles": table("Quantiles", quantiles), "moments": table("Moments", moments, notes)}
    return _section(document, model, "values", **tables)
