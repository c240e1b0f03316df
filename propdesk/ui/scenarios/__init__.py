"""The editors that stand beside the results of the Scenarios tab."""

from PySide6.QtWidgets import QWidget

from propdesk.model.analyst import Analyst
from propdesk.ui.edit_commands import EditCommands
from propdesk.ui.scenarios.derived_page import DerivedPage
from propdesk.ui.scenarios.series_page import SeriesPage
from propdesk.ui.scenarios.sets_page import SetsPage
from propdesk.ui.theme import Theme


def pages(analyst: Analyst, theme: Theme, edits: EditCommands) -> dict[str, QWidget]:
    return {
        "Series": SeriesPage(analyst),
        "Derived series": DerivedPage(analyst.document, edits),
        "Import and export": SetsPage(analyst, edits),
    }
