"""The window: the tree on the left, the editor on the right, the panel and the tabs between."""

from __future__ import annotations

import sys
import threading
from collections.abc import Iterator
from functools import cached_property, partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QLocale, QSettings, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QDockWidget,
    QMainWindow,
    QProgressBar,
    QStackedWidget,
    QWidget,
)

from propdesk.errors import Place
from propdesk.importing.records.schema import LOANS, RENT_ROLL
from propdesk.model.analyst import Analyst
from propdesk.model.autosave import Autosave
from propdesk.model.document import Document
from propdesk.model.entries import locale_formats
from propdesk.model.faults import log_crashes
from propdesk.model.runner import Runner
from propdesk.portfolio.edits import PORTFOLIO
from propdesk.studies.shared.subjects import WHOLE
from propdesk.ui.editors.edit_commands import EditCommands
from propdesk.ui.editors.editor import Editor
from propdesk.ui.editors.navigator import Navigator
from propdesk.ui.reports.report_actions import ReportCommands
from propdesk.ui.shell.file_commands import FileCommands, empty_portfolio, offer_recovery
from propdesk.ui.shell.menus import Menus, add_help_menu, add_tab_commands, add_view_menu
from propdesk.ui.shell.panel import Panel
from propdesk.ui.shell.welcome import Welcome
from propdesk.ui.widgets import dialogs
from propdesk.ui.widgets.controls import column
from propdesk.ui.widgets.theme import Theme

if TYPE_CHECKING:
    from propdesk.ui.shell.help import HelpWindow
    from propdesk.ui.shell.pages import Pages

_FIRST_LOOK_MS = 250
# These can be loaded on a worker.
_WITHOUT_QT = ("studies.registry", "importing.records.importer", "importing.series.series_reader")


