import quopri
import time
from datetime import date

import pytest

from propdesk.importing.files.sources import open_bytes
from propdesk.portfolio import InputError
from tests.importing.files.sheets import percents, sheet, sheets


def table(*rows):
    return "<table>{}</table>".format(
        "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows)
    )


ROWS = [["Unit", "Rent"], ["1", "900"], ["2", "950"]]


@pytest.mark.parametrize(
    "page",
    [
        table(*ROWS),
        f"\r\n\r\n<!DOCTYPE html><html><head><title>Report</title></head><body>{table(*ROWS)}",
        f'<?xml version="1.0"?><html>{table(*ROWS)}</html>',
        f"<style>td {{ color: red }}</style><div>{table(*ROWS)}</div>",
        f"<script>document.write('<table><tr><td>x')</script><!-- <td>x -->{table(*ROWS)}",
        "<TABLE BORDER=1><TR><TH>Unit<TH>Rent<TR><TD>1<TD>900<TR><TD>2<TD>950</TABLE>",
        "<table><td>Unit<td>Rent</tr><td><font>1<td><b>9</b>00<sup>1</sup><tr><td>2<td>950</table>",
        "<table><thead><tr><th>Unit<th>Rent<tfoot><tr><td>2<td>950<tbody><tr><td>1<td>900</table>",
        table(["", table([table(*ROWS)])]),
        table([table(ROWS[0])], [table(*ROWS[1:])]),
        table(ROWS[0], ["1", table(["900"])], [table(["2"]), table(["", "950"])]),
        table(ROWS[0]) + table(*ROWS[1:]),
    ],
)
def test_a_table_is_read_however_it_is_wrapped(page):
    assert sheet(page).rows == ROWS


def test_titles_and_tables_follow_one_another():
    page = f"Rent roll<h2>Alder Court</h2>{table(*ROWS)}<p>Mill <b>Yard</b></p>"
    page += table(*ROWS).replace("<tr>", "<caption>At 31 December</caption><tr>", 1)
    titles = [["Mill Yard"], ["At 31 December"]]
    assert sheet(page).rows == [["Rent roll"], ["Alder Court"], *ROWS, *titles, *ROWS]


def test_a_table_in_a_row_of_data_follows_that_row():
    page = table(["Alder Court", table(*ROWS)], ["Total", table(["$", "1,850"])])
    assert sheet(page).rows == [["Alder Court"], *ROWS, ["Total", "$ 1,850"]]


def test_text_is_as_a_browser_shows_it():
    cells = ["Smith &amp; Co", "Caf&eacute;&#160;&#x20AC;", "Market<br>rent", "&nbsp;", "A & B"]
    assert sheet(table([*cells, "m<sup>2</sup>", "<p>a</p>\n<p>b</p>"])).rows == [
        ["Smith & Co", "Café €", "Market rent", "", "A & B", "m2", "a b"]
    ]


def test_spans_keep_cells_in_their_columns():
    read = sheet(
        '<table><tr><th rowspan="2">Unit<th colspan=2>Rent<th rowspan=2>End'
        "<tr><th>Passing<th>Market<tr><td rowspan=0>1<td>9<td>10<td>2030<tr><td>5<td>6</table>"
    )
    assert read.rows == [
        ["Unit", "Rent", "", "End"],
        ["", "Passing", "Market"],
        ["1", "9", "10", "2030"],
        ["", "5", "6"],
    ]
    assert read.merged == [((0, 0), (1, 0)), ((0, 1), (0, 2)), ((0, 3), (1, 3)), ((2, 0), (3, 0))]


def test_hidden_rows_and_columns_are_marked():
    read = sheet(
        "<style><!-- .off, td.gone {display: none} @media print { .on {display:none} } --></style>"
        '<table><col span=2><col style="display:none"><tr><td colspan=3>Title'
        '<tr class=on><td>Unit<td class="a gone">Id<td>Old<td>Rent'
        "<tr class=off><td>1<td hidden>7<td>800<td>900</table>"
    )
    assert (read.hidden_rows, read.hidden_columns) == ({2}, {1, 2})


