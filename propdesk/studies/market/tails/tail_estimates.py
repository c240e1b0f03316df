"""Each chosen series with its measured tail: the paper's table, its intervals and its charts."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import FloatArray, IntArray, floats
from propdesk.analytics.block_bootstrap import Bootstrap
from propdesk.analytics.tail_index import (
    FEWEST_RETURNS,
    GammaInterval,
    Side,
    TailIndex,
    alpha_of,
    distances,
    gamma_interval,
    normal_gammas,
    rolling_gamma,
    tail_index,
)
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, about, note_of, refusal
from propdesk.portfolio import InputError, Portfolio
from propdesk.portfolio.periods import Frequency
from propdesk.portfolio.series import MARKET, Role, Series
from propdesk.studies.market.tails.settings import WITH_RETURNS, Sampling, TailSettings
from propdesk.studies.results import Axis, Cell, Column, Line, LineChart, Step, Table
from propdesk.studies.shared.indices.history import History, history_of
from propdesk.studies.shared.indices.series_settings import concerning, series_with, time_axis
from propdesk.text.formats import Formats
from propdesk.text.kinds import Kind
from propdesk.text.words import counted

_HOMES = re.compile(r"\b(residential|hous(e|es|ing)|homes?|dwellings?)\b", re.IGNORECASE)

_FEW_RETURNS = 100
_MANY_TIES = 0.1
_FEWEST_BLOCKS = 4
TAIL_NAMES = {Side.BOTH: "both tails", Side.FALLS: "falls alone", Side.RISES: "rises alone"}

_NAME = Column("name", "Series")
ALPHA = Column("alpha", "α", Kind.FIGURE, "The tail index, 1/γ. The lower, the fatter the tail.")
_NORMAL_ALPHA = Column(
    "normal_alpha", "α if normal", Kind.FIGURE, "What normal samples of this size typically give."
)
_ESTIMATES = (
    _NAME,
    Column("period", "Returns of"),
    Column("count", "Count", Kind.INTEGER, "The number of returns."),
    Column("mean", "Mean", Kind.PERCENT, "Of log returns, per period."),
    Column("sd", "sd", Kind.PERCENT, "The standard deviation of log returns, per period."),
    Column("gamma", "γ", Kind.FINE, "The HKKP estimate. The higher, the fatter the tail."),
    Column("gamma_se", "s.e.", Kind.FINE, "The formula's standard error of γ; often too low."),
    ALPHA,
    Column("finite_moments", "Finite moments", Kind.INTEGER, "Those of an order below α."),
)
_INTERVALS = (
    _NAME,
    Column("gamma_low", "γ from", Kind.FINE, "The low end of γ's 95% interval."),
    Column("gamma_high", "γ to", Kind.FINE, "The high end of γ's 95% interval."),
    Column("bootstrap_se", "s.e.", Kind.FINE, "The standard deviation of the resampled γ."),
    Column("alpha_low", "α from", Kind.FIGURE, "The low end of α's 95% interval."),
    Column("alpha_high", "α to", Kind.FIGURE, "There is no upper limit where γ reaches zero."),
    _NORMAL_ALPHA,
    Column("block", "Block length", Kind.FIGURE, "The mean number of returns in a block."),
)

_MOST_POINTS = 400
_MOST_WINDOWS = 200
_MOST_ROLLING = 6
_GAMMA = Axis("γ", Kind.FIGURE)


@dataclass(frozen=True, slots=True)
class Sample:
    """`normal` holds the γ of simulated normal samples of the same size."""

    id: str
    levels: History
    returns: History
    tail: TailIndex
    interval: GammaInterval
    normal: FloatArray

    @property
    def name(self) -> str:
        return self.returns.name

    @property
    def frequency(self) -> Frequency:
        return self.returns.frequency

    @property
    def normal_alpha(self) -> float:
        return alpha_of(float(np.nanmedian(self.normal)))

    @property
    def fatter_than_normal(self) -> bool:
        return bool(self.tail.gamma > np.nanquantile(self.normal, 0.95))


@dataclass(frozen=True, slots=True)
class Refusal:
    name: str
    cause: Note


def chosen_series(portfolio: Portfolio, settings: TailSettings) -> list[Series]:
    """The series in detail joins them if it is not among them."""
    ids = [*(settings.column or _homes_and_shares(portfolio)), settings.detail]
    return list(filter(None, (series_with(portfolio, each) for each in dict.fromkeys(ids))))


def _homes_and_shares(portfolio: Portfolio) -> list[str]:
    """Failing homes, the market or any sector; failing all, the first that has no role.

    Inflation and GDP have returns too, but say nothing of what a property can lose.
    """
    usable = [each for each in portfolio.series if each.kind in WITH_RETURNS]
    priced = [each for each in usable if each.role in (Role.PRICE, Role.RETURN)]
    unassigned = [each for each in usable if each.role is Role.NONE]
    homes = [each for each in priced + unassigned if _HOMES.search(f"{each.sector} {each.name}")]
    homes += [each for each in usable if each.role is Role.HOUSE_PRICE_GROWTH]
    shares = [each for each in usable if each.role is Role.SHARE_PRICE]
    market = [each for each in priced if each.sector == MARKET]
    return [each.id for each in (homes or market or priced)[:1] + shares[:1] or unassigned[:1]]


def measure(series: Series, settings: TailSettings, bootstrap: Bootstrap) -> Sample | Refusal:
    """A series that cannot be measured does not stop the others."""
    try:
        levels = history_of(series).between(settings.start, settings.end)
        if settings.sampling is not Sampling.AS_GIVEN:
            levels = levels.resampled(Frequency(settings.sampling))
        returns = levels.returns(log=True)
    except InputError as error:
        return Refusal(series.name, note_of(error, about("series", series.name)))
    try:
        with concerning(f'"{series.name}"'):
            tail = tail_index(returns.values, settings.side)
    except InputError as error:
        # Gaps and prices at or below zero may be why the returns are too few.
        causes = refusal([note_of(error), *returns.notes])
        return Refusal(series.name, note_of(causes, about("series", series.name)))
    interval = gamma_interval(returns.values, settings.side, bootstrap)
    normal = normal_gammas(tail.count, settings.side, settings.seed)
    return Sample(series.id, levels, returns, tail, interval, normal)


def record(sample: Sample | Refusal) -> dict[str, Cell]:
    """Every figure by its key; all undefined for a series that was refused."""
    if isinstance(sample, Refusal):
        keys = [*(each.key for each in _ESTIMATES + _INTERVALS), "frequency"]
        return {**dict.fromkeys(keys), "name": sample.name}
    tail, interval = sample.tail, sample.interval
    return {
        "name": sample.name,
        "frequency": sample.frequency.value,
        "period": sample.returns.span,
        "count": tail.count,
        "mean": tail.mean,
        "sd": tail.sd,
        "gamma": tail.gamma,
        "gamma_se": tail.gamma_se,
        "alpha": tail.alpha,
        "finite_moments": tail.finite_moments,
        "gamma_low": interval.low,
        "gamma_high": interval.high,
        "bootstrap_se": interval.se,
        "alpha_low": alpha_of(interval.high),
        "alpha_high": alpha_of(interval.low),
        "normal_alpha": sample.normal_alpha,
        "block": interval.block,
    }


def tables(samples: Sequence[Sample | Refusal], side: Side) -> list[Table]:
    records = [record(each) for each in samples]
    return [
        Table(key, title, columns, [[row[each.key] for each in columns] for row in records])
        for key, title, columns in (
            ("tail_index", f"The tail index, from {TAIL_NAMES[side]}", _ESTIMATES),
            ("tail_intervals", "95% intervals by block bootstrap", _INTERVALS),
        )
    ]


def headline(sample: Sample, formats: Formats) -> str:
    tail, interval = sample.tail, sample.interval
    if not tail.gamma > 0:
        return f"{sample.name} has a thin tail (γ = {formats.number(tail.gamma, 3)}), so no α."
    low, high = (formats.number(alpha_of(each), 1) for each in (interval.high, interval.low))
    span = f"{low} to {high}" if interval.low > 0 else f"{low} or more"
    within = f" (95% interval {span})" if interval.high > 0 else ""
    return f"{sample.name} has a tail index α of {formats.number(tail.alpha)}{within}."


def against_normal(sample: Sample, formats: Formats) -> str:
    apart = sample.fatter_than_normal and sample.interval.low * sample.normal_alpha > 1
    verdict = "clearly" if apart else "probably" if sample.fatter_than_normal else "not clearly"
    variance = " With α at or below 2, the variance is not finite." * (sample.tail.alpha <= 2)
    return (
        f"A lower α is a fatter tail. This one is {verdict} fatter than normal: normal samples of "
        f"this size give an α near {formats.number(sample.normal_alpha, 0)}.{variance}"
    )


def notes(sample: Sample | Refusal, formats: Formats) -> list[Note]:
    if isinstance(sample, Refusal):
        return [sample.cause]
    tail, name, found = sample.tail, f'"{sample.name}"', list(sample.returns.notes)
    if not tail.gamma > 0:
        found.append(
            Note(
                NoteKind.UNDEFINED,
                f"{name} has a thin tail: γ is at or below zero, so its extremes follow no power "
                "law and it has no α. Go by the bootstrap and the normal figures.",
                about("series", sample.name),
            )
        )
    if len(tail.sizes) < _FEW_RETURNS:
        found.append(
            Note(
                NoteKind.ROUGH,
                f"The tail of {name} rests on only {len(tail.sizes)} returns, so γ is rough. Use a "
                "longer period if there is one.",
                about("series", sample.name),
            )
        )
    if tail.tied > _MANY_TIES:
        found.append(
            Note(
                NoteKind.ROUGH,
                f"{formats.percent(tail.tied, 0)} of the returns of {name} are tied at one value, "
                "as when an index is flat or rounded, which distorts γ. Take prices less often.",
                about("series", sample.name),
                Remedy("settings", "sampling"),
            )
        )
    if sample.interval.block > tail.count / _FEWEST_BLOCKS:
        found.append(
            Note(
                NoteKind.ROUGH,
                f"The bootstrap's blocks are so long that resamples of {name} barely differ, and "
                "the intervals are too narrow. Use a longer period or shorter blocks.",
                about("series", sample.name),
                Remedy("settings", "block"),
            )
        )
    if sample.frequency is Frequency.IRREGULAR:
        found.append(
            Note(
                NoteKind.ROUGH,
                f"The returns of {name} span unequal times. Take prices monthly.",
                about("series", sample.name),
                Remedy("settings", "sampling"),
            )
        )
    return found


def working(sample: Sample, formats: Formats) -> list[Step]:
    tail, number = sample.tail, formats.number
    alpha = f"α = 1/γ = {number(tail.alpha)}" if tail.gamma > 0 else "there is no α"
    understated = tail.gamma_se < sample.interval.se and math.isfinite(tail.gamma_se)
    return [
        Step(
            "Returns",
            f"{tail.count} {sample.frequency} log returns of {sample.name}, {sample.returns.span}. "
            f"x is each one's distance from their mean of {formats.percent(tail.mean, 3)}, for "
            f"{TAIL_NAMES[tail.side]}, sorted from the largest down.",
        ),
        Step("Hill", "γ(k) is the mean of ln x over the k largest, less ln x of the next."),
        Step(
            "HKKP",
            f"Hill's bias grows with k, so γ(k) is regressed on k = 1 to {len(tail.hill)} with "
            f"weights k. The intercept is γ = {number(tail.gamma, 4)}, and {alpha} (Eichholtz "
            "and Huisman 1998).",
        ),
        Step(
            "Against the normal",
            "Normal samples also give a finite α. The benchmark is the median of simulated ones of "
            "the same size. A tail is probably fatter if its γ is above 95% of theirs, and clearly "
            "if its interval also lies above the benchmark.",
        ),
        Step(
            "Standard error",
            f"cov(γ(k), γ(m)) = γ²/max(k, m) gives {number(tail.gamma_se, 4)}. That assumes "
            "independent returns and an exact power law. The stationary bootstrap, with blocks of "
            f"{number(sample.interval.block, 1)} returns on average, gives "
            f"{number(sample.interval.se, 4)}"
            f"{', so the formula is too low here' if understated else ''}. The intervals hold the "
            "middle 95% of the resamples.",
        ),
    ]


def _ranks(count: int) -> IntArray:
    """Every rank near the extreme, and fewer further in, where the points would merge."""
    if count <= _MOST_POINTS:
        return np.arange(count)
    return np.unique(np.geomspace(1, count, _MOST_POINTS).round().astype(np.int64)) - 1


def hill(sample: Sample, formats: Formats) -> LineChart:
    tail = sample.tail
    k, ends = floats(np.arange(1, len(tail.hill) + 1)), floats([0, len(tail.hill)])
    intercept = f"Intercept γ = {formats.number(tail.gamma, 3)}"
    return LineChart(
        f"Hill plot of {sample.name}",
        Axis("Number of largest moves, k", Kind.INTEGER),
        _GAMMA,
        [
            Line("Hill's γ(k)", k, tail.hill),
            Line("HKKP line", ends, tail.gamma + tail.slope * ends, "dashed"),
            Line(intercept, floats([0]), floats([tail.gamma]), "points", colour=1),
        ],
    )


def exceedance(sample: Sample) -> LineChart:
    from scipy.special import ndtr

    tail = sample.tail
    ranks = _ranks(len(tail.hill) + 1)
    sizes = floats(np.geomspace(tail.sizes[ranks[-1]], tail.sizes[0] * 1.2, 80))
    normal = ndtr(-sizes / tail.sd) * (2 if tail.side is Side.BOTH else 1)
    fitted = floats(np.geomspace(tail.threshold, sizes[-1], 20))
    lines = [
        Line("Observed", tail.sizes[ranks], floats(ranks + 1) / tail.count, "points"),
        Line("Fitted tail", fitted, tail.exceedance(fitted), colour=1),
        # The normal soon falls so far that it would flatten the rest.
        Line("Normal", sizes, _down_to(normal, 0.05 / tail.count), "dotted", colour=3),
    ]
    return LineChart(
        "How often a move is exceeded (log scales)",
        Axis("Distance from the mean return", Kind.PERCENT, log=True),
        Axis(f"Chance per {sample.frequency.noun}", Kind.CHANCE, log=True),
        [each for each in lines if np.isfinite(each.y).any()],
    )


def _down_to(values: FloatArray, least: float) -> FloatArray:
    return np.where(values >= least, values, np.nan)


def quantiles(sample: Sample) -> LineChart:
    from scipy.special import ndtri

    tail, returns, labels = sample.tail, sample.returns.values, sample.returns.labels
    half = _ranks((tail.count + 1) // 2)
    ranks = np.union1d(half, tail.count - 1 - half)
    places = np.argsort(returns)[ranks]
    normal = floats(tail.mean + tail.sd * ndtri((ranks + 0.5) / tail.count))
    return LineChart(
        "QQ plot against the normal",
        Axis("Normal quantile", Kind.PERCENT),
        Axis("Log return", Kind.PERCENT),
        [
            Line("Observed", normal, returns[places], "points", [labels[at] for at in places]),
            Line("Normal", normal[[0, -1]], normal[[0, -1]], "dotted", colour=3),
        ],
    )


def extremes(sample: Sample) -> LineChart:
    tail, returns = sample.tail, sample.returns
    marked = np.flatnonzero(distances(returns.values, tail.mean, tail.side) > tail.threshold)
    when, labels = returns.positions, returns.labels
    return LineChart(
        "Returns and their extremes",
        time_axis(returns),
        Axis(f"Log return per {sample.frequency.noun}", Kind.PERCENT),
        [
            Line(sample.name, when, returns.values, "thin"),
            Line(
                f"The {len(marked)} largest moves",
                when[marked],
                returns.values[marked],
                "rings",
                [labels[at] for at in marked],
            ),
        ],
    )


def rolling(
    samples: Sequence[Sample], detail: Sample, years: int
) -> tuple[LineChart | None, list[Note]]:
    """The series in detail leads. An undated series has windows of a third of its returns."""
    axis = time_axis(detail.returns)
    others = [each for each in samples if each is not detail and time_axis(each.returns) == axis]
    lines = [_rolling_line(each, years) for each in (detail, *others)[:_MOST_ROLLING]]
    drawn = [each for each in lines if np.isfinite(each.y).sum() > 1]
    notes = [
        Note(
            NoteKind.UNDEFINED,
            f'"{each.name}" has no rolling γ: that takes a series longer than the window, and at '
            f"least {FEWEST_RETURNS} returns in each tail's window. Change the rolling window.",
            about("series", each.name),
            Remedy("settings", "window"),
        )
        for each in lines
        if np.isfinite(each.y).sum() <= 1
    ]
    if len(others) >= _MOST_ROLLING:
        notes.append(
            Note(NoteKind.METHOD, f"The rolling γ is drawn for the first {_MOST_ROLLING} series.")
        )
    span = counted(years, "year") if detail.frequency.per_year else "a third of the returns"
    title = f"γ over a rolling window of {span}"
    return LineChart(title, axis, _GAMMA, drawn) if drawn else None, notes


def _rolling_line(sample: Sample, years: int) -> Line:
    returns, per_year = sample.returns, sample.frequency.per_year
    window = years * per_year if per_year else sample.tail.count // 3
    last = len(returns.values) - 1
    ends = np.arange(last, window - 1, -max((last - window) // _MOST_WINDOWS, 1))[::-1]
    gammas = rolling_gamma(returns.values, window, ends, sample.tail.side)
    return Line(sample.name, returns.positions[ends], gammas)
