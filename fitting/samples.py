"""A sample of lifetimes, each known to lie between two bounds.

    lower == upper       seen exactly
    upper == +inf        right-censored: still alive at `lower`
    lower == -inf        left-censored: failed by `upper`
    lower < upper        interval-censored

A unit with an `entry` time is left-truncated: it is in the sample only because it outlived that time.
One with a time `truncated_at` is right-truncated: it is in the sample only because it failed by then.
An observation with a `count` stands for so many like units.

>>> Sample.of([3.0, 5.0, 8.0], event=[1, 1, 0]).counts
{'exact': 2, 'right': 1, 'left': 0, 'interval': 0, 'truncated': 0}
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lawsmith.common.errors import DataError
from lawsmith.fitting.schemes import CensoringScheme

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]

#: Counts are exact in doubles up to the first. A method that needs a row for each unit takes the second.
MOST_UNITS, MOST_REPEATED = 1e15, 10_000_000
#: Up to this many units, a row that is read is repeated for each, and the sample is that of a plain list.
_FEW_UNITS = 10_000


@dataclass(frozen=True, eq=False)
class Sample:
    """Observations in the order of their source. Build one with `of` or `between`."""

    lower: Floats
    upper: Floats
    entry: Floats | None = None
    """Left-truncation times; -inf for a unit that was watched from the start."""
    covariates: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    """Further columns, numeric or text, one value an observation."""
    source: str = ""
    """The file or the data set, for messages."""
    rows: Indices | None = None
    """Each observation's row in the source, as its owner would count it."""
    notes: tuple[str, ...] = ()
    """What the user should know about how the source was read."""
    count: Floats | None = None
    """How many units each observation stands for; None if each is one."""
    truncated_at: Floats | None = None
    """Right-truncation times; +inf for a unit that would have been seen whenever it failed."""
    scheme: CensoringScheme | None = None
    """The plan of the test, if the user gave it."""

    def __post_init__(self) -> None:
        if self.lower.ndim != 1:
            raise DataError(f"{self._prefix}the data must be one column, not of shape {self.lower.shape}")
        if self.size == 0:
            raise DataError(f"{self._prefix}there are no observations")
        columns = {"upper": self.upper, "entry": self.entry, "rows": self.rows, "count": self.count}
        columns["truncated_at"] = self.truncated_at
        for name, column in (*columns.items(), *self.covariates.items()):
            if column is not None and np.shape(column) != (self.size,):
                raise DataError(
                    f"{self._prefix}{name} has {np.size(column)} values for {self.size} observations"
                )
        if self.count is not None:
            self.refuse(
                ~(self.count >= 1) | (np.floor(self.count) < self.count), "the count is not 1, 2, 3, ..."
            )
            if not self.count.sum() <= MOST_UNITS:
                raise DataError(f"{self._prefix}there are more than {MOST_UNITS:.0e} units, the limit")
        self.refuse(np.isnan(self.lower) | np.isnan(self.upper), "the value is missing")
        self.refuse((self.lower == np.inf) | (self.upper == -np.inf), "the value is infinite")
        self.refuse(np.isinf(self.lower) & np.isinf(self.upper), "neither bound is given")
        self.refuse(self.lower > self.upper, "the lower bound is above the upper bound")
        if self.entry is not None:
            self.refuse(np.isnan(self.entry), "the entry time is missing")
            late = np.where(self.is_untimed, self.entry >= self.upper, self.entry > self.lower)
            self.refuse(late, "the entry time is after the observation")
        if self.truncated_at is not None:
            self.refuse(np.isnan(self.truncated_at), "the time of truncation is missing")
            late = np.where(self.is_exact, self.lower > self.truncated_at, self.lower >= self.truncated_at)
            self.refuse(late, "the observation is after the time at which it is right-truncated")
            self.refuse(np.greater_equal(*self.window), "the entry time is not before the time of truncation")

    @classmethod
    def of(
        cls,
        x: ArrayLike,
        event: ArrayLike | None = None,
        *,
        entry: ArrayLike | None = None,
        covariates: Mapping[str, ArrayLike] | None = None,
        source: str = "",
        rows: ArrayLike | None = None,
        notes: tuple[str, ...] = (),
    ) -> "Sample":
        """Times `x`, each seen (`event` 1, the default) or right-censored (`event` 0)."""
        times = _floats(x, "the data")
        sample = cls(times, times, *_extras(entry, covariates), source, _rows(rows), notes)
        if event is None:
            return sample
        seen = _floats(event, "event")
        if seen.shape != times.shape:
            raise DataError(f"{sample._prefix}event has {seen.size} values for {sample.n} observations")
        sample.refuse((seen != 0) & (seen != 1), "event must be 1 (seen) or 0 (right-censored)")
        return replace(sample, upper=np.where(seen == 1, times, np.inf))

    @classmethod
    def between(
        cls,
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        entry: ArrayLike | None = None,
        covariates: Mapping[str, ArrayLike] | None = None,
        source: str = "",
        rows: ArrayLike | None = None,
        notes: tuple[str, ...] = (),
    ) -> "Sample":
        """Times known to lie in (lower, upper]; an open end is -inf or +inf, never nan."""
        bounds = _floats(lower, "lower"), _floats(upper, "upper")
        return cls(*bounds, *_extras(entry, covariates), source, _rows(rows), notes)

    @property
    def n(self) -> int:
        """The number of units."""
        return self.size if self.count is None else int(self.count.sum())

    @property
    def size(self) -> int:
        """The number of observations, each of which may stand for several units."""
        return len(self.lower)

    @property
    def weights(self) -> Floats:
        return np.ones(self.size) if self.count is None else self.count

    @cached_property
    def is_exact(self) -> Mask:
        return np.asarray(self.lower == self.upper)

    @cached_property
    def is_right(self) -> Mask:
        return np.asarray(self.upper == np.inf)

    @cached_property
    def is_left(self) -> Mask:
        return np.asarray(self.lower == -np.inf)

    @cached_property
    def is_interval(self) -> Mask:
        return ~(self.is_exact | self.is_right | self.is_left)

    @property
    def is_untimed(self) -> Mask:
        """Whether a unit failed at a time that is not known: it is left- or interval-censored."""
        return self.is_left | self.is_interval

    @cached_property
    def is_truncated(self) -> Mask:
        return np.zeros(self.size, dtype=bool) if self.entry is None else self.entry > -np.inf

    @cached_property
    def is_right_truncated(self) -> Mask:
        return np.asarray(self.window[1] < np.inf)

    @property
    def window(self) -> tuple[Floats, Floats]:
        """The times between which each unit had to fail, to be in the sample."""
        return (
            np.broadcast_to(-np.inf if self.entry is None else self.entry, self.size),
            np.broadcast_to(np.inf if self.truncated_at is None else self.truncated_at, self.size),
        )

    @cached_property
    def complete(self) -> bool:
        """Whether every value is exact and none is truncated."""
        return bool(self.is_exact.all() and not (self.is_truncated | self.is_right_truncated).any())

    @property
    def counts(self) -> dict[str, int]:
        kinds = ["exact", "right", "left", "interval", "truncated"]
        kinds += ["right_truncated"] if self.is_right_truncated.any() else []
        return {kind: int(self.weights @ getattr(self, f"is_{kind}")) for kind in kinds}

    @cached_property
    def x(self) -> Floats:
        """One time an observation: the value, the censoring time, or the middle of the interval."""
        if self.lower is self.upper:
            return self.lower
        times = np.where(self.is_left, self.upper, self.lower)
        inside = self.is_interval
        times[inside] = self.lower[inside] / 2 + self.upper[inside] / 2
        return times

    @property
    def event(self) -> Mask:
        """False where the unit was still alive when last seen."""
        return ~self.is_right

    def take(self, index: Indices | Mask) -> "Sample":
        """The observations at `index`, each keeping its place in the source."""
        return replace(
            self,
            lower=self.lower[index],
            upper=self.upper[index],
            entry=None if self.entry is None else self.entry[index],
            covariates={name: column[index] for name, column in self.covariates.items()},
            rows=None if self.rows is None else self.rows[index],
            count=None if self.count is None else self.count[index],
            truncated_at=None if self.truncated_at is None else self.truncated_at[index],
        )

    def in_order(self, values: Floats) -> tuple[Floats, Floats | None]:
        """One value an observation, sorted, and the counts that go with them."""
        if self.count is None:
            return np.sort(values), None
        order = np.argsort(values)
        return values[order], self.count[order]

    def repeated(self, purpose: str = "this") -> "Sample":
        """The same units, each an observation of its own."""
        if self.count is None:
            return self
        if self.n > MOST_REPEATED:
            limit = f"{MOST_REPEATED:,} units at most, and there are {self.n:,}"
            raise DataError(f"{self._prefix}{purpose} takes each unit by itself, and so {limit}")
        return replace(self, count=None).take(np.repeat(np.arange(self.size), self.count.astype(np.intp)))

    def repeated_if_few(self) -> "Sample":
        return self.repeated() if self.n <= _FEW_UNITS else self

    def place(self, index: int) -> str:
        """Where an observation stands, such as `times.csv, row 7`."""
        spot = f"observation {index + 1}" if self.rows is None else f"row {self.rows[index]}"
        return f"{self.source}, {spot}" if self.source else spot

    def refuse(self, bad: Mask, cause: str) -> None:
        """Raise a `DataError` that names the first observation marked `bad`, if there is one."""
        count = int(np.count_nonzero(bad))
        if count:
            more = f" (and {count - 1} more)" if count > 1 else ""
            raise DataError(f"{self.place(int(np.argmax(bad)))}{more}: {cause}")

    @property
    def _prefix(self) -> str:
        return f"{self.source}: " if self.source else ""


