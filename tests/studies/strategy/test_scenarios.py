import json
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from propdesk.notes import texts
from propdesk.portfolio import InputError, Role, edits, load_portfolio, save_portfolio
from propdesk.portfolio.economy import DerivedSeries, ImportedSeries, ImportedSet
from propdesk.studies.shared.economy.model_series import with_every_series
from propdesk.studies.shared.economy.set_in_force import scenario_set, using_set, with_set
from propdesk.studies.shared.economy.us_history import with_us_history
from propdesk.studies.strategy.scenarios.editor_rows import attempt_fit, feasibility
from propdesk.studies.strategy.scenarios.study import STUDY
from propdesk.text.formats import Formats
from tests.builders import context, holding, series
from tests.economies import annual, economy, made_up_history, using

OTHER = made_up_history(1, seed=5)[0]


def drawn(portfolio):
    return scenario_set(context(portfolio))


def refusal(portfolio):
    with pytest.raises(InputError) as caught:
        drawn(portfolio)
    return str(caught.value)


def notes(portfolio):
    return " ".join(texts(drawn(portfolio).notes))


def deriving(portfolio, **fields):
    return portfolio.replace(derived_series=[DerivedSeries(id="d", name="Shares", **fields)])


def test_the_economys_annual_series_join_and_supply_is_derived():
    monthly = series("Gilts", np.repeat(OTHER, 12), "1987-01", kind="rate", role="long rate")
    portfolio = economy(annual("Other", OTHER))
    found = drawn(portfolio.replace(series=(monthly, *portfolio.series)))
    assert [each.name for each in found.variables if not each.derived] == [
        each.name for each in economy().series
    ]
    supply = found.find(Role.RETAIL_SUPPLY_GROWTH)
    assert found.variables[supply].derived
    assert np.isnan(found.history[supply]).all()
    assert found.values.shape == (6, 11, 200)
    assert np.array_equal(found.values[:4, 0, 7], made_up_history()[:, -1])


def test_the_same_set_is_returned_until_an_input_changes():
    portfolio = economy(seed=77)
    with ThreadPoolExecutor(4) as pool:
        first, *others = pool.map(drawn, [portfolio] * 4)
    assert all(each is first for each in others)
    assert not first.values.flags.writeable
    assert drawn(economy(seed=77, show="Long rate").replace(name="Renamed")) is first
    assert drawn(using(portfolio, "Long rate", mean=0.06)) is not first
    assert drawn(portfolio) is first


def test_own_starting_values_and_means_are_used():
    portfolio = using(economy(years=40), "Long rate", start=0.09, mean=0.0)
    found = drawn(portfolio.replace(settings={"scenarios": {"years": 100, "paths": 50}}))
    assert (found.values[2, 0] == 0.09).all()
    assert (found.history[2, -1], found.variables[2].mean) == (0.09, 0)
    assert found.values[2, -1].mean() == pytest.approx(0, abs=1e-12)
    assert 'Your own starting value is used for "Long rate"' in notes(portfolio)


@pytest.mark.parametrize(
    ("kind", "monthly", "rule"),
    [
        ("price", np.repeat(np.cumprod([1, *(1 + OTHER)]), 12), "year end to year end"),
        ("return", np.repeat([0, *((1 + OTHER) ** (1 / 12) - 1)], 12), "compounded"),
        ("rate", np.repeat([0, *OTHER], 12) + np.tile([0.01, -0.01], 246), "mean of each year"),
    ],
)
def test_other_series_are_made_annual_by_a_stated_rule(kind, monthly, rule):
    # The unfinished year at the end must not count.
    own = series("Own", [*monthly, 0.5], "1986-01", kind=kind, role="return", sector="Office")
    portfolio = using(economy(own), "Own", joins=True)
    found = drawn(portfolio)
    assert found.history[found.find(Role.PRICE, "office")] == pytest.approx(OTHER)
    assert rule in notes(portfolio)


@pytest.mark.parametrize("smoothing", [0.5, None])
def test_unsmoothing_follows_the_formula(smoothing):
    from statsmodels.tsa.stattools import acf

    portfolio = economy(annual("Own", OTHER, kind="return"))
    found = drawn(using(portfolio, "Own", joins=True, unsmooth=True, smoothing=smoothing))
    a = smoothing or acf(OTHER, nlags=1)[1]
    assert found.history[4] == pytest.approx((OTHER[1:] - a * OTHER[:-1]) / (1 - a))


