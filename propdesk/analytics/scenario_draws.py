"""Scenarios whose means and covariances equal their model's in every year, to rounding."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from propdesk.analytics.arrays import DataError, FloatArray, floats
from propdesk.analytics.autoregression import Autoregression, Derivation


def fewest_paths(fitted: int, derived: int = 0) -> int:
    """Matching uses up a scenario for the mean, and one for each series and each draw."""
    return fitted + max(fitted, derived) + 2


def draw_scenarios(
    model: Autoregression,
    start: ArrayLike,
    *,
    paths: int,
    years: int,
    seed: int,
    alpha: float | None = None,
    derived: Sequence[Derivation] = (),
    progress: Callable[[float], None] | None = None,
) -> FloatArray:
    """Series × (years + 1) × paths, with `start` in year 0 and the derived series last.

    Each year's draws are centred, made orthogonal to last year's values across the scenarios, and
    scaled to Σ with divisor `paths`. With `alpha` they are multivariate Student-t with that tail
    index. More years or more derived series leave the rest as it was.
    """
    size = len(model.mean)
    if paths < (needed := fewest_paths(size, len(derived))):
        raise DataError(f"Matching the moments of these series takes at least {needed} scenarios.")
    if alpha is not None and not alpha > 2:
        raise DataError("The tail index must be above 2, or there is no variance to match.")
    values = np.empty((size + len(derived), years + 1, paths))
    mean, sd = floats(start), model.sd
    values[:size, 0] = mean[:, None]
    phi = model.coefficients * np.outer(1 / sd, sd)
    spread = _power(model.shock_covariance / np.outer(sd, sd), 0.5)
    shocks = _Shocks(seed, 0, alpha)
    # In standard units: last year's departures from its mean, above this year's draws.
    stack = np.zeros((2 * size, paths))
    for year in range(1, years + 1):
        shocks.fill(stack[size:])
        step = spread @ _matching(stack, size)
        step[:, :size] += phi
        stack[:size] = step @ stack
        mean = model.mean + model.coefficients @ (mean - model.mean)
        np.multiply(stack[:size], sd[:, None], out=values[:size, year])
        values[:size, year] += mean[:, None]
        if progress:
            progress(year / years)
    if derived:
        _add_derived(values, model, derived, seed, alpha)
    return values


class _Shocks:
    """One stream of centred draws."""

    def __init__(self, seed: int, stream: int, alpha: float | None) -> None:
        self._normal, self._scale = (np.random.default_rng((seed, stream, n)) for n in (0, 1))
        self._alpha = alpha

    def fill(self, block: FloatArray) -> None:
        self._normal.standard_normal(out=block)
        if self._alpha:
            # One scale for a scenario's year, so that every mix of the series has the same tail.
            block *= np.sqrt(self._alpha / self._scale.chisquare(self._alpha, block.shape[1]))
        block -= block.mean(axis=1, keepdims=True)


def _matching(stack: FloatArray, given: int) -> FloatArray:
    """The matrix that turns a centred stack into white draws, orthogonal to its `given` top rows.

    It comes from the stack's small covariance matrix, so the scenarios are passed over only once.
    """
    covariance = stack @ stack.T / stack.shape[1]
    crossed = covariance[given:, :given]
    slopes = crossed @ _power(covariance[:given, :given], -1)
    residual = np.linalg.cholesky(covariance[given:, given:] - slopes @ crossed.T)
    return floats(np.linalg.solve(residual, np.hstack([-slopes, np.eye(len(slopes))])))


def _power(covariance: FloatArray, exponent: float) -> FloatArray:
    """Of a matrix that may be singular, as Σ is when there are few years for many series."""
    sizes, directions = np.linalg.eigh(covariance)
    kept = sizes > 1e-13 * sizes[-1]
    return floats((directions[:, kept] * sizes[kept] ** exponent) @ directions[:, kept].T)


def _add_derived(
    values: FloatArray,
    model: Autoregression,
    derived: Sequence[Derivation],
    seed: int,
    alpha: float | None,
) -> None:
    size = len(model.mean)
    loadings = floats([each.loadings for each in derived])
    constant = (floats([each.mean for each in derived]) - loadings @ model.mean)[:, None]
    noise = floats([[each.noise] for each in derived])
    streams = {size + at: _Shocks(seed, at + 1, alpha) for at in range(len(derived))}
    stack = np.empty((len(values), values.shape[2]))
    values[size:, 0] = constant + loadings @ values[:size, 0, :1]
    for year in range(1, values.shape[1]):
        fitted = values[:size, year]
        np.subtract(fitted, fitted.mean(axis=1, keepdims=True), out=stack[:size])
        stack[:size] /= model.sd[:, None]
        for row, shocks in streams.items():
            shocks.fill(stack[row : row + 1])
        values[size:, year] = constant + loadings @ fitted + noise * _matching(stack, size) @ stack
