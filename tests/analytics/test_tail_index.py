import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from propdesk.analytics import fall_chances
from propdesk.analytics.arrays import DataError
from propdesk.analytics.block_bootstrap import Bootstrap
from propdesk.analytics.tail_index import (
    Side,
    compare_tails,
    gamma_interval,
    normal_gammas,
    rolling_gamma,
    tail_index,
)

QUICK = Bootstrap(resamples=200)


def student(df, count, seed=1):
    return np.random.default_rng(seed).standard_t(df, count) / 100


def test_hkkp_is_a_weighted_regression_of_hills_estimates():
    from statsmodels.regression.linear_model import WLS

    returns = student(4, 101)
    logs, k = np.log(sorted(abs(returns - returns.mean()), reverse=True)), np.arange(1, 51)
    hill = [logs[:each].mean() - logs[each] for each in k]
    design = np.column_stack([np.ones(50), k])
    tail = tail_index(returns)
    assert tail.hill == pytest.approx(hill)
    assert [tail.gamma, tail.slope] == pytest.approx(WLS(hill, design, weights=k).fit().params)
    weights = np.linalg.pinv(design * np.sqrt(k)[:, None])[0] * np.sqrt(k)
    variance = weights @ (tail.gamma**2 / np.maximum.outer(k, k)) @ weights
    assert tail.gamma_se == pytest.approx(math.sqrt(variance))


@pytest.mark.parametrize("df", [3, 4, 5])
def test_hkkp_is_less_biased_than_hill_on_student_t(df):
    tails = [tail_index(student(df, 250, seed)) for seed in range(400)]
    hkkp = np.mean([each.gamma for each in tails]) - 1 / df
    for k in (12, 25):
        assert abs(hkkp) < abs(np.mean([each.hill[k - 1] for each in tails]) - 1 / df) / 2


def test_normal_samples_of_250_give_an_alpha_near_9():
    assert 1 / np.median(normal_gammas(250, Side.BOTH, 1)) == pytest.approx(9, abs=1)


@settings(max_examples=25, derandomize=True)
@given(st.integers(0, 999), st.floats(1e-3, 1e3), st.floats(-1, 1))
def test_the_tail_ignores_units_drift_order_and_blanks(seed, scale, drift):
    returns = student(3, 150, seed)
    changed = np.insert(returns[::-1] * scale + drift, 40, np.full(50, np.nan))
    assert tail_index(changed).gamma == pytest.approx(tail_index(returns).gamma, abs=1e-8)
    assert tail_index(-returns, "rises").gamma == pytest.approx(tail_index(returns, "falls").gamma)


def test_one_side_alone_finds_that_sides_tail():
    returns = np.where(student(3, 40_000) < 0, student(3, 40_000), abs(student(99, 40_000, 2)))
    assert tail_index(returns, Side.FALLS).alpha == pytest.approx(3, abs=0.5)
    assert tail_index(returns, Side.RISES).alpha > 7


@pytest.mark.parametrize(
    ("returns", "side", "cause"),
    [
        (student(4, 29), "both", "too few returns to measure a tail: 29"),
        (student(4, 40), "falls", "too few returns below the mean"),
        (np.full(99, 0.01), "both", "Every return is the same"),
        (np.append(np.zeros(160), student(4, 40)), "both", "80% of the returns are tied"),
        (np.clip(student(4, 200), -0.005, 0.005), "rises", "made of ties"),
        (np.tile([-0.02, -0.01, 0, 0.01, 0.03], 40), "both", "made of ties"),
    ],
)
def test_refusals_name_their_cause(returns, side, cause):
    with pytest.raises(DataError, match=cause):
        tail_index(returns, side)


@settings(max_examples=100, derandomize=True)
@given(st.lists(st.floats(-1, 1) | st.just(0.0), min_size=30, max_size=90), st.sampled_from(Side))
def test_alpha_is_never_infinite_or_negative(returns, side):
    try:
        alpha = tail_index(np.round(returns, 6), side).alpha
    except DataError:
        return
    assert math.isnan(alpha) or 0 < alpha < math.inf


def test_a_rolling_window_ends_at_its_own_return():
    returns = student(3, 200)
    found = rolling_gamma(returns, 60, [10, 99], Side.BOTH)
    assert found == pytest.approx([np.nan, tail_index(returns[40:100]).gamma], nan_ok=True)


def test_the_bootstrap_error_matches_the_spread_between_samples():
    spread = np.std([tail_index(student(4, 500, seed)).gamma for seed in range(300)])
    found = [gamma_interval(student(4, 500, seed), Side.BOTH, QUICK) for seed in range(10)]
    assert np.mean([each.se for each in found]) == pytest.approx(spread, rel=0.2)
    assert sum(each.low < 0.25 < each.high for each in found) >= 8


def test_equal_tails_are_seldom_rejected_and_unequal_ones_are():
    def p_value(df, other_df, count, seed):
        pair = student(df, count, seed), student(other_df, count, seed + 100) * 3
        return compare_tails(*pair, Side.BOTH, Bootstrap(100)).p_value

    assert sum(p_value(4, 4, 300, seed) < 0.05 for seed in range(30)) <= 4
    assert p_value(2, 30, 2000, 1) < 0.001
    assert compare_tails(student(4, 99), student(4, 99) * 2, Side.BOTH, QUICK).p_value == 1


def test_no_window_spans_a_gap():
    assert fall_chances.window_sums(np.array([1, 2, 3, np.nan, 4, 5]), 2).tolist() == [3, 5, 9]


def test_on_independent_normal_returns_the_bootstrap_agrees_with_the_normal():
    returns = np.random.default_rng(3).normal(0.002, 0.03, 3000)
    exact = stats.norm(12 * returns.mean(), returns.std() * math.sqrt(12))
    chance, fall = exact.cdf(math.log(0.9)), 1 - math.exp(exact.ppf(0.04))
    found = fall_chances.resample_falls(returns, [12, 3001], [0.1], QUICK)
    assert found.chance[:, 0] == pytest.approx([chance, np.nan], rel=0.05, nan_ok=True)
    assert found.low[0, 0] < chance < found.high[0, 0]
    assert fall_chances.fall_among(found.sums[0], 0.04) == pytest.approx(fall, rel=0.03)
    assert fall_chances.normal_chance(returns.mean(), returns.std(), 12, 0.1) == pytest.approx(
        chance
    )
    assert fall_chances.normal_fall(returns.mean(), returns.std(), 12, 0.04) == pytest.approx(fall)


@pytest.mark.parametrize("side", [Side.BOTH, Side.FALLS])
def test_the_independent_tail_recovers_a_power_law_and_inverts(side):
    sizes = stats.pareto(3, scale=0.01).ppf((np.arange(5000) + 0.5) / 5000)
    tail = tail_index(np.append(sizes, -sizes), side)
    chance = fall_chances.independent_chance(tail, 1, 0.05)
    assert chance == pytest.approx((0.01 / -math.log(0.95)) ** 3 / 2, rel=0.02)
    yearly = fall_chances.independent_chance(tail, 12, 0.2)
    assert fall_chances.independent_fall(tail, 12, yearly) == pytest.approx(0.2)
    assert np.isnan(fall_chances.independent_chance(tail, 1, 0.001))
