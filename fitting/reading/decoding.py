"""From a path to text."""

import os
import re
import sys
from pathlib import Path

from lawsmith.common.byte_order import marked_encoding
from lawsmith.fitting.reading.requests import MOST_BYTES, DataRequest

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a compressed file",
    b"PAR1": "a Parquet file",
    b"$FL2": "an SPSS file",
    b"<stata_dta>": "a Stata file",
    b"\x93NUMPY": "a NumPy file",
    b"{\\rtf": "a rich text document",
}
#: Only the start of a file is examined: so many bytes for UTF-16, so many bytes and lines for a code page.
_UTF16_BYTES, _CODE_PAGE_BYTES, _CODE_PAGE_LINES = 2000, 2**20, 500
#: The share of zero bytes that UTF-16 may have on the other side, from characters such as U+4E00.
_STRAY_ZEROS = 0.1
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def content_of(source: "str | os.PathLike[str]", request: DataRequest) -> bytes:
    too_large = request.error(f"the file is larger than {MOST_BYTES >> 20} MB, the limit")
    try:
        if source == "-":
            content = sys.stdin.buffer.read(MOST_BYTES + 1)
        else:
            path = Path(source).expanduser()
            if path.stat().st_size > MOST_BYTES:
                raise too_large
            with path.open("rb") as stream:
                content = stream.read(MOST_BYTES + 1)
    except FileNotFoundError:
        raise request.error("there is no such file") from None
    except OSError as error:
        raise request.error(f"the file cannot be read: {(error.strerror or str(error)).lower()}") from None
    if len(content) > MOST_BYTES:
        raise too_large
    return content


def text_of(content: bytes, encoding: str | None, request: DataRequest) -> str:
    """The text, with one kind of line end."""
    for signature, kind in _OTHER_FORMATS.items():
        if content.startswith(signature):
            raise request.error(f"this is {kind}; save the data as CSV or xlsx")
    encoding = encoding or _marked(content)
    try:
        text = content.decode(encoding) if encoding else _unmarked(content, request)
    except LookupError:
        raise request.error(f"unknown encoding {encoding!r}") from None
    except UnicodeError as error:
        at = f" at byte {error.start}" if isinstance(error, UnicodeDecodeError) else ""
        raise request.error(f"the text is not valid {encoding}{at}") from None
    if "\0" in text:
        raise request.error("this is not a text file; save the data as CSV or xlsx")
    text = text.replace("\ufeff", "").replace("\u200b", "").rstrip("\x1a")
    return (
        re.sub("\r+\n|\r", "\n", text) if "\r\r" in text else text.replace("\r\n", "\n").replace("\r", "\n")
    )


def _marked(content: bytes) -> str | None:
    if marked := marked_encoding(content):
        return marked
    # In UTF-16 without a mark, every digit has a zero byte on the same side.
    even, odd = content[:_UTF16_BYTES:2], content[1:_UTF16_BYTES:2]
    for zeros, rest, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and rest.count(0) < _STRAY_ZEROS * len(rest):
            return encoding
    return None


def _unmarked(content: bytes, request: DataRequest) -> str:
    """Digits are the same in every code page, so a wrong guess can spoil names but not numbers."""
    try:
        return content.decode()
    except UnicodeDecodeError:
        text = content.decode(errors="surrogateescape")
    encoding = "cp1252"
    # Western text has an accent here and there; other scripts have runs of such bytes.
    if "\0" not in text and re.search("[\udc80-\udcff]{3}", text):
        from charset_normalizer import from_bytes

        telling = [line for line in content[:_CODE_PAGE_BYTES].splitlines() if not line.isascii()]
        best = from_bytes(b"\n".join(telling[:_CODE_PAGE_LINES])).best()
        if best and not best.encoding.startswith("utf"):
            encoding = best.encoding
    advice = "; if names look wrong, give --encoding"
    request.note("the file is not UTF-8 and was read as {encoding}", advice, encoding=encoding)
    return text.translate(_WESTERN) if encoding == "cp1252" else content.decode(encoding, "replace")
