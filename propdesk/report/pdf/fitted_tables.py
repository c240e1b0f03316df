"""A table fitted to the page: numbers are never cut, names wrap, and headings repeat.

One that is too wide comes in parts, each of which repeats the first column.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from propdesk.report.pdf.pieces import Piece, draw_rule, paragraph, stacked
from propdesk.report.pdf.type_setting import BAND, INK, MUTED, RULE, Face
from propdesk.studies.results import Table
from propdesk.text.formats import Formats
from propdesk.text.kinds import NUMERIC, Kind

HEADING = Face(12, bold=True)

_PAD, _CLEAR = 4.0, 10.0
_USUAL, _SMALLEST = 10, 9
_NARROWEST_NAME = 11  # in font sizes
_KEPT_WHOLE = 14


@dataclass(frozen=True, slots=True)
class _Column:
    """`texts` end with the total, if there is one."""

    title: str
    texts: Sequence[str]
    right: bool
    least: float
    wanted: float
    indent: float


def _columns(table: Table, cells: Sequence[Sequence[str]], size: int) -> list[_Column]:
    plain, bold, columns = Face(size), Face(size, bold=True), list[_Column]()
    for at, column in enumerate(table.columns):
        texts = [row[at] for row in cells]
        total = texts[-1:] if table.total else []
        body = max([*map(plain.width, set(texts)), *map(bold.width, total), 0])
        word = min(max(map(bold.width, column.title.split(" "))), size * 16)
        right = column.kind in NUMERIC or column.kind is Kind.DATE
        least = max(word, min(body, size * (24 if right else _NARROWEST_NAME)))
        # Text would otherwise read as one with the number that ends just before it.
        indent = _CLEAR if columns and columns[-1].right and not right else 0.0
        room = 2 * _PAD + 1 + indent
        wanted = max(word, body) + room
        columns.append(_Column(column.title, texts, right, least + room, wanted, indent))
    return columns


def _parts(columns: Sequence[_Column], width: float) -> list[list[_Column]]:
    """As few as fit, and as even as they can be."""
    names = columns[0].texts
    # Where the first column does not tell the rows apart, as with leases, the second helps.
    count = 2 if len(set(names)) < len(names) and columns[2:] and not columns[1].right else 1
    keys, rest = list(columns[:count]), columns[count:]
    for count in range(1, len(rest) + 1):
        edges = [math.ceil(n * len(rest) / count) for n in range(count + 1)]
        parts = [[*keys, *rest[edges[n] : edges[n + 1]]] for n in range(count)]
        if all(sum(each.least for each in part) <= width for part in parts):
            return parts
    return [[*keys, each] for each in rest] or [keys]


def _widths(columns: Sequence[_Column], width: float) -> list[float]:
    least, wanted = (sum(each.least for each in columns), sum(each.wanted for each in columns))
    if wanted <= width:
        return [each.wanted + (width - wanted) / len(columns) for each in columns]
    # Short names get all that they want before the longest gets more.
    widths, spare = [each.least for each in columns], width - least
    order = sorted(range(len(columns)), key=lambda at: columns[at].wanted - widths[at])
    for done, at in enumerate(order):
        given = min(columns[at].wanted - widths[at], spare / (len(order) - done))
        widths[at], spare = widths[at] + given, spare - given
    return widths


def _row(
    texts: Sequence[str],
    columns: Sequence[_Column],
    widths: Sequence[float],
    size: int,
    role: str,
    keep: bool,
    heading: Piece | None = None,
) -> Piece:
    face, width = Face(size, bold=role in ("head", "total")), sum(widths)
    cells = [
        face.wrap(text, room - 2 * _PAD - column.indent)
        for text, room, column in zip(texts, widths, columns, strict=True)
    ]
    height = max(map(len, cells)) * face.leading + 4

    def paint(painter: QPainter, y: float) -> None:
        if role == "band":
            painter.fillRect(QRectF(0, y, width, height), QColor(BAND))
        elif role == "head":
            draw_rule(painter, y + height - 0.4, width, INK)
        elif role == "total":
            draw_rule(painter, y, width, RULE)
        x = 0.0
        for lines, room, column in zip(cells, widths, columns, strict=True):
            top = y + 2 + (height - 4 - len(lines) * face.leading if role == "head" else 0)
            edge = x + room - _PAD if column.right else x + _PAD + column.indent
            face.draw(painter, edge, top, *lines, right=column.right)
            x += room

    return Piece(height, paint, 3 if role == "head" else 0, keep, heading)


def _part(
    title: str, columns: Sequence[_Column], size: int, width: float, has_total: bool
) -> list[Piece]:
    widths, count = _widths(columns, width), len(columns[0].texts)
    head = _row([each.title for each in columns], columns, widths, size, "head", True)
    again = stacked(*paragraph(f"{title}, continued", width, Face(10, colour=MUTED)), head)
    pieces = [*paragraph(title, width, HEADING, before=16, keep=True), head]
    for at, texts in enumerate(zip(*(each.texts for each in columns), strict=True)):
        role = "total" if has_total and at == count - 1 else "band" if at % 2 else "plain"
        # A short table stays whole; of a long one, neither end stands alone on a page.
        keep = at < count - 1 and (count <= _KEPT_WHOLE or at < 2 or at >= count - 3)
        pieces.append(_row(texts, columns, widths, size, role, keep, again))
    return pieces


def table_pieces(
    table: Table, width: float, formats: Formats, *, exact: bool = False, most: int | None = None
) -> list[Piece]:
    """With `most`, only the first so many rows and the total are shown, and the title says so."""
    rows, title = list(table.rows[:most]), table.title
    if len(rows) < len(table.rows):
        every = formats.number(len(table.rows), 0)
        title += f": the first {len(rows)} of {every} rows" + ", and the total of all" * bool(
            table.total
        )
    show = formats.entry if exact else formats.show
    cells = [
        [show(value, column.kind) for value, column in zip(row, table.columns, strict=True)]
        for row in (*rows, *([table.total] if table.total else []))
    ]
    size, parts = _USUAL, _parts(_columns(table, cells, _USUAL), width)
    if parts[1:] and len(fewer := _parts(_columns(table, cells, _SMALLEST), width)) < len(parts):
        size, parts = _SMALLEST, fewer
    pieces = []
    for number, part in enumerate(parts, 1):
        named = f"{title} (part {number} of {len(parts)})" if parts[1:] else title
        pieces += _part(named, part, size, width, bool(table.total))
    return pieces
