"""Shorthand for writing down a work's formulas."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from inspect import ismethod
from typing import Any, ClassVar, Literal, TypeVar

import sympy as sp

from lawsmith.derivations.claims import AllOf, AnyReading, Claim, Statement, Subject
from lawsmith.derivations.claims.printed import Cell, Table
from lawsmith.derivations.claims.statements import Shape
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, Param, Value, x

S = TypeVar("S", bound=Statement)

#: The quantities that every work derives, by their names on a model, with the topic and title of a claim.
_USUAL = {
    "cdf": ("cdf", "Distribution function"),
    "pdf": ("pdf", "Density"),
    "sf": ("sf", "Survival function"),
    "hazard": ("hazard", "Hazard"),
    "reversed_hazard": ("hazard", "Reversed hazard"),
    "quantile": ("quantile", "Quantile function"),
    "moment": ("moment", "Raw moments"),
    "incomplete_moment": ("incomplete_moment", "Incomplete moments"),
    "mgf": ("mgf", "Moment generating function"),
    "characteristic": ("mgf", "Characteristic function"),
    "mean_deviation": ("deviation", "Mean deviation about the mean"),
    "median_deviation": ("deviation", "Mean deviation about the median"),
    "lorenz": ("inequality", "Lorenz curve"),
    "bonferroni": ("inequality", "Bonferroni curve"),
    "mean_residual_life": ("residual_life", "Mean residual life"),
    "renyi": ("entropy", "Renyi entropy"),
    "reliability": ("reliability", "Stress-strength reliability"),
    "order_pdf": ("order_statistic", "Density of an order statistic"),
    "order_moment": ("order_statistic", "Moments of an order statistic"),
    "loglik": ("loglik", "Log-likelihood"),
}
TOPICS = {name: topic for name, (topic, _) in _USUAL.items()}
TITLES = {name: title for name, (_, title) in _USUAL.items()}

#: No figure survives in the scans. This range is usual for such plots, and a scale parameter moves the rest.
PLOTTED = (x > sp.Rational(1, 20)) & (x < 2)
ON_THE_PLOT = "A remark on plots, whose axes the scan has lost. Slopes are judged for $0.05 < x < 2$."
_SHAPE_READINGS = {"nearly symmetric": "Symmetric is read as nearly so."}
#: The name of the one reading that a claim's `repair` does not apply to.
AS_PRINTED = "as printed"


def indices(letters: str) -> list[Expr]:
    """Indices of summation, one for each letter."""
    return [sp.Symbol(letter, integer=True, nonnegative=True) for letter in letters]


def usual_arguments(order: Expr, argument: Expr, rank: Expr, size: Expr) -> dict[str, list[Expr]]:
    """From a work's letters for a moment, a generating function and an order statistic."""
    return {
        "moment": [order],
        "incomplete_moment": [order],
        "mgf": [argument],
        "characteristic": [argument],
        "order_pdf": [rank, size],
        "order_moment": [order, rank, size],
    }


def factorials(*numbers: Expr) -> Expr:
    return sp.Mul(*map(sp.factorial, numbers))


def gammas(*arguments: Expr) -> Expr:
    return sp.Mul(*map(sp.gamma, arguments))


def series(term: Expr, *over: Expr | tuple[Expr, Value, Value]) -> Expr:
    """A multiple sum with its indices in the printed order. A bare index runs from 0 to infinity."""
    limits = [index if isinstance(index, tuple) else (index, 0, sp.oo) for index in over]
    return sp.Sum(term, *reversed(limits))


def plot_reading(shapes: Iterable[str], more: str = "") -> str:
    return " ".join(filter(None, [ON_THE_PLOT, *map(_SHAPE_READINGS.get, shapes), more]))


def readings(
    model: Subject,
    true: Value,
    forms: Mapping[str, Expr],
    where: Expr = None,
    repair: str = "",
    topic: str = "",
) -> list[Claim]:
    """A claim for each of the named `forms`. All but the one `AS_PRINTED` are marked with the `repair`."""
    return [
        Claim(name, model, true, form, where, topic=topic, repair="" if name == AS_PRINTED else repair)
        for name, form in forms.items()
    ]


@dataclass(frozen=True)
class About:
    """Writes the claims about one model, each from its label, its topic and its title.

    Each work has a subclass. Labels, those in `uses` too, leave out the work: "eq4.5".
    """

    #: The key of the work, which starts every id.
    work: ClassVar[str]
    #: Its titles for the usual quantities, and its letters for the arguments of those that have any.
    titles: ClassVar = TITLES
    arguments: ClassVar[Mapping[str, Sequence[Expr]]] = {}

    #: A model, or a generator where the claims hold for every baseline.
    model: Any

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
        printed: Value | Mapping[str, Expr],
        where: Expr = None,
        reading: str = "",
        uses: Sequence[str] = (),
        repair: str = "",
    ) -> Statement:
        """That `printed` equals `true`. A mapping holds several readings, each under a short name."""
        if not isinstance(printed, Mapping):
            notes = {"reading": reading, "uses": uses, "repair": repair}
            return self.claim(Claim, label, topic, title, true, printed, where, **notes)
        parts = readings(self.model, true, printed, where, repair, topic)
        return self.claim(AnyReading, label, topic, title, parts, reading=reading, uses=uses)

    def true(self, name: str) -> Expr:
        """A usual quantity of the model, such as "pdf" or "moment", in the work's letters."""
        found = getattr(self.model, name)
        return found(*self.arguments.get(name, ())) if ismethod(found) else found

    def quantity(self, label: str, name: str, printed: Value, *notes: Any, **more: Any) -> Statement:
        """As `formula`, for a usual quantity."""
        return self.formula(label, TOPICS[name], self.titles[name], self.true(name), printed, *notes, **more)

    def score(self, label: str, symbol: Param, printed: Value, **notes: Any) -> Statement:
        return self.formula(
            label, "score", f"Score for ${symbol}$", self.model.score(symbol), printed, **notes
        )

    def table(self, label: str, title: str, cells: Sequence[Cell], **notes: Any) -> Table:
        return self.claim(Table, label, "table", title, cells, **notes)

    def all_of(self, label: str, topic: str, title: str, parts: Iterable[Statement], **notes: Any) -> AllOf:
        return self.claim(AllOf, label, topic, title, list(parts), **notes)

    def plotted(self, label: str, of: Literal["pdf", "hazard"], *shapes: str, reading: str = "") -> Shape:
        """That plots of the curve show each of `shapes`."""
        title = f"Shapes of the {'density' if of == 'pdf' else 'hazard'}"
        reading = plot_reading(shapes, reading)
        return self.claim(Shape, label, "shape", title, of, shapes, where=PLOTTED, reading=reading)


def cdf_limits(id: str, model: Model, where: Expr = None) -> AllOf:
    parts = [
        Claim("at 0", model, sp.Limit(model.cdf, x, 0, "+"), 0, where),
        Claim("at infinity", model, sp.Limit(model.cdf, x, sp.oo), 1, where),
    ]
    return AllOf(id, model, parts, topic="limit", title="The cdf runs from 0 to 1")
