"""The menus, the toolbar and their shortcuts."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QSettings, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu

from propdesk import __version__
from propdesk.bundled import resource
from propdesk.importing.records.schema import ASSETS, LIABILITIES, LOANS, RENT_ROLL, SECTORS
from propdesk.model.document import Document
from propdesk.ui.editors.edit_commands import EditCommands
from propdesk.ui.importing.save_template import save_template
from propdesk.ui.reports.report_actions import ReportCommands
from propdesk.ui.shell.file_commands import FileCommands
from propdesk.ui.shell.pages import GroupedTabs
from propdesk.ui.widgets import dialogs
from propdesk.ui.widgets.controls import menu_text
from propdesk.ui.widgets.theme import THEMES, Theme

if TYPE_CHECKING:
    from propdesk.ui.shell.help import HelpWindow


Keys = QKeySequence.StandardKey
Shortcut = Keys | str

_ICONS = {
    "new": "file-outline",
    "open": "folder-open-outline",
    "example": "lightbulb-outline",
    "save": "content-save-outline",
    "import rent roll": "table-arrow-down",
    "import loans": "bank-plus",
    "undo": "undo",
    "redo": "redo",
    "add property": "office-building-plus-outline",
    "bulk edit": "playlist-edit",
    "report options": "file-cog-outline",
    "excel": "file-excel-box",
    "preview": "printer-search",
    "pdf": "file-pdf-box",
    "print": "printer-outline",
}
_TOOLBAR = {
    "open": "Open",
    "save": "Save",
    "import rent roll": "Import rent roll",
    "import loans": "Import loans",
    "undo": "Undo",
    "redo": "Redo",
    "add property": "Add property",
    "bulk edit": "Bulk edit",
    "report options": "Report",
    "preview": "Preview",
    "pdf": "PDF",
    "excel": "Excel",
    "print": "Print",
}

_ABOUT = (
    f"propdesk {__version__}\n\nThe value and risk of a property portfolio, its debt and its "
    "equity. The manual gives the methods and their sources."
)


class Menus(QObject):
    """`actions` holds every command by name."""

    def __init__(self, window: QMainWindow, theme: Theme) -> None:
        super().__init__(window)
        self._window, self._theme = window, theme
        self.actions: dict[str, QAction] = {}
        self.need_portfolio: list[QAction] = []

    def add(
        self,
        menu: QMenu,
        name: str,
        text: str,
        run: Callable[[], object],
        shortcut: Shortcut = "",
        *,
        always: bool = False,
    ) -> QAction:
        action = self.actions[name] = menu.addAction(text)
        action.setShortcuts(
            QKeySequence.keyBindings(shortcut)
            if isinstance(shortcut, Keys)
            else [QKeySequence(shortcut)]
        )
        action.triggered.connect(lambda: run())
        if not always:
            self.need_portfolio.append(action)
        return action

    def add_file_menu(
        self, files: FileCommands, reports: ReportCommands, add_market_data: Callable[[], None]
    ) -> None:
        menu, add = self._window.menuBar().addMenu("&File"), self.add
        add(menu, "new", "&New", files.new, Keys.New, always=True)
        add(menu, "open", "&Open…", files.choose_and_open, Keys.Open, always=True)
        self.recent = menu.addMenu("Open &recent")
        self.recent.aboutToShow.connect(lambda: self._list_recent(files))
        add(menu, "example", "Open the e&xample", files.open_example, always=True)
        add(menu, "save", "&Save", files.save, Keys.Save)
        add(menu, "save as", "Save &as…", files.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        table = files.import_table
        add(
            menu,
            "import rent roll",
            "&Import rent roll…",
            partial(table, RENT_ROLL),
            "Ctrl+I",
            always=True,
        )
        add(menu, "import loans", "Import &loans…", partial(table, LOANS), "Ctrl+L")
        add(menu, "import sectors", "Import se&ctor assumptions…", partial(table, SECTORS))
        add(menu, "import liabilities", "Import liabiliti&es…", partial(table, LIABILITIES))
        add(menu, "import assets", "Import ot&her assets…", partial(table, ASSETS))
        add(menu, "import series", "Import &market data…", add_market_data, "Ctrl+M", always=True)
        add(
            menu,
            "import paste",
            "Import pas&ted table…",
            partial(table, None, paste=True),
            "Ctrl+Shift+V",
            always=True,
        )
        add(
            menu,
            "template",
            "Save a &blank Excel template…",
            partial(save_template, self._window),
            always=True,
        )
        menu.addSeparator()
        add(menu, "report options", "Report options…", reports.choose_options, "Ctrl+R")
        add(menu, "preview", "Print pre&view…", reports.preview)
        add(menu, "print", "&Print…", reports.print, Keys.Print)
        add(menu, "pdf", "Save report as P&DF…", reports.export_pdf, "Ctrl+E")
        add(
            menu,
            "excel",
            "Save report as Excel &workbook…",
            reports.export_workbook,
            "Ctrl+Shift+E",
        )
        add(menu, "export", "Export rent roll and loans…", reports.export_rent_roll)
        menu.addSeparator()
        add(menu, "quit", "&Quit", self._window.close, "Ctrl+Q", always=True)

    def _list_recent(self, files: FileCommands) -> None:
        self.recent.clear()
        for path in files.recent():
            self.recent.addAction(menu_text(str(path))).triggered.connect(
                lambda _=False, path=path: files.open(path)
            )
        if self.recent.isEmpty():
            self.recent.addAction("No recent files").setEnabled(False)

    def add_edit_menu(
        self,
        document: Document,
        edit: EditCommands,
        find: Callable[[], None],
        settings: Callable[[], None],
    ) -> None:
        menu, add = self._window.menuBar().addMenu("&Edit"), self.add
        self.actions["undo"] = document.history.createUndoAction(self, "&Undo")
        self.actions["redo"] = document.history.createRedoAction(self, "&Redo")
        self.actions["undo"].setShortcuts(Keys.Undo)
        redo = {keys.toString() for keys in QKeySequence.keyBindings(Keys.Redo)} | {"Ctrl+Y"}
        self.actions["redo"].setShortcuts([QKeySequence(keys) for keys in sorted(redo)])
        menu.addActions([self.actions["undo"], self.actions["redo"]])
        menu.addSeparator()
        add(menu, "add property", "Add &property", partial(edit.add, "property"), "Ctrl+Shift+N")
        add(menu, "add lease", "Add &lease", partial(edit.add, "lease"))
        add(menu, "add loan", "Add l&oan", partial(edit.add, "loan"))
        remove = add(menu, "remove", "Re&move selected", edit.remove, Keys.Delete)
        remove.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        menu.addSeparator()
        add(menu, "bulk edit", "&Bulk edit…", edit.bulk_edit, "Ctrl+B")
        add(menu, "roll forward", "Roll for&ward…", edit.roll_forward)
        add(menu, "compare", "&Compare with an earlier file…", edit.compare_with_file)
        add(menu, "assumptions", "Portfolio and &assumptions", settings, "Ctrl+,")
        add(menu, "find", "&Find", find, Keys.Find)

    def add_toolbar(self) -> None:
        self.toolbar = self._window.addToolBar("Toolbar")
        self.toolbar.setObjectName("toolbar")
        self.toolbar.setMovable(False)
        self.toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for name, text in _TOOLBAR.items():
            if name in ("import rent roll", "undo", "add property", "report options"):
                self.toolbar.addSeparator()
            self.actions[name].setIconText(text)
            self.toolbar.addAction(self.actions[name])

    def restyle(self) -> None:
        self.actions[f"{self._theme.name} theme"].setChecked(True)
        for name, icon in _ICONS.items():
            self.actions[name].setIcon(self._theme.icon(icon))

    def enable(self, has_portfolio: bool) -> None:
        for action in self.need_portfolio:
            action.setEnabled(has_portfolio)


def add_tab_commands(menu: QMenu, menus: Menus, tabs: GroupedTabs) -> None:
    """They go at the top of the View menu."""
    rest = menu.actions()
    for number, (group, pages) in enumerate(tabs.groups().items(), 1):
        submenu = menu.addMenu(f"&{number} {group}")
        for title, page in pages.items():
            menus.add(submenu, f"show {title.lower()}", title, partial(tabs.show_page, page))
        submenu.addSeparator()
        show = partial(tabs.show_group, number - 1)
        menus.add(submenu, f"show group {number}", "The last one shown", show, f"Ctrl+{number}")
    menus.add(menu, "next tab", "&Next tab", partial(tabs.step, 1), "Ctrl+PgDown")
    menus.add(menu, "previous tab", "&Previous tab", partial(tabs.step, -1), "Ctrl+PgUp")
    menu.addSeparator()
    menu.addActions(rest)


def add_view_menu(
    window: QMainWindow, menus: Menus, panes: Sequence[QAction], theme: Theme
) -> QMenu:
    menu = window.menuBar().addMenu("&View")
    menu.addActions(list(panes))
    menus.need_portfolio += panes
    themes, choices = menu.addMenu("&Theme"), QActionGroup(window)
    for name in THEMES:
        use = partial(_use_theme, theme, name)
        action = menus.add(themes, f"{name} theme", f"&{name.capitalize()}", use, always=True)
        action.setCheckable(True)
        choices.addAction(action)
    return menu


def _use_theme(theme: Theme, name: str) -> None:
    QSettings().setValue("theme", name)
    theme.use(name)


def add_help_menu(
    window: QMainWindow, menus: Menus, explain: Callable[[], None], manual: Callable[[], HelpWindow]
) -> None:
    add = partial(menus.add, window.menuBar().addMenu("&Help"), always=True)
    add("help", "&Help on this tab", explain, "F1")
    add("tutorial", "Ten-minute &tutorial", lambda: manual().open_page("tutorial.md"))
    add("manual", "&Manual", lambda: manual().contents())
    if (notices := resource("third-party-notices.txt")).exists():  # in an installed program
        add("licences", "Third-party &licences", lambda: manual().show_text(notices))
    add("about qt", "About &Qt", QApplication.aboutQt)
    add("about", "&About propdesk", partial(dialogs.tell, window, "About propdesk", _ABOUT))
