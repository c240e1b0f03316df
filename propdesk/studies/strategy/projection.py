"""Profit and loss, balance sheet and cash flow, as the mean or in any one scenario."""

from collections.abc import Mapping

import numpy as np

from propdesk.analytics.arrays import FloatArray, ratio
from propdesk.analytics.strategy.measures import known_mean, mean
from propdesk.analytics.strategy.yearly_covenants import TESTS
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, texts
from propdesk.portfolio.fields import field
from propdesk.studies.results import (
    Action,
    Axis,
    BarChart,
    Bars,
    Cell,
    Column,
    Figure,
    Line,
    LineChart,
    StudyResult,
    Table,
)
from propdesk.studies.shared import narrative
from propdesk.studies.shared.company import projection_notes
from propdesk.studies.shared.company.coefficients import KEY, Coefficients
from propdesk.studies.shared.company.projection_model import guarded, model_of
from propdesk.studies.shared.company.statement_lines import (
    BALANCES,
    LINES,
    RETURNS,
    SPENDING,
    ScenarioNumber,
    View,
    line_of,
    sector_field,
    strategy_field,
    view_of,
    view_options,
)
from propdesk.studies.shared.economy.scenario_flags import ON_SCENARIOS
from propdesk.studies.shared.papers import STRATEGIC_RISK
from propdesk.studies.shared.tables import Values, by_columns
from propdesk.studies.study import Context, Group, Study
from propdesk.text.kinds import Kind
from propdesk.text.words import counted

_YEAR = Column("year", "Year", Kind.YEAR, "It ends on this year's anniversary of the valuation.")
_STATEMENTS = {
    "Profit and loss": "rent other_income costs letting_costs net_rent interest penalties "
    "revaluation sale_costs profit",
    "Balance sheet": " ".join(BALANCES),
    "Cash flow": "net_rent interest penalties capital_spending purchases sales sale_costs borrowed "
    "repaid payout",
    "Returns": "direct_return indirect_return total_return return_on_equity",
}
_TEST_NAMES = ("Maximum LTV", "Interest cover", "Debt-service cover", "Debt yield")


class ProjectionSettings(Coefficients):
    strategy: str = strategy_field()
    sector: str = sector_field()
    scenario: ScenarioNumber | None = field(
        "Scenario", Kind.INTEGER, "A scenario's number. Blank for the mean of all.", default=None
    )


def _statement(title: str, years: list[int], lines: Mapping[str, FloatArray]) -> Table:
    """Spending is negative, so that each row adds up. A line that is always zero is left out."""
    keys = _STATEMENTS[title].split()
    shown = [key for key in keys if np.nan_to_num(lines[key]).any()] or keys[-1:]
    columns: dict[Column, Values] = {_YEAR: years[-len(lines[keys[0]]) :]}
    columns |= {LINES[key]: 0.0 - lines[key] if key in SPENDING else lines[key] for key in shown}
    return by_columns(title.lower().replace(" ", "_"), f"Projected {title.lower()}", columns)


def _sectors(context: Context, view: View) -> list[Table]:
    paths, names = view.paths, [*view.setup.sectors, "The company"]
    (direct, indirect, on_equity), years = paths.returns, view.model.years
    columns: dict[Column, Values] = {
        Column("sector", "Sector"): names,
        LINES["direct_return"]: direct,
        LINES["indirect_return"]: indirect,
        LINES["total_return"]: direct + indirect,
        LINES["return_on_equity"]: on_equity,
    }
    for key, at in (("weight", 0), ("final_weight", -1)):
        share = ratio(paths.values[:, at], paths.values[-1, at])
        columns[Column(key, f"Weight in {years[at]}", Kind.PERCENT)] = share
    table = by_columns("sectors", "Mean returns by sector, over all scenarios", columns)
    return [Table(table.key, table.title, table.columns, table.rows[:-1], table.rows[-1])]


def _discount_table(view: View) -> list[Table]:
    heads = (
        Column("segment", "Sector"),
        Column("start", "Today", Kind.PERCENT),
        Column("end", f"Mean in {view.model.years[-1]}", Kind.PERCENT),
        Column("drift", "Return from drift", Kind.PERCENT, "A year, from the move in its mean."),
        Column("at_floor", "Years at the floor", Kind.CHANCE),
    )
    rates = projection_notes.discount_rates(view.model, view.setup).items()
    rows: list[list[Cell]] = [[p.label, d.start, d.end, d.drift, d.at_floor] for p, d in rates]
    return [Table("discount_rates", "Discount rates", heads, rows)] if rows else []


