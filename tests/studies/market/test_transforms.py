"""Operations on saved series. Expected values are worked by hand, or come from pandas."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from propdesk.cli.series_command import open_series
from propdesk.importing.series.updates import earlier_versions, keep
from propdesk.portfolio import Frequency, InputError, edits
from propdesk.studies.market.data import transforms
from propdesk.studies.market.data.catalogue import role_faults, with_values
from propdesk.studies.market.data.market_index import Weighting, with_market
from propdesk.studies.market.data.transforms import TRANSFORMS, Placing
from tests.builders import holding, series, shared_file


def having(*every):
    return holding().replace(series=every)


def numbers(made):
    return list(made[0].observations.values())


def test_trimming_takes_periods_of_any_length_and_changes_no_value():
    rates = series("r", [0.1 * n for n in range(30)], kind="rate", in_percent=True)
    kept = transforms.trimmed(rates, "2000-Q2", "2001")[0].observations
    assert kept == dict(list(rates.observations.items())[3:24])


def test_resampling_agrees_with_pandas_and_leaves_out_an_incomplete_period():
    import pandas as pd

    prices = np.random.default_rng(1).uniform(90, 110, 26)
    quarters = pd.Series(prices, pd.date_range("2000-01", periods=26, freq="ME")).resample("QE")
    for how in ("last", "mean"):
        made = transforms.resampled(series("p", prices), Frequency.QUARTERLY, how)
        assert numbers(made) == pytest.approx(getattr(quarters, how)().tolist()[:-1])
    returns = series("r", [10, 10, -50], kind="return", in_percent=True)
    assert numbers(transforms.resampled(returns, Frequency.QUARTERLY, "last")) == [-39.5]


def test_growth_never_spans_a_gap():
    prices = series("p", [100, 110, None, 200, 150, 165], "2000-Q1", "quarterly")
    assert transforms.as_growth(prices, False)[0].observations == pytest.approx(
        {"2000-Q2": 0.1, "2001-Q1": -0.25, "2001-Q2": 0.1}
    )
    yearly = transforms.as_growth(prices, True)[0]
    assert (yearly.kind, yearly.observations) == ("rate", {"2001-Q1": 0.5, "2001-Q2": 0.5})


@pytest.mark.parametrize(
    "prices",
    [
        series("cpi", [100, 110, 121], "2000", "annual"),
        series("inflation", [10, 10], "2001", "annual", kind="return", in_percent=True),
        series("monthly", [100 * 1.1 ** (m / 12) for m in range(25)], "2000-12"),
    ],
)
def test_deflating_by_an_index_or_by_inflation(prices):
    level = series("p", [100, 110, 242], "2000", "annual")
    assert numbers(transforms.deflated(level, prices)) == pytest.approx([121, 121, 242])
    for kind in ("return", "rate"):
        nominal = series("n", [21, 10], "2001", "annual", kind=kind, in_percent=True)
        assert numbers(transforms.deflated(nominal, prices)) == pytest.approx([10, 0], abs=1e-9)


def test_unsmoothing_recovers_the_returns_that_were_smoothed():
    true = np.random.default_rng(2).normal(0.005, 0.02, 3000)
    smooth = [0.005]
    for each in true[1:]:
        smooth.append(0.7 * smooth[-1] + 0.3 * each)
    prices = series("p", 100 * np.cumprod(1 + np.array(smooth)), "1800-01")
    levels = np.array(numbers(transforms.unsmoothed(prices, 0.7)))
    assert levels[1:] / levels[:-1] - 1 == pytest.approx(true[2:], abs=1e-9)
    estimated = np.array(numbers(transforms.unsmoothed(prices, None)))
    assert np.std(np.diff(np.log(estimated))) == pytest.approx(0.02, rel=0.1)


@pytest.mark.parametrize(
    ("operation", "words"),
    [
        (lambda: transforms.unsmoothed(series("p", [100] * 30), None), "returns that vary"),
        (lambda: transforms.unsmoothed(series("p", [100, 110] * 15), None), "no smoothing"),
        (lambda: transforms.as_growth(series("y", [5, 6], kind="yield"), False), "needs a price"),
        (lambda: transforms.as_growth(series("p", [5]), False), "Nothing would be left"),
        (lambda: transforms.trimmed(series("p", [5, 6]), "2030", None), "none of it lies"),
        (lambda: transforms.deflated(series("p", [5]), series("c", [5], "1990-01")), "in common"),
        (lambda: with_values(series("p", [5]), {"2000-01": None}), "at least one value"),
        (lambda: with_values(series("p", [5]), {"2000-Q1": 5}), "not a month"),
    ],
)
def test_what_cannot_be_done_is_refused_in_words(operation, words):
    with pytest.raises(InputError, match=words):
        operation()


def test_a_result_stands_beside_the_original_takes_its_role_or_replaces_it():
    prices = series("p", range(100, 130), role="price", sector="Office", simulated=True)
    resample = next(each for each in TRANSFORMS if each.title == "Resample")
    roles = {}
    for placing in Placing:
        after = resample.apply(having(prices), [prices], resample.settings(placing=placing))
        roles[placing] = [(each.name, each.role) for each in after.portfolio.series]
        assert after.made[0].simulated
    assert list(roles.values()) == [
        [("p", "price"), ("p (annual)", "none")],
        [("p", "none"), ("p (annual)", "price")],
        [("p", "price")],
    ]


def sector(name, **roles):
    return [
        series(
            f"{name} {role}",
            values,
            role=role.replace("_", " "),
            sector=name,
            kind="yield" if role == "yield" else "price",
        )
        for role, values in roles.items()
    ]


def market(portfolio, how, **weights):
    made = with_market(portfolio, weights, how).made
    return {each.role: list(each.observations.values()) for each in made}


def test_the_market_is_a_holding_whose_yield_is_its_income_over_its_value():
    # 60 in A earns 3 and doubles in value; 40 in B earns 4 and stays.
    a = {"yield": [0.05, 0.03], "income": [100, 120], "rental_value": [110, 150]}
    b = {"yield": [0.10, 0.10], "income": [7, 7], "rental_value": [7, 3.5]}
    both = having(*sector("A", price=[500, 1000], **a), *sector("B", price=[2, 2], **b))
    expected = {
        "price": [100, 160],
        "yield": [0.07, 7.6 / 160],
        "income": [7, 7.6],
        "rental value": [7.3, 6.5],
    }
    for found in (market(both, Weighting.FIRST, A=3, B=2), market(both, Weighting.LAST, A=3, B=1)):
        assert found == {role: pytest.approx(values) for role, values in expected.items()}


def test_sectors_with_returns_alone_give_the_markets_return():
    a, b = (
        series(name, values, kind="return", role="return", sector=name)
        for name, values in (("A", [1.0, 0.1]), ("B", [0.0, 0.4]))
    )
    # 50 and 50 grow to 100 and 50, and then to 110 and 70.
    assert market(having(a, b), Weighting.FIRST, A=1, B=1) == {"return": pytest.approx([0.5, 0.2])}


def test_one_unit_of_each_sector_gives_the_reference_market():
    portfolio = open_series(shared_file("tidy/hong_kong_sectors.csv"), {})[0]
    given = {e.role: list(e.observations.values()) for e in portfolio.series if e.sector == "All"}
    found = market(portfolio, Weighting.UNITS, Office=1, Retail=1, Industrial=1)
    assert found["price"] == pytest.approx(given["price"], abs=0.005)
    assert found["yield"] == pytest.approx(given["yield"], abs=1e-6)


def test_units_of_each_sector_add_their_prices_and_incomes():
    a = sector("A", price=[100, 120], **{"yield": [0.05, 0.04]})
    b = sector("B", price=[100, 90], **{"yield": [0.08, 0.10]})
    found = market(having(*a, *b), Weighting.UNITS, A=3, B=1)
    assert found["price"] == pytest.approx([400 / 4, 450 / 4])
    assert found["yield"] == pytest.approx([(15 + 8) / 400, (14.4 + 9) / 450])


_prices = st.lists(st.floats(1, 1000), min_size=4, max_size=4)


@settings(max_examples=25, deadline=None)
@given(_prices, _prices, st.floats(0.01, 100), st.floats(0.1, 10))
def test_the_market_lies_between_its_sectors_whatever_their_bases(a, b, base, weight):
    def built(scale):
        first = sector("A", price=[each * scale for each in a], **{"yield": [0.04] * 4})
        second = sector("B", price=b, **{"yield": [0.08] * 4})
        return market(having(*first, *second), Weighting.LAST, A=weight, B=1)

    found = built(1)
    assert built(base) == {role: pytest.approx(values) for role, values in found.items()}
    assert all(0.04 < each < 0.08 for each in found["yield"])
    growth = [each[3] / each[0] for each in (a, b, found["price"])]
    assert min(growth[:2]) * (1 - 1e-9) <= growth[2] <= max(growth[:2]) * (1 + 1e-9)


def test_building_again_replaces_the_built_index_and_keeps_a_published_one():
    sectors = (*sector("A", price=[1, None, 3]), *sector("B", price=[2, 2, 2]))
    first = with_market(
        having(*sectors, *sector("All", price=[5, 6])), {"A": 1, "B": 1}, Weighting.LAST
    )
    second = with_market(first.portfolio, {"A": 1, "B": 9}, Weighting.FIRST)
    assert [each.id for each in second.portfolio.series] == [e.id for e in first.portfolio.series]
    assert second.made[0].observations == {"2000-01": 100, "2000-03": 120}
    assert second.portfolio.series[2].observations == {"2000-01": 5, "2000-02": 6}
    assert not role_faults(second.portfolio)


def imported(portfolio, *offered):
    return keep(portfolio, offered, earlier_versions(portfolio, offered))


def test_a_newer_download_updates_a_renamed_series_and_keeps_its_history():
    old = series("Mine", range(100, 130), role="price", sector="Office", source="Index; a.csv")
    new = series("Theirs", [*range(110, 129), 128.5, 131], "2000-11", source="Index; b.csv")
    after, notes = imported(having(old), new)
    (only,) = after.series
    assert (only.id, only.name, only.role) == ("Mine", "Mine", "price")
    assert list(only.observations.values()) == [*range(100, 129), 128.5, 131]
    assert "1 new value, 1 revised" in notes[0]


def test_an_update_leaves_a_corrected_kind_as_the_user_set_it():
    old = series("r", [30, 31, 32], kind="rate", in_percent=True)
    (only,) = imported(having(old), series("r", [30, 31, 32, 33]))[0].series
    assert (only.kind, only.in_percent, len(only.observations)) == ("rate", True, 4)


def test_a_rebased_download_is_not_spliced_and_a_namesake_is_not_overwritten():
    old = series("Index", range(100, 130))
    rebased = series("Index", [each / 2 for each in range(110, 135)], "2000-11")
    after, notes = imported(having(old), rebased)
    assert after.series[0].observations == rebased.observations
    assert "different bases" in notes[0]
    other = imported(having(old), series("Index", range(130, 100, -1)))[0]
    assert [each.name for each in other.series] == ["Index", "Index (2)"]


def test_real_data_takes_a_role_from_simulated_data_and_ids_are_not_reused():
    made_up = series("Made up", [1, 2], role="price", sector="Office", simulated=True)
    after = imported(having(made_up), series("Real", [3, 4], role="price", sector="offices"))[0]
    assert [each.role for each in after.series] == ["none", "price"]
    gone = after.series[1].id
    again = imported(edits.remove(after, [edits.Target("series", gone)]), series("Other", [5]))[0]
    assert again.series[1].id != gone
