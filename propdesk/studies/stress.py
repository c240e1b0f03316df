"""Named stress tests, side by side."""

import numpy as np

from propdesk.portfolio import Loan, LoanType, Method, Portfolio, Property, StressTest
from propdesk.portfolio.fields import Kind
from propdesk.portfolio.formats import listed
from propdesk.portfolio.limits import same_name
from propdesk.studies import columns, levers, narrative
from propdesk.studies.covenants import covenant_table
from propdesk.studies.papers import HANDFORTH
from propdesk.studies.results import Action, Axis, BarChart, Bars, Cell, Column, StudyResult, Table
from propdesk.studies.study import Context, Settings, Study
from propdesk.studies.valuation import Valuation, value_portfolio


class StressSettings(Settings):
    pass


def stressed(valuation: Valuation, test: StressTest) -> Portfolio:
    portfolio, terms = levers.with_rates_fixed(valuation), valuation.loans.terms
    assumed, rates = portfolio.assumptions, test.rates / 10_000
    by_sector = {same_name(name): points for name, points in test.sector_yields.items()}

    def within(rate: float) -> float:
        return min(max(round(rate, 14), -0.2), 1.0)

    def of_property(subject: Property) -> Property:
        points = test.rates + test.yields + by_sector.get(same_name(subject.sector_name), 0)
        subject = levers.with_yield_shift(subject, points / 10_000)
        by_flows = subject.method is Method.DCF
        # At a yield, inflation lifts what is indexed once, as in effective duration.
        once = 1.0 if by_flows or subject.method is Method.GROWTH else 1 + test.inflation
        leases = [
            lease.replace(
                rent=lease.rent * (once if lease.indexation == "CPI" else 1),
                market_rent=(lease.rent if lease.market_rent is None else lease.market_rent)
                * (1 + test.market_rents),
            )
            for lease in subject.leases
        ]
        if not (test.inflation or test.market_rents):
            return subject
        return subject.replace(
            leases=leases,
            operating_costs=subject.operating_costs * once,
            other_income=subject.other_income * once,
            inflation=None
            if subject.inflation is None
            else within(subject.inflation + test.inflation),
        )

    def of_loan(row: int, loan: Loan) -> Loan:
        changes = {"market_rate": within(float(terms.market_rate[row]) + rates)}
        if loan.type is LoanType.FLOATING:
            changes["base_rate"] = within(
                float(terms.floating_rate[row]) - (loan.margin or 0) + rates
            )
        elif loan.type.is_swap:
            changes["base_rate"] = float(terms.next_coupon[row])
        return loan.replace(**changes) if rates else loan

    return portfolio.replace(
        properties=[of_property(each) for each in portfolio.properties],
        loans=[of_loan(row, loan) for row, loan in enumerate(portfolio.loans)],
        assumptions=assumed.replace(inflation=within(assumed.inflation + test.inflation)),
    )


def compute(context: Context, settings: StressSettings) -> StudyResult:
    lacking = narrative.lacks_properties(context)
    tests, base = context.portfolio.stress_tests, context.valuation
    if lacking or not tests:
        return lacking or StudyResult(
            "There are no stress tests yet. Name one and give its moves.", needs="stress tests"
        )
    today, notes = float(base.position().equity.value), []
    cases = [
        ("Today", base),
        *((each.name, value_portfolio(stressed(base, each), base)) for each in tests),
    ]
    rows: list[list[Cell]] = []
    changes = []
    for name, valued in cases:
        position = valued.position()
        lost = bool((base.properties.valued & ~valued.properties.valued).any())
        unknown = float("nan") if lost else 1.0
        equity = position.equity.leading(valued.lead).scaled(unknown)
        tested = covenant_table(
            Context(valued, context.formats, context.checkpoint), with_breaks=False
        )
        changes.append(float(equity.value) - today)
        figures = (position.assets.value * unknown, position.debt.value, equity.value, changes[-1])
        ratios = (
            changes[-1] / today if today > 0 else float("nan"),
            position.ltv * unknown,
            equity.duration,
        )
        rows.append(
            [
                name,
                *np.array([*figures, *ratios], dtype=float).tolist(),
                sum(row[-1] == "Broken" for row in tested.rows),
            ]
        )
        if lost:
            notes.append(
                f"{name} leaves a property without a value. {narrative.fault_notes(valued)[0]}"
            )
    sectors = {same_name(each.sector_name) for each in context.portfolio.properties}
    for each in tests:
        if unknown_names := [name for name in each.sector_yields if same_name(name) not in sectors]:
            notes.append(
                f"{each.name} names {listed(unknown_names)}, in which there is no property."
            )
    notes.append(
        "Market rents move only values by term and reversion or cash flow. External values follow "
        "yields alone."
    )
    heads = (
        Column("name", "Stress test"),
        columns.VALUE,
        columns.DEBT,
        columns.EQUITY,
        Column("change", "Change", Kind.MONEY),
        Column("relative", "Change (%)", Kind.PERCENT),
        columns.LTV,
        Column(
            "equity_duration", "Equity duration", Kind.FIGURE, "The equity's, after the stress."
        ),
        Column("broken", "Covenants broken", Kind.INTEGER),
    )
    known = [
        (change, each.name)
        for change, each in zip(changes[1:], tests, strict=True)
        if change == change
    ]
    finding = "No stress test could be valued. The notes say why."
    if known:
        change, name = min(known)
        effect = narrative.moves(change, context.money(abs(change)))
        finding = f"The worst stress test, {name}, {effect} your equity."
    axis = Axis(context.in_currency("Change in equity"), Kind.MONEY)
    return StudyResult(
        finding,
        narrative.incomplete(base),
        charts=[
            BarChart(
                "Change in equity",
                "",
                [t.name for t in tests],
                axis,
                [Bars("Change", changes[1:])],
                horizontal=True,
            )
        ],
        tables=[Table("stress_tests", "Stress tests side by side", heads, rows)],
        notes=notes,
        actions=[Action(f"Apply {name}", valued.portfolio) for name, valued in cases[1:]],
        edits="stress tests",
    )


STUDY = Study(
    "stress",
    "Stress tests",
    "Saved moves in rates, yields, market rents and inflation, compared side by side.",
    StressSettings,
    compute,
    group="Decisions",
    papers=(HANDFORTH,),
)
