"""Special functions in log form, with their derivatives in every argument."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import special

from lawsmith.codegen.runtime.jets import Smooth

#: Below exp(-this) an incomplete integral is a power of its argument, and is continued as one.
SCIPY_LOG = 600
#: A smaller tail from scipy is close to underflow, so quadrature replaces it.
SCIPY_TAIL = 1e-250
#: Beyond this the asymptotic series of digamma is exact to rounding.
LARGE_SHAPE = 50


@Smooth
def log_gamma(a: Any) -> Any:
    yield special.gammaln(a)
    yield special.digamma(a)
    yield special.zeta(2, a)


@Smooth
def signed_gamma(a: Any) -> Any:
    yield (value := special.gamma(a))
    yield value * special.digamma(a)
    yield value * (special.digamma(a) ** 2 + special.polygamma(1, a))


@Smooth
def polygamma(z: Any, order: Any) -> Any:
    for more in range(3):
        yield special.polygamma(int(order) + more, z)


def stirling_rest(a: Any) -> Any:
    """What Stirling's formula leaves of log(gamma(a)), for a >= 30."""
    s = 1 / a / a
    return (1 / 12 - s * (1 / 360 - s * (1 / 1260 - s / 1680))) / a


def digamma_rise(a: Any, b: Any, order: int) -> Any:
    """psi(a + b) - psi(a), or that of psi', without the cancellation of a large a."""
    growth = np.log1p(b / a)
    terms = [(1, 1 / 2), (2, 1 / 12), (4, -1 / 120), (6, 1 / 252)]
    if order:
        series = sum(c * k * np.expm1(-(k + 1) * growth) / a ** (k + 1) for k, c in terms) - b / (a + b) / a
        return np.where(a > LARGE_SHAPE, series, special.zeta(2, a + b) - special.zeta(2, a))
    series = growth - sum(c * np.expm1(-k * growth) / a**k for k, c in terms)
    return np.where(a > LARGE_SHAPE, series, special.digamma(a + b) - special.digamma(a))


@Smooth
def log_beta(a: Any, b: Any) -> Any:
    small, large = np.minimum(a, b), np.maximum(a, b)
    rise = (large - 0.5) * np.log1p(small / large) + small * (np.log(a + b) - 1)
    rise = rise + stirling_rest(a + b) - stirling_rest(large)
    yield np.where(large > 30, special.gammaln(small) - rise, special.betaln(a, b))
    yield -digamma_rise(a, b, 0), -digamma_rise(b, a, 0)
    yield -digamma_rise(a, b, 1), -special.zeta(2, a + b), -digamma_rise(b, a, 1)


@Smooth
def log_normal_odds(z: Any) -> Any:
    """The log odds of the standard normal law."""
    yield special.log_ndtr(z) - special.log_ndtr(-z)
    size = abs(z)
    steep, flat = (np.sqrt(2 / np.pi) / special.erfcx(side * size / np.sqrt(2)) for side in (1, -1))
    yield steep + flat
    # Far out the subtraction cancels, and Laplace's continued fraction is exact.
    excess = np.where(size > 100, 1 / (size + 2 / (size + 3 / (size + 4 / size))), steep - size)
    yield np.sign(z) * (steep * excess - flat * (size + flat))


@Smooth
def probit(t: Any) -> Any:
    """The standard normal quantile at log odds t."""
    z = -np.sign(t) * special.ndtri_exp(-np.logaddexp(0, abs(t)))
    yield z
    _, slope, bend = log_normal_odds.rule(z)
    yield 1 / slope
    yield -bend / slope**3


@Smooth
def log_omega(t: Any) -> Any:
    """log(W(e^t)) on the principal branch of Lambert's W."""
    w = special.wrightomega(t)
    yield np.where(t < 0, t - w, np.log(w))
    yield 1 / (1 + w)
    yield -w / (1 + w) ** 3


