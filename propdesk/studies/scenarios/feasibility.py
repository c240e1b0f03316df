"""Whether a derived series' correlations can hold, and how much room each of them has."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from propdesk.analytics.derived_series import (
    ConflictError,
    derive_series,
    explained_share,
    feasible_range,
)
from propdesk.portfolio import InputError, Portfolio, edits
from propdesk.portfolio.economy import Correlation, DerivedSeries
from propdesk.portfolio.fields import Kind, Record, field
from propdesk.portfolio.formats import Formats
from propdesk.studies.scenarios.deriving import (
    Measured,
    correlations_of,
    default_supply,
    derive,
    fitted_rival,
    measure,
)
from propdesk.studies.scenarios.fitting import Fit
from propdesk.studies.scenarios.members import members

_ROOM = "correlation that fits the others as they stand."


class CorrelationRow(Record):
    name: str = field("With", Kind.TEXT, "A series of the model.")
    stated: Correlation | None = field(
        "Your correlation", Kind.NUMBER, "From −1 to 1. Blank to let it follow.", default=None
    )
    measured: float | None = field(
        "Short series", Kind.FIGURE, "Measured over the years that both have.", default=None
    )
    use_measured: bool = field(
        "Use", Kind.FLAG, "Use the short series' correlation unless you type one.", default=False
    )
    lowest: float | None = field("Lowest feasible", Kind.FIGURE, f"The lowest {_ROOM}")
    highest: float | None = field("Highest feasible", Kind.FIGURE, f"The highest {_ROOM}")
    result: float | None = field("Result", Kind.FIGURE, "The correlation in the long run.")


@dataclass(frozen=True, slots=True)
class Feasibility:
    """`rows` and `shrunk` go by the saved series' ids. `shrunk` mends any conflict."""

    rows: dict[str, CorrelationRow]
    verdict: str
    sound: bool
    shrunk: dict[str, float]


def feasibility(
    portfolio: Portfolio, record: DerivedSeries, fit: Fit, formats: Formats
) -> Feasibility:
    measured = None
    try:
        measured = measure(portfolio, record, fit, formats)
        derived = derive(portfolio, record, fit, formats)
    except InputError as error:
        verdict, sound = str(error), False
    else:
        share = formats.percent(explained_share(fit.model, derived.correlations), 0)
        verdict, sound = f"Feasible: the model's series explain {share} of its variance.", True
        if measured:
            mean, sd = formats.percent(measured.mean), formats.percent(measured.sd)
            verdict += f" The short series has a mean of {mean} and a volatility of {sd}."
        if rival := fitted_rival(record, fit):
            verdict += f' It is not used while "{rival}" is in the model.'
    correlations = correlations_of(record, fit, measured)
    results, shrunk = _outcome(fit, correlations)
    rows = {
        series.id: _row(record, fit, row, correlations, measured, results.get(row))
        for row, series in enumerate(fit.series)
    }
    return Feasibility(rows, verdict, sound, shrunk)


def _outcome(
    fit: Fit, correlations: Mapping[int, float]
) -> tuple[dict[int, float], dict[str, float]]:
    """The correlations with every series if the stated ones hold, or else those shrunk to fit."""
    try:
        loadings = derive_series(fit.model, 0, 1, correlations).loadings
    except ConflictError as error:
        shrink = error.shrink
    else:
        return dict(enumerate((fit.model.covariance @ loadings / fit.model.sd).tolist())), {}
    # Rounding to entries can undo the shrinking, so go on until the rounded ones fit.
    while True:
        rounded = {row: round(value * shrink, 3) for row, value in correlations.items()}
        if explained_share(fit.model, rounded) <= 1:
            return {}, {fit.series[row].id: value for row, value in rounded.items()}
        shrink *= 0.999


def _row(
    record: DerivedSeries,
    fit: Fit,
    row: int,
    correlations: Mapping[int, float],
    measured: Measured | None,
    result: float | None,
) -> CorrelationRow:
    series, room = fit.series[row], feasible_range(fit.model, correlations, row)
    return CorrelationRow(
        name=series.name,
        stated=record.correlations.get(series.id),
        measured=measured.correlations.get(row) if measured else None,
        use_measured=series.id in record.measured,
        # Rounded inwards, so that a limit can be typed as it is shown.
        lowest=math.ceil(room[0] * 100) / 100 if room else None,
        highest=math.floor(room[1] * 100) / 100 if room else None,
        result=result,
    )


def change_correlation(
    portfolio: Portfolio, derived_id: str, series_id: str, changes: edits.Changes
) -> Portfolio:
    """`changes` are those of a `CorrelationRow`."""
    record = next(each for each in portfolio.derived_series if each.id == derived_id)
    stated = changes.get("stated", record.correlations.get(series_id))
    used = bool(changes.get("use_measured", series_id in record.measured))
    rest = record.without([series_id])
    changed = {
        "correlations": {**rest.correlations, **({} if stated is None else {series_id: stated})},
        "measured": [*rest.measured, *[series_id] * used],
    }
    return edits.change(portfolio, {edits.Target("derived series", derived_id): changed})


def with_short_series(portfolio: Portfolio, derived_id: str, source: str) -> Portfolio:
    """At first, its correlation with every series of the model is used."""
    others = [each.id for each in members(portfolio) if source and each.id != source]
    changed = {"source": source, "measured": others}
    return edits.change(portfolio, {edits.Target("derived series", derived_id): changed})


def with_default_supply(portfolio: Portfolio, fit: Fit) -> Portfolio:
    """The default supply series become the user's own, to be edited."""
    derived = list(portfolio.derived_series)
    for each in default_supply(fit, derived):
        derived.append(each.replace(id=next(edits.free_ids("derived", derived))))
    return portfolio.replace(derived_series=derived)
