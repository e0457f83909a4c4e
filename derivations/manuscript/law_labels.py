"""The left side of a formula that may define a law, such as `F(x; a, b)` or `P(X = k)`."""

from __future__ import annotations

import re
from dataclasses import dataclass

from lawsmith.derivations.latex_reader.names import Identifier, as_name
from lawsmith.derivations.latex_reader.tokens import spelling
from lawsmith.derivations.manuscript.letters import Label, as_label, capital_of
from lawsmith.derivations.manuscript.properties import named_in
from lawsmith.derivations.manuscript.records import Form
from lawsmith.derivations.manuscript.relations import Relation

_CUSTOMARY: dict[str, tuple[Form, ...]] = {
    **dict.fromkeys(("F", "G", "cdf"), ("cdf",)),
    **dict.fromkeys(("f", "g", "pdf", "pmf"), ("pdf",)),
    **dict.fromkeys(("S", r"\bar{F}", r"\bar{G}", r"\bar{H}"), ("sf",)),
    "h": ("hazard", "pdf"),
}
#: Any other letter needs the words, and only these may have them in running text.
_INLINE = ("p", "P", "R", "H")
_WORDED: tuple[Form, ...] = ("cdf", "pdf", "sf")
_EVENT = re.compile(r"(?:\\mathbb ?)?Pr?[(\[](?:\\\{)?[A-Z](=|\\le|>) ?([a-z])(?:[;|].*)?[)\]]")
_OF_EVENTS: dict[str, Form] = {"=": "pmf", ">": "sf", r"\le": "cdf"}


@dataclass(frozen=True)
class LawLabel:
    #: What the formula may be, likeliest first.
    forms: tuple[Form, ...]
    variable: str
    #: Its capital and its subscript.
    capital: str
    tag: str
    #: The letters that are listed after the variable.
    arguments: tuple[str, ...] = ()


def law_label(relation: Relation) -> LawLabel | None:
    if relation.kind != "chain" or relation.continues:
        return None
    if event := _EVENT.fullmatch(relation.sides[0].spelt):
        return LawLabel((_OF_EVENTS[event[1]],), event[2], "F", "")
    if (label := as_label(relation.sides[0].tokens)) is None:
        return None
    if not label.arguments:
        is_mass = label.name.head in ("p", "P") and label.tag in ("k", "x", "y", "j")
        return LawLabel(("pmf",), label.tag, "P", "") if is_mass and relation.maths.display else None
    variable, forms = _variable(label), _forms(label.name.stem, relation)
    if not (variable and forms):
        return None
    capital = capital_of(label.name)
    capital = capital if capital in ("G", "H", "P") and forms[0] != "hazard" else "F"
    listed = tuple(name.key for name in map(as_name, label.arguments[1:]) if name)
    return LawLabel(forms, variable.key, capital, label.tag, listed)


def _variable(label: Label) -> Identifier | None:
    """None for a derivative, a joint or conditional law, or an order statistic."""
    arguments = label.arguments or ()
    first, *others = map(as_name, arguments)
    if label.name.power or label.name.marks or re.search(r"[:(]", label.tag):
        return None
    if any("=" in spelling(entry) for entry in arguments):
        return None
    if any(other and other.stem in ("x", "y", "t") for other in others):
        return None
    return first if first and not first.power and re.fullmatch(r"[a-z](_\{i\})?'*", first.key) else None


def _forms(stem: str, relation: Relation) -> tuple[Form, ...]:
    said = [each.name for each in named_in(relation.around.near[-240:])]
    if forms := _CUSTOMARY.get(stem):
        return forms[::-1] if "pdf" in said and "hazard" not in said else forms
    in_sentence = [each.name for each in named_in(relation.around.before)]
    if stem == "H" and "cdf" in in_sentence and not {"cumulative hazard"} & {*said}:
        return ("cdf",)
    return tuple(
        form for form in _WORDED if said[-1:] == [form] and (stem in _INLINE or relation.maths.display)
    )
