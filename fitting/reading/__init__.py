"""Data as people have it, read into a `Sample` or refused with the cause and the row.

bytes -> text (decoding) -> rows (delimited, lists, workbooks, frames) -> a table (tables) -> a sample (roles)
"""

import os
from collections.abc import Sequence
from typing import Any

from lawsmith.common.errors import DataError
from lawsmith.fitting.reading import decoding, delimited, frames, workbooks
from lawsmith.fitting.reading.requests import Choice, DataRequest
from lawsmith.fitting.reading.roles import sample_of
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
) -> Sample:
    """Read a file ("-" is standard input), an array, a list, a data frame or a dict of columns.

    `column`, `event`, `lower`, `upper` and `entry` each take a column's name, its number counting from 1,
    or the values themselves. What the reader skipped or assumed is in the sample's `notes`.

    >>> read_sample([3, "5+", 8]).counts["right"]
    1
    """
    if decimal not in (None, ".", ","):
        raise DataError(f"the decimal mark is '.' or ',', not {decimal!r}")
    roles = {"x": column, "event": event, "lower": lower, "upper": upper, "entry": entry}
    chosen = {role: choice for role, choice in roles.items() if choice is not None}
    if isinstance(source, Sample):
        if chosen:
            raise DataError("a Sample has its times and events already, so no column can be chosen")
        return source
    label = ""
    if isinstance(source, str | os.PathLike):
        label = "standard input" if source == "-" else os.fspath(source)
    names = (covariates,) if isinstance(covariates, str) else tuple(covariates)
    request = DataRequest(label, chosen, names, decimal, drop_missing)
    if not isinstance(source, str | os.PathLike):
        return sample_of(frames.table_of(source, request), request)
    content = decoding.content_of(source, request)
    if content.startswith(workbooks.SIGNATURE):
        return sample_of(workbooks.table_of(content, sheet, request), request)
    if sheet is not None:
        raise request.error("--sheet is for xlsx workbooks, and this is a text file")
    return sample_of(delimited.table_of(decoding.text_of(content, encoding, request), request), request)
