"""The result of a regression."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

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

    @property
    def assessment(self) -> Assessment:
        """What a fit without covariates also reports. The distances are those of the residuals."""
        bounds = {name: (each.lower, each.upper) for name, each in self.wald.items()}
        distances = self.residuals.distances if self.residuals else None
        tests = (self.test,) if self.test else ()
        return Assessment(self.fit, Intervals("wald", self.level, bounds), distances, tests=tests)

    def at(self, covariates: Mapping[str, Any]) -> dict[str, Floats]:
        """The law's parameters for given covariates, each a value or a sequence: `at({"age": 60})`."""
        columns = np.broadcast_arrays(*(np.atleast_1d(values) for values in covariates.values()))
        given, n = dict(zip(covariates, columns, strict=True)), max(map(len, columns), default=1)
        found = {}
        for name, link in self.links.items():
            if design := self.designs.get(name):
                coefficients = [self.fit.params[label] for label in design.names]
                found[name] = link.forward(design.matrix(given, n) @ coefficients)[0]
            else:
                found[name] = np.full(n, self.fit.params[name])
        return found
