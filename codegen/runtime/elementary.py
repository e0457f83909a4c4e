"""Elementary functions in forms that keep their digits. Each yields its value, then its derivatives."""

from __future__ import annotations

from typing import Any

import numpy as np

from lawsmith.codegen.runtime.jets import Jet, Smooth, choose, plain

#: exp(-z) is 0 in doubles beyond this z.
UNDERFLOW = 750.0
#: exp(-z) is lost beside 1 beyond this z, with three digits to spare.
NEGLIGIBLE = 45
#: Within these a double, and its reciprocal, still has all its digits.
TINY = 1e-300
LARGEST_LOG = 700


@Smooth
def exp(t: Any) -> Any:
    yield from [np.exp(t)] * 3


def log(z: Any) -> Any:
    if not isinstance(z, Jet):
        return np.log(z)
    # Dividing first keeps a tiny z from overflowing.
    gradient = z.gradient / z.value
    hessian = None if z.hessian is None else z.hessian / z.value - gradient[:, None] * gradient
    return Jet(np.log(z.value), gradient, hessian)


@Smooth
def log1p(z: Any) -> Any:
    yield np.log1p(z)
    yield 1 / (1 + z)
    yield -1 / (1 + z) ** 2


@Smooth
def log1pexp(t: Any) -> Any:
    """log(1 + e^t)."""
    small = np.exp(-abs(t))
    yield np.maximum(t, 0) + np.log1p(small)
    yield np.where(t > 0, 1, small) / (1 + small)
    yield small / (1 + small) ** 2


@Smooth
def log1mexp(t: Any) -> Any:
    """log(1 - e^t), for t < 0."""
    yield np.where(t > -1, np.log(-np.expm1(t)), np.log1p(-np.exp(t)))
    yield (slope := -1 / np.expm1(-t))
    yield slope * (1 - slope)


def logaddexp(a: Any, b: Any) -> Any:
    """log(e^a + e^b)."""
    if not (isinstance(a, Jet) or isinstance(b, Jet)):
        return np.logaddexp(a, b)
    ahead = plain(a) > plain(b)
    high, low = choose(ahead, a, b), choose(ahead, b, a)
    return high + log1pexp(choose(plain(low) - plain(high) > -UNDERFLOW, low - high, -np.inf))


@Smooth
def log_log1pexp(t: Any) -> Any:
    """log(log(1 + e^t))."""
    parts = log1pexp.rule(np.maximum(t, -LARGEST_LOG))
    size = next(parts)
    yield np.where(t < -LARGEST_LOG, t, np.log(size))
    share = next(parts)
    yield (slope := share / size)
    yield slope * (1 - share - slope)


@Smooth
def log_log1p_slope(t: Any) -> Any:
    """The logarithm of the derivative of log(log(1 + e^t))."""
    size, share, spread = log1pexp.rule(np.maximum(t, -LARGEST_LOG))
    slope = share / size
    yield np.log(slope)
    yield (first := 1 - share - slope)
    yield -spread - slope * first


def flip_parts(t: Any, z: Any) -> Any:
    """z kept within range, z / (e^z - 1), and flip(z)."""
    held = np.minimum(np.maximum(z, TINY), UNDERFLOW)
    rise = np.expm1(held)
    return held, held / rise, np.where(z < TINY, -t, np.log1p(1 / rise))


@Smooth
def flip(t: Any, z: Any) -> Any:
    """flip(z) = -log(1 - e^-z), which takes minus the log of a probability to that of its complement.

    It is given both z and t = log(z), since z may underflow. Derivatives are in t.
    """
    z, ratio, value = flip_parts(t, z)
    yield value
    yield -ratio
    yield ratio * (z + ratio - 1)


@Smooth
def log_flip(t: Any, z: Any) -> Any:
    """log(flip(z)), where t = log(z)."""
    _, ratio, value = flip_parts(t, z)
    yield np.where(z > NEGLIGIBLE, -z, np.log(value))
    slope = np.where(z > NEGLIGIBLE, z, ratio / value)
    yield -slope
    yield -slope * np.where(z > NEGLIGIBLE, 1, 1 - ratio + (slope - z))


@Smooth
def log_flip_slope(t: Any, z: Any) -> Any:
    """The logarithm of -z flip'(z) / flip(z), where t = log(z)."""
    held, ratio, value = flip_parts(t, z)
    slope = np.where(z > NEGLIGIBLE, held, ratio / value)
    yield np.where(z > NEGLIGIBLE, t, np.log(slope))
    excess = slope - held
    yield 1 - ratio + excess
    yield ratio * (held + ratio - 1) + slope * (excess + (1 - ratio)) - held


@Smooth
def log_flip_ratio(t: Any, z: Any) -> Any:
    """log((1 - e^-z) / z), where t = log(z)."""
    z = np.minimum(np.maximum(z, TINY), UNDERFLOW)
    yield np.where(z > NEGLIGIBLE, -t, np.log(-np.expm1(-z) / z))
    ratio = z / np.expm1(z)
    yield ratio - 1
    yield ratio * (1 - z - ratio)


