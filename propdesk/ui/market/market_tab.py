"""The Market data tab: the saved series, or else the new ones on offer."""

from collections.abc import Sequence
from functools import cached_property, partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QApplication, QFileDialog, QStackedWidget

from propdesk.importing.files.sources import TABLE_SUFFIXES
from propdesk.model.document import Document
from propdesk.model.runner import Runner
from propdesk.portfolio.files import SUFFIX
from propdesk.ui.market.found_page import FoundPage
from propdesk.ui.market.kept_page import KeptPage
from propdesk.ui.market.series_job import SeriesJob, of_packages, of_paste, of_path
from propdesk.ui.widgets import dialogs
from propdesk.ui.widgets.controls import button
from propdesk.ui.widgets.theme import Theme

TITLE = "Market data"


class MarketTab(QStackedWidget):
    said = Signal(str)

    def __init__(self, document: Document, runner: Runner, theme: Theme) -> None:
        super().__init__()
        self.setAutoFillBackground(True)
        self.job = SeriesJob(runner, self)
        self.choose = button("Add files…", self.choose_files)
        self.paste = button("Paste table", self._paste)
        self.public = button("Public data…", lambda: self.job.add([of_packages()]))
        self.public.setToolTip("Real US prices, rates and share indices that come with propdesk.")
        self.kept = KeptPage(document, theme, (self.choose, self.paste, self.public))
        self._document, self._theme = document, theme
        self.addWidget(self.kept)
        self.job.changed.connect(self._turn_page)
        self.job.crashed.connect(partial(dialogs.show_error, self, TITLE))
        self.kept.said.connect(self.said)
        document.replaced.connect(self.job.clear)

    @cached_property
    def found(self) -> FoundPage:
        page = FoundPage(self.job, self._document, self._theme)
        page.kept.connect(self.kept.present)
        page.show_offers()
        self.addWidget(page)
        return page

    def _turn_page(self) -> None:
        self.setCurrentWidget(self.found if self.job.offers else self.kept)

    def open(self, paths: Sequence[Path]) -> None:
        """They join whatever is on offer already."""
        self.job.add([of_path(each) for each in paths])

    def choose_files(self) -> None:
        patterns = " ".join(f"*{suffix}" for suffix in (*TABLE_SUFFIXES, SUFFIX))
        dialog = QFileDialog(self, "Add market data", filter=f"Tables ({patterns});;All files (*)")
        dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
        if dialogs.choose(dialog):
            self.open([Path(each) for each in dialog.selectedFiles()])

    def _paste(self) -> None:
        self.job.add([of_paste(QApplication.clipboard().text())])
