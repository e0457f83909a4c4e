"""Which study a folder of checkpoints holds: by its manifest or, if it has none, by refitting.

A law is known by its values, so its name, the way it is written and the code generated for it may all change.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from lawsmith.fitting.inference.batches import Replicates
from lawsmith.fitting.inference.bayes.replicates import study_prior
from lawsmith.fitting.inference.bayes.results import Sampling
from lawsmith.fitting.objective.laws import Law, columns, family_of, spread, vector
from lawsmith.fitting.objective.links import Links
from lawsmith.fitting.samples import Indices
from lawsmith.fitting.simulation.designs import Batch, StudyDesign, run_batch, samples_of

#: The cdf is recorded at these quantiles, at the true values and at points around them, where the fits land.
_LEVELS = np.array([1e-6, 0.01, 0.2, 0.5, 0.8, 0.99, 1 - 1e-6])
_NEIGHBOURS, _LINK_DISTANCE = 8, 2.0
_PRIOR_SCORES = np.array([-4.1, -2.3, -0.7, 0.2, 1.1, 2.3, 4.1])
#: A few draws show whether the random stream is still the same.
_DRAWS = Batch(n=8, index=0, count=1, method="mle")
#: For probabilities and draws: far above rounding, and far below anything that a study could show.
_SAME_VALUE = 1e-9
#: Relative tolerances for a refit. Rounding moves a redundant parameter freely. The standard errors of a
#: plain descent differ from those of a search by about 1e-4, which tells an effort of 0 from any other.
_SAME_ESTIMATE, _SAME_REDUNDANT, _SAME_ERROR = 1e-8, 1e-2, 1e-5
#: Where a search stops on its way to a boundary depends on rounding, but the height hardly does.
_SAME_HEIGHT = 0.05
#: One refit settles the law and the seed. The rest look for a sample on which another effort ends elsewhere.
_REFITS = 32


def manifest_of(law: Law, design: StudyDesign) -> dict[str, Any]:
    """All that decides a batch's numbers, beyond the size, method and place that its file name gives."""
    true, links = vector(law, design.true), Links(*np.array(law.DOMAINS, dtype=float).T)
    steps = _LINK_DISTANCE * (2 * spread(_NEIGHBOURS, len(true)) - 1)
    with np.errstate(all="ignore"):
        points = np.vstack([true, links.forward(links.inverse(true) + steps)[0]])
        x = law.ppf(_LEVELS, *columns(points))
        cdf = law.cdf(x, *columns(points))
    probes = [
        {"at": at.tolist(), "x": x[i, known].tolist(), "cdf": cdf[i, known].tolist()}
        for i, (at, known) in enumerate(zip(points, np.isfinite(x + cdf), strict=True))
        if known.any()
    ]
    times, event = samples_of(law, replace(design, scheme=None), _DRAWS)
    study = {
        "parameters": list(law.PARAMS),
        "domains": [f"({low:.12g}, {high:.12g})" for low, high in law.DOMAINS],
        "true": true.tolist(),
        "fixed": list(design.fixed),
        "seed": design.seed,
        "censoring": float(design.censoring),
        "effort": float(design.effort),
        # A search takes its starts from the typical ranges.
        "starts": [f"({low:.6g}, {high:.6g})" for low, high in law.TYPICAL] if design.effort else None,
        "events": None if event is None else event[0].tolist(),
    }
    study |= {"scheme": str(design.scheme)} if design.scheme else {}
    return {"format": 1, "model": law.NAME, "study": study, "draws": list(map(str, times[0])), "law": probes}


def sampling_of(law: Law, design: StudyDesign) -> dict[str, Any]:
    """What also decides a batch of posteriors. A prior is known by its quantiles, as a law is by its cdf."""
    sampling = design.sampling or Sampling()
    prior = study_prior(family_of(law, design.known), design.free, sampling)
    quantiles = [[f"{value:.8g}" for value in each.at(_PRIOR_SCORES)] for each in prior.priors]
    return {
        "priors": dict(zip(prior.objective.names, quantiles, strict=True)),
        "given": sorted(sampling.priors),
        "chains": sampling.chains,
        "draws": sampling.draws,
        "loss": [sampling.loss.kind, sampling.loss.constant],
        "level": design.level,
    }


def describes(stored: Any, manifest: Mapping[str, Any], law: Law) -> bool:
    """Whether a stored manifest is that of the same study. The law is tried at the stored points."""

    def agrees(at: list[float], x: list[float], cdf: list[float]) -> bool:
        return np.allclose(law.cdf(x, *at), cdf, rtol=0, atol=_SAME_VALUE)

    try:
        draws = (np.array(each["draws"], dtype=float) for each in (stored, manifest))
        return (
            (stored["format"], stored["study"]) == (1, manifest["study"])
            and np.allclose(next(draws), next(draws), rtol=_SAME_VALUE, atol=0, equal_nan=True)
            and {agrees(**probe) for probe in stored["law"]} == {True}
        )
    except (KeyError, TypeError, ValueError):
        return False


def reproduces(law: Law, design: StudyDesign, batch: Batch, stored: Replicates) -> bool:
    """Whether this study gives the stored fits, on the first samples and those with the extreme estimates."""
    redundant = family_of(law, design.known).redundancy[1]
    tolerance = np.where(redundant, _SAME_REDUNDANT, _SAME_ESTIMATE)

    def agree(rows: Indices) -> bool:
        found = run_batch(law, design, batch, rows)
        same = np.isclose(found.estimates, stored.estimates[rows], rtol=tolerance, atol=0)
        same &= np.isclose(found.se, stored.se[rows], rtol=_SAME_ERROR, atol=0, equal_nan=True)
        # An estimate that ran off cannot be reproduced, so it is evidence only when there is no other.
        firm = found.attained | stored.attained[rows]
        higher = design.effort and (abs(found.loglik - stored.loglik[rows]) > _SAME_HEIGHT).any()
        return bool(same[firm].all() if firm.any() else same.all()) and not higher

    first = np.flatnonzero(stored.attained)[:1]
    extremes = np.argsort(np.hstack([stored.estimates, -stored.estimates]), axis=0)[0]
    rows = np.unique(np.r_[first, extremes, : min(_REFITS, batch.count)])
    return all(agree(part) for part in (first, rows) if len(part))
