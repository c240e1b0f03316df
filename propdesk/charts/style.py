"""Colours and fonts of charts."""

from dataclasses import dataclass

from PySide6.QtGui import QColor, QFont

from propdesk.studies.palette import ON_DARK, ON_LIGHT


def plain_font(pixels: int, *, bold: bool = False) -> QFont:
    """Sized in pixels, so that a printer's resolution cannot change the layout."""
    font = QFont()
    font.setPixelSize(pixels)
    font.setBold(bold)
    # With "ffi" as one sign, a search of the PDF would not find "Office".
    font.setFeature(QFont.Tag("liga"), 0)
    return font


@dataclass(frozen=True, slots=True)
class ChartStyle:
    background: str
    text: str
    axis: str
    grid: str
    series: tuple[str, ...]
    pixels: int = 12
    # Whether series also differ by symbol and hatching, for a printer with no colour.
    marked: bool = False
    # More paths of a cloud add nothing to see, and make a PDF large and slow to write.
    most_paths: int = 1000
    # pyqtgraph's pens count the screen's own pixels, of which a point may have several.
    density: float = 1.0

    def colour(self, index: int) -> QColor:
        return QColor(self.series[index % len(self.series)])

    def font(self, *, bold: bool = False, larger: int = 0) -> QFont:
        return plain_font(self.pixels + larger, bold=bold)


LIGHT = ChartStyle("#FFFFFF", "#1D2733", "#8792A0", "#E4E8ED", ON_LIGHT, 11)
DARK = ChartStyle("#1C2128", "#E3E8EE", "#7D8896", "#303844", ON_DARK, 11)
PAPER = ChartStyle(
    "#FFFFFF", "#111111", "#777777", "#E0E0E0", ON_LIGHT, 9, marked=True, most_paths=100
)
