"""The errors that bad input raises, and what becomes of a bug of ours."""

from __future__ import annotations

import os

from lawsmith.common.messages import Message

#: The kind of a message that reports a bug of ours. Nothing that holds one may be stored.
INTERNAL = "internal error"
#: An unexpected exception may quote a whole formula, so its text is cut to this many characters.
_LONGEST_TEXT = 240


class InputError(ValueError):
    """Something that the user gave cannot be used. The message names the cause and the place."""


class DataError(ValueError):
    """Data or settings that fitting cannot use. The message is one line, with the cause and the place."""


def internal_error(error: Exception, during: str = "the check") -> Message:
    """One line on an exception that nothing expected. With `LAWSMITH_DEBUG` set, it is raised instead."""
    if os.environ.get("LAWSMITH_DEBUG"):
        raise error
    return Message(
        "{during} failed with an internal error of lawsmith ({name}: {text})",
        kind=INTERNAL,
        during=during,
        name=type(error).__name__,
        text=str(error)[:_LONGEST_TEXT],
    )
