import csv
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from propdesk.analytics.arrays import DataError
from propdesk.analytics.autoregression import (
    ConflictError,
    DependenceError,
    derive_series,
    explained_share,
    feasible_range,
    fit_autoregression,
)
from propdesk.analytics.scenario_draws import draw_scenarios, fewest_paths
from tests.builders import shared_file
from tests.economies import made_up_history

quick = settings(max_examples=25, deadline=None, derandomize=True)


def covariance(a, b=None):
    a, b = (each - each.mean(axis=1, keepdims=True) for each in (a, a if b is None else b))
    return a @ b.T / a.shape[1]


def test_the_dutch_reference_values_hold_with_200_scenarios():
    with shared_file("tidy/netherlands_economy.csv").open() as file:
        rows = [row[1:] for row in csv.reader(file) if "1970" <= row[0] <= "1997"]
    history = np.array([[float(cell[:-1]) / 100 for cell in row] for row in rows]).T
    model = fit_autoregression(history)
    inflation = draw_scenarios(model, history[:, -1], paths=200, years=9, seed=1)[0]
    found = [model.mean[0], model.coefficients[0, 0]]
    found += [figure(inflation[year]) for year in (1, 9) for figure in (np.mean, np.std)]
    printed = [0.042610, 0.616932, 0.025817, 0.010871, 0.042088, 0.028440]
    assert found == pytest.approx(printed, abs=5e-7)
    assert model.roots[0] == pytest.approx(0.8602, abs=5e-5)


def test_one_series_gives_statsmodels_yule_walker():
    from statsmodels.regression.linear_model import yule_walker

    history = made_up_history(1)
    theirs = yule_walker(history[0], 1, method="mle", result_object=True)
    model = fit_autoregression(history)
    assert model.coefficients[0] == pytest.approx(theirs.rho)
    assert model.shock_covariance[0, 0] == pytest.approx(theirs.sigma**2)


def test_the_model_implies_historys_covariances_by_statsmodels():
    from statsmodels.tsa.vector_ar.var_model import var_acf

    history = made_up_history()
    model, centred = fit_autoregression(history), history - history.mean(axis=1, keepdims=True)
    implied = var_acf(model.coefficients[None], model.shock_covariance, nlags=1)
    assert implied[0] == pytest.approx(np.cov(history, bias=True), abs=1e-14)
    assert implied[1] == pytest.approx(centred[:, 1:] @ centred[:, :-1].T / 40, abs=1e-14)


@quick
@given(
    count=st.integers(1, 9),
    years=st.integers(15, 60),
    spare=st.integers(0, 200),
    seed=st.integers(0, 1000),
    alpha=st.none() | st.floats(2.1, 30),
)
def test_every_years_moments_match_to_rounding(count, years, spare, seed, alpha):
    """Nine series on fifteen years have a singular Σ, which must not matter."""
    history = made_up_history(count, years, seed)
    model, paths = fit_autoregression(history), fewest_paths(count) + spare
    values = draw_scenarios(model, history[:, -1], paths=paths, years=6, seed=seed, alpha=alpha)
    assert model.roots[0] < 1
    assert (values[:, 0] == history[:, -1:]).all()
    phi, mean, spread = model.coefficients, history[:, -1], np.zeros((count, count))
    for year in range(1, 7):
        lagged = phi @ spread
        mean, spread = model.mean + phi @ (mean - model.mean), lagged @ phi.T
        spread += model.shock_covariance
        assert values[:, year].mean(axis=1) == pytest.approx(mean, abs=1e-12)
        assert covariance(values[:, year]) == pytest.approx(spread, abs=1e-12)
        assert covariance(values[:, year], values[:, year - 1]) == pytest.approx(lagged, abs=1e-12)


@quick
@given(scales=st.lists(st.floats(1e-6, 1e6), min_size=4, max_size=4))
def test_nothing_depends_on_the_units(scales):
    history, scale = made_up_history(), np.array(scales)[:, None]
    plain, scaled = (
        draw_scenarios(fit_autoregression(each), each[:, -1], paths=30, years=3, seed=1)
        for each in (history, history * scale)
    )
    assert scaled / scale[:, None] == pytest.approx(plain, abs=1e-12)


