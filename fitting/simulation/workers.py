"""Running a study's batches here, on this machine's cores, or on a Dask cluster.

A generated module travels as its source text, so a worker needs neither the user's file nor sympy.
"""

import time
from collections.abc import Generator, Sequence
from functools import lru_cache
from pathlib import Path
from types import ModuleType

from lawsmith.common.errors import DataError
from lawsmith.fitting.inference.batches import Replicates
from lawsmith.fitting.objective.laws import Law
from lawsmith.fitting.simulation.designs import Batch, StudyDesign, run_batch

Finished = Generator[tuple[Batch, Replicates], None, None]

#: Less work than this, in seconds, is done before other processes would have started.
_WORTH_SHARING = 3.0
#: A scheduler that is silent for this long is taken to be absent.
_CONNECT_SECONDS = 10


def source_of(law: Law) -> str:
    return getattr(law, "__source__", "") or Path(str(law.__file__)).read_text(encoding="utf-8")


def locally(law: Law, design: StudyDesign, batches: Sequence[Batch], jobs: int | None) -> Finished:
    """With `jobs` None, all cores are used once the study proves long enough."""
    waiting = list(batches)
    while waiting and (jobs in (None, 1) or len(waiting) == 1):
        batch, began = waiting.pop(0), time.perf_counter()
        yield batch, run_batch(law, design, batch)
        if jobs is None and (time.perf_counter() - began) * len(waiting) > _WORTH_SHARING:
            jobs = -1
    if waiting:
        from joblib import Parallel, delayed, effective_n_jobs

        source = source_of(law)
        pool = Parallel(n_jobs=min(effective_n_jobs(jobs), len(waiting)), return_as="generator_unordered")
        yield from pool(delayed(_run_from_source)(source, design, batch) for batch in waiting)


def on_cluster(law: Law, design: StudyDesign, batches: Sequence[Batch], scheduler: str) -> Finished:
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise DataError("a scheduler needs Dask: pip install 'lawsmith[dask]'") from None
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise DataError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from None
    with client:
        # A worker that cannot import this module would otherwise fail obscurely, or leave the study waiting.
        def has_lawsmith() -> bool:
            from importlib.util import find_spec

            return find_spec("lawsmith") is not None

        if lacking := [worker for worker, present in client.run(has_lawsmith).items() if not present]:
            raise DataError(f"lawsmith is not installed on the Dask worker {lacking[0]}")
        source = source_of(law)
        futures = [client.submit(_run_from_source, source, design, batch, pure=False) for batch in batches]
        for future in as_completed(futures, loop=client.loop):
            yield future.result()


def _run_from_source(source: str, design: StudyDesign, batch: Batch) -> tuple[Batch, Replicates]:
    return batch, run_batch(_module(source), design, batch)


@lru_cache(maxsize=16)
def _module(source: str) -> Law:
    module = ModuleType("lawsmith_generated")
    exec(compile(source, "<generated module>", "exec"), module.__dict__)
    return module
