"""Making one series from another: trimmed, resampled, deflated, unsmoothed, or as growth."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, Literal

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats, positive
from propdesk.analytics.autocorrelation import autocorrelation, unsmooth
from propdesk.notes import Note, NoteKind, about
from propdesk.portfolio import Frequency, InputError, Portfolio, Role, Series, SeriesKind
from propdesk.portfolio.fields import Record, field
from propdesk.portfolio.limits import same_name
from propdesk.portfolio.periods import Period, period_text
from propdesk.portfolio.series import SECTOR_ROLES, as_new, role_label
from propdesk.studies.shared.indices.history import History, aligned, history_of
from propdesk.studies.shared.indices.series_settings import (
    concerning,
    end_field,
    series_with,
    start_field,
)
from propdesk.text.kinds import Kind

Made = tuple[Series, list[Note]]

_FEWEST_RETURNS = 12


DEFLATORS = (SeriesKind.PRICE, SeriesKind.RETURN)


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
    notes = [
        Note(NoteKind.METHOD, f"A {frequency.noun} that the data does not complete is left out.")
    ]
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
        notes += (
            Note(
                NoteKind.SOURCE,
                f'"{history.name}" has a gap, so it is compounded only from {since}.',
                about("series", history.name),
            ),
        )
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
            notes.append(
                Note(NoteKind.METHOD, "Each rate is set against inflation over the year before it.")
            )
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
    notes = [
        Note(
            NoteKind.METHOD,
            f"With a smoothing of {a:.2f}, returns vary {after / before:.1f} times as much.",
            about("series", series.name),
        )
    ]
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


class Placing(StrEnum):
    BESIDE = "add it as a new series"
    WITH_ROLE = "add it, and give it the original's role"
    INSTEAD = "replace the original"


class Length(StrEnum):
    MONTHLY = "monthly"
    QUARTERLY = "quarterly"
    HALF_YEARLY = "half-yearly"
    ANNUAL = "annual"


class Taking(StrEnum):
    LAST = "last value"
    MEAN = "mean"


class Span(StrEnum):
    PERIOD = "each period"
    YEAR = "the past year"


def _placing(default: Placing = Placing.BESIDE) -> Any:
    about = "Analyses use the series that has the role."
    return field("Result", Kind.CHOICE, about, default=default)


class Trim(Record):
    start: Period | None = start_field()
    end: Period | None = end_field()
    placing: Placing = _placing(Placing.INSTEAD)


class Resample(Record):
    length: Length = field("Make it", Kind.CHOICE, "The new periods.", default=Length.ANNUAL)
    taking: Taking = field(
        "Take each period's", Kind.CHOICE, "Returns are always compounded.", default=Taking.LAST
    )
    placing: Placing = _placing()


class Deflate(Record):
    prices: str = field(
        "Deflate by", Kind.PICK, "A price index, or inflation over each period.", default=""
    )
    placing: Placing = _placing()


class Unsmooth(Record):
    smoothing: float | None = field(
        "Smoothing",
        Kind.NUMBER,
        "The weight that a valuer gives to the last valuation. Blank estimates it.",
        default=None,
        gt=0,
        lt=1,
    )
    placing: Placing = _placing()


class Growth(Record):
    span: Span = field("Growth over", Kind.CHOICE, "What each value spans.", default=Span.PERIOD)
    placing: Placing = _placing()


@dataclass(frozen=True, slots=True)
class Outcome:
    """`made` are the new series, as they stand in `portfolio`."""

    portfolio: Portfolio
    made: Sequence[Series]
    notes: Sequence[Note]


@dataclass(frozen=True, slots=True)
class Transform:
    """`suffix` tells the result's name from the original's."""

    title: str
    about: str
    settings: type[Record]
    make: Callable[[Portfolio, Series, Any], Made]
    suffix: Callable[[Any], str]

    def apply(self, portfolio: Portfolio, chosen: Sequence[Series], settings: Any) -> Outcome:
        kept, made, notes = list(portfolio.series), [], []
        for old in chosen:
            new, said = self.make(portfolio, old, settings)
            role = Role.NONE if settings.placing is Placing.BESIDE else _role_after(old, new)
            if settings.placing is not Placing.BESIDE and role is Role.NONE and role_label(old):
                said.append(
                    Note(
                        NoteKind.UNUSED,
                        f"The result is a {new.kind}, so it cannot be the {role_label(old)}.",
                        about("series", old.name),
                    )
                )
            at, new = kept.index(old), new.replace(role=role)
            if settings.placing is Placing.INSTEAD:
                kept[at] = new
            else:
                new = as_new(new.replace(name=f"{old.name[:460]} ({self.suffix(settings)})"), kept)
                kept[at : at + 1] = [old if role is Role.NONE else old.replace(role=Role.NONE), new]
            made.append(new)
            notes += said
        return Outcome(portfolio.replace(series=kept), made, list(dict.fromkeys(notes)))


def _role_after(old: Series, new: Series) -> Role:
    """Growth stands for a level in the roles that are only ever used for their growth."""
    if new.kind is old.kind:
        return old.role
    if old.role in SECTOR_ROLES:
        return old.role if new.kind is SeriesKind.RETURN else Role.NONE
    return Role.NONE if old.role in (Role.SHARE_PRICE, Role.DIVIDEND) else old.role


def likely_deflator(portfolio: Portfolio) -> str:
    """The id of the series that stands for consumer prices; empty if none seems to."""
    words = ("cpi", "consumer price", "retail prices index", "hicp", "rpi")
    usable = [each for each in portfolio.series if each.kind in DEFLATORS]
    named = [each for each in usable if any(word in same_name(each.name) for word in words)]
    by_role = [each for each in usable if each.role is Role.PRICE_INFLATION]
    return next((each.id for each in (*by_role, *named)), "")


def _deflated(portfolio: Portfolio, series: Series, settings: Deflate) -> Made:
    prices = series_with(portfolio, settings.prices)
    if prices is None:
        raise InputError("Choose a consumer price index to deflate by. If there is none, add one.")
    return deflated(series, prices)


TRANSFORMS = (
    Transform(
        "Trim",
        "Keep the periods from one date to another, such as 1999, 1999-Q1 or 1999-01.",
        Trim,
        lambda _, series, s: trimmed(series, s.start, s.end),
        lambda _: "trimmed",
    ),
    Transform(
        "Resample",
        "Gather the values into longer periods. A mean is smoother than the last value, "
        "and so understates risk.",
        Resample,
        lambda _, series, s: resampled(
            series, Frequency(s.length.value), "mean" if s.taking is Taking.MEAN else "last"
        ),
        lambda settings: str(settings.length),
    ),
    Transform(
        "Deflate",
        "Take inflation out of a price, a return or a rate.",
        Deflate,
        _deflated,
        lambda _: "real",
    ),
    Transform(
        "Unsmooth",
        "Valuations lag the market and hide some of its risk. This recovers the returns behind "
        "them. Leave the smoothing blank to use the returns' own autocorrelation.",
        Unsmooth,
        lambda _, series, s: unsmoothed(series, s.smoothing),
        lambda _: "unsmoothed",
    ),
    Transform(
        "Turn into growth",
        "Turn a price or another level into its growth.",
        Growth,
        lambda _, series, s: as_growth(series, s.span is Span.YEAR),
        lambda settings: "yearly growth" if settings.span is Span.YEAR else "growth",
    ),
)
