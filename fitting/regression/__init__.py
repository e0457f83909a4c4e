"""Regression of any parameter of a law on covariates, by maximum likelihood."""

from lawsmith.fitting.regression.estimation import regress
from lawsmith.fitting.regression.formulas import covariates_of
from lawsmith.fitting.regression.results import Regression

__all__ = ["Regression", "covariates_of", "regress"]
