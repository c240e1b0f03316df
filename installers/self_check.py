"""Runs inside the frozen program, and loads what no command reaches.

It imports the modules named on standard input, and prints what it found as JSON.
"""

import json
import sys
from importlib import import_module

from propdesk.bundled import manual, resource
from propdesk.importing.series.shipped import shipped_series
from propdesk.system import start_qt


def check() -> None:
    start_qt(on_screen=False)
    from PySide6.QtGui import QIcon, QImageReader
    from PySide6.QtPrintSupport import QPrinter

    from propdesk.ui.widgets.theme import icon

    for name in sys.stdin.read().split():
        import_module(name)
    icons = (QIcon(str(resource("icon.svg"))), icon("printer", {QIcon.Mode.Normal: "black"}))
    files = [each for each in manual().rglob("*") if each.is_file()]
    found = {
        "series": {each.name: len(each.observations) for each in shipped_series()},
        "manual": sorted(each.relative_to(manual()).as_posix() for each in files),
        "pictures": [each.toStdString() for each in QImageReader.supportedImageFormats()],
        "icons": not any(each.pixmap(16).isNull() for each in icons),
        "printer": QPrinter().isValid(),
        "notices": resource("third-party-notices.txt").read_text("utf-8"),
    }
    print(json.dumps(found))
