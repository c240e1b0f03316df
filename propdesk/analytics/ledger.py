"""Loans payment by payment: for schedules, and for loans that have no closed form."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from propdesk.analytics.arrays import BoolArray, DateArray, FloatArray, floats
from propdesk.analytics.dates import months_before, payments_left
from propdesk.analytics.loans import amortisation_periods, balance_after


@dataclass(frozen=True, slots=True)
class Ledger:
    """Shaped loans × payments, and padded with zeros. `periods` is the time to each payment."""

    dates: DateArray
    periods: FloatArray
    opening: FloatArray
    principal: FloatArray
    accrues: BoolArray
    per_year: FloatArray

    def interest(self, first_rate: FloatArray, later_rate: FloatArray) -> FloatArray:
        """The next coupon is already fixed; those after it may be at another rate."""
        is_first = np.arange(self.opening.shape[1]) == 0
        rates = np.where(is_first, first_rate[:, None], later_rate[:, None])
        return floats(self.opening * self.accrues * rates / self.per_year[:, None])

    def present_value(self, payments: FloatArray, market_rate: FloatArray) -> FloatArray:
        discount = np.log1p(market_rate / self.per_year)[:, None]
        return floats((payments * np.exp(-discount * self.periods)).sum(axis=1))


def ledger(
    balance: FloatArray,
    rate: FloatArray,
    today: date,
    maturity: DateArray,
    amortisation_years: FloatArray,
    per_year: FloatArray,
    interest_only_years: FloatArray,
) -> Ledger:
    """Amortisation starts when the interest-only period is over. A matured loan is due today."""
    count, fraction = payments_left(today, maturity, per_year)
    payments = np.maximum(count, 1)[:, None]
    number = np.arange(int(payments.max(initial=1)))
    periods = amortisation_periods(amortisation_years, per_year)[:, None]
    made = np.maximum(number - np.round(interest_only_years * per_year)[:, None], 0)
    left = balance_after(1.0, (rate / per_year)[:, None], periods, np.fmin(made, periods))
    live = number < payments
    opening = balance[:, None] * left * live
    step = (12 // per_year).astype(np.int64)[:, None]
    dates = months_before(maturity[:, None], (payments - 1 - number) * step)
    return Ledger(
        np.maximum(dates, np.datetime64(today)),
        (fraction[:, None] + number) * live,
        opening,
        -np.diff(opening, axis=1, append=0.0),
        (count > 0)[:, None] & live,
        per_year,
    )
