"""The parts of a zipped workbook, unpacked a piece at a time."""

import io
import posixpath
import zipfile
from collections.abc import Callable, Iterator
from typing import IO
from xml.parsers import expat

from propdesk.importing.files.size import Allowance, too_large

_PIECE = 2**18
# No tag or cell of a real workbook comes near this.
LONGEST_TOKEN = 2**23
# The reader keeps these parts whole: styles, and the texts that cells share.
MAX_KEPT_BYTES = 200 * 2**20

Attributes = dict[str, str]


class DamagedError(Exception):
    """No spreadsheet program writes this."""


def local(name: str) -> str:
    return name.rpartition(":")[2]


def _key(path: str) -> str:
    return path.replace("\\", "/").lower()


def _no_entities(*_: object) -> None:
    raise DamagedError("it declares a document type")


class Package:
    def __init__(self, data: bytes, allowance: Allowance) -> None:
        self.allowance = allowance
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

    def admit(self, path: str, *, kept: bool = False) -> bool:
        """Count a part against the limits, before it is unpacked. False if there is none."""
        if path not in self:
            return False
        size = self._parts[_key(path)].file_size
        self.allowance.use(unpacked=size)
        if kept and size > MAX_KEPT_BYTES:
            cause = f"its styles or texts unpack to more than {MAX_KEPT_BYTES >> 20} MB"
            raise too_large(self.allowance.name, cause, "Copy the table alone to a new file")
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
        parser.StartDoctypeDeclHandler = _no_entities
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

    def links(self, main_part: str) -> dict[str, str]:
        """The paths of an Excel workbook's parts, by their ids."""
        folder, name = posixpath.split(main_part)
        return {
            each["Id"]: posixpath.normpath(posixpath.join("/", folder, each["Target"]))[1:]
            for each in self.elements(f"{folder}/_rels/{name}.rels", "Relationship")
        }
