"""Workbooks, and data in memory."""

import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

from lawsmith.common.errors import DataError
from lawsmith.fitting.reading import read_sample


def workbook(folder, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(folder / "data.xlsx")
    return folder / "data.xlsx"


def test_the_table_is_found_in_a_workbook(tmp_path):
    rows = [
        ["Trial 4"],
        [],
        [None, "x", "event"],
        [None, 1.234, True],
        [None, "2,5", False],
        [None, 3e-7, True],
    ]
    sample = read_sample(workbook(tmp_path, Notes=[["see the next sheet"]], Data=rows))
    assert (sample.x.tolist(), sample.event.tolist()) == ([1.234, 2.5, 3e-7], [True, False, True])
    assert sample.rows.tolist() == [4, 5, 6]


def test_two_sheets_of_data_need_a_choice(tmp_path):
    path = workbook(tmp_path, A=[[1], [2]], B=[[3], [4]])
    with pytest.raises(DataError, match="--sheet from 'A', 'B'"):
        read_sample(path)
    assert read_sample(path, sheet="b").x.tolist() == [3, 4]


def test_a_number_turned_into_a_date_is_refused(tmp_path):
    with pytest.raises(DataError, match="row 3: '2020-05-01"):
        read_sample(workbook(tmp_path, A=[["x"], [1], [datetime.date(2020, 5, 1)], [3]]))


def test_a_damaged_workbook_is_refused(tmp_path):
    path = workbook(tmp_path, A=[[1], [2]])
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(DataError, match="not a readable xlsx"):
        read_sample(path)


@pytest.mark.parametrize(
    ("source", "options"),
    [
        ([1.234, "2+", 3], {}),
        (np.array([[1.234], [2], [3]]), {"event": [True, False, True]}),
        (np.array([[1.234, 1], [2, 0], [3, 1]]), {"column": 1, "event": 2}),
        (pd.Series([1.234, 2, 3], index=[7, 8, 9]), {"event": pd.Series(["yes", "no", "yes"])}),
        (pd.DataFrame({"t": [1.234, 2, 3], "d": pd.array([1, 0, 1], dtype="Int64")}), {"event": "d"}),
        ({"x": (1.234, 2, 3), "event": [1, 0, 1]}, {}),
        (None, {"lower": [1.234, 2, 3], "upper": [1.234, None, 3]}),
    ],
)
def test_memory(source, options):
    sample = read_sample(source, **options)
    assert (sample.x.tolist(), sample.event.tolist()) == ([1.234, 2, 3], [True, False, True])


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ([1, None, 3], "observation 2: the value is missing"),
        (np.ma.array([1, 2, 3], mask=[0, 1, 0]), "observation 2: the value is missing"),
        (pd.Series([1, pd.NA, 3], dtype="Int64"), "observation 2: the value is missing"),
        (np.array([1, 2], dtype="timedelta64[D]"), "durations"),
        ([1j, 2], "complex"),
        (np.ones((3, 2)), "--column from 1, 2"),
        ({"x": [1, 2], "event": [1]}, "differ in length"),
        ([], "no observations"),
        (3.5, "sequence of values"),
    ],
)
def test_memory_refusals(source, message):
    with pytest.raises(DataError, match=message):
        read_sample(source)
