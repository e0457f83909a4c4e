"""What the prose says of how a sample was censored or truncated."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

from lawsmith.derivations.laws.schemes import HYBRID, PROGRESSIVE, TRUNCATED, TYPE1, TYPE2, Scheme
from lawsmith.derivations.manuscript.blocks import Heading, Manuscript, Maths, Prose
from lawsmith.derivations.manuscript.words import folded

#: Characters that are looked at before a word such as "censored", and after a formula.
_BEFORE, _AFTER = 80, 200
_KEY = re.compile(r"\b(censor|censur|trunca|tronq)\w*")
#: The words that make up the name of a scheme which is modelled.
_OWN = re.compile(
    r"type|tipo|i|ii|1|2|one|two|progres+iv\w*|h[yi]brid\w*|right|direita|derecha|droite|upper|above|time|failure"
    r"|singl[ey]|conventional|ordinary|usual|standard|classical|traditional"
)
_NEUTRAL = re.compile(
    r"a|an|the|of|on|in|for|from|with|under|to|by|and|or|as|at|is|are|be|been|was|were|this|that|these|such|our"
    r"|its|both|when|if|called|given|observed?|ordered|available|\w+ing|considers?|assumes?|uses?|have|has|get"
    r"|denotes?|represents?|forms?|yields?|obtain|sob|bajo|com|con|de|da|do|la|amostras?|muestras?|dados|datos|\W"
)
_FOREIGN = re.compile(
    r"\b(adaptive\w*|general(i[sz]ed|ly)?|unified|combined|joint(ly)?|doubl[ey]|first|left|lower|below|interval\w*"
    r"|random(ly)?|middle|multipl[ey]|block|balanced|grouped|informative|dependent|esquerda|izquierda|gauche"
    r"|aleatori\w+)\b"
)
_WITHDRAWN = {("randomly", verb) for verb in ("is", "are", "be", "were")}
#: After the key word: "censoring of type II", "censura progressiva", "truncated from the right".
_LINKS = re.compile(r"of|from|on|to|at|the|a|do|de|por|la")
#: Other designs whose likelihood may have the letters of a scheme.
_DESIGNS = re.compile(
    r"first-failure(?! time)|record (values?|data|statistics|samples?)|(upper|lower|k.?th|k).records?"
    r"|step.stress|constant.stress|accelerated|competing.risk|masked|ranked.set"
    r"|(generali[sz]ed|sequential) order|(binomial|random) removals|stress.strength|load.shar"
    r"|(series|parallel|coherent).system|with replacement|posterior|\bpriors?\b(?! to)"
)
_KNOWN = re.compile(r"(?<!well.)\b(known\b(?! (as|that))|conhecid|conocid|connu)|\b(fixed|given) #")


@dataclass(frozen=True)
class Naming:
    """One place at which the text names a scheme. Without a `scheme`, it is one that is not modelled."""

    scheme: Scheme | None
    words: str
    #: Whether the word before it is known to leave its sense as it is.
    is_sure: bool = True


@dataclass(frozen=True)
class SchemesSaid:
    #: In the order of the text.
    namings: tuple[Naming, ...] = ()
    #: Whether they stand in the formula's own section or in its headings.
    is_near: bool = False
    #: Words that make another scheme or design possible.
    rival: str = ""
    #: Whether a parameter may be taken as known.
    has_known: bool = False

    @property
    def schemes(self) -> list[Scheme]:
        """The latest first."""
        return list(dict.fromkeys(each.scheme for each in reversed(self.namings) if each.scheme))


def _words(text: str) -> list[str]:
    return re.findall(r"\w+|[^\w\s-]", re.sub(r"\btype(?=i|\d)", "type ", text))


def _scheme(own: set[str], is_truncation: bool) -> Scheme | None:
    first, second = own & {"i", "1", "one", "time"}, own & {"ii", "2", "two", "failure"}
    progressive, hybrid = (any(word[2:6] == stem for word in own) for stem in ("ogre", "brid"))
    if is_truncation:
        return TRUNCATED if own & {"right", "direita", "derecha", "droite", "upper", "above"} else None
    if progressive:
        return None if hybrid or first else PROGRESSIVE
    if hybrid:
        return None if second else HYBRID
    return TYPE2 if second else TYPE1 if first else None


def namings(text: str) -> Iterator[Naming]:
    """Those of a text that has been `folded`. A bare "censored" names nothing."""
    for key in _KEY.finditer(text):
        before = _words(text[max(key.start() - _BEFORE, 0) : key.start()])[::-1]
        after = _words(text[key.end() : key.end() + _BEFORE])
        own = list(takewhile(_OWN.fullmatch, before))
        stop, *earlier = before[len(own) :] or ["."]
        after = [word for word in after if not _LINKS.fullmatch(word)]
        later = [] if {*own} - {"right"} else list(takewhile(_OWN.fullmatch, after))
        # A "censoring time" may be that of any scheme.
        later = [] if later[:1] in (["time"], ["failure"], ["one"], ["two"], ["i"], ["1"], ["2"]) else later
        words = " ".join([*own[::-1], key[0], *later])
        is_foreign_after = key[1] != "censor" and _FOREIGN.fullmatch("".join(after[len(later) :][:1]))
        # As in "R_1 units are randomly censored", and "a more general censoring scheme".
        is_idle = not own and (stop in ("general", "first") or (stop, *earlier[:1]) in _WITHDRAWN)
        if (_FOREIGN.fullmatch(stop) and not is_idle) or is_foreign_after:
            yield Naming(None, f"{stop} {words}")
            continue
        scheme = _scheme({*own, *later}, key[1].startswith("tr"))
        if stop in ("and", "or") and earlier[:2] == ["i", "type"] and scheme is TYPE2:
            yield Naming(TYPE1, words)
        if scheme or any(word[2:6] in ("ogre", "brid") for word in (*own, *later)):
            is_sure = bool(_NEUTRAL.fullmatch(stop))
            yield Naming(scheme, words if is_sure else f"{stop} {words}", is_sure)


class SchemeWords:
    def __init__(self, manuscript: Manuscript) -> None:
        self._title = folded(manuscript.title)
        #: The pieces of each section's prose, and the place of each formula among them.
        self._sections: list[list[str]] = [[]]
        self._places: dict[int, tuple[int, int]] = {}
        for block in manuscript.blocks:
            if isinstance(block, Heading):
                self._sections.append([block.title, "."])
            elif isinstance(block, Prose):
                self._sections[-1].append(block.text)
            elif isinstance(block, Maths):
                self._places[id(block)] = len(self._sections) - 1, len(self._sections[-1])
                numeral = re.fullmatch(r"(?:\\[a-z]+)?\W*(II?|[12])\W*", block.tex)
                self._sections[-1].append(numeral[1] if numeral else "#")
        self._known: dict[int, SchemesSaid] = {}

    def around(self, maths: Maths, headings: tuple[str, ...]) -> SchemesSaid:
        if id(maths) not in self._known:
            self._known[id(maths)] = self._said(maths, headings)
        return self._known[id(maths)]

    def _said(self, maths: Maths, headings: tuple[str, ...]) -> SchemesSaid:
        section, place = self._places.get(id(maths), (0, 0))
        pieces = self._sections[section]
        near = folded(" . ".join([*headings, " ".join(pieces[:place])]))
        after = folded(" ".join(pieces[place : place + _AFTER])[:_AFTER])
        found = [*namings(near)] or [*namings(after.partition(".")[0])]
        is_near = bool(found)
        earlier = (*map(" ".join, reversed(self._sections[:section])), self._title)
        found = found or next(filter(None, ([*namings(folded(text))] for text in earlier)), [])
        rivals = [e.words for e in (*found, *namings(self._title)) if not (e.scheme and e.is_sure)]
        rivals += [design[0] for design in _DESIGNS.finditer(f"{near} . {self._title}")]
        return SchemesSaid(tuple(found), is_near, "".join(rivals[:1]), bool(_KNOWN.search(near)))
