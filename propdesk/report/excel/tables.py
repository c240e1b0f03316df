"""One table as a workbook or a CSV file."""

from pathlib import Path

from propdesk.importing.writing import workbook, write_csv
from propdesk.portfolio.storage import replacing
from propdesk.report.excel.sheets import Book, defined
from propdesk.studies.reporting.progress import carry_on
from propdesk.studies.results import Table
from propdesk.studies.study import Checkpoint


def write_table(
    table: Table,
    path: Path,
    decimal: str = ".",
    label: str = "",
    checkpoint: Checkpoint = carry_on,
) -> None:
    """The headings are in the first row. `label`, under the table, says if it is made up."""
    with replacing(path) as draft:
        if path.suffix.lower() == ".csv":
            rows = [
                [defined(value, each.kind) for value, each in zip(row, table.columns, strict=True)]
                for row in (*table.rows, *([table.total] if table.total else []))
            ]
            heads = [each.title for each in table.columns]
            write_csv(draft, [heads, *rows, *([[], [f"Note: {label}"]] if label else [])], decimal)
            checkpoint()
            return
        with workbook(draft) as raw:
            sheet = Book(raw, checkpoint).add(table.title)
            sheet.table(table)
            sheet.raw.freeze_panes(1, 1)
            sheet.raw.repeat_rows(0)
            sheet.raw.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
            sheet.row += 1
            sheet.say(label and f"Note: {label}", "alert")
