"""The 30E/360 day count, and payment dates that step back from maturity."""

from datetime import date

import numpy as np
from numpy.typing import ArrayLike

from propdesk.analytics.arrays import DateArray, FloatArray, IntArray

Dates = date | ArrayLike


def as_dates(values: Dates) -> DateArray:
    return np.asarray(values, dtype="datetime64[D]")


def _month_and_day(dates: DateArray) -> tuple[IntArray, IntArray]:
    months = dates.astype("datetime64[M]")
    return months.astype(np.int64), (dates - months).astype(np.int64) + 1


def years_between(start: Dates, end: Dates) -> FloatArray:
    """Years from start to end by 30E/360; NaN where either date is missing."""
    first, last = as_dates(start), as_dates(end)
    missing = np.isnat(first) | np.isnat(last)
    stand_in = np.datetime64("2000-01-01")
    month1, day1 = _month_and_day(np.where(np.isnat(first), stand_in, first))
    month2, day2 = _month_and_day(np.where(np.isnat(last), stand_in, last))
    days = 30 * (month2 - month1) + np.minimum(day2, 30) - np.minimum(day1, 30)
    return np.where(missing, np.nan, days / 360)


def months_before(anchor: DateArray, months: IntArray) -> DateArray:
    """Step back from the anchor itself, so that a short February shifts no other date."""
    month = anchor.astype("datetime64[M]")
    at_month_end = (anchor + 1).astype("datetime64[M]") != month
    target = month - months
    last_day = (target + 1).astype("datetime64[D]") - 1
    same_day = target.astype("datetime64[D]") + (anchor - month)
    return as_dates(np.where(at_month_end, last_day, np.minimum(same_day, last_day)))


def payments_left(
    valuation_date: Dates, maturity: Dates, payments_per_year: ArrayLike
) -> tuple[IntArray, FloatArray]:
    """The number of payments after the valuation date, and the part of a period to the first."""
    today, end = as_dates(valuation_date), as_dates(maturity)
    step = 12 // np.asarray(payments_per_year, dtype=np.int64)
    whole = (_month_and_day(end)[0] - _month_and_day(today)[0]) // step
    count = np.maximum(whole + (months_before(end, whole * step) > today), 0)
    following = months_before(end, (count - 1) * step)
    previous = months_before(end, count * step)
    fraction = years_between(today, following) / years_between(previous, following)
    return count, np.where(count > 0, fraction, 0.0)


def payment_dates(valuation_date: date, maturity: date, payments_per_year: int = 12) -> DateArray:
    """One loan's payment dates after the valuation date. Month ends stay month ends."""
    count, _ = payments_left(valuation_date, maturity, payments_per_year)
    return months_before(
        as_dates(maturity), np.arange(int(count))[::-1] * (12 // payments_per_year)
    )
