"""A law as one formula would define it: its form, parameters, domains and support."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice, pairwise

import sympy as sp
from sympy.core.function import AppliedUndef

from lawsmith.common.errors import InputError
from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.laws.antiderivatives import BRIEF, antiderivative
from lawsmith.derivations.laws.calculus import differentiate, joined_powers
from lawsmith.derivations.laws.symbols import Expr, G, Param, g, x
from lawsmith.derivations.manuscript.choices import Choices, read_safely
from lawsmith.derivations.manuscript.domains import Attempt, Ends, StatedLaw, attempts
from lawsmith.derivations.manuscript.known_laws import ANY_LAW, SERIES_NOTE, Knowledge
from lawsmith.derivations.manuscript.law_labels import LawLabel
from lawsmith.derivations.manuscript.law_terms import NeedsBaseline, NeedsLaw
from lawsmith.derivations.manuscript.letters import symbol_name
from lawsmith.derivations.manuscript.meanings import ManuscriptParser
from lawsmith.derivations.manuscript.ranges import Interval, Ranges, interval, plain_symbol
from lawsmith.derivations.manuscript.records import Form, FoundLaw
from lawsmith.derivations.manuscript.relations import Relation
from lawsmith.derivations.manuscript.validity import is_distribution
from lawsmith.derivations.manuscript.words import folded
from lawsmith.derivations.numerics.balls import NoClosedForm

#: No law of this field has more parameters.
MOST_PARAMETERS = 9
#: So many sides are tried, so many readings of each, and so many domains and supports in so many seconds.
_SIDES, _READINGS, _ATTEMPTS, _SECONDS = 4, 6, 60, 2.0
_DISCRETE = re.compile(
    r"\bp\.?m\.?f|mass function|discret|\bcounts?\b|funcao de probab|funcion de (masa|probab)"
)


@dataclass(frozen=True)
class Draft:
    relation: Relation
    label: LawLabel
    #: It has no name yet. If it is not `valid`, it is only what the text states.
    law: FoundLaw
    #: The formula as printed. A family's density is in G and g.
    printed: Expr
    form: Form
    baseline_letter: str
    excluded: Expr
    valid: bool = False

    @property
    def names(self) -> set[str]:
        return {symbol.name for symbol in self.law.params}

    @property
    def function(self) -> str:
        """The name of the law's attribute that it gives."""
        return "pdf" if self.form == "pmf" else self.form


def draft(relation: Relation, label: LawLabel, knowledge: Knowledge, ranges: Ranges) -> Draft | None:
    """The law that a side of the relation defines, if one does; else what the likeliest side states."""
    first, head = None, relation.sides[0].spelt.split("(")[0]
    sides = [s for s in relation.sides[1:] if s.sign == "=" and s.tokens and s.spelt.split("(")[0] != head]
    for side in sorted(sides[:_SIDES], key=lambda side: r"\int" in side.spelt or r"\sum" in side.spelt):
        for choices in islice(Choices.in_turn(), _READINGS):
            parser = ManuscriptParser(knowledge, relation, ANY_LAW, choices, defining=True)
            parser.declare_variable(label.variable)
            for key in label.arguments if len(label.arguments) > 1 else ():
                if not key.startswith(r"\mathbf"):
                    parser.declare(key, plain_symbol(symbol_name(key)))
            try:
                formula, _ = read_safely(partial(parser.side, side.tokens))
                found = None if formula is None else within(_SECONDS, _draft, formula, parser, label, ranges)
            except (NeedsBaseline, NeedsLaw):
                continue
            except OutOfTime:
                return first
            knowledge.abbreviations.used.update(parser.used if found else ())
            if found and found.valid:
                return found
            first = first or found
    return first


