"""The tables of the Scenarios tab."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from propdesk.analytics.arrays import FloatArray
from propdesk.portfolio import Role
from propdesk.portfolio.fields import Kind
from propdesk.portfolio.formats import Formats, choice_label
from propdesk.studies.results import Cell, Column, Table
from propdesk.studies.scenarios.comparison import Statistics, centre, spread
from propdesk.studies.scenarios.fitting import Fit
from propdesk.studies.scenarios.sets import ScenarioSet, Variable
from propdesk.studies.scenarios.source import Source

_SERIES = Column("series", "Series")
_SEGMENTS_OWN = {Role.PRICE: "Capital growth", Role.RENTAL_VALUE: "Market-rent growth"}
ROOT_ABOUT = "The share of a shock that is left a year later. Below 1, the model is stable."
HALF_LIFE_ABOUT = "The years in which a shock fades to half."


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
    figures = {"Mean": centre(values), "Volatility": spread(values), "Lowest": values.min(1)}
    figures |= zip(("5%", "Median", "95%"), np.percentile(values, (5, 50, 95), axis=1), strict=True)
    figures["Highest"] = values.max(axis=1)
    columns = [Column(t.lower(), t, Kind.PERCENT, "Across that year's scenarios.") for t in figures]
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
        Column("half_life", "Half-life (years)", Kind.FIGURE, HALF_LIFE_ABOUT),
    )
    rows = [(at, root, half_life(root)) for at, root in enumerate(fit.model.roots.tolist(), 1)]
    return Table("roots", "Roots of the model", columns, rows)
