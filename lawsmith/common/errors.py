"""The errors that bad input raises, and what becomes of a bug of ours."""

from __future__ import annotations

import os
import traceback

from lawsmith.common.messages import Message
from lawsmith.common.user_code import FILE_MODULE

#: The kind of a message that reports a bug of ours. Nothing that holds one may be stored.
INTERNAL = "internal error"
#: An unexpected exception may quote a whole formula, so its text is cut to this many characters.
_LONGEST_TEXT = 240
_count = 0


class InputError(ValueError):
    """Something that the user gave cannot be used. The message names the cause and the place."""


class DataError(ValueError):
    """Data or settings that fitting cannot use. The message is one line, with the cause and the place."""


class NotCheckedWarning(UserWarning):
    """A check that is always made ran out of time, so what it guards was neither accepted nor refused."""


def internal_errors() -> int:
    """How many this process has met. A result is not stored if the count rose while it was computed."""
    return _count


def internal_error(error: Exception, during: str = "the check") -> Message:
    """One line on an exception that nothing expected. With `LAWSMITH_DEBUG` set, it is raised instead."""
    global _count
    _count += 1
    if os.environ.get("LAWSMITH_DEBUG"):
        raise error
    cause = Message("{name}: {text}", name=type(error).__name__, text=str(error)[:_LONGEST_TEXT])
    for frame, line in reversed(list(traceback.walk_tb(error.__traceback__))):
        if str(frame.f_globals.get("__name__")).startswith(FILE_MODULE):
            template = "{during} failed in a function of {file}, line {line} ({cause})"
            # Code that was sent to a spawned worker may have lost its own file name.
            file = frame.f_globals.get("__file__", frame.f_code.co_filename)
            return Message(template, INTERNAL, during=during, file=file, line=line, cause=cause)
    template = "{during} failed with an internal error of lawsmith ({cause})"
    return Message(template, INTERNAL, during=during, cause=cause)
