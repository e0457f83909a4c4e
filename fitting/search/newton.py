"""Trust-region Newton on many problems at once.

The rows of a batch, whether starts or replicates, move in step, so that each iteration costs one call of the
objective and one batched eigendecomposition. A row leaves the batch when it has finished.

Two choices suit the likelihoods of generated families. Curvature enters by its absolute value, so that a row
does not wander along a direction in which the law does not change. And a step that overshoots a curved
valley is not thrown away at once: one short step is allowed to bring it back to the valley's floor.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, fields

import numpy as np

from lawsmith.fitting.objective.laws import Jet
from lawsmith.fitting.samples import Floats, Indices, Mask

Function = Callable[[Floats, Indices], Jet]
"""From points (B, k) and their row numbers to values (B,), gradients (B, k) and Hessians (B, k, k)."""

# Below this curvature a standard error would exceed 1000 on the scale of the links.
LEAST_CURVATURE = 1e-6
_LONGEST_STEP = 30.0
_PATIENCE = 8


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

    def take(self, index: Indices | Mask) -> "Descent":
        return Descent(*(getattr(self, field.name)[index] for field in fields(self)))

    def join(self, other: "Descent") -> "Descent":
        return Descent(
            *(
                np.concatenate([getattr(self, field.name), getattr(other, field.name)])
                for field in fields(self)
            )
        )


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
        best = Descent(
            z,
            *_evaluate(objective, z, np.arange(count)),
            np.full(count, radius, dtype=float),
            np.zeros(count, dtype=bool),
            np.zeros(count, dtype=bool),
        )
        best.finished[:] = np.isinf(best.value)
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
            size = np.maximum(size, 1e-15 * size.max(axis=1, keepdims=True) + 1e-11)
            promise = 0.5 * (slope**2 / size).sum(axis=1)

            regular = _is_minimum(curvature, slope, min(flat, k - 1)) & ~astray & ~blocked.any(axis=1)
            best.regular[rows] = regular & (promise < max(tolerance, 1e-6))
            calm[rows] = np.where(promise < 1e-3 * stall, calm[rows] + 1, 0)
            done = (regular & (promise < tolerance)) | (calm[rows] > 2) | (best.radius[rows] < 1e-11)
            if iteration >= _PATIENCE:
                done |= earlier[0][rows] - best.value[rows] < stall
            earlier.append(best.value.copy())
            best.finished[rows] = done
            if iteration == iterations or done.all():
                break
            if done.any():
                rows, here, value, gradient, hessian, astray, held, axes, slope, size = (
                    array[~done]
                    for array in (rows, here, value, gradient, hessian, astray, held, axes, slope, size)
                )

            reach = best.radius[rows]
            move = _within(slope, size, np.where(astray, 0.3 * reach, reach))
            trial = np.clip(here + np.where(held, 0.0, np.einsum("bij,bj->bi", axes, move)), *box)
            step = trial - here
            length = np.sqrt((step**2).sum(axis=1))
            expected = -(step * (gradient + 0.5 * np.einsum("bij,bj->bi", hessian, step))).sum(axis=1)
            here, (value, gradient, hessian) = trial, _evaluate(objective, trial, rows)

            gain = best.value[rows] - value
            noise = 2e-13 * (np.abs(best.value[rows]) + 100)
            unseen = ~astray & (expected < noise) & (gain > -noise)
            better = (gain > 0) | unseen
            quality = np.where(unseen, 1.0, gain / expected)
            strays = ~better & ~astray & _can_return(gain, gradient, hessian, 0.3 * length)
            grown = np.where(quality > 0.6, np.maximum(reach, 2.5 * length), np.minimum(reach, 2 * length))
            reach = np.where(
                astray,
                np.where(better, 1.2 * reach, 0.3 * reach),
                np.where(better, grown, np.where(strays, length, 0.3 * length)),
            )
            best.radius[rows] = np.minimum(reach, _LONGEST_STEP)
            astray, back = strays, ~(better | strays)
            for kept, current in zip(
                (best.z, best.value, best.gradient, best.hessian),
                (here, value, gradient, hessian),
                strict=True,
            ):
                kept[rows[better]] = current[better]
                current[back] = kept[rows[back]]
    return best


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
    # Squares of the derivatives are taken later, so merely finite is not enough.
    usable = np.abs(value) + np.abs(gradient).sum(axis=1) + np.abs(hessian).sum(axis=(1, 2)) < 1e140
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
        (least > np.maximum(LEAST_CURVATURE, 1e-14 * curvature[:, -1]))
        & (np.sqrt((slope**2).sum(axis=1)) < 3e-3 * least)
        & (curvature[:, 0] > -0.03 * least)
    )


def _within(slope: Floats, size: Floats, radius: Floats) -> Floats:
    """The step, along the axes, that minimises the quadratic model within about `radius`."""
    damping = np.maximum((np.abs(slope) / radius[:, None] - size).max(axis=1), 0.0)
    for _ in range(3):  # Newton's method on 1 / length, which is nearly linear in the damping
        damped = size + damping[:, None]
        squares = (slope / damped) ** 2
        total = squares.sum(axis=1)
        excess = np.sqrt(total) / radius - 1
        if not (excess > 0.1).any():
            break
        damping = damping + np.where(excess > 0.1, excess * total / (squares / damped).sum(axis=1), 0.0)
    return np.asarray(-slope / (size + damping[:, None]))


def _can_return(gain: Floats, gradient: Floats, hessian: Floats, reach: Floats) -> Mask:
    """Whether a step of length `reach` down the gradient promises to win back most of what was lost."""
    steepness = np.sqrt((gradient**2).sum(axis=1))
    unit = gradient / steepness[:, None]
    bend = (unit * np.einsum("bij,bj->bi", hessian, unit)).sum(axis=1)
    length = np.where(bend > 0, np.minimum(steepness / bend, reach), reach)
    return np.asarray(length * (steepness - 0.5 * bend * length) > -0.5 * gain)
