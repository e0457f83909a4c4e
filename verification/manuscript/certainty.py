"""When a reading that matches nothing is sure enough for its failure to count."""

from __future__ import annotations

import re

import sympy as sp

from lawsmith.derivations.laws.symbols import Expr, Total, n, u, x
from lawsmith.derivations.manuscript.known_laws import ANY_LAW
from lawsmith.derivations.manuscript.letters import as_label, symbol_name
from lawsmith.derivations.latex_reader.names import as_name
from lawsmith.verification.manuscript.progress import Progress
from lawsmith.derivations.manuscript.properties import OTHER_SETTING, folded
from lawsmith.derivations.manuscript.relations import Operand, Relation
from lawsmith.verification.manuscript.readings import LinkReading, Searched

_OPERATOR = re.compile(r"\\(int|sum|prod|lim|frac\\partial|fracd(\^2)?[a-zA-Z]?(\(.*\))?d[a-z])")
_NOT_ASSERTED = re.compile(r"\b(if|when(ever)?|suppose|assum\w+|unless|condition|satisf\w+|solv\w+|solutions?|roots?|such that|not)\b[^.]{0,80}$")
IDENTITY_HINT = "it may be an equation or a definition; the hint 'identity' would settle that"


def other_setting(relation: Relation, of_sample: bool = True) -> str:
    """The words that say so, if the formula may not be about a plain sample, or about the law itself."""
    around = relation.around
    said = f"{' '.join(around.headings[-2:])} {around.lead if of_sample else ''} {around.before}"
    found = OTHER_SETTING.search(folded(said))
    return found[0] if found else ""


def doubts(found: Searched, relation: Relation, left: Operand, progress: Progress) -> list[str]:
    """Why the failure of the likeliest reading may be ours."""
    step = progress.step
    in_steps = step is not None and step.around.section == relation.around.section and relation.index - step.index < 4
    reading = found.reading
    assert reading is not None
    parser, listed = reading.parser, list(reading.parser.doubts)
    untold = (each for each in found.tried if each.match == "unknown" and each is not reading and each.parser.title == reading.parser.title and (each.law is not reading.law or each.parser.choices.is_of_notation or each.printed == reading.printed))
    if found.incomplete or any(not (each.parser.doubts or strays(each)) for each in untold):
        listed.append("it has other readings, which take too long to try")
    if reading.match == "partly":
        listed.append("it holds only for some values, which the text may mean")
    if not relation.maths.display and _NOT_ASSERTED.search(folded(relation.around.near)):
        listed.append("the sentence may not assert it")
    if parser.calls:
        listed += _of_law(reading, relation, progress)
    if not parser.topic:
        listed += ["the text does not state its range in full"] * (reading.match != "differ")
        listed += [IDENTITY_HINT] * (not _is_identity(reading, relation, left, in_steps))
    return list(dict.fromkeys(listed))


def strays(reading: LinkReading) -> set[Expr]:
    """The symbols of the printed side that neither the law nor the left side has."""
    return reading.printed.free_symbols - reading.true.free_symbols - {*reading.law.found.params}


