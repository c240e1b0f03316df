"""The cash flow of a lease, a property, a sector or the portfolio, and the return that it gives."""

from collections.abc import Sequence
from dataclasses import replace
from enum import StrEnum
from itertools import compress
from typing import Annotated

import numpy as np
from pydantic import Field

from propdesk.analytics import internal_rates
from propdesk.analytics.arrays import FloatArray, floats, ratio
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, about
from propdesk.portfolio import Method, Portfolio, Property
from propdesk.portfolio.checks import lease_label
from propdesk.portfolio.fields import field
from propdesk.studies.results import (
    Axis,
    BarChart,
    Bars,
    Cell,
    Chart,
    Column,
    Figure,
    Line,
    LineChart,
    Step,
    StudyResult,
    Table,
)
from propdesk.studies.shared import columns, letting, narrative, subjects, working
from propdesk.studies.shared.papers import HANDFORTH
from propdesk.studies.shared.tables import by_columns
from propdesk.studies.study import Context, Group, Option, Settings, Study
from propdesk.text.kinds import Kind
from propdesk.text.words import counted, listed
from propdesk.valuation.cash_flows import DebtFlows, Projection, project, project_debt
from propdesk.valuation.property_terms import PropertyTerms
from propdesk.valuation.property_values import value_properties
from propdesk.valuation.remarks import UNSTABLE_EXIT
from propdesk.valuation.tenancies import join

_ENDING = Column("ending", "Ending", Kind.DATE)

_IRR = "The yearly return at which the flows are worth the price, on actual days over 365."
_MULTIPLE = "All that comes back over all that is put in."


class Period(StrEnum):
    YEAR = "year"
    MONTH = "month"


def _money(key: str, title: str, about: str = "") -> Column:
    return Column(key, title, Kind.MONEY, about)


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
        _money("turnover_rent", "Turnover rent"): flows.turnover_rent,
        _money(
            "income_loss", "Income loss", "For vacancy and bad debts, beyond the voids."
        ): flows.income_loss,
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
    of_debt = floats([debt.opening, -service, -debt.at_sale])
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


class CashFlowSettings(Settings):
    property: str = field(
        "Subject",
        Kind.PICK,
        "The portfolio, or a sector, property or lease.",
        default=subjects.WHOLE,
    )
    period: Period = field("By", Kind.CHOICE, "Show years or months.", default=Period.YEAR)
    years: Annotated[int, Field(ge=1, le=100)] | None = field(
        "Years",
        Kind.INTEGER,
        "Years until the sale. Blank takes the longest holding period.",
        default=None,
    )


def options(portfolio: Portfolio, setting: str) -> list[Option]:
    leases = [
        Option(f"lease:{at}:{each.id}", f"{each.name}, {lease_label(lease, at)}", "Lease")
        for each in portfolio.properties
        for at, lease in enumerate(each.leases)
    ]
    return [*subjects.property_options(portfolio), *leases]


def _months(context: Context, properties: Sequence[Property], settings: CashFlowSettings) -> int:
    assumed = context.portfolio.assumptions
    longest = max(each.holding_period or assumed.holding_period for each in properties)
    return max(round(12 * (settings.years or longest)), 1)


