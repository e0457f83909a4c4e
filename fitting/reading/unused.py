"""What was not used. It is named; and where it could change the answer, the user must say what it is."""

import re
from collections.abc import Callable

import numpy as np

from lawsmith.fitting.reading import events, vocabulary
from lawsmith.fitting.reading.cells import counts_rows, is_missing, is_number, readings, whole_numbers
from lawsmith.fitting.reading.columns import holds_numbers
from lawsmith.fitting.reading.requests import COLUMNS_LISTED, DataRequest, folded, shown, some
from lawsmith.fitting.reading.roles import Roles, is_coded, is_table_of, labels_rows
from lawsmith.fitting.reading.tables import HEAD, Column
from lawsmith.fitting.samples import Floats, Mask

#: The kind of the note that one column was not used.
UNUSED = "unused"
#: Shares may miss their total by this much, being rounded.
_ROUNDING = 0.02
#: Rows at the end in which a summary may stand.
_LAST_ROWS = 12
_OF_CENSORED = re.compile(
    r"(?<!un)(?<!non-)(?<!not )(censored|suspended)[^.:=]*(:|=| are| were| at) *[1-9]"
    r"|(remaining|other|further|more) [^.]*(still|surviv|censored|not fail|alive|suspended|running)"
    r"|[1-9]\d* (\w+ )?(were|are|had) (still|censored|suspended|alive|not failed)"
)


def account_for_columns(roles: Roles, censored: bool, request: DataRequest) -> None:
    """`censored` says that the data show some other way which times were seen."""
    table, settled = roles.table, censored or request.uncensored
    doubts: list[Callable[[Roles, int, DataRequest], str]] = [
        _counts,
        _withdrawn,
        _limits,
        _second_sample,
        _units,
        _entry,
        _removed,
        _labels,
    ]
    for j in roles.free:
        for doubt in doubts if settled else [_status, *doubts]:
            if said := doubt(roles, j, request):
                name = f"the column {shown(table.names[j])}" if table.names[j] else f"column {j + 1}"
                raise request.error(f"{name} {said}")
    if left := sorted({*roles.free, *roles.ignored}):
        names = some([shown(table.names[j]) if table.names[j] else j + 1 for j in left], COLUMNS_LISTED)
        binary = not settled and any(is_coded(roles, j) for j in roles.free)
        one = len(left) == 1
        advice = f"; if {'it' if one else 'one'} marks censoring, name it with --event" if binary else ""
        said = "the column {names} was not used" if one else "the columns {names} were not used"
        request.note(said, advice, kind=UNUSED if one else "", names=names)


def _status(roles: Roles, j: int, request: DataRequest) -> str:
    column, name = roles.table.columns[j], folded(roles.table.names[j])
    start = set(events.codes_in(column[:HEAD]).values())
    if len(start) > events.MOST_CODES and holds_numbers(column):
        return ""
    codes = set(events.codes_in(column).values())
    marked = [code for code in codes if vocabulary.UNSEEN.fullmatch(code) and code != "+"]
    marked += [code for code in codes if re.search(r"(?<!un)(?<!not )censored", code)]
    nameless = not name or vocabulary.DEFAULT_NAME.fullmatch(name)
    known = codes - {""}
    binary = known in ({"0", "1"}, {"1", "2"}) or any(vocabulary.YES.fullmatch(code) for code in known)
    named = vocabulary.LIKE_STATUS.fullmatch(name) and all(
        re.fullmatch(r"-?\d+|\d?\D.*[^\d]|\D.*", c) for c in known
    )
    if not (marked or (len(codes) > 1 and (named or (nameless and binary and len(known) <= 2)))):
        return ""
    flag = roles.typed(j)
    coded = '"' + flag.strip('"') + '=VALUE"'
    plain = known <= {"0", "1"} and not vocabulary.MEANS_CENSORED.fullmatch(name)
    how = f"--event {flag} if 1 means an event" if plain else f"--event {coded} with the value for an event"
    return f"may say which times are censored. Give {how}, or --uncensored if every time was seen"


