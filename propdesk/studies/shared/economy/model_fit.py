"""The model fitted to the portfolio's series, with the user's starting values and means."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from propdesk.analytics.arrays import FloatArray, IntArray, floats
from propdesk.analytics.autoregression import (
    FEWEST_YEARS,
    Autoregression,
    DependenceError,
    fit_autoregression,
)
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, about
from propdesk.portfolio import InputError, Portfolio, Series
from propdesk.studies.shared.economy.model_series import (
    annual_first,
    annual_history,
    members,
    one_to_a_role,
)
from propdesk.studies.shared.economy.scenario_set import Variable
from propdesk.studies.shared.economy.scenario_settings import ScenarioSettings
from propdesk.studies.shared.indices.history import History
from propdesk.text.formats import Formats
from propdesk.text.words import counted, listed

ENOUGH_YEARS = 25
ADD_HISTORY = Remedy("scenarios", "history")
NO_SERIES = (
    "There is no history of the economy to draw scenarios from. Import annual series such as Price "
    "inflation, Long rate and GDP growth, give saved series their roles, import a scenario set, "
    "or start from the US history."
)


@dataclass(frozen=True, slots=True, eq=False)
class Fit:
    """`history` is series × `years`, and NaN throughout a year that any series lacks."""

    series: tuple[Series, ...]
    variables: tuple[Variable, ...]
    years: IntArray
    history: FloatArray
    model: Autoregression
    start: FloatArray
    notes: tuple[Note, ...]

    @property
    def count(self) -> int:
        return int(np.isfinite(self.history[0]).sum())

    @property
    def span(self) -> str:
        return f"{self.years[0]} to {self.years[-1]}"


def fit_economy(portfolio: Portfolio, settings: ScenarioSettings, formats: Formats) -> Fit:
    series = members(portfolio)
    if not series:
        raise InputError(NO_SERIES, remedy=ADD_HISTORY)
    uses = [portfolio.economy.use(each.id) for each in series]
    histories = [
        annual_history(each, use, formats, (settings.start, settings.end))
        for each, use in zip(series, uses, strict=True)
    ]
    years, history = _shared(histories, narrowed=bool(settings.start or settings.end))
    try:
        model = fit_autoregression(history)
    except DependenceError as error:
        raise InputError(_dependence(error, series, years)) from None
    mean = _or_else([use.mean for use in uses], model.mean)
    start = _or_else([use.start for use in uses], history[:, -1])
    claims = [
        Variable(each.name, float(own), each.role, each.sector, each.country)
        for each, own in zip(series, mean, strict=True)
    ]
    variables, role_notes = one_to_a_role(claims, map(series.index, annual_first(series)))
    notes = (
        *_period_notes(histories, years, history),
        *role_notes,
        *_source_notes(series),
        *(note for each in histories for note in each.notes),
    )
    model = replace(model, mean=mean)
    return Fit(tuple(series), tuple(variables), years, history, model, start, notes)


def quoted(names: Sequence[str]) -> str:
    return listed([f'"{name}"' for name in names], 8)


def on_years(history: History, years: IntArray) -> FloatArray:
    """An annual history's values in these years, with NaN where it has none."""
    own = dict(zip(history.periods.tolist(), history.values.tolist(), strict=True))
    return floats([own.get(year, np.nan) for year in years.tolist()])


def _or_else(stated: Sequence[float | None], otherwise: FloatArray) -> FloatArray:
    return floats([b if a is None else a for a, b in zip(stated, otherwise, strict=True)])


def _known_years(history: History) -> set[int]:
    return set(history.periods[np.isfinite(history.values)].tolist())


def _shared(histories: Sequence[History], *, narrowed: bool) -> tuple[IntArray, FloatArray]:
    shared = set.intersection(*map(_known_years, histories))
    if len(shared) < FEWEST_YEARS:
        raise InputError(_too_short(histories, len(shared), narrowed))
    if (spare := len(histories) + 2 - len(shared)) > 0:
        shortest = min(histories, key=lambda each: len(each.known))
        raise InputError(
            f"The history is too short for {len(histories)} series, which share {len(shared)} "
            f'years; "{shortest.name}" is the shortest. Leave out at least {spare} of them.'
        )
    years = np.arange(min(shared), max(shared) + 1)
    values = floats([on_years(each, years) for each in histories])
    return years, np.where(np.isfinite(values).all(axis=0), values, np.nan)


