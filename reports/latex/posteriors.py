"""The tables of posteriors and of predictions."""

from __future__ import annotations

import math
from collections.abc import Sequence

from lawsmith.reports.figures.samples import label_of
from lawsmith.reports.latex.escaping import Tex, filled, joined
from lawsmith.reports.latex.prose import DASH, fixed, number, with_error
from lawsmith.reports.latex.tables import Tabular
from lawsmith.reports.latex.wording import Wording
from lawsmith.reports.views.fits import Candidate
from lawsmith.reports.views.posteriors import NO_ESTIMATE, STANDING, criteria_values, run_in_words


def interval(low: float, high: float) -> str:
    return DASH if math.isnan(low) and math.isnan(high) else filled("(@,~@)", number(low), number(high))


def prior_list(priors: Sequence[str], words: Wording) -> Tex:
    return joined((Tex(words(said).replace(words("~"), r"$\sim$", 1)) for said in priors), "; ")


def posterior_table(ranking: Sequence[Candidate], name: str) -> Tabular:
    rows: list[list[str]] = []
    notes: list[str] = []
    groups, header = set(), []
    for candidate in ranking:
        if not (posterior := candidate.fit.posterior):
            continue
        words, model = Wording(candidate.model.params), candidate.fit.model
        groups.add(len(rows))
        for place, (value, m) in enumerate(posterior.marginals.items()):
            numbers = [
                with_error(m.mean, m.sd),
                number(m.median),
                interval(*m.hpd),
                *map(number, m.losses.values()),
            ]
            rows.append(
                ["" if place else model, words.symbol(value), *numbers, fixed(m.rhat, 3), fixed(m.ess, 0)]
            )
            header = ["Model", "Parameter", "Mean (SD)", "Median", f"{100 * posterior.level:g}% HPD interval"]
            header += [
                *(loss.capitalize().replace("Linex", "LINEX") for loss in m.losses),
                Tex(r"$\hat R$"),
                "ESS",
            ]
        priors = prior_list(list(posterior.priors.values()), words)
        notes.append(filled("@: @, under the priors @.", model, run_in_words(posterior), priors))
    notes += [NO_ESTIMATE] if any(DASH in row for row in rows) else []
    caption = f"Posterior summaries, estimates under other losses, and convergence ({name})."
    return Tabular(caption, header, rows, "ll" + "r" * (len(header) - 2), notes, groups=groups, keys=2)


def waic_table(ranking: Sequence[Candidate], name: str) -> Tabular:
    fits = [candidate.fit for candidate in ranking if candidate.fit.posterior]
    rows = [
        [
            fit.model,
            STANDING[fit.status].lower(),
            str(len(fit.free)),
            *(fixed(v, 2) for v in criteria_values(fit)),
        ]
        for fit in fits
    ]
    header = ["Model", "Run", Tex("$k$"), "WAIC", Tex(r"$p_{\mathrm{W}}$"), "DIC", Tex(r"$p_{\mathrm{D}}$")]
    caption = f"Criteria of the posteriors, each with its effective number of parameters ({name})."
    return Tabular(caption, header, rows, "llrrrrr")


def prediction_table(ranking: Sequence[Candidate], name: str) -> Tabular:
    rows: list[list[str]] = []
    groups, notes = set(), []
    for candidate in ranking:
        known, label = candidate.assessment.uncertainty, label_of(candidate)
        for place, (quantity, p) in enumerate((candidate.assessment.predictions or {}).items()):
            groups |= set() if place else {len(rows)}
            first, kind = ("", "") if place else (label, known.title if known else "")
            rows.append([first, quantity, number(p.estimate), interval(p.lower, p.upper), kind])
            notes += [filled("@, @: @.", label, quantity, Wording()(p.note))] if p.note else []
    header = ["Model", "Quantity", "Estimate", "Interval", "Kind"]
    return Tabular(f"Predictions ({name}).", header, rows, "llrrl", notes, groups=groups, keys=2)
