"""The one way to write CSV files and cells: every digit is kept, and text stays text."""

import csv
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

from propdesk.portfolio import InputError
from propdesk.text.formulas import guarded
from propdesk.text.kinds import Kind

TABLE_KINDS = {".xlsx": "Excel workbook", ".csv": "CSV table"}
NUMBER_FORMATS = {
    Kind.MONEY: "#,##0",
    Kind.CENTS: "#,##0.00",
    Kind.FIGURE: "#,##0.00",
    Kind.FINE: "0.0000####",
    Kind.INTEGER: "#,##0",
    Kind.YEAR: "0",
    Kind.PERCENT: "0.00%",
    Kind.INDEXATION: "0.00%",
    Kind.CHANCE: "0.00###%",
    Kind.BASIS_POINTS: "+#,##0;-#,##0;0",
    Kind.DATE: "yyyy-mm-dd",
    Kind.TEXT: "@",
    Kind.PROPERTIES: "@",
    Kind.PERCENTS: "@",
}
# What the user entered is shown to the cent, and a rate of 4.125% as that.
INPUT_FORMATS = {**NUMBER_FORMATS, Kind.MONEY: "#,##0.00", Kind.PERCENT: "0.00##%"}
# Excel has no dates before 1900, and takes that year for a leap year.
_FIRST_DAY = date(1900, 3, 1)
_LONGEST_TEXT = 32_767


def exact_text(number: float, decimal: str = ".") -> str:
    """Every digit, and never just three decimals, which a reader could take for thousands."""
    text = repr(float(number))
    whole, _, decimals = (f"{Decimal(text):f}" if "e" in text else text).partition(".")
    decimals = decimals.rstrip("0")
    return whole + (decimal + decimals + "0" * (len(decimals) == 3) if decimals else "")


def write_csv(
    path: Path, rows: Iterable[Sequence[object]], decimal: str = ".", *, mark: bool = True
) -> None:
    """With a decimal comma the cells are parted by semicolons, as Excel then expects.

    Excel needs the byte-order `mark` to show accents; scripts are better off without it.
    """

    def text(cell: object) -> object:
        if isinstance(cell, str):
            return guarded(cell)
        return exact_text(cell, decimal) if isinstance(cell, float) else cell

    with path.open("w", encoding="utf-8-sig" if mark else "utf-8", newline="") as file:
        writer = csv.writer(file, delimiter=";" if decimal == "," else ",", lineterminator="\n")
        writer.writerows(map(text, row) for row in rows)


@contextmanager
def workbook(path: Path, *, streaming: bool = False) -> Iterator[Any]:
    """An XlsxWriter workbook. With `streaming`, rows must be written in order."""
    import xlsxwriter

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, path.open("wb") as file:
        book = xlsxwriter.Workbook(file, {"constant_memory": streaming, "tmpdir": folder})
        try:
            yield book
        finally:
            try:
                book.close()
            except xlsxwriter.exceptions.FileCreateError as error:
                raise error.args[0] from None  # the OSError, which `replacing` explains


class _Exact(float):
    """XlsxWriter formats numbers to 16 digits, and some need 17."""

    def __format__(self, _: str) -> str:
        return repr(self).upper()


def write_cell(
    sheet: Any, row: int, column: int, value: str | float | date, style: Any = None
) -> None:
    """XlsxWriter's own `write` would turn some text into formulas and links."""
    if isinstance(value, date) and value >= _FIRST_DAY:
        sheet.write_datetime(row, column, value, style)
    elif isinstance(value, date):
        sheet.write_string(row, column, value.isoformat(), style)
    elif not isinstance(value, str):
        sheet.write_number(row, column, _Exact(value), style)
    elif not value:
        sheet.write_blank(row, column, None, style)
    elif len(value) > _LONGEST_TEXT:
        raise InputError(
            f'Sheet "{sheet.name}", row {row + 1}: the text is longer than an Excel cell holds. '
            "Write a CSV file."
        )
    elif value.startswith("<r>") and value.endswith("</r>"):
        # In one piece, XlsxWriter would copy it into the file as markup.
        sheet.write_rich_string(row, column, "<", "r", value[2:], *([style] if style else []))
    else:
        sheet.write_string(row, column, value, style)
