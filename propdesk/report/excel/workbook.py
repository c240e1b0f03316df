"""The whole report as a workbook: the findings, a sheet for each section, and the charts' data."""

import io
from collections.abc import Sequence
from pathlib import Path

from propdesk.exporting.cell_writer import workbook
from propdesk.portfolio.storage import replacing
from propdesk.report import appendix
from propdesk.report.dossier import Dossier, section_notes
from propdesk.report.excel import native_charts
from propdesk.report.excel.worksheets import ROW_PIXELS, Book, Sheet
from propdesk.report.report_options import Paper
from propdesk.report.section import Section
from propdesk.report.summary import headline
from propdesk.studies.results import BarChart, Chart, Figure, HeatMap, LineChart
from propdesk.studies.shared.indices.history import SIMULATED
from propdesk.studies.study import Checkpoint, carry_on
from propdesk.text.kinds import Kind

_PAPER_CODES = {Paper.LETTER: 1, Paper.A4: 9}
_LOGO_ROWS = 4


def write_workbook(dossier: Dossier, path: Path, checkpoint: Checkpoint = carry_on) -> int:
    """Returns the number of sheets. If it fails or is cancelled, an earlier file stays."""
    with replacing(path) as draft, workbook(draft) as raw:
        raw.set_properties({"title": dossier.title})
        book = Book(raw, checkpoint)
        summary = book.add("Summary")
        every = (*dossier.sections, *dossier.appendix)
        placed = [(section, book.add(section.title)) for section in every]
        data = book.add("Chart data")
        data.say("The numbers behind the charts", "title")
        data.say(" · ".join(dossier.summary.labels), "alert")
        placed += [(section, book.add(section.title)) for section in dossier.sheets]
        _summary(dossier, summary, placed)
        for at, (section, sheet) in enumerate(placed):
            checkpoint(at / len(placed))
            _section(dossier, section, sheet, data)
        for each in raw.worksheets():
            each.set_paper(_PAPER_CODES[dossier.options.paper])
            each.set_footer("&RPage &P of &N")
    return len(placed) + 2


def _summary(dossier: Dossier, sheet: Sheet, placed: Sequence[tuple[Section, Sheet]]) -> None:
    sheet.raw.hide_gridlines(2)
    if dossier.options.logo:
        _logo(dossier.options.logo_bytes, sheet)
    sheet.say(dossier.title, "title")
    sheet.say(dossier.subtitle, "muted")
    for warning in dossier.summary.warnings:
        sheet.say(warning, "alert")
    for caution in dossier.cautions:
        sheet.say(caution, "muted")
    if totals := dossier.summary.totals:
        sheet.heading(totals.table.title)
        sheet.table(totals.table)
        _figures(totals.figures, sheet)
    group = None
    for section, target in placed:
        if section.group != group:
            group = section.group
            sheet.heading(group)
        sheet.link(target, section.title)
        sheet.say(headline(section), column=1)


def _logo(png: bytes, sheet: Sheet) -> None:
    from xlsxwriter.image import Image

    image = Image(io.BytesIO(png))
    # Excel sizes a picture by the resolution that it states.
    scale = (_LOGO_ROWS - 0.5) * ROW_PIXELS / image.height * image.y_dpi / 96
    sheet.raw.insert_image(0, 0, image, {"x_scale": scale, "y_scale": scale, "description": "Logo"})
    sheet.row += _LOGO_ROWS


def _figures(figures: Sequence[Figure], sheet: Sheet) -> None:
    sheet.row += bool(figures)
    for figure in figures:
        sheet.cell(0, figure.column.title, Kind.TEXT)
        sheet.cell(1, figure.value, figure.column.kind, "finding")
        sheet.row += 1


def _section(dossier: Dossier, section: Section, sheet: Sheet, data: Sheet) -> None:
    result = section.result
    sheet.raw.hide_gridlines(2)
    sheet.say(section.title, "title")
    sheet.say(section.about, "muted")
    sheet.say(" · ".join(dossier.summary.labels), "alert")
    sheet.say(result.finding, "finding")
    sheet.say(SIMULATED * section.simulated, "alert")
    sheet.say(result.caveat, "muted")
    for answer in result.answers:
        sheet.say(answer)
    _figures(result.figures, sheet)
    _charts(result.charts, sheet, data)
    for table in result.tables:
        sheet.heading(table.title)
        sheet.table(table)
    if notes := section_notes(section):
        sheet.heading("Notes")
        sheet.say("\n".join(notes))
    for step in result.working if section.group == appendix.GROUP else ():
        sheet.heading(step.title)
        sheet.say(step.text)


def _charts(described: Sequence[Chart], sheet: Sheet, data: Sheet) -> None:
    made = [
        native_charts.bar_chart(each, data)
        if isinstance(each, BarChart)
        else native_charts.line_chart(each, data)
        for each in described
        if isinstance(each, LineChart) or (isinstance(each, BarChart) and each.categories)
    ]
    rows, native = native_charts.HEIGHT // ROW_PIXELS + 1, list(filter(None, made))
    for at, chart in enumerate(native):
        offset = {"x_offset": at % 2 * (native_charts.WIDTH + 10), "object_position": 2}
        sheet.raw.insert_chart(sheet.row + 1 + at // 2 * rows, 0, chart, offset)
    sheet.row += (len(native) + 1) // 2 * rows
    for each in described:
        if isinstance(each, HeatMap):
            native_charts.heat_map(each, sheet)
