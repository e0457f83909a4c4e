"""Models: a baseline under a stack of generators, and the functions that follow from it."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.derivations.laws.calculus import differentiate, joined_powers
from lawsmith.derivations.laws.parts import Root, Step, remaining
from lawsmith.derivations.laws.quantities import Quantities
from lawsmith.derivations.laws.symbols import Expr, G, Param, Value, event, exact, names_of, total, u, x
from lawsmith.derivations.printing.display import latex


class Model(Quantities):
    """A distribution. Make one with `Baseline`, or by calling a `Generator` on another model."""

    def __init__(
        self,
        name: str,
        root: Root[Model],
        stack: Sequence[Step],
        params: Sequence[Param],
        *,
        reference: str = "",
        submodels: Mapping[str, Mapping[str, Value]] | None = None,
    ) -> None:
        self.name = require_name(name)
        self.root = root
        #: The generators, innermost first.
        self.stack = tuple(stack)
        self.params = tuple(params)
        self.reference = reference
        #: Named special cases, each with the parameter values that give it.
        self.submodels = {label: dict(values) for label, values in (submodels or {}).items()}

    def __repr__(self) -> str:
        return f"{self.name}({', '.join(p.name for p in self.params)})"

    def _repr_latex_(self) -> str:
        def domain(low: Expr, tex: str, high: Expr) -> str:
            return rf"{tex} \in \left({latex(low)}, {latex(high)}\right)"

        domains = [domain(self.support[0], "x", self.support[1])]
        domains += [domain(p.lower, p.tex, p.upper) for p in self.params]
        listed = r", \quad ".join(domains)
        return rf"$\displaystyle\begin{{aligned}} & F(x) = {latex(self.cdf)} \\ & {listed} \end{{aligned}}$"

    def __getitem__(self, name: str | Expr) -> Param:
        """The parameter with this name."""
        for symbol in self.params:
            if symbol.name == str(name):
                return symbol
        known = ", ".join(p.name for p in self.params) or "none"
        raise InputError(f"{self.name} has no parameter {name}; it has {known}")

    @property
    def support(self) -> tuple[Expr, Expr]:
        return self.root.support

    @cached_property
    def key(self) -> str:
        """A digest of everything that defines this model."""
        root = self.root
        parts = [root.cdf, root.sf, root.density, *root.support, *self.params, *(s.cdf for s in self.stack)]
        text = "\n".join([self.name, *map(sp.srepr, parts)])
        return hashlib.sha256(text.encode()).hexdigest()

    @cached_property
    def levels(self) -> tuple[Expr, ...]:
        """The cdf of the baseline, and the cdf after each step."""
        found = [self.root.cdf]
        for step in self.stack:
            found.append(step.cdf.xreplace({G: found[-1]}))
        return tuple(found)

    @property
    def cdf(self) -> Expr:
        return self.levels[-1]

    @cached_property
    def sf(self) -> Expr:
        return self.stack[-1].sf.xreplace({G: self.levels[-2]}) if self.stack else self.root.sf

    @cached_property
    def pdf(self) -> Expr:
        """The chain rule over the stack, with no rewrite, since true values are made from it."""
        root = self.root
        baseline = differentiate(root.cdf, x) if root.density is None else root.density
        return self._chained(baseline, [differentiate(step.cdf, G) for step in self.stack])

    @cached_property
    def factored_pdf(self) -> Expr:
        """The density as a product of powers, for printing and expanding. It is never a claim's true side."""
        return self._chained(self.root.pdf, [step.slope for step in self.stack])

    def _chained(self, baseline: Expr, slopes: Sequence[Expr]) -> Expr:
        factors = (slope.xreplace({G: level}) for slope, level in zip(slopes, self.levels, strict=False))
        return joined_powers(sp.Mul(baseline, *factors))

    @cached_property
    def hazard(self) -> Expr:
        return joined_powers(self.pdf / self.sf)

    @cached_property
    def reversed_hazard(self) -> Expr:
        return joined_powers(self.pdf / self.cdf)

    @cached_property
    def cumulative_hazard(self) -> Expr:
        return -self.logarithm(self.sf)

    @cached_property
    def quantile(self) -> Expr:
        """The inverse of the cdf, in u. A step with no closed inverse stays implicit."""
        level = u
        for step in reversed(self.stack):
            level = step.inverse.xreplace({u: level})
        return self.root.quantile.xreplace({u: level})

    @cached_property
    def logpdf(self) -> Expr:
        return self.logarithm(self.pdf)

    @property
    def loglik(self) -> Expr:
        return _over_sample(self.logpdf)

    @property
    def censored_loglik(self) -> Expr:
        """The log-likelihood of a right-censored sample."""
        return total(event * self.logpdf) - total((1 - event) * self.cumulative_hazard)

    def score(self, symbol: str | Expr) -> Expr:
        return _over_sample(differentiate(self.logpdf, self[symbol]))

    def hessian(self, first: str | Expr, second: str | Expr) -> Expr:
        return _over_sample(differentiate(differentiate(self.logpdf, self[first]), self[second]))

    def logarithm(self, product: Expr) -> Expr:
        """The logarithm of a positive product, as a sum. Factors that may be negative stay together."""
        terms, unsigned = [], []
        for factor in sp.Mul.make_args(product):
            base, power = factor.as_base_exp()
            if isinstance(factor, sp.exp):
                terms.append(power)
            elif base.is_positive or not power.is_integer or (base == x and self.support[0].is_nonnegative):
                terms.append(power * (self.logarithm(base) if base != factor else sp.log(base)))
            else:
                unsigned.append(factor)
        return sp.Add(*terms, sp.log(sp.Mul(*unsigned)))

    def fix(
        self, values: Mapping[Any, Value] | None = None, /, *, name: str | None = None, **more: Value
    ) -> Model:
        """The sub-model in which some parameters take the given values: `M.fix(a=1, name="sub")`.

        A value may lie on the edge of the domain, which gives the limit, or be an expression in parameters.
        """
        given = {
            self[key]: exact(value, f"the value of {key}")
            for key, value in {**(values or {}), **more}.items()
        }
        for symbol, value in given.items():
            if stray := {s for s in value.free_symbols if not isinstance(s, Param)}:
                raise InputError(f"the value of {symbol} holds {names_of(stray)}, which is no parameter")
            if value.is_number and not (value.is_comparable and symbol.lower <= value <= symbol.upper):
                raise InputError(
                    f"{symbol} = {value} lies outside its domain ({symbol.lower}, {symbol.upper})"
                )
        label = name or f"{self.name}_{'_'.join(s.name for s in given)}_fixed"
        fixed = self.substituted(given, label)
        if not fixed.cdf.has(x) or fixed.cdf.has(sp.nan, sp.zoo):
            restriction = ", ".join(f"{symbol} = {value}" for symbol, value in given.items())
            raise InputError(f"{self.name} is no distribution at {restriction}: its cdf becomes {fixed.cdf}")
        return fixed

    def substituted(self, values: Mapping[Expr, Expr], name: str | None = None) -> Model:
        """The model with `values` put in, less the steps and parameters that then drop out."""
        root = self.root.substituted(values)
        stack = [step for step in (s.substituted(values) for s in self.stack) if step.cdf != G]
        present = root.cdf.free_symbols.union(*(part.free_symbols for part in root.support))
        present = present.union(*(step.cdf.free_symbols for step in stack))
        params = [p for p in remaining(self.params, values) if p in present]
        return Model(name or self.name, root, stack, params, reference=self.reference)

    def named(
        self,
        name: str,
        order: Sequence[str | Expr] | None = None,
        *,
        reference: str | None = None,
        submodels: Mapping[str, Mapping[str, Value]] | None = None,
    ) -> Model:
        """The same model under another name, with its parameters in the given order."""
        params = self.params if order is None else [self[symbol] for symbol in order]
        if sorted(map(str, params)) != sorted(map(str, self.params)):
            raise InputError(f"the order for {name} must list each of {names_of(self.params)} once")
        for restriction in (submodels or {}).values():
            for key in restriction:
                self[key]
        reference = self.reference if reference is None else reference
        return Model(name, self.root, self.stack, params, reference=reference, submodels=submodels)

    def submodel(self, label: str) -> Model:
        """One of the named special cases."""
        if label not in self.submodels:
            known = ", ".join(self.submodels) or "none"
            raise InputError(f"{self.name} has no sub-model {label}; it has {known}")
        return self.fix(self.submodels[label], name=label)


def require_name(name: object) -> str:
    if not (isinstance(name, str) and name.strip() and name.isprintable()):
        raise InputError(f"a name must be one line of text, not {name!r}")
    return name


def _over_sample(term: Expr) -> Expr:
    """The sample total, with the terms that are free of x written as multiples of n."""
    constant, varying = term.as_independent(x, as_Add=True)
    return sp.Add(*map(total, sp.Add.make_args(constant))) + total(varying)


def distinct(params: Sequence[Param], taken: Sequence[Param]) -> dict[Expr, Expr]:
    """New names, by a suffix, for those of `params` whose names are taken."""
    clashing = {p.name for p in taken}
    used = clashing | {p.name for p in params}
    renamed: dict[Expr, Expr] = {}
    for symbol in params:
        if symbol.name in clashing:
            name = next(
                f"{symbol.name}_{i}" for i in range(2, len(used) + 3) if f"{symbol.name}_{i}" not in used
            )
            used.add(name)
            renamed[symbol] = symbol.renamed(name)
    return renamed
