"""Models: a baseline under a stack of generators, and the functions that follow from it."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping, Sequence
from functools import cached_property, reduce
from typing import Any

import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.derivations.laws import reparametrisations
from lawsmith.derivations.laws.antiderivatives import PATIENT, antiderivative, cancelled, tidied, whole_area
from lawsmith.derivations.laws.calculus import differentiate, joined_powers
from lawsmith.derivations.laws.domains import distinct, with_bounds_moved, with_parameters
from lawsmith.derivations.laws.lattice_sums import whole_sum
from lawsmith.derivations.laws.limits import at_values, reads_as_limit
from lawsmith.derivations.laws.parts import Root, Step, remaining
from lawsmith.derivations.laws.quantities import Quantities
from lawsmith.derivations.laws.roots.counts import MixedPoisson, ZeroInflated
from lawsmith.derivations.laws.roots.mixtures import Mixture
from lawsmith.derivations.laws.roots.transforms import Transformed, transformed
from lawsmith.derivations.laws.roots.truncations import truncated
from lawsmith.derivations.laws.roots.weightings import weighted
from lawsmith.derivations.laws.schemes import SCHEMES, SchemeLikelihood, over_sample
from lawsmith.derivations.laws.supports import in_stretches, step_at_x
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

        whole = rf"x \in \{{{latex(self.support[0])}, \ldots, {latex(self.support[1])}\}}"
        domains = [whole if self.is_discrete else domain(self.support[0], "x", self.support[1])]
        domains += [domain(p.bounds[0], p.tex, p.bounds[1]) for p in self.params]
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

    @property
    def is_discrete(self) -> bool:
        """Whether it is a law on the whole numbers. Its formulas then hold at whole x."""
        return self.root.discrete

    @property
    def is_defective(self) -> bool:
        """Whether some units may never fail."""
        return self.root.defective or any(step.defective for step in self.stack)

    @cached_property
    def mass(self) -> Expr:
        found = self.root.mass
        for step in self.stack if self.is_defective else ():
            if step.defective or found != 1:
                found = at_values(step.cdf, {G: found})
        return found

    @cached_property
    def key(self) -> str:
        """A digest of everything that defines this model."""
        root = self.root
        parts = [root.cdf, root.sf, root.density, *root.support, *self.params, *(s.cdf for s in self.stack)]
        text = "\n".join([self.name, *map(sp.srepr, parts), *["discrete"] * self.is_discrete])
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
        """The chain rule over the stack, with no rewrite, since true values are made from it.

        For a discrete law it is the mass.
        """
        root = self.root
        if self.is_discrete:
            return step_at_x(self.cdf, self.sf, self.support) if self.stack else root.density
        baseline = differentiate(root.cdf, x) if root.density is None else root.density
        return self._chained(baseline, [differentiate(step.cdf, G) for step in self.stack])

    @property
    def pmf(self) -> Expr:
        if not self.is_discrete:
            raise NotDiscrete(f"{self.name} is continuous, so it has a pdf and no pmf")
        return self.pdf

    @cached_property
    def factored_pdf(self) -> Expr:
        """The density as a product of powers, for printing and expanding. It is never a claim's true side."""
        if self.is_discrete:
            return self.pdf
        return self._chained(self.root.pdf, [step.slope for step in self.stack])

    def _chained(self, baseline: Expr, slopes: Sequence[Expr]) -> Expr:
        factors = (slope.xreplace({G: level}) for slope, level in zip(slopes, self.levels, strict=False))
        return joined_powers(sp.Mul(baseline, *factors))

    @cached_property
    def hazard(self) -> Expr:
        return joined_powers(self.pdf / self.at_least)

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
        found = self.root.quantile.xreplace({u: level})
        return sp.Piecewise((found, u < self.mass), (sp.oo, True)) if self.is_defective else found

    @cached_property
    def logpdf(self) -> Expr:
        return self.logarithm(self.pdf)

    @property
    def loglik(self) -> Expr:
        return over_sample(self.logpdf)

    @property
    def censored_loglik(self) -> Expr:
        """The log-likelihood of a right-censored sample."""
        return total(event * self.logpdf) - total((1 - event) * self.cumulative_hazard)

    def under(self, scheme: str) -> SchemeLikelihood:
        """The likelihood under a scheme of censoring or truncation: `M.under("type2").score(a)`."""
        if not (isinstance(scheme, str) and scheme in SCHEMES):
            raise InputError(f"there is no scheme {scheme!r}; the schemes are {', '.join(SCHEMES)}")
        if self.is_discrete:
            raise InputError(f"{self.name} is discrete, and the schemes take no account of ties")
        tail = self.sf if SCHEMES[scheme].is_censoring else self.cdf
        return SchemeLikelihood(SCHEMES[scheme], self.logpdf, self.logarithm(tail), self.__getitem__)

    def moment(self, r: Value) -> Expr:
        order = exact(r, "the order")
        if isinstance(self.root, MixedPoisson) and not self.stack and order.is_Integer and order > 0:
            # The sum over the counts may need thousands of terms, each of them an integral.
            return self.root.moment(order, self.root.parts[0].moment)
        return super().moment(r)

    def score(self, symbol: str | Expr) -> Expr:
        return over_sample(self._slope(self[symbol]))

    def hessian(self, first: str | Expr, second: str | Expr) -> Expr:
        return over_sample(self._slope(self[first], self[second]))

    @cached_property
    def first_value_is_special(self) -> bool:
        """Whether the derivatives of a mass formula read 0 log 0 at the first value, as those of x**a do."""
        if not (self.is_discrete and self.support[0].is_finite):
            return False
        bases = (node.base for node in self.pdf.atoms(sp.Pow) if not node.exp.is_Integer and node.base.has(x))
        inner = (node.args[1] for node in self.pdf.atoms(sp.lowergamma, sp.uppergamma) if node.args[1].has(x))
        return not self.pdf.is_Piecewise and any(
            z.xreplace({x: self.support[0]}) == 0 for z in (*bases, *inner)
        )

    def _slope(self, *symbols: Expr) -> Expr:
        """A derivative of the log density in parameters."""
        found = reduce(differentiate, symbols, self.logpdf)
        if not self.first_value_is_special:
            return found
        low = self.support[0]
        first = reduce(differentiate, symbols, self.logarithm(self.cdf.xreplace({x: low})))
        return sp.Piecewise((first, x <= low), (found, True))

    def information(self, first: str | Expr, second: str | Expr | None = None) -> Expr:
        """An entry of Fisher's expected information, for one observation: the mean of a product of scores."""
        symbols = self[first], self[first if second is None else second]
        found = self.expectation(sp.Mul(*map(self._slope, symbols)))
        if not self.is_defective:
            return found
        cured = sp.Mul(*(differentiate(self.mass, symbol) for symbol in symbols)) / self.cure_fraction
        return sp.Piecewise((found + cured, self.mass < 1), (found, True))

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
        values = with_bounds_moved(self.params, values)
        root = self.root.substituted(values)
        stack = [step for step in (s.substituted(values) for s in self.stack) if step.cdf != G]
        present = root.cdf.free_symbols.union(*(part.free_symbols for part in root.support))
        present = present.union(*(step.cdf.free_symbols for step in stack))
        present = present.union(*(p.bounded_by for p in present if isinstance(p, Param)))
        params = [p for p in remaining(self.params, values) if p in present]
        return Model(name or self.name, root, stack, params, reference=self.reference)

    def transform(self, h: Value, *, name: str | None = None) -> Model:
        """The law of h(X), for a rising or falling expression in x. New symbols in it become parameters."""
        formula, inner = self._beside(h, "the transform")
        return from_root(transformed(name or f"transformed_{self.name}", inner, formula))

    def weighted(self, w: Value, *, name: str | None = None) -> Model:
        """The law whose density is proportional to w(x) f(x): `M.weighted(x)` is length-biased."""
        formula, inner = self._beside(w, "the weight")
        return from_root(weighted(name or f"weighted_{self.name}", inner, formula))

    def truncate(
        self, low: Value | None = None, high: Value | None = None, *, name: str | None = None
    ) -> Model:
        """The law of X given low < X <= high."""
        first, inner = self._beside(-sp.oo if low is None else low, "the lower truncation point")
        last, inner = inner._beside(sp.oo if high is None else high, "the upper truncation point")
        return from_root(truncated(name or f"truncated_{self.name}", inner, first, last))

    def _beside(self, value: Value, what: str) -> tuple[Expr, Model]:
        """The expression, and the model with a suffix on any name that another parameter has there."""
        formula, new = with_parameters(value, what, self.params)
        renamed = distinct(self.params, new)
        return formula, self.substituted(renamed) if renamed else self

    def by_quantile(
        self, old: str | Param, new: str | Param, tau: Value = 0.5, *, name: str | None = None
    ) -> Model:
        """The model with its tau-quantile as the parameter `new`, in the place of `old`."""
        label = name or f"{self.name}_by_quantile"
        return self.substituted(reparametrisations.by_quantile(label, self, self[old], new, tau), label)

    def by_mean(self, old: str | Param, new: str | Param, *, name: str | None = None) -> Model:
        """The model with its mean as the parameter `new`, in the place of `old`."""
        label = name or f"{self.name}_by_mean"
        mean = closed_expectation(self, x)
        return self.substituted(reparametrisations.by_mean(label, self, self[old], new, mean), label)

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


