"""The rate that gives a value: a yield, or an internal rate of return."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from propdesk.analytics.arrays import FloatArray, IntArray, floats

LOWEST_RATE = 1e-4
HIGHEST_RATE = 1.0

LOWEST_RETURN, HIGHEST_RETURN = -0.99, 10.0
_TRIALS = 4001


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


def internal_rates(amounts: ArrayLike, years: ArrayLike) -> FloatArray:
    """Every rate from −99% to 1,000% at which the present value changes sign, lowest first.

    Flows that change sign more than once can have several, and a solver finds only one.
    """
    flows, times = floats(amounts), floats(years)

    def present(rates: FloatArray) -> FloatArray:
        powers = -np.outer(np.log1p(rates), times)
        # Scaling by the largest factor keeps the sign, and keeps a long flow from overflowing.
        return floats(np.exp(powers - powers.max(axis=1, keepdims=True)) @ flows)

    trials = np.expm1(np.linspace(np.log1p(LOWEST_RETURN), np.log1p(HIGHEST_RETURN), _TRIALS))
    signs = np.sign(present(trials))
    trials, signs = trials[signs != 0], signs[signs != 0]
    before = np.flatnonzero(signs[:-1] != signs[1:])
    if not len(before):
        return np.empty(0)
    return solve_rate(
        present, np.zeros(len(before)), lowest=trials[before], highest=trials[before + 1]
    )
