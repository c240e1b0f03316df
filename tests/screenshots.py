"""Takes the manual's pictures from the real window: `python -m tests.screenshots [FOLDER]`."""

import sys
import tempfile
from pathlib import Path

from PySide6.QtCore import QLocale, QSettings
from PySide6.QtTest import QTest

from propdesk.bundled import manual
from propdesk.portfolio.edits import Target
from propdesk.system import start_qt

EXPORT = Path(__file__).parent / "samples/rent_rolls/03a_groups_and_subtotals_in_unit_column.csv"
# The study that each picture shows.
PICTURES = {
    "window": "overview",
    "value-and-yield": "value-and-yield",
    "betas": "beta",
    "clouds": "clouds",
}


def take_pictures(window, folder):
    window.theme.use("light")
    window.files.open_example()
    shown = next(each for each in window.document.portfolio.properties if each.sector == "Office")
    window.navigator.select(Target("property", shown.id))
    for name, key in PICTURES.items():
        tab = window.tabs.study(key)
        window.tabs.show_page(tab)
        while window.runner.busy or not tab.current:
            QTest.qWait(20)
        QTest.qWait(200)
        (window if name == "window" else window.tabs).grab().save(str(folder / f"{name}.png"))


def picture_the_import(window, folder):
    from propdesk.ui.importing.wizard import ImportWizard
    from propdesk.ui.shell.file_commands import empty_portfolio

    wizard = ImportWizard(empty_portfolio(), window.document.formats, window.runner, None, window)
    wizard.resize(1240, 600)
    wizard.show()
    wizard.job.open_path(EXPORT)
    while window.runner.busy:
        QTest.qWait(20)
    QTest.qWait(200)
    wizard.grab().save(str(folder / "import.png"))
    wizard.reject()


if __name__ == "__main__":
    application = start_qt(on_screen=False)
    from propdesk.ui.shell.main_window import MainWindow

    with tempfile.TemporaryDirectory() as private:
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, private)
        QLocale.setDefault(QLocale("en_GB"))
        made = MainWindow()
        made.showNormal()
        made.resize(1366, 768)
        pictures = Path(sys.argv[1]) if sys.argv[1:] else manual() / "pictures"
        take_pictures(made, pictures)
        picture_the_import(made, pictures)
        made.close()
