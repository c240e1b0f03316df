"""Each sector's betas through time, with their charts and tables (Brown 2000, Exhibits 2 to 7)."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats
from propdesk.analytics.autocorrelation import correlation, mean_of
from propdesk.analytics.drifting_regression import DriftingFit, drifting_regression
from propdesk.cache import Cache
from propdesk.notes import Note, about, note_of
from propdesk.portfolio import InputError, Role, SeriesKind
from propdesk.studies.market.betas.settings import BetaSettings, Path
from propdesk.studies.results import Axis, Band, Cell, Column, Line, LineChart, Table
from propdesk.studies.shared import columns
from propdesk.studies.shared.indices.history import History, aligned
from propdesk.studies.shared.indices.sector_indices import Index, SectorSeries, together
from propdesk.studies.shared.indices.series_settings import concerning, time_axis
from propdesk.studies.shared.tables import by_columns
from propdesk.text.kinds import Kind

BAND = 1.96
# The filter's first estimates rest on a handful of points. They are hidden for a year at least.
_FEWEST_HIDDEN = 6

_FITS = Cache[bytes, DriftingFit](most=64)

DURATION_BETA = Column(
    "duration_beta",
    "Duration beta",
    Kind.FIGURE,
    "The percent of value that moves per percent of the market: duration ratio × yield beta.",
)
REGRESSION_BETA = Column(
    "regression_beta", "Regression beta", Kind.FIGURE, "The slope of returns on the market's."
)
YIELD_BETA = Column(
    "yield_beta", "Yield beta", Kind.FIGURE, "The points a yield moves per point of the market's."
)
DURATION_RATIO = Column(
    "duration_ratio", "Duration ratio", Kind.FIGURE, "Duration over the market's duration."
)
REQUIRED = Column(
    "required_return", "Required return", Kind.PERCENT, "Risk-free rate + beta × market premium."
)
_BETA = Axis("Beta", Kind.FIGURE)


@dataclass(frozen=True, slots=True)
class BetaPath:
    """NaN where there is no estimate."""

    values: FloatArray
    errors: FloatArray
    drift_p_value: float = np.nan

    @property
    def exists(self) -> bool:
        return bool(np.isfinite(self.values).any())

    @property
    def mean(self) -> float:
        return mean_known(self.values)

    @property
    def sd(self) -> float:
        known = self.values[np.isfinite(self.values)]
        return float(known.std(ddof=1)) if len(known) > 1 else np.nan

    @property
    def latest(self) -> float:
        return last_known(self.values)


def mean_known(values: FloatArray) -> float:
    return float(np.nanmean(values)) if np.isfinite(values).any() else np.nan


def last_known(values: FloatArray) -> float:
    return float(values[np.isfinite(values)][-1]) if np.isfinite(values).any() else np.nan


@dataclass(frozen=True, slots=True)
class SectorBetas:
    """`own` and `market` are on the same periods. `refusals` say why a beta is lacking."""

    own: Index
    market: Index
    duration_ratio: FloatArray
    yield_beta: BetaPath
    regression: BetaPath
    refusals: tuple[Note, ...]

    @property
    def name(self) -> str:
        return self.own.name

    @property
    def timeline(self) -> History:
        return self.own.timeline

    @property
    def duration(self) -> BetaPath:
        ratio, path = self.duration_ratio, self.yield_beta
        return BetaPath(ratio * path.values, ratio * path.errors, path.drift_p_value)


def _fit(y: FloatArray, x: FloatArray, checkpoint: Callable[[], None]) -> DriftingFit:
    """Fits are kept, so that an edit of a property does not repeat them."""
    return _FITS.get(y.tobytes() + x.tobytes(), lambda: drifting_regression(y, x, checkpoint))


def _path(fit: DriftingFit, usable: np.ndarray, path: Path, per_year: int | None) -> BetaPath:
    if path is Path.SMOOTHED:
        shown, values, errors = usable, fit.smoothed, fit.smoothed_se
    else:
        shown = usable & (usable.cumsum() > max(per_year or 0, _FEWEST_HIDDEN))
        values, errors = fit.filtered, fit.filtered_se
    hidden = np.where(shown, 0.0, np.nan)
    return BetaPath(values + hidden, errors + hidden, fit.drift_p_value)


def fit_betas(
    sector: SectorSeries,
    market: SectorSeries,
    settings: BetaSettings,
    checkpoint: Callable[[], None],
) -> SectorBetas:
    own, whole = together(
        *(each.for_duration(settings.start, settings.end) for each in (sector, market))
    )
    own.refuse_if_empty()
    whole.refuse_if_empty()
    blank, refusals = np.full(len(own.timeline.periods), np.nan), []

    def beta(title: str, y: FloatArray | None, x: FloatArray | None, needs: str) -> BetaPath:
        place = f"{own.name} has no {title} beta"
        try:
            if y is None or x is None:
                raise InputError(f"{place}: it needs {needs} for both it and {whole.name}.")
            with concerning(place):
                fit = _fit(y, x, checkpoint)
        except InputError as error:
            refusals.append(note_of(error, about("sector", own.name)))
            return BetaPath(blank, blank)
        return _path(fit, np.isfinite(y + x), settings.path, own.timeline.frequency.per_year)

    # Like is regressed on like: total returns if both have them.
    both = own.histories.keys() & whole.histories.keys()
    roles = [role for role in (Role.RETURN, Role.PRICE) if role in both]
    of_yields = beta("duration", own.yield_changes, whole.yield_changes, "a yield")
    of_returns = beta(
        "regression", own.growth(*roles), whole.growth(*roles), "prices, or else returns,"
    )
    durations = own.duration, whole.duration
    ratio = blank if durations[0] is None or durations[1] is None else durations[0] / durations[1]
    return SectorBetas(own, whole, ratio, of_yields, of_returns, tuple(refusals))


def _figure(key: str, title: str, about: str = "") -> Column:
    return Column(key, title, Kind.FIGURE, about)


def sector_chart(sector: SectorBetas) -> LineChart:
    x = sector.timeline.positions
    paths = [
        (colour, title, path)
        for colour, (title, path) in enumerate(
            (("Duration beta", sector.duration), ("Regression beta", sector.regression))
        )
        if path.exists
    ]
    return LineChart(
        f"{sector.name} against {sector.market.name}, with 95% bands",
        time_axis(sector.timeline),
        _BETA,
        [Line(t, x, p.values, "dashed" if c else "solid", colour=c) for c, t, p in paths],
        bands=[
            Band("", x, p.values - BAND * p.errors, p.values + BAND * p.errors, c)
            for c, _, p in paths
        ],
    )


def split_charts(sectors: Sequence[SectorBetas]) -> Iterator[LineChart]:
    known = [each for each in sectors if each.yield_beta.exists]
    parts = {
        DURATION_RATIO: [each.duration_ratio for each in known],
        YIELD_BETA: [each.yield_beta.values for each in known],
    }
    for part, paths in parts.items() if known else ():
        lines = [Line(s.name, s.timeline.positions, p) for s, p in zip(known, paths, strict=True)]
        title = f"Duration beta in parts: the {part.title.lower()}"
        yield LineChart(title, time_axis(known[0].timeline), Axis(part.title, Kind.FIGURE), lines)


def _ranks(means: FloatArray) -> FloatArray:
    return np.where(np.isfinite(means), 1 + (means[None, :] > means[:, None]).sum(axis=1), np.nan)


def comparison(sectors: Sequence[SectorBetas]) -> Table:
    by_duration = floats([each.duration.mean for each in sectors])
    by_regression = floats([each.regression.mean for each in sectors])
    tests = [mean_of(each.duration.values - each.regression.values) for each in sectors]
    spread = "The standard deviation of the beta through time."
    rank = "1 is the highest mean beta."
    chance = "The chance of so large a mean difference by luck, allowing for autocorrelation."
    return by_columns(
        "comparison",
        "Mean betas compared",
        {
            columns.SECTOR: [each.name for each in sectors],
            DURATION_BETA: by_duration,
            _figure("duration_sd", "Its sd", spread): [each.duration.sd for each in sectors],
            Column("duration_rank", "Its rank", Kind.INTEGER, rank): _ranks(by_duration),
            REGRESSION_BETA: by_regression,
            _figure("regression_sd", "Its sd", spread): [each.regression.sd for each in sectors],
            Column("regression_rank", "Its rank", Kind.INTEGER, rank): _ranks(by_regression),
            _figure("difference", "Difference", "Duration beta less regression beta."): [
                each.value for each in tests
            ],
            _figure("difference_se", "Standard error", "That of the difference."): [
                each.se for each in tests
            ],
            Column("p_value", "p-value", Kind.CHANCE, chance): [each.p_value for each in tests],
        },
    )


def split(sectors: Sequence[SectorBetas]) -> Table:
    about = "The chance that a constant beta would seem to drift this much. Under 5% is real drift."
    return by_columns(
        "split",
        "The latest duration beta and its parts",
        {
            columns.SECTOR: [each.name for each in sectors],
            Column("period", "Period"): [each.timeline.labels[-1] for each in sectors],
            DURATION_RATIO: [last_known(each.duration_ratio) for each in sectors],
            YIELD_BETA: [each.yield_beta.latest for each in sectors],
            DURATION_BETA: [each.duration.latest for each in sectors],
            Column("yield_drift", "Yield beta drifts: p", Kind.CHANCE, about): [
                each.yield_beta.drift_p_value for each in sectors
            ],
            Column("regression_drift", "Regression beta drifts: p", Kind.CHANCE, about): [
                each.regression.drift_p_value for each in sectors
            ],
        },
    )


def _correlation(first: History, second: History) -> float:
    try:
        return correlation(*(each.values for each in aligned([first, second])))
    except InputError:  # they share no period
        return np.nan


def correlations(sectors: Sequence[SectorBetas]) -> Table:
    paths = [(f"{each.name}, duration", each, each.duration) for each in sectors]
    paths += [(f"{each.name}, regression", each, each.regression) for each in sectors]
    betas = {
        name: sector.timeline.having(path.values, SeriesKind.RATE)
        for name, sector, path in paths
        if path.exists
    }
    heads = [
        Column("beta", "Of"),
        *(_figure(name, name, "The correlation with this beta.") for name in betas),
    ]
    rows: list[list[Cell]] = [
        [name, *(_correlation(row, other) for other in betas.values())]
        for name, row in betas.items()
    ]
    return Table("correlations", "Correlations of the betas through time", heads, rows)


def performance(sectors: Sequence[SectorBetas], settings: BetaSettings) -> Table | None:
    """Each sector's total return against what its mean beta asks for."""
    rows: list[list[Cell]] = []
    for each in sectors:
        own, market = each.own.total_return, each.market.total_return
        per_year = each.timeline.frequency.per_year
        if own is None or market is None or not per_year:
            continue
        both = own + market
        actual, of_market = (mean_known(r + 0 * both) * per_year for r in (own, market))
        beta = (each.duration if each.duration.exists else each.regression).mean
        required = settings.required_return(beta)
        in_the_event = settings.risk_free + beta * (of_market - settings.risk_free)
        excesses = (actual - required, of_market, actual - in_the_event)
        rows.append([each.name, beta, required, actual, *excesses])
    heads = (
        columns.SECTOR,
        _figure("beta", "Mean beta", "The duration beta, or else the regression beta."),
        REQUIRED,
        Column("actual_return", "Actual return", Kind.PERCENT, "Mean total return a year."),
        Column("excess", "Excess", Kind.PERCENT, "Actual less required return."),
        Column("market_return", "Market's return", Kind.PERCENT, "Over the same periods."),
        Column(
            "alpha",
            "Excess given the market",
            Kind.PERCENT,
            "Jensen's alpha: the excess, taking the premium that the market really earned.",
        ),
    )
    return Table("performance", "Actual against required return", heads, rows) if rows else None
