import io
import re
import struct
from datetime import date

import pytest
import xlsxwriter
import xlwt

from propdesk.importing.files.workbooks.survey import UNCALCULATED
from propdesk.portfolio import InputError
from tests.importing import books
from tests.importing.books import ods_cell, ods_row, parts_of, raw_ods, record, wide, zipped
from tests.importing.files.sheets import percents, sample_sheet, sheet, sheets

SHEET = "xl/worksheets/sheet1.xml"
FORMATS = {
    "0%": True,
    "0.00%": True,
    "0.000%;[Red]\\-0.000%": True,
    '0.0" p.a. "%': True,
    '0.0"%"': False,
    "0.0\\%": False,
    "0.0_%": False,
    "#,##0.00": False,
}
PERCENTS = {(0, at): 0.25 for at, is_percent in enumerate(FORMATS.values()) if is_percent}


def xlsx(fill, **options):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, options) as book:
        fill(book, book.add_worksheet())
    return content.getvalue()


def xls(fill, from_1904=False):
    book, content = xlwt.Workbook(), io.BytesIO()
    book.dates_1904 = from_1904
    fill(book.add_sheet("S"))
    book.save(content)
    return content.getvalue()


def changed(data, part, old, new):
    parts = parts_of(data)
    assert old in parts[part]
    return zipped(parts | {part: parts[part].replace(old, new)})


@pytest.fixture(params=["as Excel writes it", "with other quotation marks"])
def written(request):
    """The second needs the parser, where patterns read the first."""
    if request.param == "as Excel writes it":
        return xlsx
    return lambda *given, **options: changed(xlsx(*given, **options), SHEET, b'"', b"'")


@pytest.mark.parametrize(
    "name", ["workbook_at_root.xlsx", "zip_times_differ.xlsx", "html_as.xls", "xml2003_as.xls"]
)
def test_the_rents_of_an_unusual_file_are_read(name):
    headings, *leases = sample_sheet(name).rows
    assert sum(float(row[headings.index("Rent")]) for row in leases) == 246_500


@pytest.mark.parametrize(
    "renames",
    [
        {"xl/": "book/"},
        {"xl/": ""},
        {"sharedStrings.xml": "strings1.xml", "styles.xml": "styles2.xml"},
        {"workbook.xml": "book2.xml"},
    ],
    ids=str,
)
def test_parts_are_found_by_their_links(renames):
    def fill(book, page):
        page.write_row(0, 0, ["Alpha", 0.05], book.add_format({"num_format": "0%"}))
        page.write(0, 2, date(2031, 6, 30), book.add_format({"num_format": 14}))

    def renamed(text):
        for old, new in renames.items():
            text = text.replace(old, new)
        return text

    parts = {renamed(name): renamed(p.decode()) for name, p in parts_of(xlsx(fill)).items()}
    read = sheet(zipped(parts))
    assert (read.rows, percents(read)) == ([["Alpha", 0.05, date(2031, 6, 30)]], {(0, 1): 0.05})


@pytest.mark.parametrize(
    "data", [books.raw_xlsx(), books.raw_xlsb(books.CELLS), raw_ods(books.ODS_TABLE)], ids=len
)
def test_headers_that_differ_from_the_directory_do_no_harm(data):
    stamped = re.sub(rb"(?s)(PK\x03\x04.{6})....", b"\\1\x01\x00\x21\x00", data)
    assert stamped != data
    assert sheet(stamped) == sheet(data)


def test_a_workbook_out_of_place_is_measured_too():
    far = books.raw_xlsx('<row><c r="XFD1048576"><v>1</v></c></row>')
    parts = {n.replace("xl/", ""): p.replace(b"xl/", b"") for n, p in parts_of(far).items()}
    with pytest.raises(InputError, match="too large"):
        sheets(zipped(parts))


def test_the_samples_say_what_their_cells_do_not():
    assert [row[3] for row in sample_sheet("formula_never_calculated.xlsx").rows[1:]] == [
        101_234,
        UNCALCULATED,
        103_702,
    ]
    assert sample_sheet("hidden_row.xlsx").hidden_rows == {2}
    assert sample_sheet("hidden_column.xlsx").hidden_columns == {3}
    assert percents(sample_sheet("percent_format.xlsx"))[1, 6] == 0.2
    assert sample_sheet("serials_1904.xlsx").from_1904
    assert not sample_sheet("hidden_row.xlsx").from_1904


def formulas(*results):
    def fill(_, page):
        page.write(0, 0, 0)
        for at, result in enumerate(results, 1):
            page.write_formula(0, at, "=A1*12", None, result)

    return fill


def test_zeros_that_a_library_saved_for_every_formula_were_never_calculated(written):
    assert sheet(written(formulas(0, 0))).rows == [[0, UNCALCULATED, UNCALCULATED]]


