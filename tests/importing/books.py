"""Workbooks written part by part, in ways that no library would write them."""

import io
import struct
import zipfile

MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
LINK = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
HEADINGS = ("Property", "Rent", "Yield")
XLSX_TABLE = (
    '<row r="1">'
    + "".join(
        f'<c r="{letter}1" t="inlineStr"><is><t>{text}</t></is></c>'
        for letter, text in zip("ABC", HEADINGS, strict=True)
    )
    + '</row><row r="2"><c r="A2" t="s"><v>0</v></c><c r="B2"><v>100</v></c>'
    '<c r="C2"><v>0.05</v></c></row>'
)


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def declaring(data, name, size):
    """With a false unpacked size for one part."""
    at = data.rindex(name.encode()) - 22
    return data[:at] + struct.pack("<I", size) + data[at + 4 :]


def _links(main, target):
    head = '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
    link = head + f'<Relationship Id="r1" Type="{LINK}/%s" Target="%s"/></Relationships>'
    return {
        "_rels/.rels": link % ("officeDocument", f"xl/{main}"),
        f"xl/_rels/{main}.rels": link % ("worksheet", target),
    }


def raw_xlsx(rows=XLSX_TABLE, before="", after="", text="Alpha", count=1, prolog="", sheets=1):
    names = "".join(f'<sheet name="S{at}" sheetId="{at + 1}" r:id="r1"/>' for at in range(sheets))
    return zipped(
        {
            **_links("workbook.xml", "worksheets/sheet1.xml"),
            "xl/workbook.xml": f'<workbook {MAIN} xmlns:r="{LINK}"><sheets>{names}</sheets>'
            "</workbook>",
            "xl/sharedStrings.xml": f'{prolog}<sst {MAIN} uniqueCount="{count}"><si><t>{text}</t>'
            "</si></sst>",
            "xl/worksheets/sheet1.xml": f"<worksheet {MAIN}>{before}<sheetData>{rows}</sheetData>"
            f"{after}</worksheet>",
        }
    )


def ods_cell(text="", times=1, more=""):
    kind, inner = (' office:value-type="string"', f"<text:p>{text}</text:p>") if text else ("", "")
    repeated = f'table:number-columns-repeated="{times}"'
    return f"<table:table-cell {repeated}{kind} {more}>{inner}</table:table-cell>"


def ods_row(*cells, times=1):
    return (
        f'<table:table-row table:number-rows-repeated="{times}">{"".join(cells)}</table:table-row>'
    )


ODS_TABLE = ods_row(*map(ods_cell, HEADINGS)) + ods_row(*map(ods_cell, ("Alpha", "100", "5%")))


def raw_ods(rows, prolog=""):
    kind, urn = "application/vnd.oasis.opendocument.spreadsheet", "urn:oasis:names:tc:opendocument"
    names = " ".join(f'xmlns:{n}="{urn}:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    return zipped(
        {
            "mimetype": kind,
            "META-INF/manifest.xml": f'<manifest:manifest xmlns:manifest="{urn}"/>',
            "content.xml": f"{prolog}<office:document-content {names}><office:body>"
            f'<office:spreadsheet><table:table table:name="S0">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def record(kind, body=b""):
    head = bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])
    return head + bytes([len(body)]) + body


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def raw_xlsb(cells):
    """By row and column from 0: text, a float, or the code of an error as bytes."""
    body = b""
    for (row, column), value in cells.items():
        kind, content = {
            str: lambda text: (6, wide(text)),
            float: lambda number: (5, struct.pack("<d", number)),
            bytes: lambda code: (3, code),
        }[type(value)](value)
        body += record(0, struct.pack("<I13x", row))
        body += record(kind, struct.pack("<I4x", column) + content)
    sheet = struct.pack("<II", 0, 1) + wide("r1") + wide("S0")
    book = [(131, b""), (143, b""), (156, sheet), (144, b""), (157, b""), (132, b"")]
    return zipped(
        {
            **_links("workbook.bin", "worksheets/sheet1.bin"),
            "xl/workbook.bin": b"".join(record(*each) for each in book),
            "xl/worksheets/sheet1.bin": record(148, bytes(16)) + record(145) + body + record(146),
        }
    )


def by_place(*rows):
    return {(row, at): cell for row, cells in enumerate(rows) for at, cell in enumerate(cells)}


CELLS = by_place(HEADINGS, ("Alpha", 100.0, 0.05))