@dataclass(frozen=True, eq=False)
class SampleBatch:
    """R samples of n exact or right-censored times, as a study or a bootstrap draws them."""

    x: Floats
    #: (R, n); None if every time is a failure.
    event: Mask | None = None
    #: (n,), as in a `Sample`, and the same in every row.
    entry: Floats | None = None
    truncated_at: Floats | None = None

    @classmethod
    def holding(cls, sample: Sample) -> "SampleBatch":
        """One row, with a column for each unit."""
        units = sample.repeated()
        event = None if units.is_exact.all() else units.event[None]
        return cls(units.lower[None], event, units.entry, units.truncated_at)

    def __len__(self) -> int:
        return len(self.x)

    @property
    def complete(self) -> bool:
        return self.event is None and self.entry is None and self.truncated_at is None

    @property
    def failed(self) -> Mask:
        return np.ones(self.x.shape, dtype=bool) if self.event is None else self.event

    def take(self, rows: Indices | Mask | slice) -> "SampleBatch":
        return replace(self, x=self.x[rows], event=None if self.event is None else self.event[rows])

    def sample(self, row: int) -> Sample:
        event = None if self.event is None else self.event[row]
        return replace(Sample.of(self.x[row], event, entry=self.entry), truncated_at=self.truncated_at)


def evenly_spaced(rows: Floats, most: int) -> Floats:
    return rows if len(rows) <= most else rows[np.linspace(0, len(rows) - 1, most).astype(np.intp)]


def _floats(values: ArrayLike, what: str) -> Floats:
    if np.iscomplexobj(np.asarray(values, dtype=None if isinstance(values, np.ndarray) else object)):
        raise DataError(f"{what} must be real numbers, not complex")
    try:
        # A masked value is missing; a plain conversion would expose whatever lies under the mask.
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(float), np.nan)
        return np.array(values, dtype=np.float64, ndmin=1)
    except (TypeError, ValueError) as error:
        raise DataError(f"{what} must be numbers: {error}") from None


def _extras(
    entry: ArrayLike | None, covariates: Mapping[str, ArrayLike] | None
) -> tuple[Floats | None, dict[str, NDArray[Any]]]:
    columns = {name: np.asarray(column) for name, column in (covariates or {}).items()}
    return None if entry is None else _floats(entry, "entry"), columns


def _rows(rows: ArrayLike | None) -> Indices | None:
    return None if rows is None else np.asarray(rows, dtype=np.intp)