@Smooth
def lambert(z: Any) -> Any:
    """The principal branch of Lambert's W, real from its branch point at -1/e on."""
    gap = 2 * (np.e * z + 1)
    # Close to the branch point the series in the root of the gap is the more accurate.
    root = np.sqrt(np.where(gap < -1e-15, np.nan, np.maximum(gap, 0)))
    w = np.where(gap > 1e-8, special.lambertw(z, tol=1e-15).real, root * (1 - root / 3) - 1)
    yield w
    yield (slope := np.exp(-w) / (1 + w))
    yield -slope * slope * (2 + w) / (1 + w)


def tail_rule(fall: Any, bend_at: Any) -> Any:
    """Nodes r > 0 and weights that add up to 1 for a log-concave density exp(-fall(r)); and its integral.

    Panels are laid over the reach of the density, and around the point at which its logarithm bends.
    """
    # Bisect, on a log scale, for where the density has fallen by exp(-38), which is below rounding.
    reach, step = np.full(bend_at.shape, -340.0), 190.0
    for _ in range(12):
        reach, step = reach + np.where(fall(np.exp(reach)) < 38, step, -step), step / 2
    reach = np.exp(reach + 2 * step)
    offsets = np.array([-30, -19, -11.5, -6.5, -3.5, -1.5, 0, 1.5, 3.5, 6.5, 11.5, 19, 30])
    shares = np.array([0, 1 / 16, 0.15, 0.3, 0.5, 0.72, 0.88, 1])
    edges = np.sort(np.concatenate([reach * shares, np.clip(bend_at + offsets, 0, reach)], axis=-1))
    nodes, weights = special.roots_legendre(10)
    half = np.diff(edges)[..., None] / 2
    r = (edges[..., :-1, None] + half * (1 + nodes)).reshape(*bend_at.shape[:-1], -1)
    mass = (half * weights).reshape(r.shape) * np.exp(-fall(r))
    total = mass.sum(axis=-1, keepdims=True)
    return r, mass / total, total[..., 0]


def odds_derivatives(odds: Any, rule: Any, shapes: Any, slope: Any, change: Any) -> Any:
    """The derivatives of the log odds in the shapes and then in t, from moments of the smaller tail.

    `shapes` has, for each shape, the derivative of the log density at t, how that changes over the nodes,
    and its row of the Hessian. `slope` is the log density's derivative in t; `change` is how that changes.
    """
    (weights, total), side = rule, np.where(odds > 0, 1.0, -1.0)
    rate, ratio = -side / total, np.exp(-abs(odds))
    means = [np.vecdot(weights, sample) for _, sample, _ in shapes]
    first = [*(start + mean for (start, _, _), mean in zip(shapes, means, strict=True)), rate]
    yield tuple(-side * (1 + ratio) * part for part in first)
    centred = [sample - mean[..., None] for (_, sample, _), mean in zip(shapes, means, strict=True)]
    second = []
    for i, (_, _, row) in enumerate(shapes):
        second += [np.vecdot(weights * centred[i], b) + c for b, c in zip(centred[i:], row, strict=True)]
        second.append(-rate * means[i])
    gap = slope - rate
    second.append(rate * np.where(abs(gap) > 0.01 * abs(rate), gap, -np.vecdot(weights, change)))
    pairs = [ratio * a * b for i, a in enumerate(first) for b in first[i:]]
    yield tuple(-side * (1 + ratio) * (part + pair) for part, pair in zip(second, pairs, strict=True))


def gamma_tail(a: Any, t: Any, side: Any) -> Any:
    """Quadrature over the lower (side -1) or upper (side 1) tail of the gamma law, in log z."""
    a, t, side = (part[..., None] for part in (a, t, side))

    def growth(r: Any) -> Any:
        return np.where(r < 1, np.exp(t) * np.expm1(side * r), np.exp(t + side * r) - np.exp(t))

    r, weights, total = tail_rule(lambda r: growth(r) - a * side * r, -side * t)
    return weights, side * r, growth(r), total


