"""Random changes in several yields over a horizon, and the tail of what they cost."""

from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import FloatArray, IntArray, floats


def horizon_covariance(changes: FloatArray, periods: int, *, independent: bool) -> FloatArray:
    """The covariance of sums over `periods`, from changes shaped periods × series.

    Unless `independent`, it keeps their autocorrelation. A row with a NaN is a gap.
    """
    from statsmodels.stats.sandwich_covariance import S_hac_simple

    known = np.isfinite(changes.sum(axis=1))
    centred = np.where(known[:, None], changes - changes[known].mean(axis=0), 0.0)
    # Bartlett's weights are exactly those with which autocovariances enter a sum's variance.
    lags = 0 if independent else min(periods, len(centred)) - 1
    return floats(S_hac_simple(centred, nlags=lags) * periods / (known.sum() - 1))


def correlated_draws(
    covariance: FloatArray,
    count: int,
    generator: np.random.Generator,
    alpha: float | None = None,
    periods: int = 1,
) -> FloatArray:
    """Shaped count × series. With `alpha`, each is a sum of `periods` Student-t steps.

    The series share each step's fat tail, so that they crash together.
    """
    variances, axes = np.linalg.eigh(covariance)
    root = (axes * np.sqrt(variances.clip(0))) @ axes.T
    draws = generator.standard_normal((count, len(covariance))) @ root
    if alpha is None:
        return floats(draws)
    # Given their mixing variances the steps are normal, and so is their sum.
    mixing = sum((alpha - 2) / generator.chisquare(alpha, count) for _ in range(periods))
    return floats(draws * np.sqrt(mixing / periods).reshape(-1, 1))


def resampled_draws(
    changes: FloatArray, periods: int, count: int, generator: np.random.Generator, block: int
) -> FloatArray:
    """Sums over `periods` of history's own changes less their mean, taken in runs of `block`."""
    known = changes[np.isfinite(changes).all(axis=1)]
    centred, total = known - known.mean(axis=0), np.zeros((count, changes.shape[1]))
    for step in range(periods):
        if step % block == 0:
            starts = generator.integers(len(centred), size=count)
        total += centred[(starts + step % block) % len(centred)]
    return total


@dataclass(frozen=True, slots=True)
class TailRisk:
    """Losses are positive. `worst` holds the draws behind the expected shortfall."""

    value_at_risk: float
    expected_shortfall: float
    worst: IntArray


def tail_risk(changes: FloatArray, confidence: float) -> TailRisk:
    """The least of the losses in the worst 1 − `confidence` of the draws, and their mean."""
    worst = np.argsort(changes, kind="stable")[: max(round(len(changes) * (1 - confidence)), 1)]
    return TailRisk(-float(changes[worst[-1]]), -float(changes[worst].mean()), worst)
