"""What a series is, where that takes more than its heading: codes, neighbours, the file's name."""

from datetime import date, timedelta

import numpy as np
import pytest

from propdesk.importing.files.cells import Percent, Sheet, Source
from propdesk.importing.files.sources import open_bytes
from propdesk.importing.series import series_reader
from propdesk.importing.series.found import SeriesOptions
from propdesk.importing.series.series_reader import read_series

MONTHS = [f"{2015 + n // 12}-{n % 12 + 1:02}" for n in range(60)]
QUARTERS = [f"{1990 + n // 4}-Q{n % 4 + 1}" for n in range(120)]


def read(text, name="download.csv", **options):
    """A slash with spaces around it ends a row."""
    source = open_bytes(text.replace(" / ", "\n").encode(), name)
    return read_series(source, SeriesOptions(**options))


def of_rows(rows, **sheet):
    return read_series(Source("book.xlsx", [Sheet("", rows, **sheet)]), SeriesOptions())


def table(dates, columns):
    rows = zip(dates, *columns.values(), strict=False)
    return "\n".join(";".join(map(str, row)) for row in [("Date", *columns), *rows])


def named(reading):
    assert not reading.errors
    return {each.series.name: each.series for each in reading.found}


def kinds(reading):
    return [each.kind for each in named(reading).values()]


def said(reading):
    return " ".join(each.text for each in reading.notes)


def noise(count, mean, sd, seed=1):
    return np.random.default_rng(seed).normal(mean, sd, count).round(1)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Year,DE,NO,ID / 2019,100,310,47 / 2020,104,322,55 / 2021,109,340,51", "DE|NO|ID"),
        ("Geo,2019,2020,2021 / se,100,104,109 / no,310,322,340", "se|no"),
        ("Town,State,2019,2020,2021 / Lakeside,ID,310,322,340", "Lakeside ID"),
        ('Year,"Hill, WA","Dale, ID" / 2019,100,310 / 2020,104,322', "Hill, WA|Dale, ID"),
        ("Year,Treasury notes / 2019,2.1 / 2020,0.9 / 2021,1.4", "Treasury notes"),
        ("Year,UK,US,ID / 2019,100,310,7 / 2020,104,322,8 / 2021,109,340,9", "UK|US"),
        ("Year,Price,Record ID / 2019,100,7310 / 2020,104,422 / 2021,109,5340", "Price"),
    ],
)
def test_the_code_of_a_place_is_told_from_a_column_of_ids(text, names):
    assert list(named(read(text))) == names.split("|")


def test_a_dash_is_zero_only_where_the_index_did_not_move():
    index = [200, 201, 201, 203, 204.02, 205, 206.2, 206.22, 207]
    change = ["-", 0.5, "–", "1.0", 0.5, "-", 0.6, "-", 0.4]
    reading = read(table(MONTHS, {"Change": change, "Rents": index}))
    values = named(reading)["Change"].observations
    assert [values.get(each) for each in MONTHS[:9]] == [None, 0.5, 0, 1, 0.5, None, 0.6, 0, 0.4]
    assert '2 dashes taken as 0, since "Rents" did not move' in said(reading)
    assert '2 cells with "-" taken as missing' in said(reading)


def test_a_dash_stays_missing_beside_an_index_that_it_is_no_change_of():
    columns = {"Index": [100, 101, 101, 103, 104, 106], "Return": [3.5, -2.5, "-", 7.5, 4.5, -1.5]}
    assert len(named(read(table(MONTHS, columns)))["Return"].observations) == 5


@pytest.mark.parametrize(
    ("heading", "kind"),
    [
        ("Change on previous year's month", "rate"),
        ("Percent change from year ago", "rate"),
        ("Veränderung zum Vorjahresmonat", "rate"),
        ("Growth, twelve months", "rate"),
        ("1-year change", "rate"),
        ("Growth year-over-year", "rate"),
        ("Change from preceding period (SAAR)", "rate"),
        ("Veränderung zum Vormonat", "return"),
        ("Inflation on the previous month", "return"),
        ("1-year Treasury return", "return"),
    ],
)
def test_the_heading_says_what_time_a_change_is_over(heading, kind):
    assert kinds(read(table(MONTHS, {heading: noise(60, 3, 1)}))) == [kind]