def test_a_gap_is_reported_and_the_sets_history_follows_it():
    gapped = annual("Own", [*OTHER[:10], None, *OTHER[11:]])
    portfolio = using(economy(gapped), "Own", joins=True)
    assert 'leaves out 1997, for want of a value of "Own"' in notes(portfolio)
    assert drawn(portfolio).history[4] == pytest.approx(OTHER[11:])


def test_small_percentages_taken_for_fractions_are_pointed_out():
    portfolio = economy(annual("Bills", OTHER * 10, role="short rate"))
    assert "check its kind and whether it is in percent" in notes(portfolio)


def test_a_short_history_is_warned_of_below_25_years():
    assert "only 24 years" in notes(economy(years=24))
    assert "advised" not in notes(economy(years=25))


@pytest.mark.parametrize(
    ("own", "words"),
    [
        (annual("Own", OTHER[:14], "2013"), ('"Own" has 14 years (2013 to 2026)', "derived")),
        (annual("Own", OTHER, "1950"), ("there are 3.", '"Own" has 40 years (1950 to 1989)')),
        (annual("Own", [0.02] * 40), ('"Own" does not vary', "Leave it out")),
        (annual("Own", OTHER * 100), ('"Own" is typically', "in percent")),
        (annual("Own", OTHER + 1, kind="price", role="short rate"), ('"Own"', "kind Rate")),
        (annual("Own", [100], kind="price"), ('"Own" gives no yearly growth',)),
        (series("Own", OTHER, "1", "undated", kind="rate"), ('"Own" is undated',)),
        (
            annual("Own", made_up_history()[2] - made_up_history()[0]),
            ('"Own" is dependent on "Price inflation" and "Long rate"', "Leave one"),
        ),
    ],
)
def test_a_refusal_names_the_series_and_the_remedy(own, words):
    text = refusal(using(economy(own), "Own", joins=True))
    assert all(each in text for each in words), text


def test_too_many_series_for_the_years_are_refused():
    many = [annual(f"No. {at}", own) for at, own in enumerate(made_up_history(10, seed=3))]
    text = refusal(with_every_series(economy(*many, years=15)))
    assert "too short for 14 series, which share 15 years" in text
    assert "Leave out at least 1" in text


def test_too_many_scenarios_are_refused_before_memory_is_taken():
    tracemalloc.start()
    text = refusal(
        economy(paths=100_000).replace(settings={"scenarios": {"years": 100, "paths": 100_000}})
    )
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "at most 33,003" in text
    assert peak < 20e6
    assert "at least 10" in refusal(economy(paths=9))


def test_impossible_falls_under_fat_tails_are_reported():
    portfolio = using(
        economy(annual("Own", (OTHER - 0.03) * 15), draws="fat-tailed", alpha=2.5, paths=2000),
        "Own",
        joins=True,
    )
    count = (drawn(portfolio).values[4] <= -1).any(axis=0).sum()
    assert f'"Own" falls by 100% or more in a year of {count} of' in notes(portfolio)


def test_infeasible_correlations_are_named_and_shrinking_mends_them():
    stated = {"Price inflation": 0.6, "Wage inflation": -0.6, "GDP growth": 0.1}
    portfolio = deriving(economy(), mean=0.08, sd=0.2, correlations=stated)
    text = refusal(portfolio)
    assert '0.6 with "Price inflation" and -0.6 with "Wage inflation" conflict' in text
    fit, _ = attempt_fit(portfolio, Formats())
    found = feasibility(portfolio, portfolio.derived_series[0], fit, Formats())
    assert (found.sound, found.verdict) == (False, text)
    assert drawn(deriving(economy(), mean=0.08, sd=0.2, correlations=found.shrunk)).count == 200
    kept = 1 - float(text.split("at least ")[1].removesuffix("%.")) / 100
    assert found.shrunk["Price inflation"] == pytest.approx(0.6 * kept, abs=0.003)


def test_a_short_series_gives_the_inputs_and_an_expert_adjusts_them():
    short = annual("Short", OTHER[-8:], "2019", role="office supply growth")
    portfolio = economy(short).replace(settings={"scenarios": {"years": 100, "paths": 50}})
    inputs = {"measured": ["Long rate", "GDP growth"], "correlations": {"GDP growth": 0.2}}
    last = drawn(deriving(portfolio, source="Short", mean=0.05, **inputs)).values[:, -1]
    measured = np.corrcoef(OTHER[-8:], made_up_history()[2, -8:])[0, 1]
    assert (last[4].mean(), last[4].std()) == pytest.approx((0.05, OTHER[-8:].std()))
    assert np.corrcoef(last)[4, 2:4] == pytest.approx([measured, 0.2])


