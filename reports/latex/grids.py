"""A printed table beside its recomputed values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import product
from string import ascii_lowercase

from lawsmith.common.messages import POINT, Digits, Symbol, equated, pieces
from lawsmith.reports.latex.escaping import BLANK, Tex, filled, joined
from lawsmith.reports.latex.tables import Tabular
from lawsmith.reports.latex.wording import Wording
from lawsmith.verification.verdicts import Grid

#: Checks are laid out as the work's own table if they fill this share of it, and their entries are short.
_DENSE, _LONGEST_ENTRY = 0.85, 26
#: Remarks get a column if there are this many for each check; otherwise they are footnotes.
_REMARKS_A_CHECK = 0.6
_LEGEND = {
    "differs": "A printed value in bold differs from the recomputed one.",
    "open": "A question mark means that the check stayed open.",
}
_MARKS = [*ascii_lowercase, *map("".join, product(ascii_lowercase, repeat=2))]

Line = Mapping[str, str]


def table_of(grid: Grid, caption: str, words: Wording) -> Tabular:
    checks = [dict(zip(grid.header, row, strict=True)) for row in grid.rows]
    remarks = list(dict.fromkeys(check["remark"] for check in checks if check["remark"]))
    few = len(remarks) <= min(_REMARKS_A_CHECK * len(checks), len(_MARKS))
    marks = dict(zip(remarks, _MARKS, strict=False)) if few else {}
    results = {check["result"] for check in checks}
    legend = " ".join(text for result, text in _LEGEND.items() if result in results)
    notes: list[str] = [legend] if legend else []
    notes += [filled(r"(@)~@", mark, words.sentence(text)) for text, mark in marks.items()]
    places = {(check["row"], check["quantity"]): check for check in checks}
    names, quantities = (list(dict.fromkeys(check[key] for check in checks)) for key in ("row", "quantity"))
    if not (
        few
        and len(places) == len(checks) >= _DENSE * len(names) * len(quantities)
        and min(len(names), len(quantities)) > 1
        and max(len(check[key]) for check in checks for key in ("printed", "recomputed")) <= _LONGEST_ENTRY
    ):
        return _listing(checks, caption, marks, notes, words)
    heads, keys, shared = _keys(names, words)
    rows = []
    for name, key in zip(names, keys, strict=True):
        pairs = [_pair(places.get((name, quantity)), marks, words) for quantity in quantities]
        rows.append([*key, Tex("printed"), *(printed for printed, _ in pairs)])
        rows.append([*[BLANK] * len(key), Tex("recomputed"), *(recomputed for _, recomputed in pairs)])
    header = [*heads, BLANK, *map(words, quantities)]
    caption = filled("@ In every row @.", caption, shared) if shared else caption
    align = "l" * (len(heads) + 1) + "r" * len(quantities)
    return Tabular(caption, header, rows, align, notes, range(0, len(rows), 2), keys=len(heads) + 1)


def _keys(names: Sequence[str], words: Wording) -> tuple[list[Tex], list[list[Tex]], Tex]:
    """Rows that are points get a column for each symbol that varies; the others are said once."""
    symbols = {tuple(p.text for p in pieces(name) if isinstance(p, Symbol)) for name in names}
    if len(symbols) > 1 or any(getattr(name, "kind", "") != POINT for name in names):
        return [BLANK], [[words(name)] for name in names], BLANK
    numbers = [[p for p in pieces(name) if isinstance(p, Digits)] for name in names]
    columns = dict(zip(symbols.pop(), zip(*numbers, strict=True), strict=True))
    varying = [symbol for symbol, column in columns.items() if len(set(column)) > 1]
    shared = equated({symbol: column[0] for symbol, column in columns.items() if symbol not in varying})
    keys = [[words.value(columns[symbol][i].text) for symbol in varying] for i in range(len(names))]
    return list(map(words.symbol, varying)), keys, words(shared)


def _pair(check: Line | None, marks: Mapping[str, str], words: Wording) -> tuple[Tex, Tex]:
    if check is None:
        return BLANK, BLANK
    printed = words.value(check["printed"])
    if check["result"] != "agrees":
        printed = filled(r"{\boldmath\textbf{@}}" if check["result"] == "differs" else "@~?", printed)
    mark = filled(r"~{\scriptsize(@)}", marks[check["remark"]]) if check["remark"] in marks else ""
    return printed, joined([words.value(check["recomputed"]), mark])


def _listing(
    checks: Sequence[Line], caption: str, marks: Mapping[str, str], notes: Sequence[str], words: Wording
) -> Tabular:
    """A line for each check."""
    groups = {i for i, check in enumerate(checks) if not i or check["row"] != checks[i - 1]["row"]}
    kept = slice(int(len(groups) == 1), 4 + any(c["remark"] and c["remark"] not in marks for c in checks))
    rows = []
    for i, check in enumerate(checks):
        names = words(check["row"] if i in groups else ""), words(check["quantity"])
        rows.append([*names, *_pair(check, marks, words), words(check["remark"])][kept])
    header = ["Row", "Quantity", "Printed", "Recomputed", "Remark"]
    groups = groups if len(groups) < len(rows) else set()
    return Tabular(caption, header[kept], rows, "llrrl"[kept], notes, groups, 2 - kept.start)
