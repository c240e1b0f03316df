"""What the report says, in order."""

from collections.abc import Iterator, Sequence
from functools import cache

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from propdesk.charts.canvas import Canvas, fitting_height
from propdesk.charts.style import PAPER
from propdesk.portfolio.formats import Formats
from propdesk.report.pieces import (
    ACCENT,
    BAND,
    MUTED,
    WARNING,
    Piece,
    draw_text,
    font,
    paragraph,
)
from propdesk.report.tables import table_pieces
from propdesk.studies.dossier import Dossier
from propdesk.studies.results import Chart, Figure, StudyResult, Table
from propdesk.studies.study import MADE_UP

_FIGURES_A_ROW = 4


@cache
def _canvas() -> Canvas:
    """One for all charts: discarding plot widgets while workers run can deadlock."""
    return Canvas()


def compose(dossier: Dossier, width: float) -> list[Piece]:
    portfolio, formats, summary = dossier.portfolio, dossier.formats, dossier.summary
    money = f" Amounts are in {portfolio.currency}." if portfolio.currency else ""
    about = f"Value and interest-rate risk at {formats.day(portfolio.valuation_date)}.{money}"
    pieces = [
        paragraph(portfolio.name, width, font(24, bold=True), ACCENT),
        paragraph(about, width, font(12), MUTED),
    ]
    for warning in filter(None, (MADE_UP if portfolio.made_up else "", summary.incomplete)):
        pieces.append(paragraph(warning, width, font(11, bold=True), WARNING, before=8))
    if portfolio.properties or portfolio.loans:
        pieces += _table(summary.table, width, formats)
        pieces += _figures(summary.figures, width, formats)
    # What one section has said, a later one does not repeat.
    said: set[object] = {MADE_UP, summary.table.title, summary.figures}
    for title, result in dossier.sections:
        pieces += _section(title, result, said, width, formats)
    return pieces


def _section(
    title: str, result: StudyResult, said: set[object], width: float, formats: Formats
) -> Iterator[Piece]:
    def fresh(key: object) -> bool:
        is_new = key not in said
        said.add(key)
        return is_new

    yield paragraph(title, width, font(17, bold=True), ACCENT, before=26, keep=True)
    yield paragraph(result.finding, width, font(12, bold=True), before=6, keep=not result.needs)
    if result.caveat:
        yield paragraph(result.caveat, width, font(10), MUTED, keep=True)
    if fresh(tuple(result.figures)):
        yield from _figures(result.figures, width, formats)
    for answer in result.answers:
        yield paragraph(answer, width, font(10), before=5, bullet=True)
    for at in range(0, len(result.charts), 2):
        yield _charts(result.charts[at : at + 2], width, formats)
    for table in result.tables:
        if fresh(table.title):
            yield from _table(table, width, formats)
    steps = [f"{step.title}: {step.text}" for step in result.working]
    for heading, sentences in (("Notes", result.notes), ("The working", steps)):
        if new := list(filter(fresh, sentences)):
            yield _subheading(heading, width)
            for sentence in new:
                yield paragraph(sentence, width, font(10), before=3, bullet=True)


def _subheading(text: str, width: float) -> Piece:
    return paragraph(text, width, font(11, bold=True), before=14, keep=True)


def _table(table: Table, width: float, formats: Formats) -> list[Piece]:
    return [_subheading(table.title, width), *table_pieces(table, width, formats)]


def _figures(figures: Sequence[Figure], width: float, formats: Formats) -> Iterator[Piece]:
    size = (width + 6) / _FIGURES_A_ROW
    for start in range(0, len(figures), _FIGURES_A_ROW):

        def paint(painter: QPainter, y: float, start: int = start) -> None:
            for at, figure in enumerate(figures[start : start + _FIGURES_A_ROW]):
                box = QRectF(at * size, y, size - 6, 38)
                painter.fillRect(box, QColor(BAND))
                draw_text(painter, box.adjusted(7, 4, 0, 0), figure.column.title, font(9), MUTED)
                shown = formats.show(figure.value, figure.column.kind)
                draw_text(painter, box.adjusted(7, 17, 0, 0), shown, font(13, bold=True))

        yield Piece(38, paint, 6 if start else 10, keep_with_next=True)


def _charts(charts: Sequence[Chart], width: float, formats: Formats) -> Piece:
    height = max(fitting_height(chart, PAPER, wide=len(charts) == 1) for chart in charts)

    def paint(painter: QPainter, y: float) -> None:
        size, canvas = width / len(charts), _canvas()
        for at, chart in enumerate(charts):
            canvas.show_chart(chart, PAPER, formats)
            painter.save()
            canvas.paint_to(painter, QRectF(at * size, y, size, height))
            painter.restore()

    return Piece(height, paint, 8)