def _of_law(reading: LinkReading, relation: Relation, progress: Progress) -> list[str]:
    unsure_of_law = progress.unsure_of_law
    law, parser, listed = reading.law, reading.parser, []
    which = f"it was taken to be about {law.found.name}; a hint such as 'of NAME' would settle that"
    label = as_label(relation.sides[0].tokens)
    tag = label.tag if label and parser.meaning and parser.meaning.property.takes in ("x", "u", "t") else ""
    is_named = bool(tag) and tag.casefold() in law.tags
    if tag and not is_named and tag not in ("X", "T", "Y", law.variable, "u", "p", "q") and (law.stated >= {parser.title} or parser.topic == "mgf"):
        listed.append(which)
    if law.values and law not in progress.knowledge.laws:
        groups = progress.ranges.settings(relation)
        said = {stated.name for group in groups for stated in group if stated.relation.around.passage == relation.around.passage}
        listed += [which] * (not {symbol.name for symbol in law.found.fixed} <= said)
    listed += [unsure_of_law] * bool(unsure_of_law and not is_named)
    own = {*law.found.params} & reading.true.free_symbols
    missing = own - reading.printed.free_symbols
    arguments = {symbol_name(name.key) for entry in (label.arguments or ())[1:] if (name := as_name(entry))} if label else set()
    listed_all = bool(arguments) and arguments >= law.params.keys()
    if len(arguments) > 1 and not arguments <= {*law.params, *law.values} and not reading.true.has(Total):
        listed.append(which)
    # A scale drops out of many moments, and of most derivatives of a likelihood.
    allowed = parser.topic in ("score", "hessian") or (len(missing) == 1 and len(own) > 2)
    spoken_of = {progress.candidates.current, progress.of_likelihood if parser.topic in ("score", "hessian") else None}
    spoken_of |= {each.parent for each in spoken_of if each}
    is_current = bool((spoken_of - {None}) & {law, law.parent})
    if missing and not ((allowed and is_current) or listed_all or is_named):
        listed.append(which)
    # Of two laws with the same letters, only the one under discussion can be meant for certain.
    twins = [other for other in progress.knowledge.laws if other.params.keys() == law.params.keys() and not other.rival]
    # Where twins share a label too, a formula in general terms may be about yet another like them.
    if len(twins) > 1 and law.found.is_family and parser.topic in ("cdf", "pdf") and progress.relations[law.place].around.section != relation.around.section:
        listed.append(which)
    current = progress.candidates.current
    is_fresh = current is not None and progress.relations[current.place].around.section == relation.around.section
    is_fresh = is_fresh and not ({current} & {law.baseline, law.parent}) and law.place < current.place  # type: ignore[union-attr]
    if (len(twins) > 1 or (is_fresh and not listed_all and parser.topic not in ("cdf", "pdf"))) and not (is_current or is_named):
        listed.append(which)
    if parser.meaning and not relation.maths.display and not parser.meaning.property.takes and parser.meaning.weight < 5:
        listed.append(f"it was taken for the {parser.title}")
    if parser.title == "mode":
        listed.append("it may be the mode only where that lies inside the support")
    if parser.topic == "mgf" and reading.uses_law and parser.calls[0] in parser.calls[1:]:
        listed.append(which)
    if len(parser.tags - {""}) > 1 or parser.is_transformed or (parser.topic and parser.solved):
        listed.append(which)
    is_generic = law.found.is_family or not law.found.printed
    if is_generic and (not reading.uses_law or ANY_LAW in (law, law.parent)):
        listed.append(which)
    if parser.topic and (setting := other_setting(relation, reading.true.has(Total, n))):
        listed.append(f"the text speaks of another setting ({setting!r})")
    if not reading.printed.free_symbols and reading.true.free_symbols and parser.topic != "hessian":
        listed.append("it may be an equation, or a value at given parameters")
    if reading.printed.has(x) and not reading.true.has(x, Total):
        listed.append("its right side holds the variable, and its left side does not")
    if reading.true.has(Total) and not reading.printed.has(Total, n):
        listed.append("its left side is about a sample, and its right side is not")
    if parser.topic in ("cdf", "pdf", "survival", "hazard") and reading.printed.has(u):
        listed.append(IDENTITY_HINT)
    return listed


def _is_identity(reading: LinkReading, relation: Relation, left: Operand, in_steps: bool) -> bool:
    """Whether a link that names no quantity is put forward as true for all values."""
    true, printed = reading.true, reading.printed
    if reading.left_is_abbreviation or _NOT_ASSERTED.search(folded(relation.around.near)) and not in_steps:
        return False
    if reading.parser.solved or any(each.reversed for each in reading.parser.used):
        return in_steps and not strays(reading) - {x}
    if not (printed.free_symbols or true.free_symbols):
        # A sum, an integral or a special function is given its value.
        return left is not relation.sides[0] or true.has(sp.Integral, sp.Sum) and not reading.parser.used
    if not printed.free_symbols or printed.is_Symbol or true.is_Symbol or not true.free_symbols:
        return False
    spare = true.free_symbols ^ printed.free_symbols
    if spare - {*reading.law.found.params} or len(spare) > 1 or any(key.isupper() for key in reading.parser.free.values()):
        return False
    is_later_link = left is not relation.sides[0]
    operated = bool(_OPERATOR.search(left.spelt.replace(" ", ""))) and not true.has(Total) or left.spelt.startswith(r"\frac\partial")
    expanded = printed.has(sp.Sum) and not printed.has(Total)
    return is_later_link or operated or expanded or reading.parser.is_derivative
