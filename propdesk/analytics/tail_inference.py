"""How sure a tail index is, and whether two of them differ, by block bootstrap."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats
from propdesk.analytics.resampling import INTERVAL, Bootstrap
from propdesk.analytics.tails import Side, TailIndex, tail_index, unchecked_gamma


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
