"""Claims made of printed numbers: tables of values, data summaries, fits and simulations.

Every number is the text that was printed, such as "0.0210" or "2.2e-16", since its digits are its
precision. A bound is written "<0.001".
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from lawsmith.common.errors import InputError
from lawsmith.derivations.claims.records import Statement
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr


@dataclass(frozen=True)
class Dataset:
    """A data file or printed values, with their credit. It has neither where we lack the work's data."""

    name: str
    path: Path | None = None
    description: str = ""
    credit: str = ""
    #: How the values were restored, if they are not simply as published.
    reconstructed: str = ""
    #: The observations themselves, none of them censored. They take the place of the file.
    values: tuple[float, ...] | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if self.values is not None:
            try:
                object.__setattr__(self, "values", tuple(map(float, self.values)))
            except (TypeError, ValueError):
                raise InputError(f"the values of the data set {self.name} must be numbers") from None

    @property
    def source(self) -> Path | tuple[float, ...] | None:
        """What to read the sample from; None if we do not have it."""
        return self.path if self.values is None else self.values


@dataclass(frozen=True)
class Cell:
    """One printed value of `quantity`, at the exact parameter values `at`."""

    label: str
    quantity: Expr
    at: Mapping[str, float]
    printed: str


@dataclass(frozen=True, eq=False)
class Table(Statement):
    """Each cell is the true value, rounded or truncated."""

    cells: Sequence[Cell]


@dataclass(frozen=True, eq=False)
class Summary(Statement):
    """Descriptive statistics of a data set, each right under any of its usual definitions.

    Keys: n, min, max, range, mean, median, q1, q3, sd, variance, cv, cv_percent, skewness, kurtosis.
    """

    data: Dataset
    statistics: Mapping[str, str]


@dataclass(frozen=True, eq=False)
class TTTShape(Statement):
    """The scaled total-time-on-test curve bends this way, from left to right."""

    data: Dataset
    bends: Sequence[Literal["convex", "concave"]]


@dataclass(frozen=True)
class FitRow:
    """A model's printed maximum likelihood fit. The mappings other than `statistics` are keyed by parameter.

    Keys of `statistics`: loglik, neg2loglik, aic, aicc, bic, hqic, ks, ks_p, the plain W and A, and the
    Chen-Balakrishnan W_star and A_star. Under regression the distances are those of the Cox-Snell residuals.
    A caic may be the corrected or the consistent AIC, since papers use that name for both.
    """

    model: Model
    data: Dataset
    estimates: Mapping[str, str]
    errors: Mapping[str, str] = field(default_factory=dict)
    statistics: Mapping[str, str] = field(default_factory=dict)
    z: Mapping[str, str] = field(default_factory=dict)
    p: Mapping[str, str] = field(default_factory=dict)
    #: 95% Wald intervals.
    intervals: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    #: Parameter to an expression in coefficients and `covariate` symbols, named after the data's columns.
    #: The estimates are then keyed by the coefficients in the parameter's place.
    links: Mapping[str, Expr] = field(default_factory=dict)
    #: The diagonal of a printed covariance matrix. A Wald test or interval may follow from it instead.
    variances: Mapping[str, str] | None = None


FitCheck = Literal["maximum", "errors", "wald", "loglik", "criteria", "distances", "ranking"]


@dataclass(frozen=True, eq=False)
class FitTable(Statement):
    """Fits to one data set. `checks` says what the table asserts:

    maximum    the estimates maximise the likelihood
    errors     the standard errors come from the observed information at the estimates
    wald       z, p and intervals follow from the estimates and their standard errors or variances
    loglik     the log-likelihood follows from the estimates
    criteria   the information criteria follow from the log-likelihood
    distances  KS, W and A follow from the estimates
    ranking    `model` is best on every statistic of `ranked_by`, as printed and after refitting
    """

    rows: Sequence[FitRow]
    checks: Sequence[FitCheck]
    ranked_by: Sequence[str] = ("aic",)


@dataclass(frozen=True, eq=False)
class Covariance(Statement):
    """The inverse observed information at a fit's estimates; `order` is its parameter order, if stated."""

    row: FitRow
    matrix: Sequence[Sequence[str]]
    order: Sequence[str] | None = None


@dataclass(frozen=True, eq=False)
class LikelihoodRatios(Statement):
    """Tests of sub-models against `full`: for each, its fit, and the printed statistic and p-value."""

    full: FitRow
    tests: Sequence[tuple[FitRow, str, str]]


Measure = Literal["mean", "bias", "absolute_bias", "mse", "rmse"]


@dataclass(frozen=True)
class Design:
    """A Monte Carlo design. Methods: mle, ols, wls, cvm, ad, pce, mps."""

    model: Model
    true: Mapping[str, float]
    sizes: Sequence[int]
    replicates: int
    methods: Sequence[str] = ("mle",)
    #: (method, sample size, measure) to the printed value for each parameter.
    printed: Mapping[tuple[str, int, Measure], Mapping[str, str]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class SimulationTable(Statement):
    """The printed values of each design are what a rerun gives, within Monte Carlo error."""

    designs: Sequence[Design]


@dataclass(frozen=True, eq=False)
class SimulationTrend(Statement):
    """The measures in `falling` fall as the sample grows; the method `best`, if named, has the least."""

    designs: Sequence[Design]
    falling: Sequence[Measure]
    best: str | None = None