def compute(context: Context, settings: CashFlowSettings) -> StudyResult:
    if settings.property.startswith("lease:"):
        return _of_lease(context, settings)
    valuation, book = context.valuation, context.valuation.properties
    subject = subjects.resolve(valuation, settings.property)
    held, exit_yields = subject.holding.properties != 0, np.full(len(book.rows), np.nan)
    let = np.flatnonzero(held & np.isfinite(book.figure("income")))
    exit_yields[let] = book.exit_yields(let)
    chosen = exit_yields > 0
    if not chosen.any():
        finding = f"There is no valued income to project for {subject.name}."
        lacking = StudyResult(finding, notes=narrative.fault_notes(valuation), needs="corrections")
        return replace(narrative.lacks_properties(context) or lacking, data=_data(context, []))
    projected = book.terms[np.flatnonzero(chosen)]
    properties = projected.properties
    flows = project(projected, exit_yields[chosen], _months(context, properties, settings))
    own_loans = valuation.unsecured() * (subject.kind == subjects.WHOLE)
    debt = project_debt(valuation, valuation.part(chosen).loans + own_loans, flows.dates)
    price = float(book.figure("gross")[chosen].sum())
    before, after = _cash(flows, debt, price)
    times = floats((flows.dates - flows.dates[0]).astype(np.int64)) / 365
    returns = [_Return(before, times, levered=False)]
    if debt.opening:
        returns.append(_Return(after, times, levered=True))
    terms = letting.measures(letting.lease_sums(valuation)[chosen].sum(axis=0))
    figures = [figure for each in returns for figure in each.figures()]
    figures += [Figure(c, float(terms[c])) for c in (letting.TO_EXPIRY, letting.TO_BREAK)]
    said = [each.words(context) for each in returns]
    span = _span(context, len(times) - 1)
    left_out = [book.properties[row].name for row in np.flatnonzero(held & ~chosen).tolist()]
    years = records(flows, debt, Period.YEAR)
    more = {figure.column.key: figure.value for figure in figures}
    roots = {f"irrs_{each.key}": each.roots.tolist() for each in returns}
    return StudyResult(
        f"Held for {span}, {subject.name} has {listed(said)}.",
        narrative.incomplete(valuation),
        figures=figures,
        charts=[
            flow_chart(context, flows, debt, settings.period),
            *flow_through_chart(context, properties),
        ],
        tables=[
            *tables(flows, debt, settings.period),
            returns_table(price, flows, debt),
        ],
        working=[*_steps(context, flows, debt, price), *working.conventions(context)],
        notes=[
            *narrative.fault_notes(valuation),
            *_notes(context, properties, flows, debt, left_out),
        ],
        data=_data(context, years)
        | more
        | roots
        | {
            "months": records(flows, debt, Period.MONTH),
            "price": price,
            "sale": flows.sale,
        },
    )


def _span(context: Context, months: int) -> str:
    return "1 year" if months == 12 else f"{context.formats.plain(months / 12, 2)} years"


def _data(context: Context, years: list[dict[str, object]]) -> dict[str, object]:
    return {"complete": context.valuation.complete, "years": years}


def _of_lease(context: Context, settings: CashFlowSettings) -> StudyResult:
    _, position, id_ = settings.property.split(":", 2)
    owner = next(each for each in context.portfolio.properties if each.id == id_)
    lease = owner.leases[int(position)]
    name = f"{owner.name}, {lease_label(lease, int(position))}"
    if lease.start and lease.end and lease.end < lease.start:
        finding = f"{name} ends before it starts, so it has no cash flow."
        return StudyResult(finding, needs="corrections", data=_data(context, []))
    shared = (
        "operating_costs",
        "recoverable_costs",
        "other_income",
        "ground_rent",
        "capital_spending",
    )
    alone = owner.replace(
        leases=(lease,), capital_projects=(), income_loss=None, **dict.fromkeys(shared, 0.0)
    )
    book = context.valuation.properties
    # It keeps its place in its unit, so a lease that another follows is not relet.
    row = int(np.searchsorted(book.leases.owner, book.row_of[id_])) + int(position)
    own = join([(book.leases, slice(row, row + 1))], np.ones(1, dtype=np.int64))
    terms = PropertyTerms([alone], replace(own, recoverable=np.zeros(1)), book.assumed, book.today)
    flows = project(terms, np.ones(1), _months(context, [owner], settings))
    months = len(flows.dates) - 1
    debt = DebtFlows(np.zeros(months), np.zeros(months), 0.0)
    return StudyResult(
        f"{name} is expected to pay {context.money(float(flows.flows.rent.sum()))} of rent in "
        f"{_span(context, months)}.",
        charts=[flow_chart(context, flows, debt, settings.period)],
        tables=tables(flows, debt, settings.period),
        working=working.conventions(context, owner),
        notes=[
            Note(
                NoteKind.UNDEFINED,
                "A lease alone has no price, costs or debt, so it has no rate of return.",
            )
        ],
        data=_data(context, records(flows, debt, Period.YEAR))
        | {"months": records(flows, debt, Period.MONTH)},
    )


def _cash(flows: Projection, debt: DebtFlows, price: float) -> tuple[FloatArray, FloatArray]:
    before = flows.cash.copy()
    before[0] -= price
    before[-1] += flows.sale
    after = before + np.append(debt.opening, -debt.interest - debt.principal)
    after[-1] -= debt.at_sale
    return before, after


