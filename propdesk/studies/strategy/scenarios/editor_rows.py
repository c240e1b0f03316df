"""The rows of the Series and Derived series editors, and the portfolios that their entries give."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from propdesk.analytics.autoregression import (
    ConflictError,
    derive_series,
    explained_share,
    feasible_range,
)
from propdesk.portfolio import InputError, Portfolio, Role, Series, edits
from propdesk.portfolio.economy import Correlation, DerivedSeries, SeriesUse
from propdesk.portfolio.fields import Record, field, specs
from propdesk.portfolio.limits import Text
from propdesk.studies.shared.economy.derived_inputs import (
    Measured,
    correlations_of,
    default_supply,
    derive,
    fitted_rival,
    measure,
)
from propdesk.studies.shared.economy.model_fit import Fit, fit_economy
from propdesk.studies.shared.economy.model_series import (
    ECONOMY_ROLES,
    annual_first,
    annual_rule,
    members,
)
from propdesk.studies.shared.economy.scenario_settings import saved_settings
from propdesk.text.formats import Formats
from propdesk.text.kinds import Kind
from propdesk.text.words import counted

_OF_SERIES = ("role", "sector", "country")

_ROOM = "correlation that fits the others as they stand."


class SeriesRow(SeriesUse):
    """`usual` holds what a blank starting value or mean stands for."""

    name: str = field("Series", Kind.TEXT, "Its name under Market data.")
    role: Role = field(
        "Role",
        Kind.CHOICE,
        "With a sector or a country, a price or return is that segment's capital growth, a rental "
        "value its market-rent growth, and price inflation its own inflation.",
        default=Role.NONE,
    )
    sector: Text = field("Sector", Kind.TEXT, specs(Series)["sector"].about, default="")
    country: Text = field("Country", Kind.TEXT, specs(Series)["country"].about, default="")
    span: str = field("History", Kind.TEXT, "Its first and last period.")
    rule: str = field("Made annual by", Kind.TEXT, "How it gives one figure for each year.")
    usual: dict[str, float]


def attempt_fit(portfolio: Portfolio, formats: Formats) -> tuple[Fit | None, str]:
    """The model and a line about it, or else why there is none."""
    try:
        fit = fit_economy(portfolio, saved_settings(portfolio), formats)
    except InputError as error:
        return None, str(error)
    size = f"{len(fit.series)} series and {counted(fit.count, 'year')}"
    return fit, f"The model is fitted to {size}, {fit.span}."


def series_rows(portfolio: Portfolio, fit: Fit | None) -> dict[str, SeriesRow]:
    """By id, with the economy's series first."""
    joined = {each.id for each in members(portfolio)}
    usual = {
        each.id: {"start": float(own[-1]), "mean": float(np.nanmean(own))}
        for each, own in (zip(fit.series, fit.history, strict=True) if fit else ())
    }
    ordered = sorted(annual_first(portfolio.series), key=lambda s: s.role not in ECONOMY_ROLES)
    return {
        each.id: SeriesRow.build(
            {
                **dict(portfolio.economy.use(each.id)),
                **{name: getattr(each, name) for name in ("name", *_OF_SERIES)},
                "joins": each.id in joined,
                "span": f"{next(iter(each.observations))} to {next(reversed(each.observations))}",
                "rule": annual_rule(each).capitalize(),
                "usual": usual.get(each.id, {}),
            }
        )
        for each in ordered
    }


def change_series(portfolio: Portfolio, id_: str, changes: Mapping[str, object]) -> Portfolio:
    own = {name: value for name, value in changes.items() if name in _OF_SERIES}
    use = {name: value for name, value in changes.items() if name not in own}
    if own and id_ in {each.id for each in members(portfolio)}:
        use.setdefault("joins", True)  # or it would leave the model with its old role
    if use.get("smoothing") is not None:
        use.setdefault("unsmooth", True)
    economy = portfolio.economy.using(id_, **use) if use else portfolio.economy
    return edits.change(
        portfolio, {edits.Target("series", id_): own, edits.PORTFOLIO: {"economy": economy}}
    )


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
