"""One period, however it is spelt."""

import re
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from propdesk.importing.files.cells import Cell
from propdesk.portfolio.periods import FIRST_YEAR, LAST_YEAR, Frequency
from propdesk.text.dates import Spelt, month_named, spelt
from propdesk.text.numbers import written
from propdesk.text.words import fold, plain_form


class Stamp(NamedTuple):
    """`part` counts months, quarters or halves from 1; a day's is its month.

    With `either_order`, the text does not say which of `day` and `part` is the month.
    """

    frequency: Frequency
    year: int
    part: int = 1
    day: int = 0
    either_order: bool = False


Part = tuple[Frequency, int]

_NUMBER = r"0?(\d\d?)(?:st|nd|rd|th|e|er|eme|o)?"
_PARTS = {
    Frequency.QUARTERLY: r"q|qtr|quarter|quartal|kw|k|kv|kwartaal|t|trim|trimestre",
    Frequency.HALF_YEARLY: r"h|hy|hj|s|half|halfyear|semester|semestre",
    Frequency.MONTHLY: r"m|mm|month",
    Frequency.WEEKLY: r"w|wk|week",
}
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_WHOLE_YEAR = re.compile(r"jj00|fy|cy|y|a|year|annual|m13|annual ?(average|avg)|avg|average")
# Marks such as 2024*, 2024 (p) and 2024 Q1 [r].
_REMARK = re.compile(r"\s*([*†‡#]+|[(\[][a-z ]{1,12}[)\]]|[(\[]\d[)\]]|(?<=\d) ?[pref])$")
_YEAR = re.compile(r"(?<!\d)([12]\d{3})(?!\d)")
_SHORT_YEAR = re.compile(r"(?P<rest>.*[a-z]\d?)[ '’/-]+(?P<year>\d\d)|(?P<q>\dq|q\d)(?P<y>\d\d)")


@lru_cache(maxsize=4096)
def part_of(text: str) -> Part | None:
    """A part of a year that is named without its year: Q1, March, M03, H2."""
    if not any(map(str.isalpha, text)):
        return None
    text = _REMARK.sub("", text[:40].casefold())
    word = fold(text)
    if _WHOLE_YEAR.fullmatch(word):
        return Frequency.ANNUAL, 1
    if (roman := word.removeprefix("q")) in _ROMAN:
        return Frequency.QUARTERLY, _ROMAN[roman]
    for frequency, names in _PARTS.items():
        if found := re.fullmatch(rf"(?:{names}){_NUMBER}|{_NUMBER}(?:{names})", word):
            number = int(found[1] or found[2])
            most = 12 // frequency.months if frequency.months else 53
            return (frequency, number) if 1 <= number <= most else None
    months = [month_named(fold(each)) for each in re.split(r" to |[ –-]+", text.strip(" -–"))]
    if len(months) == 2 and months[0] and months[1] == months[0] + 2 and months[0] % 3 == 1:
        return Frequency.QUARTERLY, months[0] // 3 + 1
    return (Frequency.MONTHLY, months[0]) if len(months) == 1 and months[0] else None


def stamped(year: int, part: Part) -> Stamp | None:
    if part[0] is not Frequency.WEEKLY:
        return Stamp(part[0], year, part[1])
    try:
        return of_day(date.fromisocalendar(year, part[1], 5))
    except ValueError:
        return None


def of_day(day: date) -> Stamp:
    return Stamp(Frequency.DAILY, day.year, day.month, day.day)


def of_spelt(found: Spelt | None) -> Stamp | None:
    if found is None or not (found.year < 100 or FIRST_YEAR <= found.year <= LAST_YEAR):
        return None
    if found.first == 0:
        return Stamp(Frequency.MONTHLY, found.year, found.second) if 0 < found.second < 13 else None
    # No country that writes dots puts the month first.
    either = not found.known and not found.dotted
    return Stamp(Frequency.DAILY, found.year, found.second, found.first, either)


def stamp_of(cell: Cell) -> Stamp | None:
    """A period that speaks for itself. A bare number does not: only its column can tell."""
    if isinstance(cell, date):
        return of_spelt(spelt(cell))
    return _of_text(cell) if isinstance(cell, str) and 3 < len(cell) < 40 else None


@lru_cache(maxsize=65536)
def _of_text(cell: str) -> Stamp | None:
    if (number := written(cell)) and number.unit != "area":  # 2020M2 is February
        return None
    text = _REMARK.sub("", plain_form(cell))
    # Q12020 and 1Q2020 run the quarter into the year.
    text = re.sub(r"^([qh]\d)(?=\d{4}$)", r"\1 ", text)
    if len(years := _YEAR.findall(text)) == 1 and FIRST_YEAR <= int(years[0]) <= LAST_YEAR:
        rest = text.replace(years[0], " ").strip(" -/:.,_")
        if not rest:
            return Stamp(Frequency.ANNUAL, int(years[0]))
        if part := part_of(rest):
            return stamped(int(years[0]), part)
        if rest.isdecimal() and 0 < int(rest) < 13:
            return Stamp(Frequency.MONTHLY, int(years[0]), int(rest))
    elif short := _SHORT_YEAR.fullmatch(text):
        if (part := part_of(short["rest"] or short["q"])) and part[0].months:
            return stamped(int(short["year"] or short["y"]), part)
    elif (short := re.fullmatch(r"(\d\d)[ -]?([qh]\d|m\d\d|[a-z]{3})", text)) and (
        part := part_of(short[2])
    ):
        return stamped(int(short[1]), part)
    return of_spelt(spelt(text))
