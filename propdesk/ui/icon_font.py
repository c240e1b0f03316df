"""The one icon font that the window draws from."""

from functools import cache
from pathlib import Path
from typing import Any

# Installers keep these files of qtawesome's fonts, and no others.
FILES = "materialdesignicons6-*"


@cache
def icon_font() -> Any:
    """qtawesome.icon would load twelve fonts, and on Windows install them all for good."""
    import qtawesome

    folder = Path(qtawesome.get_fonts_info()[0])
    [font], [names] = folder.glob(f"{FILES}.ttf"), folder.glob(f"{FILES}.json")
    return qtawesome.IconicFont(("mdi6", font.name, names.name, str(folder)))
