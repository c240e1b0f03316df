"""A blank Excel workbook to fill in and import."""

from pathlib import Path
from typing import Any

from propdesk.exporting.cell_writer import INPUT_FORMATS, workbook
from propdesk.importing.records.schema import SCHEMAS, Schema
from propdesk.portfolio.storage import replacing
from propdesk.text.kinds import Kind

_REQUIRED = ("Rent", "Yield")


def write_template(path: Path) -> None:
    """One sheet for each kind of table, and one that explains the columns."""
    with replacing(path, backup=True) as draft, workbook(draft) as book:
        for schema in SCHEMAS:
            _table_sheet(book, schema)
        _guide_sheet(book)


def _table_sheet(book: Any, schema: Schema) -> None:
    sheet = book.add_worksheet(schema.title)
    usual = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EEF4"})
    needed = book.add_format({"bold": True, "bottom": 1, "bg_color": "#FFE9B3"})
    for at, (title, field) in enumerate(schema.fields.items()):
        spec = field.spec
        style = book.add_format({"num_format": INPUT_FORMATS.get(spec.kind, "General")})
        sheet.set_column(at, at, max(len(title) + 3, 22 if at == 0 or spec.choices else 13), style)
        sheet.write_string(0, at, title, needed if spec.required or title in _REQUIRED else usual)
        choices = ["yes", "no"] if spec.kind is Kind.FLAG else [each.value for each in spec.choices]
        if choices:
            sheet.data_validation(1, at, 50_000, at, {"validate": "list", "source": choices})
    sheet.freeze_panes(1, 1)


def _guide_sheet(book: Any) -> None:
    sheet = book.add_worksheet("Guide")
    bold, wrapped = book.add_format({"bold": True}), book.add_format({"text_wrap": True})
    sheet.set_column(0, 0, 26)
    sheet.set_column(1, 1, 110, wrapped)
    sheet.write_string(0, 0, "How to fill it in", bold)
    sheet.write_string(
        0,
        1,
        "One row for each lease or loan. Yellow columns are needed, though a Value can stand in "
        "for the Yield. Give a property's own figures on any one of its rows.",
    )
    row = 2
    for schema in SCHEMAS:
        sheet.write_string(row, 0, f"Sheet: {schema.title}", bold)
        for at, field in enumerate(schema.fields.values(), row + 1):
            sheet.write_row(at, 0, [field.title, field.spec.about])
        row += len(schema.fields) + 2
