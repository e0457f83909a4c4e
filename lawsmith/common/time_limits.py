"""Time limits for calls, such as sympy's `integrate`, that may never return.

Limits count CPU time, so a busy machine gives the same results as an idle one. A watchdog thread
raises the exception, where a signal would work only in the main thread of a Unix process.
"""

from __future__ import annotations

import ctypes
import math
import os
import sys
import threading
import time
from collections.abc import Callable
from typing import NamedTuple, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

#: How late an alarm may be. Waking more often would slow the call that is being timed.
_TICK_SECONDS = 0.05
_raise_in = ctypes.pythonapi.PyThreadState_SetAsyncExc


class OutOfTime(Exception):
    """A call used up its CPU time."""


class _Alarm(BaseException):
    """No `except Exception` catches it."""


class _Limit(NamedTuple):
    deadline: float
    alarm: ctypes.py_object[type[BaseException]]


# The limits in force in each thread, outermost first. A forked child has no watchdog, so it starts afresh.
_limits: dict[int, list[_Limit]] = {}
_overruns = 0
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_limits.clear)


def _unless_alarm(event: sys.UnraisableHookArgs) -> None:
    """An alarm that lands in a finaliser is lost, harmlessly: the next tick repeats it."""
    if not issubclass(event.exc_type, _Alarm):
        _report_unraisable(event)


_report_unraisable, sys.unraisablehook = sys.unraisablehook, _unless_alarm


def overruns() -> int:
    """How many limits this process has run into. If the count rose, more time might give another answer."""
    return _overruns


def seconds_left() -> float:
    """The CPU time until the nearest limit of this thread."""
    deadlines = (limit.deadline for limit in _limits.get(threading.get_ident(), ()))
    return min(deadlines, default=math.inf) - time.process_time()


def within(seconds: float, function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
    """Call `function`, or raise `OutOfTime` once it has used `seconds` of CPU time. Limits nest."""
    global _overruns

    # One class a limit, so that an inner limit lets an outer one pass.
    class Alarm(_Alarm):
        pass

    thread = threading.get_ident()
    limits = _limits.setdefault(thread, [])
    depth = len(limits)
    # Only the outermost limit starts a thread: an alarm can land in a thread that is still starting.
    running = None if depth else _start_watchdog(thread, limits)
    try:
        try:
            limits.append(_Limit(time.process_time() + seconds, ctypes.py_object(Alarm)))
            return function(*args, **kwargs)
        finally:
            # A bare statement comes first, because an alarm can interrupt any call.
            del limits[depth:]
            if running is not None:
                running.release()
    except Alarm:
        _overruns += 1
        raise OutOfTime(f"gave up after {seconds:g} s") from None


def _start_watchdog(thread: int, limits: list[_Limit]) -> threading.Lock:
    """Raise the outermost overdue alarm in `thread` at every tick, until the returned lock is released."""
    target = ctypes.c_ulong(thread)
    running = threading.Lock()
    running.acquire()

    def watch() -> None:
        while not running.acquire(timeout=_TICK_SECONDS):
            now = time.process_time()
            overdue = next((limit for limit in tuple(limits) if limit.deadline <= now), None)
            # Threads switch only at calls and loops, so the limit cannot end between this test and the raise.
            if overdue is not None and overdue in limits:
                _raise_in(target, overdue.alarm)

    threading.Thread(target=watch, daemon=True).start()
    return running
