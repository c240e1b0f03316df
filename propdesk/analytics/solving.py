"""Yield from value."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from propdesk.analytics.arrays import FloatArray, IntArray, floats

LOWEST_RATE = 1e-4
HIGHEST_RATE = 1.0


def solve_rate(
    value_at: Callable[[FloatArray], FloatArray],
    value: ArrayLike,
    *,
    lowest: ArrayLike = LOWEST_RATE,
    highest: ArrayLike = HIGHEST_RATE,
) -> FloatArray:
    """For each target value, the rate at which `value_at` gives it; NaN where none in range does.

    `value_at` takes one rate per target and returns one value per target.
    """
    from scipy.optimize.elementwise import find_root  # slow to import, so kept off start-up

    target = np.atleast_1d(floats(value))
    low = np.broadcast_to(floats(lowest), target.shape)
    high = np.broadcast_to(floats(highest), target.shape)

    def miss(trial: FloatArray, unsolved: IntArray) -> FloatArray:
        rates = high.copy()
        rates[unsolved] = trial
        return (value_at(rates) - target)[unsolved]

    found = find_root(miss, (low, high), args=(np.arange(len(target)),))
    return np.where(found.success, found.x, np.nan)
