"""Derived series: their inputs, from an expert or a short series, and whether these can hold."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import varies
from propdesk.analytics.autoregression import ConflictError, Derivation, derive_series
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, about
from propdesk.portfolio import InputError, Portfolio, Role
from propdesk.portfolio.economy import DerivedSeries
from propdesk.portfolio.limits import same_name
from propdesk.studies.shared.economy.model_fit import Fit, on_years
from propdesk.studies.shared.economy.model_series import SUPPLY_ROLES, annual_history, post
from propdesk.studies.shared.economy.scenario_set import Variable
from propdesk.studies.shared.indices.series_settings import series_with
from propdesk.text.formats import Formats
from propdesk.text.words import counted, listed

FEWEST_SHORT_YEARS = 5
ASSUMED = "assumptions, not data"


@dataclass(frozen=True, slots=True)
class Measured:
    """What a short series says. Its correlations are keyed by the model's rows."""

    about: str
    mean: float
    sd: float
    correlations: Mapping[int, float]
    notes: tuple[Note, ...]


@dataclass(frozen=True, slots=True)
class Derived:
    """A derived series with every input settled."""

    record: DerivedSeries
    sd: float
    correlations: Mapping[int, float]
    derivation: Derivation
    basis: str
    notes: tuple[Note, ...]


def derived_in_force(
    portfolio: Portfolio, fit: Fit, formats: Formats
) -> tuple[list[Derived], list[Note]]:
    """The user's derived series, then the default supply series; and notes on any set aside."""
    kept, notes = [], []
    for each in portfolio.derived_series:
        if rival := fitted_rival(each, fit):
            notes.append(
                Note(
                    NoteKind.UNUSED,
                    f'The derived series "{each.name}" is not used: "{rival}" is fitted.',
                    about("series", each.name),
                    Remedy("scenarios"),
                )
            )
        else:
            kept.append(each)
    kept += default_supply(fit, kept)
    return [derive(portfolio, each, fit, formats) for each in kept], notes


def fitted_rival(record: DerivedSeries, fit: Fit) -> str:
    """The name of the fitted series that already has this one's name or role, if any."""
    wanted = post(record.role, record.sector, record.country)
    rivals = (
        each.name
        for each in fit.variables
        if same_name(each.name) == same_name(record.name)
        or (each.role is not Role.NONE and post(each.role, each.sector, each.country) == wanted)
    )
    return next(rivals, "")


def default_supply(fit: Fit, derived: Sequence[DerivedSeries]) -> list[DerivedSeries]:
    """Building follows growth, loosely. Only its departures from its mean move market rents."""
    present: list[Variable | DerivedSeries] = [*fit.variables, *derived]
    posts = {post(each.role, each.sector, each.country) for each in present}
    names = {same_name(each.name) for each in present}
    growth = [
        series.id
        for series, each in zip(fit.series, fit.variables, strict=True)
        if post(each.role, each.sector, each.country) == post(Role.GDP_GROWTH)
    ]
    return [
        DerivedSeries(
            id=role.value,
            name=role.capitalize() + " (derived)" * (role in names),
            role=role,
            mean=0.02,
            sd=0.015,
            basis=ASSUMED,
            correlations=dict.fromkeys(growth, 0.3),
        )
        for role in SUPPLY_ROLES
        if post(role) not in posts
    ]


def measure(
    portfolio: Portfolio, record: DerivedSeries, fit: Fit, formats: Formats
) -> Measured | None:
    """The mean and volatility of the whole short series; correlations over the years fitted."""
    series = series_with(portfolio, record.source)
    if series is None:
        return None
    history = annual_history(series, portfolio.economy.use(series.id), formats, (None, None))
    if len(history.known) < FEWEST_SHORT_YEARS:
        raise InputError(
            f'"{record.name}" takes its inputs from "{series.name}", which has only '
            f"{counted(len(history.known), 'year')} of the {FEWEST_SHORT_YEARS} that this needs. "
            "Choose no short series, and type the inputs."
        )
    own = on_years(history, fit.years)
    shared = np.isfinite(own) & np.isfinite(fit.history[0])
    correlations = {
        row: float(np.corrcoef(own[shared], other)[0, 1])
        for row, other in enumerate(fit.history[:, shared])
        if shared.sum() >= FEWEST_SHORT_YEARS and varies(own[shared]) and varies(other)
    }
    mean, sd = float(history.known.mean()), float(history.known.std())
    return Measured(f'"{series.name}", {history.span}', mean, sd, correlations, history.notes)


def correlations_of(record: DerivedSeries, fit: Fit, measured: Measured | None) -> dict[int, float]:
    """By the model's rows: the user's, and else the measured ones that the user asked for."""
    found = {}
    for row, series in enumerate(fit.series):
        if series.id in record.correlations:
            found[row] = record.correlations[series.id]
        elif measured and series.id in record.measured and row in measured.correlations:
            found[row] = measured.correlations[row]
    return found


def derive(portfolio: Portfolio, record: DerivedSeries, fit: Fit, formats: Formats) -> Derived:
    measured = measure(portfolio, record, fit, formats)
    mean = measured.mean if measured and record.mean is None else record.mean
    sd = measured.sd if measured and record.sd is None else record.sd
    if mean is None or sd is None:
        raise InputError(
            f'The derived series "{record.name}" has no {"mean" if mean is None else "volatility"}.'
            " Under Derived series, type one or choose a short series to take it from."
        )
    correlations = correlations_of(record, fit, measured)
    try:
        derivation = derive_series(fit.model, mean, sd, correlations)
    except ConflictError as error:
        raise InputError(_conflict(record, fit, correlations, error, formats)) from None
    basis = "; ".join(filter(None, (measured.about if measured else "", record.basis)))
    notes = (*_unused(portfolio, record, fit, correlations), *(measured.notes if measured else ()))
    if record.start is not None:
        notes += (
            Note(
                NoteKind.METHOD,
                f'The starting value of "{record.name}" holds for year 0 alone, as it is derived.',
                about("series", record.name),
            ),
        )
    return Derived(record, sd, correlations, derivation, basis or "your inputs", notes)


def _conflict(
    record: DerivedSeries,
    fit: Fit,
    correlations: Mapping[int, float],
    error: ConflictError,
    formats: Formats,
) -> str:
    stated = listed(
        [
            f'{formats.plain(correlations[row], 3)} with "{fit.series[row].name}"'
            for row in error.rows
        ],
        8,
    )
    by = formats.percent(math.ceil((1 - error.shrink) * 1000) / 1000, 1)
    return (
        f'The correlations of "{record.name}" are not feasible: {stated} conflict, given how '
        f"those series move together. Under Derived series, change one of them, or shrink all "
        f"its correlations by at least {by}."
    )


def _unused(
    portfolio: Portfolio, record: DerivedSeries, fit: Fit, correlations: Mapping[int, float]
) -> list[Note]:
    """A note on each correlation that was asked for and plays no part."""
    rows = {each.id: row for row, each in enumerate(fit.series)}
    asked = {*record.correlations, *(record.measured if record.source else ())}
    notes = []
    for each in portfolio.series:
        if each.id not in asked or rows.get(each.id) in correlations:
            continue
        cause = "that series is not in the model"
        if each.id in rows:
            cause = f"they share fewer than {FEWEST_SHORT_YEARS} years in which both vary"
        text = f'The correlation of "{record.name}" with "{each.name}" is not used: {cause}.'
        notes.append(Note(NoteKind.UNUSED, text, about("series", record.name), Remedy("scenarios")))
    return notes
