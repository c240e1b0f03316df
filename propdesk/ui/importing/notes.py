"""The notes of an import. Those that report a decision offer the other answers."""

from collections.abc import Hashable
from itertools import islice

from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QHBoxLayout, QWidget

from propdesk.importing.findings import Finding, Question, Remedy, Severity
from propdesk.importing.records.plan import Plan
from propdesk.ui.importing import answers
from propdesk.ui.importing.cards import AnswerBox, Card
from propdesk.ui.importing.job import ImportJob
from propdesk.ui.widgets import Bullets, ComboBox, label

_MOST_NOTES = 100
_WIDTH = 230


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