def test_more_years_or_derived_series_leave_the_rest_as_it_was():
    model = fit_autoregression(made_up_history())
    derived = [derive_series(model, 0.02, 0.01, {0: 0.5})] * 2

    def draw(years, count, seed=3):
        options = {"paths": 50, "years": years, "seed": seed, "derived": derived[:count]}
        return draw_scenarios(model, model.mean, **options)

    assert np.array_equal(draw(5, 1), draw(5, 1))
    assert draw(9, 2)[:5, :6] == pytest.approx(draw(5, 1), abs=1e-15)
    assert not np.allclose(draw(5, 1), draw(5, 1, seed=4))


@pytest.mark.parametrize("alpha", [None, 5])
def test_draws_are_normal_or_student_t_in_every_mix_of_the_series(alpha):
    from scipy import stats

    model = fit_autoregression(made_up_history())
    values = draw_scenarios(model, model.mean, paths=100_000, years=1, seed=1, alpha=alpha)
    law = stats.t(alpha, scale=(1 - 2 / alpha) ** 0.5) if alpha else stats.norm()
    for mix in (values[0, 1], values[:, 1].sum(axis=0)):
        found = np.quantile(stats.zscore(mix), [0.002, 0.25, 0.95])
        assert found == pytest.approx(law.ppf([0.002, 0.25, 0.95]), rel=0.04)


def test_no_lag_is_taken_across_a_gap():
    history = np.array([1.0] * 10 + [np.nan] + [-1.0] * 10)
    assert fit_autoregression(history).coefficients[0, 0] == pytest.approx(18 / 20)


def test_too_little_is_refused():
    model = fit_autoregression(made_up_history(years=15))
    with pytest.raises(DataError, match="at least 15 years, and there are 14"):
        fit_autoregression(made_up_history(years=14))
    with pytest.raises(DataError, match="at least 10 scenarios"):
        draw_scenarios(model, model.mean, paths=9, years=1, seed=1)
    with pytest.raises(DataError, match="above 2"):
        draw_scenarios(model, model.mean, paths=50, years=1, seed=1, alpha=2)


@pytest.mark.parametrize("decimals", [16, 4])
def test_a_difference_of_two_series_is_found_even_when_rounded(decimals):
    history = made_up_history()
    with pytest.raises(DependenceError) as caught:
        fit_autoregression([*history, (history[2] - history[0]).round(decimals)])
    assert (caught.value.row, caught.value.on) == (4, (0, 2))


def test_a_derived_series_reaches_its_mean_volatility_and_correlations():
    model = replace(fit_autoregression(made_up_history()), mean=np.full(4, 0.05))
    derived = [derive_series(model, 0.07, 0.1, {0: 0.4, 3: -0.5}), derive_series(model, 0, 0, {})]
    values = draw_scenarios(model, np.zeros(4), paths=200, years=100, seed=1, derived=derived)
    last = values[:5, -1]
    assert (last[4].mean(), last[4].std()) == pytest.approx((0.07, 0.1), abs=1e-12)
    assert np.corrcoef(last)[4, [0, 3]] == pytest.approx([0.4, -0.5], abs=1e-12)
    assert not values[5].any()


def test_a_conflict_names_the_guilty_correlations_and_how_far_they_must_shrink():
    history = made_up_history()
    model, tie = fit_autoregression(history), np.corrcoef(history)[0, 1]
    with pytest.raises(ConflictError) as caught:
        derive_series(model, 0, 0.1, {0: 0.6, 1: -0.6})
    # For correlations r and −r, the share explained is 2r²/(1 − tie).
    assert caught.value.shrink == pytest.approx(((1 - tie) / 2) ** 0.5 / 0.6)
    with pytest.raises(ConflictError) as caught:
        derive_series(model, 0, 0.1, {3: 0.1, 0: 0.6, 2: 0.2, 1: -0.6})
    assert caught.value.rows == (0, 1)


@quick
@given(st.lists(st.floats(-1, 1), min_size=4, max_size=4))
def test_feasible_means_that_the_whole_correlation_matrix_is_possible(stated):
    model = fit_autoregression(made_up_history())

    def smallest_eigenvalue(row):
        return np.linalg.eigvalsh(np.block([[model.correlation, np.c_[row]], [*row, 1]]))[0]

    correlations = dict(enumerate(stated))
    assert (explained_share(model, correlations) <= 1) == (smallest_eigenvalue(stated) >= 0)
    for limit in feasible_range(model, correlations, 0) or ():
        assert smallest_eigenvalue([limit, *stated[1:]]) == pytest.approx(0, abs=1e-9)
