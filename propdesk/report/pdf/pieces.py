"""The report as a run of pieces that are never split, and how they fall onto pages."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QLineF
from PySide6.QtGui import QColor, QPainter, QPen

from propdesk.report.pdf.type_setting import Face

_LINES_A_PIECE = 8


@dataclass(frozen=True, slots=True)
class Piece:
    """`heading` is painted again above the piece when it opens a page."""

    height: float
    paint: Callable[[QPainter, float], None]
    space_before: float = 0.0
    keep_with_next: bool = False
    heading: Piece | None = None


Placed = list[tuple[float, Piece]]


def height_of(pieces: Iterable[Piece]) -> float:
    return sum(each.space_before + each.height for each in pieces)


def draw_rule(painter: QPainter, y: float, width: float, colour: str, weight: float = 0.8) -> None:
    painter.setPen(QPen(QColor(colour), weight))
    painter.drawLine(QLineF(0, y, width, y))


def rule(width: float, colour: str, *, before: float, weight: float = 0.8) -> Piece:
    return Piece(
        weight, lambda painter, y: draw_rule(painter, y, width, colour, weight), before, True
    )


def stacked(*pieces: Piece) -> Piece:
    """One piece from several, which stays with what follows it."""

    def paint(painter: QPainter, y: float) -> None:
        for at, piece in enumerate(pieces):
            y += piece.space_before if at else 0
            piece.paint(painter, y)
            y += piece.height

    first = pieces[0].space_before
    return Piece(height_of(pieces) - first, paint, first, True)


def paragraph(
    text: str,
    width: float,
    face: Face,
    *,
    before: float = 4,
    keep: bool = False,
    bullet: bool = False,
) -> list[Piece]:
    """A long one comes in several pieces, so that it can run on to the next page."""
    indent = face.pixels if bullet else 0
    lines = face.wrap(text, width - indent)

    def piece(start: int) -> Piece:
        own = lines[start : start + _LINES_A_PIECE]

        def paint(painter: QPainter, y: float) -> None:
            if bullet and not start:
                face.draw(painter, 0, y, "•")
            face.draw(painter, indent, y, *own)

        return Piece(len(own) * face.leading, paint, 0 if start else before, keep)

    return [piece(start) for start in range(0, len(lines), _LINES_A_PIECE)]


def paginate(pieces: Sequence[Piece], height: float, y: float = 0.0) -> list[Placed]:
    """The first page is filled from `y` down, and stays empty if the first piece does not fit."""
    pages: list[Placed] = [[]]
    for at, piece in enumerate(pieces):
        needed = _kept_height(pieces, at, height)
        if y and y + needed > height:
            pages.append([])
            y = 0.0
            if piece.heading:
                pages[-1].append((y, piece.heading))
                y += piece.heading.height
        y += piece.space_before if y else 0
        pages[-1].append((y, piece))
        y += piece.height
    return pages


def _kept_height(pieces: Sequence[Piece], at: int, height: float) -> float:
    """Of the piece with all that must stay with it; with the next, if those fit on no page."""
    last = at
    while pieces[last].keep_with_next and last + 1 < len(pieces):
        last += 1
    together = height_of(pieces[at : last + 1])
    return together if together <= height else height_of(pieces[at : min(at + 1, last) + 1])
