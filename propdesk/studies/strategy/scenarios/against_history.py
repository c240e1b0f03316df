"""The scenarios beside history: the same statistics of each, in tables and charts."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats, ratio, varies
from propdesk.analytics.autocorrelation import autocorrelation
from propdesk.portfolio import Role
from propdesk.studies.results import (
    Axis,
    Band,
    BarChart,
    Bars,
    Cell,
    Chart,
    Column,
    Line,
    LineChart,
    Table,
)
from propdesk.studies.shared.economy.model_fit import Fit
from propdesk.studies.shared.economy.scenario_set import ScenarioSet, Variable
from propdesk.studies.shared.economy.set_in_force import Source
from propdesk.text.formats import Formats, choice_label
from propdesk.text.kinds import Kind, Unit

_SERIES = Column("series", "Series")
_SEGMENTS_OWN = {Role.PRICE: "Capital growth", Role.RENTAL_VALUE: "Market-rent growth"}
ROOT_ABOUT = "The share of a shock that is left a year later. Below 1, the model is stable."
HALF_LIFE_ABOUT = "The years in which a shock fades to half."

_MOST_BARS = 16


@dataclass(frozen=True, slots=True)
class Statistics:
    """NaN where a figure is undefined, or a series has no history."""

    mean: FloatArray
    sd: FloatArray
    autocorrelation: FloatArray
    correlation: FloatArray


def of_history(source: Source) -> Statistics:
    """With divisor n, as in the fit."""
    size = len(source.scenarios.variables)
    mean, sd, lagged = np.full((3, size), np.nan)
    correlation = np.full((size, size), np.nan)
    if fit := source.fit:
        own = slice(len(fit.series))
        mean[own], sd[own] = np.nanmean(fit.history, axis=1), fit.model.sd
        lagged[own] = [autocorrelation(each) for each in fit.history]
        correlation[own, own] = fit.model.correlation
    return Statistics(mean, sd, lagged, correlation)


def of_last_year(values: FloatArray) -> Statistics:
    """Across the scenarios in their last year, which the starting values sway least."""
    last, before = _scores(values[:, -1]), _scores(values[:, -2])
    return Statistics(
        centre(values[:, -1]),
        spread(values[:, -1]),
        (last * before).mean(axis=1),
        last @ last.T / last.shape[1],
    )


def centre(values: FloatArray) -> FloatArray:
    """The mean of each row, and exactly its value where it has only one."""
    return floats(values[:, 0] + (values - values[:, :1]).mean(axis=1))


def spread(values: FloatArray) -> FloatArray:
    """The sd of each row, and exactly 0 where it differs by rounding alone."""
    return floats([each.std() if varies(each) else 0.0 for each in values])


def _scores(values: FloatArray) -> FloatArray:
    return ratio(values - values.mean(axis=1, keepdims=True), spread(values)[:, None])


def label(variable: Variable) -> str:
    derived = variable.derived and "derived" not in variable.name.casefold()
    return variable.name + " (derived)" * derived


def half_life(root: float) -> float:
    return math.log(0.5) / math.log(root) if root > 0 else 0.0


def tables(
    source: Source, row: int, past: Statistics, future: Statistics, formats: Formats
) -> Iterator[Table]:
    scenarios, fit = source.scenarios, source.fit
    names = [label(each) for each in scenarios.variables]
    yield _series(scenarios)
    yield _statistics(names, past if fit else None, future, scenarios.years)
    if len(names) > 1:
        if fit:
            fitted = names[: len(fit.series)]
            yield _matrix("history", "Correlations in history", fitted, past.correlation)
        title = f"Correlations across the scenarios in year {scenarios.years}"
        yield _matrix("correlations", title, names, future.correlation)
    yield _by_year(scenarios, row)
    if fit and source.derived:
        yield _derived(source, fit, formats)
    if fit:
        title = "Coefficients Φ: each row's response to last year's columns"
        yield _matrix("coefficients", title, names[: len(fit.series)], fit.model.coefficients)
        yield _roots(fit)


def _role(variable: Variable) -> str:
    if variable.role is Role.NONE:
        return ""
    role = _SEGMENTS_OWN.get(variable.role, choice_label(variable.role))
    return ", ".join(filter(None, (role, variable.sector, variable.country)))


def _series(scenarios: ScenarioSet) -> Table:
    columns = (
        _SERIES,
        Column("role", "Role"),
        Column("start", "Starting value", Kind.PERCENT, "Its value in year 0."),
        Column("mean", "Long-run mean", Kind.PERCENT, "What counts as a normal year."),
    )
    rows = [
        (label(each), _role(each), float(centre(own)[0]), each.mean)
        for each, own in zip(scenarios.variables, scenarios.values, strict=True)
    ]
    return Table("series", "Series of the scenarios", columns, rows)


def _statistics(
    names: Sequence[str], past: Statistics | None, future: Statistics, years: int
) -> Table:
    columns, cells = [_SERIES], list[Sequence[Cell]]([names])
    for key, title, kind, about in (
        ("mean", "Mean", Kind.PERCENT, "The mean"),
        ("sd", "Volatility", Kind.PERCENT, "The standard deviation"),
        ("autocorrelation", "Autocorr.", Kind.FIGURE, "The correlation with the year before"),
    ):
        if past:
            columns.append(Column(f"history_{key}", f"{title} history", kind, f"{about}."))
            cells.append(["" if math.isnan(each) else each for each in getattr(past, key).tolist()])
        about += f", across the scenarios in year {years}."
        columns.append(Column(key, f"{title} scenarios", kind, about))
        cells.append(getattr(future, key).tolist())
    title = f"{'History against the' if past else 'The'} scenarios in year {years}"
    return Table("statistics", title, columns, list(zip(*cells, strict=True)))


def _matrix(key: str, title: str, names: Sequence[str], values: FloatArray) -> Table:
    """Its columns go by the rows' numbers, as names would make it too wide."""
    numbered = list(enumerate(names, 1))
    columns = [_SERIES, *(Column(str(at), str(at), Kind.FIGURE, name) for at, name in numbered)]
    rows = [(f"{at}. {name}", *values[at - 1, : len(names)].tolist()) for at, name in numbered]
    return Table(key, title, columns, rows)


