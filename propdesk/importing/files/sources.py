"""A file or a paste, opened as sheets of cells."""

from pathlib import Path

from propdesk.importing.files.cells import Source
from propdesk.importing.files.delimited import read_delimited
from propdesk.importing.files.encodings import decode, not_a_table
from propdesk.importing.files.markup import is_markup, is_web_archive, read_markup, read_web_archive
from propdesk.importing.files.workbooks import is_workbook, read_workbook
from propdesk.portfolio import InputError
from propdesk.portfolio.many_records import collector_paused
from propdesk.portfolio.storage import read_bytes

TABLE_SUFFIXES = (
    *(".csv", ".tsv", ".txt"),
    *(".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
    *(".xml", ".htm", ".html", ".mht", ".mhtml"),
)


def is_portfolio(path: Path) -> bool:
    """Whether it is a saved portfolio, or the backup of one, and so no table."""
    return ".propdesk" in (suffix.lower() for suffix in path.suffixes) and (
        path.suffix.lower() not in TABLE_SUFFIXES
    )


def open_file(path: Path, encoding: str | None = None) -> Source:
    return open_bytes(read_bytes(path), path.name, encoding)


@collector_paused()
def open_bytes(data: bytes, name: str, encoding: str | None = None) -> Source:
    if is_workbook(data):
        return _filled(Source(name, read_workbook(data, name)))
    if is_web_archive(data):
        return _filled(read_web_archive(data, name, encoding))
    text, findings = decode(data, name, encoding)
    if is_markup(text):
        source = read_markup(text, name)
        return _filled(Source(name, source.sheets, [*findings, *source.findings]))
    if text[:1000].lstrip().lower().startswith("%pdf-"):
        raise not_a_table(name)
    return _filled(Source(name, [read_delimited(text, name)], findings))


def open_paste(text: str) -> Source:
    name = "The pasted table"
    return _filled(Source(name, [read_delimited(text, name)]))


def _filled(source: Source) -> Source:
    sheets = [s for s in source.sheets if any(cell != "" for row in s.rows for cell in row)]
    if not sheets:
        raise InputError(f"{source.name} is empty. It needs a row of headings and rows of data.")
    return Source(source.name, sheets, source.findings)
