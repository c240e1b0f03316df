"""Made-up tables in the layouts and spellings that publishers use."""

import io
from datetime import date, timedelta

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from propdesk.importing.files.sources import open_bytes, open_paste
from propdesk.importing.findings import Question
from propdesk.importing.series.found import SeriesOptions
from propdesk.importing.series.roles import role_of
from propdesk.importing.series.series_reader import read_series
from propdesk.portfolio import InputError

MONTHS = {"2019-11": 101.5, "2019-12": 102.25, "2020-01": 99.5, "2020-02": 104.0}
QUARTERS = dict(zip(("2019-Q3", "2019-Q4", "2020-Q1", "2020-Q2"), MONTHS.values(), strict=True))
HALVES = dict(zip(("2019-H1", "2019-H2", "2020-H1", "2020-H2"), MONTHS.values(), strict=True))
YEARS = dict(zip(("2017", "2018", "2019", "2020"), MONTHS.values(), strict=True))
DAYS = dict(
    zip(("2020-01-30", "2020-01-31", "2020-02-03", "2020-02-04"), MONTHS.values(), strict=True)
)


def read(text, **options):
    """A slash with spaces around it ends a row."""
    return read_series(open_paste(text.replace(" / ", "\n")), SeriesOptions(**options))


def values(reading):
    assert not reading.errors
    return {each.series.name: each.series.observations for each in reading.found}


def said(reading):
    return " ".join(each.text for each in reading.notes)


def workbook(**sheets):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"default_date_format": "mmm-yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    return open_bytes(data.getvalue(), "book.xlsx")


