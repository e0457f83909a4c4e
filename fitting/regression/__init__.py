"""Regression of any parameter of a law on covariates, by maximum likelihood or by Bayes.

Only what is particular to covariates is here: `formulas`, their columns (`designs`) and `residuals`.
Start at `estimation.regress`, which hands a design matrix to the objective, search and result of any fit.
"""

from lawsmith.fitting.regression.estimation import regress
from lawsmith.fitting.regression.formulas import covariates_of
from lawsmith.fitting.regression.results import Regression

__all__ = ["Regression", "covariates_of", "regress"]
