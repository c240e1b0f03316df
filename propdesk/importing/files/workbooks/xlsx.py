"""The survey of an xlsx workbook."""

import re
from collections.abc import Iterator
from functools import lru_cache

from propdesk.importing.files.size import MAX_CELLS, Extent
from propdesk.importing.files.workbooks.package import (
    LONGEST_TOKEN,
    Attributes,
    DamagedError,
    Package,
    local,
)
from propdesk.importing.files.workbooks.survey import UNCALCULATED, Survey

MAIN_PART = "xl/workbook.xml"
_STYLES, _TEXTS = "xl/styles.xml", "xl/sharedStrings.xml"

# Excel and most libraries write cells in one way, which patterns read faster than a parser.
_UNUSUAL = re.compile(
    rb"<(?:!|c[>/\t\r\n]"
    rb'|c (?!r="[A-Z]{1,3}\d{1,7}"(?: s="\d+")?'
    rb'(?: t="s"><v>\d{1,9}<|(?: t="(?:n|b|e|d|str|inlineStr)")?(?: [cv]m="\d+")?/?>)))'
)
_FILLED = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]*>(?!</c>)')
_SHARED = re.compile(rb' t="s"><v>(\d+)')
_BROKEN = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?:[^>]* t="e"[^>/]*>(?:<f[^<]*(?:</f>)?)?<v>([^<]*)</v>'
    rb'|(?![^>]* t="str")[^>/]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>)'
)


def survey(package: Package) -> dict[str, Survey]:
    links = package.links(MAIN_PART)
    sheets = package.elements(MAIN_PART, "sheet")
    paths = {each["name"]: links.get(each.get("id", ""), "") for each in sheets}
    if len(paths) < len(sheets):
        raise DamagedError("two sheets have one name")
    paths = {name: path for name, path in paths.items() if package.admit(path)}
    if package.admit(_STYLES, kept=True):
        package.parse(_STYLES)
    lengths, found = _text_lengths(package), {}
    for name, path in paths.items():
        sheet = _SheetSurvey(Extent(package.allowance, name), lengths)
        if not all(map(sheet.skim, _whole_cells(package.pieces(path)))):
            sheet = _SheetSurvey(Extent(package.allowance, name), lengths)
            package.parse(path, sheet.start, sheet.end, sheet.text)
        package.allowance.use(characters=sheet.characters)
        sheet.found.extent.close()
        found[name] = sheet.found
    return found


def _text_lengths(package: Package) -> list[int]:
    """The reader copies a shared text into every cell that shows it."""
    lengths: list[int] = []

    def start(name: str, attributes: Attributes) -> None:
        if local(name) == "si":
            lengths.append(0)
        if max(len(lengths), int(attributes.get("uniqueCount") or 0)) > MAX_CELLS:
            package.allowance.use(cells=MAX_CELLS + 1)

    def text(piece: str) -> None:
        if lengths:
            lengths[-1] += len(piece)

    if package.admit(_TEXTS, kept=True):
        package.parse(_TEXTS, start, text=text)
    return lengths


def _whole_cells(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """The same bytes, never cut inside a cell."""
    rest = b""
    for piece in pieces:
        xml = rest + piece
        cut = max(xml.rfind(b"<c "), xml.rfind(b"<row"), 0)
        if len(xml) - cut > LONGEST_TOKEN // 8:
            yield b"<!"  # leave it to the parser
        yield xml[:cut]
        rest = xml[cut:]
    yield rest


@lru_cache(maxsize=2**15)
def _column(letters: bytes) -> int:
    return sum((each - 64) * 26**at for at, each in enumerate(reversed(letters)))


class _SheetSurvey:
    def __init__(self, extent: Extent, lengths: list[int]) -> None:
        self.found, self.characters, self._lengths = Survey(extent), 0, lengths
        self._row = self._column = 0
        self._kind, self._value = "", ""
        self._inside: set[str] = set()
        self._in_value = False

    def skim(self, xml: bytes) -> bool:
        """False if it needs the parser."""
        if (b":c" in xml and re.search(rb":c[\s>/]", xml)) or b"\0" in xml or _UNUSUAL.search(xml):
            return False
        if cells := _FILLED.findall(xml):
            letters, numbers = map(set, zip(*cells, strict=True))
            self.found.extent.reach(max(map(int, numbers)), max(map(_column, letters)), len(cells))
            self.characters += sum(map(self._lengths.__getitem__, map(int, _SHARED.findall(xml))))
        if b' t="e"' in xml or b"<f" in xml:
            for name, number, code in _BROKEN.findall(xml):
                self.found.errors[int(number) - 1, _column(name) - 1] = (
                    code.decode() or UNCALCULATED
                )
        return True

    def start(self, name: str, attributes: Attributes) -> None:
        """A row or a cell without an address follows the one before it."""
        tag = local(name)
        self._in_value = tag == "v"
        if tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
        elif tag == "c":
            self._column += 1
            if "r" in attributes:
                letters = attributes["r"].upper().rstrip("0123456789")
                self._row = int(attributes["r"][len(letters) :])
                self._column = _column(letters[:8].encode())
            self._kind, self._value, self._inside = attributes.get("t", ""), "", set()
        elif tag in ("v", "f", "is"):
            self._inside.add(tag)

    def text(self, piece: str) -> None:
        if self._in_value:
            self._value = (self._value + piece).strip()[:50]

    def end(self, name: str) -> None:
        self._in_value = False
        if local(name) != "c" or not self._inside:
            return
        self.found.extent.reach(self._row, self._column)
        if self._kind == "s" and self._value:
            self.characters += self._lengths[int(self._value)]
        uncalculated = self._inside <= {"f", "v"} and "f" in self._inside and not self._value
        if (self._kind == "e" and self._value) or (uncalculated and self._kind != "str"):
            self.found.errors[self._row - 1, self._column - 1] = self._value or UNCALCULATED
