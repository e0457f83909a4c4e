"""Trust-region Newton on many problems at once.

The rows of a batch, whether starts or replicates, move in step, so that each iteration costs one call of the
objective and one batched eigendecomposition. A row leaves the batch when it has finished.

Two choices suit the likelihoods of generated families. Curvature enters by its absolute value, so that a row
does not wander along a direction in which the law does not change. And a step that overshoots a curved
valley is not thrown away at once: one short step is allowed to bring it back to the valley's floor.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from lawsmith.fitting.objective.laws import Jet
from lawsmith.fitting.objective.objectives import Objective
from lawsmith.fitting.samples import Floats, Indices, Mask

Function = Callable[[Floats, Indices], Jet]
"""From points (B, k) and their row numbers to values (B,), gradients (B, k) and Hessians (B, k, k)."""

#: Below this curvature a standard error would exceed 1000 on the scale of the links.
_LEAST_CURVATURE = 1e-6
#: Below this share of the greatest curvature, another cannot be told from rounding error.
RESOLVED = 1e-14
#: A step divides by the curvatures, which are therefore kept above this relative and this absolute floor.
_RELATIVE_FLOOR, _FLOOR = 1e-15, 1e-11
#: At a minimum the gradient and any negative curvature are below these shares of the least curvature, and
#: Newton's step promises less than the third.
_STATIONARY, _CONCAVE, _CONVERGED = 3e-3, 0.03, 1e-6
#: The range of the trust radius on the scale of the links; a row whose radius falls below it is stuck.
_SHORTEST_STEP, _LONGEST_STEP = 1e-11, 30.0
#: A step that gains this share of what it promised is good, and one may exceed the radius by the second.
_GOOD, _OVERSHOOT = 0.6, 0.1
#: The next radius, as a multiple of a good, a fair and a failed step, and after a return to the valley.
_AFTER_GOOD, _AFTER_FAIR, _AFTER_FAILED, _AFTER_RETURN = 2.5, 2, 0.3, 1.2
#: The step back to a valley's floor is this share of the one that overshot.
_RETURN = 0.3
#: A stall is judged over this many iterations, or after so many that promise a negligible share of it.
_PATIENCE, _CALM, _NEGLIGIBLE = 8, 3, 1e-3
#: A value's rounding error is about this share of its size, plus that of terms of this size that cancel.
_NOISE, _CANCELLED = 2e-13, 100
#: Squares of the derivatives are taken, so merely finite is not enough.
_LARGEST = 1e140


@dataclass(frozen=True, eq=False)
class Descent:
    """Where each row ended. A row that never had a finite value has the value +inf."""

    z: Floats
    value: Floats
    gradient: Floats
    hessian: Floats
    radius: Floats
    regular: Mask
    """At a strict local minimum in the coordinates that were not pinned, clear of the box."""
    finished: Mask
    """Stopped because nothing more was to be gained, not for lack of iterations."""

    def __len__(self) -> int:
        return len(self.z)

    @property
    def arrays(self) -> list[Any]:
        return list(vars(self).values())

    def take(self, index: Indices | Mask) -> "Descent":
        return Descent(*(array[index] for array in self.arrays))

    def join(self, other: "Descent") -> "Descent":
        return Descent(*map(np.concatenate, zip(self.arrays, other.arrays, strict=True)))


def minimise(
    objective: Function,
    starts: Floats,
    box: Floats | None = None,
    *,
    iterations: int = 100,
    pinned: Mask | None = None,
    flat: int = 0,
    radius: Floats | float = 1.0,
    tolerance: float = 1e-8,
    stall: float = 1e-7,
) -> Descent:
    """Descend from each row of `starts`, within `box` (2, k).

    `pinned` (B, k) marks coordinates that stay as they are. `flat` is the number of directions in which the
    objective is known to be constant. A row stops at a regular minimum once Newton's step promises less than
    `tolerance`, and elsewhere once several iterations together gain less than `stall`.
    """
    count, k = starts.shape
    box = np.array([[-np.inf], [np.inf]]) if box is None else box
    with np.errstate(all="ignore"):
        z = np.clip(starts, *box)
        first = _evaluate(objective, z, np.arange(count))
        radii = np.full(count, radius, dtype=float)
        best = Descent(z, *first, radii, regular=np.zeros(count, dtype=bool), finished=np.isinf(first[0]))
        rows = np.flatnonzero(~best.finished)
        # `here` differs from the best point only while a row is astray, after a step that overshot.
        here, value, gradient, hessian = z[rows], best.value[rows], best.gradient[rows], best.hessian[rows]
        astray = np.zeros(len(rows), dtype=bool)
        calm = np.zeros(count, dtype=int)
        earlier: deque[Floats] = deque(maxlen=_PATIENCE)

        for iteration in range(iterations + 1):
            blocked = ((here <= box[0]) & (gradient > 0)) | ((here >= box[1]) & (gradient < 0))
            held = blocked if pinned is None else blocked | pinned[rows]
            curvature, axes, slope = _decompose(gradient, hessian, held)
            size = np.abs(curvature)
            size = np.maximum(size, _RELATIVE_FLOOR * size.max(axis=1, keepdims=True) + _FLOOR)
            promise = 0.5 * (slope**2 / size).sum(axis=1)

            regular = _is_minimum(curvature, slope, min(flat, k - 1)) & ~astray & ~blocked.any(axis=1)
            best.regular[rows] = regular & (promise < max(tolerance, _CONVERGED))
            calm[rows] = np.where(promise < _NEGLIGIBLE * stall, calm[rows] + 1, 0)
            done = (calm[rows] >= _CALM) | (best.radius[rows] < _SHORTEST_STEP)
            done |= regular & (promise < tolerance)
            if iteration >= _PATIENCE:
                done |= earlier[0][rows] - best.value[rows] < stall
            earlier.append(best.value.copy())
            best.finished[rows] = done
            if iteration == iterations or done.all():
                break
            if done.any():
                state: list[Any] = [rows, here, value, gradient, hessian, astray, held, axes, slope, size]
                rows, here, value, gradient, hessian, astray, held, axes, slope, size = (
                    a[~done] for a in state
                )

            reach = best.radius[rows]
            move = _within(slope, size, np.where(astray, _RETURN * reach, reach))
            trial = np.clip(here + np.where(held, 0.0, np.einsum("bij,bj->bi", axes, move)), *box)
            step = trial - here
            length = np.sqrt((step**2).sum(axis=1))
            expected = -(step * (gradient + 0.5 * np.einsum("bij,bj->bi", hessian, step))).sum(axis=1)
            here, (value, gradient, hessian) = trial, _evaluate(objective, trial, rows)

            gain = best.value[rows] - value
            noise = _NOISE * (np.abs(best.value[rows]) + _CANCELLED)
            unseen = ~astray & (expected < noise) & (gain > -noise)
            better = (gain > 0) | unseen
            good = unseen | (gain / expected > _GOOD)
            strays = ~better & ~astray & _can_return(gain, gradient, hessian, _RETURN * length)
            grown = np.where(
                good, np.maximum(reach, _AFTER_GOOD * length), np.minimum(reach, _AFTER_FAIR * length)
            )
            failed = np.where(strays, 1.0, _AFTER_FAILED) * length
            returned = np.where(better, _AFTER_RETURN, _AFTER_FAILED) * reach
            reach = np.where(astray, returned, np.where(better, grown, failed))
            best.radius[rows] = np.minimum(reach, _LONGEST_STEP)
            astray, back = strays, ~(better | strays)
            for kept, current in zip(best.arrays[:4], (here, value, gradient, hessian), strict=True):
                kept[rows[better]] = current[better]
                current[back] = kept[rows[back]]
    return best


def descend(objective: Objective, starts: Floats, iterations: int, **options: Any) -> Descent:
    """`minimise` within an objective's own box, allowing for its flat directions."""
    return minimise(objective, starts, objective.box, iterations=iterations, flat=objective.flat, **options)


