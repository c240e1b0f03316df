import numpy as np
import pytest

from propdesk.notes import texts
from propdesk.portfolio import Asset, Liability
from propdesk.studies.decisions.immunisation import hedging, study
from propdesk.studies.market.equity_duration.study import STUDY
from propdesk.studies.shared.narrative import SHARE_DURATION_WARNING
from tests.builders import after, context, holding, series

SHARES = Asset(id="s", name="Fund", type="shares", amount=1e6)
OWED = Liability(id="1", date=after(10), amount=1e6)
# Growth and the yield rise and fall together, so their changes have a correlation of −1.
SWING = np.tile([0.001, -0.001], 30)


def quarterly(name, values, **fields):
    return series(name, values, "2000-Q1", "quarterly", **fields)


def market(k=0.08, g=0.03):
    paid = np.cumprod((1 + g - SWING).reshape(-1, 4), axis=0).ravel()
    return (
        quarterly("Paid", paid, role="dividend"),
        quarterly("Baa", k + SWING, kind="rate", role="corporate yield"),
        quarterly("Index", 50 * paid, role="share price"),
    )


def run(*items, **settings):
    return STUDY.run(context(holding(*items)), settings)


@pytest.mark.parametrize(
    ("variant", "expected"),
    [("published", 2 / 0.05), ("equity premium", 2 / 0.08), ("dividend yield", 2 / 0.02)],
)
def test_each_variant_by_hand(variant, expected):
    data = run(*market(), variant=variant, premium=0.03).data
    assert (data["dates"][0], data["dates"][-1]) == ("2011-Q1", "2014-Q4")
    assert data["duration"] == pytest.approx([expected] * 16)
    assert data["average"] == pytest.approx([np.nan] * 11 + [expected] * 5, nan_ok=True)
    assert data["plain"] == pytest.approx([20] * 16)


def test_the_windows_are_adjustable():
    data = run(*market(), window=8, correlation_window=4, average_window=2).data
    assert (data["dates"][0], data["average"][1]) == ("2002-Q4", pytest.approx(40))


def test_payments_of_each_period_are_added_up_by_year():
    _, rate, _ = market()
    paid = np.exp(np.random.default_rng(1).normal(0.005, 0.01, 60).cumsum())
    trailing = np.append([np.nan] * 3, np.convolve(paid, np.ones(4), "valid"))
    summed = run(quarterly("D", paid, role="dividend"), rate, paid="paid each period")
    given = run(quarterly("D", trailing, role="dividend"), rate)
    assert summed.data["duration"] == pytest.approx(given.data["duration"])


@pytest.mark.parametrize(("g", "words"), [(0.09, "has no meaning"), (0.075, "Do not rely on it")])
def test_a_senseless_figure_is_not_offered_but_a_variant_is(g, words):
    result = run(*market(g=g), SHARES)
    assert words in result.finding
    assert result.answers[0].startswith("What still works")
    assert [each.label.split(" (")[1] for each in result.actions] == [
        "flow-through, equity premium)"
    ]


def test_the_calculator_needs_no_series_and_fills_blanks_from_them():
    alone = run(discount_rate=0.08, growth=0.04, sensitivity=0.2)
    assert (alone.data["calculator"]["duration"], alone.refused) == (pytest.approx(20), False)
    assert run(*market(), growth=0.04).data["calculator"]["duration"] == pytest.approx(50)
    assert "there is no duration" in run(discount_rate=0.04, growth=0.04).finding
    huge = run(SHARES, discount_rate=0.05, growth=0.04, sensitivity=-1)
    assert (huge.actions, "at most 100" in huge.notes[-1].text) == ([], True)


def test_an_adopted_duration_reaches_immunisation_with_the_warning():
    result = run(*market(), SHARES, OWED)
    assert SHARE_DURATION_WARNING in result.answers
    immunised = study.STUDY.run(context(result.actions[0].portfolio))
    assert immunised.data["assets"]["duration"] == pytest.approx(40)
    assert immunised.answers[-1].endswith(f"duration of 40.00. {SHARE_DURATION_WARNING}")
    cash = study.STUDY.run(context(holding(SHARES.replace(type="cash"), OWED)))
    assert not any("Blitzer" in each for each in cash.answers)


def test_matched_durations_are_not_solved_for(monkeypatch):
    for name in ("swap", "mix"):
        monkeypatch.setattr(hedging, name, pytest.fail)
    shares = SHARES.replace(amount=1e6 / 1.04**10, duration=10 / 1.04)
    result = study.STUDY.run(context(holding(shares, OWED)))
    assert result.data["swap_notional"] == pytest.approx(0, abs=1)


def test_refusals_name_the_series_and_the_remedy():
    paid, rate, _ = market()
    in_percent = quarterly("Baa", 8 + SWING, kind="rate", role="corporate yield")
    annual = series("Paid", range(1, 60), "1960", "annual", role="dividend")
    for result, words in (
        (run(paid), "none has the role corporate yield"),
        (run(paid, rate, variant="dividend yield"), "none has the role share price"),
        (run(paid, rate, end="2005"), "share 24 quarters, and the windows need 45"),
        (run(paid, in_percent), "mark it as In percent"),
        (run(paid, rate.replace(kind="price")), '"Baa" is a price, where a rate is needed'),
        (run(annual, rate), '"Paid" is annual'),
    ):
        assert result.refused
        assert words in result.finding


def test_a_missing_dividend_or_a_constant_yield_leaves_quarters_undefined_aloud():
    paid, rate, _ = market()
    stopped = paid.replace(observations=paid.observations | {"2005-Q1": 0})
    result = run(stopped, rate, window=4, correlation_window=4)
    assert np.isnan(result.data["duration"]).sum() == 9
    assert "at or below zero in 2005-Q1" in result.notes[0].text
    flat = run(paid, quarterly("Baa", [0.08] * 60, kind="rate", role="corporate yield"))
    assert "undefined at 2014-Q4" in flat.finding
    assert "leaves no correlation" in " ".join(texts(flat.notes))


def test_an_annual_long_rate_gives_way_to_a_quarterly_one_and_stops_nothing():
    annual = series("Annual", [0.03] * 20, "2000", "annual", kind="rate", role="long rate")
    without = run(*market(), annual)
    assert without.data["duration"][-1] == pytest.approx(40)
    assert any('"Annual" is annual' in each for each in texts(without.notes))
    rates = quarterly("Long", 0.04 + SWING, kind="rate", role="long rate")
    assert np.isfinite(run(*market(), annual, rates).data["empirical"][-1])
