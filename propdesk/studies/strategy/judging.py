"""Which strategies are efficient, and which are acceptable."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import BoolArray, FloatArray, floats
from propdesk.analytics.strategy.measures import UNDEFINED, Estimate, efficient
from propdesk.portfolio.fields import Kind
from propdesk.portfolio.formats import Formats
from propdesk.studies.results import Column
from propdesk.studies.strategy.scoring import Score
from propdesk.studies.strategy.settings import Measure, StrategySettings

Pair = tuple[Measure, Measure]
OF_DEBT = (Measure.RETURN_ON_EQUITY, Measure.EQUITY_VOLATILITY, Measure.COVENANT_PROBABILITY)
_HIGH_IS_GOOD = (
    Measure.MEAN_RETURN,
    Measure.INFLATION_CORRELATION,
    Measure.EXPECTED_SHORTFALL,
    Measure.RETURN_ON_EQUITY,
)


@dataclass(frozen=True, slots=True)
class Judge:
    """`series` is the one that the series correlation is taken with."""

    settings: StrategySettings
    series: str
    formats: Formats

    @property
    def pair(self) -> Pair:
        return self.settings.across, self.settings.up

    def column(self, measure: Measure) -> Column:
        below, worst = (
            self.formats.entry(each, Kind.PERCENT)
            for each in (self.settings.threshold, self.settings.tail)
        )
        title, about = {
            Measure.MEAN_RETURN: ("Mean return", "Total return, over all years and scenarios."),
            Measure.VOLATILITY: ("Volatility", "The standard deviation of a year's total return."),
            Measure.INFLATION_CORRELATION: ("Inflation correlation", "Within each scenario."),
            Measure.SHORTFALL_PROBABILITY: (f"Chance below {below}", "Of a year's total return."),
            Measure.EXPECTED_SHORTFALL: (
                "Expected shortfall",
                f"The mean total return in the worst {worst} of years. Higher is better.",
            ),
            Measure.RETURN_ON_EQUITY: ("Return on equity", "Profit over opening equity."),
            Measure.EQUITY_VOLATILITY: ("Equity volatility", "That of the return on equity."),
            Measure.COVENANT_PROBABILITY: (
                "Covenant breaks",
                "The chance that at least one covenant breaks in some year.",
            ),
            Measure.SERIES_CORRELATION: (
                f"Correlation with {self.series}",
                "Within each scenario.",
            ),
        }[measure]
        return Column(measure.key, title, Kind.PERCENT, about)

    def estimate(self, score: Score, measure: Measure) -> Estimate:
        if measure is Measure.SERIES_CORRELATION:
            return score.correlations.get(self.series, UNDEFINED)
        return score.estimates[measure.key]

    def values(self, scores: Sequence[Score], measure: Measure) -> FloatArray:
        return floats([self.estimate(each, measure).value for each in scores])

    def merits(self, scores: Sequence[Score], measure: Measure) -> FloatArray:
        """The values, with the sign that makes higher better."""
        sought = measure is Measure.SERIES_CORRELATION and self.settings.seek_correlation
        return self.values(scores, measure) * (1 if sought or measure in _HIGH_IS_GOOD else -1)

    def efficient(self, scores: Sequence[Score], pair: Pair | None = None) -> BoolArray:
        return efficient(*(self.merits(scores, each) for each in pair or self.pair))

    def limits(self, measure: Measure) -> tuple[float | None, float | None]:
        least, most = (
            getattr(self.settings, f"{end}_{measure.key}", None) for end in ("min", "max")
        )
        return least, most

    @property
    def has_limits(self) -> bool:
        return any(self.limits(each) != (None, None) for each in Measure)

    def acceptable(self, scores: Sequence[Score]) -> BoolArray:
        """Within every range. Where there is no covenant, none can break."""
        within = np.ones(len(scores), dtype=bool)
        for measure in Measure:
            (least, most), values = self.limits(measure), self.values(scores, measure)
            if measure is Measure.COVENANT_PROBABILITY:
                values = np.nan_to_num(values)
            within &= (least is None or values >= least) & (most is None or values <= most)
        return within
