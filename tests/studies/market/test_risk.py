import numpy as np
import pytest
from hypothesis import given, settings
from scipy import stats

from propdesk.notes import texts
from propdesk.portfolio import Lease
from propdesk.studies.market.risk import study as risk
from propdesk.studies.market.risk.settings import RiskSettings
from propdesk.studies.market.risk.value_at_risk import outcomes
from propdesk.studies.market.risk.yield_moves import yield_moves
from tests.builders import building, context, holding, loan, portfolios, sector_series

_DRAW = np.random.default_rng(7)
_YIELDS = 0.06 + _DRAW.normal(0, 4e-4, (2, 240)).cumsum(axis=1)
INDICES = (*sector_series("All", _YIELDS[0]), *sector_series("Office", _YIELDS[1]))


def run(*items, **chosen):
    return risk.STUDY.run(context(holding(*items)), chosen)


def perpetuity(name="A", **fields):
    return building(Lease(rent=50_000), name=name, method="capitalisation", yield_=0.05, **fields)


def simulated(result, table):
    return result.data["simulation"][table]


def test_browns_total_risk_is_duration_times_the_sd_of_yield_changes():
    # Brown (2000): a duration of 12.8 and yield changes with an sd of 0.08 points.
    steps = np.tile([0.0, 0.0008 * np.sqrt(199 / 200)], 101)[:201]
    yields = 1 / 12.8 + steps - steps.mean()
    assert run(sector_series("All", yields)[0]).data["duration_volatility"] == pytest.approx(
        0.01024, abs=5e-6
    )


def test_the_correlation_is_over_the_chosen_period():
    result = run(*INDICES, compare_start="2010", compare_end="2014-06")
    path = result.data["through_time"]
    first, last = path["dates"].index("2010-01"), path["dates"].index("2014-06") + 1
    pair = [path[key][first:last] for key in ("duration_volatility", "garch_volatility")]
    assert result.data["correlation"] == pytest.approx(np.corrcoef(pair)[0, 1])
    assert path["duration_volatility"][-1] == pytest.approx(
        np.diff(_YIELDS[0])[-12:].std(ddof=1) / _YIELDS[0, -1]
    )


def test_value_at_risk_of_a_perpetuity_has_its_closed_form():
    debt = loan(on="A", balance=600_000, rate=0.0)
    result = run(perpetuity(), debt, spread=50, mean=10, confidence=0.99, paths=200_000)
    move = stats.norm(0.001, 0.005)
    worst = move.ppf(0.99)
    gross, equity = simulated(result, "distribution")
    assert gross["value_at_risk"] == pytest.approx(1e6 - 50_000 / (0.05 + worst), rel=0.01)
    assert gross["expected_shortfall"] == pytest.approx(
        move.expect(lambda x: 1e6 - 50_000 / (0.05 + x), lb=worst, ub=0.1, conditional=True),
        rel=0.01,
    )
    assert equity["value_at_risk_share"] == pytest.approx(gross["value_at_risk"] / 400_000)
    _, by_duration, with_convexity = (r["value_at_risk"] for r in simulated(result, "shortcuts"))
    assert by_duration == pytest.approx(2e7 * worst, rel=0.01)
    assert with_convexity == pytest.approx(2e7 * worst - 4e8 * worst**2, rel=0.01)


def test_fixed_debt_cushions_the_equity_if_its_rate_follows_yields():
    items = (perpetuity(), loan(on="A", balance=600_000, years=10))
    gross, equity = simulated(run(*items, spread=50, rate_response=1), "distribution")
    assert 0 < equity["value_at_risk"] < 0.85 * gross["value_at_risk"]


@pytest.mark.parametrize("draws", ["normal", "Student-t", "resampled"])
def test_draws_have_the_sd_and_correlation_of_history(draws):
    items = (*INDICES, perpetuity(sector="Office"), perpetuity("B", sector="Hotel"))
    result = run(*items, draws=draws, alpha=8, independent=True, paths=50_000)
    changes = np.diff(_YIELDS[::-1])
    rows = simulated(result, "yield_changes")
    assert [row["sd"] for row in rows] == pytest.approx(
        changes.std(axis=1) * 12**0.5 * 1e4, rel=0.02
    )
    assert rows[0]["with All"] == pytest.approx(np.corrcoef(changes)[0, 1], abs=0.02)
    assert any("no yield series for Hotel" in note for note in texts(result.notes))


def test_a_valuers_yield_beta_scales_the_markets_move():
    result = run(
        *INDICES, perpetuity(), perpetuity("B", yield_beta=0.0), perpetuity("C", yield_beta=2)
    )
    market, still, double = simulated(result, "contributions")
    assert still["contribution"] == pytest.approx(0, abs=1e-3)
    assert 1.8 < double["contribution"] / market["contribution"] < 2


def test_an_alpha_from_another_frequency_is_flagged():
    def flagged(frequency):
        notes = texts(
            run(*INDICES, perpetuity(), draws="Student-t", alpha_frequency=frequency).notes
        )
        return any("α was measured on" in note for note in notes)

    assert (flagged("daily"), flagged("monthly")) == (True, False)


@settings(max_examples=12)
@given(portfolios())
def test_the_spline_equals_full_revaluation_and_the_parts_add_up(portfolio):
    studied = context(portfolio)
    book, whole = studied.valuation.properties, studied.valuation.whole()
    held = [each for each, valued in zip(book.properties, book.valued, strict=True) if valued]
    if not held:
        return
    moves = yield_moves(studied, held, RiskSettings(spread=5, correlation=0.5, paths=1000))
    found = outcomes(studied, whole, moves, 0.0)
    shifts = np.zeros((5, len(book.properties)))
    shifts[:, book.valued] = moves.draws[:5, moves.driver]
    today = book.exposure.value[book.valued]
    exact = book.each_after(whole.properties, shifts, False).sum(axis=1) - today.sum()
    near = 1e-7 * np.abs(today).sum() + 1e-9
    assert found.full[:5] == pytest.approx(exact, abs=near)
    assert found.mean_by_property(np.arange(5)).sum() == pytest.approx(exact.mean(), abs=near)


def test_wild_draws_stop_short_of_a_yield_of_zero():
    result = run(perpetuity(), spread=400)
    assert np.isfinite(simulated(result, "distribution")[0]["sd"])
    assert any("of the way to zero" in note for note in texts(result.notes))


def test_the_same_seed_gives_the_same_result():
    first, again, other = (run(*INDICES, perpetuity(), seed=seed).finding for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    ("items", "cause"),
    [
        ((), "no yield, price or return"),
        (sector_series("All", np.full(99, 0.05)), "never vary"),
        (sector_series("All", _YIELDS[0, :8]), "has 7 yield changes"),
        ((perpetuity(),), "enter your own spread"),
    ],
)
def test_too_little_data_gets_a_message_and_no_chart(items, cause):
    result = run(*items)
    assert cause in result.finding
    assert (result.refused, result.charts) == (True, ())


def test_a_history_too_short_for_garch_still_gives_the_rest():
    result = run(*sector_series("All", _YIELDS[0, :30]))
    assert (result.data["garch"], result.refused) == (None, False)
    assert "GARCH needs 50" in result.notes[0].text
