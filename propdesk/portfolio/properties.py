"""A property, with its leases and how it is valued."""

from __future__ import annotations

from enum import StrEnum
from typing import Annotated

from pydantic import (
    Field,
)

from propdesk.portfolio import glossary
from propdesk.portfolio.fields import Record, field
from propdesk.portfolio.leases import Lease, Schedule, letting_field
from propdesk.portfolio.limits import (
    Amount,
    Chance,
    Change,
    Costs,
    Day,
    Months,
    Name,
    Price,
    Response,
    Share,
    Text,
    Years,
    Yield,
)
from propdesk.text.kinds import Kind, Unit

NO_SECTOR = "Unclassified"


class Method(StrEnum):
    TERM_AND_REVERSION = "term and reversion"
    CAPITALISATION = "capitalisation"
    GROWTH = "growth"
    DCF = "dcf"
    EXTERNAL = "external"


AT_A_YIELD = (Method.CAPITALISATION, Method.TERM_AND_REVERSION)


def rate_field(method: object) -> str:
    """The field that holds the rate which a method values at."""
    return "discount_rate" if method in (Method.GROWTH, Method.DCF) else "yield_"


class Timing(StrEnum):
    ANNUAL_IN_ARREARS = "annual in arrears"
    QUARTERLY_IN_ADVANCE = "quarterly in advance"
    MONTHLY_IN_ADVANCE = "monthly in advance"

    @property
    def a_year_in_advance(self) -> int:
        return {"quarterly": 4, "monthly": 12}.get(self.split()[0], 0)


class ExitBasis(StrEnum):
    REVERSION = "reversion"
    NEXT_YEAR = "next year"


class CostSharing(StrEnum):
    MARKET_RENT = "market rent"
    AREA = "area"


