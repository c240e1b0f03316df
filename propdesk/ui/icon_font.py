"""Icons from the Material Design font that qtawesome carries.

qtawesome itself is not imported: that takes a tenth of the start, loads twelve fonts, and on
Windows installs them all for good.
"""

import json
from collections.abc import Mapping
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QPainter, QPixmap

# Installers keep these files of qtawesome's fonts, and no others.
FILES = "materialdesignicons6-*"
# For lists and for the toolbar, at one and at two pixels to a point.
_SIZES = (16, 24, 32, 48)


@cache
def _font() -> tuple[str, Mapping[str, str]]:
    """Its family, and each icon's code point."""
    spec = find_spec("qtawesome")
    assert spec is not None
    assert spec.submodule_search_locations
    folder = Path(spec.submodule_search_locations[0]) / "fonts"
    [font], [names] = folder.glob(f"{FILES}.ttf"), folder.glob(f"{FILES}.json")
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