@Smooth
def log_gamma_odds(a: Any, t: Any) -> Any:
    """log(P(a, z) / Q(a, z)), where t = log(z).

    Derivatives are moments of the smaller tail, which quadrature finds at the same cost for any shape.
    """
    a, t = np.broadcast_arrays(a, t)
    z = np.exp(np.maximum(t, -SCIPY_LOG))
    below, above = special.gammainc(a, z), special.gammaincc(a, z)
    lower = np.where(above < 0.5, np.log1p(-above), np.log(below)) + a * np.minimum(t + SCIPY_LOG, 0)
    odds = np.array(lower - np.log(np.where(t < -SCIPY_LOG, -np.expm1(lower), above)))
    side, z = np.where(odds > 0, 1.0, -1.0), np.exp(t)
    if (far := (np.minimum(below, above) < SCIPY_TAIL) & (z < np.inf) & (t > -np.inf)).any():
        tail = np.log(gamma_tail(a[far], t[far], side[far])[3]) + (a * t - z - special.gammaln(a))[far]
        odds[far] = -side[far] * (tail - np.log(-np.expm1(tail)))
    yield odds
    weights, shift, growth, total = gamma_tail(a, t, side)
    shapes = [(t - special.digamma(a), shift, [-special.zeta(2, a)])]
    yield from odds_derivatives(odds, (weights, total), shapes, a - z, -growth)


def beta_tail(a: Any, b: Any, t: Any, side: Any) -> Any:
    """Quadrature over the lower (side -1) or upper (side 1) tail of the beta law, in the log odds of y."""
    a, b, t, side = (part[..., None] for part in (a, b, t, side))

    def change(t: Any, shift: Any) -> Any:
        """log(y) at log odds t + shift, less that at t."""
        near = -np.log1p(special.expit(-t) * np.expm1(-shift))
        return np.where(abs(shift) < 1, near, special.log_expit(t + shift) - special.log_expit(t))

    bend_at = np.where(a < b, -np.log1p(b), np.log1p(a))
    r, weights, total = tail_rule(
        lambda r: -a * change(t, side * r) - b * change(-t, -side * r), side * (bend_at - t)
    )
    return weights, change(t, side * r), change(-t, -side * r), total


@Smooth
def log_beta_odds(a: Any, b: Any, t: Any) -> Any:
    """log(I / (1 - I)) for the regularised incomplete beta function I(y; a, b), at log odds t of y."""
    a, b, t = np.broadcast_arrays(a, b, t)
    p, q, y = np.where(t > 0, b, a), np.where(t > 0, a, b), special.expit(-np.minimum(abs(t), SCIPY_LOG))
    inner = special.betainc(p, q, y)
    outer = np.array(1 - inner)
    small = outer < 0.05
    outer[small] = special.betaincc(p[small], q[small], y[small])
    lower = np.where(outer < 0.5, np.log1p(-outer), np.log(inner)) + p * np.minimum(SCIPY_LOG - abs(t), 0)
    odds = lower - np.log(np.where(abs(t) > SCIPY_LOG, -np.expm1(lower), outer))
    odds = np.where(t > 0, -odds, odds)
    side, log_y, log_rest = np.where(odds > 0, 1.0, -1.0), special.log_expit(t), special.log_expit(-t)
    norm = log_beta.rule(a, b)
    height = a * log_y + b * log_rest - next(norm)
    if (far := (np.minimum(inner, outer) < SCIPY_TAIL) & np.isfinite(t)).any():
        tail = np.log(beta_tail(a[far], b[far], t[far], side[far])[3]) + height[far]
        odds[far] = -side[far] * (tail - np.log(-np.expm1(tail)))
    yield odds
    weights, up, down, total = beta_tail(a, b, t, side)
    (by_a, by_b), (by_aa, by_ab, by_bb) = norm
    shapes = [(log_y - by_a, up, [-by_aa, -by_ab]), (log_rest - by_b, down, [-by_bb])]
    y, rest = np.exp(log_y), np.exp(log_rest)
    change = np.expm1(np.where(t[..., None] < 0, up, down)) * ((a + b) * np.where(t < 0, -y, rest))[..., None]
    yield from odds_derivatives(odds, (weights, total), shapes, a * rest - b * y, change)


