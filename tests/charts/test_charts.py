import numpy as np
import pdfplumber
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter, QPdfWriter

from propdesk.charts import readout
from propdesk.charts.style import PAPER
from propdesk.charts.ticks import ticks
from propdesk.charts.view import ChartView
from propdesk.portfolio.fields import Kind
from propdesk.portfolio.formats import Formats
from propdesk.studies.results import Axis, BarChart, Bars, Line, LineChart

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
    assert readout.describe(chart, view.drawing, 0.8, 0.5, Formats()) == ["b", "Rent: 2,000"]
    view.export(tmp_path / "c.png")
    view.export(tmp_path / "c.svg")
    assert QImage(str(tmp_path / "c.png")).width() == 1000
    assert ">Title<" in (tmp_path / "c.svg").read_text()
