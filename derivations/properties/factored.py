"""A model's quantities with the density as a product of powers, which is the form that a chapter prints."""

from __future__ import annotations

from lawsmith.derivations.laws.calculus import joined_powers
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.quantities import Quantities
from lawsmith.derivations.laws.symbols import Expr


class PrintedLaw(Quantities):
    """Never a formula's true side, since it rests on a rewrite of the density."""

    def __init__(self, model: Model) -> None:
        self._model = model

    @property
    def support(self) -> tuple[Expr, Expr]:
        return self._model.support

    @property
    def is_discrete(self) -> bool:
        return self._model.is_discrete

    @property
    def is_defective(self) -> bool:
        return self._model.is_defective

    @property
    def mass(self) -> Expr:
        return self._model.mass

    @property
    def pdf(self) -> Expr:
        return self._model.factored_pdf

    @property
    def logpdf(self) -> Expr:
        return self._model.logarithm(self.pdf)

    @property
    def cdf(self) -> Expr:
        return self._model.cdf

    @property
    def sf(self) -> Expr:
        return self._model.sf

    @property
    def quantile(self) -> Expr:
        return self._model.quantile

    @property
    def hazard(self) -> Expr:
        return joined_powers(self.pdf / self.at_least)

    @property
    def reversed_hazard(self) -> Expr:
        return joined_powers(self.pdf / self.cdf)
