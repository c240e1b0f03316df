"""The chosen series at each quarter's end, and every duration that they or typed figures give."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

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
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, about, note_of, texts
from propdesk.portfolio import InputError, Portfolio
from propdesk.portfolio.fields import specs
from propdesk.portfolio.periods import Frequency
from propdesk.portfolio.series import Series, SeriesKind
from propdesk.studies.market.equity_duration.settings import (
    INPUTS,
    EquityDurationSettings,
    Paid,
    Variant,
)
from propdesk.studies.shared.indices.history import History, aligned, history_of
from propdesk.studies.shared.indices.series_settings import series_with
from propdesk.text.formats import Formats
from propdesk.text.words import counted, listed

# Under this gap between k and g, a small error in either multiplies the duration.
NARROW = 0.01
_FEWEST_FOR_REGRESSION = 40


def quarterly_inputs(
    portfolio: Portfolio, settings: EquityDurationSettings
) -> tuple[dict[str, History], list[Note]]:
    """The series by setting, and notes. A fault in an optional series is only a note."""
    found: dict[str, History] = {}
    notes = []
    for name, (role, _) in INPUTS.items():
        series = _chosen(portfolio, name, getattr(settings, name))
        if not series and _required(name, settings):
            raise InputError(
                f"{_title(name)}: no series is chosen, and none has the role {role}. Import one, "
                f"then give it that role or choose it under More settings.",
                remedy=Remedy("settings", name),
            )
        try:
            found |= {name: _quarterly(series, name, settings)} if series else {}
        except InputError as error:
            if _required(name, settings):
                raise
            notes.append(note_of(error))
    if by_role := [f'"{each.name}"' for name, each in found.items() if not getattr(settings, name)]:
        notes.append(Note(NoteKind.SOURCE, f"Chosen by role: {listed(by_role)}."))
    return found, [*(note for each in found.values() for note in _notes(each)), *notes]


def _title(setting: str) -> str:
    return specs(EquityDurationSettings)[setting].title


def _required(setting: str, settings: EquityDurationSettings) -> bool:
    by_yield = settings.variant is Variant.DIVIDEND_YIELD
    return setting in ("dividend", "rate") or (setting == "price" and by_yield)


def _chosen(portfolio: Portfolio, setting: str, id_: str) -> Series | None:
    """The economy's annual long rate shares its role with the monthly one that is needed here."""
    if id_:
        return series_with(portfolio, id_)
    holders = (each for each in portfolio.series if each.role is INPUTS[setting][0])
    return min(holders, key=lambda each: each.frequency.months > 3, default=None)


def _quarterly(series: Series, setting: str, settings: EquityDurationSettings) -> History:
    kinds = INPUTS[setting][1]
    if series.kind not in kinds:
        raise InputError(
            f'{_title(setting)}: "{series.name}" is a {series.kind}, where a {kinds[0]} is needed. '
            "Choose another series, or correct its kind under Market data.",
            remedy=Remedy("series", "kind"),
        )
    history = history_of(series).between(settings.start, settings.end)
    highest = np.abs(history.known).max()
    if series.kind is not SeriesKind.PRICE and highest > 1:
        raise InputError(
            f'"{series.name}" reaches {highest:.0%} a year. If its values are percentages, mark '
            "it as In percent under Market data.",
            remedy=Remedy("series", "in_percent"),
        )
    if setting == "dividend" and settings.paid is Paid.EACH_PERIOD:
        history = _trailing(history)
    return history.resampled(Frequency.QUARTERLY)


def _trailing(paid: History) -> History:
    count = 12 // paid.frequency.months if paid.frequency.months else 0
    if not 0 < count <= len(paid.values):
        raise InputError(
            f'The {paid.frequency} payments of "{paid.name}" cannot be added up by year. Give a '
            "year or more of monthly or quarterly dividends."
        )
    totals = moving_average(paid.values, count) * count
    return replace(paid, periods=paid.periods[count - 1 :], values=totals[count - 1 :])


def _notes(history: History) -> list[Note]:
    notes, labels = [*history.notes, *history.gap_notes()], history.labels
    bad = [labels[at] for at in np.flatnonzero(history.values <= 0)]
    if bad and history.kind is SeriesKind.PRICE:
        notes.append(
            Note(
                NoteKind.DOUBTFUL,
                f'"{history.name}" is at or below zero in {listed(bad, 3)}, so is missing there.',
                about("series", history.name),
            )
        )
    return notes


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
    notes: Sequence[Note]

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


def _too_short(dividends: History, rates: History, needed: int, notes: Sequence[Note]) -> str:
    shared = int(np.isfinite(positive(dividends.values) + rates.values).sum())
    return " ".join(
        [
            f'"{dividends.name}" and "{rates.name}" share {counted(shared, "quarter")}, and the '
            f"windows need {needed} in a row. Use a longer period, or shorten the windows.",
            *texts(notes),
        ]
    )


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


def one_less(sensitivity: float, formats: Formats) -> str:
    return f"(1 {'+' if sensitivity < 0 else '−'} {formats.number(abs(sensitivity), 3)})"
