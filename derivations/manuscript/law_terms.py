"""The functions and quantities of laws in a formula: whose they are, and at which order and point."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import sympy as sp

from lawsmith.derivations.latex_reader import bounded, functions, laws
from lawsmith.derivations.latex_reader.names import Identifier, as_name
from lawsmith.derivations.latex_reader.tokens import Token, Tokens, refusal, spelling, split, texts_in
from lawsmith.derivations.laws.definitions import Generator
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, G, g, u, x
from lawsmith.derivations.manuscript import abbreviated
from lawsmith.derivations.manuscript.known_laws import ALGEBRA, KnownLaw
from lawsmith.derivations.manuscript.letter_parser import LetterParser, Mention
from lawsmith.derivations.manuscript.letters import (
    OBSERVED,
    PROBABILITIES,
    capital_of,
    parameter,
    symbol_name,
    tag_of,
)
from lawsmith.derivations.manuscript.quantities import Meaning
from lawsmith.derivations.manuscript.records import Call

#: The quantile function of a family's baseline.
BASELINE_QUANTILE = sp.Function("baseline_quantile")
_OF_FAMILIES = ("cdf", "sf", "pdf", "hazard", "quantile")
#: Subscripts that only name the variable.
_OWN_TAGS = ("X", "T", "Y")
_SIMULATED = re.compile(r"generat|simula|random|gera|aleat|sampl", re.IGNORECASE)


class NeedsBaseline(Exception):
    """The formula about a family is no function of G and g at one point."""


class NeedsLaw(Exception):
    """The formula holds a function or a quantity of a law, and was read without one."""


def of_model(parser: LetterParser, law: KnownLaw, attribute: str, *arguments: Expr) -> Expr:
    """An attribute of a law's model, in the symbols of the law under which the formula is read."""
    if law is ALGEBRA:
        raise NeedsLaw
    is_family = isinstance(law.found.subject, Generator)
    if is_family and attribute not in _OF_FAMILIES:
        raise NeedsBaseline
    scheme = parser.scheme_name if attribute in ("loglik", "score", "hessian") else ""
    attribute = likelihood_kind(parser) if attribute == "loglik" else attribute
    call = Call(law.found, attribute, arguments or None, scheme)
    parser.calls.append(call)
    parser.law_terms += 1
    value = call.value
    if law is not parser.law and not parser.defining:
        own = {symbol: parser.of_law(name) for name, symbol in law.params.items()}
        value = value.xreplace({symbol: new for symbol, new in own.items() if new is not None})
    if not is_family:
        return value
    baseline = parser.law.baseline
    if attribute == "quantile":
        return (
            of_model(parser, baseline, attribute).xreplace({u: value})
            if baseline
            else BASELINE_QUANTILE(value)
        )
    return (
        value.xreplace({G: baseline.found.subject.cdf, g: baseline.found.subject.pdf}) if baseline else value
    )


def require_model(law: KnownLaw) -> Model:
    """The law's model. An expectation or a probability needs a law, and a family needs a baseline."""
    if law is ALGEBRA:
        raise NeedsLaw
    if isinstance(model := law.found.subject, Generator):
        raise NeedsBaseline
    return model


def _of_any_baseline(attribute: str, *arguments: Expr) -> Expr:
    if attribute not in _OF_FAMILIES:
        raise NeedsBaseline
    return dict(zip(_OF_FAMILIES, (G, 1 - G, g, g / (1 - G), BASELINE_QUANTILE(u)), strict=True))[attribute]


def likelihood_kind(parser: LetterParser) -> str:
    """The attribute that gives the log-likelihood which the relation is about."""
    if parser.under:
        return "loglik"
    if {r"\delta_{i}", "d_{i}"} & parser.spelt:
        return "censored_loglik"
    texts = texts_in([token for side in parser.relation.sides[1:] for token in side.tokens])
    if texts & {r"\sum", r"\prod", "n", "N"} or not texts & {"x", parser.law.variable}:
        return "loglik"
    parser.notes.append("the likelihood is that of one observation")
    return "logpdf"


def bare_baseline(parser: LetterParser, mention: Mention) -> Expr:
    """G, g or 1 - G, with no argument."""
    parser.law_terms += 1
    return parser.to_power({"G": G, "g": g}.get(mention.name.key, 1 - G), mention.name.power, mention.cursor)


def cdf_at_x(parser: LetterParser, mention: Mention) -> Expr:
    """The u of an equation for the quantile."""
    parser.solved = True
    parser.notes.append(f"{mention.name.key} is the cdf at the point")
    return parser.to_power(of_model(parser, parser.law, "cdf"), mention.name.power, mention.cursor)


def is_drawn(parser: LetterParser, mention: Mention) -> bool:
    """Whether it is the x of `x = a formula in u`."""
    name = mention.name
    if (
        not mention.is_left
        or mention.group
        or name.power
        or name.marks
        or parser.of_law(name.key) is not None
    ):
        return False
    levels = (
        key for key in parser.spelt if key.split("_")[0] in PROBABILITIES and parser.of_law(key) is None
    )
    return (
        name.stem.lower() in ("x", "t", "y", parser.law.variable)
        and tag_of(name) in ("", "i", "j")
        and any(levels)
    )


