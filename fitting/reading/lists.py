"""Numbers that are one list however they are spread over lines: pasted from a paper, or R's c(...)."""

import re

import numpy as np

from lawsmith.fitting.reading.cells import counts_rows, is_missing, is_number, is_word, readings
from lawsmith.fitting.reading.requests import DataRequest, shown
from lawsmith.fitting.reading.tables import HEAD, DataTable, Row, note_skipped

_WRAPPED = re.compile(
    r"\s*(?:#.*\n\s*)*(?:[\w.]+\s*(?:<-|=)\s*)?"
    r"(?:c\(|(?:\w+\.)?array\(\s*\[|\[(?!\d+\] )|\{(?=\s*\d)|\((?=\s*\d))"
    r"((?:[^()\[\]{}#]|#.*+)*+)[)\]}][\s);]*"
)
_R_INDEX = re.compile(r"^\s*\[\d+\] ")
# A comma between two digits may belong to a number. So may a no-break space before three digits.
_BREAK = re.compile(
    r"[ \t;|&、，]+|(?<![\d,]),(?!,)|,(?![\d,])|[\xa0\u202f\u2009](?!\d{3}(?!\d))|(?<!\d)\xa0"
)
#: What a comma between digits means is judged from this many of them.
_COMMAS_JUDGED = 50 * HEAD
#: Columns differ if the Kruskal-Wallis statistic is this many standard deviations above its mean. A small
#: block cannot get so far, and there it will do that the columns explain this share of the ranks' variance.
_DEVIATIONS, _EXPLAINED = 4, 0.8
_CHOOSE = (
    "a header, or give --column 1 for the first column (with --event 2 if the second holds events), "
    "or --column all if every number is an observation"
)


def unwrapped(text: str) -> str | None:
    """The inside of `x <- c(...)`, `[...]` or the like, on the lines where it stood."""
    found = _WRAPPED.fullmatch(text)
    return found and "\n" * text.count("\n", 0, found.start(1)) + re.sub("#.*", "", found[1])


def has_list_syntax(top: list[str]) -> bool:
    """R's printed vectors and the rows of a LaTeX table."""
    return any(_R_INDEX.match(line) or ("&" in line and line.rstrip().endswith("\\\\")) for line in top)


def vector_of(inside: str, request: DataRequest) -> DataTable:
    """In code, a comma always separates."""
    lines = _with_gaps(inside).replace(",", " ").split("\n")
    rows = [
        (i, [re.sub(r"(?<=\d)L$", "", t.strip("\"'")) for t in line.split()])
        for i, line in enumerate(lines, 1)
    ]
    return _pooled(rows, "")


def table_of(lines: list[str], request: DataRequest) -> DataTable:
    certain = request.pooled or any(_R_INDEX.match(line) for line in lines[:HEAD])
    rows = [(i, tokens) for i, line in enumerate(lines, 1) if (tokens := _tokens(line))]
    titles = []
    while rows and _is_title(rows[0][1]):
        titles.append(rows.pop(0)[0])
    if not rows:
        raise request.error("there are no observations")
    rows[-1][1][-1] = rows[-1][1][-1].removesuffix(".") or "."
    if len(rows[-1][1]) > 2 and rows[-1][1][-2] == "and":
        del rows[-1][1][-2]
    if _commas_separate(rows, bool(titles), request):
        rows = [(i, [part for token in tokens for part in token.split(",")]) for i, tokens in rows]
    width = max(len(tokens) for _, tokens in rows)
    count = sum(len(tokens) for _, tokens in rows)
    request.limit_cells(count)
    name = lines[titles.pop() - 1].strip() if titles and width == 1 else ""
    for row in titles:
        note_skipped(row, lines[row - 1], request)
    if width > 1 and len(rows) > 1:
        if not certain and _is_tabular([tokens for _, tokens in rows[:HEAD]]):
            raise request.error(
                f"there are {width} columns of numbers and no names for them. Add {_CHOOSE}", rows[0][0]
            )
        request.note(
            "the {count} numbers on {rows} rows were read as one sample", count=count, rows=len(rows)
        )
    return _pooled(rows, name)


