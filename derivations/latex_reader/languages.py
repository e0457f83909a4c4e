r"""The keywords of a display in Portuguese, Spanish and French, as they stand in `\text`."""

from __future__ import annotations

import re
from collections.abc import Collection

_PHRASES = {
    "otherwise": r"(?:e[nm] |no )?caso contr(?:[aá]|\\'a|\\'\{a\}|\{\\'a\})rio|e[nm] (?:otro|outro)s? casos?"
    r"|en otra parte|de (?:otro|outro) modo|nos demais casos|sen[aã]o|sinon|ailleurs|autrement|c\.c",
    "where": r"onde|donde|em que|en donde|sendo|siendo|o(?:ù|\\`u|\\`\{u\}|\{\\`u\})",
    "for": r"para(?: (?:tod[oa]s?|cada|qualquer))?|pour(?: tout)?",
    "if": "se|si",
    "when": "quando|cuando|quand|lorsque",
    "with": "com|con|avec",
    "and": "et",
    "or": "ou",
}
_KEYWORD = re.compile(
    "(?:"
    + "|".join(f"(?P<{word}>{said})" for word, said in _PHRASES.items()).replace(" ", r"[\s~]+")
    + r")(?!\w)",
    re.IGNORECASE,
)
#: What follows the name of a function or a symbol, such as the standard error se(a) or the sine integral.
_APPLIED = re.compile(r"\}\s*(?:\{?\\left\s*)?[(^_]")
_SPACE = r"(?:\\q?quad|\\[;: ]|~)"
_CONJUNCTION = re.compile(rf"\{{(?P<left>(?:[\s,]|{_SPACE})*)[ey](?P<right>(?:\s|{_SPACE})*)\}}")
#: Characters in which to look back for a space.
_BEHIND = 12


def keyword_at(text: str, start: int, last: int, declared: Collection[str]) -> tuple[str, int] | None:
    """The English keyword for the words that start here, and where they end."""
    found = None if text[start - 1].isalpha() else _KEYWORD.match(text, start, last)
    if found is None or found[0] in declared or _APPLIED.match(text, found.end()):
        return None
    return str(found.lastgroup), found.end()


def is_conjunction(text: str, command: int, start: int, end: int) -> bool:
    r"""Whether the braces of a `\text` hold an e or y that means "and". It has a space on each side."""
    found = _CONJUNCTION.fullmatch(text, start, end)
    if found is None or re.match(r"\s*[_^']", text[end : end + _BEHIND]):
        return False
    left = found["left"] or re.search(rf"(?:{_SPACE}|,)\s*$", text[max(command - _BEHIND, 0) : command])
    return bool(left and (found["right"] or re.match(rf"\s*{_SPACE}", text[end : end + _BEHIND])))
