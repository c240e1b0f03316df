import numpy as np
import pytest

from propdesk.analytics import term_and_reversion
from propdesk.notes import texts
from propdesk.portfolio import Lease
from propdesk.studies.market.betas import study as betas
from tests import simulated
from tests.builders import after, building, context, holding, loan, sector_series, series

_MOVES = np.random.default_rng(5).normal(0, 5e-4, 120)
# The market ends at 5%, so its duration is 20. Office yields move 1.5 times as far.
_MARKET = 0.05 + _MOVES.cumsum() - _MOVES.sum()
_OFFICE = 0.06 + 1.5 * (_MARKET - 0.05)
INDICES = (*sector_series("All", _MARKET), *sector_series("Offices", _OFFICE))


def run(*items, **settings):
    return betas.STUDY.run(context(holding(*items)), settings)


def office(name="A", **fields):
    fields = {"sector": "Office", "method": "capitalisation", "yield_": 0.08, **fields}
    return building(Lease(rent=80), name=name, **fields)


def test_the_examples_series_are_the_models_and_its_betas_are_recovered(example):
    for saved, made in zip(example.series, simulated.example_series(), strict=True):
        assert saved.simulated
        assert saved.observations == pytest.approx(made.observations, rel=1e-4)
    result = betas.STUDY.run(context(example))
    assert any("simulated" in note for note in texts(result.notes))
    for sector in result.data["sectors"]:
        error = sector["yield_beta"] - simulated.true_yield_beta(sector["name"])[1:]
        assert np.sqrt(np.mean(error**2)) < 0.1


def test_a_duration_beta_is_the_duration_ratio_times_the_yield_beta():
    [sector] = run(*INDICES).data["sectors"]
    assert sector["yield_beta"] == pytest.approx([1.5] * 119)
    assert sector["duration_beta"] == pytest.approx((1.5 * _MARKET / _OFFICE)[1:])
    assert sector["dates"][0] == "2000-02"


def test_income_and_rental_value_give_a_reversionary_duration():
    rents = [
        series(role, np.full(120, amount), role=role, sector="Offices")
        for role, amount in (("income", 80_000), ("rental value", 100_000))
    ]
    level = 0.07 + 1.5 * (_MARKET - 0.05)
    [sector] = run(*sector_series("All", _MARKET), *sector_series("Offices", level), *rents).data[
        "sectors"
    ]
    assert sector["duration_ratio"][-1] == pytest.approx(14.692961 / 20)


def test_a_new_property_has_a_beta_from_its_sector_or_its_valuer():
    market_sd = (_MARKET[12:] - _MARKET[:-12]).std(ddof=1)
    result = run(
        *INDICES,
        office(),
        office("B", yield_beta=0.2),
        office("C", yield_correlation=0.5, yield_volatility=market_sd),
        office("D", sector="Hotel"),
        office("E", sector="Hotel", market_sector="offices"),
        loan(balance=2500, rate=0.0),
    )
    rows = result.data["tables"]["properties"]
    expected = np.array([1.5, 0.2, 0.5, 1, 1.5]) * 12.5 / 20
    assert [row["beta"] for row in rows] == pytest.approx(expected)
    assert rows[0]["required_return"] == pytest.approx(0.03 + 0.9375 * 0.04)
    assert result.data["figures"]["beta"] == pytest.approx(expected.mean())
    assert result.data["figures"]["levered_beta"] == pytest.approx(2 * expected.mean())
    assert any("no yield beta for Hotel" in note for note in texts(result.notes))


def test_an_over_rented_property_is_pointed_out():
    lease = Lease(rent=120_000, market_rent=100_000, end=after(7))
    result = run(*INDICES, building(lease, name="Dear", sector="Office", yield_=0.08), office())
    assert "Over-rented: Dear (by 20%)." in result.answers[-1]
    duration = term_and_reversion(120_000, 100_000, 7, 0.08).duration
    assert result.data["tables"]["properties"][0]["beta"] == pytest.approx(1.5 * duration / 20)


def test_actual_return_is_growth_plus_income():
    [row] = run(*INDICES).data["tables"]["performance"]
    monthly = _OFFICE[:-1] / _OFFICE[1:] - 1 + _OFFICE[:-1] / 12
    assert row["actual_return"] == pytest.approx(12 * monthly.mean())
    assert row["excess"] == pytest.approx(12 * monthly.mean() - 0.03 - 0.04 * row["beta"])


def test_a_flat_beta_is_no_failure_and_the_filters_first_year_is_hidden():
    draw = np.random.default_rng(1)
    market = draw.normal(0.005, 0.02, 200)
    pair = {"All": market, "Retail": 0.8 * market + draw.normal(0, 0.005, 200)}
    returns = [series(n, r, kind="return", role="return", sector=n) for n, r in pair.items()]
    result = run(*returns, path="filtered")
    path = np.array(result.data["sectors"][0]["regression_beta"])
    assert np.isnan(path[:11]).all()
    assert path[-1] == pytest.approx(0.8, abs=0.04)
    assert any(
        "drift in the regression beta of Retail is not significant" in n
        for n in texts(result.notes)
    )
    assert "Retail has no duration beta: it needs a yield" in result.notes[0].text


def test_the_units_of_the_data_do_not_matter(example):
    def rescaled(each):
        values = {period: value * 100 for period, value in each.observations.items()}
        return each.replace(observations=values, in_percent=each.kind != "price")

    kept = [each for each in example.series if each.sector in ("All", "Office")]
    plain, scaled = (run(*s, start="2017").data["sectors"][0] for s in (kept, map(rescaled, kept)))
    for key in ("duration_beta", "regression_beta"):
        assert scaled[key] == pytest.approx(plain[key], rel=1e-4)


@pytest.mark.parametrize(
    ("items", "settings", "cause"),
    [
        ((), {}, "no sector series"),
        (INDICES[2:], {}, "None of Offices is the whole market"),
        (INDICES[:2], {}, "All is the only sector"),
        (INDICES, {"start": "2009"}, "There are 11 observations"),
        ((*INDICES[:2], *sector_series("Flat", np.full(120, 0.06))), {}, "never changes"),
        ((*INDICES[:2], *sector_series("Big", _OFFICE * 100)), {}, '"In percent"'),
    ],
)
def test_data_that_gives_no_beta_gets_a_message_and_no_chart(items, settings, cause):
    result = run(*items, **settings)
    assert cause in result.finding
    assert (result.refused, result.charts) == (True, ())
