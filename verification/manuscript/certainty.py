"""When a reading that matches nothing is sure enough for its failure to count."""

from __future__ import annotations

import re
from collections.abc import Iterator

import sympy as sp

from lawsmith.derivations.latex_reader.names import names_in
from lawsmith.derivations.latex_reader.tokens import spelling
from lawsmith.derivations.laws.symbols import Total, failures, n, rank, u, x
from lawsmith.derivations.manuscript import stress_strength
from lawsmith.derivations.manuscript.letters import as_label
from lawsmith.derivations.manuscript.relations import Relation
from lawsmith.derivations.manuscript.words import folded
from lawsmith.verification.manuscript import law_doubts
from lawsmith.verification.manuscript.misprints import is_misprint
from lawsmith.verification.manuscript.progress import Progress
from lawsmith.verification.manuscript.readings import LinkReading, PrintedLink, Searched

MAY_BE_EQUATION = "it may be an equation or a definition; the hint 'identity' would settle that"
NOT_ASSERTED = "the sentence may not assert it"
RANGE_NOT_STATED = "the text does not state its range in full"
FOR_SOME_VALUES = "it holds only for some values, which the text may mean"
_OPERATOR = re.compile(r"\\(int|sum|prod|lim|frac\\partial|fracd(\^2)?[a-zA-Z]?(\(.*\))?d[a-z])")
_SUPPOSED = re.compile(
    r"\b(if|when(ever)?|suppose|assum\w+|unless|condition|satisf\w+|solv\w+|solutions?|roots?"
    r"|such that|not)\b[^.]{0,80}$"
)
_IDENTITY = re.compile(r"\bidenti(ty|te|dade?)\b")
#: Words under which a likelihood, an estimating equation or a density is not that of a plain sample.
_CENSORED = r"censor|censur|truncated (data|sampl)"
_OTHER_SETTING = (
    r"regress|covariat|bayes|posterior|\bprior\b|spacing|least.squares"
    r"|minimos quad|cramer|anderson|percentiles? estim|ranked set|record value|\bem.algorithm|complete.data"
    r"|bivariat|multivariat|penali[sz]ed|stress.strength|method of moments|moments? estimat"
    r"|metodo d\w+ (los )?momentos|conditional dens"
)
#: Under a scheme, papers also print these, with the same letters.
_OTHER_CRITERION = (
    r"approximat|\bamle|taylor|profile|unbiased|umvu|\bblue\b|shrink|pivot|pseudo|modified (max|lik|ml)"
    r"|predict|conditional|marginal|missing|expected|[em].step|lindley's|tierney|reparamet|jeffreys|\bloss\b"
)
#: These words are also used for central or unscaled moments.
_LOOSELY_NAMED = ("moment", "central moment", "skewness", "kurtosis")


def other_setting(relation: Relation, of_sample: bool = True, under_scheme: bool = False) -> list[str]:
    """The doubt, if the words say that a formula is not about a plain sample, or about the law itself."""
    around = relation.around
    said = f"{' '.join(around.headings[-2:])} {around.lead if of_sample else ''} {around.before}"
    found = re.search(f"{_OTHER_CRITERION if under_scheme else _CENSORED}|{_OTHER_SETTING}", folded(said))
    return [f"the text speaks of another setting ({found[0]!r})"] if found else []


def doubts(progress: Progress, link: PrintedLink, found: Searched, defining: bool) -> list[str]:
    """Why the failure of the likeliest reading may be ours."""
    reading = found.reading
    assert reading is not None
    parser = reading.parser
    listed = [*parser.doubts, *_of_reading(progress, link, found, reading)]
    if defining and reading.uses_law:
        listed.append("it defines the law by functions that may be another law's")
    if parser.under:
        listed += _of_scheme(reading, link)
    elif parser.topic == "loglik" and not listed:
        is_shifted = progress.screening.up_to_constant(reading.true, reading.printed, reading.model)
        listed += ["it differs from the log-likelihood only by terms that hold no parameter"] * is_shifted
    strays = reading.strays - {*[x] * parser.solved}
    if strays and (listed or not is_misprint(progress, reading, strays)):
        names = ", ".join(sorted(parser.free.get(symbol, symbol.name) for symbol in strays))
        listed.insert(0, f"no definition of {names} was found")
    return list(dict.fromkeys(listed))


def _of_reading(
    progress: Progress, link: PrintedLink, found: Searched, reading: LinkReading
) -> Iterator[str]:
    relation, hint, parser = link.relation, link.hint, reading.parser
    if found.incomplete or any(_is_open(each, reading) for each in found.tried):
        yield "it has other readings, which take too long to try"
    if found.holds_for:
        yield f"it holds for {found.holds_for}, which the text may mean"
    if reading.match == "partly":
        yield FOR_SOME_VALUES
    if not (relation.maths.display or hint.hint) and _SUPPOSED.search(folded(relation.around.near)):
        yield NOT_ASSERTED
    if parser.meaning and _is_component(progress, relation):
        yield "it may only define a part of the formula before it"
    if relation.is_worded and not (relation.maths.display and parser.title not in _LOOSELY_NAMED):
        yield f"the words before it were taken to name the {parser.title}"
    if _is_of_case(relation) and not hint.hint:
        yield "its heading or its label confines it to a case, which was not read"
    if parser.calls and not hint.law:
        yield from _of_law(progress, reading, link)
    if parser.calls:
        yield from _of_quantity(reading, link)
    if not parser.topic and reading.match != "differ" and hint.condition == sp.true:
        yield RANGE_NOT_STATED
    if not (parser.topic or hint.identity or _is_identity(progress, reading, link)):
        yield MAY_BE_EQUATION


