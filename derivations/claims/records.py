"""Equalities, proofs, and claims that are made of other claims."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from lawsmith.common.errors import InputError
from lawsmith.derivations.claims.decimals import Rounded, rounded_float
from lawsmith.derivations.laws.definitions import Generator
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import RESERVED, Expr, Param, SchemeSymbol, Value, by_name, exact

Subject = Model | Generator


@dataclass(frozen=True, eq=False)
class Statement:
    """What every kind of claim has."""

    id: str
    model: Subject
    _: KW_ONLY
    #: Groups claims in summaries, such as "moment" or "score".
    topic: str = ""
    #: What is claimed, in a few words.
    title: str = ""
    #: How damaged or ambiguous print was read. Reports show it beside the verdict.
    reading: str = ""
    #: The ids of earlier claims whose formulas this one reuses.
    uses: Sequence[str] = ()
    #: What the transcription changed in print that is wrong or has no meaning as it stands. If the claim then
    #: holds, reports count it apart from those that hold as printed.
    repair: str = ""
    #: Why the reading is uncertain, if it is. Such a claim may hold, but a failure is only `undecided`.
    doubt: str = ""

    def __post_init__(self) -> None:
        if not (isinstance(self.id, str) and self.id.strip()):
            raise InputError(f"the id of a claim must be text, such as 'eq4', not {self.id!r}")
        if not isinstance(self.model, Model | Generator):
            raise InputError(f"claim {self.id}: its second argument must be a model, not {self.model!r}")
        self._set("uses", (self.uses,) if isinstance(self.uses, str) else tuple(self.uses))

    def _set(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)

    def _formula(self, value: Value, what: str) -> Expr:
        """An expression in the model's own symbols. A string is kept, to be read as LaTeX."""
        if isinstance(value, str):
            return value
        expr = exact(value, f"{what} of claim {self.id}")
        expr = expr.xreplace(by_name(expr, self.model.params))
        taken = {symbol.name for symbol in self.model.params}
        # A covariate or an order may well be called "removed" or "failures".
        shared = (s for s in RESERVED if s.name not in taken and not isinstance(s, SchemeSymbol))
        plain = by_name(expr, shared)
        return expr.xreplace({old: new for old, new in plain.items() if not isinstance(old, Param)})

    def _condition(self, where: Value | None, *sides: Value) -> Expr:
        """`where`, joined with the domain of any parameter that the sides declare more narrowly."""
        stated = sp.true if where is None else where
        if not isinstance(stated, Boolean | bool) or isinstance(stated, sp.Symbol):
            raise InputError(f"where= of claim {self.id} must be a condition such as a > 1, not {where!r}")
        if stated is False:
            raise InputError(f"where= of claim {self.id} is False; write sp.Eq(a, 1), not a == 1")
        narrower = []
        for side in sides:
            for old, new in by_name(side, self.model.params).items() if isinstance(side, sp.Basic) else ():
                if isinstance(old, Param):
                    narrower += [new > old.lower] if old.lower > new.lower else []
                    narrower += [new < old.upper] if old.upper < new.upper else []
                    narrower += [sp.Eq(new, sp.floor(new))] if old.integer and not new.integer else []
        return sp.And(self._formula(stated, "where="), *narrower)


def _decimals(known: Sequence[Rounded], sides: Sequence[Value]) -> tuple[Rounded, ...]:
    """The floats among the sides, and those of the `known` numerals that are still a side."""
    kept = [
        decimal
        for decimal in known
        if any(side == decimal.value for side in sides if not isinstance(side, str))
    ]
    return tuple(dict.fromkeys([*kept, *filter(None, map(rounded_float, sides))]))


@dataclass(frozen=True, eq=False)
class Claim(Statement):
    """`lhs` equals `rhs` wherever the parameters' domains and `where` allow.

    Put the true quantity on the left and the printed formula on the right. A limit is a claim whose
    left side is a `sympy.Limit`; a sub-model is one whose left side has values substituted.
    """

    lhs: Expr
    rhs: Expr
    where: Expr = None
    #: The sides that were given as one decimal numeral. It is filled in from the sides.
    decimals: Sequence[Rounded] = field(default=(), kw_only=True, repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set("where", self._condition(self.where, self.lhs, self.rhs))
        self._set("decimals", _decimals(self.decimals, [self.lhs, self.rhs]))
        for side, what in (("lhs", "the left side"), ("rhs", "the right side")):
            value = self._formula(getattr(self, side), what)
            if not isinstance(value, str | sp.Expr):
                raise InputError(f"{what} of claim {self.id} must be an expression, not {value}")
            self._set(side, value)


@dataclass(frozen=True, eq=False)
class Proof(Statement):
    """A derivation: a chain of expressions, from the true quantity on, each equal to the one before."""

    steps: Sequence[Expr]
    where: Expr = None
    #: The steps that were given as one decimal numeral. It is filled in from the steps.
    decimals: Sequence[Rounded] = field(default=(), kw_only=True, repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.steps, list | tuple) or len(self.steps) < 2:
            raise InputError(f"the proof {self.id} needs a list of at least two expressions")
        self._set("where", self._condition(self.where, *self.steps))
        self._set("decimals", _decimals(self.decimals, self.steps))
        self._set("steps", tuple(self._formula(step, "a step") for step in self.steps))


@dataclass(frozen=True, eq=False)
class Compound(Statement):
    """A claim that is made of other claims."""

    parts: Sequence[Statement] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set("parts", tuple(self.parts))
        if not self.parts or not all(isinstance(part, Statement) for part in self.parts):
            raise InputError(f"claim {self.id} needs a list of claims as its parts")


class AllOf(Compound):
    """Every part holds. The parts' ids are labels."""


class Family(AllOf):
    """One formula at several members of a family. Agreement at each confirms it, and never proves it."""


class AnyReading(Compound):
    """The print can be read in several ways, and the author is right if one of them holds."""


@dataclass(frozen=True, eq=False)
class Unspecified(Statement):
    """A statement that cannot be checked, because the work leaves out what `missing` names."""

    missing: str


def for_each(id: str, members: Iterable[Any], build: Callable[[Any], Statement], **notes: Any) -> Family:
    """A claim about a whole family, tried on each of several unlike members."""
    parts = [build(member) for member in members]
    if not parts:
        raise InputError(f"claim {id} needs at least one member of the family")
    return Family(id, notes.pop("model", parts[0].model), parts, **notes)
