"""Loans: in closed form at a fixed rate, and payment by payment for schedules and the rest."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import ArrayLike

from propdesk.analytics.arrays import DateArray, FloatArray, IntArray, floats
from propdesk.analytics.day_counts import Dates, months_before, payments_left
from propdesk.analytics.rate_risk import RateRisk


@dataclass(frozen=True, slots=True)
class LoanFlows:
    """`count` level payments, the first `fraction` of a period away, and `balloon` on the last."""

    payment: FloatArray
    balloon: FloatArray
    count: IntArray
    fraction: FloatArray
    per_year: FloatArray


@dataclass(frozen=True, slots=True)
class LoanSchedule:
    """One entry per remaining payment; `balance` is what is owed after it."""

    dates: DateArray
    payment: FloatArray
    interest: FloatArray
    principal: FloatArray
    balance: FloatArray


def _annuity(rate: FloatArray, periods: ArrayLike) -> FloatArray:
    """The present value of 1 a period, which at a zero rate is the number of periods."""
    count, tiny = floats(periods), np.abs(rate) < 1e-14
    return np.where(tiny, count, -np.expm1(-count * np.log1p(rate)) / np.where(tiny, 1.0, rate))


def amortisation_periods(years: ArrayLike, per_year: FloatArray) -> FloatArray:
    periods = floats(years) * per_year
    # 24.9167 years is 299 months, not 299 and a sliver.
    return np.maximum(
        np.where(np.abs(periods - periods.round()) < 0.01, periods.round(), periods), 1
    )


def level_payment(
    balance: ArrayLike,
    rate: ArrayLike,
    amortisation_years: ArrayLike = np.nan,
    payments_per_year: ArrayLike = 12,
) -> FloatArray:
    """The payment that clears the balance over the amortisation; interest alone if that is NaN."""
    per_year = floats(payments_per_year)
    periodic = floats(rate) / per_year
    periods = amortisation_periods(amortisation_years, per_year)
    return floats(balance) * np.where(np.isnan(periods), periodic, 1 / _annuity(periodic, periods))


def balance_after(
    balance: ArrayLike, periodic: FloatArray, periods: FloatArray, paid: FloatArray | IntArray
) -> FloatArray:
    left = _annuity(periodic, periods - paid) / _annuity(periodic, periods)
    return floats(balance) * np.where(np.isnan(periods), 1.0, left)


def loan_flows(
    balance: ArrayLike,
    rate: ArrayLike,
    valuation_date: Dates,
    maturity: Dates,
    amortisation_years: ArrayLike,
    payments_per_year: ArrayLike,
) -> LoanFlows:
    per_year = floats(payments_per_year)
    count, fraction = payments_left(valuation_date, maturity, payments_per_year)
    periods = amortisation_periods(amortisation_years, per_year)
    # Payments stop once the loan has amortised; a negative balloon trims the last one.
    count = np.fmin(count, np.ceil(periods)).astype(np.int64)
    payment = level_payment(balance, rate, amortisation_years, per_year)
    balloon = balance_after(balance, floats(rate) / per_year, periods, count)
    return LoanFlows(np.where(count > 0, payment, 0.0), balloon, count, fraction, per_year)


def _power_sums(discount: FloatArray, count: IntArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Σvᵏ, Σk·vᵏ and Σk²·vᵏ for k below `count`."""
    v, n = np.broadcast_arrays(discount, count)
    # The closed forms lose every digit near a zero rate.
    near_zero = np.abs(1 - v) * n < 0.1
    gap, last = np.where(near_zero, 1.0, 1 - v), v**n
    s0 = np.asarray((1 - last) / gap)
    s1 = np.asarray((v * s0 - n * last) / gap)
    s2 = np.asarray((v * (2 * s1 + s0) - n * n * last) / gap)
    s0[near_zero], s1[near_zero], s2[near_zero] = _by_doubling(v[near_zero], n[near_zero])
    return s0, s1, s2


