"""A reader of LaTeX that is driven by the declared symbols, and refuses what it would have to guess.

Start with `reading`. A text becomes `tokens`, `layout` parts the formula from its conditions and definitions,
and `parser` builds the expression, asking `meanings` what each name stands for.
"""

from lawsmith.derivations.latex_reader.errors import Unreadable
from lawsmith.derivations.latex_reader.reading import Reading, interpret, read, readings, resolved

__all__ = ["Reading", "Unreadable", "interpret", "read", "readings", "resolved"]