@pytest.mark.parametrize("scale", [1, 100])
@pytest.mark.parametrize(
    ("lag", "times", "kind"), [(1, 1, "return"), (12, 1, "rate"), (1, 12, "rate")]
)
@pytest.mark.parametrize("heading", ["Change", "Zmiana"])
def test_the_index_says_what_time_a_change_is_over(heading, lag, times, kind, scale):
    index = 100 * np.cumprod(1 + np.random.default_rng(2).normal(0.001, 0.0008, 60))
    change = [""] * lag + list((((index[lag:] / index[:-lag]) ** times - 1) * scale).round(5))
    index[-1], change[-1] = 0, ""  # not yet published
    found = named(read(table(MONTHS, {"Index": index.round(4), heading: change})))[heading]
    assert (found.kind, found.in_percent) == (kind, scale == 100)


@pytest.mark.parametrize(
    ("heading", "mean", "sd", "kind"),
    [
        ("GDP growth", 2.8, 2.5, "rate"),
        ("GDP growth", 0.7, 0.6, "return"),
        ("GDP growth", 1.7, 0.6, "return"),
        ("GDP growth", 0.6, 4, "return"),
        ("Nominal GDP growth", 5, 3, "rate"),
        ("Nominal GDP growth", 2.2, 0.8, "return"),
        ("Inflation", 2.7, 1.8, "rate"),
        ("Equity return", 2.8, 6, "return"),
    ],
)
def test_quarters_at_an_annual_rate_are_not_compounded(heading, mean, sd, kind):
    assert kinds(read(table(QUARTERS, {heading: noise(120, mean, sd)}))) == [kind]


def test_low_inflation_follows_the_annual_rates_beside_it_and_returns_do_not():
    columns = {
        "Real GDP growth": noise(120, 2.8, 2.5),
        "Consumption growth": noise(120, 3, 2.5, seed=2),
        "Inflation": noise(120, 1.5, 1, seed=3),
        "Equity return": noise(120, 2.5, 6, seed=4),
    }
    assert kinds(read(table(QUARTERS, columns))) == ["rate", "rate", "rate", "return"]


@pytest.mark.parametrize("place", ["Low & middle income", "Upper middle income", "Price Islands"])
@pytest.mark.parametrize(
    ("indicator", "role"),
    [('"Inflation, consumer prices (annual %)"', "price inflation"), ("Unemployment", "none")],
)
def test_a_place_takes_no_role_from_its_name(place, indicator, role):
    rows = [f"{each},{indicator},2.5,3.1,4.2" for each in ("Eastland", place, "Westland")]
    found = named(read(" / ".join(["Country Name,Indicator Name,2019,2020,2021", *rows])))
    assert [(each.role, each.sector) for each in found.values()] == [(role, "")] * 3


@pytest.mark.parametrize(
    ("file", "heading", "first", "kind", "role"),
    [
        ("Eastland 30-Year Bond Yield Historical Data.csv", "Close", 4, "rate", "long rate"),
        ("eastland_2y_bond_yield.csv", "Price", 4, "rate", "none"),
        ("Policy rate.csv", "Value", 4, "rate", "short rate"),
        ("cap-rates.csv", "Last", 6, "yield", "none"),
        ("10-Year Bond Yield.csv", "Price", 104, "price", "none"),
        ("High Yield Bond ETF.csv", "Price", 14, "price", "none"),
        ("exchange_rate.csv", "Close", 1, "price", "none"),
        ("Eastland Mining.csv", "Price", 4, "price", "none"),
    ],
)
def test_the_files_name_says_what_is_quoted(file, heading, first, kind, role):
    columns = {heading: [first + 0.25, first + 0.1, first + 0.3]}
    [found] = named(read(table(MONTHS, columns), file)).values()
    assert (found.kind, found.role) == (kind, role)


def test_a_price_beside_a_yield_stays_a_price_whatever_the_file_is_called():
    columns = {"Price": [12.5, 12.1, 12.9], "Yield": [4.2, 4.3, 4.1]}
    assert kinds(read(table(MONTHS, columns), "yields.csv")) == ["price", "yield"]


@pytest.mark.parametrize(
    ("code", "cells", "kind", "in_percent", "role"),
    [
        ("DGS3MO", (0.05, 0.04, 0.02), "rate", True, "short rate"),
        ("tb3ms", (5.2, 5.3, 5.4), "rate", True, "short rate"),
        ("FEDFUNDS", (0.09, 0.08, 0.07), "rate", True, "short rate"),
        ("GS10", (0.0421, 0.0433, 0.0445), "rate", False, "long rate"),
        ("MORTGAGE30US", (6.5, 6.6, 6.8), "rate", True, "none"),
        ("T10Y2Y", (-0.2, 0.1, 0.15), "rate", True, "none"),
        ("BAA", (5.5, 5.6, 5.8), "rate", True, "corporate yield"),
        ("CPIAUCSL_PC1", (2.41234, 2.5, 2.6), "rate", True, "price inflation"),
        ("CPIAUCSL_PCH", (0.11234, 0.05, 0.08), "return", True, "price inflation"),
        ("CPIAUCSL", (21.48, 21.62, 22.01), "price", False, "none"),
    ],
)
def test_a_well_known_code_says_what_it_is(code, cells, kind, in_percent, role):
    reading = read(table(MONTHS, {code: cells}))
    found = named(reading)[code]
    assert (found.kind, found.in_percent, found.role) == (kind, in_percent, role)
    assert "The code was taken to mean" in said(reading)


