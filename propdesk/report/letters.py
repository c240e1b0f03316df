"""Letters of a report that no installed font has. For any other, Qt finds a font by itself."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import fields, is_dataclass

from PySide6.QtGui import QTextLayout

from propdesk.charts.style import plain_font
from propdesk.portfolio.formats import listed
from propdesk.studies.dossier import Dossier

_MOST_NAMED = 12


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