def cosh_rule(order: Any, t: Any) -> Any:
    """The nodes, weights and log value of the integral of exp(order s - z cosh(s)), where t = log(z)."""
    order, t = order[..., None], t[..., None]
    # asinh(order / z), for a z of any size.
    height = np.logaddexp(2 * np.log(abs(order)), 2 * t) / 2
    peak = np.sign(order) * (np.logaddexp(np.log(abs(order)), height) - t)
    halves = []
    for side in (1, -1):

        def fall(r: Any, side: int = side) -> Any:
            ahead, behind = (t + way * side * peak - np.log(2) for way in (1, -1))
            far = np.exp(ahead + r) + np.exp(behind - r) - np.exp(height) - side * order * r
            near = 2 * np.exp(height) * np.sinh(r / 2) ** 2 + side * order * (np.sinh(r) - r)
            return np.where(r < 1, near, far)

        r, weights, total = tail_rule(fall, np.log(2) - t - side * peak)
        halves.append((peak + side * r, weights * total[..., None]))
    nodes, weights = (np.concatenate(part, axis=-1) for part in zip(*halves, strict=True))
    total = weights.sum(axis=-1, keepdims=True)
    return nodes, weights / total, (np.log(total) + order * peak - np.exp(height))[..., 0]


def cumulants(weights: Any, first: Any, second: Any, bends: Any) -> Any:
    """The derivatives of the logarithm of a sum, from those of the logarithms of its terms."""
    means = [np.vecdot(weights, part) for part in (first, second)]
    yield tuple(means)
    a, b = first - means[0][..., None], second - means[1][..., None]
    yield tuple(
        np.vecdot(weights, part + bend) for part, bend in zip((a * a, a * b, b * b), bends, strict=True)
    )


@Smooth
def log_bessel_k(order: Any, t: Any) -> Any:
    """log K(order, z), where t = log(z)."""
    order, t = np.broadcast_arrays(*(np.asarray(part, dtype=float) for part in (order, t)))
    value = np.array(np.log(special.kve(order, np.exp(t))) - np.exp(t))
    if (far := ~np.isfinite(value) & np.isfinite(order + t)).any():
        value[far] = cosh_rule(order[far], t[far])[2] - np.log(2)
    yield value
    s, weights, _ = cosh_rule(order, t)
    decay = -(np.exp(t[..., None] + s) + np.exp(t[..., None] - s)) / 2
    yield from cumulants(weights, s, decay, (0, 0, decay))


@Smooth
def log_bessel_i(order: Any, t: Any) -> Any:
    """log I(order, z) for an order above -1, where t = log(z).

    Its series is summed around the largest term. Where the terms change slowly, a few stand for all.
    """
    order, t = (np.asarray(part, dtype=float)[..., None] for part in np.broadcast_arrays(order, t))
    peak = (np.hypot(order, np.exp(t)) - order) / 2
    stride = np.maximum(np.floor(np.sqrt(peak) / 4), 1)
    k = np.maximum(np.floor(peak) - 80 * stride, 0) + stride * np.arange(161)
    terms = (2 * k + order) * (t - np.log(2)) - special.gammaln(k + 1) - special.gammaln(k + order + 1)
    total = special.logsumexp(terms, axis=-1, keepdims=True)
    value = np.log(special.ive(order, np.exp(t))) + np.exp(t)
    value = np.where(value - np.exp(t) > np.log(SCIPY_TAIL), value, total + np.log(stride))
    yield np.where(order > -1, value, np.nan)[..., 0]
    by_order = t - np.log(2) - special.digamma(k + order + 1)
    bends = -special.zeta(2, k + order + 1), 1, 0
    yield from cumulants(np.exp(terms - total), by_order, 2 * k + order, bends)
