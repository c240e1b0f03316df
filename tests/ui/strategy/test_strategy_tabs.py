import pytest
from PySide6.QtCore import QPointF, Qt

from propdesk.portfolio import edits
from tests.ui.desk import CTRL, Key


@pytest.fixture
def desk(open_desk, example):
    return open_desk(edits.with_settings(example, "scenarios", {"paths": 60, "years": 5}))


def page(desk, tab, title):
    titles = [tab.pages.tabText(at) for at in range(tab.pages.count())]
    tab.pages.setCurrentIndex(titles.index(title))
    desk.settle()
    return tab.pages.currentWidget()


def click_at(desk, view, x, y):
    across, up = view.drawing.x.place(x), view.drawing.y.place(y)
    at = view.mapFromScene(view.plot.vb.mapViewToScene(QPointF(float(across), float(up))))
    desk.qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=at)
    desk.settle()


def compared(desk, tab):
    page(desk, tab, "Results")
    return {each["name"]: each for each in tab.view.result.data["strategies"]}


def test_a_click_lights_a_scenario_everywhere_and_a_button_returns_to_the_worst(desk):
    tab = desk.tab("clouds")
    worst, cloud = tab.view.result.data["worst"], tab.view.result.charts[0].cloud
    highest = int(cloud.paths[:, 2].argmax())
    click_at(desk, tab.view.charts[0], cloud.x[2], cloud.paths[highest, 2])
    assert tab.editors["scenario"].text() == str(highest + 1) != str(worst)
    lit = {each.lines[1].name for each in tab.view.result.charts if hasattr(each, "cloud")}
    assert lit == {f"Scenario {highest + 1}"}
    desk.click(tab.view.buttons[0])
    assert f"scenario {worst}, the worst" in tab.view.finding.text()


def test_a_coefficient_of_the_projection_reaches_the_strategies(desk):
    before = compared(desk, desk.tab("strategies"))["Base case"]
    tab = desk.tab("projection")
    page(desk, tab, "More settings")
    desk.type(tab.editors["loan_spread"].widget, "4")
    after = compared(desk, desk.tab("strategies"))["Base case"]
    assert after["return_on_equity"] < before["return_on_equity"]
    assert after["mean_return"] == pytest.approx(before["mean_return"])


def test_strategies_are_copied_edited_and_undone(desk):
    tab = desk.tab("strategies")
    editor = page(desk, tab, "Edit strategies")
    desk.click_index(editor.grid.view, editor.grid.source.index(0, 0))
    assert (editor.grid.source.rowCount(), desk.portfolio.strategies) == (5, ())
    desk.click(editor.copy)
    columns = [each.name for each in editor.grid.source.fields]
    desk.type_in_cell(editor.grid.view, 5, columns.index("sectors"), "Office: 60; Retail: 30")
    assert "add up to 90" in editor.grid.message.text()
    desk.type_in_cell(editor.grid.view, 5, columns.index("sectors"), "Office: 60; Retail: 40")
    desk.type_in_cell(editor.grid.view, 5, columns.index("target_ltv"), "60")
    desk.click(editor.make_base)
    found = compared(desk, tab)
    assert list(found)[:2] == ["Base case 1", "Base case"]
    assert found["Base case 1"]["covenant_probability"] > found["Base case"]["covenant_probability"]
    for _ in range(4):
        desk.press(Key.Key_Z, CTRL)
    assert desk.portfolio.strategies == ()
    page(desk, tab, "Edit strategies")
    desk.click_index(editor.grid.view, editor.grid.source.index(4, 0))
    desk.click(editor.grid.remove)
    assert "No new investment" not in compared(desk, tab)


def test_a_plan_takes_the_place_of_the_yearly_percentage(desk):
    def purchases():
        return desk.tab("projection").view.result.data["years"][1]["purchases"]

    editor = page(desk, desk.tab("strategies"), "New investment")
    desk.type(editor.form.editors["investment_rate"].widget, "10")
    assert purchases() == pytest.approx(0.1 * 200e6, rel=0.01)
    desk.tab("strategies")
    desk.click(editor.grid.add)
    columns = [each.name for each in editor.grid.source.fields]
    desk.type_in_cell(editor.grid.view, 0, columns.index("amount"), "3,000,000")
    assert purchases() == pytest.approx(3e6)


def test_a_point_of_the_frontier_is_kept_as_a_strategy(desk):
    tab = desk.tab("strategies")
    tab.change_setting("grid_steps", 1)
    desk.settle()
    desk.click(tab.view.buttons[0])
    point = max(tab.view.result.data["frontier"], key=lambda each: each["mean_return"])
    click_at(desk, tab.view.charts[0], point["mean_return"], point["volatility"])
    desk.click(tab.view.buttons[0])
    kept = compared(desk, tab)[f"Point {point['point']}"]
    assert kept["mean_return"] == pytest.approx(point["mean_return"])
    assert kept["efficient"]
