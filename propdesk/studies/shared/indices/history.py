"""A saved series as arrays to compute on. A missing period is NaN, so nothing spans a gap."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

import numpy as np

from propdesk.analytics.arrays import FloatArray, IntArray, floats, positive
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, about
from propdesk.portfolio import InputError
from propdesk.portfolio.periods import (
    LONGEST_STEP,
    Frequency,
    days_of,
    first_day,
    last_day,
    period_number,
    period_of,
    period_text,
)
from propdesk.portfolio.series import LOG_RETURN, Series, SeriesKind
from propdesk.text.words import counted, listed

SIMULATED = "These results rest on simulated series, not on market data."

_WILD = 3
_EPOCH = date(1970, 1, 1).toordinal()
_FINEST_FIRST = (Frequency.IRREGULAR, *(f for f in Frequency if f.per_year))


@dataclass(frozen=True, slots=True)
class History:
    """Returns, yields and rates are fractions. `notes` say what was left out on the way here."""

    name: str
    kind: SeriesKind
    frequency: Frequency
    periods: IntArray
    values: FloatArray
    notes: tuple[Note, ...] = ()

    @property
    def known(self) -> FloatArray:
        return floats(self.values[np.isfinite(self.values)])

    @property
    def labels(self) -> list[str]:
        return [period_text(each, self.frequency) for each in self.periods.tolist()]

    @property
    def span(self) -> str:
        """Such as "1999-01 to 2019-12"."""
        ends = self.periods[np.isfinite(self.values)].tolist()
        texts = [period_text(each, self.frequency) for each in ends[:1] + ends[-1:]]
        return " to ".join(dict.fromkeys(texts))

    @property
    def positions(self) -> FloatArray:
        """Each period's place on a date axis; for an undated series, its number."""
        if self.frequency is Frequency.UNDATED:
            return floats(self.periods)
        ends = (last_day(each, self.frequency) for each in self.periods.tolist())
        return floats([day.toordinal() - _EPOCH for day in ends])

    def having(self, values: FloatArray, kind: SeriesKind | None = None) -> History:
        return replace(self, values=values, kind=kind or self.kind)

    def between(self, start: str | None, end: str | None) -> History:
        """Both ends are included, and may be periods of any length."""
        if not (start or end):
            return self
        if self.frequency is Frequency.UNDATED:
            raise InputError(f'"{self.name}" has no dates. Leave the start and the end blank.')
        low = period_of(days_of(start)[0], self.frequency) if start else 0
        high = period_of(days_of(end)[1], self.frequency) if end else np.inf
        kept = (self.periods >= low) & (self.periods <= high)
        if not np.isfinite(self.values[kept]).any():
            raise InputError(
                f'"{self.name}" runs from {self.span}, so none of it lies between '
                f"{start or 'its start'} and {end or 'its end'}. Choose another period."
            )
        return _filled(self, self.periods[kept], self.values[kept])

    def changes(self) -> History:
        return self.having(np.diff(self.values, prepend=np.nan))

    def returns(self, *, log: bool = False) -> History:
        """Simple or log growth over each period. A price at or below zero gives none."""
        if self.kind not in (SeriesKind.PRICE, SeriesKind.RETURN):
            raise InputError(
                f'"{self.name}" is a {self.kind}, which has no returns. Choose a price or a '
                "return, or correct its kind under Market data.",
                remedy=Remedy("series", "kind"),
            )
        of_price = self.kind is SeriesKind.PRICE
        given = self.values if of_price else 1 + self.values
        factors = positive(given)
        if of_price:
            factors = factors / np.append(np.nan, factors[:-1])
        simple = factors - 1 if of_price else np.where(given > 0, self.values, np.nan)
        notes = list(self.gap_notes())
        if bad := [period_text(p, self.frequency) for p in self.periods[given <= 0].tolist()]:
            what = "at or below zero" if of_price else "a fall of 100% or more"
            notes.append(
                Note(
                    NoteKind.DOUBTFUL,
                    f'"{self.name}" is {what} in {listed(bad, 3)}, which gives no return.',
                    about("series", self.name),
                    Remedy("series"),
                )
            )
        if wild := self.periods[(factors > _WILD) | (factors < 1 / _WILD)].tolist():
            when = listed([period_text(each, self.frequency) for each in wild], 3)
            notes.append(
                Note(
                    NoteKind.DOUBTFUL,
                    f'"{self.name}" moves more than {_WILD}-fold in {when}. Check for a slip.',
                    about("series", self.name),
                    Remedy("series"),
                )
            )
        found = self.having(np.log(factors) if log else simple, SeriesKind.RETURN)
        return replace(found, notes=tuple(dict.fromkeys((*self.notes, *notes))))

    def noting(self, kind: NoteKind, text: str, remedy: Remedy | None = None) -> History:
        note = Note(kind, text, about("series", self.name), remedy)
        return replace(self, notes=(*self.notes, note))

    def gap_notes(self) -> list[Note]:
        known = np.isfinite(self.values)
        before = np.flatnonzero(known[:-1] & ~known[1:])
        before = before[before < np.flatnonzero(known).max(initial=0)]
        after = [period_text(each, self.frequency) for each in self.periods[before].tolist()]
        if not after:
            return []
        return [
            Note(
                NoteKind.METHOD,
                f'"{self.name}" has {counted(len(after), "gap")}, after {listed(after, 3)}. '
                "No return or change is taken across a gap.",
                about("series", self.name),
            )
        ]

    def resampled(self, frequency: Frequency, how: Literal["last", "mean"] = "last") -> History:
        """Longer periods. Returns compound; a period that lacks what it needs is missing."""
        if frequency is self.frequency:
            return self
        if not frequency.months or self.frequency is Frequency.UNDATED:
            raise InputError(
                f'"{self.name}" is {self.frequency} and cannot be made {frequency}. '
                "Dated series can be made monthly or longer."
            )
        if frequency.months < self.frequency.months:
            raise InputError(
                f'"{self.name}" is {self.frequency}, so it has no {frequency} values. '
                f"Choose {self.frequency} or longer."
            )
        source = _day_by_day(self) if self.frequency is Frequency.IRREGULAR else self
        periods, values = _gathered(source, frequency, how)
        if not np.isfinite(values).any():
            raise InputError(
                f'"{self.name}" covers no whole {frequency.noun}. Use a longer series.'
            )
        return _filled(replace(self, frequency=frequency), periods, values)


