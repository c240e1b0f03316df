"""The parts of the report in order, set on numbered pages."""

from collections.abc import Sequence
from dataclasses import dataclass
from string import ascii_uppercase

from PySide6.QtCore import QSizeF
from PySide6.QtGui import QPageSize, QPainter

from propdesk.report import property_sheets, summary
from propdesk.report.dossier import Dossier
from propdesk.report.pdf import front_pages
from propdesk.report.pdf.pieces import Piece, Placed, draw_rule, paginate, paragraph
from propdesk.report.pdf.section_pages import Body, Record, record_chart
from propdesk.report.pdf.type_setting import ACCENT, MUTED, RULE, Face, font_warning
from propdesk.report.report_options import Paper
from propdesk.studies.study import Checkpoint, carry_on
from propdesk.system import require_font

UNITS_AN_INCH = 96
PAGE_SIZES = {Paper.A4: QPageSize.PageSizeId.A4, Paper.LETTER: QPageSize.PageSizeId.Letter}

_SIDE, _TOP, _BOTTOM, _BETWEEN = 58.0, 84.0, 72.0, 36.0
_RUNNING = Face(9, colour=MUTED)


@dataclass(frozen=True, slots=True)
class Layout:
    """Each page has the title of its part. One thread at a time may paint them."""

    dossier: Dossier
    size: QSizeF
    pages: Sequence[tuple[str, Placed]]
    font_warning: str = ""

    def paint(self, painter: QPainter, number: int) -> None:
        """Page `number`, from 1, with the paper's corner at the origin."""
        part, placed = self.pages[number - 1]
        painter.save()
        painter.translate(_SIDE, _TOP)
        for y, piece in placed:
            piece.paint(painter, y)
        if number > 1:
            self._paint_margins(painter, part, number)
        painter.restore()

    def _paint_margins(self, painter: QPainter, part: str, number: int) -> None:
        dossier, face = self.dossier, _RUNNING
        width, bottom = self.size.width() - 2 * _SIDE, self.size.height() - _TOP - _BOTTOM
        face.draw(painter, 0, -38, face.elided(dossier.title, width * 0.48))
        face.draw(painter, width, -38, face.elided(part, width * 0.48), right=True)
        draw_rule(painter, -22, width, RULE, 0.5)
        facts = (dossier.formats.day(dossier.portfolio.valuation_date), *dossier.summary.labels)
        face.draw(painter, 0, bottom + 16, " · ".join(facts))
        face.draw(painter, width, bottom + 16, f"Page {number} of {len(self.pages)}", right=True)


@dataclass(frozen=True, slots=True)
class _Part:
    """`group` is its heading in the contents, and None keeps it out of them."""

    title: str
    pieces: Sequence[Piece]
    number: str = ""
    group: str | None = None


# The cover, the contents and the findings come before the sections.
_FIRST_SECTION = 3


def lay_out(
    dossier: Dossier, checkpoint: Checkpoint = carry_on, record: Record = record_chart
) -> Layout:
    require_font()
    size = QPageSize(PAGE_SIZES[dossier.options.paper]).size(QPageSize.Unit.Inch) * UNITS_AN_INCH
    width, height = size.width() - 2 * _SIDE, size.height() - _TOP - _BOTTOM
    body = Body(width, height, dossier.formats, dossier.options.long_tables, record, checkpoint)
    starts: dict[int, int] = {}
    places = range(_FIRST_SECTION, _FIRST_SECTION + len(dossier.sections))
    listed = [
        _Part(summary.TITLE, front_pages.findings(dossier, body, places, starts), group=""),
        *_main_parts(dossier, body, starts),
    ]
    contents = _contents(listed, body, starts) + front_pages.omissions(dossier, body)
    parts = [_Part("", front_pages.cover(dossier, width)), _Part("Contents", contents), *listed]
    return Layout(dossier, size, _pages(parts, body, starts), font_warning(dossier))


def _pages(parts: Sequence[_Part], body: Body, starts: dict[int, int]) -> list[tuple[str, Placed]]:
    """A numbered part follows on from the one before if that leaves over half of a page."""
    pages: list[tuple[str, Placed]] = []
    for at, part in enumerate(parts):
        body.checkpoint()
        y = 0.0
        if part.number and parts[at - 1].number and part.number != ascii_uppercase[0]:
            top, last = pages[-1][1][-1]
            y = top + last.height + _BETWEEN
        y = y if y < body.height / 2 else 0.0
        first, *rest = paginate(part.pieces, body.height, y)
        if not y:
            pages.append((part.title, first))
        elif first:
            pages[-1] = (f"{pages[-1][0]} · {part.title}", pages[-1][1] + first)
        starts[at] = len(pages) + (not first)
        pages += [(part.title, placed) for placed in rest]
    return pages


def _main_parts(dossier: Dossier, body: Body, starts: front_pages.Starts) -> list[_Part]:
    parts: list[_Part] = []
    # A section has several times the charts of a property sheet.
    work = 4 * len(dossier.sections) + len(dossier.sheets) + 1
    for number, section in enumerate(dossier.sections, 1):
        body.checkpoint(4 * (number - 1) / work)
        pieces = body.section(section, str(number))
        parts.append(_Part(section.title, pieces, str(number), section.group))
    if dossier.sheets:
        index, first = body.title(property_sheets.TITLE), _FIRST_SECTION + len(parts) + 1
        for at, sheet in enumerate(dossier.sheets, first):
            index.append(front_pages.entry("", sheet.title, at, starts, body.width))
        parts.append(_Part(property_sheets.TITLE, index, group="Properties"))
    for at, sheet in enumerate(dossier.sheets):
        body.checkpoint((4 * len(dossier.sections) + at) / work)
        parts.append(_Part(property_sheets.TITLE, body.sheet(sheet)))
    for letter, section in zip(ascii_uppercase, dossier.appendix, strict=False):
        pieces = body.section(section, letter) + body.working(section)
        parts.append(_Part(section.title, pieces, letter, section.group))
    return parts


def _contents(listed: Sequence[_Part], body: Body, starts: front_pages.Starts) -> list[Piece]:
    pieces, group = [*body.title("Contents"), Piece(6, lambda *_: None)], ""
    for at, part in enumerate(listed, _FIRST_SECTION - 1):
        if part.group is None:
            continue
        if part.group != group:
            group = part.group
            pieces += paragraph(group, body.width, Face(11, True, ACCENT), before=12, keep=True)
        pieces.append(front_pages.entry(part.number, part.title, at, starts, body.width))
    return pieces
