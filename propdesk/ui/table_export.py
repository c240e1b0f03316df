"""Saving any table in the window as a workbook or a CSV file, in the order on screen."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QAbstractItemModel, Qt
from PySide6.QtWidgets import QTableView, QWidget

from propdesk.importing.writing import TABLE_KINDS
from propdesk.model.document import Document
from propdesk.model.record_table import RecordTableModel
from propdesk.model.result_table import COPY_ROLE, ResultTableModel
from propdesk.model.runner import Checkpoint
from propdesk.portfolio import Series, SeriesKind
from propdesk.portfolio.fields import Kind
from propdesk.portfolio.formats import from_percent
from propdesk.report.excel.worksheets import write_table
from propdesk.report.record_tables import cell_of, column_of, property_names
from propdesk.studies.results import Column, Table
from propdesk.studies.study import MADE_UP
from propdesk.ui import dialogs
from propdesk.ui.jobs import Job, JobBar

_SOME_SIMULATED = "Some of the portfolio's series are simulated, and so is what rests on them."


def _snapshot(model: QAbstractItemModel) -> Callable[[], Table]:
    """It is quick to take, and a worker can make the table from it."""
    if isinstance(model, RecordTableModel):
        return _of_records(model)
    if isinstance(model, ResultTableModel):
        table = model.as_table()
    elif isinstance(series := getattr(model, "series", None), Series):
        table = _of_series(series)
    else:
        table = _of_texts(model)
    return lambda: table


def _of_records(model: RecordTableModel) -> Callable[[], Table]:
    records = model.records()
    fields, owned, formats = list(model.fields), model.owner_columns, model.document.formats
    names = property_names(model.document.portfolio)

    def table() -> Table:
        rows = [
            [
                cell_of(getattr(owner if at < owned else record, spec.name), spec, names, formats)
                for at, spec in enumerate(fields)
            ]
            for record, owner in records
        ]
        return Table("", "", [column_of(spec) for spec in fields], rows)

    return table


def _of_series(series: Series) -> Table:
    is_rate = series.kind is not SeriesKind.PRICE
    heads = Column("", "Period"), Column("", series.name, Kind.PERCENT if is_rate else Kind.NUMBER)
    rows = [
        (period, from_percent(value) if is_rate and series.in_percent else value)
        for period, value in reversed(series.observations.items())
    ]
    return Table("", series.name, heads, rows)


def _of_texts(model: QAbstractItemModel) -> Table:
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
    assert jobs is not None
    assert document is not None
    make, name, portfolio = _snapshot(view.model()), view.accessibleName(), document.portfolio
    path = dialogs.choose_to_save(view, "Save the table", name, {suffix: TABLE_KINDS[suffix]})
    if path is None:
        return
    simulated, decimal = any(each.simulated for each in portfolio.series), document.formats.decimal
    label = MADE_UP if portfolio.made_up else _SOME_SIMULATED * simulated

    def write(checkpoint: Checkpoint) -> None:
        table = make()
        write_table(replace(table, title=table.title or name), path, decimal, label, checkpoint)

    said = f"Saved the table as {path.name}."
    jobs.add(Job("Saving the table…", "The table was not saved", write, lambda _: jobs.say(said)))
