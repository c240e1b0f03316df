"""The growth-explicit model of a rack-rented property (Brown 2000)."""

import numpy as np
from numpy.typing import ArrayLike

from propdesk.analytics.arrays import FloatArray, floats, positive
from propdesk.analytics.income import divisor
from propdesk.analytics.rate_risk import RateRisk


def growth_model(
    rent: ArrayLike,
    discount_rate: ArrayLike,
    growth: ArrayLike,
    review_years: ArrayLike = 1.0,
    *,
    flow_through: ArrayLike = 0.0,
    in_advance: ArrayLike = False,
) -> RateRisk:
    """Value a rent that is reviewed every p years to a market growing at g.

    V = a(1 − (1+r)⁻ᵖ)/r ÷ (1 − ((1+g)/(1+r))ᵖ). `flow_through` is ∂g/∂r: zero gives plain
    duration, anything else effective duration. NaN unless r is above both zero and g.
    """
    rate, g = positive(discount_rate), floats(growth)
    p, f = floats(review_years), floats(flow_through)
    k, k1, k2 = divisor(rate, in_advance)

    # Both brackets have the form 1 − exp(−x), so ln V has simple derivatives.
    term, term1, term2 = p * np.log1p(rate), p / (1 + rate), -p / (1 + rate) ** 2
    gap = positive(term - p * np.log1p(g))
    gap1, gap2 = term1 - p * f / (1 + g), term2 + p * (f / (1 + g)) ** 2
    value = floats(rent) * np.expm1(-term) / np.expm1(-gap) / k
    u, w = 1 / np.expm1(term), 1 / np.expm1(gap)
    log1 = u * term1 - w * gap1 - k1 / k
    log2 = (
        (u * term2 - u * (1 + u) * term1**2)
        - (w * gap2 - w * (1 + w) * gap1**2)
        - (k2 / k - (k1 / k) ** 2)
    )
    return RateRisk(value, -value * log1, value * (log2 + log1**2))


def leasehold_part(
    discount_rate: FloatArray, growth: FloatArray, review_years: FloatArray, years: FloatArray
) -> FloatArray:
    """The part of the growth model's value that is received within so many years."""
    reviews, rest = np.divmod(years, review_years)
    q = ((1 + growth) / (1 + positive(discount_rate))) ** review_years
    per_year = np.log1p(positive(discount_rate))
    of_last_cycle = np.expm1(-rest * per_year) / np.expm1(-review_years * per_year)
    return floats(1 - np.minimum(q, 1) ** reviews * (1 - of_last_cycle * (1 - q)))


def growth_duration(
    discount_rate: ArrayLike, growth: ArrayLike, review_years: ArrayLike, flow_through: ArrayLike
) -> FloatArray:
    """The growth model's Macaulay duration (Brown 2000, equation 25)."""
    risk = growth_model(1.0, discount_rate, growth, review_years, flow_through=flow_through)
    return risk.duration * (1 + floats(discount_rate))


def implied_flow_through(
    discount_rate: ArrayLike, growth: ArrayLike, review_years: ArrayLike = 1.0
) -> FloatArray:
    """The ∂g/∂r at which that duration equals the yield's, (1 + y)/y with y = 1/V."""
    value = growth_model(1.0, discount_rate, growth, review_years).value
    without, in_full = (growth_duration(discount_rate, growth, review_years, f) for f in (0, 1))
    return (without - (1 + value)) / (without - in_full)
