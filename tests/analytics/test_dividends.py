import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from propdesk.analytics.dividends import (
    duration_ingredients,
    empirical_duration,
    equity_duration,
)


@settings(max_examples=30, derandomize=True)
@given(st.floats(0.05, 0.15), st.floats(-0.02, 0.04), st.floats(-1, 0.9))
def test_the_duration_is_the_slope_of_gordons_price(k, g, c):
    def price(shift):
        return 1 / (k + shift - (g + c * shift))

    slope = (price(-1e-7) - price(1e-7)) / 2e-7 / price(0)
    assert equity_duration(k - g, c) == pytest.approx(slope, rel=1e-5)


def test_there_is_no_duration_once_growth_reaches_the_discount_rate():
    assert np.isnan(equity_duration([0, -0.01, 0.1 + 0.2 - 0.3], 0.2)).all()


def test_the_ingredients_agree_with_pandas_across_a_gap():
    random = np.random.default_rng(1)
    paid = pd.Series(np.exp(random.normal(0.01, 0.02, 90).cumsum()))
    rates = pd.Series(random.uniform(0.05, 0.09, 90))
    paid[40] = np.nan
    growth, found = paid / paid.shift(4) - 1, duration_ingredients(paid, rates, 12, 20)
    for ours, theirs in (
        (found.growth, growth.rolling(12).mean()),
        (found.discount_rate, rates.rolling(12).mean()),
        (found.sensitivity, growth.diff().rolling(20).corr(rates.diff())),
    ):
        assert ours == pytest.approx(theirs.to_numpy(), nan_ok=True)


def test_the_empirical_duration_agrees_with_scipy():
    random = np.random.default_rng(1)
    changes = random.normal(0, 0.005, 80)
    returns = 0.02 - 3 * changes + random.normal(0, 0.02, 80)
    returns[70] = np.nan
    fit = stats.linregress(np.delete(changes, 70)[30:], np.delete(returns, 70)[30:])
    found = empirical_duration(returns, changes, 50, 20)
    assert (found.duration[-1], found.se[-1], found.r_squared[-1], found.count[-1]) == (
        pytest.approx((-fit.slope, fit.stderr, fit.rvalue**2, 49))
    )
    assert np.isnan(found.duration).tolist() == [True] * 19 + [False] * 61
    assert np.isnan(empirical_duration(returns, changes * 0, 50, 20).duration).all()
