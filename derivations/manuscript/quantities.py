"""Which quantity a name may stand for, from its letters first, and then from the words around it."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from lawsmith.derivations.latex_reader.names import Identifier, as_name, place_of
from lawsmith.derivations.latex_reader.tokens import Tokens, spelling, split
from lawsmith.derivations.manuscript.letters import PROBABILITIES, tag_of
from lawsmith.derivations.manuscript.properties import PROPERTIES, Property, is_label, named_in
from lawsmith.derivations.manuscript.surroundings import Surroundings

#: What a label and the words count for.
_SURE, _USUAL, _NEAR, _SENTENCE, _HEADING, _REMEMBERED = 3.0, 1.0, 2.5, 1.5, 0.8, 4.0
_RANDOM = ("X", "T", "Y", "Z")
_OF_LAW = ("cdf", "pdf", "survival")
#: The letters that may stand idle in the brackets of a quantity that is one number.
_OF_NUMBERS = {"entropy": ("f", "x", "t", "y"), "deviation": ("f", "x", "t", "y", r"\mu", "M", "m")}


@dataclass(frozen=True)
class Meaning:
    property: Property
    #: The tokens of the point at which it is taken, and of its order or rank.
    point: Tokens | None
    order: Tokens | None
    weight: float
    #: Whether the text leaves no real doubt of it.
    certain: bool
    #: Whether the name's power is part of the label, as in `\sigma^2` and `F^{-1}`.
    holds_power: bool
    #: Under which the meaning is remembered, once a formula has borne it out.
    key: str


def _bare(text: str) -> str:
    return re.sub(r"[\\{} ]|mathbf|mathsf", "", text).replace("^'", "'").replace("^*", "*")


class _Shape(NamedTuple):
    """How a name has the form of a property."""

    label: str
    point: Tokens | None = None
    order: Tokens | None = None
    holds_power: bool = False


def meanings(
    name: Identifier,
    arguments: Sequence[Tokens] | None,
    parameters: Collection[str],
    remembered: Mapping[str, Property],
    around: Surroundings | None,
    told: Sequence[Property] = (),
    times: Collection[str] = (),
) -> list[Meaning]:
    """Likeliest first. `around` is given for the left side of a relation, which the words may name.

    `times` are letters that stand for a point, although they may look like the random variable.
    """
    found, written = [], _Written(name, arguments or (), parameters, times)
    near, sentence, heading = _named(around)
    # A label may be a word, such as Entropy.
    worded = named_in(name.stem) if around and len(name.stem) > 3 and name.stem.isalpha() else ()
    for each in PROPERTIES:
        if not (around or each in _with_letter(written.head) or each in remembered.values()):
            continue
        if (shape := written.shape(each)) is None:
            continue
        key = f"{shape.label}({each.takes})"
        usual, known = is_label(each.usual, shape.label), remembered.get(key) is each or each in told
        ranked = each.takes == "rank x" and usual and _is_rank(name)
        is_inverse = each.name == "quantile" and shape.holds_power
        sure = is_label(each.sure, shape.label) or each in worded or is_inverse or ranked
        said = _NEAR * (each in near) or _SENTENCE * (each in sentence) or _HEADING * (each in heading)
        is_possible = (
            ranked or (said and (usual or known))
            if each.takes == "rank x"
            else sure or usual or known or said
        )
        if not is_possible:
            continue
        is_numbered = each.topic not in _OF_LAW and re.fullmatch("[0-9rkns]", tag_of(name))
        if each.takes in ("x", "t") and (is_numbered or _is_rank(name)):
            # The subscript is an order or a rank, or numbers functions of the text's own.
            sure, usual, known = False, False, each in told
        weight = (_SURE if sure else _USUAL * usual) + said + _REMEMBERED * known + _SURE * ranked
        is_alone = each.topic not in ("cdf", "pdf") and [p for p in near if p.takes == "x"] == [each]
        certain = sure or known or (usual and said > 0) or is_alone
        found.append(Meaning(each, shape.point, shape.order, weight, certain, shape.holds_power, key))
    return sorted(found, key=lambda meaning: -meaning.weight)


@lru_cache(maxsize=1024)
def _with_letter(head: str) -> frozenset[Property]:
    """The properties that have a label which starts so."""
    starts = re.compile(r"(^|\||\[\w*)" + re.escape(head.rstrip("'")))
    return frozenset(
        each
        for each in PROPERTIES
        if starts.search(f"{each.sure}|{each.usual}") or each.name == "quantile" or is_label(each.sure, head)
    )


def label_key(name: Identifier, takes: str) -> str:
    return f"{_bare(name.head)}({takes})"


def _named(around: Surroundings | None) -> tuple[Sequence[Property], ...]:
    if around is None:
        return (), (), ()
    headings = (named for title in reversed(around.headings[-2:]) if (named := named_in(title)))
    after = named_in(around.after) if re.match(r"\W*(is|are|the|é|es|est|denotes)\b", around.after) else ()
    near = named_in(around.near[-240:]) or named_in(around.row)
    return near, (*named_in(around.before), *after), next(headings, ())


def _is_rank(name: Identifier) -> bool:
    """Whether the subscript is that of an order statistic: `i:n`, `(i)` or `X_{(n)}`."""
    return bool(
        re.fullmatch(r"[XTYxty]?_?(\(\w([:;]n)?\)|\w[:;]n)", spelling([name.sub]) if name.sub else "")
    )


def _rank(name: Identifier) -> Tokens | None:
    inner = as_name([name.sub]) if name.sub else None
    sub = inner.sub if inner and inner.sub else name.sub
    items = place_of(sub) if sub else ()
    items = items[1].items or () if len(items) == 2 and items[1].is_bracket else items
    rank = split(items, ":", ",", ";")[0]
    return rank if rank and re.fullmatch(r"[a-z1]", spelling(rank)) else None


class _Written:
    """The parts of a name with its arguments."""

    def __init__(
        self,
        name: Identifier,
        arguments: Sequence[Tokens],
        parameters: Collection[str],
        times: Collection[str],
    ) -> None:
        self.name, self.arguments = name, arguments
        self.head, self.power = _bare(name.head), spelling([name.power]) if name.power else ""
        letter = as_name(arguments[0]) if arguments else None
        #: The first argument's letter.
        self.key = letter.key if letter and not letter.power else ""
        self.is_at_parameter = self.key in parameters
        is_idle = self.key in _RANDOM or self.is_at_parameter or self.key.startswith(r"\mathbf")
        #: The first argument, unless it is idle as in `Var(X)` and `\mu(a, b)`.
        self.first = arguments[0] if arguments and (self.key in times or not is_idle) else None
        self.sub = place_of(name.sub) if name.sub else ()
        self.sub = self.sub[0].items or () if len(self.sub) == 1 and self.sub[0].text == "[" else self.sub
        self.index = (
            self.sub if re.fullmatch(r"[0-9]|[a-z]([+-][0-9])?|[0-9][a-z]", spelling(self.sub)) else None
        )

    def shape(self, each: Property) -> _Shape | None:
        head, first, index = self.head, self.first, self.index
        match each.takes:
            case "x" | "rank x":
                return self._of_function(each)
            case "u":
                return self._of_probability(each)
            case "order x" if first:
                return _Shape(head, first, index or (self.arguments[1] if len(self.arguments) == 2 else None))
            case "order" if index and not first:
                return _Shape(head, order=index)
            case "order" if first and not index and head == "mu'":
                return _Shape(head, order=first)
            case "real order" if first and self.key not in ("x", "f"):
                return _Shape(head, order=first)
            case "real order":
                letter = as_name(self.sub) if self.sub else None
                return _Shape(head, order=self.sub if letter and not letter.key.isupper() else None)
            case "t" if not self.arguments and len(head) > 1 and head.isupper():
                return _Shape(head)
            case "t" if first and self.key != "x" and self.power != "-1":
                return _Shape(head, order=first)
            case "sample" if self.first and self.key in PROBABILITIES:
                return None
            case "sample" if not re.fullmatch(r"[0-9]|\\[a-z]+.*", spelling(self.sub)):
                return _Shape(head)
            case "" if not first or self.key in _OF_NUMBERS.get(each.topic, ("f",)):
                return self._of_number(each)
        return None

    def _of_function(self, each: Property) -> _Shape | None:
        at_parameter = self.is_at_parameter and self.head in ("F", "f", "S") and len(self.arguments) == 1
        if (self.first or at_parameter) and self.power != "-1":
            if each.takes == "x":
                has_order = each.topic == "residual life" and spelling(self.sub) in ("r", "k", "n", "s")
                return None if has_order else _Shape(self.head, self.arguments[0])
            return _Shape(self.head, self.arguments[0], rank) if (rank := _rank(self.name)) else None
        is_mass = each.name == "pdf" and self.head in ("p", "P") and not (self.arguments or self.power)
        return _Shape(self.head, self.sub) if is_mass and 0 < len(self.sub) < 4 else None

    def _of_probability(self, each: Property) -> _Shape | None:
        if not self.first:
            return _Shape(self.head, self.sub) if spelling(self.sub) in PROBABILITIES else None
        if self.power != "-1":
            # After the variable, brackets mostly hold a factor.
            is_factor = self.head.lower() in ("x", "t", "y") and (self.sub or self.key not in PROBABILITIES)
            return None if self.key == "x" or is_factor else _Shape(self.head, self.first)
        is_inverse = each.name == "quantile" and self.head in ("F", "G", "H")
        return _Shape(self.head, self.first, holds_power=True) if is_inverse else None

    def _of_number(self, each: Property) -> _Shape:
        tag = _bare(spelling(self.sub))
        full = self.head if tag in ("", *_RANDOM) else f"{self.head}_{tag}"
        if self.power == "2" and is_label(each.sure, f"{full}^2"):
            return _Shape(f"{full}^2", holds_power=True)
        names_law = len(tag) > 1 and tag.isalpha() and not is_label(each.usual, full)
        return _Shape(self.head if names_law else full)
