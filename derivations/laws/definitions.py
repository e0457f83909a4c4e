"""`Baseline` and `Generator`: where a researcher's expressions become parts of a model."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import overload

import sympy as sp
from sympy.core.function import AppliedUndef

from lawsmith.common.errors import InputError
from lawsmith.derivations.laws.antiderivatives import PATIENT, area_below, tails_of_density
from lawsmith.derivations.laws.calculus import differentiate, joined_powers
from lawsmith.derivations.laws.domains import distinct, with_bounds_moved
from lawsmith.derivations.laws.lattice_sums import telescoped
from lawsmith.derivations.laws.models import Model, require_name
from lawsmith.derivations.laws.parts import Given, Root, Step
from lawsmith.derivations.laws.roots.lattices import by_mass, discretised
from lawsmith.derivations.laws.supports import Support
from lawsmith.derivations.laws.symbols import Expr, G, Param, Value, by_name, exact, g, names_of, x
from lawsmith.derivations.laws.validation import require_distribution


class Baseline(Model):
    """A model given by exactly one of its cdf, survival function, hazard, density and mass, in x.

    With `pmf` it is a law on the whole numbers of `support`, ends included. `defective` allows a cdf that
    ends below 1.
    """

    def __init__(
        self,
        name: str,
        cdf: Value | None = None,
        sf: Value | None = None,
        hazard: Value | None = None,
        pdf: Value | None = None,
        params: Sequence[Param] = (),
        support: Sequence[Value] = (0, sp.oo),
        *,
        pmf: Value | None = None,
        defective: bool = False,
        reference: str = "",
    ) -> None:
        declared = _declared(require_name(name), params)
        ends = _support(name, support, declared)
        forms: dict[Given, Value] = {"cdf": cdf, "sf": sf, "hazard": hazard, "pdf": pdf, "pmf": pmf}
        given, expr = _the_one(name, forms, x, declared, ends)
        root: Root[Model]
        if given == "pmf":
            root = _as_discretised(name, expr, declared, ends) or by_mass(name, expr, declared, ends)
        else:
            root = Root(
                name, given, *_tails(given, expr, ends), declared, ends, expr if given == "pdf" else None
            )
            if given == "hazard":
                root = replace(root, density=joined_powers(expr * root.sf))
            short = require_distribution(
                name, root.cdf, x, declared, ends, given in ("sf", "hazard"), defective
            )
            root = replace(root, defective=short)
        super().__init__(name, root, (), declared, reference=reference)


def _as_discretised(name: str, pmf: Expr, params: tuple[Param, ...], ends: Support) -> Root[Model] | None:
    """A mass S(x) - S(x + 1) is that of floor(X), whose code does not take the difference in a far tail."""
    if not (ends[0].is_Integer and ends[1] == sp.oo) or (later := telescoped(pmf, ends[0])) is None:
        return None
    try:
        part: Model = Baseline(name, sf=later.xreplace({x: x - 1}), params=params, support=ends)
    except InputError:
        return None
    return None if part.is_defective else replace(discretised(name, part), density=pmf)


class Generator:
    """A map from the cdf G of any model to a new cdf. Call it on a model to get a model.

    A claim about a generator holds for every baseline, and is written in G and its density g.
    """

    def __init__(
        self,
        name: str,
        cdf: Value | None = None,
        sf: Value | None = None,
        params: Sequence[Param] = (),
        *,
        defective: bool = False,
        reference: str = "",
    ) -> None:
        self.name = require_name(name)
        self.params = _declared(name, params)
        self.reference = reference
        given, expr = _the_one(name, {"cdf": cdf, "sf": sf}, G, self.params, ())
        below, above = (expr, 1 - expr) if given == "cdf" else (1 - expr, expr)
        unit = sp.S.Zero, sp.S.One
        short = require_distribution(name, below, G, self.params, unit, given == "sf", defective)
        self.step = Step(name, given, below, above, self.params, short)

    @overload
    def __call__(self, model: Model, name: str | None = None) -> Model: ...

    @overload
    def __call__(self, model: Generator, name: str | None = None) -> Generator: ...

    def __call__(self, model: Model | Generator, name: str | None = None) -> Model | Generator:
        if isinstance(model, Generator):
            step = model.step.substituted(distinct(model.params, self.params))
            cdf, label = self.cdf.xreplace({G: step.cdf}), name or f"{self.name}_{model.name}"
            short = self.step.defective or step.defective
            return Generator(label, cdf=cdf, params=[*self.params, *step.params], defective=short)
        if not isinstance(model, Model):
            raise InputError(
                f"the generator {self.name} applies to a model, such as a Baseline, not to {model!r}"
            )
        inner = model.substituted(renamed) if (renamed := distinct(model.params, self.params)) else model
        label = f"{self.name}_{model.name}" if name is None else name
        return Model(label, inner.root, (*inner.stack, self.step), (*self.params, *inner.params))

    def __repr__(self) -> str:
        return f"{self.name}({', '.join(p.name for p in self.params)})"

    def _repr_latex_(self) -> str:
        return f"$F = {sp.latex(self.cdf)}$"

    @property
    def cdf(self) -> Expr:
        return self.step.cdf

    @property
    def sf(self) -> Expr:
        return self.step.sf

    @property
    def pdf(self) -> Expr:
        return joined_powers(g * differentiate(self.cdf, G))

    @property
    def hazard(self) -> Expr:
        return joined_powers(self.pdf / self.sf)

    @property
    def quantile(self) -> Expr:
        """The value of G at the u-quantile."""
        return self.step.inverse

    def using(self, name: str | None = None, **values: Value) -> Generator:
        """This generator with parameters replaced, by other symbols or by numbers: `using(a=c, b=1)`."""
        own = {p.name: p for p in self.params}
        if unknown := values.keys() - own.keys():
            raise InputError(f"{self.name} has no parameter {names_of(unknown)}; it has {names_of(own)}")
        given = {own[key]: exact(value, f"the value of {key}") for key, value in values.items()}
        step = self.step.substituted(with_bounds_moved(self.params, given))
        form = {str(step.given): step.cdf if step.given == "cdf" else step.sf}
        params = [p for p in step.params if step.cdf.has(p)]
        return Generator(
            name or self.name, **form, params=params, defective=step.defective, reference=self.reference
        )


def _tails(given: Given, expr: Expr, support: Support) -> tuple[Expr, Expr]:
    """The cdf and the survival function."""
    if given == "hazard":
        survival = sp.exp(-area_below(expr, support, PATIENT))
        return 1 - survival, survival
    if given == "pdf":
        return tails_of_density(expr, support)
    return (expr, 1 - expr) if given == "cdf" else (1 - expr, expr)


def _declared(name: str, params: Sequence[Param]) -> tuple[Param, ...]:
    if not isinstance(params, list | tuple):
        raise InputError(f"params= of {name} must be a list, such as [a, b], not {params!r}")
    for symbol in params:
        if not isinstance(symbol, Param):
            raise InputError(
                f"{symbol!r} in params= of {name} was not made by param(); write param({str(symbol)!r})"
            )
        if [p.name for p in params].count(symbol.name) > 1:
            raise InputError(f"params= of {name} lists {symbol} twice")
        if stray := symbol.bounded_by - set(params):
            raise InputError(f"a bound of {symbol} holds {names_of(stray)}, which params= of {name} lacks")
    return tuple(params)


def _support(name: str, support: Sequence[Value], params: Sequence[Param]) -> tuple[Expr, Expr]:
    if isinstance(support, sp.Interval):
        support = (support.start, support.end)
    if not (isinstance(support, list | tuple) and len(support) == 2):
        raise InputError(f"support= of {name} must be a pair such as (0, oo), not {support!r}")
    low, high = (sp.piecewise_fold(exact(end, f"an end of the support of {name}")) for end in support)
    if stray := (low.free_symbols | high.free_symbols) - set(params):
        raise InputError(f"the support of {name} holds {names_of(stray)}, which params= does not declare")
    return low, high


def _the_one(
    name: str, forms: dict[Given, Value | None], variable: Expr, params: Sequence[Param], ends: Sequence[Expr]
) -> tuple[Given, Expr]:
    """The one form that was given, checked for what it may and must hold."""
    given = [kind for kind, form in forms.items() if form is not None]
    if len(given) != 1:
        raise InputError(
            f"{name} needs exactly one of {', '.join(f'{kind}=' for kind in forms)}; it has {len(given)}"
        )
    what = f"the {given[0]} of {name}"
    expr = exact(forms[given[0]], what)
    if not isinstance(expr, sp.Expr):
        raise InputError(f"{what} must be an expression in {variable}, not {expr}")
    plain = {old: new for old, new in by_name(expr, [variable]).items() if not isinstance(old, Param)}
    expr = expr.xreplace(plain)
    if stray := expr.free_symbols - {variable, *params}:
        raise InputError(
            f"{what} holds the undeclared symbol {names_of(stray)}; it may hold {variable} and params="
        )
    if unknown := expr.atoms(AppliedUndef):
        raise InputError(f"{what} holds the undefined function {names_of(call.func for call in unknown)}")
    if unused := [p for p in params if not expr.has(p) and not any(end.has(p) for end in ends)]:
        raise InputError(f"{what} does not hold {names_of(unused)}, which params= declares")
    if given[0] in ("cdf", "sf") and not expr.has(variable):
        raise InputError(f"{name} is no distribution: {what} does not depend on {variable}")
    return given[0], expr
