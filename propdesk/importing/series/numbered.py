"""Dates written as bare numbers. A column is taken for them only if it steps as dates do."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import pairwise
from statistics import median

from propdesk.importing.files.cells import Cell, as_text
from propdesk.importing.series.stamps import Stamp, of_spelt
from propdesk.portfolio.periods import LAST_YEAR, Frequency
from propdesk.text.dates import spelt

Stamps = dict[int, Stamp]

_EARLIEST = 1200
_DAYS_TO_1904 = 1462
_RECENT = range(1950, 2060)
_BY_COUNT = {12 // each.months: each for each in Frequency if each.months}
_DAY_STEPS = {*range(1, 5), 7, *range(28, 34), *range(88, 95), *range(181, 185), 365, 366}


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
        return of_spelt(spelt(float(whole) + _DAYS_TO_1904))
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
