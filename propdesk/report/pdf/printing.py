"""Puts the pages on a printer or in a PDF file. Any thread may do so."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF
from PySide6.QtGui import (
    QPagedPaintDevice,
    QPageLayout,
    QPageRanges,
    QPageSize,
    QPainter,
    QPdfWriter,
)
from PySide6.QtPrintSupport import QPrinter

from propdesk import __version__
from propdesk.portfolio import InputError
from propdesk.portfolio.storage import replacing
from propdesk.report.pdf.pagination import PAGE_SIZES, UNITS_AN_INCH, Layout
from propdesk.report.report_options import Paper
from propdesk.studies.study import Checkpoint, carry_on


def page_layout(paper: Paper) -> QPageLayout:
    """The report has margins of its own."""
    return QPageLayout(QPageSize(PAGE_SIZES[paper]), QPageLayout.Orientation.Portrait, QMarginsF())


def write_pdf(
    layout: Layout, path: Path, checkpoint: Checkpoint = carry_on, ranges: QPageRanges | None = None
) -> int:
    """Returns the number of pages. If it fails or is cancelled, an earlier file stays as it was."""
    # Qt does not report a failed write, so it writes to memory.
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageLayout(page_layout(layout.dossier.options.paper))
    writer.setResolution(UNITS_AN_INCH)
    writer.setTitle(layout.dossier.title)
    writer.setCreator(f"propdesk {__version__}")
    pages = _paint(layout, writer, ranges or QPageRanges(), checkpoint)
    with replacing(path) as draft:
        draft.write_bytes(buffer.data().data())
    return pages


def print_report(layout: Layout, printer: QPrinter, checkpoint: Checkpoint = carry_on) -> int:
    if printer.outputFileName():
        return write_pdf(layout, Path(printer.outputFileName()), checkpoint, printer.pageRanges())
    # At a finer resolution the lines of charts would become hairlines.
    printer.setResolution(UNITS_AN_INCH)
    printer.setFullPage(True)
    printer.setDocName(layout.dossier.title)
    return _paint(layout, printer, printer.pageRanges(), checkpoint)


def _paint(
    layout: Layout, device: QPagedPaintDevice, ranges: QPageRanges, checkpoint: Checkpoint
) -> int:
    count = len(layout.pages)
    wanted = [n for n in range(1, count + 1) if ranges.isEmpty() or ranges.contains(n)]
    if not wanted:
        raise InputError(f"The report ends at page {count}. Choose pages up to that one.")
    painter = QPainter()
    if not painter.begin(device):
        raise InputError("The printer could not be started. Check it, or save the report as a PDF.")
    try:
        # A printer may hold other paper than the report was set for.
        scale = min(device.width() / layout.size.width(), device.height() / layout.size.height())
        painter.scale(scale, scale)
        for done, number in enumerate(wanted):
            checkpoint(done / len(wanted))
            if done:
                device.newPage()
            layout.paint(painter, number)
    except BaseException:
        if isinstance(device, QPrinter):
            device.abort()
        raise
    finally:
        painter.end()
    return len(wanted)
