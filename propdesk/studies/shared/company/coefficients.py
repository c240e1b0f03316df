"""Every coefficient of the projection, and how each sector behaves under them."""

import re
from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated, Any

from pydantic import Field

from propdesk.analytics.strategy.inputs import Rules
from propdesk.portfolio import InputError, Portfolio
from propdesk.portfolio.fields import field
from propdesk.portfolio.limits import Chance, same_name
from propdesk.portfolio.strategies import Term
from propdesk.studies.study import Settings, restored
from propdesk.text.kinds import Kind, Unit

KEY = "projection"

Premium = Annotated[float, Field(ge=-0.05, le=0.3)]
RealGrowth = Annotated[float, Field(ge=-0.2, le=0.2)]
Void = Annotated[float, Field(ge=0, le=60)]

_VALUES, _RENTS, _LETTING = "Values", "Market rents and costs", "Letting and sales"
_FUNDING, _SECTORS = "Funding", "Sectors"


class Premiums(StrEnum):
    OWN_YIELDS = "own yields"
    STATED = "stated"


def _premium(sectors: str, default: float) -> Any:
    about = "Over the real long rate, if premiums are as stated."
    return field(f"{sectors} premium", Kind.PERCENT, about, _VALUES, default=default)


def _growth(title: str, of: str) -> Any:
    about = f"Management's expectation of yearly market-rent growth over inflation, for {of}."
    return field(f"{title} real growth", Kind.PERCENT, about, _RENTS, default=0.0)


def _behaving(kind: str) -> Any:
    about = f"The sectors that behave as {kind.lower()}. With none ticked, their names decide."
    return field(f"{kind} sectors", Kind.PICKS, about, _SECTORS, default=())


class Coefficients(Settings):
    premiums: Premiums = field(
        "Risk premiums",
        Kind.CHOICE,
        "Own yields: each sector's discount rate starts at its net market rent over its value. "
        "Stated: it starts at the real long rate plus the premium below.",
        _VALUES,
        default=Premiums.OWN_YIELDS,
    )
    residential_premium: Premium = _premium("Residential", 0.015)
    retail_premium: Premium = _premium("Retail", 0.02)
    office_premium: Premium = _premium("Office", 0.0225)
    other_premium: Premium = _premium("Other", 0.0225)
    smoothing: Chance = field(
        "Rate smoothing λ",
        Kind.NUMBER,
        "How much of a year's real long rate enters the discount rate: 1 is all of it.",
        _VALUES,
        default=0.1,
    )
    discount_floor: Annotated[float, Field(ge=0.001, le=0.2)] = field(
        "Discount rate floor",
        Kind.PERCENT,
        "The discount rate never falls below this, or below its start if that is lower.",
        _VALUES,
        default=0.02,
    )
    market_uplift: Annotated[float, Field(ge=-0.5, le=0.5)] = field(
        "Market value uplift",
        Kind.PERCENT,
        "How far market value lies above investment value, except for homes.",
        _VALUES,
        default=0.05,
    )
    constant_q: bool = field(
        "Constant q",
        Kind.FLAG,
        "Yes: value keeps its ratio to market rent for ever, as in the paper. No: the part of it "
        "that is over- or under-rent runs off as the leases revert.",
        _VALUES,
        default=False,
    )
    retail_growth: RealGrowth = _growth("Retail", "today's shops")
    office_growth: RealGrowth = _growth("Office", "today's offices, which age")
    other_growth: RealGrowth = _growth("Other", "today's other commercial property")
    new_growth: RealGrowth = _growth("New buildings'", "new commercial investment")
    supply_response: Annotated[float, Field(ge=0, le=5)] = field(
        "Supply response",
        Kind.NUMBER,
        "Points of office or retail rent growth lost per point of supply growth above its mean.",
        _RENTS,
        default=0.164,
    )
    supply_lag: Annotated[int, Field(ge=0, le=10)] = field(
        "Supply lag",
        Kind.INTEGER,
        "How long rents take to respond.",
        _RENTS,
        unit=Unit.YEARS,
        default=2,
    )
    wage_share: Chance = field(
        "Wages in costs",
        Kind.PERCENT,
        "The part of operating costs that follows wages. The rest follows prices.",
        _RENTS,
        default=0.5,
    )
    contract_years: Term = field(
        "Contracts",
        Kind.INTEGER,
        "The term of new rental contracts, unless a strategy sets one.",
        _LETTING,
        unit=Unit.YEARS,
        default=5,
    )
    own_letting: bool = field(
        "Own assumptions",
        Kind.FLAG,
        "Yes: the voids, rent-free periods, renewals, letting costs and sale costs entered in the "
        "portfolio apply. No: every unit has the void below, and none of the rest.",
        _LETTING,
        default=True,
    )
    void_months: Void = field(
        "Void",
        Kind.NUMBER,
        "After a contract ends, at mean GDP growth, where the portfolio states no void.",
        _LETTING,
        unit=Unit.MONTHS,
        default=6.0,
    )
    void_response: Annotated[float, Field(ge=0, le=12)] = field(
        "Void response",
        Kind.NUMBER,
        "Months by which a void shortens per point of GDP growth above its mean.",
        _LETTING,
        default=1.5,
    )
    shortest_void: Void = field("Shortest void", Kind.NUMBER, "In months.", _LETTING, default=0.0)
    longest_void: Void = field("Longest void", Kind.NUMBER, "In months.", _LETTING, default=12.0)
    sale_years: Term = field(
        "Sales over",
        Kind.INTEGER,
        "What is for sale and has no sale year is sold evenly over this time.",
        _LETTING,
        unit=Unit.YEARS,
        default=10,
    )
    loan_years: Term = field(
        "Loans",
        Kind.INTEGER,
        "The term of new loans, unless a strategy sets one.",
        _FUNDING,
        unit=Unit.YEARS,
        default=5,
    )
    loan_spread: Premium = field(
        "Loan spread",
        Kind.PERCENT,
        "What new loans pay over the long rate.",
        _FUNDING,
        default=0.015,
    )
    max_ltv: Annotated[float, Field(gt=0, le=2)] | None = field(
        "Company maximum LTV",
        Kind.PERCENT,
        "A covenant on all debt in every year, as new lenders may ask. Blank for none.",
        _FUNDING,
        default=None,
    )
    min_interest_cover: Annotated[float, Field(gt=0, le=20)] | None = field(
        "Company interest cover",
        Kind.NUMBER,
        "A covenant on all interest in every year, as new lenders may ask. Blank for none.",
        _FUNDING,
        default=None,
    )
    own_series: bool = field(
        "Use own series",
        Kind.FLAG,
        "Whether a sector or country takes its own inflation, rent growth and capital growth from "
        "the scenarios, where they have them.",
        _SECTORS,
        default=True,
    )
    residential_sectors: tuple[str, ...] = _behaving("Residential")
    retail_sectors: tuple[str, ...] = _behaving("Retail")
    office_sectors: tuple[str, ...] = _behaving("Office")

    def rules(self) -> Rules:
        if self.shortest_void > self.longest_void:
            raise InputError(
                "The shortest void is above the longest. Correct either under Projection, "
                "More settings."
            )
        return Rules(
            smoothing=self.smoothing,
            lowest_discount_rate=self.discount_floor,
            supply_response=self.supply_response,
            supply_lag=self.supply_lag,
            void_response=self.void_response,
            shortest_void=self.shortest_void,
            longest_void=self.longest_void,
            wage_share=self.wage_share,
            sale_years=self.sale_years,
            loan_spread=self.loan_spread,
        )

    def alone(self) -> "Coefficients":
        """Without the settings that a tab adds to them."""
        return Coefficients.build({name: getattr(self, name) for name in Coefficients.model_fields})


