"""The errors that bad input raises."""


class InputError(ValueError):
    """Something that the user gave cannot be used. The message names the cause and the place."""


class DataError(ValueError):
    """Data or settings that fitting cannot use. The message is one line, with the cause and the place."""
