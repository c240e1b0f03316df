"""A first-order vector autoregression, and series with too little history that are tied to it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from propdesk.analytics.arrays import DataError, FloatArray, floats, varies

FEWEST_YEARS = 15
# A series that others explain to within 1% of its sd differs from them by little but rounding.
_UNEXPLAINED = 1e-4

_ALL_OF_IT = 1 + 1e-12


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


@dataclass(frozen=True, slots=True, eq=False)
class Derivation:
    """x = `mean` + `loadings`′(y − μ) + e, where e is new each year and has sd `noise`."""

    mean: float
    loadings: FloatArray
    noise: float


class ConflictError(DataError):
    """The correlations with the series in `rows` cannot hold together.

    All the stated correlations fit once they are multiplied by `shrink`.
    """

    def __init__(self, rows: tuple[int, ...], shrink: float) -> None:
        super().__init__(f"The correlations conflict. Shrink them by {1 - shrink:.1%} or more.")
        self.rows, self.shrink = rows, shrink


def derive_series(
    model: Autoregression, mean: float, sd: float, correlations: Mapping[int, float]
) -> Derivation:
    """With cᵢ = ρᵢ·s·σᵢ, b = Γ₀⁻¹c and var(e) = s² − c′b.

    `correlations` are keyed by the model's rows. Those that are not given follow from the rest.
    """
    explained = explained_share(model, correlations)
    if explained > _ALL_OF_IT:
        raise ConflictError(_conflicting(model, correlations), explained**-0.5)
    rows, loadings = list(correlations), np.zeros(len(model.mean))
    loadings[rows] = _weights(model, correlations) * sd / model.sd[rows]
    return Derivation(mean, loadings, sd * max(1 - explained, 0.0) ** 0.5)


def explained_share(model: Autoregression, correlations: Mapping[int, float]) -> float:
    """The share of the variance that the correlations account for. Above 1, they conflict."""
    return float(_weights(model, correlations) @ floats(list(correlations.values())))


def feasible_range(
    model: Autoregression, correlations: Mapping[int, float], row: int
) -> tuple[float, float] | None:
    """The correlations with `row` that fit the others; None if those conflict by themselves."""
    others = _without(correlations, row)
    left = _ALL_OF_IT - explained_share(model, others)
    if left < 0:
        return None
    ties = {each: float(model.correlation[row, each]) for each in others}
    centre = float(_weights(model, others) @ floats(list(ties.values())))
    reach = (left * max(1 - explained_share(model, ties), 0.0)) ** 0.5
    return max(centre - reach, -1.0), min(centre + reach, 1.0)


def _weights(model: Autoregression, correlations: Mapping[int, float]) -> FloatArray:
    rows = list(correlations)
    among = model.correlation[np.ix_(rows, rows)]
    return floats(np.linalg.solve(among, floats(list(correlations.values()))))


def _without(correlations: Mapping[int, float], row: int) -> dict[int, float]:
    return {each: value for each, value in correlations.items() if each != row}


def _conflicting(model: Autoregression, correlations: Mapping[int, float]) -> tuple[int, ...]:
    """Drop the least guilty for as long as the rest still conflict."""
    while True:
        rests = (_without(correlations, row) for row in correlations)
        worst = max(rests, key=lambda rest: explained_share(model, rest))
        if explained_share(model, worst) <= _ALL_OF_IT:
            return tuple(sorted(correlations))
        correlations = worst