def test_a_zero_among_other_results_was_calculated(written):
    assert sheet(written(formulas(0, 600))).rows == [[0, 0, 600]]


def test_a_zero_that_excel_saved_was_calculated(written):
    saved = changed(written(formulas(0)), "xl/workbook.xml", b' fullCalcOnLoad="1"', b"")
    assert sheet(saved).rows == [[0, 0]]


def test_a_formula_without_a_result_is_seen_in_ods():
    formula = '<table:table-cell table:formula="of:=A1"{}</table:table-cell>'.format
    cells = map(formula, (">", "><text:p/>", ' office:value-type="float" office:value="0">'))
    assert sheet(raw_ods(ods_row(*cells))).rows == [[UNCALCULATED, "", 0]]


def test_xlsx_hides_rows_and_columns_of_the_table_only(written):
    def fill(_, page):
        for row in range(5):
            page.write_row(row, 0, range(5))
        page.set_row(1, None, None, {"hidden": True})
        page.set_row(2, 0.75)
        page.set_row(9, None, None, {"hidden": True})
        page.set_column(1, 2, None, None, {"hidden": True})
        page.set_column(4, 16_383, 0)

    read = sheet(written(fill))
    assert (read.hidden_rows, read.hidden_columns) == ({1}, {1, 2, 4})


def test_a_row_of_no_height_is_hidden():
    rows = books.XLSX_TABLE.replace('<row r="2">', '<row r="2" ht="0" customHeight="1">')
    assert sheet(books.raw_xlsx(rows)).hidden_rows == {1}


def test_xlsx_percentages_are_those_that_excel_multiplies_by_100(written):
    def fill(book, page):
        for at, code in enumerate(FORMATS):
            page.write(0, at, 0.25, book.add_format({"num_format": code}))
        page.write(1, 0, "n/a", book.add_format({"num_format": "0%"}))

    assert percents(sheet(written(fill))) == PERCENTS


def test_xls_has_percentages_hidden_lines_and_its_epoch():
    def fill(page):
        for at, code in enumerate(FORMATS):
            page.write(0, at, 0.25, xlwt.easyxf(num_format_str=code))
        page.write(1, 2, 1 / 3, xlwt.easyxf(num_format_str="0%"))
        page.row(1).hidden = page.col(2).hidden = True

    read = sheet(xls(fill, from_1904=True))
    assert percents(read) == PERCENTS | {(1, 2): 1 / 3}
    assert (read.hidden_rows, read.hidden_columns, read.from_1904) == ({1}, {2}, True)


def test_ods_has_percentages_hidden_lines_and_its_epoch():
    percent = ods_cell(times=2, more='office:value-type="percentage" office:value="0.2"')
    columns = '<table:table-column table:number-columns-repeated="2"/>'
    columns += '<table:table-column table:visibility="collapse"/>'
    filtered = ods_row(ods_cell("B"), percent).replace("row ", 'row table:visibility="filter" ')
    data = raw_ods(columns + ods_row(ods_cell("A"), times=2) + filtered)
    epoch = b'<table:null-date table:date-value="1904-01-01"/><table:table '
    read = sheet(changed(data, "content.xml", b"<table:table ", epoch))
    assert percents(read) == {(2, 1): 0.2, (2, 2): 0.2}
    assert (read.hidden_rows, read.hidden_columns, read.from_1904) == ({2}, {2}, True)


def test_xlsb_has_percentages_hidden_lines_and_its_epoch():
    def style(number_format):
        return record(47, struct.pack("<HH12x", 0, number_format))

    def number(column, style):
        return record(5, struct.pack("<IId", column, style, 0.2))

    parts = parts_of(books.raw_xlsb(books.CELLS))
    parts["xl/styles.bin"] = b"".join(
        [
            *(record(615, struct.pack("<I", 1)), record(44, b"\xa4\0" + wide("0.0%")), record(616)),
            *(record(626, struct.pack("<I", 1)), style(9), record(627)),
            *(record(617, struct.pack("<I", 3)), style(0), style(10), style(164), record(618)),
        ]
    )
    parts["xl/workbook.bin"] = parts["xl/workbook.bin"].replace(
        record(143), record(153, struct.pack("<I8x", 1)) + record(143)
    )
    parts["xl/worksheets/sheet1.bin"] = b"".join(
        [
            *(record(148, bytes(16)), record(60, struct.pack("<4IH", 1, 2, 2048, 0, 1))),
            *(record(145), record(0, bytes(17)), number(0, 0), number(1, 1)),
            *(record(0, struct.pack("<I7xB5x", 1, 0x10)), number(2, 2), record(146)),
        ]
    )
    read = sheet(zipped(parts))
    assert percents(read) == {(0, 1): 0.2, (1, 2): 0.2}
    assert (read.hidden_rows, read.hidden_columns, read.from_1904) == ({1}, {1, 2}, True)
