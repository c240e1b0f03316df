"""The measures by which strategies are compared, and which are efficient or acceptable."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import BoolArray, FloatArray, floats
from propdesk.analytics.strategy import measures
from propdesk.analytics.strategy.engine import Returns, returns_of
from propdesk.analytics.strategy.measures import UNDEFINED, Estimate, efficient
from propdesk.analytics.strategy.yearly_covenants import NONE_BROKEN
from propdesk.portfolio import InputError, Role
from propdesk.portfolio.strategies import Strategy
from propdesk.studies.results import Column
from propdesk.studies.shared.company.coefficients import Place
from propdesk.studies.shared.company.policies import instruments
from propdesk.studies.shared.company.projection_model import Model, Setup
from propdesk.studies.strategy.strategies.settings import Measure, StrategySettings
from propdesk.studies.study import Context
from propdesk.text.formats import Formats
from propdesk.text.kinds import Kind

BOND_YEARS = 10
BONDS = "Bonds (from the long rate)"
# Strategies × scenarios × years.
MOST_PROJECTED = 1_000_000_000

Pair = tuple[Measure, Measure]
OF_DEBT = (Measure.RETURN_ON_EQUITY, Measure.EQUITY_VOLATILITY, Measure.COVENANT_PROBABILITY)
_HIGH_IS_GOOD = (
    Measure.MEAN_RETURN,
    Measure.INFLATION_CORRELATION,
    Measure.EXPECTED_SHORTFALL,
    Measure.RETURN_ON_EQUITY,
)


@dataclass(frozen=True, slots=True)
class Yardstick:
    """`series` are the names of those to correlate with."""

    threshold: float
    tail: float
    series: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Score:
    """The two returns are each year's mean, and `allocation` is the one at the end."""

    estimates: Mapping[str, Estimate]
    correlations: Mapping[str, Estimate]
    direct_return: FloatArray
    indirect_return: FloatArray
    allocation: Mapping[Place, float]
    loses_equity: bool


def series_of(model: Model) -> dict[str, FloatArray]:
    """By name, years from 1 × scenarios."""
    scenarios = model.scenarios
    series = {v.name: own[1:] for v, own in zip(scenarios.variables, scenarios.values, strict=True)}
    if (row := scenarios.find(Role.LONG_RATE)) is not None:
        series.setdefault(BONDS, measures.bond_returns(scenarios.values[row], BOND_YEARS))
    return series


def _score(
    model: Model,
    setup: Setup,
    returns: Returns,
    yardstick: Yardstick,
    series: Mapping[str, FloatArray],
) -> Score:
    total, economy, allocation = returns.total_return, setup.economy, dict[Place, float]()
    for place, share in zip(setup.places, returns.allocation.tolist(), strict=True):
        market = Place(place.sector, place.country)
        allocation[market] = allocation.get(market, 0.0) + share
    breaks = measures.chance(returns.broken != NONE_BROKEN)
    estimates = {
        "mean_return": measures.mean(total),
        "volatility": measures.volatility(total),
        "inflation_correlation": measures.correlation(total, economy.values[economy.inflation, 1:]),
        "shortfall_probability": measures.chance_below(total, yardstick.threshold),
        "expected_shortfall": measures.expected_shortfall(total, yardstick.tail),
        "return_on_equity": measures.mean(returns.return_on_equity),
        "equity_volatility": measures.volatility(returns.return_on_equity),
        "covenant_probability": breaks if model.holdings.covenants else measures.UNDEFINED,
    }
    return Score(
        estimates,
        {name: measures.correlation(total, series[name]) for name in yardstick.series},
        measures.known_mean(returns.direct_return, axis=1),
        measures.known_mean(returns.indirect_return, axis=1),
        allocation,
        bool((np.isnan(returns.return_on_equity) & np.isfinite(total)).any()),
    )


