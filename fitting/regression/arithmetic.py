"""Arithmetic on columns, as inside `I(1/(temp + 273.15))`. It is a tree that is walked, never code."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from lawsmith.fitting.samples import Floats

FUNCTIONS: dict[str, Callable[[Floats], Floats]] = {
    "log": np.log,
    "log2": np.log2,
    "log10": np.log10,
    "log1p": np.log1p,
    "exp": np.exp,
    "sqrt": np.sqrt,
    "abs": np.abs,
}
_OPERATIONS: dict[str, Callable[..., Any]] = {
    **{"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power},
    **{"negative": np.negative, "brackets": np.positive},
    **FUNCTIONS,
}


@dataclass(frozen=True)
class Arithmetic:
    """An operation on `parts`; or, without parts, the "number" or the "column" that `text` spells."""

    operation: str
    parts: tuple[Arithmetic, ...] = ()
    text: str = ""

    def __str__(self) -> str:
        """As R writes it."""
        if len(self.parts) == 2:
            return (f" {self.operation} " if self.operation in "+-" else self.operation).join(
                map(str, self.parts)
            )
        if not self.parts:
            return self.text
        name = "" if self.operation == "brackets" else self.operation
        return f"-{self.parts[0]}" if name == "negative" else f"{name}({self.parts[0]})"

    @property
    def columns(self) -> Iterator[str]:
        if self.operation == "column":
            yield self.text
        for part in self.parts:
            yield from part.columns

    def at(self, column: Callable[[str], Floats]) -> Any:
        if self.parts:
            return _OPERATIONS[self.operation](*(part.at(column) for part in self.parts))
        return column(self.text) if self.operation == "column" else np.float64(self.text)
