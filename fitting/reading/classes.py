"""Classes of whole numbers, such as `2-3` and `5 or more`, as intervals that leave out their lower end."""

import re

import numpy as np

from lawsmith.fitting.reading.cells import tidy
from lawsmith.fitting.reading.requests import DataRequest, shown
from lawsmith.fitting.reading.roles import Roles
from lawsmith.fitting.samples import Floats

_AT_LEAST = re.compile(r"≥.*|>=.*|.* (?:and|or|&) (?:over|above|more)")
_BELOW = re.compile(r"<(?!=).*|(?:under|below|less than) .*")
_WITHOUT_LOWER, _WITHOUT_UPPER = (
    re.compile(r"[(\]].*|.*< ?x ?≤.*"),
    re.compile(r".*(?:[)\[]|(?:<|under|than)[^x]*)"),
)


def whole_bounds(lower: Floats, upper: Floats, roles: Roles, request: DataRequest) -> tuple[Floats, Floats]:
    """The bounds that one column's cells have when they are counts."""
    cells = roles.table.columns[roles.places["x"]]
    lower, upper, ranges = lower.copy(), upper.copy(), []
    for i in np.flatnonzero(lower < upper):
        text = tidy(str(cells[i]))
        if upper[i] == np.inf:
            # In a frequency table 5+ is the last class. In a list it is a time that was survived.
            last = (
                "count" in roles.places
                and text.endswith("+")
                and not (upper[lower >= lower[i]] < np.inf).any()
            )
            if last or _AT_LEAST.fullmatch(text):
                request.note("{cell} was read as {k:g} or more", cell=shown(cells[i]), k=lower[i])
                lower[i] -= 1
        elif lower[i] == -np.inf:
            upper[i] -= bool(_BELOW.fullmatch(text))
        else:
            lower[i] -= not _WITHOUT_LOWER.fullmatch(text)
            upper[i] -= bool(_WITHOUT_UPPER.fullmatch(text))
            ranges.append((lower[i], upper[i], i))
    for (_, end, _), (start, _, i) in zip(ordered := sorted(ranges), ordered[1:], strict=False):
        if start == end - 1 and "count" in roles.places:
            cause = f"two classes hold the count {end:g}; write them so that they do not meet, as 0-4 and 5-9"
            raise request.error(cause, roles.table.rows[i])
    return lower, upper
