"""Data as people have it, read into a `Sample` or refused with the cause and the row.

Every number and mark is used, or named as unused. The steps, in order:

    decoding                bytes to text
    printouts, markup       frames, LaTeX, Markdown and prompts removed
    vectors                 code and JSON read
    delimited, workbooks    rows of cells
    layouts                 a table, a table on its side, or one list
    tables, lists           the columns, without what stands around them (margins, passages)
    roles                   the part that each column plays
    observations            the sample, from numbers (columns, classes) and status codes (events)
    censoring               the units that a scheme withdraws
    unused                  a note on what is left, or a question
"""

import os
from collections.abc import Sequence
from typing import Any

from lawsmith.common.errors import DataError
from lawsmith.fitting.reading import decoding, delimited, frames, workbooks
from lawsmith.fitting.reading.observations import sample_of
from lawsmith.fitting.reading.requests import Choice, DataRequest
from lawsmith.fitting.reading.roles import roles_in
from lawsmith.fitting.reading.tables import DataTable
from lawsmith.fitting.samples import Sample

__all__ = ["read_sample"]


def read_sample(
    source: Any,
    *,
    column: Choice = None,
    event: Choice = None,
    lower: Choice = None,
    upper: Choice = None,
    entry: Choice = None,
    covariates: Sequence[str] = (),
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    drop_missing: bool = False,
    count: Choice = None,
    uncensored: bool = False,
    ignore: str | int | Sequence[str | int] = (),
    factors: Sequence[str] = (),
    whole: bool = False,
    removed: Choice = None,
    truncated_at: Choice = None,
) -> Sample:
    """Read a file ("-" is standard input), an array, a list, a data frame or a dict of columns.

    `column`, `event`, `lower`, `upper`, `entry`, `count`, `removed` and `truncated_at` each take a column's
    name, its number counting from 1, or the values themselves; `event` also takes `"status=2"`. `ignore`
    names columns that play no part, and `factors` the covariates that are levels. `whole` says that the
    values are counts, so that `2-3` and `>=5` include their ends. What was skipped or assumed is in `notes`.

    >>> read_sample([3, "5+", 8]).counts["right"]
    1
    """
    if decimal not in (None, ".", ",", ":"):
        raise DataError(f"the decimal mark is '.', ',' or ':', not {decimal!r}")
    roles = {"x": column, "event": event, "lower": lower, "upper": upper, "entry": entry, "count": count}
    roles |= {"removed": removed, "truncated_at": truncated_at}
    chosen = {role: choice for role, choice in roles.items() if choice is not None}
    if uncensored and (others := sorted(chosen.keys() & {"event", "lower", "upper", "removed"})):
        raise DataError(f"--uncensored says that every time was seen, so --{others[0]} cannot be given")
    if isinstance(source, Sample):
        if chosen or (uncensored and not source.is_exact.all()):
            raise DataError("a Sample has its times and events already, so no column can be chosen")
        return source
    label = ""
    if isinstance(source, str | os.PathLike):
        label = "standard input" if source == "-" else os.fspath(source)
    names = (covariates,) if isinstance(covariates, str) else tuple(covariates)
    ignored = (ignore,) if isinstance(ignore, str | int) else tuple(ignore)
    request = DataRequest(
        label, chosen, names, decimal, drop_missing, uncensored, ignored, tuple(factors), whole
    )
    return sample_of(roles_in(_table(source, sheet, encoding, request), request), request)


def _table(source: Any, sheet: str | None, encoding: str | None, request: DataRequest) -> DataTable:
    if not isinstance(source, str | os.PathLike):
        return frames.table_of(source, request)
    content = decoding.content_of(source, request)
    if content.startswith(workbooks.SIGNATURE):
        return workbooks.table_of(content, sheet, request)
    if sheet is not None:
        raise request.error("--sheet is for xlsx workbooks, and this is a text file")
    return delimited.table_of(decoding.text_of(content, encoding, request), request)
