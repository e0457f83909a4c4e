"""What the text calls a law."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from lawsmith.derivations.latex_reader.tokens import spelling
from lawsmith.derivations.manuscript.letters import as_label
from lawsmith.derivations.manuscript.relations import Relation
from lawsmith.derivations.manuscript.words import unaccented

_NOT_NAMES = re.compile(
    r"(PDF|CDF|MLE|SE)S?|[AB]IC|PMF|HRF|QF|MGF|RV|SF|FDP|FDA|IID|PGF|III?|CUMULATIVE|PROBABILITY|THE|NEW",
    re.IGNORECASE,
)
_INITIALS = re.compile(r"\(([A-Z][A-Za-z]*[A-Z][A-Za-z]*(?:-[A-Za-z]+)?|[A-Z][a-z]?-[A-Z]\w*)[,)]")
_BARE_INITIALS = re.compile(r"\b([A-Z][a-z]?[A-Z][A-Za-z]*(?:-[A-Z][a-z]*)?)\b")
_BEFORE = re.compile(
    r"((?:[A-ZÉ][\w'-]*[ –-]+){1,3})(?:distribution|law|family|model|class|[cp]df|density|random variable)\b"
)
_AFTER = re.compile(
    r"(?:distribui[çc][ãa]o|distribuci[óo]n|loi|fam[íi]lia) (?:de )?((?:[A-ZÉ][\w'-]*[ –-]*){1,3})"
)
_LONGEST = 30


def names_of_law(relation: Relation, tag: str, earlier: Sequence[Relation], with_heading: bool) -> list[str]:
    """Likeliest first: its label's subscript, `X ~ Name`, initials in brackets, its row, the words."""
    around = relation.around
    label = as_label(relation.sides[0].tokens)
    spelt = spelling([label.name.sub]).replace("\\", "").replace(" ", "") if label and label.name.sub else ""
    found = [spelt, tag] if len(tag) > 1 else []
    for other in reversed(earlier):
        if other.kind == "distributed" and other.around.paragraph == around.paragraph:
            found += re.findall(r"^[A-Za-z][\w-]+", spelling(other.sides[-1].tokens))
    found += [around.row.strip()] if around.row.strip() else []
    for text in (around.before, around.lead, *around.headings[-1:] * with_heading):
        found += reversed(_INITIALS.findall(text))
        found += [
            name for name in reversed(_BARE_INITIALS.findall(text)) if len(name) < 8 and not text.isupper()
        ]
        worded = [*_BEFORE.findall(text), *_AFTER.findall(text)]
        found += [
            re.sub(r"^(.*\b(The|An|This|Let|For|If) |[A-Z] )+", "", words).strip(" -–")
            for words in reversed(worded)
        ]
    kept = (name for name in found if 1 < len(name) <= _LONGEST and not _NOT_NAMES.fullmatch(name))
    return list(dict.fromkeys(kept))


def as_word(name: str) -> str:
    return re.sub(r"\W+", "_", unaccented(name), flags=re.ASCII).strip("_")


def unused_name(names: Sequence[str], taken: Collection[str]) -> str:
    words = filter(None, map(as_word, names))
    stem = next((word for word in words if word[0].isalpha() and word not in taken), None)
    return stem or next(name for k in range(1, len(taken) + 2) if (name := f"law{k}") not in taken)
