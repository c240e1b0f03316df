"""The ways in which people and spreadsheets save one table."""

import io
import re
import unicodedata
from datetime import date

import xlsxwriter
import xlwt
from odf import opendocument, table, text

from tests.importing.helpers import as_text

DATE, NUMBER = re.compile(r"\d{4}-\d\d-\d\d"), re.compile(r"-?[\d.]+")


def rewritten(rows, pattern, change):
    return [[change(cell) if re.fullmatch(pattern, cell) else cell for cell in row] for row in rows]


def german(cell):
    return cell.translate(str.maketrans(".,", ",."))


def dated(spelling):
    return lambda rows: as_text(rewritten(rows, DATE, lambda c: spelling(date.fromisoformat(c))))


def amounts(spelling, delimiter=","):
    def write(rows):
        rows = rewritten(
            rows, r"\d{5,}(\.\d+)?|\d{4}\.\d+", lambda cell: spelling(f"{float(cell):,.2f}")
        )
        return as_text(rows, delimiter)

    return write


def typed(cell):
    if DATE.fullmatch(cell):
        return date.fromisoformat(cell)
    if cell.endswith("%"):
        return float(cell[:-1] + "e-2")
    return float(cell) if NUMBER.fullmatch(cell) else cell


def xlsx(rows, finish=None, typed=typed, **options):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yyyy", **options}) as book:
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


def each_cell(change, delimiter=","):
    return lambda rows: as_text([list(map(change, row)) for row in rows], delimiter)


def figures(change, delimiter=","):
    return lambda rows: as_text(rewritten(rows, r"-?[\d.]+%?", change), delimiter)


def digits(zero, point="."):
    script = str.maketrans("0123456789.", "".join(chr(ord(zero) + n) for n in range(10)) + point)

    def write(rows):
        typed = rewritten(rows, r"[-\d.]+%?", lambda cell: cell.translate(script))
        # A unit's name is text, which stays as it was written.
        named = [at for at, heading in enumerate(rows[0]) if heading == "Unit"]
        for new, old, at in ((*pair, at) for pair in zip(typed, rows, strict=True) for at in named):
            new[at] = old[at]
        return as_text(typed)

    return write


def named(pattern, months):
    return dated(lambda day: pattern.format(day.day, months.split()[day.month - 1], day.year))


def lakhs(cell):
    return re.sub(r"(\d)(?=(\d\d)*\d{3}\.)", r"\1,", cell.replace(",", ""))


def quoted(rows, between=","):
    return "\n".join(between.join(f'"{cell}"' for cell in row) for row in rows)


ENCODINGS = ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman")
WAYS = {
    **{name: lambda rows, name=name: as_text(rows).encode(name) for name in ENCODINGS},
    "tabs and CRLF": lambda rows: as_text(rows, "\t", "\r\n"),
    "CR": lambda rows: as_text(rows, ",", "\r"),
    "bars": lambda rows: as_text(rows, "|"),
    "sep line": lambda rows: "sep=;\n" + as_text(rows, ";"),
    "decimal commas": lambda rows: as_text(rewritten(rows, r"-?[\d.]+%?", german), ";"),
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
    "German months": named(
        "{}. {} {}", "Jan. Feb. März Apr. Mai Juni Juli Aug. Sept. Okt. Nov. Dez."
    ),
    "French months": named(
        "{} {} {}", "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc."
    ),
    "Dutch months": named("{}-{}-{}", "jan feb mrt apr mei jun jul aug sep okt nov dec"),
    "Spanish months": named(
        "{} de {} de {}",
        "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    ),
    "capital months": dated(lambda day: f"{day:%d%b%Y}".upper()),
    "year first": dated(lambda day: f"{day.year}/{day.month}/{day.day}"),
    "Hungarian": dated(lambda day: f"{day:%Y. %m. %d.}"),
    "Czech": dated(lambda day: f"{day.day}. {day.month}. {day.year}"),
    "Korean": dated(lambda day: f"{day.year}년 {day.month}월 {day.day}일"),
    "with a clock": dated(lambda day: f"{day.month}/{day.day}/{day.year} 12:00:00 AM"),
    "with a zone": dated(lambda day: f"{day} 00:00:00.000+01:00"),
    "typeset hyphens": dated(lambda day: str(day).replace("-", "\u2011")),
    "full-width digits": digits("\uff10", "\uff0e"),
    "Arabic digits": digits("\u0660", "\u066b"),
    "Devanagari digits": digits("\u0966"),
    "lakhs": amounts(lakhs),
    "minus signs": figures(lambda cell: cell.replace("-", "\u2212")),
    "brackets": figures(lambda cell: f"({cell[1:]})" if "-" in cell else cell),
    "trailing minus": figures(lambda cell: f"{cell[1:]}-" if "-" in cell else cell),
    "plus signs": figures(lambda cell: f"+{cell}" if "." in cell and "-" not in cell else cell),
    "no leading zero": figures(lambda cell: re.sub(r"\b0\.", ".", cell)),
    "spaced percent": figures(lambda cell: german(cell).replace("%", "\u00a0%"), ";"),
    "quoted decimal commas": figures(german),
    "scientific": lambda rows: as_text(rewritten(rows, r"-?\d+\.\d+", lambda c: f"{float(c):.9E}")),
    "all quoted": quoted,
    "spaces after commas": lambda rows: quoted(rows, ", "),
    "spaces round commas": lambda rows: quoted(rows, " , "),
    "kept as text": each_cell(lambda cell: f'="{cell}"'),
    "decomposed accents": each_cell(lambda cell: unicodedata.normalize("NFD", cell)),
    "direction marks": each_cell(lambda cell: f"\u202a{cell}\u202c\u200f"),
    "margins": lambda rows: as_text([["", "", *row, ""] for row in rows]),
    "columns reversed": lambda rows: as_text([row[::-1] for row in rows]),
    "doubled CR": lambda rows: as_text(rows, ",", "\r\r\n"),
    "mixed line ends": lambda rows: as_text(rows[:2], ",", "\r\n") + as_text(rows[2:]).strip(),
    "end-of-file mark": lambda rows: as_text(rows) + "\x1a",
    "two byte-order marks": lambda rows: ("\ufeff" + as_text(rows)).encode("utf-8-sig"),
    "comment lines": lambda rows: "# Exported, 2026; draft\n#\n" + as_text(rows),
    "title in another script": lambda rows: as_text([["Отчёт 東京 تقرير"], [], *rows]),
    "xlsx of texts": lambda rows: xlsx(rows, typed=str),
    "xlsx from 1904": lambda rows: xlsx(rows, date_1904=True),
    "xlsx of inline texts": lambda rows: xlsx(rows, constant_memory=True),
    "xlsx": xlsx,
    "xls": xls,
    "ods": ods,
}


def saved(way, rows):
    data = WAYS[way](rows)
    return data.encode() if isinstance(data, str) else data
