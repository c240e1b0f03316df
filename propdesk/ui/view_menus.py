"""The View and Help menus."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QSettings
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu

from propdesk import __version__
from propdesk.bundled import resource
from propdesk.ui import dialogs
from propdesk.ui.grouped_tabs import GroupedTabs
from propdesk.ui.menus import Menus
from propdesk.ui.theme import THEMES, Theme

if TYPE_CHECKING:
    from propdesk.ui.help import HelpWindow

_ABOUT = (
    f"propdesk {__version__}\n\nThe value and risk of a property portfolio, its debt and its "
    "equity. The manual gives the methods and their sources."
)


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
