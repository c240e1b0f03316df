"""Light and dark themes, with their icons.

qtawesome itself is not imported: that takes a tenth of the start, loads twelve fonts, and on
Windows installs them all for good.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QGuiApplication,
    QIcon,
    QPainter,
    QPalette,
    QPixmap,
)
from PySide6.QtWidgets import QApplication

from propdesk.charts import style
from propdesk.charts.style import ChartStyle

# Installers keep these files of qtawesome's fonts, and no others.
ICON_FILES = "materialdesignicons6-*"
# For lists and for the toolbar, at one and at two pixels to a point.
_SIZES = (16, 24, 32, 48)

THEMES = ("system", "light", "dark")


@cache
def _font() -> tuple[str, Mapping[str, str]]:
    """Its family, and each icon's code point."""
    spec = find_spec("qtawesome")
    assert spec is not None
    assert spec.submodule_search_locations
    folder = Path(spec.submodule_search_locations[0]) / "fonts"
    [font], [names] = folder.glob(f"{ICON_FILES}.ttf"), folder.glob(f"{ICON_FILES}.json")
    [family] = QFontDatabase.applicationFontFamilies(QFontDatabase.addApplicationFont(str(font)))
    return family, json.loads(names.read_bytes())


def icon(name: str, colours: Mapping[QIcon.Mode, str]) -> QIcon:
    (family, codes), made = _font(), QIcon()
    font = QFont(family)
    for size in _SIZES:
        font.setPixelSize(round(size * 0.875))
        for mode, colour in colours.items():
            picture = QPixmap(size, size)
            picture.fill(Qt.GlobalColor.transparent)
            with QPainter(picture) as painter:
                painter.setFont(font)
                painter.setPen(QColor(colour))
                sign = chr(int(codes[name], 16))
                painter.drawText(picture.rect(), Qt.AlignmentFlag.AlignCenter, sign)
            made.addPixmap(picture, mode)
    return made


@dataclass(frozen=True, slots=True)
class Colours:
    window: str
    band: str
    muted: str
    accent: str
    error: str
    warning: str
    chart: ChartStyle


_LIGHT = Colours("#F1F3F6", "#F6F8FA", "#5A6572", "#0B6BAA", "#B3261E", "#8A4B00", style.LIGHT)
_DARK = Colours("#262C35", "#222830", "#A3AEBB", "#3D8FC9", "#FF8A80", "#F2B866", style.DARK)


class Theme(QObject):
    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.name, self.colours = "system", _LIGHT

    def use(self, name: str) -> None:
        system_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        self.name = name if name in THEMES else "system"
        self.colours = (
            _DARK if name == "dark" or (self.name == "system" and system_dark) else _LIGHT
        )
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        palette, sheet = _palette(self.colours), _sheet(self.colours)
        if application.styleSheet() != sheet:
            application.setStyleSheet("")
            application.setStyle("Fusion")
            application.setPalette(palette)
            application.setStyleSheet(sheet)
        self.changed.emit()

    def icon(self, name: str, colour: str | None = None) -> QIcon:
        chart, mode = self.colours.chart, QIcon.Mode
        shades = {
            mode.Normal: colour or chart.text,
            mode.Selected: "#FFFFFF",
            mode.Disabled: chart.axis,
        }
        return icon(name, shades)


def _palette(colours: Colours) -> QPalette:
    role, chart = QPalette.ColorRole, colours.chart
    palette = QPalette(QColor(colours.window), QColor(colours.window))
    for roles, colour in (
        ((role.Base, role.ToolTipBase), chart.background),
        ((role.AlternateBase,), colours.band),
        ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText), chart.text),
        ((role.Highlight, role.Link, role.Accent), colours.accent),
        ((role.HighlightedText,), "#FFFFFF"),
        ((role.PlaceholderText,), chart.axis),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(chart.axis))
    return palette


def _sheet(colours: Colours) -> str:
    chart = colours.chart
    return f"""
        QLabel[look="muted"] {{ color: {colours.muted}; }}
        QLabel[look="error"] {{ color: {colours.error}; }}
        QLabel[look="warning"] {{ color: {colours.warning}; font-weight: bold; }}
        QLabel[look="heading"] {{ font-weight: bold; }}
        QLabel[look="finding"] {{ font-size: 15px; font-weight: bold; }}
        QLabel[look="finding"][wrong="true"] {{ color: {colours.error}; }}
        QLabel[look="title"] {{ font-size: 28px; font-weight: bold; }}
        QFrame[look="veil"] {{ background: {colours.window}; }}
        QFrame[look="card"] {{
            background: {chart.background}; border: 1px solid {chart.grid}; border-radius: 4px;
        }}
        QCommandLinkButton:focus {{ border: 2px solid {colours.accent}; border-radius: 4px; }}
        QLineEdit[look="answer"] {{
            border: 1px solid {chart.axis}; border-radius: 2px; padding: 2px;
        }}
        QLineEdit[look="answer"]:focus {{ border-color: {colours.accent}; }}
        QLineEdit[wrong="true"], QLineEdit[wrong="true"]:focus {{
            border: 2px solid {colours.error}; border-radius: 2px;
        }}
        QCheckBox::indicator:unchecked {{
            border: 1px solid {chart.axis}; background: {chart.background};
            width: 12px; height: 12px;
        }}
        QRadioButton::indicator:unchecked {{
            border: 1px solid {chart.axis}; border-radius: 7px; background: {chart.background};
            width: 12px; height: 12px;
        }}
        QRadioButton::indicator:checked {{
            border: 4px solid {colours.accent}; border-radius: 7px; background: #FFFFFF;
            width: 6px; height: 6px;
        }}
        QHeaderView::section {{
            background: {colours.band}; padding: 2px 4px; border: 0 solid {chart.grid};
            border-right-width: 1px; border-bottom: 1px solid {chart.axis};
        }}
        QTableView {{ gridline-color: {chart.grid}; }}
    """
