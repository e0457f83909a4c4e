"""Which column plays which part, and the sample that they make."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lawsmith.fitting.reading import columns
from lawsmith.fitting.reading.cells import counts_rows
from lawsmith.fitting.reading.frames import column_of
from lawsmith.fitting.reading.requests import COLUMNS_LISTED, ROLES, DataRequest, bare, folded, shown, some
from lawsmith.fitting.reading.tables import HEAD, DataTable
from lawsmith.fitting.samples import Floats, Mask, Sample

_NAMES_ROWS = re.compile(r"|unnamed: 0|id|no\.?|obs|index|row|unit")
_SUGGESTS_CENSORING = re.compile(r"cens|status|event|delta|dead|death|died|observed|^failed")
#: A last value that is the sum of the others, up to rounding, may be a total; among few it may be chance.
_FEW, _ROUNDING = 5, 1e-9


def sample_of(table: DataTable, request: DataRequest) -> Sample:
    table, places = _assigned(table, request)
    if not len(table.rows):
        raise request.error("there are no observations")

    def arguments(j: int) -> tuple[Any, str, DataTable, DataRequest]:
        return table.columns[j], table.names[j], table, request

    if "x" in places:
        times, sides = columns.bounds(*arguments(places["x"]))
        needed: dict[str, NDArray[Any]] = {table.names[places["x"]]: times}
        _refuse(np.isinf(times), "the value is infinite", table, request)
        if "event" in places:
            seen = needed[table.names[places["event"]] or "event"] = columns.events(
                *arguments(places["event"])
            )
            clash = ((sides > 0) & (seen == 1)) | ((sides < 0) & (seen == 0))
            _refuse(clash, "the time's sign of censoring contradicts its event code", table, request)
            sides = np.where(seen == 0, 1, sides)
        lower = upper = times
        if sides.any():
            lower, upper = np.where(sides < 0, -np.inf, times), np.where(sides > 0, np.inf, times)
        if len(times) > _FEW and times[-1] != 0 and abs(times[:-1].sum() / times[-1] - 1) < _ROUNDING:
            said = "the last value, {last:g}, is the sum of the others; remove it if it is a total"
            request.note(said, last=times[-1])
    else:
        lower, upper = (columns.numbers(*arguments(places[end])) for end in ("lower", "upper"))
        needed = {"": np.fmin(lower, upper)}
        lower, upper = _opened(lower, upper, request)
    entry = None
    if "entry" in places:
        entry = needed[table.names[places["entry"]] or "entry"] = columns.numbers(*arguments(places["entry"]))
    covariates = {
        name: columns.covariate(*arguments(_position(name, table, request))) for name in request.covariates
    }
    kept = _complete(needed | covariates, table, request)
    return Sample(
        start := lower[kept],
        start if upper is lower else upper[kept],
        None if entry is None else entry[kept],
        {name: values[kept] for name, values in covariates.items()},
        request.source,
        table.rows[kept] if request.source or not kept.all() else None,
        tuple(dict.fromkeys(request.notes)),
    )


def _assigned(table: DataTable, request: DataRequest) -> tuple[DataTable, dict[str, int]]:
    """The position of each role's column, in the table with the columns that were given as values."""
    places: dict[str, int] = {}
    own = table
    for role, choice in request.chosen.items():
        if role == "x" and request.pooled:
            places[role] = 0
        elif isinstance(choice, str | int):
            places[role] = _position(choice, own, request)
        else:
            values = column_of(choice, role, request)
            if table.columns and len(values) != len(table.rows):
                raise request.error(f"{role} has {len(values)} values for {len(table.rows)} observations")
            places[role] = len(table.columns)
            rows = table.rows if table.columns else np.arange(1, len(values) + 1)
            table = replace(table, names=(*table.names, role), columns=(*table.columns, values), rows=rows)
    if len(set(places.values())) < len(places):
        raise request.error("one column was chosen for two purposes")
    ends = {"lower", "upper"}
    unwanted = ends if "x" in places else {"x", "event"} if ends & places.keys() else set()
    for role in ROLES:
        if role not in places.keys() | unwanted:
            found = _matches(role, own, request)
            if found is not None and found not in places.values():
                places[role] = found
    if ends & places.keys():
        if extra := sorted(places.keys() & {"x", "event"}):
            raise request.error(
                f"both {extra[0]} and interval bounds exist; give --column, or --lower and --upper"
            )
        if absent := ends - places.keys():
            raise request.error(
                f"intervals need a column {absent.pop()} too; the columns are {_listing(own)}"
            )
    elif "x" not in places:
        places["x"] = _only_candidate(own, places, request)
    if "x" in places:
        _remark_on_events(own, places, request)
    return table, places


