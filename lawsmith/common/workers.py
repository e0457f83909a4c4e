"""Running jobs in processes that may hang or die without taking the others along.

The standard pools cannot stop one job, and a crash in Arb would break them for every job.
"""

from __future__ import annotations

import multiprocessing
import os
import pickle
import signal
import sys
import time
import traceback
import warnings
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

from lawsmith.common.errors import internal_error
from lawsmith.common.messages import Message
from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.common.worker_limits import confine, memory_cap, memory_of

T = TypeVar("T")

#: Elsewhere a fork is unsafe or missing, and each job is sent to a fresh interpreter.
_FORKS = sys.platform == "linux" and not os.environ.get("LAWSMITH_SPAWN")
#: A job that waits rather than computes is stopped at this multiple of its CPU allowance.
_WALL_FACTOR = 8
#: Seconds that the parent waits for a dying worker.
_PATIENCE = 5
#: Windows waits on at most 63 handles at once.
_MOST_PROCESSES = 60 if sys.platform == "win32" else 1024
#: The longest single wait, in seconds. One that took longer was a pause of the run, and no job's fault.
_LONGEST_WAIT = 1.0
#: The system refuses a timer of more seconds.
_LONGEST_TIMER = 1e8


@dataclass(frozen=True)
class Lost:
    """Stands for the result of a job that was stopped or failed."""

    out_of_time: bool
    reason: str = field(default="", compare=False)
    #: Whether the time that ran out was that of the clock, so that another run may end otherwise.
    stalled: bool = field(default=False, compare=False)


_STOPPED = Lost(True, "the budget ran out inside a computation that had to be stopped")
_CRASHED = Lost(False, "its process crashed or was killed")
_TOO_LARGE = Lost(
    False, "it ran out of the memory that a worker may take, which LAWSMITH_MEMORY sets in gigabytes"
)
_STALLED = Lost(
    True, Message("the check was stopped after {n} times its budget in waiting", n=_WALL_FACTOR), True
)


class WorkerError(Exception):
    """Under `LAWSMITH_DEBUG`, an exception in a job. Its text is the worker's traceback."""


class _NotReceived:
    """A worker's answer to a job that it cannot rebuild."""


def _guarded(job: Callable[[], T]) -> T | Lost:
    try:
        return job()
    except MemoryError:
        return _TOO_LARGE
    except Exception as error:
        return Lost(False, internal_error(error))


def _answer(job: Callable[[], Any] | bytes) -> bytes:
    try:
        call = pickle.loads(job) if isinstance(job, bytes) else job
    except Exception:
        # Rebuilding a user's object runs the user's code.
        return pickle.dumps(_NotReceived())
    try:
        answer = _guarded(lambda: pickle.dumps(call()))
    except Exception:
        return pickle.dumps(WorkerError(f"in a worker process:\n{traceback.format_exc()}"))
    return pickle.dumps(answer) if isinstance(answer, Lost) else answer


def _serve(pipe: Connection, inherited: Sequence[Callable[[], Any]], parent: int, cap: int) -> None:
    confine(parent, cap)
    sys.stdout = sys.stderr
    # sympy prints numbers to sort them, and the budget already bounds the time that a long one takes.
    sys.set_int_max_str_digits(0)
    # A pipe that breaks means that the parent has gone.
    with suppress(EOFError, OSError):
        while True:
            job, seconds = pipe.recv()
            if hasattr(signal, "setitimer"):
                # Its default action ends the process, even inside a C call that Python cannot interrupt.
                signal.setitimer(signal.ITIMER_PROF, min(seconds, _LONGEST_TIMER))
            pipe.send_bytes(_answer(inherited[job] if isinstance(job, int) else job))


class _Worker:
    def __init__(self, jobs: Sequence[Callable[[], Any]]) -> None:
        context: Any
        if _FORKS:
            context = multiprocessing.get_context("fork")
        else:
            # Unlike spawn, loky does not run the user's main script again.
            from joblib.externals.loky.backend.context import get_context

            context = get_context("loky")
        self.pipe, theirs = context.Pipe()
        self._cap = memory_cap()
        arguments = (theirs, jobs if _FORKS else (), os.getpid(), self._cap)
        self.process = context.Process(target=_serve, args=arguments, daemon=True)
        # A member of a pool may have no children, lest they be orphaned. Ours end with it.
        own = multiprocessing.current_process()
        settings: dict[str, Any] = vars(own)["_config"]
        daemon, settings["daemon"] = own.daemon, False
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "This process .* is multi-threaded")
                self.process.start()
        finally:
            settings["daemon"] = daemon
        self._cap += memory_of(os.getpid())
        theirs.close()
        #: The job in hand, and the seconds that it may still be waited for.
        self.index, self.left = -1, 0.0

    def assign(self, index: int, job: int | bytes, seconds: float) -> None:
        self.index, self.left = index, _WALL_FACTOR * seconds
        try:
            self.pipe.send((job, seconds))
        except OSError:
            # The worker has died, which `collect` reports.
            self.left = _PATIENCE

    @property
    def is_too_large(self) -> bool:
        return memory_of(self.process.pid) > self._cap

    def collect(self) -> Any:
        """The result of the job, once the pipe is ready or the waiting is over."""
        if not self.pipe.poll():
            return _TOO_LARGE if self.left > 0 else _STALLED
        try:
            result = self.pipe.recv()
        except (EOFError, OSError):
            self.process.join(_PATIENCE)
            return _STOPPED if self.process.exitcode == -getattr(signal, "SIGPROF", 0) else _CRASHED
        if isinstance(result, WorkerError):
            raise result
        return result

    def stop(self) -> None:
        self.process.terminate()
        self.process.join()
        self.pipe.close()


def _sendable(job: Callable[[], Any], index: int) -> int | bytes | None:
    if _FORKS:
        return index
    from lawsmith.common.sending import packed

    return packed(job)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _run_here(job: Callable[[], T], seconds: float) -> T | Lost:
    try:
        return within(seconds, _guarded, job)
    except OutOfTime:
        return _STOPPED


def run_all(
    jobs: Sequence[Callable[[], T]], seconds: Sequence[float], processes: int
) -> Generator[tuple[int, T | Lost], None, None]:
    """Each job's index and result, as they finish. `seconds` is the CPU time at which each is stopped.

    A job that cannot be sent to a worker is run last, in this process.
    """
    waiting = deque(range(len(jobs)))
    unsent: list[int] = []
    busy: list[_Worker] = []
    idle: list[_Worker] = []
    try:
        while waiting or busy:
            if waiting and len(busy) < min(processes, _MOST_PROCESSES):
                index = waiting.popleft()
                if (job := _sendable(jobs[index], index)) is None:
                    unsent.append(index)
                else:
                    busy.append(idle.pop() if idle else _Worker(jobs))
                    busy[-1].assign(index, job, seconds[index])
                continue
            start, patience = time.monotonic(), min(_LONGEST_WAIT, *(worker.left for worker in busy))
            ready = wait([worker.pipe for worker in busy], patience)
            for worker in busy:
                worker.left -= min(time.monotonic() - start, patience)
            for worker in [w for w in busy if w.pipe in ready or w.left <= 0 or w.is_too_large]:
                result = worker.collect()
                busy.remove(worker)
                if isinstance(result, Lost):
                    worker.stop()
                else:
                    idle.append(worker)
                if isinstance(result, _NotReceived):
                    unsent.append(worker.index)
                else:
                    yield worker.index, result
    finally:
        for worker in busy + idle:
            worker.stop()
    for index in unsent:
        yield index, _run_here(jobs[index], seconds[index])
