"""`lawsmith.simulate`."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from lawsmith.codegen.modules import module_for
from lawsmith.common.errors import InputError
from lawsmith.common.store import cache_dir
from lawsmith.fitting.objective.criteria import method_named
from lawsmith.fitting.simulation.designs import StudyDesign, checked, expected_seconds
from lawsmith.fitting.simulation.studies import run_study
from lawsmith.inference_options import Priors, sampling_for, scheme_named
from lawsmith.lookup import ModelSpec, find_model
from lawsmith.options import USUAL_SIZES, Assignments, assignments, items, number, whole
from lawsmith.reports.views.output import progress
from lawsmith.reports.views.studies import StudyReport

#: A study that takes more CPU seconds than this says so before it starts.
_WORTH_SAYING = 120
_UNITS = ((86400, "days"), (3600, "hours"), (60, "minutes"))


def simulate(
    model: ModelSpec,
    true: Assignments,
    sizes: int | str | Iterable[int] = USUAL_SIZES,
    replicates: int = 1000,
    *,
    methods: str | Sequence[str] = "mle",
    seed: int = 0,
    fix: str | Sequence[str] = (),
    censoring: float | str = 0.0,
    level: float = 0.95,
    effort: float = 0.0,
    jobs: int | None = None,
    scheduler: str | None = None,
    checkpoints: str | os.PathLike[str] | None = None,
    resume: bool = True,
    prior: Priors = None,
    chains: int | None = None,
    draws: int | None = None,
    loss: str | None = None,
) -> StudyReport:
    """A Monte Carlo study of estimators: `simulate("weibull", {"shape": 2, "scale": 1}, [25, 100], 1000)`.

    `fix` names parameters that are taken as known. `censoring` is the expected share of right-censored units,
    or a scheme such as `"type2(10)"`. `prior`, `chains`, `draws` and `loss` are for the method `bayes`.
    Each fit descends from the true values, unless an `effort` asks for the search that `fit` makes.
    `scheduler` is the address of a Dask cluster. Finished batches are kept in the cache until the study ends,
    so that an interrupted one resumes, or for good in the folder `checkpoints`; `resume=False` keeps none.
    """
    found = find_model(model)
    law = module_for(found)
    if checkpoints is not None and not resume:
        raise InputError("checkpoints serve only to resume; give the folder or turn resuming off, not both")
    values, known = assignments(true, "true values"), [found[name].name for name in items(fix)]
    for symbol in found.params:
        if symbol.integer and (symbol.name not in known or values.get(symbol.name, 0) % 1):
            raise InputError(f"{symbol} must be a whole number and taken as known, as in --fix {symbol}")
    scheme = (
        scheme_named(censoring)
        if isinstance(censoring, str) and re.search("[a-df-zA-DF-Z(]", censoring)
        else None
    )
    if scheme and scheme.units and sizes is USUAL_SIZES:
        sizes = scheme.units
    sampling = sampling_for(list(map(method_named, items(methods))), prior, chains, draws, loss)
    if sampling and sampling.losses[1:]:
        raise InputError("a study takes one loss; run it again for another")
    design = StudyDesign(
        values,
        [whole(size, "a sample size", 1) for size in items(sizes)],
        whole(replicates, "the number of replicates", 1),
        items(methods),
        whole(seed, "the seed", 0),
        known,
        0.0 if scheme else number(censoring, "the censored share"),
        number(effort, "effort"),
        number(level, "the level"),
        scheme,
        sampling,
    )
    _announce(expected_seconds(law, checked(law, design)))
    folder = Path(checkpoints).expanduser() if checkpoints is not None else _scratch() if resume else None
    with progress(f"Simulating {found.name}") as report:
        study = run_study(
            law,
            design,
            jobs=None if jobs is None else whole(jobs, "the number of jobs", -1),
            scheduler=scheduler,
            checkpoints=folder,
            keep=checkpoints is not None,
            report=report,
        )
    return StudyReport(found, law, study)


def _announce(seconds: float | None) -> None:
    if seconds is None or seconds < _WORTH_SAYING:
        return
    size, unit = next((size, unit) for size, unit in _UNITS if seconds >= 2 * size)
    print(
        f"lawsmith: this study is expected to take about {seconds / size:,.0f} {unit} of CPU time",
        file=sys.stderr,
    )


def _scratch() -> Path | None:
    """A cache that cannot be written costs only the resuming."""
    folder = cache_dir("studies")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None
