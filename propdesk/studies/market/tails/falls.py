"""The chance of a fall by horizon, the fall to expect once in so many years, and what it costs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from propdesk.analytics import fall_chances
from propdesk.analytics.arrays import DataError, FloatArray, floats
from propdesk.analytics.block_bootstrap import Bootstrap
from propdesk.analytics.fall_chances import ResampledFalls, resample_falls, window_sums
from propdesk.analytics.tail_index import Side, TailIndex, tail_index
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, about
from propdesk.studies.market.tails.settings import TailSettings
from propdesk.studies.market.tails.tail_estimates import Sample
from propdesk.studies.results import Axis, Band, Column, Line, LineChart, Region, Step, Table
from propdesk.studies.shared import narrative
from propdesk.studies.shared.tables import Values, by_columns
from propdesk.studies.study import Context
from propdesk.text.formats import Formats
from propdesk.text.kinds import Kind
from propdesk.text.words import counted

_MONTHS = (1, 3, 6, 12, 24, 36, 60, 84, 120)
_FEWEST_SPANS = 5

_METHODS = {
    "bootstrap": ("Bootstrap", "From resampled blocks of returns, which keep their dependence."),
    "observed": ("Observed", "Among the overlapping windows of the data."),
    "independent": ("Independent tail", "The fitted tail, if periods were independent."),
    "normal": ("Normal", "If returns were normal and independent."),
}
_Style = Literal["solid", "points", "dashed", "dotted"]
_STYLES: tuple[_Style, ...] = get_args(_Style)
HORIZON, _SUPPORT = Column("horizon", "Horizon"), Column("support", "Caution")


@dataclass(frozen=True, slots=True)
class Outlook:
    """`chosen` is the place of the user's horizon, and `observed` holds the real windows' returns.

    `tail` is the fit that describes falls, where there is one.
    """

    sample: Sample
    tail: TailIndex | None
    per_year: int
    months: Sequence[int]
    periods: Sequence[int]
    chosen: int
    falls: Sequence[float]
    resampled: ResampledFalls
    observed: Sequence[FloatArray]

    @property
    def labels(self) -> list[str]:
        return [
            counted(each, "month") if each % 12 else counted(each // 12, "year")
            for each in self.months
        ]

    @property
    def horizon(self) -> str:
        return self.labels[self.chosen]

    @property
    def years(self) -> FloatArray:
        return floats(self.months) / 12

    @property
    def years_of_data(self) -> float:
        return self.sample.tail.count / self.per_year

    def chances(self, fall: float) -> FloatArray:
        """Three rows by horizon: the bootstrap's chance and the two ends of its interval."""
        found, at = self.resampled, self.falls.index(fall)
        return np.stack([found.chance[:, at], found.low[:, at], found.high[:, at]])

    def in_words(self, fall: float, formats: Formats) -> str:
        """What follows "has": the chance at the chosen horizon, or why there is none."""
        chance, low, high = self.chances(fall)[:, self.chosen].tolist()
        if math.isnan(chance):
            return "no estimate, as the horizon is longer than the data"
        if not chance:
            return "a chance too small to measure, far beyond the data"
        within = f" (95% interval {formats.chance(low)} to {formats.chance(high)})"
        seen = (self.observed[self.chosen] <= math.log1p(-fall)).any()
        beyond = "" if seen else ", which is beyond the data: no such fall was seen"
        return f"a chance of {formats.chance(chance)}{within if high > 0 else ''}{beyond}"

    def thin_support(self, at: int) -> str:
        """Why the data say little about this horizon; empty if they say enough."""
        spans = self.sample.tail.count // self.periods[at]
        if not spans:
            return "Longer than the data"
        return f"Only {counted(spans, 'separate span')}" if spans < _FEWEST_SPANS else ""


def look_ahead(
    sample: Sample, months: int, falls: Sequence[float], bootstrap: Bootstrap
) -> Outlook | None:
    """None where periods have no fixed length. The horizon is rounded up to whole periods."""
    per_year, step = sample.frequency.per_year, sample.frequency.months or 1
    if not per_year:
        return None
    chosen = math.ceil(months / step) * step
    horizons = sorted({chosen, *(each for each in _MONTHS if each % step == 0)})
    periods, returns = [round(each * per_year / 12) for each in horizons], sample.returns.values
    return Outlook(
        sample,
        _falling_tail(sample),
        per_year,
        horizons,
        periods,
        horizons.index(chosen),
        falls,
        resample_falls(returns, periods, falls, bootstrap),
        [window_sums(returns, each) for each in periods],
    )


