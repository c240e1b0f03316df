"""The chosen series at each quarter's end, and every duration that they give."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats, positive, ratio
from propdesk.analytics.dividends import (
    DurationIngredients,
    EmpiricalDuration,
    duration_ingredients,
    empirical_duration,
    equity_duration,
    moving_average,
)
from propdesk.portfolio import InputError, Portfolio
from propdesk.portfolio.formats import counted
from propdesk.studies.market.equity_duration.inputs import quarterly_inputs
from propdesk.studies.market.equity_duration.settings import (
    EquityDurationSettings,
    Variant,
)
from propdesk.studies.market.history import History, aligned

# Under this gap between k and g, a small error in either multiplies the duration.
NARROW = 0.01
_FEWEST_FOR_REGRESSION = 40


@dataclass(frozen=True, slots=True)
class Quarters:
    """Arrays run over the quarters of `calendar`. The windows are full from `first` to `last`.

    `spreads` holds what each variant divides by, and `names` the series by setting.
    """

    calendar: History
    first: int
    last: int
    ingredients: DurationIngredients
    spreads: Mapping[Variant, FloatArray]
    empirical: EmpiricalDuration
    names: Mapping[str, str]
    notes: Sequence[str]

    @property
    def shown(self) -> slice:
        return slice(self.first, self.last + 1)

    @property
    def latest(self) -> str:
        return self.calendar.labels[self.last]

    @property
    def plain(self) -> FloatArray:
        return equity_duration(self.ingredients.spread)

    def duration(self, variant: Variant) -> FloatArray:
        return equity_duration(self.spreads[variant], self.ingredients.sensitivity)

    def average(self, variant: Variant, window: int) -> FloatArray:
        return moving_average(self.duration(variant), window)

    def now(self, values: FloatArray) -> float:
        return float(values[self.last])


def by_quarter(portfolio: Portfolio, settings: EquityDurationSettings) -> Quarters:
    found, notes = quarterly_inputs(portfolio, settings)
    dividends, rates = aligned([found["dividend"], found["rate"]])
    ingredients = duration_ingredients(
        dividends.values, rates.values, settings.window, settings.correlation_window
    )
    full = np.flatnonzero(np.isfinite(ingredients.spread))
    needed = max(settings.window, settings.correlation_window + 1) + 4
    full = full[full >= needed - 1]
    if not len(full):
        raise InputError(_too_short(dividends, rates, needed, notes))
    prices, long_rates = (_on(dividends, found.get(name)) for name in ("price", "long_rate"))
    spreads = {
        Variant.PUBLISHED: ingredients.spread,
        Variant.PREMIUM: ingredients.spread + settings.premium,
        Variant.DIVIDEND_YIELD: ratio(positive(dividends.values), prices),
    }
    empirical = empirical_duration(
        positive(prices) / positive(np.append(np.nan, prices[:-1])) - 1,
        np.diff(long_rates, prepend=np.nan),
        settings.empirical_window,
        min(settings.empirical_window, _FEWEST_FOR_REGRESSION),
    )
    names = {name: each.name for name, each in found.items()}
    return Quarters(
        dividends, int(full[0]), int(full[-1]), ingredients, spreads, empirical, names, notes
    )


def _on(calendar: History, history: History | None) -> FloatArray:
    """A series' values in the calendar's quarters; NaN where it has none."""
    known = dict(zip(history.periods.tolist(), history.values, strict=True)) if history else {}
    return floats([known.get(each, np.nan) for each in calendar.periods.tolist()])


def _too_short(dividends: History, rates: History, needed: int, notes: Sequence[str]) -> str:
    shared = int(np.isfinite(positive(dividends.values) + rates.values).sum())
    return " ".join(
        [
            f'"{dividends.name}" and "{rates.name}" share {counted(shared, "quarter")}, and the '
            f"windows need {needed} in a row. Use a longer period, or shorten the windows.",
            *notes,
        ]
    )
