"""Plain text on paper, and the letters that no font has. Lengths are in pixels of 1/96 inch."""

import threading
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, is_dataclass

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QTextLayout

from propdesk.charts.style import plain_font
from propdesk.report.dossier import Dossier
from propdesk.text.words import listed

INK, MUTED, ACCENT, WARNING = "#111111", "#4A4F55", "#0B4F7C", "#7A3300"
RULE, FAINT, BAND = "#9AA4AE", "#DDE2E7", "#F1F4F7"

_of_thread = threading.local()

_MOST_NAMED = 12


@dataclass(frozen=True, slots=True)
class Face:
    """A font as plain values, which any thread may hold."""

    pixels: int
    bold: bool = False
    colour: str = INK

    def _font(self) -> tuple[QFont, QFontMetricsF]:
        fonts: dict[Face, tuple[QFont, QFontMetricsF]] = vars(_of_thread).setdefault("fonts", {})
        if self not in fonts:
            font = plain_font(self.pixels, bold=self.bold)
            # Hinted text is measured for the screen and runs wider on paper.
            font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
            fonts[self] = font, QFontMetricsF(font)
        return fonts[self]

    @property
    def leading(self) -> float:
        return self.pixels * 1.35

    def width(self, text: str) -> float:
        return self._font()[1].horizontalAdvance(text)

    def elided(self, text: str, room: float) -> str:
        line = " ".join(text.split())
        return self._font()[1].elidedText(line, Qt.TextElideMode.ElideRight, room)

    def wrap(self, text: str, room: float) -> list[str]:
        """Lines that fit. A word is broken only if it is longer than a whole line."""
        return [line for part in text.splitlines() or [""] for line in self._lines(part, room)]

    def _lines(self, text: str, room: float) -> list[str]:
        text = text.replace("\t", " ")
        if self.width(text) <= room:
            return [text]
        lines = [""]
        for word in filter(None, text.split(" ")):
            longer = f"{lines[-1]} {word}" if lines[-1] else word
            if self.width(longer) <= room:
                lines[-1] = longer
                continue
            lines += [""] * bool(lines[-1])
            for part in [word] if self.width(word) <= room else word:
                lines += [""] * bool(lines[-1] and self.width(lines[-1] + part) > room)
                lines[-1] += part
        return lines

    def draw(self, painter: QPainter, x: float, y: float, *lines: str, right: bool = False) -> None:
        """`y` is the top of the first line. With `right`, the lines end at `x`."""
        painter.setFont(self._font()[0])
        painter.setPen(QColor(self.colour))
        for at, line in enumerate(lines):
            left = x - self.width(line) if right else x
            painter.drawText(QPointF(left, y + at * self.leading + self.pixels), line)


def font_warning(dossier: Dossier) -> str:
    """Empty if every letter can be printed."""
    printed = (dossier.title, dossier.subtitle, dossier.scope, dossier.summary, dossier.sections)
    texts = _beyond_ascii((*printed, dossier.omissions, dossier.sheets, dossier.appendix))
    letters = dict.fromkeys(letter for text in texts for letter in text)
    # The window cannot show them either, so each is also named by its number.
    missing = [f"{each} (U+{ord(each):04X})" for each in letters if _prints_as_box(each)]
    if not missing:
        return ""
    return (
        f"No installed font has {listed(missing, _MOST_NAMED)}, so the report shows a box instead. "
        "Install a font that does, such as one of the Noto family, then start propdesk again and "
        "make the report again."
    )


def _beyond_ascii(part: object) -> Iterator[str]:
    """From sentences, tables and charts alike."""
    if isinstance(part, str):
        if not part.isascii():
            yield part
    elif isinstance(part, Sequence):
        for each in part:
            if not isinstance(each, float):
                yield from _beyond_ascii(each)
    elif is_dataclass(part):
        yield from _beyond_ascii([getattr(part, each.name) for each in fields(part)])


def _prints_as_box(letter: str) -> bool:
    if letter.isascii() or letter.isspace() or unicodedata.category(letter) in ("Cc", "Cf"):
        return False
    layout = QTextLayout(letter, plain_font(12))
    layout.beginLayout()
    layout.createLine()
    layout.endLayout()
    return any(0 in run.glyphIndexes() for run in layout.glyphRuns())