def _with_gaps(text: str) -> str:
    """An empty place between two separators is a missing value."""
    return re.sub(r"(?<=[,;]) *(?=[,;][ ,;]*[^ ,;\n])", " NA ", text)


def _tokens(line: str) -> list[str]:
    line = _with_gaps(_R_INDEX.sub("", line).strip().removesuffix("\\\\").replace('"', " "))
    return [token for token in _BREAK.split(line.rstrip(",; ")) if token.strip()]


def _is_title(tokens: list[str]) -> bool:
    words = sum(map(is_word, tokens))
    return (is_word(tokens[0]) and 2 * words >= len(tokens)) or words > max(len(tokens) / 2, 1)


def _commas_separate(rows: list[Row], named: bool, request: DataRequest) -> bool:
    """Whether commas between digits stand between numbers, not inside them."""
    joined = [(i, token) for i, tokens in rows for token in tokens if "," in token]
    if not joined:
        return False
    marks = {request.decimal} if request.decimal else set(".,")
    fitting = [marks & readings(token).keys() for _, token in joined[:_COMMAS_JUDGED]]
    if request.decimal == ",":
        return False
    if 2 * sum(map(bool, fitting)) <= len(fitting) or any(
        t.count(".") > 1 for _, t in joined if not is_number(t)
    ):
        return True
    if sum(len(tokens) for _, tokens in rows) == 1:
        return True
    if request.decimal or any(len(tokens) > 1 for _, tokens in rows):
        return False
    # One token a line: 12,1 is a decimal, or a time and its event.
    tails = {token.partition(",")[2] for _, token in joined}
    padded = any(re.match(r"0\d", tail) for tail in tails)
    flags = tails <= {"0", "1"} and len(joined) == len(rows)
    several = all(token.count(",") > 1 for _, token in joined)
    if not padded and (flags or several or (not named and len(joined) == len(rows))):
        if request.pooled:
            return True
        row, token = joined[0]
        raise request.error(
            f"{shown(token)} may be one number or several. For one, give --decimal , or --decimal . "
            f"to say which the decimal mark is. For several: add {_CHOOSE}",
            row,
        )
    return False


def _is_tabular(rows: list[list[str]]) -> bool:
    """Whether the columns look like different variables, so that pooling them would be a guess."""
    width = max(map(len, rows))
    if width == 2:
        return True
    if len(rows) < 3:
        return False
    columns = [[row[j] for row in rows if j < len(row) and not is_missing(row[j])] for j in range(width)]
    values = [np.array([min(found.values()) for c in column if (found := readings(c))]) for column in columns]
    by_columns = np.concatenate(values)
    if (np.diff(by_columns) >= 0).all():
        return False
    flags = [bool(np.isin(column, (0, 1)).all()) for column in values if len(column) == len(rows)]
    if (any(flags) and not all(flags)) or counts_rows(columns[0]):
        return True
    ordered = np.sort(by_columns)
    for column in (np.sort(column) for column in values if len(column) > 2):
        if (column == ordered[: len(column)]).all() or (column == ordered[-len(column) :]).all():
            return True
    # The Kruskal-Wallis statistic, which is near width - 1 when all columns hold the same variable.
    ranks = [
        (np.searchsorted(ordered, c) + np.searchsorted(ordered, c, "right")) / 2 for c in values if len(c)
    ]
    every = np.concatenate(ranks)
    share = sum(len(r) * (r.mean() - every.mean()) ** 2 for r in ranks) / (len(every) * every.var() or 1)
    statistic, freedom = share * (len(every) - 1), width - 1
    far = statistic > freedom + _DEVIATIONS * np.sqrt(2 * freedom)
    return bool(far or (share > _EXPLAINED and statistic > 2 * freedom))


def _pooled(rows: list[Row], name: str) -> DataTable:
    numbers = np.repeat([i for i, _ in rows], [len(tokens) for _, tokens in rows])
    return DataTable((name,), ([token for _, tokens in rows for token in tokens],), numbers.astype(np.intp))
