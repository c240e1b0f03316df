"""A table fitted to the page: numbers are never cut, names wrap, and headings repeat."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from propdesk.portfolio.fields import NUMERIC, Kind
from propdesk.portfolio.formats import Formats
from propdesk.report.pieces import BAND, INK, RULE, Piece, draw_text, font, text_height
from propdesk.studies.results import Table

_PAD = 4.0
_SIZES = (10, 9, 8, 7, 6, 5)
_NARROWEST_NAME = 11  # in font sizes


def _widths(table: Table, cells: list[list[str]], width: float) -> tuple[int, list[float]]:
    """The largest font at which the table fits, and its columns' widths."""
    columns = list(zip(*cells, strict=True)) or [()] * len(table.columns)
    for size in _SIZES:
        plain, bold = (QFontMetricsF(font(size, bold=b)).horizontalAdvance for b in (False, True))
        least, wanted = [], []
        for column, texts in zip(table.columns, columns, strict=True):
            longest = sorted(texts, key=len)[-20:]
            body = max([*map(plain, longest), *map(bold, texts[-1:] if table.total else ()), 0])
            word = max(map(bold, column.title.split()), default=0)
            fixed = min(body, size * _NARROWEST_NAME) if column.kind is Kind.TEXT else body
            least.append(max(word, fixed) + 2 * _PAD + 2)
            wanted.append(max(word, body) + 2 * _PAD + 2)
        if sum(least) <= width:
            break
    spare, lacking = width - sum(least), sum(wanted) - sum(least)
    if 0 <= spare < lacking:
        return size, [a + (b - a) * spare / lacking for a, b in zip(least, wanted, strict=True)]
    if spare < 0:
        return size, [each * width / sum(least) for each in least]
    return size, [each + (width - sum(wanted)) / len(wanted) for each in wanted]


def table_pieces(table: Table, width: float, formats: Formats) -> list[Piece]:
    rows = [*table.rows, *([table.total] if table.total else [])]
    kinds = [column.kind for column in table.columns]
    cells = [[formats.show(v, kind) for v, kind in zip(row, kinds, strict=True)] for row in rows]
    size, widths = _widths(table, cells, width)
    faces = {bold: font(size, bold=bold) for bold in (False, True)}
    line = QFontMetricsF(faces[False]).height()

    def piece(texts: Sequence[str], role: str, keep: bool, heading: Piece | None) -> Piece:
        face = faces[role in ("head", "total")]
        wrapped = [
            text_height(text, face, room - 2 * _PAD - 1)
            for text, room, kind in zip(texts, widths, kinds, strict=True)
            if role == "head" or kind is Kind.TEXT
        ]
        height = max([line, *wrapped]) + 5

        def paint(painter: QPainter, y: float) -> None:
            if role == "band":
                painter.fillRect(QRectF(0, y, width, height), QColor(BAND))
            if role in ("head", "total"):
                edge = y + height if role == "head" else y
                painter.setPen(QPen(QColor(INK if role == "head" else RULE), 0.8))
                painter.drawLine(QLineF(0, edge, width, edge))
            x, flags = 0.0, Qt.AlignmentFlag
            upright = flags.AlignBottom if role == "head" else flags.AlignVCenter
            for text, room, kind in zip(texts, widths, kinds, strict=True):
                side = flags.AlignRight if kind in NUMERIC or kind is Kind.DATE else flags.AlignLeft
                box = QRectF(x + _PAD, y + 2, room - 2 * _PAD, height - 4)
                draw_text(painter, box, text, face, INK, side | upright)
                x += room

        return Piece(height, paint, 4 if role == "head" else 0, keep, heading)

    head = piece([column.title for column in table.columns], "head", True, None)
    pieces = [head]
    for at, texts in enumerate(cells):
        role = "total" if at == len(table.rows) else "band" if at % 2 else "plain"
        # A short table stays whole; of a long one, neither end stands alone on a page.
        keep = at < len(cells) - 1 and (len(cells) <= 12 or at < 2 or at >= len(cells) - 3)
        pieces.append(piece(texts, role, keep, head))
    return pieces
