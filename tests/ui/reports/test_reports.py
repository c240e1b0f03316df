from datetime import date
from functools import partial
from itertools import product

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel
from python_calamine import CalamineWorkbook

from propdesk.portfolio import edits
from propdesk.portfolio.edits import Target
from propdesk.studies.registry import STUDIES
from propdesk.ui.widgets import dialogs
from propdesk.ui.widgets.table_view import ResultTableView
from tests.builders import three_properties
from tests.pdfs import pdf_text
from tests.ui.desk import file_named, message


@pytest.fixture
def desk(open_desk):
    others = [study.key for study in STUDIES if study.key != "value-and-yield"]
    return open_desk(edits.with_settings(three_properties(), "report", {"left_out": others}))


def rows(path):
    return CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()


def test_options_are_chosen_checked_and_saved(desk, tmp_path):
    def choose(dialog):
        desk.type(dialog.title, "Q4", then=None)
        dialog.paper.setCurrentText("Letter")
        dialog.some.click()
        dialog.properties.none.click()
        dialog.accept()
        assert "No property is ticked" in dialog.message.text()
        desk.type(dialog.properties.search, "b (", then=None)
        dialog.properties.all.click()
        dialog.accept()

    desk.do("report options", choose)
    saved = desk.portfolio.settings["report"]
    assert (saved["title"], saved["paper"], saved["properties"]) == ("Q4", "Letter", ["B"])
    assert desk.window.isWindowModified()
    desk.do("excel", file_named(tmp_path / "r"))
    assert rows(tmp_path / "r.xlsx")[0][0] == "Q4"


def test_the_report_is_of_the_moment_it_was_asked_for_and_can_be_cancelled(
    desk, tmp_path, monkeypatch
):
    paths = iter([tmp_path / "cancelled.pdf", tmp_path / "kept.pdf"])
    monkeypatch.setattr(dialogs, "choose_to_save", lambda *_: next(paths))
    reports = desk.window.reports
    reports.export_pdf()
    reports.export_pdf()
    assert reports.jobs.isVisible()
    assert QApplication.activeModalWidget() is None
    reports.jobs.cancel.click()
    desk.window.document.change("Edit", {Target("property", "C"): {"yield_": 0.03}})
    desk.settle()
    assert not reports.jobs.isVisible()
    assert [each.name for each in tmp_path.glob("*.pdf")] == ["kept.pdf"]
    assert "4,238,237" in pdf_text(tmp_path / "kept.pdf")


def test_a_letter_that_no_font_has_is_named_in_the_preview_and_after_saving(desk, tmp_path):
    def look(preview):
        assert any("U+10FFFD" in each.text() for each in preview.findChildren(QLabel))
        preview.reject()

    desk.window.document.set_settings(
        "report", {**desk.portfolio.settings["report"], "title": "Fund \U0010fffd"}
    )
    desk.do("preview", look)
    desk.do("pdf", file_named(tmp_path / "r"), message("U+10FFFD"))
    assert (tmp_path / "r.pdf").exists()


def test_the_preview_is_light_on_a_dark_screen_and_turns_pages(desk):
    def look(preview):
        preview.number.setValue(4)
        assert preview.pages.page == 4
        image = preview.pages.viewport().grab().toImage()
        places = product(range(20, 800, 9), range(20, 600, 9))
        greys = [image.pixelColor(x, y).lightness() for x, y in places]
        assert sum(grey > 235 for grey in greys) > 0.85 * len(greys)
        assert min(greys) < 100
        preview.reject()

    desk.window.theme.use("dark")
    desk.do("preview", look)


def test_tables_grids_and_the_rent_roll_are_saved_with_real_values(desk, tmp_path):
    views = desk.tab("value").findChildren(ResultTableView)
    view = next(each for each in views if each.source.table.key == "loan_risk")
    view.sortByColumn(0, Qt.SortOrder.DescendingOrder)
    desk.do(partial(view.save, ".xlsx"), file_named(tmp_path / "t"))
    first = rows(tmp_path / "t.xlsx")[1]
    assert first[:6] == ["Loan B", "Fixed", 500_000, 0.045, 0.055, date(2031, 12, 31)]

    grid = desk.window.tabs.grid("Loans")
    desk.window.tabs.show_page(grid)
    desk.do(partial(grid.view.save, ".xlsx"), file_named(tmp_path / "grid"))
    first = rows(tmp_path / "grid.xlsx")[1]
    assert first[:6] == ["Loan A", "A", "Fixed", 800_000, 0.05, date(2036, 12, 31)]

    desk.do("export", file_named(tmp_path / "roll.csv"), file_named(tmp_path / "loans.csv"))
    assert "Loan A,A,fixed,800000,0.05,2036-12-31" in (tmp_path / "loans.csv").read_text("utf-8")
    assert "A,,,,80000,100000," in (tmp_path / "roll.csv").read_text("utf-8")
