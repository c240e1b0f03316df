"""The valuation's lease events, moved to the nearest year ends for the projection.

What a scenario cannot move here is worked out once, on the path of mean inflation.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from propdesk.analytics.arrays import BoolArray, FloatArray, floats, ratio
from propdesk.analytics.income import IncomeSteps, steps_value
from propdesk.analytics.strategy.inputs import Contracts, year_end
from propdesk.portfolio import Portfolio, Property
from propdesk.studies.shared.company.coefficients import Coefficients
from propdesk.valuation import Valuation
from propdesk.valuation.forecast import Forecast, Outlook
from propdesk.valuation.lease_events import YEAR, Event, Rents, timeline
from propdesk.valuation.lease_income import repaid
from propdesk.valuation.pricers import CashFlow
from propdesk.valuation.record_arrays import optional

# Years, for a lease with no end: here its rent never reverts.
_FOR_EVER = 1000.0
# Days. With any horizon at all, reviews run by their cycle as they do in a cash flow.
_A_MOMENT = 1e-9


def usual_void(portfolio: Portfolio, coefficients: Coefficients) -> float:
    """The portfolio's own void is 0 until somebody enters one, so 0 does not count as stated."""
    stated = portfolio.assumptions.void_months if coefficients.own_letting else 0.0
    return stated or coefficients.void_months


def _voids(
    portfolio: Portfolio, properties: Sequence[Property], coefficients: Coefficients
) -> FloatArray:
    usual, sectors = usual_void(portfolio, coefficients), portfolio.assumptions.sectors

    def void(*levels: object) -> float:
        stated = (getattr(each, "void_months", None) for each in levels if coefficients.own_letting)
        return next((months for months in stated if months is not None), usual)

    own = optional([lease.void_months for each in properties for lease in each.leases])
    inherited = np.repeat(
        [void(each, sectors.get(each.sector_name)) for each in properties],
        [len(each.leases) for each in properties],
    )
    return np.where(np.isnan(own) | (not coefficients.own_letting), inherited, own)


