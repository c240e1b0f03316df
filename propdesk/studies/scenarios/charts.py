"""The charts of the Scenarios tab."""

from collections.abc import Sequence

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats, varies
from propdesk.portfolio.fields import Kind
from propdesk.studies.results import Axis, Band, BarChart, Bars, Chart, Line, LineChart
from propdesk.studies.scenarios.comparison import Statistics
from propdesk.studies.scenarios.source import Source
from propdesk.studies.scenarios.tables import label

_MOST_BARS = 16


def charts(source: Source, row: int, past: Statistics, future: Statistics) -> list[Chart]:
    names = [label(each) for each in source.scenarios.variables]
    drawn = f"Scenarios, year {source.scenarios.years}"
    # A derived series has no history to stand beside.
    compared = len(source.fit.series) if source.fit else len(names)
    count = min(compared, _MOST_BARS)

    def bars(title: str, axis: Axis, *pair: FloatArray) -> BarChart | None:
        shown = [
            Bars(name, values[:count].tolist())
            for name, values in zip((drawn, "History"), pair, strict=True)
            if np.isfinite(values[:count]).any()
        ]
        title += f" of the first {count} series" * (count < compared)
        return BarChart(title, "", names[:count], axis, shown, True) if shown else None

    yearly, lagged = Axis("A year", Kind.PERCENT), Axis("With the year before", Kind.FIGURE)
    found = (
        _fan(source, row),
        _distribution(source, row),
        bars("Means", yearly, future.mean, past.mean),
        bars("Volatilities", yearly, future.sd, past.sd),
        bars("Autocorrelations", lagged, future.autocorrelation, past.autocorrelation),
        _correlations(names, past, future, drawn),
    )
    return [each for each in found if each]


def _own_history(source: Source, row: int) -> FloatArray | None:
    fit = source.fit
    return fit.history[row] if fit and row < len(fit.series) else None


def _fan(source: Source, row: int) -> LineChart:
    fit, values = source.fit, source.scenarios.values[row]
    years = floats(np.arange(len(values)) + (fit.years[-1] if fit else 0))
    lowest, low, high, highest = np.percentile(values, (5, 25, 75, 95), axis=1)
    lines = [
        Line("Mean", years, values.mean(axis=1), colour=0),
    ]
    if fit and (history := _own_history(source, row)) is not None:
        lines.append(Line("History", floats(fit.years), history, colour=1))
    return LineChart(
        label(source.scenarios.variables[row]),
        Axis("Year", Kind.YEAR),
        Axis("A year", Kind.PERCENT),
        lines,
        bands=(Band("5% to 95%", years, lowest, highest), Band("25% to 75%", years, low, high)),
    )


def _distribution(source: Source, row: int) -> LineChart | None:
    """Sorted values against their ranks, which needs no bins and shows every year of history."""
    values = source.scenarios.values[row, 1:]
    if not varies(values):
        return None
    shares = np.linspace(0.002, 0.998, 250)
    lines = [Line("Scenarios, all years", np.quantile(values, shares), shares, colour=0)]
    if source.fit and (history := _own_history(source, row)) is not None:
        order = np.argsort(history)[: source.fit.count]
        ranks = (np.arange(len(order)) + 0.5) / len(order)
        years = [str(year) for year in source.fit.years[order].tolist()]
        lines.append(Line("History", history[order], floats(ranks), "points", years, colour=1))
    name = label(source.scenarios.variables[row])
    across, up = Axis(name, Kind.PERCENT), Axis("Share of years below it", Kind.PERCENT)
    return LineChart("Distribution", across, up, lines)


def _correlations(
    names: Sequence[str], past: Statistics, future: Statistics, drawn: str
) -> LineChart | None:
    rows, columns = np.nonzero(np.triu(np.isfinite(past.correlation + future.correlation), 1))
    if not len(rows):
        return None
    pairs = [f"{names[a]} and {names[b]}" for a, b in np.transpose([rows, columns]).tolist()]
    x, y = past.correlation[rows, columns], future.correlation[rows, columns]
    ends = floats([-1, 1])
    return LineChart(
        "Correlations",
        Axis("History", Kind.FIGURE),
        Axis(drawn, Kind.FIGURE),
        (Line("Pairs of series", x, y, "points", pairs), Line("Equal", ends, ends, "dotted")),
    )
