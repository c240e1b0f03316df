"""Loans and swaps."""

from __future__ import annotations

from enum import StrEnum
from typing import Annotated

from pydantic import (
    Field,
    ValidationInfo,
    field_validator,
)

from propdesk.portfolio.fields import Record, field
from propdesk.portfolio.limits import (
    Amount,
    Costs,
    Day,
    Interest,
    Name,
    PerYear,
    Price,
    Share,
)
from propdesk.text.kinds import Kind, Unit


class LoanType(StrEnum):
    FIXED = "fixed"
    FLOATING = "floating"
    PAY_FIXED = "pay-fixed swap"
    RECEIVE_FIXED = "receive-fixed swap"

    @property
    def is_swap(self) -> bool:
        return self in (LoanType.PAY_FIXED, LoanType.RECEIVE_FIXED)


class DayCount(StrEnum):
    THIRTY_360 = "30/360"
    ACTUAL_360 = "Actual/360"
    ACTUAL_365 = "Actual/365"


class Loan(Record):
    id: Name
    name: Name = field("Loan", Kind.TEXT, "The loan's name or number. Imports match on it.")
    secured_on: tuple[str, ...] = field(
        "Property",
        Kind.PROPERTIES,
        "What secures it; put ; between several. Blank for the portfolio's own.",
        default=(),
    )
    type: LoanType = field(
        "Type", Kind.CHOICE, "A fixed or floating loan, or a swap.", default=LoanType.FIXED
    )
    balance: Amount = field(
        "Balance", Kind.MONEY, "What is owed after the last payment, or a swap's notional."
    )
    rate: Interest = field(
        "Rate", Kind.PERCENT, "The fixed rate; of a floating loan, its next coupon's."
    )
    maturity: Day = field("Maturity", Kind.DATE, "When all that remains is due.")
    amortisation_years: Annotated[float, Field(gt=0, le=100)] | None = field(
        "Amortisation",
        Kind.NUMBER,
        "Years left over which level payments would clear the loan. Blank for interest only.",
        unit=Unit.YEARS,
        default=None,
    )
    payments_per_year: PerYear = field(
        "Payments per year", Kind.INTEGER, "12, 6, 4, 3, 2 or 1.", default=12
    )
    market_rate: Interest | None = field(
        "Market rate",
        Kind.PERCENT,
        "What a like loan or swap costs today. Blank takes the loan's own rate.",
        default=None,
    )
    share: Share = field(
        "Loan share",
        Kind.PERCENT,
        "The part of the loan that you owe. The property's share does not scale it.",
        default=1.0,
    )
    interest_only_years: Annotated[float, Field(ge=0, le=100)] | None = field(
        "Interest only",
        Kind.NUMBER,
        "Years left before amortisation starts.",
        unit=Unit.YEARS,
        default=None,
    )
    base_rate: Interest | None = field(
        "Base rate",
        Kind.PERCENT,
        "Today's floating reference rate. Blank: Rate less Margin. A swap takes that of the loan "
        "that it hedges, else its own, else its market rate.",
        default=None,
    )
    margin: Interest | None = field(
        "Margin", Kind.PERCENT, "Paid over the base rate. Blank: Rate less Base rate.", default=None
    )
    rate_cap: Interest | None = field(
        "Rate cap", Kind.PERCENT, "The most that is paid, margin included.", default=None
    )
    rate_floor: Interest | None = field(
        "Rate floor", Kind.PERCENT, "The least that is paid, margin included.", default=None
    )
    prepayment_penalty: Costs | None = field(
        "Prepayment penalty",
        Kind.PERCENT,
        "The cost of repaying early, as a part of the balance. With no penalty of any kind, the "
        "loan is valued as if you may not.",
        default=None,
    )
    max_ltv: Annotated[float, Field(gt=0, le=2)] | None = field(
        "Maximum LTV", Kind.PERCENT, "A covenant on balances over value.", default=None
    )
    min_interest_cover: Annotated[float, Field(gt=0, le=20)] | None = field(
        "Interest cover",
        Kind.NUMBER,
        "A covenant: the least that the next year's net income may be over interest.",
        default=None,
    )
    min_debt_cover: Annotated[float, Field(gt=0, le=20)] | None = field(
        "Debt-service cover",
        Kind.NUMBER,
        "A covenant: the least that the next year's net income may be over interest and "
        "instalments.",
        default=None,
    )
    min_debt_yield: Annotated[float, Field(gt=0, le=1)] | None = field(
        "Minimum debt yield",
        Kind.PERCENT,
        "A covenant: the least that the next year's net income may be over the balances.",
        default=None,
    )
    day_count: DayCount = field(
        "Day count",
        Kind.CHOICE,
        "How a period's interest counts its days. With actual days the instalment is the usual "
        "one, and the balloon takes the difference.",
        default=DayCount.THIRTY_360,
    )
    compounding: Annotated[int, Field(ge=1, le=366)] | None = field(
        "Compounding",
        Kind.INTEGER,
        "Times a year that the rates compound, such as 2 in Canada. Blank: with each payment.",
        default=None,
    )
    level_payment: Price | None = field(
        "Level payment",
        Kind.MONEY,
        "Interest and principal due at each payment, as the lender states it for the whole loan. "
        "Blank works it out from the amortisation.",
        default=None,
    )
    yield_maintenance: Interest | None = field(
        "Yield maintenance",
        Kind.PERCENT,
        "The reinvestment rate. Repaying early costs the value of the remaining payments at it, "
        "less the balance, and at least the prepayment penalty.",
        default=None,
    )
    penalty_by_year: tuple[Costs, ...] = field(
        "Penalty by year",
        Kind.PERCENTS,
        "A prepayment penalty that steps down, such as 3%; 2%; 1%. The first holds until the next "
        "anniversary of the maturity. After the last, Prepayment penalty applies, or none.",
        default=(),
    )
    next_fixing: Interest | None = field(
        "Next fixing",
        Kind.PERCENT,
        "Of a swap: the floating rate already set for its next payment. Blank takes the base rate.",
        default=None,
    )

    @field_validator("rate_floor")
    @classmethod
    def _below_cap(cls, floor: float | None, info: ValidationInfo) -> float | None:
        cap = info.data.get("rate_cap")
        if floor is not None and cap is not None and floor > cap:
            raise ValueError("The floor cannot be above the cap.")
        return floor
