"""Between the coefficients that are reported and the coordinates in which they are searched.

The search runs on whitened covariates, around the point that is central for the standardised times, so the
units of neither matter.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import block_diag

from lawsmith.fitting.objective.laws import spread
from lawsmith.fitting.objective.objectives import Objective, data_domains
from lawsmith.fitting.regression.designs import RegressionDesign, whitening
from lawsmith.fitting.regression.likelihood import Likelihood, Link, Predictor
from lawsmith.fitting.samples import Floats, Indices, Mask, Sample
from lawsmith.fitting.search.newton import Descent

_STEEPEST = 300.0


@dataclass(frozen=True, eq=False)
class Coordinates:
    likelihood: Likelihood
    #: A common parameter goes by its own name.
    names: tuple[str, ...]
    #: Coefficients on the links' scale are `offsets + transform @ z`.
    transform: Floats
    #: z as coefficients of columns that run from 0 to 1, in which one that runs off stands out.
    ranging: Floats

    @cached_property
    def intercepts(self) -> Indices:
        return np.array([predictor.place.start for predictor in self.likelihood.predictors])

    @cached_property
    def box(self) -> Floats:
        box = np.tile([[-_STEEPEST], [_STEEPEST]], len(self.names))
        for p in self.likelihood.predictors:
            if p.link.is_identity:
                box[:, p.place] *= 1e6
            else:
                box[:, p.place.start] = p.link.links.box()[:, 0] - p.offset
        return box

    def level(self, free: Floats) -> Floats:
        """The points (B, p) at which the covariates have no effect and the parameters are `free` (B, k)."""
        z = np.zeros((len(free), len(self.names)))
        for j, p in enumerate(self.likelihood.predictors):
            z[:, p.place.start] = (p.link.inverse(free[:, j]) - p.offset) / p.basis[0, 0]
        return z

    def estimates(self, z: Floats) -> tuple[Floats, Floats]:
        """The coefficients and the common parameters at one point, with their Jacobian."""
        values, jacobian = self.transform @ z, self.transform.copy()
        for p in self.likelihood.predictors:
            j = p.place.start
            values[j] += p.offset
            if p.basis.size == 1:
                theta, slope, _ = p.link.forward(values[[j]])
                values[j], jacobian[j] = theta[0], slope * jacobian[j]
        return values, jacobian

    def ranged(self, ends: Descent) -> Descent:
        back = np.linalg.inv(self.ranging)
        return replace(
            ends,
            z=ends.z @ self.ranging.T,
            gradient=ends.gradient @ back,
            hessian=back.T @ ends.hessian @ back,
        )

    @cached_property
    def redundancy(self) -> tuple[int, Mask]:
        """How many directions leave every unit's law unchanged, and which coefficients move along them.

        A family's own redundancy may be lifted by covariates, or repeated for each of them.
        """
        family, size = self.likelihood.family, len(self.names)
        if not family.redundancy[0]:
            return 0, np.zeros(size, dtype=bool)
        n = self.likelihood.sample.n
        rows = np.resize(np.arange(n), max(n, 20 * size))
        probe = self.likelihood.take(rows, np.ones(len(rows)))
        z = 0.2 * spread(3, size)[-1:] + 0.05
        linked, params = probe.linked(z), probe.parameters(z)
        with np.errstate(all="ignore"):
            x = family.law.ppf(0.02 + 0.96 * spread(len(rows), 1)[:, 0], *params)
            gradient = family.law.derivatives("logcdf", x, *params, order=1)[1][family.free]
        parts = zip(gradient, linked, probe.predictors, strict=True)
        jacobian = np.hstack([(g * slope).T * p.basis for g, (_, slope, _), p in parts])
        jacobian = jacobian[np.isfinite(jacobian).all(axis=1)]
        _, singular, axes = np.linalg.svd(jacobian, full_matrices=False)
        idle = axes[singular < 1e-10 * singular[0]]
        shares = np.abs(idle @ self.transform.T) / np.linalg.norm(self.transform, axis=1)
        return len(idle), np.asarray((shares > 1e-6).any(axis=0))


def coordinates_for(
    objective: Objective, sample: Sample, designs: Mapping[str, RegressionDesign]
) -> Coordinates:
    """`objective` is that of the fit without covariates to `sample`."""
    family = objective.family
    origin = np.zeros((1, len(family.names)))
    centre, units = objective.parameters(origin)[0], np.abs(np.diag(objective.jacobian(origin)[0]))
    confined = data_domains(family, sample).T
    names: list[str] = []
    predictors, transforms, rangings = [], [], []
    for j, name in enumerate(family.names):
        design = designs.get(name)
        link = Link(*map(float, family.domains[j] if design else confined[j]))
        unit = units[j] if link.is_identity else 1.0
        matrix = design.matrix(sample.covariates, sample.n) if design else np.ones((1, 1))
        whiten = whitening(design, matrix) if design else matrix
        place = slice(len(names), len(names) + len(whiten))
        offset = float(link.inverse(centre[[j]])[0])
        predictors.append(Predictor(link, offset, unit * matrix @ whiten, place))
        ranging = np.diag(np.ptp(matrix, axis=0))
        ranging[0] = matrix.min(axis=0)
        names += design.names if design else [name]
        transforms.append(unit * whiten)
        rangings.append(ranging @ whiten)
    likelihood = Likelihood(family, sample, tuple(predictors), np.ones(sample.n))
    return Coordinates(likelihood, tuple(names), block_diag(*transforms), block_diag(*rangings))
