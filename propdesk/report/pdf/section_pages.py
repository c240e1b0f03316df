"""The pieces of a section: its finding, figures, charts, tables and notes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter, QPicture

from propdesk.charts.canvas import Canvas, fitting_height
from propdesk.charts.style import PAPER
from propdesk.report.dossier import section_notes
from propdesk.report.pdf.fitted_tables import HEADING, table_pieces
from propdesk.report.pdf.pieces import Piece, height_of, paragraph, rule
from propdesk.report.pdf.type_setting import ACCENT, BAND, MUTED, WARNING, Face
from propdesk.report.report_options import FIRST_ROWS, LONG_INPUT, LONG_TABLE
from propdesk.report.section import Section
from propdesk.studies.results import Chart, Figure, Table
from propdesk.studies.shared.indices.history import SIMULATED
from propdesk.studies.study import Checkpoint
from propdesk.text.formats import Formats

Record = Callable[[Chart, float, float, Formats], QPicture]

TITLE, BODY, SMALL = Face(20, True, ACCENT), Face(11), Face(10, colour=MUTED)
ALERT = Face(11, True, WARNING)

_GAP = 6.0
_IN_FULL = "Every row is in the Excel report, and in this one with “Long tables in full”."


@cache
def _canvas() -> Canvas:
    """One for all charts: discarding plot widgets while workers run can deadlock."""
    return Canvas()


def record_chart(chart: Chart, width: float, height: float, formats: Formats) -> QPicture:
    picture, canvas = QPicture(), _canvas()
    canvas.load(chart, PAPER, formats)
    with QPainter(picture) as painter:
        canvas.paint_for(painter, QRectF(0, 0, width, height))
    return picture


def replay(painter: QPainter, x: float, y: float, picture: QPicture) -> None:
    device = painter.device()
    painter.save()
    painter.translate(x, y)
    # Qt scales a picture by the device's resolution, which the page's own scale has allowed for.
    painter.scale(
        picture.logicalDpiX() / device.logicalDpiX(), picture.logicalDpiY() / device.logicalDpiY()
    )
    painter.drawPicture(0, 0, picture)
    painter.restore()


@dataclass(frozen=True, slots=True)
class Body:
    """Sets sections for pages with this much room."""

    width: float
    height: float
    formats: Formats
    long_tables: bool
    record: Record
    checkpoint: Checkpoint
    # The section that each table has been given in.
    _given: dict[str, str] = field(default_factory=dict)

    def title(self, text: str, about: str = "") -> list[Piece]:
        return [
            *paragraph(text, self.width, TITLE, before=0, keep=True),
            *(paragraph(about, self.width, SMALL, before=1, keep=True) if about else ()),
            rule(self.width, ACCENT, before=5, weight=1.2),
        ]

    def section(self, section: Section, number: str) -> list[Piece]:
        result, width = section.result, self.width
        pieces = self.title(f"{number}  {section.title}", section.about)
        pieces += paragraph(result.finding, width, Face(13, bold=True), before=10)
        if section.simulated:
            pieces += paragraph(SIMULATED, width, ALERT)
        if result.caveat:
            pieces += paragraph(result.caveat, width, SMALL)
        pieces += self.figures(result.figures)
        for answer in result.answers:
            pieces += paragraph(answer, width, BODY, before=6, bullet=True)
        for at in range(0, len(result.charts), 2):
            pieces.append(self._charts(result.charts[at : at + 2]))
        for table in result.tables:
            self.checkpoint()
            pieces += self._table(table, section)
        return pieces + self.listing("Notes", section_notes(section))

    def working(self, section: Section) -> list[Piece]:
        pieces = []
        for step in section.result.working:
            first, *rest = step.text.split("\n")
            pieces += paragraph(step.title, self.width, HEADING, before=14, keep=True)
            pieces += paragraph(first, self.width, BODY, before=2, keep=bool(rest))
            for line in rest:
                pieces += paragraph(line, self.width, Face(10), before=3, bullet=True)
        return pieces

    def listing(self, heading: str, sentences: Sequence[str]) -> list[Piece]:
        if not sentences:
            return []
        pieces = paragraph(heading, self.width, HEADING, before=16, keep=True)
        for sentence in sentences:
            pieces += paragraph(sentence, self.width, Face(10), before=3, bullet=True)
        return pieces

    def sheet(self, section: Section) -> list[Piece]:
        """One page: the tables give way, row by row, until all fits."""
        result, width = section.result, self.width
        top = self.title(TITLE.elided(section.title, width * 1.8), _shortened(section.about, 200))
        top += paragraph(result.finding, width, Face(12, bold=True), before=8)
        top += self.figures(result.figures)
        top += [self._charts([chart], 240) for chart in result.charts]
        for most in (None, 24, 20, 16, 12, 8, 5, 3, 1):
            if most is None and any(len(table.rows) > LONG_TABLE for table in result.tables):
                continue
            pieces = list(top)
            for table in result.tables:
                pieces += table_pieces(_with_short_names(table), width, self.formats, most=most)
            notes = [_shortened(note.text, 600) for note in result.notes[:most]]
            more = len(result.notes) - len(notes)
            pieces += self.listing("Notes", notes + [f"And {more} more."] * bool(more))
            if height_of(pieces) <= self.height:
                break
        return pieces

    def figures(self, figures: Sequence[Figure]) -> list[Piece]:
        across = {3: 3, 5: 5, 6: 3, 9: 5, 10: 5}.get(len(figures), 4)
        rows = range(0, len(figures), across)
        return [self._cards(figures[at : at + across], across, _GAP if at else 12) for at in rows]

    def _cards(self, figures: Sequence[Figure], across: int, before: float) -> Piece:
        size, label = (self.width + _GAP) / across, Face(9, colour=MUTED)
        room = size - _GAP - 14
        titles = [label.wrap(each.column.title, room) for each in figures]
        values = [self.formats.show(each.value, each.column.kind) for each in figures]
        faces = (Face(pixels, bold=True) for pixels in range(14, 7, -1))
        face = next((f for f in faces if max(map(f.width, values)) <= room), Face(7, bold=True))
        height = max(map(len, titles)) * label.leading + face.leading + 10

        def paint(painter: QPainter, y: float) -> None:
            for at, (title, value) in enumerate(zip(titles, values, strict=True)):
                painter.fillRect(QRectF(at * size, y, size - _GAP, height), QColor(BAND))
                label.draw(painter, at * size + 7, y + 5, *title)
                face.draw(painter, at * size + 7, y + height - face.leading - 4, value)

        return Piece(height, paint, before)

    def _charts(self, charts: Sequence[Chart], height: float = 0) -> Piece:
        """A chart carries its own title, so the two are never parted."""
        height = height or max(fitting_height(e, PAPER, wide=len(charts) == 1) for e in charts) + 20
        size = self.width / len(charts)
        pictures = [self.record(chart, size, height, self.formats) for chart in charts]

        def paint(painter: QPainter, y: float) -> None:
            for at, picture in enumerate(pictures):
                replay(painter, at * size, y, picture)

        return Piece(height, paint, 10)

    def _table(self, table: Table, section: Section) -> list[Piece]:
        first = self._given.setdefault(repr(table), section.title)
        if first != section.title:
            return paragraph(f"{table.title}: see {first}.", self.width, SMALL, before=12)
        cut = (
            len(table.rows) > (LONG_INPUT if section.exact else LONG_TABLE) and not self.long_tables
        )
        most = FIRST_ROWS if cut else None
        pieces = table_pieces(table, self.width, self.formats, exact=section.exact, most=most)
        if cut:
            pieces[-1] = replace(pieces[-1], keep_with_next=True)
            pieces += paragraph(_IN_FULL, self.width, SMALL)
        return pieces


def _shortened(text: str, most: int) -> str:
    return f"{text[:most]}…" if text[most:] else text


def _with_short_names(table: Table) -> Table:
    rows = [[_shortened(c, 60) if isinstance(c, str) else c for c in row] for row in table.rows]
    return replace(table, rows=rows)
