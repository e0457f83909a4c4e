"""Running jobs in processes that may hang or die without taking the others along.

The standard pools cannot stop one job, and a crash in Arb would break them for every job.
"""

from __future__ import annotations

import multiprocessing
import signal
import sys
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

T = TypeVar("T")

#: A job that waits rather than computes is stopped at this multiple of its CPU allowance.
_WALL_FACTOR = 8
#: Seconds that a worker waits between looks at its parent, and that the parent waits for a dying worker.
_PATIENCE = 5
#: The longest single wait, in seconds, since the system refuses a huge timeout.
_LONGEST_WAIT = 3600


@dataclass(frozen=True)
class Lost:
    """Stands for the result of a job whose process was stopped or crashed."""

    out_of_time: bool


def _serve(pipe: Connection, jobs: Sequence[Callable[[], Any]], seconds: Sequence[float]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr
    parent = multiprocessing.parent_process()
    while True:
        # A forked sibling holds the pipe open, so its end does not show that the parent has gone.
        while not pipe.poll(_PATIENCE):
            if parent is not None and not parent.is_alive():
                return
        index = pipe.recv()
        if hasattr(signal, "setitimer"):
            # Its default action ends the process, even inside a C call that Python cannot interrupt.
            signal.setitimer(signal.ITIMER_PROF, seconds[index])
        pipe.send(jobs[index]())


class _Worker:
    def __init__(self, jobs: Sequence[Callable[[], Any]], seconds: Sequence[float]) -> None:
        context: Any
        if sys.platform == "linux":
            context = multiprocessing.get_context("fork")
        else:
            # Unlike spawn, loky does not run the user's main script again.
            from joblib.externals.loky.backend.context import get_context

            context = get_context("loky")
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs, jobs, seconds), daemon=True)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "This process .* is multi-threaded")
            self.process.start()
        theirs.close()
        self.index, self.deadline = -1, 0.0

    def assign(self, index: int, seconds: float) -> None:
        self.index, self.deadline = index, time.monotonic() + _WALL_FACTOR * seconds
        self.pipe.send(index)

    def collect(self) -> Any:
        """The result of the job, once the pipe is ready or the deadline has passed."""
        if not self.pipe.poll():
            return Lost(out_of_time=True)
        try:
            return self.pipe.recv()
        except (EOFError, OSError):
            self.process.join(_PATIENCE)
            return Lost(out_of_time=self.process.exitcode == -getattr(signal, "SIGPROF", 0))

    def stop(self) -> None:
        self.process.terminate()
        self.process.join()
        self.pipe.close()


def run_all(
    jobs: Sequence[Callable[[], T]], seconds: Sequence[float], processes: int
) -> Iterator[tuple[int, T | Lost]]:
    """Each job's index and result, as they finish. `seconds` is the CPU time at which each is stopped."""
    waiting = deque(range(len(jobs)))
    busy: list[_Worker] = []
    idle: list[_Worker] = []
    try:
        while waiting or busy:
            while waiting and len(busy) < processes:
                busy.append(idle.pop() if idle else _Worker(jobs, seconds))
                index = waiting.popleft()
                busy[-1].assign(index, seconds[index])
            patience = min(worker.deadline for worker in busy) - time.monotonic()
            ready = wait([worker.pipe for worker in busy], min(max(patience, 0), _LONGEST_WAIT))
            for worker in [w for w in busy if w.pipe in ready or w.deadline <= time.monotonic()]:
                result = worker.collect()
                busy.remove(worker)
                if isinstance(result, Lost):
                    worker.stop()
                else:
                    idle.append(worker)
                yield worker.index, result
    finally:
        for worker in busy + idle:
            worker.stop()
