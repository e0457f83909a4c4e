"""A law as one formula would define it: its form, parameters, domains and support."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations, islice, pairwise

import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.latex_reader.names import as_name
from lawsmith.derivations.latex_reader.tokens import Tokens, spelling
from lawsmith.derivations.laws.antiderivatives import BRIEF, antiderivative
from lawsmith.derivations.laws.calculus import differentiate, joined_powers
from lawsmith.derivations.laws.symbols import Expr, G, Param, g, x
from lawsmith.derivations.manuscript.known_laws import ANY_LAW
from lawsmith.derivations.manuscript.letters import COUNTS, as_label, parameter, symbol_name
from lawsmith.derivations.manuscript.meanings import SERIES_NOTE, Choices, Knowledge, ManuscriptParser, read_safely
from lawsmith.derivations.manuscript.properties import folded, named_in
from lawsmith.derivations.manuscript.ranges import Interval, Ranges, interval, plain_symbol
from lawsmith.derivations.manuscript.records import Form, FoundLaw
from lawsmith.derivations.manuscript.relations import Relation
from lawsmith.derivations.manuscript.validity import is_distribution
from lawsmith.derivations.numerics.balls import NoClosedForm

#: No law of this field has more parameters; and so many domains and supports are tried for one formula.
MOST_PARAMETERS, _MOST_TRIES, _SECONDS = 9, 60, 2.0
_FORMS: dict[str, tuple[Form, ...]] = {
    **dict.fromkeys(("F", "G", "cdf"), ("cdf",)),
    **dict.fromkeys(("f", "g", "pdf", "p", "P", "pmf"), ("pdf",)),
    **dict.fromkeys(("S", "R", r"\bar{F}", r"\bar{G}", r"\bar{H}"), ("sf",)),
    "H": ("cdf",),
    "h": ("hazard", "pdf"),
}
_WORDED: tuple[Form, ...] = ("cdf", "pdf", "sf")
_EVENT = re.compile(r"(?:\\mathbb ?)?Pr?[(\[](?:\\\{)?[A-Z](=|\\le|>) ?([a-z])(?:[;|].*)?[)\]]")
_DISCRETE = re.compile(r"\bp\.?m\.?f|mass function|discret|\bcounts?\b|funcao de probab|funcion de (masa|probab)")
_LINE, _POSITIVE, _UNIT = (-sp.oo, sp.oo), (sp.S.Zero, sp.oo), (sp.S.Zero, sp.S.One)


@dataclass(frozen=True)
class LawLabel:
    """The left side of a formula that may define a law."""

    forms: tuple[Form, ...]
    variable: str
    #: Its capital and its subscript.
    capital: str
    tag: str
    arguments: tuple[str, ...] = ()


@dataclass(frozen=True)
class Draft:
    relation: Relation
    label: LawLabel
    #: It has no name yet. If it is not `valid`, it is only what the text states.
    law: FoundLaw
    valid: bool
    #: The formula as printed. A family's density is in G and g.
    printed: Expr
    form: Form
    baseline_letter: str = ""
    excluded: Expr = sp.true
    support_is_stated: bool = False

    @property
    def names(self) -> set[str]:
        return {symbol.name for symbol in self.law.params}


def law_label(relation: Relation) -> LawLabel | None:
    left = relation.sides[0]
    if relation.kind != "chain" or relation.continues:
        return None
    if event := _EVENT.fullmatch(left.spelt):
        forms: dict[str, Form] = {"=": "pmf", ">": "sf"}
        return LawLabel((forms.get(event[1], "cdf"),), event[2], "F", "")
    label = as_label(left.tokens)
    if label and label.name.head in ("p", "P") and label.tag in ("k", "x", "y", "j") and not label.arguments:
        return LawLabel(("pmf",), label.tag, "P", "") if relation.maths.display else None
    if not (label and label.arguments) or label.name.power or label.name.marks:
        return None
    first, *others = map(as_name, label.arguments)
    if not first or first.power or not re.fullmatch(r"[a-z]", first.stem) or first.sub and first.key[2:] != "{i}":
        return None
    if any("=" in spelling(entry) for entry in label.arguments) or any(other and other.stem in ("x", "y", "t") for other in others) or re.search(r"[:(]", label.tag):
        return None
    said = [each.name for each in named_in(relation.around.near[-240:])]
    kinds = _FORMS.get(label.name.stem, ())
    if label.name.stem not in ("F", "f", "G", "g", "S", "h", "cdf", "pdf", "pmf", r"\bar{F}", r"\bar{G}", r"\bar{H}"):
        # Any other letter needs the words.
        worded = tuple(form for form in _WORDED if said[-1:] == [form] and (kinds or relation.maths.display))
        if label.name.stem == "H" and "cumulative hazard" not in said and any(p.name == "cdf" for p in named_in(relation.around.before)):
            worded = ("cdf",)
        if not (kinds := worded):
            return None
    if label.name.stem == "h" and "pdf" in said and "hazard" not in said:
        kinds = kinds[::-1]
    capital = re.sub(r"\\bar|[{}]", "", label.name.stem).upper()
    listed = tuple(symbol_name(other.key) for other in others if other)
    return LawLabel(kinds, first.key, capital if capital in "GHP" and kinds != _FORMS["h"] else "F", label.tag, listed)


def draft(relation: Relation, label: LawLabel, knowledge: Knowledge, ranges: Ranges) -> Draft | None:
    """The law that a side of the relation defines, if one does; else what the likeliest side states."""
    first = None
    sides = [side for side in relation.sides[1:] if side.sign == "=" and side.tokens[:1] and side.spelt.split("(")[0] != relation.sides[0].spelt.split("(")[0]]
    with suppress(OutOfTime):
        for side in sorted(sides[:4], key=lambda side: r"\int" in side.spelt or r"\sum" in side.spelt):
            for choices in islice(Choices.in_turn(), 6):
                parser = ManuscriptParser(knowledge, relation, ANY_LAW, choices, defining=True)
                parser.declare_variable(label.variable)
                for name in filter(None, map(as_name, _listed(relation))):
                    if not name.stem.startswith(r"\mathbf") and len(label.arguments) > 1:
                        parser.declare_parameter(name.key)
                formula, _ = read_safely(parser.side, side.tokens)
                if formula is not None and (found := within(_SECONDS, _draft, formula, parser, label, ranges)):
                    if found.valid:
                        return found
                    first = first or found
    return first


def _listed(relation: Relation) -> Sequence[Tokens]:
    label = as_label(relation.sides[0].tokens)
    return (label.arguments or ())[1:] if label else ()


def _draft(formula: Expr, parser: ManuscriptParser, label: LawLabel, ranges: Ranges) -> Draft | None:
    relation, is_family = parser.relation, formula.has(G, g)
    keys = {symbol_name(key): key for key in parser.letters}
    earlier = {s.name: s for s in formula.free_symbols if isinstance(s, Param)}
    formula = formula.xreplace({symbol: plain_symbol(name) for name, symbol in earlier.items()})
    formula, cases = _inside_support(formula)
    if label.forms[0] in ("cdf", "sf") and formula.has(sp.Integral) and formula.has(x):
        # An integral up to the point gives the density.
        slope = differentiate(formula, x) * (1 if label.forms[0] == "cdf" else -1)
        if not slope.has(sp.Integral):
            formula, label = joined_powers(slope), replace(label, forms=("pdf",))
    stated = [*cases, *(each.condition for each in ranges.beside(relation))]
    reach = interval(symbol_name(label.variable), [c.xreplace({x: plain_symbol(symbol_name(label.variable))}) for c in stated])
    ends = {s for end in (reach.low, reach.high) if end is not None and not is_family for s in end.free_symbols}
    names = {s.name for s in formula.free_symbols - {x, G, g}}
    if formula in (G, 1 - G, g) or formula.has(x) == is_family or len(names) > MOST_PARAMETERS or formula.atoms(sp.core.function.AppliedUndef):
        return None
    if not {s.name for s in ends} <= names | {*label.arguments}:
        reach, ends = Interval(whole=reach.whole), set()
    names |= {s.name for s in ends}
    ordered = sorted(names, key=[*label.arguments, *keys, *sorted(names)].index)
    for law in reversed(parser.knowledge.laws[-8:]):
        earlier = {**law.params, **earlier}
    said = {name: _said_of(name, relation, ranges, name in earlier) for name in ordered}
    for order in (part for part in cases if part.is_Relational and not part.has(x)):
        # Of a < b, only the later letter is bounded by the other.
        name = max(map(str, order.free_symbols), key=lambda each: order.gts.has(plain_symbol(each)))
        said[name] = [order, *said.get(name, [])]
    bounds = {name: interval(name, said[name]) for name in ordered}
    found = None
    for params, form, support, assumed in islice(_tries(formula, label, relation, reach, keys, bounds, earlier), _MOST_TRIES):
        values = {plain_symbol(symbol.name): symbol for symbol in params}
        printed = formula.xreplace(values)
        ends_of = support and (sp.S(support[0]).xreplace(values), sp.S(support[1]).xreplace(values))
        kind, given = _given(form, printed, reach.whole, ends_of)
        law = FoundLaw("law", relation.sides[0].at, params, ends_of, kind, given, assumed=(*assumed, *(note for note in parser.notes if note == SERIES_NOTE)))
        others = [part for each in said.values() for c in each for part in sp.And.make_args(c) if isinstance(part, sp.Ne)]
        excluded = sp.And(*(part.xreplace(values) for part in others if part.free_symbols <= values.keys()))
        made = Draft(relation, label, law, False, printed, form, parser.baseline_letter, excluded, reach.low is not None)
        if _is_valid(law):
            return replace(made, valid=True, law=_with_cdf(law))
        found = found or made
        if any(node.has(x, G) for node in printed.atoms(sp.Sum, sp.Integral) if node.has(sp.oo) or isinstance(node, sp.Integral)):
            break
    return found


def _said_of(name: str, relation: Relation, ranges: Ranges, is_known: bool) -> list[Expr]:
    """A range in a later sentence may be that of a special case, so a letter of an earlier law keeps its own."""
    stated = ranges.of_letter(name, relation)
    around = relation.around
    near = [s for s in stated if s.relation.around.section == around.section or abs(s.relation.index - relation.index) < 15]
    return [s.condition for s in near if not is_known or s.relation.around.sentence == around.sentence]


def _inside_support(formula: Expr) -> tuple[Expr, list[Expr]]:
    """A formula in cases, less those in which it is 0 or 1; and the condition of the one that is left."""
    cases = []
    for node in [factor for factor in sp.Mul.make_args(formula) if isinstance(factor, sp.Piecewise)]:
        varying = [pair for pair in node.args if pair.expr not in (0, 1)] or [p for p in node.args if p.expr == 1]
        if len(varying) == 1:
            formula, cases = formula.xreplace({node: varying[0].expr}), [*cases, varying[0].cond]
        elif len(varying) > 1 and (knots := _knots([interval("x", [pair.cond]) for pair in varying])):
            pieces = [(pair.expr, x <= knot) for pair, knot in zip(varying[:-1], knots[1:], strict=False)]
            formula = formula.xreplace({node: sp.Piecewise(*pieces, (varying[-1].expr, True))})
            cases += [x > knots[0], x < knots[-1], *(low < high for low, high in pairwise(knots))]
    return formula, cases


def _knots(stretches: Sequence[Interval]) -> list[Expr]:
    """The ends of the stretches, if each starts where the one before it ends."""
    first, last = stretches[0].low, stretches[-1].high
    knots = [sp.S.Zero if first is None else first, *(each.high for each in stretches[:-1]), sp.oo if last is None else last]
    joined = all(after.low in (None, before.high) for before, after in pairwise(stretches))
    return knots if joined and None not in knots else []


def _given(form: Form, printed: Expr, whole: bool, support: tuple[Expr, Expr] | None) -> tuple[Form, Expr]:
    """A discrete law is defined by its mass."""
    if whole and support and form in ("cdf", "sf"):
        above = 1 - printed if form == "cdf" else printed
        at_least = form == "sf" and printed.xreplace({x: support[0]}) == 1
        shifted = above.xreplace({x: x + 1}) if at_least else above
        return "pmf", shifted.xreplace({x: x - 1}) - shifted
    return form, printed


def _is_valid(law: FoundLaw) -> bool:
    if law.is_family and (law.form == "pdf") != law.formula.has(g) or law.is_family and law.form in ("hazard", "pmf"):
        return False
    try:
        return is_distribution(str(law.form), law.formula, law.params, law.support)
    except InputError:
        return False
    except NoClosedForm:
        if any(node.has(sp.oo) for node in law.formula.atoms(sp.Sum) if node.function.has(x, G)):
            return False
        with suppress(InputError):
            return _with_cdf(law).subject is not None
    return False


def _with_cdf(law: FoundLaw) -> FoundLaw:
    if not (law.is_family and law.form == "pdf"):
        return law
    cdf = antiderivative(law.formula.xreplace({g: 1, G: x}), sp.S.Zero, x, BRIEF)
    return replace(law, form="cdf", formula=cdf.xreplace({x: G}))


def _tries(
    formula: Expr,
    label: LawLabel,
    relation: Relation,
    reach: Interval,
    keys: dict[str, str],
    bounds: dict[str, Interval],
    earlier: dict[str, Param],
) -> Iterator[tuple[tuple[Param, ...], Form, tuple[Expr, Expr] | None, tuple[str, ...]]]:
    """What the text states comes first. Then the domains that it leaves open are narrowed, fewest first."""
    counted = any(node.has(x) for node in formula.atoms(sp.factorial, sp.binomial))
    said = folded(f"{relation.around.before} {' '.join(relation.around.headings[-1:])}")
    discrete = reach.whole or counted or bool(_DISCRETE.search(said))
    forms = [form for given in label.forms for form in ((("pmf", "pdf") if discrete else ("pdf", "pmf")) if given == "pdf" else (given,))]
    forms = [form for form in forms if not (form == "pdf" and reach.whole)]
    start = {name: _ends(bounds[name], earlier.get(name)) for name in bounds}
    whole = {name for name in bounds if bounds[name].whole or (name in COUNTS and plain_symbol(name) in (reach.high, *_upper_limits(formula)))}
    for changed in _changes(start, bounds):
        with suppress(InputError):
            params = _parameters({**start, **changed}, keys, whole, earlier)
            assumed = tuple(_assumption(s, s.name in changed, bounds[s.name]) for s in params if s.name in changed or bounds[s.name] == Interval())
            for form in forms:
                for support, is_stated in _supports(form, reach, formula, [plain_symbol(s.name) for s in params], bool(changed)):
                    note = () if is_stated or not support else (f"the support was taken to run from {support[0]} to {support[1]}",)
                    yield params, form, support, (*assumed, *note)  # type: ignore[misc]


def _upper_limits(formula: Expr) -> list[Expr]:
    return [limit[2] for node in formula.atoms(sp.Sum, sp.Product) for limit in node.limits]


def _ends(stated: Interval, earlier: Param | None) -> tuple[Expr, Expr]:
    if stated == Interval() and earlier is not None and not earlier.bounded_by:
        return earlier.lower, earlier.upper
    low, high = stated.low, sp.oo if stated.high is None else stated.high
    if low is None:
        low = sp.S.Zero if high.is_extended_positive or not high.is_number else -sp.oo
    # The domain of a parameter is open.
    step = int(stated.whole)
    return low - step * stated.closed[0], high + step * stated.closed[1]


def _changes(start: dict[str, tuple[Expr, Expr]], bounds: dict[str, Interval]) -> Iterator[dict[str, tuple[Expr, Expr]]]:
    yield {}
    open_above = sorted((name for name, ends in start.items() if ends == _POSITIVE), key=lambda name: name[0] not in "pqr")
    yield from ({name: _UNIT} for name in open_above)
    yield from ({name: (sp.S.Zero, ends[1])} for name, ends in start.items() if ends[0].is_negative)
    yield from ({name: _POSITIVE} for name, ends in start.items() if ends != _POSITIVE)
    yield from [dict.fromkeys(start, _POSITIVE)] * (sum(ends != _POSITIVE for ends in start.values()) > 1)
    yield from ({name: (sp.S.One, sp.oo)} for name in open_above)
    yield from (dict.fromkeys(pair, _UNIT) for pair in combinations(open_above, 2))


def _parameters(
    ends: dict[str, tuple[Expr, Expr]], keys: dict[str, str], whole: set[str], earlier: dict[str, Param]
) -> tuple[Param, ...]:
    """A bound that holds another parameter is kept, unless the two would bound each other."""
    made: dict[str, Param] = {}
    waiting = list(ends)
    while waiting:
        free = (name for name in waiting if {*map(str, sp.Tuple(*ends[name]).free_symbols)} <= made.keys())
        waiting.remove(name := next(free, waiting[0]))
        known = {plain_symbol(other): symbol for other, symbol in made.items()}
        low, high = (
            end.xreplace(known) if end.free_symbols <= known.keys() else default
            for end, default in zip(ends[name], _POSITIVE, strict=True)
        )
        key = keys.get(name) or (earlier[name].declared_tex if name in earlier else name)
        symbol = parameter(key, low, high, name in whole)
        made[name] = symbol if symbol.name == name else symbol.renamed(name)
    return tuple(made[name] for name in ends)


def _assumption(symbol: Param, changed: bool, stated: Interval) -> str:
    low, high = symbol.bounds
    domain = "positive" if (low, high) == _POSITIVE else f"lying between {low} and {high}"
    return f"{symbol.name} was taken as {domain}{', where the formula is a distribution' * changed}"


def _supports(
    form: str, reach: Interval, formula: Expr, params: Sequence[Expr], few: bool
) -> Iterator[tuple[tuple[Expr, Expr] | None, bool]]:
    if formula.has(G):
        yield None, True
    elif reach.low is not None or reach.high is not None:
        low, high = sp.S.Zero if reach.low is None else reach.low, sp.oo if reach.high is None else reach.high
        is_mass = form == "pmf" or reach.whole
        yield (low + int(is_mass and not reach.closed[0] and reach.low is not None), high), True
        if reach.low is None:
            yield (-sp.oo, high), True
        elif is_mass and low == 0 and not reach.closed[0]:
            # The natural numbers may start at 0.
            yield (low, high), True
    elif form == "pmf":
        yield from (((sp.Integer(low), sp.oo), False) for low in range(3))
    else:
        yield from ((ends, False) for ends in (_POSITIVE, _UNIT, _LINE))
        moving = [] if few else [ends for p in params for ends in ((p, sp.oo), (sp.S.Zero, p))]
        yield from ((ends, False) for ends in (*moving, *[(sp.S.One, sp.oo)] * (not few)))
