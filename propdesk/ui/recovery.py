"""Offers the unsaved work that a crash left behind."""

from functools import partial

from PySide6.QtWidgets import QWidget

from propdesk.model.autosave import Autosave, Leftover, leftovers
from propdesk.model.document import Document
from propdesk.portfolio import load_portfolio
from propdesk.ui import dialogs
from propdesk.ui.waiting import wait_for

_RECOVER, _DISCARD, _LATER = "&Recover", "&Discard them", "Decide &later"


def offer_recovery(window: QWidget, document: Document, autosave: Autosave) -> bool:
    """Whether some work was recovered. What is not dealt with is offered at the next start."""
    recovered = False
    for each in leftovers(autosave.folder):
        when = f"{document.formats.day(each.time.date())} {each.time:%H:%M}"
        text = (
            f"propdesk did not close properly. Changes to {each.name} that were not saved are "
            f"kept as they stood at {when}. Recovering them changes no file until you save."
        )
        choices = [_RECOVER, _DISCARD, _LATER]
        answer = _LATER if recovered else dialogs.pick(window, "Recover", text, choices)
        if answer == _DISCARD:
            each.discard()
        elif answer == _RECOVER:
            with dialogs.reporting(window, "The changes were not recovered"):
                _recover(window, document, autosave, each)
                recovered = True
        each.lock.unlock()
    return recovered


def _recover(window: QWidget, document: Document, autosave: Autosave, leftover: Leftover) -> None:
    portfolio = wait_for(window, "Recovering…", partial(load_portfolio, leftover.copy))
    document.start(portfolio, leftover.origin, modified=True)
    # The old copy goes only once this window has one of its own.
    if wait_for(window, "Recovering…", autosave.write().result):
        leftover.discard()
