"""How text becomes a date, in a cell, a field or a flag."""

import re
from calendar import monthrange
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from enum import StrEnum
from functools import lru_cache
from typing import Self

from propdesk.text.words import fold, plain_form

_MONTH_NAMES = (
    "january januar janvier januari enero gennaio janeiro janner",
    "february februar fevrier februari febrero febbraio fevereiro",
    "march marz maerz mrz mars maart mrt marzo marco",
    "april avril abril aprile",
    "may mai mei mayo maggio maio maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout augustus agosto augusti",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_FILLERS = re.compile(
    r"((mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|st|nd|rd|th|er|of|de)"
)
_TIME = re.compile(r"[t ,]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|gmt|[+-]\d\d:?\d\d)?$")
_ISO = re.compile(r"\d{4}-\d\d-(?!00)\d\d", re.ASCII)
# Dates among other words, as in a title or a list of breaks.
DATE_IN_TEXT = re.compile(
    r"\d{1,4}[./-]\d\d?[./-]\d{2,4}|\d\d?\w*\.?[ -][^\W\d]{3,}\.?[ -]\d{2,4}|"
    r"[^\W\d]{3,}\.? \d\d?\w*, \d{4}"
)
_EXCEL_EPOCH = date(1899, 12, 30)
# Some workbooks count their days from 1904.
DAYS_TO_1904 = 1462
# 1927 to 3099. Smaller numbers are more likely to be years or terms than Excel's day numbers.
_SERIALS = (10_000, 438_000)


class Event(StrEnum):
    """What a date marks, which settles a year of two digits and a month with no day."""

    PAST_START = "past start"
    START = "start"
    END = "end"

    @property
    def years_back(self) -> int:
        """A lease or loan starts in the past, or soon; everything else lies mostly ahead."""
        return 89 if self is Event.PAST_START else 20


def full_year(year: int, earliest: int) -> int:
    """A year of two digits lies in the hundred years that begin with `earliest`."""
    return earliest + (year - earliest) % 100 if year < 100 else year


@dataclass(frozen=True, slots=True)
class Spelt:
    """A year with two numbers; `known` if the first is surely the day. A day of 0 is unstated."""

    year: int
    first: int
    second: int
    known: bool = True
    serial: bool = False
    dotted: bool = False

    @property
    def proves(self) -> str | None:
        if self.known or (self.first > 12) == (self.second > 12):
            return None
        return "dmy" if self.first > 12 else "mdy"

    @property
    def unclear(self) -> bool:
        return not self.known and self.first != self.second and max(self.first, self.second) <= 12

    @property
    def usual_order(self) -> str | None:
        """No country that writes dots puts the month first."""
        return "dmy" if self.dotted else None

    def day(self, order: str | None, event: Event, today: date) -> date:
        """Raises ValueError or OverflowError if there is no such day."""
        month_first = order == "mdy" and not self.known
        day, month = (self.second, self.first) if month_first else (self.first, self.second)
        year = full_year(self.year, today.year - event.years_back)
        if day == 0:
            day = monthrange(year, month)[1] if event is Event.END else 1
        return date(year, month, day)

    def counted_from_1904(self) -> Self:
        day = date(self.year, self.second, self.first) + timedelta(DAYS_TO_1904)
        return replace(self, year=day.year, first=day.day, second=day.month)


def month_named(word: str) -> int | None:
    months = [
        number
        for number, names in enumerate(_MONTH_NAMES, 1)
        if any(name.startswith(word) for name in names.split())
    ]
    return months[0] if len(months) == 1 and len(word) >= 3 else None


def _from_number(number: float) -> Spelt | None:
    if _SERIALS[0] <= number <= _SERIALS[1] and not 190_001 <= number <= 220_012:
        day = _EXCEL_EPOCH + timedelta(days=int(number))
        return Spelt(day.year, day.day, day.month, serial=True)
    if 18_000_101 <= number <= 31_001_231 and number == int(number) and number % 100:
        return Spelt(int(number) // 10_000, int(number) % 100, int(number) // 100 % 100)
    return None


@lru_cache(maxsize=65536)
def _from_text(cell: str) -> Spelt | None:
    if _ISO.fullmatch(cell):
        return Spelt(int(cell[:4]), int(cell[8:]), int(cell[5:7]))
    text = _TIME.sub("", plain_form(cell[:80])).lstrip("'")
    if re.fullmatch(r"\d{5,8}([.,]0+)?", text):
        return _from_number(float(text.replace(",", ".")))
    text = re.sub("[年月日년월일]", " ", text)
    if re.search(r"[^\w\s./,'’-]", text):
        return None
    digits = re.findall(r"\d+", text)
    words = [w for w in map(fold, re.findall(r"[^\W\d_]+", text)) if not _FILLERS.fullmatch(w)]
    numbers, sizes = [int(each) for each in digits], [len(each) for each in digits]
    if words:
        month = month_named(words[0]) if len(words) == 1 else None
        if month and sizes == [4]:
            return Spelt(numbers[0], 0, month)
        if month and len(sizes) == 2:
            day, year = (1, 0) if sizes[0] == 4 else (0, 1)
            if sizes[year] in (2, 4) and numbers[day]:
                return Spelt(numbers[year], numbers[day], month)
    elif len(sizes) == 3 and sizes[0] == 4 and numbers[2]:
        return Spelt(numbers[0], numbers[2], numbers[1])
    elif len(sizes) == 3 and sizes[2] in (2, 4) and all(numbers[:2]):
        return Spelt(numbers[2], numbers[0], numbers[1], known=False, dotted="." in text)
    elif (
        len(sizes) == 2 and sorted(sizes) in ([1, 4], [2, 4]) and not re.search(r"^\d{4}[.,]", text)
    ):
        return Spelt(max(numbers), 0, min(numbers))
    return None


def spelt(cell: str | float | date) -> Spelt | None:
    if isinstance(cell, date):
        return Spelt(cell.year, cell.day, cell.month)
    if isinstance(cell, bool):
        return None
    return _from_number(cell) if isinstance(cell, float) else _from_text(cell)


def month_and_year(cell: object) -> Spelt | None:
    """One reading of "Jun-29", which could also be a day in June."""
    found = re.fullmatch(r"([^\W\d]{3,9})\.?[ '’-]{1,2}(\d\d)", str(cell))
    month = month_named(fold(found[1])) if found else None
    return Spelt(int(found[2]), 0, month) if found and month else None


def orders_proved(cells: Iterable[str | float | date]) -> Counter[str]:
    return Counter(order for each in map(spelt, cells) if each and (order := each.proves))


def months_after(day: date, months: float) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + round(months), 12)
    year = min(year, date.max.year)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def months_between(first: date, last: date) -> int:
    """Whole months; negative if `last` comes first."""
    is_month_end = last.day == monthrange(last.year, last.month)[1]
    short = last.day < first.day and not is_month_end
    return (last.year - first.year) * 12 + last.month - first.month - short
