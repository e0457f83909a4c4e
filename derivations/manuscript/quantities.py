"""Which quantity a name may stand for, from its letters first, and then from the words around it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from lawsmith.derivations.latex_reader.names import Identifier, as_name, place_of
from lawsmith.derivations.latex_reader.tokens import Tokens, spelling, split
from lawsmith.derivations.manuscript.letters import PROBABILITIES, VARIABLES, tag_of
from lawsmith.derivations.manuscript.properties import PROPERTIES, Property, is_label, named_in
from lawsmith.derivations.manuscript.surroundings import Surroundings

#: What a label and the words count for.
_SURE, _USUAL, _NEAR, _SENTENCE, _HEADING, _REMEMBERED = 3.0, 1.0, 2.5, 1.5, 0.8, 4.0
_RANDOM = ("X", "T", "Y", "Z")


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


def meanings(
    name: Identifier,
    arguments: Sequence[Tokens] | None,
    is_parameter: Mapping[str, bool] | set[str],
    remembered: Mapping[str, Property],
    around: Surroundings | None,
    told: Sequence[Property] = (),
) -> list[Meaning]:
    """Likeliest first. `around` is given for the left side of a relation, which the words may name."""
    found = []
    near, sentence, heading = _named(around)
    # A label may be a word, such as Entropy.
    worded = named_in(name.stem) if around and len(name.stem) > 3 and name.stem.isalpha() else ()
    head = _bare(name.head)
    for each in PROPERTIES if around else [p for p in PROPERTIES if p in _with_letter(head) or p in remembered.values()]:
        for spelt, point, order, holds_power in _shapes(each, name, arguments, is_parameter):
            key = f"{spelt}({each.takes})"
            sure, usual = is_label(each.sure, spelt) or each in worded, is_label(each.usual, spelt)
            inverse = each.name == "quantile" and holds_power
            ranked = each.takes == "rank x" and usual and _is_rank(name)
            said = _NEAR * (each in near) or _SENTENCE * (each in sentence) or _HEADING * (each in heading)
            known = remembered.get(key) is each or each in told
            if not (sure or usual or known or inverse or (said and each.takes != "rank x")):
                continue
            if each.takes == "rank x" and not (ranked or said):
                continue
            sure = sure or inverse or ranked
            if each.takes in ("x", "t") and each.topic not in ("cdf", "pdf", "survival") and re.fullmatch("[0-9rkns]", tag_of(name)):
                # The subscript is an order, or numbers functions of the text's own.
                sure, usual, known = False, False, each in told
            weight = (_SURE if sure else _USUAL * usual) + said + _REMEMBERED * known + _SURE * ranked
            only = each.takes == "x" and each.topic not in ("cdf", "pdf") and [p for p in near if p.takes == "x"] == [each]
            certain = sure or known or (usual and said > 0) or only
            found.append(Meaning(each, point, order, weight, certain, holds_power, key))
            break
    return sorted(found, key=lambda meaning: -meaning.weight)


@lru_cache(maxsize=1024)
def _with_letter(head: str) -> frozenset[Property]:
    """The properties that have a label which starts so."""
    starts = re.compile(rf"(^|\||\[\w*){re.escape(head[0] if len(head) < 2 else head.rstrip(chr(39)))}")
    return frozenset(each for each in PROPERTIES if starts.search(f"{each.sure}|{each.usual}") or each.name == "quantile" or is_label(each.sure, head))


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
    return bool(re.fullmatch(r"[XTYxty]?_?(\(\w([:;]n)?\)|\w[:;]n)", spelling([name.sub]) if name.sub else ""))


def _rank(name: Identifier) -> Tokens | None:
    inner = as_name([name.sub]) if name.sub else None
    sub = inner.sub if inner and inner.sub else name.sub
    items = place_of(sub) if sub else ()
    items = items[1].items or () if len(items) == 2 and items[1].is_bracket else items
    rank = split(items, ":", ",", ";")[0]
    return rank if rank and re.fullmatch(r"[a-z1]", spelling(rank)) else None


def _shapes(
    each: Property, name: Identifier, arguments: Sequence[Tokens] | None, is_parameter: Mapping[str, bool] | set[str]
) -> Iterator[tuple[str, Tokens | None, Tokens | None, bool]]:
    """The ways in which a name has the form of this property: its label, point, order, and if its power is used."""
    head, power = _bare(name.head), spelling([name.power]) if name.power else ""
    first = arguments[0] if arguments else None
    letter = as_name(first) if first else None
    key = letter.key if letter and not letter.power else ""
    # As in `Var(X)`, or in `\mu(a, b)`, which lists the parameters.
    idle = first is None or key in _RANDOM or key in is_parameter or key.startswith(r"\mathbf")
    sub = place_of(name.sub) if name.sub else None
    index = sub if sub and re.fullmatch(r"[0-9]|[a-z]([+-][0-9])?|[0-9][a-z]", spelling(sub)) else None
    at_parameter = key in is_parameter and head in ("F", "f", "S") and len(arguments or ()) == 1
    if each.takes in ("x", "rank x") and first and (at_parameter or not idle) and power != "-1":
        if each.takes == "x" or (index := _rank(name)):
            yield head, first, index if each.takes == "rank x" else None, False
    elif each.name == "pdf" and first is None and head in ("p", "P") and sub and len(sub) < 4 and not name.power:
        # The mass p_k.
        yield head, sub, None, False
    elif each.takes == "order x" and first and not idle:
        pair = arguments[1] if arguments and len(arguments) == 2 and not index else None
        yield head, first, index or pair, False
    elif each.takes == "u":
        if first and not idle and power == "-1":
            yield from [(head, first, None, True)] * (each.name == "quantile" and head in ("F", "G", "H"))
        elif first and not idle and key not in VARIABLES[:1]:
            yield head, first, None, False
        elif idle and sub and spelling(sub) in PROBABILITIES:
            yield head, sub, None, False
    elif each.takes == "order" and (idle or not index):
        if order := index or (first if not idle and head == "mu'" else None):
            yield head, None, order, False
    elif each.takes == "real order":
        real = as_name(sub) if sub else None
        if first and not idle and key not in ("x", "f"):
            yield head, None, first, False
        else:
            yield head, None, sub if real and not real.key.isupper() and len(real.key) > 0 else None, False
    elif each.takes == "t" and first is None and len(head) > 1 and head.isupper():
        yield head, None, None, False
    elif each.takes == "t" and first and not idle and key != "x" and power != "-1":
        yield head, None, first, False
    elif each.takes == "sample" and not re.fullmatch(r"[0-9]|\\[a-z]+.*", spelling(sub or ())):
        yield head, None, None, False
    elif each.takes == "" and (idle or key == "f" or (key in VARIABLES[:3] and each.topic in ("entropy", "deviation")) or (key in (r"\mu", "M", "m") and each.topic == "deviation")):
        tag = _bare(spelling(sub or ()))
        full = head if tag in ("", *_RANDOM) else f"{head}_{tag}"
        if power == "2" and is_label(each.sure, f"{full}^2"):
            yield f"{full}^2", None, None, True
        else:
            yield head if len(tag) > 1 and tag.isalpha() and not is_label(each.usual, full) else full, None, None, False
