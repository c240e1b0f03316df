"""The settings of the Strategies tab."""

import re
from enum import StrEnum
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from propdesk.portfolio.fields import field
from propdesk.portfolio.limits import Chance, Change
from propdesk.portfolio.strategies import Term
from propdesk.studies.study import Settings
from propdesk.text.kinds import Kind, Unit

KEY = "strategies"
_MEASURES, _RANGES, _ARROWS, _SEARCH = "Measures", "Acceptable ranges", "Arrows", "Grid to search"

Correlation = Annotated[float, Field(ge=-1, le=1)]


class Measure(StrEnum):
    """Each name, in lower case, is the measure's key."""

    MEAN_RETURN = "mean return"
    VOLATILITY = "volatility"
    INFLATION_CORRELATION = "inflation correlation"
    SHORTFALL_PROBABILITY = "shortfall probability"
    EXPECTED_SHORTFALL = "expected shortfall"
    RETURN_ON_EQUITY = "return on equity"
    EQUITY_VOLATILITY = "equity volatility"
    COVENANT_PROBABILITY = "covenant probability"
    SERIES_CORRELATION = "series correlation"

    @property
    def key(self) -> str:
        return self.name.lower()


def whole_numbers(text: str) -> list[int]:
    return sorted({int(each) for each in re.findall(r"\d+", text)})


def _listing(lowest: int, highest: int) -> AfterValidator:
    def check(text: str) -> str:
        listed = re.fullmatch(r"(\s*\d{1,3}\s*%?\s*(;|$))*\s*", text)
        if not listed or not all(lowest <= each <= highest for each in whole_numbers(text)):
            raise ValueError(
                f"It must list whole numbers from {lowest} to {highest}, with ; between them."
            )
        return text

    return AfterValidator(check)


def _limit(title: str) -> Any:
    about = "A limit that management sets. The charts shade what is acceptable. Blank for none."
    return field(title, Kind.PERCENT, about, _RANGES, default=None)


def _grid(label: str, unit: Unit, about: str, default: str) -> Any:
    return field(
        label, Kind.TEXT, f"{about} Put ; between them.", _SEARCH, unit=unit, default=default
    )


class StrategySettings(Settings):
    across: Measure = field(
        "Across", Kind.CHOICE, "The measure on the horizontal axis.", default=Measure.MEAN_RETURN
    )
    up: Measure = field(
        "Up", Kind.CHOICE, "The measure on the vertical axis.", default=Measure.VOLATILITY
    )
    threshold: Change = field(
        "Shortfall below", Kind.PERCENT, "The total return that a year should reach.", default=0.04
    )
    series: str = field(
        "Series",
        Kind.PICK,
        "The series of the measure Series correlation, such as shares or bonds.",
        default="",
    )
    search: bool = field(
        "Search the grid",
        Kind.FLAG,
        "Tries every combination of the instruments, and draws the efficient frontier.",
        default=False,
    )
    tail: Annotated[float, Field(ge=0.001, le=0.5)] = field(
        "Worst years",
        Kind.PERCENT,
        "Expected shortfall is the mean total return in this part of all years.",
        _MEASURES,
        default=0.05,
    )
    seek_correlation: bool = field(
        "Seek correlation",
        Kind.FLAG,
        "Yes if a high correlation with the series is wanted, as for a hedge. No to diversify.",
        _MEASURES,
        default=False,
    )
    min_mean_return: Change | None = _limit("Least mean return")
    max_volatility: Chance | None = _limit("Most volatility")
    min_inflation_correlation: Correlation | None = _limit("Least inflation correlation")
    max_shortfall_probability: Chance | None = _limit("Most shortfall probability")
    min_expected_shortfall: Change | None = _limit("Least return in worst years")
    min_return_on_equity: Change | None = _limit("Least return on equity")
    max_equity_volatility: Chance | None = _limit("Most equity volatility")
    max_covenant_probability: Chance | None = _limit("Most covenant probability")
    min_series_correlation: Correlation | None = _limit("Least series correlation")
    max_series_correlation: Correlation | None = _limit("Most series correlation")
    arrow_sales: Chance = field(
        "Further sales", Kind.PERCENT, "The part of all kept property.", _ARROWS, default=0.25
    )
    arrow_contract_years: Term = field(
        "Contracts",
        Kind.INTEGER,
        "The term of new contracts.",
        _ARROWS,
        unit=Unit.YEARS,
        default=10,
    )
    arrow_ltv: Annotated[float, Field(ge=-0.9, le=0.9)] = field(
        "Change in LTV", Kind.PERCENT, "Points on the base case's LTV.", _ARROWS, default=0.1
    )
    arrow_loan_years: Term = field(
        "Loans", Kind.INTEGER, "The term of new loans.", _ARROWS, unit=Unit.YEARS, default=10
    )
    grid_steps: Annotated[int, Field(ge=1, le=20)] = field(
        "Allocation steps",
        Kind.INTEGER,
        "New investment is split over your sectors in this many equal parts: 4 gives steps of 25%.",
        _SEARCH,
        default=4,
    )
    grid_investment: Annotated[str, _listing(0, 100)] = _grid(
        "New investment",
        Unit.PERCENT,
        "Parts of today's value a year; blank for the base case's.",
        "",
    )
    grid_sales: Annotated[str, _listing(0, 100)] = _grid(
        "Further sales", Unit.PERCENT, "Parts of all kept property.", "0; 25"
    )
    grid_contract_years: Annotated[str, _listing(1, 100)] = _grid(
        "Contracts", Unit.YEARS, "Terms of new contracts.", "3; 5; 10"
    )
    grid_ltv: Annotated[str, _listing(0, 95)] = _grid(
        "Target LTV", Unit.PERCENT, "Searched when an axis depends on debt.", "20; 40; 60"
    )
    grid_loan_years: Annotated[str, _listing(1, 100)] = _grid(
        "Loans", Unit.YEARS, "Terms of new loans, searched when an axis depends on debt.", "3; 10"
    )
    point: Annotated[int, Field(ge=1)] | None = field(
        "Chosen point",
        Kind.INTEGER,
        "The number of the point to keep as a strategy. A click on the frontier's chart sets it.",
        _SEARCH,
        default=None,
    )
