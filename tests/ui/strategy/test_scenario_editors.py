import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from tests.builders import three_properties
from tests.economies import annual, economy, made_up_history
from tests.ui.desk import file_named, message


def page(desk, at):
    tab = desk.tab("scenarios")
    tab.pages.setCurrentIndex(at)
    desk.settle()
    return tab.pages.currentWidget()


def result(desk):
    page(desk, 0)
    return desk.tab("scenarios").view.result


def cell(sheet, row, name):
    return sheet.source.index(row, sheet.columns.index(name))


def enter(desk, sheet, row, name, text):
    desk.type_in_cell(sheet.view, row, sheet.columns.index(name), text)


def tick(desk, sheet, row, name):
    sheet.view.setCurrentIndex(cell(sheet, row, name))
    desk.qtbot.keyClick(sheet.view, Qt.Key.Key_Space)
    desk.settle()


def test_one_click_starts_from_the_us_history(open_desk):
    desk = open_desk(three_properties())
    tab = desk.tab("scenarios")
    desk.click(tab.view.buttons[0])
    assert "1960 to 2008" in result(desk).answers[0]
    desk.type(tab.editors["paths"].widget, "300")
    assert result(desk).data["paths"] == 300
    desk.do("undo")
    desk.click(tab.view.remedy)
    desk.click(tab.pages.currentWidget().us_history)
    assert "3 series and 49 years" in tab.pages.currentWidget().verdict.text()


def test_series_are_ticked_and_given_their_own_values(open_desk):
    history = made_up_history()
    desk = open_desk(economy(annual("<b>Spread</b>", history[2] - history[0])), "de_DE")
    series = page(desk, 1)
    sheet = series.sheet
    assert cell(sheet, 2, "mean").data() == f"{history[2].mean():.2%}".replace(".", ",")
    tick(desk, sheet, 4, "joins")
    assert '"<b>Spread</b>" is dependent on' in series.verdict.text()
    tick(desk, sheet, 4, "joins")
    enter(desk, sheet, 2, "start", "5,25")
    enter(desk, sheet, 2, "mean", "much")
    assert "Row 3, Long-run mean" in sheet.message.text()
    assert cell(sheet, 2, "mean").data() == "much"
    assert result(desk).data["series"][2]["means"][0] == 0.0525
    page(desk, 1)
    enter(desk, sheet, 2, "mean", "")
    assert not sheet.message.isVisible()
    QApplication.clipboard().setText("1\n2")
    sheet.view.setCurrentIndex(cell(sheet, 0, "mean"))
    sheet.view.paste()
    assert [each["mean"] for each in result(desk).data["series"][:2]] == [0.01, 0.02]


def test_the_feasibility_of_correlations_shows_at_once(open_desk):
    short = made_up_history(1, 8, seed=9)[0]
    desk = open_desk(economy(annual("Short", short, "2019")))
    derived = page(desk, 2)
    desk.click(derived.grid.add)
    assert "has no mean" in derived.verdict.text()
    desk.type_in_cell(derived.grid.view, 0, 2, "8")
    desk.type_in_cell(derived.grid.view, 0, 3, "20")
    enter(desk, derived.sheet, 0, "stated", "0.6")
    assert "explain 36%" in derived.verdict.text()
    enter(desk, derived.sheet, 1, "stated", cell(derived.sheet, 1, "lowest").data())
    assert derived.verdict.text().startswith("Feasible")
    enter(desk, derived.sheet, 1, "stated", "-0.6")
    assert "not feasible" in derived.verdict.text()
    desk.click(derived.shrink)
    assert derived.verdict.text().startswith("Feasible")
    desk.choose(derived.short, "Short")
    measured = np.corrcoef(short, made_up_history()[3, -8:])[0, 1]
    assert float(cell(derived.sheet, 3, "measured").data()) == pytest.approx(measured, abs=0.005)
    tick(desk, derived.sheet, 3, "use_measured")
    assert "GDP growth" not in desk.portfolio.derived_series[0].measured


def test_adopting_the_default_supply_series_changes_no_scenario(open_desk):
    desk = open_desk(economy())
    before = result(desk).data["series"]
    desk.click(page(desk, 2).adopt)
    assert len(desk.portfolio.derived_series) == 2
    assert result(desk).data["series"] == before


def test_a_set_is_exported_imported_edited_and_set_aside(open_desk, tmp_path):
    desk = open_desk(economy())
    drawn, sets = result(desk).data, page(desk, 3)
    desk.do(sets.export.click, file_named(tmp_path / "set.xlsx"))
    assert "Wrote set.xlsx" in sets.outcome.text()
    desk.do(sets.import_.click, file_named(tmp_path / "set.xlsx"))
    assert sets.imported.isChecked()
    assert result(desk).data["series"] == drawn["series"]
    page(desk, 3)
    enter(desk, sets.sheet, 0, "country", "Belgium")
    assert result(desk).data["series"][0]["country"] == "Belgium"
    page(desk, 3)
    (tmp_path / "bad.csv").write_text("Scenario,Year,A\n1,0,0\n1,1,0\n2,0,0")
    before = desk.portfolio
    desk.do(sets.import_.click, file_named(tmp_path / "bad.csv"), message("ragged"))
    assert desk.portfolio is before
    sets.model.click()
    assert result(desk).data["model"] == drawn["model"]
    desk.do("undo")
    assert page(desk, 3).imported.isChecked()
