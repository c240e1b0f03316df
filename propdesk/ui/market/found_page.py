"""The series found in new tables: look at each, mend the layout, tick those to keep."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QHBoxLayout,
    QPlainTextEdit,
    QSpinBox,
    QSplitter,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from propdesk.importing.files.cells import as_text, column_letter
from propdesk.importing.files.encodings import CODE_PAGES
from propdesk.importing.findings import Finding, Question, Remedy
from propdesk.importing.series.found import NO_DATES
from propdesk.importing.series.updates import keep
from propdesk.model.document import Document
from propdesk.model.result_table import alignment
from propdesk.portfolio import SeriesKind
from propdesk.portfolio.limits import same_name
from propdesk.studies.market.data.catalogue import extent
from propdesk.studies.results import Column, Table
from propdesk.text.kinds import Kind
from propdesk.text.words import counted
from propdesk.ui.market.found_table import ABOUT, FATE, NAME, FoundDelegate, FoundTable, Row
from propdesk.ui.market.series_chart import SeriesChart
from propdesk.ui.market.series_job import Offer, SeriesJob
from propdesk.ui.widgets.controls import (
    ComboBox,
    LineEdit,
    button,
    column,
    label,
    restyle,
    row,
    say,
    scrolling,
)
from propdesk.ui.widgets.table_view import ResultTableView, TableView
from propdesk.ui.widgets.theme import Theme

_AUTOMATIC = "Automatic"
_MOST_COLUMNS = 100
_TITLES = {
    "sheet": "Sheet",
    "date_column": "Date column",
    "decimal": "Decimal mark",
    "date_order": "Date order",
    "encoding": "Encoding",
}
_QUESTIONS = {"decimal": Question.DECIMAL, "date_order": Question.DATE_ORDER}

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 200, 60
_WIDEST_NAME = 230


class LayoutForm(QWidget):
    def __init__(self, job: SeriesJob) -> None:
        super().__init__()
        self._job, self._at = job, 0
        self.boxes = {name: ComboBox(title, 16) for name, title in _TITLES.items()}
        self.heading_row = QSpinBox(maximum=99_999)
        self.heading_row.setSpecialValueText(_AUTOMATIC)
        self.heading_row.setKeyboardTracking(False)
        self.heading_row.setAccessibleName("Heading row")
        self.heading_row.valueChanged.connect(
            lambda row: job.choose(self._at, heading_row=row or None)
        )
        self._rows = QFormLayout(self)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.setVerticalSpacing(4)
        for name, box in self.boxes.items():
            self._rows.addRow(_TITLES[name], box)
            box.activated.connect(partial(self._choose, name))
        self._rows.insertRow(1, "Heading row", self.heading_row)
        self.projections = QCheckBox("Read the projections too")
        self.projections.clicked.connect(lambda ticked: job.choose(self._at, projections=ticked))
        self._rows.insertRow(0, self.projections)

    def _choose(self, name: str, _: int) -> None:
        value = self.boxes[name].currentData()
        if name == "encoding":
            self._job.decode(self._at, value)
        elif name == "sheet":
            self._job.choose(self._at, sheet=value, heading_row=None, date_column=None)
        else:
            self._job.choose(self._at, **{name: value})

    def _offer(self, name: str, choices: Sequence[tuple[str, str]], current: str | None) -> None:
        box = self.boxes[name]
        box.clear()
        box.addItem(_AUTOMATIC, None)
        for value, text in choices:
            box.addItem(text, value)
        box.setCurrentIndex(max(box.findData(current), 0))

    def show_offer(self, at: int) -> None:
        self._at, offer = at, self._job.offers[at]
        self.setEnabled(offer.source is not None)
        sheets, options = offer.source.sheets if offer.source else (), offer.options
        width = max((len(row) for each in sheets for row in each.rows[:500]), default=0)
        letters = [column_letter(each) for each in range(min(width, _MOST_COLUMNS))]
        self._offer("sheet", [(each.name, each.name) for each in sheets], options.sheet)
        columns = [*zip(letters, letters, strict=True), (NO_DATES, "None: it has no dates")]
        self._offer("date_column", columns, options.date_column)
        self._offer("encoding", [("utf-8", "Unicode"), *CODE_PAGES.items()], offer.encoding)
        asked = {each.question for each in offer.reading.errors} if offer.reading else set()
        for name, question in _QUESTIONS.items():
            self._offer(name, question.value, getattr(options, name))
            if question in asked:
                self.boxes[name].setItemText(0, "Choose…")
            if caption := self._rows.labelForField(self.boxes[name]):
                restyle(caption, "look", "warning" if question in asked else "")
        self.heading_row.blockSignals(True)
        self.heading_row.setValue(options.heading_row or 0)
        self.heading_row.blockSignals(False)
        findings = offer.reading.findings if offer.reading else ()
        left_out = any(Remedy.PROJECTIONS in each.remedies for each in findings)
        self.projections.setChecked(options.projections)
        self._rows.setRowVisible(self.projections, left_out or options.projections)
        self._rows.setRowVisible(self.boxes["sheet"], len(sheets) > 1)
        self._rows.setRowVisible(self.boxes["encoding"], any(each.delimiter for each in sheets))


def _sentence(finding: Finding) -> str:
    text = finding.describe("")
    return text[:1].upper() + text[1:]


def _cells(offer: Offer) -> Table:
    """The start of the sheet as it stands, to find the heading row and the date column in."""
    sheets = offer.source.sheets if offer.source else ()
    chosen = [each for each in sheets if each.name == offer.options.sheet] or sheets
    rows = max((each.rows for each in chosen), key=len, default=())[:_PREVIEW_ROWS]
    width = min(max(map(len, rows), default=0), _PREVIEW_COLUMNS)
    columns = [Column(title, title) for title in ("Row", *map(column_letter, range(width)))]
    texts = [
        [str(n), *map(as_text, each), *[""] * width][: width + 1] for n, each in enumerate(rows, 1)
    ]
    return Table(offer.name, "The table as it stands", columns, texts)


class FoundPage(QWidget):
    # The ids of the series kept, and what there is to say about them.
    kept = Signal(list, list)

    def __init__(self, job: SeriesJob, document: Document, theme: Theme) -> None:
        super().__init__()
        self._job, self._document = job, document
        self.heading, self.problem = label(look="finding"), label(look="error")
        self.search = LineEdit(placeholderText="Search the series found", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the series found")
        self.tick_all = button("Tick these", lambda: self._tick(True))
        self.tick_none = button("Untick these", lambda: self._tick(False))
        self.keep, self.cancel = button("Keep", self._keep), button("Cancel", job.clear)
        self.source = FoundTable(self)
        self.view = TableView(self.source, "Series found")
        self.view.setSortingEnabled(False)
        self.view.setSelectionBehavior(TableView.SelectionBehavior.SelectRows)
        self.view.setItemDelegate(FoundDelegate(self.view))
        self.view.horizontalHeader().setStretchLastSection(True)
        self.view.horizontalHeader().setDefaultAlignment(alignment(Kind.TEXT))
        # The style's own empty box cannot be seen on a dark ground.
        self.view.setStyleSheet("QTableView::indicator:unchecked { border: 1px solid gray; }")
        self.chart = SeriesChart(theme, document.formats)
        self._build_details()
        self._lay_out()
        job.changed.connect(self.show_offers)
        document.changed.connect(self.show_offers)
        self.search.textChanged.connect(self._filter)
        self.source.edited.connect(self._show_choice)
        self.source.kind_chosen.connect(self._read_as, Qt.ConnectionType.QueuedConnection)
        self.view.selectionModel().currentRowChanged.connect(self._follow_row)
        self.files.activated.connect(self._pick_file)

    def _build_details(self) -> None:
        self.files, self.form = ComboBox("Table", 20), LayoutForm(self._job)
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setAccessibleName("How it was read")
        self.cells = ResultTableView("Cells")
        self.cells.setSortingEnabled(False)
        self.details = QTabWidget(documentMode=True)
        self.details.setAccessibleName("The reading")
        self._layout_page = scrolling(self.form, margin=6)
        self.details.addTab(self.notes, "How it was read")
        self.details.addTab(self._layout_page, "Correct it")
        self.details.addTab(self.cells, "Cells")
        self._shown_cells: object = None

    def _lay_out(self) -> None:
        lower = QWidget()
        beside = QHBoxLayout(lower)
        beside.setContentsMargins(0, 0, 0, 0)
        beside.addWidget(self.chart, 5)
        beside.addWidget(column(self.files, self.details, spacing=2), 4)
        halves = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        halves.addWidget(self.view)
        halves.addWidget(lower)
        halves.setSizes([220, 240])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 6, 8, 6)
        layout.addWidget(self.heading)
        layout.addWidget(self.problem)
        layout.addWidget(
            row(self.search, self.tick_all, self.tick_none, None, self.keep, self.cancel)
        )
        layout.addWidget(halves, 1)

    def show_offers(self) -> None:
        offers = self._job.offers
        if self._job.busy:
            self.heading.setText("Reading…")
            self.keep.setEnabled(False)
            return
        at, file = max(self.view.currentIndex().row(), 0), max(self.files.currentIndex(), 0)
        self.files.clear()
        self.files.addItems([each.name for each in offers])
        self.files.setVisible(len(offers) > 1)
        self.source.show_offers(offers, self._document.portfolio)
        if not offers:
            self.search.clear()
            self.details.setCurrentWidget(self.notes)
            return
        for place in (ABOUT, FATE):
            self.view.showColumn(place)
        for place, width in enumerate(self.view.natural_widths()):
            self.view.setColumnWidth(place, min(width + 8, _WIDEST_NAME))
        self.view.setColumnHidden(ABOUT, not any(each.found.about for each in self.source.rows))
        self.view.setColumnHidden(FATE, not any(each.earlier for each in self.source.rows))
        self._filter()
        self.view.setCurrentIndex(self.source.index(min(at, len(self.source.rows) - 1), NAME))
        self._show_outcome(min(file, len(offers) - 1))

    def _show_outcome(self, file: int) -> None:
        offers, count = self._job.offers, len(self.source.rows)
        place = offers[0].name if len(offers) == 1 else counted(len(offers), "table")
        advice = " Tick those to keep." if count else ""
        self.heading.setText(f"{place}: {count or 'no'} series found.{advice}")
        failed = {at: e.reading for at, e in enumerate(offers) if e.reading and e.reading.errors}
        problems = [each.errors[0].describe(each.name) for each in failed.values()]
        say(self.problem, "\n".join(problems[:3]))
        self._pick_file(next(iter(failed), file))
        if failed:
            self.details.setCurrentWidget(self._layout_page)

    def _current(self) -> Row | None:
        at = self.view.currentIndex().row()
        return self.source.rows[at] if 0 <= at < len(self.source.rows) else None

    def _follow_row(self) -> None:
        if (current := self._current()) and current.offer < len(self._job.offers):
            self._pick_file(current.offer)

    def _pick_file(self, at: int) -> None:
        offer, current = self._job.offers[at], self._current()
        if current is None or current.offer != at:
            own = [n for n, each in enumerate(self.source.rows) if each.offer == at]
            self.view.setCurrentIndex(self.source.index(own[0] if own else -1, NAME))
            current = self._current()
        self.files.setCurrentIndex(at)
        self.form.show_offer(at)
        if self._shown_cells != (id(offer.source), offer.options.sheet):
            self._shown_cells = (id(offer.source), offer.options.sheet)
            self.cells.show_table(_cells(offer), self._document.formats)
        lines = []
        if current:
            unit = [f"Unit: {current.series.unit}."] * bool(current.series.unit.strip("%"))
            lines = [extent(current.series), *unit, *(each.text for each in current.found.findings)]
        lines += map(_sentence, offer.reading.findings if offer.reading else ())
        if current and current.series.source:
            lines.append(f"Source: {current.series.source}.")
        self.notes.setPlainText("\n".join(f"• {each}" for each in lines))
        self._show_choice()

    def _show_choice(self) -> None:
        current, count = self._current(), len(self.source.ticked)
        self.chart.show_series([current.series] if current else [])
        self.keep.setText(f"Keep {count} series" if count else "Keep")
        self.keep.setEnabled(bool(count) and not self._job.busy)

    def _filter(self) -> None:
        for at in range(len(self.source.rows)):
            self.view.setRowHidden(at, not self.source.matches(at, self.search.text()))
        shown = self._shown()
        if shown and self.view.currentIndex().row() not in shown:
            self.view.setCurrentIndex(self.source.index(shown[0], NAME))

    def _shown(self) -> list[int]:
        return [at for at in range(len(self.source.rows)) if not self.view.isRowHidden(at)]

    def _tick(self, ticked: bool) -> None:
        self.source.tick(self._shown(), ticked)

    def _read_as(self, at: int, name: str, kind: SeriesKind, rates: str) -> None:
        if at < len(self._job.offers) and self._job.offers[at].source:
            options, key = self._job.offers[at].options, same_name(name)
            self._job.choose(
                at, kinds={**options.kinds, key: kind}, rates={**options.rates, key: rates}
            )

    def _keep(self) -> None:
        rows, before = self.source.ticked, self._document.portfolio
        replacing = [each.earlier if each.updating else None for each in rows]
        offered, economies = [each.series for each in rows], [each.economy for each in rows]
        after, notes = keep(before, offered, replacing, economies)
        self._job.clear()
        self._document.apply(f"Keep {len(rows)} series", after)
        added = [each.id for each in after.series[len(before.series) :]]
        self.kept.emit([each.id for each in replacing if each] + added, notes)