def drawn(parser: LetterParser) -> Expr:
    parser.title = parser.topic = "quantile"
    value = of_model(parser, parser.law, "quantile")
    is_simulated = _SIMULATED.search(parser.relation.around.lead) or "U" in parser.spelt
    if is_simulated and parser.choices.pick("uniform", 2):
        parser.notes.append("the uniform variable is 1 minus the probability")
        return value.xreplace({u: 1 - u})
    return value


def quantity(parser: LetterParser, meaning: Meaning, mention: Mention) -> Expr:
    what, name, cursor = meaning.property, mention.name, mention.cursor
    is_function = what.takes in ("x", "u")
    called = mention.group is not None and bool(
        meaning.point or meaning.order or mention.is_left or mention.only_lists_letters
    )
    cursor.place += called
    parser.law_terms += 1
    if mention.is_left:
        parser.meaning, parser.title, parser.topic = meaning, what.name, what.topic
    owner = _owner(parser, mention) if is_function else parser.law
    parser.doubts += _doubts(parser, meaning, mention, owner, called)
    if what.takes == "x" and parser.at is parser.relation:
        parser.tags.add(mention.tag)
    order = _order(parser, meaning, name)
    ways = [("", what.value), *what.conventions]
    if what.name == "sf" and owner and owner.found.is_discrete:
        ways.append(("the survival function is P(X >= x)", lambda of, _: of("sf") + of("pdf")))
    note, formula = ways[parser.choices.pick((what, "convention"), len(ways))]
    parser.notes += [note] * bool(note)
    value = formula(partial(of_model, parser, owner) if owner else _of_any_baseline, order)
    if called and owner and is_function and mention.group and mention.arguments:
        value = _with_arguments(parser, value, owner, mention.arguments[1:], mention.group)
    if meaning.point:
        value = _at_point(parser, value, meaning, mention)
    name = replace(name, power=None) if meaning.holds_power else name
    return (
        functions.powered(parser, name, value, cursor)
        if called
        else parser.to_power(value, name.power, cursor)
    )


def _doubts(
    parser: LetterParser, meaning: Meaning, mention: Mention, owner: KnownLaw | None, called: bool
) -> list[str]:
    what, name, law = meaning.property, mention.name, parser.law
    is_parameter = not called and any(
        symbol_name(name.key) in other.params for other in parser.knowledge.laws[-20:]
    )
    # In a product, L may be any letter.
    is_factor = what.takes == "sample" and not (mention.is_left or r"\log" in texts_in(parser.scope.tokens))
    if is_parameter or is_factor or not (meaning.certain or capital_of(name) == "G"):
        return [f"{name.key} was taken for the {what.name}"]
    if mention.is_left:
        return [f"{name.key} was taken for a function of the baseline"] * (owner is not law)
    tag = mention.tag
    # Beside F_1 and p_+, a plain F or p may be another law's.
    customary = tag in _OWN_TAGS or (not tag and name.stem in ("F", "f", "S", "h", "Q"))
    labelled = tag in ({own for _, own in law.labels} or {""})
    if what.takes == "x" and owner is law and not (customary or labelled):
        return [f"{name.key} was taken as the {what.name} of {law.found.name}"]
    return []


def _owner(parser: LetterParser, mention: Mention) -> KnownLaw | None:
    name, capital = mention.name, capital_of(mention.name)
    owners = _owners(parser, mention)
    if not owners:
        raise refusal(f"{name.key} belongs to no law that the text has defined", name.token)
    owner = owners[parser.choices.pick((capital, mention.tag, "law"), len(owners))]
    if name.stem in "FfGg" and parser.capitals.setdefault(owner, capital) != capital and not parser.meaning:
        raise refusal("this holds two functions that the text does not define", name.token)
    if parser.defining and (owner is None or owner.found.is_family):
        parser.baseline_letter = owner.baseline_letter if owner else capital.replace("S", "F")
    return owner


def _owners(parser: LetterParser, mention: Mention) -> list[KnownLaw | None]:
    """The laws that a function such as `F_1` or `g` may belong to. None is a family's baseline."""
    law, name = parser.law, mention.name
    capital, tag = capital_of(name), mention.tag
    # A cdf and its density are told from other laws' by their letter; S, h and Q only by a subscript.
    lettered = capital in ("F", "G", "P") or (
        capital == "H" and (law.baseline_letter == "H" or name.stem != "h")
    )

    def has_label(other: KnownLaw) -> bool:
        return (capital, tag) in other.labels or (not lettered and tag.casefold() in other.tags - {""})

    if law.found.is_family or law.baseline:
        if capital not in ("F", "G") and tag in (law.baseline_letter, law.baseline_letter.lower(), "0"):
            return [law.baseline]
        if lettered and capital == law.baseline_letter and tag in ("", "0", "X") and not has_label(law):
            if law.baseline is None or capital != "F":
                return [law.baseline]
            # A special case may take the letter that the family's baseline had.
            added = law.params.keys() - law.baseline.params.keys()
            is_own = mention.is_left and added & {*map(symbol_name, parser.spelt)}
            return [law, law.baseline] if is_own else [law.baseline, law]
    others = (other for other in reversed(parser.knowledge.laws) if other is not law)
    labelled: list[KnownLaw] = [other for other in others if has_label(other) and (tag or not other.values)]
    if parser.defining:
        is_composed = [other for other in labelled if other.found.is_family and (tag or capital == "H")]
        concrete = [other for other in labelled if not other.found.is_family]
        return [*is_composed[:1], *[None] * (lettered or capital in ("H", "S")), *concrete[:1]]
    if mention.is_left:
        return [law]
    is_another = bool(tag) or capital == "G" or (capital == "H" and lettered and bool(labelled))
    return (
        [*labelled[:2], law]
        if is_another and tag not in _OWN_TAGS and not has_label(law)
        else [law, *labelled[:1]]
    )


