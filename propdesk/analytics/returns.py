"""Internal rates of return."""

import numpy as np
from numpy.typing import ArrayLike

from propdesk.analytics.arrays import FloatArray, floats
from propdesk.analytics.solving import solve_rate

LOWEST_RETURN, HIGHEST_RETURN = -0.99, 10.0
_TRIALS = 4001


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