SPELLINGS = [
    (MONTHS, "2019-11|2019-12|2020-01|2020-02"),
    (MONTHS, "2019M11|2019M12|2020M1|2020M2"),
    (MONTHS, "2019-M11|2019-M12|2020-M01|2020-M02"),
    (MONTHS, "Nov-19|Dec-19|Jan-20|Feb-20"),
    (MONTHS, "19-Nov|19-Dec|20-Jan|20-Feb"),
    (MONTHS, "Nov 2019|Dec 2019|Jan 2020 (p)|Feb 2020*"),
    (MONTHS, "2019 november|2019 december|2020 januari|2020 februari*"),
    (MONTHS, "11/2019|12/2019|1/2020|2/2020"),
    (MONTHS, "11.2019|12.2019|01.2020|02.2020"),
    (MONTHS, "2019:11|2019:12|2020:01|2020:02"),
    (MONTHS, "201911|201912|202001|202002"),
    (MONTHS, "2019.11|2019.12|2020.01|2020.02"),
    (MONTHS, "2019.833|2019.917|2020|2020.083"),
    (MONTHS, "2019.875|2019.958|2020.042|2020.125"),
    (MONTHS, "2019 Nov|Dec|2020 Jan|Feb"),
    (MONTHS, "2019年11月|2019年12月|2020年1月|2020年2月"),
    (MONTHS, "2019-11-01|2019-12-01|2020-01-01|2020-02-01"),
    (MONTHS, "2019-11-29T00:00:00Z|2019-12-31T00:00:00Z|2020-01-31T00:00:00Z|2020-02-28"),
    (MONTHS, "30/11/2019|31/12/2019|31/01/2020|29/02/2020"),
    (MONTHS, "11/30/19|12/31/19|1/31/20|2/29/20"),
    (MONTHS, "01/11/2019|01/12/2019|01/01/2020|01/02/2020"),
    (MONTHS, "11/1/2019|12/1/2019|1/1/2020|2/1/2020"),
    (MONTHS, "01.11.2019|01.12.2019|01.01.2020|01.02.2020"),
    (MONTHS, "43799|43830|43861|43890"),
    (MONTHS, "20191130|20191231|20200131|20200229"),
    (QUARTERS, "2019Q3|2019Q4|2020Q1|2020Q2"),
    (QUARTERS, "Q3 2019|Q4-2019|Q1/2020|Q22020"),
    (QUARTERS, "3Q19|4Q19|1Q20|2Q20"),
    (QUARTERS, "3Q2019|4Q2019|1Q2020|2Q2020"),
    (QUARTERS, "Q3 19|Q4 '19|Q1-20|Q2 20"),
    (QUARTERS, "19Q3|19Q4|20Q1|20Q2"),
    (QUARTERS, "2019KW03|2019KW04|2020KW01|2020KW02"),
    (QUARTERS, "2019 3e kwartaal|2019 4e kwartaal|2020 1e kwartaal|2020 2e kwartaal"),
    (QUARTERS, "3rd quarter 2019|4th quarter 2019|Quarter 1 2020|2020 Qtr 2"),
    (QUARTERS, "2019-T3|2019-T4|2020-T1|2020-T2"),
    (QUARTERS, "2019 III|2019 IV|2020 I|2020 II"),
    (QUARTERS, "Jul-Sep 2019|Oct-Dec 2019|Jan-Mar 2020|Apr to Jun 2020"),
    (QUARTERS, "2019:3|2019:4|2020:1|2020:2"),
    (QUARTERS, "2019.3|2019.4|2020.1|2020.2"),
    (QUARTERS, "20193|20194|20201|20202"),
    (QUARTERS, "2019.5|2019.75|2020|2020.25"),
    (QUARTERS, "Sep-2019|Dec-2019|Mar-2020|Jun-2020"),
    (QUARTERS, "2019-07-01|2019-10-01|2020-01-01|2020-04-01"),
    (QUARTERS, "2019-09-29|2019-12-25|2020-03-25|2020-06-24"),
    (HALVES, "2019H1|H2 2019|2020-S1|2020 S2"),
    (HALVES, "2019-06-30|2019-12-31|2020-06-30|2020-12-31"),
    (YEARS, "2017|2018|2019|2020"),
    (YEARS, "2017|2018|2019*|2020 (p)"),
    (YEARS, "2017JJ00|2018JJ00|2019JJ00|2020JJ00"),
    (YEARS, "FY2017|FY2018|FY2019|FY2020"),
    (YEARS, "2017/18|2018/19|2019/20|2020/21"),
    (YEARS, "2017-12-31|2018-12-31|2019-12-31|2020-12-31"),
    (YEARS, "01/01/2017|01/01/2018|01/01/2019|01/01/2020"),
    (DAYS, "30-Jan-20|31-Jan-20|03-Feb-20|04-Feb-20"),
    (DAYS, "Jan 30, 2020|Jan 31, 2020|Feb 3, 2020|Feb 4, 2020"),
    (DAYS, "43860|43861|43864|43865"),
]


@pytest.mark.parametrize(("expected", "spelt"), SPELLINGS, ids=[each for _, each in SPELLINGS])
def test_periods_read_however_they_are_spelt_down_or_across(expected, spelt):
    rows = [("", "Shops"), *zip(spelt.split("|"), map(str, expected.values()), strict=True)]
    for table in (rows, zip(*rows, strict=True)):
        assert values(read("\n".join(map("\t".join, table)))) == {"Shops": expected}


