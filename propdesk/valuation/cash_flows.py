"""The cash flow of any part of a portfolio, before and after debt, for the owner's share."""

from dataclasses import dataclass, fields, replace
from datetime import date

import numpy as np

from propdesk.analytics.arrays import BoolArray, DateArray, FloatArray, floats
from propdesk.analytics.day_counts import as_dates, months_before
from propdesk.portfolio import Method, Property
from propdesk.valuation import Valuation
from propdesk.valuation.monthly_flows import Flows, Forecast, payment_months, year_after
from propdesk.valuation.pricers import Capitalisation
from propdesk.valuation.tenancies import tenancies


@dataclass(frozen=True, slots=True)
class Projection:
    """`flows` has one entry per month, and `cash` one per month boundary, today's first."""

    dates: DateArray
    flows: Flows
    cash: FloatArray
    sale: float
    next_noi: float
    void_at_sale: BoolArray


@dataclass(frozen=True, slots=True)
class DebtFlows:
    """Interest and principal by month, and the balances at the start and at the sale."""

    interest: FloatArray
    principal: FloatArray
    opening: float

    @property
    def closing(self) -> float:
        return self.opening - float(self.principal.sum())


def month_ends(today: date, months: int) -> DateArray:
    return months_before(as_dates(today), -np.arange(months + 1))


def project(
    valuation: Valuation, properties: list[Property], exit_yields: FloatArray, months: int
) -> Projection:
    """Every property is held for the same `months`, and then sold."""
    today, assumed = valuation.portfolio.valuation_date, valuation.portfolio.assumptions
    leases = tenancies(properties, today, assumed)
    # The growth method takes yearly reviews where none are stated, so its cash flow does too.
    grows = np.array([each.method is Method.GROWTH for each in properties])[leases.owner]
    cycle = np.where(grows & np.isnan(leases.review_cycle), 1.0, leases.review_cycle)
    leases = replace(leases, review_cycle=cycle)
    inputs = Capitalisation(properties, leases, assumed, today)
    forecast = Forecast(properties, leases, today, months + 12)
    whole = forecast.flows(inputs.setting("inflation"), inputs.setting("growth"))
    share, horizon = inputs.given("share"), np.full(len(properties), months)
    next_noi = year_after(whole.noi, horizon) * share
    when = payment_months(months, horizon, inputs.in_advance)
    cash = np.bincount(when.ravel(), (whole.net[:months] * share).ravel(), months + 1)
    return Projection(
        month_ends(today, months),
        Flows(*(getattr(whole, each.name)[:months] @ share for each in fields(Flows))),
        floats(cash),
        float(next_noi / exit_yields @ (1 - inputs.setting("sale_costs"))),
        float(next_noi.sum()),
        year_after(forecast.unpaid, horizon) > 1e-9,
    )


def project_debt(valuation: Valuation, weights: FloatArray, dates: DateArray) -> DebtFlows:
    interest, principal = valuation.loans.service(weights, dates[1:])
    return DebtFlows(interest, principal, float(valuation.loans.face @ weights))
