"""Tables whose meaning a heading alone does not settle."""

from pathlib import Path

import numpy as np
import pytest
from scipy.signal import lfilter

_DRAW = np.random.default_rng(4)
_MONTHS = [f"{1985 + n // 12}-{n % 12 + 1:02}" for n in range(360)]
_QUARTERS = [f"{1985 + n // 4}-Q{n % 4 + 1}" for n in range(120)]


def table(dates, **columns):
    rows = zip(dates, *columns.values(), strict=False)
    heading = ",".join(["Date", *(name.replace("_", " ") for name in columns)])
    Path("t.csv").write_text("\n".join([heading, *(",".join(map(str, row)) for row in rows)]))


def smooth(count, mean, sd, keep=0.8):
    return (mean + lfilter([1], [1, -keep], _DRAW.normal(0, sd, count))).round(3)


@pytest.mark.parametrize(
    ("dates", "heading", "mean", "sd", "kind"),
    [
        (_QUARTERS, "GDP_growth", 2.0, 0.6, "rate"),
        (_QUARTERS, "GDP_growth", 0.5, 0.2, "return"),
        (_QUARTERS, "House_price_growth", 4.5, 2.0, "rate"),
        (_QUARTERS, "House_price_growth", 1.2, 0.8, "return"),
        (_MONTHS, "Price_inflation", 2.1, 0.3, "rate"),
        (_MONTHS, "Price_inflation", 0.19, 0.03, "return"),
    ],
)
def test_growth_over_a_year_is_told_from_growth_over_a_period(cli, dates, heading, mean, sd, kind):
    table(dates, **{heading: smooth(len(dates), mean, sd)})
    result = cli.json("series t.csv")
    assert result["series"][0]["kind"] == kind
    assert any("each value is the growth over" in note for note in result["notes"])


def test_zeros_are_missing_only_in_a_rate_that_keeps_away_from_zero(cli):
    corporate, policy = smooth(120, 7, 0.2), np.repeat([2, 1, 0.5, 0.25, 0, 0.25], 20)
    corporate[50:54] = 0
    table(_QUARTERS, Baa_yield=corporate, Short_rate=policy)
    assert [len(each["values"]) for each in cli.json("series t.csv")["series"]] == [116, 120]


def test_log_returns_are_not_logged_again(cli):
    returns = _DRAW.standard_t(4, 360).round(4) / 50
    table(_MONTHS, X_log_return=returns)
    [found] = cli.json('tails t.csv --column "X log return"')["series"]
    assert found["mean"] == pytest.approx(returns.mean())


def test_naming_a_series_for_a_flag_settles_its_kind(cli):
    prices = (5 * np.exp(smooth(360, 0, 0.02, 0.97))).round(2)
    table(_MONTHS, X=prices)
    assert cli.json("tails t.csv --column X")["series"][0]["count"] == 359
    dividends, rates, durations = 100 * 1.01 ** np.arange(120), smooth(120, 9, 0.2), []
    for unit in (1, 100):
        table(_QUARTERS, Div=dividends * smooth(120, 1, 0.003), K=rates / unit)
        durations.append(cli.json("equity-duration t.csv --dividend Div --rate K")["discount_rate"])
    assert durations[0][-1] == pytest.approx(durations[1][-1])


def test_an_index_that_began_quarterly_pools_no_returns_of_two_lengths(cli):
    months = np.datetime64("2000-04") + np.r_[0:240:3, 240:280]
    table(months.astype("datetime64[D]") - 1, X_price=100 + np.arange(120))
    assert cli.json("series t.csv")["series"][0]["frequency"] == "monthly"


def test_small_daily_returns_in_percent_are_not_taken_for_fractions(cli):
    table(np.busday_offset("2020-01-01", np.arange(500)), X_return=_DRAW.normal(0, 0.14, 500))
    assert cli.json("series t.csv")["series"][0]["in_percent"]


def test_rent_growth_has_its_sectors_role(cli):
    table(range(1990, 2020), Office_rent_growth=[f"{each}%" for each in smooth(30, 2, 2)])
    [found] = cli.json("series t.csv")["series"]
    assert (found["role"], found["sector"], found["kind"]) == ("rental value", "Office", "return")