A, B = (
    {"2020-Q1": 10.5, "2020-Q2": 11.5, "2020-Q3": 12.5},
    {"2020-Q1": 7, "2020-Q2": 8, "2020-Q3": 9},
)
LAYOUTS = {
    "newest first": "When,A,B / 2020Q3,12.5,9 / 2020Q2,11.5,8 / 2020Q1,10.5,7",
    "title and footer": "Our index / / Date,A,B / 2020Q1,10.5,7 / 2020Q2,11.5,8 / 2020Q3,12.5,9 "
    "/ / Source: us / 1) Revised in 2021",
    "title with a comma": "Index, by region / Date,A,B / 2020Q1,10.5,7 / 2020Q2,11.5,8 "
    "/ 2020Q3,12.5,9",
    "summary rows": "Date,A,B / 2020Q1,10.5,7 / 2020Q2,11.5,8 / 2020Q3,12.5,9 / Average,11.5,8",
    "margins": ",,, / ,Date,A,B / ,2020Q1,10.5,7 / ,2020Q2,11.5,8 / ,,, / ,2020Q3,12.5,9",
    "unit row": "Date;A;B / ;2015=100;EUR / 2020Q1;10,5;7 / 2020Q2;11,5;8 / 2020Q3;12,5;9",
    "dates last": "A,B,Date / 10.5,7,2020Q1 / 11.5,8,2020Q2 / 12.5,9,2020Q3",
    "row numbers": ",Date,A,B / 0,2020Q1,10.5,7 / 1,2020Q2,11.5,8 / 2,2020Q3,12.5,9",
    "remarks": "Date,A,Flag,B / 2020Q1,10.5,,7 / 2020Q2,11.5 r,x,8 / 2020Q3,12.5*,P,9 (p)",
    "year and quarter": "Year,Quarter,A,B / 2020,1,10.5,7 / 2020,2,11.5,8 / 2020,3,12.5,9",
    "year once": "Year,,A,B / 2020,Q1,10.5,7 / ,Q2,11.5,8 / ,Q3,12.5,9",
    "quarter and year": "Qtr,Year,A,B / Q1,2020,10.5,7 / Q2,2020,11.5,8 / Q3,2020,12.5,9",
    "year as a subheading": "Period,A,B / 2020,, / Q1,10.5,7 / Q2,11.5,8 / Q3,12.5,9",
    "year beside a full date": "Year,Date,A,B / 2020,2020-03-31,10.5,7 / 2020,2020-06-30,11.5,8 "
    "/ 2020,2020-09-30,12.5,9",
    "release dates": "Date,A,Released,B / 2020Q1,10.5,2020-05-01,7 / 2020Q2,11.5,2020-08-01,8 "
    "/ 2020Q3,12.5,2020-11-01,9",
    "across": "Index / Region,2020Q1,2020Q2,2020Q3 / A,10.5,11.5,12.5 / B,7,8,9 / Source: us",
    "across with codes": "Name,Code,Unit,2020Q1,2020Q2,2020Q3 / A,x1,EUR,10.5,11.5,12.5 "
    "/ B,x2,EUR,7,8,9",
    "across under years": ",2020,, / ,Q1,Q2,Q3 / A,10.5,11.5,12.5 / B,7,8,9",
    "long": "Date,Area,Value / 2020Q1,A,10.5 / 2020Q1,B,7 / 2020Q2,A,11.5 / 2020Q2,B,8 "
    "/ 2020Q3,A,12.5 / 2020Q3,B,9",
    "long with codes": "FREQ,AREA,AREA_ID,TIME_PERIOD,OBS_VALUE,OBS_STATUS / Q,A,1,2020-Q1,10.5,A "
    "/ Q,A,1,2020-Q2,11.5,A / Q,A,1,2020-Q3,12.5,P / Q,B,2,2020-Q1,7,A / Q,B,2,2020-Q2,8,A "
    "/ Q,B,2,2020-Q3,9,A",
    "long, named once": "Area,Year,Quarter,Value / A,2020,1,10.5 / ,2020,2,11.5 / ,2020,3,12.5 "
    "/ B,2020,1,7 / ,2020,2,8 / ,2020,3,9",
    "long, dated once": "Date,Area,Value / 2020Q1,A,10.5 / ,B,7 / 2020Q2,A,11.5 / ,B,8 "
    "/ 2020Q3,A,12.5 / ,B,9",
    "side by side": "Date,A,,Date,B / 2020Q1,10.5,,2020Q3,9 / 2020Q2,11.5,,2020Q2,8 "
    "/ 2020Q3,12.5,,2020Q1,7",
    "side by side, dates last": "A,Date,B,Date / 10.5,2020Q1,9,2020Q3 / 11.5,2020Q2,8,2020Q2 "
    "/ 12.5,2020Q3,7,2020Q1",
    "stacked": "Date,A / 2020Q1,10.5 / 2020Q2,11.5 / 2020Q3,12.5 / / Date,B / 2020Q1,7 "
    "/ 2020Q2,8 / 2020Q3,9",
    "stacked, apart": "Date,A / 2020Q1,10.5 / 2020Q2,11.5 / 2020Q3,12.5 / / ,Date,B / ,2020Q1,7 "
    "/ ,2020Q2,8 / ,2020Q3,9",
    "stacked across": ",2020Q1,2020Q2,2020Q3 / A,10.5,11.5,12.5 / / ,2020Q3,2020Q2,2020Q1 "
    "/ B,9,8,7",
    "across, names last": "2020Q1,2020Q2,2020Q3,Area / 10.5,11.5,12.5,A / 7,8,9,B",
    "repeated headings": "Date,A,B / 2020Q1,10.5,7 / 2020Q2,11.5,8 / Date,A,B / 2020Q3,12.5,9",
    "described above": "Name,A,B / Unit,Index,Index / Series ID,k1,k2 / Last update,2021-01-05,"
    "2021-02-07 / 2020Q1,10.5,7 / 2020Q2,11.5,8 / 2020Q3,12.5,9",
    "spaces": "Our index / DATE  A  B / 2020Q1  10.5  7 / 2020Q2  11.5  8 / 2020Q3  12.5  9",
    "comments": "# made up, for a test, by hand / # unit: points / date;A;B / 2020Q1;10,5;7 "
    "/ 2020Q2;11,5;8 / 2020Q3;12,5;9",
}


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(text):
    assert values(read(text.replace("/ /", "/  /"))) == {"A": A, "B": B}


