"""The scenario set in force for a portfolio: the imported one, or one drawn from the model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from threading import Lock

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats
from propdesk.analytics.simulation import draw_scenarios, fewest_paths
from propdesk.portfolio import InputError
from propdesk.portfolio.economy import MOST_DRAWN, ImportedSet
from propdesk.portfolio.formats import Formats
from propdesk.studies.scenarios.deriving import Derived, derived_in_force
from propdesk.studies.scenarios.fitting import Fit, fit_economy, quoted
from propdesk.studies.scenarios.imported import describe, mean_notes, mean_of, size_of
from propdesk.studies.scenarios.members import one_to_a_role
from propdesk.studies.scenarios.sets import ScenarioSet, Variable
from propdesk.studies.scenarios.settings import Draws, ScenarioSettings, saved_settings
from propdesk.studies.study import Context

OLD_START = "The scenarios start from the economy of"


@dataclass(frozen=True, slots=True, eq=False)
class Source:
    """A set with what it was drawn from. An imported set has no fit."""

    scenarios: ScenarioSet
    fit: Fit | None = None
    derived: Sequence[Derived] = ()


class _Recent:
    """The last two sets. Unchanged records are the same objects, so their inputs compare fast."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._kept: list[tuple[object, Source]] = []

    def get(self, inputs: object, make: Callable[[], Source]) -> Source:
        with self._lock:
            found = next((each for each in self._kept if each[0] == inputs), None)
            # Make room first, so that three sets are never held.
            self._kept = [each for each in self._kept if each is not found][-1:]
            self._kept.append(found or (inputs, make()))
            return self._kept[-1][1]


_RECENT = _Recent()


def scenario_set(context: Context) -> ScenarioSet:
    """The same read-only object for as long as its inputs are unchanged."""
    return source_of(context, saved_settings(context.portfolio)).scenarios


def source_of(context: Context, settings: ScenarioSettings) -> Source:
    portfolio, formats = context.portfolio, context.formats
    if imported := portfolio.economy.set_in_use:
        return _RECENT.get((imported, formats), lambda: Source(_opened(imported, formats)))
    inputs = (
        portfolio.series,
        portfolio.derived_series,
        portfolio.economy.uses,
        portfolio.valuation_date.year,
        settings.replace(show=""),
        formats,
    )
    return _RECENT.get(inputs, lambda: _drawn(context, settings))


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
    return ScenarioSet(
        tuple(variables),
        _read_only(values),
        np.empty((len(values), 0)),
        describe(imported, formats),
        (*imported.notes, *notes, *mean_notes(imported, values, formats)),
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


def _start_notes(context: Context, fit: Fit) -> list[str]:
    portfolio, last = context.portfolio, int(fit.years[-1])
    uses = {each.name: portfolio.economy.use(each.id) for each in fit.series}
    started = [name for name, use in uses.items() if use.start is not None]
    meant = [name for name, use in uses.items() if use.mean is not None]
    notes = [
        f"Your own {what} is used for {quoted(names)}."
        for what, names in (("starting value", started), ("long-run mean", meant))
        if names
    ]
    if len(started) < len(uses) and portfolio.valuation_date.year - last > 2:
        notes.append(
            f"{OLD_START} {last}, although the valuation is at {portfolio.valuation_date.year}. To "
            "start from today's, type starting values under Scenarios, Series."
        )
    return notes


def _wipe_out_notes(
    variables: Sequence[Variable], values: FloatArray, formats: Formats
) -> list[str]:
    """Cutting such draws off would spoil the moments, so they stay, and are reported."""
    return [
        f'"{each.name}" falls by 100% or more in a year of {formats.number(count, 0)} of the '
        "scenarios, which no price can do. Use thinner tails if that matters."
        for each, own in zip(variables, values, strict=True)
        if (count := int((own.min(axis=0) <= -1).sum()))
    ]


def _derived_notes(derived: Sequence[Derived]) -> list[str]:
    by_basis: dict[str, list[str]] = {}
    for each in derived:
        by_basis.setdefault(each.basis, []).append(each.record.name)
    return [
        *(
            f"{quoted(names)} {'is' if len(names) == 1 else 'are'} derived, not fitted to "
            f"history. Basis: {basis}."
            for basis, names in by_basis.items()
        ),
        *(note for each in derived for note in each.notes),
    ]
