"""The tables and the chart of the Immunisation tab."""

from typing import Any

import numpy as np

from propdesk.analytics.arrays import floats
from propdesk.analytics.risk import BASIS_POINT
from propdesk.portfolio import Portfolio
from propdesk.portfolio.fields import Kind
from propdesk.studies import columns
from propdesk.studies.balance_sheet import CLASSES, BalanceSheet
from propdesk.studies.results import Axis, Chart, Column, Line, LineChart, Table
from propdesk.studies.study import Context
from propdesk.studies.tables import by_columns
from propdesk.studies.valuation import Exposure, value_portfolio


def redington(context: Context, sheet: BalanceSheet, tolerance: float) -> Table:
    assets, owed = (
        each.leading(context.valuation.lead) for each in (sheet.all_assets, sheet.liabilities)
    )
    pairs = {
        "Cover": (assets.value, owed.value, assets.value >= owed.value * (1 - 1e-12)),
        "Money duration": (
            assets.money_duration,
            owed.money_duration,
            abs(assets.money_duration - owed.money_duration)
            <= tolerance * abs(owed.money_duration),
        ),
        "Money convexity": (
            assets.money_convexity,
            owed.money_convexity,
            assets.money_convexity >= owed.money_convexity * (1 - 1e-6),
        ),
    }
    heads = (
        Column("test", "Test"),
        Column("assets", "Assets", Kind.MONEY),
        Column("liabilities", "Liabilities", Kind.MONEY),
        Column("result", "Result"),
    )
    rows = [
        (name, float(a), float(b), "Passes" if ok else "Fails")
        for name, (a, b, ok) in pairs.items()
    ]
    return Table("redington", "Redington's three tests", heads, rows)


def sides(context: Context, sheet: BalanceSheet) -> Table:
    lead = context.valuation.lead
    lines = Exposure(
        np.vstack([sheet.assets.money, sheet.all_assets.money, sheet.liabilities.money])
    )
    risk, (duration, convexity, dv01) = lines.leading(lead), columns.leading(lead)
    data: dict[Column, Any] = {
        Column("line", ""): [*CLASSES, "All assets", "Liabilities"],
        Column("value", "Value", Kind.MONEY): risk.value,
        duration: risk.duration,
        convexity: risk.convexity,
        dv01: risk.dv01,
        columns.trailing(lead): lines.trailing(lead).duration,
    }
    return by_columns("balance_sheet", "Assets and liabilities", data)


def surplus_chart(context: Context, sheet: BalanceSheet, hedged: Portfolio | None) -> Chart:
    points = floats(np.arange(-200, 201, 10))
    sheets = {"Today": sheet}
    if hedged:
        sheets["With the swap"] = BalanceSheet(
            value_portfolio(hedged, context.valuation), sheet.rate
        )
    curves = {name: each.curves(points * BASIS_POINT) for name, each in sheets.items()}
    return LineChart(
        "Surplus against the shift in rates",
        Axis("Shift in rates (basis points)", Kind.BASIS_POINTS),
        Axis(context.in_currency("Surplus"), Kind.MONEY),
        [
            Line(name, points, assets.sum(axis=0) - owed, "solid" if name == "Today" else "dashed")
            for name, (assets, owed) in curves.items()
        ],
    )
