"""One period, however it is spelt, and dates that are written as bare numbers."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from datetime import date
from functools import lru_cache, partial
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from propdesk.importing.files.cells import Cell, as_text
from propdesk.portfolio.periods import FIRST_YEAR, LAST_YEAR, Frequency
from propdesk.text.dates import DAYS_TO_1904, Spelt, month_named, spelt
from propdesk.text.numbers import written
from propdesk.text.words import fold, plain_form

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

_EARLIEST = 1200
_RECENT = range(1950, 2060)
_BY_COUNT = {12 // each.months: each for each in Frequency if each.months}
_DAY_STEPS = {*range(1, 5), 7, *range(28, 34), *range(88, 95), *range(181, 185), 365, 366}


class Stamp(NamedTuple):
    """`part` counts months, quarters or halves from 1; a day's is its month.

    With `either_order`, the text does not say which of `day` and `part` is the month.
    """

    frequency: Frequency
    year: int
    part: int = 1
    day: int = 0
    either_order: bool = False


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
    either = not found.known and not found.usual_order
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


Stamps = dict[int, Stamp]


def _year(digits: str) -> int | None:
    is_year = len(digits) == 4 and digits.isdecimal() and _EARLIEST <= int(digits) <= LAST_YEAR
    return int(digits) if is_year else None


def year_of(cell: Cell) -> int | None:
    return _year(as_text(cell).removesuffix(".0"))


def _part(year: str, part: str, per_year: int) -> Stamp | None:
    if _year(year) and part.isdecimal() and 1 <= int(part) <= per_year:
        return Stamp(_BY_COUNT[per_year], int(year), int(part))
    return None


def whole_number(whole: str, decimals: str = "", *, from_1904: bool) -> Stamp | None:
    """1987, 198701, 19870102, or Excel's count of days, which may hold a time."""
    if len(whole) == 5 and from_1904:
        return of_spelt(spelt(float(whole) + DAYS_TO_1904))
    if len(whole) in (5, 8):
        return of_spelt(spelt(float(whole)))
    if decimals.strip("0"):
        return None
    return _part(whole, "1", 1) if len(whole) == 4 else _part(whole[:4], whole[4:6], 12)


def _fraction(per_year: int) -> Callable[[str, str], Stamp | None]:
    # The allowance is for rounding: 2020.08 is February.
    return lambda year, decimals: _part(
        year, str(int(float(f"0.{decimals}0") * per_year + 0.05) + 1), per_year
    )


_CODES: dict[str, Callable[[str, str], Stamp | None]] = {
    "a year and its month": lambda year, month: _part(year, month.ljust(2, "0"), 12),
    "a year and its quarter": lambda year, quarter: (
        _part(year, quarter, 4) if quarter else _part(year[:4], year[4:] * (len(year) == 5), 4)
    ),
    "a year, then its month": lambda year, month: _part(year, month, 12),
    "a month and its year": lambda month, year: _part(year.ljust(4, "0"), month, 12),
}


def _readings(
    split: Mapping[int, tuple[str, str]], from_1904: bool
) -> Iterator[tuple[str, Stamps]]:
    ways: dict[str, Callable[[str, str], Stamp | None]] = dict(_CODES)
    ways[""] = partial(whole_number, from_1904=from_1904)
    numbers = sorted({float(f"{whole}.{decimals}0") for whole, decimals in split.values()})
    if len(numbers) > 1:
        per_year = round(1 / median(after - before for before, after in pairwise(numbers)))
        nearest = min(_BY_COUNT, key=lambda each: abs(each - per_year))
        ways["a year with a fraction"] = _fraction(nearest)
    for words, way in ways.items():
        yield words, {row: stamp for row, parts in split.items() if (stamp := way(*parts))}


def _position(stamp: Stamp) -> float:
    if stamp.day:
        return (stamp.year * 12 + stamp.part) * 30.4375 + stamp.day
    return stamp.year * 12 // stamp.frequency.months + stamp.part


def regularity(stamps: Mapping[int, Stamp]) -> float:
    """The share of steps that a calendar would take, in whatever order the rows stand."""
    usual = total = 0
    for frequency in {each.frequency for each in stamps.values()}:
        places = sorted(
            {_position(each) for each in stamps.values() if each.frequency is frequency}
        )
        steps = Counter(round(after - before) for before, after in pairwise(places))
        total += steps.total()
        if frequency is Frequency.DAILY:
            usual += sum(count for step, count in steps.items() if step in _DAY_STEPS)
        else:
            usual += max(steps[s] for s in ((1, 3, 6, 12) if frequency.months == 1 else (1,)))
    return usual / total if total else 0.0


def numbered_dates(cells: Mapping[int, Cell], headed: bool, from_1904: bool) -> tuple[Stamps, str]:
    """The best reading of a column's numbers, and that reading in words.

    Under a heading that says they are dates, they need not be regular.
    """
    found = (
        (row, re.fullmatch(r"(\d{1,8})(?:[.,](\d+))?", as_text(cell), re.ASCII))
        for row, cell in cells.items()
    )
    split = {row: (each[1], each[2] or "") for row, each in found if each}
    readings = _readings(split, from_1904)
    covering = [each for each in readings if len(each[1]) >= 0.8 * len(split) > 0]
    if not covering:
        return {}, ""
    words, stamps = max(
        covering, key=lambda each: len(set(each[1].values())) * (regularity(each[1]) + 0.1)
    )
    recent = all(
        each.frequency is Frequency.ANNUAL and each.year in _RECENT for each in stamps.values()
    )
    regular = len(set(stamps.values())) > (1 if recent else 2) and regularity(stamps) >= 0.75
    if not (regular or (headed and (not words or regularity(stamps) >= 0.5))):
        return {}, ""
    serial = not words and all(len(split[row][0]) == 5 for row in stamps)
    return stamps, "Excel's count of days" + " from 1904" * from_1904 if serial else words
