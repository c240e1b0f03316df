"""The same table, saved in other ways, gives the same portfolio."""

import io
import re
import zipfile
from datetime import date

import pytest
import xlwt

from propdesk.importing.files.sources import open_bytes
from propdesk.importing.records.schema import LIABILITIES, LOANS
from propdesk.importing.scenario_sets.set_reader import read_set
from propdesk.importing.series.found import SeriesOptions
from propdesk.importing.series.series_reader import read_series
from propdesk.studies.shared.indices.history import history_of
from tests.importing.helpers import as_text, imported, plan, problems, sample, told
from tests.importing.ways import WAYS, ods, saved, xlsx

ROLL = sample("rent_roll.csv")
CLEAN = imported(as_text(ROLL))


def series_in(data):
    reading = read_series(open_bytes(data, "table"), SeriesOptions())
    assert not reading.errors
    return [
        (each.role, each.sector, each.kind, history.labels, history.values.round(12).tolist())
        for each in (found.series for found in reading.found)
        for history in [history_of(each)]
    ]


def test_the_clean_file_is_read_right():
    shops, offices = CLEAN.properties
    assert (shops.name, shops.sector, shops.yield_, shops.operating_costs) == (
        "Château Row",
        "Retail",
        0.07,
        12_000,
    )
    assert [lease.rent for lease in shops.leases] == [80_000.5, 120_000, 0]
    assert (shops.leases[1].break_date, shops.leases[1].upward_only) == (date(2030, 12, 24), True)
    assert [lease.indexation for lease in offices.leases] == ["CPI", 0.025]


@pytest.mark.parametrize("way", WAYS)
def test_rent_roll(way):
    assert imported(WAYS[way](ROLL)).properties == CLEAN.properties


@pytest.mark.parametrize("way", WAYS)
def test_loans(way):
    rows = sample("loans.csv")
    clean = imported(as_text(rows), LOANS, CLEAN).loans
    assert [(n.secured_on, n.rate, n.amortisation_years) for n in clean] == [
        (("p1",), 0.05, 25),
        (("p2",), 0.045, None),
        ((), 0.0375, 12.5),
    ]
    assert imported(WAYS[way](rows), LOANS, CLEAN).loans == clean


@pytest.mark.parametrize("way", WAYS)
def test_liabilities(way):
    found = imported(saved(way, sample("liabilities.csv")), LIABILITIES).liabilities
    assert [(each.date, each.amount, each.indexed) for each in found] == [
        (date(2027, 12, 31), 100_000, False),
        (date(2031, 6, 30), 2_500_000.5, True),
        (date(2045, 3, 15), 4_000_000, False),
    ]


@pytest.mark.parametrize("way", WAYS)
def test_series(way):
    months = ["2025-01", "2025-02", "2025-03", "2025-04"]
    assert sorted(series_in(saved(way, sample("monthly.csv")))) == [
        ("long rate", "", "rate", months, [0.031, 0.0325, -0.0015, 0.0305]),
        ("price", "Office", "price", months, [1200.5, 1221.25, 1226.75, 1269.9]),
        ("yield", "Office", "yield", months, [0.056, 0.055, 0.0555, 0.053]),
    ]


@pytest.mark.parametrize("way", WAYS)
def test_scenario_sets(way, tmp_path):
    (tmp_path / "set").write_bytes(saved(way, sample("scenarios.csv")))
    found = read_set(tmp_path / "set")
    assert found.labels == ()
    assert {(each.role, each.sector): each.paths for each in found.series} == {
        ("price inflation", ""): ("0.021 0.0255 0.031", "0.021 0.012 -0.004"),
        ("long rate", ""): ("0.035 0.0412 0.0447", "0.035 0.0301 0.0268"),
        ("price", "Office"): ("0.012 -0.034 0.008", "0.012 0.0565 0.041"),
    }


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Łódź Śródmieście", "cp1250"),
        ("Бизнес-центр Северная звезда на улице Ленина", "cp1251"),
        ("Straße £ São João", "cp1252"),
    ],
)
def test_code_pages_are_guessed_and_reported(name, encoding):
    made = plan(f"Property,Rent,Yield\n{name},1,5%".encode(encoding))
    assert made.portfolio.properties[0].name == name
    assert "does not name its encoding" in told(made)


