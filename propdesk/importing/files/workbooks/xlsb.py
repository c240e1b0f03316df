"""The survey of an xlsb workbook, whose parts are records as [MS-XLSB] lays them out."""

from collections.abc import Iterator
from typing import IO

from propdesk.importing.files.size import MAX_CELLS, Extent
from propdesk.importing.files.workbooks.package import LONGEST_TOKEN, DamagedError, Package
from propdesk.importing.files.workbooks.survey import Survey
from propdesk.importing.files.workbooks.xls import error_text

MAIN_PART = "xl/workbook.bin"
_STYLES, _TEXTS = "xl/styles.bin", "xl/sharedStrings.bin"

_ROW, _SHARED_CELL, _TEXT, _SHEET, _TEXT_COUNT = 0, 7, 19, 156, 159
_VALUES, _ERRORS = range(2, 12), (3, 11)


def survey(package: Package) -> dict[str, Survey]:
    links, found = package.links(MAIN_PART), {}
    lengths = []
    for kind, body in _kept(package, _TEXTS):
        lengths += [len(body) // 2] * (kind == _TEXT)
        if kind == _TEXT_COUNT and _number(body, 4) > MAX_CELLS:
            package.allowance.use(cells=MAX_CELLS + 1)
    for _ in _kept(package, _STYLES):
        pass  # unpacking a part checks its length
    for kind, body in _kept(package, MAIN_PART):
        if kind == _SHEET:
            link = _text(body, 8)
            name = _text(body, 12 + 2 * len(link))
            if name in found:
                raise DamagedError("two sheets have one name")
            if package.admit(path := links.get(link, "")):
                found[name] = _sheet(package, path, Extent(package.allowance, name), lengths)
    return found


def _sheet(package: Package, path: str, extent: Extent, lengths: list[int]) -> Survey:
    found, row, characters = Survey(extent), 0, 0
    for kind, body in _records(package.open(path)):
        if kind == _ROW:
            row = _number(body, 0)
        elif kind in _VALUES:
            extent.reach(row + 1, _number(body, 0) + 1)
            if kind in _ERRORS:
                found.errors[row, _number(body, 0)] = error_text(body[8])
            elif kind == _SHARED_CELL:
                characters += lengths[_number(body, 8)]
    package.allowance.use(characters=characters)
    extent.close()
    return found


def _number(body: bytes, at: int) -> int:
    return int.from_bytes(body[at : at + 4], "little")


def _text(body: bytes, at: int) -> str:
    return body[at + 4 : at + 4 + 2 * _number(body, at)].decode("utf-16-le")


def _kept(package: Package, path: str) -> Iterator[tuple[int, bytes]]:
    if package.admit(path, kept=True):
        yield from _records(package.open(path))


def _records(part: IO[bytes]) -> Iterator[tuple[int, bytes]]:
    with part as file:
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
