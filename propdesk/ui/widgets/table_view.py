"""Tables that sort, copy to a spreadsheet and can be saved as one, in the order on screen."""

import csv
import io
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QAbstractItemModel, Qt
from PySide6.QtGui import QContextMenuEvent, QGuiApplication, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QMenu, QTableView, QWidget

from propdesk.exporting.cell_writer import TABLE_KINDS
from propdesk.model.document import Document
from propdesk.model.record_table import RecordTableModel
from propdesk.model.result_table import COPY_ROLE, ResultTableModel
from propdesk.model.runner import Checkpoint
from propdesk.portfolio import Series, SeriesKind
from propdesk.report.excel.worksheets import write_table
from propdesk.report.record_tables import cell_of, column_of, property_names
from propdesk.studies.results import Column, Table
from propdesk.studies.study import MADE_UP
from propdesk.text.formats import Formats
from propdesk.text.formulas import guarded, unguarded
from propdesk.text.kinds import Kind
from propdesk.text.numbers import as_fraction
from propdesk.ui.widgets import dialogs
from propdesk.ui.widgets.background_jobs import Job, JobBar

_SOME_SIMULATED = "Some of the portfolio's series are simulated, and so is what rests on them."

_ROWS_MEASURED = 60
_WIDEST, _NARROWEST_NAME = 260, 84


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
        (period, as_fraction(value) if is_rate and series.in_percent else value)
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


def to_clipboard(rows: list[list[str]]) -> None:
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(
        map(guarded, row) for row in rows
    )
    QGuiApplication.clipboard().setText(text.getvalue())


def from_clipboard() -> list[list[str]]:
    lines = io.StringIO(QGuiApplication.clipboard().text(), newline=None)
    return [list(map(unguarded, row or [""])) for row in csv.reader(lines, delimiter="\t")]


class TableView(QTableView):
    def __init__(self, model: QAbstractItemModel, name: str) -> None:
        super().__init__()
        self.setModel(model)
        self.setAccessibleName(name)
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.setSortingEnabled(True)

    def natural_widths(self) -> list[int]:
        model, metrics = self.model(), self.fontMetrics()
        widths, top = [], max(self.rowAt(0), 0)
        rows = range(top, min(top + _ROWS_MEASURED, model.rowCount()))
        for at in range(model.columnCount()):
            title = str(model.headerData(at, Qt.Orientation.Horizontal))
            heading = max(map(metrics.horizontalAdvance, title.split("\n"))) + 9
            # Asking the delegate for every row is many times slower than measuring the text.
            texts = (str(model.index(row, at).data() or "") for row in rows)
            sizes = [metrics.horizontalAdvance(text) for text in texts]
            ends = (rows[sizes.index(max(sizes))], model.rowCount() - 1) if sizes else ()
            hints = [self.sizeHintForIndex(model.index(row, at)).width() for row in ends]
            widths.append(min(max([*hints, heading]) + 3, _WIDEST))
        return widths

    def copy(self, whole: bool = False) -> None:
        model, chosen = self.model(), self.selectedIndexes()
        whole = whole or not chosen
        rows = range(model.rowCount()) if whole else sorted({each.row() for each in chosen})
        columns = (
            range(model.columnCount()) if whole else sorted({each.column() for each in chosen})
        )
        cells = [[str(model.index(row, at).data(COPY_ROLE)) for at in columns] for row in rows]
        if whole:
            titles = (model.headerData(at, Qt.Orientation.Horizontal, COPY_ROLE) for at in columns)
            cells.insert(0, list(map(str, titles)))
        to_clipboard(cells)

    def save(self, suffix: str) -> None:

        save_table(self, suffix)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def fill_menu(self, menu: QMenu) -> None:
        menu.addAction("&Copy", lambda: self.copy())
        menu.addAction("Copy whole &table with headings", lambda: self.copy(whole=True))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        self.fill_menu(menu)
        menu.addSeparator()
        for text, suffix in (("Save table as &Excel…", ".xlsx"), ("Save table as CS&V…", ".csv")):
            action = menu.addAction(text, partial(self.save, suffix))
            action.setEnabled(self.model().columnCount() > 0)
        menu.exec(event.globalPos())
        menu.deleteLater()


class ResultTableView(TableView):
    """With `most_rows` it is as tall as its rows, up to that many; else it fills its place."""

    def __init__(self, name: str = "", most_rows: int | None = None) -> None:
        self.source = ResultTableModel()
        super().__init__(self.source, name)
        self._most_rows = most_rows
        self._widths: list[int] = []

    def show_table(self, table: Table, formats: Formats) -> None:
        if table.key != self.source.table.key:
            self.sortByColumn(-1, Qt.SortOrder.AscendingOrder)
        self.source.show_table(table, formats)
        self.setAccessibleName(table.title or self.accessibleName())
        self._widths = self.natural_widths()
        self._fit()

    def _fit(self) -> None:
        header, rows = self.horizontalHeader(), self.source.rowCount()
        scrolls = self._most_rows is None or rows > self._most_rows
        bar = self.verticalScrollBar().sizeHint().width()
        numbers = (
            0 if self.verticalHeader().isHidden() else self.verticalHeader().sizeHint().width()
        )
        spare = self.width() - 2 * self.frameWidth() - bar * scrolls - numbers - sum(self._widths)
        widths = list(self._widths)
        # A shortened name shows that it is cut, and has a tooltip; a cut number does not.
        for at, column in enumerate(self.source.table.columns):
            if self._most_rows is not None and column.kind is Kind.TEXT:
                given = max(min(-spare, widths[at] - _NARROWEST_NAME), 0)
                widths[at], spare = widths[at] - given, spare + given
        for at, width in enumerate(widths):
            if header.sectionResizeMode(at) == QHeaderView.ResizeMode.Interactive:
                extra = 0 if header.stretchLastSection() else max(spare, 0) // len(self._widths)
                self.setColumnWidth(at, width + extra)
        if self._most_rows is not None:
            body = min(rows, self._most_rows) * self.verticalHeader().defaultSectionSize()
            frame = header.sizeHint().height() + 2 * self.frameWidth() + (bar if spare < 0 else 0)
            self.setFixedHeight(body + frame)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit()
