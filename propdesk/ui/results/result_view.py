"""A study's result on screen: the finding, then the charts, then the tables."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QMenu, QPushButton, QVBoxLayout, QWidget

from propdesk.charts.canvas import fitting_height
from propdesk.charts.style import ChartStyle
from propdesk.charts.view import ChartView
from propdesk.model.entries import tooltip
from propdesk.notes import NoteKind
from propdesk.studies.results import StudyResult
from propdesk.text.formats import Formats
from propdesk.ui.widgets import dialogs
from propdesk.ui.widgets.controls import (
    Bullets,
    Disclosure,
    button,
    column,
    label,
    menu_text,
    row,
    scrolling,
)
from propdesk.ui.widgets.table_view import ResultTableView

W = TypeVar("W", bound=QWidget)

_MOST_BUTTONS = _MOST_LEADING = 3
_REMEDIES = {
    "properties": "Import a rent roll…",
    "loans": "Import loans…",
    "corrections": "Go to the first property at fault",
    "liabilities": "Edit liabilities and assets",
    "stress tests": "Edit the stress tests",
    "earlier": "Choose an earlier file…",
    "series": "Go to Market data",
    "scenarios": "Set up the scenarios",
    "strategies": "Edit the strategies",
}


class _Card(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("look", "card")
        self.title, self.value = label(look="muted", wrap=False), label(look="heading", wrap=False)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(7, 3, 7, 3)
        layout.setSpacing(0)
        layout.addWidget(self.title)
        layout.addWidget(self.value)


class _TitledTable(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.title, self.view = label(look="heading"), ResultTableView(most_rows=24)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 6, 0, 0)
        layout.addWidget(self.title)
        layout.addWidget(self.view)


class _Tiles(QWidget):
    """A grid of widgets that are reused, never discarded: discarding plots can deadlock."""

    def __init__(self) -> None:
        super().__init__()
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._placed: tuple[int, int] = (0, 0)

    def grow(self, pool: list[W], count: int, make: Callable[[], W]) -> Iterator[None]:
        while len(pool) < count:
            pool.append(make())
            yield
        self.setVisible(count > 0)

    def place(self, pool: Sequence[QWidget], count: int, across: int, even: bool) -> None:
        if (count, across) == self._placed:
            return
        self._placed = (count, across)
        for at, widget in enumerate(pool):
            self._grid.removeWidget(widget)
            span = across - at % across if even and at == count - 1 else 1
            self._grid.addWidget(widget, at // across, at % across, 1, span)
            widget.setVisible(at < count)
        for at in range(self._grid.columnCount()):
            self._grid.setColumnStretch(at, int(even and at < across))


class ResultView(QWidget):
    cursor_dropped = Signal(str, float)
    clicked = Signal(str, object)
    remedy_asked = Signal(str)
    action_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.result = StudyResult("")
        self.finding = label(look="finding")
        self.more_answers, self.notes, self.working = Bullets(), Bullets(), label()
        for text in (self.finding, self.working):
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.remedy = button(
            "", lambda: self.remedy_asked.emit(self.result.needs or self.result.edits)
        )
        self.apply, self.answers = QPushButton("Apply one of these"), Bullets()
        self.apply.setMenu(QMenu(self.apply))
        self.cards: list[_Card] = []
        self.charts: list[ChartView] = []
        self.tables: list[_TitledTable] = []
        self._cards, self._charts, self._tables = _Tiles(), _Tiles(), _Tiles()
        self.buttons = [button("", partial(self._choose, at)) for at in range(_MOST_BUTTONS)]
        self._remedy_row = row(self.remedy, *self.buttons, self.apply, None)
        self._notes = column(label("Notes", "heading"), self.notes)
        self.disclosure = Disclosure("Show the working", self.working)
        self.page = scrolling(
            self.finding,
            self._cards,
            self.answers,
            self._remedy_row,
            self._charts,
            self.more_answers,
            self.disclosure,
            self._notes,
            self._tables,
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.page)
        for widget in (self._remedy_row, self._notes, self.disclosure):
            widget.hide()

    def show_result(
        self, result: StudyResult, style: ChartStyle, formats: Formats
    ) -> Iterator[None]:
        """In steps, since many charts and tables at once would freeze the window."""
        yield from self._cards.grow(self.cards, len(result.figures), _Card)
        yield from self._charts.grow(self.charts, len(result.charts), self._new_chart)
        yield from self._tables.grow(self.tables, len(result.tables), _TitledTable)
        self.result = result
        self._show_words(formats)
        self._show_actions()
        yield
        self._place()
        for view, chart in zip(self.charts, result.charts, strict=False):
            yield
            view.setMinimumHeight(fitting_height(chart, style, wide=len(result.charts) == 1))
            view.show_chart(chart, style, formats)
        for holder, table in zip(self.tables, result.tables, strict=False):
            yield
            holder.title.setText(table.title)
            holder.view.show_table(table, formats)

    def _show_words(self, formats: Formats) -> None:
        result = self.result
        self.finding.setText(result.finding)
        # Many answers would push the charts out of sight, so the later ones follow those.
        leading = _MOST_LEADING if result.charts else len(result.answers)
        self.answers.show_sentences(result.answers[:leading])
        self.more_answers.show_sentences(result.answers[leading:])
        for card, figure in zip(self.cards, result.figures, strict=False):
            card.title.setText(figure.column.title)
            card.value.setText(formats.show(figure.value, figure.column.kind))
            card.setToolTip(tooltip(figure.column.about))
        # The panel above carries the example's label and the caveat at all times.
        notes = [note.text for note in result.notes if note.kind is not NoteKind.MADE_UP]
        self.notes.show_sentences(notes)
        self._notes.setVisible(bool(notes))
        self.working.setText("\n\n".join(f"{step.title}:  {step.text}" for step in result.working))
        self.disclosure.setVisible(bool(result.working))

    def _show_actions(self) -> None:
        result = self.result
        self.remedy.setText(_REMEDIES.get(result.needs or result.edits or "", ""))
        self.remedy.setVisible(bool(self.remedy.text()))
        self.apply.menu().clear()
        for action in result.actions:
            item = self.apply.menu().addAction(menu_text(action.label))
            item.triggered.connect(lambda _=False, action=action: self.action_chosen.emit(action))
        for offer, action in zip(self.buttons, result.actions, strict=False):
            offer.setText(menu_text(action.label))
        self._remedy_row.setVisible(bool(self.remedy.text() or result.actions))

    def _choose(self, at: int) -> None:
        self.action_chosen.emit(self.result.actions[at])

    def _place_actions(self, room: int) -> None:
        """A button for each where they fit, and else one menu."""
        count = len(self.result.actions)
        shown = [*self.buttons[:count], *([self.remedy] if self.remedy.text() else [])]
        fit = count <= _MOST_BUTTONS and sum(b.sizeHint().width() + 6 for b in shown) <= room
        for at, offer in enumerate(self.buttons):
            offer.setVisible(fit and at < count)
        self.apply.setVisible(not fit and count > 0)

    def _place(self) -> None:
        result, room = self.result, self.width() - 34
        self._place_actions(room)
        count = len(result.figures)
        needed = sum(card.sizeHint().width() + 6 for card in self.cards[:count])
        lines = 1 if needed <= room else 2 if needed <= 1.6 * room else 3
        self._cards.place(self.cards, count, max(-(-count // lines), 1), even=False)
        across = 2 if room >= 640 and len(result.charts) > 1 else 1
        self._charts.place(self.charts, len(result.charts), across, even=True)
        self._tables.place(self.tables, len(result.tables), 1, even=True)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._place()

    def _new_chart(self) -> ChartView:
        view = ChartView()
        view.cursor_dropped.connect(self.cursor_dropped)
        view.clicked.connect(self.clicked)
        view.export_asked.connect(lambda: dialogs.save_chart(view))
        return view
