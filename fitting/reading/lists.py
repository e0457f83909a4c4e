"""Numbers that are one list however they are spread over lines, as when pasted from a paper."""

import re
from itertools import chain, pairwise

import numpy as np

from lawsmith.fitting.reading.blocks import is_tabular
from lawsmith.fitting.reading.cells import is_number, readings
from lawsmith.fitting.reading.margins import Row
from lawsmith.fitting.reading.passages import passage_of
from lawsmith.fitting.reading.requests import DataRequest, shown
from lawsmith.fitting.reading.tables import HEAD, DataTable

R_INDEX = re.compile(r"^ *\[\d+\] ", re.MULTILINE)
NO_BREAK = "\xa0\u202f\u2009\u2007"
# A comma between two digits may belong to a number. So may a no-break space before three digits.
_BREAK = re.compile(
    rf"[ \t;|&、，]+|(?<![\d,]),(?!,)|,(?![\d,])|[{NO_BREAK}](?!\d{{3}}(?!\d))|(?<!\d)[{NO_BREAK}]"
)
_PLAIN_LINE = re.compile(r"(?:[0-9.]++,?+(?: ++|$))++")
_PUNCTUATION = re.compile(r"[\d+*†‡][,;](?: |$)")
#: What a comma between digits means is judged from this many of them.
_COMMAS_JUDGED = 50 * HEAD
#: So many numbers are not in order by chance. So many groups of three digits are no one observation.
_SORTED, _GROUPS = 6, 4
CHOOSE = (
    "a header, or give --column 1 for the first column (with --event 2 if the second holds events, or "
    "--count 2 if it holds counts), or --column all if every number is an observation"
)


def table_of(text: str, request: DataRequest) -> DataTable:
    printed = bool(R_INDEX.search(text))
    passage = passage_of(R_INDEX.sub("", text), request)
    if not passage.lines:
        raise request.error("there are no observations")
    lines = _unwrapped(passage.lines)
    gaps = sum(len(_PUNCTUATION.findall(line)) for _, line in lines[:HEAD])
    spaces = sum(len(re.findall(r"\d\.? +\d", line)) for _, line in lines[:HEAD])
    punctuated = gaps > spaces
    if punctuated and spaces:
        lines = _rejoined(lines, request)
    rows = _at_no_break_spaces([(i, tokens) for i, line in lines if (tokens := _tokens(line))], punctuated)
    if not rows:
        raise request.error("there are no observations")
    if _commas_separate(rows, lines[0][1].rstrip().endswith(","), request):
        rows = [(i, [part for token in tokens for part in token.split(",")]) for i, tokens in rows]
    count = sum(len(tokens) for _, tokens in rows)
    request.limit_cells(count)
    _refuse_broken_numbers(rows, request)
    top = [tokens for _, tokens in rows[:HEAD]]
    if not (request.pooled or printed) and max(map(len, top)) > 2 and _alternate([*chain(*top)]):
        remedy = "Write each pair on a line, under the header x,event; or give --column all"
        raise request.error(f"every second number is 0 or 1, as an event code is. {remedy}", rows[0][0])
    if len(rows) > 1:
        # A sentence runs on from line to line, where a table's rows each end.
        runs_on = passage.introduced or (punctuated and passage.lines[0][1].rstrip().endswith((",", ";")))
        if not (request.pooled or printed) and (doubt := is_tabular(top, runs_on)):
            raise request.error(f"{doubt}. Add {CHOOSE}", rows[0][0])
        request.note(
            "the {count} numbers on {rows} rows were read as one sample", count=count, rows=len(rows)
        )
    return pooled(rows)


def _alternate(tokens: list[str]) -> bool:
    """Whether times and codes take turns."""
    codes = [token in ("0", "1") for token in tokens]
    return len(tokens) >= 2 * _GROUPS and all(codes[1::2]) and _GROUPS * sum(codes[::2]) <= len(codes[::2])


def pooled(rows: list[Row]) -> DataTable:
    numbers = np.repeat([i for i, _ in rows], [len(tokens) for _, tokens in rows])
    return DataTable(("",), ([token for _, tokens in rows for token in tokens],), numbers.astype(np.intp))


def with_gaps(text: str) -> str:
    """An empty place between two separators is a missing value."""
    return re.sub(r"(?<=[,;]) *(?=[,;][ ,;]*[^ ,;\n])", " NA ", text)