SECTORS = {
    "stacked headings": ",Office,,Retail, / Date,Yield,Price,Yield,Price / 2019,5,100,6,200 "
    "/ 2020,5.5,110,6.5,210",
    "long": "Year,Sector,Yield,Price / 2019,Office,5,100 / 2020,Office,5.5,110 "
    "/ 2019,Retail,6,200 / 2020,Retail,6.5,210",
    "longer": "Year,Sector,Measure,Value / 2019,Office,Yield,5 / 2020,Office,Yield,5.5 "
    "/ 2019,Office,Price,100 / 2020,Office,Price,110 / 2019,Retail,Yield,6 "
    "/ 2020,Retail,Yield,6.5 / 2019,Retail,Price,200 / 2020,Retail,Price,210",
    "titled blocks": "Office / Year,Yield,Price / 2019,5,100 / 2020,5.5,110 /  / Retail "
    "/ Year,Yield,Price / 2019,6,200 / 2020,6.5,210",
    "titles under one heading": "Year,Yield,Price / Office / 2019,5,100 / 2020,5.5,110 / Retail "
    "/ 2019,6,200 / 2020,6.5,210",
    "titled side by side": "Office,,,,Retail,, / Year,Yield,Price,,Year,Yield,Price "
    "/ 2019,5,100,,2019,6,200 / 2020,5.5,110,,2020,6.5,210",
    "a block to a measure": "Yields / Year,Office,Retail / 2019,5,6 / 2020,5.5,6.5 /  / Prices "
    "/ Year,Office,Retail / 2019,100,200 / 2020,110,210",
    "across": "Sector,Measure,2019,2020 / Office,Yield,5,5.5 / ,Price,100,110 "
    "/ Retail,Yield,6,6.5 / ,Price,200,210",
    "across in sections": "Year,2019,2020 / Yields / Office,5,5.5 / Retail,6,6.5 / Prices "
    "/ Office,100,110 / Retail,200,210",
}
BY_ROLE = {
    ("Office", "yield", True): [5, 5.5],
    ("Office", "price", False): [100, 110],
    ("Retail", "yield", True): [6, 6.5],
    ("Retail", "price", False): [200, 210],
}


