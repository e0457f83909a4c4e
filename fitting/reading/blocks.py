"""Whether a block of numbers without names holds one variable, or several."""

from collections.abc import Sequence

import numpy as np

from lawsmith.fitting.reading.cells import counts_rows, is_missing, readings, whole_numbers
from lawsmith.fitting.samples import Floats

#: Columns differ if the Kruskal-Wallis statistic is this many standard deviations above its mean. A small
#: block cannot get so far, and there it will do that the columns explain this share of the ranks' variance.
_DEVIATIONS, _EXPLAINED = 4, 0.8
#: Fewer numbers than this show no pattern.
_FEW = 3


def is_tabular(rows: Sequence[list[str]], runs_on: bool = False) -> str:
    """Why pooling the numbers would be a guess, if it would. `runs_on` says that they form a sentence."""
    width = max(map(len, rows))
    by_columns = f"there are {width} columns of numbers and no names for them"
    columns = [[row[j] for row in rows if j < len(row) and not is_missing(row[j])] for j in range(width)]
    full = [_values(column) for column in columns if len(column) == len(rows)]
    if len(rows) >= _FEW and _has_flags(full):
        return by_columns
    if runs_on:
        return ""
    if width == 2:
        return by_columns
    if len(rows[0]) == 1 and len(rows) > 2 and min(map(len, rows[1:-1])) >= _FEW:
        return "the first number stands alone on its row, as a year or a sample size would"
    if len(rows) <= _FEW and len(set(map(len, rows))) == 1 and _are_variables(rows):
        return f"there are {len(rows)} rows of numbers that look like different variables, each a column"
    return by_columns if len(rows) >= _FEW and _differ(columns) else ""


def _values(cells: Sequence[str]) -> Floats:
    return np.array([min(found.values()) for cell in cells if (found := readings(cell))])


def _has_flags(variables: Sequence[Floats]) -> bool:
    flags = [bool(np.isin(values, (0, 1)).all()) for values in variables]
    return any(flags) and not all(flags)


def _are_variables(rows: Sequence[list[str]]) -> bool:
    """Times over their events, or values over their frequencies."""
    first, second = _values(rows[0]), _values(rows[1])
    if len(first) <= _FEW or not len(second):
        return False
    frequencies = whole_numbers(second) is not None and not (np.diff(second) >= 0).all()
    rising = bool((np.diff(first) > 0).all())
    return _has_flags(list(map(_values, rows))) or (len(rows) == 2 and rising and frequencies)


def _differ(columns: Sequence[list[str]]) -> bool:
    values = list(map(_values, columns))
    by_columns = np.concatenate(values)
    if (np.diff(by_columns) >= 0).all():
        return False
    if counts_rows(columns[0]):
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
    statistic, freedom = share * (len(every) - 1), len(columns) - 1
    far = statistic > freedom + _DEVIATIONS * np.sqrt(2 * freedom)
    return bool(far or (share > _EXPLAINED and statistic > 2 * freedom))
