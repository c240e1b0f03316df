from datetime import date

import pytest

from propdesk.importing.files.workbooks.survey import UNCALCULATED
from propdesk.portfolio import InputError
from tests.importing.files.sheets import percents, sheet, sheets

URN = "urn:schemas-microsoft-com:office:spreadsheet"


def book(*worksheets, before="", prolog='<?xml version="1.0"?>'):
    inner = before + "".join(worksheets)
    return f'{prolog}<Workbook xmlns="{URN}" xmlns:ss="{URN}">{inner}</Workbook>'


def worksheet(table, name="S", after=""):
    return f'<Worksheet ss:Name="{name}"><Table>{table}</Table>{after}</Worksheet>'


def row(*cells, more=""):
    return f"<Row {more}>{''.join(cells)}</Row>"


def cell(text, kind="String", more="", after=""):
    return f'<Cell {more}><Data ss:Type="{kind}">{text}</Data>{after}</Cell>'


def test_cells_have_their_types():
    cells = row(
        cell("007"),
        cell("1.5E3", "Number"),
        cell("2031-03-03T00:00:00.000", "DateTime"),
        cell("1", "Boolean"),
        cell("#DIV/0!", "Error"),
        cell("1,200", "Number"),
        cell("<B>A &amp;</B>&#10;B", after="<Comment><ss:Data>Ask Jo</ss:Data></Comment>"),
        cell("", "Number", 'ss:Formula="=1+1"'),
        '<Cell ss:Formula="=1+1"/>',
        cell("0", "Number", 'ss:Formula="=1-1"'),
    )
    [read] = sheet(book(worksheet(cells))).rows
    assert read[:7] == ["007", 1500, date(2031, 3, 3), True, "#DIV/0!", "1,200", "A & B"]
    assert read[7:] == [UNCALCULATED, UNCALCULATED, 0]


def test_indexes_and_merges_keep_cells_in_place():
    read = sheet(
        book(
            worksheet(
                row(
                    cell("a", more='ss:MergeDown="1"'),
                    cell("b", more='ss:MergeAcross="1"'),
                    cell("c"),
                )
                + row(cell("d", more='ss:Index="3"'), cell("e"))
                + row(more='ss:Span="1"')
                + row("<Cell/>", cell("f"))
                + row(cell("g"), more='ss:Index="7"')
            )
        )
    )
    assert read.rows == [["a", "b", "", "c"], ["", "", "d", "e"], [], [], ["", "f"], [], ["g"]]
    assert read.merged == [((0, 0), (1, 0)), ((0, 1), (0, 2))]


def test_styles_hidden_lines_and_the_epoch_are_read():
    before = (
        "<ExcelWorkbook><Date1904/></ExcelWorkbook><Styles>"
        '<Style ss:ID="p"><NumberFormat ss:Format="Percent"/></Style>'
        '<Style ss:ID="bold" ss:Parent="p"/>'
        '<Style ss:ID="d"><NumberFormat ss:Format="Short Date"/></Style></Styles>'
    )
    columns = '<Column ss:Index="2" ss:StyleID="p" ss:Hidden="1" ss:Span="1"/>'
    numbers = [cell("0.2", "Number", 'ss:StyleID="bold"'), cell("0.3", "Number")]
    numbers += [cell("46567", "Number", 'ss:StyleID="d"'), cell("0.4", "Number")]
    table = columns + row(cell("a")) + row(*numbers, more='ss:Hidden="1"')
    read = sheet(book(worksheet(table), before=before))
    assert read.rows[1] == [0.2, 0.3, date(2031, 6, 30), 0.4]
    assert percents(read).keys() == {(1, 0), (1, 1)}
    assert (read.hidden_rows, read.hidden_columns, read.from_1904) == ({1}, {1, 2}, True)


def test_each_worksheet_is_a_sheet():
    hiding = "<WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions>"
    text = book(worksheet(row(cell("a")), "Leases"), worksheet(row(cell("b")), "Old", hiding))
    assert [(each.name, each.hidden, each.rows) for each in sheets(text)] == [
        ("Leases", False, [["a"]]),
        ("Old", True, [["b"]]),
    ]


@pytest.mark.parametrize(
    ("declared", "actual"),
    [
        ("ISO-8859-2", "iso8859-2"),
        ("UTF-16", "utf-16"),
        ("UTF-16", "utf-8"),
        ("UTF-8", "utf-8-sig"),
    ],
)
def test_any_encoding_is_read(declared, actual):
    text = book(
        worksheet(row(cell("Śląsk"))), prolog=f'\n<?xml version="1.0" encoding="{declared}"?>'
    )
    assert sheet(text.encode(actual)).rows == [["Śląsk"]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            book(worksheet(row(cell("&e;"))), prolog='<!DOCTYPE a [<!ENTITY e "x">]>'),
            "document type",
        ),
        (book(worksheet("\n" + row(cell("a"))))[:-30], "line 2: its XML breaks off"),
        (book(worksheet(row(cell("a", more='ss:Index="B"')))), 'Index is "B"'),
        (book(worksheet(row(cell("a"), more='ss:Index="9999999"'))), "1,048,576 rows"),
        (book(worksheet(row(cell("a", more='ss:Index="99999"')))), "16,384 columns"),
        (book(*[worksheet("")] * 1001), "1,000 sheets"),
        ('<?xml version="1.0"?><invoice/>', "not a table"),
    ],
    ids=range(7),
)
def test_a_bad_file_is_refused_with_its_cause(text, words):
    with pytest.raises(InputError, match=words):
        sheets(text)
