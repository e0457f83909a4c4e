"""What checking a claim yields."""

from __future__ import annotations

import html
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

from lawsmith.common.messages import Math
from lawsmith.common.moved import released_names
from lawsmith.derivations.claims import Statement

__getattr__ = released_names(__name__)

Outcome = Literal["proved", "confirmed", "conditional", "refuted", "unreadable", "undecided"]
OUTCOMES: tuple[Outcome, ...] = ("proved", "confirmed", "conditional", "refuted", "unreadable", "undecided")
#: The outcomes that say that the print is at fault.
FAULTS: tuple[Outcome, ...] = ("refuted", "conditional", "unreadable")
#: The kind of the clause that calls a formula a probable misprint.
MISPRINT = "misprint"
#: The kind of a reason that says no more than the two values of the witness do.
SIDES_DIFFER = "sides differ"


@dataclass(frozen=True)
class Witness:
    """A point at which a claim fails.

    `point` maps names to numbers that read back exactly (a sample is a list under "x").
    `claimed` and `true` are decimal numerals, or words such as "diverges".
    """

    point: Mapping[str, float | list[float]]
    claimed: str
    true: str


@dataclass(frozen=True)
class FormulaText:
    """An expression as text, so that a verdict can be cached and sent between processes."""

    sympy: str
    latex: str

    @property
    def math(self) -> Math:
        return Math(self.sympy, self.latex)


@dataclass(frozen=True)
class Grid:
    """A printed table beside its recomputed values, as plain text."""

    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Verdict:
    """The result of checking one claim. A judge leaves `id` and `model` to the runner."""

    verdict: Outcome
    method: str
    reason: str
    digits: int | None = None
    region: FormulaText | None = None
    witness: Witness | None = None
    #: The printed formula after a few small edits, which was itself verified at fresh points.
    correction: FormulaText | None = None
    #: The edit in words.
    edit: str | None = None
    #: The formula derived from the definition, given where no correction was found.
    derived: FormulaText | None = None
    #: The id of an earlier wrong claim, if this one fails only by reusing it.
    inherits: str | None = None
    table: Grid | None = None
    #: The verdicts of the parts, readings or steps of a compound claim.
    parts: tuple[Verdict, ...] = ()
    id: str = ""
    model: str = ""
    #: What the transcription changed in the print, if the verdict rests on such a change.
    repair: str | None = None

    @property
    def holds(self) -> bool:
        return self.verdict in ("proved", "confirmed")

    @property
    def holds_after_repair(self) -> bool:
        """Whether what holds is our repair of the print, and not the print itself."""
        return self.holds and bool(self.repair)

    def _repr_html_(self) -> str:
        facts = {"claim": self.id, "model": self.model, "verdict": self.verdict, "reason": self.reason}
        if witness := self.witness:
            point = ", ".join(f"{name} = {value}" for name, value in witness.point.items())
            facts |= {"witness": point, "claimed": witness.claimed, "true": witness.true}
        facts |= {"repair": self.repair or ""}
        facts |= {"inherited from": self.inherits or "", "edit": self.edit or "", "method": self.method}
        formulas = {"region": self.region, "correction": self.correction, "derived": self.derived}
        rows = [_row(pair) for pair in facts.items() if pair[1]]
        rows += [_row((key, rf"$\displaystyle {f.latex}$"), plain=False) for key, f in formulas.items() if f]
        grid = [_row(self.table.header, "th"), *map(_row, self.table.rows)] if self.table else []
        return "".join(f"<table>{''.join(table)}</table>" for table in (rows, grid) if table)


#: The verdict on a statement that has been read, for a seed. It is passed to what `stages` itself calls.
Decide: TypeAlias = Callable[[Statement, int], Verdict]


def _row(cells: Iterable[str], tag: str = "td", plain: bool = True) -> str:
    """In a `plain` row a dollar sign starts no mathematics."""
    shown = "".join(f'<{tag} style="text-align:left">{html.escape(cell)}</{tag}>' for cell in cells)
    return f'<tr class="tex2jax_ignore mathjax_ignore">{shown}</tr>' if plain else f"<tr>{shown}</tr>"
