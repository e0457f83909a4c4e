"""A reader of LaTeX that is driven by the declared symbols, and refuses what it would have to guess."""

from lawsmith.derivations.latex_reader.errors import Unreadable
from lawsmith.derivations.latex_reader.reading import Reading, interpret, read, readings, resolved

__all__ = ["Reading", "Unreadable", "interpret", "read", "readings", "resolved"]
