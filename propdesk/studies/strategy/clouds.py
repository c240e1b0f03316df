"""Every scenario's path of a return, a statement line or a series, and what drives them."""

from collections.abc import Sequence
from dataclasses import asdict, astuple, dataclass, replace

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats
from propdesk.analytics.strategy import measures
from propdesk.notes import Note, NoteKind, texts
from propdesk.portfolio import Portfolio
from propdesk.portfolio.fields import field
from propdesk.studies.results import (
    Action,
    Axis,
    Band,
    BarChart,
    Bars,
    Click,
    Cloud,
    Column,
    Line,
    LineChart,
    Step,
    StudyResult,
    Table,
)
from propdesk.studies.shared import narrative
from propdesk.studies.shared.company import projection_notes
from propdesk.studies.shared.company.coefficients import saved_coefficients
from propdesk.studies.shared.company.projection_model import guarded, model_of
from propdesk.studies.shared.company.statement_lines import (
    LINES,
    RETURNS,
    ScenarioNumber,
    View,
    line_of,
    sector_field,
    series_names,
    strategy_field,
    view_of,
    view_options,
)
from propdesk.studies.shared.economy.scenario_flags import ON_SCENARIOS
from propdesk.studies.shared.papers import STRATEGIC_RISK
from propdesk.studies.study import Context, Group, Option, Settings, Study
from propdesk.text.formats import Formats
from propdesk.text.kinds import Kind
from propdesk.text.words import listed

METHOD = Step(
    "Drivers",
    "Each scenario's mean total return is regressed on its means of all the series. A series' "
    "effect is that of a mean one standard deviation higher, with the others held fixed. Its "
    "correlation also counts what moves with it.",
)
_TITLE = "Drivers of total return"
_NAMED = 3
# A series that explains less of a scenario's lead or lag than this is no cause to name.
_LEAST_CAUSE = 0.1

KEY = "clouds"
REAL_RATE = "Real long rate"
_SERIES = "series:"
_FAN = (5, 25, 75, 95)
_MEAN_COLOUR, _LIT_COLOUR = 6, 1


@dataclass(frozen=True, slots=True)
class Driver:
    name: str
    effect: float
    correlation: float
    mean: float
    in_scenario: float
    contribution: float


@dataclass(frozen=True, slots=True)
class Ranking:
    """Strongest first. `explained` is the part of the variance that they explain together."""

    drivers: Sequence[Driver] = ()
    explained: float = 0.0

    @property
    def strongest(self) -> list[str]:
        return [each.name for each in self.drivers[:_NAMED]]

    def answers(self, formats: Formats, lead: float) -> list[str]:
        """`lead` is how far the scenario's return is above the mean."""
        if not self.drivers:
            return ["The scenarios are too few, or too much alike, to rank the drivers."]
        causes = [
            f"{each.name} averages {formats.percent(each.in_scenario, 1)} against "
            f"{formats.percent(each.mean, 1)}"
            for each in sorted(self.drivers, key=lambda each: -each.contribution * lead)[:_NAMED]
            if each.contribution * lead > _LEAST_CAUSE * lead**2
        ]
        why = f"Why it {'falls behind' if lead < 0 else 'is ahead'}: {listed(causes)}."
        ranked = (
            f"The strongest drivers are {listed(self.strongest)}. All the series together explain "
            f"{formats.percent(self.explained, 0)} of the variance across scenarios."
        )
        return [why, ranked] if causes else [ranked]

    def charts(self) -> list[BarChart]:
        names, effects = [d.name for d in self.drivers], [d.effect for d in self.drivers]
        axis = Axis("Effect of one standard deviation", Kind.PERCENT)
        chart = BarChart(_TITLE, "", names, axis, [Bars("Effect", effects)], horizontal=True)
        return [chart] if names else []

    def tables(self, scenario: str) -> list[Table]:
        heads = (
            Column("name", "Series"),
            Column("effect", "Effect", Kind.PERCENT, "Of one standard deviation, on mean return."),
            Column("correlation", "Correlation", Kind.PERCENT, "Across the scenarios' means."),
            Column("mean", "Mean", Kind.PERCENT, "Over all years and scenarios."),
            Column("in_scenario", scenario, Kind.PERCENT, "Its mean in the scenario that is lit."),
            Column("contribution", "Effect there", Kind.PERCENT, "On that scenario's mean return."),
        )
        rows = [astuple(each) for each in self.drivers]
        return [Table("drivers", _TITLE, heads, rows)] if rows else []


def rank_drivers(view: View, lit: int) -> Ranking:
    scenarios = view.model.scenarios
    means = scenarios.values[:, 1:].mean(axis=1)
    found = measures.drivers(view.mean_returns, means)
    if found is None:
        return Ranking()
    drivers = [
        Driver(
            variable.name,
            float(effect),
            float(correlation),
            float(own.mean()),
            float(own[lit]),
            float(effect * (own[lit] - own.mean()) / own.std()),
        )
        for variable, own, effect, correlation in zip(
            scenarios.variables, means, found.effect, found.correlation, strict=True
        )
        if np.isfinite(effect)
    ]
    return Ranking(sorted(drivers, key=lambda each: -abs(each.effect)), found.explained)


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
) -> tuple[list[LineChart], list[Note]]:
    """The three returns and then `keys`, with a note on any that cannot be drawn."""
    names = [view.name(at) for at in range(view.model.scenarios.count)]
    returns, others = (_paths(context, view, each) for each in (RETURNS[:3], keys))
    first, rest = (
        [_cloud(view, names, *one, lit) for one in each.values()] for each in (returns, others)
    )
    lacking = [LINES[k].title if k in LINES else k[len(_SERIES) :] for k in keys if k not in others]
    notes = (
        [Note(NoteKind.UNDEFINED, f"These scenarios give no figures for {listed(lacking)}.")]
        if lacking
        else []
    )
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
        answers=[*texts(missing), *ranking.answers(context.formats, own - usual)],
        charts=[*clouds, *ranking.charts()],
        tables=ranking.tables(view.name(lit)),
        working=[METHOD, *projection_notes.working(context, model)],
        notes=[*projection_notes.notes(context, model, view.setup), *notes],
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
    key=KEY,
    title="Clouds",
    about="Returns, statement lines and series in every scenario, and what drives them.",
    group=Group.STRATEGY,
    help="strategies.md",
    settings=CloudSettings,
    compute=compute,
    options=_options,
    command=ON_SCENARIOS,
    needs="scenarios",
    follows=("scenarios", "projection"),
    papers=(STRATEGIC_RISK,),
)