class NotDiscrete(InputError, AttributeError):
    """A continuous law was asked for its mass function."""


def from_root(root: Root[Model]) -> Model:
    return Model(root.name, root, (), root.params)


def by_sign(model: Model) -> list[tuple[Expr, Model, dict[Expr, Expr]]]:
    """If its form depends on a parameter's sign: each sign, the model then, and the way back."""
    forms = sp.Tuple(*model.support, model.cdf).atoms(sp.Piecewise)
    tests = {when for form in forms for _, when in form.args if when.is_Relational and when.rhs == 0}
    symbols = {when.lhs for when in tests if when.lhs in model.params}
    symbols |= {symbol for symbol in model.params if reads_as_limit(model.cdf, symbol)}
    if len(symbols) != 1 or not (symbol := symbols.pop()).lower < 0 < symbol.upper:
        return []
    halves = symbol.between(sp.S.Zero, symbol.bounds[1]), symbol.between(symbol.bounds[0], sp.S.Zero)
    return [
        (when, model.substituted({symbol: half}), {half: symbol})
        for when, half in zip((symbol > 0, symbol < 0), halves, strict=True)
    ]


def closed_expectation(model: Model, of: Expr, seconds: float = PATIENT) -> Expr:
    """The mean of an expression in x, from the model's parts where it has any; else an integral or a sum."""
    root = model.root
    if isinstance(root, Transformed) and not model.stack:
        return closed_expectation(root.parts[0], of.xreplace({x: root.forward}), seconds)
    if isinstance(root, Mixture) and not model.stack:
        means = (closed_expectation(part, of, seconds) for part in root.parts)
        return sp.Add(*(weight * mean for weight, mean in zip(root.weights, means, strict=True)))
    if isinstance(root, ZeroInflated) and not model.stack:
        rest = closed_expectation(root.parts[0], of, seconds)
        return root.share * of.xreplace({x: sp.S.Zero}) + (1 - root.share) * rest
    base, order = of.as_base_exp()
    if isinstance(root, MixedPoisson) and not model.stack and base == x and order.is_Integer and order > 0:
        return tidied(root.moment(order, lambda k: closed_expectation(root.parts[0], x**k, seconds)))
    if model.is_discrete:
        return whole_sum(of * model.pdf, model.support)
    if stretches := in_stretches(model.cdf, model.support):
        areas = (antiderivative(of * differentiate(piece, x), *ends, seconds) for piece, ends in stretches)
        return sp.expand(sp.Add(*areas))
    return whole_area(cancelled(of * model.factored_pdf), model.support, seconds)


def require_name(name: object) -> str:
    if not (isinstance(name, str) and name.strip() and name.isprintable()):
        raise InputError(f"a name must be one line of text, not {name!r}")
    return name
