"""Equity duration in charts and tables."""

from collections.abc import Sequence

import numpy as np

from propdesk.analytics.arrays import BoolArray, FloatArray
from propdesk.portfolio.fields import Kind
from propdesk.portfolio.formats import Formats
from propdesk.studies.market.choosing import time_axis
from propdesk.studies.market.equity_duration.quarters import NARROW, Quarters
from propdesk.studies.market.equity_duration.settings import EquityDurationSettings, Variant
from propdesk.studies.results import Axis, Column, Line, LineChart, Region, Table
from propdesk.studies.tables import by_columns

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
