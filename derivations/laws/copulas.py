"""Several lifetimes joined by Clayton's copula, as in Nasiru (2018), (7.38) and (7.39)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.derivations.laws.domains import distinct
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, Param, Value, exact, param, x


@dataclass(frozen=True)
class Clayton:
    """A joint law. Its `cdf` and `pdf` are expressions in `variables`, one for each of its `margins`."""

    margins: tuple[Model, ...]
    theta: Expr
    variables: tuple[Param, ...]

    @property
    def params(self) -> tuple[Param, ...]:
        own = sorted(self.theta.free_symbols, key=str)
        return tuple(dict.fromkeys([*own, *(p for margin in self.margins for p in margin.params)]))

    @property
    def cdfs(self) -> tuple[Expr, ...]:
        """Each margin's cdf at its own variable."""
        return tuple(m.cdf.xreplace({x: at}) for m, at in zip(self.margins, self.variables, strict=True))

    @property
    def pdfs(self) -> tuple[Expr, ...]:
        return tuple(m.pdf.xreplace({x: at}) for m, at in zip(self.margins, self.variables, strict=True))

    @property
    def _pooled(self) -> Expr:
        return sp.Add(*(cdf**-self.theta for cdf in self.cdfs)) - len(self.margins) + 1

    @property
    def cdf(self) -> Expr:
        return self._pooled ** (-1 / self.theta)

    @property
    def pdf(self) -> Expr:
        size, theta = len(self.margins), self.theta
        slopes = (pdf * cdf ** (-theta - 1) for pdf, cdf in zip(self.pdfs, self.cdfs, strict=True))
        return sp.Mul(*(1 + k * theta for k in range(size)), *slopes, self._pooled ** (-1 / theta - size))

    @property
    def kendall_tau(self) -> Expr:
        """Of any two margins."""
        return self.theta / (self.theta + 2)

    @property
    def inside(self) -> Expr:
        """That each variable lies in its margin's support: the `where` of a claim, if a support can move."""
        ends = ((at, *margin.support) for margin, at in zip(self.margins, self.variables, strict=True))
        return sp.And(*(sp.And(at > low, at < high) for at, low, high in ends))


def clayton(margins: Sequence[Model], theta: Value) -> Clayton:
    """The models joined by Clayton's copula with dependence `theta` > 0, in variables x_1, x_2, ...

    Each margin keeps its own parameters: a clash of names is resolved by a suffix.
    """
    if not isinstance(margins, list | tuple) or len(margins) < 2:
        raise InputError("a copula needs a list of at least two models")
    dependence = exact(theta, "the dependence of a copula")
    if not dependence.is_positive or not all(isinstance(s, Param) for s in dependence.free_symbols):
        raise InputError(
            f"the dependence of Clayton's copula must be positive, as param() is; {theta} is not"
        )
    for margin in margins:
        if not isinstance(margin, Model):
            raise InputError(f"a margin of a copula must be a model, not {margin!r}")
    variables = tuple(_variable(f"x_{i}", margin) for i, margin in enumerate(margins, start=1))
    if clash := {s.name for s in dependence.free_symbols} & {s.name for s in variables}:
        raise InputError(f"{clash.pop()} names a variable of the copula, so it cannot be its dependence")
    taken, own = [*dependence.free_symbols, *variables], []
    for margin in margins:
        renamed = distinct(margin.params, taken)
        own.append(margin.substituted(renamed) if renamed else margin)
        taken += own[-1].params
    return Clayton(tuple(own), dependence, variables)


def _variable(name: str, margin: Model) -> Param:
    low, high = margin.support
    least = low if low.is_number else 0 if low.is_nonnegative else -sp.oo
    return param(name, least, high if high.is_number else sp.oo)
