"""Periods, written 1987, 1987-H1, 1987-Q1, 1987-01 or 1987-01-02, and counted as whole numbers."""

import calendar
import re
from datetime import date
from enum import StrEnum
from typing import Annotated

from pydantic import AfterValidator

FIRST_YEAR, LAST_YEAR = 1000, 2300


class Frequency(StrEnum):
    DAILY = "daily"
    WEEKLY = "weekly"
    MONTHLY = "monthly"
    QUARTERLY = "quarterly"
    HALF_YEARLY = "half-yearly"
    ANNUAL = "annual"
    # Dated by the day of each change, as a central bank's rate is.
    IRREGULAR = "irregular"
    # A bare column of numbers, counted from 1.
    UNDATED = "undated"

    @property
    def months(self) -> int:
        """The length of a period; 0 where periods are not whole months."""
        return {"monthly": 1, "quarterly": 3, "half-yearly": 6, "annual": 12}.get(self, 0)

    @property
    def per_year(self) -> int | None:
        return 12 // self.months if self.months else {"daily": 252, "weekly": 52}.get(self)

    @property
    def noun(self) -> str:
        return _NOUNS.get(self, "period")


# The most days between observations that is no gap: markets close over Easter and Christmas.
LONGEST_STEP = {Frequency.DAILY: 7, Frequency.WEEKLY: 11}
_NOUNS = {
    Frequency.DAILY: "day",
    Frequency.WEEKLY: "week",
    Frequency.MONTHLY: "month",
    Frequency.QUARTERLY: "quarter",
    Frequency.HALF_YEARLY: "half-year",
    Frequency.ANNUAL: "year",
}
_SHAPES = {
    Frequency.ANNUAL: re.compile(r"(\d{4})()"),
    Frequency.HALF_YEARLY: re.compile(r"(\d{4})-H([12])"),
    Frequency.QUARTERLY: re.compile(r"(\d{4})-Q([1-4])"),
    Frequency.MONTHLY: re.compile(r"(\d{4})-(0[1-9]|1[0-2])"),
    Frequency.DAILY: re.compile(r"(\d{4})-(\d\d-\d\d)"),
}


def period_of(day: date, frequency: Frequency) -> int:
    """The number of the period that holds the day. Shorter periods than months count in days."""
    months = frequency.months
    return (day.year * 12 + day.month - 1) // months if months else day.toordinal()


def first_day(period: int, frequency: Frequency) -> date:
    if not frequency.months:
        return date.fromordinal(period)
    year, month = divmod(period * frequency.months, 12)
    return date(year, month + 1, 1)


def last_day(period: int, frequency: Frequency) -> date:
    if not frequency.months:
        return date.fromordinal(period)
    year, month = divmod((period + 1) * frequency.months - 1, 12)
    return date(year, month + 1, calendar.monthrange(year, month + 1)[1])


def period_text(period: int, frequency: Frequency) -> str:
    if frequency is Frequency.UNDATED:
        return str(period)
    if not frequency.months:
        return date.fromordinal(period).isoformat()
    year, part = divmod(period, 12 // frequency.months)
    ending = {1: f"-{part + 1:02}", 3: f"-Q{part + 1}", 6: f"-H{part + 1}", 12: ""}
    return f"{year}{ending[frequency.months]}"


def period_number(text: str, frequency: Frequency) -> int:
    """The inverse of `period_text`. Raises ValueError."""
    if frequency is Frequency.UNDATED:
        if re.fullmatch(r"[1-9]\d{0,6}", text, re.ASCII):
            return int(text)
    elif text.isascii() and (
        found := _SHAPES.get(frequency, _SHAPES[Frequency.DAILY]).fullmatch(text)
    ):
        year = int(found[1])
        if not FIRST_YEAR <= year <= LAST_YEAR:
            raise ValueError(f'"{text}" must lie between the years {FIRST_YEAR} and {LAST_YEAR}.')
        if frequency.months:
            return year * 12 // frequency.months + int(found[2] or 1) - 1
        try:
            return date.fromisoformat(text).toordinal()
        except ValueError:
            pass
    number = 1 if frequency is Frequency.UNDATED else period_of(date(1987, 1, 2), frequency)
    raise ValueError(
        f'"{text}" is not a {frequency.noun}. Write it like {period_text(number, frequency)}.'
    )


def days_of(text: str) -> tuple[date, date]:
    """The first and last day of a period of any length. Raises ValueError."""
    for frequency, shape in _SHAPES.items():
        if shape.fullmatch(text):
            period = period_number(text, frequency)
            return first_day(period, frequency), last_day(period, frequency)
    raise ValueError(f'"{text}" is not a period. Write 1987, 1987-Q1, 1987-01 or 1987-01-02.')


def _tidied(text: str) -> str:
    text = re.sub(r"^(\d{4})[ /]?(?=[QH])", r"\1-", text.strip().upper())
    text = re.sub(r"(?<=-)(\d)\b", r"0\1", text)
    days_of(text)
    return text


Period = Annotated[str, AfterValidator(_tidied)]
