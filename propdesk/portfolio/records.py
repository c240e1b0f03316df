"""Properties, leases, loans and assumptions.

Each field is checked against its own limits here. Faults between fields are left to `checks`,
so that a half-entered property can be kept, saved and finished later.
"""

from __future__ import annotations

from collections import Counter
from enum import StrEnum
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    Field,
    JsonValue,
    ValidationInfo,
    field_validator,
    model_validator,
)

from propdesk.portfolio.fields import Kind, Record, field
from propdesk.portfolio.funding import Asset, Liability, StressTest
from propdesk.portfolio.limits import (
    Amount,
    Chance,
    Change,
    Costs,
    Currency,
    Day,
    Frequency,
    Interest,
    Months,
    Name,
    Price,
    Response,
    Share,
    Text,
    Years,
    Yield,
    same_name,
)

NO_SECTOR = "Unclassified"


class Method(StrEnum):
    TERM_AND_REVERSION = "term and reversion"
    CAPITALISATION = "capitalisation"
    GROWTH = "growth"
    DCF = "dcf"
    EXTERNAL = "external"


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


class LoanType(StrEnum):
    FIXED = "fixed"
    FLOATING = "floating"
    PAY_FIXED = "pay-fixed swap"
    RECEIVE_FIXED = "receive-fixed swap"

    @property
    def is_swap(self) -> bool:
        return self in (LoanType.PAY_FIXED, LoanType.RECEIVE_FIXED)


class Lead(StrEnum):
    PLAIN = "plain"
    EFFECTIVE = "effective"


_TIMING = "When rent is taken to be received. Yields stay annual effective rates."
_PURCHASERS_COSTS = "Tax and fees on a purchase. Net value is gross value ÷ (1 + these costs)."
_INFLATION_RESPONSE = (
    "Points that inflation moves when rates move by one point. In effective duration it reaches "
    "CPI-linked rents and operating costs."
)
_FLOW_THROUGH = (
    "Points that market-rent growth moves when rates move by one point. It affects the effective "
    "duration of the growth and cash-flow methods."
)
_VOID = "Months that a unit stands empty after its lease ends."
_RENT_FREE = "Months without rent that the next tenant gets, after the void."
_RENEWAL = "The chance that a tenant stays on at expiry, with no void or costs. For cash flows."
_FEE = "The cost of finding a new tenant, as a part of the first year's rent. For cash flows."
_IMPROVEMENTS = "Fitting out for a new tenant, per unit of area, in today's money. For cash flows."
_NEW_TERM = "The length of each lease after today's. For cash flows."
_INFLATION = "Expected yearly inflation, for cash flows."
_HOLDING = "Years until the sale in a cash flow."
_SALE_COSTS = "The costs of the sale in a cash flow, as a part of the price."
_EXIT_RESPONSE = "Points that the exit yield moves per point of rates, in effective duration."
_LIST = " List them as date: amount; date: amount."
_ELSE = " Blank takes the portfolio's assumption."
_RECORDED = " It is kept with the property and changes no value."


LETTING = (
    "void_months",
    "rent_free_months",
    "renewal_probability",
    "letting_fee",
    "improvements",
    "new_lease_years",
)


def _letting(name: str, prefix: str = "", **options: Any) -> Any:
    """One of the letting assumptions, which a sector, a property and a lease can each state."""
    title, kind, about = {
        "void_months": ("Void (months)", Kind.NUMBER, _VOID),
        "rent_free_months": ("Rent free (months)", Kind.NUMBER, _RENT_FREE),
        "renewal_probability": ("Renewal probability", Kind.PERCENT, _RENEWAL),
        "letting_fee": ("Letting fee", Kind.PERCENT, _FEE),
        "improvements": ("Improvements", Kind.NUMBER, _IMPROVEMENTS),
        "new_lease_years": ("New lease (years)", Kind.NUMBER, _NEW_TERM),
    }[name]
    blank = " Blank takes the grey value." if options["default"] is None else ""
    return field(f"{prefix} {title.lower()}" if prefix else title, kind, about + blank, **options)


class Dated(Record):
    date: Day
    amount: Amount

    def __lt__(self, other: Dated) -> bool:
        return self.date < other.date


Schedule = Annotated[tuple[Dated, ...], AfterValidator(lambda items: tuple(sorted(items)))]


