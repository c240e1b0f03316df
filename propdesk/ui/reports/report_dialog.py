"""The dialog in which the report's options are chosen."""

from collections.abc import Collection, Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QVBoxLayout,
    QWidget,
)

from propdesk.model.entries import tooltip
from propdesk.portfolio import InputError, Portfolio
from propdesk.portfolio.fields import specs
from propdesk.report import report_options
from propdesk.report.pdf import logo
from propdesk.report.report_options import Paper, ReportOptions, saved_options
from propdesk.studies.registry import STUDIES
from propdesk.ui.widgets import dialogs
from propdesk.ui.widgets.controls import ComboBox, button, label, row, say

_KEY = Qt.ItemDataRole.UserRole
_TICKS = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}


class Checklist(QWidget):
    """All and None act on the entries that the search leaves in sight."""

    def __init__(
        self, title: str, entries: Iterable[tuple[str, str]], ticked: Collection[str]
    ) -> None:
        super().__init__()
        self.list, self.search = QListWidget(), QLineEdit(placeholderText="Search")
        self.list.setAccessibleName(title)
        self.list.setUniformItemSizes(True)
        self.search.setAccessibleName(f"Search the {title.lower()}")
        self.search.textChanged.connect(self._filter)
        self._items: list[QListWidgetItem] = []
        for key, text in entries:
            item = QListWidgetItem(text, self.list)
            item.setData(_KEY, key)
            item.setCheckState(_TICKS[key in ticked])
            self._items.append(item)
        self.all, self.none = (
            button("All", lambda: self._tick(True)),
            button("None", lambda: self._tick(False)),
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.list)
        layout.addWidget(row(self.search, self.all, self.none))

    def keys(self, *, ticked: bool) -> list[str]:
        return [each.data(_KEY) for each in self._items if each.checkState() == _TICKS[ticked]]

    def _tick(self, ticked: bool) -> None:
        for item in self._items:
            if not item.isHidden():
                item.setCheckState(_TICKS[ticked])

    def _filter(self, text: str) -> None:
        for item in self._items:
            item.setHidden(text.casefold() not in item.text().casefold())


class ReportDialog(QDialog):
    """Once it is accepted, `options` are the new ones."""

    def __init__(self, parent: QWidget, portfolio: Portfolio) -> None:
        super().__init__(parent)
        self.setWindowTitle("Report options")
        self.options, faults = saved_options(portfolio)
        self.wants_preview = False
        self.message = label(look="error")
        say(self.message, " ".join(faults))
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addLayout(self._looks(portfolio))
        layout.addLayout(self._contents(portfolio), 1)
        layout.addWidget(label(report_options.MEANING, "muted"))
        layout.addWidget(self.message)
        saved = label("The options are saved with the portfolio.", "muted", wrap=False)
        layout.addWidget(row(saved, None, button("OK and pre&view", self._preview), buttons))
        self._show_logo()
        self.resize(760, 620)

    def _looks(self, portfolio: Portfolio) -> QFormLayout:
        self.title = QLineEdit(self.options.title, placeholderText=portfolio.name, maxLength=500)
        self._picture = label(wrap=False)
        self._picture.setFixedHeight(36)
        self.choose_logo = button("Choose a &logo…", self._choose_logo)
        self.remove_logo = button("&Remove", self._remove_logo)
        self.paper = ComboBox("Paper", 6)
        self.paper.addItems(list(Paper))
        self.paper.setCurrentText(self.options.paper)
        self.flags = {}
        for name in ("sheets", "working", "long_tables"):
            spec = specs(ReportOptions)[name]
            self.flags[name] = QCheckBox(spec.title)
            self.flags[name].setChecked(getattr(self.options, name))
            self.flags[name].setToolTip(tooltip(spec.about))
        form = QFormLayout()
        form.addRow("&Title", self.title)
        form.addRow("Logo", row(self.choose_logo, self.remove_logo, self._picture, None))
        form.addRow("Paper", row(self.paper, None))
        form.addRow("Include", row(*self.flags.values(), None))
        return form

    def _contents(self, portfolio: Portfolio) -> QGridLayout:
        options, properties = self.options, portfolio.properties
        wanted = {study.key for study in STUDIES} - set(options.left_out)
        entries = ((study.key, f"{study.group}: {study.title}") for study in STUDIES)
        self.sections = Checklist("Sections", entries, wanted)
        self.some = QCheckBox("Only the &chosen properties")
        self.some.setChecked(bool(options.properties))
        self.properties = Checklist(
            "Properties",
            ((each.id, f"{each.name} ({each.sector_name})") for each in properties),
            set(options.properties or (each.id for each in properties)),
        )
        self.properties.setEnabled(self.some.isChecked())
        self.some.toggled.connect(self.properties.setEnabled)
        grid = QGridLayout()
        grid.addWidget(label("Sections", wrap=False), 0, 0)
        grid.addWidget(self.sections, 1, 0)
        grid.addWidget(self.some, 0, 1)
        grid.addWidget(self.properties, 1, 1)
        return grid

    def _choose_logo(self) -> None:
        if path := dialogs.choose_to_open(self, "Choose a logo", logo.KINDS):
            try:
                self.options = self.options.with_logo(logo.read_logo(path))
                say(self.message, "")
            except InputError as error:
                say(self.message, str(error))
            self._show_logo()

    def _remove_logo(self) -> None:
        self.options = self.options.with_logo(b"")
        self._show_logo()

    def _show_logo(self) -> None:
        picture = QPixmap()
        picture.loadFromData(self.options.logo_bytes)
        self.remove_logo.setEnabled(bool(self.options.logo))
        if picture.isNull():
            self._picture.setText("Damaged" if self.options.logo else "None")
        else:
            keep = Qt.AspectRatioMode.KeepAspectRatio
            smooth = Qt.TransformationMode.SmoothTransformation
            self._picture.setPixmap(picture.scaled(200, 36, keep, smooth))

    def _preview(self) -> None:
        self.accept()
        self.wants_preview = not self.isVisible()

    def accept(self) -> None:
        chosen = self.properties.keys(ticked=True) if self.some.isChecked() else []
        if self.some.isChecked() and not chosen:
            say(
                self.message,
                "No property is ticked. Tick one, or untick “Only the chosen properties”.",
            )
            return
        self.options = self.options.replace(
            title=self.title.text(),
            paper=self.paper.currentText(),
            left_out=self.sections.keys(ticked=False),
            properties=chosen,
            **{name: box.isChecked() for name, box in self.flags.items()},
        )
        super().accept()
