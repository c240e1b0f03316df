"""Incomes that change in steps and then run for ever, valued at one yield.

Capitalisation and term and reversion (Brown 2000) are both of this kind.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from propdesk.analytics.arrays import BoolArray, FloatArray, IntArray, floats, positive, sum_by
from propdesk.analytics.rate_risk import RateRisk


@dataclass(frozen=True, slots=True)
class IncomeSteps:
    """Each entry changes its owner's yearly income by `amount`, for good, from `time` on."""

    owner: IntArray
    time: FloatArray
    amount: FloatArray

    @classmethod
    def level(cls, amounts: FloatArray) -> IncomeSteps:
        """One income for each owner, from today on."""
        return cls(np.arange(len(amounts)), np.zeros(len(amounts)), amounts)

    def __add__(self, other: IncomeSteps) -> IncomeSteps:
        return IncomeSteps(
            np.append(self.owner, other.owner),
            np.append(self.time, other.time),
            np.append(self.amount, other.amount),
        )

    def __getitem__(self, chosen: BoolArray) -> IncomeSteps:
        return IncomeSteps(self.owner[chosen], self.time[chosen], self.amount[chosen])

    def seen_from(self, years: float) -> IncomeSteps:
        """As they stand so many years on."""
        return IncomeSteps(self.owner, np.maximum(self.time - years, 0.0), self.amount)

    def until(self, end: FloatArray) -> IncomeSteps:
        """Each owner's income stops at its `end`, unless that is NaN."""
        ending = np.flatnonzero(~np.isnan(end))
        if not len(ending):
            return self
        kept = self[~(self.time >= end[self.owner])]
        last = sum_by(kept.owner, kept.amount, len(end))
        return kept + IncomeSteps(ending, end[ending], -last[ending])

    def accrued(self, periods: int, owners: int) -> FloatArray:
        """The mean level in each unit of time from 0; shaped periods × owners."""
        time = np.clip(self.time, 0, periods)
        period = time.astype(np.int64)
        cell, size = period * owners + self.owner, (periods + 2) * owners
        changes = sum_by(cell, self.amount, size)
        if (time != period).any():
            late = self.amount * (time - period)
            changes += sum_by(cell + owners, late, size) - sum_by(cell, late, size)
        return floats(changes.reshape(periods + 2, owners)[:periods].cumsum(axis=0))


def divisor(rate: FloatArray, in_advance: ArrayLike) -> tuple[FloatArray, FloatArray, FloatArray]:
    """What a yearly income is divided by, with its first two derivatives in the rate.

    `in_advance` is the number of payments a year made in advance: 0 for none, and True for 4.
    """
    given = floats(in_advance)
    advance, count = given > 0, np.where(given > 1, given, 4.0)
    root = (1 + rate) ** (-1 / count)
    return (
        np.where(advance, -count * np.expm1(-np.log1p(rate) / count), rate),
        np.where(advance, root / (1 + rate), 1.0),
        np.where(advance, -(1 + 1 / count) * root / (1 + rate) ** 2, 0.0),
    )


def _deferred(amount: FloatArray, time: FloatArray, rate: FloatArray) -> RateRisk:
    present = amount * (1 + rate) ** -time
    return RateRisk(
        present, present * time / (1 + rate), present * time * (time + 1) / (1 + rate) ** 2
    )


def _in_perpetuity(income: RateRisk, rate: FloatArray, in_advance: ArrayLike) -> RateRisk:
    k, k1, k2 = divisor(rate, in_advance)
    value = income.value / k
    fall = (income.money_duration + value * k1) / k
    return RateRisk(value, fall, (income.money_convexity + 2 * fall * k1 - value * k2) / k)


def _with_inflation(plain: RateRisk, indexed: RateRisk, response: ArrayLike) -> RateRisk:
    """The indexed part is multiplied by 1 + response × shift."""
    moved = indexed.scaled(response)
    return RateRisk(
        plain.value,
        plain.money_duration - moved.value,
        plain.money_convexity - 2 * moved.money_duration,
    )


def capitalise(
    income: ArrayLike,
    cap_rate: ArrayLike,
    *,
    in_advance: ArrayLike = False,
    income_response: ArrayLike = 0.0,
) -> RateRisk:
    """Value a level income in perpetuity: V = NOI/y, D = 1/y, C = 2/y².

    `income_response` is NOI′/NOI, the income's own move per unit of shift. It turns the result
    into effective duration and convexity. `in_advance` means quarterly in advance.
    A yield at or below zero gives NaN.
    """
    rate = positive(cap_rate)
    plain = _in_perpetuity(_deferred(floats(income), floats(0), rate), rate, in_advance)
    return _with_inflation(plain, plain, income_response)


def term_and_reversion(
    rent: ArrayLike,
    market_rent: ArrayLike,
    years: ArrayLike,
    equivalent_yield: ArrayLike,
    *,
    void_years: ArrayLike = 0.0,
    in_advance: ArrayLike = False,
) -> RateRisk:
    """Value `rent` for `years`, then nothing for `void_years`, then `market_rent` for ever.

    Without a void, V = a/y + (RV − a)/(y(1+y)ⁿ) (Brown 2000, equation 14).
    A yield at or below zero gives NaN.
    """
    rate, passing, term = positive(equivalent_yield), floats(rent), floats(years)
    income = (
        _deferred(passing, floats(0), rate)
        - _deferred(passing, term, rate)
        + _deferred(floats(market_rent), term + floats(void_years), rate)
    )
    return _in_perpetuity(income, rate, in_advance)


def steps_risk(
    steps: IncomeSteps, linked: IncomeSteps, yields: FloatArray, in_advance: FloatArray
) -> tuple[RateRisk, RateRisk]:
    """Plain and effective risk for each owner. `linked` is what a unit of shift adds to them."""
    rate = positive(yields)

    def risk(of: IncomeSteps) -> RateRisk:
        each = _deferred(of.amount, of.time, rate[of.owner])
        figures = (each.value, each.money_duration, each.money_convexity)
        income = RateRisk(*(sum_by(of.owner, figure, len(rate)) for figure in figures))
        return _in_perpetuity(income, rate, in_advance)

    plain = risk(steps)
    return plain, _with_inflation(plain, risk(linked), 1.0)


def steps_value(steps: IncomeSteps, yields: FloatArray, in_advance: FloatArray) -> FloatArray:
    """Each owner's value alone."""
    rate = positive(yields)
    present = steps.amount * np.exp(-steps.time * np.log1p(rate)[steps.owner])
    return sum_by(steps.owner, present, len(rate)) / divisor(rate, in_advance)[0]
