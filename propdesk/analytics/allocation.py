"""The mix of assets that reaches a duration with the least change."""

from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats


@dataclass(frozen=True, slots=True)
class Mix:
    """`reached` is false where the weights only come as near as the bounds allow."""

    weights: FloatArray
    reached: bool


def nearest_mix(
    weights: FloatArray, durations: FloatArray, target: float, least: FloatArray, most: FloatArray
) -> Mix | None:
    """Least squares from today's weights, keeping their sum; None if the bounds allow no mix."""
    from scipy.optimize import LinearConstraint, linprog, minimize  # slow to import

    total, bounds, ones = weights.sum(), list(zip(least, most, strict=True)), np.ones(len(weights))
    if (least > most).any() or not least.sum() - 1e-12 <= total <= most.sum() + 1e-12:
        return None
    ends = [
        linprog(sign * durations, A_eq=[ones], b_eq=[total], bounds=bounds).x for sign in (1, -1)
    ]
    low, high = (float(each @ durations) for each in ends)
    goal = min(max(target, low), high)
    start = ends[0] + (ends[1] - ends[0]) * ((goal - low) / (high - low) if high > low else 0.0)
    found = minimize(
        lambda trial: ((trial - weights) ** 2).sum(),
        start,
        jac=lambda trial: 2 * (trial - weights),
        method="SLSQP",
        bounds=bounds,
        constraints=LinearConstraint([ones, durations], [total, goal], [total, goal]),
        options={"ftol": 1e-14},
    )
    return Mix(floats(found.x if found.success else start), abs(goal - target) < 1e-9)
