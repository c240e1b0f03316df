"""Where the guess about a table is wrong or open: its sheet, headings, dates and decimal mark."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QCheckBox, QFormLayout, QSpinBox, QWidget

from propdesk.importing.files.cells import column_letter
from propdesk.importing.files.encodings import CODE_PAGES
from propdesk.importing.findings import Question, Remedy
from propdesk.importing.series.found import NO_DATES
from propdesk.ui.market.job import SeriesJob
from propdesk.ui.widgets import ComboBox, restyle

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