def _falling_tail(sample: Sample) -> TailIndex | None:
    if sample.tail.side is not Side.RISES:
        return sample.tail
    try:
        return tail_index(sample.returns.values, Side.BOTH)
    except DataError:
        return None


def chances(outlook: Outlook, fall: float) -> FloatArray:
    """A row for each method and a column for each horizon."""
    tail, moments, periods = outlook.tail, outlook.sample.tail, floats(outlook.periods)
    return np.stack(
        [
            outlook.chances(fall)[0],
            floats([fall_chances.frequency_of(each, fall) for each in outlook.observed]),
            fall_chances.independent_chance(tail, periods, fall) if tail else periods * np.nan,
            fall_chances.normal_chance(moments.mean, moments.sd, periods, fall),
        ]
    )


def rare_falls(outlook: Outlook, at: int, once_in: ArrayLike) -> FloatArray:
    """By method, the fall over horizon number `at` that comes once in so many years."""
    tail, moments, periods = outlook.tail, outlook.sample.tail, outlook.periods[at]
    chance = outlook.years[at] / floats(once_in)
    seen = np.where(floats(once_in) <= outlook.years_of_data, chance, np.nan)
    return np.stack(
        [
            fall_chances.fall_among(outlook.resampled.sums[at], chance),
            fall_chances.fall_among(outlook.observed[at], seen),
            fall_chances.independent_fall(tail, periods, chance) if tail else chance * np.nan,
            fall_chances.normal_fall(moments.mean, moments.sd, periods, chance),
        ]
    )


def headline(outlook: Outlook, fall: float, formats: Formats) -> str:
    return (
        f"A fall of {formats.entry(fall, Kind.PERCENT)} or more over {outlook.horizon} has "
        f"{outlook.in_words(fall, formats)}."
    )


def beside(outlook: Outlook, fall: float, formats: Formats) -> str:
    _, observed, independent, normal = chances(outlook, fall)[:, outlook.chosen].tolist()
    share = formats.chance(observed) if observed > 0 else "none"
    seen = f"The data show a {formats.entry(fall, Kind.PERCENT)} fall in {share} of their windows."
    fitted = f"the fitted tail would give {formats.chance(independent)} and " * (independent > 0)
    caution = outlook.thin_support(outlook.chosen)
    return (
        f"{seen} If periods were independent, {fitted}the normal would give "
        f"{formats.chance(max(normal, np.finfo(float).tiny))}."
        + f" Take care with this horizon: {caution.lower()}."
        * bool(caution)
    )


def once_in_words(outlook: Outlook, years: int, formats: Formats) -> str:
    fall, opening = float(rare_falls(outlook, outlook.chosen, years)[0]), f"Once in {years} years"
    if np.isnan(fall):
        return f"{opening}: no fall over {outlook.horizon} can be given. Choose a shorter horizon."
    size = formats.percent(abs(fall), 1)
    move = f"a fall of {size} or more" if fall > 0 else f"no fall, but a rise of {size} or less,"
    beyond = (
        f" That lies beyond the data, which cover {formats.number(outlook.years_of_data, 1)} years."
    )
    return f"{opening}, expect {move} over {outlook.horizon}." + beyond * (
        years > outlook.years_of_data
    )


def _by_method(values: FloatArray, kind: Kind) -> dict[Column, FloatArray]:
    columns = [Column(key, title, kind, about) for key, (title, about) in _METHODS.items()]
    return dict(zip(columns, values, strict=True))