def _check_size(model: Model, strategies: int) -> None:
    years, count = model.scenarios.years, model.scenarios.values.shape[2]
    if strategies > (most := MOST_PROJECTED // (years * count)):
        raise InputError(
            f"{strategies} strategies on {count} scenarios of {years} years would take hours, and "
            f"at most {most} can be compared. Use a smaller grid, or fewer scenarios or years."
        )


def scores_of(
    context: Context, model: Model, strategies: Sequence[Strategy], yardstick: Yardstick
) -> list[Score]:
    """All face the same scenarios. Only those that are not yet known are projected."""
    keys = [(instruments(each), yardstick) for each in strategies]
    known = {key: score for key in keys if (score := model.scores.find(key))}
    fresh = {key: each for key, each in zip(keys, strategies, strict=True) if key not in known}
    if fresh:
        _check_size(model, len(fresh))
        setup, series = model.setup(list(fresh.values())), series_of(model)
        projected = returns_of(model.projector(setup), setup.policies, context.checkpoint)
        for key, returns in zip(fresh, projected, strict=True):
            context.checkpoint()
            known[key] = _score(model, setup, returns, yardstick, series)
            model.scores.keep(key, known[key])
    return [known[key] for key in keys]


@dataclass(frozen=True, slots=True)
class Judge:
    """`series` is the one that the series correlation is taken with."""

    settings: StrategySettings
    series: str
    formats: Formats

    @property
    def pair(self) -> Pair:
        return self.settings.across, self.settings.up

    def column(self, measure: Measure) -> Column:
        below, worst = (
            self.formats.entry(each, Kind.PERCENT)
            for each in (self.settings.threshold, self.settings.tail)
        )
        title, about = {
            Measure.MEAN_RETURN: ("Mean return", "Total return, over all years and scenarios."),
            Measure.VOLATILITY: ("Volatility", "The standard deviation of a year's total return."),
            Measure.INFLATION_CORRELATION: ("Inflation correlation", "Within each scenario."),
            Measure.SHORTFALL_PROBABILITY: (f"Chance below {below}", "Of a year's total return."),
            Measure.EXPECTED_SHORTFALL: (
                "Expected shortfall",
                f"The mean total return in the worst {worst} of years. Higher is better.",
            ),
            Measure.RETURN_ON_EQUITY: ("Return on equity", "Profit over opening equity."),
            Measure.EQUITY_VOLATILITY: ("Equity volatility", "That of the return on equity."),
            Measure.COVENANT_PROBABILITY: (
                "Covenant breaks",
                "The chance that at least one covenant breaks in some year.",
            ),
            Measure.SERIES_CORRELATION: (
                f"Correlation with {self.series}",
                "Within each scenario.",
            ),
        }[measure]
        return Column(measure.key, title, Kind.PERCENT, about)

    def estimate(self, score: Score, measure: Measure) -> Estimate:
        if measure is Measure.SERIES_CORRELATION:
            return score.correlations.get(self.series, UNDEFINED)
        return score.estimates[measure.key]

    def values(self, scores: Sequence[Score], measure: Measure) -> FloatArray:
        return floats([self.estimate(each, measure).value for each in scores])

    def merits(self, scores: Sequence[Score], measure: Measure) -> FloatArray:
        """The values, with the sign that makes higher better."""
        sought = measure is Measure.SERIES_CORRELATION and self.settings.seek_correlation
        return self.values(scores, measure) * (1 if sought or measure in _HIGH_IS_GOOD else -1)

    def efficient(self, scores: Sequence[Score], pair: Pair | None = None) -> BoolArray:
        return efficient(*(self.merits(scores, each) for each in pair or self.pair))

    def limits(self, measure: Measure) -> tuple[float | None, float | None]:
        least, most = (
            getattr(self.settings, f"{end}_{measure.key}", None) for end in ("min", "max")
        )
        return least, most

    @property
    def has_limits(self) -> bool:
        return any(self.limits(each) != (None, None) for each in Measure)

    def acceptable(self, scores: Sequence[Score]) -> BoolArray:
        """Within every range. Where there is no covenant, none can break."""
        within = np.ones(len(scores), dtype=bool)
        for measure in Measure:
            (least, most), values = self.limits(measure), self.values(scores, measure)
            if measure is Measure.COVENANT_PROBABILITY:
                values = np.nan_to_num(values)
            within &= (least is None or values >= least) & (most is None or values <= most)
        return within
