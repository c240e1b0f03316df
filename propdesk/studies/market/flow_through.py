"""Inflation flow-through: implied by the growth model, and estimated from data (Brown 2000)."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from propdesk.analytics import growth_model
from propdesk.analytics.arrays import FloatArray, floats
from propdesk.analytics.autocorrelation import Estimate, correlation, slope_of
from propdesk.analytics.growth_model import growth_duration, implied_flow_through
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, about
from propdesk.portfolio import (
    Frequency,
    InputError,
    Method,
    Portfolio,
    Role,
    SeriesKind,
)
from propdesk.portfolio.fields import field
from propdesk.portfolio.periods import Period
from propdesk.studies.results import (
    Action,
    Axis,
    Column,
    Figure,
    HeatMap,
    Line,
    LineChart,
    Step,
    StudyResult,
    Table,
    joined,
)
from propdesk.studies.shared.indices.history import History, aligned
from propdesk.studies.shared.indices.sector_indices import (
    Index,
    market_key,
    sector_options,
    sectors_in,
    together,
)
from propdesk.studies.shared.indices.series_settings import end_field, start_field
from propdesk.studies.shared.papers import BROWN
from propdesk.studies.study import Command, Context, Group, Option, Settings, Study
from propdesk.text.kinds import Kind, Unit
from propdesk.text.words import counted

FEWEST_PAIRS = 10

_FLOW = Column(
    "flow_through",
    "Implied flow-through",
    Kind.FINE,
    "The points that rental growth must move per point of return for both durations to agree.",
)
_REVIEWS = (1.0, 3.0, 5.0, 10.0, 25.0)


class Interval(StrEnum):
    MONTHLY = "monthly"
    QUARTERLY = "quarterly"
    ANNUAL = "annual"


class Basis(StrEnum):
    LEVELS = "levels"
    CHANGES = "changes"


@dataclass(frozen=True, slots=True)
class FlowEstimate:
    """The slope is that of rental growth on the return. Both are NaN with too few pairs."""

    returns: FloatArray
    growth: FloatArray
    labels: list[str]
    correlation: float
    slope: Estimate


def _rental_growth(index: Index) -> tuple[FloatArray, list[Note]]:
    if (growth := index.growth(Role.RENTAL_VALUE)) is not None:
        return growth, []
    if (growth := index.growth(Role.INCOME)) is not None:
        return growth, [
            Note(
                NoteKind.ASSUMED,
                f"{index.name} has no rental value, so its income stands in; it lags.",
                about("sector", index.name),
                Remedy("series"),
            )
        ]
    capital, yields = index.growth(Role.PRICE), index.yields
    if capital is None or yields is None:
        raise InputError(
            f"To estimate flow-through, {index.name} needs a rental value, or a yield and a price. "
            "Give series those roles under Market data."
        )
    note = Note(
        NoteKind.ASSUMED,
        f"{index.name} has no rental value, so rent is taken as yield × price. Rounded yields make "
        "that noisy, above all month by month.",
        about("sector", index.name),
        Remedy("series"),
    )
    return (1 + capital) * yields / np.append(np.nan, yields[:-1]) - 1, [note]


def flow_estimates(index: Index) -> tuple[dict[tuple[Interval, Basis], FlowEstimate], list[Note]]:
    """For each interval that the data can give."""
    growth, notes = _rental_growth(index)
    returns = index.total_return
    if returns is None and (returns := index.growth(Role.PRICE)) is not None:
        notes.append(
            Note(
                NoteKind.ASSUMED,
                f"{index.name} has no yield or return, so capital growth stands for its return.",
                about("sector", index.name),
                Remedy("series"),
            )
        )
    if returns is None:
        raise InputError(
            f"To estimate flow-through, {index.name} needs a return or a price. Give a series that "
            "role under Market data."
        )
    pair = [index.timeline.having(each, SeriesKind.RETURN) for each in (returns, growth)]
    found = {}
    for interval in Interval:
        try:
            levels = aligned(pair, Frequency(interval.value))
        except InputError:  # the data are too coarse or too short for this interval
            continue
        found[interval, Basis.LEVELS] = _estimate(*levels)
        found[interval, Basis.CHANGES] = _estimate(*(each.changes() for each in levels))
    if not any(np.isfinite(each.correlation) for each in found.values()):
        raise InputError(
            f"To estimate flow-through, {index.name} needs {FEWEST_PAIRS} dated periods in which "
            "both its return and its rental growth vary. Use a longer history."
        )
    return found, notes


def _estimate(returns: History, growth: History) -> FlowEstimate:
    x, y = returns.values, growth.values
    slope = slope_of(y, x)
    if slope.count < FEWEST_PAIRS:
        return FlowEstimate(
            x, y, returns.labels, np.nan, Estimate(np.nan, np.nan, np.nan, slope.count)
        )
    return FlowEstimate(x, y, returns.labels, correlation(x, y), slope)


class Measure(StrEnum):
    SLOPE = "slope"
    CORRELATION = "correlation"


class FlowSettings(Settings):
    return_: float = field(
        "Return", Kind.PERCENT, "The required return a year.", default=0.10, ge=0.001, le=1
    )
    growth: float = field(
        "Growth", Kind.PERCENT, "Yearly growth of market rents.", default=0.04, ge=-0.2, le=1
    )
    review: float = field(
        "Review",
        Kind.NUMBER,
        "Years between rent reviews.",
        unit=Unit.YEARS,
        default=5.0,
        ge=0.25,
        le=100,
    )
    sector: str = field(
        "Data", Kind.PICK, "The sector to estimate on. Automatic takes the market.", default=""
    )
    interval: Interval = field(
        "Interval", Kind.CHOICE, "Of the estimate to chart and adopt.", default=Interval.ANNUAL
    )
    basis: Basis = field(
        "In",
        Kind.CHOICE,
        "Flow-through is about changes in return and growth; levels usually give a higher figure.",
        default=Basis.CHANGES,
    )
    measure: Measure = field(
        "Adopt the",
        Kind.CHOICE,
        "Flow-through is a slope; the papers use the correlation in its place.",
        default=Measure.SLOPE,
    )
    start: Period | None = start_field()
    end: Period | None = end_field()


def _adoption(context: Context, what: str, value: float) -> list[Action]:
    portfolio, value = context.portfolio, round(value, 3)
    if not abs(value) <= 2 or value == portfolio.assumptions.flow_through:
        return []
    changed = portfolio.replace(assumptions=portfolio.assumptions.replace(flow_through=value))
    return [Action(f"Adopt the {what}, {context.formats.number(value, 3)}", changed)]


def _implied(context: Context, settings: FlowSettings) -> StudyResult:
    r, g, p, formats = settings.return_, settings.growth, settings.review, context.formats
    if g >= r:
        raise InputError(
            f"Growth of {formats.percent(g)} is not below the return of {formats.percent(r)}, so "
            "the value has no limit. Lower the growth, or raise the return."
        )
    value, implied = float(growth_model(1, r, g, p).value), float(implied_flow_through(r, g, p))
    assumed = context.portfolio.assumptions.flow_through
    about = "The growth model's Macaulay duration"
    figures = [
        Figure(Column("value", "Value of 1 a year", Kind.FIGURE, "At a review date."), value),
        Figure(Column("yield", "Yield", Kind.PERCENT, "1 ÷ that value."), 1 / value),
        Figure(
            Column("macaulay_duration", "Macaulay duration", Kind.FIGURE, "(1 + yield) ÷ yield."),
            1 + value,
        ),
        Figure(_FLOW, implied),
        Figure(
            Column("duration_without", "With no flow-through", Kind.FIGURE, f"{about} at 0."),
            float(growth_duration(r, g, p, 0)),
        ),
        Figure(
            Column("duration_assumed", "With your assumption", Kind.FIGURE, f"{about} at it."),
            float(growth_duration(r, g, p, assumed)),
        ),
    ]
    working = [
        Step(
            "Value",
            f"(1 − (1+r)⁻ᵖ)/r ÷ (1 − ((1+g)/(1+r))ᵖ) = {formats.number(value, 4)}, with r "
            f"{formats.percent(r)}, g {formats.percent(g)} and p {formats.plain(p)}.",
        ),
        Step(
            "Implied flow-through",
            f"The growth model's duration falls in a straight line from "
            f"{formats.number(figures[4].value, 4)} at f = 0. It equals the yield's "
            f"{formats.number(1 + value, 4)} at f = {formats.number(implied, 4)} (Brown 2000).",
        ),
    ]
    return StudyResult(
        f"At a required return of {formats.percent(r, 1)}, growth of {formats.percent(g, 1)} and "
        f"reviews every {formats.plain(p)} years, the implied flow-through is "
        f"{formats.number(implied, 3)}.",
        figures=figures,
        answers=[
            "That is how far rental growth must rise with each point of return. It rests on those "
            "three inputs alone, so set them to suit your properties.",
            *([_in_use(context)] if context.portfolio.properties else []),
        ],
        charts=[_duration_chart(settings, implied, 1 + value), _grid(context, r)],
        working=working,
        actions=_adoption(context, "implied figure", implied),
        data={each.column.key: each.value for each in figures},
    )


def _in_use(context: Context) -> str:
    portfolio = context.portfolio
    reached = sum(
        each.method in (Method.GROWTH, Method.DCF) and each.flow_through is None
        for each in portfolio.properties
    )
    return (
        f"The portfolio assumes {context.formats.plain(portfolio.assumptions.flow_through, 3)}. "
        f"That sets the effective duration of {counted(reached, 'property', 'properties')}: those "
        "valued by growth or cash flow, with no figure of their own."
    )


def _duration_chart(settings: FlowSettings, implied: float, of_yield: float) -> LineChart:
    flows = np.linspace(min(implied, 0), max(implied, 1), 41)
    durations = growth_duration(settings.return_, settings.growth, settings.review, flows)
    return LineChart(
        "Duration against flow-through",
        Axis("Flow-through", Kind.FIGURE),
        Axis("Macaulay duration", Kind.FIGURE),
        [
            Line("Growth model", flows, durations),
            Line("From the yield", flows, np.full(len(flows), of_yield), "dashed"),
            Line("Implied", floats([implied]), floats([of_yield]), "points"),
        ],
    )


def _grid(context: Context, rate: float) -> HeatMap:
    growths = np.round(np.arange(5) * rate / 5, 6)
    return HeatMap(
        f"Implied flow-through at a return of {context.formats.percent(rate)}",
        Axis("Years between reviews", Kind.NUMBER),
        Axis("Rental growth", Kind.PERCENT),
        _REVIEWS,
        growths.tolist(),
        np.round(implied_flow_through(rate, growths[:, None], _REVIEWS), 12),
        Kind.FINE,
    )


def _estimated(context: Context, settings: FlowSettings) -> StudyResult:
    sectors, formats = sectors_in(context.portfolio), context.formats
    if not sectors:
        raise InputError("To estimate it from data, add a sector's series under Market data.")
    sector = sectors[settings.sector or market_key(sectors) or next(iter(sectors))]
    rent = Role.RENTAL_VALUE if Role.RENTAL_VALUE in sector.series else Role.INCOME
    enough = sector.series.keys() >= {Role.RETURN, rent}
    roles = (Role.RETURN, rent) if enough else (Role.RETURN, Role.PRICE, Role.YIELD, rent)
    [index] = together(sector.index(settings.start, settings.end, *roles))
    found, notes = flow_estimates(index)
    heads = (
        Column("interval", "Interval"),
        Column("basis", "In"),
        Column("count", "Periods", Kind.INTEGER),
        Column("correlation", "Correlation", Kind.FINE, "Of the return with rental growth."),
        Column("slope", "Slope", Kind.FINE, "Of rental growth on the return."),
        Column(
            "slope_se", "Standard error", Kind.FINE, "The slope's, allowing for autocorrelation."
        ),
    )
    rows = [
        (interval.value, basis.value, e.slope.count, e.correlation, e.slope.value, e.slope.se)
        for (interval, basis), e in found.items()
    ]
    table = Table("estimates", f"Estimates from {index.name}, {index.timeline.span}", heads, rows)
    chosen, what = (
        found.get((settings.interval, settings.basis)),
        f"{settings.interval} {settings.basis}",
    )
    known = chosen if chosen and np.isfinite(chosen.correlation) else None
    if known is None:
        finding, actions = f"{index.name} has too few {what}. Choose another interval.", []
    else:
        finding = (
            f"In {what}, {index.name} gives a slope of {formats.number(known.slope.value, 3)} "
            f"(standard error {formats.number(known.slope.se, 3)}) and a correlation of "
            f"{formats.number(known.correlation, 3)}."
        )
        value = known.slope.value if settings.measure is Measure.SLOPE else known.correlation
        actions = _adoption(context, f"{settings.measure} from data", value)
    caution = Note(
        NoteKind.ROUGH,
        "Realised returns stand in for required ones. They hold the rise in value that growth "
        "itself brings, so these estimates are rough.",
    )
    return StudyResult(
        finding,
        charts=[_scatter(known, f"{index.name}, {what}", settings.basis)] if known else [],
        tables=[table],
        notes=[*index.notes, *notes, caution],
        actions=actions,
        data={"estimates": table.records()},
    )


def _scatter(found: FlowEstimate, title: str, basis: Basis) -> LineChart:
    known = np.isfinite(found.returns + found.growth)
    x, y = found.returns[known], found.growth[known]
    ends = floats([x.min(), x.max()])
    lead = "Change in " if basis is Basis.CHANGES else ""
    return LineChart(
        f"Rental growth against return: {title}",
        Axis(f"{lead}total return".capitalize(), Kind.PERCENT),
        Axis(f"{lead}rental growth".capitalize(), Kind.PERCENT),
        [
            Line("Periods", found.returns, found.growth, "points", found.labels),
            Line("Slope", ends, y.mean() + found.slope.value * (ends - x.mean())),
        ],
    )


def compute(context: Context, settings: FlowSettings) -> StudyResult:
    implied = _implied(context, settings)
    try:
        return joined([implied, _estimated(context, settings)])
    except InputError as error:
        return joined([implied, StudyResult(str(error), edits="series", data={"estimates": []})])


def _options(portfolio: Portfolio, setting: str) -> list[Option]:
    return sector_options(sectors_in(portfolio))


STUDY = Study(
    key="flow-through",
    title="Flow-through",
    about="How much of a move in required return reaches rental growth: implied, and from data.",
    group=Group.MARKET,
    help="betas.md#flow-through",
    settings=FlowSettings,
    compute=compute,
    options=_options,
    command=Command("series if any"),
    needs="series",
    papers=(BROWN,),
)
