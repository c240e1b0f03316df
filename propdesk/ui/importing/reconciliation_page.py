"""The last page: what was read, beside the file's own totals, and the notes on it."""

from collections.abc import Hashable, Sequence
from itertools import islice

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QBrush, QPalette
from PySide6.QtWidgets import (
    QCheckBox,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from propdesk.importing.findings import Finding, Question, Remedy, Severity
from propdesk.importing.records.plan import Plan
from propdesk.importing.records.stated_totals import Total
from propdesk.model.result_table import Index
from propdesk.studies.results import Column, Table
from propdesk.text.formats import Formats
from propdesk.text.kinds import Kind
from propdesk.ui.importing import answers
from propdesk.ui.importing.import_job import ImportJob
from propdesk.ui.importing.page_parts import AnswerBox, Card, Page
from propdesk.ui.importing.sheet_model import WRONG, tint
from propdesk.ui.widgets.controls import Bullets, ComboBox, button, label, restyle, row, scrolling
from propdesk.ui.widgets.table_view import ResultTableView

_MOST_NOTES = 100
_WIDTH = 230

_TOTALS_IN_SIGHT = 8
_SIDE_WIDTH = 400


def _sentence(finding: Finding, text: str = "") -> str:
    place = ", ".join(filter(None, (finding.column, finding.place)))
    return (
        f"{place[:1].upper()}{place[1:]}: {text or finding.text}" if place else text or finding.text
    )


class Decision(QWidget):
    def __init__(self, job: ImportJob, finding: Finding) -> None:
        super().__init__()
        self._job, self.finding, self.text = job, finding, label()
        name = f"Change {finding.column or finding.subject}".strip()
        self.box: ComboBox | AnswerBox
        if finding.question:
            self.box = ComboBox(name)
            self.box.setPlaceholderText("Change…")
            # In a placeholder's grey it would look disabled.
            palette = self.box.palette()
            palette.setColor(QPalette.ColorRole.PlaceholderText, palette.text().color())
            self.box.setPalette(palette)
            self.box.setFixedWidth(_WIDTH)
            self.box.activated.connect(self._overrule)
        else:
            self.box = AnswerBox(name, self._fill, _WIDTH)
            self.box.setPlaceholderText("Type another…")
        line = QHBoxLayout(self)
        line.setContentsMargins(0, 0, 0, 0)
        line.addWidget(self.text, 1)
        line.addWidget(self.box)

    def _overrule(self, at: int) -> None:
        answer, _ = self.finding.choices[at]
        self._job.read_with(answers.answering(self._job.options, self.finding, answer))

    def _fill(self, text: str) -> None:
        self._job.read_with(answers.filling(self._job.options, self.finding.column, text))

    def show_finding(self, finding: Finding, holds: bool) -> None:
        self.finding, options = finding, self._job.options
        self.text.setText(_sentence(finding, "" if holds else "As you chose."))
        if isinstance(self.box, ComboBox):
            self.box.offer(finding.choices)
            self.box.setCurrentIndex(self.box.findData(answers.chosen_answer(finding, options)))
        else:
            self.box.show_text(options.fills.get(finding.column, ""))


class Notes(Card):
    def __init__(self, job: ImportJob) -> None:
        super().__init__("Decisions and notes")
        self._job, self.others = job, Bullets()
        self.decisions: dict[Hashable, Decision] = {}
        self.add(self.others)
        job.restarted.connect(lambda: self._keep_only({}))

    def _keep_only(self, shown: answers.Topics) -> None:
        for key in self.decisions.keys() - shown.keys():
            gone = self.decisions.pop(key)
            gone.hide()
            self.body.removeWidget(gone)
            gone.deleteLater()

    def show_plan(self, plan: Plan) -> None:
        notes = plan.having(Severity.NOTE)
        open_to_change = (
            each
            for each in notes
            if each.question not in (None, Question.TOTALS) or Remedy.FILL in each.remedies
        )
        now = answers.topics(islice(open_to_change, _MOST_NOTES))
        earlier = {key: each.finding for key, each in self.decisions.items()}
        shown = answers.with_answered(earlier, now, self._job.options)
        self._keep_only(shown)
        for key, finding in shown.items():
            if key not in self.decisions:
                self.decisions[key] = Decision(self._job, finding)
                self.body.insertWidget(len(self.decisions), self.decisions[key])
            self.decisions[key].show_finding(finding, key in now)
        decided = set(now.values())
        rest = [each for each in (*plan.having(Severity.INCOMPLETE), *notes) if each not in decided]
        sentences = [_sentence(each) for each in rest[:_MOST_NOTES]]
        if rest[_MOST_NOTES:]:
            sentences.append(f"And {len(rest) - _MOST_NOTES:,} more.")
        self.others.show_sentences(sentences)
        self.setVisible(bool(shown or sentences))


class _Pairs(Card):
    """Names on the left, and what they come to on the right."""

    def __init__(self, title: str) -> None:
        super().__init__(title)
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(4)
        self._grid.setColumnStretch(1, 1)
        self.body.addLayout(self._grid)
        self._lines: list[tuple[QLabel, QLabel]] = []

    def pairs(self) -> dict[str, str]:
        return {name.text(): value.text() for name, value in self._lines if not name.isHidden()}

    def show_pairs(self, pairs: Sequence[tuple[str, str]]) -> None:
        for at in range(len(self._lines), len(pairs)):
            name, value = label(wrap=False), label()
            value.setAlignment(Qt.AlignmentFlag.AlignRight)
            self._grid.addWidget(name, at, 0, Qt.AlignmentFlag.AlignTop)
            self._grid.addWidget(value, at, 1)
            self._lines.append((name, value))
        for at, line in enumerate(self._lines):
            for widget, text in zip(line, pairs[at] if at < len(pairs) else ("", ""), strict=True):
                widget.setText(text)
                widget.setVisible(at < len(pairs))
        self.setVisible(bool(pairs))


class _Totals(ResultTableView):
    """Those that differ come first, and are marked in words and in colour."""

    def __init__(self) -> None:
        super().__init__("The table's own totals", _TOTALS_IN_SIGHT)
        self._totals: list[Total] = []
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setItemDelegate(_Marking(self))

    def total_at(self, index: Index) -> Total:
        return self._totals[self.source.order[index.row()]]

    def show_totals(self, totals: Sequence[Total], formats: Formats) -> None:
        self._totals = sorted(totals, key=lambda each: each.agrees)
        is_whole = all(each.stated % 1 == each.read % 1 == 0 for each in totals)
        kind = Kind.MONEY if is_whole else Kind.CENTS
        columns = (
            Column("name", "Total"),
            Column("stated", "Stated", kind, "In the table's own period: monthly stays monthly."),
            Column("read", "Read", kind),
            Column("difference", "Difference", kind, "What was read less what is stated."),
            Column("check", "Check"),
        )
        rows = [
            (each.name, each.stated, each.read, "", "✓ Agrees")
            if each.agrees
            else (each.name, each.stated, each.read, each.read - each.stated, "✗ Differs")
            for each in self._totals
        ]
        self.show_table(Table("totals", "", columns, rows), formats)


class _Marking(QStyledItemDelegate):
    def __init__(self, view: _Totals) -> None:
        super().__init__(view)
        self._view = view

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        if not self._view.total_at(index).agrees:
            option.backgroundBrush = QBrush(tint(WRONG, self._view.palette(), 0.3))


class ReconciliationPage(Page):
    questions_wanted = Signal()

    def __init__(self, job: ImportJob) -> None:
        super().__init__(
            job,
            "Reconciliation",
            "Nothing changes until you press Import, and one Undo takes it all back.",
        )
        self.verdict, self.summary = label(look="finding"), label()
        self.mend = button("&Show those rows in the sheet", self._show_differences)
        self.accept = QCheckBox("&Accept the difference, and import what was read")
        self.accept.clicked.connect(self._accept)
        self._settling = row(self.mend, self.accept, None)
        self.answer = button("Go to the &questions", self.questions_wanted.emit)
        unanswered = label("That change raised a question.", "warning", wrap=False)
        self._asking = row(unanswered, self.answer, None)
        self.figures, self.rows = _Pairs("As read"), _Pairs("Rows were taken as")
        self.totals, self.notes = _Totals(), Notes(job)
        self.totals.activated.connect(
            lambda index: self.rows_wanted.emit([self.totals.total_at(index).row])
        )
        self._totals = Card("The table's own totals")
        self._totals.add(self.totals)
        left, body = scrolling(self.figures, self.rows, margin=0), QWidget()
        left.setFixedWidth(_SIDE_WIDTH)
        sides = QHBoxLayout(body)
        sides.setContentsMargins(0, 0, 0, 0)
        sides.addWidget(left)
        sides.addWidget(scrolling(self._totals, self.notes, margin=0))
        self.lay_out(
            self.verdict, self.summary, self._settling, self._asking, body, stretching=(body,)
        )

    def isComplete(self) -> bool:
        return self.job.is_answered and bool(self.job.plan and self.job.plan.portfolio)

    def _differing_rows(self) -> list[int]:
        totals = self.job.plan.proof.totals if self.job.plan else ()
        return sorted({each.row for each in totals if not each.agrees})

    def _show_differences(self) -> None:
        self.rows_wanted.emit(self._differing_rows())

    def _accept(self, accepted: bool) -> None:
        [(answer, _)] = Question.TOTALS.value
        self.job.choose(totals={"": answer} if accepted else {})

    def refresh(self) -> None:
        job, plan = self.job, self.job.plan
        if plan is None:
            self.verdict.setText(job.failure or "Reading…")
        if plan is None or job.working:
            return
        proof, table, differs = plan.proof, plan.reading.table, bool(self._differing_rows())
        self.verdict.setText(("✗ " if differs else "✓ " if proof.totals else "") + proof.verdict)
        restyle(self.verdict, "wrong", differs)
        self.summary.setText(self._summary(job.if_accepted or plan))
        self._settling.setVisible(differs)
        self.accept.setChecked(bool(job.options.totals))
        self._asking.setVisible(not job.is_answered)
        self.figures.show_pairs(
            [(each.title, job.formats.show(each.value, each.kind)) for each in proof.figures]
        )
        noun = table.schema.noun
        self.rows.show_pairs(
            [
                (kind.words(noun).capitalize(), table.place(rows))
                for kind, rows in proof.rows.items()
            ]
        )
        self._totals.setVisible(bool(proof.totals))
        self.totals.show_totals(proof.totals, job.formats)
        self.notes.show_plan(plan)

    def _summary(self, plan: Plan) -> str:
        when = f"The valuation date is {self.job.formats.day(self.job.base.valuation_date)}."
        return f"The table has {plan.summary}. {when}" if plan.summary else when
