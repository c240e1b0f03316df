from pathlib import Path

import numpy as np
import pytest

from tests.builders import shared_file

# Blitzer and Dash (2005), Appendix 1: the middle of each year from 1973 to 2004.
PRINTED_DURATIONS = np.ravel(
    [
        [36.4, 30.6, 23.9, 17.8, 22.9, 30.2, 33.8, 31.5],
        [39.0, 39.5, 29.1, 21.9, 21.2, 21.4, 16.0, 13.3],
        [12.8, 14.9, 14.2, 14.2, 17.2, 19.9, 17.1, 19.6],
        [25.0, 24.2, 23.4, 18.5, 15.0, 16.0, 15.2, 17.5],
    ]
)


def equities():
    return f"'{shared_file('tidy/us_equities.csv')}'"


def cities():
    return f"'{shared_file('published/case_shiller_cities.csv')}'"


# Eichholtz and Huisman (1998), Table 1, the columns for stock.
@pytest.mark.parametrize(
    ("start", "printed", "reference"),
    [
        ("1982-01", (194, 1.14, 4.23, 4.23), (0.2363, 0.0524)),
        ("1980-01", (218, 1.04, 4.26, 4.11), (0.2431, 0.0509)),
    ],
)
def test_the_published_sp500_tails(cli, start, printed, reference):
    line = f"tails {equities()} --column 'S&P 500' --start {start} --end 1998-03"
    (row,) = cli.json(line)["series"]
    found = (row["count"], row["mean"] * 100, row["sd"] * 100, row["alpha"])
    assert found == pytest.approx(printed, abs=0.005)
    assert (row["gamma"], row["gamma_se"]) == pytest.approx(reference, abs=5e-5)


def test_boston_and_a_yearly_fall_in_los_angeles(cli):
    data = cli.json(
        f"tails {cities()} --column MA-Boston --column 'CA-Los Angeles' --detail 'CA-Los Angeles'"
    )
    boston = data["series"][0]
    assert (boston["count"], boston["finite_moments"]) == (347, 5)
    assert (boston["gamma"], boston["gamma_se"]) == pytest.approx((0.1764, 0.0293), abs=5e-5)
    year = next(row for row in data["chances"] if row["months"] == 12)
    assert year["observed"] == pytest.approx(0.074, abs=5e-4)
    assert year["bootstrap"] == pytest.approx(0.07, abs=0.01)
    assert year["independent"] == pytest.approx(2e-5, abs=5e-6)
    assert year["low"] < 0.02 < 0.15 < year["high"]


def test_zeros_for_missing_prices_give_no_returns(cli):
    data = cli.json(f"tails '{shared_file('published/case_shiller_atlanta.csv')}' --resamples 100")
    assert data["series"][0]["period"].startswith("1991-02")
    assert any("zero" in each for each in data["notes"])


def test_too_short_a_period_fails_with_the_cause(cli):
    error = cli.refused(f"tails {equities()} --column 'S&P 500' --start 2022")
    assert '"S&P 500": There are too few returns' in error


def test_a_series_of_the_wrong_kind_is_told_so(cli):
    assert "which has no returns" in cli.refused(f"tails {equities()} --column 'Baa yield'")
    assert "where a rate is needed" in cli.refused(f"equity-duration {equities()} --rate Dividend")


def test_the_published_equity_durations(cli):
    data = cli.json(f"equity-duration {equities()} --dividend Dividend --rate 'Baa yield'")
    found = dict(zip(data["dates"], data["duration"], strict=True))
    quarters = ("1973-Q2", "1982-Q2", "1989-Q2", "1999-Q2", "2004-Q3")
    assert [found[each] for each in quarters] == pytest.approx(
        [36.07, 40.24, 11.55, 23.82, 18.17], abs=0.005
    )
    ours = np.array([found[f"{year}-Q2"] for year in range(1973, 2005)])
    assert np.corrcoef(ours, PRINTED_DURATIONS)[0, 1] == pytest.approx(0.995, abs=5e-4)
    assert np.abs(ours / PRINTED_DURATIONS - 1).mean() == pytest.approx(0.042, abs=5e-4)
    last = data["dates"].index("2012-Q3")
    assert set(data["duration"][last + 1 :]) == set(data["average"][last + 1 :]) == {None}
    assert data["caution"][last].startswith("Unstable")
    assert any("2012-Q4 to 2022-Q4" in each for each in data["notes"])


