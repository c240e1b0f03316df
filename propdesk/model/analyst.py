"""Keeps the valuation in step with the document."""

from PySide6.QtCore import QObject, Signal

from propdesk.model.document import Document
from propdesk.model.runner import Checkpoint, Runner
from propdesk.studies.shared.totals import Totals, totals_of
from propdesk.studies.study import Context
from propdesk.valuation import Valuation, value_portfolio


class Analyst(QObject):
    """`context` is None from an edit until its valuation is in, so nothing stale can be read."""

    outdated = Signal()
    valued = Signal()
    failed = Signal(object)

    def __init__(self, document: Document, runner: Runner, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document, self.runner = document, runner
        self.context: Context | None = None
        self.summary: Totals | None = None
        self._last: Valuation | None = None
        document.changed.connect(self.revalue)

    def revalue(self) -> None:
        portfolio, formats, last = self.document.portfolio, self.document.formats, self._last

        def work(checkpoint: Checkpoint) -> tuple[Context, Totals]:
            context = Context(value_portfolio(portfolio, last), formats)
            return context, totals_of(context)

        self.context = self.summary = None
        self.runner.submit("valuation", work, self._accept, self.failed.emit)
        self.outdated.emit()

    def now(self) -> Context:
        """The current valuation, without waiting for the worker."""
        portfolio, formats = self.document.portfolio, self.document.formats
        return self.context or Context(value_portfolio(portfolio, self._last), formats)

    def _accept(self, result: tuple[Context, Totals]) -> None:
        self.context, self.summary = result
        self._last = self.context.valuation
        self.valued.emit()