class MainWindow(QMainWindow):
    _fault_met = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.document = Document(empty_portfolio(), locale_formats(QLocale()), self)
        self.runner, self.theme = Runner(self), Theme(self)
        # Before any widget exists, or each would be styled twice.
        self.theme.use(str(QSettings().value("theme", "system")))
        self.analyst = Analyst(self.document, self.runner, self)
        self.autosave = Autosave(self.document, self)
        self.navigator, self.editor = Navigator(self.analyst, self.theme), Editor(self.analyst)
        self.panel = Panel(self.analyst)
        self.files = FileCommands(self, self.document, self.runner, self.editor.refusals)
        self.edits = EditCommands(self, self.analyst, self.navigator, self.editor)
        self.reports = ReportCommands(self, self.analyst, self.editor.refusals)
        self._docks = [
            self._dock("Portfolio tree", self.navigator, Qt.DockWidgetArea.LeftDockWidgetArea),
            self._dock("Editor", self.editor, Qt.DockWidgetArea.RightDockWidgetArea),
        ]
        self._build_menus()
        self._build_centre()
        self._connect()
        self.setAcceptDrops(True)
        self._restyle()
        geometry = QSettings().value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            room = self.screen().availableSize()
            self.resize(1366, 768)
            if room.width() < 1400 or room.height() < 820:
                self.setWindowState(Qt.WindowState.WindowMaximized)
        self.setWindowTitle("propdesk")

    @cached_property
    def tabs(self) -> Pages:
        """The first screen needs no study, so they are loaded after it is shown."""
        from propdesk.ui.shell.pages import Pages

        tabs, layout = Pages(self.analyst, self.theme, self.edits, self.editor), self._desk.layout()
        assert layout
        layout.addWidget(tabs)
        add_tab_commands(self._view_menu, self.menus, tabs)
        tabs.remedy_asked.connect(self._remedy)
        tabs.said.connect(self.statusBar().showMessage)
        return tabs

    def _dock(self, title: str, content: QWidget, side: Qt.DockWidgetArea) -> QDockWidget:
        dock = QDockWidget(title, self)
        dock.setObjectName(title)
        dock.setFeatures(QDockWidget.DockWidgetFeature.DockWidgetClosable)
        dock.setWidget(content)
        dock.setTitleBarWidget(QWidget())
        self.addDockWidget(side, dock)
        dock.hide()
        return dock

    def _build_menus(self) -> None:
        menus = self.menus = Menus(self, self.theme)
        menus.add_file_menu(self.files, self.reports, self._add_market_data)
        menus.add_edit_menu(
            self.document, self.edits, self._find, partial(self.edits.go_to, PORTFOLIO)
        )
        panes = [dock.toggleViewAction() for dock in self._docks]
        self._view_menu = add_view_menu(self, menus, panes, self.theme)
        add_help_menu(self, menus, self._explain, lambda: self.help)
        menus.add_toolbar()
        menus.enable(False)
        in_tree = ("add property", "add lease", "add loan", "remove", "bulk edit")
        curve = QAction("Show &value and yield", self)
        curve.triggered.connect(self._show_curve)
        self.navigator.tree.addAction(curve)
        self.navigator.tree.addActions([menus.actions[name] for name in in_tree])

    def _build_centre(self) -> None:
        actions = self.menus.actions
        offers = [
            (
                "Open the example",
                "A made-up fund of 20 properties that fills every tab.",
                actions["example"],
            ),
            ("Import a rent roll", "From Excel, CSV or a paste.", actions["import rent roll"]),
            ("Start empty", "Enter properties, leases and loans by hand.", actions["new"]),
        ]
        self.welcome = Welcome(offers, self.files.open)
        self._desk = column(self.panel, margin=4, spacing=4)
        self._centre = QStackedWidget()
        self._centre.addWidget(self.welcome)
        self._centre.addWidget(self._desk)
        self.setCentralWidget(self._centre)
        self._busy = QProgressBar()
        self._busy.setRange(0, 0)
        self._busy.setFixedSize(90, 12)
        self._busy.setAccessibleName("Working")
        self.statusBar().addPermanentWidget(self._busy)
        self._busy.hide()

    def _connect(self) -> None:
        document = self.document
        for signal in (document.changed, document.saved, document.history.cleanChanged):
            signal.connect(self._show_title)
        document.replaced.connect(lambda: self.tabs.show_first())
        document.changed.connect(self._show_desk)
        document.changed.connect(self.statusBar().clearMessage)
        self.navigator.picked.connect(self.editor.edit)
        self.runner.busy_changed.connect(self._busy.setVisible)
        self.analyst.failed.connect(partial(dialogs.show_error, self, "Valuation"))
        self.theme.changed.connect(self._restyle)
        self.autosave.failed.connect(self.statusBar().showMessage)
        self._fault_met.connect(self._show_fault, Qt.ConnectionType.QueuedConnection)
        self.editor.grid_built.connect(self.edits.serve)
        for commands in (self.files, self.edits, self.reports):
            commands.said.connect(self.statusBar().showMessage)

    def guard_against_faults(self) -> None:
        """From now on an unexpected error, on any thread, is logged and shown."""
        log_crashes()
        sys.excepthook = lambda _, error, __: self._fault_met.emit(error)
        threading.excepthook = lambda raised: self._fault_met.emit(raised.exc_value)

    def _show_fault(self, error: BaseException) -> None:
        self.autosave.write()
        dialogs.show_error(self, "Unexpected error", error)

    def begin(self, path: Path | None) -> None:
        """Recovered work comes before the file asked for, which is likely its older version."""
        QTimer.singleShot(0 if path else _FIRST_LOOK_MS, self, self.prepare)
        if not offer_recovery(self, self.document, self.autosave):
            if path:
                self.files.open(path)
        elif path and path.absolute() != self.document.path:
            self.statusBar().showMessage(f"Save the recovered work, then open {path.name}.")

    def prepare(self) -> None:
        """Load and build what a portfolio will need, while the user reads the first screen."""

        def build() -> Iterator[object]:
            yield self.editor.form("portfolio")
            yield self.editor.form("assumptions")
            yield self.tabs
            yield self.tabs.study("overview")
            yield import_module("propdesk.ui.importing.wizard")

        self.runner.submit(
            "prepare",
            lambda _: [import_module(f"propdesk.{name}") for name in _WITHOUT_QT],
            lambda _: self.runner.in_turns("prepare", build()),
            self._fault_met.emit,
        )

    @cached_property
    def help(self) -> HelpWindow:
        from propdesk.ui.shell.help import HelpWindow

        return HelpWindow(self)

    def _explain(self) -> None:
        if self._centre.currentWidget() is not self._desk:
            self.help.contents()
            return
        tabs, title = self.tabs, self.tabs.shown
        self.help.explain(title, tabs.abouts[title], tabs.help_pages[title], tabs.pages[title])

    def _restyle(self) -> None:
        self.menus.restyle()
        self.welcome.refresh(self.files.recent())

    def _show_desk(self) -> None:
        if self._centre.currentWidget() is self._desk:
            return
        self.tabs.show()
        self._centre.setCurrentWidget(self._desk)
        self.menus.enable(True)
        layout = QSettings().value("layout")
        if not (isinstance(layout, QByteArray) and self.restoreState(layout)):
            for dock in self._docks:
                dock.show()
            self.resizeDocks(self._docks, [205, 320], Qt.Orientation.Horizontal)

    def _show_title(self) -> None:
        portfolio, path = self.document.portfolio, self.document.path
        name = portfolio.name + (" (made-up example)" if portfolio.made_up else "")
        place = f" ({path.name})" if path else ""
        # Qt reads [*] as the place of the modified mark, and a doubled one as itself.
        self.setWindowTitle(f"{name}{place}".replace("[*]", "[*][*]") + "[*] – propdesk")
        self.setWindowModified(self.document.modified)

    def _find(self) -> None:
        self._docks[0].show()
        self.navigator.search.setFocus()
        self.navigator.search.selectAll()

    def _show_curve(self) -> None:
        target, sector = self.editor.target, self.navigator.current_sector()
        kind = "loan" if target.kind == "loan" else "property"
        subject = f"sector:{sector}" if sector else f"{kind}:{target.id}" if target.id else WHOLE
        tab = self.tabs.study("value-and-yield")
        tab.change_setting("subject", subject)
        self.tabs.show_page(tab)

    def _add_market_data(self) -> None:
        if self._centre.currentWidget() is self.welcome:
            self.files.new()
        self.tabs.show_page(self.tabs.market)
        self.tabs.market.choose_files()

    def _remedy(self, need: Place) -> None:
        if need == "corrections":
            self.edits.go_to_fault()
        elif need == "series":
            self.tabs.show_page(self.tabs.market)
        elif need == "earlier":
            self.edits.compare_with_file()
        elif need in ("scenarios", "strategies"):
            self.tabs.show_editors(need)
        elif need in ("liabilities", "stress tests"):
            title = "Liabilities" if need == "liabilities" else "Stress moves"
            self.tabs.show_page(self.tabs.grid(title))
        else:
            self.files.import_table(LOANS if need == "loans" else RENT_ROLL)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        local = urls and all(each.isLocalFile() for each in urls)
        if local and (len(urls) == 1 or self.tabs.market_in_sight):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        paths = [Path(each.toLocalFile()) for each in event.mimeData().urls()]
        if self.tabs.market_in_sight:
            self.tabs.market.open(paths)
        else:
            self.files.open(paths[0])

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        QSettings().setValue("geometry", self.saveGeometry())
        if self._centre.currentWidget() is self._desk:
            QSettings().setValue("layout", self.saveState())
        self.autosave.close()
        self.runner.shut_down()
        # The undo stack signals as it is destroyed, when the window is already half gone.
        self.document.history.blockSignals(True)
        event.accept()
