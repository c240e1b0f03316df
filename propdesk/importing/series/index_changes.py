"""Recognising a column of changes by working them out from the index beside it."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats
from propdesk.importing.series.observations import Observations

_FEWEST, _MOST_COMPARED = 3, 60
_MOST_DECIMALS = 6


@dataclass(frozen=True, slots=True)
class Change:
    """Growth of `index` over `lag` periods, compounded `times` over, and multiplied by `scale`."""

    index: Observations
    lag: int
    times: int
    scale: int

    def at(self, periods: list[int]) -> FloatArray:
        """NaN where the index lacks either end."""
        earlier = [period - self.lag for period in periods]
        ratios = _levels(self.index, periods) / _levels(self.index, earlier)
        return floats((np.minimum(ratios, 1e6) ** self.times - 1) * self.scale)


def _levels(index: Observations, periods: list[int]) -> FloatArray:
    """A zero in an index stands for no value."""
    return floats([index.values.get(period) or np.nan for period in periods])


def _last_place(values: FloatArray) -> float:
    """What the values were rounded to, such as 0.1."""
    exact = (n for n in range(_MOST_DECIMALS) if np.abs(values - values.round(n)).max() < 1e-9)
    return 10.0 ** -next(exact, _MOST_DECIMALS)


def change_of(changes: Observations, index: Observations) -> Change | None:
    """How the changes follow from an index, to within the rounding of both."""
    months = changes.frequency.months
    if not months or index.frequency is not changes.frequency:
        return None
    year = 12 // months
    shared = (period for period in reversed(changes.values) if index.values.get(period))
    periods = list(islice(shared, _MOST_COMPARED))
    if len(periods) < _FEWEST:
        return None
    stated = floats([changes.values[period] for period in periods])
    levels = _levels(index, periods)
    own_rounding, index_rounding = _last_place(stated), _last_place(levels) / levels
    fits = []
    for lag, times in dict.fromkeys(((1, 1), (year, 1), (1, year))):
        growth = Change(index, lag, times, 1).at(periods)
        known = np.isfinite(growth)
        for scale in (100, 1) if np.count_nonzero(stated[known]) >= _FEWEST else ():
            errors = np.abs(growth * scale - stated)[known]
            allowed = (own_rounding + index_rounding * times * scale)[known]
            # Coarse rounding allows anything, so the errors must be small beside the changes too.
            misfit = errors.sum() / np.abs(stated[known]).sum()
            if np.mean(errors <= allowed) >= 0.9 and misfit < 0.3:
                fits.append((misfit, Change(index, lag, times, scale)))
    return min(fits, key=lambda each: each[0])[1] if fits else None


def unmoved(changes: Observations, change: Change) -> list[int]:
    """The periods with a dash in which the index moved too little for the column to show."""
    half_a_place = _last_place(floats(list(changes.values.values()))) / 2
    moves = np.abs(change.at(changes.dashed))
    return [p for p, move in zip(changes.dashed, moves, strict=True) if move < half_a_place]
