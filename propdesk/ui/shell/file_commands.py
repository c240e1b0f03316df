"""New, open, save, recent files, import, and the recovery of unsaved work."""

from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLocale, QObject, QSettings, QTimer, Signal
from PySide6.QtWidgets import QApplication, QWidget

from propdesk.bundled import EXAMPLE, resource
from propdesk.importing.files.sources import TABLE_SUFFIXES
from propdesk.importing.records.schema import RENT_ROLL, Schema
from propdesk.model.autosave import Autosave, Leftover, leftovers
from propdesk.model.document import Document, Origin
from propdesk.model.runner import Runner
from propdesk.portfolio import InputError, Portfolio, load_portfolio, save_portfolio
from propdesk.portfolio.files import SUFFIX
from propdesk.portfolio.storage import BACKUPS, backup_path, fingerprint
from propdesk.ui.widgets import dialogs
from propdesk.ui.widgets.controls import finish_typing
from propdesk.ui.widgets.dialogs import Button, wait_for

_MOST_RECENT = 8
_ELSEWHERE, _REPLACE, _CANCEL = "Save &as…", "&Replace it", "Cancel"

_RECOVER, _DISCARD, _LATER = "&Recover", "&Discard them", "Decide &later"


def empty_portfolio(currency: str = "") -> Portfolio:
    return Portfolio(valuation_date=date.today(), currency=currency)


def _read(path: Path) -> tuple[Origin, Portfolio]:
    # In this order, a change between the two is noticed at the next save.
    return Origin(path.absolute(), fingerprint(path)), load_portfolio(path)


def _write(portfolio: Portfolio, path: Path) -> Origin:
    save_portfolio(portfolio, path)
    return Origin(path.absolute(), fingerprint(path))


class FileCommands(QObject):
    said = Signal(str)

    def __init__(
        self, window: QWidget, document: Document, runner: Runner, refused: Callable[[], str]
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._runner, self._refused = (
            window,
            document,
            runner,
            refused,
        )

    def recent(self) -> list[Path]:
        stored = QSettings().value("recent", [])
        # Qt reads a list of one back as that one string.
        names = stored if isinstance(stored, list) else [stored] if stored else []
        return [Path(str(name)) for name in names]

    def _remember(self, path: Path) -> None:
        paths = dict.fromkeys([path.resolve(), *self.recent()])
        QSettings().setValue("recent", [str(each) for each in paths][:_MOST_RECENT])

    def may_discard(self) -> bool:
        finish_typing()
        if not self._document.modified:
            return True
        text = f'Save the changes to "{self._document.portfolio.name}"?'
        buttons = Button.Save | Button.Discard | Button.Cancel
        answer = dialogs.ask(self._window, "Unsaved changes", text, buttons, Button.Save)
        return self.save() if answer == Button.Save else answer == Button.Discard

    def new(self) -> None:
        if self.may_discard():
            code = QLocale().currencySymbol(QLocale.CurrencySymbolFormat.CurrencyIsoCode)
            self._document.start(empty_portfolio(code))

    def open_example(self) -> None:
        if self.may_discard():
            opening = partial(load_portfolio, resource(EXAMPLE))
            self._document.start(wait_for(self._window, "Opening the example…", opening))

    def choose_and_open(self) -> None:
        kinds = f"Portfolios (*{SUFFIX});;Backups (*{SUFFIX}.bak *{SUFFIX}.*.bak)"
        if path := dialogs.choose_to_open(self._window, "Open a portfolio", kinds):
            self.open(path)

    def open(self, path: Path) -> None:
        """Open a portfolio, or import a table."""
        if path.suffix.lower() in TABLE_SUFFIXES:
            self.import_table(None, path)
        elif self.may_discard():
            with dialogs.reporting(self._window, "The portfolio was not opened"):
                # A backup opens without a name, so that saving cannot bury it under its own backup.
                is_backup = path.suffix == ".bak"
                origin, portfolio = wait_for(
                    self._window, f"Opening {path.name}…", partial(_read, path)
                )
                self._document.start(portfolio, None if is_backup else origin)
                self._remember(path)

    def save(self) -> bool:
        finish_typing()
        origin = self._document.origin
        if origin is None:
            return self.save_as()
        now = wait_for(self._window, "Saving…", partial(fingerprint, origin.path))
        if now in ("", origin.fingerprint):
            return self.save_to(origin.path)
        text = (
            f"{origin.path.name} was changed by someone else, or in another window, since you "
            "opened or saved it. Save yours under another name to keep both. If you replace it, "
            f"theirs is kept as {backup_path(origin.path).name}, the newest of {BACKUPS} backups."
        )
        answer = dialogs.pick(self._window, "Save", text, [_ELSEWHERE, _REPLACE, _CANCEL])
        if answer == _REPLACE:
            return self.save_to(origin.path)
        return answer == _ELSEWHERE and self.save_as()

    def save_as(self) -> bool:
        finish_typing()
        name, kinds = self._document.portfolio.name, {SUFFIX: "Portfolio"}
        path = dialogs.choose_to_save(self._window, "Save the portfolio", name, kinds)
        return path is not None and self.save_to(path)

    def save_to(self, path: Path) -> bool:
        portfolio = self._document.portfolio
        try:
            origin = wait_for(self._window, "Saving…", partial(_write, portfolio, path))
        except InputError as error:
            text = f"{error}\n\nYour work is still in the window."
            choices = [_ELSEWHERE, _CANCEL]
            answer = dialogs.pick(self._window, "The portfolio was not saved", text, choices)
            return answer == _ELSEWHERE and self.save_as()
        self._document.mark_saved(origin, portfolio)
        self._remember(path)
        self.said.emit(f"Saved {path.name}. {self._refused()}")
        return True

    def import_table(
        self, schema: Schema | None = RENT_ROLL, path: Path | None = None, paste: bool = False
    ) -> None:
        """With no schema, the table's headings decide what it is."""
        finish_typing()
        document = self._document
        base = document.portfolio
        if base.made_up:
            text = (
                "The open portfolio is the made-up example. Start a new portfolio for this table? "
                "No adds the table to the example."
            )
            buttons = Button.Yes | Button.No | Button.Cancel
            answer = dialogs.ask(self._window, "Import", text, buttons, Button.Yes)
            if answer == Button.Cancel or (answer == Button.Yes and not self.may_discard()):
                return
            base = empty_portfolio() if answer == Button.Yes else base
        from propdesk.ui.importing.wizard import ImportWizard  # off the start-up path

        wizard = ImportWizard(base, document.formats, self._runner, schema, self._window)
        # Reading waits until the wizard is laid out, which it would otherwise slow down.
        if path:
            QTimer.singleShot(0, wizard, partial(wizard.job.open_path, path))
        elif paste:
            pasted = QApplication.clipboard().text()
            QTimer.singleShot(0, wizard, partial(wizard.job.open_text, pasted))
        plan = wizard.job.plan if wizard.exec() else None
        wizard.deleteLater()
        if plan and plan.portfolio:
            if base is not document.portfolio:
                document.start(base)
            document.apply(f"Import {plan.reading.schema.title.lower()}", plan.portfolio)
            self.said.emit(f"Imported {plan.summary}.")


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