def _draft(formula: Expr, parser: ManuscriptParser, label: LawLabel, ranges: Ranges) -> Draft | None:
    earlier = {s.name: s for s in formula.free_symbols if isinstance(s, Param)}
    formula, cases = _inside_support(formula.xreplace({s: plain_symbol(name) for name, s in earlier.items()}))
    formula, label = _without_integral(formula, label)
    names = {s.name for s in formula.free_symbols - {x, G, g}}
    if formula in (G, 1 - G, g) or formula.has(x) == formula.has(G, g):
        return None
    if len(names) > MOST_PARAMETERS or formula.atoms(AppliedUndef):
        return None
    relation, listed = parser.relation, [*map(symbol_name, label.arguments)]
    beside = [*cases, *(each.condition for each in ranges.beside(relation))]
    reach = _reach(label.variable, beside, None if formula.has(G, g) else {*names, *listed})
    names |= set() if formula.has(G, g) else reach.names
    keys = {symbol_name(key): key for key in parser.letters}
    for law in reversed(parser.knowledge.laws[-8:]):
        earlier = {**law.params, **earlier}
    ordered = sorted(names, key=[*listed, *keys, *sorted(names)].index)
    said = {name: _said_of(name, relation, ranges, name in earlier, cases) for name in ordered}
    bounds = {name: interval(name, conditions) for name, conditions in said.items()}
    stated = StatedLaw(formula, _forms(formula, label, relation, reach), reach, bounds, keys, earlier)
    loops = [node for node in formula.atoms(sp.Sum) if node.has(sp.oo)] + [*formula.atoms(sp.Integral)]
    first = None
    for attempt in islice(attempts(stated), 1 if any(node.has(x, G) for node in loops) else _ATTEMPTS):
        made = _made(attempt, stated, said, parser, label)
        if _is_valid(made.law):
            return replace(made, valid=True, law=_with_cdf(made.law))
        first = first or made
    return first


def _without_integral(formula: Expr, label: LawLabel) -> tuple[Expr, LawLabel]:
    """An integral up to the point gives the density."""
    if label.forms[0] in ("cdf", "sf") and formula.has(sp.Integral) and formula.has(x):
        slope = differentiate(formula, x) * (1 if label.forms[0] == "cdf" else -1)
        if not slope.has(sp.Integral):
            return joined_powers(slope), replace(label, forms=("pdf",))
    return formula, label


def _reach(variable: str, conditions: Sequence[Expr], names: set[str] | None) -> Interval:
    """The variable's range, unless its ends hold other letters than `names`."""
    name = symbol_name(variable)
    reach = interval(name, [each.xreplace({x: plain_symbol(name)}) for each in conditions])
    return reach if names is None or reach.names <= names else Interval(whole=reach.whole)


def _said_of(
    name: str, relation: Relation, ranges: Ranges, is_known: bool, cases: Sequence[Expr]
) -> list[Expr]:
    """A range in a later sentence may be that of a special case, so an earlier law's letter keeps its own."""
    around, found = relation.around, []
    for stated in ranges.of_letter(name, relation):
        there = stated.relation
        is_near = there.around.section == around.section or abs(there.index - relation.index) < 15
        if is_near and (not is_known or there.around.sentence == around.sentence):
            found.append(stated.condition)
    # Of the knots a < b, only the later letter is bounded by the other.
    orders = [part for part in reversed(cases) if isinstance(part, sp.Lt | sp.Le | sp.Gt | sp.Ge)]
    orders = [part for part in orders if not part.has(x)]
    bounded = [o for o in orders if name in map(str, o.gts.free_symbols or o.lts.free_symbols)]
    return [*bounded, *found]


def _forms(formula: Expr, label: LawLabel, relation: Relation, reach: Interval) -> list[Form]:
    """A density may be a mass function."""
    said = folded(f"{relation.around.before} {' '.join(relation.around.headings[-1:])}")
    is_counted = any(node.has(x) for node in formula.atoms(sp.factorial, sp.binomial))
    either: list[Form] = (
        ["pmf", "pdf"] if reach.whole or is_counted or _DISCRETE.search(said) else ["pdf", "pmf"]
    )
    either = either[:1] if reach.whole else either
    return [form for given in label.forms for form in (either if given == "pdf" else [given])]


