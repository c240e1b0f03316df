"""HTML, MHTML and Excel 2003 XML: what many systems' "Export to Excel" writes and calls xls."""

import codecs
import posixpath
import re
from collections.abc import Iterator
from html import unescape

from propdesk.importing.files.cells import Source
from propdesk.importing.files.encodings import decode, not_a_table
from propdesk.importing.files.size import Allowance

_HEAD = 100_000
_DOCUMENT = re.compile(r"\s*<(?:!doctype|\?xml|html|table|(?:\w+:)?workbook)\b", re.IGNORECASE)
# A fragment may open with any tag, or with a title. A CSV file may hold tags in its cells.
_OPENS_WITH_TAG = re.compile(r"[^<,;\t|]{,500}<[a-z!]", re.IGNORECASE)
_TABLE = re.compile(r"<table[\s>]", re.IGNORECASE)
_WORKBOOK = re.compile(r"<(?:\w+:)?Workbook[\s>]")

_HEADERS = re.compile(rb"(?:\xef\xbb\xbf)?\s*(?=[\w-]+:)")
_MIME = re.compile(rb"^MIME-Version:|^Content-Type:\s*multipart/related", re.I | re.M)
_SHEET = re.compile(r'<x:Name>([^<]*)</x:Name>\s*<x:WorksheetSource\s+HRef="([^"]*)"', re.I)


def is_markup(text: str) -> bool:
    head = text[:_HEAD].lstrip("\ufeff")
    return bool(_DOCUMENT.match(head) or (_OPENS_WITH_TAG.match(head) and _TABLE.search(text)))


def read_markup(text: str, name: str) -> Source:
    # Their parsers are imported here, so that reading a CSV file does not wait for them.
    from propdesk.importing.files.excel_xml import read_excel_xml
    from propdesk.importing.files.html_tables import Page, read_pages

    if _WORKBOOK.search(text, 0, _HEAD):
        return Source(name, read_excel_xml(text, name))
    if re.match(r"\W*\?xml", text) and not _TABLE.search(text):
        raise not_a_table(name)
    return read_pages([Page("", text)], name)


def is_web_archive(data: bytes) -> bool:
    start = _HEADERS.match(data[:2000])
    return bool(start and _MIME.search(data[start.end() : 2000]))


def read_web_archive(data: bytes, name: str, encoding: str | None) -> Source:
    from propdesk.importing.files.html_tables import Page, read_pages

    pages: dict[str, str] = {}
    styles, findings = "", []
    for place, kind, content, charset in _parts(data, name):
        text, guessed = decode(content, name, encoding, charset)
        if kind == "css":
            styles += text
        elif place != "tabstrip.htm":  # Excel's row of tabs, drawn as a table
            pages[place or str(len(pages))] = text
            findings += guessed
    index = next(iter(pages.values()), "")
    names = {_file_name(link): unescape(title) for title, link in _SHEET.findall(index)}
    sheets = [
        Page(names.get(place, place if len(pages) > 1 else ""), text)
        for place, text in pages.items()
    ]
    source = read_pages(sheets, name, styles, "<x:Date1904" in index)
    return Source(name, source.sheets, [*findings[:1], *source.findings])


def _parts(data: bytes, name: str) -> Iterator[tuple[str, str, bytes, str | None]]:
    """The file name, kind, content and charset of each page and style sheet."""
    from email import message_from_bytes

    Allowance(name).use(cells=data.count(b"\n"))  # the parser holds each line
    try:
        parts = list(message_from_bytes(data.removeprefix(codecs.BOM_UTF8).lstrip()).walk())
    except RecursionError:
        raise not_a_table(name) from None
    for part in parts:
        if part.get_content_type() in ("text/html", "text/css"):
            content = part.get_payload(decode=True)
            place = _file_name(str(part.get("Content-Location", "")))
            if isinstance(content, bytes):
                yield place, part.get_content_subtype(), content, part.get_content_charset()


def _file_name(link: str) -> str:
    return posixpath.basename(link.strip())
