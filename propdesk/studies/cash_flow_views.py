"""A projection as tables and charts."""

from collections.abc import Sequence
from enum import StrEnum

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats, ratio
from propdesk.portfolio import Method, Property
from propdesk.portfolio.fields import Kind
from propdesk.studies import columns
from propdesk.studies.projection import DebtFlows, Projection
from propdesk.studies.results import (
    Axis,
    BarChart,
    Bars,
    Cell,
    Chart,
    Column,
    Line,
    LineChart,
    Table,
)
from propdesk.studies.study import Context
from propdesk.studies.tables import by_columns
from propdesk.studies.valuation.properties import value_properties


class Period(StrEnum):
    YEAR = "year"
    MONTH = "month"


def _money(key: str, title: str, about: str = "") -> Column:
    return Column(key, title, Kind.MONEY, about)


_ENDING = Column("ending", "Ending", Kind.DATE)
_NOI = _money("noi", "Net operating income", "Income less costs and ground rent.")
_BEFORE = _money("before_debt", "Before debt", "After letting costs and capital spending.")
_AFTER = _money("after_debt", "After debt")
_SERVICE = _money("debt_service", "Debt service", "Interest and principal, with what falls due.")


def _lines(
    projection: Projection, debt: DebtFlows, period: Period
) -> tuple[np.ndarray, dict[Column, FloatArray], dict[Column, FloatArray]]:
    """Period ends, the lines down to net operating income, and those below it."""
    flows, months = projection.flows, len(projection.dates) - 1
    starts = np.arange(0, months, 12 if period is Period.YEAR else 1)
    service = debt.interest + debt.principal
    income = {
        _money("rent", "Rent"): flows.rent,
        _money("other_income", "Other income"): flows.other_income,
        _money("recoveries", "Costs recovered"): flows.recoveries,
        _money("costs", "Costs", "Operating and recoverable costs."): flows.costs,
        _money("ground_rent", "Ground rent"): flows.ground_rent,
        _NOI: flows.noi,
    }
    cash = {
        _NOI: flows.noi,
        _money(
            "letting_costs", "Letting costs", "Fees and tenant improvements."
        ): flows.letting_costs,
        _money("capital_spending", "Capital spending"): flows.capital_spending,
        _BEFORE: flows.net,
        _money("interest", "Interest"): debt.interest,
        _money("principal", "Principal"): debt.principal,
        _SERVICE: service,
        _AFTER: flows.net - service,
    }
    above, below = (
        {c: np.add.reduceat(v, starts) for c, v in part.items()} for part in (income, cash)
    )
    return projection.dates[np.append(starts[1:], months)], above, below


def records(projection: Projection, debt: DebtFlows, period: Period) -> list[dict[str, object]]:
    ends, income, cash = _lines(projection, debt, period)
    lists = {c.key: values.tolist() for c, values in {_ENDING: ends, **income, **cash}.items()}
    rows = zip(*lists.values(), strict=True)
    return [
        {period.value: n, **dict(zip(lists, row, strict=True))} for n, row in enumerate(rows, 1)
    ]


def tables(projection: Projection, debt: DebtFlows, period: Period) -> list[Table]:
    """Lines that are zero throughout are left out."""
    ends, income, cash = _lines(projection, debt, period)
    del cash[_SERVICE]
    if not debt.opening:
        del cash[_AFTER]
    made = []
    for key, title, lines in (("income", "Income", income), ("cash", "Cash flow", cash)):
        shown = {c: values for c, values in lines.items() if values.any() or c is _NOI}
        total: dict[Column, Cell] = {
            _ENDING: "Total",
            **{c: float(values.sum()) for c, values in shown.items()},
        }
        made.append(by_columns(key, f"{title} by {period}", {_ENDING: ends, **shown}, total))
    return made


def returns_table(price: float, projection: Projection, debt: DebtFlows) -> Table:
    income = float(projection.flows.net.sum())
    before = floats([-price, income, projection.sale])
    service = float((debt.interest + debt.principal).sum())
    of_debt = floats([debt.opening, -service, -debt.closing])
    data = {_BEFORE: before, _money("debt", "Debt"): of_debt, _AFTER: before + of_debt}
    stage = Column("stage", "")
    return by_columns(
        "returns",
        "From purchase to sale",
        {stage: ["Today", "While held", "At the sale"], **data},
        {stage: "Gain", **{column: float(values.sum()) for column, values in data.items()}},
    )


def flow_chart(context: Context, projection: Projection, debt: DebtFlows, period: Period) -> Chart:
    ends, _, cash = _lines(projection, debt, period)
    shown = [_NOI, _BEFORE, _AFTER] if debt.opening else [_NOI, _BEFORE]
    title = f"Cash flow by {period}, without purchase and sale"
    axis = Axis(context.in_currency(f"A {period}"), Kind.MONEY)
    if period is Period.MONTH:
        days = floats(ends.astype(np.int64))
        return LineChart(
            title,
            Axis("Month ending", Kind.DATE),
            axis,
            [Line(c.title, days, cash[c]) for c in shown],
        )
    years = [str(year) for year in ends.astype("datetime64[Y]")]
    return BarChart(
        title, "Year ending in", years, axis, [Bars(c.title, cash[c].tolist()) for c in shown]
    )


def flow_through_chart(context: Context, properties: Sequence[Property]) -> list[LineChart]:
    """Nothing if no property is valued by a method with growth in it."""
    if not any(each.method in (Method.DCF, Method.GROWTH) for each in properties):
        return []
    today, assumed = context.portfolio.valuation_date, context.portfolio.assumptions
    ends = []
    for flow_through in (0.0, 1.0):
        context.checkpoint()
        changed = [each.replace(flow_through=flow_through) for each in properties]
        ends.append(
            value_properties(changed, today, assumed).exposure.weighted_total(np.ones(len(changed)))
        )
    # A first derivative is linear in the flow-through, so two valuations give the whole line.
    steps = np.linspace(0, 1, 21)
    money = np.interp(steps, [0, 1], [float(each.effective.money_duration) for each in ends])
    return [
        LineChart(
            "Effective duration against flow-through",
            Axis("Flow-through to market rents", Kind.FIGURE),
            Axis(columns.DURATION.title, Kind.FIGURE),
            [
                Line("Effective", steps, ratio(money, ends[0].value)),
                Line("Plain", steps, np.full(len(steps), ends[0].plain.duration), "dashed"),
            ],
        )
    ]
