"""Whether a formula that fails may be about another law than the one that it was read under."""

from __future__ import annotations

from lawsmith.derivations.laws.symbols import Total
from lawsmith.derivations.manuscript import stress_strength
from lawsmith.derivations.manuscript.known_laws import ANY_LAW, SERIES_NOTE
from lawsmith.derivations.manuscript.letters import as_label, listed_names
from lawsmith.verification.manuscript.progress import Progress
from lawsmith.verification.manuscript.readings import LinkReading

_DERIVATIVES = ("score", "hessian")
_SCALE_FREE = ("skewness", "kurtosis", "coefficient of variation", "Gini index")
#: Subscripts that name no law.
_IDLE_TAGS = ("", "X", "T", "Y", "u", "p", "q")
#: Among more laws than this, a function that lacks a parameter is likelier another law's than a slip.
_FEW_LAWS = 3


def may_be_other(progress: Progress, reading: LinkReading) -> bool:
    return (
        _names_other(reading) or _lacks_parameters(progress, reading) or _is_other_in_force(progress, reading)
    )


def is_named(reading: LinkReading) -> bool:
    """Whether a subscript names the law, or the sentence cites its definition."""
    law, cited = reading.law, reading.parser.relation.around.cited
    return _tag(reading).casefold() in law.tags - {""} or bool(law.numbers & cited)


def lists_all(reading: LinkReading) -> bool:
    return bool(listed := _listed(reading)) and listed >= reading.law.params.keys()


def _tag(reading: LinkReading) -> str:
    label, meaning = as_label(reading.parser.relation.sides[0].tokens), reading.parser.meaning
    is_function = meaning is not None and meaning.property.takes in ("x", "u", "t")
    return label.tag if label and label.arguments and is_function else ""


def _listed(reading: LinkReading) -> set[str]:
    return listed_names(as_label(reading.parser.relation.sides[0].tokens))


def _is_current(progress: Progress, reading: LinkReading) -> bool:
    fitted = progress.of_likelihood if reading.parser.topic in _DERIVATIVES else None
    laws = {
        each for law in (progress.candidates.current, fitted) if law for each in (law, law.parent) if each
    }
    return bool(laws & {reading.law, reading.law.parent})


def _names_other(reading: LinkReading) -> bool:
    law, parser, listed = reading.law, reading.parser, _listed(reading)
    is_tagged = _tag(reading) not in (*_IDLE_TAGS, law.variable) and not is_named(reading)
    is_generic = law.found.is_family or not law.found.printed
    return any(
        (
            is_tagged and (parser.title in law.stated or parser.topic == "mgf"),
            len(listed) > 1 and not listed <= {*law.params, *law.values} and not reading.true.has(Total),
            SERIES_NOTE in parser.notes and not law.has_power_series,
            parser.topic == "mgf" and reading.uses_law and parser.calls[0] in parser.calls[1:],
            len(parser.tags - {""}) > 1 or parser.is_transformed or (parser.topic and parser.solved),
            is_generic and (not reading.uses_law or ANY_LAW in (law, law.parent)),
        )
    )


def _lacks_parameters(progress: Progress, reading: LinkReading) -> bool:
    parser, own = reading.parser, {*reading.law.found.params} & reading.true.free_symbols
    missing = own - reading.printed.free_symbols
    if not missing or lists_all(reading) or is_named(reading):
        return False
    is_function = parser.meaning is not None and parser.meaning.property.takes in ("x", "u")
    if not _is_current(progress, reading) or (is_function and len(progress.knowledge.laws) > _FEW_LAWS):
        return True
    # A scale drops out of many moments, several parameters out of a derivative of a likelihood,
    # and those that two variables share out of P(Y < X).
    is_scale = len(missing) == 1 and (len(own) > 2 or parser.title in _SCALE_FREE)
    return not (is_scale or parser.topic in (*_DERIVATIVES, stress_strength.TOPIC))


def _is_other_in_force(progress: Progress, reading: LinkReading) -> bool:
    law, relation, current = reading.law, reading.parser.relation, progress.candidates.current
    if law.values and law not in progress.knowledge.laws:
        settings = (stated for group in progress.ranges.settings(relation) for stated in group)
        said = {each.name for each in settings if each.relation.around.passage == relation.around.passage}
        if not {symbol.name for symbol in law.found.fixed} <= said:
            return True
    is_definition = reading.parser.topic in ("cdf", "pdf")
    twins = [
        each for each in progress.knowledge.laws if each.params.keys() == law.params.keys() and not each.rival
    ]
    if len(twins) > 1 and law.found.is_family and is_definition and not progress.is_in_section(law, relation):
        # A formula in general terms may be about yet another family like them.
        return True
    if _is_current(progress, reading) or is_named(reading):
        return False
    if len(twins) > 1:
        return True
    if current is None or current in (law.baseline, law.parent) or current.place <= law.place:
        return False
    return progress.is_in_section(current, relation) and not (is_definition or lists_all(reading))