def chance_table(outlook: Outlook, fall: float, formats: Formats) -> Table:
    found, (_, low, high) = chances(outlook, fall), outlook.chances(fall)
    (lead, chance), *others = _by_method(found, Kind.CHANCE).items()
    about = "The middle 95% of resampled histories as long as the real one."
    cautions = [
        "Beyond the data: never seen" if observed == 0 else outlook.thin_support(at)
        for at, observed in enumerate(found[1])
    ]
    return by_columns(
        "chances",
        f"The chance that {outlook.sample.name} falls {formats.entry(fall, Kind.PERCENT)} or more",
        {
            HORIZON: outlook.labels,
            lead: chance,
            Column("low", "From", Kind.CHANCE, about): low,
            Column("high", "To", Kind.CHANCE, about): high,
            **dict(others),
            _SUPPORT: cautions,
        },
    )


def rare_table(outlook: Outlook, years: int) -> Table:
    places = np.flatnonzero(outlook.years < years).tolist()
    found = np.stack([rare_falls(outlook, at, years) for at in places], axis=1)
    beyond = "Beyond the data" * (years > outlook.years_of_data)
    return by_columns(
        "rare_falls",
        f"The fall to expect once in {years} years (below zero, a rise)",
        {
            HORIZON: [outlook.labels[at] for at in places],
            **_by_method(found, Kind.PERCENT),
            _SUPPORT: [beyond or outlook.thin_support(at) for at in places],
        },
    )


def _lines(x: FloatArray, values: FloatArray) -> list[Line]:
    return [
        Line(title, x, y, style, colour=at)
        for at, ((title, _), y, style) in enumerate(
            zip(_METHODS.values(), values, _STYLES, strict=True)
        )
        if np.isfinite(y).any()
    ]


def chance_chart(outlook: Outlook, fall: float, formats: Formats) -> LineChart:
    _, low, high = outlook.chances(fall)
    return LineChart(
        f"Chance of a fall of {formats.entry(fall, Kind.PERCENT)} or more",
        Axis("Horizon (years)", Kind.FIGURE),
        Axis("Chance", Kind.PERCENT),
        _lines(outlook.years, chances(outlook, fall)),
        bands=[Band("95% interval", outlook.years, low, high)],
    )


def rare_chart(outlook: Outlook, years: int) -> LineChart:
    shortest = 2 * max(outlook.years[outlook.chosen], 1)
    once_in = floats(np.geomspace(shortest, max(200, years), 30))
    return LineChart(
        f"The fall over {outlook.horizon} to expect once in so many years",
        Axis("Once in (years)", Kind.INTEGER, log=True),
        Axis("Fall", Kind.PERCENT),
        _lines(once_in, rare_falls(outlook, outlook.chosen, once_in)),
        regions=[Region("Beyond the data", left=outlook.years_of_data, colour=4)],
    )


def notes(outlook: Outlook, settings: TailSettings) -> list[Note]:
    sample = outlook.sample
    found = [
        Note(
            NoteKind.METHOD,
            "The bootstrap reorders the returns that were seen, so it can show no period worse "
            "than the worst so far, and no cycle much longer than its blocks. A chance of zero "
            "means beyond the data, not impossible.",
        )
    ]
    if outlook.months[outlook.chosen] != settings.months:
        found.append(
            Note(
                NoteKind.METHOD,
                f'"{sample.name}" is {sample.frequency}, so the horizon is {outlook.horizon}.',
                about("series", sample.name),
            )
        )
    if sample.tail.side is Side.RISES:
        found.append(
            Note(
                NoteKind.METHOD,
                "Rises say nothing about falls, so the independent tail uses both tails.",
            )
        )
    if sample.tail.gamma > 0 and np.isnan(chances(outlook, settings.fall)[2]).any():
        found.append(
            Note(
                NoteKind.UNDEFINED,
                "The independent tail is n/a where the fall is too ordinary to lie in a tail.",
            )
        )
    return found


