"""The columns of a formula's design matrix. A categorical covariate is compared with its reference level."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import reduce
from itertools import product
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lawsmith.common.errors import DataError
from lawsmith.common.moved import released_names
from lawsmith.fitting.regression.arithmetic import FUNCTIONS
from lawsmith.fitting.regression.formulas import MOST_COLUMNS, Factor, RegressionFormula
from lawsmith.fitting.samples import Floats, Indices, Sample

__getattr__ = released_names(__name__)

#: A column is constant if its range is this share of its mean, and a combination of those before it if
#: this share of its range is left: both are rounding error.
_CONSTANT, _ALIASED = 1e-14, 1e-9
#: So many rows are held with their zeros at one time.
_ROWS = 4096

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
        return np.asarray(self.sparse(covariates, n).toarray())

    def sparse(self, covariates: Covariates, n: int) -> Any:
        """The matrix without its zeros, which are most of it for a factor of many levels."""
        from scipy.sparse import csc_array  # slow to import, and no plain fit needs it

        members = {name: _members(name, covariates, levels) for name, levels in self.levels.items()}
        rows, values = [], []
        with np.errstate(all="ignore"):
            for column in self.columns:
                groups = [members[factor.column][level] for factor, level in column if level is not None]
                rows.append(reduce(np.intersect1d, groups) if groups else np.arange(n))
                numbers = (
                    _numbers(factor, covariates, rows[-1]) for factor, level in column if level is None
                )
                values.append(reduce(np.multiply, numbers, np.ones(len(rows[-1]))))
        starts = np.append(0, np.cumsum(list(map(len, rows))))
        return csc_array((np.concatenate(values), np.concatenate(rows), starts), (n, len(rows))).tocsr()


def _members(name: str, covariates: Covariates, levels: tuple[str, ...]) -> dict[str, Indices]:
    """The rows of each level."""
    found, places = _labels(_column(covariates, name))
    if unknown := set(found) - set(levels):
        raise DataError(f"{name} has no level {min(unknown)!r}; it has {', '.join(levels)}")
    order = np.argsort(places, kind="stable")
    groups = dict(zip(found, np.split(order, np.cumsum(np.bincount(places))[:-1]), strict=True))
    return {level: groups.get(level, order[:0]) for level in levels}


def design_for(formula: RegressionFormula, sample: Sample) -> RegressionDesign:
    """The design, after checking that each of its coefficients can be estimated."""
    terms = [tuple(_typed(factor, sample) for factor in term) for term in formula.terms]
    named = dict.fromkeys(f.column for term in terms for f in term if f.categorical)
    levels = {name: _levels(name, sample, formula.references.get(name)) for name in named}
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
    entries = design.sparse(sample.covariates, sample.size).tocoo()
    if (bad := ~np.isfinite(entries.data)).any():
        j = entries.col[bad].min()
        rows = np.isin(np.arange(sample.size), entries.row[bad & (entries.col == j)])
        sample.refuse(rows, f"{design.names[j].partition(':')[2]} has no finite value")
    return design


def extremes(matrix: Any) -> tuple[Floats, Floats]:
    """The least and the greatest value in each column of a sparse matrix."""
    return matrix.min(axis=0).toarray().ravel(), matrix.max(axis=0).toarray().ravel()


def whitening(design: RegressionDesign, matrix: Any) -> Floats:
    """W such that `matrix @ W` keeps the intercept and has uncorrelated, standardised columns."""
    from scipy.sparse import csr_array

    matrix = csr_array(matrix)
    n, p = matrix.shape
    mean, size = matrix.sum(axis=0) / n, np.ptp(extremes(matrix), axis=0)
    constant = size <= _CONSTANT * np.abs(mean)
    mean[0], constant[0] = 0.0, False
    size = np.where(size > 0, size, 1.0)
    triangle = np.empty((0, p))
    for top in range(0, n, _ROWS):
        block = (matrix[top : top + _ROWS].toarray() - mean) / size / np.sqrt(n)
        triangle = np.asarray(np.linalg.qr(np.vstack([triangle, block]), mode="r"))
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


def is_numeric(values: NDArray[Any]) -> bool:
    return values.dtype.kind in "biuf"


def _typed(factor: Factor, sample: Sample) -> Factor:
    for name in factor.columns:
        values = _column(sample.covariates, name)
        if is_numeric(values):
            sample.refuse(np.isnan(values), f"{name} is missing")
        elif factor.function or factor.power != 1 or factor.arithmetic:
            raise DataError(f"{factor} needs numbers, and {name} holds text such as {str(values[0])!r}")
        else:
            return replace(factor, categorical=True)
    return factor


def _labels(values: NDArray[Any]) -> tuple[list[str], Indices]:
    """The distinct levels, and the place of each row's among them."""
    if is_numeric(values):
        distinct, places = np.unique(values.astype(float), return_inverse=True)
        labels, merged = np.unique([f"{value:.15g}" for value in distinct], return_inverse=True)
        return labels.tolist(), merged[places]
    known: dict[str, int] = {}
    places = np.fromiter((known.setdefault(str(value), len(known)) for value in values), np.intp, len(values))
    return list(known), places


def _levels(name: str, sample: Sample, reference: str | None) -> tuple[str, ...]:
    found = _labels(sample.covariates[name])[0]
    if len(found) < 2:
        raise DataError(f"{name} is {found[0]!r} in every row; remove it from the formula")
    try:
        found.sort(key=float)
    except ValueError:
        found.sort(key=lambda level: (level.lower(), level))
    if reference is not None:
        with suppress(ValueError):
            reference = reference if reference in found else f"{float(reference):.15g}"
        if reference not in found:
            raise DataError(
                f"{name} has no level {reference!r} to be the reference; it has {', '.join(found)}"
            )
        found.sort(key=lambda level: level != reference)
    return tuple(found)


def _numbers(factor: Factor, covariates: Covariates, rows: Indices) -> Floats:
    def column(name: str) -> Floats:
        if not is_numeric(values := _column(covariates, name)):
            raise DataError(f"{name} must be a number")
        return values[rows].astype(float)

    if factor.arithmetic:
        return np.asarray(factor.arithmetic.at(column))
    values = column(factor.column)
    return np.asarray((FUNCTIONS[factor.function](values) if factor.function else values) ** factor.power)
