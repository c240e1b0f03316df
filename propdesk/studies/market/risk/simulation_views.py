"""The tables and charts of a simulated change in value."""

from typing import Literal

import numpy as np

from propdesk.analytics.arrays import FloatArray, ratio
from propdesk.analytics.inference import correlation
from propdesk.analytics.risk import BASIS_POINT
from propdesk.analytics.yield_draws import TailRisk, tail_risk
from propdesk.portfolio.fields import Kind
from propdesk.portfolio.formats import counted
from propdesk.studies import columns
from propdesk.studies.market.risk.outcomes import Outcomes
from propdesk.studies.market.risk.settings import RiskSettings
from propdesk.studies.market.risk.yield_moves import YieldMoves
from propdesk.studies.results import (
    Axis,
    BarChart,
    Bars,
    Cell,
    Column,
    Line,
    LineChart,
    Region,
    Table,
)
from propdesk.studies.study import Context
from propdesk.studies.tables import by_columns
from propdesk.studies.valuation import Holding

_MOST_BARS, _BINS = 10, 50
_STYLES: tuple[Literal["columns", "dashed", "dotted"], ...] = ("columns", "dashed", "dotted")
VALUE_AT_RISK = Column(
    "value_at_risk", "Value at risk", Kind.MONEY, "The loss that only the worst outcomes exceed."
)
SHORTFALL = Column(
    "expected_shortfall", "Expected shortfall", Kind.MONEY, "The mean loss in those worst outcomes."
)
_MEAN, _SD = (
    Column("mean", "Mean change", Kind.MONEY),
    Column("sd", "Sd", Kind.MONEY, "The standard deviation of the change."),
)


def distribution_table(changes: dict[str, tuple[float, FloatArray]], confidence: float) -> Table:
    rows: list[list[Cell]] = []
    for name, (today, own) in changes.items():
        tail = tail_risk(own, confidence)
        losses = [tail.value_at_risk, tail.expected_shortfall]
        shares = ratio(losses, today).tolist()
        spread = [float(own.mean()), float(own.std(ddof=1))]
        rows.append([name, today, *spread, losses[0], shares[0], losses[1], shares[1]])
    heads = (
        Column("of", "Of"),
        Column("today", "Today", Kind.MONEY),
        _MEAN,
        _SD,
        VALUE_AT_RISK,
        Column("value_at_risk_share", "As a share", Kind.PERCENT),
        SHORTFALL,
        Column("expected_shortfall_share", "As a share", Kind.PERCENT),
    )
    return Table("distribution", "The change in value over the horizon", heads, rows)


def _estimates(found: Outcomes) -> dict[str, FloatArray]:
    return {
        "Full revaluation": found.full,
        "Duration alone": found.by_duration,
        "With convexity": found.with_convexity,
    }


def shortcut_table(found: Outcomes, confidence: float) -> Table:
    exact, rows = tail_risk(found.full, confidence), []
    for name, own in _estimates(found).items():
        tail, missed = tail_risk(own, confidence), np.abs(own - found.full)
        off = float(ratio(tail.value_at_risk - exact.value_at_risk, abs(exact.value_at_risk)))
        errors: list[Cell] = [off, float(missed.mean()), float(missed.max())]
        row: list[Cell] = [name, tail.value_at_risk, tail.expected_shortfall]
        rows.append(row + ([""] * 3 if own is found.full else errors))
    heads = (
        Column("method", "Method"),
        VALUE_AT_RISK,
        SHORTFALL,
        Column("error", "Error in value at risk", Kind.PERCENT, "Above zero overstates the loss."),
        Column("mean_error", "Mean error", Kind.MONEY, "The mean size of a draw's error."),
        Column("largest_error", "Largest error", Kind.MONEY),
    )
    return Table("shortcuts", "The error of the duration and convexity shortcuts", heads, rows)


def contribution_table(
    context: Context, holding: Holding, found: Outcomes, tail: TailRisk
) -> Table:
    book, held = context.valuation.properties, np.flatnonzero(holding.properties)
    losses, values = -found.mean_by_property(tail.worst), book.exposure.value[held]
    about = "Its mean loss in the worst outcomes. These add up to the expected shortfall."
    loss = Column("contribution", "Contribution", Kind.MONEY, about)
    share = Column("share", "Share of shortfall", Kind.PERCENT, "Its contribution over the whole.")
    weight = Column("weight", "Share of value", Kind.PERCENT)
    return by_columns(
        "contributions",
        "Each property's part in the expected shortfall",
        {
            columns.PROPERTY: [book.properties[row].name for row in held.tolist()],
            Column("follows", "Follows"): [
                found.moves.names[each] for each in found.moves.driver.tolist()
            ],
            columns.VALUE: values,
            weight: values / values.sum(),
            share: ratio(losses, losses.sum()),
            loss: losses,
        },
        {columns.PROPERTY: "Total", columns.VALUE: values.sum(), loss: losses.sum()},
    )


def contribution_chart(context: Context, table: Table) -> BarChart:
    losses = [(float(row[-1]), str(row[0])) for row in table.rows if isinstance(row[-1], float)]
    largest = sorted(losses, reverse=True)[:_MOST_BARS]
    return BarChart(
        "Largest parts of the expected shortfall",
        "",
        [name for _, name in largest],
        Axis(context.in_currency("Mean loss in the worst outcomes"), Kind.MONEY),
        [Bars("Contribution", [loss for loss, _ in largest])],
        horizontal=True,
    )


def move_table(moves: YieldMoves) -> Table:
    used = np.unique(moves.driver).tolist()
    # Each property with a view of its own is a driver, and a column each would not fit.
    related = used[:6] if len(used) > 1 else []
    heads = [
        Column("name", "Sector or property"),
        Column("sd", "Sd (basis points)", Kind.FIGURE, "Of the change over the horizon."),
        *(
            Column(f"with {moves.names[at]}", f"With {moves.names[at]}", Kind.FIGURE)
            for at in related
        ),
    ]
    rows = [
        [
            moves.names[at],
            float(moves.draws[:, at].std(ddof=1) / BASIS_POINT),
            *(correlation(moves.draws[:, at], moves.draws[:, other]) for other in related),
        ]
        for at in used
    ]
    return Table("yield_changes", "The drawn yield changes and their correlations", heads, rows)


def histogram(
    context: Context, found: Outcomes, tail: TailRisk, settings: RiskSettings
) -> LineChart:
    # A few wild draws would squeeze all the rest into one bar.
    low, high = np.quantile(found.full, [0.0005, 0.9995])
    edges = np.linspace(min(low, high - 1), high, _BINS + 1)
    lines = [
        Line(name, (edges[1:] + edges[:-1]) / 2, np.histogram(own, edges)[0] / len(own), style)
        for (name, own), style in zip(_estimates(found).items(), _STYLES, strict=True)
    ]
    worst = context.formats.plain((1 - settings.confidence) * 100, 1)
    return LineChart(
        f"Change in value over {counted(settings.horizon, 'month')}",
        Axis(context.in_currency("Change in value"), Kind.MONEY),
        Axis("Share of draws", Kind.PERCENT),
        lines,
        regions=[Region(f"Worst {worst}%", right=-tail.value_at_risk, colour=4)],
    )
