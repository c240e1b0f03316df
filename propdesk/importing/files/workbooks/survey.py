"""What the workbook reader misses: a sheet's size, errors, percentages and hidden lines."""

import io
import posixpath
import shutil
import struct
import zipfile
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress
from typing import IO
from xml.parsers import expat

from propdesk.importing.files.cells import MAX_ROWS, Cell, Percent, Range, Sheet
from propdesk.importing.files.size import MAX_COLUMNS, Allowance, Extent, too_large

_PIECE = 2**18
# No tag or cell of a real workbook comes near this.
LONGEST_TOKEN = 2**23
# The reader keeps these parts whole: styles, and the texts that cells share.
MAX_KEPT_BYTES = 200 * 2**20
# Of a part's header: its flags, method, time and date.
_STAMP = struct.Struct("<6x4H")

Attributes = dict[str, str]

UNCALCULATED = "#UNCALCULATED!"


class DamagedError(Exception):
    """No spreadsheet program writes this."""


def local(name: str) -> str:
    return name.rpartition(":")[2]


def _key(path: str) -> str:
    return path.replace("\\", "/").lower()


def no_entities(*_: object) -> None:
    raise DamagedError("it declares a document type")


class Package:
    def __init__(self, data: bytes, allowance: Allowance) -> None:
        self.allowance, self._data = allowance, data
        # The parts that count against the limits, by the paths at which the reader expects them.
        self._admitted: dict[str, str] = {}
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self._parts = {_key(each.filename): each for each in self._archive.infolist()}
        if len(self._parts) < len(self._archive.infolist()):
            raise DamagedError("two parts have one name")

    def __contains__(self, path: str) -> bool:
        return _key(path) in self._parts

    def open(self, path: str) -> IO[bytes]:
        """A part that is longer than it declares fails its checksum."""
        return self._archive.open(self._parts[_key(path)])

    def pieces(self, path: str) -> Iterator[bytes]:
        with self.open(path) as part:
            while piece := part.read(_PIECE):
                yield piece

    def admit(self, path: str, *, kept: bool = False, usual: str = "") -> bool:
        """Count a part against the limits, before it is unpacked. False if there is none."""
        if path not in self:
            return False
        size = self._parts[_key(path)].file_size
        self.allowance.use(unpacked=size)
        if kept and size > MAX_KEPT_BYTES:
            cause = f"its styles or texts unpack to more than {MAX_KEPT_BYTES >> 20} MB"
            raise too_large(self.allowance.name, cause, "Copy the table alone to a new file")
        self._admitted[usual or path] = path
        return True

    def parse(
        self,
        path: str,
        start: Callable[[str, Attributes], None] | None = None,
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        parser, fed = expat.ParserCreate(), 0
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = no_entities
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = text
        for piece in self.pieces(path):
            parser.Parse(piece, False)
            fed += len(piece)
            if fed - parser.CurrentByteIndex > LONGEST_TOKEN:
                raise DamagedError("a tag has no end")

    def elements(self, path: str, tag: str) -> list[Attributes]:
        found: list[Attributes] = []

        def start(name: str, attributes: Attributes) -> None:
            if local(name) == tag:
                found.append({local(key): value for key, value in attributes.items()})
            if len(found) > 100_000:
                raise DamagedError(f"too many of {tag}")

        if self.admit(path, kept=True):
            self.parse(path, start)
        return found

    def _links(self, part: str) -> list[Attributes]:
        folder, name = posixpath.split(part)
        return [
            each | {"path": posixpath.normpath(posixpath.join("/", folder, each["Target"]))[1:]}
            for each in self.elements(posixpath.join(folder, f"_rels/{name}.rels"), "Relationship")
        ]

    @cached_property
    def main_part(self) -> str:
        """Of an Excel workbook. It is usually in the folder xl, but may be anywhere."""
        named = [each["path"] for each in self._links("") if _is_link_to(each, "officeDocument")]
        paths = (*named, "xl/workbook.xml", "xl/workbook.bin")
        return next((path for path in paths if path in self), "")

    @cached_property
    def _main_links(self) -> list[Attributes]:
        return self._links(self.main_part)

    def links(self) -> dict[str, str]:
        """The paths of an Excel workbook's parts, by their ids."""
        return {each["Id"]: each["path"] for each in self._main_links}

    def kept_part(self, kind: str) -> str:
        """Admit the workbook's "styles" or "sharedStrings". Gives its path, if it has any."""
        folder, name = posixpath.split(self.main_part)
        usual = posixpath.join(folder, kind + posixpath.splitext(name)[1])
        named = [each["path"] for each in self._main_links if _is_link_to(each, kind)]
        paths = (*named, usual)
        return next((path for path in paths if self.admit(path, kept=True, usual=usual)), "")

    def for_reader(self) -> io.BytesIO:
        """The reader is stricter than Excel about an archive, so an odd one is packed afresh."""
        moved = any(usual != path for usual, path in self._admitted.items())
        if not moved and all(map(self._agrees_with_directory, self._parts.values())):
            return io.BytesIO(self._data)
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for usual, path in self._admitted.items():
                with self.open(path) as part, archive.open(usual, "w") as copy:
                    shutil.copyfileobj(part, copy)
        packed.seek(0)
        return packed

    def _agrees_with_directory(self, part: zipfile.ZipInfo) -> bool:
        """Some programs stamp a part's own header and the archive's directory differently."""
        year, month, day, hour, minute, second = part.date_time
        time, date = hour << 11 | minute << 5 | second // 2, year - 1980 << 9 | month << 5 | day
        listed = (part.flag_bits, part.compress_type, time, date)
        return _STAMP.unpack_from(self._data, part.header_offset) == listed


def _is_link_to(link: Attributes, kind: str) -> bool:
    return link.get("Type", "").endswith("/" + kind)


class Hidden:
    """Rows or columns. People hide all that lie beyond their table, so each takes only a byte."""

    def __init__(self, most: int) -> None:
        self._most, self._marks = most, bytearray()

    def add(self, first: int, count: int = 1) -> None:
        first, end = max(first, 0), min(first + count, self._most)
        if first < end:
            self._marks.extend(bytes(max(end - len(self._marks), 0)))
            self._marks[first:end] = b"\1" * (end - first)

    def among_first(self, count: int) -> frozenset[int]:
        return frozenset(compress(range(count), self._marks))


@dataclass(slots=True)
class Survey:
    """Of one sheet. Rows and columns count from 0. `percents` has the rows for each column."""

    extent: Extent
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[Range] = field(default_factory=list)
    percents: defaultdict[int, set[int]] = field(default_factory=lambda: defaultdict(set))
    hidden_rows: Hidden = field(default_factory=lambda: Hidden(MAX_ROWS))
    hidden_columns: Hidden = field(default_factory=lambda: Hidden(MAX_COLUMNS))
    from_1904: bool = False

    def sheet(self, read: Iterable[list[Cell]], hidden: bool = False) -> Sheet:
        """The rows that were read, with all that the survey adds to them."""
        rows = list(read)
        for (row, column), code in self.errors.items():
            put(rows, row, column, code)
        for column, marked in self.percents.items():
            for cells in (rows[row] for row in marked if 0 <= row < len(rows)):
                if 0 <= column < len(cells) and isinstance(number := cells[column], float):
                    cells[column] = Percent(number)
        height, width = len(rows), max(map(len, rows), default=0)
        return Sheet(
            self.extent.sheet,
            rows,
            _inside(self.merged, height, width),
            hidden=hidden,
            hidden_rows=self.hidden_rows.among_first(height),
            hidden_columns=self.hidden_columns.among_first(width),
            from_1904=self.from_1904,
        )


def put(rows: list[list[Cell]], row: int, column: int, value: Cell) -> None:
    """Set a cell, with blanks up to it."""
    if row >= len(rows):
        rows += [[] for _ in range(row + 1 - len(rows))]
    rows[row] += [""] * (column + 1 - len(rows[row]))
    rows[row][column] = value


def _inside(merged: Collection[Range], height: int, width: int) -> list[Range]:
    inside = [
        ((top, left), (min(bottom, height - 1), min(right, width - 1)))
        for (top, left), (bottom, right) in merged
        if top <= bottom and left <= right and top < height and left < width
    ]
    if sum(bottom - top for (top, _), (bottom, _) in inside) > height * width:
        raise DamagedError("merges overlap")
    return inside
