"""Measures of risk and return over all years and scenarios, each with its simulation error.

Returns are shaped years × scenarios, and NaN where there is nothing to earn them on. Scenarios
are independent and years are not, so an error comes from each scenario's total influence.
"""

from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import BoolArray, FloatArray, ratio

FEWEST_YEARS = 3
_FLAT = 1e-10


@dataclass(frozen=True, slots=True)
class Estimate:
    value: float
    error: float


UNDEFINED = Estimate(np.nan, np.nan)


def known_mean(values: FloatArray, axis: int) -> FloatArray:
    known = np.isfinite(values)
    return ratio(np.where(known, values, 0.0).sum(axis=axis), known.sum(axis=axis))


def mean(values: FloatArray) -> Estimate:
    known = np.isfinite(values)
    total, count = known.sum(), values.shape[1]
    if not total:
        return UNDEFINED
    centre = float(values.sum(where=known) / total)
    influence = (values - centre).sum(axis=0, where=known) * count / total
    return Estimate(centre, float(influence.std(ddof=1) / count**0.5) if count > 1 else np.nan)


def volatility(returns: FloatArray) -> Estimate:
    variance = mean((returns - mean(returns).value) ** 2)
    deviation = variance.value**0.5
    return Estimate(deviation, variance.error / (2 * max(deviation, _FLAT)))


def chance_below(returns: FloatArray, threshold: float) -> Estimate:
    return mean(np.where(np.isnan(returns), np.nan, returns < threshold - _FLAT))


def chance(happens: BoolArray) -> Estimate:
    return mean(happens[None].astype(np.float64))


def expected_shortfall(returns: FloatArray, tail: float) -> Estimate:
    """The mean of the lowest `tail` of the returns: q − E[(q − r)⁺]/tail, at their quantile q."""
    known = returns[np.isfinite(returns)]
    if not len(known):
        return UNDEFINED
    quantile = np.quantile(known, tail, method="inverted_cdf")
    return mean(quantile - np.maximum(quantile - returns, 0.0) / tail)


def correlation(returns: FloatArray, series: FloatArray) -> Estimate:
    """Taken within each scenario, and then averaged over those in which both vary."""
    known = np.isfinite(returns)
    years = known.sum(axis=0)
    x, y = (
        np.where(known, each - each.sum(axis=0, where=known) / np.maximum(years, 1), 0.0)
        for each in (returns, series)
    )
    x_size, y_size = np.sqrt((x * x).sum(axis=0)), np.sqrt((y * y).sum(axis=0))
    defined = (years >= FEWEST_YEARS) & (np.minimum(x_size, y_size) > _FLAT)
    return mean(ratio((x * y).sum(axis=0), x_size * y_size * defined)[None])


def efficient(first: FloatArray, second: FloatArray) -> BoolArray:
    """Where no other is at least as high on both and higher on one. Rounding makes no winner."""

    def beaten(at: int) -> bool:
        x, y = first - first[at], second - second[at]
        return bool(((np.minimum(x, y) >= -_FLAT) & (np.maximum(x, y) > _FLAT)).any())

    unbeaten = np.array([not beaten(at) for at in range(len(first))], dtype=bool)
    return np.asarray(unbeaten & np.isfinite(first) & np.isfinite(second))


@dataclass(frozen=True, slots=True)
class Drivers:
    """By series. `effect` is that of one standard deviation, with the other series held fixed."""

    effect: FloatArray
    correlation: FloatArray
    explained: float


def drivers(outcome: FloatArray, series: FloatArray) -> Drivers | None:
    """Regress each scenario's outcome on its series, shaped series × scenarios.

    None if there are too few scenarios, or nothing varies. NaN for a series that does not.
    """
    varying = series.std(axis=1) > _FLAT
    enough = len(outcome) >= 2 * (varying.sum() + 1) and np.isfinite(outcome).all()
    if not (enough and varying.any() and outcome.std() > _FLAT):
        return None
    x, y = series[varying].T, outcome - outcome.mean()
    x = (x - x.mean(axis=0)) / x.std(axis=0)
    effect, related = np.full((2, len(series)), np.nan)
    effect[varying] = np.linalg.lstsq(x, y, rcond=1e-8)[0]
    related[varying] = y @ x / (len(y) * y.std())
    return Drivers(effect, related, float(1 - np.var(y - x @ effect[varying]) / y.var()))


def bond_returns(long_rate: FloatArray, maturity: int) -> FloatArray:
    """Of a bond bought at par at each year end and sold a year later; one year fewer than given."""
    coupon, discount = long_rate[:-1], 1 / np.maximum(1 + long_rate[1:], 0.01)
    price = np.ones_like(coupon)
    for _ in range(maturity - 1):
        price = (price + coupon) * discount
    return np.asarray(price + coupon - 1)
