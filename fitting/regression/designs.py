"""The columns of a formula's design matrix. A categorical covariate is compared with its first level."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lawsmith.common.errors import DataError
from lawsmith.common.moved import released_names
from lawsmith.fitting.regression.formulas import FUNCTIONS, MOST_COLUMNS, Factor, RegressionFormula
from lawsmith.fitting.samples import Floats, Sample

__getattr__ = released_names(__name__)

#: A column is constant if its range is this share of its mean, and a combination of those before it if
#: this share of its range is left: both are rounding error.
_CONSTANT, _ALIASED = 1e-14, 1e-9

Covariates = Mapping[str, NDArray[Any]]
#: A product of factors; a categorical one stands for the indicator of the level beside it.
Column = tuple[tuple[Factor, str | None], ...]


@dataclass(frozen=True, eq=False)
class RegressionDesign:
    formula: RegressionFormula
    #: The first is the intercept, an empty product.
    columns: tuple[Column, ...]
    #: The levels of each categorical covariate, the reference first.
    levels: Mapping[str, tuple[str, ...]]

    @property
    def names(self) -> tuple[str, ...]:
        """Of the coefficients, such as `scale:intercept`, `scale:age` and `scale:age:sex[male]`."""
        labels = (
            ":".join(str(factor) if level is None else f"{factor}[{level}]" for factor, level in column)
            for column in self.columns
        )
        return tuple(f"{self.formula.parameter}:{label or 'intercept'}" for label in labels)

    def matrix(self, covariates: Covariates, n: int) -> Floats:
        labels = {name: _labels(_column(covariates, name)) for name in self.levels}
        for name, found in labels.items():
            if unknown := set(found.tolist()) - set(self.levels[name]):
                raise DataError(
                    f"{name} has no level {min(unknown)!r}; it has {', '.join(self.levels[name])}"
                )
        matrix = np.ones((n, len(self.columns)))
        with np.errstate(all="ignore"):
            for j, column in enumerate(self.columns):
                for factor, level in column:
                    matrix[:, j] *= (
                        _numbers(factor, covariates) if level is None else labels[factor.column] == level
                    )
        return matrix


def design_for(formula: RegressionFormula, sample: Sample) -> RegressionDesign:
    """The design, after checking that each of its coefficients can be estimated."""
    terms = [tuple(_typed(factor, sample) for factor in term) for term in formula.terms]
    levels = {f.column: _levels(f.column, sample) for term in terms for f in term if f.categorical}
    present = {frozenset(), *map(frozenset, terms)}
    columns: list[Column] = [()]
    for term in terms:
        # Without the simpler term, as in `arm:age` alone, the first level needs a column of its own.
        first = {f: 1 if frozenset(term) - {f} in present else 0 for f in term}
        options = [levels[f.column][first[f] :] if f.categorical else (None,) for f in term]
        if len(columns) + prod(map(len, options)) > MOST_COLUMNS:
            sizes = "".join(f"; {name} has {len(found)} levels" for name, found in levels.items())
            raise DataError(f"{formula.text} has more than {MOST_COLUMNS} coefficients{sizes}")
        columns += [tuple(zip(term, chosen, strict=True)) for chosen in product(*options)]
    design = RegressionDesign(formula, tuple(columns), levels)
    if len(set(design.names)) < len(columns):
        raise DataError(f"{formula.text}: two coefficients would have the same name; rename a column")
    matrix = design.matrix(sample.covariates, sample.n)
    for name, column in zip(design.names, matrix.T, strict=True):
        sample.refuse(~np.isfinite(column), f"{name.partition(':')[2]} has no finite value")
    return design


def whitening(design: RegressionDesign, matrix: Floats) -> Floats:
    """W such that `matrix @ W` keeps the intercept and has uncorrelated, standardised columns."""
    n, p = matrix.shape
    mean, size = matrix.mean(axis=0), np.ptp(matrix, axis=0)
    constant = size <= _CONSTANT * np.abs(mean)
    mean[0], constant[0] = 0.0, False
    size = np.where(size > 0, size, 1.0)
    triangle = np.linalg.qr((matrix - mean) / size / np.sqrt(n), mode="r")
    if n < p:
        raise DataError(f"{design.formula.text} has {p} coefficients, and the sample size is only {n}")
    if (aliased := constant | (np.abs(np.diag(triangle)) < _ALIASED)).any():
        j = int(np.argmax(aliased))
        cause = "is the same in every row" if constant[j] else "is a combination of the terms before it"
        raise DataError(f"{design.formula.text}: {design.names[j].partition(':')[2]} {cause}; remove it")
    transform = np.linalg.inv(triangle * np.sign(np.diag(triangle))[:, None]) / size[:, None]
    transform[0] -= mean @ transform
    return np.asarray(transform)


def _column(covariates: Covariates, name: str) -> NDArray[Any]:
    if name not in covariates:
        raise DataError(f"there is no covariate {name!r}; those given are {', '.join(covariates) or 'none'}")
    return covariates[name]


def _is_numeric(values: NDArray[Any]) -> bool:
    return values.dtype.kind in "biuf"


def _typed(factor: Factor, sample: Sample) -> Factor:
    values = _column(sample.covariates, factor.column)
    if _is_numeric(values):
        sample.refuse(np.isnan(values), f"{factor.column} is missing")
        return factor
    if factor.function or factor.power != 1:
        raise DataError(f"{factor} needs numbers, and {factor.column} holds text such as {str(values[0])!r}")
    return replace(factor, categorical=True)


def _labels(values: NDArray[Any]) -> NDArray[np.str_]:
    if not _is_numeric(values):
        return values.astype(str)
    distinct, places = np.unique(values.astype(float), return_inverse=True)
    return np.array([f"{value:.15g}" for value in distinct])[places]


def _levels(name: str, sample: Sample) -> tuple[str, ...]:
    values = sample.covariates[name]
    found = set(_labels(values).tolist())
    if len(found) < 2:
        raise DataError(f"{name} is {found.pop()!r} in every row; remove it from the formula")
    return tuple(
        sorted(found, key=float) if _is_numeric(values) else sorted(found, key=lambda s: (s.lower(), s))
    )


def _numbers(factor: Factor, covariates: Covariates) -> Floats:
    column = _column(covariates, factor.column)
    if not _is_numeric(column):
        raise DataError(f"{factor.column} must be a number")
    values = column.astype(float)
    return np.asarray((FUNCTIONS[factor.function](values) if factor.function else values) ** factor.power)
