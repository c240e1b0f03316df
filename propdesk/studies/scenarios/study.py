"""The Scenarios tab: the set in force, and how it compares with history."""

from dataclasses import asdict

import numpy as np

from propdesk.portfolio import Portfolio, Role
from propdesk.portfolio.fields import Kind
from propdesk.portfolio.formats import Formats, listed
from propdesk.portfolio.limits import same_name
from propdesk.studies.papers import STRATEGIC_RISK
from propdesk.studies.results import Action, Column, Figure, StudyResult
from propdesk.studies.scenarios import us_history
from propdesk.studies.scenarios.charts import charts
from propdesk.studies.scenarios.comparison import (
    Statistics,
    centre,
    of_history,
    of_last_year,
    spread,
)
from propdesk.studies.scenarios.fitting import NO_SERIES, Fit
from propdesk.studies.scenarios.members import ECONOMY_ROLES, SUPPLY_ROLES, members
from propdesk.studies.scenarios.sets import ScenarioSet
from propdesk.studies.scenarios.settings import KEY, ScenarioSettings
from propdesk.studies.scenarios.source import Source, source_of
from propdesk.studies.scenarios.tables import HALF_LIFE_ABOUT, ROOT_ABOUT, half_life, label, tables
from propdesk.studies.scenarios.working import working
from propdesk.studies.study import Context, Option, Study

_IMPORTED = (
    "An imported set is used whole and as it is: the number of scenarios, the years, the seed, the "
    "period and the draws apply only to the model."
)


def _options(portfolio: Portfolio, setting: str) -> list[Option]:
    if imported := portfolio.economy.set_in_use:
        names = [each.name for each in imported.series]
    else:
        present = [(each.name, each.role) for each in members(portfolio)]
        present += [(each.name, each.role) for each in portfolio.derived_series]
        roles = {role for _, role in present}
        supply = [role.capitalize() for role in SUPPLY_ROLES if present and role not in roles]
        names = [*(name for name, _ in present), *supply]
    return [Option("", "Automatic"), *(Option(name, name) for name in dict.fromkeys(names))]


def _compute(context: Context, settings: ScenarioSettings) -> StudyResult:
    portfolio, formats = context.portfolio, context.formats
    if not (portfolio.economy.set_in_use or members(portfolio)):
        offer = Action(us_history.LABEL, us_history.with_us_history(portfolio))
        return StudyResult(NO_SERIES, needs="scenarios", actions=(offer,), refused=True)
    source = source_of(context, settings)
    scenarios = source.scenarios
    row = _shown(scenarios, settings.show)
    past, future = of_history(source), of_last_year(scenarios.values)
    return StudyResult(
        _finding(scenarios, row, formats),
        answers=[f"{scenarios.about}. They are not forecasts."],
        figures=_figures(source.fit),
        charts=charts(source, row, past, future),
        tables=list(tables(source, row, past, future, formats)),
        working=working(source, row, settings, formats),
        notes=(*_role_notes(scenarios), *scenarios.notes, *([] if source.fit else [_IMPORTED])),
        data=_data(source, past, future),
    )


def _shown(scenarios: ScenarioSet, name: str) -> int:
    names = [same_name(each.name) for each in scenarios.variables]
    if same_name(name) in names:
        return names.index(same_name(name))
    return scenarios.find(Role.PRICE_INFLATION) or 0


def _finding(scenarios: ScenarioSet, row: int, formats: Formats) -> str:
    ends = scenarios.values[row, [0, -1]]
    start, mean, low, high = (
        formats.percent(float(each), 1)
        for each in (*centre(ends), *np.percentile(ends[1], (5, 95)))
    )
    ranging = scenarios.count >= 10 and low != high
    within = f", with nine in ten scenarios between {low} and {high}" if ranging else ""
    name = label(scenarios.variables[row])
    return f"{name} starts at {start} and averages {mean} in year {scenarios.years}{within}."


def _figures(fit: Fit | None) -> list[Figure]:
    if fit is None:
        return []
    root = float(fit.model.roots[0])
    return [
        Figure(Column("series", "Series fitted", Kind.INTEGER), len(fit.series)),
        Figure(Column("history", "Years of history", Kind.INTEGER), fit.count),
        Figure(Column("root", "Largest root", Kind.FINE, ROOT_ABOUT), root),
        Figure(Column("life", "Half-life (years)", Kind.FIGURE, HALF_LIFE_ABOUT), half_life(root)),
    ]


def _role_notes(scenarios: ScenarioSet) -> list[str]:
    lacking = [role.value for role in ECONOMY_ROLES if scenarios.find(role) is None]
    if not lacking:
        return []
    remedy = ", or add a derived series" if scenarios.history.size else ""
    return [
        f"No series stands for {listed(lacking, 8)}, which the strategies may need. "
        f"Give a series that role{remedy}."
    ]


def _data(source: Source, past: Statistics, future: Statistics) -> dict[str, object]:
    scenarios, fit = source.scenarios, source.fit
    series = [
        {**asdict(each), "means": centre(own).tolist(), "sds": spread(own).tolist()}
        for each, own in zip(scenarios.variables, scenarios.values, strict=True)
    ]
    history, last_year = (
        {key: values.tolist() for key, values in asdict(each).items()} for each in (past, future)
    )
    model = fit and {
        "start": str(fit.years[0]),
        "end": str(fit.years[-1]),
        "count": fit.count,
        "coefficients": fit.model.coefficients.tolist(),
        "shock_covariance": fit.model.shock_covariance.tolist(),
        "roots": fit.model.roots.tolist(),
    }
    return {
        "paths": scenarios.count,
        "years": scenarios.years,
        "series": series,
        "model": model,
        "history": history if fit else None,
        "last_year": last_year,
    }


STUDY = Study(
    KEY,
    "Scenarios",
    "Economic scenarios that move as history did, or an imported set.",
    ScenarioSettings,
    _compute,
    _options,
    group="Strategy",
    reads="series if any",
    remedy="scenarios",
    papers=(STRATEGIC_RISK,),
)
