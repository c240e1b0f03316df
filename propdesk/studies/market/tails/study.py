"""The Tails tab and the `tails` command."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from propdesk.analytics.block_bootstrap import Bootstrap
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, about, refusal
from propdesk.portfolio import InputError, SeriesKind
from propdesk.portfolio.periods import Frequency
from propdesk.studies.market.tails import equal_tails, falls, tail_estimates
from propdesk.studies.market.tails.falls import Outlook, look_ahead
from propdesk.studies.market.tails.settings import TailSettings, options
from propdesk.studies.market.tails.tail_estimates import Refusal, Sample, chosen_series, measure
from propdesk.studies.results import Action, Cell, Column, Figure, StudyResult, Table
from propdesk.studies.shared.papers import EICHHOLTZ_HUISMAN
from propdesk.studies.study import Command, Context, Group, Study
from propdesk.text.formats import Formats
from propdesk.text.kinds import Kind
from propdesk.text.words import listed

_THINNEST = 100

# Resamples × observations, over all the chosen series.
MOST_RESAMPLED = 200_000_000
_MOST_VERDICTS = 3


def offer(sample: Sample, formats: Formats) -> tuple[list[Action], Note]:
    """The actions, unless α cannot serve, and a note that says what it does or why not."""
    alpha, name = round(sample.tail.alpha, 2), f'"{sample.name}"'
    shown = formats.number(alpha)
    if not alpha > 0:
        return [], Note(
            NoteKind.UNDEFINED,
            f"{name} has no α to use on the Risk tab. Keep normal draws there.",
            about("series", sample.name),
        )
    if alpha <= 2:
        return [], (
            Note(
                NoteKind.UNDEFINED,
                f"The α of {shown} cannot be used on the Risk tab: at or below 2 the variance is "
                "infinite, so the draws could not be given a volatility. Try a longer period.",
                about("series", sample.name),
            )
        )
    if not sample.frequency.per_year:
        return [], (
            Note(
                NoteKind.UNDEFINED,
                f"The α of {shown} cannot be used on the Risk tab: {name} is {sample.frequency}, "
                "so the length of its periods is unknown. Use a series with regular dates.",
                about("series", sample.name),
            )
        )
    if alpha > _THINNEST:
        return [], Note(
            NoteKind.METHOD,
            f"An α of {shown} is as good as normal. Keep normal draws on the Risk tab.",
            about("series", sample.name),
        )
    risk = {"draws": "Student-t", "alpha": alpha, "alpha_frequency": sample.frequency.value}
    actions = [Action(f"Use α = {shown} on the Risk tab", settings={"risk": risk})]
    # Scenarios move a year at a time, and cannot flag another frequency.
    if sample.frequency is Frequency.ANNUAL:
        scenarios = {"draws": "fat-tailed", "alpha": alpha}
        actions.append(Action("Use it in the scenarios", settings={"scenarios": scenarios}))
    return actions, (
        Note(
            NoteKind.METHOD,
            f"This α was measured on {sample.frequency} returns. It suits {sample.frequency} draws "
            "only, as returns over longer periods look thinner-tailed; the Risk tab flags it when "
            "its draws have another frequency.",
            about("series", sample.name),
        )
    )


def compute(context: Context, settings: TailSettings) -> StudyResult:
    measured = _measured(context, settings)
    samples = [each for each in measured if isinstance(each, Sample)]
    detail = next((each for each in samples if each.id == settings.detail), samples[0])
    parts = [
        _tail(context, settings, measured, detail),
        _falls(context, settings, detail),
        _equal_tails(context, settings, samples, detail),
        _pictures(context, settings, samples, detail),
    ]
    return StudyResult(
        " ".join(each.finding for each in parts if each.finding),
        figures=[figure for each in parts for figure in each.figures],
        charts=[chart for each in parts for chart in each.charts],
        tables=[table for each in parts for table in each.tables],
        working=[step for each in parts for step in each.working],
        notes=list(dict.fromkeys(note for each in parts for note in each.notes)),
        answers=[answer for each in parts for answer in each.answers],
        actions=[action for each in parts for action in each.actions],
        data={"chances": [], "rare_falls": [], "owner": []}
        | {key: value for each in parts for key, value in each.data.items()},
    )


def _bootstrap(context: Context, settings: TailSettings, done: float) -> Bootstrap:
    checkpoint = partial(context.checkpoint, done)
    return Bootstrap(settings.resamples, settings.seed, settings.block, checkpoint)


def _measured(context: Context, settings: TailSettings) -> list[Sample | Refusal]:
    chosen = chosen_series(context.portfolio, settings)
    if not chosen:
        raise InputError(
            "There is no index of property or share prices yet. Import one, or choose a series."
        )
    count = sum(len(each.observations) for each in chosen)
    if settings.resamples > (most := MOST_RESAMPLED // count):
        raise InputError(
            f"{settings.resamples} resamples of {count} observations would take too long. Take at "
            f"most {most} under More settings, or choose fewer series."
        )
    measured = [
        measure(series, settings, _bootstrap(context, settings, at / len(chosen) / 2))
        for at, series in enumerate(chosen)
    ]
    causes = [each.cause for each in measured if isinstance(each, Refusal)]
    if len(causes) == len(measured):
        raise refusal(causes[:_MOST_VERDICTS])
    return measured


def _tail(
    context: Context, settings: TailSettings, measured: Sequence[Sample | Refusal], detail: Sample
) -> StudyResult:
    formats = context.formats
    actions, on_adopting = offer(detail, formats)
    notes = [note for each in measured for note in tail_estimates.notes(each, formats)]
    answers = [tail_estimates.against_normal(detail, formats)] if detail.tail.gamma > 0 else []
    if refused := [each.name for each in measured if isinstance(each, Refusal)]:
        answers.append(f"{listed(refused)} could not be measured; the notes say why.")
    if not settings.column:
        names = listed([f'"{each.name}"' for each in measured])
        notes.append(
            Note(
                NoteKind.SOURCE,
                f"No series was chosen, so this is about {names}.",
                remedy=Remedy("settings", "column"),
            )
        )
    return StudyResult(
        tail_estimates.headline(detail, formats),
        figures=[Figure(replace(tail_estimates.ALPHA, label="Tail index α"), detail.tail.alpha)],
        tables=tail_estimates.tables(measured, settings.side),
        working=tail_estimates.working(detail, formats),
        notes=[*notes, on_adopting],
        answers=answers,
        actions=actions,
        data={"series": [tail_estimates.record(each) for each in measured], "detail": detail.name},
    )


def _falls(context: Context, settings: TailSettings, detail: Sample) -> StudyResult:
    formats, fall, mishaps = (
        context.formats,
        settings.fall,
        falls.mishaps(context, settings),
    )
    sizes = [fall, *(each.fall for each in mishaps)]
    outlook = look_ahead(detail, settings.months, sizes, _bootstrap(context, settings, 0.5))
    if outlook is None:
        note = Note(
            NoteKind.UNDEFINED,
            f'"{detail.name}" is {detail.frequency}, so no chance of a fall over months or years '
            "can be given. That needs regular dates.",
            about("series", detail.name),
        )
        return StudyResult("", notes=[note])
    tables = [
        falls.chance_table(outlook, fall, formats),
        falls.rare_table(outlook, settings.once_in),
        falls.table(mishaps, outlook, formats),
    ]
    return StudyResult(
        falls.headline(outlook, fall, formats),
        figures=_fall_figures(context, settings, outlook),
        charts=[
            falls.chance_chart(outlook, fall, formats),
            falls.rare_chart(outlook, settings.once_in),
        ],
        tables=tables,
        working=falls.working(outlook, fall, formats),
        notes=[*falls.notes(outlook, settings), *falls.equity_notes(context, outlook)],
        answers=[
            falls.beside(outlook, fall, formats),
            falls.once_in_words(outlook, settings.once_in, formats),
            *(falls.sentence(each, outlook, formats) for each in mishaps),
        ],
        data={each.key: _by_months(each, outlook) for each in tables},
    )


def _fall_figures(context: Context, settings: TailSettings, outlook: Outlook) -> list[Figure]:
    fall, over = context.formats.entry(settings.fall, Kind.PERCENT), f"Over {outlook.horizon}"
    chance, observed = falls.chances(outlook, settings.fall)[:2, outlook.chosen].tolist()
    rare = float(falls.rare_falls(outlook, outlook.chosen, settings.once_in)[0])
    once = f"Fall once in {settings.once_in} years"
    return [
        Figure(
            Column("chance", f"Chance of a {fall} fall", Kind.CHANCE, f"{over}, by bootstrap."),
            chance or None,
        ),
        Figure(Column("observed", "Observed", Kind.CHANCE, f"{over}, in the data."), observed),
        Figure(Column("rare_fall", once, Kind.PERCENT, f"{over}; below zero, a rise."), rare),
    ]


def _equal_tails(
    context: Context, settings: TailSettings, samples: Sequence[Sample], detail: Sample
) -> StudyResult:
    pairs, notes = equal_tails.compare(samples, detail, _bootstrap(context, settings, 0.7))
    table = equal_tails.table(pairs)
    return StudyResult(
        "",
        tables=[table] if pairs else [],
        working=[equal_tails.WORKING] if pairs else [],
        notes=notes,
        answers=[equal_tails.verdict(each, context.formats) for each in pairs[:_MOST_VERDICTS]],
        data={table.key: table.records()},
    )


def _pictures(
    context: Context, settings: TailSettings, samples: Sequence[Sample], detail: Sample
) -> StudyResult:
    context.checkpoint(0.9)
    through_time, notes = tail_estimates.rolling(samples, detail, settings.window)
    drawn = [
        tail_estimates.hill(detail, context.formats),
        tail_estimates.exceedance(detail),
        tail_estimates.quantiles(detail),
        tail_estimates.extremes(detail),
    ]
    return StudyResult("", charts=[*drawn, *filter(None, [through_time])], notes=notes)


def _by_months(table: Table, outlook: Outlook) -> list[Mapping[str, Cell]]:
    """Scripts need the horizon as a number."""
    rows = zip(outlook.months, table.records(), strict=False)
    return [{"months": months, **row} for months, row in rows]


STUDY = Study(
    key="tails",
    title="Tails",
    about="How fat the tails of prices are, the chance of a bust, and what it means for an owner.",
    group=Group.MARKET,
    help="tails.md",
    settings=TailSettings,
    compute=compute,
    options=options,
    command=Command(
        "series", kinds={"column": (SeriesKind.PRICE, SeriesKind.RETURN)}, listing="column"
    ),
    needs="series",
    papers=(EICHHOLTZ_HUISMAN,),
)
