import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from propdesk.analytics import growth_duration, implied_flow_through
from propdesk.studies.market import flow_through
from tests.builders import context, holding, series

# Brown (2000), Exhibit 9, at a required return of 10% and growth of 0% to 8%.
EXHIBIT_9 = {
    1: [0, 0.018, 0.036, 0.055, 0.073],
    5: [0, 0.056, 0.107, 0.155, 0.200],
    25: [0, 0.254, 0.415, 0.519, 0.588],
}


def run(*items, **settings):
    return flow_through.STUDY.run(context(holding(*items)), settings)


@pytest.mark.parametrize("review", EXHIBIT_9)
def test_implied_flow_through_matches_brown_and_fills_the_grid(review):
    found = implied_flow_through(0.10, [0, 0.02, 0.04, 0.06, 0.08], review)
    assert found == pytest.approx(EXHIBIT_9[review], abs=5e-4)
    grid = run().charts[1]
    assert grid.values[:, grid.across.index(review)] == pytest.approx(EXHIBIT_9[review], abs=5e-4)


@given(st.floats(0.02, 0.2), st.floats(-0.5, 0.9), st.floats(1, 25), st.floats(-1, 1))
def test_duration_is_browns_equation_25(r, share, p, f):
    g = r * share
    printed = (
        (1 + r) / r
        - p * (1 + r) ** p / ((1 + r) ** p - 1)
        + p
        * (1 + r)
        * ((1 + r) ** (p - 1) - f * (1 + g) ** (p - 1))
        / ((1 + r) ** p - (1 + g) ** p)
    )
    assert growth_duration(r, g, p, f) == pytest.approx(printed, rel=1e-7, abs=1e-7)


def _linked():
    draw = np.random.default_rng(3)
    returns = draw.normal(0.007, 0.01, 240)
    growth = 0.3 * returns + draw.normal(0, 0.002, 240)
    return (
        returns,
        growth,
        [
            series("R", returns, kind="return", role="return", sector="All"),
            series("V", np.cumprod(1 + growth), role="rental value", sector="All"),
        ],
    )


def test_estimates_are_the_correlation_and_slope_at_each_interval():
    returns, growth, data = _linked()
    rows = {(row["interval"], row["basis"]): row for row in run(*data).data["estimates"]}
    assert len(rows) == 6
    assert rows["monthly", "levels"]["correlation"] == pytest.approx(
        np.corrcoef(returns[1:], growth[1:])[0, 1]
    )
    x, y = (np.diff((1 + each).reshape(20, 12).prod(axis=1)[1:]) for each in (returns, growth))
    assert rows["annual", "changes"]["slope"] == pytest.approx(np.polyfit(x, y, 1)[0])
    assert rows["quarterly", "changes"]["slope"] == pytest.approx(0.3, abs=0.06)


def test_either_estimate_can_be_adopted():
    result = run(*_linked()[2], interval="monthly", measure="correlation")
    implied, measured = (each.portfolio.assumptions.flow_through for each in result.actions)
    assert implied == 0.107
    assert measured == round(result.data["estimates"][1]["correlation"], 3)


def test_growth_at_the_return_is_refused_and_short_data_is_explained():
    assert "not below the return" in run(growth=0.1).finding
    short = run(*_linked()[2], end="2000-06")
    assert (short.refused, len(short.charts)) == (False, 2)
    assert "needs 10 dated periods" in short.answers[-1]
