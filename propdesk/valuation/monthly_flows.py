"""The monthly income and spending of a batch of whole properties."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import chain

import numpy as np

from propdesk.analytics import years_between
from propdesk.analytics.arrays import FloatArray, IntArray, floats, ratio, sum_by
from propdesk.portfolio import Property
from propdesk.portfolio.fields import specs
from propdesk.portfolio.leases import Dated
from propdesk.valuation.lease_events import RentSteps, in_months, project_rents, timeline
from propdesk.valuation.record_arrays import Columns, date_array
from propdesk.valuation.tenancies import Tenancies


@dataclass(frozen=True, slots=True)
class Flows:
    """Amounts that accrue in each month; shaped months × properties. Spending is positive."""

    rent: FloatArray
    other_income: FloatArray
    recoveries: FloatArray
    costs: FloatArray
    ground_rent: FloatArray
    letting_costs: FloatArray
    capital_spending: FloatArray

    @property
    def noi(self) -> FloatArray:
        return self.rent + self.other_income + self.recoveries - self.costs - self.ground_rent

    @property
    def net(self) -> FloatArray:
        return self.noi - self.letting_costs - self.capital_spending


def _dated(
    lists: Sequence[Sequence[Dated]], today: date
) -> tuple[IntArray, FloatArray, FloatArray]:
    owners = np.repeat(np.arange(len(lists)), list(map(len, lists)))
    items = list(chain.from_iterable(lists))
    years = years_between(today, date_array([item.date for item in items]))
    return owners, years, floats([item.amount for item in items])


class Forecast:
    """Events are laid out once; amounts follow for any inflation and growth."""

    def __init__(
        self, properties: Sequence[Property], leases: Tenancies, today: date, months: int
    ) -> None:
        self._columns, self._leases = Columns(properties, specs(Property)), leases
        steps = [lease.steps for each in properties for lease in each.leases]
        self._line = line = timeline(leases, RentSteps(*_dated(steps, today)), months)
        owner, count = leases.owner, len(properties)
        self._shape = months, count
        self._cells = owner[line.lease, None] + np.arange(months) * count
        self._years = (np.arange(months) // 12)[:, None]
        # Tenants repay recoverable costs in proportion to their market rents.
        part = np.nan_to_num(
            ratio(leases.market_rent, sum_by(owner, leases.market_rent, count)[owner])
        )
        weight = (line.weight * part[line.lease])[:, None]
        self.occupied = self._gathered(self._cells, ~line.empty * weight)
        self.unpaid = self._gathered(self._cells, ~line.paying * weight)
        self._projects = np.zeros((months, count))
        owners, years, amounts = _dated([each.capital_projects for each in properties], today)
        month = np.maximum(in_months(years) - 1, 0).astype(np.int64)
        due = (years > 0) & (month < months)
        np.add.at(self._projects, (month[due], owners[due]), amounts[due])

    def _gathered(self, cells: IntArray, amounts: FloatArray) -> FloatArray:
        """Totals by month and property."""
        return sum_by(cells.ravel(), amounts.ravel(), math.prod(self._shape)).reshape(self._shape)

    def flows(self, inflation: FloatArray, growth: FloatArray) -> Flows:
        owner, changes = self._leases.owner, self._line.changes
        rent, letting = project_rents(self._leases, self._line, inflation[owner], growth[owner])
        prices, fitted = (1 + inflation) ** self._years, changes.new_tenant

        def monthly(name: str) -> FloatArray:
            return self._columns.numbers(name) / 12

        recoverable = monthly("recoverable_costs") * prices
        return Flows(
            rent=self._gathered(self._cells, rent),
            other_income=monthly("other_income") * prices,
            recoveries=recoverable * self.occupied,
            costs=monthly("operating_costs") * prices + recoverable,
            ground_rent=monthly("ground_rent") * np.ones_like(prices),
            letting_costs=self._gathered(
                self._cells[changes.path[fitted], changes.month[fitted]], letting
            ),
            capital_spending=monthly("capital_spending") * prices + self._projects,
        )


def payment_months(months: int, horizon: IntArray, a_year_in_advance: FloatArray) -> IntArray:
    """The month boundary at which each month's amount changes hands; months × properties."""
    month = np.arange(months)[:, None]
    period = (12 // np.maximum(a_year_in_advance, 1)).astype(np.int64)
    opening = month // period * period
    return np.where(a_year_in_advance > 0, opening, np.minimum(opening + 12, horizon))


def year_after(amounts: FloatArray, horizon: IntArray) -> FloatArray:
    """Each property's total for the twelve months after its horizon."""
    rows = horizon + np.arange(12)[:, None]
    return floats(np.take_along_axis(amounts, rows, axis=0).sum(axis=0))
