"""The 30E/360 day count, and payment dates that step back from maturity."""

from datetime import date

import numpy as np
from numpy.typing import ArrayLike

from propdesk.analytics.arrays import DateArray, FloatArray, IntArray

Dates = date | ArrayLike

# The days in each month from January 1970. The calendar repeats after 400 years.
_LENGTHS = np.diff(np.arange(4801).astype("datetime64[M]").astype("datetime64[D]")).astype(np.int64)
_FIRST_DAYS = np.cumsum(_LENGTHS) - _LENGTHS
_MONTH_OF_DAY = np.repeat(np.arange(len(_LENGTHS), dtype=np.int16), _LENGTHS)


def as_dates(values: Dates) -> DateArray:
    return np.asarray(values, dtype="datetime64[D]")


def _month_and_day(dates: DateArray) -> tuple[IntArray, IntArray]:
    """By table, which is several times faster than numpy's conversion to months."""
    cycles, day = np.divmod(dates.astype(np.int64), len(_MONTH_OF_DAY))
    month = _MONTH_OF_DAY[day]
    return cycles * len(_LENGTHS) + month, day - _FIRST_DAYS[month] + 1


def _day_number(month: IntArray, day: IntArray) -> IntArray:
    return np.asarray(30 * month + np.minimum(day, 30))


def years_between(start: Dates, end: Dates) -> FloatArray:
    """Years from start to end by 30E/360; NaN where either date is missing."""
    first, last = as_dates(start), as_dates(end)
    missing = np.isnat(first) | np.isnat(last)
    stand_in = np.datetime64("2000-01-01")
    month1, day1 = _month_and_day(np.where(np.isnat(first), stand_in, first))
    month2, day2 = _month_and_day(np.where(np.isnat(last), stand_in, last))
    days = _day_number(month2, day2) - _day_number(month1, day1)
    return np.where(missing, np.nan, days / 360)


def years_to_anniversary_day(today: date, days: Dates) -> FloatArray:
    """For days whose anniversaries count. Those of 29 February are kept on the 28th."""
    month, day = _month_and_day(as_dates(days))
    leap_day = (month % 12 == 1) & (day == 29)
    return years_between(today, as_dates(days) - leap_day.astype("timedelta64[D]"))


def _same_day(month: IntArray, day: IntArray, back: IntArray) -> IntArray:
    """The day of the month that lies `back` months earlier. Month ends stay month ends."""
    wanted = np.where(day == _LENGTHS[month % len(_LENGTHS)], 31, day)
    return np.asarray(np.minimum(wanted, _LENGTHS[(month - back) % len(_LENGTHS)]))


def months_before(anchor: DateArray, months: IntArray) -> DateArray:
    """Step back from the anchor itself, so that a short February shifts no other date."""
    first = (anchor.astype("datetime64[M]") - months).astype("datetime64[D]")
    return as_dates(first + (_same_day(*_month_and_day(anchor), months) - 1))


def payments_left(
    valuation_date: Dates, maturity: Dates, payments_per_year: ArrayLike
) -> tuple[IntArray, FloatArray]:
    """The number of payments after the valuation date, and the part of a period to the first."""
    this_month, today = _month_and_day(as_dates(valuation_date))
    month, day = _month_and_day(as_dates(maturity))
    step = 12 // np.asarray(payments_per_year, dtype=np.int64)
    whole, odd_months = np.divmod(month - this_month, step)
    ahead = (odd_months > 0) | (_same_day(month, day, whole * step) > today)
    count = np.maximum(whole + ahead, 0)
    following, previous = (
        _day_number(month - back, _same_day(month, day, back))
        for back in ((count - 1) * step, count * step)
    )
    left, period = following - _day_number(this_month, today), following - previous
    fraction = (left / 360) / (period / 360)
    return count, np.where(count > 0, fraction, 0.0)


def payment_dates(valuation_date: date, maturity: date, payments_per_year: int = 12) -> DateArray:
    """One loan's payment dates after the valuation date. Month ends stay month ends."""
    count, _ = payments_left(valuation_date, maturity, payments_per_year)
    return months_before(
        as_dates(maturity), np.arange(int(count))[::-1] * (12 // payments_per_year)
    )
