"""Finding the series behind equity duration, and taking them at each quarter's end."""

from dataclasses import replace

import numpy as np

from propdesk.analytics.dividends import moving_average
from propdesk.portfolio import InputError, Portfolio
from propdesk.portfolio.fields import specs
from propdesk.portfolio.formats import listed
from propdesk.portfolio.periods import Frequency
from propdesk.portfolio.series import Series, SeriesKind
from propdesk.studies.market.choosing import series_with
from propdesk.studies.market.equity_duration.settings import (
    INPUTS,
    EquityDurationSettings,
    Paid,
    Variant,
)
from propdesk.studies.market.history import History, history_of


def quarterly_inputs(
    portfolio: Portfolio, settings: EquityDurationSettings
) -> tuple[dict[str, History], list[str]]:
    """The series by setting, and notes. A fault in an optional series is only a note."""
    found: dict[str, History] = {}
    notes = []
    for name, (role, _) in INPUTS.items():
        series = _chosen(portfolio, name, getattr(settings, name))
        if not series and _required(name, settings):
            raise InputError(
                f"{_title(name)}: no series is chosen, and none has the role {role}. Import one, "
                f"then give it that role or choose it under More settings."
            )
        try:
            found |= {name: _quarterly(series, name, settings)} if series else {}
        except InputError as error:
            if _required(name, settings):
                raise
            notes.append(str(error))
    if by_role := [f'"{each.name}"' for name, each in found.items() if not getattr(settings, name)]:
        notes.append(f"Chosen by role: {listed(by_role)}.")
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
            "Choose another series, or correct its kind under Market data."
        )
    history = history_of(series).between(settings.start, settings.end)
    highest = np.abs(history.known).max()
    if series.kind is not SeriesKind.PRICE and highest > 1:
        raise InputError(
            f'"{series.name}" reaches {highest:.0%} a year. If its values are percentages, mark '
            "it as In percent under Market data."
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


def _notes(history: History) -> list[str]:
    notes, labels = [*history.notes, *history.gap_notes()], history.labels
    bad = [labels[at] for at in np.flatnonzero(history.values <= 0)]
    if bad and history.kind is SeriesKind.PRICE:
        notes.append(
            f'"{history.name}" is at or below zero in {listed(bad, 3)}, so is missing there.'
        )
    return notes
