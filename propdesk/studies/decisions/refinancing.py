"""Whether each loan can be refinanced when it matures: on today's terms, and under each stress."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from propdesk.analytics.arrays import floats
from propdesk.analytics.rate_risk import BASIS_POINT
from propdesk.changes.stresses import stressed
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, about
from propdesk.portfolio import Portfolio, StressTest
from propdesk.portfolio.fields import field
from propdesk.studies.results import (
    Axis,
    BarChart,
    Bars,
    Cell,
    Column,
    Figure,
    Step,
    StudyResult,
    Table,
)
from propdesk.studies.shared import letting, narrative
from propdesk.studies.shared.tables import by_columns
from propdesk.studies.study import Context, Group, Option, Settings, Study
from propdesk.text.kinds import Kind, Unit
from propdesk.text.words import counted, listed
from propdesk.valuation import value_portfolio
from propdesk.valuation.record_arrays import date_array
from propdesk.valuation.refinancing import LenderTest, LendingTerms, Refinancing, refinancings

_TODAY = "today"
_MOST_STEPS = 25

_LOAN = Column("name", "Loan")
_BALLOON = Column(
    "balloon", "Balloon", Kind.MONEY, "Your share of what is due beyond the last instalment."
)
_GAP = Column(
    "gap", "Gap", Kind.MONEY, "The balloon less the new loan: what you would have to find."
)
_REFINANCED = "Refinanced"


class RefinancingSettings(Settings):
    ltv: Annotated[float, Field(gt=0, le=1)] = field(
        "LTV", Kind.PERCENT, "The most that the lender gives of the value at maturity.", default=0.6
    )
    cover: Annotated[float, Field(gt=0, le=20)] = field(
        "Cover",
        Kind.NUMBER,
        "The least that the following year's net income may be over interest and instalments.",
        default=1.3,
    )
    debt_yield: Annotated[float, Field(gt=0, le=1)] = field(
        "Debt yield",
        Kind.PERCENT,
        "The least that the following year's net income may be over the debt.",
        default=0.11,
    )
    rate: Annotated[float, Field(gt=0, le=1)] = field(
        "Rate",
        Kind.PERCENT,
        "The new loan's, paid monthly. A stress moves it with rates.",
        default=0.065,
    )
    amortisation: Annotated[float, Field(ge=0, le=100)] = field(
        "Amortisation",
        Kind.NUMBER,
        "The new loan's; 0 for interest only.",
        unit=Unit.YEARS,
        default=25.0,
    )
    stress: str = field("Under", Kind.PICK, "Today's terms, or a stress test.", default=_TODAY)

    def lender(self, test: StressTest | None) -> LendingTerms:
        # At no rate at all, an interest-only loan would have no limit by cover.
        rate = max(self.rate + (test.rates if test else 0) * BASIS_POINT, BASIS_POINT)
        return LendingTerms(
            self.ltv, self.cover, self.debt_yield, rate, self.amortisation or np.nan
        )


def options(portfolio: Portfolio, setting: str) -> list[Option]:
    tests = [Option(f"stress:{each.id}", each.name, "Stress") for each in portfolio.stress_tests]
    return [Option(_TODAY, "Today's terms"), *tests]


def compute(context: Context, settings: RefinancingSettings) -> StudyResult:
    base, tests = context.valuation, context.portfolio.stress_tests
    if lacking := narrative.lacks_properties(context):
        return replace(lacking, data={"loans": []})
    if not (base.loans.face > 0).any():
        return StudyResult("There is no loan to refinance.", needs="loans", data={"loans": []})
    cases = []
    for number, test in enumerate((None, *tests)):
        context.checkpoint(number / (len(tests) + 1))
        valued = value_portfolio(stressed(base, test), base) if test else base
        cases.append(refinancings(valued, settings.lender(test), context.checkpoint))
    choices = options(context.portfolio, "stress")
    names, at = (
        [each.name for each in choices],
        [each.key for each in choices].index(settings.stress),
    )
    shown, lender = cases[at], settings.lender((None, *tests)[at])
    under = f"Under {names[at]}" if at else "On today's terms"
    tables = [_loans_table(shown), _tests_table(shown), *_stress_table(names, cases)]
    return StudyResult(
        _finding(context, shown, under),
        narrative.incomplete(base),
        figures=[
            Figure(
                replace(_BALLOON, key="balloons", label="Balloons"), sum(n.balloon for n in shown)
            ),
            Figure(replace(_GAP, key="total_gap", label="Total gap"), _total_gap(shown)),
        ],
        charts=[_ladder(context, shown, names[at]), *_stress_chart(context, names, cases)],
        tables=tables,
        working=_steps(context, shown, lender),
        notes=[*narrative.fault_notes(base), *_notes(context, settings, shown)],
        answers=_worst(context, names, cases),
        data={"total_gap": _total_gap(shown), **{each.key: each.records() for each in tables}},
    )


def _total_gap(found: Sequence[Refinancing]) -> float:
    """NaN if any gap is not known."""
    return sum(each.gap for each in found)


def _finding(context: Context, found: Sequence[Refinancing], under: str) -> str:
    short, unknown = [n for n in found if n.gap >= 0.5], [n for n in found if np.isnan(n.gap)]
    untested = f" {counted(len(unknown), 'loan')} could not be tested." if unknown else ""
    if len(unknown) == len(found):
        return "No loan could be tested. The notes say why."
    if not short:
        every = "every loan that could be tested" if unknown else "every loan"
        return f"{under}, {every} can be refinanced in full when it matures.{untested}"
    first, formats = short[0], context.formats
    return (
        f"{under}, {len(short)} of {counted(len(found), 'loan')} cannot be refinanced in full, by "
        f"{context.money(_total_gap(short))} in all. The first is {first.loan.name} on "
        f"{formats.day(first.loan.maturity)}, short by {context.money(first.gap)}.{untested}"
    )


def _worst(
    context: Context, names: Sequence[str], cases: Sequence[Sequence[Refinancing]]
) -> list[str]:
    gaps = [
        (gap, name)
        for name, each in zip(names[1:], cases[1:], strict=True)
        if (gap := _total_gap(each)) > 0
    ]
    return (
        [f"The gap is largest under {max(gaps)[1]}, at {context.money(max(gaps)[0])}."]
        if gaps
        else []
    )


def _loans_table(found: Sequence[Refinancing]) -> Table:
    new_loan = Column("new_loan", "New loan", Kind.MONEY, "The least that the three tests allow.")
    return by_columns(
        "loans",
        "At each maturity",
        {
            _LOAN: [each.loan.name for each in found],
            Column("maturity", "Maturity", Kind.DATE): [each.loan.maturity for each in found],
            _BALLOON: [each.balloon for each in found],
            new_loan: [each.new_loan for each in found],
            Column("binds", "Test that binds"): [str(each.binds or "") for each in found],
            _GAP: [each.gap for each in found],
        },
        {
            _LOAN: "All loans",
            _BALLOON: sum(each.balloon for each in found),
            _GAP: _total_gap(found),
        },
    )


def _tests_table(found: Sequence[Refinancing]) -> Table:
    heads = (
        _LOAN,
        Column("value", "Value then", Kind.MONEY, "The exit value at maturity, before sale costs."),
        Column("income", "Income then", Kind.MONEY, "Net operating income in the following year."),
        Column(
            "other_debt", "Other debt", Kind.MONEY, "What else then rests on the same security."
        ),
        Column(
            "by_ltv", "By LTV", Kind.MONEY, "The lender's LTV times the value, less other debt."
        ),
        Column(
            "by_cover",
            "By cover",
            Kind.MONEY,
            "The loan whose payments the income covers, after those of other debt.",
        ),
        Column(
            "by_debt_yield",
            "By debt yield",
            Kind.MONEY,
            "The income over the lender's debt yield, less other debt.",
        ),
    )
    rows: list[list[Cell]] = [
        [n.loan.name, n.value, n.income, n.other_debt, *(n.allowed[test] for test in LenderTest)]
        for n in found
    ]
    return Table("lender_tests", "What each test allows", heads, rows)


def _stress_table(names: Sequence[str], cases: Sequence[Sequence[Refinancing]]) -> list[Table]:
    """A row for each loan under each stress, so that no number of them makes it too wide."""
    heads = (Column("stress", "Stress test"), *_loans_table([]).columns)
    rows = [
        [name, *row]
        for name, found in zip(names[1:], cases[1:], strict=True)
        for row in _loans_table(found).rows
    ]
    return [Table("under_stress", "Under each stress", heads, rows)] if rows else []


def _ladder(context: Context, found: Sequence[Refinancing], name: str) -> BarChart:
    first = letting.first_profile_year(context)
    days, gaps = date_array([n.loan.maturity for n in found]), floats([n.gap for n in found])
    balloons = floats([each.balloon for each in found])
    parts = {
        _REFINANCED: np.nan_to_num(balloons - gaps),
        "Gap": np.nan_to_num(gaps),
        "Not tested": balloons * np.isnan(gaps),
    }
    return BarChart(
        f"Maturity ladder: {name}",
        "Year of maturity",
        letting.year_labels(first),
        Axis(context.in_currency("Balloons"), Kind.MONEY),
        [
            Bars(n, letting.by_year(first, days, part))
            for n, part in parts.items()
            if part.any() or n == _REFINANCED
        ],
        stacked=True,
    )


def _stress_chart(
    context: Context, names: Sequence[str], cases: Sequence[Sequence[Refinancing]]
) -> list[BarChart]:
    gaps = [_total_gap(each) for each in cases]
    if len(cases) == 1 or not any(gap > 0 for gap in gaps):
        return []
    axis = Axis(context.in_currency("Total gap"), Kind.MONEY)
    return [
        BarChart(
            "Total gap under each stress", "", names, axis, [Bars("Gap", gaps)], horizontal=True
        )
    ]


def _steps(context: Context, found: Sequence[Refinancing], lender: LendingTerms) -> list[Step]:
    formats = context.formats
    percent = formats.percent
    term = (
        "interest only"
        if np.isnan(lender.amortisation)
        else f"over {formats.plain(lender.amortisation)} years"
    )
    steps = [
        Step(
            "New loan",
            f"At {percent(lender.rate)} monthly, {term}, a year's payments are "
            f"{percent(lender.constant, 4)} of it. It is the least of {percent(lender.ltv)} × "
            f"value − other debt; (income ÷ {formats.plain(lender.cover)} − the other debt's "
            f"payments) ÷ {percent(lender.constant, 4)}; and income ÷ {percent(lender.debt_yield)} "
            f"− other debt.",
        ),
        Step(
            "Other debt",
            "Loans are taken in order of maturity. One that matured before counts as refinanced on "
            "these terms, as far as it could be. The portfolio's own loans rank behind secured "
            "ones.",
        ),
    ]
    for each in found[:_MOST_STEPS]:
        allowed = ", ".join(formats.number(each.allowed[test], 0) for test in LenderTest)
        text = (
            f"balloon {formats.number(each.balloon, 0)} − the least of ({allowed}), and never "
            f"below zero = {formats.number(each.gap, 0)}"
        )
        steps += [Step(each.loan.name, text)] if each.known else []
    return steps


def _notes(
    context: Context, settings: RefinancingSettings, found: Sequence[Refinancing]
) -> list[Note]:
    assumed, notes = context.portfolio.assumptions, []
    if settings.replace(stress=_TODAY) == RefinancingSettings():
        text = "The lender's terms are defaults, not a quote. Enter those of your market."
        notes.append(Note(NoteKind.ASSUMED, text, remedy=Remedy("settings", "ltv")))
    if names := [each.loan.name for each in found if not each.known]:
        text = (
            f"Not tested, as a property behind it has no value or no leases to forecast: "
            f"{listed(names)}."
        )
        notes.append(Note(NoteKind.UNDEFINED, text, about("loan", *names), Remedy("corrections")))
    if names := [n.loan.name for n in found if n.loan.maturity <= context.portfolio.valuation_date]:
        text = f"Already due, and so tested today: {listed(names)}."
        notes.append(
            Note(NoteKind.DOUBTFUL, text, about("loan", *names), Remedy("loans", "maturity"))
        )
    text = (
        "Value and income at each maturity come from the cash flow, at the exit yield or else "
        f"today's equivalent yield. Unless a property states its own, inflation is "
        f"{context.formats.percent(assumed.inflation)} and rent growth "
        f"{context.formats.percent(assumed.growth)}."
    )
    return [*notes, Note(NoteKind.METHOD, text)]


STUDY = Study(
    key="refinancing",
    title="Refinancing",
    about="Each balloon beside the loan that a lender would then give, and the gap.",
    group=Group.DECISIONS,
    help="decisions.md#refinancing",
    settings=RefinancingSettings,
    compute=compute,
    options=options,
)