@pytest.mark.parametrize("variant", ["equity premium", "dividend yield"])
def test_the_variants_work_where_the_published_formula_does_not(cli, variant):
    data = cli.json(f"equity-duration {equities()} --variant '{variant}'")
    found = dict(zip(data["dates"], data["duration"], strict=True))
    assert min(found["2012-Q4"], found["2022-Q4"]) > 0
    assert data["caution"][-1] == ""


def write_months(**columns):
    """From January 2000, to t.csv."""
    rows = [
        ",".join(map(str, (f"{2000 + n // 12}-{n % 12 + 1:02}", *row)))
        for n, row in enumerate(zip(*columns.values(), strict=True))
    ]
    Path("t.csv").write_text("\n".join([",".join(("Date", *columns)), *rows]))


def made_up_prices(seed):
    return 100 * np.exp(np.random.default_rng(seed).standard_t(3, 180).cumsum() / 50)


def test_the_tail_of_made_up_prices_over_a_chosen_period(cli):
    prices = made_up_prices(1)
    write_months(Shares=prices)
    line = "tails t.csv --column Shares --start 2001-01 --end 2013-12 --resamples 100"
    (row,) = cli.json(line)["series"]
    returns = np.diff(np.log(prices[12:168]))
    logs = np.log(np.sort(np.abs(returns - returns.mean()))[::-1])
    k = np.arange(1, len(returns) // 2 + 1)
    hill = [logs[:each].mean() - logs[each] for each in k]
    _, gamma = np.polyfit(k, hill, 1, w=np.sqrt(k))
    assert [row[key] for key in ("count", "mean", "sd", "gamma", "alpha")] == pytest.approx(
        [155, returns.mean(), returns.std(ddof=1), gamma, 1 / gamma]
    )
    error = cli.refused("tails t.csv --column Shares --start 2014")
    assert '"Shares": There are too few returns' in error


def test_yearly_falls_in_a_made_up_city_whose_index_begins_with_zeros(cli):
    prices = made_up_prices(2)
    prices[:24] = 0
    write_months(Ashby=made_up_prices(1), Birch=prices)
    data = cli.json("tails t.csv --column Ashby Birch --detail Birch --fall 10% --resamples 100")
    assert [(e["count"], e["period"][:7]) for e in data["series"]] == [
        (179, "2000-02"),
        (155, "2002-02"),
    ]
    assert any("24 zeros" in each for each in data["notes"])
    year = next(row for row in data["chances"] if row["months"] == 12)
    assert 0 < year["observed"] == pytest.approx(np.mean(prices[36:] / prices[24:-12] < 0.9))


def write_equities(growth):
    """The yield of 8% and dividend growth swing against each other, so 1 − c is 2."""
    swing = np.tile([0.001, -0.001], 30)
    paid = np.cumprod((1 + growth - swing).reshape(-1, 4), axis=0).ravel()
    columns = {"S&P 500": 50 * paid, "Dividend": paid, "Baa yield": 8 + 100 * swing}
    write_months(**{name: np.repeat(each, 3) for name, each in columns.items()})


@pytest.mark.parametrize(
    ("growth", "variant", "expected"),
    [
        (0.03, "published", 2 / 0.05),
        (0.09, "published", None),
        (0.09, "equity premium", 2 / 0.04),
        (0.09, "dividend yield", 2 / 0.02),
    ],
)
def test_equity_durations_from_made_up_months(cli, growth, variant, expected):
    write_equities(growth)
    data = cli.json(f"equity-duration t.csv --variant '{variant}'")
    assert (data["dates"][0], data["dates"][-1]) == ("2011-Q1", "2014-Q4")
    assert data["duration"] == pytest.approx([expected] * 16)


def test_a_made_up_series_of_the_wrong_kind_is_told_so(cli):
    write_equities(0.03)
    assert "which has no returns" in cli.refused("tails t.csv --column 'Baa yield'")
    assert "where a rate is needed" in cli.refused("equity-duration t.csv --rate Dividend")
