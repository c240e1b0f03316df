"""The range of an axis, and what is drawn within it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from propdesk.charts.annotations import Annotation
from propdesk.charts.captions import Key
from propdesk.charts.marks import Hatched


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
