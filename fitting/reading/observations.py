"""The sample that a table's columns make, once each has its part."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lawsmith.fitting.reading import columns, margins, unused
from lawsmith.fitting.reading.cells import FOOTNOTE_MARKS
from lawsmith.fitting.reading.censoring import with_removals
from lawsmith.fitting.reading.classes import whole_bounds
from lawsmith.fitting.reading.events import events
from lawsmith.fitting.reading.requests import DataRequest, shown, some
from lawsmith.fitting.reading.roles import Roles
from lawsmith.fitting.reading.tables import DataTable
from lawsmith.fitting.samples import Floats, Mask, Sample

#: The columns in which no value may be missing, by name.
Needed = dict[str, NDArray[Any]]


def sample_of(roles: Roles, request: DataRequest) -> Sample:
    table, places = roles.table, roles.places
    if not len(table.rows):
        raise request.error("there are no observations")
    needed: Needed = {}
    lower, upper = (_times if "x" in places else _intervals)(roles, needed, request)
    if request.whole and "x" in places and lower is not upper:
        lower, upper = whole_bounds(lower, upper, roles, request)
    censored = bool(places.keys() & {"event", "removed"}) or not (lower is upper or (lower == upper).all())
    unused.account_for_columns(roles, censored, request)
    if not (censored or request.uncensored):
        unused.account_for_text(request)

    def column(role: str, read: Callable[[int, DataTable, DataRequest], Floats]) -> Floats | None:
        if role not in places:
            return None
        needed[name := table.names[places[role]] or role] = read(places[role], table, request)
        return needed[name]

    entry, truncated_at = column("entry", columns.numbers), column("truncated_at", columns.numbers)
    count, removed = column("count", columns.counts), column("removed", columns.counts)
    covariates = {
        name: columns.covariate(j, name in request.factors, table, request)
        for name, j in roles.covariates.items()
    }
    kept = _complete(needed | covariates, roles, request)
    if count is not None:
        kept &= count + (0 if removed is None else removed) > 0
        unused.account_for_total(count[kept], np.isinf(lower[kept]), request)
        said = "each row stands for as many units as {name} says, {total:,} in all"
        request.note(
            said,
            name=shown(table.names[places["count"]] or places["count"] + 1),
            total=int(count[kept].sum()),
        )
    elif request.source and not censored and not covariates:
        kept[-1] &= not margins.ends_in_summary(lower, int(table.rows[-1]), request)
    if removed is not None:
        said = "{total:,} units were withdrawn, as {name} says"
        name = shown(table.names[places["removed"]] or places["removed"] + 1)
        request.note(said, total=int(removed[kept].sum()), name=name)
    sample = Sample(
        start := lower[kept],
        start if upper is lower else upper[kept],
        None if entry is None else entry[kept],
        {name: values[kept] for name, values in covariates.items()},
        request.source,
        table.rows[kept] if request.source or count is not None or not kept.all() else None,
        tuple(dict.fromkeys(request.notes)),
        None if count is None or removed is not None else count[kept],
        None if truncated_at is None else truncated_at[kept],
    )
    if removed is None:
        return sample.repeated_if_few()
    return with_removals(sample, removed[kept], None if count is None else count[kept])


def _times(roles: Roles, needed: Needed, request: DataRequest) -> tuple[Floats, Floats]:
    """The bounds from one column of times, with its marks and the events."""
    table, places = roles.table, roles.places
    found = columns.recorded(places["x"], table, request)
    times = needed[table.names[places["x"]]] = found.values
    below = above = np.zeros(len(times), dtype=bool)
    if found.marks is not None:
        below, above = found.marks == "<", found.marks == ">"
        if request.uncensored:
            _refuse(below | above, "the time is marked as censored, against --uncensored", roles, request)
        if footnotes := set(np.unique(found.marks).tolist()) & set(FOOTNOTE_MARKS):
            if request.uncensored:
                request.note("the marks {marks} were not used", marks=" ".join(sorted(footnotes)))
            else:
                unused.account_for_marks(footnotes | ({"+"} if above.any() else set()), request)
                above = above | np.isin(found.marks, list(footnotes))
    if roles.by_sign:
        above, times = above | (times < 0), np.abs(times)
        request.note("a time with a minus was read as right-censored")
    if "event" in places:
        seen = needed[table.names[places["event"]] or "event"] = events(
            places["event"], roles.coding, table, request
        )
        clash = (above & (seen == 1)) | (below & (seen == 0))
        _refuse(clash, "the time's sign of censoring contradicts its event code", roles, request)
        above = above | (seen == 0)
    if found.ends is None:
        _refuse(np.isinf(times), "the value is infinite", roles, request)
        if not (below.any() or above.any()):
            return times, times
        return np.where(below, -np.inf, times), np.where(above, np.inf, times)
    ranged = ~np.isnan(found.ends)
    _refuse(
        ranged & above, "a range cannot be right-censored; give the time from which it is", roles, request
    )
    if not request.whole:
        _require_meeting(times[ranged], found.ends[ranged], roles, request)
    request.note(
        "a range such as {cell} was read as an interval",
        cell=shown(table.columns[places["x"]][np.argmax(ranged)]),
    )
    return np.where(below, -np.inf, times), np.where(above, np.inf, np.where(ranged, found.ends, times))


def _require_meeting(lower: Floats, upper: Floats, roles: Roles, request: DataRequest) -> None:
    """Classes such as 0-4 and 5-9 may meet at 4.5 or at 5."""
    starts, ends = np.unique(lower), np.unique(upper)
    if len(starts) == len(ends) > 1 and (gaps := starts[1:] - ends[:-1]).min() > 0 and np.ptp(gaps) < 1e-9:
        raise request.error(
            f"one class ends at {ends[0]:g} and the next starts at {starts[1]:g}, so it is unclear where "
            "they meet; write each class from the end of the one before, or give the columns lower and upper"
        )


def _intervals(roles: Roles, needed: Needed, request: DataRequest) -> tuple[Floats, Floats]:
    """An empty bound is an open end, as in R's survival package."""
    lower, upper = (columns.numbers(roles.places[end], roles.table, request) for end in ("lower", "upper"))
    needed[""] = np.fmin(lower, upper)
    for end, other, name, side in ((lower, upper, "lower", "left"), (upper, lower, "upper", "right")):
        if count := int((np.isnan(end) & ~np.isnan(other)).sum()):
            request.note(f"rows with no {name} bound were read as {side}-censored: {{count}}", count=count)
    return np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper)


def _complete(needed: Needed, roles: Roles, request: DataRequest) -> Mask:
    gaps = {name: np.isnan(c) if c.dtype.kind == "f" else c == "" for name, c in needed.items()}
    missing: Mask = np.any(list(gaps.values()), axis=0)
    if missing.any():
        rows, first = roles.table.rows[missing].tolist(), int(np.argmax(missing))
        if not request.drop_missing:
            name = next(name for name, gap in gaps.items() if gap[first])
            cause = f"the value in column {shown(name)} is missing" if name else "the value is missing"
            more = f" (others are missing in {some(rows[1:])})" if len(rows) > 1 else ""
            raise request.error(f"{cause}{more}; --drop-missing leaves such rows out", rows[0])
        said = "{count} of {all} rows were left out for missing values: {rows}"
        request.note(said, count=len(rows), all=len(missing), rows=some(rows))
    return ~missing


def _refuse(bad: Mask, cause: str, roles: Roles, request: DataRequest) -> None:
    if bad.any():
        raise request.error(cause, roles.table.rows[np.argmax(bad)])