def test_a_short_side_series_does_not_cut_the_history(cli):
    yields = smooth(360, 6, 0.1, 0.95)
    table(_MONTHS, All_yield=yields, All_price=600 / yields)
    whole = cli.json("risk t.csv")
    late = [""] * 300 + [36] * 60
    table(_MONTHS, All_yield=yields, All_price=600 / yields, All_income=late, All_rental_value=late)
    beside = cli.json("risk t.csv")
    assert beside["duration_volatility"] == whole["duration_volatility"]
    assert "are not usable for all of its periods" in beside["notes"][0]
    table(_MONTHS, All_yield=yields, All_price=[""] * 200 + list(600 / yields[200:]))
    assert '"All yield" is used only from 2001-09' in cli.json("risk t.csv")["notes"][0]


def test_a_recession_in_a_small_set_is_not_taken_for_normal(cli):
    Path("roll.csv").write_text(
        "Property,Sector,Rent,Value,Lease end\nA,Office,100,2000,2028-12-31"
    )
    cli.ok("import roll.csv --date 2026-12-31 -o p.propdesk")

    def third_year(growth, flags=""):
        rows = [f"1,{year},0.02,0.05,{growth if year else 0.02}" for year in range(5)]
        heading = "Scenario,Year,Price inflation,Long rate,GDP growth"
        Path("set.csv").write_text("\n".join([heading, *rows]))
        found = cli.json(f"strategies p.propdesk --scenarios set.csv {flags}")["strategies"]
        return next(e for e in found if e["name"] == "No new investment")["direct_return"][2]

    # Two points less growth add three months to a void of six.
    assert third_year(0.0) == pytest.approx(third_year(0.02) / 2)
    assert third_year(0.0, '--long-run-mean "GDP growth=0%"') == pytest.approx(third_year(0.02))


def test_capital_growth_is_not_passed_off_as_total_return(cli):
    yields = {name: smooth(121, 6, 0.1) for name in ("All", "Office")}
    growth = {name: [0, *((own[:-1] / own[1:] - 1) * 100)] for name, own in yields.items()}
    stated = {f"{name}_yield": own for name, own in yields.items()}
    table(_MONTHS, **stated, **{f"{name}_capital_growth": own for name, own in growth.items()})
    [row] = cli.json("beta t.csv")["tables"]["performance"]
    income = yields["Office"][:-1] / 12
    assert row["actual_return"] == pytest.approx(12 * np.mean(growth["Office"][1:] + income) / 100)


def test_returns_of_one_size_in_one_table_have_one_unit(cli):
    market = _DRAW.normal(0, 0.22, 200)
    table(_MONTHS, All_return=market, Office_return=market / 2)
    assert [each["in_percent"] for each in cli.json("series t.csv")["series"]] == [True, True]


def test_zeros_that_pad_a_series_of_returns_are_no_returns(cli):
    table(_MONTHS, X_return=[0] * 50 + [*_DRAW.normal(0, 2, 99), 0, 1.5])
    assert len(cli.json("series t.csv")["series"][0]["values"]) == 101


def test_a_leap_is_refused_and_coarse_rounding_is_flagged(cli):
    yields = smooth(200, 6, 0.05, 0.95)
    table(_MONTHS, All_yield=np.where(np.arange(200) == 30, 99, yields))
    assert "leaps more than 4-fold from 1987-06 to 1987-07" in cli.refused("risk t.csv")
    assert cli.json("risk t.csv --start 1988")["duration"] == pytest.approx(
        np.mean(100 / yields[36:])
    )
    for digits, flagged in ((1, True), (3, False)):
        table(_MONTHS, All_yield=yields.round(digits))
        assert any("is rounded to" in note for note in cli.json("risk t.csv")["notes"]) == flagged


def test_one_flag_can_name_several_columns(cli):
    table(_MONTHS, A_price=np.exp(smooth(360, 5, 0.02)), B_price=np.exp(smooth(360, 5, 0.02)))
    found = cli.json('tails t.csv --column "A price" "B price" --start 1986')["series"]
    assert [each["name"] for each in found] == ["A price", "B price"]


def test_of_more_series_than_years_those_with_the_economys_roles_are_fitted(cli):
    roles = {name: smooth(20, 3, 0.5) for name in ("Price_inflation", "Long_rate", "GDP_growth")}
    table(range(2000, 2020), **roles, **{f"Lending_{n}": smooth(20, 100, 2) for n in range(20)})
    said = cli.ok("scenarios t.csv --paths 50")
    assert "Series fitted: 3" in said
    assert "23 series and only 20 years" in said
