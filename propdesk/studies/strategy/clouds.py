"""Every scenario's path of a return, a statement line or a series, with one lit in all of them."""

from collections.abc import Sequence
from dataclasses import asdict, replace

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats
from propdesk.analytics.strategy import measures
from propdesk.portfolio import Portfolio
from propdesk.portfolio.fields import Kind, field
from propdesk.portfolio.formats import listed
from propdesk.studies import narrative
from propdesk.studies.papers import STRATEGIC_RISK
from propdesk.studies.results import (
    Action,
    Axis,
    Band,
    Click,
    Cloud,
    Line,
    LineChart,
    StudyResult,
)
from propdesk.studies.strategy import explaining
from propdesk.studies.strategy.coefficients import saved_coefficients
from propdesk.studies.strategy.drivers import METHOD, rank_drivers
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
_MEAN_COLOUR, _LIT_COLOUR = 6, 1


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
    lines = [
        Line("Mean", x, measures.known_mean(paths, axis=1), colour=_MEAN_COLOUR),
        Line(names[lit], x, paths[:, lit], colour=_LIT_COLOUR),
    ]
    return LineChart(
        axis.title,
        Axis("Year", Kind.YEAR),
        axis,
        lines if len(x) > 1 else [replace(each, style="points") for each in lines],
        bands=[Band("5% to 95%", x, lowest, highest), Band("25% to 75%", x, low, high)],
        cloud=Cloud("Paths", x, paths.T, names, Click("scenario", range(1, len(names) + 1))),
    )


def _on_one_scale(charts: list[LineChart]) -> list[LineChart]:
    """So that it shows where the risk comes from. A few wild paths do not set the scale."""
    drawn = [each.cloud.paths for each in charts if each.cloud]
    ends = [np.nanpercentile(paths, (0.1, 99.9)) for paths in drawn]
    every = np.concatenate([*ends, *(line.y for each in charts for line in each.lines)])
    low, high = float(np.nanmin(every)) - 0.01, float(np.nanmax(every)) + 0.01
    return [replace(each, y=replace(each.y, limits=(low, high))) for each in charts]


def _clouds(
    context: Context, view: View, keys: Sequence[str], lit: int
) -> tuple[list[LineChart], list[str]]:
    """The three returns and then `keys`, with a note on any that cannot be drawn."""
    names = [view.name(at) for at in range(view.model.scenarios.count)]
    returns, others = (_paths(context, view, each) for each in (RETURNS[:3], keys))
    first, rest = (
        [_cloud(view, names, *one, lit) for one in each.values()] for each in (returns, others)
    )
    lacking = [LINES[k].title if k in LINES else k[len(_SERIES) :] for k in keys if k not in others]
    notes = [f"These scenarios give no figures for {listed(lacking)}."] if lacking else []
    return [*(_on_one_scale(first) if first else ()), *rest], notes


@guarded
def compute(context: Context, settings: CloudSettings) -> StudyResult:
    model, percent = (
        model_of(context, saved_coefficients(context.portfolio)),
        context.formats.percent,
    )
    view = view_of(context, model, settings.strategy, settings.sector)
    chosen, missing = view.chosen(settings.scenario)
    lit = view.worst if chosen is None else chosen
    ranking = rank_drivers(view, lit)
    keys = settings.show or [_SERIES + name for name in (REAL_RATE, *ranking.strongest)]
    clouds, notes = _clouds(context, view, keys, lit)
    own, usual = float(view.mean_returns[lit]), measures.mean(view.mean_returns[None]).value
    return StudyResult(
        f"In {view.name(lit, 'scenario')}{', the worst' * (lit == view.worst)}, {view.subject} "
        f"returns {percent(own, 1)} a year, against {percent(usual, 1)} on average.",
        narrative.incomplete(context.valuation),
        answers=[*missing, *ranking.answers(context.formats, own - usual)],
        charts=[*clouds, *ranking.charts()],
        tables=ranking.tables(view.name(lit)),
        working=[METHOD, *explaining.working(context, model)],
        notes=[*explaining.notes(context, model, view.setup), *notes],
        actions=[Action("Jump to the worst", settings={KEY: {"scenario": None}})],
        data={
            "complete": context.valuation.complete,
            "scenario": lit + 1,
            "worst": view.worst + 1,
            "scenario_return": own,
            "mean_return": usual,
            "drivers": [asdict(each) for each in ranking.drivers],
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
    papers=(STRATEGIC_RISK,),
)
