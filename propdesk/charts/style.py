"""Colours and fonts of charts."""

from dataclasses import dataclass

from PySide6.QtGui import QColor, QFont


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

    def colour(self, index: int) -> QColor:
        return QColor(self.series[index % len(self.series)])

    def font(self, *, bold: bool = False, larger: int = 0) -> QFont:
        return plain_font(self.pixels + larger, bold=bold)


# Okabe and Ito's colour-blind-safe palette, ordered so that neighbours also differ in grey.
_ON_LIGHT = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9", "#444444")
_ON_DARK = ("#56B4E9", "#E69F00", "#2FC49A", "#CC79A7", "#F0E442", "#FF7F3F", "#CCCCCC")

LIGHT = ChartStyle("#FFFFFF", "#1D2733", "#8792A0", "#E4E8ED", _ON_LIGHT, 11)
DARK = ChartStyle("#1C2128", "#E3E8EE", "#7D8896", "#303844", _ON_DARK, 11)
PAPER = ChartStyle("#FFFFFF", "#111111", "#777777", "#E0E0E0", _ON_LIGHT, 9)