def _of_law(progress: Progress, reading: LinkReading, link: PrintedLink) -> Iterator[str]:
    if progress.unsure_of_law and not law_doubts.is_named(reading):
        yield progress.unsure_of_law
    if link.hint.quantities:
        return
    if law_doubts.may_be_other(progress, reading):
        yield f"it was taken to be about {reading.law.found.name}; the hint 'of NAME' would settle that"
    is_specified = law_doubts.lists_all(reading) and not reading.true.has(Total)
    if reading.parser.topic not in ("", stress_strength.TOPIC) and not (is_specified or reading.parser.under):
        yield from other_setting(link.relation, reading.true.has(Total, n))


def _of_scheme(reading: LinkReading, link: PrintedLink) -> Iterator[str]:
    parser, true, printed = reading.parser, reading.true, reading.printed
    if not (link.hint.scheme or link.hint.quantities):
        yield from other_setting(link.relation, under_scheme=True)
    if link.left is not link.relation.sides[0]:
        yield "a step may leave out a constant"
    if (true.free_symbols - printed.free_symbols) & {*reading.law.found.params}:
        yield "it lacks a parameter, and may belong to a profile likelihood"
    elif parser.topic == "loglik":
        return
    elif (true.has(Total) and not printed.has(Total)) or any(key.startswith(r"\hat") for key in parser.spelt):
        yield "it may be an expected value, or be simplified by the likelihood equations"


def _is_component(progress: Progress, relation: Relation) -> bool:
    """As the g_1 of `f = p g_1 + (1 - p) g_2, where g_1(x) = ...`."""
    known = progress.knowledge.abbreviations
    own = [each for each in known.of(relation) if each.label.arguments]
    own = [each for each in own if each.label.tag not in ("", "X") or each.label.name.stem in "gG"]
    return any(
        known.explains(each, before) and each.label.name.key in {name.key for name in names_in(side.tokens)}
        for before in progress.relations[max(relation.index - 6, 0) : relation.index]
        for side in before.sides[1:]
        for each in own
    )


def _is_of_case(relation: Relation) -> bool:
    label = as_label(relation.sides[0].tokens)
    tag = spelling([label.name.sub]) if label and label.name.sub else ""
    formulas = "".join(relation.around.headings[-1:]).split("$")[1::2]
    return any(re.search(r"[<>]|\\[lg][te]q?(?![a-z])", text) for text in (tag, *formulas))


def _is_open(other: LinkReading, reading: LinkReading) -> bool:
    """Whether another likely reading could not be evaluated in time."""
    if other is reading or other.match != "unknown" or other.parser.doubts or other.strays:
        return False
    is_near = other.law is not reading.law or other.printed == reading.printed
    return other.parser.title == reading.parser.title and (is_near or other.parser.choices.is_of_grouping)


def _of_quantity(reading: LinkReading, link: PrintedLink) -> Iterator[str]:
    parser, true, printed = reading.parser, reading.true, reading.printed
    is_letter = parser.meaning and not parser.meaning.property.takes and parser.meaning.weight < 5
    if is_letter and not (link.relation.maths.display or link.hint.quantities):
        yield f"it was taken for the {parser.title}"
    if parser.title == "mode":
        yield "it may be the mode only where that lies inside the support"
    if not printed.free_symbols and true.free_symbols and parser.topic != "hessian" and not link.hint.hint:
        yield "it may be an equation, or a value at given parameters"
    if printed.has(x) and x not in reading.on_left and not true.has(Total):
        yield "its right side holds the variable, and its left side does not"
    if parser.topic == "loglik" and printed.has(rank):
        yield "it may be the criterion of another estimator"
    if true.has(Total) and not printed.has(Total, n, failures):
        yield "its left side is about a sample, and its right side is not"
    if parser.topic in ("cdf", "pdf", "survival", "hazard") and printed.has(u) and not link.hint.identity:
        yield MAY_BE_EQUATION


def _is_identity(progress: Progress, reading: LinkReading, link: PrintedLink) -> bool:
    """Whether a link that names no quantity is put forward as true for all values."""
    true, printed, parser, relation = reading.true, reading.printed, reading.parser, link.relation
    in_steps, is_later_link = progress.follows_step(relation, 4), link.left is not relation.sides[0]
    if reading.left_is_abbreviation or (_SUPPOSED.search(folded(relation.around.near)) and not in_steps):
        return False
    if parser.solved or any(each.reversed for each in parser.used):
        return in_steps and not reading.strays - {x}
    if not (printed.free_symbols or true.free_symbols):
        # A sum, an integral or a special function is given its value.
        return is_later_link or (true.has(sp.Integral, sp.Sum) and not parser.used)
    if not printed.free_symbols or printed.is_Symbol or true.is_Symbol or not true.free_symbols:
        return False
    spare = true.free_symbols ^ printed.free_symbols
    if len(spare) > 1 or spare - {*reading.law.found.params} or any(map(str.isupper, parser.free.values())):
        return False
    operated = bool(_OPERATOR.search(link.left.spelt.replace(" ", ""))) and not true.has(Total)
    expanded = printed.has(sp.Sum) and not printed.has(Total)
    is_derivative = parser.is_derivative or link.left.spelt.startswith(r"\frac\partial")
    is_called_so = _IDENTITY.search(folded(relation.around.near))
    return bool(is_called_so) or is_later_link or operated or expanded or is_derivative
