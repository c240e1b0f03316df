"""Profit and loss, balance sheet and cash flow."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from propdesk.analytics.arrays import FloatArray, ratio
from propdesk.analytics.strategy.borrowing import before

_YEARS = -2


@dataclass(frozen=True, slots=True)
class Statements:
    """The last two axes are years from 0 and scenarios. Spending is positive, and year 0 has none.

    `kept` is at investment value and `for_sale` at market value. `market_value` is that of both,
    and NaN if it needs house prices that are lacking. `instalments` are part of `repaid`.
    """

    rent: FloatArray
    other_income: FloatArray
    costs: FloatArray
    letting_costs: FloatArray
    capital_spending: FloatArray
    purchases: FloatArray
    sales: FloatArray
    sale_costs: FloatArray
    kept: FloatArray
    for_sale: FloatArray
    market_value: FloatArray
    interest: FloatArray
    penalties: FloatArray
    borrowed: FloatArray
    repaid: FloatArray
    instalments: FloatArray
    debt: FloatArray

    def map(self, change: Callable[[FloatArray], FloatArray]) -> Self:
        return type(self)(*(change(getattr(self, each.name)) for each in fields(self)))

    @property
    def net_rent(self) -> FloatArray:
        return self.rent + self.other_income - self.costs - self.letting_costs

    @property
    def value(self) -> FloatArray:
        return self.kept + self.for_sale

    @property
    def equity(self) -> FloatArray:
        return self.value - self.debt

    @property
    def revaluation(self) -> FloatArray:
        """The change in value that was not paid for. Capital spending adds none by itself."""
        change = np.diff(self.value, axis=_YEARS, prepend=self.value[..., :1, :])
        return np.asarray(change + self.sales - self.purchases - self.capital_spending)

    @property
    def profit(self) -> FloatArray:
        return self.net_rent - self.interest - self.penalties + self.revaluation - self.sale_costs

    @property
    def payout(self) -> FloatArray:
        """The net cash of the year, which the owners get, or if it is negative put in."""
        investing = self.sales - self.sale_costs - self.purchases - self.capital_spending
        funding = self.borrowed - self.repaid - self.interest - self.penalties
        return self.net_rent + investing + funding

    @property
    def direct_return(self) -> FloatArray:
        return ratio(self.net_rent, before(self.value, _YEARS))

    @property
    def indirect_return(self) -> FloatArray:
        return ratio(self.revaluation - self.sale_costs, before(self.value, _YEARS))

    @property
    def total_return(self) -> FloatArray:
        return self.direct_return + self.indirect_return

    @property
    def return_on_equity(self) -> FloatArray:
        """NaN where the opening equity is not above zero."""
        return ratio(self.profit, before(self.equity, _YEARS))

    @property
    def ltv(self) -> FloatArray:
        return ratio(self.debt, self.value)
