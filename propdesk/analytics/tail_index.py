"""The tail index by Hill and by HKKP (Eichholtz and Huisman 1998), and how sure it is."""

import math
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from propdesk.analytics.arrays import DataError, FloatArray, floats, positive, varies
from propdesk.analytics.block_bootstrap import INTERVAL, Bootstrap

FEWEST_RETURNS = 30
_FEWEST_DISTINCT = 8
_BENCHMARK_SAMPLES = 200


class Side(StrEnum):
    BOTH = "both"
    FALLS = "falls"
    RISES = "rises"


@dataclass(frozen=True, slots=True)
class TailIndex:
    """`sizes` are the distances from the mean on the chosen side, largest first.

    `hill` holds γ(k) from k = 1, and `slope` is that of the HKKP line through it. `tied` is the
    share of the returns that have the most common value.
    """

    side: Side
    count: int
    mean: float
    sd: float
    gamma: float
    gamma_se: float
    slope: float
    hill: FloatArray
    sizes: FloatArray
    tied: float

    @property
    def alpha(self) -> float:
        """NaN for a thin tail, where γ is at or below zero."""
        return alpha_of(self.gamma)

    @property
    def finite_moments(self) -> int | None:
        """Moments of order below α exist. None for a thin tail, which sets no limit."""
        return math.ceil(self.alpha) - 1 if self.gamma > 0 else None

    @property
    def extremes(self) -> int:
        """How many of the largest sizes the power law describes."""
        return len(self.sizes) // 10

    @property
    def threshold(self) -> float:
        return float(self.sizes[self.extremes])

    def exceedance(self, size: ArrayLike) -> FloatArray:
        """(k/n)(threshold/size)^α: the chance of a larger move. NaN short of the threshold."""
        beyond = np.where(floats(size) >= self.threshold, size, np.nan)
        chance = self.extremes / self.count * (self.threshold / beyond) ** self.alpha
        return floats(chance if self.gamma > 0 else beyond * np.nan)

    def size_exceeded(self, chance: ArrayLike) -> FloatArray:
        """The inverse of `exceedance`."""
        rarity = self.extremes / self.count / positive(chance)
        in_tail = (rarity >= 1) & (self.gamma > 0)
        return np.where(in_tail, self.threshold * rarity**self.gamma, np.nan)


def alpha_of(gamma: float) -> float:
    return 1 / gamma if gamma > 0 else math.nan


def tail_index(returns: ArrayLike, side: Side | str = Side.BOTH) -> TailIndex:
    """HKKP's γ: the intercept of Hill's γ(k) on k, with weights k, over the larger half.

    Missing returns (NaN) are left out. Raises DataError for too few returns or a tail of ties.
    """
    given, side = floats(returns), Side(side)
    known = given[np.isfinite(given)]
    _require_enough(len(known), "returns")
    if not varies(known):
        raise DataError("Every return is the same, so there is no tail. Choose another series.")
    sizes = _sizes(known, side)
    tied = _ties(known).max() / len(known)
    _refuse_ties(sizes, tied)
    _require_enough(len(sizes), f"returns {'below' if side is Side.FALLS else 'above'} the mean")
    hill = _hill(sizes)
    weights = _line_weights(len(hill))
    gamma, slope = (weights @ hill).tolist()
    mean, sd = float(known.mean()), float(known.std(ddof=1))
    error = gamma * _relative_error(weights[0]) if gamma > 0 else math.nan
    return TailIndex(side, len(known), mean, sd, gamma, error, slope, hill, sizes, float(tied))


