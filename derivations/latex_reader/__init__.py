"""A reader of LaTeX that is driven by the declared symbols, and refuses what it would have to guess.

Start with `reading`. A text becomes `tokens`, `layout` parts the formula from its conditions and definitions,
`chains` takes its members in turn, and `parser` builds each expression, asking `meanings` what each name
stands for. `linking` makes a claim of each member.
"""

from lawsmith.derivations.latex_reader.errors import Unreadable
from lawsmith.derivations.latex_reader.linking import ChainLink, links
from lawsmith.derivations.latex_reader.reading import Reading, interpret, read, readings, resolved

__all__ = ["ChainLink", "Reading", "Unreadable", "interpret", "links", "read", "readings", "resolved"]
