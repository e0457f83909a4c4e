"""Any text as LaTeX that prints that text, in ASCII, with the fonts that every pdflatex has."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from lawsmith.derivations.printing.letters import GREEK


class Tex(str):
    """LaTeX that we made. Every other string is escaped on its way into a document."""

    __slots__ = ()


_SPECIAL = {
    **{letter: f"\\{letter}" for letter in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    "`": r"\textasciigrave{}",
    # After a line break or an item, these would be taken for an argument.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "‘": "`{}",
    "’": "'{}",
    "“": "``{}",
    "”": "''{}",
    "–": "--{}",
    "—": "---{}",
    "‐": "-",
}


def _commands(listing: str) -> dict[str, str]:
    words = listing.split()
    return {letter: f"\\{name}" for letter, name in zip(words[::2], words[1::2], strict=True)}


_LETTERS = _commands(
    "ß ss æ ae Æ AE œ oe Œ OE ø o Ø O ł l Ł L đ dj Đ DJ ð dh Ð DH þ th Þ TH ŋ ng Ŋ NG ı i § S ¶ P £ pounds"
    " € texteuro ¥ textyen ¢ textcent ° textdegree © textcopyright ® textregistered ‰ textperthousand"
    " … ldots « guillemotleft » guillemotright ¿ textquestiondown ¡ textexclamdown † dag • textbullet"
    " „ quotedblbase ¹ textonesuperior ² texttwosuperior ³ textthreesuperior ½ textonehalf"
)
_SPECIAL |= {letter: f"{command}{{}}" for letter, command in _LETTERS.items()}

#: Characters that pdflatex has only in mathematics.
SIGNS = {**GREEK, "−": "-"} | _commands(
    "≤ leq ≥ geq ≠ neq ≈ approx ± pm × times ÷ div · cdot ∞ infty → to ← leftarrow ∈ in ∂ partial √ surd"
)

_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328\u0331",
        "`'^~=u.\"rHvdckb",
        strict=True,
    )
)
_WRITTEN = [*_SPECIAL.values(), *(f"${sign}$" for sign in SIGNS.values()), r"\allowbreak{}"]
_ESCAPES = re.compile("|".join(map(re.escape, sorted(_WRITTEN, key=len, reverse=True))))
_ACCENTED = re.compile(rf"\\[{re.escape(''.join(_ACCENTS.values()))}]\{{([A-Za-z]?)\}}")
#: A word with more letters than this may be broken anywhere.
_LONGEST_WORD = 22


BLANK = Tex("")


def escaped(text: object) -> Tex:
    """A character that pdflatex cannot set is shown by its code point, as [U+4E2D]."""
    if isinstance(text, Tex):
        return text
    plain = "".join(" " if letter.isspace() else letter for letter in str(text))
    return Tex(" ".join(map(_word, plain.split(" "))))


def is_escaped(text: str) -> bool:
    """Whether `escaped` could have written this, so that it is safe, and must not be escaped again."""
    rest = _ESCAPES.sub("", text)
    while (shorter := _ACCENTED.sub(r"\1", rest)) != rest:
        rest = shorter
    return re.fullmatch(r"[A-Za-z0-9 .,:;!?'()+=/-]*", rest) is not None


def joined(pieces: Iterable[object], separator: str = "") -> Tex:
    """Text and LaTeX in a row, with the LaTeX `separator` between them."""
    return Tex(separator.join(map(escaped, pieces)))


def filled(pattern: str, *pieces: object) -> Tex:
    """The LaTeX `pattern` with a piece in the place of each @."""
    first, *rest = pattern.split("@")
    return Tex(first + "".join(escaped(piece) + after for piece, after in zip(pieces, rest, strict=True)))


def _word(word: str) -> str:
    letters: list[str] = []
    for letter in unicodedata.normalize("NFD", word):
        if letter in _ACCENTS and letters:
            letters[-1] = f"\\{_ACCENTS[letter]}{{{letters[-1]}}}"
        else:
            letters.append(_letter(letter))
    too_long = max(map(len, re.split("[-_]", word))) > _LONGEST_WORD
    breakable = too_long or any("U+" in letter for letter in letters)
    text = (r"\allowbreak{}" if breakable else "").join(letters)
    if len(word) > _LONGEST_WORD * 2 / 3 and not breakable:
        text = text.replace(r"\_", r"\_\allowbreak{}")
    # Doubled hyphens, commas and quotes would merge into other signs.
    return re.sub(r"(?<!\\)([-,'])(?=\1(?!\1?\{\}))", r"\1{}", text)


def _letter(letter: str) -> str:
    if letter in _SPECIAL:
        return _SPECIAL[letter]
    if letter in SIGNS:
        return f"${SIGNS[letter]}$"
    if letter.isascii():
        return letter if letter.isprintable() else ""
    if unicodedata.category(letter) == "Cf":
        return ""
    plain = unicodedata.normalize("NFKC", letter)
    if plain.isascii() and plain.isalpha():
        return plain
    return f"{{[}}U+{ord(letter):04X}{{]}}"


def text_width(tex: str) -> float:
    """Roughly how wide LaTeX without mathematics is set, in em."""
    bare = re.sub(r"\\(allowbreak|textbf|boldmath|emph|scriptsize)\b|\\[`'^~=.\"](?=\{)", "", tex)
    shown = re.sub(r"\\[A-Za-z]+|\\.", "N", bare).replace("{", "").replace("}", "")
    return sum(map(_letter_width, shown))


def _letter_width(letter: str) -> float:
    if letter in "iljfrt.,:;'!()[]- ~":
        return 0.34
    return 0.9 if letter in "mMW" else 0.76 if letter.isupper() or letter in "w=+@" else 0.51
