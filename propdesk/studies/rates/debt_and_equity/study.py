"""Each loan's schedule and risk, and how leverage turns property duration into equity duration."""

from datetime import timedelta
from typing import Any

import numpy as np

from propdesk.analytics.arrays import floats, ratio
from propdesk.analytics.rate_risk import levered_duration
from propdesk.portfolio import Portfolio
from propdesk.portfolio.fields import field
from propdesk.studies.rates.debt_and_equity import covenant_exhibits
from propdesk.studies.results import (
    Axis,
    BarChart,
    Bars,
    Chart,
    Column,
    Figure,
    Line,
    LineChart,
    StudyResult,
    Table,
)
from propdesk.studies.shared import columns, narrative, subjects, totals, working
from propdesk.studies.shared.loan_working import loan_steps
from propdesk.studies.shared.papers import HANDFORTH
from propdesk.studies.shared.subjects import Subject
from propdesk.studies.shared.tables import by_columns, by_rows, loans_table
from propdesk.studies.study import Context, Group, Option, Settings, Study
from propdesk.text.kinds import Kind
from propdesk.valuation import Position, Valuation
from propdesk.valuation.covenants import covenant_tests

_INTEREST = Column("interest", "Interest", Kind.CENTS)
_PRINCIPAL = Column("principal", "Principal", Kind.CENTS)
_PAYMENT = Column("payment", "Payment", Kind.CENTS)
_BALANCE = Column("balance", "Balance after", Kind.CENTS)
_MOST_YEARS = 100
_MOST_BARS = 10


class DebtSettings(Settings):
    loan: str = field(
        "Schedule of",
        Kind.PICK,
        "One loan by payment, or all loans by year.",
        default=subjects.WHOLE,
    )


def options(portfolio: Portfolio, setting: str) -> list[Option]:
    return [Option(subjects.WHOLE, "All loans"), *subjects.loan_options(portfolio)]


def compute(context: Context, settings: DebtSettings) -> StudyResult:
    valuation = context.valuation
    if not context.portfolio.loans:
        finding = "There are no loans, so equity has the same value and risk as the properties."
        return narrative.lacks_properties(context) or StudyResult(finding, needs="loans")
    subject, position = subjects.resolve(valuation, settings.loan), valuation.position()
    service, schedule = _schedule(context, subject)
    loans, valued = valuation.loans, valuation.properties.valued.any()
    rate = Column(
        "mean_rate", "Mean rate", Kind.PERCENT, "Interest, net of swaps, over the balances."
    )
    charts: list[Chart] = [service, _balance_chart(context, subject)]
    tested = list(covenant_tests(valuation, context.checkpoint))
    tables = [loans_table(valuation), *covenant_exhibits.tables(tested), schedule]
    if valued:
        charts = [_leverage_chart(valuation), _duration_chart(valuation), *charts]
        tables += [_sector_table(valuation), _property_table(valuation)]
    return StudyResult(
        _finding(context, position) + covenant_exhibits.finding(context, tested),
        narrative.caveat(valuation),
        figures=[
            Figure(columns.DEBT, float(position.debt.value)),
            Figure(columns.EQUITY, float(position.equity.value)),
            *totals.face_figures(valuation),
            Figure(rate, float(ratio(loans.yearly_interest.sum(), loans.face.sum()))),
        ],
        charts=[*charts, *covenant_exhibits.charts(tested)],
        tables=tables,
        working=[
            *(loan_steps(context, subject.row) if subject.kind == "loan" else []),
            *covenant_exhibits.steps(tested),
            *working.equity_steps(context, position),
            *working.conventions(context),
        ],
        notes=[*narrative.fault_notes(valuation), *narrative.debt_notes(valuation)],
    )


def _finding(context: Context, position: Position) -> str:
    lead, formats = context.valuation.lead, context.formats
    assets, equity = position.assets.leading(lead), position.equity.leading(lead)
    name = columns.leading(lead)[0].title.lower()
    gearing = float(ratio(position.debt.value, assets.value))
    if equity.value <= 0:
        return (
            f"The debt is worth more than the properties, so equity {name} is undefined; the "
            f"equity's DV01 is {context.money(float(equity.dv01))}."
        )
    return (
        f"Debt worth {formats.percent(gearing, 1)} of the properties turns their {name} "
        f"of {formats.number(float(assets.duration), 1)} into an equity {name} of "
        f"{formats.number(float(equity.duration), 1)}."
    )


def _equity_row(valuation: Valuation, position: Position) -> dict[Column, Any]:
    lead = valuation.lead
    assets, equity = position.assets.leading(lead), position.equity.leading(lead)
    duration, convexity, dv01 = columns.leading(lead)

    def of(side: str, column: Column) -> Column:
        title = (
            column.title if column is columns.DV01 else column.title[0].lower() + column.title[1:]
        )
        return Column(f"{side.lower()}_{column.key}", f"{side} {title}", column.kind, column.about)

    return {
        columns.VALUE: assets.value,
        columns.DEBT: position.debt.value,
        columns.EQUITY: equity.value,
        columns.NAV: position.net_asset_value,
        columns.LTV: position.ltv,
        of("Property", duration): assets.duration,
        of("Equity", duration): equity.duration,
        of("Equity", convexity): equity.convexity,
        of("Equity", dv01): equity.dv01,
    }


