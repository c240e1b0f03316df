"""Small files that ask for gigabytes are refused first, and files that only look large open."""

import io
import re
import struct

import pytest
import xlwt

from propdesk.importing.files.sources import open_bytes
from propdesk.importing.series.found import SeriesOptions
from propdesk.importing.series.series_reader import read_series
from tests.confined import confined
from tests.importing.books import (
    CELLS,
    ODS_TABLE,
    XLSX_TABLE,
    declaring,
    ods_cell,
    ods_row,
    raw_ods,
    raw_xlsb,
    raw_xlsx,
)
from tests.importing.helpers import imported, plan, problems

CSV = "Property,Rent,Yield\nAlpha,100,5%\n"
SHEET = "xl/worksheets/sheet1.xml"
OPENS = "Alpha 100.0 0.05"
LAUGHS = '<!DOCTYPE a [<!ENTITY e0 "ha">{}]>'.format(
    "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
)


def xls(cells, sheets=1):
    book, content = xlwt.Workbook(), io.BytesIO()
    for number in range(sheets):
        sheet = book.add_sheet(f"S{number}")
        for (row, column), value in cells.items():
            sheet.write(row, column, value)
    book.save(content)
    return content.getvalue()


def xls_claiming():
    true = struct.pack("<HHIIHH", 0x200, 14, 0, 2, 0, 3)
    assert true in xls(CELLS)
    return xls(CELLS).replace(true, struct.pack("<HHIIHH", 0x200, 14, 0, 2**32 - 1, 0, 65535))


def xlsx_with(cell, row=1_048_576):
    return raw_xlsx(f'{XLSX_TABLE}<row r="{row}">{cell}</row>')


def formatted_to_the_end():
    rows = [*range(3, 20_000), 1_048_576]
    empty = '<row r="{0}" s="1" customFormat="1"><c r="A{0}" s="1"/><c r="XFD{0}" s="1"></c></row>'
    return raw_xlsx(XLSX_TABLE + "".join(map(empty.format, rows)))


