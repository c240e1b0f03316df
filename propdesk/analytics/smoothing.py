"""Autocorrelation, and the unsmoothing of appraisal-based returns (Geltner 1993)."""

import numpy as np
from numpy.typing import ArrayLike

from propdesk.analytics.arrays import FloatArray, floats, varies
from propdesk.analytics.errors import DataError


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