def _by_doubling(
    discount: FloatArray, count: IntArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    s0 = s1 = s2 = n = np.zeros(len(count))
    power = s0 + 1
    for bit in reversed(range(int(np.max(count, initial=0)).bit_length())):
        s0, s1, s2 = (
            s0 + power * s0,
            s1 + power * (s1 + n * s0),
            s2 + power * (s2 + 2 * n * s1 + n * n * s0),
        )
        n, power = 2 * n, power * power
        odd = (count >> bit) & 1
        s0, s1, s2 = s0 + odd * power, s1 + odd * power * n, s2 + odd * power * n * n
        n, power = n + odd, np.where(odd, power * discount, power)
    return s0, s1, s2


def flows_risk(flows: LoanFlows, market_rate: ArrayLike) -> RateRisk:
    v = 1 / (1 + floats(market_rate) / flows.per_year)
    last = np.maximum(flows.count - 1, 0)
    s0, s1, s2 = _power_sums(v, flows.count)
    balloon = flows.balloon * v**last
    m0 = flows.payment * s0 + balloon
    m1 = flows.payment * s1 + balloon * last
    m2 = flows.payment * s2 + balloon * last**2
    w, per_period = flows.fraction, v / flows.per_year
    return RateRisk(
        m0, (m1 + w * m0) * per_period, (m2 + (2 * w + 1) * m1 + w * (w + 1) * m0) * per_period**2
    ).scaled(v**w)


def flows_value(flows: LoanFlows, market_rate: ArrayLike) -> FloatArray:
    periodic = floats(market_rate) / flows.per_year
    level = flows.payment * _annuity(periodic, flows.count) * (1 + periodic)
    balloon = flows.balloon * (1 + periodic) ** -np.maximum(flows.count - 1, 0)
    return (level + balloon) * (1 + periodic) ** -flows.fraction


def fixed_loan(
    balance: ArrayLike,
    rate: ArrayLike,
    valuation_date: Dates,
    maturity: Dates,
    *,
    amortisation_years: ArrayLike = np.nan,
    payments_per_year: ArrayLike = 12,
    market_rate: ArrayLike | None = None,
) -> RateRisk:
    """The remaining payments at the market rate (default: the loan's own), with accrued interest.

    Both rates compound at the payment frequency. A loan at or past maturity is worth its balance.
    """
    flows = loan_flows(
        balance, rate, valuation_date, maturity, amortisation_years, payments_per_year
    )
    return flows_risk(flows, rate if market_rate is None else market_rate)


def loan_schedule(
    balance: float,
    rate: float,
    valuation_date: date,
    maturity: date,
    *,
    amortisation_years: float = np.nan,
    payments_per_year: int = 12,
) -> LoanSchedule:
    """Every remaining payment of one loan. The last includes any balloon."""
    rates = floats([rate])
    of_one = ledger(
        balance=floats([1]),
        rate=rates,
        today=valuation_date,
        maturity=np.array([maturity], dtype="datetime64[D]"),
        amortisation_years=floats([amortisation_years]),
        per_year=floats([payments_per_year]),
        interest_only_years=floats([0]),
    )
    due = (of_one.accrual > 0) & (of_one.opening > 0)
    interest = balance * of_one.interest(rates, rates)[due]
    principal = balance * of_one.principal[due]
    closing = balance * of_one.opening[due] - principal
    return LoanSchedule(of_one.dates[due], interest + principal, interest, principal, closing)


def at_payment_frequency(
    rate: FloatArray, compounding: FloatArray, per_year: FloatArray
) -> FloatArray:
    """The same rate, compounded with each payment. With no `compounding` it is so already."""
    if np.isnan(compounding).all():
        return rate
    converted = per_year * np.expm1(np.log1p(rate / compounding) * compounding / per_year)
    return np.where(np.isnan(compounding), rate, converted)


@dataclass(frozen=True, slots=True)
class Ledger:
    """Shaped loans × payments, and padded with zeros; the last four have one entry per loan.

    `periods` is the time to each payment, and `accrual` the part of a year's interest in it.
    `principal` includes the `balloon`. `level_payment` is that of an irregular loan once it has
    reset, and else NaN. `count` is the payments left: 0 for a loan that is due.
    """

    dates: DateArray
    periods: FloatArray
    opening: FloatArray
    principal: FloatArray
    accrual: FloatArray
    balloon: FloatArray
    level_payment: FloatArray
    count: IntArray
    per_year: FloatArray

    def interest(self, first_rate: FloatArray, later_rate: FloatArray) -> FloatArray:
        """The next coupon is already fixed; those after it may be at another rate."""
        is_first = np.arange(self.opening.shape[1]) == 0
        rates = np.where(is_first, first_rate[:, None], later_rate[:, None])
        return floats(self.opening * self.accrual * rates)

    @property
    def instalments(self) -> FloatArray:
        """The principal without the balloon."""
        is_last = np.arange(self.opening.shape[1]) == np.maximum(self.count - 1, 0)[:, None]
        return floats(self.principal - is_last * self.balloon[:, None])

    def present_value(self, payments: FloatArray, market_rate: FloatArray) -> FloatArray:
        discount = np.log1p(market_rate / self.per_year)[:, None]
        return floats((payments * np.exp(-discount * self.periods)).sum(axis=1))


@dataclass(frozen=True, slots=True)
class Irregular:
    """What takes loans off the level schedule; NaN where it does not apply.

    With `days_a_year`, interest counts actual days. `payment` is a stated instalment, and
    `later_rate` what a floating loan pays once it has reset.
    """

    days_a_year: FloatArray
    payment: FloatArray
    later_rate: FloatArray


def ledger(
    balance: FloatArray,
    rate: FloatArray,
    today: date,
    maturity: DateArray,
    amortisation_years: FloatArray,
    per_year: FloatArray,
    interest_only_years: FloatArray,
    irregular: Irregular | None = None,
) -> Ledger:
    """Amortisation starts when the interest-only period is over. A matured loan is due today."""
    count, fraction = payments_left(today, maturity, per_year)
    payments = np.maximum(count, 1)[:, None]
    boundary = np.arange(int(payments.max(initial=1)) + 1)
    number, step = boundary[:-1], (12 // per_year).astype(np.int64)[:, None]
    live = number < payments
    edges = months_before(maturity[:, None], (payments - boundary) * step)
    accrual = (number < count[:, None]) / per_year[:, None]

    periods = amortisation_periods(amortisation_years, per_year)[:, None]
    deferred = np.round(interest_only_years * per_year)[:, None]
    made = np.fmin(np.maximum(boundary - deferred, 0), periods)
    owed = balance_after(balance[:, None], (rate / per_year)[:, None], periods, made)
    level = np.full(len(balance), np.nan)
    if irregular is not None:
        actual = np.diff(edges, axis=1).astype(np.int64) / irregular.days_a_year[:, None]
        accrual = np.where(np.isnan(actual), accrual, actual * (accrual > 0))
        unlevel = ~np.isnan(np.fmin(irregular.days_a_year, irregular.later_rate))
        rows = np.flatnonzero((unlevel & ~np.isnan(periods[:, 0])) | ~np.isnan(irregular.payment))
        if len(rows):
            terms = [balance, rate, irregular.later_rate, irregular.payment, per_year]
            terms += [periods[:, 0], deferred[:, 0], accrual]
            owed[rows], level[rows] = _payment_by_payment(*(each[rows] for each in terms))

    opening = owed[:, :-1] * live
    return Ledger(
        dates=np.maximum(edges[:, 1:], np.datetime64(today)),
        periods=(fraction[:, None] + number) * live,
        opening=opening,
        principal=-np.diff(opening, axis=1, append=0.0),
        accrual=accrual,
        balloon=np.take_along_axis(owed, count[:, None], axis=1)[:, 0],
        level_payment=level,
        count=count,
        per_year=per_year,
    )


def _payment_by_payment(
    balance: FloatArray,
    rate: FloatArray,
    later_rate: FloatArray,
    stated: FloatArray,
    per_year: FloatArray,
    periods: FloatArray,
    deferred: FloatArray,
    accrual: FloatArray,
) -> tuple[FloatArray, FloatArray]:
    """What is owed today and after each payment, and the instalment. A reset strikes it afresh."""
    owed = np.empty((accrual.shape[1] + 1, len(balance)))
    owed[0], dust = balance, 1e-9 * balance
    payment = np.where(np.isnan(stated), balance / _annuity(rate / per_year, periods), stated)
    for number, part in enumerate(accrual.T):
        if number == 1:
            left, before = np.maximum(periods - (deferred == 0), 1), rate
            rate = np.where(np.isnan(later_rate), rate, later_rate)
            dearer = _annuity(before / per_year, left) / _annuity(rate / per_year, left)
            payment = np.where(np.isnan(stated), payment * dearer, stated)
        after = owed[number] * (1 + rate * part) - payment
        owed[number + 1] = np.where(number < deferred, owed[number], after * (after > dust))
    return owed.T, payment
