"""The Market data tab, driven as a user would."""

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QDialogButtonBox

from propdesk.ui.market.found_table import FATE, KIND, ROLE
from tests.builders import SAMPLES, holding, series, shared_file
from tests.series_cases import FOLDER, READINGS, readings
from tests.ui.desk import CTRL, Key, file_named

INDICES = SAMPLES / "indices.csv"


def at_market(desk):
    desk.window.tabs.show_page(desk.window.tabs.market)
    desk.settle()
    return desk.window.tabs.market


def drop(desk, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(each)) for each in paths])
    how = (Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier(0))
    for kind in (QDragEnterEvent, QDropEvent):
        event = kind(QPointF(600, 400), *how)
        QApplication.sendEvent(desk.window, event)
        assert event.isAccepted()
    desk.settle()


def paste(desk, text):
    QApplication.clipboard().setText(text)
    desk.click(desk.window.tabs.market.paste)


def agree(desk, **typed):
    def answer(dialog):
        for name, text in typed.items():
            desk.type(dialog.form.editors[name].widget, text, then=None)
        assert dialog.chart.isVisible()
        desk.click(dialog.buttons.button(QDialogButtonBox.StandardButton.Ok))

    return answer


def test_from_the_four_raw_hong_kong_files_to_betas(open_desk):
    names = ("yields", "retail", "factories", "office_prices")
    files = [shared_file(f"published/hong_kong_{name}.csv") for name in names]
    desk = open_desk(holding())
    desk.tab("beta").view.remedy_asked.emit("series")
    tab = desk.window.tabs.market
    drop(desk, *files)
    desk.click(tab.found.keep)
    desk.do(tab.kept.build.click, agree(desk))
    held = {(each.sector, each.role): each.name for each in desk.portfolio.series}
    for sector in ("Office", "Retail", "Industrial", "All"):
        assert {(sector, "yield"), (sector, "price")} <= held.keys()
    assert (held["Office", "yield"], held["Office", "price"]) == ("Offices - Grade B", "Grade B")
    assert desk.window.document.history.count() == 2
    assert desk.window.size().toTuple() == (1366, 768)
    betas = desk.tab("beta").view.result.data["sectors"]
    assert {"Office", "Retail", "Industrial"} <= {each["name"] for each in betas}
    assert all(len(each["duration_beta"]) > 300 for each in betas)


def test_from_made_up_files_in_hong_kongs_layout_to_betas(open_desk, tmp_path):
    def file(name, title, columns):
        headings = "".join(f",{each},{each} - Remarks" for each in columns)
        rows = [
            f"{n % 12 + 1:02}-{2011 + n // 12}" + "".join(f",{each:.6f}," for each in row)
            for n, row in enumerate(zip(*columns.values(), strict=True))
        ]
        top = [title + ",," * len(columns), "Month" + headings]
        (tmp_path / name).write_text("\n".join([*top, *rows]) + "P")
        return tmp_path / name

    # Sectors whose yields are all alike move one for one with their market.
    level = 5 + np.random.default_rng(1).normal(0, 0.05, 30).cumsum()
    yields = dict.fromkeys(("Offices - Grade B", "Flatted Factories", "Retail"), level)
    both = {"Rents": 100 + np.arange(30) / 8, "Prices": 500 / level}
    grades = {"Overall": 450 / level, "Grade B": 400 / level}
    files = [
        file("a.csv", "MADE-UP  MARKET  YIELDS", yields),
        file("b.csv", "RETAIL  -  RENTAL  AND  PRICE  INDICES", both),
        file("c.csv", "FLATTED  FACTORIES  -  RENTAL  AND  PRICE  INDICES", both),
        file("d.csv", "OFFICES  -  PRICE  INDICES  BY  GRADE", grades),
    ]
    desk = open_desk(holding())
    tab = at_market(desk)
    drop(desk, *files)
    desk.click(tab.found.keep)
    desk.do(tab.kept.build.click, agree(desk))
    held = {(each.sector, each.role): each.name for each in desk.portfolio.series}
    assert (held["Office", "yield"], held["Office", "price"]) == ("Offices - Grade B", "Grade B")
    assert desk.window.document.history.count() == 2
    betas = desk.tab("beta").view.result.data["sectors"]
    assert {each["name"]: list(each["duration_beta"]) for each in betas} == dict.fromkeys(
        ("Office", "Retail", "Industrial"), pytest.approx([1] * 29)
    )


def test_searching_ticking_and_undoing_in_one_step(open_desk):
    desk = open_desk()
    desk.do("import series", file_named(INDICES))
    found = desk.window.tabs.market.found
    assert found.isVisible()
    assert desk.window.size().toTuple() == (1366, 768)
    desk.type(found.search, "retail")
    assert found.chart.chart.title == "Retail yield (%)"
    assert '"n/a" taken as missing' in found.notes.toPlainText()
    desk.click(found.tick_none)
    desk.click(found.keep)
    assert [each.name for each in desk.portfolio.series] == ["Office yield (%)", "Office price"]
    desk.do("undo")
    assert not desk.portfolio.series


