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

from propdesk.importing.files.cells import column_letter
from propdesk.importing.findings import Finding, Question, Remedy
from propdesk.importing.records.reading import Reading
from propdesk.ui.importing import answers
from propdesk.ui.importing.cards import AnswerBox, Card
from propdesk.ui.importing.cell_fixes import CellFixes
from propdesk.ui.importing.column_roles import with_role
from propdesk.ui.importing.job import ImportJob
from propdesk.ui.widgets import ComboBox, button, caption, label, menu_text, restyle, row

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


def _heading(finding: Finding) -> str:
    is_of_cells = finding.question is Question.COLUMNS and finding.row
    if finding.question in _ASKING and not is_of_cells:
        # A title's own unit would prejudge the answer.
        column = finding.column.partition(" (")[0]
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
        self.title.setText(_heading(finding))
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
