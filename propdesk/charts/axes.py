"""The range of an axis, where its ticks go and what they say."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

import numpy as np

from propdesk.charts.annotations import Annotation
from propdesk.charts.captions import Key
from propdesk.charts.style import Hatched
from propdesk.text.formats import Formats
from propdesk.text.kinds import Kind

Ticks = list[tuple[float, str]]

_EPOCH = date(1970, 1, 1)
_PERCENTS = (Kind.PERCENT, Kind.CHANCE)
_MAGNITUDES = ((1e9, "bn"), (1e6, "m"), (1e3, "k"))


@dataclass(frozen=True, slots=True)
class Span:
    """Items are placed from 0 to 1 along it. On a log axis `low` and `high` are powers of ten.

    A PDF keeps few digits, so 25,000,001 and 25,000,002 would otherwise fall on one point.
    """

    low: float
    high: float
    log: bool = False

    def place(self, values: Any) -> Any:
        at = _powers(values) if self.log else np.asarray(values, dtype=float)
        return (at - self.low) / (self.high - self.low)

    def value(self, position: float) -> float:
        at = self.low + position * (self.high - self.low)
        return float(10**at) if self.log else at


@dataclass(slots=True)
class Drawing:
    x: Span
    y: Span
    items: list[Any] = field(default_factory=list)
    keys: list[Key] = field(default_factory=list)
    annotations: list[Annotation] = field(default_factory=list)
    hatched: list[Hatched] = field(default_factory=list)


def _powers(values: Any) -> Any:
    array = np.asarray(values, dtype=float)
    return np.log10(np.where(array > 0, array, np.nan))


def span_of(values: Sequence[Any], padding: float, *, log: bool = False) -> Span:
    """A range that holds every finite value. An end at zero stays at zero."""
    known = np.concatenate([np.empty(0), *map(np.ravel, values)])
    known = _powers(known) if log else known
    known = known[np.isfinite(known)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)
    if high - low <= 1e-12 * max(abs(low), abs(high)):
        return Span(low - abs(low) * 0.05 - log, high + (abs(high) * 0.05 or 1.0), log)
    room = (high - low) * padding
    return Span(low - room * (low != 0 or log), high + room * (high != 0 or log), log)


def day_at(position: float) -> date:
    return _EPOCH + timedelta(days=round(position))


def ticks(low: float, high: float, most: int, kind: Kind, formats: Formats) -> Ticks:
    if kind is Kind.DATE:
        return _date_ticks(low, high, most, formats)
    rough = (high - low) / max(most, 2)
    power = 10.0 ** math.floor(math.log10(rough))
    # A tick or two more than was asked for is better than an axis with only two.
    step = next(
        size * power for size in (1, 2, 5, 10) if size * power >= rough * (0.8 if most > 4 else 1)
    )
    if kind in (Kind.INTEGER, Kind.YEAR):
        step = max(step, 1.0)
    values = [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]
    if kind is Kind.YEAR:
        return [(value, f"{value:.0f}") for value in values]
    unit, suffix = (0.01, "%") if kind in _PERCENTS else (1.0, "")
    if kind is Kind.MONEY:
        # 25.000001m is harder to read than 25,000,001.
        short = [(u, s) for u, s in _MAGNITUDES if max(-low, high) >= u and step >= u / 100]
        unit, suffix = short[0] if short else (unit, suffix)
    decimals = max(0, -math.floor(math.log10(step / unit) + 1e-9))
    signed = kind is Kind.BASIS_POINTS
    return [
        (value, formats.number(value / unit, decimals, signed=signed) + suffix if value else "0")
        for value in values
    ]


def log_ticks(low: float, high: float, most: int, kind: Kind, formats: Formats) -> Ticks:
    """`low` and `high` are powers of ten."""
    if high - low < 1:
        return [tick for tick in ticks(10**low, 10**high, most, kind, formats) if tick[0] > 0]
    sizes = (1, 2, 5) if 3 * (high - low) <= most else (1, 3) if 2 * (high - low) <= most else (1,)
    powers = range(math.floor(low), math.floor(high) + 1, math.ceil((high - low) / max(most, 2)))
    values = [size * 10.0**power for power in powers for size in sizes]
    unit, suffix = (0.01, "%") if kind in _PERCENTS else (1.0, "")
    return [
        (value, formats.plain(value / unit, 14) + suffix)
        for value in values
        if low <= math.log10(value) <= high
    ]


def _date_ticks(low: float, high: float, most: int, formats: Formats) -> Ticks:
    first, last = day_at(low), day_at(high)
    months = (high - low) / 30.4
    step = next((n for n in (12, 24, 60, 120, 240, 600) if months / n <= most), 2400)
    if months < 30:
        step = next((n for n in (1, 3, 6) if months / n <= most * 0.6), 12)
    found = []
    for month in range(first.year * 12 // step * step, (last.year + 1) * 12, step):
        day = date(max(month // 12, 1), month % 12 + 1, 1)
        if first <= day <= last:
            found.append(
                (float((day - _EPOCH).days), formats.day(day) if step < 12 else str(day.year))
            )
    return found or [(float((last - _EPOCH).days), formats.day(last))]
