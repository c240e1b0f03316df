"""The report as a run of pieces that are never split, and how they fall onto pages.

Lengths are in pixels of 1/96 inch. All text is painted as plain text, so a name cannot be markup.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QTextOption

from propdesk.charts.style import plain_font

INK, MUTED, ACCENT, WARNING = "#111111", "#555555", "#0B4F7C", "#8A3B00"
RULE, BAND = "#B8C0C8", "#F1F4F7"


@dataclass(frozen=True, slots=True)
class Piece:
    """`heading` is painted again above the piece when it opens a page."""

    height: float
    paint: Callable[[QPainter, float], None]
    space_before: float = 0.0
    keep_with_next: bool = False
    heading: Piece | None = None


Page = list[tuple[float, Piece]]


def font(pixels: int, *, bold: bool = False) -> QFont:
    made = plain_font(pixels, bold=bold)
    # Hinted text is measured for the screen and runs wider on paper.
    made.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return made


def text_height(text: str, face: QFont, width: float) -> float:
    metrics = QFontMetricsF(face)
    if metrics.horizontalAdvance(text) <= width:
        return metrics.height()
    flags = int(Qt.TextFlag.TextWordWrap)
    if max(map(metrics.horizontalAdvance, text.split()), default=0) > width:
        flags = int(Qt.TextFlag.TextWrapAnywhere)
        return (
            metrics.boundingRect(QRectF(0, 0, width, 1e6), flags, text).height()
            + 2 * metrics.height()
        )
    return metrics.boundingRect(QRectF(0, 0, width, 1e6), flags, text).height()


def draw_text(
    painter: QPainter,
    box: QRectF,
    text: str,
    face: QFont,
    colour: str = INK,
    align: Qt.AlignmentFlag = Qt.AlignmentFlag.AlignLeft,
) -> None:
    option = QTextOption(align)
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    painter.setFont(face)
    painter.setPen(QColor(colour))
    painter.drawText(box, text, option)


def paragraph(
    text: str,
    width: float,
    face: QFont,
    colour: str = INK,
    *,
    before: float = 4,
    keep: bool = False,
    bullet: bool = False,
) -> Piece:
    indent = 12 if bullet else 0
    height = text_height(text, face, width - indent - 1)

    def paint(painter: QPainter, y: float) -> None:
        if bullet:
            draw_text(painter, QRectF(0, y, indent, height), "•", face, colour)
        draw_text(painter, QRectF(indent, y, width - indent, height + 1), text, face, colour)

    return Piece(height, paint, before, keep)


def paginate(pieces: Sequence[Piece], height: float) -> list[Page]:
    pages: list[Page] = [[]]
    y = 0.0
    for at, piece in enumerate(pieces):
        last = at
        if at == 0 or not pieces[at - 1].keep_with_next:
            while pieces[last].keep_with_next and last + 1 < len(pieces):
                last += 1
        needed = sum(each.space_before + each.height for each in pieces[at : last + 1])
        if pages[-1] and y + needed > height:
            pages.append([])
            y = 0.0
            if piece.heading:
                pages[-1].append((y, piece.heading))
                y += piece.heading.height
        y += piece.space_before if pages[-1] else 0
        pages[-1].append((y, piece))
        y += piece.height
    return pages
