"""The Equity duration tab and the `equity-duration` command."""

import math
from collections.abc import Mapping
from dataclasses import asdict, replace

from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, note_of
from propdesk.portfolio import AssetType, InputError, SeriesKind
from propdesk.studies.market.equity_duration import duration_exhibits
from propdesk.studies.market.equity_duration.quarters import (
    NARROW,
    Calculation,
    Quarters,
    by_quarter,
    calculate,
)
from propdesk.studies.market.equity_duration.settings import (
    EquityDurationSettings,
    Variant,
    options,
)
from propdesk.studies.results import Action, Column, Figure, StudyResult, Table
from propdesk.studies.shared.narrative import SHARE_DURATION_WARNING
from propdesk.studies.shared.papers import BLITZER_DASH
from propdesk.studies.study import Command, Context, Group, Study
from propdesk.text.kinds import Kind

_CALCULATED = Column(
    "calculator", "Calculator", Kind.FIGURE, "From the typed k, g and sensitivity."
)


def offer(context: Context, durations: Mapping[str, float]) -> tuple[list[Action], list[Note]]:
    """An action for each of these named durations that the shares can take, and notes."""
    portfolio, actions, notes = context.portfolio, [], []
    if not any(each.type is AssetType.SHARES for each in portfolio.other_assets):
        note = Note(
            NoteKind.METHOD,
            "To use a duration on the Immunisation tab, add shares to the other assets there.",
            remedy=Remedy("other assets"),
        )
        return [], [note] if portfolio.properties or portfolio.other_assets else []
    for name, duration in durations.items():
        if math.isnan(duration):
            continue
        shown = context.formats.number(duration)
        try:
            assets = tuple(
                each.replace(duration=round(duration, 2)) if each.type is AssetType.SHARES else each
                for each in portfolio.other_assets
            )
        except InputError as error:
            notes.append(
                Note(NoteKind.UNDEFINED, f"The shares cannot take {shown} ({name}). {error}")
            )
        else:
            label = f"Give my shares {shown} ({name})"
            actions.append(Action(label, portfolio.replace(other_assets=assets)))
    return actions, notes


def compute(context: Context, settings: EquityDurationSettings) -> StudyResult:
    try:
        quarters = by_quarter(context.portfolio, settings)
    except InputError as error:
        if typed := calculate(settings, None):
            return _calculator_alone(context, typed, note_of(error))
        raise
    formats, typed = context.formats, calculate(settings, quarters)
    actions, on_adopting = offer(context, _adoptable(quarters, settings) | _own(typed))
    history = duration_exhibits.history_table(quarters, settings)
    return StudyResult(
        duration_exhibits.finding(quarters, settings, formats),
        figures=_figures(quarters, settings)
        + ([Figure(_CALCULATED, typed.duration)] if typed else []),
        charts=duration_exhibits.charts(quarters, settings, formats),
        tables=[duration_exhibits.latest_table(quarters, settings, formats), history],
        working=duration_exhibits.working(quarters, settings, formats),
        notes=list(dict.fromkeys([*duration_exhibits.notes(quarters, settings), *on_adopting])),
        answers=[
            *([typed.sentence(formats)] if typed else []),
            *duration_exhibits.answers(quarters, settings, formats),
            SHARE_DURATION_WARNING,
        ],
        actions=actions,
        data={"variant": settings.variant.value, **_oldest_first(history), **_typed_data(typed)},
    )


def _calculator_alone(context: Context, typed: Calculation, cause: Note) -> StudyResult:
    actions, notes = offer(context, _own(typed))
    return StudyResult(
        typed.sentence(context.formats),
        figures=[Figure(_CALCULATED, typed.duration)],
        answers=[SHARE_DURATION_WARNING],
        notes=[cause, *notes],
        needs="series",
        actions=actions,
        data={"dates": [], "duration": [], "average": [], **_typed_data(typed)},
    )


def _adoptable(quarters: Quarters, settings: EquityDurationSettings) -> dict[str, float]:
    """The chosen formula's duration, or else that of one that still works; and the empirical."""
    sound = duration_exhibits.sound_variants(quarters)
    variants = [settings.variant] if settings.variant in sound else sound[:1]
    return {
        "flow-through" + f", {each}" * (each is not Variant.PUBLISHED): quarters.now(
            quarters.duration(each)
        )
        for each in variants
    } | {"empirical": quarters.now(quarters.empirical.duration)}


def _own(typed: Calculation | None) -> dict[str, float]:
    return {"calculator": typed.duration} if typed and typed.spread >= NARROW else {}


def _figures(quarters: Quarters, settings: EquityDurationSettings) -> list[Figure]:
    variant, window = settings.variant, settings.average_window
    duration = Column("duration", "Flow-through", Kind.FIGURE, "(1 − c)/(k − g), in years.")
    average = replace(duration, key="average", label=f"{window}-quarter average")
    return [
        Figure(duration, quarters.now(quarters.duration(variant))),
        Figure(average, quarters.now(quarters.average(variant, window))),
        Figure(duration_exhibits.PLAIN, quarters.now(quarters.plain)),
        Figure(duration_exhibits.EMPIRICAL, quarters.now(quarters.empirical.duration)),
    ]


def _oldest_first(history: Table) -> dict[str, object]:
    rows = history.rows[::-1]
    return {column.key: [row[at] for row in rows] for at, column in enumerate(history.columns)}


def _typed_data(typed: Calculation | None) -> dict[str, object]:
    return {"calculator": asdict(typed) | {"duration": typed.duration} if typed else None}


STUDY = Study(
    key="equity-duration",
    title="Equity duration",
    about="The sensitivity of shares to interest rates, from dividends and a corporate bond yield.",
    group=Group.MARKET,
    help="tails.md#equity-duration-blitzer-and-dash-2005",
    settings=EquityDurationSettings,
    compute=compute,
    options=options,
    command=Command(
        "series",
        kinds={"dividend": (SeriesKind.PRICE,), "rate": (SeriesKind.RATE, SeriesKind.YIELD)},
    ),
    needs="series",
    papers=(BLITZER_DASH,),
)
