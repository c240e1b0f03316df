"""Strategies, and the plans for new investment that they share."""

from typing import Annotated

from pydantic import AfterValidator, Field, ValidationInfo, field_validator

from propdesk.portfolio.fields import Record, field
from propdesk.portfolio.limits import Amount, Name, Price, Text, Yield, same_name
from propdesk.text.kinds import Kind, Unit

# In a list of further sales, this stands for every sector that is not named.
ALL_SECTORS = "All"


def _percentages(parts: dict[str, float]) -> dict[str, float]:
    if not all(0 <= part <= 100 for part in parts.values()):
        raise ValueError("Each percentage must lie between 0 and 100.")
    if len({same_name(name) for name in parts}) < len(parts):
        raise ValueError("A name is given twice. Give each one percentage.")
    return parts


def _whole(parts: dict[str, float]) -> dict[str, float]:
    # Thirds may be written 33; 33; 33.
    if parts and abs(sum(parts.values()) - 100) > 1:
        raise ValueError(f"The percentages add up to {sum(parts.values()):g}. Make that 100.")
    return parts


Percentages = Annotated[dict[Name, float], AfterValidator(_percentages)]
Allocation = Annotated[Percentages, AfterValidator(_whole)]
Term = Annotated[int, Field(ge=1, le=100)]
Pace = Annotated[float, Field(ge=0, le=1)]
CalendarYear = Annotated[int, Field(ge=1800, le=3200)]


class Strategy(Record):
    """A setting of the instruments. Whatever is blank stays as planned."""

    id: Name
    name: Name = field("Strategy", Kind.TEXT, "Its name. The first strategy is the base case.")
    sectors: Allocation = field(
        "Sectors",
        Kind.BY_NAME,
        "How new investment is split, such as Office: 60; Retail: 40. Blank for the plans, or "
        "else today's weights.",
        unit=Unit.PERCENT,
        default={},
    )
    investment_rate: Pace | None = field(
        "New investment",
        Kind.PERCENT,
        "Bought each year, as a part of today's value. Blank for as planned; 0 for none.",
        default=None,
    )
    contract_years: Term | None = field(
        "Contracts",
        Kind.INTEGER,
        "The term of new rental contracts. Blank for the plan's, or else the projection's.",
        unit=Unit.YEARS,
        default=None,
    )
    target_ltv: Annotated[float, Field(ge=0, le=0.95)] | None = field(
        "Target LTV",
        Kind.PERCENT,
        "Debt over value at every year end. Blank lets loans run, and borrows for new investment "
        "at today's LTV.",
        default=None,
    )
    loan_years: Term | None = field(
        "Loans",
        Kind.INTEGER,
        "The term of new loans. Blank for the projection's.",
        unit=Unit.YEARS,
        default=None,
    )
    sell_marked: bool = field(
        "Sell as marked", Kind.FLAG, "No keeps the properties marked for sale.", default=True
    )
    further_sales: Percentages = field(
        "Further sales",
        Kind.BY_NAME,
        "The part of a sector's other properties to sell evenly, such as Office: 25, or All: 10.",
        unit=Unit.PERCENT,
        default={},
    )
    countries: Allocation = field(
        "Countries",
        Kind.BY_NAME,
        "How new investment is split, such as France: 50; Spain: 50. It matters where a country "
        "has series of its own in the scenarios.",
        unit=Unit.PERCENT,
        default={},
    )


class InvestmentPlan(Record):
    """With neither an amount nor units, it only gives the terms on which its sector is bought."""

    id: Name
    sector: Text = field("Sector", Kind.TEXT, "The sector to invest in.", default="")
    first_year: CalendarYear | None = field(
        "First year",
        Kind.YEAR,
        "The first year in which it buys. Blank for the start.",
        default=None,
    )
    last_year: CalendarYear | None = field(
        "Last year",
        Kind.YEAR,
        "The last year in which it buys. Blank for every later year.",
        default=None,
    )
    amount: Amount | None = field(
        "Amount a year",
        Kind.MONEY,
        "Spent at each year end, in that day's money. Give this or a number of units.",
        default=None,
    )
    units: Annotated[int, Field(ge=0, le=1_000_000)] | None = field(
        "Units a year", Kind.INTEGER, "Homes or units bought each year.", default=None
    )
    unit_price: Price | None = field(
        "Price a unit", Kind.MONEY, "Blank for the sector's value per unit today.", default=None
    )
    initial_yield: Yield | None = field(
        "Net initial yield",
        Kind.PERCENT,
        "Rent less costs, over the price. Blank for the sector's own today.",
        default=None,
    )
    costs: Annotated[float, Field(ge=0, le=0.9)] | None = field(
        "Costs",
        Kind.PERCENT,
        "Operating costs as a part of the rent. Blank for the sector's own today.",
        default=None,
    )
    contract_years: Term | None = field(
        "Contracts",
        Kind.INTEGER,
        "The term of its rental contracts, unless a strategy sets one. Homes have none.",
        unit=Unit.YEARS,
        default=None,
    )
    country: Text = field(
        "Country", Kind.TEXT, "Blank for where the sector's properties stand today.", default=""
    )

    @field_validator("last_year")
    @classmethod
    def _not_before_first(cls, last: int | None, info: ValidationInfo) -> int | None:
        if last is not None and last < (info.data.get("first_year") or last):
            raise ValueError("The last year cannot come before the first.")
        return last

    @field_validator("units")
    @classmethod
    def _not_both(cls, units: int | None, info: ValidationInfo) -> int | None:
        if units is not None and info.data.get("amount") is not None:
            raise ValueError("A plan has an amount or a number of units. Clear the other first.")
        return units


class Planning(Record):
    investment_rate: Pace = field(
        "New investment a year",
        Kind.PERCENT,
        "As a part of today's value, split by today's weights. Plans that give amounts or units "
        "take its place.",
        default=0.05,
    )
