"""The duration from a typed discount rate, growth and sensitivity."""

import math
from dataclasses import dataclass

from propdesk.analytics.dividends import equity_duration
from propdesk.portfolio.formats import Formats
from propdesk.studies.market.equity_duration.quarters import NARROW, Quarters
from propdesk.studies.market.equity_duration.settings import EquityDurationSettings
from propdesk.studies.market.equity_duration.words import one_less


@dataclass(frozen=True, slots=True)
class Calculation:
    discount_rate: float
    growth: float
    sensitivity: float

    @property
    def spread(self) -> float:
        # Rounded, so that 7% less 6% is not just under a point.
        return round(self.discount_rate - self.growth, 12)

    @property
    def duration(self) -> float:
        return float(equity_duration(self.spread, self.sensitivity))

    def sentence(self, formats: Formats) -> str:
        k, g = formats.percent(self.discount_rate), formats.percent(self.growth)
        if math.isnan(self.duration):
            return (
                f"Calculator: growth of {g} reaches the discount rate of {k}, so there is no "
                "duration. Type a k above g."
            )
        return (
            f"Calculator: {one_less(self.sensitivity, formats)}/({k} − {g}) gives a duration "
            f"of {formats.number(self.duration)} years."
            + " With k − g under 1 point, it is unstable."
            * (self.spread < NARROW)
        )


def calculate(settings: EquityDurationSettings, quarters: Quarters | None) -> Calculation | None:
    """What is left blank is the latest quarter's. None if nothing is typed, or too little."""
    typed = (settings.discount_rate, settings.growth, settings.sensitivity)
    latest = [math.nan, math.nan, math.nan]
    if quarters:
        parts = quarters.ingredients
        latest = [quarters.now(e) for e in (parts.discount_rate, parts.growth, parts.sensitivity)]
    k, g, c = (known if own is None else own for own, known in zip(typed, latest, strict=True))
    if typed == (None, None, None) or math.isnan(k + g):
        return None
    return Calculation(k, g, 0.0 if math.isnan(c) else c)
