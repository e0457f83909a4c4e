"""Prose in a form that patterns can match, whatever its language."""

from __future__ import annotations

import unicodedata
from functools import lru_cache


def unaccented(text: str) -> str:
    return "".join(each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """In lower case, without accents, and with single spaces."""
    return " ".join(unaccented(text.casefold().replace("–", "-")).split())
