"""One question or problem, with every way to settle it."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import (
    QAbstractButton,
    QButtonGroup,
    QCheckBox,
    QGridLayout,
    QRadioButton,
    QWidget,
)

from propdesk.importing.files.cells import as_text, column_letter
from propdesk.importing.findings import Finding, Question, Remedy
from propdesk.importing.records.options import RowKind
from propdesk.importing.records.reading import Reading
from propdesk.importing.records.schema import Schema
from propdesk.ui.importing import answers
from propdesk.ui.importing.column_roles import with_role
from propdesk.ui.importing.import_job import ImportJob
from propdesk.ui.importing.page_parts import AnswerBox, Card
from propdesk.ui.widgets.controls import (
    ComboBox,
    LineEdit,
    button,
    caption,
    label,
    menu_text,
    restyle,
    row,
)

_OPEN_LINES = 5

_ASKING = {
    Question.DECIMAL: "Which decimal mark does the table use?",
    Question.DATE_ORDER: "Does the day or the month come first?",
    Question.SHORT_DATES: "Are these dates a month and a year?",
    Question.AMOUNTS: "Are the amounts in thousands or millions?",
    Question.RATES: "How is {column} written?",
    Question.RENT_PERIOD: "What period is {column} for?",
    Question.PER_UNIT: "Is {column} given for each row, or once for the whole?",
    Question.CHARGES: 'What is the charge "{subject}" for?',
    Question.REPEATS: "Is a unit that is listed twice one unit?",
    Question.TERM_UNIT: "Is {column} in months or years?",
    Question.TERM_FROM: "From when do the loans' terms run?",
    Question.FLOATING: "Do these loans float?",
    Question.UNKNOWN_SECURITY: "Which property secures the loan?",
    Question.FILLS: "What is {column} where it is blank?",
    Question.COLUMNS: "Which column holds {column}?",
    Question.KINDS: "What kind of row is this?",
}
# Questions that a corrected cell answers as well.
_OF_CELLS = (None, Question.FILLS, Question.UNKNOWN_SECURITY, Question.COLUMNS)
_CHOICES_IN_A_LINE = 4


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


def _heading(finding: Finding, schema: Schema) -> str:
    is_of_cells = finding.question is Question.COLUMNS and finding.row
    if finding.question in _ASKING and not is_of_cells:
        # A title's own unit would prejudge the answer.
        column = schema.label_of(finding.column)
        return _ASKING[finding.question].format(column=column, subject=finding.subject)
    if finding.column == "Property" and not finding.row and Remedy.FILL in finding.remedies:
        return "What is the property called?"
    return finding.column or ("A row cannot be read" if finding.row else "The table")


class QuestionCard(Card):
    def __init__(
        self, job: ImportJob, finding: Finding, show_rows: Callable[[Sequence[int]], None]
    ) -> None:
        super().__init__()
        self._job, self.finding, self.text = job, finding, label()
        self.in_sheet = button("Show in the sheet", lambda: show_rows(self.finding.rows))
        self.place = label(look="muted", wrap=False)
        self.top.insertWidget(1, row(self.place, self.in_sheet))
        self._as_asked = finding.text
        self.add(self.text)
        self.choices: dict[str, QAbstractButton] = {}
        self._group = QButtonGroup(self)
        self.fill: AnswerBox | None = None
        self.column: ComboBox | None = None
        self.cells: CellFixes | None = None
        if finding.question:
            self.add(self._choices())
        self._add_field_remedies()
        if finding.row and finding.question in _OF_CELLS:
            self.cells = CellFixes(job, finding)
            self.add(self.cells)

    def _choices(self) -> QWidget:
        holder = QWidget()
        grid = QGridLayout(holder)
        grid.setContentsMargins(0, 2, 0, 0)
        grid.setHorizontalSpacing(24)
        grid.setColumnStretch(_CHOICES_IN_A_LINE, 1)
        # A lone radio button could never be taken back.
        kind = QRadioButton if self.finding.choices[1:] else QCheckBox
        for at, (answer, words) in enumerate(self.finding.choices):
            choice = self.choices[answer] = kind(menu_text(words[:60]))
            choice.clicked.connect(partial(self._answer, answer))
            self._group.addButton(choice)
            grid.addWidget(choice, *divmod(at, _CHOICES_IN_A_LINE))
        return holder

    def _add_field_remedies(self) -> None:
        finding, title, line = self.finding, self.finding.column, list[QWidget]()
        is_of_field = title in self._job.schema.roles and not (finding.row or finding.question)
        is_filled = title in self._job.options.fills
        if Remedy.FILL in finding.remedies or (is_of_field and is_filled):
            self.fill = AnswerBox(f"Value to fill in for {title}", self._fill)
            words = f"{title} wherever it is blank" if finding.row else title
            line += [caption(words, self.fill), self.fill]
        if Remedy.MAP in finding.remedies or (is_of_field and not is_filled):
            self.column = ComboBox(f"Column of {title}", 24)
            self.column.setPlaceholderText("Choose a column")
            self.column.activated.connect(self._map)
            words = "or take it from" if line else f"Take {title} from"
            line += [caption(words, self.column), self.column]
        if line:
            self.add(row(*line, None))

    def _answer(self, answer: str, _: bool = False) -> None:
        options, finding = self._job.options, self.finding
        if self.choices[answer].isChecked():
            self._job.read_with(answers.answering(options, finding, answer))
        else:
            self._job.read_with(answers.withdrawing(options, finding))

    def _fill(self, text: str) -> None:
        self._job.read_with(answers.filling(self._job.options, self.finding.column, text))

    def _map(self, at: int) -> None:
        if plan := self._job.plan:
            self._job.read_with(with_role(self._job.options, plan.reading, at, self.finding.column))

    def show_finding(self, finding: Finding, reading: Reading, is_open: bool) -> None:
        self.finding, options, table = finding, self._job.options, reading.table
        self.title.setText(_heading(finding, self._job.schema))
        # Once a value is right, what was wrong with an earlier one is beside the point.
        self.text.setText(self._as_asked if self.fill and not is_open else finding.text)
        restyle(self.text, "look", "" if is_open else "muted")
        self.place.setText(finding.place)
        self.show_open(is_open)
        chosen = answers.chosen_answer(finding, options)
        self._group.setExclusive(False)
        for answer, choice in self.choices.items():
            choice.setChecked(answer == chosen)
        self._group.setExclusive(len(self.choices) > 1)
        if self.fill:
            self.fill.show_text(options.fills.get(finding.column, ""))
        if self.column:
            columns = range(len(table.headings))
            self.column.offer(
                [(str(at), f"{column_letter(at)}: {table.label(at)}") for at in columns]
            )
            self.column.setCurrentIndex(reading.mapping.columns.get(finding.column, -1))
        if self.cells:
            self.cells.show_finding(finding, reading)
