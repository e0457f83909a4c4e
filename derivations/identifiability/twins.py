"""Searching for a second parameter point that gives the same law."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
from flint import arb, arb_mat, ctx
from scipy.special import expit, logit

from lawsmith.derivations.identifiability.jacobian import BITS, Imprecise, LawOnGrid, in_doubles, moving_ends
from lawsmith.derivations.laws.probing import Point, admits
from lawsmith.derivations.laws.symbols import Param, x
from lawsmith.derivations.numerics.floats import Array, evaluated

#: The search in doubles is cheap and runs from many starts. Few of its ends are refined at high precision.
_STARTS, _ITERATIONS, _POLISHED, _POLISHING_STEPS = 120, 50, 3, 12
#: Starts are scattered on these scales, so that both near and far points are reached.
_SCATTER = (0.1, 0.5, 1.2, 2.5)
#: So many more starts exchange parameters exactly, as the labels of a mixture's components do.
_MOST_EXCHANGES = 80
#: Levenberg-Marquardt's damping: the first, the least and the most, and its change after a good or bad step.
_DAMPING, _LEAST_DAMPING, _MOST_DAMPING, _EASED, _STIFFENED = 1e-2, 1e-14, 1e6, 6, 4
#: The step of forward differences, and bounds that keep residuals and free parameters from overflowing.
_STEP, _LARGEST_RESIDUAL, _FARTHEST = 1e-7, 1e3, 12
#: A search has converged below this residual. Ends closer than `_SAME_END` on the free scale count as one.
_CONVERGED, _SAME_END = 1e-8, 1e-2
#: Refined points are the same if no parameter differs by more than this share.
_SAME_POINT = 1e-6
#: Laws whose log densities agree this closely are the same; near misses are common, and far above it.
SAME_LAW = 1e-40


def _to_free(symbol: Param, value: float) -> float:
    low, high = float(symbol.lower), float(symbol.upper)
    if np.isfinite(low):
        return float(logit((value - low) / (high - low)) if np.isfinite(high) else np.log(value - low))
    return float(-np.log(high - value)) if np.isfinite(high) else value


def _from_free(symbol: Param, free: Array) -> Array:
    low, high = float(symbol.lower), float(symbol.upper)
    if np.isfinite(low):
        return np.asarray(low + (high - low) * expit(free) if np.isfinite(high) else low + np.exp(free))
    return high - np.exp(-free) if np.isfinite(high) else free


def twins(law: LawOnGrid, point: Point, start: Point, moving: Sequence[Param]) -> list[Point]:
    """Other points with the law of `point`, found by moving some parameters of `start`."""
    here = np.array([_to_free(symbol, float(point[symbol])) for symbol in moving])
    reached = (
        _descend(law, in_doubles(point), in_doubles(start), moving, here) if moving else np.empty((1, 0))
    )
    found: list[Point] = []
    tried = [here] if start == point else []
    for free in reached:
        if len(tried) <= _POLISHED and all(np.abs(free - other).max() > _SAME_END for other in tried):
            tried.append(free)
            guess = start | {s: float(_from_free(s, value)) for s, value in zip(moving, free, strict=True)}
            twin = _polished(law, point, guess, moving)
            if twin and all(_apart(twin, other) for other in (point, *found)):
                found.append(twin)
    return found


def _apart(first: Point, second: Point) -> bool:
    return any(abs(float(first[s]) - float(second[s])) > _SAME_POINT * abs(float(first[s])) for s in first)


def _exchanges(params: Sequence[Param], order: tuple[int, ...], first: int = 0) -> Iterator[tuple[int, ...]]:
    """Each order that exchanges pairs of parameters with the same domain, from place `first` on."""
    if first == len(order):
        yield order
        return
    for other in range(first + 1, len(order)):
        alike = (params[first].lower, params[first].upper) == (params[other].lower, params[other].upper)
        if alike and (order[first], order[other]) == (first, other):
            swapped = tuple({first: other, other: first}.get(place, place) for place in order)
            yield from _exchanges(params, swapped, first + 1)
    yield from _exchanges(params, order, first + 1)


def _descend(law: LawOnGrid, point: Point, start: Point, moving: Sequence[Param], here: Array) -> Array:
    """Levenberg-Marquardt from many starts in step; the ends at which the residual vanishes, best first."""
    model, k = law.model, len(moving)
    seen = [model.logpdf, *moving_ends(model)]
    target = [evaluated(part, {**point, x: law.xs}) for part in seen]

    def residual(free: Array) -> Array:
        values = {**start, **{s: _from_free(s, free[..., i, None]) for i, s in enumerate(moving)}, x: law.xs}
        shape = (*free.shape[:-1], len(law.xs))
        parts = [
            np.broadcast_to(evaluated(part, values) - goal, shape)
            for part, goal in zip(seen, target, strict=True)
        ]
        joined = np.nan_to_num(np.concatenate(parts, axis=-1), nan=_LARGEST_RESIDUAL)
        return joined.clip(-_LARGEST_RESIDUAL, _LARGEST_RESIDUAL)

    rng = np.random.default_rng(0)
    # Symmetries tend to invert a parameter or to exchange two, so most starts are made that way.
    flipped = here * rng.choice([1, 1, -1], (_STARTS, k))
    shuffled = rng.permuted(flipped, axis=1)
    free = np.where(np.arange(_STARTS)[:, None] % 3 == 0, shuffled, flipped)
    free = free + rng.normal(size=free.shape) * rng.choice(_SCATTER, (_STARTS, 1))
    # A weight p may become 1 - p, which changes the sign of its free value.
    weights = np.array([-1 if s.lower.is_finite and s.upper.is_finite else 1 for s in moving])
    exchanged = here[list(islice(_exchanges(moving, tuple(range(k))), _MOST_EXCHANGES))]
    free = np.concatenate([free, exchanged, exchanged * weights])
    damping = np.full(len(free), _DAMPING)
    with np.errstate(all="ignore"):
        current = residual(free)
        for _ in range(_ITERATIONS):
            slopes = (residual(free[:, None] + _STEP * np.eye(k)) - current[:, None]) / _STEP
            normal = slopes @ slopes.transpose(0, 2, 1)
            ridge = damping + _LEAST_DAMPING * np.trace(normal, axis1=1, axis2=2)
            step = np.linalg.solve(normal + ridge[:, None, None] * np.eye(k), slopes @ current[..., None])
            trial = (free - step[..., 0].clip(-1, 1)).clip(-_FARTHEST, _FARTHEST)
            moved = residual(trial)
            better = (moved**2).sum(axis=1) < (current**2).sum(axis=1)
            free[better], current[better] = trial[better], moved[better]
            damping = np.where(better, damping / _EASED, damping * _STIFFENED)
            damping = damping.clip(_LEAST_DAMPING, _MOST_DAMPING)
    size = np.abs(current).max(axis=1)
    return np.asarray(free[np.argsort(size)][: np.count_nonzero(size < _CONVERGED)])


def _polished(law: LawOnGrid, point: Point, guess: Point, moving: Sequence[Param]) -> Point | None:
    """Gauss-Newton at high precision. None unless the two laws come to agree."""
    try:
        goal = law.values(point)
        previous = float("inf")
        for _ in range(_POLISHING_STEPS):
            with ctx.workprec(BITS):
                miss = [(new - old).mid() for new, old in zip(law.values(guess), goal, strict=True)]
                size = max(abs(float(entry)) for entry in miss)
                if size < SAME_LAW:
                    inside = all(float(s.lower) < float(guess[s]) < float(s.upper) for s in guess)
                    return guess if inside and admits(guess) else None
                if size > previous / 2 or not moving:
                    return None
                previous = size
                slopes = arb_mat(law.jacobian(guess, moving))
                step = (slopes * slopes.transpose()).solve(slopes * arb_mat([[entry] for entry in miss]))
                guess = {**guess, **{s: (arb(guess[s]) - step[i, 0]).mid() for i, s in enumerate(moving)}}
    except (Imprecise, ZeroDivisionError):
        pass
    return None