def test_the_numbers_that_a_spreadsheet_saved_are_taken_whole():
    read = sheet(
        '<html><style>.xl1 {mso-number-format:"dd\\/mm\\/yyyy";}\n'
        ".xl2 {mso-number-format:Percent;}</style><table><tr>"
        '<td x:num="1234.567">1.235 €<td class=xl1 x:num="47910">03/03/2031'
        '<td class=xl2 x:num="5.2549E-2">5.25%<td x:num="47910">3-Mar-31<td x:num>12'
        '<td sdval="0.07" sdnum="1031;0;0,0%">7,0%<td x:num="900.4">EUR 900</table>'
    )
    assert read.rows == [[1234.567, date(2031, 3, 3), 0.052549, "3-Mar-31", "12", 0.07, 900.4]]
    assert percents(read).keys() == {(0, 2), (0, 5)}


@pytest.mark.parametrize(
    ("declared", "actual", "name"),
    [
        ("windows-1250", "cp1250", "Łódź"),
        ("koi8-r", "koi8-r", "Москва"),
        ("iso-8859-1", "cp1252", "Café €"),
        ("iso-8859-1", "utf-8", "Café €"),
        ("utf-8", "cp1252", "Café"),
        ("unicode", "utf-16", "北京"),
        ("utf-16", "cp1252", "Cafés"),
        ("utf-16", "utf-16-le", "Łódź"),
    ],
)
def test_the_declared_charset_is_used_where_it_is_true(declared, actual, name):
    head = f'<html><meta http-equiv=Content-Type content="text/html; charset={declared}">'
    assert sheet((head + table([name])).encode(actual)).rows == [[name]]


def test_a_single_file_web_page_has_a_sheet_for_each_page():
    def part(place, text):
        body = quopri.encodestring(text.encode("cp1250")).decode()
        return (
            f"--next\r\nContent-Location: file:///C:/A1/{place}\r\n"
            "Content-Transfer-Encoding: quoted-printable\r\n"
            f'Content-Type: text/html; charset="windows-1250"\r\n\r\n{body}\r\n'
        )

    named = '<x:Name>{}</x:Name>\n<x:WorksheetSource HRef="Book_files/sheet00{}.htm"/>'.format
    archive = (
        'MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary="next"\r\n\r\n'
        + part("Book.htm", f"<html><xml>{named('Leases', 1)}{named('Loans', 2)}</xml></html>")
        + part("Book_files/sheet001.htm", table(*ROWS))
        + part("Book_files/sheet002.htm", table(["Łódź", "5"]))
        + part("Book_files/tabstrip.htm", table(["Leases", "Loans"]))
        + "--next--\r\n"
    )
    read = [(each.name, each.rows) for each in sheets(archive)]
    assert read == [("Leases", ROWS), ("Loans", [["Łódź", "5"]])]


def test_a_page_that_breaks_off_is_read_with_a_note():
    source = open_bytes(table(*ROWS)[:-19].encode(), "t.xls")
    assert "cut short" in source.findings[0].text
    assert not open_bytes(table(*ROWS).encode(), "t.xls").findings


def test_tags_in_the_cells_of_a_csv_file_are_text():
    assert sheet("<b>Name</b>,Rent\nA,1").rows == [["<b>Name</b>", "Rent"], ["A", "1"]]
    assert sheet("Name,Note\nA,<table>").rows[1] == ["A", "<table>"]


@pytest.mark.parametrize(
    ("page", "words"),
    [
        ("<html><body>Please sign in</body></html>", "web page with no table"),
        ("<table><tr><td> </table>", "is empty"),
        ("<table><tr><td>" * 100, "line 1: its tables are nested"),
        ("<table><tr><td colspan=20000>a<td>b</table>", "16,384 columns"),
        ("<table><tr><td colspan=16000>a<td>b" + "<tr><td>c" * 2000, "20,000,000 cells"),
    ],
    ids=range(5),
)
def test_a_page_without_a_readable_table_is_refused(page, words):
    with pytest.raises(InputError, match=words):
        sheets(page)


def test_tags_without_end_take_no_time():
    started = time.process_time()
    assert sheet(table(*ROWS) + "<a " * 50_000).rows == ROWS
    assert time.process_time() - started < 2