def _covenant_table(view: View) -> list[Table]:
    broken, covenants = view.paths.broken, view.model.holdings.covenants
    tests, counts = np.unique(broken[broken >= 0], return_counts=True)
    rows: list[list[Cell]] = [
        [covenants[test // len(TESTS)][0], _TEST_NAMES[test % len(TESTS)], count / len(broken)]
        for count, test in sorted(zip(counts.tolist(), tests.tolist(), strict=True), reverse=True)
    ]
    heads = (
        Column("loan", "Loan"),
        Column("covenant", "Covenant"),
        Column("chance", "Chance", Kind.CHANCE, "The part of scenarios in which it breaks first."),
    )
    total: list[Cell] = ["Any covenant", "", float(np.mean(broken >= 0))]
    return [Table("covenants", "The first covenant to break", heads, rows, total)] if rows else []


def _charts(
    context: Context, years: list[int], lines: Mapping[str, FloatArray]
) -> list[BarChart | LineChart]:
    returns = [Bars(LINES[key].title, lines[key].tolist()) for key in RETURNS[1:3]]
    x = np.array(years, dtype=np.float64)
    return [
        BarChart(
            "Returns", "Year", [str(y) for y in years[1:]], Axis("Return", Kind.PERCENT), returns
        ),
        LineChart(
            "Balance sheet",
            Axis("Year", Kind.YEAR),
            Axis(context.in_currency("Amount"), Kind.MONEY),
            [Line(LINES[key].title, x, lines[key]) for key in ("value", "debt", "equity")],
        ),
    ]


def _by_year(years: list[int], lines: Mapping[str, FloatArray]) -> list[dict[str, object]]:
    """A flow is None in year 0."""
    padded = {key: [None, *line.tolist()][-len(years) :] for key, line in lines.items()}
    return [{"year": y} | {key: padded[key][at] for key in lines} for at, y in enumerate(years)]


def _purchases(context: Context, bought: FloatArray) -> list[str]:
    """Or the growth of the balance sheet would look like a gain."""
    if not (total := float(np.nansum(bought))):
        return []
    return [
        f"It buys new property for {context.money(total)} in all, which is part of the growth in "
        "value. Change that under Strategies, New investment."
    ]


@guarded
def compute(context: Context, settings: ProjectionSettings) -> StudyResult:
    model = model_of(context, settings.alone())
    view = view_of(context, model, settings.strategy, settings.sector)
    (scenario, missing), statements = view.chosen(settings.scenario), view.paths.statements
    if scenario is not None:
        statements = statements.map(lambda line: line[:, scenario, None])
    lines = {key: known_mean(line_of(statements, key), axis=1) for key in LINES}
    returns = {key: mean(line_of(statements, key)).value for key in RETURNS}
    total, direct, indirect, _ = (context.formats.percent(each, 1) for each in returns.values())
    where = "On average" if scenario is None else f"In {view.name(scenario, 'scenario')}"
    summaries = [*_sectors(context, view), *_discount_table(view), *_covenant_table(view)]
    jumps = {"Show the mean": None, "Show the worst scenario": view.worst + 1}
    return StudyResult(
        f"{where}, {view.subject} returns {total} a year over "
        f'{counted(model.scenarios.years, "year")} under "{view.strategy.name}": {direct} from '
        f"rent and {indirect} from values.",
        narrative.incomplete(context.valuation),
        figures=[Figure(LINES[key], value) for key, value in returns.items()],
        answers=[
            *texts(missing),
            *_purchases(context, lines["purchases"]),
            *projection_notes.discount_answers(context, model, view.setup),
        ],
        charts=_charts(context, model.years, lines),
        tables=[*(_statement(title, model.years, lines) for title in _STATEMENTS), *summaries],
        working=projection_notes.working(context, model),
        notes=[*projection_notes.notes(context, model, view.setup), *_statement_notes(view, lines)],
        actions=[Action(label, settings={KEY: {"scenario": to}}) for label, to in jumps.items()],
        data={
            "complete": context.valuation.complete,
            "strategy": view.strategy.name,
            "sector": view.sector,
            "scenario": None if scenario is None else scenario + 1,
            "years": _by_year(model.years, lines),
            **{
                each.key: [
                    dict(zip((c.key for c in each.columns), row, strict=True)) for row in each.rows
                ]
                for each in summaries
            },
        },
    )


def _statement_notes(view: View, lines: Mapping[str, FloatArray]) -> list[Note]:
    cases = {
        Note(
            NoteKind.UNDEFINED,
            "The scenarios have no house prices, so the market value of homes is not known.",
            remedy=Remedy("scenarios"),
        ): (np.isnan(lines["market_value"]).any()),
        Note(NoteKind.METHOD, "Return on equity leaves out the years that open with no equity."): (
            view.paths.statements.equity[:-1] <= 0
        ).any(),
        Note(
            NoteKind.METHOD, "Sectors share the company's own loans by today's values."
        ): view.sector is not None and (view.model.holdings.company.pledges.property < 0).any(),
    }
    return [note for note, applies in cases.items() if applies]


STUDY = Study(
    key=KEY,
    title="Projection",
    about=(
        "Profit and loss, balance sheet and cash flow of your leases and loans in every scenario."
    ),
    group=Group.STRATEGY,
    help="strategies.md",
    settings=ProjectionSettings,
    compute=compute,
    options=view_options,
    command=ON_SCENARIOS,
    needs="scenarios",
    follows=("scenarios",),
    papers=(STRATEGIC_RISK,),
)
