"""Which law a label or a caption names."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice, product

from lawsmith.common.errors import InputError
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Param
from lawsmith.derivations.manuscript.numbers.text import plain
from lawsmith.derivations.manuscript.records import FoundLaw

#: How a name fits a law: not at all, as an abbreviation that we made, or as the text spells it.
UNLIKE, ABBREVIATED, SPELT = 0, 1, 2
#: The most words in a law's name.
_LONGEST_NAME = 6
#: Their number multiplies with each family over a baseline.
_MOST_ABBREVIATIONS = 500
_FILLER = re.compile(r"\b(?:the|distributions?|distribuicao|distribucion|model[oe]?|law|loi|family|de)\b")
_PROPOSED = {"proposed", "new", "our", "proposto", "proposta", "propuesto", "propuesta", "propose"}


@lru_cache(maxsize=1024)
def letter_of(symbol: Param) -> str:
    return re.sub("[ _]", "", plain(symbol.tex))


def letters_of(law: FoundLaw) -> tuple[str, ...]:
    return tuple(map(letter_of, law.params))


def model_of(law: FoundLaw) -> tuple[Model, dict[str, str]] | None:
    """The model, with the name of each letter's parameter. None if there is none, or two share a letter."""
    try:
        model = law.subject
    except InputError:
        return None
    if not isinstance(model, Model):
        return None
    names = {letter_of(symbol): symbol.name for symbol in model.params}
    return (model, names) if sorted(names) == sorted(letters_of(law)) else None


def borrowed(law: FoundLaw) -> str:
    """The doubt about a law whose parameters the text may mean otherwise than we do."""
    if law.inner is not None:
        return borrowed(law.inner) or (borrowed(law.outer) if law.outer else "")
    return "" if law.printed else f"The text does not define {law.name}, so its usual form was assumed."


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", _FILLER.sub(" ", plain(name).lower()))


def key_of(name: str) -> str:
    return "".join(_words(name))


def _spellings(law: FoundLaw) -> list[list[str]]:
    return [words for name in (law.name, *law.aliases) if (words := _words(name))]


def _initials(words: Sequence[str]) -> str:
    return "".join(word[0] for word in words)


def _abbreviations(law: FoundLaw) -> Iterator[str]:
    yield from (_initials(words) for words in _spellings(law))
    if law.outer and law.inner:
        stems = [words[:-1] if words[-1] in ("g", "x") else words for words in _spellings(law.outer)]
        heads = {form for words in stems for form in ("".join(words), _initials(words))}
        heads |= {head.removesuffix("g") for head in heads}
        wholes = ["".join(words) for words in _spellings(law.inner)]
        tails = {name[: i + 1] for name in wholes for i in range(len(name))} | {*_abbreviations(law.inner)}
        pairs = product(sorted(tails, key=lambda tail: (len(tail), tail)), sorted(filter(None, heads)))
        yield from (head + tail for tail, head in islice(pairs, _MOST_ABBREVIATIONS))


class LawIndex:
    def __init__(self, laws: Sequence[FoundLaw], main: FoundLaw | None) -> None:
        self.laws = [law for law in laws if not law.is_family]
        self.main = main if main in self.laws else None
        self.letters = {each for law in self.laws for each in letters_of(law)}
        self._known: dict[str, dict[FoundLaw, int]] = {}
        for law in self.laws:
            spelt = ["".join(words) for words in _spellings(law)]
            for fit, keys in ((ABBREVIATED, _abbreviations(law)), (SPELT, spelt)):
                for key in keys:
                    self._enter(key, law, fit)
                    # A last D stands for "distribution".
                    self._enter(key + "d", law, ABBREVIATED)
            for key in spelt:
                if key.endswith("d") and len(key) > 2:
                    self._enter(key[:-1], law, ABBREVIATED)
        for law in self.laws:
            # Another law may have this one's name among its aliases, from a heading that they share.
            if self._known.get(key := key_of(law.name)):
                self._known[key] = {law: SPELT}
        if self.main:
            for key in _PROPOSED:
                self._enter(key, self.main, ABBREVIATED)

    def _enter(self, key: str, law: FoundLaw, fit: int) -> None:
        fits = self._known.setdefault(key, {})
        fits[law] = max(fit, fits.get(law, UNLIKE))

    def labelled(self, label: str) -> dict[FoundLaw, int]:
        """The laws that a whole label may stand for, each with how well it fits."""
        return self._known.get(key_of(label), {})

    def mentioned(self, caption: str) -> list[FoundLaw]:
        """The laws that a caption names. "Power Lindley" does not name the Lindley law."""
        words, start = caption.split(), 0
        found: list[FoundLaw] = []
        while start < len(words):
            length = 1
            for count in range(min(_LONGEST_NAME, len(words) - start), 0, -1):
                phrase = " ".join(words[start : start + count]).partition("(")[0] or words[start]
                least = ABBREVIATED if count == 1 and sum(map(str.isupper, phrase)) > 1 else SPELT
                if laws := [law for law, fit in self.labelled(phrase).items() if fit >= least]:
                    found, length = found + laws, count
                    break
            start += length
        return list(dict.fromkeys(found))
