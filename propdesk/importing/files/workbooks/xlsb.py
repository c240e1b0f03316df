"""The survey of an xlsb workbook, whose parts are records as [MS-XLSB] lays them out."""

from collections.abc import Iterator
from typing import IO

from propdesk.importing.files.number_formats import percent_styles
from propdesk.importing.files.size import MAX_CELLS, Extent
from propdesk.importing.files.workbooks.survey import LONGEST_TOKEN, DamagedError, Package, Survey
from propdesk.importing.files.workbooks.xls import error_text

_ROW, _SHARED_CELL, _TEXT, _FORMAT, _STYLE, _COLUMNS = 0, 7, 19, 44, 47, 60
_BOOK, _SHEET, _TEXT_COUNT, _CELL_STYLES, _END_OF_CELL_STYLES = 153, 156, 159, 617, 618
_VALUES, _ERRORS = range(2, 12), (3, 11)


def is_format_of(package: Package) -> bool:
    return package.main_part.lower().endswith(".bin")


def survey(package: Package) -> dict[str, Survey]:
    links, found = package.links(), {}
    lengths, percent, from_1904 = _text_lengths(package), _percent_styles(package), False
    package.admit(package.main_part, kept=True)
    for kind, body in _records(package, package.main_part):
        if kind == _BOOK:
            from_1904 = bool(_number(body, 0) & 1)
        elif kind == _SHEET:
            link = _text(body, 8)
            name = _text(body, 12 + 2 * len(link))
            if name in found:
                raise DamagedError("two sheets have one name")
            if package.admit(path := links.get(link, "")):
                found[name] = Survey(Extent(package.allowance, name), from_1904=from_1904)
                _survey_sheet(_records(package, path), found[name], lengths, percent)
    return found


def _text_lengths(package: Package) -> list[int]:
    lengths = []
    for kind, body in _records(package, package.kept_part("sharedStrings")):
        lengths += [len(body) // 2] * (kind == _TEXT)
        if kind == _TEXT_COUNT and _number(body, 4) > MAX_CELLS:
            package.allowance.use(cells=MAX_CELLS + 1)
    return lengths


def _percent_styles(package: Package) -> set[int]:
    formats, codes, of_cells = [], {}, False
    for kind, body in _records(package, package.kept_part("styles")):
        if kind == _FORMAT:
            codes[_number(body, 0, 2)] = _text(body, 2)
        elif kind in (_CELL_STYLES, _END_OF_CELL_STYLES):
            of_cells = kind == _CELL_STYLES
        elif kind == _STYLE and of_cells:
            formats.append(_number(body, 2, 2))
    return percent_styles(formats, codes)


def _survey_sheet(
    records: Iterator[tuple[int, bytes]], found: Survey, lengths: list[int], percent: set[int]
) -> None:
    row = characters = 0
    for kind, body in records:
        if kind == _ROW:
            row = _number(body, 0)
            if _number(body, 11, 1) & 0x10:
                found.hidden_rows.add(row)
        elif kind == _COLUMNS and _number(body, 16, 1) & 1:
            found.hidden_columns.add(_number(body, 0), _number(body, 4) - _number(body, 0) + 1)
        elif kind in _VALUES:
            column = _number(body, 0)
            found.extent.reach(row + 1, column + 1)
            if kind in _ERRORS:
                found.errors[row, column] = error_text(body[8])
            elif kind == _SHARED_CELL:
                characters += lengths[_number(body, 8)]
            elif _number(body, 4, 3) in percent:
                found.percents[column].add(row)
    found.extent.allowance.use(characters=characters)
    found.extent.close()


def _number(body: bytes, at: int, size: int = 4) -> int:
    return int.from_bytes(body[at : at + size], "little")


def _text(body: bytes, at: int) -> str:
    return body[at + 4 : at + 4 + 2 * _number(body, at)].decode("utf-16-le")


def _records(package: Package, path: str) -> Iterator[tuple[int, bytes]]:
    if not path:
        return
    with package.open(path) as file:
        while first := file.read(1):
            kind, size = _seven_bits(first, file, 2), _seven_bits(file.read(1), file, 4)
            if size > LONGEST_TOKEN:
                raise DamagedError("a record has no end")
            yield kind, file.read(size)


def _seven_bits(first: bytes, file: IO[bytes], most: int) -> int:
    """A number whose bytes each say whether another follows."""
    [byte], step = first, 1
    number = byte & 127
    while byte > 127 and step < most:
        [byte] = file.read(1)
        number, step = number | (byte & 127) << 7 * step, step + 1
    return number
