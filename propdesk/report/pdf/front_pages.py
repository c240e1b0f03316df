"""The cover, the contents and the page of findings."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QPainter

from propdesk.report import report_options, summary
from propdesk.report.dossier import Dossier
from propdesk.report.pdf.fitted_tables import table_pieces
from propdesk.report.pdf.logo import logo_image
from propdesk.report.pdf.pieces import Piece, draw_rule, height_of, paragraph, rule
from propdesk.report.pdf.section_pages import ALERT, BODY, SMALL, Body
from propdesk.report.pdf.type_setting import ACCENT, FAINT, MUTED, Face
from propdesk.report.section import Section
from propdesk.text.words import counted

# The first page of each part, by its place in the report. It is filled in after pagination.
Starts = Mapping[int, int]

_LOGO = QSizeF(240, 110)
_PAGE_NUMBER, _TOPIC = 40.0, 118.0


def cover(dossier: Dossier, width: float) -> list[Piece]:
    image = logo_image(dossier.options.logo_bytes) if dossier.options.logo else None

    def paint_logo(painter: QPainter, y: float) -> None:
        if image:
            size = QSizeF(image.size()).scaled(_LOGO, Qt.AspectRatioMode.KeepAspectRatio)
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(QRectF(0, y, size.width(), size.height()), image)

    title, name = dossier.title, dossier.portfolio.name
    large = Face(34 if len(title) < 100 else 16, True, ACCENT)
    pieces = [Piece(_LOGO.height(), paint_logo), *paragraph(title, width, large, before=130)]
    pieces.append(rule(width, ACCENT, before=14, weight=2.5))
    if name != title:
        pieces += paragraph(name, width, Face(18 if len(name) < 100 else 11, True), before=14)
    pieces += paragraph(dossier.subtitle, width, Face(15, colour=MUTED), before=12)
    for at, warning in enumerate(dossier.summary.warnings):
        pieces += paragraph(warning, width, ALERT, before=8 if at else 50)
    return pieces


def entry(number: str, title: str, part: int, starts: Starts, width: float) -> Piece:
    """A line of the contents."""
    indent = 26 if number else 0
    text = BODY.elided(title, width - _PAGE_NUMBER - indent)

    def paint(painter: QPainter, y: float) -> None:
        BODY.draw(painter, 0, y, number)
        BODY.draw(painter, indent, y, text)
        BODY.draw(painter, width, y, str(starts[part]), right=True)
        draw_rule(painter, y + BODY.leading + 2, width, FAINT, 0.5)

    return Piece(BODY.leading + 2, paint, 3)


def omissions(dossier: Dossier, body: Body) -> list[Piece]:
    names = "; ".join(each.name for each in dossier.portfolio.properties)
    covered = (
        [dossier.scope, report_options.MEANING, f"The properties: {names}."]
        if dossier.scope
        else []
    )
    return body.listing("What is covered", covered) + body.listing(
        "What is left out", dossier.omissions
    )


def findings(dossier: Dossier, body: Body, parts: Sequence[int], starts: Starts) -> list[Piece]:
    """One page, however many there are: the type gets smaller, then the texts, then the list."""
    top = body.title(summary.TITLE, dossier.subtitle)
    for warning in dossier.summary.warnings:
        top += paragraph(warning, body.width, Face(10, True, ALERT.colour))
    if totals := dossier.summary.totals:
        top += table_pieces(totals.table, body.width, body.formats)
        top += body.figures(totals.figures)
        top += paragraph(totals.basis, body.width, SMALL)
    top.append(Piece(8, lambda *_: None))
    room, numbered = body.height - height_of(top), list(zip(dossier.sections, parts, strict=True))
    for pixels, most_lines in ((12, 9), (11, 9), (10, 9), (9, 9), (9, 3), (9, 2)):
        face = Face(pixels)
        lines = [_finding(*each, starts, body.width, face, most_lines) for each in numbered]
        if height_of(lines) <= room:
            return top + (lines or paragraph("No analysis is in this report.", body.width, BODY))
    while lines and height_of(lines) > room - 2 * SMALL.leading:
        lines.pop()
    more = counted(len(numbered) - len(lines), "further analysis", "further analyses")
    return top + lines + paragraph(f"For {more}, see the contents.", body.width, SMALL)


def _finding(
    section: Section, part: int, starts: Starts, width: float, face: Face, most_lines: int
) -> Piece:
    bold, room = Face(face.pixels, True, ACCENT), width - _TOPIC - _PAGE_NUMBER - 4
    topic, lines = bold.wrap(section.title, _TOPIC - 6), face.wrap(summary.headline(section), room)
    if len(lines) > most_lines:
        lines[most_lines - 1 :] = [face.elided(" ".join(lines[most_lines - 1 :]), room)]
    pad = face.pixels / 4

    def paint(painter: QPainter, y: float) -> None:
        draw_rule(painter, y, width, FAINT, 0.5)
        bold.draw(painter, 0, y + pad, *topic)
        face.draw(painter, _TOPIC, y + pad, *lines)
        Face(face.pixels, colour=MUTED).draw(
            painter, width, y + pad, f"p. {starts[part]}", right=True
        )

    return Piece(max(len(topic), len(lines)) * face.leading + 2 * pad, paint)
