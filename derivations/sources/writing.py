"""Shorthand for writing down a work's formulas."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

import sympy as sp

from lawsmith.derivations.claims import AnyReading, Claim, Subject
from lawsmith.derivations.laws.symbols import Expr, Value


def series(term: Expr, *indices: Expr | tuple[Expr, Value, Value]) -> Expr:
    """A multiple sum with its indices in the printed order. A bare index runs from 0 to infinity."""
    limits = [index if isinstance(index, tuple) else (index, 0, sp.oo) for index in indices]
    return sp.Sum(term, *reversed(limits))


@dataclass(frozen=True)
class About:
    """Makes claims about one model. `uses` takes labels such as "eq4.5"."""

    #: The key of the work, which starts every id.
    work: ClassVar[str]

    model: Subject

    @classmethod
    def full(cls, label: str) -> str:
        return f"{cls.work}:{label}"

    def formula(
        self,
        label: str,
        topic: str,
        title: str,
        true: Value,
        printed: Value,
        where: Expr = None,
        reading: str = "",
        uses: Sequence[str] = (),
    ) -> Claim:
        used = [self.full(earlier) for earlier in uses]
        return Claim(
            self.full(label),
            self.model,
            true,
            printed,
            where,
            topic=topic,
            title=title,
            reading=reading,
            uses=used,
        )

    def either(
        self,
        label: str,
        topic: str,
        title: str,
        true: Value,
        printed: Mapping[str, Expr],
        where: Expr = None,
        reading: str = "",
        uses: Sequence[str] = (),
    ) -> AnyReading:
        """A formula with several readings, each under a short name."""
        parts = [Claim(name, self.model, true, form, where, topic=topic) for name, form in printed.items()]
        used = [self.full(earlier) for earlier in uses]
        return AnyReading(
            self.full(label), self.model, parts, topic=topic, title=title, reading=reading, uses=used
        )
