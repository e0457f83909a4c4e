"""Fitting one law to one sample, with no starting values."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from lawsmith.common.errors import DataError
from lawsmith.common.messages import Message
from lawsmith.fitting.inference import remarks
from lawsmith.fitting.inference.limits import limiting_law, shows_a_law
from lawsmith.fitting.inference.results import Fit, Maximum
from lawsmith.fitting.inference.uncertainty import covariance_root, covariances, standard_errors
from lawsmith.fitting.objective.criteria import BAYES, BY_MOMENTS, METHODS, as_taken, likelihood, method_named
from lawsmith.fitting.objective.laws import Law, ParametricFamily, family_of
from lawsmith.fitting.objective.links import Links
from lawsmith.fitting.objective.moments import SOLVED
from lawsmith.fitting.objective.objectives import Objective, admitted, data_domains, objective_for
from lawsmith.fitting.samples import Floats, Sample
from lawsmith.fitting.search.multistart import LONE_ITERATIONS, SAME_PEAK, Peak, choose, explore, polished
from lawsmith.fitting.search.newton import descend
from lawsmith.fitting.search.starts import given

#: By how much a boundary must beat the best regular maximum to be reported in its place. The default is half
#: the 95% point of chi-square(1): a maximum that the data reject is no estimate.
MARGINS = {"auto": 1.92, "regular": np.inf, "highest": 1e-6}
#: The other regular maxima that a fit lists; a regression lists one.
_OTHER_MAXIMA = 3
#: A parameter that another carries this far on its link's scale, a factor of 400, runs off with it.
_CARRIED_OFF = 6
#: A short first step keeps a descent near its start.
_FIRST_STEP = 0.3
#: All starts are held at once, so their number is bounded.
MOST_EFFORT = 1000


def fit_law(
    law: Law,
    sample: Sample,
    method: str = "mle",
    *,
    fixed: Mapping[str, float] | None = None,
    starts: Sequence[Mapping[str, float]] = (),
    effort: float = 1.0,
    prefer: str = "auto",
    nested: Sequence[Fit] = (),
) -> Fit:
    """Estimate the parameters of a generated module's law.

    `starts` are tried beside the automatic ones, whose number `effort` multiplies.
    `prefer` is a key of `MARGINS`. `nested` are fits of this law with more parameters held: the search also
    starts from them, and reports nothing worse.
    """
    method, family = method_named(method), family_of(law, fixed)
    if method == BAYES:
        raise DataError("a posterior is not found by a search; use lawsmith.fit(..., method='bayes')")
    if prefer not in MARGINS:
        raise DataError(f"unknown preference {prefer!r}; choose from {', '.join(MARGINS)}")
    check_effort(effort)
    used = admitted(family, as_taken(sample, method))
    if used.n < family.rank:
        raise DataError(
            f"{law.NAME} has {family.rank} parameters to estimate, and the sample size is only {used.n}"
        )
    if not family.names:
        loglik = float(_logliks(family, used, np.empty((1, 0)))[0])
        blank = failure(family, sample.n, method, "the data are impossible at the fixed values")
        return replace(blank, status="interior", loglik=loglik, warnings=()) if np.isfinite(loglik) else blank
    objective = objective_for(family, used, method)
    simpler = [fit.params for fit in nested if fit.usable]
    hints = given(objective, [*simpler, *starts]) if starts or simpler else None
    solved = _near_likelihood(objective, used, hints) if method in BY_MOMENTS else None
    found = solved or explore(objective, effort, hints)
    ceiling = np.inf
    if hints is not None and simpler and prefer != "regular":
        ceiling = float(objective.value(hints[: len(simpler)]).min())
    return replace(summarise(objective, used, method, found, MARGINS[prefer], ceiling), n=sample.n)


def _near_likelihood(objective: Objective, sample: Sample, hints: Floats | None) -> list[Peak]:
    """A solution of the moment equations, if there is one near the given starts or the likelihood's maxima.

    No other could be better, and a search of the whole space takes many integrals.
    """
    rival = objective_for(objective.family, sample, "mle")
    maxima = [rival.parameters(peak.z[None]) for peak in explore(rival) if peak.status != "unbounded"]
    for z in [
        *([] if hints is None else hints),
        *(objective.coordinates(each)[0] for each in maxima[:_OTHER_MAXIMA]),
    ]:
        ends = descend(objective, z[None], LONE_ITERATIONS, radius=_FIRST_STEP)
        if ends.regular[0] and ends.value[0] < SOLVED:
            return explore(objective, 0, ends.z)
    return []


def check_effort(effort: float) -> float:
    if not 0 < effort <= MOST_EFFORT:
        raise DataError(f"effort must be above 0 and at most {MOST_EFFORT}, not {effort:g}")
    return effort


def failure(family: ParametricFamily, n: int, method: str, reason: str, names: Sequence[str] = ()) -> Fit:
    """A fit with no estimates. `names` are those of a regression's coefficients."""
    blank = dict.fromkeys((*names, *family.fixed) if names else family.law.PARAMS, np.nan)
    params = blank | dict(family.fixed)
    return Fit(family.law.NAME, method, "failed", n, params, blank, np.nan, family.fixed, warnings=(reason,))


