import pytest
from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, Qt

from propdesk.portfolio.edits import Target
from propdesk.studies.registry import STUDIES
from tests.builders import three_properties


def test_dragging_the_shift_reads_off_all_three_curves(open_desk, qtbot):
    desk = open_desk(three_properties())
    tab = desk.tab("value-and-yield")
    desk.choose(tab.form.editors["subject"].widget, "Property: C")
    chart = tab.view.charts[0]

    def point(shift):
        at = QPointF(float(chart.drawing.x.place(shift)), 0.3)
        return chart.mapFromScene(chart.plot.vb.mapViewToScene(at))

    surface = chart.viewport()
    for at in (point(100) + QPoint(0, 3), point(100)):
        qtbot.wait(30)  # pyqtgraph drops mouse moves that come too fast
        qtbot.mouseMove(surface, at)
    qtbot.mousePress(surface, Qt.MouseButton.LeftButton, pos=point(100))
    for shift in (50, -100):
        qtbot.wait(30)
        qtbot.mouseMove(surface, point(shift))
    assert chart.reading.toPlainText().splitlines()[1:] == [
        "Exact: 1,800,000",
        "By duration: 1,750,000",
        "With convexity: 1,791,667",
    ]
    qtbot.mouseRelease(surface, Qt.MouseButton.LeftButton, pos=point(-100))
    desk.settle()
    assert tab.form.editors["shift"].text() == "-100"
    assert "adds 20.0%" in tab.view.finding.text()


def test_a_hidden_tab_reruns_when_shown_and_only_if_its_inputs_changed(open_desk):
    desk = open_desk(three_properties())
    first = desk.tab("overview").view.result
    desk.tab("value-and-yield").change_setting("shift", 50)
    assert desk.tab("overview").view.result is first
    desk.tab("value")
    desk.window.document.change("Edit", {Target("property", "C"): {"yield_": 0.05}})
    assert not desk.window.panel.isEnabled()
    desk.settle()
    overview = desk.window.tabs.study("overview")
    assert (overview.view.result, overview.veil.isHidden()) == (first, False)
    assert desk.tab("overview").view.result.finding != first.finding
    assert overview.veil.isHidden()


def test_a_tab_without_loans_leads_to_their_import(open_desk):
    desk = open_desk(three_properties().replace(loans=()))

    def answer(wizard):
        assert wizard.source.kind.currentText() == "Loans"
        wizard.reject()

    desk.do(desk.tab("debt-and-equity").view.remedy.click, answer)


def test_a_table_sorts_with_its_total_last(open_desk):
    view = open_desk(three_properties()).tab("value").view.tables[1].view
    view.sortByColumn(2, Qt.SortOrder.DescendingOrder)
    assert [view.model().index(row, 0).data() for row in range(4)] == ["C", "A", "B", "Portfolio"]


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_every_tab_fits_a_small_screen_in_both_themes(open_desk, example, theme):
    desk = open_desk(example)
    desk.do(f"{theme} theme")
    for study in STUDIES:
        view = desk.tab(study.key).view
        assert view.page.widget().width() <= view.page.viewport().width()
        assert {c.chart_style.background for c in view.charts} <= {
            desk.window.theme.colours.chart.background
        }
    assert desk.window.minimumSizeHint().width() <= 1366
    assert desk.window.minimumSizeHint().height() <= 700


def test_no_stray_window_flashes_up(open_desk, example, qapp):
    class Watcher(QObject):
        def eventFilter(self, watched, event):
            if event.type() == QEvent.Type.Show and watched.isWidgetType() and watched.isWindow():
                shown.append(type(watched).__name__)
            return False

    shown, watcher = [], Watcher()
    qapp.installEventFilter(watcher)
    desk = open_desk(example)
    for page in desk.window.tabs.pages.values():
        desk.window.tabs.show_page(page)
    desk.tab("overview")
    qapp.removeEventFilter(watcher)
    assert shown == ["MainWindow"]
