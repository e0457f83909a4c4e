"""The tables and figures of fits to a sample, and of a Monte Carlo study."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import PurePath

from lawsmith.common.messages import Digits, Message, equated
from lawsmith.fitting.inference.predictions import parameters_of
from lawsmith.fitting.objective.criteria import BAYES, METHOD_NAMES
from lawsmith.fitting.search.diagnosis import STATUSES
from lawsmith.reports.figures.bands import band_chart
from lawsmith.reports.figures.charts import Chart
from lawsmith.reports.figures.counts import frequency_chart
from lawsmith.reports.figures.posteriors import density_chart, trace_chart
from lawsmith.reports.figures.profiles import profile_chart
from lawsmith.reports.figures.samples import empirical, fitted_chart, label_of, probability_chart, ttt_chart
from lawsmith.reports.figures.studies import error_chart
from lawsmith.reports.latex.document import Document, Fragment
from lawsmith.reports.latex.escaping import Tex, filled, joined
from lawsmith.reports.latex.posteriors import (
    interval,
    posterior_table,
    prediction_table,
    prior_list,
    waic_table,
)
from lawsmith.reports.latex.prose import DASH, fixed, listed, number, p_value, with_error
from lawsmith.reports.latex.tables import Tabular
from lawsmith.reports.latex.wording import Wording
from lawsmith.reports.views.fits import (
    CENSORING,
    Candidate,
    FitReport,
    main_criteria,
    main_statistics,
    scheme_in_words,
)
from lawsmith.reports.views.goodness import CENSORED_DISTANCES, DISTANCES, POOLING, frequency_rows
from lawsmith.reports.views.studies import StudyReport, bayes_in_words

#: More curves than this could not be told apart.
_MOST_DRAWN = 4
_PROFILES = (
    r"Profile log-likelihoods of @, less their value at the estimate (the star). The dashed line"
    r" bounds the 95\% likelihood interval"
)
_TRACE = "The chains of @ whose medians lie farthest apart, and some between"
_DENSITY = "Posterior densities of @. The dashed lines bound the HPD intervals"
_CENSORING = CENSORING | {"interval": "known only within an interval"}


def application(document: Document, report: FitReport) -> Fragment:
    """The first of the fits is that of the model which the report is about."""
    sample, ranking, subject = report.sample, report.ranking, report.candidates[0]
    name = report.dataset.name if report.dataset else PurePath(sample.source).name or "the data"
    usable = [c for c in dict.fromkeys([subject, *ranking]) if c.fit.usable][:_MOST_DRAWN]
    against = "Kaplan–Meier estimate" if not sample.complete else "empirical one"
    histogram = " over the histogram" if sample.complete else ""
    over = f"Fitted densities{histogram}, and fitted distribution functions"
    over += f" over the {against}" if empirical(sample) else ""
    curves = [] if subject.model.is_discrete else usable
    figures: dict[str, tuple[Chart, str]] = {
        "ttt": ([] if subject.model.is_discrete else ttt_chart(sample), "Scaled total-time-on-test curve"),
        "fitted": (fitted_chart(sample, curves) if curves else [], over),
        "probability": (probability_chart(sample, curves) if curves else [], "P–P and Q–Q plots"),
        "profiles": (profile_chart(sample, subject), filled(_PROFILES, subject.fit.model)),
    }
    if subject.model.is_discrete:
        figures["fitted"] = frequency_chart(usable), "Observed frequencies, and those that each fit expects"
    if known := subject.assessment.uncertainty:
        bands = band_chart(
            sample, subject.module, known, {label_of(subject): parameters_of(subject.module, subject.fit)}
        )
        figures["bands"] = bands, f"The fitted survival function and hazard, with pointwise {known.title}s"
    if drawn := next((c for c in report.candidates if c.fit.posterior), None):
        assert drawn.fit.posterior
        figures["trace"] = trace_chart(drawn.model, drawn.fit.posterior), filled(_TRACE, drawn.fit.model)
        figures["density"] = (
            density_chart(drawn.model, drawn.fit.posterior),
            filled(_DENSITY, drawn.fit.model),
        )
    figures = dict.fromkeys(("bands", "trace", "density"), ([], "")) | figures
    searched = [c for c in ranking if c.fit.method != BAYES]
    stresses = report.stress.ranking if report.stress else ()
    tables = {
        "frequencies": _frequencies(ranking, name),
        "summary": _summary(report, name),
        "estimates": _estimates(searched, name),
        "criteria": _criteria(searched, name),
        "distances": _distances(ranking, name, sample.complete),
        "tests": _tests(ranking, name),
        "posterior": posterior_table(ranking, name),
        "waic": waic_table(ranking, name),
        "predictions": prediction_table(ranking, name),
        "stresses": _estimates([c for c in stresses if c.fit.method != BAYES], "the stresses"),
        "stress_posterior": posterior_table(stresses, "the stresses"),
    }
    flags, warnings = [], []
    for c in (*ranking, *stresses):
        words, first = Wording(c.model.params), c.fit.posterior.flags if c.fit.posterior else ()
        label = label_of(c) + (" on the stresses" if c in stresses else "")
        flags += [(label, words.sentence(flag)) for flag in first]
        if rest := [each for each in c.assessment.warnings if each not in first]:
            warnings.append((label, joined(map(words.sentence, rest), " ")))
    return document.section(
        f"application-{name}",
        "application",
        name=name,
        named=bool(report.dataset or sample.source),
        n=sample.n,
        dataset=report.dataset,
        notes=list(map(Wording().sentence, sample.notes)),
        censoring=listed(
            f"{sample.counts[k]} {'are' if sample.counts[k] > 1 else 'is'} {words}"
            for k, words in _CENSORING.items()
            if sample.counts.get(k)
        ),
        hazard_shape=report.hazard_shape,
        models=listed(dict.fromkeys(c.fit.model for c in report.candidates)),
        methods=listed(dict.fromkeys(METHOD_NAMES[c.fit.method] for c in report.candidates)),
        best=report.best.model if len({fit.model for fit in report}) > 1 and report.best.usable else "",
        warnings=warnings,
        flags=flags,
        scheme=sample.scheme and scheme_in_words(sample.scheme),
        by_waic=report.best.method == BAYES,
        tables={key: table.rows and document.table(f"{name}-{key}", table) for key, table in tables.items()},
        figures={
            key: document.figure(f"{name}-{key}", chart, filled("@ (@).", caption, name))
            for key, (chart, caption) in figures.items()
        },
    )


def _summary(report: FitReport, name: str) -> Tabular:
    header = [Tex("$n$"), "Min.", Tex("$Q_1$"), "Median", Tex("$Q_3$"), "Max."]
    header += ["Mean", "SD", "Skewness", "Kurtosis"]
    note = "Each censored time is taken as recorded, and an interval at its middle."
    row = [str(report.n), *map(number, main_statistics(report.description))]
    notes = [] if report.sample.is_exact.all() else [note]
    return Tabular(f"Descriptive statistics ({name}).", header, [row], "r" * len(row), notes)


def _estimates(ranking: Sequence[Candidate], name: str) -> Tabular:
    rows: list[list[str]] = []
    groups, kind = set(), "Interval"
    for candidate in ranking:
        intervals, words = candidate.assessment.intervals, Wording(candidate.model.params)
        groups.add(len(rows))
        kind = intervals.title if intervals else kind
        for place, row in enumerate(candidate.assessment.estimates):
            bounds = interval(*row.bounds) if row.bounds else DASH
            limit = "" if row.runs_to is None else Message("tends to {end:g}", end=row.runs_to)
            remark = words(row.remark or limit)
            label = "" if place else label_of(candidate)
            rows.append([label, words.symbol(row.name), with_error(row.value, row.se), bounds, remark])
    count = 5 if any(cells[4] for cells in rows) else 4
    header = ["Model", "Parameter", "Estimate (SE)", kind, "Remark"][:count]
    caption = f"Estimates, with standard errors in brackets ({name})."
    return Tabular(caption, header, [cells[:count] for cells in rows], "llrrl"[:count], groups=groups, keys=2)


def _criteria(ranking: Sequence[Candidate], name: str) -> Tabular:
    several = len({c.fit.model for c in ranking}) > 1
    rows = []
    for candidate in ranking:
        fit = candidate.fit
        values = main_criteria(fit) + ([candidate.assessment.delta_aic] if several else [])
        rows.append([label_of(candidate), fit.status, str(len(fit.free)), *(fixed(v, 2) for v in values)])
    header = ["Model", "Optimum", Tex("$k$"), Tex(r"$\hat\ell$"), "AIC", "AICc", "BIC", "HQIC"]
    header += ["ΔAIC"] if several else []
    note = "For a method other than maximum likelihood these are taken at its estimates, below the maximum."
    notes = [note] if any(c.fit.method != "mle" for c in ranking) else []
    caption = f"Log-likelihood and information criteria ({name})."
    return Tabular(caption, header, rows, "ll" + "r" * (len(header) - 2), notes)


def _distances(ranking: Sequence[Candidate], name: str, complete: bool) -> Tabular:
    measured, keys = (
        [c for c in ranking if c.assessment.distances],
        list(DISTANCES)[: None if complete else 3],
    )
    tests = [test for c in measured if (test := c.assessment.bootstrap)]
    rows = []
    for candidate in measured:
        judged = candidate.assessment
        values = (fixed(getattr(judged.distances, key), 4) for key in keys)
        refitted = [judged.bootstrap.p_values["ks"] if judged.bootstrap else math.nan] if tests else []
        rows.append([label_of(candidate), *values, *map(p_value, [judged.ks_p_naive] * complete + refitted)])
    header = ["Model", "KS", *map(Tex, ["$W$", "$A$", *["$W^*$", "$A^*$", "Naive $p$"] * complete])]
    header += [Tex("Bootstrap $p$")] if tests else []
    note = r"KS: Kolmogorov--Smirnov; $W$: Cram\'er--von Mises; $A$: Anderson--Darling"
    if complete:
        note += (
            "; starred, in the form of Chen and Balakrishnan. The naive $p$-value of KS ignores that"
            " parameters were estimated, and is too large"
        )
        note += f"; the bootstrap refits {tests[0].replicates} samples." if tests else "."
    else:
        note += f". {CENSORED_DISTANCES}"
        note += (
            f" The $p$-value of KS is from {tests[0].replicates} samples under the same scheme."
            if tests
            else ""
        )
    caption = f"Distances between the data and each fit ({name})."
    return Tabular(caption, header, rows, "l" + "r" * (len(header) - 1), [Tex(note)])


def _frequencies(ranking: Sequence[Candidate], name: str) -> Tabular:
    tests = {label_of(c): test for c in ranking if (test := c.assessment.chi_square)}
    rows: list[list[str]] = []
    for cell, expected in frequency_rows(list(tests.values())) if tests else ():
        label = cell.label.replace(">=", r"\geq").replace("<=", r"\leq")
        shown = Tex(f"${label}$" if cell.low == cell.high or "\\" in label else label.replace("-", "--"))
        rows.append([shown, f"{cell.observed:.0f}", *(fixed(value, 2) for value in expected)])
    groups = {len(rows)}
    if tests:
        rows.append([Tex(r"$\chi^2$"), "", *(fixed(test.statistic, 3) for test in tests.values())])
        rows.append(["df", "", *(str(test.df) for test in tests.values())])
        rows.append([Tex("$p$"), "", *(p_value(test.p_value) for test in tests.values())])
    header, caption = [Tex("$x$"), "Observed", *tests], f"Observed and expected frequencies ({name})."
    return Tabular(caption, header, rows, "l" + "r" * (len(header) - 1), [POOLING], groups=groups)


def _tests(ranking: Sequence[Candidate], name: str) -> Tabular:
    rows: list[list[str]] = []
    cautions: dict[str, list[str]] = {}
    for candidate in ranking:
        words = Wording(candidate.model.params)
        for place, test in enumerate(candidate.assessment.tests):
            restriction = equated({key: Digits(value) for key, value in test.restriction.items()})
            unnamed = test.submodel == restriction
            named = ["" if place else label_of(candidate), "" if unnamed else words(test.submodel)]
            numbers = [fixed(test.loglik, 2), fixed(test.statistic, 2), str(test.df), p_value(test.p_value)]
            rows.append([*named, words(restriction), *numbers])
            cautions.setdefault(test.caution, []).append(words(restriction if unnamed else test.submodel))
    header = ["Model", "Sub-model", "Restriction", Tex(r"$\hat\ell$"), "LR", "df", Tex("$p$")]
    notes = [filled("@: @.", joined(names, "; "), Wording()(why)) for why, names in cautions.items() if why]
    return Tabular(f"Likelihood ratio tests of sub-models ({name}).", header, rows, "lllrrrr", notes, keys=2)


def simulation(document: Document, report: StudyReport) -> Fragment:
    design, name, words = report.study.design, report.model.name, Wording(report.model.params)
    rows = [[c.method.upper(), str(c.n), *map(str, c.replicates.counts.values())] for c in report.cells]
    header = ["Method", Tex("$n$"), *(status.title() for status in STATUSES)]
    ends = Tabular(f"How the fits of {name} ended.", header, rows, "l" + "r" * (len(header) - 1), keys=2)
    figures = (
        document.figure(
            f"{name}-{key}", error_chart(report, key, label), f"{what} against the sample size ({name})."
        )
        for key, label, what in (("bias", "bias", "Bias"), ("rmse", "RMSE", "Root mean squared error"))
    )
    return document.section(
        f"{name}-simulation",
        "simulation",
        model=report.model,
        design=design,
        values=words.point(design.true),
        known=listed(map(words.symbol, design.fixed)),
        sizes=listed(design.sizes),
        scheme=design.scheme and scheme_in_words(design.scheme),
        bayes=design.sampling and bayes_in_words(design.sampling, design.level),
        priors=prior_list(list((report.study.priors or {}).values()), words),
        methods=listed(f"{METHOD_NAMES[method]} ({method.upper()})" for method in design.methods),
        warnings=list(map(words.sentence, report.study.warnings)),
        ends=document.table(f"{name}-simulation-outcomes", ends),
        tables=[document.table(f"{name}-simulation-{m}", table) for m, table in _measures(report, words)],
        figures=list(filter(None, figures)),
    )


def _measures(report: StudyReport, words: Wording) -> Iterator[tuple[str, Tabular]]:
    design = report.study.design
    for method in design.methods:
        cells = [cell for cell in report.cells if cell.method == method]
        shown = {"bias": "Bias", "absolute_bias": "Mean absolute error", "rmse": "RMSE"}
        if not all(math.isnan(p.coverage.value) for cell in cells for p in cell.performance.values()):
            shown["coverage"] = "Coverage"
        if any(cell.replicates.counts["boundary"] for cell in cells):
            shown["median_bias"] = "Median bias"
        rows: list[list[str]] = []
        for name, cell in product(cells[0].performance, cells):
            measures = (getattr(cell.performance[name], key) for key in shown)
            label = words.symbol(name) if cell is cells[0] else ""
            rows.append([label, str(cell.n), *(with_error(m.value, m.mc_error, 2) for m in measures)])
        caption = f"{report.model.name} by {METHOD_NAMES[method]}, with Monte Carlo errors in brackets."
        header = ["Parameter", Tex("$n$"), *shown.values()]
        groups = range(0, len(rows), len(cells))
        yield method, Tabular(caption, header, rows, "l" + "r" * (len(header) - 1), groups=groups, keys=2)
