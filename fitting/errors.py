"""The error that fitting raises for input it cannot use."""


class DataError(ValueError):
    """Data or settings that cannot be used. The message is one line, with the cause and the place."""