def _unwrapped(lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """Without the brackets around the list, its last "and" and its full stop."""
    lines = [(row, re.sub(r"(?<!\w)and(?!\w)", " ", line) if "and" in line else line) for row, line in lines]
    opened = lines[0][1].lstrip()[:1] in "([{"
    lines[0] = lines[0][0], lines[0][1].lstrip(" \t([{")
    last = lines[-1][1].rstrip(" \t,;").removesuffix(".")
    lines[-1] = lines[-1][0], last.rstrip(" .)]}") if opened else last
    return lines


def _tokens(line: str) -> list[str]:
    if _PLAIN_LINE.fullmatch(line):
        return line.replace(",", "").split()
    line = re.sub(
        r"(?<=\d) +(?=[+*†‡∗](?!\.?\d))|(?<=[<>≥≤]) +| (?=[×^])|(?<=×) ", "", line.replace('"', " ")
    )
    return [token for token in _BREAK.split(with_gaps(line.strip()).rstrip(",; ")) if token.strip()]


def _rejoined(lines: list[tuple[int, str]], request: DataRequest) -> list[tuple[int, str]]:
    """Where commas part the numbers, a space may lie inside one: `12 500`, or `13. 11` from a PDF."""
    text = "\n".join(line for _, line in lines)
    grouped = re.compile(r"(?<![\d.])(?<!\d )[1-9]\d{0,2}(?: \d{3})+(?!\d| \d)")
    broken = re.compile(r"(?<![\d.])\d+\. \d+(?![\d.]\d)|(?<![\d.])\d+ \.\d+")
    mostly_decimals = 2 * len(re.findall(r"\d\.\d", text)) > len(_PUNCTUATION.findall(text))
    for pattern, certain in (
        (grouped, len(found := grouped.findall(text)) > 1 or any(" 0" in each for each in found)),
        (broken, mostly_decimals),
    ):
        if first := pattern.search(text):
            row = lines[text.count("\n", 0, first.start())][0]
            if certain:
                request.note("{cell} in row {row} was read as one number", cell=shown(first[0]), row=row)
                text = pattern.sub(lambda found: found[0].replace(" ", ""), text)
            elif not request.pooled:
                remedy = "remove the space if it is one, or give --column all if it is two"
                raise request.error(f"{shown(first[0])} may be one number or two; {remedy}", row)
    return [(row, line) for (row, _), line in zip(lines, text.split("\n"), strict=True)]


def _at_no_break_spaces(rows: list[Row], punctuated: bool) -> list[Row]:
    """Such a space groups digits only if something else parts the numbers."""
    joined = [token for _, tokens in rows[:HEAD] for token in tokens if re.search(f"[{NO_BREAK}]", token)]
    alone = all(len(tokens) == 1 for _, tokens in rows[:HEAD])
    if not joined or punctuated or not (alone or any(len(token.split()) >= _GROUPS for token in joined)):
        return rows
    return [(i, [part for token in tokens for part in token.split()]) for i, tokens in rows]


def _commas_separate(rows: list[Row], runs_on: bool, request: DataRequest) -> bool:
    """Whether commas between digits stand between numbers, not inside them."""
    tokens = [token for _, each in rows for token in each]
    joined = [(i, token) for i, each in rows for token in each if "," in token]
    if not joined or request.decimal == ",":
        return False
    marks = {request.decimal} if request.decimal else set(".,")
    if not request.decimal and any("." in token and "," not in token for token in tokens[:_COMMAS_JUDGED]):
        marks = {"."} if any(readings(token).keys() == {"."} for token in tokens[:_COMMAS_JUDGED]) else marks
    fitting = [marks & readings(token).keys() for _, token in joined[:_COMMAS_JUDGED]]
    padded = any(re.search(r",0\d", token) for _, token in joined[:_COMMAS_JUDGED])
    if 2 * sum(map(bool, fitting)) <= len(fitting) or any(
        t.count(".") > 1 and not is_number(t) for _, t in joined
    ):
        return True
    if len(tokens) == len(rows):
        return runs_on or len(rows) == 1 or request.pooled or not (padded or request.decimal)
    if request.decimal or padded or 2 * len(joined) > len(tokens) or all("." in marks for marks in fitting):
        return False
    # A few among whole numbers: decimals, or a space that was left out.
    if not any(_PUNCTUATION.search(token + ", ") for token in tokens) or (not runs_on and len(rows) > 1):
        return False
    pieces = [readings(part).get(".", np.nan) for token in tokens for part in token.split(",")]
    if len(pieces) >= _SORTED and all(a <= b for a, b in pairwise(pieces)):
        request.note(
            "{cell} in row {row} was read as two numbers", cell=shown(joined[0][1]), row=joined[0][0]
        )
        return True
    remedy = "give --decimal , if it is one, or --decimal . if it is two"
    raise request.error(f"{shown(joined[0][1])} may be one number or two; {remedy}", joined[0][0])


def _refuse_broken_numbers(rows: list[Row], request: DataRequest) -> None:
    """No number starts like 020, unless all are padded so: it is the end of the one before."""
    tokens = [(i, token) for i, each in rows[:HEAD] for token in each[:_COMMAS_JUDGED]]
    if len({len(token) for _, token in tokens}) > 1:
        for (_, before), (row, token) in pairwise(tokens):
            if re.fullmatch(r"0\d\d", token) and re.fullmatch(r"[1-9]\d{0,2}", before):
                cause = f"{shown(token)} seems to be the end of the number before it"
                raise request.error(f"{cause}; remove the marks that group thousands", row)