class _Return:
    def __init__(self, cash: FloatArray, times: FloatArray, *, levered: bool) -> None:
        self.levered = levered
        self.key, self.name = (
            ("after_debt", "after debt") if levered else ("before_debt", "before debt")
        )
        self.cash, self.roots = cash, internal_rates(cash, times)
        # Net by year, or monthly interest against yearly rent would count as fresh equity.
        yearly = np.append(cash[0], np.add.reduceat(cash[1:], np.arange(0, len(cash) - 1, 12)))
        self.multiple = float(ratio(yearly.clip(0).sum(), -yearly.clip(None, 0).sum()))

    def figures(self) -> list[Figure]:
        rate = float(self.roots[0]) if len(self.roots) == 1 else None
        multiple = "Equity multiple" if self.levered else "Multiple"
        return [
            Figure(Column(f"irr_{self.key}", f"IRR {self.name}", Kind.PERCENT, _IRR), rate),
            Figure(Column(f"multiple_{self.key}", multiple, Kind.FIGURE, _MULTIPLE), self.multiple),
        ]

    def words(self, context: Context) -> str:
        name = self.name
        rates = [context.formats.percent(rate) for rate in self.roots.tolist()]
        if len(rates) == 1:
            return f"an IRR of {rates[0]} {name}"
        if rates:
            return f"{len(rates)} IRRs {name} ({listed(rates)}), as money goes in more than once"
        cause = "no rate from −99% to 1,000% balances the flows"
        if (self.cash >= 0).all() or (self.cash <= 0).all():
            cause = "no money is put in" if (self.cash >= 0).all() else "no money comes back"
        return f"no IRR {name}, as {cause}"


def _steps(context: Context, flows: Projection, debt: DebtFlows, price: float) -> list[Step]:
    number = context.formats.number
    repaid = f"what is owed, with penalties of {number(debt.penalty)} = {number(debt.at_sale)}"
    return [
        Step("Price", f"today's value with purchaser's costs = {number(price)}"),
        Step(
            "Sale",
            "the term and reversion of the leases as they then stand (or, where that is the exit "
            "basis, the next year's income) at each exit yield, net of the next buyer's costs = "
            f"{number(flows.exit_value)}; less sale costs = {number(flows.sale)}",
        ),
        *([Step("Debt at the sale", repaid)] if debt.opening else []),
        Step("IRR", _IRR + " Income counts when its property's rent timing says it is received."),
    ]


def _notes(
    context: Context,
    properties: Sequence[Property],
    flows: Projection,
    debt: DebtFlows,
    left_out: list[str],
) -> list[Note]:
    assumed = context.portfolio.assumptions

    cases = {
        Note(
            NoteKind.ASSUMED,
            "With no exit yield given, today's equivalent yield is used for the sale of {}.",
            remedy=Remedy("properties", "exit_yield"),
        ): [each for each in properties if not each.exit_yield],
        Note(
            NoteKind.ASSUMED,
            "Inflation and rent growth are both zero for {}. Set them in the assumptions.",
            remedy=Remedy("assumptions", "inflation"),
        ): [
            each
            for each in properties
            if not (assumed.in_force("inflation", each) or assumed.in_force("growth", each))
        ],
        UNSTABLE_EXIT: list(compress(properties, flows.unstable)),
    }
    notes = []
    for note, those in cases.items():
        if names := [each.name for each in those]:
            count = counted(len(names), "property", "properties")
            text = note.text.format(f"{count} ({listed(names, 3)})")
            notes.append(replace(note, text=text, subject=about("property", *names)))
    if left_out:
        notes.append(
            Note(
                NoteKind.LEFT_OUT,
                f"Left out with their loans, having no income to project: {listed(left_out)}.",
                about("property", *left_out),
                Remedy("corrections"),
            )
        )
    if debt.opening:
        notes.append(
            Note(
                NoteKind.METHOD,
                "Loans start at their balances, and are repaid when due, or at the sale with any "
                "penalty. They are not refinanced.",
            )
        )
    if any(each.method is not Method.DCF for each in properties):
        notes.append(
            Note(NoteKind.METHOD, "Properties valued by other methods are projected all the same.")
        )
    return notes


STUDY = Study(
    key="cashflow",
    title="Cash flow",
    about="Yearly or monthly cash flow before and after debt, with IRR and equity multiple.",
    group=Group.RATES,
    help="methods.md#cash-flow",
    settings=CashFlowSettings,
    compute=compute,
    options=options,
    papers=(HANDFORTH,),
)
