"""Starts Qt, or says exactly what this machine lacks."""

from __future__ import annotations

import ctypes
import os
import sys
from typing import TYPE_CHECKING

from propdesk.bundled import resource

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication


class SetupError(Exception):
    """The machine lacks something. The message says what to install."""


def _libraries(group: str) -> dict[str, str]:
    """Shared libraries and the Debian packages that hold them."""
    lines = resource("debian-packages.txt").read_text().splitlines()
    rows = [line.split() for line in lines if line and not line.startswith("#")]
    return {library: package for package, needed_for, library in rows if needed_for == group}


def _require(*groups: str) -> None:
    missing = []
    for group in groups:
        for library, package in _libraries(group).items():
            try:
                ctypes.CDLL(library)
            except OSError:
                missing.append(package)
    if missing:
        raise SetupError(
            "Qt needs system libraries that are missing. On Debian or Ubuntu, install them with:\n"
            f"  sudo apt-get install {' '.join(missing)}"
        )


def start_qt(*, on_screen: bool) -> QApplication:
    """The one application object. Qt would abort without a word on what is checked here."""
    if "PySide6.QtWidgets" not in sys.modules or _running() is None:
        if not on_screen and sys.platform == "linux":
            # Elsewhere the native platform always starts, and only it finds the system's fonts.
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        if sys.platform == "linux":
            _check_linux()
    from PySide6.QtWidgets import QApplication

    application = _running() or QApplication(["propdesk"])
    if getattr(sys, "frozen", False):
        _hide_own_libraries()
    return application


def _hide_own_libraries() -> None:
    """A viewer or browser that the installed program opens must load the system's libraries.

    By now this process has read where its own are.
    """
    for name in ("LD_LIBRARY_PATH", "QT_PLUGIN_PATH", "QML2_IMPORT_PATH"):
        os.environ.pop(name, None)
    if "LD_LIBRARY_PATH_ORIG" in os.environ:
        os.environ["LD_LIBRARY_PATH"] = os.environ["LD_LIBRARY_PATH_ORIG"]


def _running() -> QApplication | None:
    from PySide6.QtWidgets import QApplication

    running = QApplication.instance()
    return running if isinstance(running, QApplication) else None


def _check_linux() -> None:
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    x11 = platform == "xcb" or not (platform or os.environ.get("WAYLAND_DISPLAY"))
    _require("qt", *(["x11"] if x11 else []))
    if x11 and not os.environ.get("DISPLAY"):
        raise SetupError(
            "There is no display to open the window on. Run propdesk from a desktop, or use its "
            "commands, which need none: see propdesk --help."
        )


def require_font() -> None:
    """With no font, Qt draws no text and writes PDFs without any, and reports nothing."""
    from PySide6.QtGui import QFontDatabase

    # Qt lists "Sans Serif" and the like even when nothing stands behind them, and the only fonts
    # that the program itself loads are icons.
    icons = {name for at in range(32) for name in QFontDatabase.applicationFontFamilies(at)}
    if not set(QFontDatabase.families()) - icons - {"Sans Serif", "Serif", "Monospace"}:
        raise SetupError(
            "No font is installed, so text would be missing from the window and from reports. "
            "On Debian or Ubuntu, install one with:\n  sudo apt-get install fonts-dejavu-core"
        )
