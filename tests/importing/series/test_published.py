"""Files as their publishers give them. The expected readings are those listed with the files."""

from functools import cache

import pytest

from propdesk.importing.files.sources import open_bytes
from propdesk.importing.series.found import SeriesOptions
from propdesk.importing.series.series_reader import read_series
from propdesk.importing.series.shipped import shipped_series
from propdesk.importing.series.updates import keep
from propdesk.portfolio.economy import SeriesUse
from propdesk.studies.shared.economy.model_series import annual_history, members
from propdesk.text.formats import Formats
from tests.builders import holding, shared_file


@cache
def reading(path):
    # Under another name, as no rule may depend on it.
    return read_series(open_bytes(shared_file(path).read_bytes(), "download"), SeriesOptions())


def series(path, name):
    return next(each.series for each in reading(path).found if each.series.name == name)


RPI = "Retail Prices Index: Long run series: 1800 to 2024: Jan 1974=100"
READINGS = f"""
case_shiller_cities.csv|TX-Dallas|price|192|2000-01 100|2015-12 156.49
case_shiller_atlanta.csv|Indicator|price|403|1991-01 69.611|2024-07 250.14
fred_dgs10.csv|DGS10|rate|15560|1962-01-02 4.06|2024-04-18 4.64
fred_three_blocks.xls|GDP_NBD19821001|price|135|1982-Q1 96.06784|2015-Q3 532.36399
shiller.xls|P|price|1833|1871-01 4.44|2023-09 4515.77
nationwide.xls|All Houses (UK) Index|price|289|1952-Q4 100|2024-Q4 14201.744951
fhfa.xls|USA (NSA)|price|367|1991-01 100|2021-07 353.95
ons_rpi.csv|{RPI} (annual)|price|226|1800 13.5|2025 1588.6
ons_rpi.csv|{RPI} (monthly)|price|944|1947-06 28.9|2026-01 1603.2
bank_of_england_rate.csv|Rate|rate|244|1975-01-20 11.25|2022-08-04 1.75
cbs_house_prices.csv|PrijsindexBestaandeKoopwoningen_1|price|324|1995-01 41.3|2021-12 175.8
cbs_cpi.csv|CPI|price|24|1996 68.94|2019 106.16
bis_house_prices.csv|Q:NL:N:628|price|215|1970-Q1 7.5196|2023-Q3 163.5548
hong_kong_homes_long.csv|All Classes|price|186|1979-Q4 16.5|2026-Q1 308.4
hong_kong_yields.csv|Offices - Grade A|yield|325|1999-01 6.6|2026-08 3.5
hong_kong_retail.csv|Retail prices|price|404|1993-01 105.7|2026-08 317.7
hong_kong_office_stock.csv|Total (Stock)|price|41|1985 4375800|2025 13545400
"""


@pytest.mark.parametrize("line", READINGS.strip().splitlines(), ids=lambda line: line[:28])
def test_a_published_file_reads_as_listed(line):
    file, name, kind, count, *ends = line.split("|")
    found = series(f"published/{file}", name)
    values = list(found.observations.items())
    assert (found.kind, len(values)) == (kind, int(count))
    for (period, value), end in zip((values[0], values[-1]), ends, strict=True):
        assert (period, value) == (end.split()[0], pytest.approx(float(end.split()[1]), abs=1e-6))


@pytest.mark.parametrize(
    ("file", "count"),
    [("cbs_house_prices", 1), ("hong_kong_yields", 4), ("hong_kong_homes_long", 8)],
)
def test_ids_and_remarks_are_no_series(file, count):
    assert len(reading(f"published/{file}.csv").found) == count


def test_zeros_and_marks_for_missing_are_reported():
    said = {
        file: " ".join(each.text for each in reading(f"published/{file}.csv").notes)
        for file in ("case_shiller_atlanta", "hong_kong_yields")
    }
    assert "48 zeros taken as missing" in said["case_shiller_atlanta"]
    assert '7 cells with "^"' in said["hong_kong_yields"]
    assert "gaps, after 2022-02" in said["hong_kong_yields"]


