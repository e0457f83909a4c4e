"""The joint prior of an objective's values: those that the user gave, and defaults for the rest.

A default is set for the standardised data, so it follows the data's unit. In a regression it is that of the
parameter at the mean of the covariates. Each value then depends on its own coordinate and on those of other
values in no cycle, so the Jacobian is the product of its diagonal.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lawsmith.common.errors import DataError
from lawsmith.common.messages import Message, Symbol
from lawsmith.fitting.inference.bayes.priors import NormalPrior, Prior, UniformPrior
from lawsmith.fitting.objective.laws import Jet, ParametricFamily, columns, finite_mass
from lawsmith.fitting.objective.links import Link, Links
from lawsmith.fitting.objective.objectives import Objective
from lawsmith.fitting.objective.units import Units
from lawsmith.fitting.samples import Floats, Mask, Sample

#: The standard deviations of the defaults: of a logarithm or a real shape, of a location in the data's
#: spreads, and of a linear predictor's change over one standard deviation of a covariate.
_SHAPE, _LOCATION, _SLOPE = 2.0, 10.0, 2.5
#: The moves of a logarithm that are tried, to bring a law that has no scale parameter to the data.
_MOVES = np.arange(1.0, 41.0)
#: Modules have no derivative in x, so a prior's are differences. Metropolis's rule corrects their error.
_STEP, _SECOND_STEP = 1e-6, 1e-3


@dataclass(frozen=True, eq=False)
class JointPrior:
    """Get one from `joint_prior`. Like the objective, it gives minus a logarithm."""

    objective: Objective
    units: Units
    priors: tuple[Prior, ...]
    given: Mask

    def __call__(self, z: Floats, order: int) -> Jet:
        if order == 0:
            values, log_slopes = self.values(z)
            return (
                -log_slopes - sum(p.logpdf(column) for p, column in zip(self.priors, values.T, strict=True)),
            )
        step, (count, k) = _STEP if order == 1 else _SECOND_STEP, z.shape
        near = (z[:, None] + step * np.eye(k + 1, k, -1)).reshape(-1, k)
        jet = [part.reshape(count, k + 1, *part.shape[1:]) for part in self(near, order - 1)]
        change = (jet[-1][:, 1:] - jet[-1][:, :1]) / step
        change = np.where(np.isfinite(change), change, 0.0)
        return *(part[:, 0] for part in jet), change if order == 1 else (
            change + np.swapaxes(change, 1, 2)
        ) / 2

    def values(self, z: Floats) -> tuple[Floats, Floats]:
        """What each prior is of, (B, p), and the log of the Jacobian but for a constant."""
        design, own = self.objective.design, self.given[self.objective.intercepts]
        if design is None:
            theta, slope, _ = self.objective.links.forward(z)
            if not own.any():
                return theta, np.log(slope).sum(axis=1)
            changes = np.log(slope) + own * self.units.log_slopes(theta)
            return np.where(own, self.units.to_data(theta), theta), changes.sum(axis=1)
        at_mean = [p.link.forward(p.offset + p.unit * z[:, p.place.start]) for p in design.predictors]
        theta, slope = (np.column_stack([each[i] for each in at_mean]) for i in (0, 1))
        theta, values = self.units.from_data(theta), design.values(z)
        values[:, design.intercepts[~own]] = theta[:, ~own]
        changes = np.where(own, self._common * np.log(slope), np.log(slope) - self.units.log_slopes(theta))
        return values, changes.sum(axis=1)

    def scores(self, z: Floats) -> Floats:
        """Independent and standard normal under the prior."""
        with np.errstate(all="ignore"):
            values = self.values(z)[0].T
            return np.column_stack([p.scores(column) for p, column in zip(self.priors, values, strict=True)])

    def starts(self, z: Floats, scores: Floats) -> Floats:
        """The points `z`, with each value that has a given prior moved to these scores of it."""
        with np.errstate(all="ignore"):
            values = self.objective.parameters(z)
            for j in np.flatnonzero(self.given):
                values[:, j] = self.priors[j].at(scores[:, j])
            return self.objective.coordinates_of(values)

    @cached_property
    def _common(self) -> Mask:
        design = self.objective.design
        return np.array([p.basis is None for p in design.predictors] if design else [True] * len(self.given))

    @property
    def statements(self) -> dict[str, Message]:
        """Each value's prior, as in `rate ~ gamma(shape=2, scale=0.5)`."""
        places = {int(j): a for a, j in enumerate(self.objective.intercepts)}
        return {
            name: self._default(places[j], prior)
            if j in places and not self.given[j]
            else Message("${name}$ ~ {law}", name=Symbol(name), law=str(prior))
            for j, (name, prior) in enumerate(zip(self.objective.names, self.priors, strict=True))
        }

    def _default(self, j: int, prior: Prior) -> Message:
        """For the data as given, unless the change of unit brings in another parameter."""
        units, name, scope = self.units, self.objective.family.names[j], []
        if any(flow.depends[1:, j].any() for flow in (units.shift, units.stretch) if flow):
            said = (
                "for the data $x / {unit:.6g}$"
                if units.origin == 0
                else "for the data $(x - {origin:.6g}) / {unit:.6g}$"
            )
            scope.append(Message(said, unit=units.unit, origin=units.origin))
        elif isinstance(prior, NormalPrior):
            theta = np.ones(len(self._common))
            theta[j] = prior.at(np.zeros(1))[0]
            stretch = np.exp(units.log_slopes(theta)[j]) if prior.link.is_identity else 1.0
            mu = prior.link.inverse(units.to_data(theta)[[j]])[0]
            prior = replace(prior, mu=float(mu), sigma=float(prior.sigma * stretch))
        if not self._common[j]:
            scope.append(Message("at the mean of the covariates"))
        linked = (
            isinstance(prior, NormalPrior) and prior.support != (0, np.inf) and not prior.link.is_identity
        )
        of = Link(*prior.support).spelled(name) if linked else Message("${name}$", name=Symbol(name))
        template = "{of} ~ {law}" + "".join(f", {{scope{i}}}" for i in range(len(scope)))
        return Message(template, of=of, law=str(prior), **{f"scope{i}": each for i, each in enumerate(scope)})


