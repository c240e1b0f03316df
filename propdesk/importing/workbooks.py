"""xlsx, xls and ods workbooks, whatever their file names say."""

import io
from collections.abc import Iterator

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from propdesk.importing.blind_spots import unseen_in
from propdesk.importing.cells import MAX_CELLS, Sheet, tidy
from propdesk.portfolio import InputError

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def read_workbook(data: bytes, name: str) -> list[Sheet]:
    try:
        return list(_sheets(data, name))
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # the reader's Rust panics derive from BaseException
        locked = "password" in str(error).lower() or "Encrypted".encode("utf-16-le") in data
        cause = "is protected by a password" if locked else "is damaged or is not a spreadsheet"
        raise InputError(
            f"{name} {cause}. Open it in your spreadsheet program and save a plain xlsx copy."
        ) from None


def _sheets(data: bytes, name: str) -> Iterator[Sheet]:
    book, unseen = CalamineWorkbook.from_filelike(io.BytesIO(data)), unseen_in(data)
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (0, 0)
        if (last_row + 1) * (last_column + 1) > MAX_CELLS:
            raise InputError(
                f'{name}, sheet "{about.name}" spans more than {MAX_CELLS:,} cells. '
                "Copy the table to a new workbook."
            )
        rows = [[tidy(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
        for (row, column), code in unseen[about.name].errors.items():
            if row < len(rows):
                rows[row] += [""] * (column + 1 - len(rows[row]))
                rows[row][column] = code
        merged = sheet.merged_cell_ranges or unseen[about.name].merged
        hidden = about.visible != SheetVisibleEnum.Visible
        yield Sheet(about.name, rows, merged, hidden=hidden)
