"""The first page: the file, and the sheet as it was read."""

from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QFrame, QSpinBox, QStackedWidget, QVBoxLayout

from propdesk.importing.files.encodings import CODE_PAGES
from propdesk.importing.files.sources import TABLE_SUFFIXES
from propdesk.importing.records.schema import SCHEMAS
from propdesk.portfolio import Portfolio
from propdesk.portfolio.fields import specs
from propdesk.text.kinds import FieldSpec
from propdesk.text.words import listed
from propdesk.ui.importing.import_job import ImportJob
from propdesk.ui.importing.page_parts import Page
from propdesk.ui.importing.save_template import save_template
from propdesk.ui.importing.sheet import Sheet
from propdesk.ui.widgets import dialogs
from propdesk.ui.widgets.controls import ComboBox, button, caption, label, row, say
from propdesk.ui.widgets.form import Form

_INVITATION = (
    "Take the export as it is, with its titles, subtotals and charge codes: Excel, CSV or ODS.\n"
    "You can also choose the file, or paste cells from a spreadsheet. Your file is never changed."
)


class SheetPage(Page):
    def __init__(self, job: ImportJob) -> None:
        super().__init__(
            job,
            "Your table",
            "Beside each row stands its kind, and above each column its field and period. "
            "Click one to change it.",
        )
        self.kind = ComboBox("Kind of table")
        self.kind.addItems([schema.title for schema in SCHEMAS])
        self.browse = button("Choose a &file…", self._browse)
        self.paste = button("&Paste", self._paste)
        self.name = label(look="heading", wrap=False)
        self.name.setMinimumWidth(1)
        self.sheet_name, self.encoding = ComboBox("Sheet", 14), ComboBox("Encoding", 14)
        codes = {"utf-8": "UTF-8", "utf-16": "UTF-16", **CODE_PAGES}
        self.encoding.offer([("", "Detect"), *codes.items()])
        self.heading_row = QSpinBox(minimum=1)
        self.heading_row.setKeyboardTracking(False)
        self.heading_row.setAccessibleName("Heading row")
        self._sheets = row(caption("&Sheet", self.sheet_name), self.sheet_name)
        self._encodings = row(caption("&Encoding", self.encoding), self.encoding)
        self._headings = row(caption("&Headings in row", self.heading_row), self.heading_row)
        self.forget = button("For&get this layout", job.forget_layout)
        known = "You have imported this layout before, so it was read with the same answers."
        self.remembered = row(label(known, wrap=False), self.forget, None)
        self.sheet, self._stack = Sheet(job), QStackedWidget()
        self._stack.addWidget(self._drop_zone())
        self._stack.addWidget(self.sheet)
        fields = [specs(Portfolio)[name] for name in ("name", "currency", "valuation_date")]
        self.details = Form(fields, self._describe, inline=True)
        self.details.editors["name"].widget.setFixedWidth(260)
        self.date_origin = label(look="muted", wrap=False)
        self.title_date = button("", self._use_title_date)
        top = row(self.kind, self.browse, self.paste, self.name, None)
        self.lay_out(
            row(top, self._sheets, self._encodings, self._headings),
            self.remembered,
            self._stack,
            row(self.details, self.date_origin, self.title_date, None),
            stretching=(self._stack,),
        )
        self.kind.activated.connect(lambda at: job.use_schema(SCHEMAS[at]))
        self.sheet_name.activated.connect(
            lambda: job.start_over(self.sheet_name.currentData() or None)
        )
        self.heading_row.valueChanged.connect(lambda at: job.start_over(job.options.sheet, at))
        self.encoding.activated.connect(self._read_again)
        QShortcut(QKeySequence.StandardKey.Paste, self).activated.connect(self._paste)

    def _drop_zone(self) -> QFrame:
        self.state, self.failure = label(look="finding"), label(look="error")
        self._invitation = label(_INVITATION, "muted")
        template = button("Save a blank Excel &template…", lambda: save_template(self))
        zone = QFrame()
        zone.setProperty("look", "card")
        layout = QVBoxLayout(zone)
        layout.setSpacing(14)
        layout.addStretch()
        for each in (self.state, self.failure, self._invitation):
            each.setAlignment(Qt.AlignmentFlag.AlignCenter)
            layout.addWidget(each)
        layout.addWidget(template, 0, Qt.AlignmentFlag.AlignCenter)
        layout.addStretch()
        return zone

    def open(self, path: Path) -> None:
        self.encoding.setCurrentIndex(0)
        self.job.open_path(path)

    def _read_again(self) -> None:
        if self.job.path:
            self.job.open_path(self.job.path, self.encoding.currentData() or None)

    def _browse(self) -> None:
        kinds = f"Tables ({' '.join('*' + each for each in TABLE_SUFFIXES)})"
        if path := dialogs.choose_to_open(self, "Choose a table", kinds):
            self.open(path)

    def _paste(self) -> None:
        self.job.open_text(QApplication.clipboard().text())

    def _use_title_date(self) -> None:
        if self.job.plan:
            self.job.describe("valuation_date", self.job.plan.reading.stated_date)

    def _describe(self, spec: FieldSpec, text: str) -> None:
        self.job.describe(spec.name, self.job.formats.parse(text, spec))

    def validatePage(self) -> bool:
        return not any(editor.refused for editor in self.details.editors.values())

    def isComplete(self) -> bool:
        return self.job.plan is not None

    def refresh(self) -> None:
        job, source, plan = self.job, self.job.source, self.job.plan
        self.kind.setCurrentIndex(SCHEMAS.index(job.schema))
        self.name.setText(source.name if source else job.path.name if job.path else "")
        self.state.setText("Reading…" if job.working else "Drop a rent roll or a loan tape here")
        say(self.failure, job.failure)
        self._stack.setCurrentIndex(plan is not None)
        self.remembered.setVisible(bool(plan and plan.reading.options.remembered))
        self._show_details()
        names = [each.name for each in source.sheets] if source else []
        self._sheets.setVisible(len(names) > 1)
        self._encodings.setVisible(job.path is not None and not any(names))
        self._headings.setVisible(source is not None)
        self.sheet_name.offer([("", "Detect"), *((name, name) for name in names)])
        self.sheet_name.setCurrentIndex(self.sheet_name.findData(job.options.sheet or ""))
        if plan:
            table = plan.reading.table
            with QSignalBlocker(self.heading_row):
                self.heading_row.setMaximum(len(table.sheets[0].rows))
                self.heading_row.setValue(table.heading_row)
            if len(names) > 1:
                read = listed([each.name for each in table.sheets], 3)
                self.name.setText(f"{self.name.text()}: {read}")
            self.sheet.show_plan(plan)

    def _show_details(self) -> None:
        job, reading = self.job, self.job.plan.reading if self.job.plan else None
        for name, editor in self.details.editors.items():
            editor.show_text(
                job.formats.entry(getattr(job.base, name), editor.spec.kind),
                hint=reading.currency if reading and name == "currency" else "",
            )
        stated = reading.stated_date if reading else None
        say(self.date_origin, "as the title says" if stated == job.base.valuation_date else "")
        self.title_date.setVisible(stated not in (None, job.base.valuation_date))
        self.title_date.setText(f"&Use the title's {job.formats.day(stated)}" if stated else "")
