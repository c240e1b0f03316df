"""Leases, and the letting assumptions for when they end."""

from __future__ import annotations

from datetime import date
from enum import StrEnum
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    Field,
)

from propdesk.portfolio import glossary
from propdesk.portfolio.fields import Record, field
from propdesk.portfolio.limits import (
    Amount,
    Chance,
    Change,
    Day,
    Months,
    Text,
    Years,
)
from propdesk.text.dates import Event
from propdesk.text.kinds import Kind, Unit

LETTING = (
    "void_months",
    "rent_free_months",
    "renewal_probability",
    "letting_fee",
    "improvements",
    "new_lease_years",
)


def letting_field(name: str, prefix: str = "", **options: Any) -> Any:
    """One of the letting assumptions, which a sector, a property and a lease can each state."""
    label, kind, unit, about = {
        "void_months": ("Void", Kind.NUMBER, Unit.MONTHS, glossary.VOID),
        "rent_free_months": ("Rent free", Kind.NUMBER, Unit.MONTHS, glossary.RENT_FREE),
        "renewal_probability": ("Renewal probability", Kind.PERCENT, None, glossary.RENEWAL),
        "letting_fee": ("Letting fee", Kind.PERCENT, None, glossary.FEE),
        "improvements": ("Improvements", Kind.NUMBER, None, glossary.IMPROVEMENTS),
        "new_lease_years": ("New lease", Kind.NUMBER, Unit.YEARS, glossary.NEW_TERM),
    }[name]
    blank = " Blank takes the grey value." if options["default"] is None else ""
    in_tables = f"{prefix} {label.lower()}" if prefix else label
    return field(in_tables, kind, about + blank, unit=unit, short=label, **options)


class Dated(Record):
    date: Day
    amount: Amount

    def __lt__(self, other: Dated) -> bool:
        return self.date < other.date


Schedule = Annotated[tuple[Dated, ...], AfterValidator(lambda items: tuple(sorted(items)))]


class Letting(Record):
    """A sector's letting assumptions."""

    void_months: Months | None = letting_field("void_months", default=None)
    rent_free_months: Months | None = letting_field("rent_free_months", default=None)
    renewal_probability: Chance | None = letting_field("renewal_probability", default=None)
    letting_fee: Chance | None = letting_field("letting_fee", default=None)
    improvements: Amount | None = letting_field("improvements", default=None)
    new_lease_years: Years | None = letting_field("new_lease_years", default=None)


class Recovery(StrEnum):
    NET = "net"
    STOP = "stop"
    GROSS = "gross"


_Factor = Annotated[float, Field(ge=0)]


class Lease(Record):
    unit: Text = field("Unit", Kind.TEXT, "The space let. Imports match on it.", default="")
    tenant: Text = field("Tenant", Kind.TEXT, "Who pays the rent.", default="")
    area: Amount | None = field("Area", Kind.NUMBER, "Floor area, in any one unit.", default=None)
    rent: Amount = field(
        "Rent", Kind.MONEY, "Passing rent a year; 0 if vacant or rent free.", default=0.0
    )
    market_rent: Amount | None = field(
        "Market rent",
        Kind.MONEY,
        "What the unit would let for today, a year (ERV). Blank takes the last rent agreed.",
        default=None,
    )
    start: Day | None = field(
        "Lease start", Kind.DATE, "The lease's first day.", event=Event.PAST_START, default=None
    )
    end: Day | None = field("Lease end", Kind.DATE, "When the lease expires.", default=None)
    break_date: Day | None = field(
        "Break", Kind.DATE, "The next date on which the tenant may leave early.", default=None
    )
    next_review: Day | None = field(
        "Next review", Kind.DATE, "When the rent is next set to the market rent.", default=None
    )
    review_cycle: Annotated[float, Field(ge=0.05, le=100)] | None = field(
        "Review cycle", Kind.NUMBER, "Years between rent reviews.", unit=Unit.YEARS, default=None
    )
    upward_only: bool = field(
        "Upward only", Kind.FLAG, "Whether a review can only raise the rent.", default=False
    )
    indexation: Literal["CPI", "none"] | Change | None = field(
        "Indexation", Kind.INDEXATION, "None, CPI, or a fixed yearly rate.", default=None
    )
    void_months: Months | None = letting_field("void_months", default=None)
    rent_free_months: Months | None = letting_field("rent_free_months", default=None)
    assume_break: bool | None = field(
        "Assume break",
        Kind.FLAG,
        "Whether the lease ends at its break." + glossary.ELSE,
        default=None,
    )
    index_cap: Change | None = field(
        "Index cap",
        Kind.PERCENT,
        "The most that CPI adds in a year.",
        default=None,
    )
    index_floor: Change | None = field(
        "Index collar",
        Kind.PERCENT,
        "The least that CPI adds in a year.",
        default=None,
    )
    steps: Schedule = field(
        "Rent steps",
        Kind.SCHEDULE,
        "Agreed future yearly rents. The first ends a rent-free period." + glossary.LIST,
        default=(),
    )
    renewal_probability: Chance | None = letting_field("renewal_probability", default=None)
    letting_fee: Chance | None = letting_field("letting_fee", default=None)
    improvements: Amount | None = letting_field("improvements", default=None)
    new_lease_years: Years | None = letting_field("new_lease_years", default=None)
    recovery: Recovery | None = field(
        "Recovery",
        Kind.CHOICE,
        "What the tenant repays of the property's recoverable costs. Net: its share. Stop: its "
        "share above the expense stop. Gross: nothing. Blank is net, or stop if one is given.",
        blank="Not stated",
        default=None,
    )
    expense_stop: Amount | None = field(
        "Expense stop",
        Kind.MONEY,
        "What you bear a year of this unit's share of the recoverable costs. Blank takes its "
        "share today, as in a base-year lease.",
        default=None,
    )
    turnover: Amount | None = field(
        "Turnover",
        Kind.MONEY,
        "The tenant's sales a year, in today's money. They grow with inflation.",
        default=None,
    )
    turnover_share: Chance | None = field(
        "Turnover share",
        Kind.PERCENT,
        "The part of sales above the threshold that is paid on top of the rent.",
        default=None,
    )
    turnover_threshold: Amount | None = field(
        "Turnover threshold",
        Kind.MONEY,
        "The sales a year above which turnover rent is due. Blank takes rent ÷ turnover share.",
        default=None,
    )
    # A blank market rent stays blank through a roll or a stress, since a stated one would value
    # the lease differently at an exit. These two carry what has happened to it meanwhile:
    # the market's level over the passing rent, and what stresses have multiplied it by.
    market_drift: _Factor | None = None
    market_move: _Factor | None = None

    @property
    def pays_on_turnover(self) -> bool:
        return bool(self.turnover and self.turnover_share)

    def has_started(self, today: date) -> bool:
        return self.start is None or self.start <= today

    def is_vacant(self, today: date) -> bool:
        """A let unit that pays no rent has an end, a start, a review or a step still to come."""
        if self.rent or self.pays_on_turnover:
            return False
        if self.end is not None:
            return self.end < today
        ahead = (self.start, self.next_review, *(step.date for step in self.steps))
        return not any(day and day > today for day in ahead)

    def holds(self, step: Dated) -> bool:
        return (self.start or step.date) <= step.date <= (self.end or step.date)
