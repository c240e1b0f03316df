"""How equity and its risk respond to leverage, loan and lease terms, indexation and yield."""

from collections.abc import Mapping
from enum import StrEnum

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats
from propdesk.changes import levers
from propdesk.changes.levers import SCALES, Lever
from propdesk.notes import Note, NoteKind
from propdesk.portfolio import Portfolio
from propdesk.portfolio.fields import field
from propdesk.studies.results import (
    Action,
    Axis,
    BarChart,
    Bars,
    Column,
    HeatMap,
    Line,
    LineChart,
    StudyResult,
)
from propdesk.studies.shared import columns, narrative, subjects
from propdesk.studies.shared.papers import HANDFORTH
from propdesk.studies.shared.tables import by_columns
from propdesk.studies.study import Context, Group, Option, Settings, Study
from propdesk.text.kinds import Kind
from propdesk.text.words import listed
from propdesk.valuation import value_portfolio


class Measure(StrEnum):
    PROPERTY_VALUE = "property value"
    EQUITY_VALUE = "equity value"
    EQUITY_DURATION = "equity duration"
    EQUITY_CONVEXITY = "equity convexity"


class WhatIfSettings(Settings):
    subject: str = field(
        "Subject", Kind.PICK, "The portfolio, a sector or a property.", default=subjects.WHOLE
    )
    vary: Lever = field("Vary", Kind.CHOICE, "What the curves vary.", default=Lever.LTV)
    to: float | None = field(
        "Try",
        Kind.NUMBER,
        "A setting to try and apply: in percent, years or basis points.",
        default=None,
    )
    against: Lever = field(
        "Against", Kind.CHOICE, "The heat map's other side.", default=Lever.YIELD
    )
    measure: Measure = field(
        "Measure",
        Kind.CHOICE,
        "What the heat map and the tornado show.",
        default=Measure.EQUITY_DURATION,
    )


def options(portfolio: Portfolio, setting: str) -> list[Option]:
    return subjects.property_options(portfolio)


class _Trials:
    """Values the subject with levers pulled, reusing the properties that a lever leaves alone."""

    def __init__(self, context: Context, key: str) -> None:
        self._context, self._key = context, key
        self._base = value_portfolio(levers.with_rates_fixed(context.valuation), context.valuation)
        held = subjects.resolve(self._base, key).holding
        chosen = {
            p.id for p, w in zip(self._base.portfolio.properties, held.properties, strict=True) if w
        }
        self.ids = None if key == subjects.WHOLE else chosen
        self.has_debt = bool(self._base.position(held).face_debt)

    def portfolio(self, pulled: Mapping[Lever, float]) -> Portfolio:
        portfolio = self._base.portfolio
        # LTV goes last, since it is set against the value that the other lever leaves.
        for lever in sorted(pulled, key=lambda each: each is Lever.LTV):
            ltv = 0.0
            if lever is Lever.LTV:
                valued = value_portfolio(portfolio, self._base)
                ltv = float(valued.position(subjects.resolve(valued, self._key).holding).ltv)
            portfolio = levers.pull(portfolio, self.ids, lever, pulled[lever], ltv)
        return portfolio

    def measures(self, pulled: Mapping[Lever, float]) -> FloatArray:
        """In the order of `Measure`; NaN if the change leaves a property without a value."""
        self._context.checkpoint()
        valued = value_portfolio(self.portfolio(pulled), self._base)
        if (self._base.properties.valued & ~valued.properties.valued).any():
            return np.full(len(Measure), np.nan)
        position = valued.position(subjects.resolve(valued, self._key).holding)
        equity = position.equity.leading(valued.lead)
        return floats([position.assets.value, equity.value, equity.duration, equity.convexity])


def _column(context: Context, measure: Measure) -> Column:
    if measure in (Measure.PROPERTY_VALUE, Measure.EQUITY_VALUE):
        return Column(measure.replace(" ", "_"), measure.capitalize(), Kind.MONEY)
    duration, convexity, _ = columns.leading(context.valuation.lead)
    of = duration if measure is Measure.EQUITY_DURATION else convexity
    return Column(measure.replace(" ", "_"), f"Equity {of.title.lower()}", Kind.FIGURE, of.about)


def _axis(context: Context, column: Column) -> Axis:
    title = context.in_currency(column.title) if column.kind is Kind.MONEY else column.title
    return Axis(title, column.kind)


