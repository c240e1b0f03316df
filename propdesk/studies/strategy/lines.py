"""The lines of the statements, by the names that they have in `Statements`."""

import numpy as np

from propdesk.analytics.arrays import FloatArray
from propdesk.analytics.strategy.statements import Statements
from propdesk.portfolio.fields import Kind
from propdesk.studies.results import Column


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


def line_of(statements: Statements, key: str) -> FloatArray:
    """Years × scenarios. A flow has no year 0, so it starts a year later than a balance."""
    return np.asarray(getattr(statements, key)[key not in BALANCES :])
