"""The result of a regression."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lawsmith.fitting.inference.comparison import Assessment, RatioTest
from lawsmith.fitting.inference.intervals import Intervals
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

    status, params, se = _of_the_fit("status"), _of_the_fit("params"), _of_the_fit("se")
    loglik, aic, bic = _of_the_fit("loglik"), _of_the_fit("aic"), _of_the_fit("bic")
    model, warnings = _of_the_fit("model"), _of_the_fit("warnings")

    @property
    def assessment(self) -> Assessment:
        """What a fit without covariates also reports. The distances are those of the residuals."""
        bounds = {name: (each.lower, each.upper) for name, each in self.wald.items()}
        distances = self.residuals.distances if self.residuals else None
        tests = (self.test,) if self.test else ()
        return Assessment(self.fit, Intervals("wald", self.level, bounds), distances, tests=tests)

    def at(self, covariates: Mapping[str, Any]) -> dict[str, Floats]:
        """The law's parameters for a data frame, or for values or sequences: `at({"age": 60})`."""
        names = list(covariates.keys())
        columns = np.broadcast_arrays(*(_as_column(covariates[name]) for name in names))
        given, n = dict(zip(names, columns, strict=True)), max(map(len, columns), default=1)
        found = {}
        for name, link in self.links.items():
            if design := self.designs.get(name):
                coefficients = [self.fit.params[label] for label in design.names]
                found[name] = link.forward(design.sparse(given, n) @ np.array(coefficients))[0]
            else:
                found[name] = np.full(n, self.fit.params[name])
        return found


def _as_column(values: Any) -> NDArray[Any]:
    """A data frame's row or nullable column holds its numbers as objects."""
    column = np.atleast_1d(np.asarray(values))
    numeric = column.dtype == object and all(isinstance(value, Real) for value in column)
    return column.astype(float) if numeric else column