def unchecked_gamma(returns: FloatArray, side: Side) -> float:
    """γ of a resample or a simulation, where ties are no fault. NaN if there is no tail."""
    sizes = _sizes(returns, side)
    if len(sizes) < 4 or sizes[len(sizes) // 2] <= 0:
        return math.nan
    return float(_line_weights(len(sizes) // 2)[0] @ _hill(sizes))


def normal_gammas(count: int, side: Side, seed: int) -> FloatArray:
    """γ of normal samples of this size. It is above zero, though their tails are thin."""
    random = np.random.default_rng(seed)
    samples = (random.standard_normal(count) for _ in range(_BENCHMARK_SAMPLES))
    return floats([unchecked_gamma(each, side) for each in samples])


def rolling_gamma(returns: FloatArray, window: int, ends: ArrayLike, side: Side) -> FloatArray:
    """γ of the `window` returns up to and including each of `ends`; NaN where it is refused."""

    def up_to(end: int) -> float:
        try:
            return tail_index(returns[max(end + 1 - window, 0) : end + 1], side).gamma
        except DataError:
            return math.nan

    return floats([up_to(end) for end in np.asarray(ends).tolist()])


def distances(returns: FloatArray, mean: float, side: Side) -> FloatArray:
    """How far each return lies from the mean towards the chosen side."""
    if side is Side.BOTH:
        return np.abs(returns - mean)
    return mean - returns if side is Side.FALLS else returns - mean


def _sizes(returns: FloatArray, side: Side) -> FloatArray:
    sizes = distances(returns, float(returns.mean()), side)
    return np.sort(sizes if side is Side.BOTH else sizes[sizes > 0])[::-1]


def _hill(sizes: FloatArray) -> FloatArray:
    most = len(sizes) // 2
    logs = np.log(sizes[: most + 1])
    return floats(np.cumsum(logs[:-1]) / np.arange(1, most + 1) - logs[1:])


@lru_cache(maxsize=64)
def _line_weights(most: int) -> FloatArray:
    """(Z′W′WZ)⁻¹Z′W′W, whose two rows turn Hill's estimates into the intercept and the slope."""
    k = np.arange(1.0, most + 1)
    design = np.stack([np.ones(most), k])
    return floats(np.linalg.solve(design * k @ design.T, design * k))


def _relative_error(weights: FloatArray) -> float:
    """√(Σ a_k a_m / max(k, m)), summed by the larger index so that no matrix is needed."""
    earlier = np.cumsum(weights) - weights
    return math.sqrt((weights * (weights + 2 * earlier) / np.arange(1, len(weights) + 1)).sum())


def _ties(values: FloatArray) -> FloatArray:
    """How often each distinct value occurs, ignoring the last bits of rounding."""
    scale = np.abs(values).max()
    return floats(np.unique(np.round(values / scale, 9), return_counts=True)[1])


def _require_enough(count: int, what: str) -> None:
    if count < FEWEST_RETURNS:
        raise DataError(
            f"There are too few {what} to measure a tail: {count}, where at least "
            f"{FEWEST_RETURNS} are needed. Use a longer period or more frequent data."
        )


def _refuse_ties(sizes: FloatArray, tied: float) -> None:
    tail = sizes[: len(sizes) // 2 + 1]
    remedy = "Use longer periods, or an index with more decimals."
    if tied >= 0.5 or tail[-1] <= 1e-9 * tail[0]:
        raise DataError(
            f"{tied:.0%} of the returns are tied at one value, as when an index is flat in most "
            f"periods, so the tail cannot be measured. {remedy}"
        )
    ties = _ties(tail)
    if len(sizes) >= FEWEST_RETURNS and (
        len(ties) < _FEWEST_DISTINCT or ties.max() > len(tail) / 3
    ):
        raise DataError(
            f"The tail is made of ties: {ties.max():.0f} of the {len(tail)} largest moves have "
            f"the same size, so it cannot be measured. {remedy}"
        )


@dataclass(frozen=True, slots=True)
class GammaInterval:
    """The middle 95% of the resampled γ, their standard deviation, and the mean block length."""

    low: float
    high: float
    se: float
    block: float


@dataclass(frozen=True, slots=True)
class TailComparison:
    """`formula_p_value` takes the two estimates, and all their returns, to be independent."""

    first: TailIndex
    second: TailIndex
    se: float
    p_value: float
    formula_p_value: float

    @property
    def difference(self) -> float:
        return self.first.gamma - self.second.gamma


def gamma_interval(returns: FloatArray, side: Side, bootstrap: Bootstrap) -> GammaInterval:
    (gammas,), block = _resampled([returns[np.isfinite(returns)]], side, bootstrap)
    low, high = np.nanquantile(gammas, INTERVAL).tolist()
    return GammaInterval(low, high, float(np.nanstd(gammas, ddof=1)), block)


def compare_tails(
    first: FloatArray, second: FloatArray, side: Side, bootstrap: Bootstrap
) -> TailComparison:
    """Test for equal γ where both are known. Resampling them together keeps shared shocks."""
    shared = np.isfinite(first) & np.isfinite(second)
    samples = [first[shared], second[shared]]
    one, other = (tail_index(each, side) for each in samples)
    gammas, _ = _resampled(samples, side, bootstrap)
    se, difference = float(np.nanstd(gammas[0] - gammas[1], ddof=1)), one.gamma - other.gamma
    by_formula = _p_value(difference, math.hypot(one.gamma_se, other.gamma_se))
    return TailComparison(one, other, se, _p_value(difference, se), by_formula)


def _resampled(
    samples: list[FloatArray], side: Side, bootstrap: Bootstrap
) -> tuple[FloatArray, float]:
    # Large moves cluster even where the returns themselves are uncorrelated, as in shares.
    block = bootstrap.block_for(*samples, *(np.abs(each - each.mean()) for each in samples))
    gammas = [
        [unchecked_gamma(each[positions], side) for each in samples]
        for batch in bootstrap.batches(len(samples[0]), block)
        for positions in batch
    ]
    return floats(gammas).T, block


def _p_value(difference: float, se: float) -> float:
    # One series under two names differs by rounding alone, in every resample too.
    if abs(difference) < 1e-9:
        return 1.0
    return 2 * NormalDist().cdf(-abs(difference) / se) if se > 0 else math.nan
