"""Puts the report on a printer or in a PDF file."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, Qt
from PySide6.QtGui import (
    QFontMetricsF,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
    QPicture,
)
from PySide6.QtPrintSupport import QPrinter

from propdesk import __version__
from propdesk.portfolio import InputError
from propdesk.portfolio.storage import replacing
from propdesk.report.compose import compose
from propdesk.report.pieces import MUTED, draw_text, font, paginate
from propdesk.studies.dossier import Dossier
from propdesk.system import require_font

_UNITS_AN_INCH = 96
_FOOTER = 28.0


def default_layout() -> QPageLayout:
    page, upright = QPageSize(QPageSize.PageSizeId.A4), QPageLayout.Orientation.Portrait
    return QPageLayout(page, upright, QMarginsF(15, 16, 15, 12), QPageLayout.Unit.Millimeter)


def _resolution() -> int:
    # pyqtgraph records axes as pictures, which grow or shrink at any resolution but their own.
    return QPicture().logicalDpiX()


def write_pdf(dossier: Dossier, path: Path, layout: QPageLayout | None = None) -> int:
    """Returns the number of pages."""
    # Qt does not report a failed write, so it writes to memory.
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageLayout(layout or default_layout())
    writer.setResolution(_resolution())
    writer.setTitle(dossier.portfolio.name)
    writer.setCreator(f"propdesk {__version__}")
    pages = _paint(dossier, writer)
    with replacing(path) as draft:
        draft.write_bytes(buffer.data().data())
    return pages


def print_report(dossier: Dossier, printer: QPrinter) -> int:
    printer.setResolution(_resolution())
    printer.setDocName(dossier.portfolio.name)
    return _paint(dossier, printer)


def _paint(dossier: Dossier, device: QPagedPaintDevice) -> int:
    require_font()
    scale = device.logicalDpiX() / _UNITS_AN_INCH
    width, height = device.width() / scale, device.height() / scale
    pages = paginate(compose(dossier, width), height - _FOOTER)
    ranges = device.pageRanges()
    wanted = [n for n in range(1, len(pages) + 1) if ranges.isEmpty() or ranges.contains(n)]
    if not wanted:
        raise InputError(f"The report ends at page {len(pages)}. Choose pages up to that one.")
    painter = QPainter()
    if not painter.begin(device):
        raise InputError("The printer could not be started. Check it, or save the report as a PDF.")
    try:
        painter.scale(scale, scale)
        for number in wanted:
            if number != wanted[0]:
                device.newPage()
            for y, piece in pages[number - 1]:
                piece.paint(painter, y)
            _footer(painter, dossier, QRectF(0, height - 14, width, 14), number, len(pages))
    finally:
        painter.end()
    return len(pages)


def _footer(painter: QPainter, dossier: Dossier, box: QRectF, number: int, count: int) -> None:
    portfolio, face = dossier.portfolio, font(9)
    name = QFontMetricsF(face).elidedText(
        portfolio.name, Qt.TextElideMode.ElideRight, box.width() / 2
    )
    parts = (
        name,
        dossier.formats.day(portfolio.valuation_date),
        "Made-up example data" if portfolio.made_up else "",
        "Incomplete" if dossier.summary.incomplete else "",
    )
    draw_text(painter, box, " · ".join(filter(None, parts)), face, MUTED)
    draw_text(painter, box, f"Page {number} of {count}", face, MUTED, Qt.AlignmentFlag.AlignRight)
