from threading import Event

from PySide6.QtCore import Qt

from propdesk.portfolio.edits import Target
from propdesk.studies.market.risk import study as risk
from tests.builders import three_properties


def test_one_click_adopts_a_flow_through_and_undo_takes_it_back(open_desk, example):
    desk = open_desk(example)
    desk.click(desk.tab("flow-through").view.buttons[0])
    assert desk.portfolio.assumptions.flow_through == 0.107
    desk.do("undo")
    assert desk.portfolio.assumptions == example.assumptions


def test_a_valuers_yield_beta_changes_the_portfolios(open_desk, example):
    desk = open_desk(example)
    before = desk.tab("beta").view.result.data["figures"]["beta"]
    desk.pick(Target("property", example.properties[0].id))
    form = next(f for f in desk.window.editor.property_page.forms if "yield_beta" in f.editors)
    desk.type(form.editors["yield_beta"].widget, "0")
    result = desk.tab("beta").view.result
    assert result.data["tables"]["properties"][0]["beta"] == 0
    assert result.data["figures"]["beta"] < before


def test_without_series_risk_runs_on_the_valuers_spread(open_desk):
    desk = open_desk(three_properties())
    tab = desk.tab("risk")
    assert tab.view.remedy.text() == "Go to Market data"
    tab.pages.setCurrentIndex(1)
    desk.type(tab.editors["spread"].widget, "50")
    tab.pages.setCurrentIndex(0)
    desk.settle()
    assert tab.view.finding.text().startswith("There is a 5% chance")


def test_long_work_shows_progress_and_can_be_cancelled_and_run_again(
    open_desk, example, qtbot, monkeypatch
):
    real, go_on = risk.simulation, Event()

    def slow(context, settings):
        while not go_on.wait(0.01):
            context.checkpoint(0.4)
        return real(context, settings)

    monkeypatch.setattr(risk, "simulation", slow)
    desk = open_desk(example)
    tab = desk.window.tabs.study("risk")
    desk.window.tabs.show_page(tab)
    qtbot.waitUntil(lambda: tab.veil.isVisible() and tab.veil.bar.value() == 400)
    desk.click(tab.veil.cancel)
    assert (tab.current, tab.veil.text.text()) == (False, "This analysis was cancelled.")
    go_on.set()
    desk.click(tab.veil.resume)
    assert (tab.current, tab.veil.isVisible()) == (True, False)


def test_several_series_are_ticked_by_keyboard(open_desk, example, qtbot):
    desk = open_desk(example)
    tab = desk.tab("tails")
    box = tab.editors["column"].widget
    box.showPopup()
    for at in (2, 0, 1, 0):
        box.view().setCurrentIndex(box.model().index(at, 0))
        qtbot.keyClick(box.view(), Qt.Key.Key_Space)
    qtbot.keyClick(box.view(), Qt.Key.Key_Escape)
    desk.settle()
    names = [each["name"] for each in tab.view.result.data["series"]]
    assert names == [box.itemText(2), box.itemText(1)]
