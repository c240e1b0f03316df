"""A regression whose intercept and slope drift as random walks (Brown 2000, equations 18 to 20)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from propdesk.analytics.arrays import DataError, FloatArray, floats, varies

FEWEST_OBSERVATIONS = 20

# Standard deviations of the noise and of the two drifts, in units of a plain regression's error.
_STARTS = ((1.0, 0.02, 0.02), (0.7, 0.05, 0.3), (0.6, 0.4, 0.05))


@dataclass(frozen=True, slots=True)
class DriftingFit:
    """The path of the slope, or of the level if there is no x, with its standard errors.

    The filtered path uses only what was known at each time, and is NaN until it is determined.
    `variances` are those of the noise, the intercept's steps and the slope's steps.
    `drift_p_value` is from a likelihood-ratio test against a path that is constant.
    """

    smoothed: FloatArray
    smoothed_se: FloatArray
    filtered: FloatArray
    filtered_se: FloatArray
    variances: tuple[float, ...]
    drift_p_value: float


def drifting_regression(
    y: ArrayLike, x: ArrayLike | None = None, checkpoint: Callable[[], None] = lambda: None
) -> DriftingFit:
    """Fit y = αₜ + βₜx + noise by maximum likelihood, from a diffuse start.

    A period with NaN in either is skipped. The result does not depend on the units of either.
    Raises DataError for too few observations, a constant series, or a fit that fails.
    """
    target = floats(y)
    design = np.column_stack([np.ones(len(target)), *([] if x is None else [floats(x)])])
    known = np.isfinite(target + design[:, -1])
    if known.sum() < FEWEST_OBSERVATIONS:
        raise DataError(
            f"There are {known.sum()} observations, and a drifting fit needs "
            f"{FEWEST_OBSERVATIONS}. Use a longer history."
        )
    if not (varies(target[known]) and (x is None or varies(design[known, 1]))):
        raise DataError("One of the series never changes, so nothing can be fitted. Use another.")
    x_unit = 1.0 if x is None else float(design[known, 1].std())
    design = np.where(known[:, None], design, 0.0)
    design[:, -1] /= x_unit
    plain = np.linalg.lstsq(design[known], target[known])[0]
    y_unit = float((target - design @ plain)[known].std())
    if y_unit <= 1e-8 * target[known].std():
        path, none = np.full(len(target), plain[-1] / x_unit), np.zeros(len(target))
        return DriftingFit(path, none, path, none, (0.0,) * (design.shape[1] + 1), 1.0)
    model = _state_space(np.where(known, target / y_unit, np.nan), design)
    sds, p_value = _most_likely(model, checkpoint)
    _set(model, sds)
    found, unit = model.smooth(), y_unit / x_unit
    settled = np.where(np.arange(len(target)) >= found.nobs_diffuse - 1, unit, np.nan)
    units = (y_unit, y_unit, unit)[: len(sds)]
    return DriftingFit(
        found.smoothed_state[-1] * unit,
        np.sqrt(found.smoothed_state_cov[-1, -1].clip(0)) * unit,
        found.filtered_state[-1] * settled,
        np.sqrt(found.filtered_state_cov[-1, -1].clip(0)) * settled,
        tuple(float(sd * size) ** 2 for sd, size in zip(sds, units, strict=True)),
        p_value,
    )


def _state_space(target: FloatArray, design: FloatArray) -> Any:
    from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

    states = design.shape[1]
    model = KalmanSmoother(1, states, initialization="diffuse")
    model.bind(np.ascontiguousarray(target[:, None]))
    model["design"] = np.asfortranarray(design.T[None])
    model["transition"] = model["selection"] = np.eye(states)
    return model


def _set(model: Any, sds: FloatArray) -> None:
    # The filter drops an observation whose variance is zero, which would reward a false fit.
    model["obs_cov"] = np.array([[sds[0] ** 2 + 1e-8]])
    model["state_cov"] = np.diag(sds[1:] ** 2)


def _most_likely(model: Any, checkpoint: Callable[[], None]) -> tuple[FloatArray, float]:
    from scipy.optimize import minimize
    from scipy.stats import chi2

    size = model.k_states + 1

    def cost(free: FloatArray) -> float:
        _set(model, np.append(free, np.zeros(size - len(free))))
        return -float(model.loglike() / model.nobs)

    def best(starts: Sequence[Sequence[float]], count: int) -> Any:
        fits = []
        for start in dict.fromkeys(each[:count] for each in starts):
            checkpoint()
            fits.append(minimize(cost, start, method="BFGS", options={"gtol": 1e-5}))
        # Rounding can stop the search at the top, short of its own tolerance.
        done = [fit for fit in fits if np.isfinite(fit.fun) and np.abs(fit.jac).max() < 1e-2]
        if not done:
            raise DataError("The fit did not converge. Check for wild values, or trim the period.")
        return min(done, key=lambda fit: float(fit.fun))

    drifting, constant = best(_STARTS, size), best(_STARTS[::2], size - 1)
    gain = 2 * model.nobs * (constant.fun - drifting.fun)
    if gain <= 1e-6:
        return np.append(np.abs(constant.x), 0.0), 1.0
    # A variance of zero is on the boundary, which halves the usual chance.
    return np.abs(drifting.x), float(chi2.sf(gain, 1) / 2)
