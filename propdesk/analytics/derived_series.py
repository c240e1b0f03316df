"""Series with too little history to fit, tied to a fitted model by their correlations."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats
from propdesk.analytics.autoregression import Autoregression
from propdesk.analytics.errors import DataError

_ALL_OF_IT = 1 + 1e-12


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