def by_role(reading):
    found = [each.series for each in reading.found]
    return {(e.sector, e.role, e.in_percent): list(e.observations.values()) for e in found}


@pytest.mark.parametrize("text", SECTORS.values(), ids=SECTORS)
def test_sectors_and_roles_come_from_wherever_the_table_states_them(text):
    assert by_role(read(text)) == BY_ROLE


def test_a_sheet_to_a_sector():
    def sheet(*columns):
        days = (date(2019, 12, 31), date(2020, 12, 31))
        return [("Date", "Yield", "Price"), *zip(days, *columns, strict=True)]

    source = workbook(
        Notes=[["Made up"]], Office=sheet((5, 5.5), (100, 110)), Retail=sheet((6, 6.5), (200, 210))
    )
    reading = read_series(source, SeriesOptions())
    assert by_role(reading) == BY_ROLE
    assert 'sheet "Notes"' in said(reading)
    assert len(read_series(source, SeriesOptions(sheet="retail")).found) == 2
    assert '"Office"' in read_series(source, SeriesOptions(sheet="Shops")).errors[0].text


def test_commas_in_every_name_do_not_hide_the_tabs():
    text = "freq,unit,geo\t2020-Q1\t2020-Q2\t2020-Q3 / Q,I15,NL\t10.5\t11.5 p\t12.5"
    assert values(read(text)) == {"Q,I15,NL": A}


def test_series_that_follow_one_another_are_not_spliced():
    found = values(read("Year,Sector,Value / 2017,A,100 / 2018,A,101 / 2019,B,50 / 2020,B,51"))
    assert found == {"A": {"2017": 100, "2018": 101}, "B": {"2019": 50, "2020": 51}}


def test_years_by_months_are_one_series():
    rows = ["Rents", "Year,Q1,Q2,Q3,Q4,Annual", "2019,1,2,3,4,2.5", "2020,5,6,,,"]
    found = values(read("\n".join(rows)))
    assert list(found["Rents"].values()) == [1, 2, 3, 4, 5, 6]
    assert list(found["Rents"])[-1] == "2020-Q2"
    assert found["Annual"] == {"2019": 2.5}


def test_year_month_and_day_in_three_columns():
    rows = [f"{each.replace('-', ',')},{value}" for each, value in DAYS.items()]
    assert values(read("\n".join(["Year,Month,Day,A", *rows]))) == {"A": DAYS}


def test_weeks_and_quarterly_values_in_a_monthly_table():
    days = [date(2020, 1, 3) + timedelta(weeks=n) for n in range(9)]
    for spelt in (str, lambda day: f"2020-W{day.isocalendar().week:02}"):
        weekly = read("\n".join(f"{spelt(day)},{100 + n}" for n, day in enumerate(days)))
        assert weekly.found[0].series.frequency == "weekly"
        assert list(weekly.found[0].series.observations) == list(map(str, days))
    rows = [f"{2019 + m // 12}-{m % 12 + 1},{100 + m},{m if m % 3 == 2 else ''}" for m in range(24)]
    found = [each.series.frequency for each in read("\n".join(["Month,A,B", *rows])).found]
    assert found == ["monthly", "quarterly"]


def test_prices_that_look_like_dates_stay_prices():
    rows = [f"{2000 + n},{1990 + n},{43831 + n},{200001 + n}" for n in range(8)]
    assert list(values(read("\n".join(["Year,A,B,C", *rows])))) == ["A", "B", "C"]


def test_two_digit_years_keep_together():
    rows = [f"Jan-{year % 100:02},{year}.5" for year in range(1928, 2021)]
    assert list(values(read("\n".join(["Date,A", *rows])))["A"])[::92] == ["1928", "2020"]


