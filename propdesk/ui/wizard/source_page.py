"""Step 1: the table, and where its headings are."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QApplication, QSpinBox, QTableView

from propdesk.importing.files.cells import as_text, column_letter
from propdesk.importing.files.encodings import CODE_PAGES
from propdesk.importing.files.sources import TABLE_SUFFIXES
from propdesk.importing.records.schema import SCHEMAS
from propdesk.importing.records.titles import stated_date
from propdesk.portfolio import Portfolio
from propdesk.portfolio.fields import FieldSpec, specs
from propdesk.studies.results import Column, Table
from propdesk.ui import dialogs
from propdesk.ui.file_commands import save_template
from propdesk.ui.form import Form
from propdesk.ui.table_view import ResultTableView
from propdesk.ui.widgets import ComboBox, button, label, row, say
from propdesk.ui.wizard.job import ImportJob
from propdesk.ui.wizard.page import Page

_PREVIEW_ROWS = 200


class SourcePage(Page):
    def __init__(self, job: ImportJob) -> None:
        super().__init__(
            job,
            "Choose the table",
            "A rent roll has one row per lease, and a loan schedule one per loan.",
        )
        self.kind, self.sheet = ComboBox("Kind of table"), ComboBox("Sheet", 16)
        self.kind.addItems([schema.title for schema in SCHEMAS])
        self.browse = button("Choose a &file…", self._browse)
        self.paste = button("&Paste", self._paste)
        self.name, self.failure = label(look="heading"), label(look="error")
        self.encoding = ComboBox("Encoding", 22)
        self.encoding.addItem("Detect", None)
        for key, about in {"utf-8": "UTF-8", "utf-16": "UTF-16", **CODE_PAGES}.items():
            self.encoding.addItem(about, key)
        self.heading_row = QSpinBox(minimum=1)
        self.heading_row.setKeyboardTracking(False)
        self.heading_row.setAccessibleName("Heading row")
        self.preview = ResultTableView("Preview of the table")
        self.preview.setSortingEnabled(False)
        self.preview.verticalHeader().show()
        self.preview.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        fields = [specs(Portfolio)[name] for name in ("name", "currency", "valuation_date")]
        self.details = Form(fields, self._describe, inline=True)
        self.details.editors["name"].widget.setFixedWidth(260)
        self.title_date = button("", self._use_title_date)
        self._sheet = row(label("Sheet", wrap=False), self.sheet)
        self._encoding = row(label("Encoding", wrap=False), self.encoding)
        self._layout = row(
            self._sheet,
            self._encoding,
            label("Headings are in row", wrap=False),
            self.heading_row,
            None,
        )
        template = button("Save a blank Excel &template…", lambda: save_template(self))
        top = row(self.kind, self.browse, self.paste, None, template)
        self.lay_out(
            top,
            self.name,
            self.failure,
            self._layout,
            self.preview,
            row(self.details, self.title_date, None),
            stretching=(self.preview,),
        )
        self.kind.activated.connect(lambda at: job.use_schema(SCHEMAS[at]))
        self.sheet.textActivated.connect(lambda name: job.start_over(sheet=name))
        self.heading_row.valueChanged.connect(
            lambda at: job.start_over(sheet=self.sheet.currentText(), heading_row=at)
        )
        self.encoding.activated.connect(self._read_again)

    def _read_again(self) -> None:
        if self.job.path:
            self.job.open_path(self.job.path, self.encoding.currentData())

    def _browse(self) -> None:
        kinds = f"Tables ({' '.join('*' + each for each in TABLE_SUFFIXES)})"
        if path := dialogs.choose_to_open(self, "Choose a table", kinds):
            self.encoding.setCurrentIndex(0)
            self.job.open_path(path)

    def _use_title_date(self) -> None:
        if self.job.plan:
            self.job.describe("valuation_date", stated_date(self.job.plan.reading.layout))

    def _paste(self) -> None:
        self.job.open_text(QApplication.clipboard().text())

    def _describe(self, spec: FieldSpec, text: str) -> None:
        self.job.describe(spec.name, self.job.formats.parse(text, spec))

    def validatePage(self) -> bool:
        return not any(editor.refused for editor in self.details.editors.values())

    def isComplete(self) -> bool:
        # Leaving a field starts a new plan, which must not swallow the click on Next.
        return self.job.source is not None and not self.job.failure

    def refresh(self) -> None:
        job, source, plan = self.job, self.job.source, self.job.plan
        self.kind.setCurrentIndex(SCHEMAS.index(job.schema))
        say(self.failure, job.failure)
        waiting = "Choose a CSV, TSV, xlsx, xls or ods file, or copy a table and press Paste."
        self.name.setText(source.name if source else job.path.name if job.path else waiting)
        for name, editor in self.details.editors.items():
            editor.show_text(
                job.formats.entry(getattr(job.base, name), editor.spec.kind),
                hint=plan.reading.currency if plan and name == "currency" else "",
            )
        self._layout.setVisible(source is not None or job.path is not None)
        self._sheet.setVisible(bool(source and len(source.sheets) > 1))
        self._encoding.setVisible(job.path is not None and not (source and source.sheets[0].name))
        stated = stated_date(plan.reading.layout) if plan else None
        self.title_date.setVisible(stated not in (None, job.base.valuation_date))
        self.title_date.setText(f"&Use the title's {job.formats.day(stated)}" if stated else "")
        if source is None:
            self.preview.show_table(Table("preview", "", (), ()), job.formats)
        if source is None or plan is None:
            return
        layout = plan.reading.layout
        self.sheet.clear()
        self.sheet.addItems([each.name for each in source.sheets])
        self.sheet.setCurrentText(layout.sheet.name)
        with QSignalBlocker(self.heading_row):
            self.heading_row.setMaximum(len(layout.sheet.rows))
            self.heading_row.setValue(layout.heading_row + 1)
        rows = layout.sheet.rows[: layout.heading_row + _PREVIEW_ROWS]
        width = max(map(len, rows))
        cells = [[*map(as_text, each), *[""] * (width - len(each))] for each in rows]
        letters = [Column(str(at), column_letter(at)) for at in range(width)]
        self.preview.show_table(Table("preview", "", letters, cells), job.formats)
        self.preview.selectRow(layout.heading_row)