def test_a_derived_series_says_what_it_lacks_or_leaves_unused():
    assert '"Shares" has no volatility' in refusal(deriving(economy(), mean=0.08))
    portfolio = deriving(economy(), mean=0.08, sd=0.2, correlations={"Long rate": 0.2})
    assert 'with "Long rate" is not used' in notes(using(portfolio, "Long rate", joins=False))
    assert '"Shares" is not used' in notes(deriving(economy(), role="long rate"))


def test_removing_a_series_leaves_nothing_for_the_next_with_its_id():
    portfolio = deriving(using(economy(), "Long rate", mean=0.1), correlations={"Long rate": 0.2})
    after = edits.remove(portfolio, [edits.Target("series", "Long rate")])
    assert (after.economy.uses, after.derived_series[0].correlations) == ({}, {})


def test_with_no_series_the_us_history_is_offered_and_fills_every_role():
    result = STUDY.run(context(holding()))
    assert (result.refused, result.needs) == (True, "scenarios")
    found = drawn(result.actions[0].portfolio)
    assert [each.derived for each in found.variables] == [False] * 3 + [True] * 5
    assert len({each.role for each in found.variables}) == 8
    # US real GDP grew by 7.2% in 1984; the data end within 2009.
    assert found.history[found.find(Role.GDP_GROWTH), 1984 - 1960] == pytest.approx(0.072, abs=5e-4)
    assert "1960 to 2008" in found.about


def test_the_us_history_sets_other_series_aside_and_adds_itself_once():
    once = with_us_history(economy(annual("Second", OTHER, role="long rate")))
    assert with_us_history(once) == once
    assert len(once.series) == 8
    assert "1960 to 2008" in drawn(once).about


def one_path():
    paths = ["0.01 0.1 0.30000000000000004"]
    return ImportedSet(name="a.csv", series=[ImportedSeries(name="GDP", paths=paths)])


def test_an_imported_set_is_saved_readably_and_the_model_can_be_had_back(tmp_path):
    file = tmp_path / "a.propdesk"
    save_portfolio(with_set(economy(), one_path()), file)
    assert '"0.01 0.1 0.30000000000000004"' in file.read_text()
    found = drawn(load_portfolio(file))
    assert found.values.tolist() == [[[0.01], [0.1], [0.1 + 0.2]]]
    assert found.variables[0].mean == pytest.approx(0.01)  # one path is no sample, so year 0
    assert drawn(using_set(load_portfolio(file), False)).count == 200


@pytest.mark.parametrize("paths", [["0 x"], ["0 1", "0"], ["0 nan"], [""], ["0"], ["0 1\n0 1"]])
def test_a_damaged_saved_set_is_refused(tmp_path, paths):
    file = tmp_path / "a.propdesk"
    save_portfolio(with_set(economy(), one_path()), file)
    saved = json.loads(file.read_text())
    saved["economy"]["imported"]["series"][0]["paths"] = paths
    file.write_text(json.dumps(saved))
    with pytest.raises(InputError, match='Every scenario of "GDP"'):
        load_portfolio(file)


def test_the_tab_compares_history_with_the_scenarios():
    from statsmodels.tsa.stattools import acf

    result = STUDY.run(context(economy()), {"years": 100, "show": "Long rate"})
    history, tables = made_up_history(), {each.key: each for each in result.tables}
    expected = np.repeat([history[2].mean(), history[2].std(), acf(history[2], nlags=1)[1]], 2)
    assert tables["statistics"].rows[2][1:] == pytest.approx(expected)
    for key in ("history", "correlations"):
        assert tables[key].rows[0][1:5] == pytest.approx(np.corrcoef(history)[0])
    assert result.finding.startswith(f"Long rate starts at {history[2, -1]:.1%}")
    assert "No series stands for short rate and house price growth" in result.notes[0].text


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("portfolio", [with_set(holding(), one_path()), economy(years=15)])
def test_the_smallest_sets_give_a_result(portfolio):
    result = STUDY.run(context(portfolio), {"years": 1})
    assert not result.refused
    assert "n/a" not in result.finding
