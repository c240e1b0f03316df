"""From economic series to each segment's indices of prices, costs, market rents and values."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from propdesk.analytics.arrays import FloatArray
from propdesk.analytics.strategy.inputs import Rules

# A fat-tailed draw can pass −100%, which no price can.
LEAST_GROWTH = -0.99


@dataclass(frozen=True, slots=True)
class Segment:
    """A market. Whole numbers are rows of the economy's series, and None is one left unused.

    The discount rate starts at `start_yield`, or without one at the real rate plus `premium`.
    Market value is `market_ratio` times investment value, or without one follows house prices.
    """

    inflation: int
    wages: int | None
    gdp: int | None
    supply: int | None
    house_prices: int | None
    rent_growth: int | None
    capital_growth: int | None
    real_growth: float
    start_yield: float | None
    premium: float
    market_ratio: float | None


@dataclass(frozen=True, slots=True)
class Economy:
    """`values` is series × (years + 1) × scenarios, and `history` series × years up to year 0."""

    values: FloatArray
    means: FloatArray
    history: FloatArray
    inflation: int
    long_rate: int
    short_rate: int | None
    segments: tuple[Segment, ...]

    @property
    def years(self) -> int:
        return int(self.values.shape[1]) - 1

    @property
    def count(self) -> int:
        return int(self.values.shape[2])


@dataclass(frozen=True, slots=True)
class Markets:
    """Shaped segments × (years + 1) × scenarios; the two rates have no segments.

    Indices are 1 in year 0, except that of market value, which is relative to investment value.
    """

    inflation: FloatArray
    growth_gap: FloatArray
    prices: FloatArray
    costs: FloatArray
    market_rent: FloatArray
    investment_value: FloatArray
    market_value: FloatArray
    short_rate: FloatArray
    loan_rate: FloatArray

    def __getitem__(self, scenarios: slice) -> Self:
        arrays = (getattr(self, each.name)[..., scenarios] for each in fields(self))
        return type(self)(*map(np.ascontiguousarray, arrays))


def _index(growth: FloatArray) -> FloatArray:
    factors = 1 + np.maximum(growth, LEAST_GROWTH)
    factors[0] = 1.0
    return np.cumprod(factors, axis=0)


def real_rate(economy: Economy, smoothing: float, scenarios: slice = slice(None)) -> FloatArray:
    """r̄ₜ = r̄ₜ₋₁ + λ(long rate − inflation − r̄ₜ₋₁), run in over whatever history there is."""
    values, history = economy.values[..., scenarios], economy.history[:, :-1]
    past = history[economy.long_rate] - history[economy.inflation]
    rates = values[economy.long_rate] - values[economy.inflation]
    path = [*past[np.isfinite(past)], *rates]
    for year in range(1, len(path)):
        path[year] = path[year - 1] + smoothing * (path[year] - path[year - 1])
    return np.array(path[-len(rates) :])


def discount_rate(segment: Segment, real: FloatArray, lowest: float) -> FloatArray:
    """The floor is `lowest`, or the start if that is lower."""
    premium = segment.premium if segment.start_yield is None else segment.start_yield - real[0]
    rate = real + premium
    return np.asarray(np.maximum(rate, np.minimum(lowest, rate[0])))


def _earlier_supply(economy: Economy, row: int, lag: int, values: FloatArray) -> FloatArray:
    """Supply growth `lag` years before, less its mean. A year that is not known is at the mean."""
    past = np.append(np.full(lag, np.nan), economy.history[row, :-1])
    before = np.repeat(past[len(past) - lag :, None], values.shape[2], axis=1)
    supply = np.vstack([before, values[row]])[: values.shape[1]]
    return np.asarray(np.nan_to_num(supply - economy.means[row]))


def _of_segment(
    economy: Economy, segment: Segment, rules: Rules, values: FloatArray, real: FloatArray
) -> tuple[FloatArray, ...]:
    inflation = np.maximum(values[segment.inflation], LEAST_GROWTH)
    wages = inflation if segment.wages is None else values[segment.wages]
    gap = np.zeros_like(inflation)
    if segment.gdp is not None:
        gap = values[segment.gdp] - economy.means[segment.gdp]

    if segment.rent_growth is not None:
        market_rent = _index(values[segment.rent_growth])
    else:
        growth = np.full_like(inflation, segment.real_growth)
        if segment.supply is not None:
            supply = _earlier_supply(economy, segment.supply, rules.supply_lag, values)
            growth -= rules.supply_response * supply
        market_rent = _index((1 + inflation) * (1 + growth) - 1)

    if segment.capital_growth is not None:
        value = _index(values[segment.capital_growth])
    else:
        rate = discount_rate(segment, real, rules.lowest_discount_rate)
        value = market_rent * rate[0] / rate

    if segment.market_ratio is not None:
        market_value = value * segment.market_ratio
    elif segment.house_prices is not None:
        market_value = _index(values[segment.house_prices])
    else:
        market_value = np.full_like(value, np.nan)
    costs = _index(inflation + rules.wage_share * (wages - inflation))
    return inflation, gap, _index(inflation), costs, market_rent, value, market_value


def markets(economy: Economy, rules: Rules, scenarios: slice) -> Markets:
    values, real = economy.values[..., scenarios], real_rate(economy, rules.smoothing, scenarios)
    each = {one: _of_segment(economy, one, rules, values, real) for one in set(economy.segments)}
    by_segment = zip(*(each[one] for one in economy.segments), strict=True)
    short = np.zeros_like(real) if economy.short_rate is None else values[economy.short_rate]
    arrays = [*map(np.array, by_segment), short, values[economy.long_rate] + rules.loan_spread]
    return Markets(*arrays)


@dataclass(frozen=True, slots=True)
class Discounting:
    """Of one segment: d today and on average at the end, the share of years in which its floor
    binds, and the yearly return that comes from the drift of its mean.
    """

    start: float
    end: float
    at_floor: float
    drift: float


def discounting(segment: Segment, real: FloatArray, lowest: float) -> Discounting:
    rate = discount_rate(segment, real, lowest)
    mean, free = rate.mean(axis=1), rate[0] + real - real[0]
    at_floor = np.mean(rate[1:] > free[1:] + 1e-12)
    drift = np.mean(mean[:-1] / mean[1:] - 1)
    return Discounting(float(mean[0]), float(mean[-1]), float(at_floor), float(drift))
