"""Help that needs no network: what the tab in sight means, and the manual behind it."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QKeySequence, QShortcut, QTextCursor, QTextDocument
from PySide6.QtWidgets import QDialog, QLineEdit, QTextBrowser, QVBoxLayout, QWidget

from propdesk.bundled import manual
from propdesk.model.record_table import RecordTableModel
from propdesk.ui.results.study_tab import StudyTab
from propdesk.ui.widgets.controls import button, row
from propdesk.ui.widgets.form import FieldEditor

CONTENTS, THIS_TAB = "index.md", "this-tab.md"

Terms = Iterable[tuple[str, str]]


def anchor(heading: str) -> str:
    """As GitHub makes it, so that the same links work here and there."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def _literal(text: str) -> str:
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(text.split()))


def _tab_page(title: str, about: str, place: str, groups: dict[str, Terms]) -> Iterator[str]:
    yield f"# {title}"
    yield f"{_literal(about)} [Read about it in the manual]({place})."
    for heading, terms in groups.items():
        explained = {term: meaning for term, meaning in terms if meaning}
        if explained:
            yield f"## {heading}"
            yield from (f"**{_literal(t)}**: {_literal(said)}" for t, said in explained.items())


def _terms_of(page: QWidget) -> dict[str, Terms]:
    """What the tooltips of a tab say, for those who use no mouse."""
    editors = page.findChildren(FieldEditor)
    fields = [each.spec for each in editors if each.widget.isVisible()]
    fields += [spec for model in page.findChildren(RecordTableModel) for spec in model.fields]
    columns = []
    if tab := page.findChild(StudyTab):
        result = tab.view.result
        columns = [figure.column for figure in result.figures]
        columns += [column for table in result.tables for column in table.columns]
    return {
        "What you set": [(each.title, each.about) for each in fields],
        "What you read": [(each.title, each.about) for each in columns],
        "On its other pages": [
            (each.spec.title, each.spec.about) for each in editors if each.spec not in fields
        ],
    }


class _Browser(QTextBrowser):
    """It reads the manual's own folder, and nothing else."""

    def __init__(self) -> None:
        super().__init__()
        self.tab_page = ""
        self.setAccessibleName("Help")
        self.document().setDocumentMargin(14)

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        path = QUrl(name).path().lstrip("/")
        if path == THIS_TAB:
            return self.tab_page
        file = (manual() / path).resolve()
        if not (file.is_file() and file.is_relative_to(manual().resolve())):
            return f"That page is not part of the manual. [Go to its contents]({CONTENTS})."
        if file.suffix != ".png":
            return file.read_text(encoding="utf-8")
        ratio, smoothly = self.devicePixelRatio(), Qt.TransformationMode.SmoothTransformation
        picture = QImage(str(file)).scaledToWidth(round((self.width() - 70) * ratio), smoothly)
        picture.setDevicePixelRatio(ratio)
        return picture

    def doSetSource(
        self,
        name: QUrl | str,
        kind: QTextDocument.ResourceType = QTextDocument.ResourceType.UnknownResource,
    ) -> None:
        super().doSetSource(name, QTextDocument.ResourceType.MarkdownResource)
        self.document().setIndentWidth(22)
        block, wanted = self.document().begin(), QUrl(name).fragment()
        while wanted and block.isValid():
            if block.blockFormat().headingLevel() and anchor(block.text()) == wanted:
                self.moveCursor(QTextCursor.MoveOperation.End)  # so that it comes in at the top
                self.setTextCursor(QTextCursor(block))
                return
            block = block.next()


class HelpWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("propdesk help")
        self.browser, self.search = _Browser(), QLineEdit()
        self.search.setPlaceholderText("Find on this page")
        self.search.setAccessibleName("Find on this page")
        self.search.returnPressed.connect(self._find)
        back, contents = button("&Back", self.browser.backward), button("&Contents", self.contents)
        self.browser.backwardAvailable.connect(back.setEnabled)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.search.setFocus)
        layout = QVBoxLayout(self)
        layout.addWidget(row(back, contents, self.search, button("Close", self.close)))
        layout.addWidget(self.browser)
        self.resize(860, min(680, self.screen().availableSize().height() - 60))

    def _find(self) -> None:
        if not self.browser.find(self.search.text()):
            self.browser.moveCursor(QTextCursor.MoveOperation.Start)
            self.browser.find(self.search.text())

    def open_page(self, place: str) -> None:
        self.show()
        self.browser.setSource(QUrl(place))
        self.browser.reload()
        self.raise_()
        self.activateWindow()
        self.browser.setFocus()

    def show_text(self, path: Path) -> None:
        self.contents()
        self.browser.setPlainText(path.read_text(encoding="utf-8"))

    def contents(self) -> None:
        self.open_page(CONTENTS)

    def explain(self, title: str, about: str, place: str, page: QWidget) -> None:
        """`place` is where the manual has more."""
        self.browser.tab_page = "\n\n".join(_tab_page(title, about, place, _terms_of(page)))
        self.open_page(THIS_TAB)
