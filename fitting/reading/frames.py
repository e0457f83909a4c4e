"""Data that are already in memory: arrays, lists, data frames and dicts of columns."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from lawsmith.fitting.reading.cells import spelled
from lawsmith.fitting.reading.requests import DataRequest, shown
from lawsmith.fitting.reading.tables import Column, DataTable


def table_of(source: Any, request: DataRequest) -> DataTable:
    if isinstance(source, list) and source and all(isinstance(record, Mapping) for record in source):
        source = {name: [record.get(name) for record in source] for name in source[0]}
    if isinstance(source, Mapping):
        named = list(source.items())
    elif hasattr(source, "columns"):
        named = list(source.items()) if hasattr(source, "items") else [(n, source[n]) for n in source.columns]
    elif getattr(getattr(source, "dtype", None), "names", None):
        named = [(name, source[name]) for name in source.dtype.names]
    elif source is None:
        named = []
    else:
        array = _array(source, "the data", request)
        if array.ndim == 2 and array.shape[0] == 1 and not request.by_position:
            array = array[0]
        named = [("", column) for column in array.T] if array.ndim == 2 else [("", array)]
    columns = [column_of(values, shown(name) if name else "the data", request) for name, values in named]
    if len(lengths := {len(column) for column in columns}) > 1:
        raise request.error(f"the columns differ in length: from {min(lengths)} to {max(lengths)} values")
    names = tuple(name if isinstance(name, str) else "" for name, _ in named)
    factors = tuple(name for name, values in named if _is_categorical(values))
    return DataTable(names, tuple(columns), np.arange(1, max(lengths, default=0) + 1), factors=factors)


def _is_categorical(values: Any) -> bool:
    return str(getattr(values, "dtype", "")) == "category"


def column_of(values: Any, what: str, request: DataRequest) -> Column:
    array = _array(values, what, request)
    if array.ndim == 2 and array.shape[1] == 1:
        array = array[:, 0]
    if array.ndim != 1:
        raise request.error(f"{what} must be one column of values, not of shape {array.shape}")
    if array.dtype.kind in "cmM":
        kind = "complex numbers" if array.dtype.kind == "c" else "dates or durations"
        raise request.error(f"{what} must be real numbers, not {kind}; convert them to the unit you want")
    if _is_categorical(values):
        return [f"{item:.15g}" if isinstance(item, float) else spelled(item) for item in array.tolist()]
    if array.dtype.kind in "biuf":
        return np.asarray(np.ma.filled(array.astype(float), np.nan))
    return [spelled(item) for item in array]


def _array(values: Any, what: str, request: DataRequest) -> Any:
    if isinstance(values, Iterator):
        values = list(values)
    try:
        array = np.asanyarray(values)
    except ValueError:
        raise request.error(f"the rows of {what} differ in length") from None
    if array.ndim == 0:
        raise request.error(f"{what} must be a sequence of values, not {type(values).__name__}")
    # Beside text, numpy would turn numbers into text too.
    return np.array(values, dtype=object) if array.dtype.kind == "U" else array
