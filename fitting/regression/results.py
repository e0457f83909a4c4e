"""The result of a regression."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lawsmith.fitting.inference.comparison import Assessment, RatioTest
from lawsmith.fitting.inference.intervals import Intervals
from lawsmith.fitting.inference.predictions import Parameters, Prediction
from lawsmith.fitting.inference.results import Fit
from lawsmith.fitting.objective.links import Link
from lawsmith.fitting.regression.designs import RegressionDesign
from lawsmith.fitting.regression.residuals import Residuals
from lawsmith.fitting.samples import Floats, Sample


@dataclass(frozen=True)
class Wald:
    """An interval, and for a coefficient the test that it is 0; nan where these have no meaning."""

    lower: float
    upper: float
    z: float
    p: float


def _of_the_fit(name: str) -> Any:
    return property(lambda regression: getattr(regression.fit, name))


@dataclass(frozen=True, eq=False)
class Regression:
    """In `fit`, a parameter that has a formula is replaced by its coefficients, such as `scale:age`.

    Coefficients are on the scale of the link, and the other parameters on their own.
    """

    fit: Fit
    sample: Sample
    designs: Mapping[str, RegressionDesign]
    links: Mapping[str, Link]
    level: float
    wald: Mapping[str, Wald]
    #: Against the same law without covariates.
    test: RatioTest | None
    residuals: Residuals | None
    #: Bootstrap or HPD intervals, which then stand in place of Wald's.
    intervals: Intervals | None = None
    predictions: Mapping[str, Prediction] | None = None

    status, params, se = _of_the_fit("status"), _of_the_fit("params"), _of_the_fit("se")
    loglik, aic, bic = _of_the_fit("loglik"), _of_the_fit("aic"), _of_the_fit("bic")
    model, warnings = _of_the_fit("model"), _of_the_fit("warnings")

    @property
    def assessment(self) -> Assessment:
        """What a fit without covariates also reports. The distances are those of the residuals."""
        bounds = {name: (each.lower, each.upper) for name, each in self.wald.items()}
        distances = self.residuals.distances if self.residuals else None
        tests = (self.test,) if self.test else ()
        intervals = self.intervals or Intervals("wald", self.level, bounds)
        return Assessment(self.fit, intervals, distances, tests=tests, predictions=self.predictions)

    def at(self, covariates: Mapping[str, Any]) -> dict[str, Floats]:
        """The law's parameters for a data frame, or for values or sequences: `at({"age": 60})`."""
        values = np.array([[self.fit.params[name] for name in self.fit.free]])
        return {
            name: each[0] for name, each in zip(self.links, self.parameters(covariates)(values), strict=True)
        }

    def parameters(self, covariates: Mapping[str, Any]) -> Parameters:
        """The same as a function of the free values, whose rows (B, p) give parameters (B, n)."""
        names, place = list(covariates.keys()), {name: j for j, name in enumerate(self.fit.free)}
        columns = np.broadcast_arrays(*(_as_column(covariates[name]) for name in names))
        given, n = dict(zip(names, columns, strict=True)), max(map(len, columns), default=1)
        matrices = {name: design.sparse(given, n) for name, design in self.designs.items()}

        def parameter(name: str, rows: Floats) -> Floats:
            if design := self.designs.get(name):
                coefficients = rows[:, [place[label] for label in design.names]]
                return self.links[name].forward((matrices[name] @ coefficients.T).T)[0]
            return np.full((len(rows), n), rows[:, [place[name]]] if name in place else self.fit.params[name])

        return lambda rows: [parameter(name, rows) for name in self.links]


def _as_column(values: Any) -> NDArray[Any]:
    """A data frame's row or nullable column holds its numbers as objects."""
    column = np.atleast_1d(np.asarray(values))
    numeric = column.dtype == object and all(isinstance(value, Real) for value in column)
    return column.astype(float) if numeric else column
