"""Autocorrelated series: unsmoothing (Geltner 1993), and correlations, slopes and means."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from propdesk.analytics.arrays import DataError, FloatArray, floats, varies


def autocorrelation(values: ArrayLike, lag: int = 1) -> float:
    """The usual estimate, over the pairs that have no NaN. NaN for a constant series."""
    series = floats(values)
    if not varies(series):
        return float("nan")
    centred = series - np.nanmean(series)
    return float(np.nansum(centred[lag:] * centred[:-lag]) / np.nansum(centred**2))


def unsmooth(returns: ArrayLike, smoothing: float | None = None) -> FloatArray:
    """(rₜ − a·rₜ₋₁)/(1 − a), with `smoothing` for a, or else the lag-1 autocorrelation.

    The first period is NaN, and so is each that follows a NaN.
    """
    series = floats(returns)
    a = autocorrelation(series) if smoothing is None else smoothing
    if not -1 < a < 1:
        raise DataError("Unsmoothing needs returns that vary, and a smoothing below 1.")
    return np.append(np.nan, (series[1:] - a * series[:-1]) / (1 - a))


@dataclass(frozen=True, slots=True)
class Estimate:
    """`p_value` is the two-sided chance of so large a value if the truth were zero."""

    value: float
    se: float
    p_value: float
    count: int


def _pairs(first: ArrayLike, second: ArrayLike) -> tuple[FloatArray, FloatArray]:
    a, b = floats(first), floats(second)
    known = np.isfinite(a + b)
    return a[known], b[known]


def correlation(first: ArrayLike, second: ArrayLike) -> float:
    """Over the periods that both have. NaN for fewer than three, or a constant series."""
    a, b = _pairs(first, second)
    return float(np.corrcoef(a, b)[0, 1]) if len(a) > 2 and varies(a) and varies(b) else np.nan


def mean_of(values: ArrayLike) -> Estimate:
    known, _ = _pairs(values, values)
    if not varies(known):
        return Estimate(float(known[0]) if len(known) else np.nan, np.nan, np.nan, len(known))
    return _last_coefficient(known, np.ones((len(known), 1)))


def slope_of(y: ArrayLike, x: ArrayLike) -> Estimate:
    target, driver = _pairs(y, x)
    if len(target) < 4 or not (varies(target) and varies(driver)):
        return Estimate(np.nan, np.nan, np.nan, len(target))
    return _last_coefficient(target, np.column_stack([np.ones(len(target)), driver]))


def _last_coefficient(target: FloatArray, design: FloatArray) -> Estimate:
    """Least squares with Newey and West's errors.

    On persistent series the usual test rejects far too often. So this one takes three times
    Andrews' number of lags, corrects the error's bias, and reads it against a t with the
    window's degrees of freedom.
    """
    from scipy.stats import t
    from statsmodels.regression.linear_model import OLS
    from statsmodels.stats.sandwich_covariance import cov_hac

    fit, count = OLS(target, design).fit(), len(target)
    driver = design[:, -1] - design[:, -1].mean() * (design.shape[1] > 1)
    rho = float(np.clip(np.nan_to_num(autocorrelation(fit.resid * driver)), -0.5, 0.9999))
    andrews = 1.1447 * (count * (2 * rho / (1 - rho**2)) ** 2) ** (1 / 3)
    lags = int(min(max(3 * andrews, 1.3 * count**0.5), count - 1))
    share = (lags + 1) / count
    variance = cov_hac(fit, nlags=lags, use_correction=False)[-1, -1] / (1 - share + share**2 / 3)
    value, se = float(fit.params[-1]), float(np.sqrt(max(variance, 0.0)))
    freedom = min(1.5 / share, max(count - design.shape[1], 1))
    return Estimate(value, se, float(2 * t.sf(abs(value) / se, freedom)) if se else 0.0, count)