def test_one_stray_byte_does_not_spoil_utf8():
    data = "Property,Tenant,Rent,Yield\nChâteau Müller,Caf".encode() + b"\xe9,1,5%"
    subject = imported(data).properties[0]
    assert (subject.name, subject.leases[0].tenant) == ("Château Müller", "Café")


def test_merged_property_cells():
    def merge(sheet):
        sheet.merge_range(3, 1, 5, 1, "Château Row")

    assert imported(xlsx(ROLL, merge)).properties == CLEAN.properties
    blanked = [["", *row[1:]] if at in (2, 3, 5) else row for at, row in enumerate(ROLL)]
    assert imported(as_text(blanked)).properties == CLEAN.properties


def test_a_merged_property_secures_each_of_its_loans():
    def merge(sheet):
        sheet.merge_range(3, 2, 4, 2, "Château Row")

    loans = imported(xlsx(sample("loans.csv"), merge), LOANS, CLEAN).loans
    assert [loan.secured_on for loan in loans] == [("p1",), ("p1",), ()]


def test_a_spreadsheet_error_is_not_taken_for_a_blank():
    def break_cell(sheet):
        sheet.write_formula(3, 7, "=1/0", None, "#DIV/0!")

    [(row, column, cause)] = problems(plan(xlsx(ROLL, break_cell)))
    assert (row, column) == (4, "Market rent")
    assert "#DIV/0!" in cause


def test_errors_in_xls_and_ods_and_merges_in_ods_are_seen():
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("T")
    for at, cells in enumerate([["Property", "Rent", "Yield", "ERV"], ["A", 1, 0.05]]):
        for column, cell in enumerate(cells):
            sheet.write(at, column, cell)
    sheet.row(1).set_cell_error(3, "#REF!")
    book.save(content)
    assert problems(plan(content.getvalue()))[0][:2] == (2, "Market rent")

    def edited(data, old, new):
        result = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(result, "w") as copy:
            for name in source.namelist():
                copy.writestr(name, re.sub(old, new, source.read(name)))
        return result.getvalue()

    rows = [["Loan", "Property", "Balance", "Rate", "Maturity", "Market rate"]]
    rows += [
        ["X", "Château Row", "1", "5%", "2030-01-01", ""],
        ["Y", "", "1", "5%", "2030-01-01", "#N/A"],
    ]
    error = rb'xmlns:c="urn:calcext" c:value-type="error" office:string-value=""\1'
    broken = edited(ods(rows), rb"(><text:p>#N/A)", b" " + error)
    assert problems(plan(broken, LOANS, CLEAN))[0][:2] == (3, "Market rate")
    merged = edited(
        ods([row[:5] for row in rows]), rb"(><text:p>Ch)", rb' table:number-rows-spanned="2"\1'
    )
    assert [loan.secured_on for loan in imported(merged, LOANS, CLEAN).loans] == [("p1",), ("p1",)]


def test_a_dash_in_a_row_of_units_is_no_part_of_a_name():
    headings, *rows = sample("monthly.csv")
    source = open_bytes(as_text([headings, ["", "-", "$", "[-]"], *rows]).encode(), "table")
    found = [each.series for each in read_series(source, SeriesOptions()).found]
    assert [(each.name, each.unit) for each in found][:2] == [
        ("Office yield", ""),
        ("Office price", "$"),
    ]


def test_cells_without_end_are_no_row_numbers_and_no_headings():
    rows = [["9" * 5000, *row] for row in sample("monthly.csv")]
    assert len(series_in(as_text(rows).encode())) == 3