def test_a_change_over_a_year_is_a_rate_where_periods_are_shorter():
    assert series("published/nationwide.xls", "All Houses (UK) Annual Change").kind == "rate"
    assert series("published/cbs_cpi.csv", "Jaarmutatie CPI").kind == "return"


def test_a_rent_roll_holds_no_series():
    assert "No series was found" in reading("published/gsa_leases_connecticut.tsv").errors[0].text


def test_tidy_headings_assign_the_roles():
    roles = [each.series.role for each in reading("tidy/us_equities.csv").found]
    assert roles == ["share price", "dividend", "corporate yield", "long rate"]
    for each in reading("tidy/netherlands_economy.csv").found:
        assert each.series.role.casefold() == each.series.name.casefold()
    for each in reading("tidy/hong_kong_sectors.csv").found:
        assert f"{each.series.sector} {each.series.role}" == each.series.name
    bare = series("tidy/dem_gbp_returns.csv", "dem2gbp")
    assert (bare.frequency, bare.kind, bare.in_percent) == ("undated", "return", True)
    assert len(bare.observations) == 1974


def test_the_packages_series_are_credited_and_match_the_published_file():
    shipped = {each.name: each for each in shipped_series()}
    assert all("shipped with" in each.source and not each.simulated for each in shipped.values())
    published = series("tidy/us_equities.csv", "Baa yield").observations["1981-09"]
    assert shipped["US Baa corporate bond yield"].observations["1981-09"] == pytest.approx(
        published * 100
    )
    assert next(reversed(shipped["US real GDP"].observations)) == "2009-Q3"


def economy(file):
    """The series that hold the economy's roles everywhere, once the whole file is kept."""
    found = reading(f"published/{file}").found
    offered, economies = [each.series for each in found], [each.economy for each in found]
    kept, _ = keep(holding(), offered, [None] * len(found), economies)
    return {each.role: each for each in members(kept)}


FEDERAL_RESERVE = {
    "GDP growth": ("Real GDP growth", "rate"),
    "price inflation": ("CPI inflation rate", "rate"),
    "short rate": ("3-month Treasury rate", "rate"),
    "long rate": ("10-year Treasury yield", "rate"),
    "house price growth": ("House Price Index (Level)", "price"),
}


@pytest.mark.parametrize("file", ["fed_history.csv", "fed_2025_severely_adverse.csv"])
def test_the_federal_reserves_series_have_their_roles(file):
    assert {role: (e.name, e.kind) for role, e in economy(file).items()} == FEDERAL_RESERVE
    growing = [e.series for e in reading(f"published/{file}").found if "growth" in e.series.name]
    assert [each.kind for each in growing] == ["rate"] * 4


def test_the_federal_reserves_quarters_give_the_tidy_years():
    quarterly = economy("fed_history.csv")
    for role, each in quarterly.items():
        tidy = series("tidy/us_economy.csv", role[0].upper() + role[1:]).observations
        history = annual_history(each, SeriesUse(), Formats(), (None, None))
        years = dict(zip(history.labels, history.values, strict=True))
        assert [years[year] for year in tidy] == pytest.approx(list(tidy.values()), abs=1e-6)
    assert quarterly["GDP growth"].observations["1976-Q1"] == 9.3


def test_the_bank_of_englands_history_has_its_roles_and_ends_before_the_stress():
    file = "bank_of_england_stress_2025.xlsx"
    assert {role: each.name for role, each in economy(file).items()} == {
        "GDP growth": "UK real GDP",
        "price inflation": "UK CPI",
        "short rate": "Bank Rate",
        "long rate": "UK government bond yields 10",
        "house price growth": "UK residential property price index",
    }
    found = reading(f"published/{file}").found
    assert {next(reversed(each.series.observations)) for each in found} == {"2024-Q4"}