class YearlyLeases:
    """Of the valued properties. `homes` says which of those are residential."""

    def __init__(
        self,
        valuation: Valuation,
        homes: BoolArray,
        coefficients: Coefficients,
        years: int,
        inflation: float,
    ) -> None:
        self._book, self._rows = valuation.properties, np.flatnonzero(valuation.properties.valued)
        self._homes, self._coefficients = homes, coefficients
        self._year, self._inflation = np.arange(years + 1), inflation
        terms = self._book.terms[self._rows]
        given, own = terms.leases, float(coefficients.own_letting)
        self._home, self._share = homes[given.owner], terms.given("share")[given.owner]
        # Homes that are let are taken to be let at the market rent.
        racked = self._home & ~given.vacant
        leases = replace(
            given,
            indexed=given.indexed | given.unindexed,
            market_stated=given.market_stated & ~racked,
            market_level=np.where(racked, given.rent, given.market_level),
            market_move=np.where(racked, 1.0, given.market_move),
            void_years=_voids(valuation.portfolio, terms.properties, coefficients) / 12,
            rent_free_years=given.rent_free_years * own,
            renewal=given.renewal * own,
            letting_fee=given.letting_fee * own,
            improvements=given.improvements * own,
            new_term=np.full(len(racked), float(coefficients.contract_years)),
        )
        self.terms = terms.with_leases(leases)
        self.contracts = self._contracts()

    def _contracts(self) -> Contracts:
        leases, share, home, year = self.terms.leases, self._share, self._home, self._year
        count, years = len(leases.rent), len(year) - 1
        # Today's contracts alone: the projection relets by the scenario.
        sitting = replace(leases, last=np.zeros(count, dtype=bool))
        line = timeline(sitting, np.full(count, float(years * YEAR)))
        rents, start = (
            Rents(line),
            year_end(np.where(leases.vacant, 0.0, np.nan_to_num(leases.start))),
        )
        # An event at a year end sets the rent of the year after.
        paid_in = np.minimum(
            np.maximum(year_end(line.day / YEAR), start[line.lease]) + 1, years + 1
        )

        def by_year(chosen: BoolArray, values: np.ndarray | bool, blank: float) -> np.ndarray:
            """Of several events in a year, the last."""
            table = np.full((count, years + 2), blank)
            table[line.lease[chosen], paid_in[chosen]] = np.broadcast_to(values, chosen.shape)[
                chosen
            ]
            return table[:, :-1]

        agreed = (line.event == Event.STEP) | (line.opens & (leases.start > 0)[line.lease])
        rows = by_year(line.event == Event.STEP, np.arange(len(paid_in)), 0)
        rows[:, 0] = np.flatnonzero(line.opens)
        rows = np.maximum.accumulate(rows, axis=1).ravel()
        level = rents.market_level(rows, np.zeros(len(rows)), np.full(count, self._inflation))
        review_rent = level.reshape(count, years + 1) * (leases.market_move * share)[:, None]

        plain = leases.unindexed & np.isnan(np.fmin(leases.index_cap, leases.index_floor))
        plain &= ~leases.has_steps & ~(leases.start > 0) & leases.last
        prices = floats((1 + self._inflation) ** year)
        recoverable = repaid(leases, np.arange(count)[:, None], prices) / prices
        vacancy = np.nan_to_num(self.terms.given("vacancy_rate"))[leases.owner]
        return Contracts(
            owner=leases.owner,
            rent=leases.rent * share,
            market_rent=review_rent[:, -1] * leases.last,
            since=year_end(leases.since),
            start=start,
            # A home with no terms of its own is at the market rent from the start.
            end=np.where(home & plain, 0, np.maximum(year_end(leases.end), start)),
            last=leases.last,
            linked=leases.indexed,
            floor=np.nan_to_num(leases.index_floor, nan=-np.inf),
            cap=np.nan_to_num(leases.index_cap, nan=np.inf),
            uplift=leases.uplift,
            anniversaries=by_year(line.event == Event.INDEX, True, 0),
            agreed=by_year(agreed, line.agreed, np.nan) * share[:, None],
            reviewed=by_year(rents.resets & (line.event == Event.REVIEW), True, False),
            review_rent=review_rent,
            upward_only=leases.upward_only,
            rolling=home,
            vacant=leases.vacant,
            occupancy=1 - home * vacancy,
            void=np.round(leases.void_years * 12, 9),
            rent_free=leases.rent_free_years * 12,
            renewal=leases.renewal,
            letting_fee=leases.letting_fee,
            improvements=leases.improvements * share,
            recoverable=recoverable * share[:, None],
        )

    def tenure(self) -> FloatArray:
        return floats(self._year <= year_end(self.terms.tenure)[:, None])

    def unrecovered(self) -> FloatArray:
        """Of the recoverable costs, what no tenant would repay even with every unit let."""
        leases, terms, year = self.contracts, self.terms, np.maximum(self._year, 1)
        stands = (leases.since[:, None] < year) & (
            leases.last[:, None] | (year <= leases.end[:, None])
        )
        repaying = np.zeros((terms.count, len(year)))
        np.add.at(repaying, leases.owner, leases.recoverable * stands)
        costs = (terms.given("recoverable_costs") * terms.given("share"))[:, None]
        return np.where(costs - repaying > 1e-12 * costs, costs - repaying, 0.0)

    def further_rent(self) -> FloatArray:
        """Turnover rent less income loss. A home's vacancy rate is set against its loss."""
        terms, years = self.terms, len(self._year) - 1
        further = np.zeros((terms.count, years + 1))
        rows = np.flatnonzero(
            (terms.loss_rate > 0) | (terms.per_property(terms.leases.turnover_rent) > 0)
        )
        vacancy = np.nan_to_num(terms.given("vacancy_rate")) * self._homes
        beyond_vacancy = np.nan_to_num(
            ratio(np.maximum(terms.loss_rate - vacancy, 0), terms.loss_rate)
        )
        for part, batch in terms.batches(rows, CashFlow.BATCH):
            mean = np.full(batch.count, self._inflation)
            forecast = Forecast(batch, np.full(batch.count, float(years * YEAR)))
            flows = Outlook(forecast, mean, mean).flows(12 * years)
            monthly = flows.turnover_rent - flows.income_loss * beyond_vacancy[rows[part]]
            yearly = monthly.reshape(years, 12, -1).sum(axis=1) * batch.given("share")
            further[rows[part], 1:] = yearly.T / (1 + self._inflation) ** self._year[:-1]
        further[:, 0] = further[:, 1]
        return further

    def worth(self) -> FloatArray:
        """Each value at each year end over today's, at its equivalent yield with nothing moving."""
        terms, income = self.terms, self._income_without_voids()
        ahead = (income.time > 0) & (income.amount != 0)
        rows = np.unique(income.owner[ahead])
        yields = np.full(terms.count, np.nan)
        yields[rows] = self._book.equivalent_yields(self._rows[rows])
        income = income[~np.isnan(yields[income.owner]) & (income.amount != 0)]
        values = np.column_stack(
            [
                steps_value(income.seen_from(year), yields, terms.in_advance)
                for year in floats(self._year).tolist()
            ]
        )
        return np.maximum(np.nan_to_num(ratio(values, values[:, :1]), nan=1.0), 0.0)

    def _income_without_voids(self) -> IncomeSteps:
        terms, leases, none = self.terms, self.terms.leases, np.zeros(len(self._share))
        level = IncomeSteps.level(np.ones(terms.count))
        level = level.until(terms.tenure)
        if self._coefficients.constant_q:
            return level
        end = np.nan_to_num(leases.end, nan=_FOR_EVER)
        let = replace(leases, end=end, void_years=none, rent_free_years=none, uplift=none)
        forecast = Forecast(terms.with_leases(let), np.full(terms.count, _A_MOMENT))
        steps = Outlook(forecast, np.zeros(terms.count), np.zeros(terms.count)).at_a_yield()
        return steps[~self._homes[steps.owner]] + level[self._homes[level.owner]]
