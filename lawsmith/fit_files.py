"""The files that `fit` can write: posterior draws, and plots."""

from __future__ import annotations

import csv
import io
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from lawsmith.codegen.modules import module_for
from lawsmith.common.errors import InputError
from lawsmith.common.files import write_atomically
from lawsmith.common.store import Store, digest
from lawsmith.derivations.laws.models import Model
from lawsmith.fitting.inference.predictions import Question, parameters_of
from lawsmith.fitting.inference.results import Fit
from lawsmith.fitting.regression import Regression
from lawsmith.options import is_path
from lawsmith.predicting import parameters_at
from lawsmith.reports.figures.bands import band_chart
from lawsmith.reports.figures.charts import Chart
from lawsmith.reports.figures.posteriors import density_chart, trace_chart
from lawsmith.reports.views.fits import FitReport
from lawsmith.reports.views.regressions import RegressionReport

#: A CSV file has no room for a mark of ours, so the cache remembers what was written.
_WRITTEN = Store("draws")


def path_for(given: Any, option: str) -> Path:
    if not is_path(given):
        raise InputError(f"{option} needs a path, not {given!r}")
    return Path(given).expanduser()


def require_free(path: Path) -> None:
    if not os.path.lexists(path):
        return
    with suppress(OSError):
        if not path.is_symlink() and _WRITTEN.get(str(path.resolve())) == digest(path.read_bytes()):
            return
    raise InputError(
        f"{path} exists, and is not known as lawsmith's own unedited file; move it, or choose another name"
    )


def write_draws(path: Path, fits: Sequence[Fit]) -> None:
    """A row for each draw. With several models, a value that one of them lacks is left empty."""
    posteriors = [(fit.model, fit.posterior) for fit in fits if fit.posterior]
    names = list(dict.fromkeys(name for _, posterior in posteriors for name in posterior.marginals))
    several = len(posteriors) > 1
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerow([*[".model"] * several, ".chain", ".iteration", *map(_as_text, names)])
    for model, posterior in posteriors:
        places = [
            list(posterior.marginals).index(name) if name in posterior.marginals else -1 for name in names
        ]
        for chain, draws in enumerate(posterior.draws, 1):
            rows = ([*row, ""] for row in draws.tolist())
            first = [_as_text(model)] * several
            writer.writerows([*first, chain, i, *(row[j] for j in places)] for i, row in enumerate(rows, 1))
    require_free(path)
    write_atomically(path, content := text.getvalue().encode())
    _WRITTEN.put(str(path.resolve()), digest(content))


def _as_text(name: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return f"'{name}" if name.lstrip()[:1] in tuple("=+-@") else name


def charts_of(
    report: FitReport | RegressionReport, models: Mapping[str, Model], asked: Sequence[Question]
) -> Iterator[tuple[str, Chart]]:
    """A regression has a band for each set of covariates that a prediction names."""
    for each in report.ranking:
        fit, known = each.fit, each.assessment.uncertainty
        name, law = f"{fit.model}-{fit.method}", module_for(model := models[fit.model])
        if isinstance(each, Regression):
            sets = [
                values for question in asked for values in (question.covariates, question.against) if values
            ]
            labelled = {", ".join(map("=".join, values.items())): values for values in sets}
            sample, curves = (
                each.sample,
                {label: parameters_at(each, label, v) for label, v in labelled.items()},
            )
        else:
            assert isinstance(report, FitReport)
            sample, curves = report.sample, {fit.model: parameters_of(law, fit)}
        if known:
            yield f"{name}-bands", band_chart(sample, law, known, curves)
        if fit.posterior:
            yield f"{name}-trace", trace_chart(model, fit.posterior)
            yield f"{name}-density", density_chart(model, fit.posterior)


def write_plots(into: Path, charts: Iterator[tuple[str, Chart]]) -> list[Path]:
    # These load jinja2, which a fit has no other need of.
    from lawsmith.reports.latex import folder
    from lawsmith.reports.latex.document import Document

    document = Document()
    for name, chart in charts:
        document.figure(name, chart, "")
    files = {
        Path(name).name: content for name, content in document.files.items() if isinstance(content, bytes)
    }
    folder.write_all(into, files)
    return [into / name for name in files]
