"""Made-up numbers in the layouts of the files in test_published.py, which a clone may lack."""

import io
from datetime import date

import numpy as np
import pytest
import xlwt

from propdesk.importing.files.sources import open_bytes
from propdesk.importing.series.found import SeriesOptions
from propdesk.importing.series.series_reader import read_series
from propdesk.importing.series.shipped import shipped_series
from propdesk.importing.series.updates import keep
from propdesk.portfolio.economy import SeriesUse
from propdesk.studies.shared.economy.model_series import annual_history, members
from propdesk.text.formats import Formats
from tests.builders import holding
from tests.importing.series.test_layouts import said, values, workbook

QUARTERS = [(2011 + n // 4, n % 4 + 1) for n in range(12)]


def download(*lines):
    return read_series(open_bytes("\r\n".join(lines).encode(), "download"), SeriesOptions())


def xlsx(**sheets):
    return read_series(workbook(**sheets), SeriesOptions())


def xls(merged=(), **sheets):
    """`merged` are the first and last row and column of each merged range, on every sheet."""
    book, content, day = xlwt.Workbook(), io.BytesIO(), xlwt.easyxf(num_format_str="yyyy-mm-dd")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for at, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(at, column, cell, *[day] * isinstance(cell, date))
        sheet.merged_ranges.extend(merged)
    book.save(content)
    return read_series(open_bytes(content.getvalue(), "download"), SeriesOptions())


def kinds(reading):
    return [each.series.kind for each in reading.found]


def economy(reading):
    offered, economies = zip(*((e.series, e.economy) for e in reading.found), strict=True)
    kept, _ = keep(holding(), offered, [None] * len(offered), economies)
    return {each.role: each for each in members(kept)}


def test_case_shillers_cities_begin_at_different_times():
    reading = download(
        "Date,OR-Elmby,ID-Fort Ash,Composite-2",
        "2011-01-01,,81.25,",
        "2011-02-01,,82.5,",
        "2011-03-01,100.0,83.75,91.5",
        "2011-04-01,101.5,83.0,92.25",
    )
    assert values(reading) == {
        "OR-Elmby": {"2011-03": 100, "2011-04": 101.5},
        "ID-Fort Ash": {"2011-01": 81.25, "2011-02": 82.5, "2011-03": 83.75, "2011-04": 83},
        "Composite-2": {"2011-03": 91.5, "2011-04": 92.25},
    }
    assert kinds(reading) == ["price"] * 3


def test_zeros_before_an_index_begins_are_missing():
    cells = ["0.000", "0.000", "0.000", "55.125", "55.750"]
    reading = download("Date,Indicator", *(f"2011-0{n}-01,{e}" for n, e in enumerate(cells, 1)))
    assert values(reading) == {"Indicator": {"2011-04": 55.125, "2011-05": 55.75}}
    assert "3 zeros taken as missing" in said(reading)


def test_freds_days_have_a_point_for_a_holiday():
    days = {"2031-07-02": 2.71, "2031-07-03": 2.74, "2031-07-07": 2.69, "2031-07-08": 2.66}
    rows = sorted(f"{day},{cell}" for day, cell in {**days, "2031-07-04": "."}.items())
    reading = download("DATE,DGS10", *rows)
    assert values(reading) == {"DGS10": days}
    assert (reading.found[0].series.frequency, kinds(reading)) == ("daily", ["rate"])


def test_freds_workbook_has_a_block_to_each_frequency():
    rows = [
        ["Made-up observations"],
        [],
        ["AAA_NBD20110101", "Pay, Index 2011=100, Monthly"],
        ["BBB_NBD20110101", "Stock, Index 2011=100, Annual"],
        ["CCC_NBD20110101", "Output, Index 2011=100, Quarterly"],
        [],
        ["Frequency: Monthly", "", "", "Frequency: Annual", "", "", "Frequency: Quarterly"],
        [c for code in "ABC" for c in ("observation_date", f"{code * 3}_NBD20110101", "")],
        [date(2011, 1, 1), 100, "", date(2011, 1, 1), 100, "", date(2011, 1, 1), 100],
        [date(2011, 2, 1), 100.5, "", date(2012, 1, 1), 107.5, "", date(2011, 4, 1), 101.5],
        [date(2011, 3, 1), 100.75, "", date(2013, 1, 1), 112.5, "", date(2011, 7, 1), 103.5],
        [date(2011, 4, 1), 101.25, "", "", "", "", date(2011, 10, 1), 102.5],
        [date(2011, 5, 1), 102],
    ]
    found = values(xls(Graph=rows))
    assert list(found.pop("AAA_NBD20110101").items())[::4] == [("2011-01", 100), ("2011-05", 102)]
    assert found == {
        "BBB_NBD20110101": {"2011": 100, "2012": 107.5, "2013": 112.5},
        "CCC_NBD20110101": {"2011-Q1": 100, "2011-Q2": 101.5, "2011-Q3": 103.5, "2011-Q4": 102.5},
    }


def test_shillers_october_is_point_one_under_headings_of_several_rows():
    months = range(1, 13)
    rows = [
        ["Made-up shares"],
        [],
        ["", "", "", "  Consumer"],
        ["", "S&P", "", "Price", "", "Long"],
        ["", "Comp.", "Dividend", "Index", "Date  ", "Interest"],
        ["Date", "P", "D", "CPI", "Fraction", "Rate GS10"],
        *(
            [float(f"1931.{m:02}"), 70 + m / 4, 2.5, 30 + m / 8, 1931 + (m - 0.5) / 12, 3 + m / 16]
            for m in months
        ),
        ["", "The last price is a guess", "", "So is this"],
    ]
    found = values(xls(Disclaimer=[["Nothing here is true."]], Data=rows))
    assert found["P"] == {f"1931-{m:02}": 70 + m / 4 for m in months}
    assert [each["1931-10"] for each in found.values()] == [72.5, 2.5, 31.25, 3.625]


def test_nationwides_measures_stand_under_each_kind_of_house():
    index = 100 * np.cumprod([1, *np.random.default_rng(1).uniform(1, 1.03, 11)])
    change = [" "] * 4 + list(100 * (index[4:] / index[:-4] - 1))
    rows = [
        ["", "Made-up house prices"],
        ["", "All Houses (UK)", "", "", "New Houses (UK)"],
        ["2011 Q1 = 100", *["Index", "Price", "Annual Change"] * 2],
        ["", *["", "£", "%"] * 2],
        *(
            [f"Q{quarter} {year}", level, 900 * level, moved, level, 1200 * level, moved]
            for (year, quarter), level, moved in zip(QUARTERS, index, change, strict=True)
        ),
    ]
    reading = xlsx(Prices=rows, Notes=[["", "Notes"], ["●", "2011 - 2013 Q4 invented"]])
    found = values(reading)
    assert list(found["All Houses (UK) Index"].values()) == pytest.approx(index)
    assert list(found["All Houses (UK) Annual Change"].values()) == pytest.approx(change[4:])
    assert found["New Houses (UK) Price"]["2011-Q1"] == 120_000
    assert kinds(reading) == ["price", "price", "rate"] * 2


def test_a_merged_heading_names_each_series_under_it_and_no_other():
    rows = [
        ["", "", "Flats", "", "Barns", ""],
        ["Year", "Earnings", "Index", "Price", "Index", "Price"],
        [2031, 21_000, 100, 90_000, 100, 60_000],
        [2032, 21_500, 104, 93_600, 102, 61_200],
    ]
    found = values(xls([(0, 0, 2, 3), (0, 0, 4, 5)], Prices=rows))
    assert {name: each["2032"] for name, each in found.items()} == {
        "Earnings": 21_500,
        "Flats Index": 104,
        "Flats Price": 93_600,
        "Barns Index": 102,
        "Barns Price": 61_200,
    }


def test_a_title_over_some_columns_does_not_run_on_from_the_middle():
    rows = [
        ["", "", "Real", "", ""],
        ["Year", "Price", "Price", "Rent", "Rent"],
        [2031, 100, 90, 5, 7],
        [2032, 104, 92, 6, 8],
    ]
    found = values(xlsx(Data=rows))
    assert (found["Price"]["2032"], found["Real Price"]["2032"]) == (104, 92)
    assert "Real Rent" not in found


def test_growth_factors_are_not_passed_off_as_returns():
    cells = (1.004, 0.991, 1.012, 1.007, 0.998, 1.003) * 4
    reading = download("Year,Total return", *(f"{2001 + n},{e}" for n, e in enumerate(cells)))
    assert "look like growth factors" in said(reading)


def test_fhfas_headings_break_over_lines_above_a_blank_row():
    rows = [
        ["Made-up monthly house price index"],
        [],
        ["Month", "Far Hills\n(NSA)", "Far Hills\n(SA)", "USA\n\n(NSA)"],
        [],
        *([date(2011, m, 1), 100 + m / 2, 100 + m / 4, 100 + m / 8] for m in (1, 2, 3, 4)),
    ]
    assert {name: each["2011-04"] for name, each in values(xls(Index=rows)).items()} == {
        "Far Hills (NSA)": 102,
        "Far Hills (SA)": 101,
        "USA (NSA)": 100.5,
    }


def test_the_ons_puts_years_and_months_in_one_column_under_a_description():
    reading = download(
        '"Title","Basket Index: 2009 to 2011: Jan 2009=100"',
        '"CDID","ZZZZ"',
        '"Source dataset ID","ZZ99"',
        '"PreUnit",""',
        '"Unit","Index"',
        '"Release date","14-03-2012"',
        '"Next release","18 April 2012"',
        '"Important notes",',
        *('"2009","101.5"', '"2010","104.5"', '"2011","108.5"'),
        *('"2011 NOV","109.1"', '"2011 DEC","109.6"', '"2012 JAN","109.4"'),
    )
    title = "Basket Index: 2009 to 2011: Jan 2009=100"
    assert values(reading) == {
        f"{title} (annual)": {"2009": 101.5, "2010": 104.5, "2011": 108.5},
        f"{title} (monthly)": {"2011-11": 109.1, "2011-12": 109.6, "2012-01": 109.4},
    }


def test_bank_rate_is_dated_by_its_changes_newest_first_across_a_century():
    reading = download(
        '"Date Changed","Rate"',
        *('"09 Mar 04","2.10"', '"22 Jan 04","2.60"', '"17 Oct 01","3.35"'),
        *('"28 May 98","6.10"', '"06 May 98","6.85"', '"13 Feb 79","9.60"'),
    )
    assert list(values(reading)["Rate"].items()) == [
        *(("1979-02-13", 9.6), ("1998-05-06", 6.85), ("1998-05-28", 6.1)),
        *(("2001-10-17", 3.35), ("2004-01-22", 2.6), ("2004-03-09", 2.1)),
    ]
    assert (reading.found[0].series.frequency, kinds(reading)) == ("irregular", ["rate"])


def test_cbs_open_data_has_ids_with_gaps_and_padded_numbers():
    reading = download(
        '\ufeff"ID";"Perioden";"PrijsindexWoonboten_1"',
        '"13";"2031MM11";"    77.1"',
        '"14";"2031MM12";"    77.9"',
        '"17";"2032MM01";"    78.4"',
    )
    assert values(reading) == {
        "PrijsindexWoonboten_1": {"2031-11": 77.1, "2031-12": 77.9, "2032-01": 78.4}
    }


def test_a_cbs_table_has_units_beside_the_heading_of_its_periods():
    reading = download(
        '\ufeff"Verzonnen prijzen; index 2031=100"',
        '"";"Onderwerp"',
        '"";"CPI";"Jaarmutatie CPI"',
        '"Perioden";"2031 = 100";"%"',
        '"2031";"100,00";""',
        '"2032";"102,50";"2,5"',
        '"2033";"106,60";"4,0"',
        '"Bron: verzonnen"',
    )
    assert values(reading) == {
        "CPI": {"2031": 100, "2032": 102.5, "2033": 106.6},
        "Jaarmutatie CPI": {"2032": 2.5, "2033": 4},
    }
    assert kinds(reading) == ["price", "return"]


def test_the_bis_names_each_row_by_its_key():
    index, change = '628,"Index, 2010 = 100"', '771,"Year-on-year changes, in per cent"'
    rows = {
        f"Q:{area[:2]}:{value[0]}:{unit[:3]}": f"Q,Quarterly,{area},{value},{unit}"
        for area in ("XA,Eastland", "XB,Westland")
        for value in ("N,Nominal", "R,Real")
        for unit in (index, change)
    }
    laid = {key: n + (90.5 if key.endswith("628") else -2.5) for n, key in enumerate(rows)}
    reading = download(
        "FREQ,Frequency,REF_AREA,Reference area,VALUE,Value,UNIT_MEASURE,Unit of measure,"
        "BREAKS,COVERAGE,TITLE_TS,Series,2011-Q1,2011-Q2,2011-Q3,2011-Q4",
        *(f"{rows[key]},,,,{key},,,{first},{first + 1}" for key, first in laid.items()),
    )
    assert values(reading) == {
        key: {"2011-Q3": first, "2011-Q4": first + 1} for key, first in laid.items()
    }
    assert kinds(reading) == ["price", "rate"] * 4


def test_hundreds_of_blanks_before_a_late_series_keep_its_periods_in_place():
    quarters = [f"{1950 + n // 4}-Q{n % 4 + 1}" for n in range(300)]
    reading = download(
        ",".join(["Series", *quarters]),
        "Late" + "," * 299 + "70.5,71.5",
        "Early,20.5,21.5" + "," * 298,
    )
    assert values(reading) == {
        "Late": {"2024-Q3": 70.5, "2024-Q4": 71.5},
        "Early": {"1950-Q1": 20.5, "1950-Q2": 21.5},
    }


def test_hong_kongs_long_table_dates_a_quarter_by_its_last_month():
    classes = {"Less than 25 m2": 31.5, "25 to 49.9 m2": 42.5, "All Classes": 37.5}
    months = {"203112": "2031-Q4", "203203": "2032-Q1", "203206": "2032-Q2"}
    rows = [f"{m},{name},{v + n}" for name, v in classes.items() for n, m in enumerate(months)]
    assert values(download("\ufeffTime,Class,Value", *rows)) == {
        name: {quarter: v + n for n, quarter in enumerate(months.values())}
        for name, v in classes.items()
    }


def test_hong_kongs_yields_have_remarks_beside_them_and_a_mark_for_missing():
    reading = download(
        "MADE-UP  MARKET  YIELDS [MONTHLY],,,,",
        "Month,Offices - Grade A,Offices - Grade A - Remarks,Retail,Retail - Remarks",
        "11-2031,5.1,,6.2,Z",
        "12-2031,^,,6.3,",
        "01-2032,5.3,P,6.1,PZ",
        "02-2032,5.2,P,6,P",
    )
    assert values(reading) == {
        "Offices - Grade A": {"2031-11": 5.1, "2032-01": 5.3, "2032-02": 5.2},
        "Retail": {"2031-11": 6.2, "2031-12": 6.3, "2032-01": 6.1, "2032-02": 6},
    }
    assert kinds(reading) == ["yield"] * 2
    assert '1 cell with "^"' in said(reading)
    assert "1 gap, after 2031-11" in said(reading)


def test_a_stock_of_floor_space_is_a_level_and_its_total_a_series():
    reading = download(
        "MADE-UP   OFFICES  -  STOCK,,,",
        "Year,Grade A (Stock),Grade B (Stock),Total (Stock)",
        "2031,510000,230000,740000",
        "2032,525000,232000,757000",
    )
    assert values(reading)["Total (Stock)"] == {"2031": 740_000, "2032": 757_000}
    assert kinds(reading) == ["price"] * 3


def test_a_list_of_leases_holds_no_series():
    reading = download(
        "lease\tlocation\tcommencement_date\texpiration_date\tannual_rent_usd",
        "L1\tZZ01\t2019-04-01\t2029-03-31\t41000.50",
        "L2\tZZ02\t2016-09-12\t2031-09-11\t187250.25",
        "L3\tZZ02\t2023-02-01\t2028-01-31\t9600.75",
        "L4\tZZ03\t2011-11-20\t2036-11-19\t73400.10",
    )
    assert "No series was found" in reading.errors[0].text


@pytest.mark.parametrize(
    ("headings", "cells", "roles"),
    [
        (
            "S&P 500,Dividend,Baa yield,10-year yield",
            "310.5,9.5,7.5%,5.5%",
            ["share price", "dividend", "corporate yield", "long rate"],
        ),
        (
            "Price inflation,Wage inflation,Short rate,Long rate,GDP growth,House price growth",
            "1.5%,2.5%,-0.5%,3.5%,2.25%,4.5%",
            None,
        ),
    ],
)
def test_tidy_headings_assign_the_roles(headings, cells, roles):
    reading = download(f"Year,{headings}", f"2031,{cells}", f"2032,{cells}")
    found = [each.series.role.casefold() for each in reading.found]
    assert found == (roles or headings.casefold().split(","))


def test_the_packages_series_are_credited_and_are_what_the_packages_hold():
    from arch.data import default

    shipped = {each.name: each for each in shipped_series()}
    assert all("shipped with" in each.source and not each.simulated for each in shipped.values())
    assert shipped["US Baa corporate bond yield"].observations == {
        f"{day:%Y-%m}": value for day, value in default.load()["BAA"].items()
    }


@pytest.mark.parametrize(("scenario", "growth"), [("Actual", 3), ("Supervisory Slump", -8)])
def test_the_federal_reserves_quarters_have_their_roles_and_give_years(scenario, growth):
    means = {
        "Real GDP growth": growth,
        "Nominal GDP growth": growth + 3,
        "Real disposable income growth": 2.5,
        "Unemployment rate": 6,
        "CPI inflation rate": 3,
        "3-month Treasury rate": 2,
        "5-year Treasury yield": 3,
        "10-year Treasury yield": 4,
        "Mortgage rate": 5,
        "House Price Index (Level)": 150,
        "Commercial Real Estate Price Index (Level)": 200,
    }
    cells = np.random.default_rng(1).normal(list(means.values()), 0.6, (12, len(means))).round(1)
    laid = dict(zip(means, cells.T, strict=True))
    rows = [
        ",".join([scenario, f"{year} Q{quarter}", *map(str, row)])
        for (year, quarter), row in zip(QUARTERS, cells, strict=True)
    ]
    reading = download(",".join(["Scenario Name", "Date", *means]), *rows)
    assert kinds(reading) == ["rate"] * 9 + ["price"] * 2
    held = economy(reading)
    assert {role: each.name for role, each in held.items()} == {
        "GDP growth": "Real GDP growth",
        "price inflation": "CPI inflation rate",
        "short rate": "3-month Treasury rate",
        "long rate": "10-year Treasury yield",
        "house price growth": "House Price Index (Level)",
    }
    for each in held.values():
        years = laid[each.name].reshape(3, 4)
        growing = years[1:, -1] / years[:-1, -1] - 1
        expected = growing if "Level" in each.name else years.mean(axis=1) / 100
        history = annual_history(each, SeriesUse(), Formats(), (None, None))
        assert history.known == pytest.approx(expected)


def test_the_bank_of_englands_history_has_its_roles_and_ends_before_the_stress():
    def sheet(*headings, first):
        rows = [
            [f"Q{quarter} {year}", *(each and each * (1 + n / 100) for each in first)]
            for n, (year, quarter) in enumerate(QUARTERS)
        ]
        history, stress = [["Historical data"], *rows[:8]], [["Projections"], *rows[8:]]
        return [*headings, *history, *stress, [], ["1 A made-up footnote."]]

    home = ["UK real GDP", "UK nominal GDP", "UK CPI", "UK residential property price index"]
    reading = xlsx(
        Disclaimer=[["Nothing here is true."]],
        Variables=sheet(
            ["", *home, "Bank Rate", "", "US real GDP", "US policy rate"],
            first=(300_000, 350_000, 80, 60, 2.5, "", 90, 1.5),
        ),
        Curves=sheet(
            ["", "UK government bond yields", "", "", "US government bond yields", "", ""],
            ["Maturity:", 1, 10, 20, 1, 10, 20],
            first=(3, 4, 4.5, 2, 3.5, 3.75),
        ),
    )
    assert {role: (e.name, e.observations["2011-Q1"]) for role, e in economy(reading).items()} == {
        "GDP growth": ("UK real GDP", 300_000),
        "price inflation": ("UK CPI", 80),
        "short rate": ("Bank Rate", 2.5),
        "long rate": ("UK government bond yields 10", 4),
        "house price growth": ("UK residential property price index", 60),
    }
    assert [max(each) for each in values(reading).values()] == ["2012-Q4"] * 13
