"""What the workbook reader misses: error cells, which it gives as blanks, and ods merges."""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from dataclasses import dataclass, field
from xml.etree import ElementTree

from propdesk.importing.cells import Range

UNCALCULATED = "#UNCALCULATED!"

_BROKEN = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?:[^>]* t="e"[^>]*>.*?<v>([^<]*)</v>'
    rb'|(?![^>]* t="str")[^>/]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>)',
    re.DOTALL,
)
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


@dataclass(slots=True)
class Unseen:
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[Range] = field(default_factory=list)


def unseen_in(data: bytes) -> dict[str, Unseen]:
    """By sheet name."""
    found: dict[str, Unseen] = defaultdict(Unseen)
    if not data.startswith(b"PK"):
        _scan_xls(data, found)
        return found
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" in archive.namelist():
            _scan_xlsx(archive, found)
        elif "content.xml" in archive.namelist():
            _scan_ods(archive.read("content.xml"), found)
    return found


def _scan_xlsx(archive: zipfile.ZipFile, found: dict[str, Unseen]) -> None:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        path = next((paths.get(value) for key, value in sheet.items() if key.endswith("}id")), None)
        xml = archive.read(posixpath.join("/xl", path)[1:]) if path else b""
        if b' t="e"' in xml or b"<f" in xml:
            for letters, number, code in _BROKEN.findall(xml):
                column = sum((each - 64) * 26**at for at, each in enumerate(reversed(letters)))
                cell = (int(number) - 1, column - 1)
                found[sheet.get("name", "")].errors[cell] = code.decode() or UNCALCULATED


def _scan_xls(data: bytes, found: dict[str, Unseen]) -> None:
    import xlrd

    options = {"logfile": io.StringIO(), "ragged_rows": True, "ignore_workbook_corruption": True}
    for sheet in xlrd.open_workbook(file_contents=data, **options).sheets():
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    code = xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#N/A")
                    found[sheet.name].errors[row, column] = code


def _scan_ods(xml: bytes, found: dict[str, Unseen]) -> None:
    if b"-spanned" not in xml and b'value-type="error"' not in xml:
        return
    for sheet in ElementTree.fromstring(xml).iter(_TABLE + "table"):
        unseen, row = found[sheet.get(_TABLE + "name", "")], 0
        for line in sheet.iter(_TABLE + "table-row"):
            column = 0
            for cell in line:
                if any(k.endswith("}value-type") and v == "error" for k, v in cell.items()):
                    unseen.errors[row, column] = "".join(cell.itertext()) or "#N/A"
                if (rows := int(cell.get(_TABLE + "number-rows-spanned", 1))) > 1:
                    unseen.merged.append(((row, column), (row + rows - 1, column)))
                column += int(cell.get(_TABLE + "number-columns-repeated", 1))
            row += int(line.get(_TABLE + "number-rows-repeated", 1))
