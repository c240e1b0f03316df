"""The page of what the table leaves open. It is passed over when there is nothing to ask."""

from collections.abc import Hashable, Mapping
from functools import partial
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from propdesk.importing.findings import Severity
from propdesk.portfolio import InputError, Property
from propdesk.portfolio.fields import cause_of, specs
from propdesk.portfolio.properties import NO_SECTOR
from propdesk.text.words import counted
from propdesk.ui.importing import answers
from propdesk.ui.importing.import_job import ImportJob
from propdesk.ui.importing.page_parts import AnswerBox, Card, Page
from propdesk.ui.importing.question_card import QuestionCard
from propdesk.ui.widgets.controls import label, restyle, scrolling

# A table that was taken for the wrong kind can raise thousands.
_MOST_OPEN = 12


class YieldsCard(Card):
    def __init__(self, job: ImportJob) -> None:
        super().__init__("At what yield should the properties be valued?")
        self._job = job
        text = (
            "The table gives neither a yield nor a value for these. Enter a yield (cap rate) in "
            "percent, such as 6. You can change each property's own afterwards."
        )
        self.add(label(text))
        self._grid = QGridLayout()
        self._grid.setColumnStretch(3, 1)
        self.body.addLayout(self._grid)
        self.boxes: dict[str, AnswerBox] = {}
        self.names: dict[str, QLabel] = {}
        self.refusals: dict[str, QLabel] = {}
        self._units: dict[str, QLabel] = {}

    def show_sectors(self, unpriced: Mapping[str, int]) -> None:
        for sector in (each for each in unpriced if each not in self.boxes):
            self._add_line(sector)
        is_all = list(unpriced) == [NO_SECTOR]
        for sector, box in self.boxes.items():
            name = "All properties" if is_all else sector[:60]
            count = counted(unpriced.get(sector, 0), "property", "properties")
            self.names[sector].setText(name)
            self._units[sector].setText(f"%   for {count}")
            box.setAccessibleName(f"Yield of {name}")
            for widget in (self.names[sector], box, self._units[sector], self.refusals[sector]):
                widget.setVisible(sector in unpriced)
        self.show_open(not unpriced.keys() <= self._job.options.sector_yields.keys())

    def _add_line(self, sector: str) -> None:
        box = self.boxes[sector] = AnswerBox("Yield", partial(self._take, sector), 80)
        box.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.names[sector], self._units[sector] = label(wrap=False), label("", "muted", wrap=False)
        self.refusals[sector] = label(look="error")
        line = (self.names[sector], box, self._units[sector], self.refusals[sector])
        for at, widget in enumerate(line):
            self._grid.addWidget(widget, len(self.boxes), at)

    def _take(self, sector: str, text: str) -> None:
        """A wrong yield is flagged here, or the reader would blame each property's row for it."""
        job, refusal = self._job, ""
        try:
            rate = job.formats.parse(text, specs(Property)["yield_"])
            Property(id="any", name="Any").replace(yield_=rate)
        except InputError as error:
            refusal, text = cause_of(error), ""
        self.refusals[sector].setText(refusal)
        restyle(self.boxes[sector], "wrong", bool(refusal))
        job.choose(sector_yields=answers.with_entry(job.options.sector_yields, sector, text))


class QuestionsPage(Page):
    def __init__(self, job: ImportJob) -> None:
        super().__init__(
            job,
            "Questions",
            "The table does not settle these. What you say of its layout is kept for next time.",
        )
        self.verdict = label(look="heading")
        self.cards: dict[Hashable, QuestionCard] = {}
        self.yields: YieldsCard | None = None
        self._is_started = False
        holder = QWidget()
        self._list = QVBoxLayout(holder)
        self._list.setContentsMargins(0, 0, 0, 0)
        self._list.setSpacing(8)
        self._area = scrolling(holder, margin=0)
        self.anyway = QCheckBox(
            "Import &anyway; incomplete properties stay unvalued until I finish them"
        )
        self.anyway.clicked.connect(job.import_anyway)
        self.lay_out(self.verdict, self._area, self.anyway, stretching=(self._area,))
        job.restarted.connect(self._clear)

    def is_needed(self) -> bool:
        return bool(self.job.asked or (self.job.plan and self.job.plan.unpriced))

    def _clear(self) -> None:
        for card in (*self.cards.values(), self.yields):
            self._drop(card)
        self.cards, self.yields, self._is_started = {}, None, False

    def _drop(self, card: QWidget | None) -> None:
        if card:
            card.hide()
            self._list.removeWidget(card)
            card.deleteLater()

    def refresh(self) -> None:
        job, plan = self.job, self.job.if_accepted
        if plan is None:
            self.verdict.setText(job.failure or "Reading…")
        if plan is None or job.working:
            return
        still_open = answers.topics(answers.open_questions(plan))
        for key in self.cards.keys() - job.asked.keys():
            self._drop(self.cards.pop(key))
        for key in list(still_open)[:_MOST_OPEN]:
            if key not in self.cards:
                self.cards[key] = QuestionCard(job, still_open[key], self.rows_wanted.emit)
                self._list.insertWidget(len(self.cards) - 1, self.cards[key])
        for key, card in self.cards.items():
            card.show_finding(job.asked[key], plan.reading, key in still_open)
        if plan.unpriced and not self.yields:
            self.yields = YieldsCard(job)
            self._list.addWidget(self.yields)
        if self.yields:
            self.yields.setVisible(bool(plan.unpriced))
            self.yields.show_sectors(plan.unpriced)
        self._show_verdict(len(still_open) + answers.lacks_yields(plan))
        self.anyway.setVisible(bool(plan.having(Severity.INCOMPLETE)))
        self.anyway.setChecked(job.allow_incomplete)
        self._order_tabs()

    def _show_verdict(self, count: int) -> None:
        text = f"{counted(count, 'question')} to answer." if count else "Everything is answered."
        if count > _MOST_OPEN:
            text += " The rest follow as you answer these."
        self.verdict.setText(text)
        restyle(self.verdict, "look", "warning" if count else "heading")

    def _order_tabs(self) -> None:
        """Qt would put the cards after the wizard's buttons. The keyboard starts in the first."""
        cards = filter(None, (*self.cards.values(), self.yields))
        stops = [
            each
            for card in cards
            for each in card.findChildren(QWidget)
            if each.focusPolicy() & Qt.FocusPolicy.TabFocus and each.window() is self.window()
        ]
        for earlier, later in pairwise([self._area, *stops, self.anyway]):
            self.setTabOrder(earlier, later)
        if not self._is_started:
            fields = (each for each in stops if not isinstance(each, QPushButton))
            next(fields, self._area).setFocus()
        self._is_started = True
