"""Equity duration in charts, tables and sentences."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from propdesk.analytics.arrays import BoolArray, FloatArray
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind
from propdesk.portfolio.fields import specs
from propdesk.studies.market.equity_duration.quarters import NARROW, Quarters, one_less
from propdesk.studies.market.equity_duration.settings import EquityDurationSettings, Variant
from propdesk.studies.results import Axis, Column, Line, LineChart, Region, Step, Table
from propdesk.studies.shared.indices.series_settings import time_axis
from propdesk.studies.shared.tables import by_columns
from propdesk.text.formats import Formats
from propdesk.text.kinds import Kind
from propdesk.text.words import counted, listed

_HALF_A_QUARTER = 45.5
# The axis stops here, so that an exploding figure does not flatten the rest.
_TALLEST = 80.0
_UNDEFINED, _UNSTABLE = "Undefined: g reaches k", "Unstable: under 1 point"

PLAIN = Column("plain", "Dividend discount", Kind.FIGURE, "1/(k − g): growth ignores rates.")
EMPIRICAL = Column(
    "empirical", "Empirical", Kind.FIGURE, "Percent lost per point that the long rate rose."
)
_DURATION = Column(
    "duration", "Duration", Kind.FIGURE, "In years: how far share prices respond to rates."
)


def variant_name(variant: Variant, settings: EquityDurationSettings, formats: Formats) -> str:
    return {
        Variant.PUBLISHED: "As published",
        Variant.PREMIUM: f"With a {formats.entry(settings.premium, Kind.PERCENT)} premium",
        Variant.DIVIDEND_YIELD: "By dividend yield",
    }[variant]


def runs(chosen: BoolArray) -> list[tuple[int, int]]:
    """The first and last place of each unbroken stretch."""
    edges = np.flatnonzero(np.diff(chosen, prepend=False, append=False)).reshape(-1, 2)
    return [(first, after - 1) for first, after in edges.tolist()]


def troubles(quarters: Quarters, variant: Variant) -> tuple[BoolArray, BoolArray]:
    """Among the quarters shown: those where growth reaches k, and those where it comes close."""
    spread = quarters.spreads[variant][quarters.shown]
    return spread <= 0, (spread > 0) & (spread < NARROW)


def cautions(quarters: Quarters, variant: Variant) -> list[str]:
    missing = np.isnan(quarters.duration(variant)[quarters.shown])
    texts = [_UNDEFINED, "Undefined: see the notes", _UNSTABLE]
    undefined, unstable = troubles(quarters, variant)
    return [str(each) for each in np.select([undefined, missing, unstable], texts, "")]


def _regions(quarters: Quarters, variant: Variant) -> list[Region]:
    when = quarters.calendar.positions[quarters.shown]
    return [
        Region(
            "" if at else name, when[a] - _HALF_A_QUARTER, when[b] + _HALF_A_QUARTER, colour=colour
        )
        for name, chosen, colour in zip(
            ("Undefined", "Unstable"), troubles(quarters, variant), (3, 4), strict=True
        )
        for at, (a, b) in enumerate(runs(chosen))
    ]


def _chart(
    quarters: Quarters,
    title: str,
    axis: Axis,
    curves: dict[str, FloatArray],
    regions: Sequence[Region] = (),
) -> LineChart:
    when = quarters.calendar.positions[quarters.shown]
    lines = [
        Line(name, when, values[quarters.shown], "solid" if len(when) > 1 else "points", colour=at)
        for at, (name, values) in enumerate(curves.items())
    ]
    drawn = [each for each in lines if np.isfinite(each.y).any()]
    return LineChart(title, time_axis(quarters.calendar), axis, drawn, regions=regions)


def _durations(
    quarters: Quarters, title: str, curves: dict[str, FloatArray], regions: Sequence[Region] = ()
) -> LineChart:
    values = np.nan_to_num(np.concatenate([each[quarters.shown] for each in curves.values()]))
    wild = values.max() > _TALLEST and ((values > 0) & (values < _TALLEST)).any()
    axis = Axis(
        f"Years (cut off at {_TALLEST:.0f})" if wild else "Years",
        Kind.FIGURE,
        limits=(min(values.min(), 0), _TALLEST) if wild else None,
    )
    return _chart(quarters, title, axis, curves, regions)


def charts(
    quarters: Quarters, settings: EquityDurationSettings, formats: Formats
) -> list[LineChart]:
    variant, parts, window = settings.variant, quarters.ingredients, settings.average_window
    own = {
        "Each quarter": quarters.duration(variant),
        f"{window}-quarter average": quarters.average(variant, window),
    }
    beside = {
        "Flow-through": quarters.duration(variant),
        PLAIN.title: quarters.plain,
        EMPIRICAL.title: quarters.empirical.duration,
    }
    variants = {variant_name(each, settings, formats): quarters.duration(each) for each in Variant}
    rates = {"Corporate yield k": parts.discount_rate, "Dividend growth g": parts.growth}
    title = f"Flow-through duration, {variant_name(variant, settings, formats).lower()}"
    found = [
        _durations(quarters, title, own, _regions(quarters, variant)),
        _durations(quarters, "Three measures of duration", beside),
        _chart(
            quarters,
            f"k and g, as means of {settings.window} quarters",
            Axis("A year", Kind.PERCENT),
            rates,
            _regions(quarters, Variant.PUBLISHED),
        ),
        _chart(
            quarters,
            f"Sensitivity of g to k, over {settings.correlation_window} quarters",
            Axis("Correlation of changes", Kind.FIGURE),
            {"Sensitivity c": parts.sensitivity},
        ),
        _durations(quarters, "The published formula and its variants", variants),
    ]
    return [each for each in found if each.lines]


def latest_table(quarters: Quarters, settings: EquityDurationSettings, formats: Formats) -> Table:
    window, now = settings.average_window, quarters.now
    rows: list[Sequence[str | float]] = [
        (
            f"Flow-through, {variant_name(each, settings, formats).lower()}",
            now(quarters.duration(each)),
            now(quarters.average(each, window)),
            now(quarters.spreads[each]),
            cautions(quarters, each)[-1],
        )
        for each in Variant
    ]
    published = cautions(quarters, Variant.PUBLISHED)[-1]
    rows += [
        (PLAIN.title, now(quarters.plain), "", now(quarters.ingredients.spread), published),
        (EMPIRICAL.title, now(quarters.empirical.duration), "", "", ""),
    ]
    columns = (
        Column("measure", "Measure"),
        _DURATION,
        Column("average", f"{window}-quarter average", Kind.FIGURE),
        Column("spread", "Divided by", Kind.PERCENT, "k − g, or what stands in for it."),
        Column("caution", "Caution"),
    )
    return Table("measures", f"Every measure at {quarters.latest}", columns, rows)


def history_table(quarters: Quarters, settings: EquityDurationSettings) -> Table:
    variant, parts = settings.variant, quarters.ingredients
    figures = {
        _DURATION: quarters.duration(variant),
        Column("average", "Average", Kind.FIGURE): quarters.average(
            variant, settings.average_window
        ),
        Column("discount_rate", "k", Kind.PERCENT, "The mean yield."): parts.discount_rate,
        Column("growth", "g", Kind.PERCENT, "The mean growth of dividends."): parts.growth,
        Column("sensitivity", "c", Kind.FIGURE, "The sensitivity of g to k."): parts.sensitivity,
        PLAIN: quarters.plain,
        EMPIRICAL: quarters.empirical.duration,
    }
    return by_columns(
        "equity_durations",
        "By quarter, the latest first",
        {
            Column("dates", "Quarter"): quarters.calendar.labels[quarters.shown][::-1],
            **{column: values[quarters.shown][::-1] for column, values in figures.items()},
            Column("caution", "Caution"): cautions(quarters, variant)[::-1],
        },
    )


def finding(quarters: Quarters, settings: EquityDurationSettings, formats: Formats) -> str:
    variant, now, parts = settings.variant, quarters.now, quarters.ingredients
    duration, spread = now(quarters.duration(variant)), now(quarters.spreads[variant])
    name = variant_name(variant, settings, formats)
    if spread <= 0:
        growth = now(parts.growth)
        return (
            f"{name}, the formula has no meaning at {quarters.latest}: dividend growth of "
            f"{formats.percent(growth)} has reached the discount rate of "
            f"{formats.percent(growth + spread)}."
        )
    if math.isnan(duration):
        return f"{name}, the duration is undefined at {quarters.latest}. The notes say why."
    average = now(quarters.average(variant, settings.average_window))
    against = (
        f", against a {settings.average_window}-quarter average of {formats.number(average, 1)}"
    )
    unstable = f" Do not rely on it: it divides by only {formats.percent(spread)}."
    return (
        f"{name}, the flow-through duration of the shares is {formats.number(duration, 1)} years "
        f"at {quarters.latest}{against * math.isfinite(average)}.{unstable * (spread < NARROW)}"
    )


def sound_variants(quarters: Quarters) -> list[Variant]:
    """Those that are neither undefined nor unstable in the latest quarter."""
    return [
        each
        for each in Variant
        if quarters.now(quarters.spreads[each]) >= NARROW
        and math.isfinite(quarters.now(quarters.duration(each)))
    ]


def answers(quarters: Quarters, settings: EquityDurationSettings, formats: Formats) -> list[str]:
    sound, found = sound_variants(quarters), []
    others = [
        f"{formats.number(quarters.now(quarters.duration(each)), 1)} years "
        + variant_name(each, settings, formats).lower()
        for each in sound
    ]
    if settings.variant not in sound and others:
        found.append(f"What still works: {listed(others)}. Choose one under Formula.")
    if settings.variant not in sound and quarters.now(quarters.spreads[Variant.PREMIUM]) < NARROW:
        least = formats.percent(NARROW - quarters.now(quarters.ingredients.spread), 1)
        found.append(f"An equity premium must be above {least} to give a stable figure.")
    fit = quarters.empirical
    duration, se = quarters.now(fit.duration), quarters.now(fit.se)
    if math.isfinite(duration):
        found.append(
            f"In the last {quarters.now(fit.count):.0f} quarters, the shares "
            f"{'lost' if duration >= 0 else 'gained'} {formats.number(abs(duration), 1)}% for each "
            f"point that the long rate rose, with a standard error of {formats.number(se, 1)}"
            f"{', so the effect cannot be told from none' * (abs(duration) < 2 * se)}."
        )
    return found


def _stretches(quarters: Quarters, chosen: BoolArray) -> str:
    labels = quarters.calendar.labels[quarters.shown]
    spans = [" to ".join(dict.fromkeys((labels[a], labels[b]))) for a, b in runs(chosen)]
    return f"{counted(int(chosen.sum()), 'quarter')} ({listed(spans)})"


def notes(quarters: Quarters, settings: EquityDurationSettings) -> list[Note]:
    undefined, unstable = troubles(quarters, settings.variant)
    lacking = np.isnan(quarters.duration(settings.variant)[quarters.shown]) & ~undefined
    cases = (
        Note(
            NoteKind.UNDEFINED,
            "The duration is undefined in {}. Dividends that grow as fast as they are discounted "
            "have no finite value, so the formula has no meaning there.",
        ),
        Note(
            NoteKind.ROUGH,
            "The duration is unstable in {}. It divides by less than 1 point there, so a small "
            "change in the data makes it explode, and lifts the averages that include it.",
        ),
        Note(
            NoteKind.UNDEFINED,
            "The duration is undefined in {}. A value that it needs is missing, or growth or the "
            "yield never changed within the window, which leaves no correlation.",
        ),
    )
    found = [
        replace(note, text=note.text.format(_stretches(quarters, chosen)))
        for note, chosen in zip(cases, (undefined, unstable, lacking), strict=True)
        if chosen.any()
    ]
    if quarters.last < len(quarters.calendar.periods) - 1:
        found.append(
            Note(
                NoteKind.UNDEFINED,
                f"After {quarters.latest}, every window holds a missing quarter.",
            )
        )
    return [*quarters.notes, *found, *_on_the_empirical(quarters)]


def _on_the_empirical(quarters: Quarters) -> list[Note]:
    if math.isfinite(quarters.now(quarters.empirical.duration)):
        return []
    titles = specs(EquityDurationSettings)
    if absent := [name for name in ("price", "long_rate") if name not in quarters.names]:
        lacks = listed([f"a {titles[name].title.lower()}" for name in absent])
        also = ", nor a dividend yield," * ("price" in absent)
        return [
            Note(
                NoteKind.UNDEFINED,
                f"There is no empirical duration{also} without {lacks}. Choose the series.",
                remedy=Remedy("settings"),
            )
        ]
    return [
        Note(
            NoteKind.UNDEFINED,
            f'There is no empirical duration at {quarters.latest}: "{quarters.names["price"]}" and '
            f'"{quarters.names["long_rate"]}" share too few quarters, or the rate never changed.',
        )
    ]


def working(quarters: Quarters, settings: EquityDurationSettings, formats: Formats) -> list[Step]:
    now, parts, names = quarters.now, quarters.ingredients, quarters.names
    variant = settings.variant
    k, g = (formats.percent(now(each), 3) for each in (parts.discount_rate, parts.growth))
    rest = one_less(now(parts.sensitivity), formats)
    below, numbers = {
        Variant.PUBLISHED: ("(k − g)", f"({k} − {g})"),
        Variant.PREMIUM: (
            "(k + premium − g)",
            f"({k} + {formats.percent(settings.premium)} − {g})",
        ),
        Variant.DIVIDEND_YIELD: (
            "the quarter's dividend yield",
            formats.percent(now(quarters.spreads[variant]), 3),
        ),
    }[variant]
    steps = [
        Step(
            "Flow-through duration",
            f"D = (1 − c)/{below} (Blitzer and Dash 2005). At {quarters.latest} that is "
            f"{rest}/{numbers} = {formats.number(now(quarters.duration(variant)))}.",
        ),
        Step(
            "Ingredients",
            f'k is "{names["rate"]}" at each quarter\'s end, and g the growth of 12 months of '
            f'"{names["dividend"]}" over a year earlier; both are means of {settings.window} '
            "quarters. c is the correlation of their quarterly changes over "
            f"{settings.correlation_window} quarters.",
        ),
        Step("Dividend discount", f"1/({k} − {g}) = {formats.number(now(quarters.plain))}."),
    ]
    if math.isfinite(now(quarters.empirical.duration)):
        text = (
            f'Minus the slope of the quarterly returns of "{names["price"]}" on the changes in '
            f'"{names["long_rate"]}", over at most {settings.empirical_window} quarters. Rates '
            f"explain {formats.percent(now(quarters.empirical.r_squared), 1)} of their variance."
        )
        steps.append(Step("Empirical duration", text))
    return steps