class Letting(Record):
    """A sector's letting assumptions."""

    void_months: Months | None = _letting("void_months", default=None)
    rent_free_months: Months | None = _letting("rent_free_months", default=None)
    renewal_probability: Chance | None = _letting("renewal_probability", default=None)
    letting_fee: Chance | None = _letting("letting_fee", default=None)
    improvements: Amount | None = _letting("improvements", default=None)
    new_lease_years: Years | None = _letting("new_lease_years", default=None)


class Lease(Record):
    unit: Text = field("Unit", Kind.TEXT, "The space let. Imports match on it.", default="")
    tenant: Text = field("Tenant", Kind.TEXT, "Who pays the rent.", default="")
    area: Amount | None = field("Area", Kind.NUMBER, "Floor area, in any one unit.", default=None)
    rent: Amount = field("Rent", Kind.MONEY, "Passing rent a year; 0 if vacant.", default=0.0)
    market_rent: Amount | None = field(
        "Market rent",
        Kind.MONEY,
        "What the unit would let for today, a year (ERV). Blank takes the passing rent.",
        default=None,
    )
    start: Day | None = field("Lease start", Kind.DATE, "The lease's first day.", default=None)
    end: Day | None = field("Lease end", Kind.DATE, "When the lease expires.", default=None)
    break_date: Day | None = field(
        "Break", Kind.DATE, "The next date on which the tenant may leave early.", default=None
    )
    next_review: Day | None = field(
        "Next review", Kind.DATE, "When the rent is next set to the market rent.", default=None
    )
    review_cycle: Annotated[float, Field(ge=0.05, le=100)] | None = field(
        "Review cycle (years)", Kind.NUMBER, "Years between rent reviews.", default=None
    )
    upward_only: bool = field(
        "Upward only", Kind.FLAG, "Whether a review can only raise the rent.", default=False
    )
    indexation: Literal["CPI", "none"] | Change | None = field(
        "Indexation", Kind.INDEXATION, "None, CPI, or a fixed yearly rate.", default=None
    )
    void_months: Months | None = _letting("void_months", default=None)
    rent_free_months: Months | None = _letting("rent_free_months", default=None)
    assume_break: bool | None = field(
        "Assume break", Kind.FLAG, "Whether the lease ends at its break." + _ELSE, default=None
    )
    index_cap: Change | None = field(
        "Index cap", Kind.PERCENT, "The most that CPI adds in a year. For cash flows.", default=None
    )
    index_floor: Change | None = field(
        "Index collar",
        Kind.PERCENT,
        "The least that CPI adds in a year. For cash flows.",
        default=None,
    )
    steps: Schedule = field(
        "Rent steps",
        Kind.SCHEDULE,
        "Agreed future yearly rents, for cash flows." + _LIST,
        default=(),
    )
    renewal_probability: Chance | None = _letting("renewal_probability", default=None)
    letting_fee: Chance | None = _letting("letting_fee", default=None)
    improvements: Amount | None = _letting("improvements", default=None)
    new_lease_years: Years | None = _letting("new_lease_years", default=None)


