"""A study's charts as Excel's own. Their numbers and names all stand in cells of one sheet.

Names are given as references to cells, since XlsxWriter takes some plain names for formulas.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np

from propdesk.exporting.cell_writer import NUMBER_FORMATS
from propdesk.report.excel.worksheets import Sheet
from propdesk.studies.results import (
    ON_LIGHT,
    Axis,
    BarChart,
    Cell,
    Column,
    HeatMap,
    Line,
    LineChart,
    Table,
)
from propdesk.text.formats import Formats
from propdesk.text.kinds import Kind

WIDTH, HEIGHT = 560, 340

_EPOCH = date(1970, 1, 1)
_DASHES = {"dashed": "dash", "dotted": "round_dot"}
_MARKERS = ("circle", "square", "triangle", "diamond")
_MOST_PATHS, _GREY = 30, "#B8C0C8"
_AXIS_FORMATS = {
    **NUMBER_FORMATS,
    Kind.PERCENT: "0.0#%",
    Kind.CHANCE: "0.0##%",
    Kind.FINE: "General",
    Kind.DATE: "yyyy-mm",
}

Reference = list[object]


def _colour(place: int) -> str:
    return ON_LIGHT[place % len(ON_LIGHT)]


@dataclass(frozen=True, slots=True)
class _Block:
    """The cells of one chart, which stand in columns under its title."""

    sheet: Sheet
    top: int

    @classmethod
    def start(cls, sheet: Sheet, *titles: str) -> "_Block":
        sheet.row += 1
        for at, title in enumerate(titles):
            sheet.cell(at, title, Kind.TEXT, "muted" if at else "heading")
        return cls(sheet, sheet.row)

    def title(self, at: int) -> Reference:
        return [self.sheet.raw.name, self.top, at]

    def column(
        self, at: int, name: str, values: Sequence[Cell], kind: Kind
    ) -> dict[str, Reference]:
        """Writes it, and gives its name and values as a series takes them."""
        sheet, end = self.sheet, self.sheet.row
        sheet.book.checkpoint()
        sheet.row = self.top + 1
        sheet.cell(at, name, kind, "head")
        for value in values:
            sheet.row += 1
            # A blank leaves a gap in the chart, where text would be drawn as zero.
            if not isinstance(value, float) or math.isfinite(value):
                sheet.cell(at, value, kind)
        sheet.row, first = max(end, sheet.row + 1), self.top + 2
        return {
            "name": [sheet.raw.name, self.top + 1, at],
            "values": [sheet.raw.name, first, at, first + max(len(values), 1) - 1, at],
        }


def _cells(values: Any, axis: Axis) -> list[Cell]:
    numbers = np.asarray(values, dtype=float)
    if axis.log:
        numbers = np.where(numbers > 0, numbers, np.nan)
    if axis.kind is not Kind.DATE:
        return list(numbers.tolist())
    return [_EPOCH + timedelta(round(n)) if math.isfinite(n) else n for n in numbers.tolist()]


def _axis(axis: Axis, name: Reference, *, grid: bool) -> dict[str, object]:
    options: dict[str, object] = {
        "name": name if axis.title else None,
        "name_font": {"bold": False, "size": 9},
        "num_format": _AXIS_FORMATS.get(axis.kind, "General"),
        "label_position": "low",
        "major_gridlines": {"visible": grid, "line": {"color": "#E0E0E0"}},
    }
    if axis.limits:
        options |= dict(zip(("min", "max"), _cells(axis.limits, axis), strict=True))
    return options | ({"log_base": 10} if axis.log else {})


def _finished(native: Any, block: _Block, unnamed: Sequence[bool]) -> Any:
    native.set_title({"name": block.title(0), "name_font": {"size": 11}})
    hidden = [at for at, each in enumerate(unnamed) if each]
    alone = len(unnamed) - len(hidden) < 2
    native.set_legend({"none": True} if alone else {"position": "bottom", "delete_series": hidden})
    native.set_size({"width": WIDTH, "height": HEIGHT})
    return native


def bar_chart(chart: BarChart, data: Sheet) -> Any:
    block = _Block.start(data, chart.title, chart.category_title, chart.axis.title)
    floating = any(bars.starts for bars in chart.bars)
    shape = {"type": "bar" if chart.horizontal else "column"}
    native = data.book.raw.add_chart(
        shape | ({"subtype": "stacked"} if chart.stacked or floating else {})
    )
    names = block.column(0, chart.category_title, chart.categories, Kind.TEXT)["values"]
    layers = list(_floating(chart) if floating else _standing(chart))
    for at, (name, heights, colour, _) in enumerate(layers, 1):
        series = block.column(at, name, _cells(heights, chart.axis), chart.axis.kind)
        fill = {"color": colour} if colour else {"none": True}
        native.add_series({**series, "categories": names, "fill": fill, "gap": 50})
    along = _axis(Axis(chart.category_title, Kind.TEXT), block.title(1), grid=False)
    along |= {"reverse": chart.horizontal, "num_format": "General"}
    size = _axis(chart.axis, block.title(2), grid=True)
    native.set_x_axis(size | {"label_position": "high"} if chart.horizontal else along)
    native.set_y_axis(along if chart.horizontal else size)
    return _finished(native, block, [unnamed for *_, unnamed in layers])


# A name, heights, a colour or "" for none, and whether to keep it out of the legend.
_Layer = tuple[str, Any, str, bool]


def _standing(chart: BarChart) -> Iterator[_Layer]:
    for at, bars in enumerate(chart.bars):
        yield bars.name, bars.heights, _colour(at), not bars.name


def _floating(chart: BarChart) -> Iterator[_Layer]:
    """Excel stacks from zero, so a bar rests on an unseen one, and is split where it crosses."""
    heights = np.nan_to_num(np.array([bars.heights for bars in chart.bars], dtype=float))
    starts = np.array([bars.starts or np.zeros(heights.shape[1]) for bars in chart.bars])
    low, high = np.minimum(starts, starts + heights), np.maximum(starts, starts + heights)
    gaps = np.where(heights != 0, low.clip(0) + high.clip(None, 0), 0)
    yield "Start", gaps.sum(axis=0), "", True
    for at, bars in enumerate(chart.bars):
        yield bars.name, high[at].clip(0) - low[at].clip(0), _colour(at), False
        if (below := low[at].clip(None, 0) - high[at].clip(None, 0)).any():
            yield f"{bars.name}, below zero", below, _colour(at), True


def _curves(chart: LineChart) -> Iterator[tuple[Line, str]]:
    """All that the chart shows, as lines with their colours. Bands become their two edges."""
    if cloud := chart.cloud:
        rows = np.linspace(0, len(cloud.paths) - 1, min(len(cloud.paths), _MOST_PATHS)).astype(int)
        for at, row in enumerate(rows):
            name = "" if at else f"{cloud.name} ({len(rows)} of {len(cloud.paths)})"
            yield Line(name, cloud.x, cloud.paths[row], "thin"), _GREY
    for band in chart.bands:
        yield Line(band.name, band.x, band.low, "thin"), _colour(band.colour)
        yield Line("", band.x, band.high, "thin"), _colour(band.colour)
    for at, line in enumerate(chart.lines):
        yield line, _colour(at if line.colour is None else line.colour)
    for at, arrow in enumerate(chart.arrows):
        x, y = np.transpose([arrow.start, arrow.end])
        yield Line(arrow.name, x, y), _colour(at)


def _look(line: Line, colour: str, at: int) -> dict[str, object]:
    if line.style in ("points", "rings"):
        ring, size = line.style == "rings", 7 if len(line.x) <= 60 else 3
        marker = {
            "type": "circle" if ring else _MARKERS[at % len(_MARKERS)],
            "size": size + 4 * ring,
            "border": {"color": colour},
            "fill": {"none": True} if ring else {"color": colour},
        }
        return {"line": {"none": True}, "marker": marker}
    width, dashes = 0.5 if line.style == "thin" else 1.75, _DASHES.get(line.style, "solid")
    return {"line": {"color": colour, "width": width, "dash_type": dashes}}


def _outline(line: Line) -> Line:
    """Of a histogram, which can then share numeric axes with curves."""
    half = (line.x[1] - line.x[0]) / 2 if len(line.x) > 1 else 0.5
    edges = np.repeat(np.append(line.x - half, line.x[-1] + half), 2)
    return Line(line.name, edges, np.pad(np.repeat(line.y, 2), 1))


def line_chart(chart: LineChart, data: Sheet) -> Any | None:
    """None if there is nothing to draw."""
    curves = [(line, colour) for line, colour in _curves(chart) if len(line.x)]
    if not curves:
        return None
    block = _Block.start(data, chart.title, chart.x.title, chart.y.title)
    native = data.book.raw.add_chart({"type": "scatter", "subtype": "straight"})
    column, last_x, across = 0, np.empty(0), []
    for at, (curve, colour) in enumerate(curves):
        line = _outline(curve) if curve.style == "columns" else curve
        if not np.array_equal(line.x, last_x):
            x = block.column(column, chart.x.title, _cells(line.x, chart.x), chart.x.kind)
            column, last_x, across = column + 1, line.x, x["values"]
        series = block.column(column, line.name, _cells(line.y, chart.y), chart.y.kind)
        options = {**series, "categories": across, **_look(line, colour, at)}
        if line.labelled:
            column += 1
            names = block.column(column, "Name", line.labels, Kind.TEXT)
            options["data_labels"] = _labels(line.labels, names)
        native.add_series(options)
        column += 1
    x_axis = _axis(chart.x, block.title(1), grid=False)
    every_x = np.concatenate([line.x for line, _ in curves])
    if chart.x.kind in (Kind.DATE, Kind.YEAR) and np.nanmin(every_x) < np.nanmax(every_x):
        first, last = _cells([np.nanmin(every_x), np.nanmax(every_x)], chart.x)
        x_axis = {"min": first, "max": last, **x_axis}
    native.set_x_axis(x_axis)
    native.set_y_axis(_axis(chart.y, block.title(2), grid=True))
    return _finished(native, block, [not line.name for line, _ in curves])


def _labels(names: Sequence[str], column: dict[str, Any]) -> dict[str, object]:
    """LibreOffice shows no label from a cell, so only what could pass for a formula is one."""
    from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

    sheet, first, at, last, _ = column["values"]
    cells = (xl_rowcol_to_cell(row, at, True, True) for row in range(first, last + 1))
    custom = [
        {"value": f"={quote_sheetname(sheet)}!{cell}" if {"!", "="} & set(name) else name}
        for name, cell in zip(names, cells, strict=False)
    ]
    return {"value": True, "custom": custom, "font": {"size": 8}}


def heat_map(chart: HeatMap, sheet: Sheet) -> None:
    """As cells that Excel shades by their values."""
    sheet.heading(chart.title)
    across = [Formats().entry(each, chart.x.kind) for each in chart.across]
    heads = [Column("", f"{chart.y.title} / {chart.x.title}", chart.y.kind)]
    heads += [Column("", title, chart.kind) for title in across]
    rows = [[up, *values] for up, values in zip(chart.up, chart.values.tolist(), strict=True)]
    top = sheet.row + 1
    sheet.table(Table("", chart.title, heads, rows))
    shades = {"type": "2_color_scale", "min_color": "#F4F8FB", "max_color": "#6FA8D2"}
    sheet.raw.conditional_format(top, 1, sheet.row - 1, len(across), shades)