def history_of(series: Series) -> History:
    periods = np.array([period_number(text, series.frequency) for text in series.observations])
    values = floats(list(series.observations.values()))
    # Squares of such specks underflow, and a series would vary and yet have no variance.
    values[np.abs(values) < 1e-100] = 0.0
    if series.in_percent and series.kind is not SeriesKind.PRICE:
        values = values / 100
    if series.kind is SeriesKind.RETURN and series.unit.casefold() == LOG_RETURN:
        values = np.expm1(np.minimum(values, 100))
    notes = (
        (Note(NoteKind.SIMULATED, SIMULATED, about("series", series.name)),)
        if series.simulated
        else ()
    )
    bare = History(series.name, series.kind, series.frequency, periods, values, notes)
    return _filled(bare, periods, values)


def aligned(histories: Sequence[History], frequency: Frequency | None = None) -> list[History]:
    """All on the same periods: those they share, at the longest frequency among them."""
    found = {each.frequency for each in histories}
    if frequency is None and len(found) > 1:
        longest = [each for each in _FINEST_FIRST if each in found][-1]
        frequency = longest if longest.months else Frequency.MONTHLY
    alike = [each.resampled(frequency or each.frequency) for each in histories]
    shared = alike[0].periods
    for each in alike[1:]:
        shared = np.intersect1d(shared, each.periods)
    if not len(shared):
        spans = listed([f'"{each.name}" runs from {each.span}' for each in alike])
        raise InputError(f"The series have no period in common: {spans}. Choose others.")
    matched = []
    for was, each in zip(histories, alike, strict=True):
        values = each.values[np.searchsorted(each.periods, shared)]
        part = replace(each, periods=shared, values=values)
        if len(found) > 1 and was.frequency is not frequency:
            part = part.noting(
                NoteKind.METHOD, f'"{each.name}" was made {each.frequency} to match.'
            )
        matched.append(part)
    return matched


def _filled(like: History, periods: IntArray, values: FloatArray) -> History:
    """From the first known value to the last, with NaN wherever one is missing between."""
    known = np.isfinite(values)
    periods, values = periods[known], values[known]
    if like.frequency in LONGEST_STEP:
        gaps = np.flatnonzero(np.diff(periods) > LONGEST_STEP[like.frequency])
        every = np.insert(periods, gaps + 1, periods[gaps] + 1)
    elif like.frequency is Frequency.IRREGULAR:
        every = periods
    else:
        every = np.arange(periods[0], periods[-1] + 1)
    spread = np.full(len(every), np.nan)
    spread[np.searchsorted(every, periods)] = values
    return replace(like, periods=every, values=spread)


def _day_by_day(history: History) -> History:
    """A rate holds until it is next set. Other irregular values hold on their own day alone."""
    if history.kind is not SeriesKind.RATE:
        return history
    month = period_of(date.fromordinal(int(history.periods[-1])), Frequency.MONTHLY)
    days = np.arange(history.periods[0], last_day(month, Frequency.MONTHLY).toordinal() + 1)
    values = history.values[np.searchsorted(history.periods, days, side="right") - 1]
    return replace(history, frequency=Frequency.DAILY, periods=days, values=values)


def _gathered(history: History, frequency: Frequency, how: str) -> tuple[IntArray, FloatArray]:
    own = history.frequency
    days = (last_day(each, own) for each in history.periods.tolist())
    periods, starts, counts = np.unique(
        [period_of(day, frequency) for day in days], return_index=True, return_counts=True
    )
    ends = starts + counts - 1
    opens, closes = (
        np.array([period_of(edge(each, frequency), own) for each in periods.tolist()])
        for edge in (first_day, last_day)
    )
    slack = 0 if own.months else LONGEST_STEP.get(own, np.inf) - 1
    complete = closes - history.periods[ends] <= slack
    if history.kind is SeriesKind.RETURN:
        values = np.multiply.reduceat(1 + history.values, starts) - 1
    elif how == "mean":
        values = np.add.reduceat(history.values, starts) / counts
    else:
        return periods, np.where(complete, history.values[ends], np.nan)
    return periods, np.where(complete & (history.periods[starts] - opens <= slack), values, np.nan)
