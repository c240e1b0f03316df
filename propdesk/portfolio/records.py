"""The portfolio and its assumptions.

Each field is checked against its own limits. Faults between fields are left to `checks`,
so that a half-entered property can be kept, saved and finished later.
"""

from __future__ import annotations

from collections import Counter
from enum import StrEnum
from functools import lru_cache
from typing import Any

from pydantic import (
    Field,
    JsonValue,
)

from propdesk.portfolio import glossary
from propdesk.portfolio.economy import DerivedSeries, Economy
from propdesk.portfolio.fields import Record, field
from propdesk.portfolio.funding import Asset, Liability, StressTest
from propdesk.portfolio.leases import Letting, letting_field
from propdesk.portfolio.limits import (
    Amount,
    Chance,
    Change,
    Costs,
    Currency,
    Day,
    Months,
    Name,
    Response,
    Years,
    same_name,
)
from propdesk.portfolio.loans import Loan
from propdesk.portfolio.properties import Property, Timing
from propdesk.portfolio.series import Series
from propdesk.portfolio.strategies import InvestmentPlan, Planning, Strategy
from propdesk.text.dates import Event
from propdesk.text.kinds import Kind, Unit

# Every edit checks every name.
_name_key = lru_cache(maxsize=2**16)(same_name)


class Lead(StrEnum):
    PLAIN = "plain"
    EFFECTIVE = "effective"


class Assumptions(Record):
    lead: Lead = field(
        "Duration shown first",
        Kind.CHOICE,
        "Plain duration holds cash flows fixed. Effective duration lets them respond to rates.",
        default=Lead.PLAIN,
    )
    timing: Timing = field(
        "Rent timing", Kind.CHOICE, glossary.TIMING, default=Timing.ANNUAL_IN_ARREARS
    )
    purchasers_costs: Costs = field(
        "Purchaser's costs", Kind.PERCENT, glossary.PURCHASERS_COSTS, default=0.0
    )
    void_months: Months = field("Void", Kind.NUMBER, glossary.VOID, unit=Unit.MONTHS, default=0.0)
    rent_free_months: Months = field(
        "Rent free", Kind.NUMBER, glossary.RENT_FREE, unit=Unit.MONTHS, default=0.0
    )
    assume_breaks: bool = field(
        "Assume breaks", Kind.FLAG, "Whether leases end at their future breaks.", default=False
    )
    inflation_response: Response = field(
        "Inflation response", Kind.NUMBER, glossary.INFLATION_RESPONSE, default=1.0
    )
    flow_through: Response = field("Flow-through", Kind.NUMBER, glossary.FLOW_THROUGH, default=0.0)
    exit_response: Response = field(
        "Exit response", Kind.NUMBER, glossary.EXIT_RESPONSE, default=1.0
    )
    inflation: Change = field("Inflation", Kind.PERCENT, glossary.INFLATION, default=0.0)
    growth: Change = field(
        "Growth", Kind.PERCENT, "Yearly growth of market rents, for cash flows.", default=0.0
    )
    holding_period: Years = field(
        "Holding period", Kind.NUMBER, glossary.HOLDING, unit=Unit.YEARS, default=10.0
    )
    sale_costs: Costs = field("Sale costs", Kind.PERCENT, glossary.SALE_COSTS, default=0.0)
    renewal_probability: Chance = letting_field("renewal_probability", default=0.0)
    letting_fee: Chance = letting_field("letting_fee", default=0.0)
    improvements: Amount = letting_field("improvements", default=0.0)
    new_lease_years: Years = letting_field("new_lease_years", default=10.0)
    base_date: Day | None = field(
        "Base date",
        Kind.DATE,
        "Costs, and rents with no lease start, are indexed on its anniversaries. Blank takes the "
        "valuation date. Rolling forward sets it, so that they keep their day.",
        event=Event.PAST_START,
        default=None,
    )
    sectors: dict[str, Letting] = Field(default_factory=dict)

    def in_force(self, name: str, subject: Property | None = None) -> Any:
        """The property's own assumption, else its sector's, else the portfolio's."""
        sector = self.sectors.get(subject.sector_name) if subject else None
        stated = (getattr(each, name, None) for each in (subject, sector, self))
        return next((value for value in stated if value is not None), None)


class Portfolio(Record):
    name: Name = field("Name", Kind.TEXT, "The title on reports.", default="Untitled portfolio")
    currency: Currency = field(
        "Currency", Kind.TEXT, "The three-letter code of every amount.", default=""
    )
    valuation_date: Day = field(
        "Valuation date", Kind.DATE, "The day on which all is valued.", event=Event.PAST_START
    )
    made_up: bool = field(
        "Made-up data", Kind.FLAG, "Labels every view and report as an example.", default=False
    )
    assumptions: Assumptions = Assumptions()
    properties: tuple[Property, ...] = ()
    loans: tuple[Loan, ...] = ()
    liabilities: tuple[Liability, ...] = ()
    other_assets: tuple[Asset, ...] = ()
    stress_tests: tuple[StressTest, ...] = ()
    series: tuple[Series, ...] = ()
    derived_series: tuple[DerivedSeries, ...] = ()
    economy: Economy = Economy()
    strategies: tuple[Strategy, ...] = ()
    investment_plans: tuple[InvestmentPlan, ...] = ()
    planning: Planning = Planning()
    # The portfolio as it was at an earlier date, which the bridge starts from.
    earlier: Portfolio | None = None
    settings: dict[str, dict[str, JsonValue]] = Field(default_factory=dict)

    def model_post_init(self, context: object) -> None:
        if self.earlier is not None and self.earlier.earlier is not None:
            raise ValueError(
                "An earlier portfolio cannot hold one of its own. Remove the inner one."
            )
        for noun, items in (
            ("properties", self.properties),
            ("loans", self.loans),
            ("series", self.series),
            ("derived series", self.derived_series),
            ("strategies", self.strategies),
        ):
            for what, keys in (
                ("id", [item.id for item in items]),
                ("name", [_name_key(item.name) for item in items]),
            ):
                if len(set(keys)) < len(keys):
                    item = items[keys.index(Counter(keys).most_common(1)[0][0])]
                    raise ValueError(
                        f'Two {noun} have the {what} "{getattr(item, what)}". Give each its own.'
                    )
        for others in (
            self.liabilities,
            self.other_assets,
            self.stress_tests,
            self.investment_plans,
        ):
            if len({each.id for each in others}) < len(others):
                raise ValueError("Two liabilities, assets, stress tests or plans have the same id.")
        ids = {each.id for each in self.properties}
        for loan in self.loans:
            if len(ids.intersection(loan.secured_on)) < len(loan.secured_on):
                raise ValueError(
                    f'Loan "{loan.name}" is secured on a property that is missing or named twice.'
                )
