from itertools import combinations

import numpy as np
import pdfplumber
import pytest
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QPdfWriter

from propdesk.charts.axes import log_ticks, ticks
from propdesk.charts.style import PAPER
from propdesk.charts.view import ChartView, describe
from propdesk.studies.results import (
    Arrow,
    Axis,
    Band,
    BarChart,
    Bars,
    Click,
    Cloud,
    Line,
    LineChart,
)
from propdesk.text.formats import Formats
from propdesk.text.kinds import Kind

X, Y = Axis("Step", Kind.INTEGER), Axis("Value", Kind.MONEY)


@pytest.fixture
def view(qtbot):
    made = ChartView()
    qtbot.addWidget(made)
    made.resize(500, 300)
    return made


def test_large_values_stay_distinct_in_a_pdf(view, tmp_path):
    steps = np.arange(10.0)
    view.show_chart(LineChart("T", X, Y, [Line("L", steps, 25e6 + steps)]), PAPER, Formats())
    writer = QPdfWriter(str(tmp_path / "chart.pdf"))
    writer.setResolution(96)
    with QPainter(writer) as painter:
        view.paint_to(painter, QRectF(0, 0, 500, 300))
    with pdfplumber.open(tmp_path / "chart.pdf") as pdf:
        [points] = [curve["pts"] for curve in pdf.pages[0].curves if len(curve["pts"]) == 10]
        assert "25,000,004" in pdf.pages[0].extract_text()
    rises = np.diff([y for _, y in points])
    assert rises == pytest.approx([rises[0]] * 9, rel=1e-3)
    assert abs(rises[0]) > 5


@pytest.mark.parametrize(
    ("span", "kind", "labels"),
    [
        ((0, 1.6e6), Kind.MONEY, ["0", "0,5m", "1,0m", "1,5m"]),
        ((0.039, 0.056), Kind.PERCENT, ["4,0%", "4,5%", "5,0%", "5,5%"]),
        ((20_000, 21_300), Kind.DATE, ["2025", "2026", "2027", "2028"]),
    ],
)
def test_ticks_use_the_users_separators(span, kind, labels):
    assert [text for _, text in ticks(*span, 4, kind, Formats(",", "."))] == labels


@pytest.mark.parametrize("heights", [[], [0.0], [np.nan, 5.0], [-3.0, 4.0]])
def test_awkward_bars_are_drawn_within_a_finite_range(view, heights):
    names = ["<b>x</b>", "y"][: len(heights)]
    view.show_chart(
        BarChart("T", "", names, Y, [Bars("B", heights)], horizontal=True), PAPER, Formats()
    )
    assert -4 < view.drawing.x.low < view.drawing.x.high < 6
    assert not view.image().isNull()


def test_hovering_reads_the_bar_and_export_writes_both_kinds(view, tmp_path):
    chart = BarChart("Title", "", ["a", "b"], Y, [Bars("Rent", [1000.0, 2000.0])])
    view.show_chart(chart, PAPER, Formats())
    assert describe(chart, view.drawing, 0.8, 0.5, Formats()) == ["b", "Rent: 2,000"]
    view.export(tmp_path / "c.png")
    view.export(tmp_path / "c.svg")
    assert QImage(str(tmp_path / "c.png")).width() == 1000
    assert ">Title<" in (tmp_path / "c.svg").read_text()


def _place(view, x, y):
    at = QPointF(float(view.drawing.x.place(x)), float(view.drawing.y.place(y)))
    return view.mapFromScene(view.plot.vb.mapViewToScene(at))


def test_a_zero_does_not_blank_a_log_plot(view):
    line = Line("L", np.arange(4.0), np.array([0.0, 1, 10, 100]), "points")
    view.show_chart(LineChart("T", X, Axis("Y", Kind.NUMBER, log=True), [line]), PAPER, Formats())
    heights = view.drawing.items[0].getData()[1]
    assert np.diff(heights) == pytest.approx([heights[1] - heights[0]] * 2)
    assert 0 < heights.min() < heights.max() < 1
    labels = [text for _, text in log_ticks(-3.1, -0.9, 3, Kind.CHANCE, Formats())]
    assert labels == ["0.1%", "1%", "10%"]


def test_a_click_picks_the_nearest_path_of_a_cloud(view, qtbot):
    paths = np.arange(3000.0)[:, None] % 7 + np.array([0.0, 0.0, 0.0])
    paths[1234] = [20, 30, 10]
    cloud = Cloud("Paths", np.arange(3.0), paths, click=Click("scenario", range(1, 3001)))
    view.show()
    view.show_chart(LineChart("T", X, Y, [], cloud=cloud), PAPER, Formats())
    with qtbot.waitSignal(view.clicked) as sent:
        qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=_place(view, 0.5, 25))
    assert sent.args == ["scenario", 1235]
    assert view.drawing.keys[0].name == "Paths (100 of 3,000)"


def test_names_of_crowded_points_stay_apart_and_in_the_plot(view):
    xs, ys = np.array([0, 10, 10, 10, 10.0]), np.array([0, 10, 10, 10, 10.0])
    line = Line("", xs, ys, "points", [f"Strategy {n}" for n in range(5)], labelled=True)
    chart = LineChart("T", X, Y, [line], arrows=[Arrow("Up", (0, 0), (10, 10))])
    view.show()
    view.show_chart(chart, PAPER, Formats())
    boxes = [box for _, box, _ in view.annotations.names]
    assert len(boxes) == 6
    assert all(view.annotations.boundingRect().contains(box) for box in boxes)
    assert not any(a.adjusted(1, 1, -1, -1).intersects(b) for a, b in combinations(boxes, 2))


def test_a_band_breaks_at_a_gap_and_is_read_on_hover(view):
    steps, middle = np.arange(5.0), np.array([1, 2, np.nan, 2, 1.0])
    band = Band("95%", steps, middle - 1, middle + 1)
    chart = LineChart("T", X, Y, [Line("L", steps, middle)], bands=[band])
    view.show_chart(chart, PAPER, Formats())
    assert len(view.drawing.items[1].path().toSubpathPolygons()) == 2
    said = describe(chart, view.drawing, 0.25, 0.5, Formats())
    assert said == ["Step: 1", "L: 2", "95%: 1 to 3"]
