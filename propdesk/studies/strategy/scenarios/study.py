"""The Scenarios tab: the set in force, how it was made, and how it compares with history."""

from dataclasses import asdict
from pathlib import Path

import numpy as np

from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind
from propdesk.portfolio import Portfolio, Role
from propdesk.portfolio.limits import same_name
from propdesk.studies.results import Action, Column, Figure, Step, StudyResult
from propdesk.studies.shared.economy import us_history
from propdesk.studies.shared.economy.derived_inputs import Derived
from propdesk.studies.shared.economy.model_fit import ADD_HISTORY, NO_SERIES, Fit
from propdesk.studies.shared.economy.model_series import (
    ECONOMY_ROLES,
    SUPPLY_ROLES,
    members,
    with_table_joined,
)
from propdesk.studies.shared.economy.scenario_flags import MODEL_FLAGS, SOURCE_FLAGS
from propdesk.studies.shared.economy.scenario_set import ScenarioSet
from propdesk.studies.shared.economy.scenario_settings import KEY, Draws, ScenarioSettings
from propdesk.studies.shared.economy.set_in_force import Source, source_of
from propdesk.studies.shared.papers import STRATEGIC_RISK
from propdesk.studies.strategy.scenarios.against_history import (
    HALF_LIFE_ABOUT,
    ROOT_ABOUT,
    Statistics,
    centre,
    charts,
    half_life,
    label,
    of_history,
    of_last_year,
    spread,
    tables,
)
from propdesk.studies.study import Command, Context, Group, Option, Output, Study
from propdesk.text.formats import Formats
from propdesk.text.kinds import Kind, Unit
from propdesk.text.words import listed

_IMPORTED = Note(
    NoteKind.METHOD,
    "An imported set is used whole and as it is: the number of scenarios, the years, the seed, the "
    "period and the draws apply only to the model.",
)


def working(source: Source, row: int, settings: ScenarioSettings, formats: Formats) -> list[Step]:
    fit = source.fit
    if fit is None:
        text = (
            "Every scenario is equally likely. A long-run mean that is not stated is the mean "
            "over all scenarios and every year after year 0."
        )
        return [Step("Imported set", text)]
    model = (
        f"yₜ = μ + Φ(yₜ₋₁ − μ) + εₜ, fitted by Yule-Walker to {fit.count} years, {fit.span}: "
        "Φ = Γ₁Γ₀⁻¹ and Σ = Γ₀ − ΦΓ₀Φ′, with the covariances Γ₀ and Γ₁ divided by n."
    )
    comparison = (
        "The scenarios spread out from one start, so history is compared with their last year. "
        "The longer they run, the closer the two come."
    )
    return [
        Step("Model", model),
        *([_first_year(fit, row, formats)] if row < len(fit.series) else []),
        _draws(source, fit, settings, formats),
        *(_derived(each, fit, formats) for each in source.derived),
        Step("Comparison", comparison),
    ]


def _first_year(fit: Fit, row: int, formats: Formats) -> Step:
    model = fit.model
    pull = float(model.coefficients[row] @ (fit.start - model.mean))
    mean, pulled, first, sd = (
        formats.percent(float(each), 4)
        for each in (
            model.mean[row],
            abs(pull),
            model.mean[row] + pull,
            max(model.shock_covariance[row, row], 0) ** 0.5,
        )
    )
    text = f"μ + Φ(y₀ − μ) = {mean} {'−' if pull < 0 else '+'} {pulled} = {first}, with sd {sd}."
    return Step(f"{fit.series[row].name} in year 1", text)


def _draws(source: Source, fit: Fit, settings: ScenarioSettings, formats: Formats) -> Step:
    means, covariances = fit.model.moments(fit.start, source.scenarios.years)
    values = source.scenarios.values[: len(fit.series)]
    gap = max(
        max(np.abs(own.mean(axis=1) - mean).max(), np.abs(np.cov(own, bias=True) - wanted).max())
        for own, mean, wanted in zip(values.swapaxes(0, 1), means, covariances, strict=True)
    )
    fat = settings.draws is Draws.FAT_TAILED
    kind = f"Student-t with α = {formats.plain(settings.alpha, 2)}" if fat else "Normal"
    text = (
        f"{kind}, from seed {settings.seed}. Each year they are centred, made orthogonal to last "
        "year's values, and scaled to Σ. No year's mean or covariance differs from the model's "
        f"by more than {formats.plain(max(2 * float(gap), 1e-12), 12)}."
    )
    return Step("Draws", text)


def _derived(derived: Derived, fit: Fit, formats: Formats) -> Step:
    own = derived.derivation
    terms = "".join(
        f" {'−' if own.loadings[row] < 0 else '+'} {formats.number(abs(own.loadings[row]), 4)} × "
        f"({fit.series[row].name} − {formats.percent(fit.model.mean[row])})"
        for row in derived.correlations
    )
    text = f"{formats.percent(own.mean)}{terms} + e, where e has sd {formats.percent(own.noise)}."
    return Step(derived.record.name, text)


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
        return StudyResult(
            NO_SERIES, needs="scenarios", actions=(offer,), refused=True, remedy=ADD_HISTORY
        )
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
        Figure(
            Column("life", "Half-life", Kind.FIGURE, HALF_LIFE_ABOUT, unit=Unit.YEARS),
            half_life(root),
        ),
    ]


def _role_notes(scenarios: ScenarioSet) -> list[Note]:
    lacking = [role.value for role in ECONOMY_ROLES if scenarios.find(role) is None]
    if not lacking:
        return []
    remedy = ", or add a derived series" if scenarios.history.size else ""
    return [
        Note(
            NoteKind.ASSUMED,
            f"No series stands for {listed(lacking, 8)}, which the strategies may need. "
            f"Give a series that role{remedy}.",
            remedy=Remedy("scenarios"),
        )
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


def _export(context: Context, settings: ScenarioSettings, path: Path) -> list[str]:
    from propdesk.exporting.scenario_export import write_set  # off the start-up path

    return write_set(path, source_of(context, settings).scenarios)


STUDY = Study(
    key=KEY,
    title="Scenarios",
    about="Economic scenarios that move as history did, or an imported set.",
    group=Group.STRATEGY,
    help="scenarios.md",
    settings=ScenarioSettings,
    compute=_compute,
    options=_options,
    command=Command(
        "series if any",
        flags=(*SOURCE_FLAGS, *MODEL_FLAGS),
        output=Output("SET", "A .csv or .xlsx to write.", _export),
        from_table=with_table_joined,
    ),
    needs="scenarios",
    edits="scenarios",
    papers=(STRATEGIC_RISK,),
)
