"""The window: its start, one edit, and its longest freeze. Times are on the wall clock."""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from itertools import pairwise
from pathlib import Path

from tests.benchmarks.made_up import made_up_portfolio, write_rent_roll
from tests.benchmarks.measuring import race
from tests.benchmarks.rows import Row
from tests.builders import ROOT

clock = time.perf_counter

_BARE = """
import os
from PySide6.QtWidgets import QApplication, QMainWindow
import pyqtgraph
application, window = QApplication([]), QMainWindow()
window.setCentralWidget(pyqtgraph.PlotWidget())
window.centralWidget().plot([1, 3, 2])
window.resize(1366, 768)
window.show()
application.processEvents()
os._exit(0)
"""
# The real entry point, ended as soon as its window is painted and has no work left.
_OURS = """
import os, sys
from PySide6.QtWidgets import QApplication
def until_usable(*_):
    QApplication.processEvents()
    [window] = [each for each in QApplication.topLevelWidgets() if each.isVisible()]
    while sys.argv[1:] and not (window.document.path and window.tabs.study("overview").current):
        QApplication.processEvents()
    QApplication.processEvents()
    os._exit(0)
QApplication.exec = until_usable
from propdesk.__main__ import main
main()
"""


def _starts():
    from propdesk.bundled import EXAMPLE, resource

    def start(*arguments):
        subprocess.run(
            [sys.executable, "-c", *arguments], cwd=ROOT, check=True, capture_output=True
        )

    cases = ([_BARE], [_OURS], [_OURS, resource(EXAMPLE)])
    (bare, empty, example), _ = race(*(partial(start, *each) for each in cases), clock=clock)
    baseline = "a bare window with one plot"
    yield Row("Start to a usable window", empty, baseline, bare, within=1.5)
    yield Row("… with the example opened, valued and charted", example, baseline, bare)


class Driver:
    """Runs the window's own event loop, and notes the longest time between two heartbeats."""

    def __init__(self):
        import gc

        from propdesk.system import start_qt

        self.application = start_qt(on_screen=False)
        from propdesk.ui.shell.main_window import MainWindow

        sys.setswitchinterval(0.0005)
        self.window = MainWindow()
        self.window.showNormal()
        self.window.resize(1366, 768)
        self.application.processEvents()
        gc.freeze()

    def do(self, action):
        """The longest freeze from the action until all of its work is shown."""
        from PySide6.QtCore import QEventLoop, QTimer

        loop, heart, beats, calm = QEventLoop(), QTimer(interval=1), [clock()], [0]

        def beat():
            beats.append(clock())
            calm[0] = 0 if self.window.runner.busy or not done else calm[0] + 1
            if calm[0] > 1:
                loop.quit()

        done = []
        heart.timeout.connect(beat)
        heart.start()
        QTimer.singleShot(0, lambda: done.append(action()))
        loop.exec()
        return max(later - earlier for earlier, later in pairwise(beats))

    def import_table(self, path):
        from PySide6.QtCore import QTimer
        from PySide6.QtWidgets import QWizard

        def forward():
            wizard = self.application.activeModalWidget()
            if isinstance(wizard, QWizard) and not self.window.runner.busy:
                assert wizard.currentPage().isComplete()
                (wizard.accept if wizard.currentPage().isFinalPage() else wizard.next)()

        timer = QTimer(interval=50)
        timer.timeout.connect(forward)
        timer.start()
        self.window.files.import_table(path=path)
        timer.stop()


def edit_time(driver, leases, key):
    from propdesk.portfolio.edits import Target

    window, portfolio = driver.window, made_up_portfolio(leases)
    target = Target("lease", next(each.id for each in portfolio.properties if each.leases))
    driver.do(lambda: window.document.start(portfolio))
    driver.do(lambda: window.navigator.select(target))
    driver.do(lambda: window.tabs.show_page(window.tabs.study(key)))
    times, panels = [], set()
    for rent in range(100_000, 115_000, 1000):
        started = clock()
        driver.do(partial(window.document.change, "Edit", {target: {"rent": rent}}))
        times.append(clock() - started)
        assert window.tabs.study(key).current
        panels.add(window.panel.cells[1, 1].text())
    assert len(panels) == len(times), "the panel did not follow every edit"
    return sorted(times)[len(times) // 2]


def _edits(driver):
    for key in ("overview", "value-and-yield"):
        few, many = (edit_time(driver, leases, key) for leases in (100, 10_000))
        title = driver.window.tabs.study(key).study.title
        yield Row(f"Edit one lease among 10,000, on {title}", many, "among 100", few, within=2)


def freezes(driver, folder, leases):
    """By kind of work, the step with the longest freeze and its length."""
    from propdesk.bundled import EXAMPLE, resource
    from propdesk.portfolio import load_portfolio
    from propdesk.ui.widgets import dialogs

    window, example = driver.window, load_portfolio(resource(EXAMPLE))
    yield "the first screen", driver.do(window.prepare)
    yield "opening the example", driver.do(window.files.open_example)
    made = made_up_portfolio(leases)
    write_rent_roll(made, folder / "roll.csv")
    whole = example.replace(properties=made.properties, loans=made.loans, earlier=None)
    driver.do(lambda: window.document.start(made.replace(properties=(), loans=(), made_up=False)))
    yield f"import {leases:,} leases", driver.do(lambda: driver.import_table(folder / "roll.csv"))
    assert sum(len(each.leases) for each in window.document.portfolio.properties) == leases
    driver.do(lambda: window.document.start(whole))
    yield "save them", driver.do(lambda: window.files.save_to(folder / "large.propdesk"))
    yield "open them", driver.do(lambda: window.files.open(folder / "large.propdesk"))
    for title, page in window.tabs.pages.items():
        yield f"the {title} tab", driver.do(partial(window.tabs.show_page, page))
    dialogs.choose_to_save = lambda *arguments: folder / f"report{next(iter(arguments[-1]))}"
    yield "PDF report", driver.do(window.reports.export_pdf)
    yield "Excel report", driver.do(window.reports.export_workbook)
    assert {each.suffix for each in folder.glob("report.*")} == {".pdf", ".xlsx"}


def run():
    with tempfile.TemporaryDirectory() as private:
        names = ("XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME")
        os.environ.update(dict.fromkeys(names, private), QT_QPA_PLATFORM="offscreen")
        yield from _starts()
        driver = Driver()
        found = dict(freezes(driver, Path(private), 10_000))
        yield from _edits(driver)
        tabs = {step: found.pop(step) for step in list(found) if step.endswith(" tab")}
        worst = max(tabs, key=tabs.get)
        for step, freeze in {**found, f"any tab, at worst {worst}": tabs[worst]}.items():
            yield Row(f"Longest freeze: {step}", freeze, under=0.25)
        driver.window.files.may_discard = lambda: True
        driver.window.close()
