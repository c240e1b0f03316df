"""The chance of a fall over several periods, and the fall that has a given chance.

Returns are log returns, a horizon is a number of periods, and a fall of 0.1 is a price 10% lower at
the horizon's end than at its start.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from propdesk.analytics.arrays import FloatArray, floats, positive
from propdesk.analytics.block_bootstrap import INTERVAL, Bootstrap
from propdesk.analytics.tail_index import Side, TailIndex

# The most resampled sums that are kept for each horizon's quantiles.
_POOL = 400_000


@dataclass(frozen=True, slots=True)
class ResampledFalls:
    """`chance`, `low` and `high` are shaped horizons × falls; NaN for a horizon beyond the sample.

    `sums` holds resampled returns over each horizon.
    """

    chance: FloatArray
    low: FloatArray
    high: FloatArray
    sums: Sequence[FloatArray]
    block: float


def window_sums(returns: FloatArray, horizon: int) -> FloatArray:
    """The return over every overlapping window that has no missing period."""
    missing = ~np.isfinite(returns)
    whole = _sums(floats(missing), horizon) == 0
    return floats(_sums(np.where(missing, 0, returns), horizon)[whole])


def frequency_of(sums: FloatArray, fall: float) -> float:
    """The share of the windows with this fall or a larger one."""
    return float((sums <= _log_return(fall)).mean()) if len(sums) else np.nan


def fall_among(sums: FloatArray, chance: ArrayLike) -> FloatArray:
    """The fall that this share of the windows reach. NaN if it is rarer than one of them."""
    chance = floats(chance)
    possible = (chance * len(sums) >= 1) & (chance < 1)
    if not possible.any():
        return np.full(chance.shape, np.nan)
    return np.where(possible, _fall(np.quantile(sums, np.where(possible, chance, 0))), np.nan)


def resample_falls(
    returns: FloatArray, horizons: Sequence[int], falls: Sequence[float], bootstrap: Bootstrap
) -> ResampledFalls:
    """The frequency of each fall in resampled histories as long as the real one."""
    known = returns[np.isfinite(returns)]
    block, limits = bootstrap.block_for(known), _log_return(falls)
    stride = -(-len(known) * bootstrap.resamples // _POOL)
    shares: list[list[FloatArray]] = [[] for _ in horizons]
    pools: list[list[FloatArray]] = [[] for _ in horizons]
    for batch in bootstrap.batches(len(known), block):
        for horizon, share, pool in zip(horizons, shares, pools, strict=True):
            sums = _sums(known[batch], horizon)
            counts = (sums <= limits[:, None, None]).sum(axis=-1)
            share.append(counts / positive(sums.shape[-1]))
            pool.append(sums[:, ::stride].flatten())
    found = np.stack([np.hstack(each) for each in shares])
    low, high = np.quantile(found, INTERVAL, axis=-1)
    chance = found.mean(axis=-1)
    # A fall that few resamples hold has a mean above their 97.5th percentile, which is zero.
    high = np.where(high < chance, np.nan, high)
    return ResampledFalls(chance, low, high, [np.concatenate(each) for each in pools], block)


def independent_chance(tail: TailIndex, horizon: ArrayLike, fall: float) -> FloatArray:
    """h times one period's tail. NaN where the fall is too ordinary for a tail to describe."""
    size = floats(horizon) * tail.mean - _log_return(fall)
    chance = floats(horizon) * _falling(tail) * tail.exceedance(size)
    return np.where(chance <= 0.5, chance, np.nan)


def independent_fall(tail: TailIndex, horizon: ArrayLike, chance: ArrayLike) -> FloatArray:
    """The inverse of `independent_chance`."""
    rare = np.where(floats(chance) <= 0.5, chance, np.nan)
    size = tail.size_exceeded(rare / floats(horizon) / _falling(tail))
    return _fall(floats(horizon) * tail.mean - size)


def normal_chance(mean: float, sd: float, horizon: ArrayLike, fall: float) -> FloatArray:
    from scipy.special import ndtr

    return floats(ndtr((_log_return(fall) - floats(horizon) * mean) / (sd * np.sqrt(horizon))))


def normal_fall(mean: float, sd: float, horizon: ArrayLike, chance: ArrayLike) -> FloatArray:
    from scipy.special import ndtri

    score = ndtri(np.where(floats(chance) < 1, chance, np.nan))
    return _fall(floats(horizon) * mean + sd * np.sqrt(horizon) * score)


def _falling(tail: TailIndex) -> float:
    """The part of the tail's chance that belongs to falls."""
    return {Side.BOTH: 0.5, Side.FALLS: 1.0, Side.RISES: np.nan}[tail.side]


def _sums(returns: FloatArray, horizon: int) -> FloatArray:
    totals = np.cumsum(np.insert(returns, 0, 0, axis=-1), axis=-1)
    return floats(totals[..., horizon:] - totals[..., :-horizon])


def _log_return(fall: ArrayLike) -> FloatArray:
    with np.errstate(divide="ignore"):
        return floats(np.log1p(-np.minimum(floats(fall), 1)))


def _fall(log_return: ArrayLike) -> FloatArray:
    with np.errstate(over="ignore"):
        return floats(-np.expm1(floats(log_return)))
