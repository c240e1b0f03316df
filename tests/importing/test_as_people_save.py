"""The same table, saved in other ways, gives the same portfolio."""

import io
import re
import zipfile
from datetime import date

import pytest
import xlsxwriter
import xlwt
from hypothesis import given
from hypothesis import strategies as st
from odf import opendocument, table, text

from propdesk.importing.schema import LOANS, RENT_ROLL
from propdesk.portfolio import InputError
from tests.importing.helpers import as_text, imported, plan, problems, sample, told

ROLL = sample("rent_roll.csv")
CLEAN = imported(as_text(ROLL))
DATE, NUMBER = re.compile(r"\d{4}-\d\d-\d\d"), re.compile(r"[\d.]+")


def rewritten(rows, pattern, change):
    return [[change(cell) if re.fullmatch(pattern, cell) else cell for cell in row] for row in rows]


def german(cell):
    return cell.translate(str.maketrans(".,", ",."))


def dated(spelling):
    return lambda rows: as_text(rewritten(rows, DATE, lambda c: spelling(date.fromisoformat(c))))


def amounts(spelling, delimiter=","):
    def write(rows):
        rows = rewritten(rows, r"\d{5,}(\.\d+)?", lambda cell: spelling(f"{float(cell):,.2f}"))
        return as_text(rows, delimiter)

    return write


def typed(cell):
    if DATE.fullmatch(cell):
        return date.fromisoformat(cell)
    if cell.endswith("%"):
        return float(cell[:-1] + "e-2")
    return float(cell) if NUMBER.fullmatch(cell) else cell


def xlsx(rows, finish=None):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yyyy"}) as book:
        book.add_worksheet("Cover").write(0, 0, "Quarterly pack")
        sheet = book.add_worksheet("Table")
        for at, row in enumerate(rows):
            sheet.write_row(at + 2, 1, map(typed, row))
        if finish:
            finish(sheet)
    return content.getvalue()


def xls(rows):
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet, day = book.add_sheet("Table"), xlwt.easyxf(num_format_str="M/D/YY")
    for at, row in enumerate(rows):
        for column, cell in enumerate(map(typed, row)):
            sheet.write(
                at, column, cell, day if isinstance(cell, date) else xlwt.Style.default_style
            )
    book.save(content)
    return content.getvalue()


def ods(rows):
    book, sheet, content = (
        opendocument.OpenDocumentSpreadsheet(),
        table.Table(name="T"),
        io.BytesIO(),
    )
    for row in rows:
        line = table.TableRow(parent=sheet)
        for cell in map(typed, row):
            if isinstance(cell, date):
                table.TableCell(valuetype="date", datevalue=cell.isoformat(), parent=line)
            elif isinstance(cell, float):
                table.TableCell(valuetype="float", value=cell, parent=line)
            else:
                text.P(text=cell, parent=table.TableCell(valuetype="string", parent=line))
    book.spreadsheet.addElement(sheet)
    book.write(content)
    return content.getvalue()


ENCODINGS = ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman")
WAYS = {
    **{name: lambda rows, name=name: as_text(rows).encode(name) for name in ENCODINGS},
    "tabs and CRLF": lambda rows: as_text(rows, "\t", "\r\n"),
    "CR": lambda rows: as_text(rows, ",", "\r"),
    "bars": lambda rows: as_text(rows, "|"),
    "sep line": lambda rows: "sep=;\n" + as_text(rows, ";"),
    "decimal commas": lambda rows: as_text(rewritten(rows, r"[\d.]+%?", german), ";"),
    "titles": lambda rows: as_text([["Rent roll, Q4"], ["As at", "31/12/2026"], [], *rows]),
    "blank rows": lambda rows: as_text(
        [line for row in rows for line in (row, [""] * len(row), [])]
    ),
    "footnotes": lambda rows: as_text([*rows, [], ["Prepared by the managing agent"]]),
    "repeated headings": lambda rows: as_text([*rows[:2], rows[0], *rows[2:]]),
    "headings": lambda rows: as_text(
        [[f" {c.upper().replace(' ', '_')} " for c in rows[0]], *rows[1:]]
    ),
    "spaces": lambda rows: as_text([[f"\u00a0{cell} " for cell in row] for row in rows]),
    "percent without sign": lambda rows: as_text(rewritten(rows, r".*%", lambda c: c[:-1])),
    "fractions": lambda rows: as_text(rewritten(rows, r".*%", lambda c: str(typed(c)))),
    "pounds": amounts(lambda cell: f"£{cell}"),
    "euros": amounts(lambda cell: f"{german(cell)} €", "\t"),
    "francs": amounts(lambda cell: "CHF " + cell.replace(",", "'")),
    "spaced thousands": amounts(lambda cell: cell.replace(",", "\u202f")),
    "day first": dated(lambda day: f"{day:%d/%m/%Y}"),
    "month first": dated(lambda day: f"{day.month}/{day.day}/{day:%y}"),
    "dots": dated(lambda day: f"{day:%d.%m.%Y}"),
    "short names": dated(lambda day: f"{day:%d-%b-%y}"),
    "long names": dated(lambda day: f"{day:%A, %B} {day.day}th, {day.year}"),
    "compact": dated(lambda day: f"{day:%Y%m%d}"),
    "with time": dated(lambda day: f"{day}T00:00:00Z"),
    "Japanese": dated(lambda day: f"{day.year}年{day.month}月{day.day}日"),
    "serials": dated(lambda day: str((day - date(1899, 12, 30)).days)),
    "xlsx": xlsx,
    "xls": xls,
    "ods": ods,
}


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


@given(
    way=st.sampled_from(["cp1252", "utf-16", "xlsx", "xls", "ods", "decimal commas"]),
    at=st.floats(0, 1),
    junk=st.binary(max_size=12),
)
def test_any_damage_gives_a_plan_or_a_refusal(way, at, junk):
    data = WAYS[way](ROLL)
    data = data.encode() if isinstance(data, str) else data
    cut = int(at * len(data))
    try:
        made = plan(data[:cut] + junk + data[cut + len(junk) :], RENT_ROLL)
        outcome = made.portfolio or problems(made)
    except InputError as refusal:
        outcome = str(refusal)
    assert outcome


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