def _matches(name: str, table: DataTable, request: DataRequest) -> int | None:
    for spelling in (str, folded, bare):
        found = [j for j, other in enumerate(table.names) if other and spelling(other) == spelling(name)]
        if len(found) > 1:
            numbers = some([j + 1 for j in found])
            raise request.error(f"columns {numbers} are all called {shown(name)}; choose one by its number")
        if found and (spelling is not bare or bare(name) == folded(name)):
            return found[0]
    return None


def _position(choice: str | int, table: DataTable, request: DataRequest) -> int:
    if (found := _matches(str(choice), table, request)) is not None:
        return found
    if str(choice).isdecimal() and 1 <= int(choice) <= len(table.names):
        return int(choice) - 1
    raise request.error(f"there is no column {shown(choice)}; the columns are {_listing(table)}")


def _listing(table: DataTable) -> str:
    return (
        some([shown(name) if name else j for j, name in enumerate(table.names, 1)], COLUMNS_LISTED) or "none"
    )


def _only_candidate(table: DataTable, places: dict[str, int], request: DataRequest) -> int:
    taken = {*places.values(), *(_matches(name, table, request) for name in request.covariates)}
    free = [j for j in range(len(table.names)) if j not in taken]
    if not free:
        raise request.error(
            "there are no observations" if not table.names else "no column is left for the times"
        )
    if len(free) > 1 and any(table.names):
        numeric = [j for j in free if columns.holds_numbers(table.columns[j])]
        # Times of 1, 2, 3, ... look like row numbers, so the name must agree.
        labels = [j for j in numeric[:1] if _NAMES_ROWS.fullmatch(bare(table.names[j]))]
        labels = [j for j in labels if counts_rows(list(map(str, table.columns[j][:HEAD])))]
        free = [j for j in numeric if j not in labels]
    if len(free) != 1:
        raise request.error(f"no column is called x; choose the times with --column from {_listing(table)}")
    if name := table.names[free[0]]:
        request.note("the times were read from the column {name}", name=shown(name))
    return free[0]


def _remark_on_events(table: DataTable, places: dict[str, int], request: DataRequest) -> None:
    for j, name in enumerate(table.names):
        if j == places.get("event") and "cens" in folded(name) and "uncens" not in folded(name):
            request.note("in {name}, 1 or yes was read as seen, and 0 or no as censored", name=shown(name))
        unused = "event" not in places and j not in places.values() and name not in request.covariates
        if unused and _SUGGESTS_CENSORING.search(folded(name)):
            advice = "; if it marks censoring, name it with --event"
            request.note("the column {name} was not used", advice, name=shown(name))


def _opened(lower: Floats, upper: Floats, request: DataRequest) -> tuple[Floats, Floats]:
    """An empty bound is an open end, as in R's survival package."""
    for end, other, name, side in ((lower, upper, "lower", "left"), (upper, lower, "upper", "right")):
        if count := int((np.isnan(end) & ~np.isnan(other)).sum()):
            request.note(f"rows with no {name} bound were read as {side}-censored: {{count}}", count=count)
    return np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper)


def _complete(needed: dict[str, NDArray[Any]], table: DataTable, request: DataRequest) -> Mask:
    gaps = {name: np.isnan(c) if c.dtype.kind == "f" else c == "" for name, c in needed.items()}
    missing: Mask = np.any(list(gaps.values()), axis=0)
    if missing.any():
        rows, first = table.rows[missing].tolist(), int(np.argmax(missing))
        if not request.drop_missing:
            name = next(name for name, gap in gaps.items() if gap[first])
            cause = f"the value in column {shown(name)} is missing" if name else "the value is missing"
            more = f" (others are missing in {some(rows[1:])})" if len(rows) > 1 else ""
            raise request.error(f"{cause}{more}; --drop-missing leaves such rows out", rows[0])
        said = "{count} of {all} rows were left out for missing values: {rows}"
        request.note(said, count=len(rows), all=len(missing), rows=some(rows))
    return ~missing


def _refuse(bad: Mask, cause: str, table: DataTable, request: DataRequest) -> None:
    if bad.any():
        raise request.error(cause, table.rows[np.argmax(bad)])
