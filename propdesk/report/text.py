"""Text on paper. Lengths are in pixels of 1/96 inch, and all text is plain: no name is markup."""

import threading
from dataclasses import dataclass

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from propdesk.charts.style import plain_font

INK, MUTED, ACCENT, WARNING = "#111111", "#4A4F55", "#0B4F7C", "#7A3300"
RULE, FAINT, BAND = "#9AA4AE", "#DDE2E7", "#F1F4F7"

_of_thread = threading.local()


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
