"""The first screen."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCommandLinkButton, QGridLayout, QListWidget, QListWidgetItem, QWidget

from propdesk.model.entries import tooltip
from propdesk.ui.widgets.controls import column, label


class Welcome(QWidget):
    def __init__(
        self, offers: Sequence[tuple[str, str, QAction]], open_file: Callable[[Path], None]
    ) -> None:
        super().__init__()
        self.buttons = []
        for text, about, action in offers:
            choice = QCommandLinkButton(text, about)
            choice.setFixedHeight(52)
            choice.setAutoDefault(True)
            choice.clicked.connect(action.trigger)
            self.buttons.append((choice, action))
        self.recent = QListWidget()
        self.recent.setAccessibleName("Recent portfolios")
        self.recent.setFixedHeight(110)
        self.recent.itemActivated.connect(
            lambda item: open_file(Path(item.data(Qt.ItemDataRole.UserRole)))
        )
        self._recent = column(label("Recent", "heading"), self.recent)
        content = column(
            label("propdesk", "title"),
            label("The value and interest-rate risk of your properties, debt and equity.", "muted"),
            *(choice for choice, _ in self.buttons),
            self._recent,
            spacing=10,
        )
        content.setFixedWidth(520)
        QGridLayout(self).addWidget(content, 0, 0, Qt.AlignmentFlag.AlignCenter)

    def refresh(self, recent: Sequence[Path]) -> None:
        for choice, action in self.buttons:
            choice.setIcon(action.icon())
        self.recent.clear()
        for path in recent:
            item = QListWidgetItem(path.name, self.recent)
            item.setData(Qt.ItemDataRole.UserRole, str(path))
            item.setToolTip(tooltip(str(path)))
        self._recent.setVisible(bool(recent))
