"""Shorthand for writing down a work's formulas."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from inspect import ismethod
from typing import Any, ClassVar, Literal, TypeVar

import sympy as sp

from lawsmith.derivations.claims import AllOf, AnyReading, Claim, Statement, Subject
from lawsmith.derivations.claims.statements import Shape
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, Value, x

S = TypeVar("S", bound=Statement)

#: The quantities that every work derives, by their names on a model, with the topic and title of a claim.
_USUAL = {
    "cdf": ("cdf", "Distribution function"),
    "pdf": ("pdf", "Density"),
    "sf": ("sf", "Survival function"),
    "hazard": ("hazard", "Hazard"),
    "reversed_hazard": ("hazard", "Reversed hazard"),
    "quantile": ("quantile", "Quantile function"),
    "mean_deviation": ("deviation", "Mean deviation about the mean"),
    "median_deviation": ("deviation", "Mean deviation about the median"),
    "lorenz": ("inequality", "Lorenz curve"),
    "bonferroni": ("inequality", "Bonferroni curve"),
    "loglik": ("loglik", "Log-likelihood"),
}
TITLES = {name: title for name, (_, title) in _USUAL.items()}


def series(term: Expr, *indices: Expr | tuple[Expr, Value, Value]) -> Expr:
    """A multiple sum with its indices in the printed order. A bare index runs from 0 to infinity."""
    limits = [index if isinstance(index, tuple) else (index, 0, sp.oo) for index in indices]
    return sp.Sum(term, *reversed(limits))


@dataclass(frozen=True)
class About:
    """Writes the claims about one model, each from its label, its topic and its title.

    Each work has a subclass. Labels, those in `uses` too, leave out the work: "eq4.5".
    """

    #: The key of the work, which starts every id.
    work: ClassVar[str]

    model: Subject

    @classmethod
    def full(cls, label: str) -> str:
        return f"{cls.work}:{label}"

    def claim(self, kind: type[S], label: str, topic: str, title: str, *content: Any, **more: Any) -> S:
        """A claim of any kind, with the arguments that the kind takes after the model."""
        more["uses"] = [self.full(earlier) for earlier in more.get("uses", ())]
        return kind(self.full(label), self.model, *content, topic=topic, title=title, **more)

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
        return self.claim(Claim, label, topic, title, true, printed, where, reading=reading, uses=uses)

    def quantity(self, label: str, name: str, printed: Value, *notes: Any, **more: Any) -> Claim:
        """As `formula`, for a usual quantity such as "pdf" or "lorenz", whose true side is the model's."""
        true = getattr(self.model, name)
        return self.formula(label, *_USUAL[name], true() if ismethod(true) else true, printed, *notes, **more)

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
        return self.claim(AnyReading, label, topic, title, parts, reading=reading, uses=uses)

    def all_of(self, label: str, topic: str, title: str, parts: Iterable[Statement], **notes: Any) -> AllOf:
        return self.claim(AllOf, label, topic, title, list(parts), **notes)

    def shape(self, label: str, of: Literal["pdf", "hazard"], *shapes: str, reading: str = "") -> Shape:
        title = f"Shapes of the {'density' if of == 'pdf' else 'hazard'}"
        return self.claim(Shape, label, "shape", title, of, shapes, reading=reading)


def cdf_limits(id: str, model: Model, where: Expr = None) -> AllOf:
    parts = [
        Claim("at 0", model, sp.Limit(model.cdf, x, 0, "+"), 0, where),
        Claim("at infinity", model, sp.Limit(model.cdf, x, sp.oo), 1, where),
    ]
    return AllOf(id, model, parts, topic="limit", title="The cdf runs from 0 to 1")
