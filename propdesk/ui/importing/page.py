"""What the wizard's pages share."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget, QWizardPage

from propdesk.ui.importing.job import ImportJob


class Page(QWizardPage):
    """The page in view follows the job. `rows_wanted` asks to see some rows in the sheet."""

    rows_wanted = Signal(object)

    def __init__(self, job: ImportJob, title: str, subtitle: str) -> None:
        super().__init__()
        self.job = job
        self.setTitle(title)
        self.setSubTitle(subtitle)
        job.changed.connect(self._follow)

    def lay_out(self, *widgets: QWidget, stretching: tuple[QWidget, ...]) -> None:
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 6)
        layout.setSpacing(8)
        for widget in widgets:
            layout.addWidget(widget, int(widget in stretching))

    def refresh(self) -> None:
        raise NotImplementedError

    def is_needed(self) -> bool:
        return True

    def _follow(self) -> None:
        if self.wizard() and self.wizard().currentPage() is self:
            self.refresh()
        self.completeChanged.emit()

    def isComplete(self) -> bool:
        return self.job.is_answered