def test_a_newer_download_is_offered_as_an_update(open_desk, tmp_path):
    desk = open_desk(holding())
    tab = at_market(desk)
    drop(desk, INDICES)
    desk.click(tab.found.keep)
    desk.type_in_cell(tab.kept.grid.view, 0, 0, "Mine")
    before = desk.portfolio.series
    newer = tmp_path / "newer.csv"
    newer.write_text(INDICES.read_text() + "2026 Q3,5.2,109,6.2,104\n")
    drop(desk, newer)
    assert tab.found.source.index(0, FATE).data() == "Update of Mine"
    desk.click(tab.found.keep)
    for old, new in zip(before, desk.portfolio.series, strict=True):
        assert (new.id, new.name, new.role) == (old.id, old.name, old.role)
        assert "2026-Q3" in new.observations


def test_the_window_asks_what_a_column_cannot_settle(open_desk):
    desk = open_desk(holding())
    found = at_market(desk).found
    paste(desk, "Date\tA\n01/02/2020\t1.5\n01/03/2020\t0\n01/04/2020\t2.5\n")
    assert "day or the month" in found.problem.text()
    assert not found.keep.isEnabled()
    desk.choose(found.form.boxes["date_order"], "Day first: 31/12/2030")
    found.source.setData(found.source.index(0, KIND), "Rate, in percent")
    QApplication.processEvents()
    desk.settle()
    desk.click(found.keep)
    (kept,) = desk.portfolio.series
    assert (kept.kind, kept.in_percent) == ("rate", True)
    assert kept.observations == {"2020-02": 1.5, "2020-03": 0, "2020-04": 2.5}


def test_a_file_that_cannot_be_read_does_not_hold_up_the_others(open_desk, tmp_path):
    desk = open_desk(holding())
    found = at_market(desk).found
    drop(desk, tmp_path / "absent.csv", INDICES)
    assert "absent.csv" in found.problem.text()
    desk.click(found.keep)
    assert len(desk.portfolio.series) == 4


def test_values_are_edited_in_percent_with_the_users_separators(open_desk):
    yields = series("y", [5, None, 6], kind="yield", in_percent=True)
    desk = open_desk(holding().replace(series=[yields]), "de_DE")
    kept = at_market(desk).kept
    desk.type_in_cell(kept.values, 2, 1, "5,25")
    QApplication.clipboard().setText("1999-12\t4,5%\n")
    desk.press(Key.Key_V, CTRL)
    expected = {"1999-12": 4.5, "2000-01": 5, "2000-02": 5.25, "2000-03": 6}
    assert desk.portfolio.series[0].observations == expected
    desk.type_in_cell(kept.values, 1, 1, "six")
    assert "2000-03" in kept.faults.text()
    assert desk.portfolio.series[0].observations == expected


def test_transforming_and_removing(open_desk):
    desk = open_desk(holding().replace(series=[series("p", [100, 110, 99, 120])]))
    kept = at_market(desk).kept
    actions = {each.text(): each for each in kept.transforms.actions()}
    desk.do(actions["Trim…"].trigger, agree(desk, end="2000q1"))
    desk.do(actions["Turn into growth…"].trigger, agree(desk))
    growth = desk.portfolio.series[1]
    assert list(growth.observations.values()) == pytest.approx([0.1, -0.1])
    assert kept.selected() == [growth]
    desk.click(kept.remove)
    assert [each.name for each in desk.portfolio.series] == ["p"]


def test_public_data_is_offered_unticked(open_desk):
    desk = open_desk(holding())
    tab = at_market(desk)
    desk.click(tab.public)
    desk.type(tab.found.search, "gdp")
    desk.click(tab.found.tick_all)
    desk.click(tab.found.keep)
    assert [(each.name, each.role) for each in desk.portfolio.series] == [
        ("US real GDP", "GDP growth")
    ]


def test_misleading_downloads_are_kept_as_what_they_are(open_desk):
    desk = open_desk(holding())
    tab = at_market(desk)
    for file, expected in READINGS.items():
        drop(desk, FOLDER / file)
        desk.click(tab.found.keep)
        assert readings(desk.portfolio.series) == expected
        desk.do("undo")


def test_of_a_long_list_an_economy_is_ticked_and_its_projections_are_optional(open_desk):
    desk = open_desk(holding())
    found = at_market(desk).found
    measures = ("inflation", "10-year yield", "policy rate", "unemployment rate", "GDP growth")
    headings = [f"{land} {each}" for land in ("UK", "US", "Japan") for each in measures]
    rows = [f"{year}" + f"\t{year - 2020}.5" * 15 for year in (2022, 2023, 2024)]
    paste(desk, "\n".join(["\t".join(["Year", *headings]), *rows[:2], "Projections", rows[2]]))
    assert [row.series.name for row in found.source.ticked] == [*headings[:3], headings[4]]
    found.source.tick([5], True)
    assert found.source.index(5, ROLE).data() == "Price inflation, US"
    assert list(found.source.rows[0].series.observations) == ["2022", "2023"]
    found.details.setCurrentIndex(1)
    found.form.projections.click()
    desk.settle()
    desk.click(found.keep)
    kept = [(each.country, len(each.observations)) for each in desk.portfolio.series]
    assert kept == [("", 3)] * 4 + [("US", 3)]