@Smooth
def log_exprel(z: Any) -> Any:
    """log((e^z - 1) / z), which is smooth through z = 0."""
    # The series serves as far as its first missing term is lost to rounding.
    near, s = abs(z) < 0.05, z * z
    size = np.where(near, 1.0, abs(z))
    rise = -np.expm1(-size)
    series = z / 2 + s * (1 / 24 - s * (1 / 2880 - s / 181440))
    yield np.where(near, series, np.maximum(z, 0) + np.log(rise / size))
    left = 1 / size - (1 - rise) / rise
    yield np.where(near, 0.5 + z * (1 / 12 - s * (1 / 720 - s / 30240)), np.where(z > 0, 1 - left, left))
    yield np.where(near, 1 / 12 - s * (1 / 240 - s / 6048), 1 / size**2 - np.exp(-size) / rise**2)


@Smooth
def log_log1prel(z: Any, whole: Any) -> Any:
    """log(log(1 + z) / z), which is smooth through z = 0. `whole` is 1 + z, with all its digits."""
    near = abs(z) < 0.01
    far, whole = np.where(near, 1.0, z), np.where(near, 2.0, whole)
    size = np.where(far < -0.5, np.log(whole), np.log1p(np.maximum(far, -0.5)))
    series = np.array([-751 / 17280, 19087 / 362880, -19 / 288, 251 / 2880, -1 / 8, 5 / 24, -1 / 2])
    powers = np.arange(7, 0, -1)
    yield np.where(near, z * np.polyval(series, z), np.log(size / far))
    slope = np.where(near, np.polyval(series * powers, z), 1 / (whole * size) - 1 / far)
    # Near z = -1 the derivatives of `whole` are the accurate ones.
    yield slope * (far >= -0.5), slope * (far < -0.5)
    bend = np.polyval((series * powers * (powers - 1))[:-1], z)
    bend = np.where(near, bend, 1 / far**2 - (1 + size) / (whole * size) ** 2)
    yield bend * (far >= -0.5), np.zeros_like(bend), bend * (far < -0.5)


@Smooth
def log_sinc(z: Any) -> Any:
    """log(sin(z) / z), for z between 0 and pi."""
    near, s = z < 0.03, z * z
    far = np.where(near, 1.0, z)
    yield np.where(near, -s * (1 / 6 + s * (1 / 180 + s / 2835)), np.log(np.sin(far) / far))
    yield np.where(near, -z * (1 / 3 + s * (1 / 45 + s * 2 / 945)), 1 / np.tan(far) - 1 / far)
    yield np.where(near, -(1 / 3 + s * (1 / 15 + s * 2 / 189)), 1 / far**2 - 1 / np.sin(far) ** 2)


@Smooth
def log_atan_odds(t: Any) -> Any:
    """log(atan(z) / atan(1 / z)), where t = log(z)."""
    z, side = np.exp(-np.minimum(abs(t), LARGEST_LOG)), np.where(t > 0, -1, 1)
    small = np.arctan(z)
    large, rate = np.pi / 2 - small, z / (1 + z * z)
    yield side * (np.log(small / z / large) - abs(t))
    yield (slope := rate / small + rate / large)
    yield side * slope * ((1 - z * z) / (1 + z * z) - rate / small + rate / large)


@Smooth
def log_cauchy_odds(z: Any) -> Any:
    """The log odds of the standard Cauchy law."""
    below, above, size = np.arctan2(1, -z), np.arctan2(1, z), np.hypot(1, z)
    yield np.log(below) - np.log(above)
    left, right = 1 / (size * below) / size, 1 / (size * above) / size
    yield left + right
    yield (left + right) * (right - left - 2 * z / size / size)


@Smooth
def log_lower_omega(t: Any) -> Any:
    """log(-W(-e^t)) on the lower real branch of Lambert's W, for t <= -1."""
    depth = np.where(t > -1 + 1e-15, np.nan, np.maximum(-1 - t, 0))
    root = np.sqrt(2 * depth)
    # Newton's method on w - log(1 + w) = depth, where w = -W - 1.
    w = np.where(depth < 2, root * (1 + root * (1 / 3 + root / 36)), depth + np.log(2 + depth))
    for _ in range(4):
        w = np.where(depth > 1e-9, w - (w - np.log1p(w) - depth) * (1 + 1 / w), w)
    yield np.log1p(w)
    yield -1 / w
    yield -(1 + w) / w**3


@Smooth
def sin(z: Any) -> Any:
    yield np.sin(z)
    yield np.cos(z)
    yield -np.sin(z)


@Smooth
def cos(z: Any) -> Any:
    yield np.cos(z)
    yield -np.sin(z)
    yield -np.cos(z)


@Smooth
def sinh(z: Any) -> Any:
    yield np.sinh(z)
    yield np.cosh(z)
    yield np.sinh(z)


@Smooth
def asinh(z: Any) -> Any:
    yield np.arcsinh(z)
    yield (slope := 1 / np.hypot(1, z))
    yield -z * slope * slope * slope


@Smooth
def magnitude(z: Any) -> Any:
    yield from (abs(z), np.sign(z), np.zeros_like(z))


@Smooth
def sign(z: Any) -> Any:
    yield from (np.sign(z), np.zeros_like(z), np.zeros_like(z))


def difference(a: Any, b: Any) -> Any:
    """a - b, and 0 if both have overflowed."""
    return choose(np.isinf(plain(a)) & (plain(a) == plain(b)), 0.0, a - b)


def less(a: Any, b: Any) -> Any:
    return np.less(plain(a), plain(b))