def working(outlook: Outlook, fall: float, formats: Formats) -> list[Step]:
    tail, periods = outlook.tail, outlook.periods[outlook.chosen]
    steps = [
        Step(
            "Chance of a fall",
            "A fall runs from the start of the horizon to its end. The bootstrap's chance is its "
            "mean frequency in resampled histories, built from blocks of "
            f"{formats.number(outlook.resampled.block, 1)} returns on average. It leads because "
            "house prices keep moving the same way for years, which the independent tail and the "
            "normal ignore.",
        ),
        Step(
            "Once in N years",
            "The fall over h years whose chance is h/N. A long horizon fits few times into N "
            "years, so its fall is less rare, and may be a rise.",
        ),
    ]
    if tail and tail.gamma > 0:
        size, half = periods * tail.mean - np.log1p(-fall), "½ × " * (tail.side is Side.BOTH)
        chance = float(fall_chances.independent_chance(tail, periods, fall))
        text = (
            f"x = {periods} × {formats.percent(tail.mean, 3)} − ln(1 − "
            f"{formats.entry(fall, Kind.PERCENT)}) = {formats.number(size, 4)}. The chance is "
            f"{periods} × {half}{tail.extremes}/{tail.count} × ({formats.number(tail.threshold, 4)}"
            f"/x)^{formats.number(tail.alpha)} = {formats.chance(chance)}."
        )
        steps.insert(1, Step("Independent tail", text))
    return steps


@dataclass(frozen=True, slots=True)
class Mishap:
    """Something that befalls the owner once prices have fallen by `fall`."""

    key: str
    title: str
    subject: str
    fall: float


def mishaps(context: Context, settings: TailSettings) -> list[Mishap]:
    formats, position = context.formats, context.valuation.position()
    ltv, loss = (formats.entry(each, Kind.PERCENT) for each in (settings.ltv, settings.equity_loss))
    at_ltv = f"Negative equity at {ltv} LTV"
    found = [Mishap("negative_equity", at_ltv, at_ltv, 1 - settings.ltv)]
    assets, equity, own_ltv = map(
        float, (position.assets.value, position.equity.value, position.ltv)
    )
    if assets > 0 and equity > 0:
        lost = settings.equity_loss * equity
        subject = f"Losing {loss} of your equity ({context.money(lost)})"
        found.append(Mishap("equity_loss", f"You lose {loss} of equity", subject, lost / assets))
    if 0 < own_ltv < 1:
        subject = f"Negative equity at your LTV of {formats.percent(own_ltv, 1)}"
        found.append(
            Mishap("own_negative_equity", "Negative equity at your LTV", subject, 1 - own_ltv)
        )
    # Without debt, losing all equity would take a price of zero.
    return [each for each in found if each.fall < 1]


def sentence(mishap: Mishap, outlook: Outlook, formats: Formats) -> str:
    takes = f"{mishap.subject} takes a fall of {formats.percent(mishap.fall, 1)}"
    if outlook.chances(mishap.fall)[0, outlook.chosen] == 0:
        return f"{takes}: over {outlook.horizon}, far beyond the data."
    return f"{takes}. Over {outlook.horizon} that has {outlook.in_words(mishap.fall, formats)}."


def table(found: Sequence[Mishap], outlook: Outlook, formats: Formats) -> Table:
    data: dict[Column, Values] = {HORIZON: outlook.labels}
    for each in found:
        about = f"The bootstrap's chance of a fall of {formats.percent(each.fall, 1)} or more."
        data[Column(each.key, each.title, Kind.CHANCE, about)] = outlook.chances(each.fall)[0]
    worst = Column("worst", "Worst fall seen", Kind.PERCENT, "A larger one is beyond the data.")
    data[worst] = [-math.expm1(each.min()) if len(each) else None for each in outlook.observed]
    return by_columns("owner", "The owner's chances, by bootstrap (zero: beyond the data)", data)


def equity_notes(context: Context, outlook: Outlook) -> list[Note]:
    valuation, position = context.valuation, context.valuation.position()
    found = [
        Note(
            NoteKind.METHOD,
            "The owner's figures take every property to move with "
            f'"{outlook.sample.name}", and debt to stay as it is. One property varies more than an '
            "index does.",
        )
    ]
    if position.assets.value > 0 and position.equity.value <= 0:
        found.append(
            Note(
                NoteKind.UNDEFINED,
                "The portfolio's equity is already at or below zero, so it has none to lose.",
            )
        )
    elif position.ltv >= 1:
        found.append(
            Note(
                NoteKind.DOUBTFUL,
                "The portfolio's loans already exceed the value of its properties.",
                remedy=Remedy("loans"),
            )
        )
    return found + narrative.incomplete_notes(valuation)