def _by_year(scenarios: ScenarioSet, row: int) -> Table:
    values = scenarios.values[row]
    low, median, high = np.percentile(values, (5, 50, 95), axis=1)
    figures = {
        ("mean", "Mean"): centre(values),
        ("volatility", "Volatility"): spread(values),
        ("lowest", "Lowest"): values.min(axis=1),
        ("5%", "5%"): low,
        ("median", "Median"): median,
        ("95%", "95%"): high,
        ("highest", "Highest"): values.max(axis=1),
    }
    across = "Across that year's scenarios."
    columns = [Column(key, heading, Kind.PERCENT, across) for key, heading in figures]
    rows = [(year, *own) for year, own in enumerate(np.array([*figures.values()]).T.tolist())]
    title = f"{label(scenarios.variables[row])}, year by year"
    return Table("years", title, [Column("year", "Year", Kind.YEAR), *columns], rows)


def _derived(source: Source, fit: Fit, formats: Formats) -> Table:
    columns = (
        _SERIES,
        Column("correlations", "Correlations", about="With the fitted series, in the long run."),
        Column("mean", "Mean", Kind.PERCENT),
        Column("sd", "Volatility", Kind.PERCENT, "The standard deviation of a year's value."),
        Column(
            "noise", "Own noise", Kind.PERCENT, "The volatility that no fitted series explains."
        ),
    )
    rows = [
        (
            each.record.name,
            "; ".join(
                f"{fit.series[row].name} {formats.number(value)}"
                for row, value in each.correlations.items()
            ),
            each.derivation.mean,
            each.sd,
            each.derivation.noise,
        )
        for each in source.derived
    ]
    return Table("derived", "Inputs of the derived series", columns, rows)


def _roots(fit: Fit) -> Table:
    columns = (
        Column("number", "Root", Kind.INTEGER, "One of the patterns in which a shock fades."),
        Column("root", "Modulus", Kind.FINE, ROOT_ABOUT),
        Column("half_life", "Half-life", Kind.FIGURE, HALF_LIFE_ABOUT, unit=Unit.YEARS),
    )
    rows = [(at, root, half_life(root)) for at, root in enumerate(fit.model.roots.tolist(), 1)]
    return Table("roots", "Roots of the model", columns, rows)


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
