"""What the user chooses on the Equity duration tab."""

from collections.abc import Sequence
from enum import StrEnum
from typing import Annotated, Any

from pydantic import Field

from propdesk.portfolio import Portfolio
from propdesk.portfolio.fields import field
from propdesk.portfolio.limits import Change, Interest
from propdesk.portfolio.periods import Period
from propdesk.portfolio.series import Role, SeriesKind
from propdesk.studies.shared.indices.series_settings import end_field, series_options, start_field
from propdesk.studies.study import Option, Settings
from propdesk.text.kinds import Kind

_RATES = (SeriesKind.RATE, SeriesKind.YIELD)
# By setting: the role that fills it by itself, and the kinds of series that it takes.
INPUTS = {
    "dividend": (Role.DIVIDEND, (SeriesKind.PRICE,)),
    "rate": (Role.CORPORATE_YIELD, _RATES),
    "price": (Role.SHARE_PRICE, (SeriesKind.PRICE,)),
    "long_rate": (Role.LONG_RATE, _RATES),
}
_SERIES, _WINDOWS = "Series", "Windows (quarters)"


class Variant(StrEnum):
    PUBLISHED = "published"
    PREMIUM = "equity premium"
    DIVIDEND_YIELD = "dividend yield"


class Paid(StrEnum):
    TRAILING = "trailing 12 months"
    EACH_PERIOD = "paid each period"


def _series(title: str, about: str) -> Any:
    return field(title, Kind.PICK, f"{about} Automatic goes by role.", _SERIES, default="")


def _window(title: str, about: str, default: int, least: int) -> Any:
    return field(title, Kind.INTEGER, about, _WINDOWS, default=default, ge=least, le=1000)


class EquityDurationSettings(Settings):
    variant: Variant = field(
        "Formula",
        Kind.CHOICE,
        "As published; with an equity premium added to k; or with the dividend yield for k − g.",
        default=Variant.PUBLISHED,
    )
    premium: float = field(
        "Equity premium",
        Kind.PERCENT,
        "What that variant adds to the corporate yield. It is an assumption, not an estimate.",
        default=0.05,
        ge=0,
        le=0.2,
    )
    start: Period | None = start_field()
    end: Period | None = end_field()
    discount_rate: Interest | None = field(
        "Calculator: k", Kind.PERCENT, "A discount rate. Blank takes the latest.", default=None
    )
    growth: Change | None = field(
        "g", Kind.PERCENT, "The calculator's dividend growth. Blank takes the latest.", default=None
    )
    sensitivity: Annotated[float, Field(ge=-5, le=5)] | None = field(
        "Sensitivity",
        Kind.NUMBER,
        "The calculator's move in g for each point in k. Blank takes the latest, or else 0.",
        default=None,
    )
    dividend: str = _series("Dividends", "Per share or per index unit.")
    paid: Paid = field(
        "Dividends are",
        Kind.CHOICE,
        "A total over the last 12 months, or each month's or quarter's own payment.",
        _SERIES,
        default=Paid.TRAILING,
    )
    rate: str = _series("Corporate yield", "The discount rate k, such as Moody's Baa.")
    price: str = _series("Share price", "For the dividend yield and the empirical duration.")
    long_rate: str = _series("Long rate", "For the empirical duration.")
    window: int = _window("Means of k and g", "Quarters in the means of k and g.", 40, 1)
    correlation_window: int = _window("Sensitivity", "Quarters in the correlation.", 40, 4)
    average_window: int = _window("Moving average", "Quarters in the moving average.", 12, 1)
    empirical_window: int = _window(
        "Empirical duration", "The most quarters in the regression.", 160, 8
    )


def options(portfolio: Portfolio, setting: str) -> Sequence[Option]:
    """Series of other kinds come last: choosing one says how to correct its kind."""
    suited = series_options(portfolio, *INPUTS[setting][1])
    return list(dict.fromkeys([Option("", "Automatic"), *suited, *series_options(portfolio)]))
