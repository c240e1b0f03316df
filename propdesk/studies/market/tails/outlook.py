"""The falls of the series in detail over each horizon, resampled once for every question."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats
from propdesk.analytics.errors import DataError
from propdesk.analytics.horizons import ResampledFalls, resample_falls, window_sums
from propdesk.analytics.resampling import Bootstrap
from propdesk.analytics.tails import Side, TailIndex, tail_index
from propdesk.portfolio.formats import Formats, counted
from propdesk.studies.market.tails.samples import Sample

_MONTHS = (1, 3, 6, 12, 24, 36, 60, 84, 120)
_FEWEST_SPANS = 5


@dataclass(frozen=True, slots=True)
class Outlook:
    """`chosen` is the place of the user's horizon, and `observed` holds the real windows' returns.

    `tail` is the fit that describes falls, where there is one.
    """

    sample: Sample
    tail: TailIndex | None
    per_year: int
    months: Sequence[int]
    periods: Sequence[int]
    chosen: int
    falls: Sequence[float]
    resampled: ResampledFalls
    observed: Sequence[FloatArray]

    @property
    def labels(self) -> list[str]:
        return [
            counted(each, "month") if each % 12 else counted(each // 12, "year")
            for each in self.months
        ]

    @property
    def horizon(self) -> str:
        return self.labels[self.chosen]

    @property
    def years(self) -> FloatArray:
        return floats(self.months) / 12

    @property
    def years_of_data(self) -> float:
        return self.sample.tail.count / self.per_year

    def chances(self, fall: float) -> FloatArray:
        """Three rows by horizon: the bootstrap's chance and the two ends of its interval."""
        found, at = self.resampled, self.falls.index(fall)
        return np.stack([found.chance[:, at], found.low[:, at], found.high[:, at]])

    def in_words(self, fall: float, formats: Formats) -> str:
        """What follows "has": the chance at the chosen horizon, or why there is none."""
        chance, low, high = self.chances(fall)[:, self.chosen].tolist()
        if math.isnan(chance):
            return "no estimate, as the horizon is longer than the data"
        if not chance:
            return "a chance too small to measure, far beyond the data"
        within = f" (95% interval {formats.chance(low)} to {formats.chance(high)})"
        seen = (self.observed[self.chosen] <= math.log1p(-fall)).any()
        beyond = "" if seen else ", which is beyond the data: no such fall was seen"
        return f"a chance of {formats.chance(chance)}{within if high > 0 else ''}{beyond}"

    def thin_support(self, at: int) -> str:
        """Why the data say little about this horizon; empty if they say enough."""
        spans = self.sample.tail.count // self.periods[at]
        if not spans:
            return "Longer than the data"
        return f"Only {counted(spans, 'separate span')}" if spans < _FEWEST_SPANS else ""


def look_ahead(
    sample: Sample, months: int, falls: Sequence[float], bootstrap: Bootstrap
) -> Outlook | None:
    """None where periods have no fixed length. The horizon is rounded up to whole periods."""
    per_year, step = sample.frequency.per_year, sample.frequency.months or 1
    if not per_year:
        return None
    chosen = math.ceil(months / step) * step
    horizons = sorted({chosen, *(each for each in _MONTHS if each % step == 0)})
    periods, returns = [round(each * per_year / 12) for each in horizons], sample.returns.values
    return Outlook(
        sample,
        _falling_tail(sample),
        per_year,
        horizons,
        periods,
        horizons.index(chosen),
        falls,
        resample_falls(returns, periods, falls, bootstrap),
        [window_sums(returns, each) for each in periods],
    )


def _falling_tail(sample: Sample) -> TailIndex | None:
    if sample.tail.side is not Side.RISES:
        return sample.tail
    try:
        return tail_index(sample.returns.values, Side.BOTH)
    except DataError:
        return None