@pytest.mark.parametrize(
    "mark", ["", ".", "..", "-", ":", "n/a", "NA", "#N/A", "[x]", "-999", "0", "5%"]
)
def test_a_missing_price_is_a_reported_gap(mark):
    reading = read(f"Year,Price / 2017,100 / 2018,{mark} / 2019,120 / 2020,125")
    assert values(reading) == {"Price": {"2017": 100, "2019": 120, "2020": 125}}
    assert "1 gap, after 2017" in said(reading)


def test_a_zero_rate_or_return_is_real():
    found = values(read("Year,Short rate,Growth / 2018,0.5,2% / 2019,0,0% / 2020,-0.5,0"))
    assert [each["2019"] for each in found.values()] == [0, 0]


def test_duplicates_and_unreadable_cells_are_reported_and_left_out():
    reading = read(
        "Date,Price / 2020-01-31,100 / 2020-02-30,101 / 2020-03-31,1O2 / 2020-04-30,103 "
        "/ 2020-04-30,103 / 2020-05-31,104 / 2020-05-31,140 / 2020-06-30,105 / 2020-07-31,106 "
        "/ 2020-08-31,107"
    )
    assert list(values(reading)["Price"]) == ["2020-01", "2020-04", "2020-06", "2020-07", "2020-08"]
    for words in ('row 3 ("2020-02-30")', 'B4 "1O2"', "2020-04 agree", "2020-05 disagree"):
        assert words in said(reading)


@pytest.mark.parametrize(
    ("heading", "cells", "kept", "in_percent"),
    [
        ("Office yield", "5%|5.5%", [0.05, 0.055], False),
        ("Office yield", "5|5.5", [5, 5.5], True),
        ("Office yield", "0.05|0.055", [0.05, 0.055], False),
        ("Office yield (%)", "0.05|0.055", [0.05, 0.055], False),
        ("Office yield", "5%|5.5", [0.05, 0.055], False),
        ("Short rate (%)", "0.05|0.1", [0.05, 0.1], True),
        ("Short rate", "0.1|-0.1", [0.1, -0.1], True),
        ("GDP growth", "-1.5|2.5", [-1.5, 2.5], True),
        ("GDP growth", "-0.015|0.025", [-0.015, 0.025], False),
    ],
)
def test_percent_is_decided_once_for_a_column(heading, cells, kept, in_percent):
    series = read("Year,{} / 2019,{} / 2020,{}".format(heading, *cells.split("|"))).found[0].series
    assert (list(series.observations.values()), series.in_percent) == (kept, in_percent)


def test_what_a_column_cannot_settle_is_asked():
    marks = "Year;A / 2019;1.234 / 2020;1.250"
    assert [each.question for each in read(marks).errors] == [Question.DECIMAL]
    assert values(read(marks, decimal="comma"))["A"]["2019"] == 1234
    days = "Date,A / 01/02/2020,5 / 01/03/2020,6 / 01/04/2020,7"
    assert [each.question for each in read(days).errors] == [Question.DATE_ORDER]
    assert list(values(read(days, date_order="dmy"))["A"]) == ["2020-02", "2020-03", "2020-04"]
    assert next(iter(values(read(days, date_order="mdy"))["A"])) == "2020-01-02"


def test_dates_that_contradict_each_other_are_asked_about():
    assert "does not fit" in read("Date,A / 31/01/2020,5 / 02/29/2020,6").errors[0].text


def test_the_user_sets_the_heading_row_and_the_date_column():
    text = "x,y,z / Booked,For,Rent / 2019,2020,100 / 2020,2021,105 / 2021,2022,110"
    for column in ("B", "for", "2"):
        found = values(read(text, heading_row=2, date_column=column))
        assert found["Rent"] == {"2020": 100, "2021": 105, "2022": 110}
    assert 'column "Q"' in read(text, date_column="Q").errors[0].text
    assert values(read(text, heading_row=2, date_column="none"))["Rent"]["3"] == 110