def _made(
    attempt: Attempt,
    stated: StatedLaw,
    said: Mapping[str, list[Expr]],
    parser: ManuscriptParser,
    label: LawLabel,
) -> Draft:
    values = {plain_symbol(symbol.name): symbol for symbol in attempt.params}
    printed, ends = stated.formula.xreplace(values), attempt.support
    support = (ends[0].xreplace(values), ends[1].xreplace(values)) if ends else None
    form, formula = attempt.form, printed
    if stated.reach.whole and support and form in ("cdf", "sf"):
        form, formula = "pmf", _mass(form, printed, support)
    assumed = (*attempt.assumed, *[SERIES_NOTE] * (SERIES_NOTE in parser.notes))
    law = FoundLaw(
        "law", parser.relation.sides[0].at, attempt.params, support, form, formula, assumed=assumed
    )
    parts = (part for conditions in said.values() for each in conditions for part in sp.And.make_args(each))
    unequal = [part for part in parts if isinstance(part, sp.Ne) and part.free_symbols <= values.keys()]
    excluded = sp.And(*(part.xreplace(values) for part in unequal))
    return Draft(parser.relation, label, law, printed, attempt.form, parser.baseline_letter, excluded)


def _mass(form: Form, printed: Expr, support: Ends) -> Expr:
    above = 1 - printed if form == "cdf" else printed
    if form == "sf" and printed.xreplace({x: support[0]}) == 1:
        # It is P(X >= x).
        above = above.xreplace({x: x + 1})
    return above.xreplace({x: x - 1}) - above


def _inside_support(formula: Expr) -> tuple[Expr, list[Expr]]:
    """A formula in cases, less those in which it is 0 or 1; and the conditions of what is left."""
    cases = []
    for node in [factor for factor in sp.Mul.make_args(formula) if isinstance(factor, sp.Piecewise)]:
        varying = [pair for pair in node.args if pair.expr not in (0, 1)]
        varying = varying or [pair for pair in node.args if pair.expr == 1]
        if len(varying) == 1:
            formula = formula.xreplace({node: varying[0].expr})
            cases.append(varying[0].cond)
        elif varying and (knots := _knots([interval("x", [pair.cond]) for pair in varying])):
            pieces = [(pair.expr, x <= knot) for pair, knot in zip(varying[:-1], knots[1:], strict=False)]
            formula = formula.xreplace({node: sp.Piecewise(*pieces, (varying[-1].expr, True))})
            cases += [x > knots[0], x < knots[-1], *(low < high for low, high in pairwise(knots))]
    return formula, cases


def _knots(stretches: Sequence[Interval]) -> list[Expr]:
    """The ends of the stretches, if each starts where the one before it ends."""
    first, last = stretches[0].low, stretches[-1].high
    inner = [each.high for each in stretches[:-1]]
    joined = all(after.low in (None, before.high) for before, after in pairwise(stretches))
    if not joined or None in inner:
        return []
    return [sp.S.Zero if first is None else first, *inner, sp.oo if last is None else last]


def _is_valid(law: FoundLaw) -> bool:
    if law.is_family and (law.form in ("hazard", "pmf") or (law.form == "pdf") != law.formula.has(g)):
        return False
    try:
        return is_distribution(str(law.form), law.formula, law.params, law.support)
    except InputError:
        return False
    except NoClosedForm:
        if not any(node.has(sp.oo) for node in law.formula.atoms(sp.Sum) if node.function.has(x, G)):
            with suppress(InputError):
                return _with_cdf(law).subject is not None
        return False


def _with_cdf(law: FoundLaw) -> FoundLaw:
    if not (law.is_family and law.form == "pdf"):
        return law
    cdf = antiderivative(law.formula.xreplace({g: 1, G: x}), sp.S.Zero, x, BRIEF)
    return replace(law, form="cdf", formula=cdf.xreplace({x: G}))
