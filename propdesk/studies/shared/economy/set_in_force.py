"""The scenario set in force for a portfolio: the imported one, or one drawn from the model."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats
from propdesk.analytics.scenario_draws import draw_scenarios, fewest_paths
from propdesk.cache import Cache, Inputs
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, about, texts
from propdesk.portfolio import InputError, Portfolio, Role
from propdesk.portfolio.economy import MOST_DRAWN, ImportedSeries, ImportedSet
from propdesk.portfolio.edits import Changes
from propdesk.studies.shared.economy.derived_inputs import Derived, derived_in_force
from propdesk.studies.shared.economy.model_fit import Fit, fit_economy, quoted
from propdesk.studies.shared.economy.model_series import one_to_a_role
from propdesk.studies.shared.economy.scenario_set import ScenarioSet, Variable
from propdesk.studies.shared.economy.scenario_settings import (
    Draws,
    ScenarioSettings,
    saved_settings,
)
from propdesk.studies.study import Context
from propdesk.text.formats import Formats
from propdesk.text.words import counted, listed

FEWEST_FOR_A_MEAN = 50


def size_of(paths: int, years: int, formats: Formats) -> str:
    return f"{formats.number(paths, 0)} scenario{'s' * (paths != 1)} of {counted(years, 'year')}"


def describe(imported: ImportedSet, formats: Formats) -> str:
    rows, paths = imported.series[0].shape
    return f"{size_of(paths, rows - 1, formats)}, imported from {imported.name}"


def with_set(portfolio: Portfolio, imported: ImportedSet | None) -> Portfolio:
    economy = portfolio.economy.replace(imported=imported, use_imported=imported is not None)
    return portfolio.replace(economy=economy)


def using_set(portfolio: Portfolio, in_use: bool) -> Portfolio:
    return portfolio.replace(economy=portfolio.economy.replace(use_imported=in_use))


def change_imported(portfolio: Portfolio, name: str, changes: Changes) -> Portfolio:
    imported = portfolio.economy.imported
    assert imported
    series = [each.replace(**changes) if each.name == name else each for each in imported.series]
    economy = portfolio.economy.replace(imported=imported.replace(series=series))
    return portfolio.replace(economy=economy)


def mean_of(series: ImportedSeries, values: FloatArray) -> float:
    """The long-run mean as stated, or else over all scenarios and every year after the start.

    A few scenarios are stresses and no sample: against their own mean, a slump would look normal.
    So for those it is the starting value.
    """
    if series.mean is not None:
        return series.mean
    if values.shape[1] < FEWEST_FOR_A_MEAN:
        return float(values[0, 0] + (values[0] - values[0, 0]).mean())
    # Measured from one of its values, so that a constant series is exactly at its mean.
    return float(values[1, 0] + (values[1:] - values[1, 0]).mean())


def mean_notes(imported: ImportedSet, values: FloatArray, formats: Formats) -> list[Note]:
    """Voids follow GDP growth, and market rents supply, by how far each is from its mean."""
    measured = (Role.GDP_GROWTH, Role.OFFICE_SUPPLY_GROWTH, Role.RETAIL_SUPPLY_GROWTH)
    means = [
        f"{each.name} {formats.percent(mean_of(each, own))}"
        for each, own in zip(imported.series, values, strict=True)
        if each.role in measured and each.mean is None
    ]
    basis = "year 0" if values.shape[2] < FEWEST_FOR_A_MEAN else "the mean over the set"
    text = f"The set states no long-run means, so a normal year is taken from {basis}"
    return (
        [
            Note(
                NoteKind.ASSUMED,
                f"{text}: {listed(means)}. You can give your own.",
                remedy=Remedy("scenarios", "mean"),
            )
        ]
        if means
        else []
    )


def first_part(imported: ImportedSet, noun: str, count: int) -> ImportedSet:
    """The first so many of "scenario" or "year". The long-run means stay those of the whole set."""
    rows, paths = imported.series[0].shape
    has = paths if noun == "scenario" else rows - 1
    if count > has:
        raise InputError(f"{imported.name} has only {counted(has, noun)}. Ask for at most {has}.")
    if count == has:
        return imported
    rows, paths = (rows, count) if noun == "scenario" else (count + 1, paths)
    series, means = [], mean_notes(imported, floats([e.values for e in imported.series]), Formats())
    for each in imported.series:
        values = each.values
        kept = ImportedSeries.written(values[:rows, :paths])
        series.append(each.replace(mean=mean_of(each, values), paths=kept))
    note = f"Only the first {count} of the {counted(has, noun)} of {imported.name} are used."
    return imported.replace(
        series=series, labels=imported.labels[:paths], notes=(*imported.notes, *texts(means), note)
    )


@dataclass(frozen=True, slots=True, eq=False)
class Source:
    """A set with what it was drawn from. An imported set has no fit."""

    scenarios: ScenarioSet
    fit: Fit | None = None
    derived: Sequence[Derived] = ()


_SOURCES = Cache[Inputs, Source](most=2)


def scenario_set(context: Context) -> ScenarioSet:
    """The same read-only object for as long as its inputs are unchanged."""
    return source_of(context, saved_settings(context.portfolio)).scenarios


def source_of(context: Context, settings: ScenarioSettings) -> Source:
    portfolio, formats = context.portfolio, context.formats
    if imported := portfolio.economy.set_in_use:
        return _SOURCES.get(Inputs(imported, formats), lambda: Source(_opened(imported, formats)))
    inputs = Inputs(
        portfolio.series,
        portfolio.derived_series,
        portfolio.economy.uses,
        portfolio.valuation_date.year,
        settings.replace(show=""),
        formats,
    )
    return _SOURCES.get(inputs, lambda: _drawn(context, settings))


def _read_only(values: FloatArray) -> FloatArray:
    values.flags.writeable = False
    return values


def _opened(imported: ImportedSet, formats: Formats) -> ScenarioSet:
    values = floats([each.values for each in imported.series])
    claims = [
        Variable(each.name, mean_of(each, own), each.role, each.sector, each.country, each.derived)
        for each, own in zip(imported.series, values, strict=True)
    ]
    variables, notes = one_to_a_role(claims, range(len(claims)))
    on_reading = [Note(NoteKind.SOURCE, text) for text in imported.notes]
    return ScenarioSet(
        tuple(variables),
        _read_only(values),
        np.empty((len(values), 0)),
        describe(imported, formats),
        (*on_reading, *notes, *mean_notes(imported, values, formats)),
        imported.labels,
    )


def _drawn(context: Context, settings: ScenarioSettings) -> Source:
    formats = context.formats
    fit = fit_economy(context.portfolio, settings, formats)
    derived, set_aside = derived_in_force(context.portfolio, fit, formats)
    _check_size(settings, len(fit.series), len(derived), formats)
    fat = settings.draws is Draws.FAT_TAILED
    values = draw_scenarios(
        fit.model,
        fit.start,
        paths=settings.paths,
        years=settings.years,
        seed=settings.seed,
        alpha=settings.alpha if fat else None,
        derived=[each.derivation for each in derived],
        progress=lambda _: context.checkpoint(),
    )
    claims = list(fit.variables)
    for each in derived:
        own = each.record
        if own.start is not None:
            values[len(claims), 0] = own.start
        mean = each.derivation.mean
        claims.append(Variable(own.name, mean, own.role, own.sector, own.country, derived=True))
    variables, role_notes = one_to_a_role(claims, range(len(claims)))
    notes = (*_start_notes(context, fit), *fit.notes, *_derived_notes(derived), *set_aside)
    scenarios = ScenarioSet(
        tuple(variables),
        _read_only(values),
        _read_only(_recent_history(fit, values)),
        f"{size_of(settings.paths, settings.years, formats)}, drawn"
        f"{' with fat tails' * fat} from the history of {fit.span}",
        tuple(dict.fromkeys((*notes, *role_notes, *_wipe_out_notes(variables, values, formats)))),
    )
    return Source(scenarios, fit, derived)


def _check_size(settings: ScenarioSettings, fitted: int, derived: int, formats: Formats) -> None:
    size = f"{size_of(settings.paths, settings.years, formats)} for {fitted + derived} series"
    if settings.paths < (needed := fewest_paths(fitted, derived)):
        raise InputError(f"{size} cannot match the model's moments. Draw at least {needed}.")
    if settings.paths > (most := MOST_DRAWN // ((settings.years + 1) * (fitted + derived))):
        raise InputError(
            f"{size} would take too much memory. Draw at most {formats.number(most, 0)}, "
            "or use fewer years or series."
        )


def _recent_history(fit: Fit, values: FloatArray) -> FloatArray:
    """The years since the last gap. The last is year 0, so it holds the starting values."""
    first = np.flatnonzero(np.isnan(fit.history[0])).max(initial=-1) + 1
    history = np.full((len(values), len(fit.years) - first), np.nan)
    history[: len(fit.series)] = fit.history[:, first:]
    history[: len(fit.series), -1] = fit.start
    return history


def _start_notes(context: Context, fit: Fit) -> list[Note]:
    portfolio, last = context.portfolio, int(fit.years[-1])
    uses = {each.name: portfolio.economy.use(each.id) for each in fit.series}
    started = [name for name, use in uses.items() if use.start is not None]
    meant = [name for name, use in uses.items() if use.mean is not None]
    notes = [
        Note(
            NoteKind.SOURCE,
            f"Your own {what} is used for {quoted(names)}.",
            about("series", *names),
        )
        for what, names in (("starting value", started), ("long-run mean", meant))
        if names
    ]
    if len(started) < len(uses) and portfolio.valuation_date.year - last > 2:
        notes.append(
            Note(
                NoteKind.STALE,
                f"The scenarios start from the economy of {last}, although the valuation is at "
                f"{portfolio.valuation_date.year}. To start from today's, type starting values "
                "under Scenarios, Series.",
                remedy=Remedy("scenarios", "start"),
            )
        )
    return notes


def _wipe_out_notes(
    variables: Sequence[Variable], values: FloatArray, formats: Formats
) -> list[Note]:
    """Cutting such draws off would spoil the moments, so they stay, and are reported."""
    return [
        Note(
            NoteKind.DOUBTFUL,
            f'"{each.name}" falls by 100% or more in a year of {formats.number(count, 0)} of the '
            "scenarios, which no price can do. Use thinner tails if that matters.",
            about("series", each.name),
            Remedy("settings", "draws"),
        )
        for each, own in zip(variables, values, strict=True)
        if (count := int((own.min(axis=0) <= -1).sum()))
    ]


def _derived_notes(derived: Sequence[Derived]) -> list[Note]:
    by_basis: dict[str, list[str]] = {}
    for each in derived:
        by_basis.setdefault(each.basis, []).append(each.record.name)
    return [
        *(
            Note(
                NoteKind.ASSUMED,
                f"{quoted(names)} {'is' if len(names) == 1 else 'are'} derived, not fitted to "
                f"history. Basis: {basis}.",
                about("series", *names),
            )
            for basis, names in by_basis.items()
        ),
        *(note for each in derived for note in each.notes),
    ]
