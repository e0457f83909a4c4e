"""Whether a generated file is as lawsmith wrote it. Its second line holds a checksum of the others."""

from __future__ import annotations

import hashlib
import re
import zlib
from collections.abc import Iterator
from pathlib import Path

_LINE = "# Checksum {}. lawsmith does not replace this file once it has been edited."
_CHECKSUM = re.compile(re.escape(_LINE).replace(r"\{\}", "[0-9a-f]{16}") + "\n")
_DEFINITION = re.compile(r"(?:def |class |import |(?=[A-Z_a-z]\w*(?::| =)))(\w+)| {0,2}([.\w]+) <- ")
#: The definitions that differ from model to model in a file that has no checksum.
_OWN = re.compile(
    r"support_ends|log_(density|tails|hazard|integrand_\d+)|closed_quantile|quick_log(pdf|cdf|sf)"
    r"|NAME|PARAMS|DOMAINS|TYPICAL|NEUTRAL|LAW|LIKELIHOOD|domains|bounded|(log)?(pdf|cdf|sf)|(cum)?hazard"
    r"|ppf|isf|rvs|support|loglik(_score_hessian)?|score|hessian|derivatives|summed"
)
_OTHER_CALL = re.compile(
    r"\bnp\.(?!(?:exp|expm1|log|log1p|pi|inf|euler_gamma)\b)|\b(?:print|import|if .* else)\b"
)


def sealed(source: str) -> str:
    first, _, rest = source.partition("\n")
    return f"{first}\n{_LINE.format(hashlib.sha256(source.encode()).hexdigest()[:16])}\n{rest}"


def has_checksum(text: str) -> bool:
    return bool(_CHECKSUM.search(text))


def is_edited(text: str) -> bool:
    if has_checksum(text):
        return sealed(_CHECKSUM.sub("", text, 1)) != text
    return not text.rstrip().endswith("})") or any(_foreign_lines(text))


def _foreign_lines(text: str) -> Iterator[str]:
    """What release 9b8c061, which wrote no checksum, cannot have written. A changed formula goes unseen.

    `unsealed_lines.txt` holds the first six digits of the CRC-32 of each line that is the same in all files.
    """
    known = set(Path(__file__).with_name("unsealed_lines.txt").read_text(encoding="utf-8").split())
    # The header describes the model, in comments or in a docstring.
    start = re.search(r"^(from __future__|d(\w+) <- )", text, re.M)
    public = {letter + start[2] for letter in "dpqrh."} if start and start[2] else set()
    own = False
    for line in text[start.start() if start else 0 :].splitlines():
        # Only in R are definitions indented.
        if (found := _DEFINITION.match(line)) and (public or line[0] != " "):
            own = bool(_OWN.fullmatch(name := found[1] or found[2])) or name in public
        is_code = '"""' not in line and "#" not in line and not _OTHER_CALL.search(line)
        free = (is_code and own) or re.fullmatch(r" +# \d+ operations|@aliased\(.*", line)
        if not free and f"{zlib.crc32(line.strip().encode()):08x}"[:6] not in known:
            yield line


def model_named_in(text: str) -> str | None:
    found = re.search(r'''^(?:# |""")The (.*) distribution\.$''', text, re.M)
    return found[1] if found else None
