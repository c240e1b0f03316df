"""The lines of the statements under one strategy, for the company or a sector."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from propdesk.analytics.arrays import FloatArray
from propdesk.analytics.strategy.engine import Paths
from propdesk.analytics.strategy.measures import known_mean
from propdesk.analytics.strategy.statements import Statements
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind
from propdesk.portfolio import Portfolio, Series
from propdesk.portfolio.economy import DerivedSeries
from propdesk.portfolio.fields import field
from propdesk.portfolio.strategies import Strategy
from propdesk.studies.results import Column
from propdesk.studies.shared.company.coefficients import Spellings, sector_names
from propdesk.studies.shared.company.policies import StrategyError, strategies_of
from propdesk.studies.shared.company.projection_model import Model, Setup
from propdesk.studies.shared.economy.model_series import SUPPLY_ROLES, members, post
from propdesk.studies.study import Context, Option
from propdesk.text.kinds import Kind

RETURNS = ("total_return", "direct_return", "indirect_return", "return_on_equity")
BALANCES = ("kept", "for_sale", "value", "debt", "equity", "ltv", "market_value")
SPENDING = (
    "costs",
    "letting_costs",
    "interest",
    "penalties",
    "sale_costs",
    "capital_spending",
    "purchases",
    "repaid",
)

ScenarioNumber = Annotated[int, Field(ge=1)]


def _money(key: str, title: str, about: str = "") -> Column:
    return Column(key, title, Kind.MONEY, about)


LINES = {
    each.key: each
    for each in (
        Column("total_return", "Total return", Kind.PERCENT, "Direct and indirect return."),
        Column("direct_return", "Direct return", Kind.PERCENT, "Net rent over opening value."),
        Column(
            "indirect_return", "Indirect return", Kind.PERCENT, "Revaluation over opening value."
        ),
        Column("return_on_equity", "Return on equity", Kind.PERCENT, "Profit over opening equity."),
        _money("rent", "Rent", "After voids, rent-free periods and vacancy."),
        _money("other_income", "Other income"),
        _money("costs", "Costs", "Operating costs, ground rent and the costs of empty units."),
        _money("letting_costs", "Letting costs", "Fees and fitting out for new tenants."),
        _money("net_rent", "Net rent"),
        _money("interest", "Interest", "Swaps included."),
        _money("penalties", "Penalties", "For repaying loans early."),
        _money("revaluation", "Revaluation", "The change in value that was not paid for."),
        _money("sale_costs", "Sale costs"),
        _money("profit", "Profit"),
        _money("kept", "Kept", "Property that is kept, at investment value."),
        _money("for_sale", "For sale", "Property that is for sale, at market value."),
        _money("value", "Property value"),
        _money("debt", "Debt", "What is owed."),
        _money("equity", "Equity", "Last year's, plus profit, less what was paid out."),
        Column("ltv", "LTV", Kind.PERCENT, "Debt over property value."),
        _money(
            "market_value",
            "If all were sold",
            "All property at market value, with its uplift, for comparison.",
        ),
        _money("capital_spending", "Capital spending"),
        _money("purchases", "Purchases", "New investment."),
        _money("sales", "Sales"),
        _money("borrowed", "Borrowed", "New loans, refinancing included."),
        _money("repaid", "Repaid"),
        _money("payout", "Paid out", "Net cash to the owners. If negative, they put it in."),
    )
}


def line_of(statements: Statements, key: str) -> FloatArray:
    """Years × scenarios. A flow has no year 0, so it starts a year later than a balance."""
    return np.asarray(getattr(statements, key)[key not in BALANCES :])


def strategy_field() -> Any:
    return field("Strategy", Kind.PICK, "The strategy that the company follows.", default="")


def sector_field() -> Any:
    return field("Of", Kind.PICK, "The whole company, or one sector.", default="")


def view_options(portfolio: Portfolio, setting: str) -> Sequence[Option]:
    strategies = strategies_of(portfolio)
    if setting == "strategy":
        return [Option(each.id if at else "", each.name) for at, each in enumerate(strategies)]
    if setting != "sector":
        return [Option(name, name) for name in sector_names(portfolio)]
    bought = (name for each in strategies for name in each.sectors)
    names = Spellings(*sector_names(portfolio), *bought).names
    return [Option("", "The company"), *(Option(name, name, "Sector") for name in names)]


def series_names(portfolio: Portfolio) -> list[str]:
    """Those that the scenarios will have, without drawing them."""
    if imported := portfolio.economy.set_in_use:
        return [each.name for each in imported.series]
    series: list[Series | DerivedSeries] = [*members(portfolio), *portfolio.derived_series]
    taken = {post(each.role, each.sector, each.country) for each in series}
    supply = (role.capitalize() for role in SUPPLY_ROLES if post(role) not in taken)
    return list(dict.fromkeys((*(each.name for each in series), *supply)))


@dataclass(frozen=True)
class View:
    model: Model
    strategy: Strategy
    sector: str | None
    setup: Setup
    paths: Paths

    @property
    def subject(self) -> str:
        return "the company" if self.sector is None else f"the {self.sector} sector"

    @cached_property
    def mean_returns(self) -> FloatArray:
        """Each scenario's mean total return."""
        return known_mean(self.paths.statements.total_return[1:], axis=0)

    @property
    def worst(self) -> int:
        return int(np.argmin(np.nan_to_num(self.mean_returns, nan=np.inf)))

    def name(self, scenario: int, noun: str = "Scenario") -> str:
        labels = self.model.scenarios.labels
        return f"{noun} {scenario + 1}" + (f" ({labels[scenario]})" if labels else "")

    def chosen(self, number: int | None) -> tuple[int | None, list[Note]]:
        """The place of a scenario given by number, or a note that there is none."""
        count = self.model.scenarios.count
        if number is not None and number > count:
            return None, [
                Note(
                    NoteKind.UNUSED,
                    f"There is no scenario {number}. Choose one from 1 to {count}.",
                    remedy=Remedy("settings", "scenario"),
                )
            ]
        return None if number is None else number - 1, []


def view_of(context: Context, model: Model, strategy_id: str, sector: str) -> View:
    strategies = strategies_of(context.portfolio)
    strategy = next((each for each in strategies if each.id == strategy_id), strategies[0])
    setup, name = model.setup([strategy]), model.holdings.sectors[sector] if sector else None
    if name is not None and name not in setup.sectors:
        raise StrategyError(
            f'Under "{strategy.name}" the company has no valued property in {name}. '
            "Choose another sector or strategy."
        )
    return View(model, strategy, name, setup, model.paths(context, strategy, name))
