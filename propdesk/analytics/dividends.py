"""The duration of shares: flow-through (Blitzer and Dash 2005), dividend-discount and empirical."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from propdesk.analytics.arrays import FloatArray, floats, positive, ratio

# A change or a spread in rates that is smaller than this is rounding.
_NOISE = 1e-10


@dataclass(frozen=True, slots=True)
class DurationIngredients:
    """By quarter: the mean discount rate k̄, the mean growth ḡ, and the sensitivity c of g to k."""

    discount_rate: FloatArray
    growth: FloatArray
    sensitivity: FloatArray

    @property
    def spread(self) -> FloatArray:
        return self.discount_rate - self.growth


@dataclass(frozen=True, slots=True)
class EmpiricalDuration:
    """By period: minus the slope, its standard error, the variance explained, and the sample."""

    duration: FloatArray
    se: FloatArray
    r_squared: FloatArray
    count: FloatArray


def equity_duration(spread: ArrayLike, sensitivity: ArrayLike = 0.0) -> FloatArray:
    """(1 − c)/(k − g), given the spread k − g. NaN wherever growth reaches the discount rate.

    With no sensitivity it is the plain dividend-discount duration.
    """
    return ratio(1 - floats(sensitivity), np.where(floats(spread) > _NOISE, spread, np.nan))


def duration_ingredients(
    dividends: ArrayLike, rates: ArrayLike, window: int = 40, correlation_window: int = 40
) -> DurationIngredients:
    """From trailing 12-month dividends and a corporate bond yield, at consecutive quarter ends.

    A figure is NaN until its window is full, and while the window holds a missing quarter.
    """
    paid, rates = positive(dividends), floats(rates)
    growth = paid / _windows(paid, 5)[:, 0] - 1
    of_growth, of_rates = (
        _centred(_windows(np.diff(each, prepend=np.nan), correlation_window))
        for each in (growth, rates)
    )
    spreads = [np.sqrt((each**2).mean(axis=1)) for each in (of_growth, of_rates)]
    scale = np.where(np.minimum(*spreads) > _NOISE, spreads[0] * spreads[1], np.nan)
    correlation = np.clip((of_growth * of_rates).mean(axis=1) / scale, -1, 1)
    return DurationIngredients(
        moving_average(rates, window), moving_average(growth, window), correlation
    )


def empirical_duration(
    returns: ArrayLike, rate_changes: ArrayLike, window: int, fewest: int
) -> EmpiricalDuration:
    """Regress returns on changes in the rate over the last `window` periods.

    A period that lacks either is left out. With under `fewest` left, the figures are NaN.
    """
    known = np.isfinite(floats(returns) + floats(rate_changes))
    x, y = np.where(known, rate_changes, 0), np.where(known, returns, 0)
    count, sum_x, sum_y, xx, xy, yy = (
        np.nansum(_windows(floats(each), window), axis=1)
        for each in (known, x, y, x * x, x * y, y * y)
    )
    n = np.where(count >= max(fewest, 3), count, np.nan)
    xx, xy, yy = xx - sum_x**2 / n, xy - sum_x * sum_y / n, yy - sum_y**2 / n
    slope = xy / np.where(xx > n * _NOISE**2, xx, np.nan)
    unexplained = np.maximum(yy - slope * xy, 0)
    se = np.sqrt(ratio(unexplained / (n - 2), xx))
    return EmpiricalDuration(-slope, se, ratio(slope * xy, yy), count)


def moving_average(values: FloatArray, window: int) -> FloatArray:
    """The mean of the last `window` values; NaN unless all are known."""
    return floats(_windows(values, window).mean(axis=1))


def _windows(values: FloatArray, window: int) -> FloatArray:
    """A row for each period, ending with that period."""
    return floats(sliding_window_view(np.append(np.full(window - 1, np.nan), values), window))


def _centred(windows: FloatArray) -> FloatArray:
    return floats(windows - windows.mean(axis=1, keepdims=True))