@pytest.mark.parametrize(
    "text", ["r / 0.5 / -0.25 /  / 1.5", "0.5 / -0.25 / 1.5", "r / 0,5 / -0,25 / 1,5"]
)
def test_a_bare_column_is_undated_and_blank_rows_do_not_count(text):
    assert list(values(read(text)).values()) == [{"1": 0.5, "2": -0.25, "3": 1.5}]


@pytest.mark.parametrize("heading", ["Date", "When"])
def test_dates_that_cannot_be_read_are_never_taken_for_no_dates(heading):
    text = f"{heading},A / spring 19,1 / summer 19,2 / autumn 19,3"
    assert "No series was found" in read(text).errors[0].text


@pytest.mark.parametrize(
    ("heading", "role", "sector"),
    [
        ("OFFICE_YIELD", "yield", "Office"),
        ("office  yield (%)", "yield", "Office"),
        ("OfficeYield", "yield", "Office"),
        ("office_yield_pct", "yield", "Office"),
        ("Yield: Retail", "yield", "Retail"),
        ("Data centre cap rate", "yield", "Data centre"),
        ("all_rental_value [2015=100]", "rental value", "All"),
        ("RetailRentalValue", "rental value", "Retail"),
        ("All Property total return", "return", "All"),
        ("Office income", "income", "Office"),
        ("Office price index", "price", "Office"),
        ("Retail price", "price", "Retail"),
        ("House price growth", "house price growth", ""),
        ("office_supply_growth", "office supply growth", ""),
        ("GDPGrowth (%)", "GDP growth", ""),
        ("shortrate", "short rate", ""),
        ("10-year yield", "long rate", ""),
        ("Baa yield", "corporate yield", ""),
        ("Dividend yield", "none", ""),
        ("Retail Prices Index", "none", ""),
        ("Office income return", "none", ""),
        ("Office rental growth", "rental value", "Office"),
        ("Office yield spread", "none", ""),
    ],
)
def test_headings_assign_roles(heading, role, sector):
    assert role_of(heading) == (role, sector)


@settings(max_examples=40, deadline=None)
@given(
    st.lists(st.floats(0.01, 1e7) | st.none(), min_size=5, max_size=20),
    st.integers(1900 * 12, 2030 * 12),
    st.sampled_from([",", ";", "\t"]),
    st.booleans(),
    st.booleans(),
)
def test_prices_come_back_as_they_were_written(prices, first, delimiter, newest_first, across):
    prices = [1.5, 2.5, *prices]
    rows = [(f"{m // 12}-{m % 12 + 1:02}", p) for m, p in enumerate(prices, first)]
    table = [("Month", "Price"), *((m, f"{p or 'n/a'}") for m, p in rows[:: 1 - 2 * newest_first])]
    text = "\n".join(map(delimiter.join, zip(*table, strict=True) if across else table))
    assert values(read(text)) == {"Price": {month: price for month, price in rows if price}}


CELLS = ["", "", "2020", "2021", "Q1", "Jan", "2020-01", "31/02/2020", "1/2/20", "5%", "0", "1.234"]
CELLS += ["Date", "Year", "Month", "x", "Unit", "-1", "3", "2020.5", "1e99", "43831", "Yield", "²"]


@settings(max_examples=300, deadline=None)
@given(
    st.lists(st.lists(st.sampled_from(CELLS), max_size=5), min_size=1, max_size=7),
    st.sampled_from([None, None, 1, 2, 9]),
    st.sampled_from([None, None, "A", "B", "none"]),
)
def test_any_table_gives_series_or_a_message(rows, heading_row, date_column):
    try:
        reading = read(
            "\n".join(map("\t".join, rows)), heading_row=heading_row, date_column=date_column
        )
    except InputError:
        return
    assert bool(reading.found) != bool(reading.errors)
