"""What keeps a worker within bounds: it ends with its parent, and its memory has a cap."""

from __future__ import annotations

import ctypes
import os
import signal
import sys
import threading
import time
from contextlib import suppress

from lawsmith.common.errors import InputError

#: The gigabytes that a worker may take beyond what it starts with, unless `LAWSMITH_MEMORY` says otherwise.
_GIGABYTES = 4.0
#: Seconds between a worker's looks at its parent.
_LOOK = 0.5
#: Linux's request for a signal when the parent dies.
_SET_PARENT_DEATH_SIGNAL = 1


def memory_cap() -> int:
    """In bytes."""
    given = os.environ.get("LAWSMITH_MEMORY") or str(_GIGABYTES)
    with suppress(ValueError, OverflowError):
        if float(given) > 0:
            return int(float(given) * 2**30)
    raise InputError(f"LAWSMITH_MEMORY must be a positive number of gigabytes, such as 8, not {given!r}")


def memory_of(pid: int) -> int:
    """The bytes that a process holds; 0 if it has gone."""
    import psutil

    try:
        return int(psutil.Process(pid).memory_info().rss)
    except psutil.Error:
        return 0


def confine(parent: int, cap: int) -> None:
    """To be called in a new worker."""
    import psutil

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if sys.platform == "linux":
        import resource

        # These two act even inside a call into C. Elsewhere the parent watches the memory.
        ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
        limit, (soft, hard) = psutil.Process().memory_info().vms + cap, resource.getrlimit(resource.RLIMIT_AS)
        if limit < (sys.maxsize if soft == resource.RLIM_INFINITY else soft):
            resource.setrlimit(resource.RLIMIT_AS, (limit, hard))

    def watch() -> None:
        with suppress(psutil.Error):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(_LOOK)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
