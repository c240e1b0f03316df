"""The editors that stand beside the results of the Strategies tab."""

from PySide6.QtWidgets import QWidget

from propdesk.model.analyst import Analyst
from propdesk.ui.edit_commands import EditCommands
from propdesk.ui.strategies.editors import InvestmentPage, StrategiesPage
from propdesk.ui.theme import Theme


def pages(analyst: Analyst, theme: Theme, edits: EditCommands) -> dict[str, QWidget]:
    return {
        "Edit strategies": StrategiesPage(analyst.document),
        "New investment": InvestmentPage(analyst.document, edits),
    }
