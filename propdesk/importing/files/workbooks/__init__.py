"""xlsx, xlsb, xls and ods workbooks, whatever their file names say.

A cell gives the value that was saved with it. No formula, macro or link is ever run.
"""

from collections.abc import Iterator

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from propdesk.importing.files.cells import Cell, Sheet, tidy
from propdesk.importing.files.size import Allowance
from propdesk.importing.files.workbooks import ods, xls, xlsb, xlsx
from propdesk.importing.files.workbooks.survey import Package
from propdesk.portfolio import InputError

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def read_workbook(data: bytes, name: str) -> list[Sheet]:
    read = _packed_sheets if data.startswith(_ZIP) else xls.sheets
    try:
        return list(read(data, Allowance(name)))
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # the reader's Rust panics derive from BaseException
        said = str(error).lower()
        locked = (
            "password" in said or "encrypted" in said or "Encrypted".encode("utf-16-le") in data
        )
        cause = "is protected by a password" if locked else "is damaged or is not a spreadsheet"
        raise InputError(
            f"{name} {cause}. Open it in your spreadsheet program and save a plain xlsx copy."
        ) from None


def _packed_sheets(data: bytes, allowance: Allowance) -> Iterator[Sheet]:
    """The reader allocates every cell of a sheet's range at once, so a survey comes first."""
    package = Package(data, allowance)
    [survey] = [each.survey for each in (xlsx, xlsb, ods) if each.is_format_of(package)]
    surveys = survey(package)
    book = CalamineWorkbook.from_filelike(package.for_reader())
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            surveyed = surveys[about.name]
            sheet = book.get_sheet_by_name(about.name)
            surveyed.merged = sheet.merged_cell_ranges or surveyed.merged
            yield surveyed.sheet(_rows(sheet), about.visible != SheetVisibleEnum.Visible)


def _rows(sheet: CalamineSheet) -> Iterator[list[Cell]]:
    """One at a time: converting a whole sheet in one call would freeze the window."""
    if sheet.end:
        width = sheet.end[1] + 1
        for row in sheet.iter_rows():
            yield [*[""] * (width - len(row)), *map(tidy, row)]
