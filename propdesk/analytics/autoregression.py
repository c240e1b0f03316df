"""A first-order vector autoregression: yₜ = μ + Φ(yₜ₋₁ − μ) + εₜ, with Σ the covariance of εₜ."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from propdesk.analytics.arrays import FloatArray, floats, varies
from propdesk.analytics.errors import DataError

FEWEST_YEARS = 15
# A series that others explain to within 1% of its sd differs from them by little but rounding.
_UNEXPLAINED = 1e-4


@dataclass(frozen=True, slots=True, eq=False)
class Autoregression:
    """μ, Φ and Σ, and the long-run covariance Γ₀ that they imply."""

    mean: FloatArray
    coefficients: FloatArray
    shock_covariance: FloatArray
    covariance: FloatArray

    @property
    def sd(self) -> FloatArray:
        return np.sqrt(np.diag(self.covariance))

    @property
    def correlation(self) -> FloatArray:
        return self.covariance / np.outer(self.sd, self.sd)

    @property
    def roots(self) -> FloatArray:
        """The moduli of Φ's eigenvalues, largest first. Below 1, every shock fades."""
        return np.sort(np.abs(np.linalg.eigvals(self.coefficients)))[::-1]

    def moments(self, start: ArrayLike, years: int) -> tuple[FloatArray, FloatArray]:
        """The means and covariances of years 0 to `years`, with the year as the first axis."""
        phi = self.coefficients
        means, covariances = [floats(start)], [np.zeros_like(phi)]
        for _ in range(years):
            means.append(self.mean + phi @ (means[-1] - self.mean))
            covariances.append(phi @ covariances[-1] @ phi.T + self.shock_covariance)
        return floats(means), floats(covariances)


class DependenceError(DataError):
    """The series in `row` is a weighted sum of those in `on`; with none, it is constant."""

    def __init__(self, row: int, on: tuple[int, ...]) -> None:
        cause = "is a weighted sum of earlier ones" if on else "does not vary"
        super().__init__(f"Series {row + 1} {cause}. Leave it out.")
        self.row, self.on = row, on


def fit_autoregression(history: ArrayLike) -> Autoregression:
    """Fit series × years by Yule-Walker: Φ = Γ₁Γ₀⁻¹ and Σ = Γ₀ − ΦΓ₀Φ′, with divisor n.

    A year in which any series is NaN is left out, and no lag is taken across it.
    """
    values = np.atleast_2d(floats(history))
    known = np.isfinite(values).all(axis=0)
    count, needed = int(known.sum()), max(FEWEST_YEARS, len(values) + 2)
    if count < needed:
        raise DataError(f"The model needs at least {needed} years, and there are {count}.")
    for row, each in enumerate(values[:, known]):
        if not varies(each):
            raise DependenceError(row, ())
    mean, sd = values[:, known].mean(axis=1), values[:, known].std(axis=1)
    # In standard units, so that the fit does not depend on those of the series.
    scores = np.where(known, (values - mean[:, None]) / sd[:, None], 0.0)
    same_year, lagged = scores @ scores.T / count, scores[:, 1:] @ scores[:, :-1].T / count
    _check_independence(same_year)
    phi = np.linalg.solve(same_year, lagged.T).T
    shocks = same_year - phi @ lagged.T
    scale = np.outer(sd, sd)
    return Autoregression(
        mean, phi * np.outer(sd, 1 / sd), (shocks + shocks.T) / 2 * scale, same_year * scale
    )


def _check_independence(correlation: FloatArray) -> None:
    for row in range(1, len(correlation)):
        weights = np.linalg.solve(correlation[:row, :row], correlation[row, :row])
        if 1 - weights @ correlation[row, :row] < _UNEXPLAINED:
            involved = np.flatnonzero(np.abs(weights) > 0.02 * np.abs(weights).max())
            raise DependenceError(row, tuple(involved.tolist()))