def test_a_curves_tenors_are_all_rates_in_one_unit():
    text = "Date,O/N,SW,6 Weeks,1 Mo,10 Yr,Trades / 2021-03-01,0.02,0.03,0.04,0.03,1.45,812 "
    found = named(read(text + "/ 2021-03-02,0.02,0.04,0.05,0.04,1.42,790"))
    assert [(e.kind, e.in_percent) for e in found.values()] == [("rate", True)] * 5 + [
        ("price", False)
    ]


@pytest.mark.parametrize(
    ("top", "names"),
    [
        (",K.1.A,K.1.B / ,Flats,Houses / Decimals,1,1 / unit,EUR,EUR", ["Flats", "Houses"]),
        ("Series ID,K1,K2 / Unit,EUR,EUR", ["K1", "K2"]),
        ("Unit,EUR,EUR", ["Column B", "Column C"]),
    ],
)
def test_no_series_is_named_after_its_last_update(top, names):
    update = "last update,2024-05-02 10:00:00,2024-05-03 11:00:00"
    assert list(named(read(f"{top} / {update} / 2022-01,5,7 / 2022-02,6,8"))) == names


def test_names_with_commas_in_a_long_table_with_tabs():
    months = [f"{1980 + n // 12}-{n % 12 + 1:02}" for n in range(540)]
    rows = [["freq,rate,geo\\TIME_PERIOD", *months]]
    rows += [
        [f"M,LT,G{at}", *(f"{2 + at / 10 + n / 1000:.5f}" for n in range(540))] for at in range(22)
    ]
    found = [list(e.observations.values()) for e in named(of_rows(rows, delimiter="\t")).values()]
    assert [len(each) for each in found] == [540] * 22
    assert (found[0][0], found[0][-1]) == (2.0, 2.539)


PROJECTED = {
    "a label": "Year,A / 2022,1.5 / 2023,2.5 / Forecast / 2024,3.5 / 2025,4.5",
    "headings again": "Year,A / 2022,1.5 / 2023,2.5 / Baseline projection / Year,A / 2024,3.5 "
    "/ 2025,4.5",
    "newest first": "Year,A / Outlook / 2025,4.5 / 2024,3.5 / Actual / 2023,2.5 / 2022,1.5",
    "a column": "Year,Status,A / 2022,Actual,1.5 / 2023,,2.5 / 2024,Forecast,3.5 / 2025,,4.5",
    "a bare column": "Year,A,Note / 2022,1.5, / 2023,2.5, / 2024,3.5,Prognose / 2025,4.5,Prognose",
}


@pytest.mark.parametrize("text", PROJECTED.values(), ids=PROJECTED)
def test_projections_are_no_history_unless_asked_for(text):
    reading = read(text)
    assert [each.observations for each in named(reading).values()] == [{"2022": 1.5, "2023": 2.5}]
    assert "Left out, as projections" in said(reading)
    assert sum(len(e.observations) for e in named(read(text, projections=True)).values()) == 4


def test_projections_across_the_top():
    text = ",Actual,,Projections, / ,2022,2023,2024,2025 / A,1.5,2.5,3.5,4.5 / B,5.5,6.5,7.5,8.5"
    assert named(read(text))["B"].observations == {"2022": 5.5, "2023": 6.5}


@pytest.mark.parametrize(
    "text",
    [
        "Economic outlook / Year,A / 2022,1.5 / 2023,2.5 / 2024,3.5 / 2025,4.5",
        "Scenario,Year,A / Adverse,2022,1.5 / Adverse,2023,2.5 / Adverse,2024,3.5 / Adverse,2025,4",
        "Year,Type,Value / 2022,Actual,1.5 / 2023,Actual,2.5 / 2022,Forecast,3 / 2023,Forecast,4",
    ],
)
def test_projections_that_follow_no_history_are_read(text):
    assert sum(len(each.observations) for each in named(read(text)).values()) == 4


