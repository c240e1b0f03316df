"""What an update will change, and what becomes of whatever has vanished."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QTableView

from propdesk.importing.records.options import Fate
from propdesk.importing.records.plan import Change, Vanished
from propdesk.importing.records.schema import LOANS, RENT_ROLL
from propdesk.model.entries import entry_text
from propdesk.portfolio import Portfolio
from propdesk.studies.results import Column, Table
from propdesk.text.kinds import Kind
from propdesk.text.words import counted
from propdesk.ui.importing.import_job import ImportJob
from propdesk.ui.importing.page_parts import Page
from propdesk.ui.widgets.controls import button, column, label, row
from propdesk.ui.widgets.table_view import ResultTableView

_FATES = {Fate.KEEP: "Keep", Fate.VACATE: "Make vacant", Fate.REMOVE: "Remove"}


class ChangesPage(Page):
    def __init__(self, job: ImportJob) -> None:
        super().__init__(
            job,
            "Review the changes",
            "What the table changes in the open portfolio. Nothing changes until you press Import.",
        )
        self._vanished: list[Vanished] = []
        self.summary, self.question = label(look="heading"), label(look="warning")
        self.changes, self.vanished = (
            ResultTableView("Changes"),
            ResultTableView("No longer in the table"),
        )
        self.vanished.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.fates = {
            fate: button(words, partial(self._decide, fate)) for fate, words in _FATES.items()
        }
        choices = row(
            label("For the selected lines, or for all:", wrap=False), *self.fates.values(), None
        )
        self._asking = column(self.question, self.vanished, choices)
        self.blanks_clear = QCheckBox("A blank cell &clears the earlier value")
        self.blanks_clear.clicked.connect(lambda on: job.choose(blanks_clear=on))
        self.lay_out(
            self.summary,
            self.changes,
            self.blanks_clear,
            self._asking,
            stretching=(self.changes, self._asking),
        )

    def is_needed(self) -> bool:
        base = self.job.base
        return bool(base.loans if self.job.schema is LOANS else base.properties)

    def refresh(self) -> None:
        job, plan = self.job, self.job.if_accepted
        if plan is None or job.working:
            return
        if plan.portfolio is None:
            self.summary.setText("That change raised a question. Go back to answer it.")
            return
        is_roll = job.schema is RENT_ROLL
        when = job.formats.day(job.base.valuation_date)
        self.summary.setText(f"The table has {plan.summary}. The valuation date is {when}.")
        heads = [Column(title, title) for title in ("Where", "What", "Before", "After")]
        rows = [self._line(plan.portfolio, each) for each in plan.changes]
        self.changes.show_table(Table("changes", "", heads, rows), job.formats)
        self.blanks_clear.setChecked(job.options.blanks_clear)
        self._vanished = list(plan.vanished)
        self._asking.setVisible(bool(plan.vanished))
        self.fates[Fate.VACATE].setVisible(is_roll)
        noun = "lease" if is_roll else "loan"
        self.question.setText(
            f"The table no longer has {counted(len(plan.vanished), noun)}. Keep or remove?"
            + (" A property that is not in the table goes with its last lease." if is_roll else "")
        )
        heads = [
            Column("name", noun.capitalize()),
            Column("amount", job.schema.amount, Kind.MONEY),
            Column("fate", "What happens"),
        ]
        lines = [(each.label, each.amount, _FATES[each.fate]) for each in plan.vanished]
        self.vanished.show_table(Table("vanished", "", heads, lines), job.formats)

    def _line(self, portfolio: Portfolio, change: Change) -> tuple[str, ...]:
        if change.spec is None:
            return change.subject, change.what, "", ""
        texts = (
            entry_text(portfolio, self.job.formats, change.spec, v)
            for v in (change.old, change.new)
        )
        return change.subject, change.what, *texts

    def _decide(self, fate: Fate) -> None:
        order = self.vanished.source.order
        rows = [
            order[each.row()] for each in self.vanished.selectionModel().selectedRows()
        ] or order
        self.job.choose(
            fates={**self.job.options.fates, **{self._vanished[at].key: fate for at in rows}}
        )