def joint_prior(objective: Objective, common: Objective, given: Mapping[str, Prior]) -> JointPrior:
    """`common` is the objective without covariates, whose standardised data set the defaults."""
    design, names = objective.design, objective.names
    check_priors(objective.family, names, given)
    priors: list[Prior] = [NormalPrior(Link(-np.inf, np.inf), 0.0, _SLOPE)] * len(names)
    for p in design.predictors if design else ():
        assert design
        slopes = np.s_[p.place.start + 1 : p.place.stop]
        spreads = np.linalg.norm(np.linalg.inv(design.transform[slopes, slopes]), axis=0)
        priors[slopes] = [NormalPrior(Link(-np.inf, np.inf), 0.0, float(_SLOPE / each)) for each in spreads]
    for j, prior in zip(objective.intercepts, _defaults(common), strict=True):
        priors[j] = prior
    chosen = tuple(given.get(name, prior) for name, prior in zip(names, priors, strict=True))
    return JointPrior(objective, common.units, chosen, np.isin(names, list(given)))


def check_priors(family: ParametricFamily, names: Sequence[str], given: Mapping[str, Prior]) -> None:
    """`names` are the values that are estimated. Those that are not parameters are coefficients."""
    model, domains = family.law.NAME, dict(zip(family.names, family.domains, strict=True))
    for name, prior in given.items():
        if name not in names:
            raise DataError(f"there is a prior for {name}, but {model} estimates only {', '.join(names)}")
        (start, end), (low, high) = prior.support, domains.get(name, (-np.inf, np.inf))
        if start < low or end > high:
            raise DataError(
                f"the prior {name} ~ {prior} has the support ({start:g}, {end:g}), which is not within the "
                f"domain ({low:g}, {high:g}) of {name} in {model}"
            )


def _defaults(common: Objective) -> list[Prior]:
    family, units = common.family, common.units
    links = Links(*family.domains.T)
    centre = np.nan_to_num(links.inverse(family.typical.T).mean(axis=0)).round() + 0.0
    moves = np.zeros(len(centre), dtype=bool)
    for flow in filter(None, (units.shift, units.stretch)):
        moves |= flow.depends.any(axis=0)
    centre = (
        np.where(moves, 0.0, centre) if units.stretch else _brought_to_data(family, common.sample, centre)
    )
    priors: list[Prior] = []
    for (low, high), z, moved in zip(family.domains.tolist(), centre.tolist(), moves, strict=True):
        if (link := Link(low, high)).is_identity:
            far = abs(np.sinh(z)) > _SHAPE
            priors.append(
                NormalPrior(
                    link, float(np.sinh(z)) * far, max(_LOCATION if moved else _SHAPE, abs(np.sinh(z)))
                )
            )
        else:
            priors.append(UniformPrior(low, high) if high - low < np.inf else NormalPrior(link, z, _SHAPE))
    return priors


def _brought_to_data(family: ParametricFamily, sample: Sample, centre: Floats) -> Floats:
    """The centre after the least move of one coordinate that takes the law's median past the sample's."""
    k, median = len(centre), np.quantile(sample.x, 0.5, weights=sample.weights, method="inverted_cdf")
    steps = np.vstack(
        [np.zeros(k), (_MOVES[:, None, None] * np.vstack([np.eye(k), -np.eye(k)])).reshape(-1, k)]
    )
    with np.errstate(all="ignore"):
        params = columns(family.complete(Links(*family.domains.T).forward(centre + steps)[0]))
        excess = (family.law.cdf(median, *params) / finite_mass(family.law, params) - 0.5).ravel()
    crossing = steps[np.argmax(excess * excess[0] < 0)]
    return np.asarray(centre + crossing * (np.abs(crossing) > _SHAPE))