def _order(parser: LetterParser, meaning: Meaning, name: Identifier) -> Expr:
    """The order, rank or argument. Where the label lacks it, it is a letter that has no other use."""
    what, tokens = meaning.property, meaning.order
    if what.takes in ("", "x", "u", "sample"):
        return sp.S.Zero
    if tokens is None:
        spare = [key for key in sorted(parser.spelt) if _is_spare(parser, key)]
        if not spare and what.takes != "order x":
            raise refusal(f"{name.key} has no order", name.token)
        key = spare[parser.choices.pick("order", len(spare))] if spare else ""
    else:
        key = letter.key if (letter := as_name(tokens)) else ""
    if key and key != "n" and not parser.is_letter(key):
        parser.declare(key, parameter(key, *what.reach, integer=what.takes in ("order", "order x", "rank x")))
    return parser.whole(tokens, name.token) if tokens else parser.letters[key] if key else sp.S.One


def _is_spare(parser: LetterParser, key: str) -> bool:
    usual = re.fullmatch(r"[a-cho-tv]|\\[a-z]+", key) and key not in (r"\pi", r"\psi")
    summed = f"_{key}=" in spelling(parser.relation.tokens).replace(" ", "")
    return bool(usual) and not (summed or parser.is_letter(key))


def _at_point(parser: LetterParser, value: Expr, meaning: Meaning, mention: Mention) -> Expr:
    assert meaning.point is not None
    scope, variable = parser.scope, u if meaning.property.takes == "u" else x
    tokens = split(meaning.point, "=")[-1]
    letter = as_name(tokens)
    if letter and not (letter.power or parser.is_letter(letter.key) or scope.indices):
        if variable == x and (mention.is_left or letter.key in OBSERVED):
            parser.declare_variable(letter.key)
        is_level = mention.is_left or (letter.key in PROBABILITIES and not parser.holds_variable)
        if variable == u and is_level and u not in parser.letters.values():
            parser.declare(letter.key, u)
    point = parser.whole(tokens, mention.name.token)
    if variable == x and point in scope.open:
        scope.integrated.add(point)
        if (below := scope.outside.get(point)) is not None:
            return {"cdf": below, "sf": 1 - below}.get(meaning.property.name, laws.NO_DENSITY)
    if point == variable:
        parser.is_at_variable |= mention.is_left and variable == x
        return value
    if variable == x and value.has(G, g):
        raise NeedsBaseline
    parser.is_transformed |= variable == x and point.has(x) and not mention.is_left
    return bounded.substituted(value, {variable: point}, mention.name.token)


def _with_arguments(
    parser: LetterParser, value: Expr, owner: KnownLaw, given: Sequence[Tokens], at: Token
) -> Expr:
    """`f(x; a, 1)` is the density with 1 for its second parameter. A mere list of letters changes nothing."""
    names = [as_name(entry) for entry in given]
    if any(name and name.stem in ("x", "y", "t") and parser.of_law(name.key) is None for name in names):
        raise refusal("this is a function of several variables", at)
    settings = [parts for entry in given if len(parts := split(entry, "=")) == 2]
    fixed = {owner.params.get(symbol_name(spelling(name))): tokens for name, tokens in settings}
    if fixed and None not in fixed:
        return bounded.substituted(value, {s: parser.whole(tokens, at) for s, tokens in fixed.items()}, at)
    complete = len(given) == len(owner.arguments)

    def is_listed(name: Identifier | None) -> bool:
        if (
            name is None
            or name.power
            or (complete and tag_of(name) in ("1", "2") and parser.of_law(name.head) is not None)
        ):
            return False
        return not complete or parser.is_letter(name.key) or not abbreviated.definitions(parser, name)

    if all(map(is_listed, names)) or any(texts_in(entry) & {"=", r"\mathbf"} for entry in given):
        return value
    if not (complete and set(owner.arguments) <= owner.params.keys()):
        raise refusal(f"these are not the parameters of {owner.found.name}", at)
    pairs = zip(owner.arguments, given, strict=True)
    return bounded.substituted(
        value, {owner.params[name]: parser.whole(entry, at) for name, entry in pairs}, at
    )