FAR = "as far as row 1,048,576 and column XFD"
FILES = {
    "far.xlsx": (lambda: xlsx_with('<c r="XFD1048576"><v>1</v></c>'), f'"S0" is too large.*{FAR}'),
    "far, quoted.xlsx": (lambda: xlsx_with("<c s='0' r='XFD1048576'><v>1</v></c>"), FAR),
    "far, prefixed.xlsx": (lambda: xlsx_with('<x:c r="XFD1048576"><x:v>1</x:v></x:c>'), FAR),
    "far, unaddressed.xlsx": (lambda: xlsx_with("<c/>" * 16_383 + "<c><v>1</v></c>"), FAR),
    "stray.xlsx": (lambda: xlsx_with('<c r="R1048576"><v>1</v></c>'), "nearly every cell"),
    "beyond.xlsx": (lambda: xlsx_with('<c r="A4000000000"><v>1</v></c>'), "1,048,576 rows"),
    "claims.xlsx": (lambda: raw_xlsx(before='<dimension ref="A1:XFD1048576"/>'), OPENS),
    "formatted.xlsx": (formatted_to_the_end, OPENS),
    "merged.xlsx": (
        lambda: raw_xlsx(after='<mergeCells><mergeCell ref="A2:A1048576"/></mergeCells>'),
        OPENS,
    ),
    "unpacks.xlsx": (lambda: declaring(raw_xlsx(), SHEET, 4 * 10**9), "unpacks to more than"),
    "understates.xlsx": (lambda: declaring(raw_xlsx(" " * 10**7), SHEET, 500), "damaged"),
    "texts.xlsx": (lambda: raw_xlsx(count=4 * 10**9), "too large"),
    "copies.xlsx": (
        lambda: raw_xlsx(
            "".join(f'<row><c r="A{n}" t="s"><v>0</v></c></row>' for n in range(1, 5000)),
            text="x" * 10**6,
        ),
        "more than 500,000,000 characters",
    ),
    "sheets.xlsx": (lambda: raw_xlsx(sheets=5000), "more than 1,000 sheets"),
    "entities.xlsx": (lambda: raw_xlsx(prolog=LAUGHS, text="&e10;"), "damaged"),
    "plain.xlsb": (lambda: raw_xlsb(CELLS), OPENS),
    "far.xlsb": (lambda: raw_xlsb({**CELLS, (1_048_575, 16_383): 1.0}), FAR),
    "far.xls": (lambda: xls({**CELLS, (65_535, 255): 1}, 20), "row 65,536 and column IV"),
    "claims.xls": (xls_claiming, OPENS),
    "far.ods": (
        lambda: raw_ods(
            ODS_TABLE
            + ods_row(ods_cell(), times=1_048_573)
            + ods_row(ods_cell(times=16_383), ods_cell("x"))
        ),
        FAR,
    ),
    "rows.ods": (lambda: raw_ods(ods_row(ods_cell("x"), times=10**9)), "1,048,576 rows"),
    "columns.ods": (lambda: raw_ods(ods_row(ods_cell("x", 10**9))), "16,384 columns"),
    "both.ods": (lambda: raw_ods(ods_row(ods_cell("x", 10**4), times=10**6)), "20,000,000 cells"),
    "spaces.ods": (
        lambda: raw_ods(ods_row(ods_cell('a<text:s text:c="2000000000"/>'))),
        "characters",
    ),
    "errors.ods": (
        lambda: raw_ods(ods_row(ods_cell("#N/A", 19, 'c:value-type="error"'), times=10**6)),
        "1,048,576 errors",
    ),
    "formatted.ods": (
        lambda: raw_ods(ODS_TABLE + ods_row(ods_cell(times=16_384), times=1_048_574)),
        OPENS,
    ),
    "entities.ods": (lambda: raw_ods(ods_row(ods_cell("&e10;")), LAUGHS), "damaged"),
    "rows.csv": (lambda: CSV + "a\n" * 1_048_576, "more than 1,048,576 rows"),
    "columns.csv": (lambda: CSV + "a," * 2_000_000, "row 3 has more than 16,384 columns"),
    "ragged.csv": (lambda: CSV + "a," * 16_000 + "\na,b" * 100_000, "20,000,000 cells"),
    "cell.csv": (lambda: CSV + "a" * 200_000, "row 3: a cell has more than 131,072 characters"),
    "formatted down.csv": (lambda: CSV + ",,\n" * 1_048_574, OPENS),
    "formatted across.csv": (lambda: CSV.replace("\n", "," * 16_381 + "\n"), OPENS),
}
OPEN_EACH = """
from datetime import date
from pathlib import Path
from propdesk.importing.records.importer import RENT_ROLL, Options, plan_import
from propdesk.importing.files.sources import open_file
from propdesk.portfolio import InputError, Portfolio
for path in map(Path, sys.argv[1:]):
    before = peak_mb()
    try:
        empty = Portfolio(valuation_date=date(2026, 12, 31))
        [one] = plan_import(open_file(path), RENT_ROLL, Options(), empty).portfolio.properties
        said = f"{one.name} {one.leases[0].rent} {one.yield_}"
    except InputError as refusal:
        said = str(refusal)
    print(json.dumps([path.name, [said, peak_mb() - before]]), flush=True)
"""


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("large")
    for name, (make, _) in FILES.items():
        data = make()
        (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
    with (folder / "long.csv").open("wb") as file:
        file.truncate(501 * 2**20)
    return dict(confined(OPEN_EACH, *folder.iterdir()))


@pytest.mark.parametrize("name", [*FILES, "long.csv"])
def test_a_file_opens_or_is_refused_before_memory_is_taken(name, outcomes):
    said, megabytes = outcomes[name]
    assert re.search(FILES[name][1] if name in FILES else "limit of 500 MB", said)
    assert said == OPENS or said.startswith(name)
    assert megabytes < 60


@pytest.mark.parametrize(
    "data",
    [
        raw_xlsb({**CELLS, (1, 1): b"\x07"}),
        raw_xlsx(XLSX_TABLE.replace('<c r="B2"><v>100', '<c t="e" r="B2"><v>#DIV/0!')),
        raw_xlsx(XLSX_TABLE.replace('<c r="B2"><v>100', '<c t="e"><f>1/0</f><v>#DIV/0!')),
    ],
    ids=["xlsb", "attributes in another order", "no address"],
)
def test_an_error_cell_is_seen_however_it_is_written(data):
    [(row, column, cause)] = problems(plan(data))
    assert (row, column) == (2, "Rent")
    assert "#DIV/0!" in cause


def test_a_merge_in_an_xls_holds_for_each_row():
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("T")
    for (row, column), value in {**CELLS, (0, 3): "Tenant", (2, 1): 50}.items():
        sheet.write(row, column, value)
    sheet.write_merge(1, 2, 3, 3, "Beta")
    book.save(content)
    [subject] = imported(content.getvalue()).properties
    assert [(each.tenant, each.rent) for each in subject.leases] == [("Beta", 100), ("Beta", 50)]


def test_an_accent_far_down_still_decides_the_code_page():
    text = CSV + "Alpha,100,5%\n" * 20_000 + "Łódź Śródmieście,1,5%"
    assert open_bytes(text.encode("cp1250"), "t").sheets[0].rows[-1][0] == "Łódź Śródmieście"


@pytest.mark.parametrize("days", [("1825-01", "2025-02"), ("1825-01-02", "2025-01-03")])
def test_a_series_with_dates_centuries_apart_is_refused(days):
    text = "Date,Price\n{},100\n{},101\n".format(*days)
    [refusal] = read_series(open_bytes(text.encode(), "t"), SeriesOptions()).errors
    assert re.search('"Price" has nothing between 1825.* and 2025.* 100 years', refusal.text)
