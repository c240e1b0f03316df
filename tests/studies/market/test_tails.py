import re

import numpy as np
import pytest

from propdesk.notes import texts
from propdesk.portfolio import Lease
from propdesk.studies.market.tails.study import STUDY
from propdesk.studies.registry import STUDIES
from tests.builders import building, context, holding, loan, series


def returns(df=4, count=240, seed=1, scale=0.02):
    return np.random.default_rng(seed).standard_t(df, count) * scale


def prices(log_returns):
    return 100 * np.exp(np.append(0, np.cumsum(log_returns)))


def homes(**fields):
    return series("Homes", prices(returns()), **fields)


def run(*items, **settings):
    result = STUDY.run(context(holding(*items)), {"resamples": 100, **settings})
    said = [
        result.finding,
        *result.answers,
        *texts(result.notes),
        *(s.text for s in result.working),
    ]
    assert not re.search(r"\b(nan|inf)\b", " ".join(said))
    return result


def noted(result, words):
    return any(words in each for each in texts(result.notes))


def yearly(result, key):
    return next(row for row in result.data[key] if row["months"] == 12)


def test_the_example_compares_homes_with_shares_and_draws_every_chart(example):
    result = STUDY.run(context(example))
    assert [each["name"] for each in result.data["series"]] == ["Residential price", "Share price"]
    assert (len(result.charts), len(result.data["equal_tails"])) == (7, 1)
    assert [row["months"] for row in result.data["owner"]] == [1, 3, 6, 12, 24, 36, 60, 84, 120]


def test_the_seed_decides_the_intervals_and_not_the_estimate():
    first, again, other = (run(homes(), seed=seed).data["series"][0] for seed in (1, 1, 2))
    assert first == again
    assert (first["gamma"], first["gamma_low"] == other["gamma_low"]) == (other["gamma"], False)


def test_blank_rows_alter_no_figure():
    simple = np.expm1(returns())
    spaced = np.insert(simple, np.arange(2, 202, 4), np.nan)
    whole, holed = (run(series("R", each, kind="return")) for each in (simple, spaced))
    assert holed.data["series"][0] | {"period": ""} == whole.data["series"][0] | {"period": ""}
    assert yearly(holed, "chances")["bootstrap"] == yearly(whole, "chances")["bootstrap"]


def test_no_return_spans_a_gap_or_a_price_below_zero():
    values = prices(returns())
    values[100:112], values[112:], values[200] = np.nan, values[112:] * 5, -1
    result = run(series("Homes", values))
    assert result.data["series"][0]["count"] == 240 - 13 - 2
    assert result.data["series"][0]["sd"] < 0.04
    assert noted(result, "1 gap, after 2008-04")
    assert noted(result, "at or below zero in 2016-09")


def test_a_flat_index_is_refused_alone_and_does_not_stop_another_series():
    flat = series("Flat", np.repeat(prices(returns(count=40)), 6))
    alone = run(flat)
    assert (alone.refused, alone.needs) == (True, "series")
    assert re.match(r'"Flat": \d+% of the returns are tied', alone.finding)
    both = run(flat, homes(), column=("Flat", "Homes"))
    assert [each["alpha"] is None for each in both.data["series"]] == [True, False]
    assert "Flat could not be measured; the notes say why." in both.answers


def test_some_ties_and_a_short_sample_get_warnings():
    values = returns(count=80)
    values[::5] = 0
    result = run(series("Homes", prices(values)))
    assert noted(result, "20% of the returns")
    assert noted(result, "rests on only 80 returns")
    assert noted(result, "has no rolling γ")
    assert noted(run(homes(), block=100), "intervals are too narrow")
    assert "too few returns to measure a tail: 23" in run(homes(), end="2001-12").finding


def test_a_thin_tail_has_no_alpha_to_adopt():
    result = run(series("Even", prices(np.linspace(-0.05, 0.06, 200))))
    assert result.finding.startswith("Even has a thin tail (γ = -0.")
    assert np.isnan(result.data["series"][0]["alpha"])
    assert (result.actions, result.refused) == ([], False)