class Property(Record):
    id: Name
    name: Name = field("Property", Kind.TEXT, "The property's name or code. Imports match on it.")
    sector: Text = field(
        "Sector", Kind.TEXT, "Office, retail, residential or your own.", default=""
    )
    country: Text = field("Country", Kind.TEXT, "Where the property stands.", default="")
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
    timing: Timing | None = field("Rent timing", Kind.CHOICE, _TIMING + _ELSE, default=None)
    purchasers_costs: Costs | None = field(
        "Purchaser's costs", Kind.PERCENT, _PURCHASERS_COSTS + _ELSE, default=None
    )
    inflation_response: Response | None = field(
        "Inflation response", Kind.NUMBER, _INFLATION_RESPONSE + _ELSE, default=None
    )
    flow_through: Response | None = field(
        "Flow-through", Kind.NUMBER, _FLOW_THROUGH + _ELSE, default=None
    )
    inflation: Change | None = field("Inflation", Kind.PERCENT, _INFLATION + _ELSE, default=None)
    exit_yield: Yield | None = field(
        "Exit yield", Kind.PERCENT, "The yield at the sale in a cash flow.", default=None
    )
    holding_period: Annotated[float, Field(gt=0, le=100)] | None = field(
        "Holding period (years)", Kind.NUMBER, _HOLDING + _ELSE, default=None
    )
    units: Annotated[int, Field(ge=0, le=1_000_000)] | None = field(
        "Units", Kind.INTEGER, "The number of homes or units." + _RECORDED, default=None
    )
    vacancy_rate: Annotated[float, Field(ge=0, le=1)] | None = field(
        "Vacancy rate", Kind.PERCENT, "Expected long-run vacancy." + _RECORDED, default=None
    )
    sell: bool = field("Sell", Kind.FLAG, "Whether it is to be sold." + _RECORDED, default=False)
    sale_year: Annotated[int, Field(ge=0, le=3100)] | None = field(
        "Sale year", Kind.YEAR, "When it is to be sold." + _RECORDED, default=None
    )
    other_income: Amount = field(
        "Other income", Kind.MONEY, "Income a year beside rent. It follows inflation.", default=0.0
    )
    ground_rent: Amount = field("Ground rent", Kind.MONEY, "A fixed amount a year.", default=0.0)
    recoverable_costs: Amount = field(
        "Recoverable costs",
        Kind.MONEY,
        "Costs a year that tenants repay. In a cash flow you bear the part of empty units.",
        default=0.0,
    )
    capital_spending: Amount = field(
        "Capital spending",
        Kind.MONEY,
        "An amount each year in today's money. For cash flows.",
        default=0.0,
    )
    capital_projects: Schedule = field(
        "Capital projects", Kind.SCHEDULE, "One-off spending, for cash flows." + _LIST, default=()
    )
    sale_costs: Costs | None = field("Sale costs", Kind.PERCENT, _SALE_COSTS + _ELSE, default=None)
    exit_response: Response | None = field(
        "Exit response", Kind.NUMBER, _EXIT_RESPONSE + _ELSE, default=None
    )
    void_months: Months | None = _letting("void_months", "Property", default=None)
    rent_free_months: Months | None = _letting("rent_free_months", "Property", default=None)
    renewal_probability: Chance | None = _letting("renewal_probability", "Property", default=None)
    letting_fee: Chance | None = _letting("letting_fee", "Property", default=None)
    improvements: Amount | None = _letting("improvements", "Property", default=None)
    new_lease_years: Years | None = _letting("new_lease_years", "Property", default=None)
    leases: tuple[Lease, ...] = ()

    @property
    def sector_name(self) -> str:
        return self.sector or NO_SECTOR

    @property
    def held_value(self) -> float | None:
        """The value that the rate is solved for, or None if the value follows from the rate."""
        rate = getattr(self, rate_field(self.method))
        return self.value if self.hold_value or rate is None else None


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
        "Amortisation (years)",
        Kind.NUMBER,
        "Years left over which level payments would clear the loan. Blank for interest only.",
        default=None,
    )
    payments_per_year: Frequency = field(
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
        "Interest only (years)", Kind.NUMBER, "Years left before amortisation starts.", default=None
    )
    base_rate: Interest | None = field(
        "Base rate",
        Kind.PERCENT,
        "Today's floating reference rate. Blank: Rate less Margin; for a swap, the market rate.",
        default=None,
    )
    margin: Interest | None = field(
        "Margin", Kind.PERCENT, "Paid over the base rate.", default=None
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
        "The cost of repaying early, as a part of the balance. Blank if you may not.",
        default=None,
    )
    max_ltv: Annotated[float, Field(gt=0, le=2)] | None = field(
        "Maximum LTV", Kind.PERCENT, "A covenant on balances over value.", default=None
    )
    min_interest_cover: Annotated[float, Field(gt=0, le=20)] | None = field(
        "Interest cover",
        Kind.NUMBER,
        "A covenant: the least net income over interest.",
        default=None,
    )
    min_debt_cover: Annotated[float, Field(gt=0, le=20)] | None = field(
        "Debt-service cover",
        Kind.NUMBER,
        "A covenant: the least net income over interest and instalments.",
        default=None,
    )

    @field_validator("rate_floor")
    @classmethod
    def _below_cap(cls, floor: float | None, info: ValidationInfo) -> float | None:
        cap = info.data.get("rate_cap")
        if floor is not None and cap is not None and floor > cap:
            raise ValueError("The floor cannot be above the cap.")
        return floor


