"""How large a manuscript may be. A long thesis has 1 MB of text in 50 files."""

from __future__ import annotations

from lawsmith.common.errors import InputError

#: Bytes of text in all. A file counts each time that it is read.
MAX_BYTES = 8_000_000
#: Files read, and candidates for the main file.
MAX_FILES = 1_000
#: Entries of a folder or a zip, figures included.
MAX_ENTRIES = 20_000
#: Bytes of a zip or a Word file, figures included. For Word, also when unpacked.
MAX_ARCHIVE_BYTES = 500_000_000
#: Bytes of the XML in a Word file, where an equation is some fifty times as long as in LaTeX.
MAX_WORD_XML_BYTES = 50_000_000
MAX_PANDOC_SECONDS = 120
MAX_PANDOC_MEGABYTES = 3_000
MAX_INPUT_DEPTH = 20
#: Open braces. TeX itself stops at 255.
MAX_NESTING = 255
#: Tokens that one use of a macro may read and write, with the macros that it calls.
MAX_TOKENS_OF_MACRO = 300_000
#: The same for all uses together.
MAX_TOKENS_OF_MACROS = 3_000_000
#: Columns that one cell may span. A larger number is taken as this.
MAX_SPAN = 100


def past_limit(place: object, what: str, limit: int, unit: str) -> InputError:
    return InputError(f"{place}: {what} (the limit is {limit:,} {unit})")
