"""Step 3: every problem and guess, by row and column, with the means to settle each."""

from PySide6.QtWidgets import QCheckBox, QLineEdit, QTableView

from propdesk.importing.files.cells import as_text
from propdesk.importing.findings import Finding, Question, Remedy, Severity
from propdesk.portfolio.fields import Kind
from propdesk.portfolio.formats import counted
from propdesk.studies.results import Column, Table
from propdesk.ui.table_view import ResultTableView
from propdesk.ui.widgets import ComboBox, button, label, restyle, row
from propdesk.ui.wizard.job import ImportJob
from propdesk.ui.wizard.page import Page

_KINDS = {Severity.ERROR: "Problem", Severity.INCOMPLETE: "Incomplete", Severity.NOTE: "Note"}
_COLUMNS = (
    Column("kind", "Kind"),
    Column("row", "Row", Kind.YEAR),
    Column("column", "Column"),
    Column("text", "What was found"),
)


class CheckPage(Page):
    def __init__(self, job: ImportJob) -> None:
        super().__init__(job, "Check", "Select a line to settle it here. Your file is not changed.")
        self._findings: list[Finding] = []
        self.verdict, self.detail = label(look="heading"), label()
        self.detail.setMinimumHeight(self.fontMetrics().height() * 3)
        self.table = ResultTableView("Problems and notes")
        self.table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.answer, self.correction = ComboBox("Answer", 30), QLineEdit()
        self.answer.setPlaceholderText("Choose how to read it")
        self.correction.setAccessibleName("Corrected value")
        self.correct = button("Use this &value", self._correct)
        self.blank = button("Leave it &blank", self._blank)
        self.skip = button("&Leave this row out", lambda: self._treat_row(keep=False))
        self.keep = button("&Keep this row", lambda: self._treat_row(keep=True))
        self.to_columns = button("&Match or fill in columns", lambda: self.wizard().back())
        self.anyway = QCheckBox(
            "&Import anyway; incomplete properties stay unvalued until I finish them"
        )
        fixes = row(
            self.answer,
            self.correction,
            self.correct,
            self.blank,
            self.to_columns,
            self.skip,
            self.keep,
            None,
        )
        fixes.setMinimumHeight(self.keep.sizeHint().height())
        self.lay_out(
            self.verdict, self.table, self.detail, fixes, self.anyway, stretching=(self.table,)
        )
        self.table.selectionModel().currentRowChanged.connect(self._offer_fixes)
        self.answer.activated.connect(self._answer)
        self.correction.returnPressed.connect(self._correct)
        self.anyway.toggled.connect(self.completeChanged)

    def isComplete(self) -> bool:
        plan = self.job.plan
        return bool(
            plan
            and plan.portfolio
            and (self.anyway.isChecked() or not plan.having(Severity.INCOMPLETE))
        )

    def refresh(self) -> None:
        plan = self.job.plan
        if plan is None:
            self.verdict.setText(self.job.failure or "Reading…")
            return
        errors, incomplete = plan.having(Severity.ERROR), plan.having(Severity.INCOMPLETE)
        count = len(errors) + len(incomplete)
        self.verdict.setText(
            f"{counted(count, 'problem')} to settle." if count else f"No problems: {plan.summary}."
        )
        restyle(self.verdict, "look", "warning" if count else "heading")
        self.anyway.setVisible(bool(incomplete))
        self._findings = list(plan.findings)
        rows = [(_KINDS[f.severity], f.row or "", f.column, f.text) for f in self._findings]
        self.table.show_table(Table("findings", "", _COLUMNS, rows), self.job.formats)
        self.table.selectRow(0)
        self._offer_fixes()

    def _current(self) -> Finding | None:
        at = self.table.currentIndex().row()
        return self._findings[self.table.source.order[at]] if at >= 0 else None

    def _offer_fixes(self) -> None:
        found, plan = self._current() or Finding(Severity.NOTE, ""), self.job.plan
        self.detail.setText(found.text)
        self.answer.clear()
        for answer, words in found.question.value if found.question else ():
            self.answer.addItem(words, answer)
        self.answer.setVisible(found.question is not None)
        in_cell = bool(found.row and found.column)
        for widget in (self.correction, self.correct, self.blank):
            widget.setVisible(in_cell)
        left_out = bool(plan and found.row and found.row not in plan.reading.rows)
        self.skip.setVisible(
            found.row is not None and not (left_out and found.severity is Severity.NOTE)
        )
        self.keep.setVisible(Remedy.KEEP_ROW in found.remedies)
        self.to_columns.setVisible(bool({Remedy.MAP, Remedy.FILL} & set(found.remedies)))
        if plan and found.row and in_cell:
            cells = plan.reading.layout.sheet.rows[found.row - 1]
            at = plan.reading.mapping.columns.get(found.column, len(cells))
            written = as_text(cells[at]) if at < len(cells) else ""
            self.correction.setText(
                self.job.options.corrections.get((found.row, found.column), written)
            )

    def _answer(self) -> None:
        found = self._current()
        if found and found.question:
            name = found.question.name.lower()
            # A table has one decimal mark and one date order, but each column its own kind of rate.
            is_open = found.severity is Severity.ERROR and found.question is not Question.RATES
            given = {
                **getattr(self.job.options, name),
                "" if is_open else found.column: self.answer.currentData(),
            }
            self.job.choose(**{name: given})

    def _blank(self) -> None:
        self.correction.clear()
        self._correct()

    def _correct(self) -> None:
        found = self._current()
        if found and found.row:
            cell = (found.row, found.column)
            self.job.choose(
                corrections={**self.job.options.corrections, cell: self.correction.text()}
            )

    def _treat_row(self, keep: bool) -> None:
        found, options = self._current(), self.job.options
        if found and found.row:
            one = frozenset([found.row])
            if keep:
                self.job.choose(
                    skip_rows=options.skip_rows - one, keep_rows=options.keep_rows | one
                )
            else:
                self.job.choose(
                    skip_rows=options.skip_rows | one, keep_rows=options.keep_rows - one
                )