class Assumptions(Record):
    lead: Lead = field(
        "Duration shown first",
        Kind.CHOICE,
        "Plain duration holds cash flows fixed. Effective duration lets them respond to rates.",
        default=Lead.PLAIN,
    )
    timing: Timing = field("Rent timing", Kind.CHOICE, _TIMING, default=Timing.ANNUAL_IN_ARREARS)
    purchasers_costs: Costs = field(
        "Purchaser's costs", Kind.PERCENT, _PURCHASERS_COSTS, default=0.0
    )
    void_months: Months = field("Void (months)", Kind.NUMBER, _VOID, default=0.0)
    rent_free_months: Months = field("Rent free (months)", Kind.NUMBER, _RENT_FREE, default=0.0)
    assume_breaks: bool = field(
        "Assume breaks", Kind.FLAG, "Whether leases end at their future breaks.", default=False
    )
    inflation_response: Response = field(
        "Inflation response", Kind.NUMBER, _INFLATION_RESPONSE, default=1.0
    )
    flow_through: Response = field("Flow-through", Kind.NUMBER, _FLOW_THROUGH, default=0.0)
    exit_response: Response = field("Exit response", Kind.NUMBER, _EXIT_RESPONSE, default=1.0)
    inflation: Change = field("Inflation", Kind.PERCENT, _INFLATION, default=0.0)
    growth: Change = field(
        "Growth", Kind.PERCENT, "Yearly growth of market rents, for cash flows.", default=0.0
    )
    holding_period: Years = field("Holding period (years)", Kind.NUMBER, _HOLDING, default=10.0)
    sale_costs: Costs = field("Sale costs", Kind.PERCENT, _SALE_COSTS, default=0.0)
    renewal_probability: Chance = _letting("renewal_probability", default=0.0)
    letting_fee: Chance = _letting("letting_fee", default=0.0)
    improvements: Amount = _letting("improvements", default=0.0)
    new_lease_years: Years = _letting("new_lease_years", default=10.0)
    sectors: dict[str, Letting] = Field(default_factory=dict)

    def in_force(self, name: str, subject: Property | None = None) -> Any:
        """The property's own assumption, else its sector's, else the portfolio's."""
        sector = self.sectors.get(subject.sector_name) if subject else None
        stated = (getattr(each, name, None) for each in (subject, sector, self))
        return next(value for value in stated if value is not None)


class Portfolio(Record):
    name: Name = field("Name", Kind.TEXT, "The title on reports.", default="Untitled portfolio")
    currency: Currency = field(
        "Currency", Kind.TEXT, "The three-letter code of every amount.", default=""
    )
    valuation_date: Day = field("Valuation date", Kind.DATE, "The day on which all is valued.")
    made_up: bool = field(
        "Made-up data", Kind.FLAG, "Labels every view and report as an example.", default=False
    )
    assumptions: Assumptions = Assumptions()
    properties: tuple[Property, ...] = ()
    loans: tuple[Loan, ...] = ()
    liabilities: tuple[Liability, ...] = ()
    other_assets: tuple[Asset, ...] = ()
    stress_tests: tuple[StressTest, ...] = ()
    # The portfolio as it was at an earlier date, which the bridge starts from.
    earlier: Portfolio | None = None
    settings: dict[str, dict[str, JsonValue]] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _check_references(self) -> Self:
        for noun, items in (("properties", self.properties), ("loans", self.loans)):
            for what, keys in (
                ("id", [item.id for item in items]),
                ("name", [same_name(item.name) for item in items]),
            ):
                if len(set(keys)) < len(keys):
                    item = items[keys.index(Counter(keys).most_common(1)[0][0])]
                    raise ValueError(
                        f'Two {noun} have the {what} "{getattr(item, what)}". Give each its own.'
                    )
        for others in (self.liabilities, self.other_assets, self.stress_tests):
            if len({each.id for each in others}) < len(others):
                raise ValueError("Two liabilities, assets or stress tests have the same id.")
        ids = {each.id for each in self.properties}
        for loan in self.loans:
            if len(ids.intersection(loan.secured_on)) < len(loan.secured_on):
                raise ValueError(
                    f'Loan "{loan.name}" is secured on a property that is missing or named twice.'
                )
        return self