def test_alpha_is_offered_with_its_frequency_unless_the_variance_is_infinite():
    result = run(homes())
    alpha = pytest.approx(result.data["series"][0]["alpha"], abs=0.005)
    assert [each.settings for each in result.actions] == [
        {"risk": {"draws": "Student-t", "alpha": alpha, "alpha_frequency": "monthly"}}
    ]
    wild = run(series("Wild", prices(returns(1, scale=0.001))))
    assert wild.actions == []
    assert noted(wild, "at or below 2 the variance is infinite")


def test_daily_prices_can_be_taken_at_month_end():
    values = prices(returns(count=3652, scale=0.005))
    daily = series("Daily", values, "2000-01-01", "daily")
    ends = np.arange("2000-02", "2010-02", dtype="datetime64[M]") - np.datetime64("2000-01-02")
    monthly = np.diff(np.log(values[ends.astype(int)]))
    found = run(daily, sampling="monthly").data["series"][0]
    assert (found["count"], found["sd"]) == (119, pytest.approx(monthly.std(ddof=1)))
    pair = run(daily, homes(), column=("Daily", "Homes"))
    assert pair.data["equal_tails"][0]["count"] == 119
    assert noted(pair, '"Daily" was made monthly')


def test_tails_are_compared_on_their_common_period_with_a_verdict():
    fat = series("Fat", prices(returns(2, 2000, scale=0.002)), "1800-01")
    thin = series("Thin", prices(returns(50, 2000, 2)), "1810-01")
    result = run(fat, thin, homes(), column=("Thin", "Fat", "Homes"))
    assert [(each["count"], each["verdict"]) for each in result.data["equal_tails"]] == [
        (1880, "Fat")
    ]
    assert "differ, and that of Fat is fatter" in result.answers[-1]
    assert noted(result, "no period in common")


def test_the_owners_chances_are_those_of_the_falls_that_cause_them():
    office = building(Lease(rent=50_000), yield_=0.05)
    debt = loan(on="A", balance=800_000, rate=0)
    owner = yearly(run(homes(), office, debt, ltv=0.85, equity_loss=0.5), "owner")
    for key, fall in (
        ("negative_equity", 0.15),
        ("equity_loss", 0.1),
        ("own_negative_equity", 0.2),
    ):
        assert owner[key] == yearly(run(homes(), fall=fall), "chances")["bootstrap"] > 0
    sunk = run(homes(), office, loan(on="A", balance=2e6, rate=0))
    assert "equity_loss" not in yearly(sunk, "owner")
    assert noted(sunk, "already at or below zero")


def test_figures_beyond_the_data_say_so():
    result = run(homes(), fall=0.9, once_in=100)
    assert result.finding.endswith("too small to measure, far beyond the data.")
    assert "beyond the data, which cover 20.0 years" in result.answers[2]
    assert np.isnan(yearly(result, "rare_falls")["observed"])
    assert "longer than the data" in run(homes(), end="2005", months=120).finding


@pytest.mark.parametrize("side", ["both", "falls", "rises"])
@pytest.mark.parametrize(
    ("frequency", "start", "shortest"),
    [("annual", "1700", 12), ("quarterly", "1900-Q1", 3), ("undated", "1", None)],
)
def test_horizons_are_whole_periods(frequency, start, shortest, side):
    result = run(homes(start=start, frequency=frequency), side=side, months=1, once_in=2)
    assert next((row["months"] for row in result.data["chances"]), None) == shortest
    assert bool(result.actions) == bool(shortest)


def test_an_annual_alpha_suits_the_scenarios_and_is_flagged_on_the_risk_tab(example):
    annual = example.replace(series=(homes(start="1700", frequency="annual"), *example.series))
    to_risk, to_scenarios = STUDY.run(context(annual), {"column": ("Homes",)}).actions
    studies = {each.key: each for each in STUDIES}
    adopted = annual.replace(settings={**to_risk.settings, **to_scenarios.settings})
    assert studies["scenarios"].saved_settings(adopted)[1] == []
    risk = studies["risk"].run(context(adopted))
    assert any("α" in each and "annual" in each for each in (*risk.answers, *texts(risk.notes)))


def test_inflation_is_not_taken_for_a_property_price(example):
    economy = [each for each in example.series if each.role in ("price inflation", "GDP growth")]
    result = STUDY.run(context(example.replace(series=economy)))
    assert "no index of property or share prices" in result.finding
