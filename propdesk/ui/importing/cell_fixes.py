"""Corrects or blanks the cells of one finding, or leaves their rows out."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QGridLayout, QWidget

from propdesk.importing.files.cells import as_text
from propdesk.importing.findings import Finding, Question
from propdesk.importing.records.options import RowKind
from propdesk.importing.records.reading import Reading
from propdesk.ui.importing import answers
from propdesk.ui.importing.job import ImportJob
from propdesk.ui.widgets import LineEdit, button, label

_OPEN_LINES = 5


class FixLine:
    """For one row, or for several. With no `title` there is no cell to correct."""

    def __init__(self, job: ImportJob, title: str, numbers: Callable[[], Sequence[int]]) -> None:
        self._job, self._title, self._numbers = job, title, numbers
        self.place, self.remark = label(wrap=False), label(look="muted", wrap=False)
        self.remark.setMinimumWidth(1)
        self.value = LineEdit()
        self.value.setAccessibleName(f"Corrected {title}")
        self.value.setPlaceholderText("The right value")
        self.value.setProperty("look", "answer")
        self.value.setFixedWidth(170)
        self.value.returnPressed.connect(self._use)
        self.use = button("Use this value", self._use)
        self.blank = button("Leave blank", lambda: self._correct(""))
        self.skip = button("Leave row out", self._skip)
        self.undo = button("Undo", self._undo)

    def add_to(self, grid: QGridLayout) -> None:
        cell = (self.value, self.use, self.blank) if self._title else ()
        line = grid.rowCount()
        for at, widget in enumerate((self.place, *cell, self.skip, self.undo, self.remark)):
            grid.addWidget(widget, line, at)
        grid.setColumnStretch(grid.columnCount() - 1, 1)

    def _targets(self) -> Sequence[int]:
        """What was settled row by row stays so, unless every row is."""
        numbers, options = self._numbers(), self._job.options
        return [n for n in numbers if not answers.is_mended(n, self._title, options)] or numbers

    def _use(self) -> None:
        if self.value.text().strip():
            self._correct(self.value.text())

    def _correct(self, text: str) -> None:
        self.value.setText(text)
        job = self._job
        job.read_with(answers.correcting(job.options, self._targets(), self._title, text))

    def _skip(self) -> None:
        self._job.read_with(answers.with_kind(self._job.options, self._targets(), RowKind.SKIPPED))

    def _undo(self) -> None:
        self.value.clear()
        self._job.read_with(answers.as_written(self._job.options, self._numbers(), self._title))


class CellFixes(QWidget):
    """A line for each of the first rows; as those are settled, the next ones follow."""

    def __init__(self, job: ImportJob, finding: Finding) -> None:
        super().__init__()
        self._job, self._rows = job, list(finding.rows)
        self._title = finding.column if finding.column in job.schema.roles else ""
        self._are_blank = finding.question is Question.FILLS
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self.lines: dict[int, FixLine] = {}
        self.every: FixLine | None = None

    def _add(self, line: FixLine) -> None:
        line.add_to(self._grid)
        if self._are_blank:
            line.blank.hide()

    def show_finding(self, finding: Finding, reading: Reading) -> None:
        options = self._job.options
        mended = {n for n in self._rows if answers.is_mended(n, self._title, options)}
        self._rows = sorted({*mended, *finding.rows})
        if self._rows[1:] and not self.every:
            self.every = FixLine(self._job, self._title, lambda: self._rows)
            self._add(self.every)
        if self.every:
            left = len(self._rows) - len(mended)
            every = "Both rows" if len(self._rows) == 2 else f"All {len(self._rows):,} rows"
            self.every.place.setText(f"The other {left:,}" if mended and left else every)
            self.every.remark.setText(f"{len(mended):,} settled" if mended else "")
            self.every.undo.setEnabled(bool(mended))
        waiting = [number for number in finding.rows if number not in mended]
        for number in (each for each in waiting[:_OPEN_LINES] if each not in self.lines):
            self.lines[number] = FixLine(self._job, self._title, partial(list[int], [number]))
            self._add(self.lines[number])
        for number, line in self.lines.items():
            place = reading.table.place([number])
            line.place.setText(place[:1].upper() + place[1:])
            line.remark.setText(self._remark(number, reading))
            line.undo.setEnabled(number in mended)

    def _remark(self, number: int, reading: Reading) -> str:
        options = self._job.options
        if options.kinds.get(number) is RowKind.SKIPPED:
            return "✓ The row is left out"
        if (text := options.corrections.get((number, self._title))) is not None:
            return f'✓ Read as "{text}"' if text else "✓ Read as blank"
        cells = [as_text(cell) for cell in reading.table.rows[number] if cell != ""]
        return "  ·  ".join(cells)[:120]
