"""Posteriors and predictions, for the terminal, for JSON and for Jupyter."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from lawsmith.fitting.inference.bayes.results import Posterior
from lawsmith.fitting.inference.comparison import Assessment
from lawsmith.fitting.inference.results import Fit
from lawsmith.reports.views.output import counted
from lawsmith.reports.views.sections import MISSING, Section, figure

#: How the status of a posterior is shown.
STANDING = {"interior": "mixed", "unmixed": "NOT MIXED", "prior": "RESTS ON THE PRIOR", "failed": "failed"}
NO_ESTIMATE = (
    "A dash under a loss means that a few draws would decide the estimate or, for the entropy loss, that the"
    " value is not positive."
)


def bracketed(low: float, high: float) -> str:
    return MISSING if math.isnan(low) and math.isnan(high) else f"({figure(low)}, {figure(high)})"


def flags(fits: Sequence[Fit]) -> Iterator[Section]:
    """What must be read before any number."""
    for fit in fits:
        for flag in fit.posterior.flags if fit.posterior else ():
            yield Section(f"WARNING, {fit.model}: {flag}.")


def criteria_values(fit: Fit) -> list[float]:
    p = fit.posterior
    return (
        [p.waic, p.p_waic, p.dic, p.p_dic if p.p_dic > 0 else math.nan]
        if p and fit.usable
        else [math.nan] * 4
    )


def criteria_table(fits: Sequence[Fit]) -> Section:
    rows = [
        [
            fit.model,
            STANDING[fit.status],
            str(len(fit.free)),
            *(figure(v, ".3f") for v in criteria_values(fit)),
        ]
        for fit in fits
    ]
    title = "Ranking by WAIC" if len(fits) > 1 else "Criteria of the posterior"
    return Section(title, ["model", "run", "k", "WAIC", "p WAIC", "DIC", "p DIC"], rows, left=2)


def run_in_words(posterior: Posterior) -> str:
    chains, draws, _ = posterior.draws.shape
    return f"{counted(chains, 'chain')} of {draws} draws"


def posterior_tables(title: str, fit: Fit, notes: Sequence[str] = ()) -> Iterator[Section]:
    warnings, posterior = [f"Warning: {warning}." for warning in fit.warnings], fit.posterior
    if posterior is None:
        yield Section(f"{title}: {STANDING[fit.status]}", notes=warnings)
        return
    marginals = posterior.marginals
    rows = [
        [
            name,
            figure(m.mean, ".6g"),
            figure(m.sd),
            figure(m.median),
            bracketed(*m.hpd),
            figure(m.rhat, ".3f"),
            figure(m.ess, ".0f"),
            figure(m.ess_tail, ".0f"),
        ]
        for name, m in marginals.items()
    ]
    header = [
        "parameter",
        "mean",
        "sd",
        "median",
        f"{100 * posterior.level:g}% HPD interval",
        "R-hat",
        "ESS",
        "tail ESS",
    ]
    held = [f"{name} is fixed at {value:g}." for name, value in fit.fixed.items()]
    priors = [
        f"{'Default prior' if name in posterior.defaults else 'Prior'}: {said}."
        for name, said in posterior.priors.items()
    ]
    title = f"{title}, {run_in_words(posterior)}: {STANDING[fit.status]}"
    yield Section(title, header, rows, [*held, *priors, *notes, *warnings])
    rows = [[name, *map(figure, m.losses.values())] for name, m in marginals.items()]
    header = ["parameter", *next(iter(marginals.values())).losses]
    missing = [NO_ESTIMATE] if any(MISSING in row for row in rows) else []
    yield Section(f"{fit.model} under other losses", header, rows, missing)


def prediction_tables(assessment: Assessment) -> Iterator[Section]:
    if not assessment.predictions:
        return
    known, found = assessment.uncertainty, assessment.predictions
    rows = [[name, figure(p.estimate, ".6g"), bracketed(p.lower, p.upper)] for name, p in found.items()]
    notes = ["The estimates are posterior means, unless a note says otherwise."] * bool(
        assessment.fit.posterior
    )
    notes += [f"{name}: {p.note}." for name, p in found.items() if p.note]
    header = ["quantity", "estimate", known.title if known else "interval"]
    yield Section(f"Predictions of {assessment.fit.label}", header, rows, notes)


def record(assessment: Assessment) -> dict[str, Any]:
    """The keys that only a fit with a posterior, or with predictions, has."""
    found: dict[str, Any] = {}
    if posterior := assessment.fit.posterior:
        chains, draws, _ = posterior.draws.shape
        found |= {
            "posterior": {name: {**asdict(m), "hpd": list(m.hpd)} for name, m in posterior.marginals.items()},
            "priors": {name: str(said) for name, said in posterior.priors.items()},
            "default_priors": list(posterior.defaults),
            "chains": chains,
            "draws": draws,
            "flags": list(posterior.flags),
            **{key: getattr(posterior, key) for key in ("waic", "p_waic", "dic", "p_dic")},
        }
    if assessment.predictions:
        known = assessment.uncertainty
        found["predictions"] = {
            name: {**asdict(each), "interval": known and known.kind}
            for name, each in assessment.predictions.items()
        }
    return found
