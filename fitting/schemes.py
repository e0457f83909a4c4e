"""The plan by which a life test ends, or withdraws its units.

>>> CensoringScheme(removals=(0, 0, 3, 0, 5)).units
13
"""

from dataclasses import dataclass
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from lawsmith.common.errors import DataError

#: A run of equal removals is written as 0*4 from this length.
_RUN = 4


@dataclass(frozen=True)
class CensoringScheme:
    """Type I has a `time`, type II has `failures`, and a hybrid test ends with the earlier of the two."""

    #: How many failures end the test or, if below 1, their share of the units.
    failures: float | None = None
    time: float | None = None
    #: For a progressive test, the units withdrawn at each failure.
    removals: tuple[int, ...] = ()
    #: Whether units that outlive `time` are unknown, and not merely censored.
    truncated: bool = False

    def __str__(self) -> str:
        """As the flag `--censoring` takes it."""
        return f"{self.kind}({self.arguments})"

    @property
    def arguments(self) -> str:
        if self.removals:
            runs = [(value, len(list(run))) for value, run in groupby(self.removals)]
            shown = (f"{r}*{times}" if times >= _RUN else ",".join([str(r)] * times) for r, times in runs)
        else:
            shown = (f"{value:.15g}" for value in (self.failures, self.time) if value is not None)
        return ",".join(shown)

    @property
    def kind(self) -> str:
        if self.removals or self.truncated:
            return "progressive" if self.removals else "truncated"
        return "type1" if self.failures is None else "type2" if self.time is None else "hybrid"

    @property
    def units(self) -> int | None:
        """The sample size, where the scheme sets it."""
        return len(self.removals) + sum(self.removals) or None

    @property
    def counts_failures(self) -> bool:
        return bool(self.removals) or self.failures is not None

    def most_failures(self, n: int) -> int:
        if self.failures is None:
            return len(self.removals) or n
        return int(self.failures) if self.failures >= 1 else max(int(self.failures * n + 0.5), 1)

    def check_size(self, n: int) -> None:
        if self.units not in (None, n):
            parts = f"{len(self.removals)} failures and {sum(self.removals)} removals"
            raise DataError(f"{self} does not add up: its {parts} make {self.units} units, and n is {n}")
        if self.most_failures(n) > n:
            raise DataError(f"{self} waits for {self.most_failures(n)} failures, and n is only {n}")

    def levels(self, uniform: NDArray[np.float64]) -> NDArray[np.float64]:
        """From uniform numbers (R, n), the cdf at each unit's time, in order, before a test is ended.

        Progressive spacings are exponential at the rate of the units left (Balakrishnan and Sandhu, 1995).
        """
        if not self.removals:
            return np.sort(uniform, axis=1)
        leaving = 1 + np.array(self.removals)
        at_risk = np.cumsum(leaving[::-1])[::-1]
        logsf = np.cumsum(np.log1p(-uniform[:, : len(leaving)]) / at_risk, axis=1)
        return np.repeat(-np.expm1(logsf), leaving, axis=1)

    def recorded(self, x: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.bool_] | None]:
        """The times that the test records of the quantiles at `levels`, and which of them are failures."""
        if self.truncated:
            return x, None
        place = np.arange(n := x.shape[1])
        if self.removals:
            return x, np.broadcast_to(
                np.isin(place, np.cumsum([0, *(1 + r for r in self.removals)])), x.shape
            )
        m = self.most_failures(n)
        end = np.minimum(np.inf if self.failures is None else x[:, m - 1, None], self.end)
        return np.minimum(x, end), (place < m) & (x <= end)

    @property
    def end(self) -> float:
        return np.inf if self.time is None else self.time
