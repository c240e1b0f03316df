"""xlsx, xls and ods workbooks, whatever their file names say."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from propdesk.importing.cells import MAX_CELLS, Cell, Sheet, tidy
from propdesk.portfolio import InputError

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_BROKEN = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?:[^>]* t="e"[^>]*>.*?<v>([^<]*)</v>'
    rb'|(?![^>]* t="str")[^>/]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>)',
    re.DOTALL,
)
UNCALCULATED = "#UNCALCULATED!"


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
    book, parts = CalamineWorkbook.from_filelike(io.BytesIO(data)), _xlsx_parts(data)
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
        _mark_errors(rows, parts.get(about.name, b""))
        hidden = about.visible != SheetVisibleEnum.Visible
        yield Sheet(about.name, rows, sheet.merged_cell_ranges or (), hidden=hidden)


def _xlsx_parts(data: bytes) -> dict[str, bytes]:
    """Each sheet's XML; nothing for other formats."""
    if not data.startswith(_ZIP):
        return {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        try:
            book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
            links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
            paths = {link.get("Id"): link.get("Target", "") for link in links}
            return {
                sheet.get("name", ""): archive.read(posixpath.join("/xl", paths[value])[1:])
                for sheet in book.iterfind(".//{*}sheet")
                for key, value in sheet.items()
                if key.endswith("}id")
            }
        except KeyError:
            return {}


def _mark_errors(rows: list[list[Cell]], xml: bytes) -> None:
    """The reader gives #REF! and formulas never calculated as blanks, which would pass unseen."""
    if b' t="e"' not in xml and b"<f" not in xml:
        return
    for letters, number, code in _BROKEN.findall(xml):
        column = sum((letter - 64) * 26**at for at, letter in enumerate(reversed(letters))) - 1
        row = int(number) - 1
        if row < len(rows):
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = code.decode() or UNCALCULATED
