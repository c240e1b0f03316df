"""A seeded random walk through the real window, with jobs left running between the steps."""

import random

import pytest
from PySide6.QtWidgets import QApplication

from propdesk.portfolio.edits import Target
from propdesk.studies.registry import STUDIES
from propdesk.studies.shared.totals import totals_of
from propdesk.ui.widgets import dialogs
from tests.builders import context


@pytest.fixture
def small(example):
    """Every tab has its data, and little of it."""
    kept = example.properties[::4]
    ids = {each.id for each in kept}
    return example.replace(
        properties=kept,
        loans=[each for each in example.loans if ids.issuperset(each.secured_on)],
        settings={"scenarios": {"paths": 200, "years": 5}},
    )


def steps(desk, draw, folder):
    window, document = desk.window, desk.window.document

    def subject():
        return draw.choice(desk.portfolio.properties)

    def edit():
        owner = draw.choice([each for each in desk.portfolio.properties if each.leases])
        document.change("Edit", {Target("lease", owner.id): {"rent": draw.uniform(1e5, 3e5)}})

    def remove():
        if len(desk.portfolio.properties) > 3:
            window.navigator.select(Target("lease", subject().id))
            window.edits.remove([Target("series", draw.choice(desk.portfolio.series).id)])

    def cancel():
        if (tab := shown_study(window)) and tab.veil.cancel.isVisible():
            tab.veil.cancel.click()
            tab.veil.resume.click()

    def set_one():
        key, name = draw.choice(
            [("value-and-yield", "shift"), ("scenarios", "seed"), ("risk", "seed")]
        )
        window.tabs.study(key).change_setting(name, draw.randrange(1, 200))

    def turn():
        window.tabs.show_page(draw.choice(list(window.tabs.pages.values())))

    return {
        edit: 5,
        turn: 8,
        document.history.undo: 3,
        document.history.redo: 1,
        set_one: 2,
        cancel: 1,
        remove: 1,
        lambda: window.navigator.select(Target("property", subject().id)): 2,
        lambda: window.edits.add("loan"): 1,
        lambda: window.files.save_to(folder / "walk.propdesk"): 1,
        lambda: window.theme.use(draw.choice(["light", "dark"])): 0.3,
    }


def shown_study(window):
    keys = [each.key for each in STUDIES if each.title == window.tabs.shown]
    return window.tabs.study(keys[0]) if keys else None


def assert_nothing_stale(desk):
    """Whatever the window passes off as current is what a fresh calculation gives."""
    window, formats = desk.window, desk.window.document.formats
    fresh = context(desk.portfolio)
    if window.panel.isEnabled():
        value = totals_of(fresh).table.rows[2][1]
        assert window.panel.cells[3, 1].text() == formats.number(value, 0)
    if (tab := shown_study(window)) and not tab.veil.isVisible() and tab.view.isEnabled():
        expected = tab.study.run(fresh)
        assert tab.view.finding.text() == expected.finding
        titles = [each.accessibleName() for each in tab.view.charts[: len(expected.charts)]]
        assert titles == [each.title for each in expected.charts]
        return 1
    return 0


@pytest.mark.parametrize("seed", [1, 2])
def test_a_random_walk_never_hangs_crashes_or_shows_a_stale_figure(
    open_desk, small, qtbot, tmp_path, monkeypatch, seed
):
    errors, draw, checked = [], random.Random(seed), 0
    monkeypatch.setattr(dialogs, "show_error", lambda *told: errors.append(told))
    desk = open_desk(small, locale="C")
    choices = steps(desk, draw, tmp_path)
    for number in range(80):
        draw.choices(list(choices), list(choices.values()))[0]()
        qtbot.wait(draw.choice([0, 1, 5, 40]))
        if number % 16 == 15:
            desk.settle()
        checked += assert_nothing_stale(desk)
    assert (errors, checked >= 3) == ([], True)
    desk.window.document.history.setIndex(0)
    assert desk.portfolio.replace(settings={}) == small.replace(settings={})


def test_closing_during_a_study_and_a_report_stops_both(open_desk, small, tmp_path, monkeypatch):
    desk = open_desk(small.replace(settings={"scenarios": {"paths": 10_000, "years": 30}}))
    window = desk.window
    monkeypatch.setattr(dialogs, "choose_to_save", lambda *_: tmp_path / "out" / "report.pdf")
    (tmp_path / "out").mkdir()
    window.tabs.show_page(window.tabs.study("strategies"))
    window.reports.export_pdf()
    QApplication.processEvents()
    assert window.runner.busy
    assert window.close()
    QApplication.processEvents()
    assert (window.runner.busy, list((tmp_path / "out").iterdir())) == (False, [])
