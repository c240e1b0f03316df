"""Making one series from another: trimmed, resampled, deflated, unsmoothed, or as growth."""

from dataclasses import replace
from typing import Literal

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats, positive
from propdesk.analytics.smoothing import autocorrelation, unsmooth
from propdesk.portfolio import Frequency, InputError, Series, SeriesKind
from propdesk.portfolio.periods import period_text
from propdesk.studies.market.choosing import concerning
from propdesk.studies.market.history import History, aligned, history_of

Made = tuple[Series, list[str]]

_FEWEST_RETURNS = 12


def saved(history: History, like: Series, done: str, **changes: object) -> Series:
    """A series like another, with the history's values. `done` joins its source."""
    percent = like.in_percent and SeriesKind.PRICE not in (history.kind, like.kind)
    values = history.values * (100 if percent else 1)
    observations = {
        period: float(f"{value:.14g}")
        for period, value in zip(history.labels, values.tolist(), strict=True)
        if np.isfinite(value)
    }
    if not observations:
        raise InputError(f'Nothing would be left of "{like.name}". Use a longer series.')
    own = {
        "kind": history.kind,
        "in_percent": percent,
        "frequency": history.frequency,
        "observations": observations,
        "source": "; ".join(filter(None, (like.source[: 490 - len(done)], done))),
    }
    return like.replace(**{**own, **changes})


def trimmed(series: Series, start: str | None, end: str | None) -> Made:
    kept = set(history_of(series).between(start, end).labels)
    observations = {period: v for period, v in series.observations.items() if period in kept}
    return series.replace(observations=observations), []


def resampled(series: Series, frequency: Frequency, how: Literal["last", "mean"]) -> Made:
    if frequency is series.frequency:
        raise InputError(f'"{series.name}" is {frequency} already. Choose a longer period.')
    history = history_of(series).resampled(frequency, how)
    way = "compounded over" if series.kind is SeriesKind.RETURN else f"{how} value of"
    notes = [f"A {frequency.noun} that the data does not complete is left out."]
    return saved(history, series, f"{way} each {frequency.noun}"), notes + history.gap_notes()


def as_growth(series: Series, over_year: bool) -> Made:
    """Growth over a year is a rate, not a return, as its periods overlap."""
    history = history_of(series)
    if series.kind is not SeriesKind.PRICE:
        raise InputError(f'"{series.name}" is a {series.kind}. Growth needs a price or level.')
    growth = history.returns()
    if not over_year or series.frequency is Frequency.ANNUAL:
        done = f"growth over each {series.frequency.noun}"
        return saved(growth, series, done, unit=""), list(growth.notes)
    yearly = history.having(_over_a_year(history) - 1, SeriesKind.RATE)
    return saved(yearly, series, "growth over a year", unit=""), list(history.notes)


def _over_a_year(levels: History) -> FloatArray:
    if not levels.frequency.months:
        raise InputError(
            f'"{levels.name}" is {levels.frequency}, so no value lies exactly a year before '
            "another. Resample it to months first."
        )
    lag, values = 12 // levels.frequency.months, positive(levels.values)
    return values / np.append(np.full(lag, np.nan), values)[: len(values)]


def as_levels(history: History) -> History:
    """A price as it is. Returns are compounded, and so only since their last gap."""
    if history.kind is SeriesKind.PRICE:
        return history.having(positive(history.values))
    factors = positive(1 + history.returns().values)
    start = int(np.flatnonzero(np.isnan(factors)).max(initial=-1)) + 1
    periods, values = history.periods[start:], floats(np.cumprod(factors[start:]))
    if not len(periods):
        raise InputError(f'"{history.name}" ends with a fall of 100% or more. Correct it.')
    notes = history.notes
    if start:
        since = period_text(int(periods[0]), history.frequency)
        notes += (f'"{history.name}" has a gap, so it is compounded only from {since}.',)
    if history.frequency.months:
        periods, values = np.append(periods[0] - 1, periods), floats(np.append(1.0, values))
    return replace(history, kind=SeriesKind.PRICE, periods=periods, values=values, notes=notes)


def deflated(series: Series, prices: Series) -> Made:
    """A price in the money of its last period; a return or a rate net of inflation."""
    if series.kind is SeriesKind.YIELD:
        raise InputError(f'"{series.name}" is income over value, which inflation cancels out of.')
    if prices.id == series.id or prices.kind not in (SeriesKind.PRICE, SeriesKind.RETURN):
        raise InputError("Deflate by another series: a price index, or inflation over each period.")
    whole = as_levels(history_of(prices))
    own, level = aligned([history_of(series), whole])
    unit, notes = series.unit, [*own.notes, *level.notes]
    if series.kind is SeriesKind.PRICE:
        real = own.values / level.values
        last = int(np.flatnonzero(np.isfinite(real)).max(initial=0))
        real, unit = real * level.values[last], f"at the prices of {own.labels[last]}"
    else:
        # From the whole index, so that the first period has the price level before it.
        whole = whole.resampled(own.frequency)
        if series.kind is SeriesKind.RETURN:
            rise = 1 + whole.returns().values
        else:
            rise = _over_a_year(whole)
            notes.append("Each rate is set against inflation over the year before it.")
        real = (1 + own.values) / rise[np.searchsorted(whole.periods, own.periods)] - 1
    simulated, done = series.simulated or prices.simulated, f"deflated by {prices.name[:200]}"
    made = saved(own.having(real), series, done, unit=unit, simulated=simulated)
    return made, list(dict.fromkeys(notes))


def unsmoothed(series: Series, smoothing: float | None) -> Made:
    """After Geltner (1993). A price is rebuilt from its unsmoothed returns."""
    history = history_of(series)
    returns = history.returns()
    a = _smoothing_of(returns) if smoothing is None else smoothing
    with concerning(f'"{series.name}"'):
        true = unsmooth(returns.values, a)
    if (true <= -1).any():
        raise InputError(
            f'A smoothing of {a:.2f} makes "{series.name}" fall by 100% or more in one '
            f"{series.frequency.noun}. Give a lower one."
        )
    values = _rebuilt(history.values, true) if series.kind is SeriesKind.PRICE else true
    made = saved(history.having(values), series, f"unsmoothed with a = {a:.3f}")
    before, after = (float(np.nanstd(each)) for each in (returns.values, true))
    notes = [f"With a smoothing of {a:.2f}, returns vary {after / before:.1f} times as much."]
    return made, [*(notes if before > 0 and np.isfinite(after) else ()), *returns.notes]


def _smoothing_of(returns: History) -> float:
    a = autocorrelation(returns.values)
    if len(returns.known) < _FEWEST_RETURNS or not np.isfinite(a):
        raise InputError(
            f'"{returns.name}" needs {_FEWEST_RETURNS} returns that vary for its smoothing to be '
            "estimated. Give the smoothing yourself."
        )
    if a <= 0:
        raise InputError(
            f'The returns of "{returns.name}" show no smoothing: their autocorrelation is '
            f"{a:.2f}. Leave it as it is, or give the smoothing yourself."
        )
    return a


def _rebuilt(prices: FloatArray, returns: FloatArray) -> FloatArray:
    """Each unbroken run of returns starts from the published price just before it."""
    rebuilt = np.full(len(prices), np.nan)
    for at in np.flatnonzero(np.isfinite(returns)):
        if np.isnan(rebuilt[at - 1]):
            rebuilt[at - 1] = prices[at - 1]
        rebuilt[at] = rebuilt[at - 1] * (1 + returns[at])
    return rebuilt