class Property(Record):
    id: Name
    name: Name = field("Property", Kind.TEXT, "The property's name or code. Imports match on it.")
    sector: Text = field(
        "Sector", Kind.TEXT, "Office, retail, residential or your own.", default=""
    )
    country: Text = field(
        "Country",
        Kind.TEXT,
        "Where it stands. Scenarios can give a country series of its own.",
        default="",
    )
    method: Method = field(
        "Method", Kind.CHOICE, "How the property is valued.", default=Method.TERM_AND_REVERSION
    )
    yield_: Yield | None = field(
        "Yield",
        Kind.PERCENT,
        "The capitalisation rate, or the equivalent yield in term and reversion.",
        default=None,
        alias="yield",
    )
    value: Price | None = field(
        "Value",
        Kind.MONEY,
        "The valuer's figure for the whole property, net of purchaser's costs.",
        default=None,
    )
    hold_value: bool = field(
        "Hold to value",
        Kind.FLAG,
        "Yes: solve for the yield that gives the valuer's figure. No: value from the yield, and "
        "keep the valuer's figure for reconciliation.",
        default=True,
    )
    operating_costs: Amount = field(
        "Operating costs", Kind.MONEY, "Costs a year that tenants do not repay.", default=0.0
    )
    share: Share = field(
        "Share", Kind.PERCENT, "The part that you own. It scales value and income.", default=1.0
    )
    discount_rate: Yield | None = field(
        "Discount rate", Kind.PERCENT, "The required return on the cash flow.", default=None
    )
    growth: Change | None = field(
        "Growth", Kind.PERCENT, "Yearly growth of market rents.", default=None
    )
    value_down: Price | None = field(
        "Value down", Kind.MONEY, "The external value with rates down by the shift.", default=None
    )
    value_up: Price | None = field(
        "Value up", Kind.MONEY, "The external value with rates up by the shift.", default=None
    )
    shift: Annotated[float, Field(ge=1e-6, le=0.1)] | None = field(
        "Shift", Kind.PERCENT, "The move in rates behind the two external values.", default=None
    )
    timing: Timing | None = field(
        "Rent timing", Kind.CHOICE, glossary.TIMING + glossary.ELSE, default=None
    )
    purchasers_costs: Costs | None = field(
        "Purchaser's costs", Kind.PERCENT, glossary.PURCHASERS_COSTS + glossary.ELSE, default=None
    )
    inflation_response: Response | None = field(
        "Inflation response", Kind.NUMBER, glossary.INFLATION_RESPONSE + glossary.ELSE, default=None
    )
    flow_through: Response | None = field(
        "Flow-through", Kind.NUMBER, glossary.FLOW_THROUGH + glossary.ELSE, default=None
    )
    inflation: Change | None = field(
        "Inflation", Kind.PERCENT, glossary.INFLATION + glossary.ELSE, default=None
    )
    exit_yield: Annotated[float, Field(ge=-1, le=1)] | None = field(
        "Exit yield",
        Kind.PERCENT,
        "The yield at the sale in a cash flow. Blank takes today's equivalent yield.",
        default=None,
    )
    holding_period: Annotated[float, Field(gt=0, le=100)] | None = field(
        "Holding period",
        Kind.NUMBER,
        glossary.HOLDING + glossary.ELSE,
        unit=Unit.YEARS,
        default=None,
    )
    units: Annotated[int, Field(ge=0, le=1_000_000)] | None = field(
        "Units",
        Kind.INTEGER,
        "The number of homes or units. A plan that buys units takes its price from them.",
        default=None,
    )
    vacancy_rate: Annotated[float, Field(ge=0, le=1)] | None = field(
        "Vacancy rate",
        Kind.PERCENT,
        "Long-run vacancy, which the projection takes off the rent of homes. For an allowance in "
        "the value, use Income loss.",
        default=None,
    )
    sell: bool = field(
        "Sell",
        Kind.FLAG,
        "Whether the projection holds it at market value and sells it.",
        default=False,
    )
    sale_year: Annotated[int, Field(ge=0, le=3100)] | None = field(
        "Sale year",
        Kind.YEAR,
        "When it is to be sold. Blank sells it evenly over ten years.",
        default=None,
    )
    other_income: Amount = field(
        "Other income", Kind.MONEY, "Income a year beside rent. It follows inflation.", default=0.0
    )
    ground_rent: Amount = field("Ground rent", Kind.MONEY, "A fixed amount a year.", default=0.0)
    recoverable_costs: Amount = field(
        "Recoverable costs",
        Kind.MONEY,
        "Costs a year that tenants repay, as each lease's Recovery says. You bear the part of "
        "empty units.",
        default=0.0,
    )
    capital_spending: Amount = field(
        "Capital spending",
        Kind.MONEY,
        "An amount each year in today's money. For projections.",
        default=0.0,
    )
    capital_projects: Schedule = field(
        "Capital projects",
        Kind.SCHEDULE,
        "One-off spending, for projections." + glossary.LIST,
        default=(),
    )
    sale_costs: Costs | None = field(
        "Sale costs", Kind.PERCENT, glossary.SALE_COSTS + glossary.ELSE, default=None
    )
    exit_response: Response | None = field(
        "Exit response", Kind.NUMBER, glossary.EXIT_RESPONSE + glossary.ELSE, default=None
    )
    void_months: Months | None = letting_field("void_months", "Property", default=None)
    rent_free_months: Months | None = letting_field("rent_free_months", "Property", default=None)
    renewal_probability: Chance | None = letting_field(
        "renewal_probability", "Property", default=None
    )
    letting_fee: Chance | None = letting_field("letting_fee", "Property", default=None)
    improvements: Amount | None = letting_field("improvements", "Property", default=None)
    new_lease_years: Years | None = letting_field("new_lease_years", "Property", default=None)
    market_sector: Text = field(
        "Market sector",
        Kind.TEXT,
        "The sector in the market data that it follows. Blank takes its own sector.",
        default="",
    )
    yield_beta: Annotated[float, Field(ge=-10, le=10)] | None = field(
        "Yield beta",
        Kind.NUMBER,
        "The valuer's view of the points that its yield moves per point of the market's. Blank "
        "takes the two fields below, or else its sector's.",
        default=None,
    )
    yield_correlation: Annotated[float, Field(ge=-1, le=1)] | None = field(
        "Yield correlation",
        Kind.NUMBER,
        "The valuer's view of how its yield changes go with the market's, from −1 to 1.",
        default=None,
    )
    yield_volatility: Annotated[float, Field(ge=0, le=0.1)] | None = field(
        "Yield volatility",
        Kind.PERCENT,
        "The valuer's standard deviation of a year's change in its yield: 0.3% is 30 basis points.",
        default=None,
    )
    income_loss: Chance | None = field(
        "Income loss",
        Kind.PERCENT,
        "An allowance for vacancy and bad debts, as a part of the rent when fully let. Voids "
        "already counted in a year are set against it.",
        default=None,
    )
    leasehold_end: Day | None = field(
        "Leasehold end",
        Kind.DATE,
        "When your own lease of the property ends, and with it all income. Blank for a freehold.",
        default=None,
    )
    exit_basis: ExitBasis = field(
        "Exit basis",
        Kind.CHOICE,
        "How the sale in a cash flow is priced. Reversion: the term and reversion of the leases "
        "as they then stand. Next year: that year's income ÷ the exit yield, as in ARGUS.",
        default=ExitBasis.REVERSION,
    )
    costs_shared_by: CostSharing = field(
        "Costs shared by",
        Kind.CHOICE,
        "What sets each unit's share of the recoverable costs.",
        default=CostSharing.MARKET_RENT,
    )
    leases: tuple[Lease, ...] = ()

    @property
    def sector_name(self) -> str:
        return self.sector or NO_SECTOR

    @property
    def held_value(self) -> float | None:
        """The value that the rate is solved for, or None if the value follows from the rate."""
        rate = getattr(self, rate_field(self.method))
        return self.value if self.hold_value or rate is None else None
