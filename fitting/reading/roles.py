"""Which column plays which part: those that were chosen, and those that a statistician would know."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from lawsmith.fitting.reading import events, vocabulary
from lawsmith.fitting.reading.cells import counts_rows, ends_of, is_number, whole_numbers
from lawsmith.fitting.reading.columns import holds_numbers
from lawsmith.fitting.reading.frames import column_of
from lawsmith.fitting.reading.requests import COLUMNS_LISTED, DataRequest, as_typed, bare, folded, shown, some
from lawsmith.fitting.reading.tables import HEAD, DataTable

#: As an event column, this says that a minus marks a censored time.
SIGN = "sign"


@dataclass
class Roles:
    """Positions in `table`, which has gained the columns that were given as values."""

    table: DataTable
    places: dict[str, int]
    covariates: dict[str, int]
    ignored: set[int]
    coding: events.Coding | None = None
    by_sign: bool = False

    @property
    def free(self) -> list[int]:
        taken = {*self.places.values(), *self.covariates.values(), *self.ignored}
        return [j for j in range(len(self.table.names)) if j not in taken]

    def name(self, j: int) -> str:
        return bare(self.table.names[j])

    def typed(self, j: int) -> str:
        """The column as an option would name it."""
        names = self.table.names
        return as_typed(names[j] if names[j] and names.count(names[j]) == 1 else j + 1)


def roles_in(table: DataTable, request: DataRequest) -> Roles:
    table = _stacked(table, request)
    roles = _chosen(table, request)
    _by_name(roles, table, request)
    if "event" not in roles.places and not (request.uncensored or roles.by_sign or "lower" in roles.places):
        _status_in_words(roles, request)
    if not (roles.places.keys() & {"removed", "event", "lower"} or request.uncensored or roles.by_sign):
        _removals(roles, request)
    if "count" not in roles.places:
        _frequencies(roles, request)
    if not roles.places.keys() & {"x", "lower"}:
        roles.places["x"] = _times(roles, request)
    return roles


def _stacked(table: DataTable, request: DataRequest) -> DataTable:
    """A table that was folded to fit a page: its names repeat, and its row numbers run on."""
    width = len(set(table.names))
    folds, last = len(table.names) // max(width, 1), table.columns[-width:]
    if width < 2 or folds < 2 or table.names != table.names[:width] * folds or request.by_position:
        return table
    # The last fold may be short.
    size = (folds - 1) * len(table.rows) + sum(bool(str(cell).strip()) for cell in last[0])
    columns = tuple([cell for part in table.columns[j::width] for cell in part][:size] for j in range(width))
    if not (isinstance(last[0], list) and counts_rows(columns[0])):
        return table
    request.note("the {folds} sets of columns were read as one table", folds=folds)
    return replace(table, names=table.names[:width], columns=columns, rows=np.tile(table.rows, folds)[:size])


def _chosen(table: DataTable, request: DataRequest) -> Roles:
    covariates = {name: position(name, table, request) for name in request.covariates}
    roles = Roles(table, {}, covariates, {position(name, table, request) for name in request.ignored})
    for role, choice in request.chosen.items():
        if role == "event" and isinstance(choice, str) and _matches(choice, table, request) is None:
            roles.by_sign, (choice, roles.coding) = choice == SIGN, events.split_choice(choice)
            if roles.by_sign:
                continue
        if role == "x" and request.pooled:
            roles.places[role] = 0
        elif isinstance(choice, str | int):
            roles.places[role] = position(choice, table, request)
        else:
            values, now = column_of(choice, role, request), roles.table
            if now.columns and len(values) != len(now.rows):
                raise request.error(f"{role} has {len(values)} values for {len(now.rows)} observations")
            roles.places[role] = len(now.columns)
            rows = now.rows if now.columns else np.arange(1, len(values) + 1)
            roles.table = replace(now, names=(*now.names, role), columns=(*now.columns, values), rows=rows)
    if len(set(roles.places.values()) - roles.ignored) < len(roles.places):
        raise request.error("one column was chosen for two purposes")
    return roles


def _by_name(roles: Roles, table: DataTable, request: DataRequest) -> None:
    places, ends = roles.places, {"lower", "upper"}
    unwanted = ends if "x" in places else {"x", "event"} if ends & places.keys() else set()
    unwanted |= {"event", *ends} if request.uncensored else {"event"} if roles.by_sign else set()
    for role in ("x", "event", "lower", "upper", "entry", "truncated_at"):
        if role not in places.keys() | unwanted:
            found = _matches(role, table, request)
            # R calls the row labels X when it has read them as a column.
            relabelled = (
                role == "x" and found is not None and len(table.names) > 1 and _is_r_label(roles, found)
            )
            if found is not None and found not in {*places.values(), *roles.ignored} and not relabelled:
                places[role] = found
    if ends & places.keys():
        if extra := sorted(places.keys() & {"x", "event"}):
            raise request.error(
                f"both {extra[0]} and interval bounds exist; give --column, or --lower and --upper"
            )
        if absent := ends - places.keys():
            raise request.error(
                f"intervals need a column {absent.pop()} too; the columns are {listing(table)}"
            )


def _is_r_label(roles: Roles, j: int) -> bool:
    table = roles.table
    if not re.fullmatch(r"X(\.\d+)?", table.names[j]) or not _is_distinct(table, j):
        return False
    timed = any(vocabulary.TIME.fullmatch(roles.name(k)) for k in range(len(table.names)))
    follows_labels = j > 0 and not table.names[0] and list(table.columns[0][:HEAD]) != []
    rest = [k for k in range(j + 1, len(table.names)) if holds_numbers(table.columns[k])]
    counted = any(vocabulary.COUNT.fullmatch(roles.name(k)) for k in rest)
    return bool(rest) and not counted and counts_rows(table.columns[j][:HEAD]) and (timed or follows_labels)


def _is_distinct(table: DataTable, j: int) -> bool:
    numbers = whole_numbers(table.columns[j][:HEAD])
    return numbers is not None and len(set(numbers.tolist())) == len(numbers)


def labels_rows(roles: Roles, j: int) -> bool:
    """Times of 1, 2, 3, ... look like row numbers, so the name must agree."""
    table, name = roles.table, roles.name(j)
    start = table.columns[j][: min(HEAD, max(len(table.rows) - 3, 3))]
    if vocabulary.LABEL.fullmatch(name) or _is_r_label(roles, j):
        return True
    if name or j:
        return bool(vocabulary.SERIAL.fullmatch(name)) and counts_rows(start)
    if any(table.names):
        beside_counts = len(table.names) == 2 and vocabulary.COUNT.fullmatch(roles.name(1))
        return counts_rows(start) or (_is_distinct(table, j) and not beside_counts)
    return len(table.names) == 2 and counts_rows(start) and whole_numbers(table.columns[1][:HEAD]) is None


def _status_in_words(roles: Roles, request: DataRequest) -> None:
    """Words such as dead and alive need no question, under a name like a status or under none."""
    found = []
    for j in roles.free:
        column, name = roles.table.columns[j], roles.name(j)
        apt = vocabulary.LIKE_STATUS.fullmatch(name) or not name or vocabulary.DEFAULT_NAME.fullmatch(name)
        if apt and isinstance(column, list) and len(set(column[:HEAD])) <= events.MOST_CODES:
            codes = set(events.codes_in(column).values())
            legend = events.from_legend(roles.table.names[j], codes, request) if name else None
            meanings = legend or events.self_explaining(codes)
            if meanings and len(set(meanings.values())) == 2 and (name or max(map(len, meanings)) > 1):
                found.append(j)
    if len(found) == 1 and len(roles.table.names) > 1:
        roles.places["event"] = found[0]


def _numeric(roles: Roles) -> list[int]:
    """The free columns of numbers that are not labels of the rows."""
    return [j for j in roles.free if holds_numbers(roles.table.columns[j]) and not labels_rows(roles, j)]


def _removals(roles: Roles, request: DataRequest) -> None:
    """A column called removed, if it stands beside the times."""
    if (j := _matches("removed", roles.table, request)) is None:
        return
    numeric = _numeric(roles)
    if j in numeric and ("x" in roles.places or numeric[1:]):
        roles.places["removed"] = j


def _frequencies(roles: Roles, request: DataRequest) -> None:
    """A column of counts, if it stands beside the values. A lone one holds the values."""
    table, values = roles.table, _numeric(roles)
    worked_out = [j for j in values if is_worked_out(roles, j)]
    values = [j for j in values if j not in worked_out]
    placed = [j for role, j in roles.places.items() if role in ("x", "lower")]
    if not placed and len(values) == 2 and all(vocabulary.COUNT.fullmatch(roles.name(j)) for j in values):
        # A table of counts is often headed "count, frequency". Its values are the column that runs in order.
        ordered = [j for j in values if _runs_upward(table, j)]
        if len(ordered) == 1:
            placed, values = ordered, [j for j in values if j not in ordered]
    for j in values:
        others = placed or [k for k in values if k != j]
        if not others or not _are_counts(table, j):
            continue
        classes = "lower" in roles.places or _are_classes(table, others[0])
        tabled = (classes or len(others) == 1) and len(set(table.columns[others[0]])) == len(table.rows)
        name = roles.name(j)
        if (
            vocabulary.COUNT.fullmatch(name)
            or (tabled and worked_out and vocabulary.OBSERVED.fullmatch(name))
            or (tabled and vocabulary.COUNT_LETTER.fullmatch(folded(table.names[j])))
            or (tabled and classes and vocabulary.LIKE_COUNT.fullmatch(name))
        ):
            if "count" in roles.places:
                both = " and ".join(shown(table.names[k]) for k in (roles.places["count"], j))
                raise request.error(f"both {both} may hold the counts; choose with --count")
            roles.places["count"] = j


def is_worked_out(roles: Roles, j: int) -> bool:
    """Whether a column is named like percentages, or like cumulative or expected counts."""
    name = folded(roles.table.names[j])
    counted = vocabulary.LIKE_COUNT.fullmatch(roles.name(j)) or roles.name(j) == name
    return bool(j and counted and vocabulary.FROM_COUNTS.fullmatch(name))


def _are_counts(table: DataTable, j: int) -> bool:
    """A frequency in hertz is not whole. The whole column is checked when it is read."""
    column = table.columns[j][:HEAD]
    if isinstance(column, np.ndarray):
        return whole_numbers(column[~np.isnan(column)]) is not None
    return not any(re.search(r"[.,](?!\d{3}\b|0*$)|\de-", cell) for cell in column if is_number(cell))


def _runs_upward(table: DataTable, j: int) -> bool:
    """Whether the cells start with 0 or 1 and rise, as the values of a count do."""
    starts = [re.search(r"\d+", str(cell)) for cell in table.columns[j][:HEAD]]
    numbers = [int(start[0]) for start in starts if start]
    return len(numbers) > 2 and numbers[0] <= 1 and all(a < b for a, b in pairwise(numbers))


def _are_classes(table: DataTable, j: int) -> bool:
    column = table.columns[j]
    return isinstance(column, list) and holds_numbers(column, lambda cell: ends_of(cell) is not None)


def _times(roles: Roles, request: DataRequest) -> int:
    table, free = roles.table, roles.free
    if not free:
        raise request.error("no column is left for the times" if table.names else "there are no observations")
    if len(free) > 1:
        free = [j for j in free if holds_numbers(table.columns[j])]
        free = [j for j in free if not labels_rows(roles, j)] or free
    # Classes are the times if they are counted; otherwise they are more likely those of a covariate.
    grouped = [j for j in free if _are_classes(table, j)]
    plain = [j for j in free if j not in grouped]
    tabled = "count" in roles.places or (
        len(plain) == 1 and any(is_table_of(roles, j, plain[0]) for j in grouped)
    )
    free = (grouped if tabled else plain) or free
    if "count" in roles.places:
        free = [j for j in free if not is_worked_out(roles, j)] or free
    coded = [j for j in free if table.names[j] and is_coded(roles, j)]
    timed = [j for j in free if vocabulary.TIME.fullmatch(roles.name(j))]
    if len(timed) == 1 and (coded or "event" in roles.places):
        free = timed
    free = [j for j in free if j not in coded] or free
    if len(free) != 1:
        pool = ", or give --column all if every number is an observation" if len(free) > 1 else ""
        raise request.error(
            f"no column is called x; choose the times with --column from {listing(table)}{pool}"
        )
    if meant := [j for j in roles.free if j not in free and _is_unreadable_time(roles, j, free[0])]:
        # Reading it gives the message.
        return meant[0]
    if name := table.names[free[0]]:
        request.note("the times were read from the column {name}", name=shown(name))
    return free[0]


def is_table_of(roles: Roles, classes: int, j: int) -> bool:
    """Whether each class stands once, beside numbers that may be its count or its share."""
    table = roles.table
    once = _are_classes(table, classes) and len(set(table.columns[classes])) == len(table.rows)
    counted = _are_counts(table, j) or is_worked_out(roles, j)
    return once and counted and not vocabulary.TIME.fullmatch(roles.name(j))


def _is_unreadable_time(roles: Roles, j: int, other: int) -> bool:
    """Whether a column such as `12 h` or `10-` was meant as the times, and not the numbers beside it."""
    column, name, rival = roles.table.columns[j], roles.name(j), roles.name(other)
    if isinstance(column, np.ndarray) or holds_numbers(column) or vocabulary.TIME.fullmatch(rival):
        return False
    counted = vocabulary.COUNT.fullmatch(rival) or vocabulary.LIKE_COUNT.fullmatch(rival)
    if counted and vocabulary.CLASSES.fullmatch(name):
        return holds_numbers(column, lambda cell: bool(re.search(r"\d", cell)))
    timed = vocabulary.TIME.fullmatch(name) or name == "survival"
    amount = r"[$€£<>]? ?\d[\d.,]*(?:\.| ?[-–+](?: ?[$€£]?\d[\d.,]*)?)?(?: ?[^\W\d_]+\.?)?"
    return bool(counted or timed) and holds_numbers(
        column, lambda cell: bool(re.fullmatch(amount, cell.strip()))
    )


def is_coded(roles: Roles, j: int) -> bool:
    """Whether a column is named like a status and holds a few codes, or holds only 0 and 1."""
    cells = roles.table.columns[j][:HEAD]
    codes = set(events.codes_in(cells).values()) - {""}
    few = len(codes) <= events.MOST_CODES and all(re.fullmatch(r"-?\d|\D.*", code) for code in codes)
    return codes == {"0", "1"} or (
        few and bool(vocabulary.LIKE_STATUS.fullmatch(folded(roles.table.names[j])))
    )


def _matches(name: str, table: DataTable, request: DataRequest) -> int | None:
    def stem(other: str) -> str:
        """`time` of `Time, months`."""
        first, comma, unit = bare(other).partition(", ")
        return first if comma and vocabulary.UNIT.fullmatch(unit) else bare(other)

    for spelling in (str, folded, stem):
        found = [j for j, other in enumerate(table.names) if other and spelling(other) == spelling(name)]
        if len(found) > 1:
            numbers = some([j + 1 for j in found])
            raise request.error(f"columns {numbers} are all called {shown(name)}; choose one by its number")
        if found and (spelling is not stem or stem(name) == folded(name)):
            return found[0]
    return None


def position(choice: str | int, table: DataTable, request: DataRequest) -> int:
    if (found := _matches(str(choice), table, request)) is not None:
        return found
    if str(choice).isdecimal() and 1 <= int(choice) <= len(table.names):
        return int(choice) - 1
    raise request.error(f"there is no column {shown(choice)}; the columns are {listing(table)}")


def listing(table: DataTable) -> str:
    return (
        some([shown(name) if name else j for j, name in enumerate(table.names, 1)], COLUMNS_LISTED) or "none"
    )