def _sector_table(valuation: Valuation) -> Table:
    parts = {name: valuation.part(chosen) for name, chosen in valuation.sectors().items()}
    named = list(parts.items())
    if valuation.unsecured().any():
        named.append(("Portfolio's own loans", valuation.loans_alone(valuation.unsecured())))
    rows = [
        {columns.SECTOR: name, **_equity_row(valuation, valuation.position(part))}
        for name, part in named
    ]
    total = {columns.SECTOR: "Portfolio", **_equity_row(valuation, valuation.position())}
    return by_rows("sectors", "Equity by sector", rows, total)


def _property_table(valuation: Valuation) -> Table:
    names = [each.name for each in valuation.portfolio.properties]
    data = {columns.PROPERTY: names, **_equity_row(valuation, valuation.by_property())}
    return by_columns("properties", "Equity by property", data)


def _leverage_chart(valuation: Valuation) -> LineChart:
    lead, whole, each = valuation.lead, valuation.position(), valuation.by_property()
    title = columns.leading(lead)[0].title.lower()

    def points(name: str, position: Position, labels: list[str]) -> Line:
        gearing = np.atleast_1d(ratio(position.debt.value, position.assets.value))
        return Line(
            name, gearing, np.atleast_1d(position.equity.leading(lead).duration), "points", labels
        )

    today = points("Today", whole, ["Portfolio"])
    gearing = np.linspace(0, float(np.clip(np.nan_to_num(today.x[0]) + 0.05, 0.75, 0.95)), 76)
    of_debt = np.nan_to_num(whole.debt.plain.duration)
    curve = levered_duration(whole.assets.leading(lead).duration, of_debt, gearing)
    return LineChart(
        f"Equity {title} against leverage",
        Axis("Debt at market value over property value", Kind.PERCENT),
        Axis(f"Equity {title}", Kind.FIGURE),
        [
            Line("Same mix of loans", gearing, curve),
            today,
            points("Properties", each, [p.name for p in valuation.portfolio.properties]),
        ],
    )


def _duration_chart(valuation: Valuation) -> BarChart:
    position, lead = valuation.by_property(), valuation.lead
    assets, equity = position.assets.leading(lead).duration, position.equity.leading(lead).duration
    known = np.flatnonzero(np.isfinite(equity))
    order = known[np.argsort(-equity[known], kind="stable")][:_MOST_BARS]
    title = columns.leading(lead)[0].title
    cut = f", highest {_MOST_BARS} of {len(known)}" if len(known) > _MOST_BARS else ""
    return BarChart(
        f"{title} before and after debt{cut}",
        "",
        [valuation.portfolio.properties[row].name for row in order],
        Axis(title, Kind.FIGURE),
        [Bars("Property", assets[order].tolist()), Bars("Equity", equity[order].tolist())],
        horizontal=True,
    )


def _period_ends(context: Context, subject: Subject, unit: str) -> np.ndarray:
    first = np.datetime64(context.portfolio.valuation_date + timedelta(days=1))
    maturity = context.valuation.loans.terms.maturity[subject.holding.loans != 0].max()
    last = min(max(maturity, first), first + np.timedelta64(_MOST_YEARS * 365, "D"))
    kind = f"datetime64[{unit}]"
    periods = np.arange(first.astype(kind), last.astype(kind) + 1)
    ends = (periods + 1).astype("datetime64[D]") - 1
    ends[-1] = max(ends[-1], maturity)
    return np.asarray(ends)


def _name(subject: Subject) -> str:
    return subject.name if subject.kind == "loan" else "all loans"


def _schedule(context: Context, subject: Subject) -> tuple[BarChart, Table]:
    book, weights = context.valuation.loans, subject.holding.loans
    ends = _period_ends(context, subject, "Y")
    interest, principal = book.service(weights, ends)
    years = [str(year) for year in ends.astype("datetime64[Y]")]
    chart = BarChart(
        f"Interest and principal by year: {_name(subject)}",
        "Year",
        years,
        Axis(context.in_currency("Paid"), Kind.MONEY),
        [Bars("Interest", interest.tolist()), Bars("Principal", principal.tolist())],
        stacked=True,
    )
    when, dates = Column("year", "Year"), np.array(years)
    if subject.kind == "loan":
        when = Column("date", "Date", Kind.DATE)
        dates, interest, principal = book.schedule(weights)
    flows = {_PAYMENT: interest + principal, _INTEREST: interest, _PRINCIPAL: principal}
    table = by_columns(
        "schedule",
        f"Schedule of {_name(subject)}",
        {when: dates, **flows, _BALANCE: weights @ book.face - principal.cumsum()},
        total={when: "Total", **{column: float(each.sum()) for column, each in flows.items()}},
    )
    return chart, table


def _balance_chart(context: Context, subject: Subject) -> LineChart:
    book, weights = context.valuation.loans, subject.holding.loans
    ends = _period_ends(context, subject, "M" if len(weights) <= 1000 else "Y")
    repaid = np.append(0.0, book.service(weights, ends)[1].cumsum())
    days = floats(np.append(np.datetime64(book.today), ends).astype(np.int64))
    return LineChart(
        f"Balance owed: {_name(subject)}",
        Axis("Date", Kind.DATE),
        Axis(context.in_currency("Balance"), Kind.MONEY),
        [Line("Balance", days, weights @ book.face - repaid)],
    )


STUDY = Study(
    key="debt-and-equity",
    title="Debt and equity",
    about="Each loan's schedule and risk, and the equity of each property and sector.",
    group=Group.RATES,
    help="methods.md#debt-and-equity",
    settings=DebtSettings,
    compute=compute,
    options=options,
    papers=(HANDFORTH,),
)
