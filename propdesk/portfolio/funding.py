"""What stands beside the properties and loans: liabilities, other assets and stress tests."""

from enum import StrEnum
from typing import Annotated

from pydantic import Field, ValidationInfo, field_validator

from propdesk.portfolio.fields import Record, field
from propdesk.portfolio.limits import MAX_AMOUNT, Amount, Change, Day, Interest, Name, PerYear, Text
from propdesk.text.kinds import Kind, Unit

BasisPoints = Annotated[float, Field(ge=-2000, le=2000)]


class Liability(Record):
    id: Name
    date: Day = field("Date", Kind.DATE, "When it is to be paid.")
    amount: Amount = field("Amount", Kind.MONEY, "What is paid; in today's money if indexed.")
    indexed: bool = field("Indexed", Kind.FLAG, "Whether it grows with inflation.", default=False)
    name: Text = field("Description", Kind.TEXT, "What it is for.", default="")


class AssetType(StrEnum):
    BOND = "bond"
    SHARES = "shares"
    CASH = "cash"


class Asset(Record):
    id: Name
    name: Name = field("Asset", Kind.TEXT, "The holding's name.")
    type: AssetType = field("Type", Kind.CHOICE, "A bond, shares or cash.", default=AssetType.CASH)
    amount: Annotated[float, Field(ge=-MAX_AMOUNT, le=MAX_AMOUNT)] = field(
        "Amount", Kind.MONEY, "A bond's face amount; else the market value. Cash may be overdrawn."
    )
    duration: Annotated[float, Field(ge=-100, le=100)] | None = field(
        "Duration",
        Kind.NUMBER,
        "Of shares: percent lost per point that rates rise. The Equity duration tab estimates it; "
        "its flow-through figure is far above the falls that are measured.",
        default=None,
    )
    coupon: Interest | None = field("Coupon", Kind.PERCENT, "Of a bond, a year.", default=None)
    maturity: Day | None = field("Maturity", Kind.DATE, "Of a bond.", default=None)
    market_rate: Interest | None = field(
        "Yield", Kind.PERCENT, "Of a bond, to maturity. Blank takes the coupon.", default=None
    )
    payments_per_year: PerYear = field(
        "Payments per year", Kind.INTEGER, "Coupons a year.", default=1
    )

    @field_validator("amount")
    @classmethod
    def _held(cls, amount: float, info: ValidationInfo) -> float:
        if amount < 0 and info.data.get("type") is not AssetType.CASH:
            raise ValueError("It must be at least 0. Only cash can be overdrawn.")
        return amount

    @property
    def lacks(self) -> list[str]:
        """The fields that its type needs and that are blank."""
        needed = {AssetType.BOND: ("coupon", "maturity"), AssetType.SHARES: ("duration",)}
        return [name for name in needed.get(self.type, ()) if getattr(self, name) is None]


class StressTest(Record):
    id: Name
    name: Name = field("Stress test", Kind.TEXT, "Its name.")
    rates: BasisPoints = field(
        "Rates",
        Kind.NUMBER,
        "The move in loan rates and, with them, all yields.",
        unit=Unit.BASIS_POINTS,
        default=0.0,
    )
    yields: BasisPoints = field(
        "All yields",
        Kind.NUMBER,
        "A further move in every property yield.",
        unit=Unit.BASIS_POINTS,
        default=0.0,
    )
    sector_yields: dict[str, BasisPoints] = field(
        "Yields by sector",
        Kind.BY_NAME,
        "Further moves for some sectors, such as Office: 50; Retail: 75.",
        unit=Unit.BASIS_POINTS,
        default={},
    )
    market_rents: Change = field(
        "Market rents", Kind.PERCENT, "The change in every market rent.", default=0.0
    )
    inflation: Annotated[float, Field(ge=-0.2, le=0.2)] = field(
        "Inflation", Kind.PERCENT, "The move in yearly inflation, in points.", default=0.0
    )