def saved_coefficients(portfolio: Portfolio) -> Coefficients:
    """A saved value that no longer applies gives way to its default, as it does in the tab."""
    sectors = set(sector_names(portfolio))
    saved = {
        name: value
        for name, value in portfolio.settings.get(KEY, {}).items()
        if not isinstance(value, list) or sectors.issuperset(map(str, value))
    }
    return restored(Coefficients, saved)[0]


def sector_names(portfolio: Portfolio) -> list[str]:
    """Those held, then those only planned."""
    held = sorted({each.sector_name for each in portfolio.properties})
    planned = (each.sector for each in portfolio.investment_plans if each.sector)
    return list(dict.fromkeys((*held, *planned)))


class Behaviour(StrEnum):
    RESIDENTIAL = "residential"
    RETAIL = "retail"
    OFFICE = "office"
    OTHER = "other"


_WORDS = {
    Behaviour.RESIDENTIAL: r"\b(residential|housing|dwellings?|apartments?|flats|multi.?family)\b"
    r"|^(homes|houses)$",
    Behaviour.RETAIL: r"\b(retail|shops?|shopping)\b",
    Behaviour.OFFICE: r"\boffices?\b",
}
PAPER_SECTORS = tuple(_WORDS)


def behaviour(sector: str, coefficients: Coefficients) -> Behaviour:
    name = same_name(sector)
    ticked = {kind: getattr(coefficients, f"{kind}_sectors") for kind in _WORDS}
    chosen = (kind for kind in _WORDS if name in map(same_name, ticked[kind]))
    named = (kind for kind in _WORDS if not ticked[kind] and re.search(_WORDS[kind], name))
    return next(chosen, None) or next(named, Behaviour.OTHER)


def sectors_that(kind: Behaviour, portfolio: Portfolio, coefficients: Coefficients) -> list[str]:
    return [name for name in sector_names(portfolio) if behaviour(name, coefficients) is kind]


@dataclass(frozen=True, slots=True)
class Place:
    """A sector, in a country if that has series of its own. New buildings do not age."""

    sector: str
    country: str = ""
    new: bool = False

    @property
    def label(self) -> str:
        return f"{self.sector} in {self.country}" if self.country else self.sector


class Spellings:
    """Names that differ only in case or spacing are one, spelt as it first came."""

    def __init__(self, *names: str) -> None:
        self._known: dict[str, str] = {}
        for name in dict.fromkeys(names):
            self._known.setdefault(same_name(name), name)

    def __contains__(self, name: str) -> bool:
        return same_name(name) in self._known

    def __getitem__(self, name: str) -> str:
        return self._known.get(same_name(name), name)

    @property
    def names(self) -> list[str]:
        return list(self._known.values())