def newton_step(descent: Descent, flat: int = 0) -> Floats:
    """The full Newton step of each row, which at a regular minimum doubles the correct digits for nothing."""
    return np.asarray(-np.einsum("bij,bj->bi", inverse_curvature(descent.hessian, flat), descent.gradient))


def inverse_curvature(hessian: Floats, flat: int = 0) -> Floats:
    """The inverses of a batch of Hessians, leaving out the `flat` directions of least curvature."""
    if flat == 0:
        return np.asarray(np.linalg.inv(hessian))
    curvature, axes = np.linalg.eigh(hessian)
    kept = axes[:, :, flat:]
    return np.asarray((kept / curvature[:, None, flat:]) @ np.swapaxes(kept, 1, 2))


def _evaluate(objective: Function, z: Floats, rows: Indices) -> tuple[Floats, Floats, Floats]:
    value, gradient, hessian = objective(z, rows)
    usable = np.abs(value) + np.abs(gradient).sum(axis=1) + np.abs(hessian).sum(axis=(1, 2)) < _LARGEST
    return np.where(usable, value, np.inf), gradient, hessian


def _decompose(gradient: Floats, hessian: Floats, held: Mask) -> tuple[Floats, Floats, Floats]:
    """The curvatures in rising order, their axes, and the gradient along those."""
    if held.any():
        gradient = np.where(held, 0.0, gradient)
        hessian = np.where(held[:, :, None] | held[:, None, :], np.eye(held.shape[1]), hessian)
    curvature, axes = np.linalg.eigh(hessian)
    return curvature, axes, np.einsum("bij,bi->bj", axes, gradient)


def _is_minimum(curvature: Floats, slope: Floats, flat: int) -> Mask:
    # The whole gradient is held against the least curvature: just off the floor of a curved valley, the
    # gradient across it makes the valley itself look curved, and Newton's step short.
    least = curvature[:, flat]
    return np.asarray(
        (least > np.maximum(_LEAST_CURVATURE, RESOLVED * curvature[:, -1]))
        & (np.sqrt((slope**2).sum(axis=1)) < _STATIONARY * least)
        & (curvature[:, 0] > -_CONCAVE * least)
    )


def _within(slope: Floats, size: Floats, radius: Floats) -> Floats:
    """The step, along the axes, that minimises the quadratic model within about `radius`."""
    damping = np.maximum((np.abs(slope) / radius[:, None] - size).max(axis=1), 0.0)
    for _ in range(3):  # Newton's method on 1 / length, which is nearly linear in the damping
        damped = size + damping[:, None]
        squares = (slope / damped) ** 2
        total = squares.sum(axis=1)
        excess = np.sqrt(total) / radius - 1
        if not (long := excess > _OVERSHOOT).any():
            break
        damping = damping + np.where(long, excess * total / (squares / damped).sum(axis=1), 0.0)
    return np.asarray(-slope / (size + damping[:, None]))


def _can_return(gain: Floats, gradient: Floats, hessian: Floats, reach: Floats) -> Mask:
    """Whether a step of length `reach` down the gradient promises to win back most of what was lost."""
    steepness = np.sqrt((gradient**2).sum(axis=1))
    unit = gradient / steepness[:, None]
    bend = (unit * np.einsum("bij,bj->bi", hessian, unit)).sum(axis=1)
    length = np.where(bend > 0, np.minimum(steepness / bend, reach), reach)
    return np.asarray(length * (steepness - 0.5 * bend * length) > -0.5 * gain)
