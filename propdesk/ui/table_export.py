"""Saving any table in the window as a workbook or a CSV file."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QAbstractItemModel, Qt
from PySide6.QtWidgets import QTableView, QWidget

from propdesk.importing.writing import TABLE_KINDS
from propdesk.model.document import Document
from propdesk.model.result_table import COPY_ROLE
from propdesk.report.excel.tables import write_table
from propdesk.studies.results import Column, Table
from propdesk.studies.study import MADE_UP
from propdesk.ui import dialogs
from propdesk.ui.jobs import Job, JobBar

_SOME_SIMULATED = "Some of the portfolio's series are simulated, and so is what rests on them."


def table_of(model: QAbstractItemModel) -> Table:
    """In the order on screen. A model with numbers gives them through `as_table`."""
    if own := getattr(model, "as_table", None):
        table: Table = own()
        return table
    across = range(model.columnCount())
    titles = (model.headerData(at, Qt.Orientation.Horizontal, COPY_ROLE) for at in across)
    rows = [
        [str(model.index(row, at).data(COPY_ROLE) or "") for at in across]
        for row in range(model.rowCount())
    ]
    return Table("", "", [Column("", str(title or "")) for title in titles], rows)


def save_table(view: QTableView, suffix: str) -> None:
    top: QWidget = view
    while parent := top.parentWidget():
        top = parent
    jobs, document = top.findChild(JobBar), top.findChild(Document)
    table = table_of(view.model())
    table = replace(table, title=table.title or view.accessibleName())
    path = dialogs.choose_to_save(
        view, "Save the table", table.title, {suffix: TABLE_KINDS[suffix]}
    )
    if not (path and jobs and document):
        return
    portfolio = document.portfolio
    simulated = any(each.simulated for each in portfolio.series)
    label = MADE_UP if portfolio.made_up else _SOME_SIMULATED * simulated
    write = partial(write_table, table, path, document.formats.decimal, label)
    said = f"Saved the table as {path.name}."
    jobs.add(Job("Saving the table…", "The table was not saved", write, lambda _: jobs.say(said)))