def summarise(
    objective: Objective,
    sample: Sample,
    method: str,
    found: list[Peak],
    margin: float,
    ceiling: float = np.inf,
) -> Fit:
    """The fit that reports one of the peaks and mentions the rest. `sample` is in its own unit."""
    family, names, design = objective.family, objective.names, objective.design
    what = "coefficients" if design else "parameter values"
    reason = Message("no {what} were found at which the data are possible", what=what)
    blank = failure(family, sample.n, method, reason, names if design else ())
    if not found:
        return blank
    best = choose(found, margin, ceiling)
    if (
        method in BY_MOMENTS
        and (best := min(found, key=lambda peak: (peak.value > SOLVED, not peak.regular))).value > SOLVED
    ):
        said = Message(
            "no parameter values were found at which the first {count} {moments} are the sample's",
            count=family.rank,
            moments=METHODS[method],
        )
        return replace(blank, warnings=(said,))
    if np.isfinite(margin) and not design:
        # A regular maximum is no estimate if a classical law that the family tends to fits better.
        higher = (peak for peak in found if peak.status == "boundary" and peak.value < best.value - SAME_PEAK)
        best = next((peak for peak in higher if _limit_at(objective, peak, sample)), best)
    rest = _worth_mentioning(objective, found, best)
    best = polished(objective, best) if best.regular else best
    shown = [best, *rest]
    z = np.array([peak.z for peak in shown])
    free = objective.parameters(z)
    logliks = -objective.value(z) if design else _logliks(family, sample, free)
    own, *others = (
        Maximum(peak.status, loglik, {**blank.params, **_named(names, row)}, _runs(objective, peak, sample))
        for peak, row, loglik in zip(shown, free, logliks.tolist(), strict=True)
    )
    fit = replace(
        blank,
        status=best.status,
        params=own.params,
        loglik=own.loglik,
        runaway=own.runaway,
        settled=best.settled,
        redundant=tuple(compress(names, objective.redundancy[1])),
        rank=len(names) - objective.flat,
        others=tuple(others),
    )
    if best.regular:
        inner = covariances(objective, method, z[:1], best.hessian[None], np.zeros(1, dtype=np.intp))
        (se,), (correlation,) = standard_errors(objective, z[:1], inner)
        with np.errstate(all="ignore"):
            fit = replace(fit, se={**fit.se, **_named(names, se)}, covariance=correlation * np.outer(se, se))
        fit = replace(fit, root=covariance_root(objective, z[0], inner[0]))
    # A threshold that reaches the data leaves the law what it is.
    thresholds = {names[j] for j in family.thresholds if j is not None and not design}
    if best.status == "boundary" and not design and not (own.runaway and own.runaway.keys() <= thresholds):
        fit = replace(fit, limit=_limit_at(objective, best, sample))
    return replace(fit, warnings=remarks.about(fit, objective, shown))


def _limit_at(objective: Objective, peak: Peak, sample: Sample) -> str | None:
    theta = objective.family.complete(objective.parameters(peak.z[None]))[0]
    found = shows_a_law(sample)
    return limiting_law(objective.family.law, theta, sample.x.min(), sample.x.max()) if found else None


def _worth_mentioning(objective: Objective, found: list[Peak], best: Peak) -> list[Peak]:
    """The other maxima, and the best boundary and the best spike if they lie higher.

    Without covariates, a pole at a moving end counts at any height, since only floating point stops it.
    """
    rest = [peak for peak in found if peak is not best]
    kept = [peak for peak in rest if peak.regular][: 1 if objective.design else _OTHER_MAXIMA]
    for status in sorted({"boundary", "unbounded"} - {best.status}):
        pole = status == "unbounded" and any(objective.family.moving_ends) and not objective.design
        ceiling = np.inf if pole else best.value - SAME_PEAK
        kept += [peak for peak in rest if peak.status == status and peak.value < ceiling][:1]
    return kept if objective.design else sorted(kept, key=lambda peak: (peak.value, peak.status))


def _runs(objective: Objective, peak: Peak, sample: Sample) -> dict[str, float]:
    """The end that each runaway parameter approaches, for the data as given."""
    family, heading, moving = objective.family, peak.heading.copy(), peak.heading != 0
    # With gamma running off in lam * x**gamma, where lam goes depends on the unit of x.
    for flow in filter(None, (objective.units.shift, objective.units.stretch)):
        ends = np.where(peak.heading > 0, objective.links.high, objective.links.low)
        exploding = np.concatenate([[False], moving & np.isinf(ends), moving & (ends == 0)])
        if (carried := flow.depends[exploding].any(axis=0)).any():
            z = Links(*family.domains.T).inverse(objective.parameters(peak.z[None]))[0]
            heading[carried] = (np.sign(z) * (np.abs(z) > _CARRIED_OFF))[carried]
    low, high = objective.design.limits()[0] if objective.design else data_domains(family, sample)
    return {objective.names[j]: float((high if heading[j] > 0 else low)[j]) for j in np.flatnonzero(heading)}


def _logliks(family: ParametricFamily, sample: Sample, free: Floats) -> Floats:
    return -likelihood(family.law, sample)(family.complete(free), order=0)[0]


def _named(names: Sequence[str], values: Floats) -> dict[str, float]:
    return dict(zip(names, map(float, values), strict=True))
