"""Saves the blank workbook that shows every column."""

from PySide6.QtWidgets import QWidget

from propdesk.exporting.template import write_template
from propdesk.ui.widgets import dialogs


def save_template(parent: QWidget) -> None:
    path = dialogs.choose_to_save(
        parent, "Save a template", "propdesk template", {".xlsx": "Excel"}
    )
    if path:
        with dialogs.reporting(parent, "The template was not saved"):
            write_template(path)
