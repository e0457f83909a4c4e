r"""Cells, captions and formulas as plain text, and the numbers and letters in it.

>>> plain(r"$\hat{\alpha} = 1.2 \times 10^{-3}$")
'α = 1.2e-3'
"""

from __future__ import annotations

import re
import unicodedata

from lawsmith.derivations.printing.letters import GREEK

_SIGNS = {command[1:]: letter for letter, command in GREEK.items() if len(command) > 1}
_SIGNS |= {"times": "×", "cdot": "×", "prime": "'", "ast": "*", "star": "*", "pm": "±", "sqrt": "√"}
_SIGNS |= {"le": "<", "leq": "<", "ge": ">", "geq": ">", "lt": "<", "gt": ">", "backslash": "/", "%": "%"}
_SIGNS |= {"bar": "¯", "overline": "¯", "dagger": "*", "dots": "...", "ldots": "...", "cdots": "..."}
_SIGNS |= {"log": "log", "ln": "log", "min": "min", "max": "max", "infty": "∞", "varrho": "ρ"}
_SIGNS |= dict.fromkeys(["quad", "qquad", "newline", "cr", "\\", ",", ";", ":", " "], " ")
_LAYOUT = re.compile(
    r"\\begin\{(?:array|tabular)\}\s?\{[^{}]{0,99}\}|\\(?:begin|end|[hv]space|[hv]?phantom|(?:text)?color)"
    r"\*?\{[^{}]{0,40}\}"
)
_FRACTION = re.compile(r"\\[dt]?frac\{(\d{1,9})\}\{(\d{1,9})\}")
_COMMAND = re.compile(r"\\([A-Za-z]+|.)", re.DOTALL)
_RAISED = re.compile("[⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_MARKS = str.maketrans({**dict.fromkeys("−–—‐‑", "-"), **dict.fromkeys("${}"), **dict.fromkeys("~&", " ")})
_MARKS |= str.maketrans("′’∗≤≥·\u0304\u0305", "''*<>×¯¯")
_POWER = re.compile(r"(?<=\d) ?(?:[×x*] ?10 ?\^ ?([-+]?) ?(\d{1,3})|[eE]([-+]?)(\d{1,3}))(?!\.?\d)")

#: An unsigned decimal, short enough for a float.
_DECIMAL = r"(?:\d{1,20}(?:\.\d{1,30})?|\.\d{1,30})(?:e[-+]?[0-2]?\d{1,2})?"
NUMBER = rf"[-+]?{_DECIMAL}"
#: A printed result may be a bound, and may be starred.
RESULT = rf"(?:[<>] ?)?(?:[-+] ?)?{_DECIMAL}(?: ?\^?\*{{1,3}})?"
LETTER = r"[A-Za-zα-ωΑ-Ω](?: ?_ ?[A-Za-z0-9]{1,2}|\d)?"
_RESULT, _LETTER = re.compile(RESULT), re.compile(LETTER)
_LETTERS = re.compile(rf"{LETTER}(?: ?[,;] ?{LETTER}){{1,11}}")
#: With this many digits before them, last zeros may only fill a column.
_PADDED_AFTER = 4


def plain(tex: str) -> str:
    """Greek commands become letters. Fonts, hats, accents and braces go."""
    text = _FRACTION.sub(r"\1/\2", _LAYOUT.sub(" ", tex))
    text = _COMMAND.sub(lambda found: _SIGNS.get(found[1], ""), text)
    text = _RAISED.sub(r"^\g<0>", text)
    text = unicodedata.normalize("NFKD", text.replace("¯", "\u0304")).translate(_MARKS)
    text = " ".join("".join(mark for mark in text if not unicodedata.combining(mark)).split())
    return _POWER.sub(lambda found: "e" + "".join(filter(None, found.groups())), text)


def result(text: str) -> str | None:
    """The text as the judges take a printed number, if it is one."""
    if not _RESULT.fullmatch(text):
        return None
    text = text.replace(" ", "").rstrip("^*")
    if "." not in text or "e" in text:
        return text
    while text[-1] == "0" and text[-2] != "." and _digits(text) > _PADDED_AFTER:
        if _digits(text.rstrip("0")) < _PADDED_AFTER:
            break
        text = text[:-1]
    return text


def _digits(text: str) -> int:
    return len(text.lstrip("<>+-0.").replace(".", ""))


def value_of(number: str) -> float:
    return float(number.lstrip("<>"))


def letter(text: str) -> str | None:
    """One spelling for a letter with any subscript, if the text is one."""
    return re.sub("[ _]", "", text) if _LETTER.fullmatch(text) else None


def letters(text: str) -> tuple[str, ...]:
    """Those of a list such as `(α, β)`; empty if the text is no such list."""
    inner = text.strip("() ")
    return tuple(re.split("[,;]", re.sub("[ _]", "", inner))) if _LETTERS.fullmatch(inner) else ()


def squeezed(text: str) -> str:
    """A heading in lower case, without what varies from one author to the next."""
    return re.sub(r"[\s._^:()\[\]]", "", text).lower()
