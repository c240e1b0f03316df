"""HTML tables and Excel 2003 XML: what many systems' "Export to Excel" writes and calls xls."""

import re

from propdesk.importing.files.cells import Source
from propdesk.importing.files.encodings import not_a_table

_HEAD = 100_000
_DOCUMENT = re.compile(r"\s*<(?:!doctype|\?xml|html|table|(?:\w+:)?workbook)\b", re.IGNORECASE)
# A fragment may open with any tag, or with a title. A CSV file may hold tags in its cells.
_OPENS_WITH_TAG = re.compile(r"[^<,;\t|]{,500}<[a-z!]", re.IGNORECASE)
_TABLE = re.compile(r"<table[\s>]", re.IGNORECASE)
_WORKBOOK = re.compile(r"<(?:\w+:)?Workbook[\s>]")


def is_markup(text: str) -> bool:
    head = text[:_HEAD].lstrip("\ufeff")
    return bool(_DOCUMENT.match(head) or (_OPENS_WITH_TAG.match(head) and _TABLE.search(text)))


def read_markup(text: str, name: str) -> Source:
    # Their parsers are imported here, so that reading a CSV file does not wait for them.
    from propdesk.importing.files.markup.excel_xml import read_excel_xml
    from propdesk.importing.files.markup.html_tables import Page, read_pages

    if _WORKBOOK.search(text, 0, _HEAD):
        return Source(name, read_excel_xml(text, name))
    if re.match(r"\W*\?xml", text) and not _TABLE.search(text):
        raise not_a_table(name)
    return read_pages([Page("", text)], name)
