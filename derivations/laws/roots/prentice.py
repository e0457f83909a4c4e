"""The generalised gamma law in Prentice's form, whose formulas lose their digits near the lognormal."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from lawsmith.derivations.laws.parts import C, Root
from lawsmith.derivations.laws.symbols import Expr


@dataclass(frozen=True, kw_only=True)
class Prentice(Root[C]):
    """(log X - location) / spread has the log generalised gamma law of this shape."""

    location: Expr
    spread: Expr
    shape: Expr
    formulas: ClassVar[tuple[str, ...]] = ("location", "spread", "shape")
