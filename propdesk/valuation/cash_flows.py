"""The cash flow of any part of a portfolio, before and after debt, for the owner's share."""

from dataclasses import dataclass, fields
from datetime import date

import numpy as np

from propdesk.analytics.arrays import BoolArray, DateArray, FloatArray, IntArray, floats
from propdesk.analytics.day_counts import as_dates, months_before
from propdesk.valuation import Valuation
from propdesk.valuation.exit_values import Hold
from propdesk.valuation.forecast import Flows, Forecast, payment_months
from propdesk.valuation.lease_events import MONTH
from propdesk.valuation.pricers import CashFlow
from propdesk.valuation.property_terms import PropertyTerms
from propdesk.valuation.property_values import PropertyBook


@dataclass(frozen=True, slots=True)
class Projection:
    """`flows` has one entry per month, and `cash` one per month boundary, today's first.

    `sale` is what is left of the `exit_value` after sale costs.
    """

    dates: DateArray
    flows: Flows
    cash: FloatArray
    exit_value: float
    sale: float
    unstable: BoolArray


@dataclass(frozen=True, slots=True)
class DebtFlows:
    """Interest and principal by month, the opening balance, and the penalty at the sale."""

    interest: FloatArray
    principal: FloatArray
    opening: float
    penalty: float = 0.0

    @property
    def at_sale(self) -> float:
        return self.opening - float(self.principal.sum()) + self.penalty


def month_ends(today: date, months: int) -> DateArray:
    return months_before(as_dates(today), -np.arange(months + 1))


def project(terms: PropertyTerms, exit_yields: FloatArray, months: int) -> Projection:
    """Every property is held for the same `months`, and then sold."""
    lines, cash = np.zeros((len(fields(Flows)), months)), np.zeros(months + 1)
    value, proceeds, unstable = 0.0, 0.0, np.zeros(terms.count, dtype=bool)
    for part, batch in terms.batches(np.arange(terms.count), CashFlow.BATCH):
        share, horizon = batch.given("share"), np.full(batch.count, months)
        sale = Hold(batch, horizon).sale()
        lines += [getattr(sale.flows, each.name)[:months] @ share for each in fields(Flows)]
        when = payment_months(months, horizon, batch.in_advance)
        cash += np.bincount(when.ravel(), (sale.flows.net[:months] * share).ravel(), months + 1)
        value += float(sale.value(exit_yields[part]) @ share)
        proceeds += float(sale.proceeds(exit_yields[part]) @ share)
        unstable[part] = sale.unstable
    # Running totals leave rounding dust where a rent has stopped.
    for each in (*lines, cash):
        each[np.abs(each) < 1e-12 * np.abs(each).max(initial=0)] = 0.0
    return Projection(
        month_ends(terms.today, months), Flows(*lines), cash, value, proceeds, unstable
    )


def project_debt(valuation: Valuation, weights: FloatArray, dates: DateArray) -> DebtFlows:
    loans = valuation.loans
    interest, principal = loans.service(weights, dates[1:])
    penalty = loans.penalties([dates[-1].item()])[0] @ weights
    return DebtFlows(interest, principal, float(loans.face @ weights), float(penalty))


def income_ahead(book: PropertyBook, wanted: BoolArray, months: IntArray) -> FloatArray:
    """Net operating income in the year from each of some months on; months × properties.

    NaN for a property that is not wanted, has no value or has no leases.
    """
    income = np.full((len(months), len(wanted)), np.nan)
    rows = np.flatnonzero(wanted & book.valued & (book.terms.lease_counts > 0))
    span = 12 * (-(-int(months.max(initial=0)) // 12) + 1)
    for part, batch in book.terms.batches(rows, CashFlow.BATCH):
        flows = Forecast(batch, np.full(batch.count, float(span * MONTH))).expected().flows(span)
        so_far = np.pad(flows.noi * batch.given("share"), ((1, 0), (0, 0))).cumsum(axis=0)
        income[:, rows[part]] = so_far[months + 12] - so_far[months]
    return floats(income)
