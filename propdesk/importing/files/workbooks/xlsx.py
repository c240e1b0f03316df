"""The survey of an xlsx workbook."""

import re
from collections.abc import Collection, Iterator
from functools import lru_cache

from propdesk.importing.files.number_formats import percent_styles
from propdesk.importing.files.size import MAX_CELLS, Extent
from propdesk.importing.files.workbooks.survey import (
    LONGEST_TOKEN,
    UNCALCULATED,
    Attributes,
    DamagedError,
    Package,
    Survey,
    local,
)

_YES = ("1", "true")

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
_STYLED = re.compile(rb'<c r="([A-Z]+)(\d+)" s="(\d+)"(?: t="n")?>(?!</c>)')
_RESULT = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]*><f[^<]*(?:</f>)?<v>([^<]+)</v>')
_LINE = re.compile(rb"<(row|col)(\s[^<>]*)")
_HIDING = re.compile(rb"""(?:hidden\s*=\s*["'][1t]|(?:ht|width)\s*=\s*["']0(?:\.0*)?["'])""")
_HIDING_WORDS = (b"hidden", b'ht="0', b'width="0')
_ATTRIBUTE = re.compile(r"""\s(\w+)\s*=\s*["']([^"']*)""")


def is_format_of(package: Package) -> bool:
    return package.main_part.lower().endswith(".xml")


def survey(package: Package) -> dict[str, Survey]:
    links = package.links()
    sheets = package.elements(package.main_part, "sheet")
    paths = {each["name"]: links.get(each.get("id", ""), "") for each in sheets}
    if len(paths) < len(sheets):
        raise DamagedError("two sheets have one name")
    paths = {name: path for name, path in paths.items() if package.admit(path)}
    percent, lengths, found = _percent_styles(package), _text_lengths(package), {}
    for name, path in paths.items():
        sheet = _SheetSurvey(Extent(package.allowance, name), lengths, percent)
        if not all(map(sheet.skim, _whole_cells(package.pieces(path)))):
            sheet = _SheetSurvey(Extent(package.allowance, name), lengths, percent)
            package.parse(path, sheet.start, sheet.end, sheet.text)
        package.allowance.use(characters=sheet.characters)
        sheet.found.extent.close()
        found[name] = sheet
    from_1904 = _setting(package, "workbookPr", "date1904") in _YES
    placeholders = _zeros_are_placeholders(package, found.values())
    for sheet in found.values():
        sheet.found.from_1904 = from_1904
        if placeholders:
            sheet.found.errors |= dict.fromkeys(sheet.zeros, UNCALCULATED)
    return {name: sheet.found for name, sheet in found.items()}


def _setting(package: Package, tag: str, key: str) -> str:
    return next((e[key] for e in package.elements(package.main_part, tag) if key in e), "")


def _zeros_are_placeholders(package: Package, sheets: Collection["_SheetSurvey"]) -> bool:
    """A library that cannot calculate saves 0 for every formula, and leaves the work to Excel.

    If any formula has another result, or Excel is not asked to calculate, a zero is a zero.
    """
    if any(each.has_results for each in sheets) or not any(each.zeros for each in sheets):
        return False
    return _setting(package, "calcPr", "fullCalcOnLoad") in _YES or any(
        _setting(package, "calcPr", key) in ("0", "false")
        for key in ("calcOnSave", "calcCompleted")
    )


def _percent_styles(package: Package) -> set[int]:
    formats: list[int] = []
    codes: dict[int, str] = {}
    lists: list[str] = []

    def start(name: str, attributes: Attributes) -> None:
        tag, number = local(name), attributes.get("numFmtId", "")
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            lists[:] = [tag]
        elif tag == "numFmt" and lists == ["numFmts"] and number.isdecimal():
            codes[int(number)] = attributes.get("formatCode", "")
        elif tag == "xf" and lists == ["cellXfs"]:
            formats.append(int(number) if number.isdecimal() else 0)

    if path := package.kept_part("styles"):
        package.parse(path, start)
    return percent_styles(formats, codes)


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

    if path := package.kept_part("sharedStrings"):
        package.parse(path, start, text=text)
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


def _is_zero(text: str) -> bool:
    return text.startswith("0") and not text.strip("0.")


class _SheetSurvey:
    def __init__(self, extent: Extent, lengths: list[int], percent: set[int]) -> None:
        self.found, self.characters, self._lengths = Survey(extent), 0, lengths
        self._percent = {str(style).encode() for style in percent}
        # The formulas whose saved result is 0, and whether any has another.
        self.zeros: set[tuple[int, int]] = set()
        self.has_results = False
        self._row = self._column = 0
        self._kind = self._style = self._value = ""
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
            for name, number, result in () if self.has_results else _RESULT.findall(xml):
                self._calculated(int(number) - 1, _column(name) - 1, result.decode())
        for name, number, style in _STYLED.findall(xml) if self._percent else ():
            if style in self._percent:
                self.found.percents[_column(name) - 1].add(int(number) - 1)
        return not any(word in xml for word in _HIDING_WORDS) or self._skim_hidden(xml)

    def _skim_hidden(self, xml: bytes) -> bool:
        for tag, written in _LINE.findall(xml):
            if _HIDING.search(written):
                attributes = dict(_ATTRIBUTE.findall(written.decode()))
                if tag == b"row" and "r" not in attributes:
                    return False
                self._hide(tag.decode(), attributes)
        return True

    def _hide(self, tag: str, attributes: Attributes) -> None:
        size = attributes.get("ht" if tag == "row" else "width", "")
        if attributes.get("hidden") not in _YES and not _is_zero(size):
            return
        if tag == "row":
            self.found.hidden_rows.add(int(attributes.get("r", self._row)) - 1)
        else:
            first = int(attributes.get("min", 1))
            self.found.hidden_columns.add(first - 1, int(attributes.get("max", first)) - first + 1)

    def _calculated(self, row: int, column: int, result: str) -> None:
        if _is_zero(result):
            self.zeros.add((row, column))
        else:
            self.has_results = True

    def start(self, name: str, attributes: Attributes) -> None:
        """A row or a cell without an address follows the one before it."""
        tag = local(name)
        self._in_value = tag == "v"
        if tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
            self._hide(tag, attributes)
        elif tag == "col":
            self._hide(tag, attributes)
        elif tag == "c":
            self._column += 1
            if "r" in attributes:
                letters = attributes["r"].upper().rstrip("0123456789")
                self._row = int(attributes["r"][len(letters) :])
                self._column = _column(letters[:8].encode())
            self._kind, self._value, self._inside = attributes.get("t", ""), "", set()
            self._style = attributes.get("s", "0")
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
        elif "f" in self._inside and self._value:
            self._calculated(self._row - 1, self._column - 1, self._value)
        if self._style.encode() in self._percent:
            self.found.percents[self._column - 1].add(self._row - 1)
