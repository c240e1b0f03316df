"""The saved series in words, as a chart, and as values to edit."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, about
from propdesk.portfolio import Frequency, InputError, Portfolio, Role, Series, SeriesKind
from propdesk.portfolio.periods import period_number, period_text
from propdesk.portfolio.series import SECTOR_ROLES, role_key, role_label
from propdesk.studies.results import Axis, Column, Line, LineChart, StudyResult, Table
from propdesk.studies.shared.indices.history import History, history_of
from propdesk.studies.shared.indices.sector_indices import market_key, sectors_in
from propdesk.studies.shared.indices.series_settings import time_axis
from propdesk.text.kinds import Kind
from propdesk.text.words import counted, listed

_MOST_LINES = 6


def shown_name(series: Series) -> str:
    said = "simulated" in series.name.casefold()
    return series.name + " (simulated)" * (series.simulated and not said)


def span_of(series: Series) -> tuple[str, str]:
    return next(iter(series.observations)), next(reversed(series.observations))


def overview(portfolio: Portfolio) -> str:
    """What there is, and the next step towards betas."""
    if not portfolio.series:
        return "No series yet. Drop index files here, or add them with the buttons below."
    made_up = sum(each.simulated for each in portfolio.series)
    text = f"{len(portfolio.series)} series"
    if made_up:
        text += ", all simulated" if made_up == len(portfolio.series) else f", {made_up} simulated"
    sectors = sectors_in(portfolio)
    whole = [e.name for e in sectors.values() if {Role.YIELD, Role.PRICE} <= e.series.keys()]
    if len(sectors) > 1 and not market_key(sectors):
        text += f", in {len(sectors)} sectors. For betas, build a market index from them"
    elif whole:
        text += f". With yields and prices: {listed(whole)}"
    return f"{text}."


def role_faults(portfolio: Portfolio) -> list[Note]:
    claims = defaultdict(list)
    faults = []
    for each in portfolio.series:
        if each.role in SECTOR_ROLES and not each.sector:
            faults.append(
                Note(
                    NoteKind.UNUSED,
                    f'"{each.name}" has the role {each.role}, and needs a sector for it.',
                    about("series", each.name),
                    Remedy("series", "sector"),
                )
            )
        elif each.role is not Role.NONE:
            claims[role_key(each)].append(each)
    for first, *others in claims.values():
        if others:
            names = listed([f'"{each.name}"' for each in (first, *others)], 3)
            faults.append(
                Note(
                    NoteKind.DOUBTFUL,
                    f"{names} are each the {role_label(first)}. Leave the role to one.",
                    about("series", first.name, *(each.name for each in others)),
                    Remedy("series", "role"),
                )
            )
    return faults


def extent(series: Series) -> str:
    count = counted(len(series.observations), f"{series.frequency} value")
    return "{}, from {} to {}.".format(count, *span_of(series))


def describe(series: Series) -> str:
    """Its extent, and where it has gaps."""
    history = history_of(series)
    known = np.isfinite(history.values)
    gaps = np.flatnonzero(known[:-1] & ~known[1:])
    if not len(gaps):
        return extent(series)
    first = "the first " * (len(gaps) > 1)
    return f"{extent(series)} {counted(len(gaps), 'gap')}, {first}after {history.labels[gaps[0]]}."


def _lines(name: str, history: History, colour: int) -> list[Line]:
    """A value between two gaps joins no line, so it is drawn as a point."""
    x, y = history.positions, history.values
    if history.frequency is Frequency.IRREGULAR and history.kind is SeriesKind.RATE and len(x) > 1:
        return [Line(name, np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1], colour=colour)]
    known = np.pad(np.isfinite(y), 1)
    alone = known[1:-1] & ~known[:-2] & ~known[2:]
    points = [Line("", x[alone], y[alone], "points", colour=colour)] if alone.any() else []
    return [Line(name, x, y, "thin" if len(x) > 1500 else "solid", colour=colour), *points]


def chart_of(chosen: Sequence[Series]) -> LineChart:
    """The first, with those of the others that fit its axes."""

    def axes(series: Series) -> tuple[bool, bool]:
        return series.kind is SeriesKind.PRICE, series.frequency is Frequency.UNDATED

    drawn = [each for each in chosen if axes(each) == axes(chosen[0])][:_MOST_LINES]
    histories = [history_of(each) for each in drawn]
    lines = [
        line
        for at, (each, history) in enumerate(zip(drawn, histories, strict=True))
        for line in _lines(shown_name(each), history, at)
    ]
    units = {each.unit for each in drawn}
    if chosen[0].kind is SeriesKind.PRICE:
        y = Axis((units.pop() if len(units) == 1 else "")[:32] or "Level", Kind.FIGURE)
    else:
        y = Axis(listed(sorted({each.kind.value for each in drawn})).capitalize(), Kind.PERCENT)
    title = shown_name(drawn[0]) if len(drawn) == 1 else f"{len(drawn)} series"
    return LineChart(title, time_axis(histories[0]), y, lines)


def section(portfolio: Portfolio) -> StudyResult:
    """For the report, which credits the sources."""
    every, titles = portfolio.series, ("Series", "Role", "Frequency", "From", "To", "Source")
    rows = [(shown_name(e), role_label(e), e.frequency.value, *span_of(e), e.source) for e in every]
    columns = [Column(title.lower(), title) for title in titles]
    table = Table("series", "Series and their sources", columns, rows)
    return StudyResult(overview(portfolio), tables=[table], notes=role_faults(portfolio))


def editable_periods(series: Series) -> list[str]:
    """With the missing ones, and the next to come, wherever it is certain which those are."""
    if not series.frequency.months:
        return list(series.observations)
    first, last = (period_number(each, series.frequency) for each in span_of(series))
    return [period_text(each, series.frequency) for each in range(first, last + 2)]


def with_values(series: Series, values: Mapping[str, float | None]) -> Series:
    """Set the values of these periods. None makes one missing."""
    try:
        places = {text: period_number(text, series.frequency) for text in values}
    except ValueError as error:
        raise InputError(str(error)) from None
    for text, value in values.items():
        if value == 0 and series.kind is SeriesKind.PRICE:
            raise InputError(f"{text}: a price cannot be zero. Leave it blank if it is missing.")
    known = {p: v for p, v in {**series.observations, **values}.items() if v is not None}
    if not known:
        raise InputError("A series needs at least one value. To be rid of it, remove it.")
    if places.keys() - series.observations.keys():
        known = dict(sorted(known.items(), key=lambda e: period_number(e[0], series.frequency)))
    return series.replace(observations=known)
