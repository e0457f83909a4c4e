"""What was understood of a manuscript: its laws, its claims, and what became of each display."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import sympy as sp

from lawsmith.derivations.claims import Statement, Subject
from lawsmith.derivations.laws.definitions import Baseline, Generator
from lawsmith.derivations.laws.symbols import Expr, Param, x
from lawsmith.derivations.manuscript.blocks import Manuscript, Position

Form = Literal["cdf", "sf", "pdf", "pmf", "hazard"]
Status = Literal["checked", "definition", "skipped"]


@dataclass(frozen=True, eq=False)
class FoundLaw:
    """A law or a family, made in one of three ways.

    By a formula:  `form` and `formula`. A family's formula is in G, and it has no `support`.
    By composing:  the family `outer` over `inner`.
    By fixing:     `inner` with the values `fixed`.
    """

    #: A word that no other law of the manuscript has, for `paper.tex:NAME`.
    name: str
    at: Position
    params: tuple[Param, ...]
    support: tuple[Expr, Expr] | None
    form: Form | None = None
    formula: Expr = None
    outer: FoundLaw | None = None
    inner: FoundLaw | None = None
    fixed: Mapping[Param, Expr] = field(default_factory=dict)
    #: What the text calls it, such as "MOGa-W".
    aliases: tuple[str, ...] = ()
    #: What the text leaves out and we supplied, such as that a parameter is positive.
    assumed: tuple[str, ...] = ()
    #: False for a law that the text does not define, such as a baseline on which a family is tried.
    printed: bool = True

    @property
    def is_family(self) -> bool:
        return self.support is None

    @property
    def is_discrete(self) -> bool:
        return self.form == "pmf" or (self.inner is not None and self.inner.is_discrete)

    @cached_property
    def subject(self) -> Subject:
        """Making it may take seconds. Raises InputError if it is no distribution."""
        if self.inner is None:
            given = {str(self.form): self.formula}
            if self.support is None:
                return Generator(self.name, **given, params=self.params)
            return Baseline(self.name, **given, params=self.params, support=self.support)
        inner = self.inner.subject
        if self.outer is not None:
            assert isinstance(self.outer.subject, Generator)
            return self.outer.subject(inner, self.name)
        values = {symbol.name: value for symbol, value in self.fixed.items()}
        return (
            inner.using(self.name, **values)
            if isinstance(inner, Generator)
            else inner.fix(values, name=self.name)
        )


@dataclass(frozen=True)
class Call:
    """A quantity as a definition file names it: `M.moment(r)`, or `M.cdf` if `arguments` is None."""

    law: FoundLaw
    attribute: str
    arguments: tuple[Expr, ...] | None = None
    #: The name of a scheme, for `M.under(scheme).loglik` and its derivatives.
    scheme: str = ""

    @property
    def value(self) -> Expr:
        owner: Any = self.law.subject
        found = getattr(owner.under(self.scheme) if self.scheme else owner, self.attribute)
        return found if self.arguments is None else found(*self.arguments)


@dataclass(frozen=True, eq=False)
class PlacedClaim:
    claim: Statement
    #: Where the formula, the link of a chain or the row of a table starts.
    at: Position
    #: None for a step of algebra, whose claim has the model `NO_LAW`.
    law: FoundLaw | None = None
    #: The author's own number, such as "(14)" or "Table 3"; empty if it has none.
    number: str = ""
    #: The author's LaTeX for what is claimed.
    printed: str = ""
    #: The quantities that the claim's sides were made from.
    calls: tuple[Call, ...] = ()
    #: The author's spelling of each symbol that is not spelt as we print it, such as t for x.
    letters: Mapping[Expr, str] = field(default_factory=dict)


@dataclass(frozen=True)
class DisplayRecord:
    at: Position
    end: int
    status: Status
    reason: str = ""
    #: The ids of its claims.
    claims: tuple[str, ...] = ()
    number: str = ""


@dataclass(frozen=True)
class Understood:
    manuscript: Manuscript
    #: Each law stands after those that it is made from.
    laws: tuple[FoundLaw, ...]
    #: The law that the manuscript is about.
    main: FoundLaw | None
    claims: tuple[PlacedClaim, ...]
    displays: tuple[DisplayRecord, ...]


#: Every claim needs a model. This one only says that x is positive.
NO_LAW = FoundLaw("algebra", Position("", 0), (), (sp.S.Zero, sp.oo), "sf", sp.exp(-x), printed=False)
