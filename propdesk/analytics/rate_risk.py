"""Value, duration and convexity under a parallel shift (Handforth, Bland and Riley 2016)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from propdesk.analytics.arrays import FloatArray, floats, positive, ratio

BASIS_POINT = 1e-4
# The shifts at which `three_point` takes its values.
NUDGES = (-BASIS_POINT, 0.0, BASIS_POINT)
_LARGEST_EXPONENT = 600.0


@dataclass(frozen=True, slots=True)
class RateRisk:
    """A value V with its money duration −V′ and money convexity V″.

    Money figures add up and stay defined when V ≤ 0, which ratios do not. So `a + b` is the
    risk of holding both, and `assets - debt` is the risk of the equity.
    """

    value: FloatArray
    money_duration: FloatArray
    money_convexity: FloatArray

    @property
    def duration(self) -> FloatArray:
        """Modified duration −V′/V; NaN where V ≤ 0."""
        return ratio(self.money_duration, self.value)

    @property
    def convexity(self) -> FloatArray:
        """V″/V; NaN where V ≤ 0."""
        return ratio(self.money_convexity, self.value)

    @property
    def dv01(self) -> FloatArray:
        """The value lost when rates rise by one basis point."""
        return self.money_duration * BASIS_POINT

    def __add__(self, other: RateRisk) -> RateRisk:
        return RateRisk(
            self.value + other.value,
            self.money_duration + other.money_duration,
            self.money_convexity + other.money_convexity,
        )

    def __sub__(self, other: RateRisk) -> RateRisk:
        return self + other.scaled(-1.0)

    def scaled(self, factor: ArrayLike) -> RateRisk:
        by = floats(factor)
        return RateRisk(self.value * by, self.money_duration * by, self.money_convexity * by)

    def total(self) -> RateRisk:
        return RateRisk(
            floats(np.sum(self.value)),
            floats(np.sum(self.money_duration)),
            floats(np.sum(self.money_convexity)),
        )

    def duration_estimate(self, shift: ArrayLike) -> FloatArray:
        """V(1 − DΔ): the tangent to the value curve."""
        return self.value - self.money_duration * floats(shift)

    def convexity_estimate(self, shift: ArrayLike) -> FloatArray:
        """V(1 − DΔ + CΔ²/2): the parabola that also bends with the curve."""
        return self.duration_estimate(shift) + self.money_convexity * floats(shift) ** 2 / 2


def three_point(
    value_down: ArrayLike, value: ArrayLike, value_up: ArrayLike, shift: ArrayLike = BASIS_POINT
) -> RateRisk:
    """Rate risk from values at −shift, 0 and +shift.

    D = (V₋ − V₊)/(2V₀Δ) and C = (V₋ + V₊ − 2V₀)/(V₀Δ²).
    """
    down, base, up, step = floats(value_down), floats(value), floats(value_up), floats(shift)
    return RateRisk(base, (down - up) / (2 * step), (down + up - 2 * base) / step**2)


@dataclass(frozen=True, slots=True)
class FittedCurve:
    """A value curve through values at −shift, 0 and +shift, which never turns back.

    It is V₀(1 + Δ/m)⁻ᵖ, as an income at a yield m is for p = 1. Three values that are not convex
    enough for that have no `m`, and an exponential on each side instead.
    """

    value: FloatArray
    m: FloatArray
    p: FloatArray
    gain: FloatArray
    loss: FloatArray

    def at(self, shift: ArrayLike) -> FloatArray:
        move = floats(shift)
        power = -self.p * np.log(positive(1 + move / self.m))
        exponential = -move * np.where(move < 0, self.gain, self.loss)
        exponent = np.where(np.isnan(self.m), exponential, power)
        return floats(self.value * np.exp(np.minimum(exponent, _LARGEST_EXPONENT)))


def fitted_curve(
    value_down: ArrayLike, value: ArrayLike, value_up: ArrayLike, shift: ArrayLike
) -> FittedCurve:
    base, step = floats(value), floats(shift)
    gain, loss = np.log(floats(value_down) / base), np.log(base / floats(value_up))
    # With x = shift ÷ m, gain ÷ loss = −ln(1 − x) ÷ ln(1 + x), which rises from 1 as x does.
    bend = ratio(gain, loss)
    low, high = np.zeros_like(bend), np.ones_like(bend)
    for _ in range(50):
        x = (low + high) / 2
        too_straight = -np.log1p(-x) < bend * np.log1p(x)
        low, high = np.where(too_straight, x, low), np.where(too_straight, high, x)
    x = np.where(bend > 1 + 1e-7, (low + high) / 2, np.nan)
    return FittedCurve(base, step / x, loss / np.log1p(x), gain / step, loss / step)


def levered_duration(
    asset_duration: ArrayLike, debt_duration: ArrayLike, debt_to_value: ArrayLike
) -> FloatArray:
    """Equity duration (D_V − w·D_debt)/(1 − w); NaN where the debt takes the whole value."""
    weight = floats(debt_to_value)
    return ratio(floats(asset_duration) - weight * floats(debt_duration), 1 - weight)
