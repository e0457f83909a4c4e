"""The encoding that a file declares by its byte order mark."""

from __future__ import annotations

import codecs

# UTF-32 comes first, since its mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def marked_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32, if the content starts with the mark of either."""
    return next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
