"""A printed fit's likelihood, as a function of the quantities whose estimates were printed."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from lawsmith.codegen.modules import module_for
from lawsmith.derivations.claims.printed import FitRow
from lawsmith.derivations.laws.symbols import Expr, Param, x
from lawsmith.derivations.numerics.floats import evaluated
from lawsmith.fitting.inference.goodness import distance_table
from lawsmith.fitting.objective.criteria import contributions, likelihood
from lawsmith.fitting.objective.laws import Jet, family_of
from lawsmith.fitting.objective.links import Links
from lawsmith.fitting.samples import Floats, Indices
from lawsmith.verification.reference.evaluator import evaluate, real_part
from lawsmith.verification.reference.outcomes import Point
from lawsmith.verification.tables.summaries import sample_of

#: The statistics along the last axis of `Surface.distances`.
DISTANCES = ("ks", "W", "A", "W_star", "A_star")
#: The fast log-likelihood is sound within this absolute and this relative error, far below the ties allowed.
_ABSOLUTE, _RELATIVE = 1e-4, 1e-9
#: Digits asked of each observation's likelihood, and the fewest that will do.
_ASKED, _NEEDED = 12, 8


def estimated(row: FitRow) -> tuple[Param, ...]:
    """The model's parameters, with the coefficients of a link in its parameter's place."""
    found = (
        symbol
        for parameter in row.model.params
        for symbol in sorted(row.links.get(parameter.name, parameter).free_symbols, key=str)
    )
    return tuple(dict.fromkeys(symbol for symbol in found if isinstance(symbol, Param)))


class Surface:
    """Points are rows (B, k) of values for `names`."""

    def __init__(self, row: FitRow) -> None:
        self.model, self.law = row.model, module_for(row.model)
        self.symbols = estimated(row)
        self.names = tuple(symbol.name for symbol in self.symbols)
        self.links = Links(*np.array([(s.lower, s.upper) for s in self.symbols], dtype=float).T)
        self.is_regression = bool(row.links)
        self._formulas = [row.links.get(p.name, p) for p in row.model.params]
        free = set().union(*(formula.free_symbols for formula in self._formulas))
        self._covariates = sorted(free - set(self.symbols), key=str)
        self.sample = sample_of(row.data, tuple(symbol.name for symbol in self._covariates))
        self._criterion = likelihood(self.law, self.sample)

    @cached_property
    def redundancy(self) -> tuple[int, tuple[bool, ...]]:
        if self.is_regression:
            return 0, (False,) * len(self.names)
        flat, moving = family_of(self.law).redundancy
        return flat, tuple(map(bool, moving))

    def named(self, point: Floats) -> dict[str, float]:
        return dict(zip(self.names, point.tolist(), strict=True))

    def jet(self, points: Floats, order: int = 2) -> Jet:
        """Minus the log-likelihood, with its derivatives."""
        if not self.is_regression:
            return self._criterion(points, order=order)
        with np.errstate(all="ignore"):
            value, *parts = self._by_observation(points, order)
            if not parts:
                return (-value.sum(axis=1),)
            slopes = self._linked(points, 1)
            hessian = np.einsum("ijbn,ipbn,jqbn->bpq", parts[1], slopes, slopes, optimize=True)
            hessian += np.einsum("ibn,ipqbn->bpq", parts[0], self._linked(points, 2))
            return -value.sum(axis=1), -np.einsum("ibn,ipbn->bp", parts[0], slopes), -hessian

    def _by_observation(self, points: Floats, order: int) -> Jet:
        params = self._linked(points, 0)
        total = tuple(np.zeros((*[len(params)] * degree, *params.shape[1:])) for degree in range(order + 1))
        for term in contributions(self.sample):
            jet = term.logliks(self.law, list(params[..., term.index]), order)
            for whole, part in zip(total, jet, strict=True):
                whole[..., term.index] += part * np.asarray(term.weights)
        return total

    def objective(self, z: Floats, rows: Indices) -> Jet:
        """The same on the scale of the links."""
        points, slope, bend = self.links.forward(z)
        value, gradient, hessian = self.jet(points)
        hessian = hessian * slope[:, :, None] * slope[:, None, :]
        np.einsum("bii->bi", hessian)[...] += gradient * bend
        return value, gradient * slope, hessian

    def loglik(self, points: Floats) -> Floats:
        return -self.jet(points, order=0)[0]

    def distances(self, points: Floats) -> Floats:
        """For a complete sample. Under regression they are those of the residuals."""
        params = self._linked(points, 0) if self.is_regression else points.T[:, :, None]
        with np.errstate(all="ignore"):
            logcdf, logsf = self.law.logcdf(self.sample.x, *params), self.law.logsf(self.sample.x, *params)
            return distance_table(np.sort(logcdf, axis=1), -np.sort(-logsf, axis=1)).T

    def is_sound_at(self, point: Floats) -> bool:
        """Whether ball arithmetic on the model's definition gives the fast code's log-likelihood."""
        values = {symbol: Fraction(value) for symbol, value in zip(self.symbols, point.tolist(), strict=True)}
        sample, fast = self.sample, float(self.loglik(point[None])[0])
        entries = np.full(sample.n, -np.inf) if sample.entry is None else sample.entry
        columns = (sample.covariates[symbol.name] for symbol in self._covariates)
        table = np.c_[sample.lower, sample.upper, entries, *columns]
        units, counts = np.unique(table, axis=0, return_counts=True)
        total = 0.0
        for (lower, upper, entry, *own), count in zip(units.tolist(), counts.tolist(), strict=True):
            given = values | dict(zip(self._covariates, map(Fraction, own), strict=True))
            truncation = self._exact(given, entry, np.inf) if entry > -np.inf else 0
            total += count * (self._exact(given, lower, upper) - truncation)
        return bool(total == fast or abs(total - fast) < _ABSOLUTE + _RELATIVE * abs(fast))

    def _exact(self, given: Mapping[Expr, Fraction], lower: float, upper: float) -> float:
        """The log of the density at a time, or of the probability between two; nan if it is not found."""

        def ball(kind: str, time: float) -> Any:
            found = evaluate(self._definitions[kind], Point({**given, x: Fraction(time)}), _ASKED)
            return real_part(found, _NEEDED)

        if lower == upper or upper == np.inf:
            chance = ball("pdf" if lower == upper else "sf", lower)
        else:
            chance = ball("cdf", upper) if lower == -np.inf else ball("cdf", upper) - ball("cdf", lower)
        return float(chance.log())

    @cached_property
    def _definitions(self) -> dict[str, Expr]:
        links = dict(zip(self.model.params, self._formulas, strict=True))
        return {kind: getattr(self.model, kind).xreplace(links) for kind in ("pdf", "cdf", "sf")}

    @cached_property
    def _derivatives(self) -> list[list[Expr]]:
        """The links, and their first and second derivatives, each flattened."""
        orders = [self._formulas]
        for _ in range(2):
            orders.append([formula.diff(symbol) for formula in orders[-1] for symbol in self.symbols])
        return orders

    def _linked(self, points: Floats, order: int) -> Floats:
        shape = len(points), self.sample.n
        values = dict(zip(self.symbols, points.T[:, :, None], strict=True))
        values |= {symbol: self.sample.covariates[symbol.name] for symbol in self._covariates}
        flat = [np.broadcast_to(evaluated(part, values), shape) for part in self._derivatives[order]]
        return np.array(flat, dtype=float).reshape(len(self._formulas), *[len(self.names)] * order, *shape)