def _numbers(column: Column) -> Floats:
    """Of the first rows; nan for a cell that is no number."""
    if isinstance(column, np.ndarray):
        return column[:HEAD]
    return np.array(
        [
            min(readings(re.sub(r"[% ]+$| \(.*\)$", "", cell)).values(), default=np.nan)
            for cell in column[:HEAD]
        ]
    )


def _counts(roles: Roles, j: int, request: DataRequest) -> str:
    if "count" in roles.places or labels_rows(roles, j):
        return ""
    name, values = roles.name(j), _numbers(roles.table.columns[j])
    whole = whole_numbers(values) is not None and values.min() >= 0
    times = _numbers(roles.table.columns[roles.places.get("x", roles.places.get("lower", 0))])
    nameless = not name or vocabulary.DEFAULT_NAME.fullmatch(name)
    tabled = len(times) > 2 and bool((np.diff(times) > 0).all()) and nameless and "x" not in request.chosen
    tabled = tabled or (
        "x" in roles.places and len(roles.free) == 1 and is_table_of(roles, roles.places["x"], j)
    )
    like = bool(
        vocabulary.LIKE_COUNT.fullmatch(name)
        or vocabulary.COUNT_LETTER.fullmatch(name)
        or vocabulary.COUNT.fullmatch(name)
    )
    # The weights of a table are mostly 1, unlike those of bodies.
    like = like or (name == "weight" and values.min() == 1)
    flag, full = roles.typed(j), folded(roles.table.names[j])
    if like and vocabulary.CUMULATIVE.fullmatch(full):
        return f"may hold cumulative counts, where a fit needs each row's own. Or give --ignore {flag}"
    summing = min(abs(values.sum() / t - 1) for t in (1, 100)) < _ROUNDING
    shares = summing and (re.search("%|perc|prop|share|rel", full) or (like and not whole))
    if whole and (like or tabled) and not shares and not counts_rows(values) and values.max() > 1:
        return f"may say how many units each row stands for. Give --count {flag} if so, or --ignore {flag}"
    if shares or (like and summing):
        return f"may hold shares of the units, where a fit needs their counts. Or give --ignore {flag}"
    return ""


def _withdrawn(roles: Roles, j: int, request: DataRequest) -> str:
    values = _numbers(roles.table.columns[j])
    tabled = "count" in roles.places or values.max() > 1
    if not (vocabulary.WITHDRAWN.fullmatch(roles.name(j)) and tabled and whole_numbers(values) is not None):
        return ""
    flag = roles.typed(j)
    remedy = f"Give --removed {flag} if they were withdrawn at the row's time, or --ignore {flag}"
    return f"may count censored units. {remedy}" if values.any() and "event" not in roles.places else ""


def _removed(roles: Roles, j: int, request: DataRequest) -> str:
    """Papers head the removals of a progressive test with a letter."""
    if roles.places.keys() & {"removed", "event"} or request.uncensored or "x" in request.chosen:
        return ""
    if not vocabulary.REMOVALS.fullmatch(roles.name(j)):
        return ""
    values, flag = _numbers(roles.table.columns[j]), roles.typed(j)
    if whole_numbers(values) is not None and 0 == values.min() < values.max():
        return f"may hold the removals of a progressive test. Give --removed {flag}, or --ignore {flag}"
    return ""


def _limits(roles: Roles, j: int, request: DataRequest) -> str:
    column = roles.table.columns[j]
    if isinstance(column, np.ndarray) or not {"<", ">", "≤", "≥"} & {cell.strip() for cell in column[:HEAD]}:
        return ""
    return (
        f"holds signs of censoring. Write each before its time, as in <0.5, or give --ignore {roles.typed(j)}"
    )


def _second_sample(roles: Roles, j: int, request: DataRequest) -> str:
    """Only where the times were taken for their name, x."""
    if "x" in request.chosen or "x" not in roles.places or roles.name(roles.places["x"]) != "x":
        return ""
    name, column = roles.name(j), roles.table.columns[j]
    if not holds_numbers(column) or labels_rows(roles, j) or is_coded(roles, j):
        return ""
    if vocabulary.TIME.fullmatch(name):
        return f"may hold the times, and not x. Choose with --column x or --column {roles.typed(j)}"
    if re.fullmatch(r"x(\.+| )\d+", name) or (not name and j > roles.places["x"]):
        return "may continue x. Give --column all if the columns are one sample, or --column x"
    return ""


