"""Rank-normalised R-hat and effective sample sizes, as in Vehtari et al. (2021).

Draws are arrays (..., chains, draws).
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from lawsmith.fitting.samples import Floats


class Mixing(NamedTuple):
    rhat: Floats
    ess: Floats
    #: The lesser of those of the 5% and the 95% quantile.
    ess_tail: Floats


def mixing(draws: Floats) -> Mixing:
    halves = _split(draws)
    low, middle, high = np.quantile(draws, [0.05, 0.5, 0.95], axis=(-2, -1), keepdims=True)
    with np.errstate(all="ignore"):
        scores = _scores(halves)
        rhat = np.maximum(_rhat(scores), _rhat(_scores(np.abs(halves - middle))))
        return Mixing(rhat, _size(scores), np.minimum(*(_size(1.0 * (halves <= end)) for end in (low, high))))


def error_of_mean(draws: Floats) -> Floats:
    with np.errstate(all="ignore"):
        size = np.abs(draws).max(axis=(-2, -1), keepdims=True)
        return np.asarray(
            size[..., 0, 0] * (draws / size).std(axis=(-2, -1)) / np.sqrt(_size(_split(draws / size)))
        )


def _split(draws: Floats) -> Floats:
    half = draws.shape[-1] // 2
    return np.concatenate([draws[..., :half], draws[..., -half:]], axis=-2)


def _scores(draws: Floats) -> Floats:
    flat = draws.reshape(*draws.shape[:-2], -1)
    scores, count = np.empty(flat.shape), flat.shape[-1]
    np.put_along_axis(scores, flat.argsort(axis=-1), ndtri((np.arange(count) + 0.625) / (count + 0.25)), -1)
    return scores.reshape(draws.shape)


def _rhat(chains: Floats) -> Floats:
    between, within = chains.mean(axis=-1).var(axis=-1, ddof=1), chains.var(axis=-1, ddof=1).mean(axis=-1)
    return np.asarray(np.sqrt(1 - 1 / chains.shape[-1] + between / within))


def _size(chains: Floats) -> Floats:
    """Autocorrelations are summed in pairs, for as long as those are positive and fall (Geyer, 1992)."""
    count, length = chains.shape[-2:]
    means = chains.mean(axis=-1, keepdims=True)
    power = (np.abs(np.fft.rfft(chains - means, 2 * length)) ** 2).mean(axis=-2)
    covariance = np.fft.irfft(power)[..., : length // 2 * 2] / length
    pooled = covariance[..., :1] + means.var(axis=-2, ddof=1)
    correlation = 1 - (covariance[..., :1] * length / (length - 1) - covariance) / pooled
    correlation[..., 0] = 1
    pairs = np.maximum(np.minimum.accumulate(correlation[..., ::2] + correlation[..., 1::2], axis=-1), 0)
    return np.asarray(count * length / np.maximum(2 * pairs.sum(axis=-1) - 1, 1 / np.log10(count * length)))