def _too_short(histories: Sequence[History], count: int, narrowed: bool) -> str:
    culprits = [each for each in histories if len(each.known) < FEWEST_YEARS]
    if not culprits:
        latest = max(histories, key=lambda each: min(_known_years(each)))
        earliest = min(histories, key=lambda each: max(_known_years(each)))
        shortest = min(histories, key=lambda each: len(each.known))
        culprits = list({each.name: each for each in (latest, earliest, shortest)}.values())
    by_span: dict[str, list[str]] = {}
    for each in culprits:
        span = f"{counted(len(each.known), 'year')} ({each.span})"
        by_span.setdefault(span, []).append(each.name)
    spans = "; ".join(
        f"{quoted(names)} {'has' if len(names) == 1 else 'have'} {span}"
        for span, names in by_span.items()
    )
    remedy = "Widen the period or use longer series" if narrowed else "Use longer series"
    if len(culprits) < len(histories):
        remedy += ", or leave the short ones out and add them as derived series"
    return (
        f"The history is too short: the model needs {FEWEST_YEARS} years that all its series "
        f"share, and there are {count}. {spans}. {remedy}."
    )


def _dependence(error: DependenceError, series: Sequence[Series], years: IntArray) -> str:
    name = series[error.row].name
    if not error.on:
        return (
            f'"{name}" does not vary from {years[0]} to {years[-1]}, so it cannot be fitted. '
            "Leave it out, or add it as a derived series."
        )
    others = quoted([series[row].name for row in error.on])
    return (
        f'"{name}" is dependent on {others}: it can be calculated from '
        f"{'them' if len(error.on) > 1 else 'that'}, so the model cannot tell them apart. "
        "Leave one of these series out."
    )


def _period_notes(histories: Sequence[History], years: IntArray, history: FloatArray) -> list[Note]:
    notes, known = [], np.isfinite(history[0])
    count = int(known.sum())
    if count < ENOUGH_YEARS:
        notes.append(
            Note(
                NoteKind.ROUGH,
                f"The model rests on only {count} years; {ENOUGH_YEARS} or more are advised. "
                "Treat its volatilities and correlations as rough.",
                remedy=Remedy("scenarios"),
            )
        )
    if count < 3 * len(histories):
        notes.append(
            Note(
                NoteKind.ROUGH,
                f"With {len(histories)} series on {count} years, the model takes chance for "
                "pattern and understates the first years' risk. Use fewer series, and derive the "
                "others.",
                remedy=Remedy("scenarios"),
            )
        )
    if gaps := [str(year) for year in years[~known].tolist()]:
        lacking = [each.name for each in histories if np.isnan(on_years(each, years)).any()]
        notes.append(
            Note(
                NoteKind.SOURCE,
                f"The fit leaves out {listed(gaps)}, for want of a value of {quoted(lacking)}. "
                "No lag is taken across a gap.",
                about("series", *lacking),
            )
        )
    for edge, verb, year in ((min, "starts", years[0]), (max, "ends", years[-1])):
        limiting = [each.name for each in histories if edge(_known_years(each)) == year]
        if 0 < len(limiting) < len(histories):
            notes.append(
                Note(
                    NoteKind.SOURCE,
                    f"The history {verb} in {year} because of {quoted(limiting)}.",
                    about("series", *limiting),
                )
            )
    return notes


def _source_notes(series: Sequence[Series]) -> list[Note]:
    by_source: dict[str, list[str]] = {}
    for each in series:
        by_source.setdefault(each.source.removesuffix("."), []).append(each.name)
    return [
        Note(
            NoteKind.SOURCE,
            f"Source of {quoted(names) if len(by_source) > 1 else 'the history'}: {source}.",
            about("series", *names),
        )
        for source, names in by_source.items()
        if source
    ]