def _units(roles: Roles, j: int, request: DataRequest) -> str:
    column = roles.table.columns[j]
    if isinstance(column, np.ndarray) or not vocabulary.UNIT.fullmatch(folded(column[0])):
        return ""
    units = {folded(cell) for cell in set(column) if not is_missing(cell)}
    if len(units) > 1 and max(map(len, units)) > 1 and all(map(vocabulary.UNIT.fullmatch, units)):
        return f"holds several units. Write all times in one, or give --ignore {roles.typed(j)}"
    return ""


def _entry(roles: Roles, j: int, request: DataRequest) -> str:
    if (
        "entry" in roles.places
        or "x" not in roles.places
        or not vocabulary.LIKE_ENTRY.fullmatch(roles.name(j))
    ):
        return ""
    entry, times = (_numbers(roles.table.columns[k]) for k in (j, roles.places["x"]))
    if (entry <= times).all() and (entry > 0).any():
        flag = roles.typed(j)
        return f"may hold the times from which units were watched. Give --entry {flag}, or --ignore {flag}"
    return ""


def _labels(roles: Roles, j: int, request: DataRequest) -> str:
    """Row numbers that stop before the values do show a summary under a word that we do not know."""
    column = roles.table.columns[j]
    if isinstance(column, np.ndarray) or len(column) < 5:
        return ""
    last = len(column)
    while last > max(len(column) - _LAST_ROWS, 0) and not re.search(r"\d", column[last - 1]):
        last -= 1
    if last == len(column) or not counts_rows(column[: min(last, HEAD)]) or not is_number(column[last - 1]):
        return ""
    return (
        f"numbers the rows, but not row {roles.table.rows[last]}. Delete that row if it is a summary, "
        f"or give --ignore {roles.typed(j)}"
    )


def account_for_marks(marks: set[str], request: DataRequest) -> None:
    """An asterisk or a dagger is taken for censoring, unless a legend may say otherwise."""
    remedy = "Write + after each censored time, or give --uncensored if every time was seen"
    if len(marks) > 1:
        raise request.error(f"the marks {' and '.join(sorted(marks))} may mean different things. {remedy}")
    (mark,) = marks
    for row, text in request.skipped:
        legend = re.split(f"[{mark}{'∗' * (mark == '*')}]|asterisk|dagger|\\bstar", folded(text))
        words = legend[-1] if len(legend[-1].split()) > 1 or len(legend) == 1 else " ".join(legend)
        if len(legend) > 1 and not vocabulary.CENSORING.search(
            words if "cens" not in legend[0] else " ".join(legend)
        ):
            left = "Write < before each left-censored time" if "left" in words else remedy
            raise request.error(f"{shown(text)} does not say that {mark} marks right censoring. {left}", row)
    request.note(
        "a time marked {mark} was read as right-censored", "; --uncensored ignores the mark", mark=mark
    )


def account_for_text(request: DataRequest) -> None:
    """For a sample with no censoring: a remark may list the censored times."""
    for row, text in request.skipped:
        if _OF_CENSORED.search(folded(text)):
            remedy = "Add them to the data, each with a + after it, or give --uncensored"
            raise request.error(f"{shown(text)} speaks of censored times that are not marked. {remedy}", row)


def account_for_total(counts: Floats, open_below: Mask, request: DataRequest) -> None:
    """A table's total may show that a row is missing. Classes with no lower end have running sums."""
    if len(counts) > 2 and open_below.all() and (np.diff(counts) >= 0).all():
        raise request.error("the counts seem to be cumulative; give each class by itself, as in 10-20")
    for row, text in request.skipped:
        # Beside counts that are mostly 1, a total may be that of the times.
        total = re.fullmatch(r"total:? (\d+)", folded(text))
        if total and int(total[1]) > counts.sum() and len(counts) < counts.sum() / 2:
            cause = f"the total is {total[1]}, but the counts add up to {counts.sum():.0f}"
            raise request.error(f"{cause}; add the row that is missing, or delete the total", row)
