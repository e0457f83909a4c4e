"""A formula with no left side, which the words supply: "the mean is", "has the density"."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from lawsmith.derivations.latex_reader.tokens import texts_in, tokenize
from lawsmith.derivations.manuscript.properties import named_in
from lawsmith.derivations.manuscript.relations import Operand, Relation
from lawsmith.derivations.manuscript.words import folded

#: `#` stands for the variable, and `@` for the order.
_LABELS = {
    **{name: name.title() for name in ("mean", "variance", "skewness", "kurtosis", "median", "mode")},
    **dict.fromkeys(("moment", "central moment"), r"\mu_{@}"),
    **{"cdf": "F(#)", "pdf": "f(#)", "sf": "S(#)", "hazard": "h(#)", "quantile": "Q(u)"},
    **{"moment generating function": "M(t)", "log-likelihood": r"\ell"},
}
_VERB = re.compile(
    r"\b(is|equals|becomes|(given|defined) by|(written|expressed) as|reduces to"
    r"|e|es|est|dad[ao] por)( simply)?$"
)
_HAS = re.compile(r"\b(has|have|with|tem|com|tiene|con) (\w+ ){0,4}(pdf|cdf|density|function|densidade?)$")
#: The words must name the quantity within so many characters of the formula.
_NEAR = 90


def add_left_sides(relations: Sequence[Relation]) -> None:
    for relation in relations:
        if relation.kind == "other" and len(relation.sides) == 1 and (label := _label(relation, relations)):
            right = relation.sides[0]
            left = Operand(tokenize(label, [label]), "", right.formulas[:1], right.offset, label)
            relation.sides = [left, replace(right, sign="=")]
            relation.kind, relation.is_worded = "chain", True


def _label(relation: Relation, relations: Sequence[Relation]) -> str:
    around, letters = relation.around, texts_in(relation.tokens)
    words = folded(around.near[-_NEAR:]).rstrip(" :,")
    named = named_in(words)
    if not (letters and named and (_VERB.search(words) or _HAS.search(words))):
        return ""
    # "Central moment" names the raw one too.
    if len(named) > (2 if named[0].takes == "order" else 1):
        return ""
    if not (relation.maths.display or re.match(r"\s*([.,;]|and\b|$)", around.after)):
        return ""
    label = _LABELS.get(named[0].name, "")
    earlier = relations[max(relation.index - 4, 0) : relation.index]
    spelt = (each.sides[0].spelt for each in earlier if each.around.sentence == around.sentence)
    orders = (text[0] for text in spelt if re.fullmatch(r"[a-z](\^th)?", text) and text[0] in letters)
    places = {"@": next(orders, ""), "#": next((letter for letter in "xtyz" if letter in letters), "")}
    if any(place in label and not letter for place, letter in places.items()) or (
        "(u)" in label and "u" not in letters
    ):
        return ""
    return label.translate(str.maketrans(places))
