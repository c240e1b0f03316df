"""The income and spending of a batch of whole properties: by period, and as a yield sees it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from propdesk.analytics.arrays import FloatArray, IntArray, floats, ratio, sum_by
from propdesk.analytics.income import IncomeSteps
from propdesk.cache import remembered
from propdesk.valuation.lease_events import (
    MONTH,
    YEAR,
    Event,
    Rents,
    in_days,
    known_until,
    timeline,
)
from propdesk.valuation.lease_income import LeaseIncome, income_loss, lease_income
from propdesk.valuation.property_terms import PropertyTerms
from propdesk.valuation.record_arrays import dated_amounts

# A void further off than this is not set against the allowance for income loss.
_YEARS_NETTED = 150


@dataclass(frozen=True)
class Flows:
    """Amounts that accrue in each period; shaped periods × properties. Spending is positive."""

    rent: FloatArray
    turnover_rent: FloatArray
    income_loss: FloatArray
    other_income: FloatArray
    recoveries: FloatArray
    costs: FloatArray
    ground_rent: FloatArray
    letting_costs: FloatArray
    capital_spending: FloatArray

    @cached_property
    def noi(self) -> FloatArray:
        noi = self.rent - self.costs
        for income in (self.turnover_rent, self.other_income, self.recoveries):
            noi += income
        for spending in (self.income_loss, self.ground_rent):
            noi -= spending
        return noi

    @property
    def net(self) -> FloatArray:
        return self.noi - self.letting_costs - self.capital_spending


def _nearest_boundary(day: FloatArray, days: int) -> FloatArray:
    """Between periods of so many days."""
    return np.floor(day / days + 0.5)


class Forecast:
    """Events are laid out once, up to each property's horizon in days; amounts follow for any
    inflation and growth.
    """

    def __init__(
        self, terms: PropertyTerms, horizon: FloatArray, *, backdated: bool = False
    ) -> None:
        self.terms, self.horizon = terms, horizon
        leases = terms.leases
        self.line = timeline(leases, horizon[leases.owner], terms.base_day, backdated=backdated)
        self.rents, self.owner = Rents(self.line), leases.owner[self.line.lease]

    def price_rises(self, day: FloatArray | float, horizon: FloatArray | float) -> FloatArray:
        """How often costs and sales have risen by each day. They stand still after the horizon."""
        since = np.minimum(day, known_until(horizon) - 1e-9) - self.terms.base_day
        return floats(np.maximum(np.floor(since / YEAR), 0))

    @cached_property
    def rises_by_row(self) -> FloatArray:
        return self.price_rises(self.line.day, self.line.horizon)

    @remembered
    def periods_of(self, days: int) -> FloatArray:
        return _nearest_boundary(self.line.day, days)

    @cached_property
    def projects(self) -> tuple[IntArray, FloatArray, FloatArray]:
        lists = [each.capital_projects for each in self.terms.properties]
        return dated_amounts(lists, self.terms.today)

    def expected(self, shift: FloatArray | float = 0.0) -> "Outlook":
        """At the assumed inflation and growth, as they respond to a shift in rates."""
        setting = self.terms.setting
        inflation = setting("inflation") + shift * setting("inflation_response")
        return Outlook(self, inflation, setting("growth") + shift * setting("flow_through"))


class Outlook:
    """A forecast under one inflation and growth, by property. `move` lifts prices once, today."""

    def __init__(
        self,
        forecast: Forecast,
        inflation: FloatArray,
        growth: FloatArray,
        move: FloatArray | None = None,
    ) -> None:
        self._forecast, self._inflation, self._growth = forecast, inflation, growth
        terms, line, owner = forecast.terms, forecast.line, forecast.owner
        self._terms, self._level = terms, np.ones(terms.count) if move is None else 1 + move
        leases, opening = terms.leases, None if move is None else terms.opening_rents(move)
        self.rent, market = forecast.rents.under(
            inflation[leases.owner], growth[leases.owner], opening
        )
        prices = self._level[owner]
        if leases.recoverable.any() or leases.turnover_rent.any():
            prices = prices * (1 + inflation[owner]) ** forecast.rises_by_row
        self.income: LeaseIncome = lease_income(
            leases, line.lease, line.state, self.rent, market, prices
        )

    def _steps(self, level: FloatArray, time: FloatArray) -> IncomeSteps:
        return IncomeSteps(self._forecast.owner, time, self._forecast.line.changes(level))

    def at_a_yield(self) -> IncomeSteps:
        """Net operating income from each property's horizon on, in years from then."""
        forecast, terms, income = self._forecast, self._terms, self.income
        years = np.maximum(forecast.line.day - forecast.line.horizon, 0.0) / YEAR
        steps = self._steps(income.received, years)
        if terms.loss_rate.any():
            steps += self._loss_at_a_yield(years)
        rises = forecast.price_rises(np.inf, forecast.horizon)
        outgoings = terms.outgoings(self._level * (1 + self._inflation) ** rises)
        steps += IncomeSteps.level(-outgoings)
        return steps.until(np.maximum(terms.tenure - forecast.horizon / YEAR, 0.0))

    def _loss_at_a_yield(self, years: FloatArray) -> IncomeSteps:
        """The whole allowance, and then for each year with a void what that void covers of it."""
        rate, count, income = self._terms.loss_rate, self._terms.count, self.income
        rent, void = self._steps(income.rent, years), self._steps(income.void_rent, years)
        full = IncomeSteps(rent.owner, years, -(rent.amount + void.amount) * rate[rent.owner])
        empty = (income.void_rent > 0) & (rate[rent.owner] > 0)
        # A void lasts until the next row.
        span = int(min(np.ceil(years[1:][empty[:-1]].max(initial=0)), _YEARS_NETTED))
        paid, lost = rent.accrued(span, count), void.accrued(span, count)
        covered = rate * (paid + lost) - income_loss(rate, paid, lost)
        year, owner = np.nonzero(np.broadcast_to(rate > 0, covered.shape))
        back = covered[year, owner]
        return (
            full
            + IncomeSteps(owner, floats(year), back)
            + IncomeSteps(owner, floats(year + 1), -back)
        )

    def flows(
        self,
        periods: int,
        days: int = MONTH,
        *,
        netted_over: int = 12,
        improvements_rise: bool = True,
    ) -> Flows:
        """Events fall on the nearest boundary between periods of so many `days`.

        Voids are set against the allowance for income loss within each `netted_over` periods.
        """
        forecast, terms, income, count = self._forecast, self._terms, self.income, self._terms.count
        period, starts = forecast.periods_of(days), np.arange(periods)[:, None]
        held = ~(starts >= _nearest_boundary(in_days(terms.tenure), days))
        part = floats(held * (days / YEAR))

        nothing = np.broadcast_to(0.0, (periods, count))

        def given(name: str, by_period: FloatArray) -> FloatArray:
            return terms.given(name) * by_period if terms.given(name).any() else nothing

        def accrued(level: FloatArray) -> FloatArray:
            if not level.any():
                return nothing
            return self._steps(level, period).accrued(periods, count) * part

        rises = forecast.price_rises((starts + 0.5) * days - 1e-6, np.inf)
        prices = (1 + self._inflation) ** np.arange(rises.max(initial=0) + 1)[:, None]
        prices = prices[rises[:, 0].astype(np.int64)] * self._level
        linked, rent = prices * part, accrued(income.rent)
        loss = nothing
        if terms.loss_rate.any():
            # What an empty unit forgoes grows with the market while it stands empty.
            grown = np.minimum(forecast.line.day, forecast.line.horizon) / YEAR
            void = accrued(income.void_rent / (1 + self._growth[forecast.owner]) ** grown)
            void = void * (1 + self._growth) ** (starts * days / YEAR)
            loss = _spread_loss(terms.loss_rate, rent, void, netted_over)
        fees, works = self._letting_costs(period, periods)
        return Flows(
            rent=rent,
            turnover_rent=accrued(income.turnover_rent),
            income_loss=loss,
            other_income=given("other_income", linked),
            recoveries=accrued(income.recoveries),
            costs=(terms.given("operating_costs") + terms.given("recoverable_costs")) * linked,
            ground_rent=given("ground_rent", part),
            letting_costs=(fees + works * (prices if improvements_rise else 1)) * held,
            capital_spending=given("capital_spending", linked)
            + self._projects(periods, days) * held,
        )

    def _by_period(
        self, period: FloatArray, owner: IntArray, amounts: FloatArray, periods: int
    ) -> FloatArray:
        count, due = self._terms.count, (period >= 0) & (period < periods)
        cells = period[due].astype(np.int64) * count + owner[due]
        return sum_by(cells, amounts[due], periods * count).reshape(periods, count)

    def _letting_costs(self, period: FloatArray, periods: int) -> tuple[FloatArray, FloatArray]:
        """Fees, and improvements in today's money."""
        line, leases = self._forecast.line, self._terms.leases
        rows = np.flatnonzero((line.event == Event.RELET) & line.leaves)
        lease, weight, owner = line.lease[rows], line.weight[rows], self._forecast.owner[rows]
        fees = leases.letting_fee[lease] * self.rent[rows] * weight
        return (
            self._by_period(period[rows], owner, fees, periods),
            self._by_period(period[rows], owner, leases.improvements[lease] * weight, periods),
        )

    def _projects(self, periods: int, days: int) -> FloatArray:
        """Each is paid in the period that ends nearest its date."""
        owner, years, amounts = self._forecast.projects
        period = np.maximum(_nearest_boundary(in_days(years), days) - 1, 0)
        return self._by_period(period, owner, amounts * (years > 0), periods)


def _spread_loss(rate: FloatArray, rent: FloatArray, void: FloatArray, over: int) -> FloatArray:
    """Each stretch's allowance falls on its periods in proportion to their rent."""
    firsts = np.arange(0, len(rent), over)
    paid, lost = np.add.reduceat(rent, firsts), np.add.reduceat(void, firsts)
    share = np.nan_to_num(ratio(income_loss(rate, paid, lost), paid))
    return floats(rent * share[np.arange(len(rent)) // over])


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