def compute(context: Context, settings: WhatIfSettings) -> StudyResult:
    subject = subjects.resolve(context.valuation, settings.subject)
    if not subject.holding.properties.any():
        return narrative.lacks_value(context, subject.name)
    trials, show = _Trials(context, settings.subject), context.formats.show
    entry = context.formats.entry
    usable = [lever for lever in Lever if trials.has_debt or not SCALES[lever].on_loans]
    vary = settings.vary if settings.vary in usable else Lever.YIELD
    against = next(
        each for each in (settings.against, *usable[::-1]) if each in usable and each is not vary
    )
    scale, at = SCALES[vary], list(Measure).index(settings.measure)
    heads = [_column(context, measure) for measure in Measure]
    today = trials.measures({})
    steps = floats(scale.trials)
    steps = np.union1d(steps, (steps[1:] + steps[:-1]) / 2)
    curves = floats([trials.measures({vary: step}) for step in steps.tolist()])
    ends = {
        each: [trials.measures({each: SCALES[each].trials[n]})[at] for n in (0, -1)]
        for each in usable
    }
    ranked = sorted(ends, key=lambda each: -np.nan_to_num(abs(ends[each][1] - ends[each][0])))

    def span(lever: Lever) -> str:
        low, high = (entry(SCALES[lever].trials[n], SCALES[lever].kind) for n in (0, -1))
        return f"{SCALES[lever].title} {low} to {high}"

    head, strongest = heads[at], ranked[0]
    tried_from, tried_to = (
        entry(SCALES[strongest].trials[n], SCALES[strongest].kind) for n in (0, -1)
    )
    low, high = (show(float(each), head.kind) for each in ends[strongest])
    finding = (
        f"{head.title} of {subject.name} is {show(float(today[at]), head.kind)}. The strongest "
        f"lever is {SCALES[strongest].title}: at {tried_from} it gives {low}, and at {tried_to} it "
        f"gives {high}."
    )
    if not np.isfinite(today[at]):
        finding = f"{head.title} of {subject.name} is undefined: debt takes all the value."
    if vary is not settings.vary and settings.to is not None:
        finding = f"There is no loan on {subject.name} to vary. Add one first."
    tried, actions = _try(
        context, trials, vary, settings.to if vary is settings.vary else None, heads
    )
    x = Axis(scale.title, scale.kind)
    lines = [
        LineChart(
            f"{heads[n].title} against {scale.title}",
            x,
            _axis(context, heads[n]),
            [
                Line("What if", steps, curves[:, n]),
                Line("Today", steps, np.full(len(steps), today[n]), "dashed"),
            ],
        )
        for n in range(len(heads))
        if n or not scale.on_loans
    ]
    other = SCALES[against]
    heat = HeatMap(
        f"{_axis(context, head).title} by {scale.title} and {other.title}",
        x,
        Axis(other.title, other.kind),
        scale.trials,
        other.trials,
        floats(
            [
                [trials.measures({vary: a, against: b})[at] for a in scale.trials]
                for b in other.trials
            ]
        ),
        head.kind,
    )
    tornado = BarChart(
        f"Change in {head.title.lower()} from today",
        "",
        [span(each) for each in ranked],
        _axis(context, head),
        [
            Bars(name, [float(ends[each][n] - today[at]) for each in ranked])
            for n, name in enumerate(("Low end", "High end"))
        ],
        horizontal=True,
    )
    table = {
        Column("setting", scale.title, scale.kind, "The level that the lever is set to."): steps,
        **dict(zip(heads, curves.T, strict=True)),
    }
    notes = [
        Note(
            NoteKind.METHOD,
            "Loan terms are set on every loan, at its present rates; LTV scales their balances. "
            "Lease length sets every lease that has an end date. Indexation links whole leases, "
            "and shows in effective duration and in cash-flow values.",
        )
    ]
    if not trials.has_debt:
        notes.append(
            Note(
                NoteKind.UNDEFINED,
                f"There is no debt on {subject.name}, so only leases and yields are varied.",
            )
        )
    return StudyResult(
        tried or finding,
        narrative.caveat(context.valuation),
        charts=[heat, tornado, *lines],
        tables=[by_columns("trials", f"What if, by {scale.title}", table)],
        notes=notes,
        actions=actions,
    )


def _try(
    context: Context, trials: _Trials, lever: Lever, typed: float | None, heads: list[Column]
) -> tuple[str, list[Action]]:
    if typed is None:
        return "", []
    scale, show = SCALES[lever], context.formats.show
    to = typed / 100 if scale.kind is Kind.PERCENT else typed
    if not scale.least <= to <= scale.most:
        limits = (show(float(each), scale.kind) for each in (scale.least, scale.most))
        return f"{scale.title} can be tried from {' to '.join(limits)}. Type another figure.", []
    before, after, setting = trials.measures({}), trials.measures({lever: to}), show(to, scale.kind)
    moves = [
        f"{head.title.lower()} from {show(float(old), head.kind)} to {show(float(new), head.kind)}"
        for head, old, new in list(zip(heads, before, after, strict=True))[1:3]
    ]
    if not np.isfinite(after[0]):
        return f"{scale.title} of {setting} leaves a property without a value. Try another.", []
    cash = " The change in debt is paid to or by the owners." if lever is Lever.LTV else ""
    action = Action(f"Apply {scale.title} of {setting}", trials.portfolio({lever: to}))
    return f"{scale.title} of {setting} would take {listed(moves)}.{cash}", [action]


STUDY = Study(
    key="what-if",
    title="What-if",
    about="How value, equity duration and convexity respond to debt terms, leases and yields.",
    group=Group.DECISIONS,
    help="decisions.md#what-if",
    settings=WhatIfSettings,
    compute=compute,
    options=options,
    papers=(HANDFORTH,),
)
