"""The Equity duration tab and the `equity-duration` command."""

from dataclasses import asdict, replace

from propdesk.portfolio import InputError
from propdesk.portfolio.fields import Kind
from propdesk.studies.balance_sheet import SHARE_DURATION_WARNING
from propdesk.studies.market.choosing import GROUP
from propdesk.studies.market.equity_duration import adoption, views, words
from propdesk.studies.market.equity_duration.calculator import Calculation, calculate
from propdesk.studies.market.equity_duration.quarters import NARROW, Quarters, by_quarter
from propdesk.studies.market.equity_duration.settings import (
    EquityDurationSettings,
    Variant,
    options,
)
from propdesk.studies.papers import BLITZER_DASH
from propdesk.studies.results import Column, Figure, StudyResult, Table
from propdesk.studies.study import Context, Study

_CALCULATED = Column(
    "calculator", "Calculator", Kind.FIGURE, "From the typed k, g and sensitivity."
)


def compute(context: Context, settings: EquityDurationSettings) -> StudyResult:
    try:
        quarters = by_quarter(context.portfolio, settings)
    except InputError as error:
        if typed := calculate(settings, None):
            return _calculator_alone(context, typed, str(error))
        raise
    formats, typed = context.formats, calculate(settings, quarters)
    actions, on_adopting = adoption.offer(context, _adoptable(quarters, settings) | _own(typed))
    history = views.history_table(quarters, settings)
    return StudyResult(
        words.finding(quarters, settings, formats),
        figures=_figures(quarters, settings)
        + ([Figure(_CALCULATED, typed.duration)] if typed else []),
        charts=views.charts(quarters, settings, formats),
        tables=[views.latest_table(quarters, settings, formats), history],
        working=words.working(quarters, settings, formats),
        notes=list(dict.fromkeys([*words.notes(quarters, settings), *on_adopting])),
        answers=[
            *([typed.sentence(formats)] if typed else []),
            *words.answers(quarters, settings, formats),
            SHARE_DURATION_WARNING,
        ],
        actions=actions,
        data={"variant": settings.variant.value, **_oldest_first(history), **_typed_data(typed)},
    )


def _calculator_alone(context: Context, typed: Calculation, cause: str) -> StudyResult:
    actions, notes = adoption.offer(context, _own(typed))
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
    sound = words.sound_variants(quarters)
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
    average = replace(duration, key="average", title=f"{window}-quarter average")
    return [
        Figure(duration, quarters.now(quarters.duration(variant))),
        Figure(average, quarters.now(quarters.average(variant, window))),
        Figure(views.PLAIN, quarters.now(quarters.plain)),
        Figure(views.EMPIRICAL, quarters.now(quarters.empirical.duration)),
    ]


def _oldest_first(history: Table) -> dict[str, object]:
    rows = history.rows[::-1]
    return {column.key: [row[at] for row in rows] for at, column in enumerate(history.columns)}


def _typed_data(typed: Calculation | None) -> dict[str, object]:
    return {"calculator": asdict(typed) | {"duration": typed.duration} if typed else None}


STUDY = Study(
    "equity-duration",
    "Equity duration",
    "The sensitivity of shares to interest rates, from dividends and a corporate bond yield.",
    EquityDurationSettings,
    compute,
    options,
    group=GROUP,
    reads="series",
    remedy="series",
    papers=(BLITZER_DASH,),
)
