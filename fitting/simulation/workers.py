"""Running a study's batches here, on this machine's cores, or on a Dask cluster.

A generated module travels as its source text, so a worker needs neither the user's file nor sympy.
"""

import asyncio
import logging
import math
import time
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import closing, contextmanager
from functools import partial

from lawsmith.common.errors import DataError
from lawsmith.common.generated_modules import received, text_of
from lawsmith.common.workers import Lost, cores, run_all
from lawsmith.fitting.inference.batches import Replicates
from lawsmith.fitting.objective.laws import Law
from lawsmith.fitting.simulation.designs import Batch, StudyDesign, run_batch

Finished = Generator[tuple[Batch, Replicates], None, None]

#: Less work than this, in seconds, is done before other processes would have started.
_WORTH_SHARING = 3.0
#: A scheduler that is silent for this long is taken to be absent.
_CONNECT_SECONDS = 10


class Interrupted(DataError):
    """The processes of a study failed."""


def locally(law: Law, design: StudyDesign, batches: Sequence[Batch], jobs: int | None) -> Finished:
    """With `jobs` None, all cores are used once the study proves long enough."""
    waiting = list(batches)
    while waiting and (jobs in (None, 1) or len(waiting) == 1):
        batch, began = waiting.pop(0), time.perf_counter()
        yield batch, run_batch(law, design, batch)
        if jobs is None and (time.perf_counter() - began) * len(waiting) > _WORTH_SHARING:
            jobs = -1
    if waiting:
        source = text_of(law)
        work = [partial(_run_from_source, source, design, batch) for batch in waiting]
        processes = cores() if jobs in (None, -1) else jobs
        with closing(run_all(work, [math.inf] * len(work), processes or 1)) as results:
            for _, result in results:
                if isinstance(result, Lost):
                    raise Interrupted(f"a worker could not finish its batch: {result.reason}")
                yield result


def on_cluster(law: Law, design: StudyDesign, batches: Sequence[Batch], scheduler: str) -> Finished:
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise DataError("a scheduler needs Dask: pip install 'lawsmith[dask]'") from None
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise DataError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from None
    with _quiet(), _lost_cluster(scheduler), client:
        # A worker that cannot import this module would otherwise fail obscurely, or leave the study waiting.
        def has_lawsmith() -> bool:
            from importlib.util import find_spec

            return find_spec("lawsmith") is not None

        if lacking := [worker for worker, present in client.run(has_lawsmith).items() if not present]:
            raise DataError(f"lawsmith is not installed on the Dask worker {lacking[0]}")
        source = text_of(law)
        futures = [client.submit(_run_from_source, source, design, batch, pure=False) for batch in batches]
        for future in as_completed(futures, loop=client.loop):
            yield future.result()


@contextmanager
def _lost_cluster(scheduler: str) -> Iterator[None]:
    from distributed import KilledWorker

    try:
        yield
    except (OSError, CancelledError, asyncio.CancelledError, KilledWorker) as error:
        what = "kept losing its workers" if isinstance(error, KilledWorker) else "was lost"
        raise Interrupted(f"the Dask scheduler at {scheduler} {what}") from None


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs a traceback for each try at a scheduler that has gone."""
    loggers = [
        logging.getLogger(name) for name in ("distributed", "distributed.client", "tornado", "asyncio")
    ]
    levels = [logger.level for logger in loggers]
    try:
        for logger in loggers:
            logger.setLevel(logging.CRITICAL + 1)
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


def _run_from_source(source: str, design: StudyDesign, batch: Batch) -> tuple[Batch, Replicates]:
    return batch, run_batch(received(source), design, batch)