def test_levels_have_the_economys_roles_only_in_a_table_about_one():
    def roles(*headings):
        columns = {
            each: [4.5, 4.6, 4.4] if "rate" in each or "yield" in each else [100, 102, 103]
            for each in headings
        }
        return [each.role for each in named(read(table(QUARTERS, columns))).values()]

    assert roles("CPI", "House price index") == ["none", "price"]
    assert roles("CPI", "House price index", "Long rate")[:2] == [
        "price inflation",
        "house price growth",
    ]
    assert roles("CPI", "House price", "House yield", "Long rate", "Real GDP")[1] == "price"


def test_a_cell_formatted_as_a_percentage_is_a_fraction():
    rows = [["Year", "GDP growth (%)", "Short rate", "X"]]
    rows += [[2019.0, Percent(0.6), Percent(0.4), Percent(0.07)]]
    rows += [[2020.0, Percent(1.2), 5.0, Percent(0.065)]]
    found = named(of_rows(rows)).values()
    assert [list(e.observations.values()) for e in found] == [
        [0.6, 1.2],
        [0.4, 0.05],
        [0.07, 0.065],
    ]
    assert [(e.kind, e.in_percent) for e in found] == [("return", False), *[("rate", False)] * 2]


@pytest.mark.parametrize(("from_1904", "epoch"), [(True, "1904-01-01"), (False, "1899-12-30")])
@pytest.mark.parametrize("formatted", [0, 3])
def test_day_numbers_count_from_the_workbooks_epoch(from_1904, epoch, formatted):
    days = [date(2020, 2, 27) + timedelta(n) for n in range(5)]
    numbers = [float((day - date.fromisoformat(epoch)).days) for day in days]
    rows = [["Date", "Price"], *([each, 100.5] for each in days[:formatted] + numbers[formatted:])]
    found = named(of_rows(rows, from_1904=from_1904))["Price"]
    assert list(found.observations) == list(map(str, days))


def test_hidden_rows_are_reported_and_a_visible_column_wins():
    rows = [["Year", "Price", "Price", "Rent"], *([2019.0 + n, 90.0, 100.0, 5.0] for n in range(5))]
    reading = of_rows(rows, hidden_rows=frozenset({2, 40}), hidden_columns=frozenset({1, 3}))
    assert {name: set(e.observations.values()) for name, e in named(reading).items()} == {
        "Price": {100},
        "Rent": {5},
    }
    for words in ("hidden: row 3.", "hidden: column D.", "same name: column B."):
        assert words in said(reading)
    across = of_rows(list(zip(*rows, strict=True)), hidden_rows=frozenset({1}))
    assert "same name: row 2." in said(across)


TOO_LARGE = {
    "across": (
        lambda: [["Town", *MONTHS[:3]], *([f"T{n}", "1.5", "2.5", "3.5"] for n in range(20_001))],
        "t: It has at least 20,001 series, and the limit is 20,000. Keep",
    ),
    "long": (
        lambda: (
            [["Town", "Month", "Value"]]
            + [[f"T{n}", month, "1.5"] for month in MONTHS[:2] for n in range(20_001)]
        ),
        "t: It has at least 20,001 series",
    ),
    "daily": (
        lambda: (
            [["Date", "Price"]] + [[date(1400, 1, 1) + timedelta(n), 1.5] for n in range(200_001)]
        ),
        "t, column B: It has 200,001 observations, and the limit for a series is 200,000. Keep",
    ),
    "undated": (lambda: [["r"], *[["-0.5"]] * 200_001], "t, column A: It has 200,001 observations"),
}


@pytest.mark.parametrize(("rows", "message"), TOO_LARGE.values(), ids=TOO_LARGE)
def test_too_much_is_refused_before_it_is_read_and_the_limit_itself_is_not(
    monkeypatch, rows, message
):
    started = []
    monkeypatch.setattr(series_reader, "_harvests", lambda *_: started.append(True) or [])
    [refusal] = of_rows(rows()).errors
    assert refusal.describe("t").startswith(message)
    assert not started
    of_rows([row for row in rows()[:-1] if row[0] != "T20000"])
    assert started


def test_the_limit_on_observations_is_for_each_series(monkeypatch):
    started = []
    monkeypatch.setattr(series_reader, "_harvests", lambda *_: started.append(True) or [])
    long = [[f"T{n}", float(year), 1.5] for n in range(7000) for year in range(1990, 2020)]
    of_rows([["Town", "Year", "Value"], *long])
    assert started
