"""Every scenario's path of a return, a statement line or a series, with one lit in all of them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats
from propdesk.analytics.strategy import measures
from propdesk.portfolio import Portfolio
from propdesk.portfolio.fields import Kind, field
from propdesk.portfolio.formats import listed
from propdesk.studies import narrative
from propdesk.studies.results import (
    Action,
    Axis,
    Band,
    BarChart,
    Bars,
    Cell,
    Click,
    Cloud,
    Column,
    Line,
    LineChart,
    Step,
    StudyResult,
    Table,
)
from propdesk.studies.strategy import explaining
from propdesk.studies.strategy.coefficients import saved_coefficients
from propdesk.studies.strategy.lines import LINES, RETURNS, line_of
from propdesk.studies.strategy.model import guarded, model_of
from propdesk.studies.strategy.viewing import (
    ScenarioNumber,
    View,
    sector_field,
    series_names,
    strategy_field,
    view_of,
    view_options,
)
from propdesk.studies.study import Context, Option, Settings, Study

KEY = "clouds"
REAL_RATE = "Real long rate"
_SERIES = "series:"
_FAN = (5, 25, 75, 95)
_DRIVERS_SHOWN = 3
_RANKING = Step(
    "Drivers",
    "Each scenario's mean total return is regressed on its means of all the series. A series' "
    "effect is that of a mean one standard deviation higher, with the others held fixed. Its "
    "correlation also counts what moves with it.",
)


class CloudSettings(Settings):
    strategy: str = strategy_field()
    sector: str = sector_field()
    show: tuple[str, ...] = field(
        "Also show",
        Kind.PICKS,
        "Statement lines and series to draw beside the returns. With none ticked, the real long "
        "rate and the strongest drivers.",
        default=(),
    )
    scenario: ScenarioNumber | None = field(
        "Scenario",
        Kind.INTEGER,
        "The number of the scenario to light; a click on a path sets it. Blank for the worst.",
        default=None,
    )


def _options(portfolio: Portfolio, setting: str) -> Sequence[Option]:
    if setting != "show":
        return view_options(portfolio, setting)
    names = dict.fromkeys((*series_names(portfolio), REAL_RATE))
    return [
        *(Option(key, each.title) for key, each in LINES.items() if key not in RETURNS[:3]),
        *(Option(_SERIES + name, name, "Series") for name in names),
    ]


def _paths(context: Context, view: View, keys: Sequence[str]) -> dict[str, tuple[Axis, FloatArray]]:
    """By key, the axis and the years × scenarios of each that is known."""
    scenarios, economy = view.model.scenarios, view.setup.economy
    series = {REAL_RATE: economy.values[economy.long_rate] - economy.values[economy.inflation]}
    series |= {
        each.name: own for each, own in zip(scenarios.variables, economy.values, strict=True)
    }
    found = {}
    for key in keys:
        if key in LINES:
            title, kind = LINES[key].title, LINES[key].kind
            title = context.in_currency(title) if kind is Kind.MONEY else title
            found[key] = Axis(title, kind), line_of(view.paths.statements, key)
        elif (name := key.removeprefix(_SERIES)) in series:
            found[key] = Axis(name, Kind.PERCENT), series[name]
    return {key: each for key, each in found.items() if np.isfinite(each[1]).any()}


def _cloud(view: View, names: Sequence[str], axis: Axis, paths: FloatArray, lit: int) -> LineChart:
    known = np.isfinite(paths).any(axis=1)
    x, paths = floats(view.model.years[-len(paths) :])[known], paths[known]
    lowest, low, high, highest = np.nanpercentile(paths, _FAN, axis=1)
    style: dict[str, object] = {"style": "points"} if len(x) == 1 else {}
    lines = [
        Line("Mean", x, measures.known_mean(paths, axis=1), colour=0),
        Line(names[lit], x, paths[:, lit], colour=1),
    ]
    return LineChart(
        axis.title,
        Axis("Year", Kind.YEAR),
        replace(
            axis,
            title="A year" if axis.kind is Kind.PERCENT and axis.title != "LTV" else axis.title,
        ),
        [replace(each, style="points") for each in lines] if style else lines,
        bands=[Band("5% to 95%", x, lowest, highest), Band("25% to 75%", x, low, high)],
        cloud=Cloud("", x, paths.T, names, Click("scenario", range(1, len(names) + 1))),
    )


def _on_one_scale(charts: list[LineChart]) -> list[LineChart]:
    """So that it shows where the risk comes from. A few wild paths do not set the scale."""
    drawn = [each.cloud.paths for each in charts if each.cloud]
    ends = [np.nanpercentile(paths, (0.1, 99.9)) for paths in drawn]
    every = np.concatenate([*ends, *(line.y for each in charts for line in each.lines)])
    low, high = float(np.nanmin(every)) - 0.01, float(np.nanmax(every)) + 0.01
    return [replace(each, y=replace(each.y, limits=(low, high))) for each in charts]


def _driver_rows(view: View, lit: int) -> tuple[list[dict[str, Cell]], float]:
    """Strongest first, with the part of the variance that they explain together."""
    scenarios = view.model.scenarios
    means = scenarios.values[:, 1:].mean(axis=1)
    found = measures.drivers(view.mean_returns, means)
    if found is None:
        return [], np.nan
    order = np.argsort(-np.abs(found.effect))[: np.isfinite(found.effect).sum()]
    rows: list[dict[str, Cell]] = [
        {
            "name": scenarios.variables[at].name,
            "effect": float(found.effect[at]),
            "correlation": float(found.correlation[at]),
            "mean": float(means[at].mean()),
            "in_scenario": float(means[at, lit]),
            "contribution": float(
                found.effect[at] * (means[at, lit] - means[at].mean()) / means[at].std()
            ),
        }
        for at in order.tolist()
    ]
    return rows, found.explained


def _driver_table(rows: Sequence[Mapping[str, Cell]], name: str) -> Table:
    heads = (
        Column("name", "Series"),
        Column("effect", "Effect", Kind.PERCENT, "On the mean return, of one standard deviation."),
        Column("correlation", "Correlation", Kind.FIGURE, "Across the scenarios' means."),
        Column("mean", "Mean", Kind.PERCENT, "Over all years and scenarios."),
        Column("in_scenario", name, Kind.PERCENT, "Its mean in the scenario that is lit."),
        Column("contribution", "Adds there", Kind.PERCENT, "To that scenario's mean return."),
    )
    cells = [[row[each.key] for each in heads] for row in rows]
    return Table("drivers", "Drivers of total return", heads, cells)


def _why(context: Context, rows: Sequence[Mapping[str, Cell]], behind: bool) -> list[str]:
    percent = context.formats.percent

    def number(row: Mapping[str, Cell], key: str) -> float:
        return float(str(row[key]))

    def push(row: Mapping[str, Cell]) -> float:
        return number(row, "contribution") * (-1 if behind else 1)

    causes = [
        f"{row['name']} averages {percent(number(row, 'in_scenario'), 1)} against "
        f"{percent(number(row, 'mean'), 1)}"
        for row in sorted(rows, key=push, reverse=True)[:_DRIVERS_SHOWN]
        if push(row) > 0.0005
    ]
    return (
        [f"Why it {'falls behind' if behind else 'is ahead'}: {listed(causes)}."] if causes else []
    )


@guarded
def compute(context: Context, settings: CloudSettings) -> StudyResult:
    model, formats = model_of(context, saved_coefficients(context.portfolio)), context.formats
    view = view_of(context, model, settings.strategy, settings.sector)
    chosen, answers = view.chosen(settings.scenario)
    lit = view.worst if chosen is None else chosen
    names = [view.name(at) for at in range(model.scenarios.count)]
    rows, explained = _driver_rows(view, lit)
    strongest = [str(row["name"]) for row in rows[:_DRIVERS_SHOWN]]
    keys = settings.show or [_SERIES + name for name in (REAL_RATE, *strongest)]
    returns, others = (_paths(context, view, each) for each in (RETURNS[:3], keys))
    clouds = [_cloud(view, names, *each, lit) for each in (*returns.values(), *others.values())]
    clouds[: len(returns)] = _on_one_scale(clouds[: len(returns)]) if returns else []

    own, usual = float(view.mean_returns[lit]), measures.mean(view.mean_returns[None]).value
    notes = explaining.notes(context, model, view.setup)
    if lacking := [
        LINES[k].title if k in LINES else k[len(_SERIES) :] for k in keys if k not in others
    ]:
        notes.append(f"These scenarios give no figures for {listed(lacking)}.")
    ranking: list[BarChart] = []
    if rows:
        answers += _why(context, rows, own < usual)
        answers.append(
            f"The strongest drivers of total return are {listed(strongest)}. All the series "
            f"together explain {formats.percent(explained, 0)} of its variance across scenarios."
        )
        effects = [Bars("Effect", [float(str(row["effect"])) for row in rows])]
        axis = Axis("Effect of one standard deviation", Kind.PERCENT)
        labels = [str(row["name"]) for row in rows]
        ranking = [BarChart("Drivers of total return", "", labels, axis, effects, horizontal=True)]
    else:
        notes.append("The scenarios are too few, or too much alike, to rank the drivers.")
    jump = Action("Jump to the worst", settings={KEY: {"scenario": None}})
    return StudyResult(
        f"In s{names[lit][1:]}{', the worst' * (lit == view.worst)}, {view.subject} returns "
        f"{formats.percent(own, 1)} a year, against {formats.percent(usual, 1)} on average.",
        narrative.incomplete(context.valuation),
        answers=answers,
        charts=[*clouds, *ranking],
        tables=[_driver_table(rows, names[lit])] if rows else [],
        working=[_RANKING, *explaining.working(context, model)],
        notes=notes,
        actions=[] if lit == view.worst else [jump],
        data={
            "complete": context.valuation.complete,
            "scenario": lit + 1,
            "worst": view.worst + 1,
            "scenario_return": own,
            "mean_return": usual,
            "drivers": rows,
        },
    )


STUDY = Study(
    KEY,
    "Clouds",
    "Returns, statement lines and series in every scenario, and what drives them.",
    CloudSettings,
    compute,
    _options,
    group="Strategy",
    remedy="scenarios",
    follows=("scenarios", "projection"),
)
